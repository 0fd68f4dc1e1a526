"""Strains that no load causes. A temperature is *held* if it has a factor of its own: then no multiplier scales it."""

import math

from ..core.jit import inline
from ..core.variant import Variant


@inline
def temperatures_of(v: Variant) -> tuple[float, float]:
    """The low and the high."""
    low, high = v.loads.temperature.low, v.loads.temperature.high
    return 0.0 if math.isnan(low) else low, 0.0 if math.isnan(high) else high


@inline
def holds_temperature(v: Variant) -> bool:
    low, high = temperatures_of(v)
    return not math.isnan(v.loads.temperature_factor) and (low != 0.0 or high != 0.0)


@inline
def held_range(v: Variant) -> tuple[float, float]:
    """It includes no change."""
    low, high = temperatures_of(v)
    return (min(low, 0.0), max(high, 0.0)) if holds_temperature(v) else (0.0, 0.0)


@inline
def dead_strain_size(v: Variant) -> float:
    """Of those that come with the dead load."""
    low, high = held_range(v)
    return abs(v.loads.shrinkage) + v.section.thermal_expansion * max(-low, high)
