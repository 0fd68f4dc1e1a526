"""Fill the tables of a bridge: its joints, the loads on them, and the range of each unknown."""

import math

from ...core.jit import Table, apart, inline, kernel
from ...core.packmath import broadcast_wide
from ...core.simd import NARROW, element, fetch, pack, store
from ...core.variant import Variant
from ...geometry.axis import axis_of
from ...geometry.bed import crown_height, place_ring, road_over, straighten
from ...geometry.cover import has_backing
from ...geometry.crown import is_mitred, refer_to_crown_joint
from ...geometry.division import ROAD_PANELS, panels_needed
from ...geometry.laws import law_at, law_of
from ...geometry.piers import pier_number
from ...geometry.supports import releases_of
from ...geometry.table import (
    BED_X,
    BED_Y,
    DEAD_MOMENT,
    LIVE_MOMENT,
    MIDDLE_X,
    MIDDLE_Y,
    NO_ROAD,
    ROLE,
    SECTION,
    Frame,
    U,
    Y,
)
from ...sections.kinds import fill_strength
from ..cases import ALL_CASES
from ..forces import clear_shares
from ..layout import crown_column, keep_sections
from ..loading import Placing
from ..mesh import PLAIN_MESH, place_columns
from ..panels import load_ring
from ..road.dispersal import even_footprint
from ..road.loads import add_load, add_road_loads
from .layers import SPARE_JOINTS, cut_layers
from .loads import copy_forces, sum_forces
from .piers import Pier, add_pier
from .spans import count_of_spans, has_buttresses, variant_of_span
from .tables import (
    BLOCK_WEIGHT,
    CHAIN,
    DEAD,
    EMBANKMENT,
    FAR,
    HEIGHT,
    HIGH,
    LAST_PANEL,
    LIVE,
    LOW,
    PLACED,
    STANDING,
    Blocks,
    bed_of_blocks,
    multiplier_of,
    redundant,
)
from .ties import add_ties
from .window import open_window


@inline
def _append_panels(t: Table, columns: int, bed: Table, first: int, origin: float, level: float) -> None:
    for j in range(0, columns, NARROW):
        for row in (ROLE, DEAD_MOMENT + 1, DEAD_MOMENT + 2, LIVE_MOMENT + 1, LIVE_MOMENT + 2):
            store(bed, row, first + j, fetch(t, row, j))
        for row in (BED_X, MIDDLE_X):
            store(bed, row, first + j, fetch(t, row, j) + origin)
        for row in (BED_Y, MIDDLE_Y):
            store(bed, row, first + j, fetch(t, row, j) + level)
        for row in (DEAD_MOMENT, LIVE_MOMENT):
            store(bed, row, first + j, fetch(t, row, j) + origin * fetch(t, row + 1, j) + level * fetch(t, row + 2, j))
    if first:  # the top of a skewback
        bed[BED_X, first] = max(bed[BED_X, first], bed[BED_X, first - 1])
        straighten(bed, first)


@kernel
def _shape_ring(v: Variant, placing: Placing, b: Blocks, origin: float, level: float) -> tuple[Frame, float]:
    """Append its panels to the bed. Returns its frame, with all its columns, and the height of its crown."""
    t = b.ring
    points = b.points
    axis = axis_of(v)
    columns = place_columns(v, placing, axis, points, t, ROAD_PANELS * panels_needed(axis), PLAIN_MESH, origin)[0]
    height = place_ring(v, axis, points, t, columns)
    load_ring(v, axis, points, t, columns, ALL_CASES)
    _append_panels(t, columns, b.bed, b.extent.panels, origin, level)
    return Frame(columns, crown_column(t, columns), axis.span, height, 0.0, 0.0, NO_ROAD), level + crown_height(
        v, axis, points
    )


