"""The forces that loads on the bed make in the joints, and those of traffic on a bridge that is laid out without it."""

from ...core.jit import Table, apart, inline
from ...core.packmath import broadcast_wide
from ...core.simd import NARROW, WIDE, fetch, first_positive, greatest, maximum, ramp, store, where, wide
from ...core.variant import Variant
from ...geometry.table import BED_X, COS, LIVE_MOMENT, SIN, X, Y
from ..forces import LEAST_LEVER, Resultant, add_before, clear_forces
from ..forms import all_axles_but, is_omitted
from ..lane import ENDS, Part, add_run_on_bed, lane_size, next_run, omitted_axles
from ..loading import Loading, Placing, without_axles
from ..road.loads import add_axles, stretch_under
from .tables import BLOCK_WEIGHT, LAST_PANEL, LIVE, PLACED, STANDING, Blocks, bed_of_blocks, is_one_span
from .window import chains_in_window, fit_window, joints_between

Chains = tuple[int, int]  # the first, and the one past the last


@inline
def _panels_of(b: Blocks, chains: Chains) -> tuple[int, int]:
    first, stop = joints_between(b, chains[0], chains[1])
    return int(b.loads[LAST_PANEL, first - 1]) + 1 if first else 0, int(b.loads[LAST_PANEL, stop - 1]) + 1


@inline
def _next_loaded_panel(b: Blocks, shares: int, start: int, stop: int) -> int:
    """Or `stop`."""
    for panel in range(start, stop, NARROW):
        moment, vertical, horizontal = (
            fetch(b.bed, shares, panel),
            fetch(b.bed, shares + 1, panel),
            fetch(b.bed, shares + 2, panel),
        )
        found = first_positive(abs(moment) + abs(vertical) + abs(horizontal))
        if found < NARROW:
            return min(panel + found, stop)
    return stop


@inline
def _next_joint_to_carry(b: Blocks, start: int, stop: int, panel: int) -> int:
    """Or `stop`."""
    for j in range(start, stop, NARROW):
        found = first_positive(fetch(b.loads, LAST_PANEL, j) + (1.0 - panel))
        if found < NARROW:
            return min(j + found, stop)
    return stop


@inline
def _carry_on(t: Table, forces: Table, row: int, first: int, stop: int, left: Resultant, span: float) -> float:
    """Over joints with no load between them. Returns the size of their forces."""
    size = broadcast_wide(0.0)
    for j in range(first, stop, WIDE):
        cosine, sine = fetch(t, COS, wide(j)), fetch(t, SIN, wide(j))
        moment = left.first_moment - left.vertical * fetch(t, X, wide(j)) - left.horizontal * fetch(t, Y, wide(j))
        axial = left.vertical * sine - left.horizontal * cosine
        add_before(forces, row, j, stop, moment)
        add_before(forces, row + 1, j, stop, axial)
        add_before(forces, row + 2, j, stop, -left.vertical * cosine - left.horizontal * sine)
        size = maximum(size, where(ramp(broadcast_wide(j)) < stop, abs(moment) + span * abs(axial), 0.0))
    return greatest(size)


@apart
def sum_forces(
    b: Blocks, chains: Chains, shares: int, forces: Table, row: int, span: float, weighs: float, sways: float
) -> float:
    """Add the forces of three rows of the bed's shares to three of `forces`, with those of the piers' own blocks."""
    t = b.sections
    bed = b.bed
    loads = b.loads
    panel, panels = _panels_of(b, chains)
    size = 0.0
    for chain in range(chains[0], chains[1]):
        first_moment = vertical = horizontal = 0.0
        is_in_gap = False  # between two loads
        origin = b.chains[chain].origin
        first, stop = b.chains[chain].first, b.chains[chain].stop
        if not (weighs or sways):  # the joints before the first load feel nothing
            panel = _next_loaded_panel(b, shares, panel, panels)
            first = _next_joint_to_carry(b, first, stop, panel)
        for j in range(first, stop):
            before = vertical
            while panel <= loads[LAST_PANEL, j]:
                first_moment += bed[shares, panel] - origin * bed[shares + 1, panel]
                vertical += bed[shares + 1, panel]
                horizontal += bed[shares + 2, panel]
                panel += 1
            if before == vertical and not (weighs or sways or is_in_gap):
                is_in_gap = _next_loaded_panel(b, shares, panel, panels) < panels
                if not is_in_gap:
                    left = Resultant(first_moment, vertical, horizontal)
                    return max(size, _carry_on(t, forces, row, j, stop, left, span))
            is_in_gap &= before == vertical
            first_moment += weighs * loads[BLOCK_WEIGHT + 1, j] + sways * loads[BLOCK_WEIGHT + 2, j]
            vertical += weighs * loads[BLOCK_WEIGHT, j]
            horizontal += sways * loads[BLOCK_WEIGHT, j]
            moment = first_moment - vertical * t[X, j] - horizontal * t[Y, j]
            axial = vertical * t[SIN, j] - horizontal * t[COS, j]
            forces[row, j] += moment
            forces[row + 1, j] += axial
            forces[row + 2, j] -= vertical * t[COS, j] + horizontal * t[SIN, j]
            size = max(size, abs(moment) + span * abs(axial))
        size = max(size, LEAST_LEVER * span * abs(vertical))
    return size


