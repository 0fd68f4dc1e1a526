"""The domain of shakedown: the limits of some load effects, each less its range under the live loads."""

from typing import NamedTuple

from ..core.jit import Table, implements, inline
from ..core.packmath import HUGE
from ..core.simd import Pack, broadcast, element, fetch, maximum
from ..core.variant import Variant
from ..statics import State, axial_at, moment_at, shear_at
from .domain import HOGGING, SLIDING, Domain, Facet, code_of, cut, excess, hinge, scan, worst
from .effects import AXIAL, EFFECT_ROWS, GREATEST, LEAST, LOWER, MOMENT, SHEAR, UPPER, reading


class Envelope(NamedTuple):
    effects: Table
    limited: int


@inline
def _overshoots(g: Table, row: int, j: int, value: Pack, live: float) -> tuple[Pack, Pack]:
    above = value + live * fetch(g, row + GREATEST, j) - fetch(g, row + UPPER, j)
    return above, fetch(g, row + LOWER, j) - value - live * fetch(g, row + LEAST, j)


@implements(excess, Envelope)
def _excess(domain: Domain, t: Table, j: int, state: State) -> Pack:
    moment = moment_at(t, j, state)
    axial = axial_at(t, j, state)
    shear = shear_at(t, j, state)
    peak = broadcast(-HUGE)
    for row in range(0, domain.limited * EFFECT_ROWS, EFFECT_ROWS):
        above, below = _overshoots(
            domain.effects, row, j, reading(domain.effects, row, j, moment, axial, shear), state.live
        )
        peak = maximum(peak, maximum(above, below))
    return peak


@implements(worst, Envelope)
def _worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return scan(domain, t, columns, state)


@inline
def _facet(g: Table, row: int, j: int, sense: float) -> Facet:
    moment = sense * g[row + MOMENT, j]
    axial = sense * g[row + AXIAL, j]
    shear = sense * g[row + SHEAR, j]
    swing, limit = (
        (g[row + GREATEST, j], g[row + UPPER, j]) if sense > 0.0 else (-g[row + LEAST, j], -g[row + LOWER, j])
    )
    return Facet(
        moment, axial, shear, swing, limit, SLIDING + HOGGING * (shear < 0.0) if shear else code_of(moment, axial)
    )


@implements(cut, Envelope)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    moment = moment_at(t, j, state)
    axial = axial_at(t, j, state)
    shear = shear_at(t, j, state)
    peak = -HUGE
    chosen = 0
    sense = 1.0
    for row in range(0, domain.limited * EFFECT_ROWS, EFFECT_ROWS):
        above, below = _overshoots(
            domain.effects, row, j, reading(domain.effects, row, j, moment, axial, shear), state.live
        )
        if element(maximum(above, below), 0) > peak:
            peak = element(maximum(above, below), 0)
            chosen = row
            sense = 1.0 if element(above - below, 0) > 0.0 else -1.0
    return _facet(domain.effects, chosen, j, sense)


@implements(hinge, Envelope)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    return _facet(domain.effects, 0 if side > 0.0 else EFFECT_ROWS, j, turn)
