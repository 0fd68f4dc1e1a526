"""The points of a limit surface that are nearest the origin of standard normal space, a batch at a time.

A *margin* takes points as columns. It is positive at the origin, and negative in the region that is sought. It may
jump, as where the dead load stops standing, and it may be flat.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Margin = Callable[[Floats], Floats]

_SCOUTS = 1024
# A plane at β = 5 cuts off one sample in twenty at a spread of 3, in any number of dimensions.
_SCOUT_SPREADS = (3.0, 8.0)
_STEP = 0.01  # of a difference; a search for the worst place of a vehicle leaves noise under a smaller one
_SAME_DIRECTION = 0.98  # a cosine
_TURNS, _SETTLED = 12, 2e-3  # of a descent; and the turn, in radians, at which it ends
_ROUNDS = 3


def lengths(points: Floats) -> Floats:
    return np.asarray(np.linalg.norm(points, axis=0))


def crossings(margin: Margin, beyond: Floats) -> Floats:
    """Where the way from the origin to each of these points enters the region."""
    from scipy.optimize.elementwise import find_root

    def along(share: Floats, index: Floats) -> Floats:
        return margin(share * beyond[:, index.astype(int)])

    count = beyond.shape[1]
    if not count:
        return beyond
    found = find_root(along, (np.zeros(count), np.ones(count)), args=(np.arange(count),), tolerances={"xatol": 2e-5})
    return np.asarray(beyond * np.where(found.success, np.where(found.f_x == 0.0, found.x, found.bracket[1]), 1.0))


def distinct(points: Floats, most: int, cosine: float = _SAME_DIRECTION) -> list[int]:
    """The positions of the nearest few that lie in different directions, the nearest first."""
    directions, kept = points / np.maximum(lengths(points), 1e-300), list[int]()
    for k in np.argsort(lengths(points), kind="stable").tolist():
        if len(kept) < most and not (directions[:, k] @ directions[:, kept] > cosine).any():
            kept.append(k)
    return kept


def _downhill(margin: Margin, points: Floats) -> Floats:
    """Unit vectors; NaN where the margin is flat."""
    size, count = points.shape
    around = points[:, None, :] + _STEP * np.c_[np.zeros(size), np.eye(size)][:, :, None]
    values = margin(around.reshape(size, -1)).reshape(size + 1, count)
    falls = values[0] - values[1:]
    with np.errstate(all="ignore"):
        return np.asarray(falls / lengths(falls))


def _descend(margin: Margin, points: Floats) -> Floats:
    """Hasofer and Lind's iteration, kept on the surface: each point turns towards its normal if that brings it in."""
    points, share = points.copy(), np.ones(points.shape[1])
    normals = _downhill(margin, points)
    for _ in range(_TURNS):
        radii = lengths(points)
        turns = share * (normals - points / radii)
        moving = np.flatnonzero(lengths(turns) > _SETTLED)
        if not moving.size:
            break
        tried = points[:, moving] / radii[moving] + turns[:, moving]
        tried *= radii[moving] / np.maximum(lengths(tried), 1e-300)
        is_inside = margin(tried) < 0.0
        share[moving[~is_inside]] *= 0.4
        if (moved := moving[is_inside]).size:
            points[:, moved] = crossings(margin, tried[:, is_inside])
            kept = distinct(points, points.shape[1])
            is_new = np.isin(kept, moved)
            points, normals, share = points[:, kept], normals[:, kept], share[kept]
            if is_new.any():
                normals[:, is_new] = _downhill(margin, points[:, is_new])
    return points


def _scouts(margin: Margin, size: int, random: np.random.Generator) -> Floats:
    """Points in the region, from a sample that is far wider than the distribution, and from the steepest way down."""
    steepest = np.nan_to_num(_downhill(margin, np.zeros((size, 1)))) * [0.5, 1.0, 2.0, 4.0, 6.0, 9.0, 14.0, 25.0]
    found = steepest[:, margin(steepest) < 0.0][:, :1]
    for spread in _SCOUT_SPREADS:
        sample = spread * random.standard_normal((size, _SCOUTS))
        found = np.c_[found, sample[:, margin(sample) < 0.0]]
        if found.shape[1] > 1:
            break
    return found


def design_points(margin: Margin, size: int, random: np.random.Generator, starts: int) -> Floats:
    """One for each way into the region that is found, the nearest first. Each round descends from so many starts."""
    scouts, found = _scouts(margin, size, random), np.empty((size, 0))
    for _ in range(_ROUNDS):
        if not scouts.size:
            break
        chosen = distinct(scouts, starts)
        found = np.c_[found, _descend(margin, crossings(margin, scouts[:, chosen]))]
        found, scouts = found[:, distinct(found, found.shape[1])], np.delete(scouts, chosen, axis=1)
        # A scout that is not behind the tangent plane of any of them has come in by another way.
        scouts = scouts[:, (found.T @ scouts < 0.9 * lengths(found)[:, None] ** 2).all(axis=0)]
        starts = max(starts // 3, 2)
    return found
