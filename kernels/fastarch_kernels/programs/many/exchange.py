"""One step of the dual simplex method, with bound flips.

A limit that is broken begins to turn. As its rotation grows, the others change so that the mechanism still closes, and
so does the work of each push. A push whose work changes sign flips to its other bound, which mends a part of the
breach. The step ends when a hinge stops turning, or when a push or a redundant can mend the rest. A redundant or a push
that no hinge has needed keeps its first value and stays out of the basis, so the basis grows with the mechanism and not
with the bridge.
"""

import math

from ...core.jit import Table, copy_record, inline, kernel
from ...core.packmath import broadcast_wide, either
from ...core.simd import WIDE, Pack, fetch, first_positive, minimum, ramp, store, where, wide
from ...sections.domain import PIN
from ...structure.blocks.tables import (
    CANDIDATE,
    CANDIDATE_STEP,
    CHAIN,
    HIGH,
    IS_BASIC,
    LOW,
    RATE,
    REDUCED_COST,
    VALUE,
    Blocks,
)
from ...structure.blocks.window import free_places, free_unknown
from .rows import coefficient, find_shares, sum_rows

NO_UNKNOWN = -1
_LEAST_PIVOT = 1e-11
_NUDGE = 1e-13  # of the largest rotation: what stands still is given about this much, so that no two steps tie
_STILL = 1e-3  # of a nudge: what moves less is given one
_LONGEST_STEP = 1e100  # it stands for infinity, which times a rate of zero is NaN
_ROUNDING = 1e-15  # of the largest share


@inline
def _nudged(value: float, nudge: float, scatter: float) -> float:
    return value if value > _STILL * nudge else nudge * (1.0 + scatter - math.floor(scatter))


@inline
def _move(b: Blocks, k: int, value: float, count: int) -> None:
    change = value - b.unknowns[VALUE, k]
    b.unknowns[VALUE, k] = value
    for i in range(count):
        b.rows[i].residual -= change * coefficient(b, i, k)


@inline
def _bound_toward(b: Blocks, k: int) -> float:
    """The one that mends the breach."""
    return b.unknowns[LOW if b.unknowns[RATE, k] > 0.0 else HIGH, k]


@inline
def _mends(b: Blocks, k: int) -> float:
    return b.unknowns[RATE, k] * (b.unknowns[VALUE, k] - _bound_toward(b, k))


@inline
def _first_to_stop(b: Blocks, floor: float, nudge: float) -> tuple[int, float]:
    rows = b.rows
    leaving = -1
    step = math.inf
    for i in range(b.progress.held):
        if rows[i].share < -floor and rows[i].code < PIN:
            rows[i].rotation = _nudged(rows[i].rotation, nudge, 0.618034 * b.progress.steps + 0.754878 * i)
            if rows[i].rotation < -step * rows[i].share:
                leaving = i
                step = -rows[i].rotation / rows[i].share
    return leaving, step


@inline
def _may_flip(u: Table, first: int, floor: float, step: float) -> Pack:
    """Positive for each push that mends a part of the breach, and whose work changes sign within the step."""
    rate, value = fetch(u, RATE, wide(first)), fetch(u, VALUE, wide(first))
    cost = fetch(u, REDUCED_COST, wide(first))
    room = where(rate > 0.0, value - fetch(u, LOW, wide(first)), fetch(u, HIGH, wide(first)) - value)
    early = min(step, _LONGEST_STEP) * abs(rate) - where(rate > 0.0, cost, -cost)
    return where(fetch(u, IS_BASIC, wide(first)) > 0.0, 0.0, minimum(minimum(room, early), abs(rate) - floor))


@inline
def _list_candidates(b: Blocks, floor: float, nudge: float, step: float) -> tuple[int, int, float]:
    """Those that flip within the step. Returns a redundant that must enter at once, their count, and what they mend."""
    u = b.unknowns
    free = NO_UNKNOWN
    count = 0
    mended = 0.0
    joints = b.window.stop_joint
    for place in free_places(b):
        k = free_unknown(b, place)
        if abs(u[RATE, k]) > floor and not u[IS_BASIC, k] and u[HIGH, k] - u[LOW, k] == math.inf:
            if not u[REDUCED_COST, k]:
                free = k if free == NO_UNKNOWN or abs(u[RATE, k]) > abs(u[RATE, free]) else free
            elif 0.0 < u[REDUCED_COST, k] / u[RATE, k] < step:  # an objective at its cap
                u[CANDIDATE, 0] = k
                u[CANDIDATE_STEP, 0] = u[REDUCED_COST, k] / u[RATE, k]
                count = 1
                mended = math.inf
    if free == NO_UNKNOWN:
        for first in range(b.window.first_joint, joints, WIDE):
            flips = _may_flip(u, first, floor, step)
            k = first + first_positive(flips)
            while k < min(first + WIDE, joints):
                sign = math.copysign(1.0, u[RATE, k])
                reduced_cost = _nudged(sign * u[REDUCED_COST, k], nudge, 0.618034 * b.progress.steps + 0.754878 * k)
                u[REDUCED_COST, k] = sign * reduced_cost
                if reduced_cost < step * abs(u[RATE, k]):
                    u[CANDIDATE, count] = k
                    u[CANDIDATE_STEP, count] = reduced_cost / abs(u[RATE, k])
                    count += 1
                    mended += _mends(b, k)
                k = first + first_positive(where(ramp(broadcast_wide(first)) > k, flips, 0.0))
    return free, count, mended


