"""The nonlinear multiplier of a batch of arches, with the vehicle and the lane where they do most harm.

Each half of the span has a dip of its own, near its quarter point, and so has the crown. In each, the lane and the
vehicle take turns to go where they are worst beside the other.
"""

import math

from ..arch.vehicle import arrange, arrangements_of, axle_offset, axles_of, has_lane, is_moving, vehicle_length
from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, apart, entry, inline, kernel
from ..core.variant import SCALE_ALL, Variant
from ..limit.slender import is_slender
from ..traffic.lane import ALONG, GOVERNING, PATTERN, copy_pattern, divide_lane_of_ring, loaded_extent, segments_in
from ..traffic.probe import no_hint
from ..traffic.worst_lane import polish, search_patterns, settle
from .imperfection import MOVED_X
from .newton import linearise
from .record import displace
from .trial import Scratch, Setting, Trial, is_settled, load_to_limit, no_trial, prepare, problem_of, worst_in_place

COLUMNS = (
    *("multiplier", "limit", "imperfection", "vehicle_at", "turned", "stretch", "slender"),
    *("lane_start", "lane_stop", "lane_length", "links", "nodes", "points"),
)
_SLENDER, _LANE_START, _LINKS, _NODES = map(COLUMNS.index, ("slender", "lane_start", "links", "nodes"))
STEPS_A_SPAN = 16  # of a moving vehicle
_HALVINGS = 4
_LEFT, _RIGHT, _CROWN, _ZONES = range(4)
_MIDDLES, _HALF_WIDTHS = (0.25, 0.75, 0.5), (0.25, 0.25, 0.15)  # of the span: where the lane lies at first in each


@kernel
def _try_place(v: Variant, points: Table, s: Scratch, place: float, worst: Trial) -> Trial:
    v.vehicle.at = place
    return worst if is_settled(worst) or v.run.halted else worst_in_place(v, points, s, worst, s.least[0])


@kernel
def _narrow(v: Variant, points: Table, s: Scratch, step: float, worst: Trial) -> Trial:
    """Steps that halve around the worst place."""
    for halving in range(1, _HALVINGS + 1):
        middle, reach = worst.place, step * 0.5**halving
        if not math.isnan(middle):
            worst = _try_place(v, points, s, middle - reach, _try_place(v, points, s, middle + reach, worst))
    return worst


@apart
def _worst_in_zone(v: Variant, points: Table, s: Scratch, zone: int, worst: Trial) -> Trial:
    """With the lane as it lies."""
    span, length = v.arch.span, vehicle_length(v)
    if zone == _CROWN:
        for index in axles_of(v):
            worst = _try_place(v, points, s, 0.5 * span - axle_offset(v, index), worst)
        return _narrow(v, points, s, span / STEPS_A_SPAN, worst)
    middle, end = 0.5 * (span - length), -length if zone == _LEFT else span
    steps = math.ceil(STEPS_A_SPAN * abs(end - middle) / span)
    for step in range(steps + 1):
        worst = _try_place(v, points, s, end + (middle - end) * step / steps, worst)
    return _narrow(v, points, s, abs(end - middle) / steps, worst)


@inline
def _lane_beside_vehicle(v: Variant, points: Table, s: Scratch, place: float, afresh: bool) -> Trial:
    """From the present pattern; or from the usual ones too."""
    setting = Setting(points, s.lane)
    if afresh:
        search_patterns(s, v, setting, no_hint(), place, math.nan)
    else:
        value, hint = settle(s, v, setting, no_hint(), place)
        polish(s, v, setting, hint, place, value)
    return _try_place(v, points, s, place, no_trial(math.inf))


@apart
def _worst_with_lane_in_zone(v: Variant, points: Table, s: Scratch, zone: int) -> Trial:
    for j in range(segments_in(s.lane)):
        s.lane[PATTERN, j] = (abs(s.lane[ALONG, j] - _MIDDLES[zone]) < _HALF_WIDTHS[zone]) == (v.loads.lane >= 0.0)
    worst = _worst_in_zone(v, points, s, zone, no_trial(math.inf))
    if is_settled(worst) or worst.multiplier == math.inf:
        return worst
    s.least[0] = min(s.least[0], worst.multiplier)
    worst = _lane_beside_vehicle(v, points, s, worst.place, False)
    return _narrow(v, points, s, v.arch.span / STEPS_A_SPAN, worst)


