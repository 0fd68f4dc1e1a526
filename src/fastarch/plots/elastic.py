"""Influence lines, the envelope of the moment, and the critical section's service domain in its limit domain."""

from typing import Any

from ..analyses.elastic_result import Elastic
from ..showing.dimensions import units_of
from ..solving.model import Model
from .figure import BLUE, GREY, INK, RED, legend_below
from .members import draw_bar_forces


def height(model: Model, result: Elastic) -> float:
    return 6.2 + 3.1 * bool(model.deck)


def _draw_domains(axes: Any, model: Model, result: Elastic) -> None:
    (force, length, moment), j, member = units_of(model), result.critical_section, result.critical_member
    if member in ("post", "tie"):
        axes.set(title=f"The first to yield is {f'post {j}' if member == 'post' else 'the tie'}", xticks=[], yticks=[])
        return
    own = result.deck if member == "deck" else vars(result)
    axes.fill(*result.limit_domain.T, facecolor="none", edgecolor=INK, label="plastic limit")
    axes.fill(*result.service_domain.T, facecolor=RED, edgecolor=RED, alpha=0.6, label="service")
    axes.plot(own["axial_dead"][j], own["moment_dead"][j], ".", color=INK, label="dead load")
    title = f"Domains of section {j}{f' of the {member}' if member else ''}, x = {own['x'][j]:.4g} {length}"
    axes.set(title=title, xlabel=f"N ({force})", ylabel=f"M ({moment})")


def draw(panel: Any, model: Model, result: Elastic) -> None:
    (reactions, moments), (envelope, domains), *more = panel.subplots(2 + bool(model.deck), 2)
    _, length, moment = units_of(model)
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
    _draw_domains(domains, model, result)
    for deck, posts in more:
        own = result.deck
        deck.fill_between(own["x"], own["moment_least"], own["moment_greatest"], color=BLUE, alpha=0.25, linewidth=0)
        deck.plot(own["x"], own["moment_dead"], color=BLUE)
        deck.axhline(0.0, color=GREY, linewidth=0.5, zorder=0)
        deck.set(title="The deck's elastic moment", xlabel=f"x ({length})", ylabel=moment)
        draw_bar_forces(posts, model, result, "The forces in the posts", "dead")
    for axes in (reactions, moments, envelope, domains):
        axes.axhline(0.0, color=GREY, linewidth=0.5, zorder=0)
        legend_below(axes, 3, fontsize=8)
