"""The fill up to its road, the spread of each load through it, and where it pushes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.fill import Fill
from .figure import GREEN, INK, RED

Points = NDArray[np.complex128]
Road = Callable[[Any], Any]  # its height at any x
_SAND, _ASPHALT, _BACKING = "#f1e7d0", "#b9b4ab", "#d9c3b0"


def seen_from_above(line: Points) -> Points:
    return line[np.argmin(line.real) : np.argmax(line.real) + 1]


def draw_fill(axes: Any, fill: Fill, bed: Points, road: Road) -> None:
    x = np.union1d(bed.real, np.linspace(bed.real[0], bed.real[-1], 200))
    y, top = np.interp(x, bed.real, bed.imag), road(x)
    axes.fill_between(x, y, top, facecolor=_SAND, linewidth=0.0, zorder=0, label="fill")
    if fill.surfacing:
        axes.fill_between(
            x, np.maximum(top - fill.surfacing, y), top, facecolor=_ASPHALT, linewidth=0.0, zorder=0, label="surfacing"
        )
    if fill.backing is not None:
        axes.fill_between(
            x,
            y,
            np.clip(fill.backing, y, np.maximum(top, y)),
            facecolor=_BACKING,
            linewidth=0.0,
            zorder=0,
            label="backing",
        )
    x = np.r_[x[0] - 0.03 * np.ptp(x), x, x[-1] + 0.03 * np.ptp(x)]
    axes.plot(x, road(x), color=INK, linewidth=1.6)


def draw_spread(axes: Any, fill: Fill, bed: Points, road: float, x: float, length: float) -> None:
    slope = 0.0 if fill.dispersal == "none" else np.tan(np.radians(fill.dispersal_angle))
    down, sides = np.linspace(0.0, road - bed.imag.min(), 400), []
    for side in (-1.0, 1.0):
        line = x + side * (0.5 * length + slope * down) + 1j * (road - down)
        landed = np.append(line.imag[:-1] <= np.interp(line.real[:-1], bed.real, bed.imag), True)
        sides.append(line[[0, int(np.argmax(landed))]])
    left, right = sides
    outline = np.concatenate([left, bed[(bed.real > left[1].real) & (bed.real < right[1].real)], right[::-1]])
    axes.fill(outline.real, outline.imag, facecolor=(RED, 0.13), edgecolor=(RED, 0.5), linewidth=0.6, zorder=0.5)


def draw_pushes(axes: Any, extrados: Points, pushes: Any, longest: float) -> None:
    """Each arrow's length goes with the pressure on its block."""
    climbs = np.abs(np.diff(extrados.imag))
    acting = np.flatnonzero((np.abs(pushes[1:]) > 1e-6 * np.abs(pushes).max()) & (climbs > 0.0))
    acting = acting[:: acting.size // 60 + 1]
    if acting.size:
        tips, pressures = 0.5 * (extrados[acting] + extrados[acting + 1]), pushes[acting + 1] / climbs[acting]
        lengths = longest * pressures / np.abs(pressures).max()
        style = {"angles": "xy", "scale_units": "xy", "scale": 1.0, "pivot": "tip", "width": 0.0016, "headwidth": 4.0}
        axes.quiver(
            tips.real, tips.imag, lengths, 0.0 * lengths, color=GREEN, label="the fill pushes", zorder=2, **style
        )
