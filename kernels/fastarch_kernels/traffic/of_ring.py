"""The probes of one ring. Most places need no solve, as a state from a place nearby carries them."""

import math

from ..core.jit import Table, apart, implements, inline
from ..core.simd import greatest, minimum, where
from ..core.variant import OK, Variant
from ..geometry.axis import axis_of
from ..geometry.table import AXLE_U, AXLE_X, COS, SIN, Frame, U, X, with_columns, with_live_size
from ..programs.certificate import certify_from
from ..programs.four.warm_start import WarmStart, warm_start_in
from ..programs.goal import goal_of
from ..programs.program import NO_INTERIOR, InteriorPoint, interior_point
from ..programs.solution import Solution, on_one_scale
from ..sections.domain import has_excess, has_shear_limit, shear_utilisation, tagged_peak, worst
from ..statics import State, blend, free_state, self_stress, three_hinged_state
from ..structure.lane import add_lane, lane_size, list_patches, omitted_axles
from ..structure.loading import Loading, Placing, axle_load, axles_of, without_axles
from ..structure.members import Statics
from ..structure.mesh import SAME_PLACE, load_position
from ..structure.passage import keeps_table, open_passage, place_axles, put_vehicle, reweigh_axles, stand_traffic
from ..structure.ring import Ring
from .probe import (
    NOT_PARKED,
    Crossing,
    Hint,
    Parked,
    can_weigh_axles,
    open_crossing,
    parked_at,
    probe,
    probed_state,
    searches_shear,
    work_of_axle,
    work_of_loads,
)

_FAIR_SLACK = 0.5  # of that in the regular sections


@inline
def _beyond_three_hinges(v: Variant, t: Table, frame: Frame, state: State) -> State:
    """A self-stress that suits the supports."""
    own = three_hinged_state(v, t, frame, state.dead, state.live)
    return self_stress(state.moment - own.moment, state.reaction - own.reaction, state.thrust - own.thrust)


@inline
def _plus(a: State, share: float, b: State) -> State:
    return State(
        a.moment + share * b.moment, a.reaction + share * b.reaction, a.thrust + share * b.thrust, a.dead, a.live
    )


@inline
def suggested_state(ring: Ring, v: Variant, crossing: Crossing, frame: Frame, rate: State, multiplier: float) -> State:
    """For the loads in the table, from a rate of self-stress that suited a place nearby."""
    goal = goal_of(v)
    state = three_hinged_state(v, ring.sections, frame, goal.dead + goal.dead_rate * multiplier, multiplier)
    return _plus(_plus(state, 1.0, crossing.unloaded), multiplier, rate)


@inline
def _shear_at_multiplier(ring: Ring, v: Variant, statics: Statics, found: Solution, multiplier: float) -> float:
    """In a state that carries this multiplier: on the way from multiplier 0 to this place's own collapse."""
    goal = goal_of(v)
    collapses = found.status == OK and found.lower > 0.0
    live = 0.0 if collapses else multiplier
    state = interior_point(ring, v, statics, goal.dead + goal.dead_rate * live, live, 0, True).state
    if collapses:
        state = blend(state, found.state, min(multiplier / found.lower, 1.0))
    return shear_utilisation(ring.domain, v, ring.sections, statics.frame.columns, state)


@apart
def _open_ring(ring: Ring, v: Variant, shear_at: float) -> Crossing:
    passage = open_passage(v, ring.points, ring.sections, ring.thinning)
    interior = interior_point(ring, v, passage.statics, goal_of(v).dead, 0.0, 0, False)
    unloaded = _beyond_three_hinges(v, ring.sections, passage.statics.frame, interior.state)
    return Crossing(passage, interior, unloaded, shear_at, NOT_PARKED)


@implements(open_crossing, Ring)
def _open_crossing(ring: Ring, v: Variant, shear_at: float) -> Crossing:
    return _open_ring(ring, v, shear_at)


@implements(parked_at, Ring)
def _parked_at(ring: Ring, v: Variant, crossing: Crossing, placing: Placing) -> Crossing:
    if not (v.vehicle.axle_count and crossing.passage.kept):
        return crossing
    axles, statics = place_axles(v, placing, ring.points, ring.sections, crossing.passage)
    parked = Parked(axles, statics, _interior_with_axles(ring, crossing, statics.frame))
    return Crossing(crossing.passage, crossing.interior, crossing.unloaded, crossing.shear_at, parked)


