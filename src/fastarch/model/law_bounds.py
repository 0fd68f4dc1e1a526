"""Whether a weighted sum of laws falls to a floor anywhere on the span, for one model or for many variants."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core.variant import LawField

from .faults import anywhere

Floats = NDArray[np.float64]
_PLACES = ("left", "crown", "right")
Term = tuple[float, LawField]  # a weight and a law
_BLOCK = 2**18  # variants times intervals that are held at once


def _least_on_parabola(left: Any, middle: Any, right: Any) -> Any:
    bend, tilt = left + right - 2.0 * middle, 0.5 * (right - left)
    if isinstance(bend, float):
        return middle - 0.5 * tilt * tilt / bend if abs(tilt) < bend else min(left, right)
    dips = np.abs(tilt) < bend
    return np.where(dips, middle - 0.5 * tilt * tilt / np.where(dips, bend, 1.0), np.minimum(left, right))


def _range_of(values: Any) -> tuple[float, float]:
    return (
        (values.min(initial=np.inf), values.max(initial=-np.inf)) if isinstance(values, np.ndarray) else (values,) * 2
    )


def _scaled_range(values: Any, factor: Any) -> tuple[float, float]:
    return _range_of(np.outer(_range_of(values), _range_of(factor)))


def _sum_falls_to(floor: Any, terms: Sequence[Term]) -> Any:
    left = crown = right = 0.0
    for weight, law in terms:
        factor = weight * law.scale
        left, crown, right = left + factor * law.left, crown + factor * law.crown, right + factor * law.right
    return _least_on_parabola(left, crown, right) <= floor


def _parabolas_fall_to(floor: Any, terms: Sequence[Term]) -> Any:
    """One bound for the whole batch is usually enough: an end value weighs at least −1/8 at any place."""
    ranges = [[_scaled_range(getattr(law, at), weight * law.scale) for weight, law in terms] for at in _PLACES]
    lows, highs = np.array(ranges).sum(axis=1).T
    even = all(law.left is law.crown is law.right for _, law in terms)
    if _least_on_parabola(*lows) - (not even) * (highs - lows)[::2].sum() / 8.0 > _range_of(floor)[1]:
        return False
    return _sum_falls_to(floor, terms)


def _points_fall_to(points: Floats, floor: Any, terms: Sequence[Term]) -> Any:
    """The sum is Σ amount·shape, with an amount for each variant and a shape along the span.

    Between two points it is a parabola. Only where a bound for the whole batch leaves doubt is each variant tried.
    """
    runs = [points[:2, int(law.first) :][:, : int(np.max(law.count))] for _, law in terms]
    breaks = np.unique(np.clip(np.concatenate([[0.0, 1.0], *(run[0] for run in runs)]), 0.0, 1.0))
    s = np.array([breaks[:-1], 0.5 * (breaks[:-1] + breaks[1:]), breaks[1:]])
    amounts, shapes = [-floor], [np.ones_like(s)]
    for (weight, law), run in zip(terms, runs, strict=True):
        tabulated, factor = law.count > 0, weight * law.scale
        if run.size:
            amounts, shapes = [*amounts, factor * tabulated], [*shapes, np.interp(s, *run)]
        amounts += [np.where(tabulated, 0.0, factor * getattr(law, place)) for place in _PLACES]
        shapes += [(2.0 * s - 1.0) * (s - 1.0), 4.0 * s * (1.0 - s), s * (2.0 * s - 1.0)]
    columns, shape = np.array(np.broadcast_arrays(*amounts)), np.array(shapes)
    controls = np.array([shape[:, 0], 2.0 * shape[:, 1] - 0.5 * (shape[:, 0] + shape[:, 2]), shape[:, 2]])  # Bézier's
    low, high = np.array([_range_of(column) for column in columns]).T[:, :, None]
    doubtful = np.flatnonzero(~(np.minimum(low * controls, high * controls).sum(axis=1).min(axis=0) > 0.0))
    fallen, step = np.zeros(columns.shape[1:], bool), max(_BLOCK // max(columns[0].size, 1), 1)
    for start in range(0, doubtful.size, step):
        values = np.tensordot(shape[:, :, doubtful[start : start + step]], columns, (0, 0))
        fallen = fallen | (_least_on_parabola(*values) <= 0.0).any(axis=0)
    return fallen


def falls_to(points: Floats, floor: Any, *terms: Term) -> Any:
    """True for the variants in which Σ weight·law is at or below `floor` somewhere."""
    if points.size and any(anywhere(law.count) for _, law in terms):
        return _points_fall_to(points, floor, terms)
    for _, law in terms:
        if not type(law.left) is type(law.crown) is type(law.right) is type(law.scale) is float:
            return _parabolas_fall_to(floor, terms)
    return _sum_falls_to(floor, terms)
