"""A symmetric matrix that keeps each row from its first entry to the diagonal, one after another.

Row i ends before `ends[i + 1]`, so entry (i, j) is at ends[i + 1] − 1 − i + j.
"""

from ...core.jit import Array, apart, inline


@inline
def row_of(ends: Array, i: int) -> tuple[int, int]:
    """Where its column 0 would be, and its first column."""
    return ends[i + 1] - 1 - i, i + 1 - ends[i + 1] + ends[i]


@inline
def add_entry(matrix: Array, ends: Array, i: int, j: int, value: float) -> None:
    """One above the diagonal is passed over, as its twin is added too."""
    if i >= j:
        matrix[ends[i + 1] - 1 - i + j] += value


@inline
def clear_matrix(matrix: Array, ends: Array, size: int) -> None:
    for k in range(ends[size]):
        matrix[k] = 0.0


@apart
def factorise_skyline(a: Array, ends: Array, size: int, stops: bool) -> int:
    """L·D·Lᵀ in place, with 1/D on the diagonal. Returns how many pivots are not positive; it may stop at one."""
    negative = 0
    for i in range(size):
        row, first = row_of(ends, i)
        for j in range(first + 1, i):
            other, its_first = row_of(ends, j)
            value = a[row + j]
            for k in range(max(first, its_first), j):
                value -= a[row + k] * a[other + k]
            a[row + j] = value
        pivot = a[row + i]
        for j in range(first, i):
            factor = a[row + j] * a[ends[j + 1] - 1]
            pivot -= factor * a[row + j]
            a[row + j] = factor
        a[row + i] = 1.0 / pivot
        negative += not pivot > 0.0
        if negative and stops:
            break
    return negative


@apart
def solve_skyline(a: Array, ends: Array, size: int, x: Array) -> None:
    """With the factors, in place."""
    for i in range(size):
        row, first = row_of(ends, i)
        value = x[i]
        for j in range(first, i):
            value -= a[row + j] * x[j]
        x[i] = value
    for i in range(size):
        x[i] *= a[ends[i + 1] - 1]
    for i in range(size - 1, 0, -1):
        row, first = row_of(ends, i)
        value = x[i]
        for j in range(first, i):
            x[j] -= a[row + j] * value
