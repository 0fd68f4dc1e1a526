"""One step of the dual simplex method, with bound flips.

A limit that is broken begins to turn. As its rotation grows, the others change so that the mechanism still closes, and
so does the work of each push. A push whose work changes sign flips to its other bound, which mends a part of the
breach. The step ends when a hinge stops turning, or when a push or a redundant can mend the rest. A redundant or a push
that no hinge has needed keeps its first value and stays out of the basis, so the basis grows with the mechanism and not
with the bridge.
"""

import math

from ..core.jit import inline, kernel
from ..core.simd import LANES, greatest, load, minimum, ramp, store, where
from ..sections.domain import PIN
from .rows import coefficient, copy_row, find_shares, sum_rows
from .tables import (
    CANDIDATE,
    CANDIDATE_STEP,
    CHAIN,
    CODE,
    GAIN,
    HELD,
    HIGH,
    IS_BASIC,
    JOINTS,
    LOW,
    RATE,
    RESIDUAL,
    ROTATION,
    SHARE,
    STEPS,
    VALUE,
    Blocks,
    multiplier_of,
)

NO_UNKNOWN = -1
_LEAST_PIVOT = 1e-11
_NUDGE = 1e-13  # of the largest rotation: what stands still is given about this much, so that no two steps tie


@inline
def _nudged(value: float, nudge: float, seed: float) -> float:
    return value if value > 1e-3 * nudge else nudge * (1.0 + seed - math.floor(seed))


@inline
def _move(b: Blocks, k: int, value: float, count: int) -> None:
    change, b.unknowns[VALUE, k] = value - b.unknowns[VALUE, k], value
    for i in range(count):
        b.rows[i, RESIDUAL] -= change * coefficient(b, i, k)


@inline
def _bound_toward(b: Blocks, k: int) -> float:
    """The one that mends the breach."""
    return b.unknowns[LOW if b.unknowns[RATE, k] > 0.0 else HIGH, k]


@inline
def _mends(b: Blocks, k: int) -> float:
    return b.unknowns[RATE, k] * (b.unknowns[VALUE, k] - _bound_toward(b, k))


@inline
def _first_to_stop(b: Blocks, floor: float, nudge: float) -> tuple[int, float]:
    rows, leaving, step = b.rows, -1, math.inf
    for i in range(int(b.facts[HELD])):
        if rows[i, SHARE] < -floor and rows[i, CODE] < PIN:
            rows[i, ROTATION] = _nudged(rows[i, ROTATION], nudge, 0.618034 * b.facts[STEPS] + 0.754878 * i)
            if rows[i, ROTATION] < -step * rows[i, SHARE]:
                leaving, step = i, -rows[i, ROTATION] / rows[i, SHARE]
    return leaving, step


@inline
def _list_candidates(b: Blocks, floor: float, nudge: float, step: float) -> tuple[int, int, float]:
    """Those that flip within the step. Returns a redundant that must enter at once, their count, and what they mend."""
    u, free, count, mended, joints = b.unknowns, NO_UNKNOWN, 0, 0.0, int(b.facts[JOINTS])
    for k in range(joints, multiplier_of(b) + 1):
        if abs(u[RATE, k]) > floor and not u[IS_BASIC, k] and u[HIGH, k] - u[LOW, k] == math.inf:
            if not u[GAIN, k]:
                free = k if free == NO_UNKNOWN or abs(u[RATE, k]) > abs(u[RATE, free]) else free
            elif 0.0 < u[GAIN, k] / u[RATE, k] < step:  # an objective at its cap
                u[CANDIDATE, 0], u[CANDIDATE_STEP, 0], count, mended = k, u[GAIN, k] / u[RATE, k], 1, math.inf
    if free == NO_UNKNOWN:
        for first in range(0, joints, LANES):
            rate = load(u, RATE, first)
            room = where(
                rate > 0.0, load(u, VALUE, first) - load(u, LOW, first), load(u, HIGH, first) - load(u, VALUE, first)
            )
            early = min(step, 1e100) * abs(rate) - where(rate > 0.0, load(u, GAIN, first), -load(u, GAIN, first))
            if greatest(minimum(minimum(room, early), abs(rate) - floor)) > 0.0:
                for k in range(first, min(first + LANES, joints)):
                    if abs(u[RATE, k]) > floor and not u[IS_BASIC, k] and _mends(b, k) > 0.0:
                        sign = math.copysign(1.0, u[RATE, k])
                        gain = _nudged(sign * u[GAIN, k], nudge, 0.618034 * b.facts[STEPS] + 0.754878 * k)
                        u[GAIN, k] = sign * gain
                        if gain < step * abs(u[RATE, k]):
                            u[CANDIDATE, count], u[CANDIDATE_STEP, count] = k, gain / abs(u[RATE, k])
                            count, mended = count + 1, mended + _mends(b, k)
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
        k, step = int(u[CANDIDATE, first]), u[CANDIDATE_STEP, first]
        breach -= _mends(b, k)
        if in_order and breach <= 0.0:
            return k, step
        _move(b, k, _bound_toward(b, k), rows)
        u[CANDIDATE, first], u[CANDIDATE_STEP, first] = u[CANDIDATE, done], u[CANDIDATE_STEP, done]
    return NO_UNKNOWN, 0.0


