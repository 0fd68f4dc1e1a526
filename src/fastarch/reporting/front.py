"""The multiplier against the cost, with the Pareto front: the variants that no cheaper one beats. Two passes."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from .. import analyses
from ..batch.requirements import MEETS
from ..plots.figure import RED, STYLE, WIDTH, legend_below
from ..showing.dimensions import titled, units_of
from ..solving.model import Model, flat_of
from ..sweeping.export import multipliers_in
from .bins import floats
from .gallery import Gallery

_CELLS, _MOST_KEPT, _MOST_LISTED = (120, 70), 4000, 12


def _designs(
    read: Callable[[Sequence[str]], Iterator[Any]], price: str, checks: list[str], shown: list[str], required: list[str]
) -> Iterator[Any]:
    """For each part: the price and the least multiplier of the variants that stand and will do, and their rows."""
    for table in read(
        [price, *shown, *required, *(f"{name}_{column}" for name in checks for column in ("status", "multiplier"))]
    ):
        least, prices = multipliers_in(table, checks), floats(table[price])
        known = np.isfinite(least + prices) & (least >= 0.0)
        for name in required:
            known &= table[name].to_numpy()
        yield prices[known], least[known], table.select(shown).filter(known)


def undominated(prices: Any, multipliers: Any) -> Any:
    """Their positions, from the cheapest."""
    order = np.lexsort((-multipliers, prices))
    best = np.maximum.accumulate(multipliers[order])
    return order[np.diff(best, prepend=-np.inf) > 0.0]


def pareto_front(
    read: Any, model: Model, kept: list[str], parameters: list[str], gallery: Gallery
) -> dict[str, Any] | None:
    """None unless the folder has a quantity and the multiplier of an analysis."""
    quantity = "cost" if model.prices and "quantities_cost" in kept else "volume"
    checks = [
        name for name in model.analysis.run if analyses.named(name).has_multiplier and f"{name}_multiplier" in kept
    ]
    if f"quantities_{quantity}" not in kept or not checks:
        return None
    designs = partial(
        _designs, read, f"quantities_{quantity}", checks, ["variant", *parameters], [MEETS] * (MEETS in kept)
    )
    front, dearest = list[tuple[float, float, Any]](), -np.inf
    for prices, multipliers, table in designs():
        own, dearest = undominated(prices, multipliers), prices.max(initial=dearest)
        front += zip(prices[own], multipliers[own], table.take(own).to_pylist(), strict=True)
        own = undominated(*np.array([row[:2] for row in front]).reshape(-1, 2).T)
        front = [front[k] for k in own[_spread(own.size, _MOST_KEPT)]]
    if not front:
        return None
    ranges = (front[0][0], max(dearest, front[0][0] * (1.0 + 1e-9) + 1e-300)), (0.0, front[-1][1] or 1.0)
    counts = sum(np.histogram2d(prices, multipliers, _CELLS, ranges)[0] for prices, multipliers, _ in designs())
    label = quantity if quantity == "cost" else f"volume ({units_of(model)[1]}³)"
    with matplotlib.rc_context(STYLE):
        figure = Figure((WIDTH, 4.2), layout="constrained")
        axes = figure.subplots()
        edges = (np.linspace(*ends, cells + 1) for ends, cells in zip(ranges, _CELLS, strict=True))
        mesh = axes.pcolormesh(*edges, np.ma.masked_equal(counts, 0).T, cmap="Blues", norm=PowerNorm(0.5, 0.0))
        axes.step(
            *np.array([row[:2] for row in front]).T,
            ".-",
            where="post",
            color=RED,
            markersize=3,
            label="Pareto front",
            clip_on=False,
        )
        axes.set(xlabel=label, ylabel="least λ of " + ", ".join(checks))
        legend_below(axes)
        figure.colorbar(mesh, ax=axes, label="variants")
    units = flat_of(model).units(model.units)
    rows = [
        {
            label: front[k][0],
            "λ": front[k][1],
            **{titled(name, units.get(name, "")): value for name, value in front[k][2].items()},
        }
        for k in _spread(len(front), _MOST_LISTED)
    ]
    return {"quantity": quantity, "image": gallery.hang(figure, "pareto front"), "rows": rows}


def _spread(count: int, most: int) -> Any:
    """At most that many positions, evenly, with both ends."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
