"""Sections under the axles of a moving vehicle, for the analyses that take its envelope.

An envelope is of fixed sections, while collapse has one under each axle. Where the fixed ones are so few that an
envelope would seem to carry more than collapse does, it gets those of the worst place in collapse too.
"""

import numpy as np

from fastarch_kernels.analyses import output
from fastarch_kernels.core import variant as code

from ..batch.columns import on_one_scale
from ..batch.variants import Variants
from ..model.faults import absent
from . import Floats, Valid, limit
from .warm_starts import COLD

_ROUNDING = 1e-9


def with_sections_of_collapse(variants: Variants, valid: Valid, carried: Floats) -> Variants | None:
    """None if no variant needs them. `carried` is the envelope's multiplier, on the model's scaling."""
    v = variants.v
    moves = valid & absent(v.vehicle.at) & (carried > 0.0)
    if v.section.has_joints or not v.vehicle.axle_count or not moves.any():
        return None
    exact = variants.with_cells({"analysis.scheme": code.EXACT})
    out = limit.run_collapse(exact, moves, COLD).out
    too_high = moves & (carried > (1.0 + _ROUNDING) * on_one_scale(limit.bound_columns(exact, out)))
    if not too_high.any():
        return None
    rows = {"at": output.POSITION, "turned": output.TURNED, "stretch": output.STRETCH}
    return variants.with_cells(
        {f"vehicle.checked.{name}": np.where(too_high, out.numbers[row], np.nan) for name, row in rows.items()}
    )
