"""Running sums of the loads, which give the forces in every section."""

from typing import NamedTuple

from ..jit import Table, inline, kernel
from ..packmath import last
from ..simd import LANES, Pack, greatest, load, maximum, running_sum, spread, store
from .table import COS, SIN, X, Y


class Resultant(NamedTuple):
    """Of the loads to the left of four sections."""

    first_moment: Pack  # ΣV·x + ΣT·y
    vertical: Pack
    horizontal: Pack


@inline
def store_forces(t: Table, row: int, j: int, left: Resultant, span: float) -> Pack:
    """Write moment, axial force and shear from `row` on. Returns their size, as moments."""
    cosine, sine = load(t, COS, j), load(t, SIN, j)
    moment = left.first_moment - left.vertical * load(t, X, j) - left.horizontal * load(t, Y, j)
    axial = left.vertical * sine - left.horizontal * cosine
    store(t, row, j, moment)
    store(t, row + 1, j, axial)
    store(t, row + 2, j, -left.vertical * cosine - left.horizontal * sine)
    return abs(moment) + span * abs(axial)


@inline
def resultant_at(t: Table, row: int, j: int) -> Resultant:
    return Resultant(load(t, row, j), load(t, row + 1, j), load(t, row + 2, j))


@kernel
def accumulate(t: Table, row: int, columns: int, span: float) -> float:
    """Turn the shares of one load's panels into section forces, in place. Returns their size."""
    for part in range(3):
        store(t, row + part, columns, 0.0)
    left, size = Resultant(spread(0.0), spread(0.0), spread(0.0)), spread(0.0)
    for j in range(0, columns, LANES):
        share = resultant_at(t, row, j)
        left = Resultant(
            last(left.first_moment) + running_sum(share.first_moment),
            last(left.vertical) + running_sum(share.vertical),
            last(left.horizontal) + running_sum(share.horizontal),
        )
        size = maximum(size, store_forces(t, row, j, left, span))
    return greatest(size)
