"""Small functions on packs: circular and hyperbolic ones, table look-up, and the 4×4 inverse."""

import math

from .jit import Table, inline
from .simd import (
    Pack,
    broadcast,
    floor,
    gather,
    greatest,
    joined,
    maximum,
    minimum,
    pack,
    ramp,
    shuffler,
    sqrt,
    tags_from,
    total,
    where,
    with_tags,
)

HUGE, TINY = 1e300, 1e-300  # stand for infinity and zero where those would give NaN, or could not carry a tag
_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(11))
_COSINE_SERIES = tuple((-1) ** k / math.factorial(2 * k) for k in range(11))
_SMALL_ANGLE = 0.125  # below which five terms of a series give every digit
_SMALL_TANGENT = math.tan(math.pi / 16.0)
_ARCTANGENT_SERIES = tuple((-1) ** k / (2 * k + 1) for k in range(11))
_SINH_SERIES, _COSH_SERIES = (tuple(1.0 / math.factorial(2 * k + first) for k in range(11)) for first in (1, 2))

# Gauss's rule of three points from 0 to 1. A fourth element looks at the end, and has no weight.
GAUSS_PLACES = (0.5 - math.sqrt(0.15), 0.5, 0.5 + math.sqrt(0.15), 1.0)
GAUSS_WEIGHTS = (5.0 / 18.0, 8.0 / 18.0, 5.0 / 18.0, 0.0)

_first_element = shuffler(0, 0, 0, 0)
_even_elements, _odd_elements = shuffler(0, 4, 2, 6), shuffler(1, 5, 3, 7)
_low_halves, _high_halves = shuffler(0, 1, 4, 5), shuffler(2, 3, 6, 7)
_first_other, _second_other, _third_other = shuffler(1, 0, 0, 0), shuffler(2, 2, 1, 1), shuffler(3, 3, 3, 2)

Matrix = tuple[Pack, Pack, Pack, Pack]


@inline
def first(values: Pack) -> Pack:
    return _first_element(values, values)


@inline
def unit(index: int) -> Pack:
    """1 in this element, and 0 in the others."""
    return where(abs(ramp(-index)) < 0.5, 1.0, 0.0)


@inline
def broadcast_wide(value: float) -> Pack:
    """A wide pack of one number."""
    return joined(value, value)


@inline
def tagged(values: Pack, column: int) -> Pack:
    return with_tags(values, tags_from(column))


@inline
def clip(values: Pack, low: Pack, high: Pack) -> Pack:
    return minimum(maximum(values, low), high)


@inline
def either(is_first: Pack, first: Pack, second: Pack) -> Pack:
    """`where`, for a result that replaces the second in memory. LLVM would store that masked, which is slow on AMD."""
    return where(is_first, first, 0.0) + where(is_first, 0.0, second)


@inline
def _series(c: tuple[float, ...], x: Pack) -> Pack:
    """Σ c[k]·xᵏ to k = 10, in pairs, so that the multiplications do not wait for each other."""
    x2 = x * x
    x4 = x2 * x2
    low = (c[0] + c[1] * x) + (c[2] + c[3] * x) * x2
    middle = (c[4] + c[5] * x) + (c[6] + c[7] * x) * x2
    return low + x4 * (middle + x4 * (c[8] + c[9] * x + c[10] * x2))


@inline
def _short_series(c: tuple[float, ...], x: Pack) -> Pack:
    """The same, to k = 4."""
    return c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * c[4])))


@inline
def sincos(angle: Pack) -> tuple[Pack, Pack]:
    """For |angle| ≤ π, to a few roundings: the series of the half angle, doubled."""
    half = 0.5 * angle
    sine = half * _series(_SINE_SERIES, half * half)
    cosine = _series(_COSINE_SERIES, half * half)
    return 2.0 * sine * cosine, (cosine - sine) * (cosine + sine)


@inline
def sine_and_versine(angle: Pack) -> tuple[Pack, Pack]:
    """The versine, 1 − cos, keeps its digits for a small angle. Beyond a whole turn, they are those of a whole turn."""
    if greatest(abs(angle)) < _SMALL_ANGLE:
        square = angle * angle
        return angle * _short_series(_SINE_SERIES, square), square * _short_series(_COSH_SERIES, -square)
    half_sin, half_cos = sincos(0.5 * clip(angle, -2.0 * math.pi, 2.0 * math.pi))
    return 2.0 * half_sin * half_cos, 2.0 * half_sin * half_sin


