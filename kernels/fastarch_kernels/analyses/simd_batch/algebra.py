"""Four equations in four unknowns, in every element at once."""

from ...core.jit import inline
from ...core.native import broadcast_native
from ...core.simd import Pack

Vector = tuple[Pack, Pack, Pack, Pack]
Rows = tuple[Vector, Vector, Vector, Vector]


@inline
def dot(a: Vector, b: Vector) -> Pack:
    return (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])


@inline
def times(rows: Rows, b: Vector) -> Vector:
    return dot(rows[0], b), dot(rows[1], b), dot(rows[2], b), dot(rows[3], b)


@inline
def _column(rows: Rows, k: int) -> Vector:
    return rows[0][k], rows[1][k], rows[2][k], rows[3][k]


@inline
def flipped(rows: Rows) -> Rows:
    return _column(rows, 0), _column(rows, 1), _column(rows, 2), _column(rows, 3)


@inline
def _added(a: Vector, factor: Pack, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]


@inline
def _normal(a: Vector, b: Vector, c: Vector, factor: Pack) -> Vector:
    """To three vectors: its product with a fourth is the determinant (fourth, a, b, c), times the factor."""
    m01 = b[0] * c[1] - b[1] * c[0]
    m02 = b[0] * c[2] - b[2] * c[0]
    m03 = b[0] * c[3] - b[3] * c[0]
    m12 = b[1] * c[2] - b[2] * c[1]
    m13 = b[1] * c[3] - b[3] * c[1]
    m23 = b[2] * c[3] - b[3] * c[2]
    return (
        factor * (a[1] * m23 - a[2] * m13 + a[3] * m12),
        factor * (a[2] * m03 - a[0] * m23 - a[3] * m02),
        factor * (a[0] * m13 - a[1] * m03 + a[3] * m01),
        factor * (a[1] * m02 - a[0] * m12 - a[2] * m01),
    )


@inline
def inverse_of(rows: Rows) -> Rows:
    a, b, c, d = rows
    scale = 1.0 / dot(a, _normal(b, c, d, broadcast_native(1.0)))
    return flipped(
        (_normal(b, c, d, scale), _normal(a, c, d, -scale), _normal(d, a, b, scale), _normal(c, a, b, -scale))
    )


@inline
def solution(rows: Rows, inverse: Rows, target: Vector) -> Vector:
    """With one step of refinement."""
    first = times(inverse, target)
    return _added(first, 1.0, times(inverse, _added(target, -1.0, times(rows, first))))
