"""The imperfect shape: the first buckling mode, or a sine. The loads move with the nodes."""

import math
from typing import Any

from ...core.jit import Table, apart, generic, inline, kernel
from ...core.native import NATIVE, broadcast_native, native
from ...core.packmath import TINY, sincos
from ...core.simd import fetch, floor, greatest, maximum, pack, ramp, store, total, where
from ...core.variant import MODE_SHAPE, SINE_SHAPE, Variant
from ...geometry.chain import (
    CHORD_X,
    CHORD_Y,
    COS,
    DEAD_X,
    DEAD_Y,
    FRACTION,
    LENGTH,
    LIVE_X,
    LIVE_Y,
    PER_LENGTH,
    SIN,
    TURN,
)
from ...sections.fibres import BENDING_STIFFNESS
from .newton import (
    BY_X,
    BY_Y,
    DIAGONAL,
    MISFIT,
    TURN_FIX,
    TURN_RATE,
    Closure,
    Correction,
    Station,
    in_links,
    solve_links,
)
from .steps import FAR_TURN, STEP_ROWS, Problem, combine_rows, directions, length_of, rest

SHAPE_X, SHAPE_Y, PERFECT, KEPT_STIFFNESS, KEPT_PRESSING = (
    STEP_ROWS,
    STEP_ROWS + 1,
    STEP_ROWS + 2,
    STEP_ROWS + 6,
    STEP_ROWS + 7,
)
MOVED_X = STEP_ROWS + 8  # a node's displacement has two rows
SNAP_TURN, ALL_ROWS = STEP_ROWS + 10, STEP_ROWS + 12  # a state before a snap has two
_NO_COMPRESSION = 1e-9  # of the loads: less is rounding
_SMALL_MODE = 1e-6  # the size at which a mode is kept, so that its strains stay linear
_FIRST_FACTOR = 20.0  # of the greatest N·l²/EI: below the critical one of most arches
_NEAR_MODE, _SAME_FACTOR = 2e-3, 1e-7  # of the critical factor: a stable one is this near, and the estimate has settled
_MOST_ROUNDS = 60
_GOLDEN = 0.5 * (math.sqrt(5.0) - 1.0)
_SPANS_AN_IMPERFECTION = 500.0  # by default


@generic
def press(parts: Any, v: Variant, p: Problem, linear: Correction) -> Any:
    """After the elastic `directions` at rest: keep the geometric stiffness of their forces, and leave rows with none.

    The result is for `solve_pressed`.
    """
    c = p.c
    xx = xy = yy = broadcast_native(0.0)
    for k in range(0, p.chain.nodes + 1, NATIVE):
        force_x = linear.rate_x + in_links(c, DEAD_X, k) + in_links(c, LIVE_X, k)
        force_y = linear.rate_y + in_links(c, DEAD_Y, k) + in_links(c, LIVE_Y, k)
        store(c, KEPT_PRESSING, k, force_x * fetch(c, CHORD_X, native(k)) + force_y * fetch(c, CHORD_Y, native(k)))
        length = fetch(c, LENGTH, native(k))
        run, climb = length * fetch(c, COS, native(k)), length * fetch(c, SIN, native(k))
        xx += run * fetch(c, BY_X, native(k))
        xy += run * fetch(c, BY_Y, native(k))
        yy += climb * fetch(c, BY_Y, native(k))
    return Closure(pack(total(xx), total(xy), 0.0, 0.0), pack(total(xy), total(yy), 0.0, 0.0))


@generic
def solve_pressed(parts: Any, v: Variant, p: Problem, closure: Any, factor: float) -> Correction:
    return solve_links(v, p.c, p.chain.nodes, closure, p.solved)


@inline
def trace_mode(c: Table, nodes: int, solution: Correction, x: float, y: float) -> None:
    """Into SHAPE_X and SHAPE_Y, from the movement of its left end."""
    for k in range(nodes):
        stretch = (
            solution.fix_x * (c[BY_X, k] + c[BY_X, k - 1]) + solution.fix_y * (c[BY_Y, k] + c[BY_Y, k - 1])
            if k
            else 0.0
        )
        x += 0.5 * stretch * c[CHORD_X, k] - c[TURN_FIX, k] * c[CHORD_Y, k]
        y += 0.5 * stretch * c[CHORD_Y, k] + c[TURN_FIX, k] * c[CHORD_X, k]
        c[SHAPE_X, k], c[SHAPE_Y, k] = x, y


