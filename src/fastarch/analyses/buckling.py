"""In-plane buckling and snap-through; and, when collapse runs too, which of them governs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastarch_kernels import variant as code
from fastarch_kernels.buckling import banded, critical, elements
from fastarch_kernels.elastic.flexibility import FINE_ROWS

from ..columns import STATUSES, Columns, Labels, known_values
from ..model.model import Model
from ..parameters import Flat
from ..rules import Cells, Fault, is_absent
from ..stability import shallow_arch
from ..variants import Variants
from . import ONE, Analysis, Floats, Valid, elastic, limit, named

_MIRRORED = 0.99
_WARNING = "the arch is so shallow that it sags before it buckles, and the linear multiplier is too high"


@dataclass(frozen=True)
class Buckling:
    """The mode is at the nodes x, y, scaled to a greatest movement of 1.

    `path` has rows of (crown deflection, multiplier), for a shallow two-hinged arch. The last three fields are
    filled when collapse runs too, and use its scaling.
    """

    status: str
    multiplier: float | None
    mode: str | None
    sag: float | None
    warning: str | None
    shallowness: float | None
    snap_through: float | None
    shallow_bifurcation: float | None
    first_instability: str | None
    symmetric: bool | None
    x: Floats
    y: Floats
    mode_x: Floats
    mode_y: Floats
    path: Floats
    multiplier_live: float | None = None
    governs: str | None = None
    governing_multiplier: float | None = None
    rankine_merchant: float | None = None


def _compared(model: Model) -> bool:
    return "collapse" in model.analysis.run


def _labels(names: tuple[str, ...], *conditions: Any) -> Labels:
    """The first name whose condition holds."""
    return Labels(np.select(conditions, range(len(names)), -1).astype(np.int8), names)


def _comparison(variants: Variants, valid: Valid, status: Any, out: Floats) -> Columns:
    """On one scale, where no limit is infinite and a failure under dead load is negative."""
    collapse: Any = named("collapse").columns(variants, valid)
    codes, proportional = collapse["status"].codes, variants.cells["scaling"] == code.SCALE_ALL
    plastic = np.select(
        [codes == code.NO_MECHANISM, codes == code.FAILS_UNDER_DEAD_LOAD], [np.inf, -1.0], collapse["multiplier"]
    )
    live = out[critical.LIVE_MULTIPLIER]
    linear = np.where(proportional, np.where(status == code.NO_COMPRESSION, np.inf, out[critical.MULTIPLIER]), live)
    shallow = np.where(
        proportional, np.fmin(out[critical.SNAP_THROUGH], out[critical.BRANCHING]), out[critical.LIVE_SHALLOW]
    )
    unstable = np.where(shallow < linear, shallow, linear)
    least, snaps = np.minimum(plastic, unstable), (shallow < linear) & np.isinf(out[critical.BRANCHING])
    limited, known = np.isfinite(least), np.isfinite(least) & (least >= 0.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        combined = 1.0 / (1.0 / plastic + 1.0 / unstable)
    return {
        "multiplier_live": np.where(np.isfinite(live) & (live >= 0.0), live, np.nan),
        "governs": _labels(
            ("collapse", "snap_through", "buckling"), limited & (plastic == least), limited & snaps, limited
        ),
        "governing_multiplier": np.where(known, least, np.nan),
        "rankine_merchant": np.where(known, combined, np.nan),
    }


def _run(variants: Variants, valid: Valid) -> tuple[Columns, Floats, Floats]:
    nodes, size = np.zeros((elements.MOST_ELEMENTS + 4, elements.NODE_WIDTH)), 3 * elements.MOST_ELEMENTS + 32
    pencil = banded.Pencil._make([*np.zeros((3, size, banded.ROW_WIDTH)), *np.zeros((2, size))])
    status, rows = np.full(variants.count, code.INVALID, np.int8), np.full((variants.count, critical.ROWS), np.nan)
    t, compared = limit.scratch_table(variants, valid, FINE_ROWS, 2), _compared(variants.model)
    critical.buckle(variants.batch(valid), t, nodes, np.zeros((4, banded.ROW_WIDTH)), pencil, compared, status, rows)
    out = rows.T.copy()
    likeness, snap, branching = out[critical.LIKENESS], out[critical.SNAP_THROUGH], out[critical.BRANCHING]
    columns: Columns = {
        "status": Labels(status, STATUSES),
        "multiplier": out[critical.MULTIPLIER],
        "mode": _labels(
            ("symmetric", "antisymmetric", "unsymmetric"),
            likeness > _MIRRORED,
            likeness < -_MIRRORED,
            status == code.OK,
        ),
        "sag": out[critical.SAG],
        "warning": _labels((_WARNING,), out[critical.UNSAFE] == 1.0),
        "shallowness": out[critical.SHALLOWNESS],
        "snap_through": np.where(np.isfinite(snap), snap, np.nan),
        "shallow_bifurcation": np.where(np.isfinite(branching), branching, np.nan),
        "first_instability": _labels(
            ("bifurcation", "snap_through", "none"), np.isfinite(branching), np.isfinite(snap), np.isinf(snap)
        ),
    }
    columns |= _comparison(variants, valid, status, out) if compared else {}
    return columns, nodes[: int(np.nan_to_num(out[critical.ELEMENTS, -1:]).sum()) + 1], pencil.mode


def _result(variants: Variants) -> Buckling:
    columns, nodes, mode = _run(variants, ONE)
    row, first = known_values(columns), nodes[:, elements.FIRST_DOF].astype(int)
    moves = np.array([mode[first], mode[first + 1]]) if row["mode"] else np.empty((2, 0))
    moves /= moves.flat[np.argmax(np.abs(moves))] if row["mode"] else 1.0
    path = np.empty((0, 2))
    if row["snap_through"]:
        shallow = shallow_arch(row["shallowness"])
        path = shallow.path * [variants.cells["rise"], row["snap_through"] / shallow.snap_through]
    x, y = nodes[:, elements.NODE_X].copy(), nodes[:, elements.NODE_Y].copy()
    symmetric = row["mode"] == "symmetric" if row["mode"] else None
    return Buckling(**row, symmetric=symmetric, x=x, y=y, mode_x=moves[0], mode_y=moves[1], path=path)


def _rules(flat: Flat, cells: Cells) -> Iterator[Fault]:
    yield from elastic.stiffness_rules(cells, True, "buckling")
    moving = ("vehicle_length" in cells) & np.isnan(cells["vehicle_at"])
    yield Fault(moving, "vehicle_at", "buckling needs the vehicle in one place; give at")
    limited = np.isfinite(cells["proportional_limit"])
    yield Fault(
        limited & np.isnan(cells["tangent_modulus"]), "proportional_limit", "it needs tangent_modulus; add that"
    )
    yield Fault(cells["tangent_modulus"] > cells["modulus"], "tangent_modulus", "it is above modulus; lower it")
    if cells["kind"] == code.PLASTIC:
        yield Fault(limited & is_absent(cells, "area"), "proportional_limit", "it needs the section's area; add area")


ANALYSIS = Analysis(
    "buckling",
    lambda variants, valid: _run(variants, valid)[0],
    _result,
    cost=lambda cells: 30.0 + min(cells["segments"], elements.MOST_ELEMENTS) + 0.1 * cells["segments"],
    rules=_rules,
    ignores=("lane",),
    modes=lambda model: ("governs",) if _compared(model) else ("mode",),
    finest=1280,
)
