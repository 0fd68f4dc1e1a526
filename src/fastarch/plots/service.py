"""Stresses and deflections along the span, and the critical section's service domain in its elastic limit domain."""

from typing import Any

import numpy as np

from ..analyses.service import Service
from ..model.units import STRESS
from ..showing.dimensions import units_of
from ..solving.model import Model
from .figure import BLUE, GREY, INK, RED, legend_below


def height(model: Model, result: Service) -> float:
    return 6.2


def draw(panel: Any, model: Model, result: Service) -> None:
    axes = panel.subplot_mosaic([["stresses", "domains"], ["deflections", "domains"]])
    (force, length, moment), stresses, domains = units_of(model), axes["stresses"], axes["domains"]
    for name, colour in (("concrete", INK), ("steel", RED)):
        allowed, greatest = getattr(model.service, f"{name}_stress"), getattr(result, f"{name}_stress")
        if allowed and greatest:
            label = f"{name}: {greatest:.4g} {STRESS.label(model.units)}"
            for own, line, named in ((vars(result), "-", label), (result.deck, ":", "the deck's")):
                if own and own[f"{name}_stresses"].any():
                    used = np.minimum(own[f"{name}_stresses"] / allowed, 3.0)
                    stresses.plot(own["x"], used, line, color=colour, label=named)
    stresses.axhline(1.0, color=GREY, linestyle="--", linewidth=0.8)
    outcome = f"λ = {result.multiplier:.5g}, in the {result.governs}" if result.status == "ok" else result.status
    stresses.set(
        title=f"Service: {outcome.replace('_', ' ')}",
        xlabel=f"x ({length})",
        ylabel="stress ÷ allowable stress",
        ylim=(0.0, None),
    )
    x, dead, *ends = result.deflections.T
    axes["deflections"].fill_between(x, *ends, color=BLUE, alpha=0.25, linewidth=0, label="dead and live")
    axes["deflections"].plot(x, dead, color=BLUE, label="dead")
    axes["deflections"].set(
        title="Deflection" + " of the deck" * bool(model.deck) if x.size else "Deflections need a modulus",
        xlabel=f"x ({length})",
        ylabel=f"downward ({length})",
    )
    axes["deflections"].invert_yaxis()
    domains.fill(*result.limit_domain.T, facecolor="none", edgecolor=INK, label="elastic limit")
    domains.fill(*result.service_domain.T, facecolor=RED, edgecolor=RED, alpha=0.6, label="service")
    domains.plot(*result.dead_forces, ".", color=INK, label="dead load")
    member = " of the deck" * (result.critical_member == "deck")
    domains.set(
        title=f"Section {result.critical_section}{member}, x = {result.critical_x:.4g} {length}",
        xlabel=f"N ({force})",
        ylabel=f"M ({moment})",
    )
    for each in axes.values():
        legend_below(each)
