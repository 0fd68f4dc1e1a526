"""The arch itself, to scale. Points are complex numbers, x + iy."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.geometry.measure import measured_side

from ..batch.bridge import whole_length
from ..batch.frame import deck_view
from ..model.document import section_of
from ..showing.dimensions import units_of
from ..solving.model import Model, flat_of, variants_of
from .figure import GREEN, GREY, INK
from .fill import draw_fill, seen_from_above
from .loads import draw_bearings, draw_loads, draw_supports, law_values
from .members import deck_of, draw_bars

Points = NDArray[np.complex128]
STONE, _EMPTY = "#e6e9ec", "#d9822b"


class Ring(NamedTuple):
    axis: Points
    normal: Points
    extrados: Points
    intrados: Points
    apex: Points  # of pointed masonry: where the extrados and the intrados come to a point; or else empty

    def face(self, side: float) -> Points:
        return self.extrados if side > 0.0 else self.intrados if side < 0.0 else self.axis

    def outline(self, start: int = 0, stop: int | None = None) -> Points:
        """Of the part from one section to another."""
        part = slice(start, None if stop is None else stop + 1)
        faces = np.array([self.extrados[part], self.intrados[part]])
        crown = int(np.count_nonzero(self.axis[part].real < self.apex.real.mean())) if self.apex.size else 0
        if 0 < crown < faces.shape[1]:
            faces = np.insert(faces, crown, self.apex, axis=1)
        return np.concatenate([faces[0], faces[1, ::-1]])

    @property
    def top(self) -> Points:
        outline = self.outline()
        return outline[: outline.size // 2]

    @property
    def size(self) -> float:
        return float(max(np.ptp(self.axis.real), np.ptp(self.axis.imag)))


def _apex(v: Variant, depth: float) -> Points:
    """Where the circles of the two halves' faces cross. It is exact for level springings and one depth."""
    top = 0.5 * v.arch.span + 1j * v.arch.rise
    radius = v.arch.radius if v.arch.radius > 0.0 else abs(top) ** 2 / v.arch.span
    centre = 0.5 * top - 1j * top / abs(top) * np.sqrt(radius**2 - 0.25 * abs(top) ** 2)
    heights = np.sqrt(
        np.maximum(
            (radius + (np.array([0.5, -0.5]) + 0.5 * measured_side(v)) * depth) ** 2 - (centre - top).real ** 2, 0.0
        )
    )
    return np.asarray(top.real + 1j * (centre.imag + heights + 0.5 * v.arch.offset))


def ring_through(v: Variant, depth: Any, axis: Points, inclination: Any, rings: int = 1) -> Ring:
    """A section with no depth is drawn as a thin band. It may be one of several rings."""
    span, normal = v.arch.span, 1j * np.exp(1j * inclination)
    depths = law_values(depth or span / 150.0, span, axis.real)
    for _ in range(3):  # a law is read at the x of the measured line
        depths = law_values(depth or span / 150.0, span, (axis - 0.5 * measured_side(v) * depths * normal).real)
    faces, apex = axis + np.outer([0.5, -0.5], depths * normal / rings), np.empty(0, complex)
    if v.arch.shape == code.POINTED and v.section.has_joints:
        apex = _apex(v, law_values(depth, span, 0.5 * span))
        at_crown = np.convolve(np.diff(axis) == 0.0, [1, 1]) * (np.abs(axis.real - 0.5 * span) < 1e-9 * span) > 0
        faces[:, at_crown] = apex[:, None]  # the two sides of a crown joint
    return Ring(axis, normal, faces[0], faces[1], apex)


def ring_of(model: Model, result: Any) -> Ring:
    """From a result with `x`, `y` and `inclination`."""
    return ring_through(
        variants_of(model).v, getattr(model.section, "depth", None), result.x + 1j * result.y, result.inclination
    )


def deck_ring(model: Model, result: Any) -> Ring:
    assert model.deck
    axis, depth = deck_of(result), getattr(model.deck.section, "depth", None)
    return ring_through(deck_view(variants_of(model).v), depth, axis, np.zeros(axis.size))


def crown_of(ring: Ring) -> float:
    """The height of its extrados."""
    top = seen_from_above(ring.extrados)
    return float(ring.apex[0].imag if ring.apex.size else np.interp(ring.axis[[0, -1]].real.mean(), top.real, top.imag))


def height_for(result: Any) -> float:
    """Inches for a drawing of the arch across the figure."""
    return float(np.clip(2.4 + 10.0 * np.ptp([*result.y, *deck_of(result).imag]) / np.ptp(result.x), 3.0, 6.2))


