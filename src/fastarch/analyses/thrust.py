"""A masonry arch under its dead load: the range of its thrust, and its geometric factor of safety."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fastarch_kernels.arch import table
from fastarch_kernels.blocks.thrust import thrust_limits_of_blocks
from fastarch_kernels.limit import basis
from fastarch_kernels.limit import thrust as kernel
from fastarch_kernels.limit.lens import LENS_ROWS, Lens
from fastarch_kernels.variant import Variant

from ..batch.bridge import block_rule, is_of_blocks, resists
from ..batch.columns import STATUSES, Columns, Labels, known_values
from ..batch.notices import Notice, left_out
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault
from . import ONE, Analysis, Floats, Valid, Worst, blocks, limit

_ROWS = {
    "least": kernel.LEAST,
    "greatest": kernel.GREATEST,
    "geometric_factor": kernel.GEOMETRIC_FACTOR,
    "geometric_factor_live": kernel.GEOMETRIC_FACTOR_LIVE,
}


@dataclass(frozen=True)
class Thrust(Worst):
    """`greatest` is infinite if a straight line fits in the ring. An eccentricity is toward the extrados."""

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


def _run(variants: Variants, valid: Valid) -> tuple[Columns, Floats, Floats, Floats | None]:
    """With the table of the last variant, and its two eccentricities if the kernel has found them."""
    out, status, lines = np.full((variants.count, kernel.ROWS), np.nan), np.empty(variants.count, np.int8), None
    if is_of_blocks(variants.v):
        t = (b := blocks.new_blocks(variants, valid, Lens())).joints
        thrust_limits_of_blocks(b, variants.batch(valid), status, out, lines := np.full((2, t.shape[1]), np.nan))
    else:
        t = limit.scratch_table(variants, valid, LENS_ROWS)
        kernel.thrust_limits(variants.batch(valid), t, np.zeros(basis.BASIS_SHAPE), status, out)
    return (
        {"status": Labels(status, STATUSES), **{name: out[:, row].copy() for name, row in _ROWS.items()}},
        out,
        t,
        lines,
    )


def _result(variants: Variants) -> Thrust:
    columns, out, t, found = _run(variants, ONE)
    row, t = known_values(columns), t[:, : int(out[0, kernel.SECTIONS])]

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
        resists(v) & (v.fill.mobilisation > 0.0),
        "The thrust analysis lets the fill push wherever that helps, so its range and its geometric factor are "
        "generous. For the ring alone, set mobilisation = 0.",
    )
    yield from left_out(v, "thrust", ["lane"], "give it that load as a patch")
    yield from left_out(v, "thrust", ["moving vehicle"], "give at, to get geometric_factor_live")
    yield from left_out(v, "thrust", ["temperature", "spread"], "a movement only moves the thrust within its range")


ANALYSIS = Analysis(
    "thrust",
    lambda variants, valid: _run(variants, valid)[0],
    _result,
    cost=lambda variants: (40.0 + 0.5 * variants.most_sections) * (400.0 if is_of_blocks(variants.v) else 1.0),
    rules=_rules,
    notices=_notices,
    uses_resistance=True,
    headline="geometric_factor",
    margin=lambda v, columns: np.fmin(columns["geometric_factor"], columns["geometric_factor_live"]),
)
