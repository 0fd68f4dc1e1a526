"""The mechanisms of earlier probes. A search jumps between loadings, and a cold start takes some fifteen steps.

Each gives an upper bound under a new load, by its work equation, and a probe starts from that which gives the least.
A chain has a few slots. Mechanisms that are much alike share one, so that those of other kinds stay.
"""

import math

from ...core.jit import apart, copy_record, inline, kernel
from ...sections.domain import CODES
from ...structure.blocks.tables import (
    DEAD,
    HIGH,
    IS_BASIC,
    LIVE,
    LOW,
    REDUCED_COST,
    VALUE,
    Blocks,
    Limit,
    multiplier_of,
)
from ...structure.blocks.window import rest_chains, widen_window
from ..goal import Goal
from .rows import reading

WORST = 0  # the slot of the least multiplier so far
NO_SLOT = -1
SLOTS_A_CHAIN = 29
_ZONES = 14  # of a span: hinges in the same zones count as alike
_MIX = 7919  # a prime


@inline
def forget_mechanisms(b: Blocks) -> None:
    for slot in range(len(b.kept)):
        b.kept[slot].held = b.kept[slot].turning = 0


@inline
def _drive(b: Blocks, rows: list[Limit], count: int, goal: Goal) -> float:
    """The work of the loads that are scaled."""
    work = 0.0
    for i in range(count):
        if b.window.first_joint <= rows[i].joint < b.window.stop_joint:
            work += rows[i].rotation * reading(rows[i], b.loads, LIVE)
        if goal.dead_rate:
            work += rows[i].rotation * reading(rows[i], b.loads, DEAD)
    return work


@inline
def slot_of_mechanism(b: Blocks) -> int:
    """Among those of the chain of the hinge that turns most."""
    main = key = 0
    for i in range(b.progress.held):
        row = b.rows[i]
        main = i if row.rotation > b.rows[main].rotation else main
        if row.rotation > 0.0:
            coarse = _ZONES * row.joint * (b.extent.chains - 1) // b.extent.joints
            key += (coarse * CODES + row.code) ** 3 % _MIX
    return 1 + b.rows[main].chain * SLOTS_A_CHAIN + key % SLOTS_A_CHAIN


@kernel
def keep_mechanism(b: Blocks, slot: int, goal: Goal, multiplier: float) -> None:
    kept = b.kept[slot]
    held = b.progress.held
    kept.held, kept.joints = held, b.extent.joints
    kept.turning, still = 0, held
    for i in range(held):
        turns = b.rows[i].rotation != 0.0
        still -= not turns
        copy_record(b.rows[i], kept.rows[kept.turning if turns else still])
        kept.turning += turns
        kept.basic[i] = b.basic[i]
    kept.resistance = multiplier * _drive(b, kept.rows, kept.turning, goal)


@inline
def bound_in(b: Blocks, slot: int, goal: Goal) -> float:
    """Infinite if the slot is empty, or the loads do not drive its mechanism."""
    kept = b.kept[slot]
    drive = _drive(b, kept.rows, kept.turning, goal)
    return kept.resistance / drive if drive > 0.0 else math.inf


@kernel
def likeliest_slot(b: Blocks, goal: Goal, least: float) -> int:
    """That of the least bound, if it is below this one."""
    likeliest = NO_SLOT
    first_chain = max(b.window.first_chain, int(b.chains[0].stop == 0))  # there may be no left buttress
    for slot in range(1 + first_chain * SLOTS_A_CHAIN, 1 + b.window.stop_chain * SLOTS_A_CHAIN):
        kept = b.kept[slot]
        drive = _drive(b, kept.rows, kept.turning, goal)
        if drive > 0.0 and kept.resistance < least * drive:
            likeliest, least = slot, kept.resistance / drive
    return likeliest


@inline
def _leave_basis(b: Blocks) -> None:
    """All keep their values, which suit the last probe's loads better than those of the interior point do."""
    u = b.unknowns
    for c in range(b.progress.held):
        k = b.basic[c]
        u[IS_BASIC, k] = 0.0
        u[VALUE, k] = min(max(u[VALUE, k], u[LOW, k]), u[HIGH, k])


@apart
def recall_mechanism(b: Blocks, slot: int) -> bool:
    """Its rows are then to be weighed and rebased. False if there is none, or it was of a bridge with other joints."""
    kept = b.kept[slot]
    u = b.unknowns
    if not kept.held or kept.joints != b.extent.joints:
        return False
    if b.progress.is_warm:
        _leave_basis(b)
    else:
        rest_chains(b, b.window.first_chain, b.window.stop_chain)
    b.progress.held, b.progress.has_rates = kept.held, False
    for i in range(kept.held):
        copy_record(kept.rows[i], b.rows[i])
        b.basic[i] = kept.basic[i]
        u[IS_BASIC, kept.basic[i]] = 1.0
        widen_window(b, kept.rows[i].chain)
    k = multiplier_of(b)
    u[VALUE, k] = u[REDUCED_COST, k] = 0.0
    u[LOW, k], u[HIGH, k] = -math.inf, math.inf
    return True
