"""Fill the tables of a bridge: its joints, the loads on them, and the range of each unknown."""

import math

from ..arch.axis import axis_of
from ..arch.cases import ALL_CASES
from ..arch.crown import is_mitred, refer_to_crown_joint
from ..arch.division import ROAD_PANELS, panels_needed
from ..arch.forces import clear_shares
from ..arch.laws import law_at, law_of
from ..arch.layout import crown_column, keep_sections
from ..arch.mesh import hinges_of, place_columns
from ..arch.panels import load_ring
from ..arch.road.bed import crown_height, place_ring, put_road, straighten
from ..arch.road.dispersal import even_footprint
from ..arch.road.loads import add_axles, add_load, add_road_loads
from ..arch.table import (
    BED_X,
    BED_Y,
    COS,
    DEAD_MOMENT,
    LIVE_MOMENT,
    MIDDLE_X,
    MIDDLE_Y,
    ROAD,
    ROLE,
    SECTION,
    SIN,
    Frame,
    U,
    X,
    Y,
)
from ..arch.vehicle import has_lane
from ..core.jit import Table, apart, inline, kernel
from ..core.packmath import widely
from ..core.simd import LANES, lane, load, pack, store
from ..core.variant import Variant
from ..sections.kinds import fill_strength
from ..traffic.lane import add_lane_on_bed, lane_size
from .layers import cut_layers
from .piers import Pier, add_pier
from .spans import count_of_spans, has_buttresses, put_ring, ring_of, take_span
from .tables import (
    ATTEMPT,
    BLOCK_WEIGHT,
    CHAIN,
    CHAINS,
    CROWN,
    DEAD,
    DEAD_SIZE,
    FIRST,
    HELD,
    HIGH,
    JOINTS,
    LAST_PANEL,
    LIVE,
    LIVE_SIZE,
    LOW,
    ORIGIN,
    PANELS,
    PIER,
    STANDING,
    STANDING_SIZE,
    STOP,
    STRENGTH_SIZE,
    UNLOADED_SLACK,
    Blocks,
    multiplier_of,
    redundant,
)


@inline
def _append_panels(t: Table, columns: int, bed: Table, first: int, origin: float) -> None:
    for j in range(0, columns, LANES):
        for row in (ROLE, BED_Y, MIDDLE_Y, DEAD_MOMENT + 1, DEAD_MOMENT + 2, LIVE_MOMENT + 1, LIVE_MOMENT + 2):
            store(bed, row, first + j, load(t, row, j))
        for row in (BED_X, MIDDLE_X):
            store(bed, row, first + j, load(t, row, j) + origin)
        for row in (DEAD_MOMENT, LIVE_MOMENT):
            store(bed, row, first + j, load(t, row, j) + origin * load(t, row + 1, j))
    if first:  # the top of a skewback
        bed[BED_X, first] = max(bed[BED_X, first], bed[BED_X, first - 1])
        straighten(bed, first)


@kernel
def _shape_ring(v: Variant, points: Table, b: Blocks, origin: float) -> tuple[Frame, float]:
    """Append its panels to the bed. Returns its frame, with all its columns, and the height of its crown."""
    t, axis = b.ring, axis_of(v)
    columns = place_columns(v, axis, points, t, ROAD_PANELS * panels_needed(axis), 1, origin)[0]
    height = place_ring(v, axis, points, t, columns)
    load_ring(v, axis, points, t, columns, ALL_CASES)
    _append_panels(t, columns, b.bed, int(b.facts[PANELS]), origin)
    return Frame(columns, crown_column(t, columns), axis.span, height, 0.0, 0.0), crown_height(v, axis, points)


@kernel
def _append_joints(v: Variant, points: Table, b: Blocks, frame: Frame, chain: int, first: int) -> int:
    """Of the ring that was last shaped. Returns the column past them."""
    t, joints, j = b.ring, b.joints, first
    for column in range(frame.columns):
        if int(t[ROLE, column]) & SECTION:
            b.loads[LAST_PANEL, j], j = b.facts[PANELS] + column, j + 1
    b.facts[PANELS] += frame.columns
    frame = keep_sections(t, frame)
    if is_mitred(v):
        refer_to_crown_joint(v, points, t, frame.columns, hinges_of(v)[1], DEAD_MOMENT)
    for row in range(BED_Y + 1):
        shift = chain - 1.0 if row == U else b.chains[ORIGIN, chain] if row == BED_X else 0.0
        for column in range(0, frame.columns, LANES):
            store(joints, row, first + column, load(t, row, column) + shift)
        store(joints, row, j, widely(joints[row, j - 1]))
    for column in range(first, j, LANES):
        for part in range(3):
            store(b.loads, BLOCK_WEIGHT + part, column, 0.0)
            store(joints, DEAD_MOMENT + part, column, 0.0)
            store(joints, LIVE_MOMENT + part, column, 0.0)
    strength = fill_strength(v, points, joints, first, j + LANES - 1 if first else j)  # to the end of the last pack
    b.facts[UNLOADED_SLACK], b.facts[STRENGTH_SIZE] = strength.slack, max(strength.size, b.facts[STRENGTH_SIZE])
    b.chains[FIRST, chain], b.chains[CROWN, chain] = first, first + frame.crown
    b.chains[PIER, chain] = b.chains[STOP, chain] = j
    return j


