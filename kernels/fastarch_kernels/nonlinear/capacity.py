"""The nonlinear multiplier of a batch of arches.

It is the least over the two signs of the imperfection, the two ends of the temperature's range, and the places of a
moving vehicle.
"""

import math
from typing import NamedTuple

from ..arch.layout import lay_out_columns
from ..arch.vehicle import arrange, arrangements_of, axle_offset, axles_of, is_moving, vehicle_length
from ..batch import Batch, is_wanted, select
from ..elastic.flexibility import zero_if_absent
from ..jit import Table, apart, entry, inline, kernel
from ..sections.kinds import fill_fibres
from ..variant import SCALE_ALL, Variant
from .chain import TURN, Chain, make_chain
from .fibres import Laws
from .imperfection import MOVED_X, find_shape, impose
from .newton import Loading, Station, linearise
from .path import LOST, PEAK, REACHED, STIFFENS, End, follow
from .record import displace
from .steps import Problem, length_of, rest

COLUMNS = ("multiplier", "limit", "imperfection", "vehicle_at", "turned", "stretch", "nodes", "points")
FAILS = -1.0  # the multiplier of an arch that does not carry its dead load
STEPS_A_SPAN = 16  # of a moving vehicle


class Scratch(NamedTuple):
    table: Table
    chain: Table
    solved: Table
    path: Table  # with no columns, unless the path and the state at the limit are wanted


class Trial(NamedTuple):
    """A multiplier is infinite if there is no limit, or none below the least so far; and NaN if the path is lost."""

    multiplier: float
    how: int
    amplitude: float
    thermal_strain: float
    place: float
    turned: float
    stretch: float


@inline
def _problem(
    laws: Laws, chain: Chain, s: Scratch, dead: float, dead_rate: float, live_rate: float, heat: float
) -> Problem:
    return Problem(laws, chain, Loading(dead, dead_rate, live_rate, heat), s.chain, s.solved)


@apart
def _prepare(v: Variant, points: Table, s: Scratch) -> tuple[Laws, Chain, float]:
    chain = make_chain(v, s.table, lay_out_columns(v, points, s.table, False, 1)[0], s.chain)
    laws = fill_fibres(v, points, s.chain, chain.nodes)
    return laws, chain, find_shape(v, _problem(laws, chain, s, 0.0, 1.0, 1.0, 0.0))


@apart
def _load(
    v: Variant, laws: Laws, chain: Chain, s: Scratch, amplitude: float, heat: float, ceiling: float, detail: float
) -> End:
    """On the live scaling, the dead load goes on first."""
    impose(s.chain, chain.nodes, amplitude)
    rest(s.chain, chain)
    at, path = Station(0.0, 0.0, 0.0), s.path
    if v.analysis.scaling == SCALE_ALL:
        return follow(v, _problem(laws, chain, s, 0.0, 1.0, 1.0, heat), at, ceiling, False, path, detail)
    dead = follow(v, _problem(laws, chain, s, 0.0, 1.0, 0.0, heat), at, 1.0, True, path, 0.0)
    if dead.how != REACHED:
        return End(dead.how if dead.how != STIFFENS else PEAK, FAILS, dead.at, 0)
    standing = 1.0 if length_of(s.chain, chain.nodes, TURN) else 0.0
    at = Station(0.0, dead.at.reaction_x, dead.at.reaction_y)
    return follow(v, _problem(laws, chain, s, standing, 0.0, 1.0, heat), at, ceiling, False, path, detail)


@inline
def _is_settled(worst: Trial) -> bool:
    """Whether no other trial can be worse."""
    return not worst.multiplier > 0.0


@kernel
def _worst_in_place(v: Variant, points: Table, s: Scratch, worst: Trial) -> Trial:
    """A path is followed only as far as the least multiplier so far."""
    laws, chain, amplitude = _prepare(v, points, s)
    cold, hot = zero_if_absent(v.loads.temperature.low), zero_if_absent(v.loads.temperature.high)
    for sign in range(2 if amplitude else 1):
        for end in range(1 if cold == hot else 2):
            signed, heat = -amplitude if sign else amplitude, v.section.thermal_expansion * (hot if end else cold)
            found = _load(v, laws, chain, s, signed, heat, worst.multiplier, 0.0)
            multiplier = math.nan if found.how == LOST else math.inf if found.how >= REACHED else found.multiplier
            if not multiplier >= worst.multiplier or (multiplier == worst.multiplier and found.how > worst.how):
                worst = Trial(multiplier, found.how, signed, heat, v.vehicle.at, v.vehicle.turned, v.vehicle.stretch)
            if _is_settled(worst):
                return worst
    return worst