@generic
def shape_as_mode(parts: Any, p: Problem, solution: Correction) -> None:
    trace_mode(p.c, p.chain.nodes, solution, 0.0, 0.0)


@kernel
def _is_stable(v: Variant, p: Problem, closure: Any, factor: float) -> Correction:
    """Under this multiple of the axial forces. Each call is also a step of inverse iteration on TURN_FIX."""
    c = p.c
    for k in range(0, p.chain.nodes + 1, NATIVE):
        pressing = fetch(c, KEPT_PRESSING, native(k))
        store(c, DIAGONAL, k, fetch(c, KEPT_STIFFNESS, native(k)) + factor * pressing)
        store(c, MISFIT, k, pressing * fetch(c, TURN, native(k)))
    return solve_pressed(p.parts, v, p, closure, factor)


@inline
def _distance_to_mode(c: Table, nodes: int) -> float:
    """Rayleigh's quotient after such a step: by how much the factor of the nearest mode is higher."""
    before = after = broadcast_native(0.0)
    for k in range(0, nodes + 1, NATIVE):
        pushed = where(
            ramp(broadcast_native(k)) > nodes, 0.0, fetch(c, KEPT_PRESSING, native(k)) * fetch(c, TURN_FIX, native(k))
        )
        before += pushed * fetch(c, TURN, native(k))
        after += pushed * fetch(c, TURN_FIX, native(k))
    return total(before) / total(after)


@inline
def _next_factor(low: float, high: float, estimate: float) -> float:
    """Just short of the estimate, if that is within the bracket. One at the mode itself would make all singular."""
    if high - low < _NEAR_MODE * low:
        return low
    if low < estimate < min(high, 8.0 * low):
        return max(estimate - max(0.1 * (estimate - low), 0.2 * _NEAR_MODE * low), low)
    return 4.0 * low if high == math.inf else 0.5 * (low + high)


@inline
def _start_iteration(c: Table, nodes: int) -> float:
    """From a TURN that is neither even nor odd. Returns the greatest N/EI, or 0 if nothing is compressed."""
    pressed = gross = broadcast_native(0.0)
    for k in range(0, nodes + 1, NATIVE):
        numbers = ramp(broadcast_native(k))
        is_beyond = numbers > nodes
        scattered = numbers * _GOLDEN - floor(numbers * _GOLDEN)
        softness = 1.0 / fetch(c, BENDING_STIFFNESS, native(k))
        store(c, KEPT_STIFFNESS, k, fetch(c, DIAGONAL, native(k)))
        store(c, TURN, k, where(is_beyond, 0.0, scattered + numbers * (1.0 / nodes)))
        axial = fetch(c, KEPT_PRESSING, native(k)) * fetch(c, PER_LENGTH, native(k))
        weight = abs(fetch(c, DEAD_Y, native(k)) + fetch(c, LIVE_Y, native(k)))
        pressed = maximum(where(is_beyond, 0.0, -axial * softness), pressed)
        gross += where(is_beyond, 0.0, weight * softness)
    return greatest(pressed) if greatest(pressed) > _NO_COMPRESSION * total(gross) / nodes else 0.0


@apart
def _find_mode(v: Variant, p: Problem, linear: Correction) -> None:
    """Under the linear elastic forces of all loads. The critical factor is bracketed by the count of unstable modes."""
    c = p.c
    nodes = p.chain.nodes
    closure = press(p.parts, v, p, linear)
    pressed = _start_iteration(c, nodes)
    if not pressed:
        return
    low, high, estimate = 0.0, math.inf, math.nan
    factor = _FIRST_FACTOR / (pressed * p.chain.length**2)
    for _ in range(_MOST_ROUNDS):
        solution = _is_stable(v, p, closure, factor)
        before = estimate
        if solution.unstable_modes:
            high = factor
        else:
            low, estimate = factor, factor + _distance_to_mode(c, nodes)
            combine_rows(c, nodes, TURN, TURN_FIX, _SMALL_MODE / length_of(c, nodes, TURN_FIX), TURN_FIX, 0.0)
            is_near = 0.0 < estimate - low < _NEAR_MODE * low or high - low < _NEAR_MODE * low
            if is_near and abs(estimate - before) < _SAME_FACTOR * low:
                break
        factor = _next_factor(low, high, estimate)
    if solution.unstable_modes:
        solution = _is_stable(v, p, closure, low)
    shape_as_mode(p.parts, p, solution)
    largest = 0.0
    for k in range(nodes):
        x, y = c[SHAPE_X, k], c[SHAPE_Y, k]
        largest = x if abs(x) > abs(largest) else largest
        largest = y if abs(y) > abs(largest) else largest
    combine_rows(c, nodes, SHAPE_X, SHAPE_X, 1.0 / largest, SHAPE_X, 0.0)


