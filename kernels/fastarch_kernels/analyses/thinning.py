"""The geometric factor of masonry: the greatest k for which a thrust line fits in a ring 1/k as deep.

The loads stay as they are. Under traffic, the ring is thinned to just within the least factor so far, and the search
of collapse finds the loading that is worst for it. If that has no lower factor, none has.
"""

import math
from typing import NamedTuple

from ..core.jit import apart, inline, replaced
from ..core.variant import Variant
from ..programs.four.warm_start import cold_start
from ..programs.program import interior_point
from ..structure.lane import GOVERNING, PATTERN, SET_ASIDE, copy_pattern
from ..structure.loading import Loading, Placing, given_placing, has_traffic, without_lane
from ..structure.members import Structure, statics_under, with_new_strengths
from ..traffic.probe import Room
from ..traffic.proof.patterns import PROVED, REFUTED, UNDECIDED
from ..traffic.proof.traffic import prove_traffic
from ..traffic.worst_loading import find_worst_loading, loading_of

_WIDEST_FACTOR, _BISECTIONS = 1e6, 42
_THINNEST = 1e3  # a ring that is thinned further leaves its search no digits
_JUST_WITHIN = 1.0 - 1e-4
_MOST_ROUNDS = 12


class Factors(NamedTuple):
    dead: float
    live: float
    placing: Placing  # with the lane's PATTERN, the loading that gives the second
    segments: int
    is_proved: bool  # that no pattern of the lane gives less


@apart
def _factor_under(structure: Structure, v: Variant, loading: Loading, live: float) -> float:
    """By bisection."""
    statics = statics_under(structure, v, loading)
    holds, fails = 1.0 / _WIDEST_FACTOR, 2.0 * _WIDEST_FACTOR
    for _ in range(_BISECTIONS):
        factor = math.sqrt(holds * fails)
        thin = replaced(structure, "thinning", factor)
        statics = with_new_strengths(thin, v, loading, statics)
        stands = interior_point(thin, v, statics, 1.0, live, 0, False).slack >= 0.0
        holds, fails = (factor, fails) if stands else (holds, factor)
    return math.inf if holds > _WIDEST_FACTOR else holds if holds > 1.0 / _WIDEST_FACTOR else 0.0


@apart
def _lowered_by_traffic(structure: Structure, v: Variant, room: Room, dead: float, live: float) -> Factors:
    """From the factors without it."""
    placing = given_placing(v)
    outcome = UNDECIDED
    for done in range(_MOST_ROUNDS):
        least = min(dead, live, _THINNEST)
        thin = replaced(structure, "thinning", _JUST_WITHIN * max(least, 1.0 / _THINNEST))
        loading = loading_of(find_worst_loading(thin, v, room, cold_start()), room)
        factor = _factor_under(structure, v, loading, 1.0)
        outcome = UNDECIDED
        if loading.lane.segments and v.analysis.prove_lane > 0.0 and _JUST_WITHIN * least <= factor:
            copy_pattern(loading.lane, PATTERN, SET_ASIDE)
            outcome, refuting = prove_traffic(thin, v, room, loading, 1.0)
            if outcome == REFUTED:
                loading = Loading(refuting, loading.lane)
                factor = _factor_under(structure, v, loading, 1.0)
            else:
                copy_pattern(loading.lane, SET_ASIDE, PATTERN)
        if factor < live:
            live = factor
            placing = loading.placing
            copy_pattern(loading.lane, PATTERN, GOVERNING)
        elif not done:
            room.lane[GOVERNING] = 0.0
        if not factor < _JUST_WITHIN * least or v.run.halted:
            break
    copy_pattern(loading.lane, GOVERNING, PATTERN)
    is_proved = outcome == PROVED and least < _THINNEST
    return Factors(dead, min(live, dead), placing, loading.lane.segments, is_proved)  # a thinner ring does not stand


@inline
def geometric_factors(structure: Structure, v: Variant, room: Room) -> Factors:
    """The scaling must be that of the live loads."""
    given = without_lane(given_placing(v), room.lane)
    dead = _factor_under(structure, v, given, 0.0)
    live = _factor_under(structure, v, given, 1.0)
    if has_traffic(v):
        return _lowered_by_traffic(structure, v, room, dead, live)
    return Factors(dead, live, given.placing, 0, False)
