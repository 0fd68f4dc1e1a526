"""The worst place of a moving vehicle, with the worst pattern of the lane.

Each place starts from the mechanism of the last one that was solved. Most need no solve at all: a place is cleared by
any admissible state at the least multiplier so far. A first pass solves a few places, and their states suggest one for
those between them: the state with three hinges, and a self-stress that is interpolated. With a lane, every place is
solved, in order, and the pattern follows the vehicle.
"""

import math

from ..arch.measure import has_road
from ..arch.table import State, self_stress
from ..arch.vehicle import arrange, arrangements_of, has_lane, is_moving, vehicle_length
from ..jit import Table, apart, inline
from ..variant import Variant
from .certify import blend
from .crossing import PLACE, STRESS, VALUE, Route, bracket_at, golden_probe, may_dip_below, narrowed, plan_route
from .domain import Domain, has_shear_limit
from .lane import PATTERN, WORST_OF_ALL, copy_pattern, divide_lane, divide_lane_on_bed, segments_in
from .probe import Hint, Scratch, Setting, first_hint, probe, setting_of
from .seeds import Seed
from .worst_lane import MOST_PROVED, NEAR, polish, search_patterns, settle, try_every_pattern

_CLOSE, _LEVEL = 1e-9, 1e-11  # a dip is narrowed to this much of the span, or until it is this level
_STRIDE = 12  # of the first pass


@inline
def _rate_between(route: Table, places: int, k: int) -> State:
    """Between those of the last place before k, and of the next place of the first pass."""
    before, after = k - 1, min((k // _STRIDE + 1) * _STRIDE, places - 1)
    share = (route[PLACE, k] - route[PLACE, before]) / (route[PLACE, after] - route[PLACE, before])
    ends = (
        self_stress(route[STRESS, before], route[STRESS + 1, before], route[STRESS + 2, before]),
        self_stress(route[STRESS, after], route[STRESS + 1, after], route[STRESS + 2, after]),
    )
    return blend(ends[0], ends[1], share)


@inline
def _searches_lane(v: Variant, setting: Setting) -> bool:
    return has_lane(v) and not setting.shear_at >= 0.0


@inline
def _worst_here(
    domain: Domain, v: Variant, setting: Setting, hint: Hint, place: float, enough: float, least: float, afresh: bool
) -> tuple[float, Hint]:
    """Over the lane's patterns, if it has any: those near the last place's, or all the usual ones too."""
    if not _searches_lane(v, setting):
        return probe(domain, v, setting, hint, place, enough)
    value, hint = (
        search_patterns(domain, v, setting, hint, place, place) if afresh else settle(domain, v, setting, hint, place)
    )
    if value < NEAR * least and not afresh:
        value, hint = polish(domain, v, setting, hint, place, value)
    if value < least:
        copy_pattern(setting.lane, PATTERN, WORST_OF_ALL)
    return value, hint


@apart
def _narrow_dips(
    domain: Domain,
    v: Variant,
    setting: Setting,
    route: Table,
    plan: Route,
    hint: Hint,
    worst_place: float,
    least: float,
) -> tuple[float, float]:
    for k in range(plan.places):
        dip, afresh = bracket_at(route, plan.places, k), True
        while dip.value < plan.margin * least and may_dip_below(dip, (1.0 - _LEVEL) * least) and not v.run.halted:
            if dip.high - dip.low < _CLOSE * v.arch.span + 1e-15 * vehicle_length(v):
                break
            place = golden_probe(dip)
            value, hint = _worst_here(domain, v, setting, hint, place, math.inf, least, afresh)
            dip, afresh = narrowed(dip, place, value), False
            if value < least:
                worst_place, least = place, value
    return worst_place, least


@apart
def _least_on_route(
    domain: Domain, v: Variant, points: Table, s: Scratch, seed: Seed, shear_at: float, least: float
) -> tuple[float, float]:
    """The place with the least value of a probe, and that value; NaN and `least` if none is below that."""
    setting, route = setting_of(domain, v, points, s, shear_at), s.route
    places, proved, margin = plan_route(v, s.table, setting.passage.frame.columns, route)
    margin = math.inf if shear_at >= 0.0 else margin
    hint, worst_place = first_hint(setting, seed), math.nan
    for first_pass in (True, False):
        for k in range(places):
            strided = k % _STRIDE == 0 or k == places - 1
            if first_pass == (strided or _searches_lane(v, setting)):
                if not first_pass:
                    hint = Hint(hint.seed, hint.sections, _rate_between(route, places, k))
                enough = math.inf if first_pass else margin * least
                value, hint = _worst_here(domain, v, setting, hint, route[PLACE, k], enough, least, strided)
                route[VALUE, k], route[STRESS, k] = value, hint.rate.moment
                route[STRESS + 1, k], route[STRESS + 2, k] = hint.rate.lift, hint.rate.thrust
                if value < least:
                    worst_place, least = route[PLACE, k], value
                if value < 0.0 or v.run.halted:
                    return worst_place, least
    if proved:
        return worst_place, least
    return _narrow_dips(domain, v, setting, route, Route(places, proved, margin), hint, worst_place, least)


@apart
def _least_of_all(
    domain: Domain, v: Variant, points: Table, s: Scratch, seed: Seed, shear_at: float
) -> tuple[int, float, float]:
    """The arrangement, the place and the value."""
    worst, worst_place, least = 0, -v.vehicle.length, math.inf
    for arrangement in range(arrangements_of(v)):
        arrange(v, arrangement)
        place, value = _least_on_route(domain, v, points, s, seed, shear_at, (1.0 - _LEVEL) * least)
        if not math.isnan(place):
            worst, worst_place, least = arrangement, place, value
        v.vehicle.at = math.nan
    return worst, worst_place, least


@apart
def take_worst_loading(domain: Domain, v: Variant, points: Table, s: Scratch, seed: Seed) -> float:
    """Put the vehicle and the lane where they do most harm. Returns the greatest shear utilisation on the way, or 0."""
    moves, shear = is_moving(v), 0.0
    if has_lane(v) and has_road(v):
        divide_lane_on_bed(
            s.table, setting_of(domain, v, points, s, math.nan).passage.frame.columns, v.arch.span, s.lane
        )
    elif has_lane(v):
        divide_lane(v, points, s.table, s.lane)
    if moves:
        arrangement, place, least = _least_of_all(domain, v, points, s, seed, math.nan)
        if has_lane(v):
            copy_pattern(s.lane, WORST_OF_ALL, PATTERN)
        if has_shear_limit(domain) and 0.0 <= least < math.inf:
            shear = 1.0 / _least_of_all(domain, v, points, s, seed, least)[2]
        arrange(v, arrangement)
        v.vehicle.at = place
    if has_lane(v):
        setting = setting_of(domain, v, points, s, math.nan)
        least, hint = search_patterns(domain, v, setting, first_hint(setting, seed), v.vehicle.at, math.nan)
        if segments_in(setting.lane) <= MOST_PROVED:
            try_every_pattern(domain, v, setting, hint, v.vehicle.at, least)
    return shear
