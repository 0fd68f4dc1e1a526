"""A stand-in for matplotlib's axes that keeps what is drawn on it, so that a page can draw the same."""

from typing import Any

import numpy as np

_STEPS = 1e5  # of the scene's size, to which its points are rounded
_MOST_POINTS = 4000  # of one line
_DASHES = {"--": "dashed", ":": "dotted"}


class Shape(dict[str, Any]):
    def set_label(self, label: str) -> None:
        self["label"] = label


def tag(axes: Any, **facts: Any) -> None:
    """For a scene alone, of what was drawn last: the `load` that it is of, or its points at `rest`."""
    if isinstance(axes, Scene) and axes.shapes:
        axes.shapes[-1] |= {name: axes.runs(value) if name == "rest" else value for name, value in facts.items()}


def _colour(given: Any, alpha: float = 1.0) -> str:
    name, alpha = given if isinstance(given, tuple) else (given or "none", alpha)
    return name if alpha == 1.0 else f"{name}{round(255 * alpha):02x}"


class Scene:
    """It has those methods of the axes that the drawings of a structure call. Points are whole multiples of `unit`."""

    def __init__(self, size: float) -> None:
        self.unit, self.shapes, self.title = size / _STEPS, list[Shape](), ""

    def runs(self, points: Any) -> list[list[int]]:
        """Each is x, y, x, y and so on. A column of the points is one, and so is a stretch between NaNs."""
        points = np.atleast_1d(points)
        if points.size <= _MOST_POINTS and np.isfinite(points).all():
            numbers = np.rint(np.ascontiguousarray(points.T, complex).view(float) / self.unit).astype(int)
            return list(np.atleast_2d(numbers).tolist()) if points.size else []
        lines = [points] if points.ndim == 1 else points.T
        if not (is_known := np.isfinite(points)).all():
            pieces = (np.split(line, np.flatnonzero(~np.isfinite(line))) for line in lines)
            lines = [piece[np.isfinite(piece)] for own in pieces for piece in own] if is_known.any() else []
        thinned = (np.append(line[: -1 : line.size // _MOST_POINTS + 1], line[-1]) for line in lines if line.size)
        return [np.rint(line.astype(complex).view(float) / self.unit).astype(int).tolist() for line in thinned]

    def _add(self, kind: str, points: Any, style: dict[str, Any], **own: Any) -> list[Shape]:
        shared = {"width": style.get("linewidth", 1.5), "dash": _DASHES.get(style.get("linestyle", "")), "z": 2}
        given = {"label": style.get("label", "")} | ({"z": style["zorder"]} if "zorder" in style else {})
        self.shapes.append(Shape(shared | own | given, kind=kind, runs=self.runs(points)))
        return self.shapes[-1:]

    def plot(self, x: Any, y: Any, form: str = "-", **style: Any) -> list[Shape]:
        points, colour = np.asarray(x) + 1j * np.asarray(y), _colour(style.get("color"))
        if marker := style.get("marker") or (form in "o." and form):
            size = style.get("markersize", 6.0) * (0.5 if marker == "." else 1.0)
            fill = _colour(style.get("markerfacecolor", colour))
            return self._add("marks", points, style, stroke=colour, fill=fill, marker=marker, size=size)
        return self._add("line", points, {"linestyle": form} | style, stroke=colour)

    def fill(self, x: Any, y: Any, **style: Any) -> list[Shape]:
        colours = {"fill": _colour(style.get("facecolor")), "stroke": _colour(style.get("edgecolor"))}
        return self._add("area", x + 1j * y, style, z=1, is_hatched=bool(style.get("hatch")), **colours)

    def fill_between(self, x: Any, low: Any, high: Any, **style: Any) -> None:
        below, above = np.broadcast_arrays(x + 1j * low, x + 1j * high)
        stretches = np.split(np.arange(above.size), np.flatnonzero(~np.isfinite(above)))
        known = (own[np.isfinite(above[own])] for own in stretches)
        outline = np.concatenate([np.r_[below[own], above[own][::-1], np.nan] for own in known])
        colour = _colour(style.get("facecolor") or style["color"], style.get("alpha", 1.0))
        self._add("area", outline, style, z=1, fill=colour, stroke="none")

    def annotate(self, text: str, tip: tuple[float, float], tail: tuple[float, float], arrowprops: Any) -> None:
        self._add("arrow", np.array([complex(*tail), complex(*tip)]), {}, z=3, stroke=arrowprops["color"])

    def quiver(self, x: Any, y: Any, run: Any, climb: Any, **style: Any) -> None:
        """With their tips at the points."""
        tips = x + 1j * y
        self._add("arrow", np.array([tips - run - 1j * climb, tips]), style, stroke=style["color"], width=0.7)

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        place = {"across": style.get("ha", "left"), "down": style.get("va", "bottom")}
        self._add("text", complex(x, y), {}, z=3, text=text.replace(r"\$", "$"), fill=style["color"], **place)

    def set_title(self, title: str) -> None:
        self.title = title

    def get_title(self) -> str:
        return self.title

    def get_legend_handles_labels(self) -> tuple[list[Any], list[str]]:
        """The page makes its own legend, and its own scale and labels."""
        return [], []

    def set(self, *places: Any, **style: Any) -> None:
        pass

    set_aspect = update_datalim = set
