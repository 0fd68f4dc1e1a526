"""Hinges, and the blocks between them as they move."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..analyses.limit import Hinge
from .figure import BLUE, INK, RED
from .ring import Points, Ring, trace
from .scene import tag

SIDES = {"extrados": 1.0, "intrados": -1.0, "right": 1.0, "left": -1.0}


class Motion(NamedTuple):
    """A point z moves by i·turn·z + shift."""

    turn: float
    shift: complex

    def after(self, hinge: Hinge, ring: Ring, sense: float = 1.0) -> "Motion":
        """Of the block beyond a hinge; or, with the sense −1, of the one before it."""
        j = hinge.section
        jump = -1j * hinge.rotation * ring.axis[j] - (1j * hinge.opening + hinge.slide) * ring.normal[j]
        return Motion(self.turn + sense * hinge.rotation, self.shift + sense * jump)


STILL = Motion(0.0, 0j)
Moving = tuple[Points, Motion]


def draw_mechanism(axes: Any, blocks: Sequence[Moving], size: float) -> None:
    """The blocks are drawn apart, as they may open."""
    moves = [1j * motion.turn * outline + motion.shift for outline, motion in blocks]
    largest, label = max((np.abs(move).max() for move in moves), default=0.0), "mechanism"
    for (outline, _), move in zip(blocks, moves, strict=True):
        if np.abs(move).max() > 1e-6 * largest:
            moved = outline + move * 0.035 * size / largest
            axes.fill(
                moved.real, moved.imag, facecolor="none", edgecolor=BLUE, linewidth=0.7, linestyle="--", label=label
            )
            tag(axes, rest=outline)
            label = ""


def mark_hinges(axes: Any, bodies: Mapping[str, Ring], hinges: Sequence[Hinge]) -> None:
    """Those in these members."""
    hinges = [hinge for hinge in hinges if hinge.member in bodies]
    for k, hinge in enumerate(each for each in hinges if each.block_depth and each.cause != "sliding"):
        side = SIDES[hinge.face]
        edge, normal = bodies["arch"].face(side)[hinge.section], bodies["arch"].normal[hinge.section]
        block = edge - np.array([0.0, side * (hinge.block_depth or 0.0)]) * normal
        trace(axes, block, color=RED, linewidth=4.0, solid_capstyle="butt", label="" if k else "stress block", zorder=4)
    for cause in dict.fromkeys(hinge.cause for hinge in hinges):
        own = [hinge for hinge in hinges if hinge.cause == cause]
        places = [bodies[hinge.member].face(SIDES.get(hinge.face, 0.0))[hinge.section] for hinge in own]
        marker = {"hinge": "D", "roller": "^", "sliding": "s"}.get(cause, "o")
        fill = INK if cause in ("concrete", "crushing") else "white"
        label = {"hinge": "structural hinge", "roller": "roller"}.get(cause, f"hinge: {cause}")
        style = {
            "marker": marker,
            "markersize": 6 if len(hinges) < 7 and not own[0].block_depth else 3.5,
            "linestyle": "",
            "markerfacecolor": fill,
        }
        trace(axes, np.array(places), color=INK, label=label, zorder=5, **style)
