"""The work that the lane would do on each of its segments, which says where it should lie.

A unit load at a, to the left of a hinge at x that turns by θ, opens by δ and slides by s, does the work
θ·(a − x) + δ·sin α − s·cos α in it. The sum over the hinges is the mechanism's influence line.
"""

from typing import NamedTuple

from ..core.jit import Array, apart, inline, kernel
from ..core.packmath import TINY, broadcast_wide
from ..core.simd import WIDE, Pack, fetch, maximum, minimum, ramp, store, total, where, wide
from ..core.variant import Variant
from ..geometry.table import COS, SIN, X
from ..structure.hinges import Hinge
from ..structure.lane import ENDS, ORDINATE, PATTERN, bare_stretch, gap_of, segment_at
from ..structure.loading import Loading, own_lane
from ..structure.members import Structure, origin_of, stretch_felt

_ROUNDING = 1e-10  # of the largest term of an ordinate
_INSIDE = 1e-6  # of a segment, as an influence line may jump at its ends


class Lever(NamedTuple):
    """A hinge at x, which feels the loads from `start` to `stop`, with its work for a unit moment and a unit force."""

    x: float
    start: float
    stop: float
    per_moment: float
    per_vertical: float


@inline
def _work(left: Pack, right: Pack, lever: Lever) -> Pack:
    """Of a unit load from `left` to `right`."""
    left, right = maximum(left, lever.start), minimum(right, lever.stop)
    at_origin = lever.per_vertical - lever.per_moment * lever.x
    return maximum(right - left, 0.0) * (0.5 * lever.per_moment * (left + right) + at_origin)


@inline
def _lever_of(structure: Structure, v: Variant, hinge: Hinge) -> Lever:
    t = structure.sections
    j = hinge.section
    start, stop = stretch_felt(structure, v, j)
    per_vertical = hinge.opening * t[SIN, j] - hinge.slide * t[COS, j]
    return Lever(t[X, j] + origin_of(structure, j), start, stop, hinge.rotation, per_vertical)


@apart
def weigh_mechanism(structure: Structure, v: Variant, hinges: int, loading: Loading) -> float:
    """Fill ORDINATE. Returns its rounding, for a unit length."""
    table, segments = loading.lane.table, loading.lane.segments
    gap_start, gap_stop = gap_of(v, loading.placing)
    for j in range(0, segments, WIDE):
        store(table, ORDINATE, j, broadcast_wide(0.0))
    size = 0.0
    for k in range(hinges):
        lever = _lever_of(structure, v, structure.hinges[k])
        j = segment_at(loading.lane, lever.start) // WIDE * WIDE if lever.start > table[ENDS, 0] else 0
        while j < segments and table[ENDS, j] < lever.stop:
            left, right = fetch(table, ENDS, wide(j)), fetch(table, ENDS, wide(j + 1))
            work = (v.loads.lane + own_lane(v)) * _work(left, right, lever)
            if gap_start < gap_stop:
                work -= own_lane(v) * _work(maximum(left, gap_start), minimum(right, gap_stop), lever)
            store(table, ORDINATE, j, fetch(table, ORDINATE, wide(j)) + work)
            j += WIDE
        size += abs(lever.per_moment) * v.arch.span + abs(lever.per_vertical)
    return _ROUNDING * size * (abs(v.loads.lane) + own_lane(v))


@inline
def _ordinate_at(places: Array, ordinates: Array, count: int, k: int, x: float) -> tuple[int, float]:
    """After the first place from k on that is not before x."""
    while k < count - 1 and places[k] < x:
        k += 1
    share = min(max((x - places[k - 1]) / max(places[k] - places[k - 1], TINY), 0.0), 1.0)
    return k, ordinates[k - 1] + share * (ordinates[k] - ordinates[k - 1])


@kernel
def weigh_influence(v: Variant, loading: Loading, places: Array, ordinates: Array, count: int) -> None:
    """Fill ORDINATE from an influence line, straight between these places: by its mean at a segment's ends."""
    table, segments = loading.lane.table, loading.lane.segments
    gap_start, gap_stop = gap_of(v, loading.placing)
    k = 1
    for j in range(segments):
        left, right = table[ENDS, j], table[ENDS, j + 1]
        k, at_left = _ordinate_at(places, ordinates, count, k, left + _INSIDE * (right - left))
        k, at_right = _ordinate_at(places, ordinates, count, k, right - _INSIDE * (right - left))
        in_gap = max(min(right, gap_stop) - max(left, gap_start), 0.0)
        weight = (v.loads.lane + own_lane(v)) * (right - left) - own_lane(v) * in_gap
        table[ORDINATE, j] = 0.5 * weight * (at_left + at_right)


@inline
def load_where_adverse(v: Variant, loading: Loading, noise: float) -> tuple[bool, float]:
    """Returns whether that changes the load, and the work that it adds."""
    table, segments, _ = loading.lane
    bare_start, bare_stop = bare_stretch(v, loading.placing)
    changed = added = broadcast_wide(0.0)
    for j in range(0, segments, WIDE):
        left, right = fetch(table, ENDS, wide(j)), fetch(table, ENDS, wide(j + 1))
        ordinate = fetch(table, ORDINATE, wide(j))
        loaded = where(ordinate > noise * (right - left), 1.0, 0.0)
        acts = minimum(maximum(bare_start - left, right - bare_stop), segments - ramp(broadcast_wide(j))) > 0.0
        change = loaded - fetch(table, PATTERN, wide(j))
        changed += where(acts, abs(change), 0.0)
        added += where(acts, change * ordinate, 0.0)
        store(table, PATTERN, j, loaded)
    return total(changed) > 0.0, total(added)
