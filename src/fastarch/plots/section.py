"""The N–M domain with the actions in it, and moment against curvature."""

from typing import Any

from ..analyses.section import Section
from ..showing.dimensions import units_of
from ..solving.model import Model
from .figure import BLUE, GREY, INK, RED, legend_below


def height(model: Model, result: Section) -> float:
    return 4.2


def draw_domain(axes: Any, model: Model, result: Section) -> None:
    force, _, moment = units_of(model)
    axes.fill(*result.domain.T, facecolor="#e3edf6", edgecolor=BLUE)
    axes.axhline(0.0, color=GREY, linewidth=0.5)
    axes.axvline(0.0, color=GREY, linewidth=0.5)
    if model.actions:
        axes.plot(model.actions.axial, model.actions.moment, "o", color=RED, label="actions")
    axes.set(xlabel=f"N ({force})", ylabel=f"M ({moment})")


def draw(panel: Any, model: Model, result: Section) -> None:
    domain, bending = panel.subplots(1, 2)
    draw_domain(domain, model, result)
    domain.set_title(f"Domain; utilisation {result.utilisation:.3f}")
    _, length, moment = units_of(model)
    bending.set(
        title="Moment and curvature at this axial force", xlabel=f"curvature (1/{length})", ylabel=f"M ({moment})"
    )
    if result.status == "ok":
        resisted = [result.moment_resistance, result.moment_resistance_hogging]
        domain.plot([model.actions.axial if model.actions else 0.0] * 2, resisted, "x:", color=INK, label="resistance")
        bending.plot(*result.moment_curvature.T, color=BLUE)
        yields = (
            [result.yield_curvature, result.yield_curvature_hogging],
            [result.yield_moment, result.yield_moment_hogging],
        )
        bending.plot(*yields, "o", color=INK, markerfacecolor="white", label="first yield")
        bending.plot(
            [result.ultimate_curvature, result.ultimate_curvature_hogging], resisted, "x", color=INK, label="failure"
        )
        bending.ticklabel_format(axis="x", scilimits=(-2, 3))
        legend_below(bending)
    legend_below(domain)
