"""Forces against time. The curves are solved on a fine grid, and the model's own times are marked."""

from typing import Any

import numpy as np

from ..analyses.creep import Creep
from ..solving.model import Model
from ..solving.solve import solve_quietly
from .figure import BLUE, units_of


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


def draw(panel: Any, model: Model, result: Creep) -> None:
    assert model.creep
    fine, case, (force, _, moment) = _dense(model), model.creep.case, units_of(model)
    axes = panel.subplots(1, 3 if case == "arch" else 1, squeeze=False)[0]
    for name in fine.histories if case == "stages" else ():
        axes[0].plot(fine.times, fine.histories[name], label=name)
        axes[0].legend()
    if case != "stages":
        axes[0].plot(fine.times, fine.ratio, color=BLUE)
    shown = result.times <= fine.times[-1]
    axes[0].plot(result.times[shown], result.ratio[shown], "o", color=BLUE, markersize=4)
    axes[0].set(
        title=f"Creep, {case}: final {'recovery' if case == 'arch' else 'ratio'} {result.final or 0.0:.4g}",
        ylabel="ratio",
    )
    if case == "arch":
        for name, history in fine.histories.items():
            target = axes[1 if name == "thrust" else 2]
            (line,) = target.plot(fine.times, history, label=name.removeprefix("moment_"))
            target.axhline(result.values[f"{name}_monolithic"], color=line.get_color(), linestyle="--", linewidth=0.8)
        axes[1].set(title="Thrust (dashed: built in one piece)", ylabel=force)
        axes[2].set(title="Moments", ylabel=moment)
        axes[2].legend()
    for each in axes:
        each.set_xlabel("years")
