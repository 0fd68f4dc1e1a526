"""The arch itself, to scale. Points are complex numbers, x + iy."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.model import Model
from ..parameters import flatten
from .figure import GREY, INK, units_of


class Ring(NamedTuple):
    axis: NDArray[np.complex128]
    normal: NDArray[np.complex128]
    half_depth: NDArray[np.float64]

    def face(self, side: float) -> NDArray[np.complex128]:
        return self.axis + side * self.half_depth * self.normal

    @property
    def size(self) -> float:
        return float(max(np.ptp(self.axis.real), np.ptp(self.axis.imag)))


def ring_of(model: Model, result: Any) -> Ring:
    """From a result with `x`, `y` and `inclination`. A section with no depth is drawn as a thin band."""
    span = flatten(model).cells["span"]
    depth: Any = getattr(model.section, "depth", None)
    if np.ndim(depth) == 2:
        depths = np.interp(result.x, *np.array(depth).T)
    else:
        law = np.polyfit([0.0, 0.5, 1.0], np.broadcast_to(depth or span / 150.0, 3), 2)
        depths = np.polyval(law, np.clip(result.x / span, 0.0, 1.0))
    return Ring(result.x + 1j * result.y, 1j * np.exp(1j * result.inclination), 0.5 * depths)


def height_for(result: Any) -> float:
    """Inches for a drawing of the arch across the figure."""
    return float(np.clip(1.3 + 10.0 * np.ptp(result.y) / np.ptp(result.x), 2.2, 5.5))


def trace(axes: Any, points: NDArray[np.complex128], **style: Any) -> None:
    axes.plot(points.real, points.imag, **style)


def draw_ring(axes: Any, model: Model, ring: Ring) -> None:
    outline = np.concatenate([ring.face(1.0), ring.face(-1.0)[::-1]])
    axes.fill(outline.real, outline.imag, facecolor="#e6e9ec", edgecolor=INK, linewidth=0.7)
    if model.section and model.section.kind == "masonry" and ring.axis.size <= 130:
        trace(axes, np.array([ring.face(1.0), ring.face(-1.0)]), color=GREY, linewidth=0.5)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel=f"x ({units_of(model)[1]})", ylabel=f"y ({units_of(model)[1]})")


def draw_thrust_line(axes: Any, ring: Ring, moment: Any, axial: Any, **style: Any) -> None:
    """Where the resultant cuts each section. It is left out where it runs far off, as when the axial force is nil."""
    with np.errstate(all="ignore"):
        eccentricity = moment / -axial
    near = (np.abs(eccentricity) < 0.2 * ring.size) & (axial < -1e-9 * np.abs(moment).max() / ring.size)
    if near.any():
        trace(axes, np.where(near, ring.axis + np.where(near, eccentricity, 0.0) * ring.normal, np.nan), **style)
