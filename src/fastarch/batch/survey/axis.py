"""The axis that a survey stands for: through its points if they are clean, and fitted to them if they scatter."""

import functools
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from . import scatter
from .knots import Curve, corner_of, curve_of, curve_through, knots_of
from .order import handedness, in_order, is_one_curve
from .scatter import Floats, Points
from .smoothing import Spline, doubt_of, likeliest, splines_through
from .sparse import Sparse, without_strays

_HARMLESS = 1.5e-3  # noise over the points' spacing, which is about the angle by which it turns a section
_TURNING_BACK = 0.02  # of the span: more than noise can be
_TIPPED = 2e-3  # of the span: how unsure an upright haunch is between two of a few points
_REACH = 4.5  # standard deviations within which noise keeps every point
_FEWEST_FOR_KNOTS = 100  # points: with fewer, a spline whose knots are fitted to them can swing between them
_STATED_NOISES = 0.02 * 0.7 ** np.arange(32)  # of the span: a stated tolerance takes one, so a sweep makes few fits


@dataclass(frozen=True)
class Survey:
    """How the axis fits the surveyed points. Lengths are in the model's units, before any stretch.

    `smoothed` is false if the axis passes through the points, once `merged` repeats and `strays` are taken out.
    `rms_distance` and `greatest_distance` are those of the points from the axis, the strays counted in the latter.
    `scatter` is the standard deviation of their noise, or 0 if that is too little to matter.
    """

    points: int
    merged: int
    strays: int
    smoothed: bool
    rms_distance: float
    greatest_distance: float
    scatter: float
    span: float
    rise: float
    offset: float
    corner: float | None  # the x of a corner that the axis rounds off
    x: Floats = field(repr=False)  # of each point, from the left springing
    y: Floats = field(repr=False)
    reordered: bool = False  # the points were not listed along the curve


class Fit(NamedTuple):
    survey: Survey
    knots: Floats
    joints: Floats  # the u of each distinct point


def _rounding_of(points: Points) -> float:
    """The standard deviation that the last decimal leaves."""
    values = np.concatenate([points.real, points.imag])
    steps = (
        step for step in 10.0 ** np.arange(2, -7, -1) if np.abs(values / step - np.rint(values / step)).max() < 1e-4
    )
    return float(next(steps, 0.0) / 12.0**0.5)


def _distances(curve: Curve, points: Points) -> Floats:
    """Of points that are not knots, from the cubic beside them."""
    nearest = np.array([np.abs(curve.places - point).argmin() for point in points], int)
    return np.abs(((points - curve.places[nearest]) * np.exp(-1j * np.angle(curve.rates[nearest]))).imag)


