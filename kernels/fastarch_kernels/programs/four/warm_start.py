"""A guess at each variant's hinges. A good one saves exchanges; a bad one changes no multiplier."""

from typing import NamedTuple

from ...batch import Batch
from ...core.jit import Table, inline
from ...core.packmath import clip, transpose
from ...core.simd import Pack, broadcast, fetch, floor, maximum, where
from ...sections.domain import CODES
from .basis import BOUND, EQUALITY, WEIGHTS, packs_at

# Columns of `WarmStarts.hinges`, a pack each.
PLACES, TURNS, SIDES, START_WIDTH = 0, 4, 8, 12
# Columns of `WarmStarts.trends`: two packs, the cell of a varied parameter, and the model's own value of it.
SLOPES, BENDS, CELL, OWN_VALUE, TREND_WIDTH = 0, 4, 8, 9, 10


class WarmStarts(NamedTuple):
    hinges: Table  # one row for all variants, or one for each
    trends: Table  # a row for each parameter that moves the hinges


class WarmStart(NamedTuple):
    """An element is a hinge."""

    places: Pack  # among the sections, from 0 to 1
    turns: Pack  # 1 if it is likely to sag, −1 to hog, 0 for no hinge
    sides: Pack  # 1 about the extrados, −1 about the intrados


@inline
def distance(value: float, own: float) -> float:
    """Half the logarithm of value/own when they are close, and never beyond ±1, so that a far guess stays tame."""
    return (value - own) / (abs(value) + abs(own))


@inline
def warm_start_of(warm_starts: WarmStarts, batch: Batch, index: int) -> WarmStart:
    """For the variant that is selected. Each parameter moves the hinges along a parabola in its distance."""
    row = min(index, len(warm_starts.hinges) - 1)
    trends = warm_starts.trends
    places = fetch(warm_starts.hinges, row, PLACES)
    for k in range(len(trends)):
        far = distance(batch.cells[int(trends[k, CELL])], trends[k, OWN_VALUE])
        places += far * (fetch(trends, k, SLOPES) + far * fetch(trends, k, BENDS))
    return WarmStart(
        clip(places, 0.0, 1.0), fetch(warm_starts.hinges, row, TURNS), fetch(warm_starts.hinges, row, SIDES)
    )


@inline
def warm_start_in(basis: Table, columns: int) -> WarmStart:
    """The plastic hinges of a mechanism."""
    _, keys, roles, _ = transpose(packs_at(basis, BOUND))
    moment, axial, _, _ = transpose(packs_at(basis, WEIGHTS))
    turns = where(roles < EQUALITY, moment, 0.0)
    return WarmStart(
        maximum(floor(keys * (1.0 / CODES)), 0.0) / (columns - 1), turns, where(axial < 0.0, -turns, turns)
    )


@inline
def cold_start() -> WarmStart:
    return WarmStart(broadcast(0.0), broadcast(0.0), broadcast(0.0))
