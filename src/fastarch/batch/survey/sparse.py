"""The curve through a few rough points, which are too few to place the knots of a spline.

It is one of the shapes that arches are built to, plus a smooth departure along its normal. The departure is a Gaussian
process (Rasmussen and Williams, 2006, chapters 2 and 5), so it is only as large as the points prove, and cannot swing
between them. Its size and its length of correlation are averaged over, each pair weighted by its likelihood.
"""

import math

import numpy as np

from .scatter import Floats, Points
from .shapes import Shape, shapes_near
from .smoothing import Spline

_LENGTHS = np.array([0.08, 0.16, 0.32, 0.64])  # of correlation, over the curve's length
_RESOLVED = 4.0  # gaps between points: a departure that is shorter cannot be told from noise
_SIZES = 10.0 ** np.arange(-1.0, 9.0, 0.5)  # the departure's variance over that of the noise
_FREE = 1e4  # the same ratio for a change of the shape itself
_EXACT = 1e-7  # of half the span: no survey has less noise
_STRAY_ODDS, _STRAY_REACH = 0.01, 5.0  # that a survey has a stray; and the least standard deviations that make one
_BESIDE_END = 5  # points that say where a springing is
_SLIGHT = 0.01  # of the gap between its neighbours: a point that is nearer than this to their line is no stray


def _covariances(shape: Shape, s: Floats) -> tuple[Floats, Floats]:
    """Between places and the points: of the departure for each length (Matérn 5/2), and of the shape's changes."""
    lengths = np.maximum(_LENGTHS, _RESOLVED / shape.feet.size)
    apart = math.sqrt(5.0) * np.abs(s[:, None] - shape.feet) / lengths[:, None, None]
    return (1.0 + apart + apart**2 / 3.0) * np.exp(-apart), _FREE * shape.changes_at(s) @ shape.changes_at(shape.feet).T


class _Process:
    """The departures from one shape. Arrays have an axis for the lengths, and one for the sizes."""

    def __init__(self, shape: Shape) -> None:
        self.shape, self.count = shape, shape.feet.size
        departure, change = _covariances(shape, shape.feet)
        covariance = departure[:, None] * _SIZES[:, None, None] + change + np.eye(self.count)
        inverse = np.linalg.inv(covariance)
        self.pulls, self.precisions = inverse @ shape.offsets, np.diagonal(inverse, axis1=2, axis2=3)
        self.squares = np.maximum(self.pulls @ shape.offsets, self.count * _EXACT**2)
        # The second term is the prior: noise is likelier than a shape that is rough by just as much.
        self.volumes = np.linalg.slogdet(covariance)[1] + 0.7 * np.log(_SIZES)

    def likelihoods(self, noise: float | None) -> Floats:
        """Their logarithms. An unknown noise is integrated out."""
        if noise:
            return np.asarray(-0.5 * (self.squares / noise**2 + self.volumes))
        return _log_likelihood(self.count, self.squares, self.volumes)

    def likelihoods_as_strays(self) -> tuple[Floats, Floats, Floats]:
        """With each point in turn as a stray; how far it is from the others' curve; and that in standard deviations."""
        misses = self.pulls / self.precisions
        squares = np.maximum(self.squares[..., None] - self.pulls * misses, self.count * _EXACT**2)
        of_others = _log_likelihood(self.count - 1, squares, self.volumes[..., None] + np.log(self.precisions))
        deviations = np.sqrt(squares / (self.count - self.shape.changes.shape[1] - 1) / self.precisions)
        # A stray is as likely to be of one order of size as of another.
        density = 0.1 / np.maximum(np.abs(misses), _STRAY_REACH * deviations)
        return of_others + np.log(density * _STRAY_ODDS / self.count), misses, np.abs(misses) / deviations


def _log_likelihood(count: int, squares: Floats, volumes: Floats) -> Floats:
    return np.asarray(math.lgamma(0.5 * count) - 0.5 * (count * np.log(math.pi * squares) + volumes))


def _weights(logarithms: Floats) -> Floats:
    odds = np.exp(logarithms - logarithms.max())
    return np.asarray(odds / odds.sum())