@kernel
def _append_joints(v: Variant, b: Blocks, frame: Frame, chain: int, first: int) -> int:
    """Of the ring that was last shaped. Returns the column past them.

    With backing the first comes three times, as the layers that its top cuts in two need unknowns of their own.
    """
    t = b.ring
    joints = b.sections
    spare = SPARE_JOINTS * has_backing(v)
    j = first + spare
    for column in range(frame.columns):
        if int(t[ROLE, column]) & SECTION:
            b.loads[LAST_PANEL, j] = b.extent.panels + column
            j += 1
    for column in range(first, first + spare):
        b.loads[LAST_PANEL, column] = b.loads[LAST_PANEL, first + spare]
    b.extent.panels += frame.columns
    frame = keep_sections(t, frame)
    if is_mitred(v):
        refer_to_crown_joint(v, b.points, t, frame.columns, releases_of(v).crown, DEAD_MOMENT)
    for row in range(BED_Y + 1):
        shift = chain - 1.0 if row == U else b.chains[chain].origin if row == BED_X else 0.0
        shift += pier_number(v, chain - 1).level * (row in (Y, BED_Y))
        store(joints, row, first, t[row, 0] + shift)
        for column in range(0, frame.columns, NARROW):
            store(joints, row, first + spare + column, fetch(t, row, column) + shift)
        store(joints, row, j, broadcast_wide(joints[row, j - 1]))
    for column in range(first, j, NARROW):
        for part in range(3):
            store(b.loads, BLOCK_WEIGHT + part, column, 0.0)
            store(joints, DEAD_MOMENT + part, column, 0.0)
            store(joints, LIVE_MOMENT + part, column, 0.0)
    strength = fill_strength(v, b.points, joints, first, j + NARROW - 1 if first else j, b.thinning)  # whole packs
    b.extent.unloaded_slack = strength.slack
    b.extent.strength_size = max(strength.size, b.extent.strength_size)
    b.chains[chain].first = first
    b.chains[chain].crown = first + spare + frame.crown
    b.chains[chain].pier = b.chains[chain].stop = j
    return j


@inline
def _support_on_the_left(v: Variant, b: Blocks, chain: int, first: int) -> int:
    """Of the ring that was last shaped."""
    size = pier_number(v, chain - 1)
    panel = b.extent.panels
    origin = b.chains[chain - 1].origin
    shoulder = b.bed[BED_X, panel] - origin, b.bed[BED_Y, panel]
    if chain > 1:
        left = b.chains[chain].origin - size.thickness - origin
        other = (b.bed[BED_X, panel - 1] - origin, b.bed[BED_Y, panel - 1])
        pier = Pier(left, size, other, shoulder)
    elif has_buttresses(v):
        left = -size.thickness
        pier = Pier(left, size, (left, shoulder[1]), shoulder)
    else:
        return first
    b.chains[chain - 1].stop = stop = add_pier(v, b, first, pier, b.bed[BED_X, panel], panel if chain > 1 else -1)
    return stop


@inline
def _right_buttress(v: Variant, b: Blocks, chain: int, first: int) -> int:
    panel = b.extent.panels - 1
    thickness = v.viaduct.abutment_thickness
    x, y = b.bed[BED_X, panel], b.bed[BED_Y, panel]
    shoulders = (x - b.chains[chain].origin, y), (v.arch.span + thickness, y)
    pier = Pier(v.arch.span, pier_number(v, chain), shoulders[0], shoulders[1])
    b.chains[chain].stop = stop = add_pier(v, b, first, pier, x, panel)
    return stop


@apart
def _load_skewbacks(v: Variant, b: Blocks) -> None:
    """Each half of one has the end value that the laws have in the span beside it."""
    ends = pack(1.0, 0.0, 0.0, 0.0)
    points = b.points
    bed = bed_of_blocks(b)
    dead = law_at(law_of(v.loads.dead), points, ends)
    down = law_at(law_of(v.loads.vertical), points, ends)
    across = law_at(law_of(v.loads.horizontal), points, ends)
    for chain in range(1, b.extent.chains - 1):
        j = b.chains[chain].pier
        start = b.sections[BED_X, j - 1]
        half = 0.5 * (b.sections[BED_X, j] - b.sections[BED_X, j - 1])
        for side in range(2):
            f = even_footprint(start + side * half, start + (side + 1) * half)
            add_load(v, b.bed, bed, f, half * element(dead, side), 0.0, 1.0)
            add_load(v, b.bed, bed, f, half * element(down, side), half * element(across, side), 0.0)


