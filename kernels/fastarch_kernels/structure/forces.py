"""Running sums of the loads, which give the forces in every section.

With V (down) and T (rightward) the sums of the loads to the left of a section at (x, y), and S = ΣV·x + ΣT·y:

    M₀ = S − V·x − T·y      N₀ = V·sin α − T·cos α      Q₀ = −V·cos α − T·sin α
"""

from typing import NamedTuple

from ..core.jit import Table, inline, kernel
from ..core.packmath import broadcast_wide
from ..core.simd import NARROW, Pack, broadcast, fetch, greatest, last, maximum, ramp, running_sum, store, where, wide
from ..geometry.table import COS, SIN, X, Y

LEAST_LEVER = 0.1  # of the span. On the far end of a beam a load gives only rounding, which is not its size


class Resultant(NamedTuple):
    """Of the loads to the left of four sections."""

    first_moment: Pack  # ΣV·x + ΣT·y
    vertical: Pack
    horizontal: Pack


@inline
def _forces(t: Table, j: int, left: Resultant) -> tuple[Pack, Pack, Pack]:
    """Moment, axial force and shear."""
    cosine, sine = fetch(t, COS, j), fetch(t, SIN, j)
    moment = left.first_moment - left.vertical * fetch(t, X, j) - left.horizontal * fetch(t, Y, j)
    return moment, left.vertical * sine - left.horizontal * cosine, -left.vertical * cosine - left.horizontal * sine


@inline
def resultant_at(t: Table, row: int, j: int) -> Resultant:
    return Resultant(fetch(t, row, j), fetch(t, row + 1, j), fetch(t, row + 2, j))


@kernel
def accumulate(t: Table, row: int, columns: int, span: float) -> float:
    """Turn the shares of one load's panels into section forces, in place. Returns their size."""
    for part in range(3):
        store(t, row + part, columns, 0.0)
    left = Resultant(broadcast(0.0), broadcast(0.0), broadcast(0.0))
    size = broadcast(0.0)
    for j in range(0, columns, NARROW):
        share = resultant_at(t, row, j)
        left = Resultant(
            last(left.first_moment) + running_sum(share.first_moment),
            last(left.vertical) + running_sum(share.vertical),
            last(left.horizontal) + running_sum(share.horizontal),
        )
        forces = _forces(t, j, left)
        for part in range(3):
            store(t, row + part, j, forces[part])
        size = maximum(size, abs(forces[0]) + span * abs(forces[1]))
    return max(greatest(size), LEAST_LEVER * span * greatest(abs(last(left.vertical))))


@inline
def clear_forces(t: Table, row: int, first: int, stop: int) -> None:
    """Three rows, in whole packs."""
    for part in range(3):
        for j in range(first, stop, NARROW):
            store(t, row + part, j, 0.0)


@inline
def add_before(t: Table, row: int, j: int, stop: int, added: Pack) -> None:
    """A wide pack, to those of its columns that are before `stop`."""
    store(t, row, j, fetch(t, row, wide(j)) + where(ramp(broadcast_wide(j)) < stop, added, 0.0))


@inline
def clear_shares(t: Table, first: int, rows: int, columns: int) -> None:
    for row in range(first, first + rows, 3):
        clear_forces(t, row, 0, columns + 1)
