"""What a mechanism tells of every place: the usage under its own worst axles and its own worst lane."""

from ...core.jit import Array, apart, inline
from ...core.packmath import broadcast_wide, either
from ...core.simd import (
    NARROW,
    WIDE,
    fetch,
    greatest,
    joined,
    maximum,
    ramp,
    store,
    tag_of,
    tags_from,
    where,
    wide,
    with_tags,
)
from ...core.variant import Variant
from ...programs.goal import goal_of
from ...sections.domain import CODES, PIN, SLIDING
from ...structure.blocks.tables import DEAD, STANDING, Blocks
from ...structure.lane import ORDINATE
from ...structure.loading import NO_VEHICLE, Lane, Loading, Placing, axle_load, axles_of, own_lane
from ..ordinates import load_where_adverse, weigh_mechanism
from ..patterns import keep_borders
from ..probe import work_of_loads
from ..route import PLACE
from .lines import first_lookup, value_at, weigh_nodes
from .tables import (
    ANSWERED,
    AXLE_WORK,
    ENTRY,
    EXIT,
    FALL,
    LEADER,
    LEADER_OMITS,
    MOST_MECHANISMS,
    MOST_STEPS,
    OMITS,
    ORDINATE_OF_AXLE,
    STAGE,
    USAGE,
    WORK,
    Lines,
    Way,
)

_MIX = 1_000_003  # a prime


@inline
def forget_bounds(way: Way) -> None:
    tally = way.lines.tally
    tally.mechanisms = tally.seeds = tally.idle_seeds = tally.cursor = 0
    tally.sliding = tally.surprise = 0.0
    for k in range(0, max(way.places, MOST_STEPS), WIDE):
        for row in (USAGE, LEADER, LEADER_OMITS, ANSWERED, STAGE, FALL):
            store(way.lines.places, row, k, broadcast_wide(0.0))


@inline
def is_full(lines: Lines) -> bool:
    return lines.tally.mechanisms + 2 > MOST_MECHANISMS


@inline
def _signature_of(b: Blocks, hinges: int) -> int:
    signature = 0
    for k in range(hinges):
        signature = (signature * _MIX + b.hinges[k].section * CODES + b.hinges[k].code + 1) & (1 << 40) - 1
    return signature


@inline
def _is_known(lines: Lines, signature: int) -> bool:
    found = False
    for number in range(lines.tally.mechanisms):
        found |= lines.mechanisms[number].signature == signature
    return found


@inline
def _standing_work(b: Blocks, v: Variant, hinges: int) -> float:
    """Of the loads that λ scales, other than traffic."""
    work = 0.0
    for k in range(hinges):
        hinge = b.hinges[k]
        for row, factor in ((STANDING, 1.0), (DEAD, goal_of(v).dead_rate)):
            moment, axial, shear = b.loads[row : row + 3, hinge.section]
            work += factor * (hinge.rotation * moment + hinge.opening * axial + hinge.slide * shear)
    return work


@inline
def _start_with_lane(v: Variant, lines: Lines, lane: Lane, places: int, standing: float) -> None:
    """WORK gets that of the lane on all segments where it drives, less its own in the vehicle's gap."""
    so_far = lines.lane_work
    so_far[0] = whole = 0.0
    for j in range(lane.segments):
        whole += max(lane.table[ORDINATE, j], 0.0)
        so_far[j + 1] = whole
    own = own_lane(v) / (v.loads.lane + own_lane(v))
    start, stop = first_lookup(v, places, axles_of(v).stop), first_lookup(v, places, axles_of(v).stop + 1)
    for k in range(places):
        in_gap = value_at(so_far, lines.lookups[stop + k]) - value_at(so_far, lines.lookups[start + k])
        lines.places[WORK, k] = standing + whole - own * in_gap


@inline
def _add_axle(v: Variant, lines: Lines, placing: Placing, places: int, axle: int) -> None:
    """Where it drives. It may stand on several sleepers."""
    table, ordinates = lines.places, lines.nodes[ORDINATE_OF_AXLE]
    for k in range(0, places, WIDE):
        store(table, AXLE_WORK, k, broadcast_wide(0.0))
    for index in axles_of(v):
        if v.loads.local[index].axle == axle:
            first, weight = first_lookup(v, places, index), axle_load(v, placing, index)
            for k in range(int(lines.nodes[ENTRY, index]), int(lines.nodes[EXIT, index])):
                table[AXLE_WORK, k] += weight * value_at(ordinates, lines.lookups[first + k])
    for k in range(0, places, WIDE):
        work = fetch(table, AXLE_WORK, wide(k))
        store(table, WORK, k, fetch(table, WORK, wide(k)) + maximum(work, 0.0))
        omitted = fetch(table, OMITS, wide(k)) if axle else broadcast_wide(0.0)
        store(table, OMITS, k, omitted + where(work < 0.0, 1 << axle, 0.0))


