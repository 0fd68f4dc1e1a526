"""The pictures of a report, as data URLs."""

import base64
import io
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ..plots.figure import BLUE, RED, STYLE, WIDTH, literal
from ..showing.dimensions import titled
from .bins import Scale, Statistics

_COLOURS = ("#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377", "#ee7733", "#332288", "#bbbbbb")


def data_url(figure: Figure) -> str:
    buffer = io.BytesIO()
    with matplotlib.rc_context(STYLE):
        figure.savefig(buffer, format="png", metadata={"Software": None})
    return f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"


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


def trends(singles: Sequence[Statistics], quantity: str) -> str:
    with matplotlib.rc_context(STYLE):
        figure, panels = _panels(len(singles))
        for axes, bins in zip(panels, singles, strict=True):
            scale, filled = bins.scales[0], bins.count > 0
            x = (np.arange(len(scale.centres)) if scale.text else scale.centres)[filled]
            if scale.text:
                axes.vlines(x, bins.least[filled], bins.greatest[filled], color=BLUE, alpha=0.25, linewidth=14)
            else:
                axes.fill_between(x, bins.least[filled], bins.greatest[filled], color=BLUE, alpha=0.18, linewidth=0)
            axes.plot(x, bins.mean[filled], "o" if scale.text else ".-" if x.size < 30 else "-", color=BLUE)
            axes.set(ylabel=quantity, xmargin=0.3 if scale.text else 0.03)
            _label(axes, "x", scale)
    return data_url(figure)


def _mesh(axes: Any, bins: Statistics, values: Any, **style: Any) -> Any:
    across, up = (*bins.scales, None)[:2]
    assert across
    mesh = axes.pcolormesh(across.edges, up.edges if up else [0, 1], values.reshape(len(across.centres), -1).T, **style)
    _label(axes, "x", across)
    if up:
        _label(axes, "y", up)
    else:
        axes.set_yticks([])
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


def heat_maps(pairs: Sequence[Statistics], quantity: str) -> str:
    with matplotlib.rc_context(STYLE):
        figure, panels = _panels(len(pairs))
        for axes, bins in zip(panels, pairs, strict=True):
            figure.colorbar(_mesh(axes, bins, bins.mean, cmap="viridis"), ax=axes, label=f"mean {quantity}")
            if quantity == "multiplier":
                _draw_unity(axes, bins)
    return data_url(figure)


def mode_maps(maps: Sequence[Statistics]) -> dict[str, Any]:
    """The commonest mode in each cell, and the key: colour, name and share of all rows."""
    totals = {name: int(counts.sum()) for name, counts in maps[0].modes.items()}
    names = sorted(totals, key=lambda name: -totals[name])
    with matplotlib.rc_context(STYLE):
        figure, panels = _panels(len(maps))
        for axes, bins in zip(panels, maps, strict=True):
            counts = np.array([bins.modes[name] for name in names])
            commonest = np.where(counts.any(axis=0), np.minimum(counts.argmax(axis=0), len(_COLOURS) - 1), np.nan)
            _mesh(axes, bins, commonest, cmap=ListedColormap(_COLOURS), vmin=-0.5, vmax=len(_COLOURS) - 0.5)
    key = [(name, totals[name]) for name in names[: len(_COLOURS) - 1] if totals[name]]
    if others := sum(totals[name] for name in names[len(_COLOURS) - 1 :]):
        key.append(("all others", others))
    rows = sum(totals.values())
    return {
        "image": data_url(figure),
        "key": [(_COLOURS[k], name, count / rows) for k, (name, count) in enumerate(key)],
    }
