"""The influence lines of the joints' forces, for an axle that the fill spreads."""

import math

from ...core.jit import Array, Table, apart, inline
from ...core.packmath import TINY
from ...core.simd import NARROW, WIDE, fetch, store, wide
from ...core.variant import Variant
from ...geometry.bed import bed_under, dispersal_slope
from ...geometry.table import LIVE_MOMENT
from ...structure.blocks.loads import sum_forces
from ...structure.blocks.spans import has_buttresses
from ...structure.blocks.tables import Blocks, bed_of_blocks
from ...structure.forces import clear_forces
from ...structure.forms import braking_share
from ...structure.lane import ENDS, gap_of
from ...structure.loading import Loading, axle_load, axle_offset, axles_of, moved_to
from ...structure.road.dispersal import column_beyond, land
from ...structure.road.loads import footprint_of
from ..footprints import BESIDE_A_JUMP, find_jumps, footing_at
from ..route import PLACE, STATION
from .tables import ENTRY, EXIT, MOST_NODES, NODE, ORDINATE_OF_AXLE, Lines, Lookup, Way

ROUGHLY = 0.97  # of the least multiplier: what the probes take for it, as the lines give no more digits
_NODE_GAP = 0.25  # of a footing
_SHORT_GAP = 0.6  # of a step, or of the gap beside it


@inline
def _next_node(b: Blocks, v: Variant, route: Table, jumps: int, step: float, x: float) -> float:
    bed = bed_of_blocks(b)
    j = min(max(column_beyond(b.bed, bed.columns, x) - 1, 0), bed.columns - 2)
    beyond = x + max(_NODE_GAP * footing_at(v, b.points, b.bed, bed, dispersal_slope(v), j, x), step)
    for jump in range(jumps):
        for share in BESIDE_A_JUMP:
            beside = route[STATION, jump] + share * step
            beyond = beside if x < beside < beyond else beyond
    return beyond


@inline
def _list_nodes(b: Blocks, v: Variant, lines: Lines, route: Table, step: float, is_mirrored: bool) -> int:
    """Returns their count, or 0 if there is no room. Those of a symmetric bridge are symmetric."""
    nodes = lines.nodes[NODE]
    start, stop = b.extent.road_start, b.extent.road_stop
    jumps = find_jumps(v, b.points, b.bed, bed_of_blocks(b), route)
    last = 0.5 * (start + stop) if is_mirrored else stop
    nodes[0] = start
    count = 1
    while nodes[count - 1] < last:
        if count * (1 + is_mirrored) >= MOST_NODES:
            return 0
        nodes[count] = min(_next_node(b, v, route, jumps, step, nodes[count - 1]), last)
        count += 1
    for k in range(1, count * is_mirrored):
        nodes[count - 1 + k] = start + stop - nodes[count - 1 - k]
    return count + (count - 1) * is_mirrored


@inline
def _land_unit_axle(b: Blocks, v: Variant, lines: Lines, k: int, braking: float) -> None:
    x = lines.nodes[NODE, k]
    under = bed_under(v, b.points, bed_of_blocks(b), x)
    clear_forces(b.bed, LIVE_MOMENT, 0, b.extent.panels)
    land(b.bed, under, LIVE_MOMENT, footprint_of(v, b.bed, under, x, v.vehicle.contact), 1.0, braking, v.arch.span)
    clear_forces(lines.forces, 3 * k, 0, b.extent.joints + NARROW)
    sum_forces(b, (0, b.extent.chains), LIVE_MOMENT, lines.forces, 3 * k, v.arch.span, 0.0, 0.0)


