"""The four-hinge iteration, with all hinges moved at once.

Each plastic hinge has a *region* of the arch, and moves to the worst section in it. While every hinge still turns the
way that it yields, the multiplier falls, as in a single exchange. A variant in which one turns back is given up.
"""

import math
from typing import NamedTuple

from ...core.jit import Array, Table, inline, kernel
from ...core.native import NATIVE, broadcast_native, native
from ...core.packmath import clip
from ...core.simd import Pack, fetch, floor, gather_down, greatest, maximum, minimum, store, where
from ...core.variant import SCALE_ALL, Variant
from ...geometry.axis import Axis, parabola_point
from ...programs.four import warm_start as warm_start
from ...programs.four.search import ROUNDING
from ...programs.four.warm_start import WarmStarts
from . import table as row
from .algebra import Vector, dot, flipped, inverse_of, solution, times
from .cells import cell
from .table import Sizes

# Columns of the plan, a row for each hinge: its region, and its element in the warm starts, or −1 if it is structural.
REGION_START, REGION_STOP, START_ELEMENT = range(3)
# Columns of the table of hinges, a row for each. PULL is 1 where the steel yields, and −1 where a slab crushes.
SECTION, SENSE, PULL, EXCESS, WORST, BOUND, COEFFICIENTS = range(0, 7 * NATIVE, NATIVE)
HINGES_WIDTH = COEFFICIENTS + 4 * NATIVE
_ROUNDS = 6
_LEAST_TURN = 1e-6  # of all rotations together


class Found(NamedTuple):
    unknowns: Vector
    excess: Pack
    multiplier: Pack
    doubt: Pack
    leverage: Pack
    steps: Pack
    proved: Pack  # 1 or 0


@inline
def hinge(hinges: Table, k: int, column: int) -> Pack:
    return fetch(hinges, k, native(column))


@inline
def _loaded(t: Table, section: int, standing: int, scaled: int, multiplier: Pack) -> Pack:
    return fetch(t, section, native(standing)) + multiplier * fetch(t, section, native(scaled))


@inline
def scan(t: Table, axis: Axis, step: float, start: int, stop: int, unknowns: Vector) -> tuple[Pack, Pack]:
    """The greatest excess in these sections, and where it is."""
    moment, reaction, thrust, multiplier = unknowns
    slope = axis.offset + 4.0 * axis.rise
    bend = -4.0 * axis.rise
    m1 = (reaction * axis.span - thrust * slope) * step
    m2 = -thrust * bend * step * step
    n0 = -reaction * slope - thrust * axis.span
    n1 = -2.0 * reaction * bend * step
    peak = broadcast_native(-math.inf)
    worst = broadcast_native(0.0)
    j = broadcast_native(float(start))
    for section in range(start, stop):
        bending = _loaded(t, section, row.STANDING_MOMENT, row.SCALED_MOMENT, multiplier) + moment + j * (m1 + j * m2)
        axial = _loaded(t, section, row.STANDING_AXIAL, row.SCALED_AXIAL, multiplier) + n0 + j * n1
        couple = fetch(t, section, native(row.LEVER)) * axial
        yielding = fetch(t, section, native(row.TENSION_LIMIT)) - couple
        excess = abs(bending) - minimum(yielding, fetch(t, section, native(row.CRUSHING_LIMIT)) + couple)
        worst = where(excess > peak, j, worst)
        peak = maximum(excess, peak)
        j += 1.0
    return peak, worst


@inline
def size_of(axis: Axis, sizes: Sizes, unknowns: Vector, dead: Pack) -> Pack:
    reach = axis.rise + abs(axis.offset) + 0.1 * axis.span
    redundant = abs(unknowns[0]) + abs(unknowns[1]) * axis.span + abs(unknowns[2]) * reach
    return redundant + abs(dead) * sizes.dead + abs(unknowns[3]) * sizes.live


@kernel
def _put_hinge(t: Table, axis: Axis, step: float, hinges: Table, k: int, unknowns: Vector, moved: Pack) -> None:
    """Make its row. Where it has `moved`, it first takes the facet that the state of these unknowns breaks."""
    j = hinge(hinges, k, SECTION)
    p = parabola_point(axis, j * step)
    lever = gather_down(t, j, row.LEVER)
    moment = broadcast_native(1.0), p.x, -p.y, gather_down(t, j, row.SCALED_MOMENT)
    couple = broadcast_native(0.0), -lever * p.dy, -lever * p.dx, lever * gather_down(t, j, row.SCALED_AXIAL)
    standing = gather_down(t, j, row.STANDING_MOMENT), lever * gather_down(t, j, row.STANDING_AXIAL)
    tension = gather_down(t, j, row.TENSION_LIMIT)
    crushing = gather_down(t, j, row.CRUSHING_LIMIT)
    yields = 2.0 * (dot(couple, unknowns) + standing[1]) > tension - crushing
    pull = where(moved > 0.0, where(yields, 1.0, -1.0), hinge(hinges, k, PULL))
    sense = where(moved > 0.0, where(dot(moment, unknowns) + standing[0] < 0.0, -1.0, 1.0), hinge(hinges, k, SENSE))
    limit = where(pull > 0.0, tension, where(pull < 0.0, crushing, 0.0))
    store(hinges, k, PULL, pull)
    store(hinges, k, SENSE, sense)
    store(hinges, k, BOUND, limit - sense * standing[0] - pull * standing[1])
    for part in range(4):
        store(hinges, k, COEFFICIENTS + part * NATIVE, sense * moment[part] + pull * couple[part])


