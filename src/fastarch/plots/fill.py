"""The fill up to its road, the spread of each load through it, and where it pushes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.fill import Fill
from .figure import GREEN, INK, RED

Points = NDArray[np.complex128]
_SAND = "#f1e7d0"


def seen_from_above(line: Points) -> Points:
    return line[np.argmin(line.real) : np.argmax(line.real) + 1]


def draw_fill(axes: Any, bed: Points, road: float) -> None:
    axes.fill_between(bed.real, bed.imag, road, facecolor=_SAND, linewidth=0.0, zorder=0, label="fill")
    reach = 0.03 * np.ptp(bed.real)
    axes.plot([bed.real[0] - reach, bed.real[-1] + reach], [road, road], color=INK, linewidth=1.6)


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
