"""The table of an arch: one column a section, one named row a quantity.

The forces in it, M₀, N₀ and Q₀ for each of the two loads, are those of the arch held at its right end alone. The left
support adds the three redundants: a moment X₀, a lift X₁ and a thrust X₂. In a section at (x, y) whose tangent has
the angle α,

    M = X₀ + X₁·x − X₂·y + M₀
    N = −X₁·sin α − X₂·cos α + N₀
    Q = X₁·cos α − X₂·sin α + Q₀
"""

from typing import NamedTuple

from ..core.jit import Table, inline
from ..core.simd import LANES, WIDE, Pack, load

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
    MARK_U,  # a short list of special places, from which the columns are made
    MARK_ROLE,
    DIVISION_U,  # the ends of the segments
    NODE_X,  # a node of the integration in the panel that ends here, and the part of the panel that it stands for
    NODE_Y,
    NODE_S,  # where the node reads the laws
    NODE_DX,
    NODE_DY,
    NODE_TURN,
    MIDDLE_X,  # of the bed, in the panel that ends here
    MIDDLE_Y,
    ROAD,  # three numbers: its level, and the first and the last x at which an axle is felt
    WEIGHT,  # of the section itself, to the left of the column
    WEIGHT_X,  # its ΣV·x
    SWAY_Y,  # ΣT·y of the distributed horizontal loads to the left
    RATES,  # three rows: how fast those three grow along the axis
    _,
    _,
    STANDING,  # three rows: the live forces without the moving vehicle
    _,
    _,
    AXLES,  # three rows: a short list of its axles on the span, with their u, their x and their load
    _,
    _,
    LEVER,  # from the axis to the poles of a hinge
    TENSION_LIMIT,  # the moment about a pole that makes the other side yield
    CRUSHING_LIMIT,  # the moment about a pole that makes the other side crush
    SPARE,  # first of the rows that an analysis may use as it likes
) = range(45)

ROAD_LEVEL, ROAD_START, ROAD_STOP = range(3)

# Bits of ROLE. A column that is no SECTION only helps the integration. A JUMP is the second of two at one place.
# APEX marks the two columns at the crown of pointed masonry.
SECTION, JUMP, CROWN_HINGE, APEX = 1, 2, 4, 8


class Frame(NamedTuple):
    """What a solver needs to know of a table."""

    columns: int
    crown: int  # the column of the crown hinge, or else one near midspan
    span: float
    height: float  # bounds |y|
    dead_size: float  # bounds the dead load's moments, and sets the scale of their rounding
    live_size: float


NO_FRAME = Frame(columns=0, crown=0, span=0.0, height=0.0, dead_size=0.0, live_size=0.0)


class State(NamedTuple):
    """An equilibrium state: the redundants, and the factors on the two loads."""

    moment: float
    lift: float
    thrust: float
    dead: float
    live: float


@inline
def free_state(dead: float, live: float) -> State:
    """The loads alone, on the arch that is held at its right end."""
    return State(moment=0.0, lift=0.0, thrust=0.0, dead=dead, live=live)


@inline
def self_stress(moment: float, lift: float, thrust: float) -> State:
    """The redundants alone."""
    return State(moment, lift, thrust, dead=0.0, live=0.0)


@inline
def moment_at(t: Table, j: int, state: State) -> Pack:
    redundant = state.moment + state.lift * load(t, X, j) - state.thrust * load(t, Y, j)
    return redundant + state.dead * load(t, DEAD_MOMENT, j) + state.live * load(t, LIVE_MOMENT, j)


@inline
def axial_at(t: Table, j: int, state: State) -> Pack:
    applied = state.dead * load(t, DEAD_AXIAL, j) + state.live * load(t, LIVE_AXIAL, j)
    return applied - state.lift * load(t, SIN, j) - state.thrust * load(t, COS, j)


@inline
def shear_at(t: Table, j: int, state: State) -> Pack:
    applied = state.dead * load(t, DEAD_SHEAR, j) + state.live * load(t, LIVE_SHEAR, j)
    return applied + state.lift * load(t, COS, j) - state.thrust * load(t, SIN, j)


@inline
def horizontal_load(t: Table, j: int, dead: float, live: float) -> float:
    """The sum of the horizontal loads to the left of column j."""
    axial = dead * t[DEAD_AXIAL, j] + live * t[LIVE_AXIAL, j]
    shear = dead * t[DEAD_SHEAR, j] + live * t[LIVE_SHEAR, j]
    return -axial * t[COS, j] - shear * t[SIN, j]


@inline
def pad(t: Table, row: int, columns: int) -> None:
    """Repeat the last column, so that a pack that overhangs the end sees a real section."""
    for j in range(columns, columns + LANES):
        t[row, j] = t[row, columns - 1]


@inline
def wide_part(columns: int) -> int:
    """How many columns wide packs can take without passing the padding. At most one pack is left."""
    return (columns + LANES - 1) // WIDE * WIDE
