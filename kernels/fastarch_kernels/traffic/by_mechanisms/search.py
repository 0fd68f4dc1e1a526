"""First the places are solved with the axles' forces read from their lines, and then the lowest with the true ones."""

import math

from ...core.jit import Table, apart, implements, inline
from ...core.packmath import TINY
from ...core.simd import WIDE
from ...core.variant import Variant
from ...structure.blocks.tables import Blocks, bed_of_blocks, is_one_span
from ...structure.forms import brakes
from ...structure.lane import omit_axles
from ...structure.loading import Loading, Placing, with_vehicle_at
from ..descent import NEAR, Heights, settle
from ..footprints import is_spread_smoothly, with_footprints
from ..gaps import SPREAD, finest_gap
from ..patterns import keep_borders, take_borders
from ..place_trial import Worst
from ..probe import Crossing, Room, no_hint, search_by_mechanisms
from ..route import PLACE, VALUE, Route, first_half, longest_step, plan_even_route
from ..symmetry import MIRRORS_ITSELF, is_symmetric
from .bounds import bound_places, forget_bounds, is_full
from .choice import NEAR_DIP, NO_PLACE, next_start
from .finish import finish
from .lines import ROUGHLY, fill_lines, fill_lookups, stand_on_lines
from .seeds import sow
from .tables import ANSWERED, LEADER_OMITS, MOST_PLACES, USAGE, Way

_STEP = 1.2  # times the finest gap of a search place by place. It is halved beside the lowest places
# Beyond these, mechanisms foretell a bridge badly. The first two are of the greatest usage.
_MOST_SURPRISE, _MOST_SLIDING, _MOST_IDLE_SEEDS = 0.1, 0.6, 0.4


@inline
def _plan(b: Blocks, v: Variant, placing: Placing, route: Table, standing: int) -> Route:
    """With no places if there is no room for them, and for one between each two."""
    bed = bed_of_blocks(b)
    plan = Route(0, False, NEAR_DIP, longest_step(v, placing, bed.road.stop - bed.road.start))
    step = min(_STEP * finest_gap(v, SPREAD, plan, b.extent.joints), plan.step)
    places = plan_even_route(v, placing, bed.road, step, route)
    if not places:
        return plan
    whole = with_footprints(v, placing, b.points, b.bed, bed, route, Route(places, False, plan.margin, plan.step))
    part = first_half(whole, route) if standing == MIRRORS_ITSELF else whole
    return part if 2 * part.places + WIDE <= min(MOST_PLACES, route.shape[1]) else plan


@apart
def _solve_on_lines(b: Blocks, v: Variant, crossing: Crossing, loading: Loading, way: Way, least: float) -> float:
    """Each place that may be the worst. Returns the least."""
    route, table, tally = way.route, way.lines.places, way.lines.tally
    route[VALUE, : way.places] = math.nan
    while least > 0.0 and not (v.run.halted or is_full(way.lines)):
        k, mechanism, omitted = next_start(way, least)
        if k == NO_PLACE:
            break
        here = with_vehicle_at(loading, route[PLACE, k])
        stand_on_lines(b, v, way, here, k)
        take_borders(here.lane, way.lines.patterns, mechanism)
        omit_axles(here.lane, omitted)
        b.progress.least = ROUGHLY * least
        value, hint, _, _ = settle(b, v, crossing, no_hint(), here, Heights(math.inf, math.inf, least), 0)
        least = min(value, least)
        tally.surprise = max(1.0 / value - table[USAGE, k], tally.surprise)
        if not route[VALUE, k] <= value:
            route[VALUE, k] = value
            keep_borders(here.lane, route, k)
        if omitted == table[LEADER_OMITS, k]:
            table[ANSWERED, k] = max(table[USAGE, k], 1.0 / route[VALUE, k], TINY)
        bound_places(b, v, way, loading, hint.hinges)
    return least


@inline
def _is_foretold(way: Way, least: float) -> bool:
    tally = way.lines.tally
    is_tame = tally.surprise * least < _MOST_SURPRISE and tally.sliding * least < _MOST_SLIDING
    return is_tame and least > 0.0 and not is_full(way.lines)


@apart
def _search(
    b: Blocks, v: Variant, crossing: Crossing, loading: Loading, room: Room, standing: int, worst: Worst
) -> tuple[Worst, bool]:
    route, tally = room.route, room.lines.tally
    plan = _plan(b, v, loading.placing, route, standing)
    if not plan.places:
        return worst, False
    way = Way(route, room.lines, plan.places, route[PLACE, 1] - route[PLACE, 0], is_symmetric(v) and not brakes(v))
    if not fill_lines(b, v, way, plan.step, loading.placing.form):
        return worst, False
    fill_lookups(v, way, loading)
    forget_bounds(way)
    least = sow(b, v, crossing, loading, way, worst.value)
    is_done = tally.idle_seeds < _MOST_IDLE_SEEDS * tally.seeds
    if is_done:
        least = _solve_on_lines(b, v, crossing, loading, way, least)
        is_done = _is_foretold(way, least)
    tally.nodes *= is_done  # nor will the vehicle's other arrangements be foretold
    # No probe may take what was read from the lines for true.
    b.progress.laid_out_at = math.nan
    b.progress.least = min(NEAR * least, worst.value) if is_done else worst.value
    return finish(b, v, crossing, loading, way, plan, worst) if is_done else worst, is_done


@implements(search_by_mechanisms, Blocks)
def _search_by_mechanisms(
    b: Blocks, v: Variant, crossing: Crossing, loading: Loading, room: Room, standing: int, worst: Worst
) -> tuple[Worst, bool]:
    is_barred = v.run.place_by_place or v.run.every_gap or not len(room.lines.forces)
    if is_barred or not (loading.lane.axles and is_one_span(b) and is_spread_smoothly(v) and v.loads.lane >= 0.0):
        return worst, False
    return _search(b, v, crossing, loading, room, standing, worst)
