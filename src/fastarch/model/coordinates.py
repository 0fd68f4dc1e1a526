"""Which two columns of a survey are the plane of the arch."""

import numpy as np
from numpy.typing import NDArray

_FLAT = 0.01  # of the span: a coordinate that varies less may be the one across the arch


def is_numbering(column: NDArray[np.float64]) -> bool:
    """Whole numbers that count up or down, mostly by one."""
    steps = np.diff(column) * np.sign(column[-1] - column[0])
    return bool((column == np.rint(column)).all() and steps.size and steps.min() >= 1 and np.median(steps) == 1)


def _is_pen(column: NDArray[np.float64]) -> bool:
    """A code for pen up or down: two small whole numbers."""
    return len(np.unique(column)) == 2 and set(column.tolist()) <= {-1, 0, 1, 2, 3} and column.size > 4


def plane_columns(table: NDArray[np.float64]) -> list[int] | None:
    """Those of x and y, once a constant column, a pen and a numbering are left out. None if two are not left."""
    kept = list(range(table.shape[1]))
    for is_spare in (lambda column: np.ptp(column) == 0.0, _is_pen):
        for k in reversed(kept):
            if len(kept) > 2 and is_spare(table[:, k]):
                kept.remove(k)
    if len(kept) > 2 and is_numbering(table[:, kept[0]]):
        rest = _without_flat(table, kept[1:])
        if len(rest) == 2 and np.ptp(table[:, rest[0]]) < 1.05 * abs(table[-1, rest[0]] - table[0, rest[0]]):
            return rest
    kept = _without_flat(table, kept)
    if len(kept) == 3 and is_numbering(table[:, kept[-1]]):
        kept.pop()
    return kept if len(kept) == 2 else None


def _without_flat(table: NDArray[np.float64], kept: list[int]) -> list[int]:
    """A slice of a scan is constant only to within its noise."""
    if len(kept) < 3:
        return kept
    ranges = np.ptp(table[:, kept], axis=0)
    least, second = np.sort(ranges)[:2]
    flat = least < min(_FLAT * ranges.max(), 0.05 * second)
    return [k for k, size in zip(kept, ranges, strict=True) if not (flat and size == least)]
