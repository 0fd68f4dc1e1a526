"""Least-squares splines through a survey, from the stiffest to the most pliant, and the choice among them.

Each is x(s) + i·y(s) in the length s along the one before, so that noise along the curve only moves a point's s. The
next has more knots, where the points lie most to one side.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .scatter import Floats, Points, along, feet_on_line, outline

_DEGREE, _MOST_KNOTS = 5, 80
_SHORTEST = 1.0 / 300.0  # between two knots, of the whole length


class Spline(NamedTuple):
    curve: Any  # s → x + iy, for s from 0 to 1
    feet: Floats  # the s nearest to each point
    distances: Floats  # of the points, positive toward the extrados

    @classmethod
    def beside(cls, curve: Any, points: Points, s: Floats) -> "Spline":
        """From an estimate of the feet."""
        for _ in range(2):
            s = s + np.clip(((points - curve(s)) / curve(s, 1)).real, -0.02, 0.02)
        return cls(curve, s, ((points - curve(s)) * np.exp(-1j * np.angle(curve(s, 1)))).imag)

    @property
    def freedom(self) -> int:
        return len(self.curve.c)


def _fitted(points: Points, s: Floats, inner: Floats, degree: int) -> Spline:
    from scipy.interpolate import BSpline, make_lsq_spline

    order, knots = np.argsort(s), np.concatenate([[0.0] * (degree + 1), inner, [1.0] * (degree + 1)])
    plane = make_lsq_spline(s[order], np.c_[points.real, points.imag][order], knots, degree)
    return Spline.beside(BSpline(knots, plane.c @ [1.0, 1j], degree), points, s)


def _scaled(lengths: Floats) -> Floats:
    return np.asarray((lengths - lengths.min()) / np.ptp(lengths))


def _true_lengths(spline: Spline) -> Floats:
    grid = np.linspace(spline.feet.min(), spline.feet.max(), 2001)
    return _scaled(np.interp(spline.feet, grid, along(spline.curve(grid))))


def _more_knots(s: Floats, distances: Floats, inner: Floats) -> Floats:
    order = np.argsort(s)
    offers = []
    for low, high in zip([0.0, *inner], [*inner, 1.0], strict=True):
        inside = order[(s[order] >= low) & (s[order] <= high)]
        if inside.size >= 3 and min((middle := np.median(s[inside])) - low, high - middle) > _SHORTEST:
            offers.append((np.ptp(np.cumsum([0.0, *distances[inside]])) / math.sqrt(inside.size), middle))
    return np.sort([*inner, *(middle for _, middle in sorted(offers, reverse=True)[: 1 + inner.size // 6])])


def splines_through(points: Points) -> Iterator[Spline]:
    s, inner, most = _scaled(feet_on_line(outline(points), points)), np.empty(0), max(0.7 * points.size, 3)
    degree = 2
    while degree + 1 + inner.size <= min(most, points.size - 1) and inner.size <= _MOST_KNOTS:
        spline = _fitted(points, s, inner, degree)
        if not np.isfinite(spline.distances).all():
            return
        if degree > 3:  # a stiffer one is too far off to measure lengths on
            s = _true_lengths(spline)
        yield spline
        if degree == _DEGREE:
            before, inner = inner.size, _more_knots(s, spline.distances, inner)
            if inner.size == before:
                return
        degree = min(degree + 1, _DEGREE)


def doubt_of(spline: Spline) -> float:
    """The greatest variance of the curve over that of a point. It is large where a gap lets the curve swing."""
    from scipy.interpolate import BSpline

    at_points, between = (
        BSpline.design_matrix(np.clip(s, 0.0, 1.0), spline.curve.t, spline.curve.k)
        for s in (spline.feet, np.linspace(0.0, 1.0, 201))
    )
    normal = (at_points.T @ at_points).toarray() + 1e-12 * np.eye(spline.freedom)
    return float(np.max(np.sum(between.toarray().T * np.linalg.solve(normal, between.toarray().T), axis=0)))


def likeliest(splines: list[Spline], doubts: Floats, noise: float, allowed: NDArray[np.bool_]) -> int:
    """By Schwarz's criterion: a further coefficient must take log n variances off the sum of squares."""
    costs = [
        np.sum((spline.distances / noise) ** 2) + math.log(spline.feet.size) * spline.freedom for spline in splines
    ]
    return int(np.argmin(np.where(allowed, doubts + costs, np.inf)))
