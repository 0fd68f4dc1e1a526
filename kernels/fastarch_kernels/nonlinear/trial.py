"""The nonlinear multiplier under one loading.

It is the least over the two signs of the imperfection and the two ends of the temperature's range.
"""

import math
from typing import Any, NamedTuple

from ..arch.chain import CHORD_X, CHORD_Y, TURN, Chain, X, make_chain
from ..arch.layout import lay_out_columns
from ..arch.vehicle import has_lane
from ..core.jit import Array, Table, apart, implements, inline
from ..core.variant import SCALE_ALL, Variant
from ..elastic.flexibility import zero_if_absent
from ..sections.fibres import Laws
from ..sections.kinds import fill_fibres
from ..traffic.lane import add_lane, load_where_harmful, weigh_influence
from ..traffic.probe import Hint, follow_mechanism, probe
from .imperfection import DEFLECTION_RATE, find_shape, impose
from .newton import Loading, Station
from .path import LOST, PEAK, REACHED, STIFFENS, End
from .snap import follow_to_capacity
from .steps import HEADING_STRAIN, HEADING_TURN, Problem, length_of, rest

FAILS = -1.0  # the multiplier of an arch that does not carry its dead load
_WORTH_FOLLOWING = 1.5  # times the least multiplier: a pattern above this is not followed to its limit


class Scratch(NamedTuple):
    table: Table
    chain: Table
    solved: Table
    path: Table  # with no columns, unless the path and the state at the limit are wanted
    lane: Table
    least: Array  # one number: the least multiplier that a search over the lane's patterns has met


class Setting(NamedTuple):
    points: Table
    lane: Table


class Trial(NamedTuple):
    """A multiplier is infinite if there is no limit, or none below the least so far; and NaN if the path is lost."""

    multiplier: float
    how: int
    amplitude: float
    thermal_strain: float
    thrust: float
    links: int
    place: float
    turned: float
    stretch: float


@inline
def no_trial(multiplier: float) -> Trial:
    """Only a lower multiplier replaces it."""
    return Trial(multiplier, REACHED, math.nan, math.nan, math.nan, 0, math.nan, 0.0, 0.0)


@inline
def problem_of(
    laws: Laws, chain: Chain, s: Scratch, dead: float, dead_rate: float, live_rate: float, heat: float
) -> Problem:
    return Problem(laws, chain, Loading(dead, dead_rate, live_rate, heat), s.chain, s.solved)


@apart
def prepare(v: Variant, points: Table, s: Scratch) -> tuple[Laws, Chain, float]:
    frame = lay_out_columns(v, points, s.table, False, 1)[0]
    if has_lane(v):
        frame = add_lane(v, s.table, frame, s.lane)
    chain = make_chain(v, s.table, frame, s.chain)
    laws = fill_fibres(v, points, s.chain, chain.nodes)
    return laws, chain, find_shape(v, problem_of(laws, chain, s, 0.0, 1.0, 1.0, 0.0))


@apart
def load_to_limit(
    v: Variant, laws: Laws, chain: Chain, s: Scratch, amplitude: float, heat: float, ceiling: float, detail: float
) -> End:
    """On the live scaling, the dead load goes on first."""
    impose(s.chain, chain.nodes, amplitude)
    rest(s.chain, chain)
    at, path = Station(0.0, 0.0, 0.0), s.path
    if v.analysis.scaling == SCALE_ALL:
        return follow_to_capacity(v, problem_of(laws, chain, s, 0.0, 1.0, 1.0, heat), at, ceiling, False, path, detail)
    dead = follow_to_capacity(v, problem_of(laws, chain, s, 0.0, 1.0, 0.0, heat), at, 1.0, True, path, 0.0)
    if dead.how != REACHED:
        return End(dead.how if dead.how != STIFFENS else PEAK, FAILS, dead.at, 0)
    standing = 1.0 if length_of(s.chain, chain.nodes, TURN) else 0.0
    at = Station(0.0, dead.at.reaction_x, dead.at.reaction_y)
    return follow_to_capacity(v, problem_of(laws, chain, s, standing, 0.0, 1.0, heat), at, ceiling, False, path, detail)


@inline
def is_settled(worst: Trial) -> bool:
    """Whether no other trial can be worse."""
    return not worst.multiplier > 0.0


@apart
def _weigh_heading(v: Variant, s: Scratch, nodes: int) -> None:
    """Near its limit the arch moves as a mechanism, so its rate of deflection is an influence line."""
    c, rate = s.chain, 0.0
    for k in range(nodes):
        rate -= c[HEADING_TURN, k] * c[CHORD_X, k] + c[HEADING_STRAIN, k] * c[CHORD_Y, k]
        c[DEFLECTION_RATE, k] = rate
    weigh_influence(v, s.lane, c[X], c[DEFLECTION_RATE], nodes)


@inline
def _multiplier_of(end: End, least: float) -> float:
    """A path that is lost above the least multiplier so far has shown all that is asked of it."""
    if end.how == LOST:
        return math.inf if end.multiplier != FAILS and end.at.multiplier >= least else math.nan
    return math.inf if end.how >= REACHED else end.multiplier


@apart
def worst_in_place(v: Variant, points: Table, s: Scratch, worst: Trial, least: float) -> Trial:
    """A path is followed only as far as the worst trial so far. Those above `least` need not reach their limit."""
    laws, chain, amplitude = prepare(v, points, s)
    cold, hot = zero_if_absent(v.loads.temperature.low), zero_if_absent(v.loads.temperature.high)
    for sign in range(2 if amplitude else 1):
        for end in range(1 if cold == hot else 2):
            signed, heat = -amplitude if sign else amplitude, v.section.thermal_expansion * (hot if end else cold)
            found = load_to_limit(v, laws, chain, s, signed, heat, worst.multiplier, 0.0)
            multiplier, vehicle = _multiplier_of(found, min(least, worst.multiplier)), v.vehicle
            if not multiplier >= worst.multiplier or (multiplier == worst.multiplier and LOST > found.how > worst.how):
                thrust, links = abs(found.at.reaction_x), chain.nodes - 1
                worst = Trial(
                    multiplier, found.how, signed, heat, thrust, links, vehicle.at, vehicle.turned, vehicle.stretch
                )
                if has_lane(v):
                    _weigh_heading(v, s, chain.nodes)
            if is_settled(worst):
                return worst
    return worst


@implements(probe, Scratch)
def _probe(s: Scratch, v: Variant, setting: Any, hint: Hint, place: float, enough: float) -> tuple[float, Hint]:
    v.vehicle.at, ceiling = place, _WORTH_FOLLOWING * s.least[0]
    multiplier = worst_in_place(v, setting.points, s, no_trial(ceiling), s.least[0]).multiplier
    if multiplier > 0.0:
        s.least[0] = min(s.least[0], multiplier)
    return FAILS if math.isnan(multiplier) else math.inf if multiplier == ceiling else multiplier, hint


@implements(follow_mechanism, Scratch)
def _follow_heading(s: Scratch, v: Variant, setting: Any) -> bool:
    return load_where_harmful(s.lane, 0.0)
