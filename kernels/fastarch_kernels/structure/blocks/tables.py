"""The tables of a bridge of blocks.

A *chain* is a ring together with the pier at its right end, read from its left springing to the foot of that pier.
Chain 0 is the left buttress, which has no ring. In a ring, the forces are those of `statics.py`, with three redundants
of its own and with the pushes of the fill to the left. A pier carries all of that, less the redundants of the next
ring.

The unknowns are a push for each joint, of the layer whose own block ends there; three redundants for each chain; and
last, the multiplier. A force is multiplied by the model's span, so that all are moments.
"""

from typing import Annotated, NamedTuple

from ...core.jit import Array, Table, inline
from ...core.variant import Variant
from ...geometry.bed import Bed
from ...geometry.table import SPARE, Frame, Road
from ...sections.domain import Domain, Strength
from ..hinges import Hinge
from ..members import Statics


class Extent:
    """What is laid out. A size bounds moments, and sets the scale of their rounding."""

    joints: int
    chains: int
    panels: int
    struts: int  # the layers that have masonry at both ends, or act on another block than their own
    passive_share: float  # of the weight above a layer
    dead_size: float
    live_size: float
    standing_size: float  # of the live loads without vehicle and lane
    placed_size: float  # and without the lane
    strength_size: float
    unloaded_slack: float
    road_level: float
    road_start: float
    road_stop: float


class Window:
    """See `window.py`."""

    is_narrow: int  # whether it follows the traffic; if not, it is the whole bridge
    reach: int
    first_chain: int
    stop_chain: int
    first_joint: int
    stop_joint: int
    first_placed: int  # of the chains on which the vehicle has landed
    stop_placed: int


class Chain:
    first: int  # joint
    pier: int  # the first joint of that
    stop: int  # the one past its last
    crown: int
    first_strut: int  # in that list
    origin: float  # the x from which its joints count


class Strut:
    """A push that has masonry at its far end too."""

    unknown: int
    far: int  # its FAR and its HEIGHT
    height: float


class Limit:
    """One that a search holds. It reads: coefficients·unknowns + fixed ≤ limit."""

    on_redundants: Annotated[list[float], 6]  # three of its own chain, and three of the next
    on_multiplier: float
    fixed: float
    limit: float
    moment: float  # the weights of its facet
    axial: float
    shear: float
    joint: int
    chain: int
    code: int
    rotation: float
    residual: float
    share: float  # of it in the row that enters


KEPT_ROWS = 40


class KeptMechanism:
    """That of an earlier probe."""

    held: int  # 0 if there is none
    turning: int  # of its rows, which come first
    joints: int
    resistance: float  # the work that the scaled loads must do
    rows: Annotated[list[Limit], KEPT_ROWS]
    basic: Annotated[list[int], KEPT_ROWS]


class Progress:
    """Of a search, and of the probes that start from it."""

    held: int  # the count of rows, and of basic unknowns
    steps: int
    has_flipped: int  # whether a push went to another bound as the rows were last rebased
    has_rates: int  # whether the rows are as they were last rebased, and RATE is that of their rotations
    is_warm: int  # whether the next probe may start from the last
    slack: float  # under the dead load
    is_open: int  # whether the tables have the bridge without its traffic, and its interior point
    has_lines: int  # whether the influence lines of a search by mechanisms are those of this bridge
    laid_out_at: float  # the place of the vehicle whose axles are in the tables
    slot: int  # in which its mechanism is kept, if it is
    last: float  # its multiplier
    least: float  # multiplier of the probes so far


class Blocks(NamedTuple):
    domain: Domain
    thinning: float
    points: Table
    own_span: list[Variant]  # room for the variant of one span
    ring: Table  # one span, while it is laid out
    bed: Table  # the panels of all spans, with their shares of the loads
    sections: Table  # its joints. X counts from its chain's origin, and the dead rows hold a state's whole forces
    loads: Table
    axles: Table  # three rows of forces for each, while a search leaves some out
    chains: list[Chain]
    unknowns: Table
    struts: list[Strut]
    extent: Extent
    window: Window
    rows: list[Limit]  # the last is room for a swap
    basic: Array  # the unknowns that those limits fix, by chain
    columns: Array  # of each unknown in the matrix, while that is filled
    matrix: Table
    progress: Progress
    kept: list[KeptMechanism]
    hinges: list[Hinge]
    start_rows: list[Limit]  # those of the model's own mechanism, if it is known
    start_basic: Array


BED_ROWS = SPARE

# Rows of `loads`, a column for each joint. Each of the first five begins three rows: the forces of the dead load, of
# the live load, of that without vehicle and lane, and without the lane; then a pier block's weight, ΣV·x and ΣV·y.
DEAD, LIVE, STANDING, PLACED, BLOCK_WEIGHT = range(0, 15, 3)
LAST_PANEL, LOAD_ROWS = 15, 16  # the last panel of the bed whose load a joint carries

# Rows of `unknowns`.
(
    VALUE,
    LOW,
    HIGH,
    CHAIN,
    HEIGHT,  # at which a push acts, over the span
    FAR,  # the joint at which the block at its other end ends, or EMBANKMENT
    NEAR,  # and that of its own block. A tie, or a part of a layer, is kept at one of the first joints of its ring
    FAR_PUSH,  # by joint: the sum of the far ends on the block that ends there, and of those times their heights
    FAR_MOMENT,
    SWAY,  # by joint: what a sum of rows gains from a unit push on that block at y = 0, and for each unit of height
    TILT,
    WAITING,  # a short list of blocks, while the layers are cut
    IS_BASIC,
    REDUCED_COST,  # how much the objective would gain for a unit more of one that is not basic
    RATE,  # of a sum of rows
    INTERIOR,  # its value in an interior point
    FINAL,  # and in the last state of the search
    CANDIDATE,  # a short list of those that may enter, with the steps at which they would
    CANDIDATE_STEP,
    UNKNOWN_ROWS,
) = range(20)
EMBANKMENT = -1
_UNLIMITED = 1e4  # times the size of the loads and the strengths: the bound of a force that has none


@inline
def redundant(b: Blocks, chain: int) -> int:
    """The first of its three unknowns."""
    return b.extent.joints + 3 * chain


@inline
def multiplier_of(b: Blocks) -> int:
    """Its unknown. A chain that does not exist lies before it, as the neighbour of the last pier."""
    return redundant(b, b.extent.chains + 1)


@inline
def is_one_span(b: Blocks) -> bool:
    return b.extent.chains <= 2


@inline
def unlimited_force(v: Variant, b: Blocks) -> float:
    """Times the span."""
    return _UNLIMITED * (b.extent.dead_size + b.extent.strength_size)


@inline
def spare_joints_of(b: Blocks, chain: int) -> range:
    """Those whose unknowns may act on another block than their own."""
    return range(b.chains[chain].first, b.chains[chain].first + 3)


@inline
def chain_of(b: Blocks, j: int) -> Chain:
    return b.chains[int(b.unknowns[CHAIN, j])]


@inline
def bed_of_blocks(b: Blocks) -> Bed:
    return Bed(b.extent.panels, Road(b.extent.road_level, b.extent.road_start, b.extent.road_stop))


@inline
def statics_of(b: Blocks, v: Variant) -> Statics:
    extent = b.extent
    crown = b.chains[1].crown
    frame = Frame(extent.joints, crown, v.arch.span, 0.0, extent.dead_size, extent.live_size, bed_of_blocks(b).road)
    return Statics(frame, Strength(extent.unloaded_slack, extent.strength_size))
