"""The nonlinear multiplier under one loading.

It is the least over the two signs of the imperfection and the two ends of the temperature's range.
"""

import math
from typing import Any, NamedTuple

from ...core.jit import Array, Table, apart, generic, inline
from ...core.native import NATIVE
from ...core.variant import SCALE_ALL, Variant
from ...geometry.chain import TURN
from ...geometry.supports import releases_of
from ...programs.goal import goal_of
from ...sections.fibres import Laws
from ...sections.kinds import fill_fibres
from ...structure.imposed import dead_strain_size, temperatures_of
from ...structure.lane import add_lane
from ...structure.layout import lay_out_columns
from ...structure.loading import Loading
from ...structure.mesh import Meshing
from .ends import LOST, PEAK, REACHED, STIFFENS, End
from .imperfection import find_shape, impose, likeness_to_shape
from .influence import weigh_limit
from .links import Chain, make_chain
from .newton import LoadRates, Station
from .snap import follow_to_capacity
from .steps import Problem, length_of, rest, with_loads

ALL_LOADS = LoadRates(dead=0.0, dead_rate=1.0, live_rate=1.0, temperature=0.0)
FAILS = -1.0  # the multiplier of an arch that does not carry its dead load
_ALIKE = 0.7  # the cosine between two shapes


class Scratch(NamedTuple):
    points: Table
    table: Table
    chain: Table
    solved: Table
    path: Table  # with no columns, as only the worst is traced
    line: Table  # of influence: its places and its ordinates
    least: Array  # one number: the least multiplier that the probes have met
    members: Any  # ONE_CHAIN, or the room of a frame
    meshing: Meshing


class Trial(NamedTuple):
    """A multiplier is infinite if there is no limit, or none below the least so far; and NaN if the path is lost."""

    multiplier: float
    how: int
    amplitude: float
    temperature: float
    thrust: float
    links: int
    is_distorted: bool


@inline
def no_trial(multiplier: float) -> Trial:
    """Only a lower multiplier replaces it."""
    return Trial(multiplier, REACHED, math.nan, math.nan, math.nan, 0, False)


@apart
def _cut_into_chain(v: Variant, loading: Loading, s: Scratch) -> tuple[Laws, Chain]:
    frame = lay_out_columns(v, loading.placing, s.points, s.table, s.meshing)[0]
    if loading.lane.segments:
        frame = add_lane(v, loading, s.table, frame)
    chain = make_chain(releases_of(v), s.table, frame, s.chain)
    return fill_fibres(v, s.points, s.chain, chain.nodes), chain


@generic
def prepare(members: Any, v: Variant, loading: Loading, s: Scratch) -> tuple[Problem, float]:
    """With the amplitude of its imperfection."""
    laws, chain = _cut_into_chain(v, loading, s)
    p = Problem(laws, chain, ALL_LOADS, s.chain, s.solved, members)
    return p, find_shape(v, p, chain.nodes + NATIVE)


@inline
def loads_to_limit(v: Variant, heat: float) -> LoadRates:
    """Those of the last part of a path."""
    return LoadRates(goal_of(v).dead, goal_of(v).dead_rate, 1.0, heat)


@apart
def load_to_limit(
    v: Variant, p: Problem, path: Table, amplitude: float, heat: float, ceiling: float, detail: float
) -> End:
    """On the live scaling, the dead load goes on first. `heat` is the change of temperature."""
    impose(p.parts, p, amplitude)
    rest(p.c, p.chain)
    at = Station(0.0, 0.0, 0.0)
    if v.analysis.scaling == SCALE_ALL:
        return follow_to_capacity(p.parts, v, with_loads(p, loads_to_limit(v, heat)), at, ceiling, False, path, detail)
    dead = follow_to_capacity(p.parts, v, with_loads(p, LoadRates(0.0, 1.0, 0.0, heat)), at, 1.0, True, path, 0.0)
    if dead.how != REACHED:
        return End(dead.how if dead.how != STIFFENS else PEAK, FAILS, dead.at, 0)
    live = LoadRates(1.0 if length_of(p.c, p.chain.nodes, TURN) or dead_strain_size(v) else 0.0, 0.0, 1.0, heat)
    at = Station(0.0, dead.at.reaction_x, dead.at.reaction_y)
    return follow_to_capacity(p.parts, v, with_loads(p, live), at, ceiling, False, path, detail)


@generic
def links_of(parts: Any, p: Problem) -> int:
    """Of the arch."""
    return p.chain.nodes - 1


@generic
def is_distorted(parts: Any, v: Variant, p: Problem) -> bool:
    """Whether a frame has moved, or a bar has yielded, further than a real one could."""
    return False


@generic
def deflects_as_imperfection(parts: Any, p: Problem, amplitude: float) -> bool:
    return likeness_to_shape(p, TURN) * math.copysign(1.0, amplitude) > _ALIKE


@inline
def is_settled(worst: Trial) -> bool:
    """Whether no other trial can be worse."""
    return not worst.multiplier > 0.0


@inline
def _multiplier_of(end: End, least: float) -> float:
    """A path that is lost above the least multiplier so far has shown all that is asked of it."""
    if end.how == LOST:
        return math.inf if end.multiplier != FAILS and end.at.multiplier >= least else math.nan
    return math.inf if end.how >= REACHED else end.multiplier


@apart
def worst_under(v: Variant, loading: Loading, s: Scratch, worst: Trial, least: float, is_probe: bool) -> Trial:
    """A path is followed only as far as the worst trial so far. Those above `least` need not reach their limit.

    A probe leaves out the second sign of the imperfection where that would only undo a part of the deflection.
    """
    p, amplitude = prepare(s.members, v, loading, s)
    cold, hot = temperatures_of(v)
    signs = 2 if amplitude else 1
    temperatures = 1 if cold == hot else 2
    for sign in range(signs):
        is_enough = is_probe
        for end in range(temperatures):
            signed = -amplitude if sign else amplitude
            heat = hot if end else cold
            found = load_to_limit(v, p, s.path, signed, heat, worst.multiplier, 0.0)
            is_enough = is_enough and deflects_as_imperfection(p.parts, p, signed)
            multiplier = _multiplier_of(found, min(least, worst.multiplier))
            if not multiplier >= worst.multiplier or (multiplier == worst.multiplier and LOST > found.how > worst.how):
                thrust = abs(found.at.reaction_x)
                links = links_of(p.parts, p)
                distorted = not is_probe and is_distorted(p.parts, v, p)
                worst = Trial(multiplier, found.how, signed, heat, thrust, links, distorted)
                if is_probe and loading.lane.segments:
                    weigh_limit(v, loading, with_loads(p, loads_to_limit(v, heat)), found, s.line)
            if is_settled(worst):
                return worst
        if is_enough:
            break
    return worst
