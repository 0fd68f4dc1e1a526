"""The plane of the arch, among the columns of a survey. The run says what is left out, and what is projected."""

import logging
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

log = logging.getLogger("fastarch")

Floats = NDArray[np.float64]
_FLAT = 0.01  # of the span: a coordinate that varies less may be the one across the arch
_IN_PLANE = 0.25  # of the rise: points that lie farther from a plane are no section of the arch


def is_numbering(column: Floats) -> bool:
    """Whole numbers that count up or down, mostly by one."""
    steps = np.diff(column) * np.sign(column[-1] - column[0])
    return bool((column == np.rint(column)).all() and steps.size and steps.min() >= 1 and np.median(steps) == 1)


def is_pen(column: Floats) -> bool:
    """A code for pen up or down: two small whole numbers."""
    return len(np.unique(column)) == 2 and set(column.tolist()) <= {-1, 0, 1, 2, 3} and column.size > 4


def _flat_one(table: Floats) -> int | None:
    """Of three coordinates, the one across the arch. In a slice of a scan it is constant only to within its noise."""
    ranges = np.ptp(table, axis=0)
    least, second, most = np.sort(ranges)
    is_flat = least == 0.0 or least < min(_FLAT * most, 0.05 * second)
    return 2 - int(ranges[::-1].argmin()) if is_flat else None


def coordinates_among(table: Floats, source: object) -> list[int]:
    """Of columns that have no names, those that are left without a constant, a pen and a numbering."""
    kept, spare = list(range(table.shape[1])), {}
    for kind, is_spare in (("", lambda column: np.ptp(column) == 0.0), ("pen up and down", is_pen)):
        for k in reversed(kept):
            if len(kept) > 2 and is_spare(table[:, k]):
                kept.remove(k)
                spare[k] = kind
    first, rest = table[:, kept[0]], table[:, kept[1:]]
    # Of three, a first one that counts is x itself if the next is flat, or turns back as a height does.
    is_x = len(kept) == 3 and (_flat_one(table[:, kept]) or np.ptp(rest[:, 0]) > 1.05 * abs(rest[-1, 0] - rest[0, 0]))
    if len(kept) > 2 and not is_x and (is_numbering(first) or (len(kept) == 4 and (first == np.rint(first)).all())):
        spare[kept.pop(0)] = "a numbering"
    elif len(kept) > 2 and is_numbering(table[:, kept[-1]]):
        spare[kept.pop()] = "a numbering"
    for k, kind in sorted(spare.items()):
        if kind:
            mend = "If it is a coordinate, give a table whose columns are headed x, y and z."
            log.warning("%s: number %d of each point is taken for %s, and left out. %s", source, k + 1, kind, mend)
    return kept


def _line_through(plan: Floats) -> tuple[Floats, Floats]:
    """The direction of the best line, toward the greater of the coordinate that varies most; and the offsets."""
    centred = plan - plan.mean(axis=0)
    direction = np.linalg.svd(centred, full_matrices=False)[2][0]
    direction *= np.sign(direction[int(abs(direction[1]) > 1.001 * abs(direction[0]))])
    return direction, centred @ [-direction[1], direction[0]]


def is_upright(plan: Floats, heights: Floats) -> bool:
    """Whether points are straighter in plan than in elevation."""
    direction, across = _line_through(plan)
    return bool(np.ptp(across) < np.ptp(_line_through(np.column_stack([plan @ direction, heights]))[1]))


def _say_distance(source: object, plane: str, across: Floats, unit: str) -> None:
    rms, most = math.sqrt(np.mean(across**2)), np.abs(across).max()
    log.warning(
        "%s: the arch is taken in %s. The points lie %.2g%s from it (rms), and %.2g%s at most.",
        source,
        plane,
        rms,
        unit,
        most,
        unit,
    )


def in_plane(table: Floats, names: Sequence[str], source: object, unit: str = "") -> Floats:
    """Three coordinates as two: along the arch, and up. The last is up, unless the arch is flat in it."""
    unit = f" {unit}" if unit else ""
    if (flat := _flat_one(table)) is not None:
        kept = [k for k in range(3) if k != flat]
        if np.ptp(table[:, flat]) > 0.0:
            plane = f"the plane of {names[kept[0]]} and {names[kept[1]]}"
            _say_distance(source, plane, table[:, flat] - table[:, flat].mean(), unit)
        return table[:, kept]
    order = [0, 1, 2] if is_upright(table[:, :2], table[:, 2]) else [0, 2, 1]  # some programs have y up
    plan, heights = table[:, order[:2]], table[:, order[2]]
    (first, second, up), (direction, across) = (names[k] for k in order), _line_through(plan)
    along = (plan - plan[0]) @ direction
    elevation = np.column_stack([along - along.min(), heights])
    if np.abs(across).max() > _IN_PLANE * np.ptp(_line_through(elevation)[1]):
        raise InputError(
            f"the points lie up to {np.abs(across).max():.2g}{unit} from the nearest vertical plane; "
            "give one section of the arch"
        )
    angle, left = math.degrees(math.atan2(direction[1], direction[0])), plan[along.argmin()]
    plane = f"the vertical plane at {angle:.1f}° from {first} toward {second}, with {up} up"
    _say_distance(source, f"{plane} and its left end at ({left[0]:.10g}, {left[1]:.10g})", across, unit)
    return elevation


def as_two_columns(table: Floats) -> Floats:
    """Points of three numbers, as they are typed in a model."""
    if not np.isfinite(table).all():
        raise InputError("a point is not finite; give finite numbers for each")
    kept = coordinates_among(table, "points")
    return table[:, kept] if len(kept) == 2 else in_plane(table, "xyz", "points")
