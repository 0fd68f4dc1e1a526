"""Fill the table of an arch."""

from ..core.jit import Table, apart, inline
from ..core.simd import NARROW, broadcast, fetch, greatest, maximum, minimum, sqrt, store
from ..core.variant import AR1, Variant
from ..geometry.axis import Axis, axis_of, point_at
from ..geometry.bed import Bed, crown_height, place_ring, road_over
from ..geometry.crown import is_mitred, refer_to_crown_joint
from ..geometry.division import ROAD_PANELS, panels_needed
from ..geometry.laws import fraction
from ..geometry.measure import has_road
from ..geometry.supports import releases_of
from ..geometry.table import (
    BED_X,
    COS,
    CROWN_HINGE,
    DEAD_MOMENT,
    FRACTION,
    LIVE_MOMENT,
    LIVE_SHEAR,
    NO_FRAME,
    NO_ROAD,
    ROLE,
    SECTION,
    SIN,
    SPEED,
    Frame,
    U,
    X,
    Y,
    pad,
    with_columns,
)
from .cases import ALL_CASES
from .forces import accumulate
from .loading import Placing
from .mesh import Meshing, place_columns
from .panels import load_panels
from .smooth.layout import lay_out_smooth

_PANELS_A_BAY = 6.5  # between two joints of a frame, so that a member can buckle there


@inline
def _place_axis(axis: Axis, points: Table, t: Table, columns: int, chord_step: float) -> float:
    """Positions and tangents; those of AR1 are chords, `chord_step` to each side. Returns the greatest |y|."""
    height = broadcast(0.0)
    for j in range(0, columns, NARROW):
        u = fetch(t, U, j)
        p = point_at(axis, points, u)
        dx, dy = p.dx, p.dy
        if chord_step:
            before = point_at(axis, points, maximum(u - chord_step, 0.0))
            after = point_at(axis, points, minimum(u + chord_step, 1.0))
            dx, dy = after.x - before.x, after.y - before.y
        speed = sqrt(dx * dx + dy * dy)
        slowness = 1.0 / speed
        store(t, X, j, p.x)
        store(t, Y, j, p.y)
        store(t, BED_X, j, p.x)
        store(t, FRACTION, j, fraction(p.x, axis.span))
        store(t, COS, j, dx * slowness)
        store(t, SIN, j, dy * slowness)
        store(t, SPEED, j, speed)
        height = maximum(height, abs(p.y))
    return greatest(height)


@inline
def crown_column(t: Table, columns: int) -> int:
    crown = columns // 2
    for j in range(columns):
        if int(t[ROLE, j]) & CROWN_HINGE:
            crown = j
    return crown


@apart
def lay_out_columns(v: Variant, placing: Placing, points: Table, t: Table, meshing: Meshing) -> tuple[Frame, bool]:
    """The table with its integration columns still in it, and whether it has nothing but regular sections."""
    axis = axis_of(v)
    panels = 0.0 if meshing.lumped else panels_needed(axis)
    if meshing.split == 1 and has_road(v):
        panels *= ROAD_PANELS
    if v.arch.joints:
        panels = max(panels, _PANELS_A_BAY * (v.arch.joints + 1.0))
    panels = max(panels, meshing.least_panels)
    columns, regular = place_columns(v, placing, axis, points, t, panels, meshing, 0.0)
    road = NO_ROAD
    if has_road(v):
        height = place_ring(v, axis, points, t, columns)
        road = road_over(v, points, t, columns, crown_height(v, axis, points))
    else:
        height = _place_axis(axis, points, t, columns, 1.0 / v.arch.segments if meshing.lumped else 0.0)
    load_panels(v, placing, axis, points, t, Bed(columns, road), meshing.lumped, ALL_CASES)
    dead_size = accumulate(t, DEAD_MOMENT, columns, v.arch.span)
    live_size = accumulate(t, LIVE_MOMENT, columns, v.arch.span)
    crown = columns // 2 if regular else crown_column(t, columns)
    return Frame(columns, crown, v.arch.span, height, dead_size, live_size, road), regular


@apart
def keep_sections(t: Table, frame: Frame) -> Frame:
    """Drop the columns that only served the integration."""
    kept = crown = 0
    for j in range(frame.columns):
        if int(t[ROLE, j]) & SECTION:
            if j <= frame.crown:
                crown = kept
            if kept < j:
                for row in range(LIVE_SHEAR + 1):
                    t[row, kept] = t[row, j]
            kept += 1
    for row in range(LIVE_SHEAR + 1):
        pad(t, row, kept)
    return with_columns(frame, kept, crown)


@inline
def lay_out(v: Variant, placing: Placing, points: Table, t: Table) -> Frame:
    """The table of the sections that a limit analysis checks."""
    frame = NO_FRAME if has_road(v) else lay_out_smooth(v, placing, points, t)
    return frame if frame.columns else lay_out_any(v, placing, points, t)


@apart
def lay_out_any(v: Variant, placing: Placing, points: Table, t: Table) -> Frame:
    frame, regular = lay_out_columns(v, placing, points, t, Meshing(1, v.analysis.scheme == AR1, False, 0))
    if not regular:
        frame = keep_sections(t, frame)
    if is_mitred(v):
        refer_to_crown_joint(v, points, t, frame.columns, releases_of(v).crown, DEAD_MOMENT)
    return frame
