"""The table of an arch: one column a section, one named row a quantity.

The forces in it, M₀, N₀ and Q₀ for each of the two loads, are those of the arch held at its right end alone.
`statics.py` adds the redundants to them.
"""

from typing import NamedTuple

from ..core.jit import Table, inline
from ..core.simd import NARROW, WIDE

(
    U,  # the axis parameter, from 0 to 1
    ROLE,
    X,
    Y,
    FRACTION,  # x/span, at which the laws are read
    COS,  # of the tangent
    SIN,
    SPEED,  # ds/du
    JOINT_LENGTH,  # in pointed masonry only: over the depth
    BED_X,  # where a section meets the line on which loads land; the quick layouts leave it out
    BED_Y,
    DEAD_MOMENT,
    DEAD_AXIAL,
    DEAD_SHEAR,
    LIVE_MOMENT,
    LIVE_AXIAL,
    LIVE_SHEAR,
    BREAKPOINT_U,  # a short list of breakpoints, from which the columns are made
    BREAKPOINT_ROLE,
    DIVISION_U,  # the ends of the segments
    NODE_X,  # a node of the integration in the panel that ends here, and the part of the panel that it stands for
    NODE_Y,
    NODE_S,  # where the node reads the laws
    NODE_DX,
    NODE_DY,
    NODE_TURN,
    MIDDLE_X,  # of the bed, in the panel that ends here
    MIDDLE_Y,
    WEIGHT,  # of the section itself, to the left of the column
    WEIGHT_X,  # its ΣV·x
    SWAY_Y,  # ΣT·y of the distributed horizontal loads to the left
    RATES,  # three rows: how fast those three grow along the axis
    _,
    _,
    STANDING,  # three rows: the live forces without the moving vehicle
    _,
    _,
    AXLE_U,  # a short list of its axles on the span
    AXLE_X,
    AXLE_WEIGHT,
    LEVER,  # from the axis to the poles of a hinge
    TENSION_LIMIT,  # the moment about a pole that makes the other side yield
    CRUSHING_LIMIT,  # the moment about a pole that makes the other side crush
    SPARE,  # first of the rows that an analysis may use as it likes
) = range(44)


# Bits of ROLE. A column that is no SECTION only helps the integration. A JUMP is the second of two at one place.
# APEX marks the two columns at the crown of pointed masonry, and a post or a tie ends in a JOINT.
SECTION, JUMP, CROWN_HINGE, APEX, JOINT = 1, 2, 4, 8, 16
HAIR = 1e-16  # of u: the least step to the left of a corner


class Road(NamedTuple):
    level: float  # or, if it has a profile, one that it does not pass
    start: float  # the first and the last x at which an axle is felt
    stop: float


class Frame(NamedTuple):
    """What a solver needs to know of a table."""

    columns: int
    crown: int  # the column of the crown hinge, or else one near midspan
    span: float
    height: float  # bounds |y|
    dead_size: float  # bounds the dead load's moments, and sets the scale of their rounding
    live_size: float
    road: Road  # if loads come down from one


NO_ROAD = Road(level=0.0, start=0.0, stop=0.0)
NO_FRAME = Frame(columns=0, crown=0, span=0.0, height=0.0, dead_size=0.0, live_size=0.0, road=NO_ROAD)


@inline
def with_columns(frame: Frame, columns: int, crown: int) -> Frame:
    return Frame(columns, crown, frame.span, frame.height, frame.dead_size, frame.live_size, frame.road)


@inline
def with_live_size(frame: Frame, live_size: float) -> Frame:
    return Frame(frame.columns, frame.crown, frame.span, frame.height, frame.dead_size, live_size, frame.road)


@inline
def pad(t: Table, row: int, columns: int) -> None:
    """Repeat the last column, so that a pack that overhangs the end sees a real section."""
    for j in range(columns, columns + NARROW):
        t[row, j] = t[row, columns - 1]


@inline
def wide_part(columns: int) -> int:
    """How many columns wide packs can take without passing the padding. At most one pack is left."""
    return (columns + NARROW - 1) // WIDE * WIDE
