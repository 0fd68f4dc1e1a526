"""The error against the number of segments, and where the hinges settle."""

from typing import Any

import numpy as np

from ..showing.dimensions import units_of
from ..solving.model import Model
from ..studies.convergence import Convergence
from .figure import BLUE, GREY, INK, RED, legend_below


def height(model: Model, result: Convergence) -> float:
    return 4.2


def draw(panel: Any, model: Model, result: Convergence) -> None:
    if any(rung.hinges for rung in result.ladder):
        errors, hinges = panel.subplots(1, 2, width_ratios=(2, 1))
        for rung in result.ladder:
            hinges.plot([rung.segments] * len(rung.hinges), rung.hinges, "o", color=INK, markersize=3)
        hinges.set(xscale="log", xlabel="segments", ylabel=f"x ({units_of(model)[1]})", title="Hinges")
    else:
        errors = panel.subplots()
    errors.set(xscale="log", yscale="log", xlabel="segments", ylabel="|λ − limit| / limit")
    if not result.extrapolated or result.error is None:
        errors.set(title=f"No limit to converge to: {result.status}", xlim=(2, result.counts[-1]), ylim=(1e-9, 1))
        return
    for (scheme, values), colour in zip(result.multipliers.items(), (BLUE, RED), strict=False):
        misses = np.maximum(np.abs(values / result.extrapolated - 1.0), 1e-16)[:-1]
        fewest = result.segments_by_scheme[scheme]
        label = f"{scheme}: within the tolerance from {fewest}" if fewest else f"{scheme}: tolerance not met"
        errors.plot(result.counts[:-1], misses, ".", color=colour, markersize=3, label=label)
    floor = result.error / result.extrapolated
    errors.axhline(result.tolerance, color=INK, linestyle="--", linewidth=0.8, label="tolerance")
    errors.axhspan(1e-3 * floor, floor, color=GREY, alpha=0.3, linewidth=0, label="uncertainty of the limit")
    errors.set_ylim(bottom=1e-2 * floor)
    errors.set_title(f"Convergence of {result.analysis}: λ = {result.extrapolated:.8g} ± {result.error:.1g}")
    legend_below(errors, 2, markerscale=3)
