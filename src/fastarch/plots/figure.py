"""The figure that results are drawn in, and its style."""

import importlib
import io
import os
import re
from collections.abc import Mapping
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ..errors import InputError
from ..files import whole_file
from ..solving.model import Model, as_drawn

INK, RED, BLUE, GREEN, GREY = "#22303c", "#c0392b", "#1f6fb2", "#2e8b57", "#aab2ba"
WIDTH = 10.0
STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "legend.frameon": False,
    "savefig.dpi": 130,
}


class Picture(Figure):
    """It shows in a notebook, with no need for pyplot."""

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := io.BytesIO(), format="png", dpi=90)
        return buffer.getvalue()


def literal(text: str) -> str:
    """The user's text, which matplotlib must not read as mathematics, and without what XML forbids."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text).replace("$", r"\$")


def legend_below(axes: Any, across: int = 6, **style: Any) -> None:
    """Outside the axes, where it can touch no curve."""
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0.0), ncols=across, borderaxespad=3.4, **style)


def plot(model: Model, result: Any, path: str | os.PathLike[str] | None = None) -> Figure:
    """Draw a result, in the model's units.

    Args:
        model: The one that was solved.
        result: What `solve` or a study returned.
        path: A .png, .svg or .pdf file to save the picture in.

    Returns:
        A matplotlib figure.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> figure = fastarch.plot(model, fastarch.solve(model), "argentobel.png")
    """
    results = result if isinstance(result, Mapping) else {type(result).__module__.rpartition(".")[2]: result}
    modules = [importlib.import_module(f"{__package__}.{name}") for name in results]
    cases = [getattr(item, "load_case", None) for item in results.values()]
    drawn = [
        (module, as_drawn(model.in_load_case(case)), item)
        for module, case, item in zip(modules, cases, results.values(), strict=True)
    ]
    heights = [module.height(own, item) for module, own, item in drawn]
    with matplotlib.rc_context(STYLE):
        figure = Picture((WIDTH, sum(heights)), layout="constrained")
        if model.title:
            figure.suptitle(literal(model.title), fontweight="bold", wrap=False)
        panels = figure.subfigures(len(modules), 1, height_ratios=heights, squeeze=False)[:, 0]
        for (module, own, item), panel, case in zip(drawn, panels, cases, strict=True):
            module.draw(panel, own, item)
            if case:
                panel.suptitle(literal(f"Worst load case: {case}"), fontsize=9, x=0.01, ha="left")
        if path is not None:
            formats = figure.canvas.get_supported_filetypes()
            if os.path.splitext(path)[1].lower().lstrip(".") not in formats.keys() - {"pgf"}:
                raise InputError(f"{path}: its ending is no picture format; end it in .png, .svg or .pdf")
            with whole_file(path, replace=True) as file:
                figure.savefig(file, format=os.path.splitext(path)[1].lower().lstrip("."))
    return figure