@inline
def _list_struts(b: Blocks) -> None:
    count = 0
    for chain in range(b.extent.chains):
        b.chains[chain].first_strut = count
        for k in range(b.chains[chain].first, b.chains[chain].stop):
            strut = b.struts[count]
            strut.unknown, strut.far, strut.height = k, int(b.unknowns[FAR, k]), b.unknowns[HEIGHT, k]
            count += strut.far != EMBANKMENT
    b.chains[b.extent.chains].first_strut = count


@inline
def _bound_unknowns(v: Variant, b: Blocks) -> None:
    cut_layers(v, b)
    if v.tie.is_given:
        add_ties(v, b)
    u = b.unknowns
    for chain in range(b.extent.chains + 1):
        reach = math.inf if 0 < chain < b.extent.chains else 0.0  # only a ring has redundants
        for k in range(redundant(b, chain), redundant(b, chain + 1)):
            u[LOW, k], u[HIGH, k], u[CHAIN, k] = -reach, reach, chain
    u[CHAIN, multiplier_of(b)] = math.inf
    for chain in range(b.extent.chains):
        for j in range(b.chains[chain].first, b.chains[chain].stop):
            u[CHAIN, j] = chain
    _list_struts(b)


@inline
def _lay_out_spans(v: Variant, placing: Placing, b: Blocks) -> float:
    """With their piers. Returns the height of the highest crown."""
    spans = count_of_spans(v)
    buttress = b.chains[0]
    buttress.first = buttress.pier = buttress.stop = joints = 0
    buttress.origin = origin = 0.0
    crown = -math.inf
    for chain in range(1, spans + 1):
        own = variant_of_span(v, chain - 1, b.own_span)
        b.chains[chain].origin = origin
        frame, height = _shape_ring(own, placing, b, origin, pier_number(v, chain - 1).level)
        joints = _support_on_the_left(own, b, chain, joints)
        joints = _append_joints(own, b, frame, chain, joints)
        if chain == spans and has_buttresses(v):
            joints = _right_buttress(own, b, spans, joints)
        origin = origin + own.arch.span + (pier_number(v, chain).thickness if chain < spans else 0.0)
        crown = max(crown, height)
    b.chains[spans + 1].origin = origin
    b.extent.joints = joints
    b.extent.chains = spans + 1
    return crown


@apart
def lay_out_blocks(v: Variant, placing: Placing, b: Blocks) -> None:
    """With every load but the lane."""
    extent = b.extent
    extent.panels = b.progress.held = b.progress.is_open = b.progress.is_warm = 0
    extent.strength_size = 0.0
    crown = _lay_out_spans(v, placing, b)
    extent.road_level, extent.road_start, extent.road_stop = road_over(v, b.points, b.bed, extent.panels, crown)
    add_road_loads(v, placing, b.points, b.bed, bed_of_blocks(b), ALL_CASES)
    if count_of_spans(v) > 1:
        _load_skewbacks(v, b)
    clear_shares(b.sections, LIVE_MOMENT, 3, extent.joints + NARROW)  # its dead rows are to hold the whole forces
    clear_shares(b.loads, DEAD, 6, extent.joints)
    whole = 0, extent.chains
    span = v.arch.span
    extent.dead_size = sum_forces(b, whole, DEAD_MOMENT, b.loads, DEAD, span, 1.0, 0.0)
    extent.standing_size = sum_forces(b, whole, LIVE_MOMENT, b.loads, LIVE, span, 0.0, v.loads.seismic)
    extent.placed_size = extent.live_size = extent.standing_size
    copy_forces(b, whole, LIVE, STANDING)
    copy_forces(b, whole, LIVE, PLACED)
    _bound_unknowns(v, b)
    open_window(b)
