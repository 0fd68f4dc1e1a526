"""The proof for all traffic: at the worst place, and then at each place of each arrangement of the vehicle."""

import math
from typing import NamedTuple

from ...core.jit import apart, generic, implements, inline
from ...core.variant import Variant
from ...programs.four.warm_start import WarmStart
from ...structure.blocks.tables import Blocks
from ...structure.forms import lies_between_others
from ...structure.lane import PATTERN, SET_ASIDE, copy_pattern
from ...structure.loading import (
    Loading,
    Placing,
    arrangement,
    arrangements_of,
    has_placings,
    is_moving,
    with_vehicle_at,
)
from ...structure.members import Structure
from ...structure.ring import Ring
from ..probe import Room, open_crossing, plan_crossing
from ..route import PLACE, first_half
from ..symmetry import MIRRORS_ITSELF, NEEDLESS, is_symmetric, standing_of
from ..worst_loading import WorstLoading, loading_of, worst_pattern
from .patterns import PROVED, UNDECIDED, prove_patterns

JUST_BELOW = 1.0 - 1e-6  # of the least multiplier: what every pattern is shown to carry
_MOST_ROUNDS = 8


class Proof(NamedTuple):
    outcome: int
    placing: Placing  # with the lane's PATTERN: where it has failed, if it has


@inline
def _prove_arrangement(
    structure: Structure, v: Variant, room: Room, loading: Loading, standing: int, multiplier: float
) -> Proof:
    if not is_moving(v):
        return Proof(prove_patterns(structure, v, loading, room.proof, multiplier), loading.placing)
    plan = plan_crossing(structure, v, open_crossing(structure, v, math.nan), loading.placing, room.route)
    if standing == MIRRORS_ITSELF:
        plan = first_half(plan, room.route)
    for k in range(plan.places):
        here = with_vehicle_at(loading, room.route[PLACE, k])
        outcome = prove_patterns(structure, v, here, room.proof, multiplier)
        if outcome != PROVED:
            return Proof(outcome, here.placing)
    return Proof(PROVED, loading.placing)


@apart
def _prove_ring(structure: Structure, v: Variant, room: Room, worst: Loading, multiplier: float) -> Proof:
    lane = worst.lane
    proof = Proof(prove_patterns(structure, v, worst, room.proof, multiplier), worst.placing)
    is_mirrored = is_moving(v) and is_symmetric(v)
    for number in range(arrangements_of(v)):
        placing = arrangement(v, number)
        standing = standing_of(v, placing, is_mirrored)
        is_needed = has_placings(v) and standing != NEEDLESS and not lies_between_others(v, placing.form)
        if proof.outcome == PROVED and is_needed:
            proof = _prove_arrangement(structure, v, room, Loading(placing, lane), standing, multiplier)
    return proof


@generic
def prove_traffic(structure: Structure, v: Variant, room: Room, worst: Loading, multiplier: float) -> Proof:
    """That every pattern carries this multiplier, which only one ring can show. It spoils the tables and PATTERN."""
    return Proof(UNDECIDED, worst.placing)


@implements(prove_traffic, Ring)
def _prove_bare_ring(ring: Ring, v: Variant, room: Room, worst: Loading, multiplier: float) -> Proof:
    return _prove_ring(ring, v, room, worst, multiplier)


@implements(prove_traffic, Blocks)
def _prove_blocks(b: Blocks, v: Variant, room: Room, worst: Loading, multiplier: float) -> Proof:
    has_piers = b.extent.chains > 2 or b.chains[1].first > 0
    return Proof(UNDECIDED, worst.placing) if has_piers else _prove_ring(b, v, room, worst, multiplier)


@apart
def proved_worst(
    structure: Structure, v: Variant, room: Room, worst: WorstLoading, warm_start: WarmStart
) -> tuple[WorstLoading, float]:
    """With the multiplier that every pattern is proved to carry, or NaN. Where that fails, the search goes on."""
    for _ in range(_MOST_ROUNDS):
        if not 0.0 < worst.least < math.inf:
            break
        loading = loading_of(worst, room)
        copy_pattern(loading.lane, PATTERN, SET_ASIDE)
        outcome, placing = prove_traffic(structure, v, room, loading, JUST_BELOW * worst.least)
        least = worst.least
        if outcome != PROVED:
            placing, least = worst_pattern(structure, v, Loading(placing, loading.lane), warm_start, worst.least)
        if not least < JUST_BELOW * worst.least:
            copy_pattern(loading.lane, SET_ASIDE, PATTERN)
            return worst, JUST_BELOW * worst.least if outcome == PROVED else math.nan
        worst = WorstLoading(placing, worst.segments, least, worst.shear)
    return worst, 0.0 if worst.least == 0.0 else math.nan
