"""The posts and the ties of a frame, and their forces. Points are complex numbers, x + iy."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..showing.dimensions import units_of
from ..solving.model import Model
from .figure import BLUE, GREY, INK, RED, legend_below
from .scene import tag

Points = NDArray[np.complex128]


def deck_of(result: Any, x: str = "x", y: str = "y") -> Points:
    """It is empty for an arch alone."""
    deck = getattr(result, "deck", {})
    return np.asarray(deck[x] + 1j * deck[y]) if deck else np.empty(0, complex)


def bar_ends(result: Any) -> Points:
    """A row of their starts, and one of their stops. The posts come first."""
    bars = (*getattr(result, "posts", ()), *getattr(result, "ties", ()))
    return np.array([[complex(bar.x, bar.y) for bar in bars], [complex(bar.to_x, bar.to_y) for bar in bars]])


def draw_bars(axes: Any, result: Any, colour: str = INK) -> None:
    """One that fails is red, and dotted if it is slack."""
    if not (ends := bar_ends(result)).size:
        return
    axes.plot(ends.real, ends.imag, color=colour, linewidth=0.9, zorder=0.9)
    failing = [hinge for hinge in getattr(result, "hinges", ()) if hinge.member in ("post", "tie")]
    for member, cause in dict.fromkeys((hinge.member, hinge.cause) for hinge in failing):
        numbers = [hinge.section for hinge in failing if (hinge.member, hinge.cause) == (member, cause)]
        own = ends[:, np.array(numbers) + len(result.posts) * (member == "tie")]
        axes.plot(own.real, own.imag, color="white", linewidth=1.5, zorder=0.91)
        lines = axes.plot(own.real, own.imag, ":" if cause == "slack" else "-", color=RED, linewidth=1.8, zorder=0.92)
        lines[0].set_label(f"{member}: {cause}")


def draw_moved(axes: Any, result: Any, x: str, y: str, times: float, label: str) -> None:
    """Every member, moved by so many times two of its fields. A bar follows the nodes at its ends."""
    places, moves = [result.x + 1j * result.y], [getattr(result, x) + 1j * getattr(result, y)]
    places, moves = [*places, deck_of(result)], [*moves, deck_of(result, x, y)]
    for k, (place, move) in enumerate(zip(places, moves, strict=True)):
        axes.plot((place + times * move).real, (place + times * move).imag, color=BLUE, label="" if k else label)
        tag(axes, rest=place)
    for number, (start, stop) in enumerate(bar_ends(result).T):
        ends, at_rest = [], []
        for end, member in ((start, 0), (stop, int(number < len(result.posts)))):
            node = np.abs(places[member] - end).argmin()
            at_rest.append(places[member][node])
            ends.append(places[member][node] + times * moves[member][node])
        axes.plot(np.real(ends), np.imag(ends), color=BLUE, linewidth=0.6)
        tag(axes, rest=np.array(at_rest))


def draw_bar_forces(axes: Any, model: Model, result: Any, title: str, own: str) -> None:
    """`own` names their `force`. The tie's is in the title, as it is far greater than a post's."""
    force, length, _ = units_of(model)
    x, forces, least, most = np.array([(bar.to_x, bar.force, bar.least, bar.greatest) for bar in result.posts], float).T
    if np.isnan(least).all():
        axes.vlines(x, 0.0, forces, color=RED, linewidth=1.0)
    else:
        axes.vlines(
            x, least, most, color=BLUE, alpha=0.35, linewidth=min(5.0, 150.0 / x.size), label="with the live loads"
        )
    axes.plot(x, forces, "o", color=RED, markersize=3, label=own)
    axes.axhline(0.0, color=GREY, linewidth=0.5, zorder=0)
    title += "".join(f"; the tie: {tie.force if tie.greatest is None else tie.greatest:.4g}" for tie in result.ties)
    axes.set(title=title, xlabel=f"x ({length})", ylabel=f"tension ({force})")
    legend_below(axes, fontsize=8) if own else None
