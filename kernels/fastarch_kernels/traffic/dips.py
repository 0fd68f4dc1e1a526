"""Narrow a dip of the multiplier between two places, by parabolas and golden sections."""

import math
from typing import NamedTuple

from ..core.jit import Table, inline
from .route import PLACE, VALUE

_LEAST_STEP = 0.02  # of a bracket's longer side
_GOLDEN = 0.5 * (3.0 - math.sqrt(5.0))


class Bracket(NamedTuple):
    """Three places with their values, of which the middle one is the least."""

    low: float
    middle: float
    high: float
    at_low: float
    value: float
    at_high: float


@inline
def bracket_of(route: Table, before: int, k: int, after: int) -> Bracket:
    at, value = route[PLACE], route[VALUE]
    return Bracket(at[before], at[k], at[after], value[before], value[k], value[after])


@inline
def may_dip_below(bracket: Bracket, least: float) -> bool:
    """A convex dip stays above its two chords, each carried on past the middle. Twice that is allowed for."""
    low, middle, high, at_low, value, at_high = bracket
    fall, climb = at_low - value, at_high - value
    depth = 2.0 * max(fall * (high - middle) / (middle - low), climb * (middle - low) / (high - middle))
    return fall >= 0.0 and climb >= 0.0 and low < middle and not value - depth >= least


@inline
def next_probe(bracket: Bracket, probes: int) -> float:
    """The vertex of the parabola through the bracket. Every fourth is a golden section, which a kink needs."""
    low, middle, high, at_low, value, at_high = bracket
    left, right, fall, climb = middle - low, high - middle, at_low - value, at_high - value
    step = 0.5 * (fall * right * right - climb * left * left) / (fall * right + climb * left)
    longer = right if right > left else -left
    if probes % 4 == 3 or not -left < step < right:
        return middle + _GOLDEN * longer
    return middle + (step if abs(step) > _LEAST_STEP * abs(longer) else _LEAST_STEP * longer)


@inline
def narrowed(bracket: Bracket, probe: float, value: float) -> Bracket:
    low, middle, high, at_low, least, at_high = bracket
    if probe > middle:
        return (
            Bracket(middle, probe, high, least, value, at_high)
            if value < least
            else Bracket(low, middle, probe, at_low, least, value)
        )
    return (
        Bracket(low, probe, middle, at_low, value, least)
        if value < least
        else Bracket(probe, middle, high, value, least, at_high)
    )