@inline
def copy_forces(b: Blocks, chains: Chains, source: int, target: int) -> None:
    first, stop = joints_between(b, chains[0], chains[1])
    for part in range(3):
        for j in range(first, stop, WIDE):
            store(b.loads, target + part, j, fetch(b.loads, source + part, wide(j)))


@inline
def _chain_under(b: Blocks, x: float) -> int:
    """Or the nearest."""
    low, high = 1, b.extent.chains - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if b.sections[BED_X, b.chains[middle].stop - 1] < x else (low, middle)
    return low


@inline
def _chains_under_vehicle(v: Variant, placing: Placing, b: Blocks) -> Chains:
    if is_one_span(b):
        return 0, b.extent.chains
    left, right = stretch_under(v, placing, b.points, b.bed, bed_of_blocks(b))
    return _chain_under(b, left) - 1, min(_chain_under(b, right) + 2, b.extent.chains)


@inline
def _land(v: Variant, placing: Placing, b: Blocks, chains: Chains, forces: Table, row: int) -> float:
    """Returns the size of its forces."""
    clear_forces(b.bed, LIVE_MOMENT, *_panels_of(b, chains))
    add_axles(v, placing, b.points, b.bed, bed_of_blocks(b))
    return sum_forces(b, chains, LIVE_MOMENT, forces, row, v.arch.span, 0.0, 0.0)


@apart
def place_vehicle(v: Variant, placing: Placing, b: Blocks, axles_apart: int) -> None:
    """On a bridge that keeps its sections. With `axles_apart`, each of so many has its forces in rows of its own."""
    window = b.window
    copy_forces(b, (window.first_placed, window.stop_placed), STANDING, PLACED)
    window.first_placed, window.stop_placed = chains = _chains_under_vehicle(v, placing, b)
    size = 0.0 if axles_apart else _land(v, placing, b, chains, b.loads, PLACED)
    for axle in range(axles_apart):
        first, stop = joints_between(b, chains[0], chains[1])
        clear_forces(b.axles, 3 * axle, first, stop + NARROW)
        size += _land(v, without_axles(placing, all_axles_but(axle, axles_apart)), b, chains, b.axles, 3 * axle)
    b.extent.placed_size = b.extent.standing_size + size


@inline
def _add_kept_axles(b: Blocks, loading: Loading) -> None:
    first, stop = joints_between(b, b.window.first_placed, b.window.stop_placed)
    form = without_axles(loading.placing, omitted_axles(loading.lane)).form
    for axle in range(loading.lane.axles):
        if not is_omitted(form, axle):
            for j in range(first, stop, WIDE):
                add_before(b.loads, LIVE, j, stop, fetch(b.axles, 3 * axle, wide(j)))
                add_before(b.loads, LIVE + 1, j, stop, fetch(b.axles, 3 * axle + 1, wide(j)))
                add_before(b.loads, LIVE + 2, j, stop, fetch(b.axles, 3 * axle + 2, wide(j)))


@inline
def _narrow_to_traffic(v: Variant, loading: Loading, b: Blocks) -> None:
    lane = loading.lane
    first, stop = (b.window.first_placed, b.window.stop_placed) if v.vehicle.axle_count else (b.extent.chains, 0)
    start, end = next_run(lane, 0)
    while start < end:
        first = min(first, _chain_under(b, lane.table[ENDS, start]))
        stop = max(stop, _chain_under(b, lane.table[ENDS, end]) + 1)
        start, end = next_run(lane, end)
    fit_window(b, min(first, b.extent.chains - 1), max(stop, first + 1))


@apart
def lay_lane(v: Variant, loading: Loading, b: Blocks) -> None:
    """Make the live forces those that are placed, with the lane."""
    if b.window.is_narrow:
        _narrow_to_traffic(v, loading, b)
    copy_forces(b, (b.window.first_chain, b.window.stop_chain), PLACED, LIVE)
    _add_kept_axles(b, loading)
    b.extent.live_size = b.extent.placed_size + lane_size(v)
    run = next_run(loading.lane, 0)
    while run[0] < run[1]:
        for number in chains_in_window(b):
            chain = b.chains[number]
            if number:
                add_run_on_bed(v, loading, run, b.sections, b.loads, LIVE, Part(chain.first, chain.stop, chain.origin))
        run = next_run(loading.lane, run[1])
