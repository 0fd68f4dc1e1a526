"""The worst place of a moving vehicle, with the worst pattern of the lane.

Each place starts from the mechanism of the last one that was solved. Most need no solve at all: a place is cleared by
any admissible state at the least multiplier so far. A first pass solves a few places, and their states suggest one for
those between them: the state with three hinges, and a self-stress that is interpolated. With a lane, every place is
solved, in order, and the pattern follows the vehicle.
"""

import math
from typing import NamedTuple

from ..arch.measure import has_road
from ..arch.mesh import hinges_of
from ..arch.vehicle import arrange, arrangements_of, axle_offset, axles_of, has_lane, is_moving, vehicle_length
from ..core.jit import Table, apart, inline
from ..core.variant import NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..programs.certify import Certificate, without_multiplier
from ..programs.seeds import Seed
from ..sections.domain import Domain, has_shear_limit
from .crossing import MOST_SECTIONS, PLACE, VALUE, Route, bracket_at, may_dip_below, narrowed, next_probe, plan_route
from .lane import PATTERN, WORST_OF_ALL, copy_pattern, divide_lane, divide_lane_on_bed, segments_in
from .leap import SHORTEST_RUN, can_leap, leap, rate_between, record
from .probe import Hint, Scratch, Setting, first_hint, probe, setting_of
from .worst_lane import MOST_PROVED, NEAR, polish, search_patterns, search_steps, settle, try_every_pattern

_CLOSE, _LEVEL = 1e-9, 1e-11  # a dip is narrowed to this much of the span, or until it is this level
_STRIDE = 12  # of the first pass; where runs are cleared, for every 80 sections


class Worst(NamedTuple):
    """So far, with the hint of the last probe."""

    place: float
    value: float
    hint: Hint


@inline
def _searches_lane(v: Variant, setting: Setting) -> bool:
    return has_lane(v) and not setting.shear_at >= 0.0


@inline
def _try(
    domain: Domain, v: Variant, setting: Setting, worst: Worst, place: float, enough: float, afresh: bool
) -> tuple[float, Worst]:
    """Over the lane's patterns, if it has any: those near the last place's, or all the usual ones too."""
    if _searches_lane(v, setting):
        afresh = afresh or worst.value == math.inf  # with no mechanism yet, nothing leads the pattern
        value, hint = (
            search_patterns(domain, v, setting, worst.hint, place, place)
            if afresh
            else settle(domain, v, setting, worst.hint, place)
        )
        if value < NEAR * worst.value and not afresh:
            value, hint = polish(domain, v, setting, hint, place, value)
        if value < worst.value:
            copy_pattern(setting.lane, PATTERN, WORST_OF_ALL)
    else:
        value, hint = probe(domain, v, setting, worst.hint, place, enough)
    return value, Worst(place, value, hint) if value < worst.value else Worst(worst.place, worst.value, hint)


@inline
def _is_over(v: Variant, worst: Worst) -> bool:
    return worst.value < 0.0 or v.run.halted != 0.0


@inline
def _is_on_crown_hinge(v: Variant, place: float) -> bool:
    """An axle there has a narrow dip with a mechanism of its own, to which the lane's last pattern is no guide."""
    if hinges_of(v)[1]:
        for index in axles_of(v):
            if abs(place + axle_offset(v, index) - 0.5 * v.arch.span) < _CLOSE * v.arch.span:
                return True
    return False


