"""The axis that a survey stands for: through its points if they are clean, and fitted to them if they scatter."""

import functools
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from . import scatter
from .knots import Curve, corner_of, curve_of, curve_through, knots_of
from .scatter import Floats, Points
from .smoothing import Spline, likeliest, splines_through

_HARMLESS = 1.5e-3  # noise over the points' spacing, which is about the angle by which it turns a section
_TURNING_BACK = 0.02  # of the span: more than noise can be
_REACH = 4.5  # standard deviations within which noise keeps every point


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


class Fit(NamedTuple):
    survey: Survey
    knots: Floats
    joints: Floats  # the u of each distinct point


def _check_order(points: Points, slack: float) -> None:
    x = points.real
    back = np.maximum.accumulate(x) - x
    if back.max() > 0.5 * np.ptp(x):
        raise InputError(
            "they go out and come back, as a closed outline or two faces do, or else they are out of order; "
            "give the axis alone, from one springing to the other"
        )
    wrong = np.flatnonzero(back[1:] > slack if slack else np.diff(x) <= 0.0)
    if wrong.size:
        raise InputError(
            f"x goes from {x[: wrong[0] + 1].max():g} to {x[wrong[0] + 1]:g}; list the points in order, "
            "and leave out any that are upright or overhang"
        )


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
    """All that depends on the points alone, so that a sweep over the tolerance fits them once."""

    def __init__(self, given: Points) -> None:
        if np.ptp(given.real) == 0.0:
            raise InputError("they all have one x; give x in the first column, and the height in the second")
        _check_order(given, _TURNING_BACK * np.ptp(given.real))
        self.given = given
        self.distinct = given[np.sort(np.unique(given, return_index=True)[1])]
        single = scatter.merged(self.distinct)
        if single.size < 3:
            raise InputError("fewer than three of them differ; give at least three")
        self.noise = scatter.noise_of(single)
        strays = scatter.strays_of(single, self.noise)
        strays[[0, -1]] = False  # they are the springings
        self.sound, self.strays, self.merged = single[~strays], single[strays], given.size - single.size
        spacing = scatter.along(scatter.outline(single))[-1] / (single.size - 1)
        closest = np.quantile(np.abs(np.diff(self.sound)), 0.1)
        self.is_noisy = self.noise > _HARMLESS * min(spacing, 3.0 * closest)
        if self.is_noisy:
            self.noise = max(self.noise, min(_rounding_of(given), 3.0 * self.noise))
        self.fit = functools.cache(self._fit)

    @functools.cached_property
    def splines(self) -> list[Spline]:
        with np.errstate(all="ignore"):  # the knots are refined until a fit breaks down
            return list(splines_through(self.sound))

    @functools.cached_property
    def _farthest(self) -> Floats:
        return np.array([np.abs(spline.distances).max() for spline in self.splines])

    def choose(self, tolerance: float | None) -> int | str:
        """The number of a spline; or "sound" or "distinct", to pass through those points."""
        if tolerance == 0.0:
            return "distinct"
        if tolerance is None and not self.is_noisy:
            return "sound"
        noise = self.noise * self.is_noisy
        sparse = self.sound.size < 3 * scatter.FEWEST_FOR_NOISE
        if tolerance is not None and tolerance < 0.6 * noise:
            if sparse:
                return "sound"
            raise InputError(f"they scatter by {noise:.2g}, more than survey_tolerance; raise it, or remove it")
        allowed = self._farthest <= max(tolerance or 0.0, _REACH * noise)
        if not sparse and noise and (tolerance is None or not allowed.any()):
            allowed[:] = True  # dense noise is never followed point by point
        return likeliest(self.splines, max(noise, 0.5 * (tolerance or 0.0)), allowed) if allowed.any() else "sound"

    def _fit(self, choice: int | str) -> Fit:
        if isinstance(choice, str):
            through: Points = getattr(self, choice)
            _check_order(through, 0.0)
            curve, left_out = curve_through(through), self.distinct[~np.isin(self.distinct, through)]
            joints, distances = curve.u, _distances(curve, left_out[~np.isin(left_out, self.strays)])
        else:
            spline = self.splines[choice]
            curve, distances = curve_of(spline), np.abs(spline.distances)
            _check_order(curve.places, 3.0 * max(self.noise, distances.std()))
            joints = np.unique(np.clip((spline.feet - spline.feet[0]) / (spline.feet[-1] - spline.feet[0]), 0.0, 1.0))
        cleaned, knots = choice != "distinct", knots_of(curve)
        strays = self.strays[: self.strays.size * cleaned]
        span, local = float((self.given[-1] - self.given[0]).real), self.given - curve.places[0]
        survey = Survey(
            points=self.given.size,
            merged=self.merged if cleaned else self.given.size - self.distinct.size,
            strays=strays.size,
            smoothed=isinstance(choice, int),
            rms_distance=float(
                np.sqrt(np.sum(distances**2) / (self.sound if isinstance(choice, int) else self.distinct).size)
            ),
            greatest_distance=float(np.max([0.0, *distances, *_distances(curve, strays)])),
            scatter=self.noise * self.is_noisy,
            span=span,
            rise=knots.rise,
            offset=knots.offset,
            corner=corner_of(curve),
            x=local.real * span / (curve.places[-1] - curve.places[0]).real,
            y=local.imag,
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
