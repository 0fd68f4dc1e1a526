"""The one search for the worst loading, which every analysis uses: over arrangements, places and patterns."""

import math
from typing import NamedTuple

from ..core.jit import apart, generic, implements, inline
from ..core.variant import NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..geometry.laws import is_given
from ..programs.four.warm_start import WarmStart
from ..programs.solution import Solution, without_multiplier
from ..structure.barrel.tables import Barrel
from ..structure.forms import lies_between_others, omittable_axles, omitted_in
from ..structure.frame.tables import Framework
from ..structure.lane import OMITTED, PATTERN, WORST_OF_ALL, copy_pattern, omitted_axles
from ..structure.loading import (
    ABSENT,
    Lane,
    Loading,
    Placing,
    arrangement,
    arrangements_of,
    given_placing,
    has_placings,
    is_moving,
    moved_to,
    overhang_of,
    without_axles,
)
from ..structure.members import divide_lane
from . import of_assembly, of_blocks, of_ring, runs  # noqa: F401  # they give the probes their bodies
from .by_mechanisms import search as _by_mechanisms  # noqa: F401
from .footprints import is_spread_smoothly
from .narrowing import LEVEL, OTHER_PATTERN, follow_pattern
from .patterns import clear_pattern
from .place_trial import Worst
from .probe import (
    Crossing,
    Hint,
    Room,
    Subject,
    begin_searches,
    can_weigh_axles,
    first_hint,
    is_dear,
    open_crossing,
    parked_at,
    plan_crossing,
    probe,
    search_by_mechanisms,
    searches_shear,
)
from .rivals import forget_rivals
from .route import first_half
from .sliding import search_steps
from .symmetry import MIRRORS_ITSELF, NEEDLESS, is_symmetric, standing_of
from .worst_lane import MOST_PROVED, search_patterns, try_every_pattern
from .worst_place import least_on_route

_CONFIRMED, _NEGLIGIBLE = 1e-4, 1e-8  # how far a solve may lie above its probe: in proportion, and at all


class WorstLoading(NamedTuple):
    placing: Placing
    segments: int  # of the lane, whose PATTERN is the worst
    least: float  # value of a probe
    shear: float  # the greatest utilisation on the way, or 0


@apart
def _worst_placing(
    subject: Subject, v: Variant, lane: Lane, room: Room, warm_start: WarmStart, shear_at: float
) -> tuple[Placing, float]:
    """With its value."""
    placing = moved_to(arrangement(v, 0), -v.vehicle.length - overhang_of(v))
    least = math.inf
    is_mirrored = is_symmetric(v)
    for number in range(arrangements_of(v)):
        loading = Loading(arrangement(v, number), lane)
        form = loading.placing.form
        standing = standing_of(v, loading.placing, is_mirrored)
        if standing == NEEDLESS or (lane.axles and omitted_in(form)):
            continue
        if lies_between_others(v, form) and math.isnan(shear_at) and not is_dear(subject):
            continue
        crossing = open_crossing(subject, v, shear_at)
        worst = Worst(math.nan, (1.0 - LEVEL) * least, first_hint(warm_start, crossing.passage.statics.frame.columns))
        worst, is_done = search_by_mechanisms(subject, v, crossing, loading, room, standing, worst)
        if not is_done:
            plan = plan_crossing(subject, v, crossing, loading.placing, room.route)
            plan = first_half(plan, room.route) if standing == MIRRORS_ITSELF else plan
            worst = least_on_route(subject, v, crossing, loading, room.route, plan, worst)
        if not math.isnan(worst.place):
            placing = moved_to(loading.placing, worst.place)
            least = worst.value
        if least < 0.0 or v.run.halted:
            break
    return placing, least


@generic
def search_further(
    subject: Subject, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, least: float
) -> float:
    """Of a structure, whose probes are cheap."""
    if loading.lane.segments <= MOST_PROVED:
        return try_every_pattern(subject, v, crossing, hint, loading, least)
    if least == math.inf or (is_given(v.section.friction) and not subject.thinning):
        return search_steps(subject, v, crossing, hint, loading, least)
    return least


@implements(search_further, Barrel)
@implements(search_further, Framework)
def _search_assembly_further(
    f: Subject, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, least: float
) -> float:
    return try_every_pattern(f, v, crossing, hint, loading, least) if loading.lane.segments <= MOST_PROVED else least