@inline
def _hint_from(ring: Ring, v: Variant, crossing: Crossing, frame: Frame, found: Solution) -> Hint:
    change = _plus(_beyond_three_hinges(v, ring.sections, frame, found.state), -1.0, crossing.unloaded)
    rate = _plus(free_state(0.0, 0.0), 1.0 / found.lower, change)
    return Hint(warm_start_in(ring.bases[0], frame.columns), frame.columns, rate, found.hinges)


@inline
def _interior_with_axles(ring: Ring, crossing: Crossing, frame: Frame) -> InteriorPoint:
    """That of the crossing, if the sections under the axles are known to hold in it too."""
    state, slack = crossing.interior
    regular = crossing.passage.statics.frame.columns
    if not (crossing.passage.kept and has_excess(ring.domain)):
        return NO_INTERIOR
    added = greatest(tagged_peak(ring.domain, ring.sections, regular, frame.columns, state))
    return InteriorPoint(state, min(slack, -added)) if -added > _FAIR_SLACK * slack else NO_INTERIOR


@inline
def _start_from(hint: Hint, frame: Frame) -> WarmStart:
    """The right support comes after the axles' sections, whose count changes."""
    places, turns, sides = hint.warm_start
    last = frame.columns - 1.0
    return WarmStart(where(places < 1.0, minimum(places * (hint.sections - 1), last - 1.0) / last, 1.0), turns, sides)


@apart
def _probe_ring(
    ring: Ring, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    t = ring.sections
    axles, (frame, strength), interior = crossing.parked
    placing = without_axles(loading.placing, omitted_axles(loading.lane))
    if axles < 0:
        frame, strength = put_vehicle(v, placing, ring.points, t, crossing.passage)
        if loading.lane.segments:
            frame = add_lane(v, loading, t, frame)
    else:
        if loading.lane.axles:
            reweigh_axles(v, placing, t)
        stand_traffic(t, axles, loading.lane.table, list_patches(v, loading), 0, frame.columns)
        frame = with_live_size(frame, frame.live_size + lane_size(v))
    is_other_pattern = axles >= 0 and hint.hinges > 0  # the state of one all but never carries another
    if enough < math.inf and not is_other_pattern:
        state = suggested_state(ring, v, crossing, frame, hint.rate, enough)
        if worst(ring.domain, v, t, frame.columns, state)[1] < 0.0:
            return math.inf, hint
    statics = Statics(frame, strength)
    interior = _interior_with_axles(ring, crossing, frame) if axles < 0 else interior
    found = certify_from(ring, v, statics, _start_from(hint, frame), interior)
    if found.status == OK and found.lower > 0.0:
        hint = _hint_from(ring, v, crossing, frame, found)
    else:
        hint = Hint(hint.warm_start, hint.sections, hint.rate, found.hinges)
    if has_shear_limit(ring.domain) and crossing.shear_at >= 0.0:
        return 1.0 / _shear_at_multiplier(ring, v, statics, found, crossing.shear_at), hint
    return on_one_scale(found), hint


@implements(probe, Ring)
def _probe(
    ring: Ring, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    return _probe_ring(ring, v, crossing, hint, loading, enough)


@implements(work_of_loads, Ring)
def _work_of_loads(ring: Ring, v: Variant) -> float:
    return 1.0


@implements(can_weigh_axles, Ring)
def _can_weigh_axles(ring: Ring, v: Variant) -> bool:
    return keeps_table(v, axis_of(v))


@implements(work_of_axle, Ring)
def _work_of_axle(ring: Ring, v: Variant, hint: Hint, placing: Placing, axle: int) -> float:
    t = ring.sections
    work = 0.0
    listed = 0
    for index in axles_of(v):
        if math.isnan(load_position(v, placing, index)):
            continue
        for k in range(hint.hinges * (v.loads.local[index].axle == axle)):
            hinge = ring.hinges[k]
            j = hinge.section
            if t[U, j] > t[AXLE_U, listed] - SAME_PLACE:
                lever = hinge.rotation * (t[AXLE_X, listed] - t[X, j])
                work += axle_load(v, placing, index) * (lever + hinge.opening * t[SIN, j] - hinge.slide * t[COS, j])
        listed += 1
    return work


@implements(searches_shear, Ring)
def _searches_shear(ring: Ring) -> bool:
    return has_shear_limit(ring.domain)


@implements(probed_state, Ring)
def _probed_state(ring: Ring, v: Variant, crossing: Crossing, hint: Hint, value: float) -> State:
    frame = crossing.passage.statics.frame
    return suggested_state(ring, v, crossing, with_columns(frame, hint.sections, frame.crown), hint.rate, value)
