"""Forces against time. The curves are solved on a fine grid, and the model's own times are marked."""

from typing import Any

import numpy as np

from ..analyses.creep import Creep
from ..showing.dimensions import units_of
from ..solving.model import Model
from ..solving.solve import solve_quietly
from .figure import INK, legend_below


def height(model: Model, result: Creep) -> float:
    return 3.6


def _dense(model: Model) -> Creep:
    creep = model.creep
    assert creep
    dates = [
        creep.loading_time or 0.0,
        creep.closing_time,
        creep.spread_time or 0.0,
        *(stage.date for stage in creep.stages or ()),
    ]
    steps = np.linspace(0.0, 1.0, 200) ** 2 * 6.0 / creep.beta
    times = np.unique([*np.add.outer(dates, steps).ravel(), *np.nextafter(dates, 0.0)])
    fine: Creep = solve_quietly(
        model.model_copy(update={"creep": creep.model_copy(update={"times": tuple(times)})}).replace(run=["creep"])
    ).creep
    return fine


def _draw_histories(axes: Any, fine: Creep, names: list[str]) -> None:
    """In widths and dashes of their own, as those of a symmetric arch lie on each other."""
    for k, name in enumerate(names):
        style = {"linewidth": max(3.0 - 0.8 * k, 1.0), "linestyle": ("-", "-", (0, (4, 3)), ":")[k % 4]}
        (line,) = axes.plot(fine.times, fine.histories[name], label=name.removeprefix("moment_"), **style)
        if (whole := fine.values.get(f"{name}_monolithic")) is not None:
            axes.axhline(whole, color=line.get_color(), linestyle=":", linewidth=0.8)
    if len(names) > 1 or names == ["deck"]:
        legend_below(axes)


def draw(panel: Any, model: Model, result: Creep) -> None:
    assert model.creep
    fine, case, (force, _, moment) = _dense(model), model.creep.case, units_of(model)
    axes = panel.subplots(1, {"arch": 3, "props": 2}.get(case, 1), squeeze=False)[0]
    if case != "stages":
        axes[0].plot(fine.times, fine.ratio, color=INK, label="vault and deck" if case == "stiffened" else None)
    if case in ("stages", "stiffened"):
        _draw_histories(axes[0], fine, list(fine.histories))
    shown = result.times <= fine.times[-1]
    axes[0].plot(result.times[shown], result.ratio[shown], "o", color=INK, markersize=4)
    axes[0].set(
        title=f"Creep, {case}: final {'recovery' if case == 'arch' else 'ratio'} {result.final or 0.0:.4g}",
        ylabel="ratio",
    )
    if case == "props":
        _draw_histories(axes[1], fine, list(fine.histories))
        axes[1].set(title="Reactions of the props", ylabel=force)
    if case == "arch":
        _draw_histories(axes[1], fine, ["thrust"])
        _draw_histories(axes[2], fine, ["moment_left", "moment_crown", "moment_right"])
        axes[1].set(title="Thrust (dotted: built in one piece)", ylabel=force)
        axes[2].set(title="Moments", ylabel=moment)
    for each in axes:
        each.set_xlabel("years")
