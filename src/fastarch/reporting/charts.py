"""The pictures of a report."""

from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ..plots.figure import BLUE, RED, STYLE, WIDTH, literal
from ..showing.dimensions import titled
from ..showing.grids import shown
from .bins import Scale, Statistics

_COLOURS = ("#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377", "#ee7733", "#332288", "#bbbbbb")


def _panels(count: int) -> tuple[Figure, list[Any]]:
    across = min(count, 3)
    down = -(-count // across)
    figure = Figure((min(WIDTH, 5.0 * across), (2.9 if across == 3 else 3.6) * down), layout="constrained")
    return figure, [figure.add_subplot(down, across, k + 1) for k in range(count)]


def _label(axes: Any, which: str, scale: Scale) -> None:
    axes.set(
        **{f"{which}label": literal(titled(scale.name, scale.unit)), f"{which}scale": "log" if scale.log else "linear"}
    )
    if scale.text:
        getattr(axes, f"{which}axis").set_ticks(
            range(len(scale.centres)), [literal(text[:14]) for text in scale.centres]
        )


def _dots(count: int) -> dict[str, Any]:
    return {"markersize": 4.5 if count < 300 else 2.0, "markeredgewidth": 0.0, "rasterized": count > 2000}


def _scatter(axes: Any, bins: Statistics, places: Any, colours: Any, **style: Any) -> Any:
    """What a mesh is to bins, for the rows of a table."""
    up = places[1] if len(places) > 1 else np.zeros(colours.size)
    dots = _dots(colours.size)
    drawn = axes.scatter(places[0], up, 2.0 * dots["markersize"] ** 2, colours, linewidths=0.0, **style)
    drawn.set_rasterized(dots["rasterized"])
    _label_both(axes, bins)
    return drawn


def _label_both(axes: Any, bins: Statistics) -> None:
    for which, scale in zip("xy", bins.scales, strict=False):
        _label(axes, which, scale)
    if len(bins.scales) == 1:
        axes.set_yticks([])


def curves(bins: Statistics, quantity: str) -> Figure | None:
    """The result against the first of two parameters, with a line for each value of the second, if those are few."""
    across, family = bins.scales
    if bins.points is not None or across.text or not family.is_exact or not 1 < len(family.centres) < len(_COLOURS):
        return None
    with matplotlib.rc_context(STYLE):
        figure = Figure((5.5, 3.8), layout="constrained")
        axes = figure.subplots()
        for value, means, colour in zip(family.centres, bins.mean.T, _COLOURS, strict=False):
            axes.plot(across.centres, means, color=colour, label=literal(shown(value)))
        axes.set(ylabel=quantity if bins.count.max() <= 1 else f"mean {quantity}")
        figure.legend(loc="outside right upper", title=literal(titled(family.name, family.unit)))
        _label(axes, "x", across)
    return figure


def trends(singles: Sequence[Statistics], quantity: str) -> Figure:
    with matplotlib.rc_context(STYLE):
        figure, panels = _panels(len(singles))
        for axes, bins in zip(panels, singles, strict=True):
            scale, filled = bins.scales[0], bins.count > 0
            x = (np.arange(len(scale.centres)) if scale.text else scale.centres)[filled]
            if bins.points is not None:
                places, values, _ = bins.points.columns()
                axes.plot(places[0], values, **_dots(values.size), color=BLUE, linestyle="none", marker="o")
            elif scale.text:
                axes.vlines(x, bins.least[filled], bins.greatest[filled], color=BLUE, alpha=0.25, linewidth=14)
            else:
                axes.fill_between(x, bins.least[filled], bins.greatest[filled], color=BLUE, alpha=0.18, linewidth=0)
            if bins.points is None:
                axes.plot(x, bins.mean[filled], "o" if scale.text else ".-" if x.size < 30 else "-", color=BLUE)
            axes.set(ylabel=quantity, xmargin=0.3 if scale.text else 0.03)
            _label(axes, "x", scale)
    return figure


def _mesh(axes: Any, bins: Statistics, values: Any, **style: Any) -> Any:
    across, up = (*bins.scales, None)[:2]
    assert across
    mesh = axes.pcolormesh(across.edges, up.edges if up else [0, 1], values.reshape(len(across.centres), -1).T, **style)
    _label_both(axes, bins)
    return mesh


def _draw_unity(axes: Any, bins: Statistics) -> None:
    """The contour of λ = 1. A cell in which the dead load is always too much counts as 0."""
    values = np.where(
        np.isnan(bins.mean)
        & (bins.modes.get("fails under dead load", np.zeros(bins.count.size)) > 0).reshape(bins.shape),
        0.0,
        bins.mean,
    )
    if (
        min(bins.shape) > 1
        and not any(scale.text for scale in bins.scales)
        and (values < 1.0).any()
        and (values > 1.0).any()
    ):
        lines = axes.contour(*(scale.centres for scale in bins.scales), values.T, [1.0], colors=RED, linewidths=1.6)
        axes.clabel(lines, fmt="λ = 1".format, fontsize=8)


def heat_maps(pairs: Sequence[Statistics], quantity: str) -> Figure:
    with matplotlib.rc_context(STYLE):
        figure, panels = _panels(len(pairs))
        for axes, bins in zip(panels, pairs, strict=True):
            if bins.points is not None:
                places, values, _ = bins.points.columns()
                figure.colorbar(_scatter(axes, bins, places, values, cmap="viridis"), ax=axes, label=quantity)
                continue
            figure.colorbar(_mesh(axes, bins, bins.mean, cmap="viridis"), ax=axes, label=f"mean {quantity}")
            if quantity == "multiplier":
                _draw_unity(axes, bins)
    return figure


def mode_maps(maps: Sequence[Statistics]) -> dict[str, Any]:
    """The commonest mode in each cell, and the key: colour, name and share of all rows."""
    totals = {name: int(counts.sum()) for name, counts in maps[0].modes.items()}
    names = sorted(totals, key=lambda name: -totals[name])
    palette = {"cmap": ListedColormap(_COLOURS), "vmin": -0.5, "vmax": len(_COLOURS) - 0.5}
    with matplotlib.rc_context(STYLE):
        figure, panels = _panels(len(maps))
        for axes, bins in zip(panels, maps, strict=True):
            if bins.points is not None:
                places, _, modes = bins.points.columns()
                ranks = np.array([min(names.index(mode), len(_COLOURS) - 1) for mode in modes])
                _scatter(axes, bins, places, ranks, **palette)
                continue
            counts = np.array([bins.modes[name] for name in names])
            commonest = np.where(counts.any(axis=0), np.minimum(counts.argmax(axis=0), len(_COLOURS) - 1), np.nan)
            _mesh(axes, bins, commonest, **palette)
    key = [(name, totals[name]) for name in names[: len(_COLOURS) - 1] if totals[name]]
    if others := sum(totals[name] for name in names[len(_COLOURS) - 1 :]):
        key.append(("all others", others))
    rows = sum(totals.values())
    return {
        "figure": figure,
        "key": [(_COLOURS[k], name, count / rows) for k, (name, count) in enumerate(key)],
    }
