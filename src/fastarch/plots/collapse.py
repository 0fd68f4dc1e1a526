"""The arch with its thrust line, hinges and mechanism; its moments against their limits."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..analyses.collapse import Collapse
from ..analyses.limit import Hinge, Proof
from ..model.document import section_of
from ..showing.dimensions import units_of
from ..solving.model import Model
from .figure import BLUE, GREY, INK, RED, legend_below
from .fill import draw_pushes
from .mechanism import STILL, Moving, draw_mechanism, mark_hinges
from .members import draw_bar_forces
from .ring import Ring, deck_ring, draw_ring, draw_thrust_line, height_for, ring_of
from .viaduct import draw_viaduct

_SIDES = {"extrados": 1.0, "intrados": -1.0}
_ANY_FACE = (*_SIDES, "axis")


def _diagrams(model: Model, result: Collapse) -> list[list[str]]:
    rows = [["left", "right"], ["deck", "posts"]][: 1 + bool(model.deck)]
    return rows if result.moment.size and not result.span.size else []


def height(model: Model, result: Collapse) -> float:
    return height_for(result) + 2.7 * len(_diagrams(model, result)) + 2.0 * bool(result.vehicle_positions.size)


def _blocks_between(ring: Ring, hinges: list[Hinge]) -> Iterator[Moving]:
    """Each hinge moves all that lies to its right."""
    motion, hinges = STILL, sorted(hinges, key=lambda hinge: hinge.section)
    for hinge, stop in zip(hinges, [hinge.section for hinge in hinges[1:]], strict=False):
        motion = motion.after(hinge, ring)
        if stop > hinge.section:
            yield ring.outline(hinge.section, stop), motion


def draw_hinges(axes: Any, model: Model, result: Proof, ring: Ring) -> None:
    bodies = {"arch": ring} | ({"deck": deck_ring(model, result)} if model.deck else {})
    hinges, blocks = [*result.hinges, *result.structural_hinges], list[Moving]()
    for member, body in bodies.items():
        blocks += _blocks_between(body, [hinge for hinge in hinges if hinge.member == member])
    draw_mechanism(axes, blocks, ring.size)
    mark_hinges(axes, bodies, hinges)


def _draw_one_span(axes: Any, model: Model, result: Collapse) -> None:
    ring = ring_of(model, result)
    draw_ring(axes, model, result, ring)
    if result.moment.size:
        draw_thrust_line(
            axes, ring, result.moment, result.axial, ring.size, color=RED, linewidth=1.2, label="thrust line"
        )
    if result.push.size:
        draw_pushes(axes, ring.extrados, result.push, 0.08 * ring.size)
    draw_hinges(axes, model, result, ring)


def draw_structure(axes: Any, model: Model, result: Collapse) -> None:
    on_piers = result.span.size and not result.structural_hinges  # only a plain arch has those
    (draw_viaduct if on_piers else _draw_one_span)(axes, model, result)
    if result.status == "ok":
        value = f"λ = {result.multiplier:.6g}" if result.multiplier is not None else "trial mechanism"
        axes.set_title(f"Collapse: {value}   (lower bound {result.lower:.10g}, upper bound {result.upper:.10g})")
    else:
        axes.set_title(f"Collapse: {result.status.replace('_', ' ')}")
    legend_below(axes)


def _draw_diagram(
    axes: Any, model: Model, result: Collapse, title: str, moments: Any, limits: Any, faces: Any, member: str = "arch"
) -> None:
    x = result.deck["x"] if member == "deck" else result.x
    axes.plot(x, moments, color=RED, linewidth=1.3)
    for limit in limits:
        axes.plot(x, np.where(np.isfinite(limit), limit, np.nan), "--", color=INK, linewidth=0.9)
    sections = [hinge.section for hinge in result.hinges if hinge.face in faces and hinge.member == member]
    axes.plot(x[sections], moments[sections], "o", color=INK, markerfacecolor="white")
    axes.axhline(0.0, color=GREY, linewidth=0.5, zorder=0)
    _, length, moment = units_of(model)
    axes.set(title=f"{title} and its limits (dashed)", xlabel=f"x ({length})", ylabel=moment)


def _draw_forces(left: Any, right: Any, model: Model, result: Collapse) -> None:
    """Where the limits of the moments about the faces depend on the axial force, the moment about the axis is drawn."""
    if section_of(model).plots_faces():
        for axes, (face, sense) in zip((right, left), _SIDES.items(), strict=True):
            limits = sense * result.tension_limit, -sense * result.crushing_limit
            _draw_diagram(
                axes, model, result, f"Moment about the {face}", getattr(result, f"moment_{face}"), limits, [face]
            )
        return
    limits = result.sagging_limit, result.hogging_limit
    _draw_diagram(left, model, result, "Bending moment", result.moment, limits, _ANY_FACE)
    right.plot(result.x, result.axial, color=RED, linewidth=1.3, label="axial force")
    right.plot(result.x, result.shear, color=BLUE, linewidth=1.3, label="shear")
    right.set(title="Axial force and shear", xlabel=f"x ({units_of(model)[1]})", ylabel=units_of(model)[0])
    legend_below(right)


def draw(panel: Any, model: Model, result: Collapse) -> None:
    rows = [["arch", "arch"], *_diagrams(model, result)]
    heights = [height_for(result)] + [2.2] * len(_diagrams(model, result))
    if result.vehicle_positions.size:
        rows, heights = [*rows, ["vehicle", "vehicle"]], [*heights, 1.6]
    axes = panel.subplot_mosaic(rows, height_ratios=heights)
    draw_structure(axes["arch"], model, result)
    if "left" in axes:
        _draw_forces(axes["left"], axes["right"], model, result)
    if "deck" in axes:
        limits = result.deck["sagging_limit"], result.deck["hogging_limit"]
        _draw_diagram(
            axes["deck"], model, result, "The deck's moment", result.deck["moment"], limits, _ANY_FACE, "deck"
        )
        draw_bar_forces(axes["posts"], model, result, "The forces in the posts", "")
    if result.vehicle_positions.size:
        crossing, least = axes["vehicle"], result.multiplier
        crossing.plot(result.vehicle_positions, result.vehicle_multipliers, color=BLUE)
        crossing.set(
            title="Multiplier as the vehicle crosses", xlabel=f"x of the first axle ({units_of(model)[1]})", ylabel="λ"
        )
        if least:
            crossing.plot(result.vehicle_at, least, "o", color=RED)
            crossing.set_ylim(0.0, min(5.0 * least, 1.1 * np.nanmax(result.vehicle_multipliers)))
