"""Short cuts that change many rows at once. Each is taken only if the new rows still make a mechanism."""

import math

from ...core.jit import apart, copy_record, inline, kernel
from ...core.packmath import broadcast_wide, either
from ...core.simd import WIDE, fetch, greatest, ramp, store, tag_of, total, where, wide
from ...core.variant import Variant
from ...geometry.supports import is_fixed, releases_of
from ...sections.domain import SLIDING, cut, hinge, tagged_peak
from ...statics import WHOLE
from ...structure.blocks.tables import HIGH, IS_BASIC, LOW, RATE, REDUCED_COST, VALUE, Blocks, multiplier_of
from ...structure.blocks.window import redundants_in_window
from ..goal import Goal
from .prune import renew_rotations
from .rows import factorise, put_row, renew_last_column, sum_rows, weigh_loads

NEAR_JOINTS = 4  # a hinge may shift so far at once
_HARDLY_DRIVEN = 1e4  # the sum of the rotations for a unit of work, above which a mechanism is no sound start
_NO_WORK = 1e-14  # of that sum


@apart
def rebase(b: Blocks, objective: int) -> bool:
    """Find the rotations of the rows as they are, and put each push at the bound that they ask for."""
    u = b.unknowns
    held = b.progress.held
    stop = b.window.stop_joint
    gross = 0.0
    if not (factorise(b) and renew_rotations(b, objective)):
        return False
    sum_rows(b, held, False)
    for i in range(held):
        gross += abs(b.rows[i].rotation)
    for k in redundants_in_window(b):
        if u[LOW, k] < u[HIGH, k] and abs(u[RATE, k]) > _NO_WORK * gross:
            return False
    if not gross < _HARDLY_DRIVEN:
        return False
    flipped = broadcast_wide(0.0)
    for k in range(b.window.first_joint, stop, WIDE):
        rate, value = fetch(u, RATE, wide(k)), fetch(u, VALUE, wide(k))
        cost = where(fetch(u, IS_BASIC, wide(k)) > 0.0, 0.0, where(abs(rate) < _NO_WORK * gross, 0.0, -rate))
        bound = where(cost > 0.0, fetch(u, HIGH, wide(k)), where(cost < 0.0, fetch(u, LOW, wide(k)), value))
        is_push = ramp(broadcast_wide(k)) < stop
        store(u, REDUCED_COST, k, either(is_push, cost, fetch(u, REDUCED_COST, wide(k))))
        store(u, VALUE, k, either(is_push, bound, value))
        flipped += where(is_push, abs(bound - value), 0.0)
    b.progress.has_flipped = total(flipped) != 0.0
    b.progress.has_rates = True
    return True


@inline
def reweigh(b: Blocks, goal: Goal) -> bool:
    """The rows that are held, under new loads. False if those do not drive their mechanism."""
    for i in range(b.progress.held):
        weigh_loads(b, i, goal)
    return rebase(b, multiplier_of(b))


@inline
def rescale(b: Blocks, goal: Goal) -> bool:
    """The same, for rows that were rebased last and are at their limits. It measures their residuals too.

    New loads change only the size of the rotations, and so no push goes to another bound.
    """
    u = b.unknowns
    multiplier = multiplier_of(b)
    work = gross = 0.0
    for i in range(b.progress.held):
        row = b.rows[i]
        fixed, on_multiplier = row.fixed, row.on_multiplier
        weigh_loads(b, i, goal)
        row.residual = fixed - row.fixed + (on_multiplier - row.on_multiplier) * u[VALUE, multiplier]
        work += row.rotation * row.on_multiplier
        gross += abs(row.rotation)
    if not gross < _HARDLY_DRIVEN * work:
        return False
    scale = 1.0 / work
    for i in range(b.progress.held):
        b.rows[i].rotation *= scale
    for k in range(b.window.first_joint, b.window.stop_joint, WIDE):
        own = where(ramp(broadcast_wide(k)) < b.window.stop_joint, scale, 1.0)
        store(u, RATE, k, own * fetch(u, RATE, wide(k)))
        store(u, REDUCED_COST, k, own * fetch(u, REDUCED_COST, wide(k)))
    for k in redundants_in_window(b):
        u[RATE, k] *= scale
    renew_last_column(b)
    return True


@inline
def _peak_beside(b: Blocks, i: int) -> int:
    """The most strained joint near that of row i; or its own, if another row holds the same hinge."""
    rows = b.rows
    j = rows[i].joint
    chain = b.chains[rows[i].chain]
    for other in range(b.progress.held):
        if other != i and abs(rows[other].joint - j) <= NEAR_JOINTS and rows[other].code == rows[i].code:
            return j
    first = max(min(j - NEAR_JOINTS, chain.pier - WIDE), chain.first)
    if not j < chain.pier >= first + WIDE:
        return j
    peak = greatest(tagged_peak(b.domain, b.sections, first, first + WIDE, WHOLE))
    return tag_of(peak) if peak > 0.0 else j


@kernel
def move_hinges(b: Blocks, v: Variant, goal: Goal, objective: int, shifts: bool) -> bool:
    """Newton's method: each hinge takes the tangent at its own forces, and first `shifts` to the peak beside it.

    If that fails, all is as it was.
    """
    rows = b.rows
    held = b.progress.held
    if 2 * held + 2 > len(rows):
        return False
    for i in range(held):
        copy_record(rows[i], rows[held + 1 + i])
        if rows[i].code < SLIDING:
            j = _peak_beside(b, i) if shifts else rows[i].joint
            facet = cut(b.domain, v, b.sections, j, WHOLE)
            if facet.code != rows[i].code and j != rows[i].joint:
                j = rows[i].joint
                facet = cut(b.domain, v, b.sections, j, WHOLE)
            if facet.code == rows[i].code:
                put_row(b, i, j, facet, goal, v.arch.span)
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