@kernel
def _try_place(v: Variant, points: Table, s: Scratch, place: float, worst: Trial) -> Trial:
    v.vehicle.at = place
    return worst if _is_settled(worst) or v.run.halted else _worst_in_place(v, points, s, worst)


@kernel
def _worst_between(v: Variant, points: Table, s: Scratch, first: float, last: float, worst: Trial) -> Trial:
    """Even steps; then steps that halve around the worst place."""
    steps = math.ceil(STEPS_A_SPAN * (last - first) / v.arch.span)
    for step in range(steps + 1):
        worst = _try_place(v, points, s, first + (last - first) * step / steps, worst)
    for halving in range(1, 5):
        middle, reach = worst.place, (last - first) / steps * 0.5**halving
        worst = _try_place(v, points, s, middle - reach, _try_place(v, points, s, middle + reach, worst))
    return worst


@apart
def _worst_on_route(v: Variant, points: Table, s: Scratch, none: Trial) -> Trial:
    """Each half of the crossing has a dip of its own, near its quarter point. Then each axle is put at midspan."""
    span, length = v.arch.span, vehicle_length(v)
    worst = _worst_between(v, points, s, -length, 0.5 * (span - length), none)
    if not _is_settled(worst):
        other = _worst_between(v, points, s, 0.5 * (span - length), span, none)
        worst = worst if other.multiplier >= worst.multiplier else other
    for index in axles_of(v):
        worst = _try_place(v, points, s, 0.5 * span - axle_offset(v, index), worst)
    return worst


@apart
def _worst_arrangement(v: Variant, points: Table, s: Scratch, none: Trial) -> Trial:
    worst = none
    for arrangement in range(arrangements_of(v)):
        arrange(v, arrangement)
        other = _worst_on_route(v, points, s, none)
        worst = worst if arrangement and other.multiplier >= worst.multiplier else other
        if _is_settled(worst):
            break
    return worst


@apart
def _trace(v: Variant, points: Table, s: Scratch, worst: Trial) -> tuple[int, int]:
    """Follow the worst path again in short steps, and leave its end in the chain. Returns its nodes and points."""
    v.vehicle.at, v.vehicle.turned, v.vehicle.stretch = worst.place, worst.turned, worst.stretch
    laws, chain, _ = _prepare(v, points, s)
    detail = worst.multiplier / 30.0 if 0.0 < worst.multiplier < math.inf else math.inf
    end = _load(v, laws, chain, s, worst.amplitude, worst.thermal_strain, math.inf, detail)
    dead, live = (0.0, 1.0) if v.analysis.scaling == SCALE_ALL else (1.0, 0.0)
    p = _problem(laws, chain, s, dead, live, 1.0, worst.thermal_strain)
    linearise(v, laws, s.chain, chain.nodes, end.at, p.loading, False)
    displace(p, end.at.multiplier, MOVED_X)
    return chain.nodes, end.points


@entry
def capacities(batch: Batch, s: Scratch, out: Table) -> None:
    """`out` has a row of COLUMNS for each variant."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v, row = select(batch, index), out[index]
            parked, none = v.vehicle.at, Trial(math.inf, REACHED, math.nan, math.nan, math.nan, 0.0, 0.0)
            worst = (
                _worst_arrangement(v, batch.points, s, none)
                if is_moving(v)
                else _try_place(v, batch.points, s, parked, none)
            )
            row[0], row[1], row[2], row[3] = worst.multiplier, worst.how, worst.amplitude, worst.place
            row[4], row[5] = worst.turned, worst.stretch
            if s.path.size and worst.multiplier >= 0.0:
                row[6], row[7] = _trace(v, batch.points, s, worst)
            v.vehicle.at = parked
            arrange(v, 0)
