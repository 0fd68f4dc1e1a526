"""A guess at each variant's hinges. A good one saves exchanges; a bad one changes no multiplier."""

from typing import NamedTuple

from ...core.jit import Table, inline
from ...core.packmath import clip, transpose
from ...core.simd import Pack, broadcast, fetch, floor, maximum, where
from ...sections.domain import CODES
from .basis import BOUND, EQUALITY, WEIGHTS, packs_at

WarmStarts = Table  # one row for all variants, or one for each
PLACES, TURNS, SIDES, START_WIDTH = 0, 4, 8, 12  # its columns, a pack each


class WarmStart(NamedTuple):
    """An element is a hinge."""

    places: Pack  # among the sections, from 0 to 1
    turns: Pack  # 1 if it is likely to sag, −1 to hog, 0 for no hinge
    sides: Pack  # 1 about the extrados, −1 about the intrados


@inline
def warm_start_of(warm_starts: WarmStarts, index: int) -> WarmStart:
    row = min(index, len(warm_starts) - 1)
    places = clip(fetch(warm_starts, row, PLACES), 0.0, 1.0)
    return WarmStart(places, fetch(warm_starts, row, TURNS), fetch(warm_starts, row, SIDES))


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
