"""A guess at each variant's hinges. A good one saves exchanges; a bad one changes no multiplier."""

from typing import NamedTuple

from ..batch import Batch
from ..core.jit import Table, inline
from ..core.packmath import clip, transpose
from ..core.simd import Pack, floor, load, maximum, spread, where
from ..sections.domain import CODES
from .basis import BOUND, EQUALITY, WEIGHTS, packs_at

# Columns of `Seeds.hinges`, a pack each.
PLACES, TURNS, SIDES, SEED_WIDTH = 0, 4, 8, 12
# Columns of `Seeds.trends`: two packs, the cell of a varied parameter, and the model's own value of it.
SLOPES, BENDS, CELL, OWN_VALUE, TREND_WIDTH = 0, 4, 8, 9, 10


class Seeds(NamedTuple):
    hinges: Table  # one row for all variants, or one for each
    trends: Table  # a row for each parameter that moves the hinges


class Seed(NamedTuple):
    """A lane is a hinge."""

    places: Pack  # among the sections, from 0 to 1
    turns: Pack  # 1 if it is likely to sag, −1 to hog, 0 for no hinge
    sides: Pack  # 1 about the extrados, −1 about the intrados


@inline
def distance(value: float, own: float) -> float:
    """Half the logarithm of value/own when they are close, and never beyond ±1, so that a far guess stays tame."""
    return (value - own) / (abs(value) + abs(own))


@inline
def seed_of(seeds: Seeds, batch: Batch, index: int) -> Seed:
    """For the variant that is selected. Each parameter moves the hinges along a parabola in its distance."""
    row, trends = min(index, len(seeds.hinges) - 1), seeds.trends
    places = load(seeds.hinges, row, PLACES)
    for k in range(len(trends)):
        far = distance(batch.cells[int(trends[k, CELL])], trends[k, OWN_VALUE])
        places += far * (load(trends, k, SLOPES) + far * load(trends, k, BENDS))
    return Seed(clip(places, 0.0, 1.0), load(seeds.hinges, row, TURNS), load(seeds.hinges, row, SIDES))


@inline
def seed_in(basis: Table, columns: int) -> Seed:
    """The plastic hinges of a mechanism."""
    (_, keys, roles, _), (moment, axial, _, _) = transpose(packs_at(basis, BOUND)), transpose(packs_at(basis, WEIGHTS))
    turns = where(roles < EQUALITY, moment, 0.0)
    return Seed(maximum(floor(keys * (1.0 / CODES)), 0.0) / (columns - 1), turns, where(axial < 0.0, -turns, turns))


@inline
def no_seed() -> Seed:
    return Seed(spread(0.0), spread(0.0), spread(0.0))
