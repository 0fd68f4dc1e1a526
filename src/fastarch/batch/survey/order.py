"""The order of a survey's points along its curve, whatever their order in the file."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import scatter
from .scatter import Floats, Points, along, feet_on_line, outline

_SLIP = 8.0  # standard deviations by which noise can put a point behind the one before it
_SORTED = 6.0  # and by which it can put a springing farther in than the point above it
_NOTICEABLE = 1e-3  # of the length
_ROUGHEST = 3e-3  # noise over the span, beyond which points in no order are no single curve
_ZIGZAG = 1.12  # the length through all points, over that through every second one
_DENSE = 50


class Ordered(NamedTuple):
    points: Points
    reordered: bool  # by more than noise accounts for
    beyond: Points  # strays that lie past a springing


def _by_angle(points: Points) -> NDArray[np.intp]:
    """As seen from the middle of the chord, with the curve scaled to be about as high as a semicircle."""
    left, right = points[points.real.argmin()], points[points.real.argmax()]
    share = (points.real - left.real) / (right - left).real
    height = points.imag - left.imag - share * (right - left).imag
    rise = height.max() if height.mean() >= 0.0 else height.min()
    return np.argsort(np.arctan2(2.0 * share - 1.0, height / (rise or 1.0)), kind="stable")


def _places_along(points: Points) -> Floats:
    """Sorting by x fails on an upright haunch, and sorting by angle on a curve that dips. The shorter path is right."""
    orders = (np.argsort(points.real, kind="stable"), _by_angle(points))
    shortest = min(orders, key=lambda order: along(points[order])[-1])
    return feet_on_line(outline(points[shortest]), points)


def _starts_at_springing(points: Points, places: Floats, noise: float) -> bool:
    """Whether a scan that is listed along its curve has only a stray or two beyond its first point."""
    steps, beyond = np.abs(np.diff(places)), places < places[0]
    is_listed = points.size >= _DENSE and np.median(steps) < 0.05 * np.ptp(places)
    # A point that is below the first and no farther in may be the springing, in a scan that was sorted by x.
    inward = (points[beyond] - points[0]).real * np.sign((points[-1] - points[0]).real)
    is_stray = (inward > _SORTED * noise) & (places[0] - places[beyond] > 3.0 * steps[0])
    return bool(is_listed and is_stray.size <= 2 and is_stray.all())


def in_order(given: Points) -> Ordered:
    """From left to right. An order that is right to within the noise is kept as it is."""
    places = _places_along(given)
    order = np.argsort(places, kind="stable")
    slip = (np.maximum.accumulate(places) - places).max()
    noise = scatter.noise_of(scatter.distinct(given[order]))
    if slip <= _SLIP * noise:
        return Ordered(given, False, given[:0])
    reordered = bool(slip > _NOTICEABLE * np.ptp(places))
    if _starts_at_springing(given, places, noise):
        order = np.append(0, order[order != 0])
    if _starts_at_springing(given[::-1], -places[::-1], noise):
        order = np.append(order[order != given.size - 1], given.size - 1)
    return Ordered(given[order], reordered, given[(places < places[order[0]]) | (places > places[order[-1]])])


def is_one_curve(listed: Points, sound: Points, noise: float) -> bool:
    """Of points that had to be put in order. Two faces, or a closed outline, then make a zigzag."""
    span, line = np.ptp(sound.real), outline(sound)
    beside = np.interp(feet_on_line(line, sound), along(line), line)
    noise = max(noise, float(np.median(np.abs(sound - beside))))  # spread-out windows may each keep to one face
    rougher = listed.size >= scatter.FEWEST_FOR_NOISE and noise > 4.0 * scatter.noise_of(listed) + _NOTICEABLE * span
    skipping = max(along(np.concatenate([line[:1], line[start:-1:2], line[-1:]]))[-1] for start in (1, 2))
    zigzags = line.size >= 8 and along(line)[-1] > _ZIGZAG * skipping
    return not (rougher or zigzags or noise > _ROUGHEST * span)


def handedness(points: Points) -> int:
    """+1 or −1, and the other for their mirror image; 0 if they are their own."""
    local = (points - 0.5 * (points.real.min() + points.real.max()) - 1j * points.imag.min()) / np.ptp(points.real)
    # Sorted along a skew line, on which rounded coordinates do not tie.
    own, mirrored = (np.sort(sense * local.real + 0.7548776662466927 * local.imag) for sense in (1.0, -1.0))
    differences = (own - mirrored)[np.abs(own - mirrored) > 1e-8]
    return int(np.sign(differences[0])) if differences.size else 0
