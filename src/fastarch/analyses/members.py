"""What a result says of supports, and of a frame's deck, posts and tie."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fastarch_kernels.analyses.frame import forces as bar_rows
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.structure.frame.tables import ARCH, DECK

from ..batch.columns import Columns, Labels, first_true
from ..batch.frame import deck_cells, deck_model
from ..batch.notices import warning
from ..batch.variants import Variants
from . import Extreme, Floats, Worst, highest, lowest

MEMBERS = ("arch", "deck", "post", "tie")
BAR_EXTREMES: tuple[Extreme, ...] = (lowest("post_force_min"), highest("post_force_max"), highest("tie_force"))
GOES_SLACK = warning(
    "a hanger or the tie would go slack",
    "a hanger or the tie would have to push, and so goes slack, which only the nonlinear analysis follows",
)


@dataclass(frozen=True)
class Reaction:
    """The force of a support on the arch, rightward and up, and the bending moment there."""

    horizontal: float
    vertical: float
    moment: float


@dataclass(frozen=True)
class Reactions:
    left: Reaction
    right: Reaction


@dataclass(frozen=True)
class PierForce:
    """`thrust` is what its spans and the fill leave on its top, rightward. The rest is of the ground on its base."""

    pier: int
    x: float
    thrust: float
    horizontal: float
    vertical: float
    moment: float
    eccentricity: float  # of the resultant in its base


@dataclass(frozen=True)
class BarForce:
    """A post or a tie, from (x, y) on the arch to the deck, or to the arch again. Tension is positive.

    In `elastic` and `service`, `force` is that of the dead load, and the range has the live loads too.
    """

    x: float
    y: float
    to_x: float
    to_y: float
    force: float | None = None
    least: float | None = None
    greatest: float | None = None


@dataclass(frozen=True, kw_only=True)
class OfMembers(Worst):
    """`deck` has arrays with a value for each of its sections, under the names that those of the arch have."""

    deck: dict[str, Floats] = field(default_factory=dict)
    posts: tuple[BarForce, ...] = ()
    ties: tuple[BarForce, ...] = ()
    post_force_min: float | None = None
    post_force_max: float | None = None
    tie_force: float | None = None


def as_deck(variants: Variants) -> Variants:
    """Its deck, as a beam."""
    alone = variants.with_cells(deck_cells(variants.cells) | {"arch.rise": 0.0, "arch.offset": 0.0})
    alone.model = deck_model(variants.model)
    return alone


def part_of(records: Any, member: int) -> slice:
    """Of a table of sections or of nodes."""
    own = np.flatnonzero(records["member"] == member)
    return slice(own[0], own[-1] + 1) if own.size else slice(0)


def bar_columns(v: Variant, least: Any, most: Any, tie: Any) -> Columns:
    columns = {"post_force_min": least, "post_force_max": most} if v.deck.is_given else {}
    return columns | ({"tie_force": tie} if v.tie.is_given else {})


def linear_bar_columns(v: Variant, found: dict[str, Floats]) -> Columns:
    """From the fields of a kernel's `BarResult`."""
    return bar_columns(v, found["post_force_min"], found["post_force_max"], found["tie_force"])


def slack_warning(is_slack: Any) -> Labels:
    return first_true((GOES_SLACK,), is_slack)


def bars_of(v: Variant, bars: Any, *forces: Floats) -> dict[str, Any]:
    """`posts` and `ties`, from a kernel's records and a row for each of their forces."""
    posts = int(v.deck.posts)
    made = [
        BarForce(x, y, to_x, to_y, *(None if math.isnan(row[k]) else float(row[k]) + 0.0 for row in forces))
        for k in range(posts + int(v.tie.is_given))
        for (x, to_x), (y, to_y) in [(bars["x"][k].tolist(), bars["y"][k].tolist())]
    ]
    return {"posts": tuple(made[:posts]), "ties": tuple(made[posts:])}


def new_bar_forces(count: int) -> Floats:
    return np.full((bar_rows.BAR_ROWS, count), np.nan)


def support_reactions(v: Variant, supports: Any, records: Any, moments: Floats) -> tuple[Reactions, Reactions | None]:
    """Of the springings, and of the deck's bearings if it has some. `moments` go with the records."""
    ends = moments[part_of(records, ARCH)][[0, -1]]
    if v.deck.is_given and v.deck.ends == code.RIGID_ENDS:
        ends = ends + moments[part_of(records, DECK)][[0, -1]]
    made = [
        Reaction(right, up, moment)
        for (right, up), moment in zip(supports.tolist(), [*ends.tolist(), 0.0, 0.0], strict=True)
    ]
    return Reactions(*made[:2]), Reactions(*made[2:]) if v.deck.is_given and v.deck.ends == code.BEARINGS else None
