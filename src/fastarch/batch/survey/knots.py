"""An axis as the kernels read it: a cubic between each two knots, with a value and a slope at each."""

import itertools
from typing import NamedTuple

import numpy as np

from .scatter import Floats, Points, along, mirrored
from .smoothing import Spline


class Curve(NamedTuple):
    """Knots from one springing to the other: the parameter u from 0 to 1, the places, and their rates in u."""

    u: Floats
    places: Points
    rates: Points

    def mirrored(self) -> "Curve":
        """In x = 0, and still from left to right."""
        return Curve(1.0 - self.u[::-1], mirrored(self.places), np.conj(self.rates[::-1]))


class Knots(NamedTuple):
    """The table's rows are u; the height above the chord over the rise, and its slope; x/span, and its slope."""

    table: Floats
    rise: float
    offset: float


def curve_through(points: Points) -> Curve:
    """In the length along the chords, with each tangent from the parabola through a point and its neighbours."""
    u = along(points) / along(points)[-1]
    return Curve(u, points, np.gradient(points, u, edge_order=2))


def curve_of(spline: Spline, symmetric: bool) -> Curve:
    """Between the feet of the first point and the last, with enough knots to keep about seven digits."""
    first, last = spline.feet[[0, -1]]
    breaks = np.unique([0.0, 1.0, *np.clip((spline.curve.t - first) / (last - first), 0.0, 1.0)])
    breaks = np.concatenate([[0.0], breaks[(breaks > 1e-3) & (breaks < 1.0 - 1e-3)], [1.0]])
    u = np.unique(np.concatenate([np.linspace(a, b, 3 + int(30 * (b - a))) for a, b in itertools.pairwise(breaks)]))
    if symmetric:
        half = u[u < 0.5 - 1e-4]
        u = np.concatenate([half, [0.5], 1.0 - half[::-1]])
    s = first + (last - first) * u
    curve = Curve(u, spline.curve(s), (last - first) * spline.curve(s, 1))
    if not symmetric:
        return curve
    image = curve.mirrored()  # the knots of a spline need not be symmetric, though its points are
    across = (curve.places[0] + curve.places[-1]).real
    return Curve(u, 0.5 * (curve.places + image.places + across), 0.5 * (curve.rates + image.rates))


def _at_midspan(table: Floats) -> float:
    start = min(int(np.searchsorted(table[3], 0.5, side="right")) - 1, table.shape[1] - 2)
    width = table[0, start + 1] - table[0, start]

    def cubic(row: int, w: float) -> float:
        (v0, v1), (m0, m1) = table[row, start : start + 2], width * table[row + 1, start : start + 2]
        return float((1 - w) ** 2 * (v0 * (1 + 2 * w) + m0 * w) + w**2 * (v1 * (3 - 2 * w) - m1 * (1 - w)))

    low, high = 0.0, 1.0
    for _ in range(55):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if cubic(3, middle) < 0.5 else (low, middle)
    return cubic(1, low)


def knots_of(curve: Curve) -> Knots:
    places = curve.places - curve.places[0]
    span, offset = places[-1].real, places[-1].imag
    x, x_rate = places.real / span, curve.rates.real / span
    if (np.diff(x) <= 0.0).any():  # noise can tip an upright springing a hair past the vertical
        x, x_rate = np.clip(x, 0.0, 1.0), np.maximum(x_rate, 0.0)
        x = np.where(x < 0.5, np.maximum.accumulate(x), np.minimum.accumulate(x[::-1])[::-1])
    table = np.array([curve.u, places.imag - offset * x, curve.rates.imag - offset * x_rate, x, x_rate])
    rise = _at_midspan(table)
    if rise > 0.0:
        table[1:3] /= rise
    return Knots(table, rise, float(offset))


def corner_of(curve: Curve) -> float | None:
    """The x of a place where the curve turns far more sharply than on either side of it."""
    even = np.linspace(0.0, 1.0, 41)
    places = curve.places if curve.u.size <= even.size else np.interp(even, curve.u, curve.places)
    chords = np.diff(places)
    turns = np.abs(np.angle(chords[1:] / chords[:-1]))
    for k in range(2, turns.size - 2):
        if turns[k] == turns[k - 2 : k + 3].max() and turns[k] > 0.15 + 3.0 * max(turns[k - 2], turns[k + 2]):
            return float((places[k + 1] - places[0]).real)
    return None
