"""Short cuts that change many rows at once. Each is taken only if the new rows still make a mechanism."""

import math

from ...core.jit import copy_record, inline, kernel
from ...core.variant import Variant
from ...geometry.supports import is_fixed, releases_of
from ...sections.domain import SLIDING, cut, hinge
from ...structure.blocks.forces import WHOLE
from ...structure.blocks.tables import HIGH, IS_BASIC, LOW, RATE, REDUCED_COST, VALUE, Blocks, multiplier_of
from ..goal import Goal
from .prune import renew_rotations
from .rows import factorise, put_row, sum_rows

_HARDLY_DRIVEN = 1e4  # the sum of the rotations for a unit of work, above which a mechanism is no sound start
_NO_WORK = 1e-14  # of that sum


@kernel
def rebase(b: Blocks, objective: int) -> bool:
    """Find the rotations of the rows as they are, and put each push at the bound that they ask for."""
    u = b.unknowns
    held = b.progress.held
    joints = b.extent.joints
    gross = 0.0
    if not (factorise(b) and renew_rotations(b, objective)):
        return False
    sum_rows(b, held, False)
    for i in range(held):
        gross += abs(b.rows[i].rotation)
    for k in range(joints, multiplier_of(b)):
        if u[LOW, k] < u[HIGH, k] and abs(u[RATE, k]) > _NO_WORK * gross:
            return False
    if not gross < _HARDLY_DRIVEN:
        return False
    for k in range(joints):
        u[REDUCED_COST, k] = 0.0 if u[IS_BASIC, k] or abs(u[RATE, k]) < _NO_WORK * gross else -u[RATE, k]
        u[VALUE, k] = u[HIGH, k] if u[REDUCED_COST, k] > 0.0 else u[LOW, k] if u[REDUCED_COST, k] < 0.0 else u[VALUE, k]
    return True


@kernel
def move_to_tangents(b: Blocks, v: Variant, goal: Goal, objective: int) -> bool:
    """Newton's method: each hinge takes the tangent at its own forces. If that fails, all is as it was."""
    rows = b.rows
    held = b.progress.held
    if 2 * held + 2 > len(rows):
        return False
    for i in range(held):
        copy_record(rows[i], rows[held + 1 + i])
        if rows[i].code < SLIDING:
            facet = cut(b.domain, v, b.sections, rows[i].joint, WHOLE)
            if facet.code == rows[i].code:
                put_row(b, i, rows[i].joint, facet, goal, v.arch.span)
    if rebase(b, objective):
        return True
    for i in range(held):
        copy_record(rows[held + 1 + i], rows[i])
    factorise(b)
    return False


@inline
def start_from_rows(b: Blocks, v: Variant, goal: Goal) -> bool:
    """With the hinges in the joints of another bridge's mechanism, which has as many joints."""
    u = b.unknowns
    rows = b.start_rows
    basic = b.start_basic
    multiplier = multiplier_of(b)
    if not (len(rows) and basic[-1] == multiplier and len(rows) + 2 < len(b.rows) and is_fixed(releases_of(v))):
        return False
    for k in range(multiplier + 1):
        u[IS_BASIC, k] = u[REDUCED_COST, k] = 0.0
    for i in range(len(rows)):
        j = min(rows[i].joint, b.extent.joints - 1)
        turn = math.copysign(1.0, rows[i].moment)
        put_row(
            b,
            i,
            j,
            hinge(b.domain, b.sections, j, turn, turn * math.copysign(1.0, rows[i].axial)),
            goal,
            v.arch.span,
        )
        b.basic[i] = basic[i]
        u[IS_BASIC, basic[i]] = 1.0
    b.progress.held = len(rows)
    u[VALUE, multiplier] = 0.0
    u[LOW, multiplier] = -math.inf
    u[HIGH, multiplier] = math.inf
    return rebase(b, multiplier)