@apart
def worst_pattern(
    subject: Subject, v: Variant, loading: Loading, warm_start: WarmStart, on_route: float
) -> tuple[Placing, float]:
    """With its value. If that is below the least on the route, a moving vehicle follows the new pattern."""
    crossing = open_crossing(subject, v, math.nan)
    hint = first_hint(warm_start, crossing.passage.statics.frame.columns)
    parked = parked_at(subject, v, crossing, loading.placing)
    least, hint = search_patterns(subject, v, parked, hint, loading)
    least = search_further(subject, v, parked, hint, loading, least)
    if is_moving(v) and least < (1.0 - OTHER_PATTERN) * on_route:
        worst = follow_pattern(subject, v, crossing, loading, Worst(loading.placing.at, least, hint))
        return moved_to(loading.placing, worst.place), worst.value
    return loading.placing, min(least, on_route)


@apart
def _worst_form(subject: Subject, v: Variant, lane: Lane, warm_start: WarmStart) -> tuple[Placing, float]:
    """Of a parked vehicle, with its value."""
    placing = given_placing(v)
    least = math.inf
    for number in range(arrangements_of(v)):
        loading = Loading(arrangement(v, number), lane)
        if loading.placing.presence == ABSENT or least < 0.0 or v.run.halted:
            continue
        if lane.segments:
            value = worst_pattern(subject, v, loading, warm_start, math.inf)[1]
        else:
            crossing = open_crossing(subject, v, math.nan)
            hint = first_hint(warm_start, crossing.passage.statics.frame.columns)
            value = probe(subject, v, crossing, hint, loading, math.inf)[0]
        if value < (1.0 - LEVEL) * least:
            placing, least = loading.placing, value
            copy_pattern(lane, PATTERN, WORST_OF_ALL)
    copy_pattern(lane, WORST_OF_ALL, PATTERN)
    return placing, least


@inline
def _with_axles(subject: Subject, v: Variant, lane: Lane) -> Lane:
    """The search for the lane's pattern can also choose the axles, as both lie where a mechanism goes down.

    Not where a joint may slide beside an axle's own edge: each set of axles then has narrow dips of its own.
    """
    is_smooth = is_spread_smoothly(v) or not is_given(v.section.friction)
    is_searched = lane.segments > 0 and is_moving(v) and not v.run.every_subset
    if not (is_searched and is_smooth and omittable_axles(v) and can_weigh_axles(subject, v)):
        return lane
    lane.table[OMITTED, PATTERN] = lane.table[OMITTED, WORST_OF_ALL] = 0.0
    lane = Lane(lane.table, lane.segments, omittable_axles(v))
    forget_rivals(lane)
    return lane


@apart
def find_worst_loading(subject: Subject, v: Variant, room: Room, warm_start: WarmStart) -> WorstLoading:
    begin_searches(subject)
    plain = divide_lane(subject, v, room.lane)
    lane = _with_axles(subject, v, plain)
    placing = given_placing(v)
    least = math.inf
    shear = 0.0
    if is_moving(v):
        placing, least = _worst_placing(subject, v, lane, room, warm_start, math.nan)
        copy_pattern(lane, WORST_OF_ALL, PATTERN)
        if searches_shear(subject) and 0.0 <= least < math.inf:
            shear = 1.0 / _worst_placing(subject, v, plain, room, warm_start, least)[1]
    elif has_placings(v):
        placing, least = _worst_form(subject, v, lane, warm_start)
    if lane.segments and least >= 0.0 and (is_moving(v) or not has_placings(v)):
        placing, least = worst_pattern(subject, v, Loading(placing, lane), warm_start, least)
    if least == math.inf:
        clear_pattern(lane)
    return WorstLoading(without_axles(placing, omitted_axles(lane)), lane.segments, least, shear)


@inline
def loading_of(worst: WorstLoading, room: Room) -> Loading:
    return Loading(worst.placing, Lane(room.lane, worst.segments, 0))


@inline
def confirmed(found: Solution, least: float) -> Solution:
    """If the solve of the worst loading does not bear out its probe, that probe misled the search or ended it early."""
    carried = found.lower if found.status == OK else math.inf if found.status == NO_MECHANISM else math.nan
    if carried > (1.0 + _CONFIRMED) * least + _NEGLIGIBLE:
        return without_multiplier(NOT_CONVERGED, found.steps, 0)
    return found
