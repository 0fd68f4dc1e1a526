"""The arch with its thrust line, hinges and mechanism; its moments against their limits."""

from typing import Any

import numpy as np

from ..analyses.collapse import Collapse
from ..analyses.limit import Hinge
from ..model.model import Model
from .figure import BLUE, GREY, INK, RED, units_of
from .ring import Ring, draw_ring, draw_thrust_line, height_for, ring_of, trace

_SIDES = {"extrados": 1.0, "intrados": -1.0}


def height(model: Model, result: Collapse) -> float:
    return height_for(result) + 2.7 * bool(result.moment.size) + 2.0 * bool(result.vehicle_positions.size)


def _draw_mechanism(axes: Any, ring: Ring, hinges: list[Hinge]) -> None:
    """Each hinge moves all that lies to its right. The blocks between hinges are drawn apart, as they may open."""
    blocks, turn, shift = [], 0.0, 0j
    hinges = sorted(hinges, key=lambda hinge: hinge.section)
    for hinge, stop in zip(hinges, [hinge.section for hinge in hinges[1:]], strict=False):
        j = hinge.section
        turn += hinge.rotation
        shift += -1j * hinge.rotation * ring.axis[j] - (1j * hinge.opening + hinge.slide) * ring.normal[j]
        outline = np.concatenate([ring.face(1.0)[j : stop + 1], ring.face(-1.0)[j : stop + 1][::-1]])
        if stop > j:
            blocks.append((outline, 1j * turn * outline + shift))
    largest = max((np.abs(motion).max() for _, motion in blocks), default=0.0)
    for k, (outline, motion) in enumerate(blocks if largest else ()):
        moved = outline + motion * 0.035 * ring.size / largest
        label = None if k else "mechanism"
        axes.fill(moved.real, moved.imag, facecolor="none", edgecolor=BLUE, linewidth=0.7, linestyle="--", label=label)


def draw_hinges(axes: Any, ring: Ring, plastic: tuple[Hinge, ...], pins: tuple[Hinge, ...]) -> None:
    _draw_mechanism(axes, ring, [*plastic, *pins])
    hinges = [*plastic, *pins]
    for cause in dict.fromkeys(hinge.cause for hinge in hinges):
        places = [ring.face(_SIDES.get(hinge.face, 0.0))[hinge.section] for hinge in hinges if hinge.cause == cause]
        marker = {"hinge": "D", "sliding": "s"}.get(cause, "o")
        fill = INK if cause in ("concrete", "crushing") else "white"
        label = "structural hinge" if cause == "hinge" else f"hinge: {cause}"
        trace(
            axes, np.array(places), marker=marker, linestyle="", color=INK, markerfacecolor=fill, label=label, zorder=5
        )


def draw_arch(axes: Any, model: Model, result: Collapse) -> None:
    ring = ring_of(model, result)
    draw_ring(axes, model, ring)
    if result.moment.size:
        draw_thrust_line(axes, ring, result.moment, result.axial, color=RED, linewidth=1.2, label="thrust line")
    draw_hinges(axes, ring, result.hinges, result.structural_hinges)
    if result.status == "ok":
        value = f"λ = {result.multiplier:.6g}" if result.multiplier is not None else "trial mechanism"
        axes.set_title(f"Collapse: {value}   (lower bound {result.lower:.10g}, upper bound {result.upper:.10g})")
    else:
        axes.set_title(f"Collapse: {result.status.replace('_', ' ')}")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.0), ncols=6, borderaxespad=3.2)


def draw_against_limits(axes: Any, model: Model, result: Any, face: str) -> None:
    """The limits of the moment about a face, and the hinges that turn about it."""
    sense = _SIDES[face]
    for limit, style, label in (
        (sense * result.tension_limit, "--", "tension limit"),
        (-sense * result.crushing_limit, ":", "crushing limit"),
    ):
        if np.isfinite(limit).all():
            axes.plot(result.x, limit, style, color=INK, linewidth=0.9, label=label)
    axes.axhline(0.0, color=GREY, linewidth=0.5, zorder=0)
    _, length, moment = units_of(model)
    axes.set(title=f"Moment about the {face}", xlabel=f"x ({length})", ylabel=moment)


def draw(panel: Any, model: Model, result: Collapse) -> None:
    rows = [["arch", "arch"]] + [["intrados", "extrados"]] * bool(result.moment.size)
    heights = [height_for(result)] + [2.2] * bool(result.moment.size)
    if result.vehicle_positions.size:
        rows, heights = [*rows, ["vehicle", "vehicle"]], [*heights, 1.6]
    axes = panel.subplot_mosaic(rows, height_ratios=heights)
    draw_arch(axes["arch"], model, result)
    for face in _SIDES if result.moment.size else ():
        moments = getattr(result, f"moment_{face}")
        axes[face].plot(result.x, moments, color=RED, linewidth=1.3)
        draw_against_limits(axes[face], model, result, face)
        sections = [hinge.section for hinge in result.hinges if hinge.face in (face, "axis")]
        axes[face].plot(result.x[sections], moments[sections], "o", color=INK, markerfacecolor="white")
        axes[face].legend(fontsize=8)
    if result.vehicle_positions.size:
        crossing, least = axes["vehicle"], result.multiplier
        crossing.plot(result.vehicle_positions, result.vehicle_multipliers, color=BLUE)
        crossing.set(
            title="Multiplier as the vehicle crosses", xlabel=f"x of the first axle ({units_of(model)[1]})", ylabel="λ"
        )
        if least:
            crossing.plot(result.vehicle_at, least, "o", color=RED)
            crossing.set_ylim(0.0, min(5.0 * least, 1.1 * np.nanmax(result.vehicle_multipliers)))
