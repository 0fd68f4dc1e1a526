"""The search for each section's worst loading.

A section's *service domain* holds all the (N, M) that its live loads can add. The envelopes give how far it reaches in
a direction, and a second direction a hair away gives the corner that reaches so far. A fan of directions finds the
corners. Then the gradient of each result, at its worst corner so far, is the next direction to look in.
"""

import math

from ...core.jit import Table, apart, inline
from ...core.simd import NARROW, Pack, broadcast, fetch, greatest, sqrt, store, where
from ...core.variant import Variant
from ...geometry.table import Frame
from ...sections import fibres
from ...sections.effects import AXIAL, EFFECT_ROWS, GREATEST, LEAST, MOMENT, put_effect
from ...sections.fibres import Laws
from ...structure.imposed import held_range, holds_temperature
from .cracked import Stress, usage_of
from .first_fibre import PAST_THE_LIMIT, Least, Scratch, Way, first_fibre, least_at, most_used, stresses_on_way

FAN = 8
EFFECTS = 2 * FAN

# Rows of the results by section: for each of five, its worst value and its gradient there; the last two of those values
# as the round before left them; then the corners.
CONCRETE, STEEL, USAGE_ALL, USAGE_LIVE, USAGE_HELD, _LAST_ROUND = range(0, 18, 3)
CORNERS = _LAST_ROUND + 2
SERVICE_ROWS = CORNERS + 4 * FAN
_HAIR = 1e-6  # the angle between the two directions of a pair
SAME = 1e-9  # of a multiplier or a usage: another that is nearer is the same
_SAME_CORNER = 1e-8  # of the live loads' size
_CLIMBING = 0.01  # of what a usage lacks to 1: a section that gains so much in a round may yet govern


@inline
def lever_of(f: Table, j: int) -> Pack:
    return 0.5 * (fetch(f, fibres.TOP, j) - fetch(f, fibres.BOTTOM, j))


@inline
def aim_pair(s: Scratch, pair: int, j: int, per_moment: Pack, per_couple: Pack) -> None:
    """Two load effects, in the plane of M and N·lever."""
    size = sqrt(per_moment * per_moment + per_couple * per_couple)
    lever = lever_of(s.fibres, j)
    zero = broadcast(0.0)
    a, b = where(size > 0.0, per_moment / size, 1.0), where(size > 0.0, per_couple / size, 0.0)
    put_effect(s.work.effects, 2 * pair, j, a, b * lever, zero, zero, zero)
    put_effect(s.work.effects, 2 * pair + 1, j, a - _HAIR * b, (b + _HAIR * a) * lever, zero, zero, zero)


@inline
def _corner(s: Scratch, pair: int, end: int, j: int) -> tuple[Pack, Pack]:
    """M and N, at one end of a pair's reach."""
    g = s.work.effects
    row = 2 * pair * EFFECT_ROWS
    lever = lever_of(s.fibres, j)
    a = fetch(g, row + MOMENT, j)
    b = fetch(g, row + AXIAL, j) / lever
    along = fetch(g, row + end, j)
    across = (fetch(g, row + EFFECT_ROWS + end, j) - along) * (1.0 / _HAIR)
    return a * along - b * across, (b * along + a * across) / lever


@inline
def _keep(found: Table, row: int, j: int, stress: Stress) -> None:
    more = stress.value > fetch(found, row, j)
    for part in range(3):
        store(found, row + part, j, where(more, stress[part], fetch(found, row + part, j)))


@inline
def _lowered(v: Variant, laws: Laws, s: Scratch, j: int, columns: int, way: Way, least: Least) -> Least:
    if least.multiplier > 0.0:
        least = first_fibre(v, laws, s, j, columns, way, least)
    if 0.0 < least.multiplier < math.inf:
        concrete, steel = stresses_on_way(v, laws, s, j, way, least.multiplier)
        _keep(s.found, USAGE_HELD if way.on_all else USAGE_LIVE, j, usage_of(v, concrete, steel))
    return least


@apart
def try_corners(
    v: Variant, laws: Laws, s: Scratch, frame: Frame, pairs: int, on_live: Least, on_all: Least
) -> tuple[Least, Least]:
    """The stresses grow in proportion to all loads, so that multiplier needs a search only if a temperature is held."""
    noise = _SAME_CORNER * frame.live_size
    is_held = holds_temperature(v)
    for j in range(0, frame.columns, NARROW):
        last = broadcast(math.inf), broadcast(math.inf)
        for corner in range(2 * pairs):
            live = _corner(s, corner % pairs, GREATEST if corner < pairs else LEAST, j)
            if pairs == FAN:
                store(s.found, CORNERS + 2 * corner, j, live[1])
                store(s.found, CORNERS + 2 * corner + 1, j, live[0])
            is_new = greatest(abs(live[0] - last[0]) + abs(live[1] - last[1]) * lever_of(s.fibres, j)) > noise
            if not (is_new and (pairs == FAN or corner < pairs)):
                continue
            last = live
            for end in range(1 + is_held):
                way = Way(live[0], live[1], held_range(v)[end], False)
                concrete, steel = stresses_on_way(v, laws, s, j, way, 1.0)
                _keep(s.found, CONCRETE, j, concrete)
                _keep(s.found, STEEL, j, steel)
                _keep(s.found, USAGE_ALL, j, usage_of(v, concrete, steel))
                on_live = _lowered(v, laws, s, j, frame.columns, way, on_live)
                if is_held:
                    on_all = _lowered(
                        v, laws, s, j, frame.columns, Way(live[0], live[1], way.temperature, True), on_all
                    )
    return on_live, on_all


@inline
def start_search(v: Variant, laws: Laws, s: Scratch, columns: int) -> Least:
    """Clear the results. The multiplier is −1 if the dead load alone is too much."""
    least = Least(math.inf, 0, False)
    most = 1.0 + 0.1 * PAST_THE_LIMIT
    zero = broadcast(0.0)
    for j in range(0, columns, NARROW):
        for row in range(CORNERS):
            store(s.found, row, j, -1.0)
        for end in range(1 + holds_temperature(v)):
            stresses = stresses_on_way(v, laws, s, j, Way(zero, zero, held_range(v)[end], False), 0.0)
            if most_used(v, stresses, j, columns)[0] > most:
                least = least_at(v, stresses, j, columns, -1.0)
                most = most_used(v, stresses, j, columns)[0]
    return least


@inline
def start_round(found: Table, j: int) -> None:
    """A usage at a multiplier that has since been lowered would never give way to another."""
    for k in range(2):
        store(found, _LAST_ROUND + k, j, fetch(found, USAGE_LIVE + 3 * k, j))
        store(found, USAGE_LIVE + 3 * k, j, -1.0)


@inline
def is_climbing(found: Table, columns: int) -> bool:
    for k in range(2):
        for j in range(columns):
            usage = found[USAGE_LIVE + 3 * k, j]
            if usage - found[_LAST_ROUND + k, j] > _CLIMBING * (1.0 - usage) + SAME:
                return True
    return False