@inline
def _take_the_lead(lines: Lines, places: int, resistance: float, signature: int) -> None:
    """Where its usage is the greatest so far; and list it."""
    table, number = lines.places, lines.tally.mechanisms
    peak = broadcast_wide(0.0)
    for k in range(0, places, WIDE):
        usage = where(ramp(broadcast_wide(k)) < places, fetch(table, WORK, wide(k)) * (1.0 / resistance), 0.0)
        leads = usage > fetch(table, USAGE, wide(k))
        store(table, USAGE, k, maximum(usage, fetch(table, USAGE, wide(k))))
        store(table, LEADER, k, either(leads, number, fetch(table, LEADER, wide(k))))
        store(table, LEADER_OMITS, k, either(leads, fetch(table, OMITS, wide(k)), fetch(table, LEADER_OMITS, wide(k))))
        peak = maximum(with_tags(usage, joined(tags_from(k), tags_from(k + NARROW))), peak)
    mechanism = lines.mechanisms[number]
    mechanism.signature, mechanism.usage = signature, greatest(peak)
    mechanism.place = min(tag_of(mechanism.usage), places - 1)
    mechanism.omitted = int(table[OMITS, mechanism.place])
    lines.tally.mechanisms += 1


@inline
def _measure_fall(way: Way, resistance: float) -> None:
    """Of the mechanism that was listed last."""
    route, lines, places, step, _ = way
    table = lines.places
    peak = lines.mechanisms[lines.tally.mechanisms - 1].place
    left = right = peak
    lowest = table[WORK, peak]
    for steps in range(1, MOST_STEPS):
        reach = (steps + 0.1) * step
        while left > 0 and route[PLACE, peak] - route[PLACE, left - 1] < reach:
            left -= 1
            lowest = min(lowest, table[WORK, left])
        while right < places - 1 and route[PLACE, right + 1] - route[PLACE, peak] < reach:
            right += 1
            lowest = min(lowest, table[WORK, right])
        table[FALL, steps] = max(table[FALL, steps], (table[WORK, peak] - lowest) / resistance)


@inline
def _reverse(values: Array, count: int) -> None:
    for k in range(count // 2):
        values[k], values[count - 1 - k] = values[count - 1 - k], values[k]


@inline
def _slides(b: Blocks, hinges: int) -> bool:
    found = False
    for k in range(hinges):
        found |= SLIDING <= b.hinges[k].code < PIN
    return found


@apart
def bound_places(b: Blocks, v: Variant, way: Way, loading: Loading, hinges: int) -> None:
    """By the mechanism of the last probe, and by its mirror image if the bridge has one. PATTERN is overwritten."""
    lines, tally, lane = way.lines, way.lines.tally, loading.lane
    signature = _signature_of(b, hinges)
    if not hinges or is_full(lines) or _is_known(lines, signature):
        return
    resistance = b.progress.last * work_of_loads(b, v)
    standing = _standing_work(b, v, hinges)
    weigh_nodes(b, lines, hinges)
    noise = weigh_mechanism(b, v, hinges, Loading(NO_VEHICLE, lane))
    for image in range(1 + way.is_mirrored):
        if image:
            _reverse(lines.nodes[ORDINATE_OF_AXLE], tally.nodes)
            _reverse(lane.table[ORDINATE], lane.segments)
        load_where_adverse(v, Loading(NO_VEHICLE, lane), noise)
        keep_borders(lane, lines.patterns, tally.mechanisms)
        _start_with_lane(v, lines, lane, way.places, standing)
        for axle in range(lane.axles):
            _add_axle(v, lines, loading.placing, way.places, axle)
        _take_the_lead(lines, way.places, resistance, signature)
        _measure_fall(way, resistance)
        if _slides(b, hinges):
            tally.sliding = max(lines.mechanisms[tally.mechanisms - 1].usage, tally.sliding)
