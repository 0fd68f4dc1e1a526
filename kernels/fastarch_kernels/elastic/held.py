"""What a held temperature does to the load effects of a table of sections."""

from ..core.jit import Table, apart, inline
from ..core.simd import NARROW, Pack, broadcast, fetch, maximum, minimum, store
from ..core.variant import Variant
from ..sections.effects import EFFECT_ROWS, LOWER, UPPER, reading, widen
from ..structure.imposed import held_range, holds_temperature
from .flexibility import WARM_AXIAL, WARM_MOMENT, WARM_SHEAR


@inline
def held_reading(v: Variant, s: Table, g: Table, row: int, j: int) -> tuple[Pack, Pack]:
    """The least and the greatest."""
    if not holds_temperature(v):
        return broadcast(0.0), broadcast(0.0)
    low, high = held_range(v)
    value = reading(g, row, j, fetch(s, WARM_MOMENT, j), fetch(s, WARM_AXIAL, j), fetch(s, WARM_SHEAR, j))
    return minimum(low * value, high * value), maximum(low * value, high * value)


@apart
def widen_by_held(v: Variant, s: Table, columns: int, g: Table, effects: int) -> None:
    """So that the envelopes are those of all loads as they are given."""
    if not holds_temperature(v):
        return
    for row in range(0, effects * EFFECT_ROWS, EFFECT_ROWS):
        for j in range(0, columns, NARROW):
            low, high = held_reading(v, s, g, row, j)
            widen(g, row, j, low, high)


@apart
def narrow_limits_by_held(v: Variant, s: Table, columns: int, g: Table, effects: int) -> None:
    """By its swing about its mean. The forces of that are a self-stress, as the residual ones are."""
    if not holds_temperature(v):
        return
    for row in range(0, effects * EFFECT_ROWS, EFFECT_ROWS):
        for j in range(0, columns, NARROW):
            low, high = held_reading(v, s, g, row, j)
            store(g, row + LOWER, j, fetch(g, row + LOWER, j) + 0.5 * (high - low))
            store(g, row + UPPER, j, fetch(g, row + UPPER, j) - 0.5 * (high - low))