@apart
def _worst_on_route(v: Variant, points: Table, s: Scratch) -> Trial:
    worst, worst_zone = no_trial(math.inf), _LEFT
    for number in range(_ZONES * arrangements_of(v)):
        arrange(v, number // _ZONES)
        zone = number % _ZONES
        if not has_lane(v):
            other = _worst_in_zone(v, points, s, zone, no_trial(math.inf))
        elif not 0.0 < v.vehicle.stretch < 0.999 * v.vehicle.most_stretch:
            other = _worst_with_lane_in_zone(v, points, s, zone)
        elif zone == worst_zone:  # a search of the lane for each spacing between would take a minute
            copy_pattern(s.lane, GOVERNING, PATTERN)
            other = _worst_in_zone(v, points, s, zone, no_trial(math.inf))
        else:
            continue
        if not (number and other.multiplier >= worst.multiplier):
            worst, worst_zone = other, zone
            if has_lane(v):
                copy_pattern(s.lane, PATTERN, GOVERNING)
        if is_settled(worst):
            break
        s.least[0] = min(s.least[0], worst.multiplier)
    if has_lane(v):
        copy_pattern(s.lane, GOVERNING, PATTERN)
    v.vehicle.at, v.vehicle.turned, v.vehicle.stretch = worst.place, worst.turned, worst.stretch
    return worst


@apart
def _worst_with_lane(v: Variant, points: Table, s: Scratch) -> Trial:
    divide_lane_of_ring(v, points, s.table, s.lane)
    if not is_moving(v):
        return _lane_beside_vehicle(v, points, s, v.vehicle.at, True)
    worst = _worst_on_route(v, points, s)
    if is_settled(worst):
        return worst
    found = _lane_beside_vehicle(v, points, s, v.vehicle.at, True)
    return _narrow(v, points, s, v.arch.span / STEPS_A_SPAN, found) if found.multiplier < worst.multiplier else found


@apart
def _trace(v: Variant, points: Table, s: Scratch, worst: Trial) -> tuple[int, int]:
    """Follow the worst path again in short steps, and leave its end in the chain. Returns its nodes and points."""
    laws, chain, _ = prepare(v, points, s)
    detail = worst.multiplier / 30.0 if 0.0 < worst.multiplier < math.inf else math.inf
    end = load_to_limit(v, laws, chain, s, worst.amplitude, worst.thermal_strain, math.inf, detail)
    dead, live = (0.0, 1.0) if v.analysis.scaling == SCALE_ALL else (1.0, 0.0)
    p = problem_of(laws, chain, s, dead, live, 1.0, worst.thermal_strain)
    linearise(v, laws, s.chain, chain.nodes, end.at, p.loading, False)
    displace(p, end.at.multiplier, MOVED_X)
    return chain.nodes, end.points


@inline
def _write(v: Variant, points: Table, s: Scratch, worst: Trial, row: Array) -> None:
    row[0], row[1], row[2], row[3] = worst.multiplier, worst.how, worst.amplitude, worst.place
    row[4], row[5], row[_SLENDER] = worst.turned, worst.stretch, is_slender(v, points, worst.thrust)
    v.vehicle.at, v.vehicle.turned, v.vehicle.stretch = worst.place, worst.turned, worst.stretch
    row[_LINKS] = worst.links
    if has_lane(v):
        row[_LANE_START], row[_LANE_START + 1], row[_LANE_START + 2] = loaded_extent(v, s.lane)
    if s.path.size and worst.multiplier >= 0.0:
        row[_NODES], row[_NODES + 1] = _trace(v, points, s, worst)


@entry
def capacities(batch: Batch, s: Scratch, out: Table) -> None:
    """`out` has a row of COLUMNS for each variant."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v, points, s.least[0] = select(batch, index), batch.points, math.inf
            parked = v.vehicle.at
            if has_lane(v):
                worst = _worst_with_lane(v, points, s)
            elif is_moving(v):
                worst = _worst_on_route(v, points, s)
            else:
                worst = _try_place(v, points, s, parked, no_trial(math.inf))
            _write(v, points, s, worst, out[index])
            v.vehicle.at = parked
            arrange(v, 0)
