"""The tables of a bridge of blocks.

A *chain* is a ring together with the pier at its right end, read from its left springing to the foot of that pier.
Chain 0 is the left buttress, which has no ring. In a ring, the forces are those of `arch.table`, with three redundants
of its own and with the pushes of the fill to the left. A pier carries all of that, less the redundants of the next
ring.

The unknowns are a push for each joint, of the layer whose own block ends there; three redundants for each chain; and
last, the multiplier. A force is multiplied by the model's span, so that all are moments.
"""

from typing import NamedTuple

from ..arch.table import SPARE
from ..core.jit import Array, Table, inline
from ..sections.domain import Domain


class Blocks(NamedTuple):
    strength: Domain
    ring: Table  # one span, while it is laid out
    bed: Table  # the panels of all spans, with their shares of the loads
    joints: (
        Table  # a table of sections. X counts from its chain's origin, and the dead rows hold a state's whole forces
    )
    loads: Table
    chains: Table
    unknowns: Table
    rows: Table  # a row for each limit that is held
    basic: Array  # the unknowns that those limits fix, by chain
    matrix: Table
    hinges: Table
    facts: Array
    seed_rows: Table  # the model's own mechanism, if it is known
    seed_basic: Array


BED_ROWS = SPARE

# Rows of `loads`, a column for each joint. Each of the first four begins three rows: the forces of the dead load, of
# the live load, and of that without vehicle and lane; then a pier block's weight with its ΣV·x and ΣV·y.
DEAD, LIVE, STANDING, BLOCK_WEIGHT = range(0, 12, 3)
LAST_PANEL, LOAD_ROWS = 12, 13  # the last panel of the bed whose load a joint carries

# Rows of `chains`: its first joint, the first of its pier, the one past its last, its crown, and the x of its origin.
FIRST, PIER, STOP, CROWN, ORIGIN, CHAIN_ROWS = range(6)

# Rows of `unknowns`.
(
    VALUE,
    LOW,
    HIGH,
    CHAIN,
    HEIGHT,  # at which a push acts, over the span
    FAR,  # the joint at which the block at its other end ends, or EMBANKMENT
    FAR_PUSH,  # by joint: the sum of the far ends on the block that ends there, and of those times their heights
    FAR_MOMENT,
    SWAY,  # by joint: what a sum of rows gains from a unit push on that block at y = 0, and for each unit of height
    TILT,
    WAITING,  # a short list of blocks, while the layers are cut
    IS_BASIC,
    GAIN,  # how much the objective would gain for a unit more of one that is not basic
    RATE,  # of a sum of rows
    ANCHOR,  # its value in a state with slack
    FINAL,  # and in the last state of the search
    CANDIDATE,  # a short list of those that may enter, with the steps at which they would
    CANDIDATE_STEP,
    UNKNOWN_ROWS,
) = range(19)
EMBANKMENT = -1

# Columns of `rows`. A row reads: coefficients·unknowns + FIXED ≤ LIMIT.
(
    ON_OWN,  # three coefficients, on the redundants of its chain
    _,
    _,
    ON_NEXT,  # and three on those of the next
    _,
    _,
    ON_MULTIPLIER,
    FIXED,
    LIMIT,
    FACET,  # its three weights, on M, N and Q
    _,
    _,
    JOINT,
    ROW_CHAIN,
    CODE,
    ROTATION,
    RESIDUAL,
    SHARE,  # of it in the row that enters
    _,
    _,
    ROW_WIDTH,  # whole packs
) = range(21)

# Columns of `hinges`: the joint, the code of its facet, and its jumps in rotation, opening and sliding.
HINGE_JOINT, HINGE_CODE, JUMPS, HINGE_WIDTH = 0, 1, 2, 5

# `facts`. A size bounds moments, and sets the scale of their rounding.
(
    JOINTS,
    CHAINS,
    PANELS,
    STRUTS,  # the count of the layers that have masonry at both ends
    HELD,  # the count of rows, and of basic unknowns
    HINGES,
    DEAD_SIZE,
    LIVE_SIZE,
    STANDING_SIZE,
    STRENGTH_SIZE,
    UNLOADED_SLACK,
    ANCHOR_SLACK,
    IS_WARM,  # whether the next probe may start from the last
    LAID_OUT_AT,  # the place of the vehicle whose axles have sections in the tables
    LEAST,  # multiplier of the probes so far
    STEPS,
    ATTEMPT,
    FACTS,
) = range(18)


@inline
def redundant(b: Blocks, chain: int) -> int:
    """The first of its three unknowns."""
    return int(b.facts[JOINTS]) + 3 * chain


@inline
def multiplier_of(b: Blocks) -> int:
    """Its unknown. A chain that does not exist lies before it, as the neighbour of the last pier."""
    return redundant(b, int(b.facts[CHAINS]) + 1)
