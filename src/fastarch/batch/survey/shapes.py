"""The shapes that arches are built to, each fitted to some points: a circle, a parabola, a conic, and two arcs.

A shape is where a sum of terms in x and y equals 1. The points' chord has its middle at 0, and its ends at x = ±1.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .scatter import Floats, Points, along, feet_on_line

Terms = Callable[[Points], Floats]  # a row a term
_SAMPLES, _MARGIN = 601, 0.06  # of a shape, which runs on past the end points by this angle
_STRIDE = 10  # samples between two knots
_APEXES = np.linspace(-0.06, 0.06, 25)  # the x at which two arcs may meet
_ROUNDED = 0.05  # how far from the apex its corner is rounded off
_FEWEST, _FARTHEST = 8, 0.025  # points that tell the shapes apart; and their median distance from one that suits
_STEP = 1e-4  # for a gradient


class Shape(NamedTuple):
    """Sampled along its length s, from 0 to 1."""

    s: Floats
    places: Points
    normals: Points
    changes: Floats  # a column for each way in which it can move along its normals; orthonormal at the points
    feet: Floats  # the s of each point
    offsets: Floats  # of each point, along the normal
    knots: NDArray[np.intp]  # the samples that suffice to draw it

    def changes_at(self, s: Floats) -> Floats:
        return np.column_stack([np.interp(s, self.s, column) for column in self.changes.T])


def _circle(z: Points) -> Floats:
    return np.array([z.real, z.imag, np.abs(z) ** 2])


def _parabola(z: Points) -> Floats:
    return np.array([z.real, z.imag, z.real**2])


def _conic(z: Points) -> Floats:
    return np.array([z.real, z.imag, z.real**2, z.real * z.imag, z.imag**2])


def _two_arcs(apex: float, rounded: bool = False) -> Terms:
    def terms(z: Points) -> Floats:
        t = np.abs(z.real - apex) / _ROUNDED
        blunt = np.where(t < 1.0, (3.0 + 6.0 * t**2 - t**4) / 8.0, t)  # it meets |t| with the same curvature
        return np.array([*_circle(z), _ROUNDED * (blunt if rounded else t)])

    return terms


def _gradients(terms: Terms, factors: Floats, z: Points) -> Points:
    along_x, along_y = (factors @ (terms(z + step) - terms(z - step)) for step in (_STEP, 1j * _STEP))
    return np.asarray((along_x + 1j * along_y) / (2.0 * _STEP))


def _factors(terms: Terms, points: Points) -> Floats:
    design, weights = terms(points).T, np.ones(points.size)
    for _ in range(3):  # a residual over the gradient is a distance
        factors: Floats = np.linalg.lstsq(design * weights[:, None], weights)[0].astype(float)
        weights = 1.0 / (np.abs(_gradients(terms, factors, points)) + 1e-3)
    return factors


def _places(terms: Terms, factors: Floats, points: Points) -> Points | None:
    """Where rays from 0 meet the shape, by Newton's method. None if one does not, near the points."""
    heights = points.imag - points.real * points[-1].imag
    angles = np.linspace(math.pi + _MARGIN, -_MARGIN, _SAMPLES)
    rays = np.cos(angles) * points[-1] + 1j * np.sin(angles) * heights[np.abs(heights).argmax()]
    reach = np.ones(_SAMPLES)
    for _ in range(8):
        excess = factors @ terms(reach * rays) - 1.0
        reach -= _STEP * excess / (factors @ terms((reach + _STEP) * rays) - 1.0 - excess)
    return reach * rays if ((np.abs(excess) < 1e-9) & (reach > 0.3) & (reach < 3.0)).all() else None


def _fitted(terms: Terms, drawn: Terms, points: Points) -> Shape | None:
    """`drawn` are the terms with their corner rounded off."""
    factors = _factors(terms, points)
    if (places := _places(drawn, factors, points)) is None:
        return None
    s, gradients, feet = along(places), _gradients(drawn, factors, places), feet_on_line(places, points)
    nearest = np.interp(feet, s, places)
    slopes = _gradients(terms, factors, nearest)
    offsets = (((points - nearest) * np.conj(slopes)).real + factors @ terms(nearest) - 1.0) / np.abs(slopes)
    is_rounded = (drawn(places) != terms(places)).any(axis=0)
    near_corner = np.convolve(is_rounded, np.ones(2 * _STRIDE + 1), "same") > 0.0
    knots = np.flatnonzero(np.arange(_SAMPLES) % np.where(near_corner, 2, _STRIDE) == 0)
    changes = (drawn(places) / np.abs(gradients)).T
    shape = Shape(s / s[-1], places, gradients / np.abs(gradients), changes, feet / s[-1], offsets, knots)
    _, sizes, axes = np.linalg.svd(shape.changes_at(shape.feet), full_matrices=False)
    return shape._replace(changes=changes @ axes.T / sizes) if sizes[-1] > 1e-9 * sizes[0] else None


def _apex(points: Points) -> float:
    misfits = np.array([np.linalg.lstsq(_two_arcs(x)(points).T, np.ones(points.size))[1].sum() for x in _APEXES])
    return float(_APEXES[misfits <= misfits.min() * (1.0 + 1e-6) + 1e-20].mean())  # a tie favours neither side


def shapes_near(points: Points) -> list[Shape]:
    """Those that suit the points. There are none for a curve such as a bell, or for very few points."""
    if points.size < _FEWEST:
        return []
    apex = _apex(points)
    families = [(_circle, _circle), (_parabola, _parabola), (_conic, _conic), (_two_arcs(apex), _two_arcs(apex, True))]
    with np.errstate(all="ignore"):
        shapes = [_fitted(terms, drawn, points) for terms, drawn in families]
    return [shape for shape in shapes if shape and np.median(np.abs(shape.offsets)) < _FARTHEST]