@inline
def _flip_in_order(b: Blocks, count: int, breach: float, in_order: bool, rows: int) -> tuple[int, float]:
    """Returns the unknown that mends the rest of the breach, if one does, and its step."""
    u = b.unknowns
    for done in range(count):
        first = done
        if in_order:
            for other in range(done + 1, count):
                first = other if u[CANDIDATE_STEP, other] < u[CANDIDATE_STEP, first] else first
        k = int(u[CANDIDATE, first])
        step = u[CANDIDATE_STEP, first]
        breach -= _mends(b, k)
        if in_order and breach <= 0.0:
            return k, step
        _move(b, k, _bound_toward(b, k), rows)
        u[CANDIDATE, first], u[CANDIDATE_STEP, first] = u[CANDIDATE, done], u[CANDIDATE_STEP, done]
    return NO_UNKNOWN, 0.0


@inline
def _turn(b: Blocks, step: float) -> None:
    rows, u = b.rows, b.unknowns
    for i in range(b.progress.held):
        turned = rows[i].rotation + step * rows[i].share
        rows[i].rotation = turned if rows[i].code >= PIN else max(turned, 0.0)
    if step:
        for k in range(b.window.first_joint, b.window.stop_joint, WIDE):
            before = fetch(u, REDUCED_COST, wide(k))
            after = where(fetch(u, IS_BASIC, wide(k)) > 0.0, 0.0, before - step * fetch(u, RATE, wide(k)))
            store(u, REDUCED_COST, k, either(ramp(broadcast_wide(k)) < b.window.stop_joint, after, before))
    for place in free_places(b):
        k = free_unknown(b, place)
        is_idle = u[IS_BASIC, k] or (u[HIGH, k] - u[LOW, k] == math.inf and not u[REDUCED_COST, k])
        u[REDUCED_COST, k] = 0.0 if is_idle else u[REDUCED_COST, k] - step * u[RATE, k]


@inline
def _join_basis(b: Blocks, k: int, count: int) -> None:
    """After the first `count`, in the order of the chains."""
    u = b.unknowns
    while count and u[CHAIN, b.basic[count - 1]] > u[CHAIN, k]:
        b.basic[count] = b.basic[count - 1]
        count -= 1
    b.basic[count] = k
    u[IS_BASIC, k] = 1.0
    u[REDUCED_COST, k] = 0.0
    if u[HIGH, k] - u[LOW, k] == math.inf:  # an objective sheds its cap
        u[LOW, k], u[HIGH, k] = -math.inf, math.inf


@kernel
def exchange(b: Blocks, beyond: int) -> bool:
    """The row after those held enters; or, if `beyond` is a place in the basis, the bound that its push breaks.

    The residuals must be measured. False if nothing can mend the breach.
    """
    rows = b.rows
    u = b.unknowns
    held = b.progress.held
    new_row = beyond < 0
    pushed = 0 if new_row else b.basic[beyond]
    sense = math.copysign(1.0, -rows[held].residual if new_row else u[VALUE, pushed] - u[HIGH, pushed])
    sense = 1.0 if new_row and rows[held].code < PIN else sense  # only a structural hinge turns either way
    bound = u[HIGH if sense > 0.0 else LOW, pushed]
    breach = abs(rows[held].residual if new_row else u[VALUE, pushed] - bound)
    largest = 1.0
    most_turned = 1.0
    for c in range(held):
        rows[c].share = -sense * (coefficient(b, held, b.basic[c]) if new_row else 1.0 * (c == beyond))
    find_shares(b)
    for i in range(held):
        largest, most_turned = max(largest, abs(rows[i].share)), max(most_turned, rows[i].rotation)
    for i in range(held):
        rows[i].share = rows[i].share if abs(rows[i].share) > _ROUNDING * largest else 0.0
    rows[held].share = sense
    floor = _LEAST_PIVOT * largest
    nudge = _NUDGE * most_turned
    sum_rows(b, held + new_row, True)
    leaving, step = _first_to_stop(b, floor, nudge)
    entering, count, mended = _list_candidates(b, floor, nudge, step)
    if entering == NO_UNKNOWN:
        entering, own_step = _flip_in_order(b, count, breach, mended >= breach, held + new_row)
        step = step if entering == NO_UNKNOWN else own_step
    else:
        step = 0.0
    if step == math.inf:
        return False
    _turn(b, step)
    rows[held].rotation = sense * step
    count = held
    if not new_row:
        _move(b, pushed, bound, held)
        u[IS_BASIC, pushed] = 0.0
        u[REDUCED_COST, pushed] = sense * step
        count = held - 1
        for c in range(beyond, count):
            b.basic[c] = b.basic[c + 1]
    if entering == NO_UNKNOWN:
        copy_record(rows[count], rows[leaving])
    else:
        _join_basis(b, entering, count)
    b.progress.held = count + (entering != NO_UNKNOWN)
    return True
