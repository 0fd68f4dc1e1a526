"""Curves in closed form, surveys of them, and how far a fitted axis is from them. Points are complex."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial import KDTree

T = np.linspace(-1, 1, 4001)


def _circle(rise):
    radius = (25 + rise**2) / (2 * rise)
    return 1j * radius * np.exp(-1j * T * 2 * np.arctan(rise / 5))


def _from_tangents(angles):
    z = np.append(0, np.cumsum(np.exp(0.5j * (angles[1:] + angles[:-1]))))
    return z * 10 / z[-1].real


SHAPES = {  # each spans 10, and takes a number from 0 to 1
    "circle": lambda r: _circle(1.5 + 3 * r),
    "semicircle": lambda r: _circle(5),
    "parabola": lambda r: 5 * T + 1j * ((1.5 + 3 * r) * (1 - T**2) + 0.3 * T),
    "catenary": lambda r: 5 * T - 1j * (1.5 + 3 * r) * np.cosh(1.8 * T) / (np.cosh(1.8) - 1),
    "ellipse": lambda r: 5 * np.sin(T * np.pi / 2) + 1j * (2.5 + 2 * r) * np.cos(T * np.pi / 2),
    "sagged": lambda r: _circle(3) + 1j * (0.04 + 0.08 * r) * (np.sin(np.pi * T) - np.exp(-((T - 0.3) ** 2) / 0.05)),
    "three-centred": lambda r: _from_tangents(-np.interp(T, [-1, -0.6, 0.6, 1], [-1.45, -0.4, 0.4, 1.45])),
    "pointed": lambda r: _from_tangents(-np.sign(T) * (0.2 + 0.3 * r) - T * (1.2 - 0.3 * r)),
}


def spaced(curve, count, spacing, rng):
    """Points of a curve: even along it, even in x, or as one shoots them by eye."""
    measure = curve.real - curve.real[0] if spacing == "x" else np.append(0, np.cumsum(np.abs(np.diff(curve))))
    steps = np.arange(count, dtype=float)
    if spacing == "by eye":
        steps[1:-1] += rng.uniform(-0.35, 0.35, count - 2)
    return np.interp(steps / (count - 1) * measure[-1], measure, curve)


def rough(points, noise, rng):
    return points + noise * (rng.normal(size=points.size) + 1j * rng.normal(size=points.size))


def pairs(points):
    return tuple(zip(points.real.tolist(), points.imag.tolist(), strict=True))


def axis_of(fit, count=801):
    """As the kernels read it, from the left springing."""
    (u, height, slope, x, x_rate), survey, at = fit.knots, fit.survey, np.linspace(0, 1, count)
    share = CubicHermiteSpline(u, x, x_rate)(at)
    return survey.span * share + 1j * (survey.rise * CubicHermiteSpline(u, height, slope)(at) + survey.offset * share)


def distance_from(curve, fit, points):
    """The greatest of the fitted axis from the true curve, across it."""
    origin = points.mean() - (fit.survey.x + 1j * fit.survey.y).mean()
    axis = axis_of(fit) + origin
    nearest = KDTree(np.c_[curve.real, curve.imag]).query(np.c_[axis.real, axis.imag])[1]
    return np.abs(((axis - curve[nearest]) * np.exp(-1j * np.angle(np.gradient(curve)[nearest]))).imag).max()
