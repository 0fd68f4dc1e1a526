"""The nonlinear multiplier under one loading.

It is the least over the two signs of the imperfection and the two ends of the temperature's range.
"""

import math
from typing import NamedTuple

from ...core.jit import Array, Table, apart, inline
from ...core.variant import SCALE_ALL, Variant
from ...elastic.flexibility import zero_if_absent
from ...geometry.chain import CHORD_X, CHORD_Y, TURN, X
from ...sections.fibres import Laws
from ...sections.kinds import fill_fibres
from ...structure.lane import add_lane
from ...structure.layout import lay_out_columns
from ...structure.loading import Loading
from ...structure.mesh import PLAIN_MESH
from ...traffic.ordinates import weigh_influence
from .ends import LOST, PEAK, REACHED, STIFFENS, End
from .imperfection import DEFLECTION_RATE, find_shape, impose
from .links import Chain, make_chain
from .newton import LoadRates, Station
from .snap import follow_to_capacity
from .steps import HEADING_STRAIN, HEADING_TURN, Problem, length_of, rest

FAILS = -1.0  # the multiplier of an arch that does not carry its dead load


class Scratch(NamedTuple):
    points: Table
    table: Table
    chain: Table
    solved: Table
    path: Table  # it has no columns, except while the worst path is traced
    least: Array  # one number: the least multiplier that the probes have met


class Trial(NamedTuple):
    """A multiplier is infinite if there is no limit, or none below the least so far; and NaN if the path is lost."""

    multiplier: float
    how: int
    amplitude: float
    thermal_strain: float
    thrust: float
    links: int


@inline
def no_trial(multiplier: float) -> Trial:
    """Only a lower multiplier replaces it."""
    return Trial(multiplier, REACHED, math.nan, math.nan, math.nan, 0)


@inline
def problem_of(
    laws: Laws, chain: Chain, s: Scratch, dead: float, dead_rate: float, live_rate: float, heat: float
) -> Problem:
    return Problem(laws, chain, LoadRates(dead, dead_rate, live_rate, heat), s.chain, s.solved)


@apart
def prepare(v: Variant, loading: Loading, s: Scratch) -> tuple[Laws, Chain, float]:
    frame = lay_out_columns(v, loading.placing, s.points, s.table, PLAIN_MESH)[0]
    if loading.lane.segments:
        frame = add_lane(v, loading, s.table, frame)
    chain = make_chain(v, s.table, frame, s.chain)
    laws = fill_fibres(v, s.points, s.chain, chain.nodes)
    return laws, chain, find_shape(v, problem_of(laws, chain, s, 0.0, 1.0, 1.0, 0.0))


@apart
def load_to_limit(
    v: Variant, laws: Laws, chain: Chain, s: Scratch, amplitude: float, heat: float, ceiling: float, detail: float
) -> End:
    """On the live scaling, the dead load goes on first."""
    impose(s.chain, chain.nodes, amplitude)
    rest(s.chain, chain)
    at = Station(0.0, 0.0, 0.0)
    path = s.path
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
def _weigh_heading(v: Variant, loading: Loading, s: Scratch, nodes: int) -> None:
    """Near its limit the arch moves as a mechanism, so its rate of deflection is an influence line."""
    c = s.chain
    rate = 0.0
    for k in range(nodes):
        rate -= c[HEADING_TURN, k] * c[CHORD_X, k] + c[HEADING_STRAIN, k] * c[CHORD_Y, k]
        c[DEFLECTION_RATE, k] = rate
    weigh_influence(v, loading, c[X], c[DEFLECTION_RATE], nodes)


@inline
def _multiplier_of(end: End, least: float) -> float:
    """A path that is lost above the least multiplier so far has shown all that is asked of it."""
    if end.how == LOST:
        return math.inf if end.multiplier != FAILS and end.at.multiplier >= least else math.nan
    return math.inf if end.how >= REACHED else end.multiplier


@apart
def worst_under(v: Variant, loading: Loading, s: Scratch, worst: Trial, least: float) -> Trial:
    """A path is followed only as far as the worst trial so far. Those above `least` need not reach their limit."""
    laws, chain, amplitude = prepare(v, loading, s)
    cold = zero_if_absent(v.loads.temperature.low)
    hot = zero_if_absent(v.loads.temperature.high)
    signs = 2 if amplitude else 1
    temperatures = 1 if cold == hot else 2
    for sign in range(signs):
        for end in range(temperatures):
            signed = -amplitude if sign else amplitude
            heat = v.section.thermal_expansion * (hot if end else cold)
            found = load_to_limit(v, laws, chain, s, signed, heat, worst.multiplier, 0.0)
            multiplier = _multiplier_of(found, min(least, worst.multiplier))
            if not multiplier >= worst.multiplier or (multiplier == worst.multiplier and LOST > found.how > worst.how):
                thrust = abs(found.at.reaction_x)
                links = chain.nodes - 1
                worst = Trial(multiplier, found.how, signed, heat, thrust, links)
                if loading.lane.segments:
                    _weigh_heading(v, loading, s, chain.nodes)
            if is_settled(worst):
                return worst
    return worst
