"""The Rankine–Merchant estimate on the live load.

With λc and λb the collapse and the buckling multiplier of all loads, the estimate is 1/(1/λc + 1/λb). On the live
scaling it is the λ at which that is 1 for the loads dead + λ·live, so that what the dead load uses of both counts.
"""

from collections.abc import Callable

import numpy as np

from fastarch_kernels.core import variant as code

from ..batch.variants import Variants
from . import Floats, Valid

Usage = Callable[[Variants, Valid], Floats]  # 1/λc + 1/λb of a batch whose loads are all scaled

_TOLERANCE, _MOST_STEPS = 1e-8, 60


def _with_live_load(variants: Variants, factor: Floats) -> Variants:
    return variants.with_cells(
        {"loads.live_factor": variants.v.loads.live_factor * factor, "analysis.scaling": code.SCALE_ALL}
    )


def live_estimate(variants: Variants, valid: Valid, limit: Floats, usage: Usage) -> Floats:
    """`limit` is the lesser live multiplier, which bounds the estimate. Negative where the dead load is too much.

    The usage is convex in λ and nearly straight, so false position (Illinois) needs only a few steps.
    """
    low, high = np.zeros(variants.count), np.where(valid, limit * (1.0 - 1e-9), 0.0)
    at_low, at_high = (usage(_with_live_load(variants, end), valid) - 1.0 for end in (low, high))
    found = np.select([~valid, at_low > 0.0, at_high <= 0.0], [np.nan, -1.0, limit], np.nan)
    active, moved = valid & (at_low <= 0.0) & (at_high > 0.0), np.zeros(variants.count)
    for _ in range(_MOST_STEPS):
        if not active.any():
            break
        share = np.where(np.isfinite(at_high), at_low / (at_low - at_high), 0.5)
        factor = np.where(active, low + share * (high - low), 0.0)
        miss = usage(_with_live_load(variants, factor), active) - 1.0
        settled = active & ((np.abs(miss) < _TOLERANCE) | (high - low < _TOLERANCE * high))
        found, active, over = np.where(settled, factor, found), active & ~settled & ~np.isnan(miss), miss > 0.0
        at_low = np.where(over, at_low * np.where(moved > 0.0, 0.5, 1.0), miss)
        at_high = np.where(over, miss, at_high * np.where(moved < 0.0, 0.5, 1.0))
        low, high, moved = np.where(over, low, factor), np.where(over, factor, high), np.sign(miss)
    return found
