"""λ along a long viaduct with a lane. A solve of each place would lay out all spans, and search each for patterns."""

import math

from ..batch import Batch, select
from ..core.jit import Array, entry
from ..structure.blocks.tables import Blocks
from ..structure.loading import Loading, in_its_form, moved_to
from ..structure.members import divide_lane
from ..traffic import of_blocks  # noqa: F401  # it gives the probes their bodies
from ..traffic.descent import ANY_HEIGHT
from ..traffic.polishing import polish
from ..traffic.probe import Room, begin_searches, no_hint, open_crossing
from ..traffic.worst_lane import search_beside_vehicle


@entry
def follow_crossing(b: Blocks, batch: Batch, room: Room, places: Array, multipliers: Array) -> None:
    """Of one variant, whose pattern goes from place to place, there and back. NaN where there is no multiplier."""
    v = select(batch, 0)
    begin_searches(b)
    lane = divide_lane(b, v, room.lane)
    crossing = open_crossing(b, v, math.nan)
    multipliers[:] = math.inf
    for turn in range(2 * places.size):
        k = min(turn, 2 * places.size - 1 - turn)
        loading = Loading(moved_to(in_its_form(v), places[k]), lane)
        b.progress.least = math.inf  # each place needs all its digits
        value, hint = search_beside_vehicle(b, v, crossing, no_hint(), loading, turn, ANY_HEIGHT)
        value, hint = polish(b, v, crossing, hint, loading, value)
        multipliers[k] = min(multipliers[k], value)
    for k in range(places.size):
        if not 0.0 <= multipliers[k] < math.inf:
            multipliers[k] = math.nan