@inline
def _turn(b: Blocks, step: float) -> None:
    rows, u = b.rows, b.unknowns
    for i in range(int(b.facts[HELD])):
        turned = rows[i, ROTATION] + step * rows[i, SHARE]
        rows[i, ROTATION] = turned if rows[i, CODE] >= PIN else max(turned, 0.0)
    if step:
        for k in range(0, int(b.facts[JOINTS]), LANES):
            gain = where(load(u, IS_BASIC, k) > 0.0, 0.0, load(u, GAIN, k) - step * load(u, RATE, k))
            store(u, GAIN, k, where(ramp(k) < b.facts[JOINTS], gain, load(u, GAIN, k)))
    for k in range(int(b.facts[JOINTS]), multiplier_of(b) + 1):
        is_idle = u[IS_BASIC, k] or (u[HIGH, k] - u[LOW, k] == math.inf and not u[GAIN, k])
        u[GAIN, k] = 0.0 if is_idle else u[GAIN, k] - step * u[RATE, k]


@inline
def _join_basis(b: Blocks, k: int, count: int) -> None:
    """After the first `count`, in the order of the chains."""
    u = b.unknowns
    while count and u[CHAIN, b.basic[count - 1]] > u[CHAIN, k]:
        b.basic[count], count = b.basic[count - 1], count - 1
    b.basic[count], u[IS_BASIC, k], u[GAIN, k] = k, 1.0, 0.0
    if u[HIGH, k] - u[LOW, k] == math.inf:  # an objective sheds its cap
        u[LOW, k], u[HIGH, k] = -math.inf, math.inf


@kernel
def exchange(b: Blocks, beyond: int) -> bool:
    """The row after those held enters; or, if `beyond` is a place in the basis, the bound that its push breaks.

    The residuals must be measured. False if nothing can mend the breach.
    """
    rows, u, held, new_row = b.rows, b.unknowns, int(b.facts[HELD]), beyond < 0
    pushed = 0 if new_row else b.basic[beyond]
    sense = math.copysign(1.0, -rows[held, RESIDUAL] if new_row else u[VALUE, pushed] - u[HIGH, pushed])
    sense = 1.0 if new_row and rows[held, CODE] < PIN else sense  # only a structural hinge turns either way
    bound = u[HIGH if sense > 0.0 else LOW, pushed]
    breach, largest, most_turned = abs(rows[held, RESIDUAL] if new_row else u[VALUE, pushed] - bound), 1.0, 1.0
    for c in range(held):
        rows[c, SHARE] = -sense * (coefficient(b, held, b.basic[c]) if new_row else 1.0 * (c == beyond))
    find_shares(b)
    for i in range(held):
        largest, most_turned = max(largest, abs(rows[i, SHARE])), max(most_turned, rows[i, ROTATION])
    for i in range(held):
        rows[i, SHARE] = rows[i, SHARE] if abs(rows[i, SHARE]) > 1e-15 * largest else 0.0
    rows[held, SHARE], floor, nudge = sense, _LEAST_PIVOT * largest, _NUDGE * most_turned
    sum_rows(b, held + new_row, SHARE)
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
    rows[held, ROTATION], count = sense * step, held
    if not new_row:
        _move(b, pushed, bound, held)
        u[IS_BASIC, pushed], u[GAIN, pushed], count = 0.0, sense * step, held - 1
        for c in range(beyond, count):
            b.basic[c] = b.basic[c + 1]
    if entering == NO_UNKNOWN:
        copy_row(rows, count, leaving)
    else:
        _join_basis(b, entering, count)
    b.facts[HELD] = count + (entering != NO_UNKNOWN)
    return True