@inline
def sinh_cosh(value: Pack) -> tuple[Pack, Pack]:
    """sinh and cosh − 1, for |value| ≤ 24 to a few roundings: the series of a sixteenth, doubled four times."""
    part = 0.0625 * value
    sinh = part * _series(_SINH_SERIES, part * part)
    excess = part * part * _series(_COSH_SERIES, part * part)
    for _ in range(4):
        sinh, excess = 2.0 * sinh * (1.0 + excess), 2.0 * sinh * sinh
    return sinh, excess


@inline
def angle_of(x: Pack, y: Pack) -> Pack:
    """Of the vector (x, y), for y > 0: the series of as small a part of it as that needs."""
    parts = 1.0
    while parts < 16.0 and greatest(y - _SMALL_TANGENT * x) > 0.0:
        x += sqrt(x * x + y * y)
        parts *= 2.0
    tangent = y / x
    return parts * tangent * _series(_ARCTANGENT_SERIES, tangent * tangent)


@inline
def on_parabola(start: Pack, middle: Pack, stop: Pack, w: Pack) -> tuple[Pack, Pack]:
    """The value and the slope at w, from 0 to 1, of the parabola through three values."""
    slope = 4.0 * (middle - start) - (stop - start)
    bend = 2.0 * ((start - middle) + (stop - middle))
    return start + w * (slope + w * bend), slope + 2.0 * w * bend


@inline
def cube_root(value: Pack) -> Pack:
    """To rounding for values from 1e-6 to 1e6: the power 85/256 by square roots, and Halley's method from there."""
    root = value
    for _ in range(3):
        root = value * sqrt(sqrt(root))
    root = sqrt(sqrt(root))
    for _ in range(2):
        cube = root * root * root
        root *= (cube + 2.0 * value) / (2.0 * cube + value)
    return root


@inline
def locate(table: Table, row: int, start: int, count: int, values: Pack) -> Pack:
    """The column that starts the interval holding each value, among `count` rising entries from `start`."""
    low, high = broadcast(start), broadcast(start + count - 1)
    remaining = count - 1
    while remaining > 1:
        middle = floor(0.5 * (low + high))
        below = values < gather(table, row, middle)
        low, high = where(below, low, middle), where(below, middle, high)
        remaining = (remaining + 1) // 2
    return low


@inline
def transpose(matrix: Matrix) -> Matrix:
    a, b, c, d = matrix
    ab_even = _even_elements(a, b)
    ab_odd = _odd_elements(a, b)
    cd_even = _even_elements(c, d)
    cd_odd = _odd_elements(c, d)
    return (
        _low_halves(ab_even, cd_even),
        _low_halves(ab_odd, cd_odd),
        _high_halves(ab_even, cd_even),
        _high_halves(ab_odd, cd_odd),
    )


@inline
def cross(a: Pack, b: Pack, c: Pack) -> Pack:
    """The vector normal to three others, whose product with a fourth is the determinant (fourth, a, b, c)."""
    b1 = _first_other(b, b)
    b2 = _second_other(b, b)
    b3 = _third_other(b, b)
    c1 = _first_other(c, c)
    c2 = _second_other(c, c)
    c3 = _third_other(c, c)
    minors = (
        _first_other(a, a) * (b2 * c3 - b3 * c2)
        - _second_other(a, a) * (b1 * c3 - b3 * c1)
        + _third_other(a, a) * (b1 * c2 - b2 * c1)
    )
    return minors * pack(1.0, -1.0, 1.0, -1.0)


@inline
def inverse_columns(rows: Matrix) -> Matrix:
    """By cofactors, which need no pivoting and so do not care about the units of the columns."""
    a, b, c, d = rows
    normal = cross(b, c, d)
    scale = 1.0 / total(a * normal)
    return normal * scale, cross(a, c, d) * -scale, cross(d, a, b) * scale, cross(c, a, b) * -scale


@inline
def combine(vectors: Matrix, weights: Pack) -> Pack:
    """The sum of four vectors, each times its element of the weights."""
    w0, w1, w2, w3 = transpose((weights, weights, weights, weights))
    return (vectors[0] * w0 + vectors[1] * w1) + (vectors[2] * w2 + vectors[3] * w3)


@inline
def gauss_rule(node: int) -> tuple[float, float]:
    """One of three places between 0 and 1, and its weight."""
    return GAUSS_PLACES[node], GAUSS_WEIGHTS[node]