@inline
def _support_on_the_left(v: Variant, b: Blocks, chain: int, first: int) -> int:
    """Of the ring that was last shaped."""
    viaduct, panel, origin = v.viaduct, int(b.facts[PANELS]), b.chains[ORIGIN, chain - 1]
    shoulder = b.bed[BED_X, panel] - origin, b.bed[BED_Y, panel]
    if chain > 1:
        left, other = (
            b.chains[ORIGIN, chain] - viaduct.pier_thickness - origin,
            (b.bed[BED_X, panel - 1] - origin, b.bed[BED_Y, panel - 1]),
        )
        pier = Pier(left, viaduct.pier_thickness, viaduct.pier_height, other, shoulder)
    elif has_buttresses(v):
        left = -viaduct.abutment_thickness
        pier = Pier(left, viaduct.abutment_thickness, viaduct.abutment_height, (left, shoulder[1]), shoulder)
    else:
        return first
    b.chains[STOP, chain - 1] = stop = add_pier(v, b, first, pier, b.bed[BED_X, panel], panel if chain > 1 else -1)
    return stop


@inline
def _right_buttress(v: Variant, b: Blocks, chain: int, first: int) -> int:
    panel, thickness = int(b.facts[PANELS]) - 1, v.viaduct.abutment_thickness
    x, y = b.bed[BED_X, panel], b.bed[BED_Y, panel]
    shoulders = (x - b.chains[ORIGIN, chain], y), (v.arch.span + thickness, y)
    pier = Pier(v.arch.span, thickness, v.viaduct.abutment_height, shoulders[0], shoulders[1])
    b.chains[STOP, chain] = stop = add_pier(v, b, first, pier, x, panel)
    return stop


@apart
def _load_skewbacks(v: Variant, points: Table, b: Blocks) -> None:
    """Each half of one has the end value that the laws have in the span beside it."""
    ends, panels = pack(1.0, 0.0, 0.0, 0.0), int(b.facts[PANELS])
    dead, down = law_at(law_of(v.loads.dead), points, ends), law_at(law_of(v.loads.vertical), points, ends)
    across = law_at(law_of(v.loads.horizontal), points, ends)
    for chain in range(1, int(b.facts[CHAINS]) - 1):
        j = int(b.chains[PIER, chain])
        start, half = b.joints[BED_X, j - 1], 0.5 * (b.joints[BED_X, j] - b.joints[BED_X, j - 1])
        for side in range(2):
            f = even_footprint(start + side * half, start + (side + 1) * half)
            add_load(v, b.bed, panels, f, half * lane(dead, side), 0.0, 1.0)
            add_load(v, b.bed, panels, f, half * lane(down, side), half * lane(across, side), 0.0)


@kernel
def _sum_forces(b: Blocks, shares: int, target: int, span: float, weighs: float, sways: float) -> float:
    """Add the forces of three rows of the bed's shares to three of `loads`, with those of the piers' own blocks."""
    t, bed, loads, panel, size = b.joints, b.bed, b.loads, 0, 0.0
    for chain in range(int(b.facts[CHAINS])):
        first_moment = vertical = horizontal = 0.0
        origin = b.chains[ORIGIN, chain]
        for j in range(int(b.chains[FIRST, chain]), int(b.chains[STOP, chain])):
            while panel <= loads[LAST_PANEL, j]:
                first_moment += bed[shares, panel] - origin * bed[shares + 1, panel]
                vertical, horizontal, panel = (
                    vertical + bed[shares + 1, panel],
                    horizontal + bed[shares + 2, panel],
                    panel + 1,
                )
            first_moment += weighs * loads[BLOCK_WEIGHT + 1, j] + sways * loads[BLOCK_WEIGHT + 2, j]
            vertical, horizontal = (
                vertical + weighs * loads[BLOCK_WEIGHT, j],
                horizontal + sways * loads[BLOCK_WEIGHT, j],
            )
            moment, axial = (
                first_moment - vertical * t[X, j] - horizontal * t[Y, j],
                vertical * t[SIN, j] - horizontal * t[COS, j],
            )
            loads[target, j] += moment
            loads[target + 1, j] += axial
            loads[target + 2, j] -= vertical * t[COS, j] + horizontal * t[SIN, j]
            size = max(size, abs(moment) + span * abs(axial))
    return size


