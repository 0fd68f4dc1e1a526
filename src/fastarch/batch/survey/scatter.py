"""What the points alone tell of a survey's accuracy: its noise, the points shot twice, and the strays."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Floats = NDArray[np.float64]

FEWEST_FOR_NOISE = 14  # with fewer points, noise cannot be told from shape
_WINDOW = 7
_CLOSE = 0.12  # of the gaps beside it: a group of points that is smaller may be one point
_ASKEW = 0.004  # radians by which such a group may cross the curve, and still be a part of it


def along(points: Points) -> Floats:
    """The length along the chords."""
    return np.concatenate([[0.0], np.cumsum(np.abs(np.diff(points)))])


def outline(points: Points, most: int = 60) -> Points:
    """The means of runs of points, which are far enough apart for noise not to lengthen the line through them."""
    starts = np.unique(np.linspace(0, points.size, most, endpoint=False).astype(int))
    means = np.asarray(np.add.reduceat(points, starts) / np.diff(starts, append=points.size), complex)
    return means if means.size == points.size else np.concatenate([points[:1], means, points[-1:]])


def feet_on_line(line: Points, points: Points) -> Floats:
    """How far along a polyline each point lies. Its two ends are carried on."""
    starts, chords = line[:-1], np.diff(line)
    starts, chords = starts[chords != 0], chords[chords != 0]
    shares = ((points[:, None] - starts) / chords).real
    nearest = np.abs(starts + np.clip(shares, 0.0, 1.0) * chords - points[:, None]).argmin(axis=1)
    lengths = np.abs(chords)
    return np.asarray(np.cumsum(lengths)[nearest] + (shares[np.arange(points.size), nearest] - 1.0) * lengths[nearest])


def mirrored(points: Points) -> Points:
    """In x = 0, and still from left to right."""
    return np.asarray(-np.conj(points[::-1]))


def distinct(points: Points) -> Points:
    return points[np.sort(np.unique(points, return_index=True)[1])]


def _misfits(local: Points, degree: int) -> Floats:
    """For each row of points, the root of the sum of squares that a polynomial y(x) leaves, per degree of freedom."""
    x = local.real - local.real.mean(axis=1, keepdims=True)
    x /= np.abs(x).max(axis=1, keepdims=True) + 1e-300
    spare = np.linalg.qr(x[:, :, None] ** np.arange(degree + 1), mode="complete")[0][:, :, degree + 1 :]
    return np.sqrt((np.einsum("wpk,wp->wk", spare, local.imag - local.imag[:, :1]) ** 2).mean(axis=1))


def noise_of(points: Points) -> float:
    """The standard deviation across the curve, from what a quintic leaves of seven points. Corners do not count.

    The seven are spread out in a dense survey, where neighbours share their rounding and noise hides their order.
    """
    if points.size < FEWEST_FOR_NOISE:
        return 0.0
    stride = -(-points.size // 150)
    windows = sliding_window_view(points, (_WINDOW - 1) * stride + 1)[:, ::stride]
    turn = np.exp(-1j * np.angle(windows[:, -1:] - windows[:, :1]))
    misfits = _misfits(windows * turn, _WINDOW - 2)
    upright = _misfits(windows, _WINDOW - 2) * np.abs(turn[:, 0].real)  # exact for a parabola, however coarse
    return float(min(np.quantile(misfits, 0.68), 3.0 * np.quantile(upright, 0.68)))


def strays_of(points: Points, noise: float) -> NDArray[np.bool_]:
    """In a dense survey, the single points that lie far off the line of their neighbours."""
    strays = np.zeros(points.size, bool)
    if points.size < 50:
        return strays
    if (stride := -(-points.size // 150)) > 1:  # close neighbours give no line, as noise hides their direction
        for start in range(stride):
            strays[start::stride] = strays_of(points[start::stride], noise)
        return strays
    index = np.arange(points.size)
    first = np.clip(index - 4, 0, points.size - 9)[:, None] + np.arange(8)
    others = points[first + (first >= index[:, None])] - points[:, None]
    reach = np.abs(others[:, -1] - others[:, 0])
    local = others * np.exp(-1j * np.angle(others[:, -1:] - others[:, :1]))
    powers = (local.real / (reach[:, None] + 1e-300))[:, :, None] ** np.arange(3)
    weights = np.linalg.pinv(powers)[:, 0]
    offsets, doubt = np.abs((weights * local.imag).sum(axis=1)), np.linalg.norm(weights, axis=1)
    dense = reach < 0.2 * along(outline(points))[-1]
    of_shape = np.maximum(12.0 * doubt * _misfits(local, 2), 2e-3 * reach)
    return np.asarray(dense & (offsets > np.maximum(of_shape + noise, 6.0 * noise * np.hypot(1.0, doubt))))


def _groups(points: Points) -> list[range]:
    """The runs of points that are far closer to each other than to the points on either side."""
    gaps = np.concatenate([[np.inf], np.abs(np.diff(points)), [np.inf]])
    widest, groups, start = 0.02 * gaps[1:-1].sum(), [], 0
    while start < points.size:
        stop = start + 1
        for end in range(start + 2, min(start + 12, points.size) + 1):
            size = np.abs(points[start:end] - points[start]).max()
            if size > min(widest, _CLOSE * gaps[start]):
                break
            stop = end if size < _CLOSE * gaps[end] else stop
        groups.append(range(start, stop))
        start = stop
    return groups


def _direction(centres: Points, k: int) -> complex:
    """Of the polynomial through the five centres nearest to the k-th."""
    first = max(min(k - 2, centres.size - 5), 0)
    near = centres[first : first + 5]
    length = along(near) / along(near)[-1]
    return complex(np.polyfit(length - length[k - first], near, near.size - 1)[-2])


def merged(points: Points) -> Points:
    """Each point that was shot several times, as the mean of its shots. Close points that follow the curve stay."""
    groups = _groups(points)
    if not 3 <= len(groups) < points.size:
        return points
    centres, kept = np.array([points[group].mean() for group in groups]), []
    for k, group in enumerate(groups):
        steps = np.diff(points[group])
        follows = not steps.size or np.abs(np.angle(steps / _direction(centres, k))).max() < _ASKEW
        kept.append(points[group] if follows else centres[k : k + 1])
    return np.concatenate(kept)
