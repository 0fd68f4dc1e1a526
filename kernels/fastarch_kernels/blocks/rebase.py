"""Short cuts that change many rows at once. Each is taken only if the new rows still make a mechanism."""

import math

from ..arch.table import free_state
from ..core.jit import Array, Table, inline, kernel
from ..core.variant import FIXED, Variant
from ..programs.basis import Goal
from ..sections.domain import SLIDING, cut, hinge
from .prune import renew_rotations
from .rows import copy_row, factorise, put_row, sum_rows
from .tables import (
    CODE,
    FACET,
    GAIN,
    HELD,
    HIGH,
    IS_BASIC,
    JOINT,
    JOINTS,
    LOW,
    RATE,
    ROTATION,
    VALUE,
    Blocks,
    multiplier_of,
)


@kernel
def rebase(b: Blocks, objective: int) -> bool:
    """Find the rotations of the rows as they are, and put each push at the bound that they ask for."""
    u, held, joints, gross = b.unknowns, int(b.facts[HELD]), int(b.facts[JOINTS]), 0.0
    if not (factorise(b) and renew_rotations(b, objective)):
        return False
    sum_rows(b, held, ROTATION)
    for i in range(held):
        gross += abs(b.rows[i, ROTATION])
    for k in range(joints, multiplier_of(b)):
        if u[LOW, k] < u[HIGH, k] and abs(u[RATE, k]) > 1e-14 * gross:
            return False
    if not gross < 1e4:  # the loads hardly drive it
        return False
    for k in range(joints):
        u[GAIN, k] = 0.0 if u[IS_BASIC, k] or abs(u[RATE, k]) < 1e-14 * gross else -u[RATE, k]
        u[VALUE, k] = u[HIGH, k] if u[GAIN, k] > 0.0 else u[LOW, k] if u[GAIN, k] < 0.0 else u[VALUE, k]
    return True


@kernel
def move_to_tangents(b: Blocks, v: Variant, goal: Goal, objective: int) -> bool:
    """Newton's method: each hinge takes the tangent at its own forces. If that fails, all is as it was."""
    rows, held = b.rows, int(b.facts[HELD])
    if 2 * held + 2 > len(rows):
        return False
    for i in range(held):
        copy_row(rows, i, held + 1 + i)
        if rows[i, CODE] < SLIDING:
            facet = cut(b.strength, v, b.joints, int(rows[i, JOINT]), free_state(1.0, 0.0))
            if facet.code == rows[i, CODE]:
                put_row(b, i, int(rows[i, JOINT]), facet, goal, v.arch.span)
    if rebase(b, objective):
        return True
    for i in range(held):
        copy_row(rows, held + 1 + i, i)
    factorise(b)
    return False


@inline
def start_from_seed(b: Blocks, v: Variant, goal: Goal, rows: Table, basic: Array) -> bool:
    """With the hinges in the joints of another bridge's mechanism, which has as many joints."""
    u, multiplier = b.unknowns, multiplier_of(b)
    if not (len(rows) and basic[-1] == multiplier and len(rows) + 2 < len(b.rows) and v.arch.supports == FIXED):
        return False
    for k in range(multiplier + 1):
        u[IS_BASIC, k] = u[GAIN, k] = 0.0
    for i in range(len(rows)):
        j, turn = int(min(rows[i, JOINT], b.facts[JOINTS] - 1.0)), math.copysign(1.0, rows[i, FACET])
        put_row(
            b,
            i,
            j,
            hinge(b.strength, b.joints, j, turn, turn * math.copysign(1.0, rows[i, FACET + 1])),
            goal,
            v.arch.span,
        )
        b.basic[i], u[IS_BASIC, basic[i]] = basic[i], 1.0
    b.facts[HELD], u[VALUE, multiplier], u[LOW, multiplier], u[HIGH, multiplier] = len(rows), 0.0, -math.inf, math.inf
    return rebase(b, multiplier)
