"""One step along the load path, by arc length.

Length along the path is that of the strains, ‖e‖² = Σ w·(ε² + r²·κ²)/Σ w with r² = EI/EA, which goes on growing past a
peak and in a plastic hinge. A step is taken along the *heading*, the path's direction where it starts, and Newton's
method then finds the path in the plane normal to that.
"""

import math
from typing import Any, NamedTuple

from ...core.jit import Table, apart, generic, inline, kernel
from ...core.native import NATIVE, broadcast_native, native
from ...core.simd import Pack, fetch, greatest, maximum, minimum, store, total, where
from ...core.variant import Variant
from ...geometry.chain import LENGTH, STRAIN, TURN
from ...sections.fibres import AXIAL_STIFFNESS, BENDING_STIFFNESS, PEAK_STRAIN, TOP, Laws
from .links import Chain
from .newton import (
    ADDED_AXIAL,
    ADDED_MOMENT,
    BY_ITSELF,
    BY_LOAD,
    NEWTON_ROWS,
    STRAIN_FIX,
    STRAIN_RATE,
    TURN_FIX,
    TURN_RATE,
    Correction,
    LoadRates,
    Station,
    curvature_at,
    linearise,
    solve_links,
    strain_change,
)

(
    START_TURN,  # the state that a step starts from
    START_STRAIN,
    HEADING_TURN,  # of length 1
    HEADING_STRAIN,
    FAR_TURN,  # a state beyond a limit
    FAR_STRAIN,
    LAST_TURN,  # the last correction
    LAST_STRAIN,
    STRAIN_WEIGHT,  # in the length
    CURVATURE_WEIGHT,
    STEP_ROWS,
) = range(NEWTON_ROWS, NEWTON_ROWS + 11)
_ROUGH = 0.03  # a tolerance
_MOST_ITERATIONS, _MOST_AT_A_CORNER, _MOST_IF_FREE = 12, 30, 100


class OneChain(NamedTuple):
    tag: int = 0


ONE_CHAIN = OneChain(0)


class Problem(NamedTuple):
    laws: Laws
    chain: Chain
    loads: LoadRates
    c: Table
    solved: Table
    parts: Any  # ONE_CHAIN, or the bays of a frame


class Landing(NamedTuple):
    """Where a step ends."""

    converged: bool
    stable: bool  # if it has not converged, whether all its iterations were
    at: Station
    correction: Correction
    slope: float  # dλ over the distance along the heading
    iterations: int
    drift: float  # from where the heading led


class Care(NamedTuple):
    """With which a step is taken."""

    tolerance: float  # on the last correction, over the strains
    near: float  # as the path can turn a corner, even a short step may stray by this times the strains
    rough_above: float  # a λ that is so far past all need that its state may be rough


class Heading(NamedTuple):
    rates: Station  # by the length along the path
    turning: float  # the greatest rate of a rotation
    straining: float  # the greatest rate of a fibre's strain, over the strain at its peak


@inline
def product(c: Table, j: int, a: int, b: int) -> Pack:
    """Of two pairs of rows, each of rotations and strains, in the measure of the path's length."""
    bending = fetch(c, CURVATURE_WEIGHT, native(j)) * curvature_at(c, a, j) * curvature_at(c, b, j)
    return bending + fetch(c, STRAIN_WEIGHT, native(j)) * fetch(c, a + 1, native(j)) * fetch(c, b + 1, native(j))


@kernel
def _inner(c: Table, nodes: int, a: int, b: int) -> float:
    sums = broadcast_native(0.0)
    for j in range(0, nodes, NATIVE):
        sums += product(c, j, a, b)
    return total(sums)


@inline
def length_of(c: Table, nodes: int, rows: int) -> float:
    return math.sqrt(_inner(c, nodes, rows, rows))


@inline
def distance_ahead(c: Table, nodes: int, rows: int) -> float:
    """From the start of a step to a state, along the heading."""
    return _inner(c, nodes, rows, HEADING_TURN) - _inner(c, nodes, START_TURN, HEADING_TURN)


