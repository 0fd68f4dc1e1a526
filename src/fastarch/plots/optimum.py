"""The best arch, where its parameters lie in their ranges, and its checks against the target."""

from typing import Any

import numpy as np

from ..analyses import LIMIT_LOAD
from ..model.sweep import Range
from ..showing.dimensions import unit_of
from ..solving.model import Model, flat_of
from ..solving.solve import solve_quietly
from ..studies.optimum import Optimum
from .collapse import draw_structure
from .figure import BLUE, GREY, INK, RED, literal


def height(model: Model, result: Optimum) -> float:
    return 4.2 * bool(result.model) + 1.2 + 0.35 * max(len(result.checks), len(result.values), 3)


def _draw_ranges(axes: Any, model: Model, result: Optimum) -> None:
    spreads = {
        flat_of(model).find(name).name: spread for name, spread in (model.sweep.vary if model.sweep else {}).items()
    }
    for k, (name, value) in enumerate(result.values.items()):
        spread, place = spreads[name], 0.5
        if isinstance(spread, Range) and spread.start != spread.stop:
            to = np.log if spread.log else np.asarray
            place = (to(value) - to(spread.start)) / (to(spread.stop) - to(spread.start))
            axes.plot([0.0, 1.0], [k, k], "|-", color=GREY)
            axes.plot(place, k, "o", color=RED if name in result.active_bounds else BLUE)
        text = (
            f"{value:.5g} {flat_of(model).units(model.units)[name]}"
            if isinstance(value, float)
            else literal(str(value))
        )
        axes.annotate(text, (place, k), xytext=(0, 5), textcoords="offset points", ha="center")
    axes.set_yticks(range(len(result.values)), map(literal, result.values))
    axes.set_xticks([0.0, 1.0], ["start", "stop"])
    outcome = (
        "nothing will do"
        if result.objective is None
        else f"{result.objective:,.6g} {unit_of(result.minimise, model.units)}"
    )
    axes.set(
        xlim=(-0.1, 1.1),
        ylim=(max(len(result.values), 1) - 0.5, -0.8),
        title=f"Least {result.minimise.replace('_', ' ')}: {outcome}",
    )


def draw(panel: Any, model: Model, result: Optimum) -> None:
    rows, heights = [["ranges", "checks"]], [height(model, result) - 4.2 * bool(result.model) - 0.8]
    axes = panel.subplot_mosaic(
        [["arch", "arch"], *rows] if result.model else rows, height_ratios=[3.2, *heights] if result.model else None
    )
    if result.model:
        found = solve_quietly(result.model.replace(run=[LIMIT_LOAD]))[LIMIT_LOAD]
        draw_structure(axes["arch"], result.model.in_load_case(found.load_case), found)
    _draw_ranges(axes["ranges"], model, result)
    checks, places = axes["checks"], range(len(result.checks))
    colours = [RED if check.active else BLUE for check in result.checks]
    checks.bar_label(
        checks.barh(places, [check.multiplier or 0.0 for check in result.checks], color=colours), fmt=" {:.4g}"
    )
    checks.set_yticks(
        places, [literal(", ".join(filter(None, (check.analysis, check.load_case)))) for check in result.checks]
    )
    targets = [check.target for check in result.checks]
    checks.vlines(targets, np.array(places) - 0.5, np.array(places) + 0.5, color=INK, linestyle="--", linewidth=0.8)
    checks.set(title="Checks against the target (red: active)", xlabel="λ", xmargin=0.15)
    checks.invert_yaxis()