@inline
def _mirror_forces(forces: Table, source: int, target: int, joints: int) -> None:
    """They are then those of a ring that is held at its left end, which differ only by a self-stress."""
    clear_forces(forces, 3 * target, joints // NARROW * NARROW, joints + NARROW)
    for j in range(joints):
        forces[3 * target, j] = forces[3 * source, joints - 1 - j]
        forces[3 * target + 1, j] = forces[3 * source + 1, joints - 1 - j]
        forces[3 * target + 2, j] = -forces[3 * source + 2, joints - 1 - j]


@apart
def fill_lines(b: Blocks, v: Variant, way: Way, step: float, form: int) -> bool:
    """Unless they are those of this bridge already. False if there is no room."""
    lines, tally = way.lines, way.lines.tally
    braking = braking_share(v, form)
    if b.progress.has_lines and tally.braking == braking:
        return tally.nodes > 0
    b.progress.has_lines, tally.braking = True, braking
    tally.nodes = _list_nodes(b, v, lines, way.route, step, way.is_mirrored)
    for k in range(tally.nodes):
        if way.is_mirrored and 2 * k >= tally.nodes and not has_buttresses(v):
            _mirror_forces(lines.forces, tally.nodes - 1 - k, k, b.extent.joints)
        else:
            _land_unit_axle(b, v, lines, k, braking)
    return tally.nodes > 0


@inline
def _look_up(lookup: Lookup, xs: Array, count: int, before: int, x: float) -> int:
    """From an earlier place in the list on, which it returns moved."""
    while before < count - 2 and xs[before + 1] < x:
        before += 1
    lookup.before = before
    lookup.share = min(max((x - xs[before]) / (xs[before + 1] - xs[before]), 0.0), 1.0)
    return before


@inline
def first_lookup(v: Variant, places: int, index: int) -> int:
    """Of a local load that is an axle. The two indices after those stand for the ends of the lane's gap."""
    return (index - axles_of(v).start) * places


@apart
def fill_lookups(v: Variant, way: Way, loading: Loading) -> None:
    route, lines, places = way.route, way.lines, way.places
    nodes, count = lines.nodes[NODE], lines.tally.nodes
    for index in axles_of(v):
        first = first_lookup(v, places, index)
        offset = axle_offset(v, loading.placing, index)
        before = entry = stop = 0
        for k in range(places):
            x = route[PLACE, k] + offset
            before = _look_up(lines.lookups[first + k], nodes, count, before, x)
            entry, stop = entry + (x < nodes[0]), stop + (x <= nodes[count - 1])
        lines.nodes[ENTRY, index], lines.nodes[EXIT, index] = entry, stop
    gap = gap_of(v, moved_to(loading.placing, 0.0))
    for side in range(2):
        first = first_lookup(v, places, axles_of(v).stop + side)
        before = 0
        for k in range(places):
            x = route[PLACE, k] + gap[side]
            before = _look_up(lines.lookups[first + k], loading.lane.table[ENDS], loading.lane.segments + 1, before, x)


@inline
def value_at(values: Array, lookup: Lookup) -> float:
    return values[lookup.before] + lookup.share * (values[lookup.before + 1] - values[lookup.before])


@inline
def _weights_of_nodes(lines: Lines, lookup: Lookup, step: float) -> tuple[float, float, float, float]:
    """Of the four about it: a blend of two parabolas. A line jumps in a short gap, so no parabola takes one."""
    xs, k, share = lines.nodes[NODE], lookup.before, lookup.share
    gap = xs[k + 1] - xs[k]
    left = xs[k] - xs[k - 1] if k > 0 else 0.0
    right = xs[k + 2] - xs[k + 1] if k + 2 < lines.tally.nodes else 0.0
    shortest = _SHORT_GAP * gap if gap > _SHORT_GAP * step else math.inf
    of_left = 0.0 if left < shortest else 1.0 if right < shortest else (2.0 - share) / 3.0
    of_right = 0.0 if right < shortest else 1.0 - of_left
    sag = share * (1.0 - share) * gap
    on_left, on_right = sag * of_left / (left + gap), sag * of_right / (gap + right)
    before, after = on_left * gap / max(left, TINY), on_right * gap / max(right, TINY)
    return -before, 1.0 - share + on_left + before - on_right, share + on_right + after - on_left, -after


@inline
def _add_from_lines(way: Way, lookup: Lookup, load: float, forces: Table, row: int, joints: int) -> None:
    lines, k = way.lines, lookup.before
    before, first, second, after = _weights_of_nodes(lines, lookup, way.step)
    for part in range(3):
        own = 3 * k + part
        earlier, later = own - 3 * (before != 0.0), own + 3 + 3 * (after != 0.0)
        for j in range(0, joints, WIDE):
            added = first * fetch(lines.forces, own, wide(j)) + second * fetch(lines.forces, own + 3, wide(j))
            added += before * fetch(lines.forces, earlier, wide(j)) + after * fetch(lines.forces, later, wide(j))
            store(forces, row + part, j, fetch(forces, row + part, wide(j)) + load * added)


@apart
def stand_on_lines(b: Blocks, v: Variant, way: Way, loading: Loading, k: int) -> None:
    """Put the vehicle at place k for the next probes, with no axle spread anew."""
    for axle in range(loading.lane.axles):
        clear_forces(b.axles, 3 * axle, 0, b.extent.joints + NARROW)
    b.extent.placed_size = b.extent.standing_size
    for index in axles_of(v):
        lookup = way.lines.lookups[first_lookup(v, way.places, index) + k]
        weight = axle_load(v, loading.placing, index)
        if way.lines.nodes[ENTRY, index] <= k < way.lines.nodes[EXIT, index]:
            _add_from_lines(way, lookup, weight, b.axles, 3 * int(v.loads.local[index].axle), b.extent.joints)
            b.extent.placed_size += abs(weight) * v.arch.span
    b.progress.laid_out_at = loading.placing.at


@inline
def weigh_nodes(b: Blocks, lines: Lines, hinges: int) -> None:
    """Fill ORDINATE_OF_AXLE from the structure's mechanism."""
    forces, ordinates = lines.forces, lines.nodes[ORDINATE_OF_AXLE]
    ordinates[: lines.tally.nodes] = 0.0
    for number in range(hinges):
        hinge = b.hinges[number]
        j, opening = hinge.section, hinge.opening
        part, weight = (2, hinge.slide) if hinge.slide else (0, hinge.rotation)  # none both slides and turns
        for k in range(lines.tally.nodes):
            ordinates[k] += opening * forces[3 * k + 1, j] + weight * forces[3 * k + part, j]
