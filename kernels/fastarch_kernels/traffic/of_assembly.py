"""The probes of a frame and of a barrel. Each starts from the last one's state, with a cap a little above that."""

import math

from ..core.jit import Table, apart, from_column, implements, inline
from ..core.variant import NO_MECHANISM, OK, Variant
from ..geometry.axis import axis_of
from ..programs.dense.program import load_target, slack_under
from ..programs.dense.search import (
    Target,
    copy_vector,
    objective_of,
    resume_search,
    search_assembly,
    take_new_loads,
    work_of_mechanism,
)
from ..programs.goal import goal_of
from ..programs.program import list_hinges
from ..structure.assembly.basis import FINAL, INTERIOR, VALUES, Basis
from ..structure.assembly.tables import Assembly
from ..structure.barrel.members import lay_out_barrel
from ..structure.barrel.sections import take_live_loads
from ..structure.barrel.tables import Barrel
from ..structure.blocks.loads import lay_lane, place_vehicle
from ..structure.blocks.tables import statics_of
from ..structure.frame.layout import lay_lane_on_frame, lay_out_frame, lay_out_member
from ..structure.frame.members import statics_of_frame
from ..structure.frame.tables import Framework, frame_of, loaded_member
from ..structure.loading import NO_VEHICLE, Loading, Placing
from ..structure.members import Statics, Structure
from ..structure.passage import Passage
from .probe import LOWEST_CEILING, Crossing, Hint, crossing_of, open_crossing, plan_crossing, probe, route_over
from .route import Route

_ABOVE_THE_LAST = 1.25
_PROBED_WITHIN = 1e-10  # of a state's size
_WIDEST_GAP, _NOISE = 1e-6, 1e-10  # between a multiplier and its mechanism's: of itself, and of the cap
_ATTEMPTS = 4


@inline
def start_crossing(s: Structure, v: Variant) -> None:
    course = s.basis.course
    course.steps = course.is_warm = course.has_basis = 0
    course.laid_out_at = math.nan
    course.slack = slack_under(s.assembly, s.basis, v, goal_of(v).dead, 0.0, 0)


@apart
def multiplier_of_assembly(a: Assembly, b: Basis, v: Variant, enough: float) -> float:
    """A probe has no lower bound to prove, but its mechanism must give its multiplier."""
    course = b.course
    for attempt in range(_ATTEMPTS):
        goal, cap, highest, _ = load_target(a, v, attempt)
        if not course.slack >= 0.0 or goal.live_rate == math.inf:
            return math.inf if course.slack >= 0.0 else -1.0
        highest = min(highest, max(enough / goal.live_rate, LOWEST_CEILING * cap)) if enough > 0.0 else highest
        is_warm = course.is_warm and not attempt and course.last > 0.0
        first = min(_ABOVE_THE_LAST * course.last / goal.live_rate if is_warm else cap, highest)
        target = Target(goal, first, highest, _PROBED_WITHIN)
        if course.has_basis and take_new_loads(a, b, goal):
            status = resume_search(a, b, v, target).status
        else:
            copy_vector(a, b, FINAL if is_warm else INTERIOR, VALUES, 1.0)
            status = search_assembly(a, b, v, target).status
        course.has_basis = False
        value = objective_of(a, b)
        if status == NO_MECHANISM:
            return math.inf
        if status == OK and abs(work_of_mechanism(a, b, goal)[0] - value) <= _WIDEST_GAP * abs(value) + _NOISE * cap:
            copy_vector(a, b, VALUES, FINAL, 1.0)
            course.is_warm, course.has_basis = True, value > _NOISE * cap
            course.last = max(value * goal.live_rate, 0.0)
            return course.last
    return -1.0


@implements(open_crossing, Framework)
def _open_crossing(f: Framework, v: Variant, shear_at: float) -> Crossing:
    lay_out_frame(v, NO_VEHICLE, f)
    start_crossing(f, v)
    statics = Statics(frame_of(f, loaded_member(v)), statics_of_frame(f, v).strength)
    return crossing_of(Passage(statics, axis_of(v), 0.0, True), shear_at)


@implements(plan_crossing, Framework)
def _plan_crossing(f: Framework, v: Variant, crossing: Crossing, placing: Placing, route: Table) -> Route:
    m = loaded_member(v)
    t = from_column(f.sections, f.assembly.members[m].first)
    return route_over(f.assembly.variants[m], placing, f.points, t, crossing.passage.statics.frame, route)


@implements(probe, Framework)
def _probe(
    f: Framework, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    course = f.basis.course
    if v.vehicle.axle_count and loading.placing.at != course.laid_out_at:
        lay_out_member(v, loading.placing, f, loaded_member(v))
        course.laid_out_at, course.has_basis = loading.placing.at, False
    if loading.lane.segments:
        lay_lane_on_frame(v, loading, f)
    multiplier = multiplier_of_assembly(f.assembly, f.basis, v, enough)
    hinges = list_hinges(f) if loading.lane.segments and 0.0 < multiplier < math.inf else 0
    return multiplier, Hint(hint.warm_start, hint.sections, hint.rate, hinges)


@implements(open_crossing, Barrel)
def _open_crossing_of_barrel(r: Barrel, v: Variant, shear_at: float) -> Crossing:
    lay_out_barrel(v, NO_VEHICLE, r)
    start_crossing(r, v)
    return crossing_of(Passage(statics_of(r.solid, v), axis_of(v), 0.0, True), shear_at)


@implements(plan_crossing, Barrel)
def _plan_crossing_of_barrel(r: Barrel, v: Variant, crossing: Crossing, placing: Placing, route: Table) -> Route:
    return plan_crossing(r.solid, v, crossing, placing, route)


@implements(probe, Barrel)
def _probe_barrel(
    r: Barrel, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    if v.vehicle.axle_count:
        place_vehicle(v, loading.placing, r.solid, 0)
    lay_lane(v, loading, r.solid)
    take_live_loads(v, r)
    multiplier = multiplier_of_assembly(r.assembly, r.basis, v, enough)
    hinges = list_hinges(r) if loading.lane.segments and 0.0 < multiplier < math.inf else 0
    return multiplier, Hint(hint.warm_start, hint.sections, hint.rate, hinges)