@kernel
def combine_rows(c: Table, nodes: int, target: int, a: int, times_a: float, b: int, times_b: float) -> None:
    """For pairs of rows."""
    for j in range(0, nodes + 1, NATIVE):
        turns = times_a * fetch(c, a, native(j)) + times_b * fetch(c, b, native(j))
        strains = times_a * fetch(c, a + 1, native(j)) + times_b * fetch(c, b + 1, native(j))
        store(c, target, j, turns)
        store(c, target + 1, j, strains)


@inline
def rest(c: Table, chain: Chain) -> None:
    """Take all load off."""
    for j in range(0, chain.nodes + 2 * NATIVE, NATIVE):
        share = fetch(c, LENGTH, native(j)) * (1.0 / chain.length)
        gyration = fetch(c, BENDING_STIFFNESS, native(j)) / fetch(c, AXIAL_STIFFNESS, native(j))
        store(c, STRAIN_WEIGHT, j, share)
        store(c, CURVATURE_WEIGHT, j, where(share > 0.0, share * gyration, 0.0))
        store(c, ADDED_AXIAL, j, broadcast_native(0.0))
        store(c, ADDED_MOMENT, j, broadcast_native(0.0))
        for row in (TURN, STRAIN, TURN_RATE, TURN_FIX, START_TURN, HEADING_TURN, FAR_TURN, LAST_TURN):
            store(c, row, j, broadcast_native(0.0))


@inline
def with_loads(p: Problem, loads: LoadRates) -> Problem:
    return Problem(p.laws, p.chain, loads, p.c, p.solved, p.parts)


@inline
def find_strains(c: Table, nodes: int, found: Correction) -> None:
    """Their rates and their fixes, from those of the rotations."""
    for j in range(0, nodes + 1, NATIVE):
        store(c, STRAIN_RATE, j, strain_change(c, TURN_RATE, BY_LOAD, j, found.rate_x, found.rate_y))
        store(c, STRAIN_FIX, j, strain_change(c, TURN_FIX, BY_ITSELF, j, found.fix_x, found.fix_y))


@generic
def correct(parts: Any, v: Variant, p: Problem, at: Station, elastic: bool) -> Correction:
    """Fill the rows of rates and of fixes."""
    nodes = p.chain.nodes
    found = solve_links(v, p.c, nodes, linearise(v, p.laws, p.c, nodes, at, p.loads, elastic), p.solved)
    find_strains(p.c, nodes, found)
    return found


@apart
def directions(v: Variant, p: Problem, at: Station, elastic: bool) -> tuple[Correction, float, float]:
    """Fill the rows of rates and of fixes. Also returns how far each goes along the heading."""
    c = p.c
    found = correct(p.parts, v, p, at, elastic)
    rate, fix = broadcast_native(0.0), broadcast_native(0.0)
    for j in range(0, p.chain.nodes + 1, NATIVE):
        rate += product(c, j, TURN_RATE, HEADING_TURN)
        fix += product(c, j, TURN_FIX, HEADING_TURN)
    return found, total(rate), total(fix)


@apart
def set_heading(p: Problem, found: Correction) -> Heading:
    """Start the next step from the present state, along the rates that were last found."""
    c = p.c
    nodes = p.chain.nodes
    turning = broadcast_native(0.0)
    straining = broadcast_native(0.0)
    slope = 1.0 / length_of(c, nodes, TURN_RATE)
    combine_rows(c, nodes, START_TURN, TURN, 1.0, TURN, 0.0)
    combine_rows(c, nodes, HEADING_TURN, TURN_RATE, slope, TURN_RATE, 0.0)
    for j in range(0, nodes, NATIVE):
        bending = abs(curvature_at(c, HEADING_TURN, j)) * fetch(c, TOP, native(j))
        fibre = abs(fetch(c, HEADING_STRAIN, native(j))) + bending
        turning = maximum(turning, abs(fetch(c, HEADING_TURN, native(j))))
        straining = maximum(straining, fibre / minimum(fetch(c, PEAK_STRAIN, native(j)), 0.02))
    return Heading(Station(slope, slope * found.rate_x, slope * found.rate_y), greatest(turning), greatest(straining))


