"""One step of the dual simplex method: a limit that is broken takes the place of one that is held.

An unknown that no limit has needed keeps its first value, and is the first to give way. Most limits that are held do
not turn, as a mechanism is often local, so those are nudged, and no two steps tie.
"""

import math

from ...core.jit import Table, copy_record, inline, kernel
from ...core.packmath import broadcast_wide
from ...core.simd import NARROW, WIDE, broadcast, fetch, greatest, maximum, store, total, wide
from ...sections.domain import Facet
from ...structure.assembly.basis import FREE, LIMIT, RELEASE, ROTATIONS, ROW, SHARES, VALUES, Basis, Held
from ...structure.assembly.forces import add_reading, add_restraint
from ...structure.assembly.tables import Assembly
from ..goal import Goal

_LEAST_PIVOT, _LEAST_FREE_PIVOT = 1e-10, 1e-7  # of the largest share
_ROUNDING = 1e-15  # an entry of the inverse below this is a zero, and its row is passed over
_NUDGE = 1e-13  # of the largest rotation


@inline
def facet_held(held: Held) -> Facet:
    return Facet(held.moment, held.axial, held.shear, held.swing, held.limit, held.code)


@inline
def hold(held: Held, kind: int, member: int, column: int, facet: Facet) -> None:
    held.kind = kind
    held.member = member
    held.column = column
    held.moment, held.axial, held.shear, held.swing, held.limit, held.code = facet


@inline
def dot(table: Table, row: int, other: Table, its_row: int, count: int) -> float:
    """Both rows are zero from `count` to the end of its pack."""
    sums = broadcast(0.0)
    for k in range(0, count, NARROW):
        sums += fetch(table, row, k) * fetch(other, its_row, k)
    return total(sums)


@inline
def clear(table: Table, row: int, count: int) -> None:
    for k in range(0, count + 1, WIDE):
        store(table, row, k, broadcast_wide(0.0))


@inline
def add_times(target: Table, row: int, factor: float, source: Table, its_row: int, count: int) -> None:
    for k in range(0, count, WIDE):
        store(target, row, k, fetch(target, row, wide(k)) + factor * fetch(source, its_row, wide(k)))


@kernel
def fill_row(a: Assembly, b: Basis, i: int, goal: Goal) -> float:
    """ROW, of limit i. Returns how far the present values are from that limit."""
    held = b.held[i]
    objective = a.extent.unknowns
    row = b.vectors[ROW]
    clear(b.vectors, ROW, objective + 1)
    if held.kind == RELEASE:
        dead, live = add_restraint(a, a.restraints[held.member], row)
    else:
        dead, live = add_reading(a, held.member, held.column, facet_held(held), row)
    live += held.swing
    held.fixed = goal.dead * dead + goal.live * live
    held.on_multiplier = goal.dead_rate * dead + goal.live_rate * live + goal.slack_rate * (held.kind == LIMIT)
    row[objective] = held.on_multiplier
    return held.limit - held.fixed - dot(b.vectors, ROW, b.vectors, VALUES, objective + 1)


@inline
def _find_shares(b: Basis, count: int) -> float:
    """The mix of the limits held that makes ROW. Returns the largest."""
    vectors = b.vectors
    clear(vectors, SHARES, count)
    for k in range(count):
        if vectors[ROW, k]:
            add_times(vectors, SHARES, vectors[ROW, k], b.inverse, k, count)
    largest = broadcast(0.0)
    for i in range(0, count, NARROW):
        largest = maximum(largest, abs(fetch(vectors, SHARES, i)))
    return greatest(largest)


@inline
def _leaving(b: Basis, count: int, largest: float) -> tuple[int, float]:
    """Its place, or −1; and how far the limit that enters then turns."""
    shares = b.vectors[SHARES]
    rotations = b.vectors[ROTATIONS]
    free = leaving = -1
    firmest = _LEAST_FREE_PIVOT * largest
    most_turned = 1.0
    for i in range(count):
        most_turned = max(most_turned, rotations[i] * (b.held[i].kind == LIMIT))
        if b.held[i].kind == FREE and abs(shares[i]) > firmest:
            free, firmest = i, abs(shares[i])
    if free >= 0:
        return free, 0.0
    step = math.inf
    nudge = _NUDGE * most_turned
    for i in range(count):
        if shares[i] > _LEAST_PIVOT * largest and FREE < b.held[i].kind < RELEASE:
            if rotations[i] < nudge:
                scatter = 0.618034 * b.course.steps + 0.754878 * i
                rotations[i] = nudge * (1.0 + scatter - math.floor(scatter))
            if rotations[i] < step * shares[i]:
                leaving, step = i, rotations[i] / shares[i]
    return leaving, step


@kernel
def exchange_limit(a: Assembly, b: Basis, goal: Goal) -> bool:
    """The spare limit enters. False if nothing can mend its breach."""
    count = a.extent.unknowns + 1
    vectors = b.vectors
    inverse = b.inverse
    room = fill_row(a, b, count, goal)
    leaving, step = _leaving(b, count, _find_shares(b, count))
    b.course.steps += 1
    if leaving < 0:
        return False
    add_times(vectors, ROTATIONS, -step, vectors, SHARES, count)
    vectors[ROTATIONS, leaving] = step
    per_pivot = 1.0 / vectors[SHARES, leaving]
    for k in range(count):
        factor = inverse[k, leaving] * per_pivot
        if abs(inverse[k, leaving]) < _ROUNDING:
            inverse[k, leaving] = 0.0
        else:
            add_times(inverse, k, -factor, vectors, SHARES, count)
            inverse[k, leaving] = factor
            vectors[VALUES, k] += room * factor
    copy_record(b.held[count], b.held[leaving])
    return True
