"""The loadings that give the first mechanisms: the whole vehicle, an axle alone, and the lane's usual patterns."""

import math

from ...core.jit import apart, inline
from ...core.variant import Variant
from ...structure.blocks.tables import Blocks
from ...structure.forms import all_axles_but
from ...structure.lane import omit_axles
from ...structure.loading import Loading, axle_position, axles_of, vehicle_length, with_vehicle_at
from ..patterns import USUAL, clear_pattern, load_as_usual, omit_axles_off_pattern
from ..probe import CEILING, Crossing, no_hint, probe
from ..route import PLACE
from .bounds import bound_places
from .lines import ROUGHLY, stand_on_lines
from .tables import USAGE, Way

_GAP = 0.2  # of the span, between their places
_ZONES = 12  # of the span: an axle stands alone once in each
_USUAL_A_PLACE = 2


@apart
def _seed(b: Blocks, v: Variant, crossing: Crossing, loading: Loading, way: Way, k: int, least: float) -> float:
    """At place k. Returns the new least."""
    if not least > 0.0 or v.run.halted:
        return least
    b.progress.least = ROUGHLY * least
    value, hint = probe(b, v, crossing, no_hint(), loading, CEILING * least)
    way.lines.tally.seeds += 1
    way.lines.tally.idle_seeds += not hint.hinges
    bound_places(b, v, way, loading, hint.hinges)
    if hint.hinges:  # known hinges may have other pivots here, if the joints crush
        way.lines.places[USAGE, k] = max(way.lines.places[USAGE, k], 1.0 / value)
    return min(value, least)


@inline
def _zone_of(v: Variant, loading: Loading, axle: int, is_mirrored: bool) -> int:
    """A bit for that in which it stands; none if it is off the span."""
    zone = 0
    for index in axles_of(v):
        s = axle_position(v, loading.placing, index) / v.arch.span
        if v.loads.local[index].axle == axle and 0.0 <= s <= 1.0:
            zone = 1 << int(_ZONES * (min(s, 1.0 - s) if is_mirrored else s))
    return zone


@inline
def _seed_place(
    b: Blocks, v: Variant, crossing: Crossing, loading: Loading, way: Way, k: int, turn: int, seeded: int, least: float
) -> tuple[int, float]:
    """With the vehicle standing. Returns the zones that are then seeded, and the least."""
    lane = loading.lane
    clear_pattern(lane)
    least = _seed(b, v, crossing, loading, way, k, least)
    for axle in range(lane.axles):
        zone = _zone_of(v, loading, axle, way.is_mirrored)
        if zone & ~seeded:
            clear_pattern(lane)
            omit_axles(lane, all_axles_but(axle, lane.axles))
            least = _seed(b, v, crossing, loading, way, k, least)
        seeded |= zone
    for usual in range(turn * _USUAL_A_PLACE, (turn + 1) * _USUAL_A_PLACE):
        load_as_usual(lane, 0, 3 * usual % USUAL)
        omit_axles_off_pattern(v, loading)
        least = _seed(b, v, crossing, loading, way, k, least)
    return seeded, least


@inline
def _has_axle_on_span(v: Variant, loading: Loading) -> bool:
    zones = 0
    for axle in range(loading.lane.axles):
        zones |= _zone_of(v, loading, axle, False)
    return zones != 0


@apart
def sow(b: Blocks, v: Variant, crossing: Crossing, loading: Loading, way: Way, least: float) -> float:
    """Outward from where the vehicle is about the quarter point. Returns the new least."""
    places = way.route[PLACE]
    likely = 0
    while likely < way.places - 1 and places[likely] < 0.25 * v.arch.span - 0.5 * vehicle_length(v, loading.placing):
        likely += 1
    seeded = turn = 0
    for step in (-1, 1):
        k, last = likely, math.inf if step < 0 else places[likely]
        while 0 <= k < way.places:
            if abs(places[k] - last) >= _GAP * v.arch.span:
                last = places[k]
                here = with_vehicle_at(loading, last)
                if _has_axle_on_span(v, here):
                    stand_on_lines(b, v, way, here, k)
                    seeded, least = _seed_place(b, v, crossing, here, way, k, turn, seeded, least)
                    turn += 1
            k += step
    return least