@inline
def _bound_unknowns(v: Variant, b: Blocks) -> None:
    cut_layers(v, b)
    u = b.unknowns
    for chain in range(int(b.facts[CHAINS]) + 1):
        reach = math.inf if 0 < chain < b.facts[CHAINS] else 0.0  # only a ring has redundants
        for k in range(redundant(b, chain), redundant(b, chain + 1)):
            u[LOW, k], u[HIGH, k], u[CHAIN, k] = -reach, reach, chain
    u[CHAIN, multiplier_of(b)] = math.inf
    for chain in range(int(b.facts[CHAINS])):
        for j in range(int(b.chains[FIRST, chain]), int(b.chains[STOP, chain])):
            u[CHAIN, j] = chain


@apart
def lay_out_blocks(v: Variant, points: Table, b: Blocks) -> None:
    model, spans, joints, origin, crown = ring_of(v), count_of_spans(v), 0, 0.0, -math.inf
    b.facts[PANELS] = b.facts[STRENGTH_SIZE] = b.facts[ATTEMPT] = b.facts[HELD] = 0.0
    b.chains[FIRST, 0] = b.chains[PIER, 0] = b.chains[STOP, 0] = b.chains[ORIGIN, 0] = 0.0
    for chain in range(1, spans + 1):
        take_span(v, model, chain - 1)
        b.chains[ORIGIN, chain] = origin
        frame, height = _shape_ring(v, points, b, origin)
        joints = _append_joints(v, points, b, frame, chain, _support_on_the_left(v, b, chain, joints))
        origin, crown = origin + v.arch.span + (v.viaduct.pier_thickness if chain < spans else 0.0), max(crown, height)
    if has_buttresses(v):
        joints = _right_buttress(v, b, spans, joints)
    put_ring(v, model)
    b.facts[JOINTS], b.facts[CHAINS], b.chains[ORIGIN, spans + 1] = joints, spans + 1, origin
    put_road(v, b.bed, int(b.facts[PANELS]), crown)
    store(b.joints, ROAD, 0, load(b.bed, ROAD, 0))
    add_road_loads(v, b.bed, int(b.facts[PANELS]), ALL_CASES)
    if spans > 1:
        _load_skewbacks(v, points, b)
    clear_shares(b.joints, LIVE_MOMENT, 3, joints + LANES)  # its dead rows are to hold the whole forces
    clear_shares(b.loads, DEAD, 6, joints)
    b.facts[DEAD_SIZE] = _sum_forces(b, DEAD_MOMENT, DEAD, model.span, 1.0, 0.0)
    b.facts[LIVE_SIZE] = b.facts[STANDING_SIZE] = _sum_forces(b, LIVE_MOMENT, LIVE, model.span, 0.0, v.loads.seismic)
    _copy_forces(b, LIVE, STANDING)
    _bound_unknowns(v, b)


@inline
def _copy_forces(b: Blocks, source: int, target: int) -> None:
    for part in range(3):
        for j in range(0, int(b.facts[JOINTS]), LANES):
            store(b.loads, target + part, j, load(b.loads, source + part, j))


@apart
def add_traffic(v: Variant, b: Blocks, lane_table: Table, with_axles: bool) -> None:
    """Make the live forces those that were laid out, with the lane, and with the axles if those were left out."""
    _copy_forces(b, STANDING, LIVE)
    b.facts[LIVE_SIZE] = b.facts[STANDING_SIZE] + lane_size(v)
    if with_axles and v.vehicle.axle_count:
        clear_shares(b.bed, LIVE_MOMENT, 3, int(b.facts[PANELS]))
        add_axles(v, b.bed, int(b.facts[PANELS]))
        b.facts[LIVE_SIZE] += _sum_forces(b, LIVE_MOMENT, LIVE, v.arch.span, 0.0, 0.0)
    if has_lane(v):
        for chain in range(1, int(b.facts[CHAINS])):
            part = int(b.chains[FIRST, chain]), int(b.chains[STOP, chain]), b.chains[ORIGIN, chain]
            add_lane_on_bed(v, b.joints, b.loads, LIVE, part, lane_table)