@inline
def _correct_row(c: Table, part: int, j: int, share: float) -> None:
    last = share * fetch(c, TURN_FIX + part, native(j))
    corrected = fetch(c, TURN + part, native(j)) + last
    store(c, LAST_TURN + part, j, last)
    store(c, TURN + part, j, corrected)
    store(c, TURN_FIX + part, j, corrected - fetch(c, START_TURN + part, native(j)))


@inline
def _take_correction(c: Table, nodes: int, share: float, length: float) -> float:
    """Returns the distance from the aim, as corrections are normal to the heading. This overwrites the fixes."""
    for j in range(0, nodes + 1, NATIVE):
        _correct_row(c, 0, j, share)
        _correct_row(c, 1, j, share)
    return math.sqrt(max(_inner(c, nodes, TURN_FIX, TURN_FIX) - length * length, 0.0))


@apart
def take_step(
    v: Variant, p: Problem, start: Station, heading: Heading, length: float, held: bool, care: Care
) -> Landing:
    """If λ is `held`, it stays where the heading takes it.

    With no length, the state at the start's λ is sought, however far its strains are.
    """
    c = p.c
    nodes = p.chain.nodes
    rates = heading.rates
    combine_rows(c, nodes, TURN, START_TURN, 1.0, HEADING_TURN, length)
    at = Station(
        start.multiplier + length * rates.multiplier,
        start.reaction_x + length * rates.reaction_x,
        start.reaction_y + length * rates.reaction_y,
    )
    size = length_of(c, nodes, TURN)
    stable = True
    drift = 0.0
    moved = math.inf
    free = length == 0.0 or start.multiplier + p.loads.dead == 0.0  # from rest, cracks make a short step no easier
    reach = max(length, care.near * size)
    most = _MOST_ITERATIONS if length > care.near * size else _MOST_AT_A_CORNER
    longest = math.inf if free else 2.0 * reach
    if free:
        most = _MOST_IF_FREE
    for iteration in range(1, most + 1):
        found, rate, fix = directions(v, p, at, False)
        change = 0.0 if held else -fix / rate
        stable = stable and found.unstable_modes == 0
        combine_rows(c, nodes, TURN_FIX, TURN_FIX, 1.0, TURN_RATE, change)
        correction = length_of(c, nodes, TURN_FIX)
        if not correction < math.inf:
            break
        if correction > 0.7 * moved and _inner(c, nodes, TURN_FIX, LAST_TURN) < -0.5 * correction * moved:
            longest = 0.5 * moved  # it bounces across a corner of a law
        elif iteration > 1:
            longest = min(1.5 * longest, math.inf if free else 2.0 * reach)
        share = min(min(longest, size + drift) / correction, 1.0)
        drift = _take_correction(c, nodes, share, length)
        at = Station(
            at.multiplier + share * change,
            at.reaction_x + share * (found.fix_x + change * found.rate_x),
            at.reaction_y + share * (found.fix_y + change * found.rate_y),
        )
        moved = share * correction
        tolerance = _ROUGH if at.multiplier > care.rough_above and stable else care.tolerance
        settled = abs(change) <= tolerance * (abs(at.multiplier) + p.loads.dead)
        if settled and correction <= tolerance * size and share == 1.0:
            return Landing(True, found.unstable_modes == 0, at, found, 1.0 / rate, iteration, drift)
        if drift > 4.0 * reach and not free:
            break
    return Landing(False, stable, at, found, math.nan, iteration, drift)


@generic
def yields_a_bar(parts: Any, p: Problem) -> bool:
    """Whether the present step has taken one to its strength."""
    return False
