"""The scratch space of the search by mechanisms. A *usage* is 1/λ, so a mechanism bounds it from below."""

from typing import NamedTuple

from ...core.jit import Array, Table

MOST_NODES, MOST_PLACES, MOST_MECHANISMS = 256, 2048, 256  # a bridge that needs more is searched place by place
MOST_STEPS = 12  # over which the fall of a usage is measured


class Lookup:
    """Where an x lies in a list of them."""

    before: int
    share: float  # of the way to the next


class Mechanism:
    """Or its mirror image."""

    signature: int
    usage: float  # at the place where that is greatest; 0 once it is dealt with
    place: int
    omitted: int  # the axles that relieve it there


class Tally:
    nodes: int
    braking: float  # the share for which the lines are filled
    mechanisms: int
    sliding: float  # the greatest usage of one in which a joint slides
    surprise: float  # the most by which the usage of a place has exceeded its bound
    seeds: int
    cursor: int  # the solved place from which the gaps are looked at next
    idle_seeds: int  # those that gave no mechanism


class Lines(NamedTuple):
    forces: Table  # three rows for each node of the road: those that a unit axle there makes in the joints
    nodes: Table
    places: Table
    lookups: list[Lookup]  # for each place: of each axle among the nodes, and of the ends of the lane's gap
    lane_work: Array  # in a mechanism, up to the end of each segment
    mechanisms: list[Mechanism]
    patterns: Table  # the worst of each of those, in the rows in which a route has them
    tally: Tally


class Way(NamedTuple):
    """What all steps of one search share."""

    route: Table
    lines: Lines
    places: int
    step: float  # between most of those
    is_mirrored: bool  # whether each mechanism has a mirror image


# Rows of `nodes`.
(
    NODE,  # its x
    ORDINATE_OF_AXLE,  # the work of a unit axle there in a mechanism
    ENTRY,  # a column for each local load that is an axle: the first place at which it is on the road,
    EXIT,  # and the one past the last
    NODE_ROWS,
) = range(5)

# Rows of `places`, with a column for each of the route's.
(
    AXLE_WORK,  # in the mechanism at hand: that of one axle,
    WORK,  # that of its worst loading,
    OMITS,  # and a bit for each axle that this leaves out
    USAGE,  # the greatest of all mechanisms so far,
    LEADER,  # which that is,
    LEADER_OMITS,  # and its bits
    ANSWERED,  # the usage that a trial from its leader has accounted for; 0 before the first
    STAGE,  # that its value has reached
    FALL,  # a column for each count of steps: the most that a mechanism's usage falls so near its worst place
    PLACE_ROWS,
) = range(10)
ON_LINES, EXACT, POLISHED = range(3)
