"""A model's survey as cells, and as columns of the table of points."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core.variant import POINT_ROWS

from ...errors import InputError
from ...model.arch import POINTS_UNITS, SURVEY_KEYS, Arch
from ...model.units import LENGTH, parse_unit, size_in
from .axis import Fit, fit_axis

Floats = NDArray[np.float64]


def fit_of(arch: Arch, units: str, unit: float, y_down: float, tolerance: float) -> Fit:
    """The last three are the cells of SURVEY_KEYS."""
    assert arch.points
    given = parse_unit(POINTS_UNITS[int(unit)]) if unit >= 0 else None
    per_unit = size_in(units, LENGTH) / given[1] if given else 1.0
    return fit_axis(arch.points, per_unit, bool(y_down), None if math.isnan(tolerance) else tolerance)


def placed(fit: Fit, points: Floats) -> tuple[dict[str, float], Floats]:
    """The cells of a fit, and the table of points with its knots and joints at the end."""
    first, count, joints = points.shape[1], fit.knots.shape[1], np.tile(fit.joints, (POINT_ROWS, 1))
    cells = {"first_knot": first, "knots": count, "first_joint": first + count, "joints": fit.joints.size}
    sizes = {name: getattr(fit.survey, name) for name in ("span", "rise", "offset")}
    return {f"survey.{name}": value for name, value in (cells | sizes).items()}, np.hstack([points, fit.knots, joints])


def refitted(
    arch: Arch, units: str, cells: Mapping[str, Any], points: Floats, valid: NDArray[np.bool_]
) -> tuple[dict[str, Floats], Floats, dict[str, NDArray[np.bool_]]]:
    """For variants that differ in SURVEY_KEYS: their cells, the table of points, and those that each refusal hits."""
    keys = np.array([np.broadcast_to(cells[f"arch.{key}"], valid.size) for key in SURVEY_KEYS]).T
    keys = np.where(valid[:, None], np.nan_to_num(keys, nan=-1.0), -2.0)
    distinct, which = np.unique(keys, axis=0, return_inverse=True)
    known, rows, refusals = dict[int, dict[str, float]](), [], dict[str, list[int]]()
    for number, (unit, y_down, tolerance) in enumerate(distinct.tolist()):
        rows.append(cells)
        try:
            if unit > -2.0:
                fit = fit_of(arch, units, unit, y_down, tolerance if tolerance >= 0.0 else math.nan)
                if id(fit) not in known:
                    known[id(fit)], points = placed(fit, points)
                rows[-1] = known[id(fit)]
        except InputError as error:
            refusals.setdefault(str(error), []).append(number)
    names = next(iter(known.values()), {})
    columns = {name: np.array([row[name] for row in rows], float)[which] for name in names}
    return columns, points, {message: np.isin(which, numbers) for message, numbers in refusals.items()}
