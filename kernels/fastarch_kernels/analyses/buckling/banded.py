"""The lowest positive λ at which K + λ·G, both symmetric and banded, stops being positive definite.

A matrix is a table whose row i holds the entries from the diagonal rightward, with spare rows of zeros below.
"""

import math
from typing import Any, NamedTuple

from ...core.jit import Array, Table, generic, inline, kernel
from ...core.simd import NARROW, fetch, store

BAND = 6
ROW_WIDTH = 16  # room to read two packs from anywhere in the band
_BRACKET = 1e-7
_ANY_MULTIPLE = 1e15  # times the guess: a shift that is still definite here has no mode above it


class Pencil(NamedTuple):
    stiffness: Table
    geometric: Table
    factors: Table
    mode: Array  # with BAND spare entries at its end, like `image`
    image: Array


@kernel
def _factorise(pencil: Pencil, size: int, shift: float) -> bool:
    """L·D·Lᵀ of K + shift·G, with 1/D on the diagonal. False as soon as a pivot shows that it is not definite."""
    a = pencil.factors
    for i in range(size + BAND):
        for column in (0, NARROW):
            store(a, i, column, fetch(pencil.stiffness, i, column) + shift * fetch(pencil.geometric, i, column))
        store(a, i, 2 * NARROW, 0.0)
    for i in range(size):
        if not a[i, 0] > 0.0:
            return False
        reciprocal = 1.0 / a[i, 0]
        for q in range(1, BAND + 1):
            multiple = a[i, q] * reciprocal
            store(a, i + q, 0, fetch(a, i + q, 0) - multiple * fetch(a, i, q))
            if q + NARROW <= BAND:
                store(a, i + q, NARROW, fetch(a, i + q, NARROW) - multiple * fetch(a, i, q + NARROW))
        store(a, i, 0, fetch(a, i, 0) * reciprocal)
        store(a, i, NARROW, fetch(a, i, NARROW) * reciprocal)
        a[i, 0] = reciprocal
    return True


@inline
def _solve(a: Table, size: int, right: Array, x: Array) -> None:
    """The last few unknowns stay in registers, as each row waits for the one before."""
    r1 = r2 = r3 = r4 = r5 = r6 = 0.0
    for i in range(size):
        value = right[i] - r1
        r1, r2, r3 = r2 + a[i, 1] * value, r3 + a[i, 2] * value, r4 + a[i, 3] * value
        r4 = r5 + a[i, 4] * value
        r5 = r6 + a[i, 5] * value
        r6 = a[i, 6] * value
        x[i] = value * a[i, 0]
    r1 = r2 = r3 = r4 = r5 = r6 = 0.0
    for i in range(size - 1, -1, -1):
        x[i] = x[i] - a[i, 6] * r6 - a[i, 5] * r5 - a[i, 4] * r4 - a[i, 3] * r3 - a[i, 2] * r2 - a[i, 1] * r1
        r6 = r5
        r5 = r4
        r4 = r3
        r3 = r2
        r2 = r1
        r1 = x[i]


@inline
def _soften(g: Table, size: int, x: Array, out: Array) -> tuple[float, float]:
    before = after = r1 = r2 = r3 = r4 = r5 = r6 = 0.0
    for i in range(size):
        value = r1
        own = x[i]
        for q in range(BAND + 1):
            value += g[i, q] * x[i + q]
        r1, r2, r3 = r2 + g[i, 1] * own, r3 + g[i, 2] * own, r4 + g[i, 3] * own
        r4 = r5 + g[i, 4] * own
        r5 = r6 + g[i, 5] * own
        r6 = g[i, 6] * own
        before += own * out[i]
        after -= own * value
        out[i] = -value
    return before, after


@generic
def factorise(pencil: Any, size: int, shift: float) -> bool:
    """Whether K + shift·G is definite. If so, its factors are kept."""
    return _factorise(pencil, size, shift)


@generic
def solve_image(pencil: Any, size: int) -> None:
    """With those factors, into the mode."""
    _solve(pencil.factors, size, pencil.image, pencil.mode)


@generic
def soften(pencil: Any, size: int) -> tuple[float, float]:
    """Make the image −G·mode. Returns mode·image from before and from after."""
    return _soften(pencil.geometric, size, pencil.mode, pencil.image)


@kernel
def _iterate(pencil: Any, size: int, shift: float) -> float:
    """One step of inverse iteration. Returns the Rayleigh quotient, a bound from above; infinite if G stiffens."""
    solve_image(pencil, size)
    energy, softening = soften(pencil, size)
    scale = 1.0 / math.sqrt(energy)
    for i in range(size):
        pencil.image[i] *= scale
    return shift + energy / softening if softening > 0.0 else math.inf


@kernel
def lowest_mode(pencil: Any, size: int, guess: float) -> float:
    """Returns λ to about seven digits and leaves its mode; infinite if there is none, NaN if K is not definite.

    Shifts rise toward λ from below, where a definite factorisation proves that no mode has been passed. So the
    lowest is found even where two cross.
    """
    for i in range(size + BAND):
        pencil.mode[i] = (i * 0.6180339887498949) % 1.0 + i / size if i < size else 0.0  # neither even nor odd
    soften(pencil, size)
    low, high, shift = 0.0, math.inf, 0.0
    for _ in range(200):
        if factorise(pencil, size, shift):
            low = shift
            previous = _iterate(pencil, size, shift)
            quotient = _iterate(pencil, size, shift)
            high = min(high, quotient)
            if high - low <= _BRACKET * low:
                _iterate(pencil, size, shift)
                return high
            if high == math.inf and low > _ANY_MULTIPLE * guess:
                return high
            settling = 2.0 * (previous - quotient) if previous < math.inf and quotient == high else high
            step_back = min(max(settling, 0.5 * _BRACKET * high), 0.4 * (high - low))
            shift = high - step_back if high < math.inf else max(8.0 * low, guess)
        elif shift == 0.0:
            return math.nan
        else:
            high = shift
            shift = (
                low if high - low <= _BRACKET * low else 0.5 * (low + high) if high < 4.0 * low else 0.25 * (high + low)
            )
    return math.nan