@inline
def _row_of(hinges: Table, k: int) -> Vector:
    return (
        hinge(hinges, k, COEFFICIENTS),
        hinge(hinges, k, COEFFICIENTS + NATIVE),
        hinge(hinges, k, COEFFICIENTS + 2 * NATIVE),
        hinge(hinges, k, COEFFICIENTS + 3 * NATIVE),
    )


@inline
def place_first_hinges(cells: Table, warm_starts: WarmStarts, plan: Array, segments: int, hinges: Table) -> None:
    for k in range(4):
        own, start, stop = plan[k, START_ELEMENT], plan[k, REGION_START], plan[k, REGION_STOP]
        section = broadcast_native(float(start))
        sense = 1.0
        pull = 0.0
        if own >= 0:
            place = broadcast_native(warm_starts.hinges[0, warm_start.PLACES + own])
            sense = warm_starts.hinges[0, warm_start.TURNS + own]
            for trend in warm_starts.trends:
                far = warm_start.distance(cell(cells, int(trend[warm_start.CELL])), trend[warm_start.OWN_VALUE])
                place += far * (trend[warm_start.SLOPES + own] + far * trend[warm_start.BENDS + own])
            section = clip(floor(place * segments + 0.5), start, stop - 1)
            pull = sense * warm_starts.hinges[0, warm_start.SIDES + own]
        store(hinges, k, SECTION, section)
        store(hinges, k, SENSE, broadcast_native(sense))
        store(hinges, k, PULL, broadcast_native(pull))


@inline
def iterate(v: Variant, t: Table, axis: Axis, sizes: Sizes, plan: Array, hinges: Table, wanted: Pack) -> Found:
    """An element that is done keeps its hinges, so its result does not depend on how long the others take."""
    step = 1.0 / v.arch.segments
    zero = broadcast_native(0.0)
    scaled = 1.0 if v.analysis.scaling == SCALE_ALL else 0.0
    unit_work = (zero, zero, zero, broadcast_native(1.0))
    steps = zero
    alive = wanted
    for k in range(4):
        _put_hinge(t, axis, step, hinges, k, unit_work, zero)
    for done in range(_ROUNDS + 1):
        rows = _row_of(hinges, 0), _row_of(hinges, 1), _row_of(hinges, 2), _row_of(hinges, 3)
        bounds = hinge(hinges, 0, BOUND), hinge(hinges, 1, BOUND), hinge(hinges, 2, BOUND), hinge(hinges, 3, BOUND)
        inverse = inverse_of(rows)
        unknowns = solution(rows, inverse, bounds)
        turns = inverse[3]
        excess = broadcast_native(-math.inf)
        still = _LEAST_TURN * (abs(turns[0]) + abs(turns[1]) + abs(turns[2]) + abs(turns[3]))
        tolerance = ROUNDING * size_of(axis, sizes, unknowns, 1.0 + scaled * (unknowns[3] - 1.0))
        for k in range(4):
            if plan[k, START_ELEMENT] >= 0:
                peak, worst = scan(t, axis, step, plan[k, REGION_START], plan[k, REGION_STOP], unknowns)
                store(hinges, k, EXCESS, peak)
                store(hinges, k, WORST, worst)
                alive = where(turns[k] > still, alive, 0.0)
                excess = maximum(peak, excess)
        going = where(excess > tolerance, alive, 0.0)
        if done == _ROUNDS or not greatest(going):
            break
        for k in range(4):
            moved = where(hinge(hinges, k, EXCESS) > tolerance, going, 0.0)
            if plan[k, START_ELEMENT] >= 0 and greatest(moved):
                store(hinges, k, SECTION, where(moved > 0.0, hinge(hinges, k, WORST), hinge(hinges, k, SECTION)))
                _put_hinge(t, axis, step, hinges, k, unknowns, moved)
                steps += moved
    turns = solution(flipped(rows), flipped(inverse), unit_work)
    work = times(flipped(rows), turns)
    doubt = (
        abs(work[0] * unknowns[0])
        + abs(work[1] * unknowns[1])
        + abs(work[2] * unknowns[2])
        + abs((work[3] - 1.0) * unknowns[3])
    )
    leverage = abs(turns[0]) + abs(turns[1]) + abs(turns[2]) + abs(turns[3])
    return Found(unknowns, excess, dot(turns, bounds) / work[3], doubt, leverage, steps, alive - going)
