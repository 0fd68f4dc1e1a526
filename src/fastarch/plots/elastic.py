"""Influence lines, the envelope of the moment, and the critical section's service domain in its limit domain."""

from typing import Any

from ..analyses.elastic import Elastic
from ..showing.dimensions import units_of
from ..solving.model import Model
from .figure import BLUE, GREY, INK, RED, legend_below


def height(model: Model, result: Elastic) -> float:
    return 6.2


def draw(panel: Any, model: Model, result: Elastic) -> None:
    (reactions, moments), (envelope, domains) = panel.subplots(2, 2)
    force, length, moment = units_of(model)
    lines = result.influence
    for name in ("thrust", "vertical_left", "vertical_right"):
        reactions.plot(lines.load_x, getattr(lines, name), label=name.replace("_", ", "))
    reactions.set(
        title="Influence lines of the reactions", xlabel=f"x of a unit load ({length})", ylabel="reaction ÷ load"
    )
    for section in lines.sections:
        (line,) = moments.plot(lines.load_x, section.moment_intrados, label=f"x = {section.x:.4g} {length}")
        moments.plot(lines.load_x, section.moment_extrados, "--", color=line.get_color())
    moments.set(
        title="Of the moments: intrados, and extrados (dashed)",
        xlabel=f"x of a unit load ({length})",
        ylabel=f"moment ÷ load ({length})",
    )
    envelope.fill_between(
        result.x, *result.envelopes["moment"], color=BLUE, alpha=0.25, linewidth=0, label="dead and live"
    )
    envelope.plot(result.x, result.moment_dead, color=BLUE, label="dead")
    title = f"Elastic moment; first hinge at all × {result.first_yield_all:.4g}, live × {result.first_yield_live:.4g}"
    envelope.set(title=title, xlabel=f"x ({length})", ylabel=moment)
    j = result.critical_section
    domains.fill(*result.limit_domain.T, facecolor="none", edgecolor=INK, label="plastic limit")
    domains.fill(*result.service_domain.T, facecolor=RED, edgecolor=RED, alpha=0.6, label="service")
    domains.plot(result.axial_dead[j], result.moment_dead[j], ".", color=INK, label="dead load")
    domains.set(
        title=f"Domains of section {j}, x = {result.x[j]:.4g} {length}", xlabel=f"N ({force})", ylabel=f"M ({moment})"
    )
    for axes in (reactions, moments, envelope, domains):
        axes.axhline(0.0, color=GREY, linewidth=0.5, zorder=0)
        legend_below(axes, 3, fontsize=8)