def trace(axes: Any, points: NDArray[np.complex128], **style: Any) -> None:
    axes.plot(points.real, points.imag, **style)


def draw_survey(axes: Any, model: Model) -> None:
    """The surveyed points, stretched as the axis is."""
    flat = flat_of(model)
    if survey := flat.survey:
        share, v = survey.x / survey.span, variants_of(model).v
        height = (survey.y - survey.offset * share) * v.arch.rise / survey.rise + v.arch.offset * share
        size = 3.0 if survey.points < 200 else 1.0
        axes.plot(share * v.arch.span, height, ".", color=GREEN, markersize=size, label="surveyed points", zorder=4)


def draw_axis(axes: Any, model: Model, result: Any, **style: Any) -> None:
    """For a result that has only `x` and `y`."""
    axis = result.x + 1j * result.y
    trace(axes, axis, **style)
    draw_survey(axes, model)
    draw_supports(axes, model, axis, (0.0, 0.0))
    draw_bars(axes, result, style["color"])
    if model.deck:
        trace(axes, deck := deck_of(result), **style | {"label": ""})
        draw_bearings(axes, model, deck)
        draw_above(axes, model, result, deck, float(axis.imag.max()))
    elif model.fill:
        distinct = axis[np.diff(axis, prepend=np.inf) != 0.0]
        ring = ring_through(
            variants_of(model).v, getattr(model.section, "depth", None), distinct, np.angle(np.gradient(distinct))
        )
        draw_above(axes, model, result, ring.top, crown_of(ring))
    else:
        draw_above(axes, model, result, axis, 0.0)


def draw_above(axes: Any, model: Model, result: Any, top: Points, crown: float) -> None:
    """The fill and the loads on the line `top`. It sets the scale too."""
    bed, road = seen_from_above(top), None
    if fill := model.fill:
        law = crown + (fill.depth or 0.0) if fill.road is None else fill.road
        draw_fill(axes, fill, bed, road := partial(law_values, law, float(whole_length(variants_of(model).v))))
    draw_loads(axes, model, result, bed, road, crown if model.deck else -np.inf)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel=f"x ({units_of(model)[1]})", ylabel=f"y ({units_of(model)[1]})")


def draw_body(axes: Any, ring: Ring, with_joints: bool) -> None:
    outline = ring.outline()
    axes.fill(outline.real, outline.imag, facecolor=STONE, edgecolor=INK, linewidth=0.7)
    if with_joints and ring.axis.size <= 130:
        trace(axes, np.array([ring.face(1.0), ring.face(-1.0)]), color=GREY, linewidth=0.5)


def draw_lost_mortar(axes: Any, model: Model, ring: Ring, origin: float = 0.0) -> None:
    """The empty part of each joint of the lowest ring."""
    if np.any(law := getattr(model.section, "mortar_loss", 0.0)):
        lost = law_values(law, variants_of(model).v.arch.span, ring.intrados.real - origin)
        ends = np.array([ring.intrados, ring.intrados + lost * ring.normal])
        axes.plot(ends.real, ends.imag, color=_EMPTY, linewidth=2.0, solid_capstyle="butt")[0].set_label(
            "lost mortar" * (not origin)
        )


def draw_ring(axes: Any, model: Model, result: Any, ring: Ring) -> None:
    draw_body(axes, ring, section_of(model).TRAITS.get("has_joints", 0.0) > 0.0)
    draw_lost_mortar(axes, model, ring)
    draw_survey(axes, model)
    draw_supports(axes, model, ring.axis, np.abs(ring.extrados - ring.intrados))
    draw_bars(axes, result)
    loaded = deck_ring(model, result) if model.deck else ring
    if model.deck:
        draw_body(axes, loaded, False)
        draw_bearings(axes, model, loaded.intrados)
    draw_above(axes, model, result, loaded.top, crown_of(ring))


def draw_thrust_line(axes: Any, ring: Ring, moment: Any, axial: Any, size: float, **style: Any) -> None:
    """Where the resultant cuts each section. It is left out where it runs far off, as when the axial force is nil."""
    with np.errstate(all="ignore"):
        eccentricity = moment / -axial
    near = (np.abs(eccentricity) < 0.2 * size) & (axial < -1e-9 * np.abs(moment).max() / size)
    if near.any():
        trace(axes, np.where(near, ring.axis + np.where(near, eccentricity, 0.0) * ring.normal, np.nan), **style)
