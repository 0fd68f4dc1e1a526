"""The proof for all traffic: at the worst place, and then at each place of each arrangement of the vehicle."""

import math
from typing import NamedTuple

from ...core.jit import Table, apart, generic, implements, inline
from ...core.variant import Variant
from ...programs.four.warm_start import WarmStart
from ...structure.blocks.tables import Blocks
from ...structure.forms import lies_between_others
from ...structure.lane import PATTERN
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
from ..probe import Room, begin_searches, open_crossing, plan_crossing
from ..route import PLACE, first_half
from ..symmetry import MIRRORS_ITSELF, NEEDLESS, is_symmetric, standing_of
from ..worst_loading import WorstLoading, loading_of, worst_pattern
from .patterns import PROVED, REFUTED, UNDECIDED, prove_patterns
from .tables import SET_ASIDE

JUST_BELOW = 1.0 - 1e-6  # of the least multiplier: what every pattern is shown to carry
_MOST_ROUNDS = 8


class Proof(NamedTuple):
    outcome: int
    placing: Placing  # with the lane's PATTERN: one that refutes it, or else the one that was given


@inline
def _copy_pattern(source: Table, row: int, target: Table, target_row: int, segments: int) -> None:
    for i in range(segments):
        target[target_row, i] = source[row, i]


@inline
def _prove_arrangement(
    structure: Structure, v: Variant, room: Room, loading: Loading, standing: int, multiplier: float
) -> Proof:
    if not is_moving(v):
        return Proof(prove_patterns(structure, v, loading, room.proof, multiplier), loading.placing)
    begin_searches(structure)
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
    _copy_pattern(lane.table, PATTERN, room.proof, SET_ASIDE, lane.segments)
    proof = Proof(prove_patterns(structure, v, worst, room.proof, multiplier), worst.placing)
    is_mirrored = is_moving(v) and is_symmetric(v)
    for number in range(arrangements_of(v)):
        placing = arrangement(v, number)
        standing = standing_of(v, placing, is_mirrored)
        is_needed = has_placings(v) and standing != NEEDLESS and not lies_between_others(v, placing.form)
        if proof.outcome == PROVED and is_needed:
            proof = _prove_arrangement(structure, v, room, Loading(placing, lane), standing, multiplier)
    if proof.outcome == REFUTED:
        return proof
    _copy_pattern(room.proof, SET_ASIDE, lane.table, PATTERN, lane.segments)
    return Proof(proof.outcome, worst.placing)


@generic
def prove_traffic(structure: Structure, v: Variant, room: Room, worst: Loading, multiplier: float) -> Proof:
    """That every pattern carries this multiplier. Only one ring can be proved. Its tables are spoilt."""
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
    """With the multiplier that every pattern is proved to carry, or NaN. The search goes on from a worse pattern."""
    for _ in range(_MOST_ROUNDS):
        if not 0.0 < worst.least < math.inf:
            break
        loading = loading_of(worst, room)
        outcome, placing = prove_traffic(structure, v, room, loading, JUST_BELOW * worst.least)
        if outcome != REFUTED:
            return worst, JUST_BELOW * worst.least if outcome == PROVED else math.nan
        begin_searches(structure)
        placing, least = worst_pattern(structure, v, Loading(placing, loading.lane), warm_start, math.inf)
        if not least < worst.least:  # rounding has misled the proof
            _copy_pattern(room.proof, SET_ASIDE, room.lane, PATTERN, worst.segments)
            break
        worst = WorstLoading(placing, worst.segments, least, worst.shear)
    return worst, 0.0 if worst.least == 0.0 else math.nan
