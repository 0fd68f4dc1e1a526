"""A smooth axis through surveyed points.

The curve is a cubic between each two points, in the length along their chords, with the tangent at a point taken
from the parabola through it and its neighbours. A bad point therefore disturbs only its neighbourhood.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .model.fields import Pairs


class Survey(NamedTuple):
    span: float
    rise: float
    offset: float
    knots: NDArray[np.float64]  # rows: u; height above the chord over the rise, its slope; x/span, its slope


def _at_midspan(knots: NDArray[np.float64]) -> float:
    start = min(int(np.searchsorted(knots[3], 0.5, side="right")) - 1, knots.shape[1] - 2)
    width = knots[0, start + 1] - knots[0, start]

    def cubic(row: int, w: float) -> float:
        (v0, v1), (m0, m1) = knots[row, start : start + 2], width * knots[row + 1, start : start + 2]
        return float((1 - w) ** 2 * (v0 * (1 + 2 * w) + m0 * w) + w**2 * (v1 * (3 - 2 * w) - m1 * (1 - w)))

    low, high = 0.0, 1.0
    for _ in range(55):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if cubic(3, middle) < 0.5 else (low, middle)
    return cubic(1, low)


@functools.lru_cache(maxsize=8)
def survey_of(points: Pairs) -> Survey:
    x, y = (np.array(points) - points[0]).T
    span, offset = float(x[-1]), float(y[-1])
    length = np.concatenate([[0.0], np.cumsum(np.hypot(np.diff(x), np.diff(y)))])
    u, height = length / length[-1], y - offset * x / span
    knots = np.array(
        [u, height, np.gradient(height, u, edge_order=2), x / span, np.gradient(x / span, u, edge_order=2)]
    )
    rise = _at_midspan(knots)
    if rise > 0.0:
        knots[1:3] /= rise
    return Survey(span, rise, offset, knots)