@inline
def amplitude_of(v: Variant) -> float:
    return v.arch.span / _SPANS_AN_IMPERFECTION if math.isnan(v.arch.imperfection) else v.arch.imperfection


@kernel
def likeness_to_shape(p: Problem, row: int) -> float:
    """Of a row of rotations: the cosine of its angle to those of the imperfection."""
    c = p.c
    both = own = of_shape = broadcast_native(0.0)
    for j in range(0, p.chain.nodes - 1, NATIVE):
        x, y = fetch(c, PERFECT, native(j + 1)), fetch(c, PERFECT + 1, native(j + 1))
        turn = fetch(c, row, native(j + 1))
        dx = fetch(c, SHAPE_X, native(j + 1)) - fetch(c, SHAPE_X, native(j))
        dy = fetch(c, SHAPE_Y, native(j + 1)) - fetch(c, SHAPE_Y, native(j))
        square, across = x * x + y * y, x * dy - y * dx
        both += turn * across
        own += turn * turn * square
        of_shape += across * across / maximum(square, TINY)
    return total(both) / math.sqrt(total(own) * total(of_shape))


@apart
def find_shape(v: Variant, p: Problem, arch_nodes: int) -> float:
    """Fill SHAPE_X and SHAPE_Y, to a greatest movement of 1. An arch that nothing compresses has no mode.

    Returns the amplitude with the sign that adds to the deflection, which is likely to be the worse.
    """
    c = p.c
    for k in range(0, p.chain.nodes + NATIVE, NATIVE):
        store(c, SHAPE_X, k, broadcast_native(0.0))
        store(c, SHAPE_Y, k, broadcast_native(0.0))
        if v.arch.imperfection_shape == SINE_SHAPE and k < arch_nodes:
            store(c, SHAPE_Y, k, sincos(math.pi - 2.0 * math.pi * fetch(c, FRACTION, native(k)))[0])
        for part, row in enumerate((CHORD_X, CHORD_Y, COS, SIN)):
            store(c, PERFECT + part, k, fetch(c, row, native(k)))
    if not amplitude_of(v):
        return 0.0
    rest(c, p.chain)
    linear = directions(v, p, Station(0.0, 0.0, 0.0), True)[0]
    combine_rows(c, p.chain.nodes, FAR_TURN, TURN_RATE, 1.0, TURN_RATE, 0.0)
    if v.arch.imperfection_shape == MODE_SHAPE:
        _find_mode(v, p, linear)
    return -amplitude_of(v) if likeness_to_shape(p, FAR_TURN) < 0.0 else amplitude_of(v)


@apart
def impose_on_chain(c: Table, nodes: int, amplitude: float) -> None:
    """A node's tangent turns by the mean of its two links."""
    turn_before = weight_before = 0.0
    for k in range(1, nodes + 1):
        turn = weight = 0.0
        if k < nodes:
            x, y = c[PERFECT, k], c[PERFECT + 1, k]
            dx = amplitude * (c[SHAPE_X, k] - c[SHAPE_X, k - 1])
            dy = amplitude * (c[SHAPE_Y, k] - c[SHAPE_Y, k - 1])
            c[CHORD_X, k] = x + dx
            c[CHORD_Y, k] = y + dy
            turn = x * dy - y * dx
            weight = x * (x + dx) + y * (y + dy)
        slope = (turn + turn_before) / (weight + weight_before) if weight + weight_before > 0.0 else 0.0
        cosine = c[PERFECT + 2, k - 1]
        sine = c[PERFECT + 3, k - 1]
        scale = 1.0 / math.sqrt(1.0 + slope * slope)
        c[COS, k - 1] = scale * (cosine - slope * sine)
        c[SIN, k - 1] = scale * (sine + slope * cosine)
        turn_before, weight_before = turn, weight


@generic
def impose(parts: Any, p: Problem, amplitude: float) -> None:
    impose_on_chain(p.c, p.chain.nodes, amplitude)