class Surveyor:
    """All that depends on the points alone, so that a sweep over the tolerance fits them once.

    Of a survey and its mirror image, the same one is always fitted, so that no choice favours the left or the right.
    """

    def __init__(self, listed: Points) -> None:
        if np.ptp(listed.real) == 0.0:
            raise InputError("they all have one x; give x in the first column, and the height in the second")
        self.hand = handedness(listed)
        listed = scatter.mirrored(listed) if self.hand < 0 else listed
        self.given, self.reordered, beyond = in_order(listed)
        self.distinct = scatter.distinct(self.given)
        single = scatter.merged(self.distinct)
        if single.size < 3:
            raise InputError("fewer than three of them differ; give at least three")
        self.merged = self.given.size - single.size
        self._find_noise_and_strays(single, listed, beyond)
        if self.reordered and not is_one_curve(scatter.distinct(listed), self.sound, self.noise):
            raise InputError(
                "they lie on no single curve, as with a closed outline or two faces; "
                "give the axis alone, from one springing to the other"
            )
        self._check_no_overhang(self.sound, _TURNING_BACK * np.ptp(listed.real))
        self.fit = functools.cache(self._fit)

    def _find_noise_and_strays(self, single: Points, listed: Points, beyond: Points) -> None:
        self.noise, self.sparse = scatter.noise_of(single), None
        strays = scatter.strays_of(single, self.noise) | np.isin(single, beyond)
        # The ends are the springings, unless it is only their places that put them there.
        strays[[0, -1]] &= self.given[[0, -1]] != listed[[0, -1]]
        self.sound, is_told = single[~strays], single.size >= scatter.FEWEST_FOR_NOISE
        if single.size < _FEWEST_FOR_KNOTS:
            sparse, self.sound = without_strays(self.sound) if is_told else (Sparse(single), single)
            self.noise, self.sparse = scatter.noise_of(self.sound), sparse if sparse.processes else None
        self.strays = single[~np.isin(single, self.sound)]
        spacing = scatter.along(scatter.outline(single))[-1] / (single.size - 1)
        harmless = _HARMLESS * min(spacing, 3.0 * np.quantile(np.abs(np.diff(self.sound)), 0.1))
        self.is_noisy = self.noise > harmless
        if self.sparse and is_told:
            # So few windows often miss noise that is there.
            is_rough = self.sparse.is_mostly_noise or self.sound.size < scatter.FEWEST_FOR_NOISE
            self.is_noisy |= is_rough and self.sparse.noise > harmless
            self.noise = self.sparse.noise if self.is_noisy else self.noise
        elif self.is_noisy:
            self.noise = max(self.noise, min(_rounding_of(self.given - self.given[0]), 3.0 * self.noise))

    def _check_no_overhang(self, points: Points, slack: float) -> None:
        x = (scatter.mirrored(points) if self.hand < 0 else points).real
        back = np.maximum.accumulate(x) - x
        wrong = np.flatnonzero(back[1:] > slack if slack else np.diff(x) <= 0.0)
        if wrong.size:
            raise InputError(
                f"along the curve, x goes from {x[: wrong[0] + 1].max():g} to {x[wrong[0] + 1]:g}; "
                "leave out any points that are upright or overhang"
            )

    @functools.cached_property
    def splines(self) -> list[Spline]:
        if self.sparse:
            return [self.sparse.spline(noise) for noise in (None, *(_STATED_NOISES * np.ptp(self.sound.real)))]
        with np.errstate(all="ignore"):  # the knots are refined until a fit breaks down
            return list(splines_through(self.sound))

    @functools.cached_property
    def _farthest(self) -> Floats:
        return np.array([np.abs(spline.distances).max() for spline in self.splines])

    @functools.cached_property
    def _doubts(self) -> Floats:
        return np.array([*map(doubt_of, self.splines)])

    def choose(self, tolerance: float | None) -> int | str:
        """The number of a spline; or "sound" or "distinct", to pass through those points."""
        if tolerance == 0.0:
            return "distinct"
        if tolerance is None and not self.is_noisy:
            return "sound"
        noise = self.noise * self.is_noisy
        is_dense = self.sound.size >= 3 * scatter.FEWEST_FOR_NOISE
        if tolerance is not None and tolerance < 0.6 * noise:
            if not is_dense:
                return "sound"
            raise InputError(f"they scatter by {noise:.2g}, more than survey_tolerance; raise it, or remove it")
        if self.sparse:
            return self._choose_sparse(tolerance, noise)
        allowed = self._farthest <= max(tolerance or 0.0, _REACH * noise)
        if is_dense and noise and (tolerance is None or not allowed.any()):
            allowed[:] = True  # dense noise is never followed point by point
        if not allowed.any():
            return "sound"
        return likeliest(self.splines, self._doubts, max(noise, 0.5 * (tolerance or 0.0)), allowed)

    def _choose_sparse(self, tolerance: float | None, noise: float) -> int | str:
        """The first spline is for the points' own noise, and the rest for ever smaller stated ones."""
        if tolerance is None or 0.5 * tolerance <= noise:
            return 0
        stated = _STATED_NOISES * np.ptp(self.sound.real)
        allowed = (stated <= 0.5 * tolerance) & (self._farthest[1:] <= max(tolerance, _REACH * noise))
        return 1 + int(allowed.argmax()) if allowed.any() else "sound"

    def _curve(self, choice: int | str) -> tuple[Curve, Floats, Floats]:
        """With the u of its joints, and the distances of the points that it does not pass through."""
        if isinstance(choice, str):
            through: Points = getattr(self, choice)
            self._check_no_overhang(through, 0.0)
            curve, left_out = curve_through(through), self.distinct[~np.isin(self.distinct, through)]
            return curve, curve.u, _distances(curve, left_out[~np.isin(left_out, self.strays)])
        spline = self.sparse.spline() if self.sparse and choice == 0 else self.splines[choice]
        curve, distances = curve_of(spline, self.hand == 0), np.abs(spline.distances)
        upright = _TIPPED * np.ptp(self.sound.real) if self.sparse else 0.0
        self._check_no_overhang(curve.places, 3.0 * max(self.noise, distances.std(), upright))
        joints = (spline.feet - spline.feet[0]) / (spline.feet[-1] - spline.feet[0])
        return curve, np.unique(np.clip(joints, 0.0, 1.0)), distances

    def _fit(self, choice: int | str) -> Fit:
        curve, joints, distances = self._curve(choice)
        cleaned, given = choice != "distinct", self.given
        strays = self.strays[: self.strays.size * cleaned]
        greatest = float(np.max([0.0, *distances, *_distances(curve, strays)]))
        if self.hand < 0:
            curve, joints, given = curve.mirrored(), 1.0 - joints[::-1], scatter.mirrored(given)
        ends = np.where(np.isin(self.given[[0, -1]], strays), self.sound[[0, -1]], self.given[[0, -1]])
        span, local, knots = float((ends[1] - ends[0]).real), given - curve.places[0], knots_of(curve)
        survey = Survey(
            points=given.size,
            merged=self.merged if cleaned else given.size - self.distinct.size,
            strays=strays.size,
            smoothed=isinstance(choice, int),
            rms_distance=float(
                np.sqrt(np.sum(distances**2) / (self.sound if isinstance(choice, int) else self.distinct).size)
            ),
            greatest_distance=greatest,
            scatter=self.noise * self.is_noisy,
            span=span,
            rise=knots.rise,
            offset=knots.offset,
            corner=corner_of(curve),
            x=local.real * span / (curve.places[-1] - curve.places[0]).real,
            y=local.imag,
            reordered=self.reordered,
        )
        return Fit(survey, knots.table, joints)


@functools.lru_cache(maxsize=16)
def _surveyor(points: tuple[tuple[float, float], ...], per_unit: float, y_down: bool) -> Surveyor:
    x, y = np.array(points).T / per_unit
    return Surveyor(x + 1j * (-y if y_down else y))


def fit_axis(points: tuple[tuple[float, float], ...], per_unit: float, y_down: bool, tolerance: float | None) -> Fit:
    """`per_unit` of the points' units make one of the model's. Raises `InputError` if they are no arch."""
    surveyor = _surveyor(points, per_unit, y_down)
    fit = surveyor.fit(surveyor.choose(tolerance))
    if fit.survey.rise < -max(3.0 * surveyor.noise, 1e-6 * fit.survey.span):
        mend = "remove y_down" if y_down else "if they are picture coordinates, set y_down = true"
        raise InputError(f"the curve hangs below its chord; {mend}")
    if fit.survey.rise < max(surveyor.noise, 1e-9 * fit.survey.span):
        raise InputError('the curve does not rise above its chord at midspan; for a beam use shape = "straight"')
    return fit