def _is_corner(points: Points, k: int) -> bool:
    """A stray turns the line back at its neighbours by as much as it turns it itself. An apex does not."""
    if not 3 <= k < points.size - 3:
        return False
    chords = np.diff(points[k - 3 : k + 4])
    turns, lengths = np.angle(chords[1:] / chords[:-1]), np.abs(chords[1:]) + np.abs(chords[:-1])
    excess = turns - lengths * turns[[0, -1]].sum() / lengths[[0, -1]].sum()
    return bool(abs(excess[1:4].sum()) > max(0.6 * abs(excess[2]), 0.1))


class Sparse:
    """What a few points say of their curve and of their noise."""

    def __init__(self, points: Points) -> None:
        self.origin, self.scale = 0.5 * (points[0] + points[-1]), 0.5 * (points[-1] - points[0]).real
        self.points = (points - self.origin) / self.scale
        self.processes = [_Process(shape) for shape in shapes_near(self.points)]

    def _likeliest(self, noise: float | None) -> tuple[_Process, Floats]:
        process = max(self.processes, key=lambda each: np.logaddexp.reduce(each.likelihoods(noise), axis=None))
        return process, _weights(process.likelihoods(noise))

    @property
    def noise(self) -> float:
        process, weights = self._likeliest(None)
        freedom = process.count - process.shape.changes.shape[1]
        return float(self.scale * np.sum(weights * np.sqrt(process.squares / freedom)))

    @property
    def is_mostly_noise(self) -> bool:
        """Whether noise accounts for how far the points are from the shape."""
        return bool(self.scale * self._likeliest(None)[0].shape.offsets.std() < 2.0 * self.noise)

    def stray(self) -> int | None:
        """The point that is likelier a bad shot than a part of the curve."""
        if not self.processes:
            return None
        as_sound = np.logaddexp.reduce([each.likelihoods(None) for each in self.processes], axis=None)
        likelihoods, misses, deviations = (
            np.reshape(part, (-1, self.points.size))
            for part in zip(*(each.likelihoods_as_strays() for each in self.processes), strict=True)
        )
        as_stray = np.logaddexp.reduce(likelihoods, axis=0)
        k = int(as_stray.argmax())
        weights, gap = _weights(likelihoods[:, k]), np.abs(np.diff(self.points[max(k - 1, 0) : k + 2])).sum()
        is_far = weights @ deviations[:, k] > _STRAY_REACH and abs(weights @ misses[:, k]) > _SLIGHT * gap
        return k if as_stray[k] > as_sound and is_far and not _is_corner(self.points, k) else None

    def spline(self, noise: float | None = None) -> Spline:
        """For a stated noise, or else for what the points show."""
        from scipy.interpolate import make_interp_spline

        process, weights = self._likeliest(noise and noise / self.scale)
        shape, chosen = process.shape, process.shape.knots
        departure, change = _covariances(shape, shape.s[chosen])
        pulls = weights[..., None] * process.pulls
        offsets = np.einsum("lsp,lkp,k->s", departure, pulls, _SIZES) + change @ pulls.sum(axis=(0, 1))
        places = self.origin + self.scale * (shape.places[chosen] + offsets * shape.normals[chosen])
        curve = make_interp_spline(shape.s[chosen], places, 5)
        return Spline.beside(curve, self.origin + self.scale * self.points, shape.feet)


def _onto_curve(end: complex, others: Points) -> complex:
    """Where a bad shot of a springing is nearest to the circle through the points beside it."""
    near = others[np.argsort(np.abs(others - end))[:_BESIDE_END]] - end
    terms = np.column_stack([np.abs(near) ** 2, near.real, near.imag, np.ones(near.size)])
    square, across, up, constant = np.linalg.svd(terms)[2][-1]
    gradient = complex(across, up)
    root = math.sqrt(max(abs(gradient) ** 2 - 4.0 * square * constant, 0.0))
    return complex(end - gradient / abs(gradient) * 2.0 * constant / (abs(gradient) + root))


def without_strays(points: Points) -> tuple[Sparse, Points]:
    """The fit, and its points. At most one in eight is left out; a springing is moved onto the curve instead."""
    fit = Sparse(points)
    for _ in range(points.size // 8):
        if (k := fit.stray()) is None:
            break
        others = np.delete(points, k)
        points = others if 0 < k < others.size else np.insert(others, k, _onto_curve(points[k], others))
        fit = Sparse(points)
    return fit, points
