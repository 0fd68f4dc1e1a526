"""A masonry arch under its dead load: the range of its thrust, and its geometric factor of safety."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels.arch import table
from fastarch_kernels.blocks.thrust import thrust_limits_of_blocks
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.limit import thinning
from fastarch_kernels.limit import thrust as kernel
from fastarch_kernels.sections.lens import Lens
from fastarch_kernels.traffic.probe import Scratch

from ..batch.bridge import block_rule
from ..batch.columns import STATUSES, Columns, Labels, known_values
from ..batch.notices import Notice, all_true, fill_pushes, left_out, load_acts, warning
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault
from . import ONE, Analysis, Floats, Valid, Worst, blocks, collapse, highest, limit, lowest
from .moving import as_runs, lane_columns, lane_notice, may_have_lane, vehicle_columns

_ROWS = {
    "least": kernel.LEAST,
    "greatest": kernel.GREATEST,
    "geometric_factor": thinning.DEAD_FACTOR,
    "geometric_factor_live": thinning.LIVE_FACTOR,
}
_WARNINGS = (
    warning(
        "the ring stands only with the push of its fill",
        "the ring stands only with the push of its fill, which is then taken wherever it helps, so the range and the "
        "geometric factors are generous",
    ),
    warning(
        "seismic load on fill that resists",
        "that push is the static one, though loads.seismic shakes the fill too, and shaken fill resists far less",
    ),
)
_SEARCHES = 4.0  # about so many times, a search for the worst traffic is made on a thinner ring


@dataclass(frozen=True)
class Thrust(Worst):
    """`greatest` is infinite if a straight line fits in the ring. An eccentricity is toward the extrados.

    All is of the ring alone, unless it `needs_fill` to stand. The traffic is where it gives `geometric_factor_live`.
    """

    status: str
    least: float | None
    greatest: float | None
    geometric_factor: float | None
    geometric_factor_live: float | None
    x: Floats
    y: Floats
    inclination: Floats
    eccentricity_least: Floats
    eccentricity_greatest: Floats
    needs_fill: bool | None = None
    warning: str | None = None
    vehicle_at: float | None = None
    vehicle_reversed: bool | None = None
    vehicle_spacing: float | None = None
    lane_loaded: tuple[tuple[float, float], ...] = ()


class _Run(NamedTuple):
    status: Any
    out: Floats
    scratch: Scratch  # of the last variant
    lines: Floats | None = None  # its two eccentricities, if the kernel has found them


def _results(count: int) -> tuple[Any, Floats]:
    return np.full(count, code.INVALID, np.int8), np.full((count, kernel.ROWS), np.nan)


def _alone(variants: Variants, valid: Valid) -> _Run:
    run = _Run(*_results(variants.count), limit.collapse_scratch(variants, valid))
    kernel.thrust_limits(Lens(), variants.batch(valid), run.scratch, run.status, run.out)
    return run


def _with_fill(variants: Variants, valid: Valid) -> _Run:
    b = blocks.new_blocks(variants, valid, Lens())
    scratch, lines = limit.scratch_around(b.joints, variants, valid), np.full((2, b.joints.shape[1]), np.nan)
    run = _Run(*_results(variants.count), scratch, lines)
    thrust_limits_of_blocks(b, variants.batch(valid), scratch, run.status, run.out, lines)
    return run


def _run(variants: Variants, valid: Valid) -> tuple[Columns, _Run]:
    """The ring alone; and where that falls, the ring with its fill."""
    variants = variants.with_cells({"analysis.scaling": code.SCALE_LIVE})
    run = _alone(variants, valid)
    needs_fill = (run.status == code.FAILS_UNDER_DEAD_LOAD) & fill_pushes(variants.v)
    if needs_fill.any():
        held = _with_fill(variants, needs_fill)
        status, out = np.where(needs_fill, held.status, run.status), np.where(needs_fill[:, None], held.out, run.out)
        run, needs_fill = held._replace(status=status, out=out), needs_fill & (status == code.OK)
    rows = run.out.T.copy()
    columns: Columns = {"status": Labels(run.status, STATUSES), **{name: rows[row] for name, row in _ROWS.items()}}
    columns |= {"needs_fill": needs_fill} if variants.model.fill else {}
    columns |= vehicle_columns(variants, *rows[thinning.POSITION : thinning.LANE_START])
    columns |= lane_columns(variants, rows[thinning.LANE_START :])
    return columns | {"warning": all_true(_WARNINGS, needs_fill, needs_fill & (variants.v.loads.seismic != 0.0))}, run


def _result(variants: Variants) -> Thrust:
    columns, (_, out, scratch, found) = _run(variants, ONE)
    row, t = as_runs(known_values(columns), scratch.lane), scratch.table[:, : int(out[0, kernel.SECTIONS])]

    def eccentricity(first: int) -> Floats:
        thrust, lift, moment = out[0, first : first + 3]
        with np.errstate(all="ignore"):
            moments, axial, _ = limit.section_forces(t, table.State(moment, lift, thrust, 1.0, 0.0))
            return moments / -axial

    least, greatest = map(eccentricity, (kernel.LEAST, kernel.GREATEST)) if found is None else found[:, : t.shape[1]]
    return Thrust(**row, **limit.axis_in(t), eccentricity_least=least, eccentricity_greatest=greatest)


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield Fault(not v.section.has_joints, "analysis.run", 'thrust is for kind = "masonry"; remove it')
    yield from block_rule(v)


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield Notice(
        fill_pushes(v), "The thrust analysis leaves out the push of the fill, unless the ring needs it to stand."
    )
    yield lane_notice(v, "thrust")
    yield from left_out(
        v, "thrust", ["temperature", "spread"], "a small movement only moves the thrust within its range"
    )


def _cost(variants: Variants) -> float:
    v = variants.v
    searches = may_have_lane(v) or (v.vehicle.axle_count and np.any(load_acts(v, "moving vehicle")))
    own = (40.0 + 0.5 * variants.most_sections) * (40.0 if np.any(fill_pushes(v)) else 1.0)
    return own + _SEARCHES * (own + collapse.ANALYSIS.cost(variants)) * bool(searches)


ANALYSIS = Analysis(
    "thrust",
    lambda variants, valid: _run(variants, valid)[0],
    _result,
    _cost,
    rules=_rules,
    notices=_notices,
    uses_resistance=True,
    takes_traffic=True,
    headline="geometric_factor",
    margin=lambda v, columns: np.fmin(columns["geometric_factor"], columns["geometric_factor_live"]),
    extremes=(lowest("least"), highest("greatest"), lowest("geometric_factor"), lowest("geometric_factor_live")),
    unlisted=("warning",),
)