@apart
def _solve_some(
    domain: Domain, v: Variant, setting: Setting, route: Table, places: int, worst: Worst, leaps: bool
) -> Worst:
    """Evenly spread places, and then in halving steps about the worst. The VALUE of the others is NaN."""
    stride = _STRIDE * max(min(setting.passage.frame.columns, MOST_SECTIONS) // 80, 1) if leaps else _STRIDE
    route[VALUE, :places], lowest = math.nan, -1
    for k in range(places):
        strided = k % stride == 0 or k == places - 1
        if (strided or _searches_lane(v, setting)) and not _is_over(v, worst):
            afresh = strided or _is_on_crown_hinge(v, route[PLACE, k])
            value, worst = _try(domain, v, setting, worst, route[PLACE, k], math.inf, afresh)
            record(route, k, value, worst.hint.rate)
            lowest = k if route[PLACE, k] == worst.place else lowest
    while leaps and lowest >= 0 and stride > 1:
        stride //= 2
        for k in (lowest - stride, lowest + stride):
            if 0 < k < places and math.isnan(route[VALUE, k]) and not _is_over(v, worst):
                value, worst = _try(domain, v, setting, worst, route[PLACE, k], math.inf, False)
                record(route, k, value, worst.hint.rate)
                lowest = k if route[PLACE, k] == worst.place else lowest
    return worst


@apart
def _clear_the_rest(
    domain: Domain, v: Variant, setting: Setting, route: Table, plan: Route, worst: Worst, leaps: bool
) -> Worst:
    after = 0
    for k in range(1, plan.places - 1):
        if math.isnan(route[VALUE, k]) and not _is_over(v, worst):
            while after <= k or (after < plan.places - 1 and math.isnan(route[VALUE, after])):
                after += 1
            hint = Hint(worst.hint.seed, worst.hint.sections, rate_between(route, k - 1, k, after))
            worst, enough = Worst(worst.place, worst.value, hint), plan.margin * worst.value
            value, worst = _try(domain, v, setting, worst, route[PLACE, k], enough, False)
            record(route, k, value, worst.hint.rate)
            if leaps and enough < value == math.inf and after - k > SHORTEST_RUN:
                leap(domain, v, setting, route, k + 1, after, enough)
    return worst


@apart
def _narrow_dips(domain: Domain, v: Variant, setting: Setting, route: Table, plan: Route, worst: Worst) -> Worst:
    for k in range(plan.places):
        dip, probes = bracket_at(route, plan.places, k), 0
        while dip.value < plan.margin * worst.value and may_dip_below(dip, (1.0 - _LEVEL) * worst.value):
            if v.run.halted or dip.high - dip.low < _CLOSE * v.arch.span + 1e-15 * vehicle_length(v):
                break
            place = next_probe(dip, probes)
            value, worst = _try(domain, v, setting, worst, place, math.inf, not probes)
            dip, probes = narrowed(dip, place, value), probes + 1
    return worst


@apart
def _least_on_route(
    domain: Domain, v: Variant, points: Table, s: Scratch, seed: Seed, shear_at: float, least: float
) -> tuple[float, float]:
    """The place with the least value of a probe, and that value; NaN and `least` if none is below that."""
    setting, route = setting_of(domain, v, points, s, shear_at), s.route
    places, proved, margin = plan_route(v, s.table, setting.passage.frame.columns, route)
    plan, leaps = Route(places, proved, math.inf if shear_at >= 0.0 else margin), can_leap(domain, v, setting)
    worst = _solve_some(domain, v, setting, route, places, Worst(math.nan, least, first_hint(setting, seed)), leaps)
    worst = _clear_the_rest(domain, v, setting, route, plan, worst, leaps)
    if not proved and not _is_over(v, worst):
        worst = _narrow_dips(domain, v, setting, route, plan, worst)
    return worst.place, worst.value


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
def take_worst_loading(domain: Domain, v: Variant, points: Table, s: Scratch, seed: Seed) -> tuple[float, float]:
    """Put the vehicle and the lane where they do most harm.

    Returns the least value of a probe, and the greatest shear utilisation on the way, or 0.
    """
    moves, least, shear = is_moving(v), math.inf, 0.0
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
        here, hint = search_patterns(domain, v, setting, first_hint(setting, seed), v.vehicle.at, math.nan)
        if segments_in(setting.lane) <= MOST_PROVED:
            here = try_every_pattern(domain, v, setting, hint, v.vehicle.at, here)
        elif here == math.inf or (v.section.friction > 0.0 and not v.run.thinning):
            here = search_steps(domain, v, setting, hint, v.vehicle.at, here)
        least = min(least, here)
    return least, shear


@inline
def confirmed(found: Certificate, least: float) -> Certificate:
    """If the solve of the worst loading does not bear out its probe, that probe misled the search or ended it early."""
    carried = found.lower if found.status == OK else math.inf if found.status == NO_MECHANISM else math.nan
    return without_multiplier(NOT_CONVERGED, found.steps) if carried > (1.0 + 1e-4) * least + 1e-8 else found
