"""The equations of the chain, and one step of Newton's method on them.

With t a node's tangent and c a link's chord, both as they have turned, and a × b = ax·by − ay·bx:

    each node     N(ε, κ) = F·t
    each link     M(right node) − M(left node) = F × c + couple + ½·Σ w·ε·(F × t) over its two nodes
    the ends      Σ c + Σ w·ε·t is the span, as the supports hold it

They are the gradient of an energy, so their matrix is symmetric. Each ε is eliminated in its node, which leaves a
tridiagonal matrix T in the rotations, bordered by B for the two parts of R. With A the axial flexibility and
S = A + Bᵀ·T⁻¹·B, the arch is stable if T has as many negative pivots as S has negative eigenvalues.
"""

from typing import NamedTuple

from ...core.jit import Table, apart, inline
from ...core.native import NATIVE, broadcast_native, native
from ...core.packmath import sine_and_versine, unit
from ...core.simd import Pack, broadcast, element, fetch, pack, shifted, store, total
from ...core.variant import Variant
from ...geometry.chain import (
    CHORD_X,
    CHORD_Y,
    COS,
    DEAD_COUPLE,
    DEAD_X,
    DEAD_Y,
    LENGTH,
    LIVE_COUPLE,
    LIVE_X,
    LIVE_Y,
    PER_LENGTH,
    SIN,
    STRAIN,
    TURN,
    TURN_COS,
    TURN_SIN,
)
from ...geometry.supports import releases_of
from ...sections.fibres import BENDING_STIFFNESS, FIBRE_ROWS, Laws, elastic_response, response
from ...structure.imposed import holds_temperature

(
    DIAGONAL,  # of T
    BESIDE,  # between the two links of a node
    PRESSING,  # F·c, the part of the diagonal that the axial force gives
    BORDER_X,  # B, then the rate of the links' equations with λ, then their residuals
    BORDER_Y,
    LOAD_RATE,
    MISFIT,
    BY_LEFT,  # δε by the rotations of a node's two links, by δR, by δλ, and with none of them
    BY_RIGHT,
    BY_X,
    BY_Y,
    BY_LOAD,
    BY_ITSELF,
    TURN_RATE,  # dθ/dλ and dε/dλ along the path
    STRAIN_RATE,
    TURN_FIX,  # the δθ and δε that remove the residuals, with λ held
    STRAIN_FIX,
    AXIAL,
    MOMENT,
    ADDED_AXIAL,  # forces that act on a node's own ε and κ; they are 0 but for an influence line
    ADDED_MOMENT,
    NEWTON_ROWS,
) = range(FIBRE_ROWS, FIBRE_ROWS + 22)
SOLVED_WIDTH = 8  # for each link: a pack of solutions, and its factor
FACTOR = 4
_STEADYING = 1e-8  # of EI/span: a spring in the matrix alone, as hinges make T singular before there is load
_FINE_CHAIN = 1e-6  # that spring grows again from a thousand nodes on, to stay above rounding


class LoadRates(NamedTuple):
    """The factor on the dead load is dead + dead_rate·λ, and that on the live load live_rate·λ."""

    dead: float
    dead_rate: float
    live_rate: float
    temperature: float  # which comes with the live load or, if it is held, with the dead one


@inline
def thermal_strain(v: Variant, loads: LoadRates, multiplier: float) -> float:
    share = loads.dead + loads.dead_rate * multiplier if holds_temperature(v) else loads.live_rate * multiplier
    return v.section.thermal_expansion * loads.temperature * share


@inline
def free_strain(v: Variant, loads: LoadRates, multiplier: float) -> float:
    """That of a fibre with no stress."""
    return thermal_strain(v, loads, multiplier) + v.loads.shrinkage * (loads.dead + loads.dead_rate * multiplier)


class Station(NamedTuple):
    """The unknowns that are no row of the chain."""

    multiplier: float
    reaction_x: float  # R, as a part of F: minus the left support's force
    reaction_y: float


class Closure(NamedTuple):
    """The equations of the ends, Bᵀ·δθ − A·δR + rate·δλ = gap. Each pack is (A·x, A·y, rate, −gap) for one of them."""

    x: Pack
    y: Pack


class Correction(NamedTuple):
    rate_x: float  # dR/dλ
    rate_y: float
    fix_x: float
    fix_y: float
    unstable_modes: int


@inline
def _add(c: Table, row: int, j: int, amount: Pack) -> None:
    store(c, row, j, fetch(c, row, native(j)) + amount)


@inline
def curvature_at(c: Table, row: int, j: int) -> Pack:
    """From a row of rotations."""
    return (fetch(c, row, native(j + 1)) - fetch(c, row, native(j))) * fetch(c, PER_LENGTH, native(j))


@inline
def _load_at(c: Table, part: int, j: int, dead: float, live: float) -> Pack:
    return dead * fetch(c, DEAD_X + part, native(j)) + live * fetch(c, LIVE_X + part, native(j))


@inline
def in_links(c: Table, row: int, k: int) -> Pack:
    """The mean of the nodes at their two ends. The first link has no node on its left, and no length."""
    right = fetch(c, row, native(k))
    return 0.5 * (right + (fetch(c, row, native(k - 1)) if k else shifted(broadcast_native(0.0), right)))


@inline
def _set_links(c: Table, nodes: int, at: Station, loads: LoadRates, steadying: float) -> tuple[float, float]:
    """Start the rows of the links with their own terms. Returns how far their turning moves the right end."""
    dead, live = loads.dead + loads.dead_rate * at.multiplier, loads.live_rate * at.multiplier
    moved_x, moved_y = broadcast_native(0.0), broadcast_native(0.0)
    for k in range(0, nodes + NATIVE, NATIVE):
        sine, versine = sine_and_versine(fetch(c, TURN, native(k)))
        chord_x, chord_y = fetch(c, CHORD_X, native(k)), fetch(c, CHORD_Y, native(k))
        dx, dy = -versine * chord_x - sine * chord_y, sine * chord_x - versine * chord_y
        x = chord_x + dx
        y = chord_y + dy
        moved_x += dx
        moved_y += dy
        dead_x, dead_y = in_links(c, DEAD_X, k), in_links(c, DEAD_Y, k)
        live_x, live_y = in_links(c, LIVE_X, k), in_links(c, LIVE_Y, k)
        force_x = at.reaction_x + dead * dead_x + live * live_x
        force_y = at.reaction_y + dead * dead_y + live * live_y
        of_dead = fetch(c, DEAD_COUPLE, native(k)) + dead_x * y - dead_y * x
        of_live = fetch(c, LIVE_COUPLE, native(k)) + live_x * y - live_y * x
        store(c, TURN_COS, k, 1.0 - versine)
        store(c, TURN_SIN, k, sine)
        store(c, PRESSING, k, force_x * x + force_y * y)
        store(c, DIAGONAL, k, force_x * x + force_y * y + steadying)
        store(c, BORDER_X, k, y)
        store(c, BORDER_Y, k, -x)
        store(c, LOAD_RATE, k, loads.dead_rate * of_dead + loads.live_rate * of_live)
        store(c, MISFIT, k, force_x * y - force_y * x + _load_at(c, 2, k, dead, live))
    return total(moved_x), total(moved_y)


@inline
def _add_to_links(c: Table, row: int, j: int, left: Pack, right: Pack, carried: Pack) -> Pack:
    """Each node adds to the link on its left, and to that on its right. Returns what the next pack is owed."""
    _add(c, row, j, left + shifted(carried, right))
    return right


@inline
def _respond(laws: Laws, c: Table, nodes: int, elastic: bool) -> None:
    """Into rows that the nodes' own terms then replace. In one loop with those, each step would wait for the last."""
    for j in range(0, nodes + 1, NATIVE):
        strain = fetch(c, STRAIN, native(j))
        curvature = curvature_at(c, TURN, j)
        found = elastic_response(c, j, strain, curvature, 1.0) if elastic else response(laws, c, j, strain, curvature)
        store(c, AXIAL, j, found.axial)
        store(c, MOMENT, j, found.moment)
        store(c, BY_X, j, fetch(c, LENGTH, native(j)) * fetch(c, PER_LENGTH, native(j)) / found.axial_stiffness)
        store(c, BY_Y, j, found.coupling)
        store(c, BESIDE, j, found.bending_stiffness)


@apart
def linearise(v: Variant, laws: Laws, c: Table, nodes: int, at: Station, loads: LoadRates, elastic: bool) -> Closure:
    """Fill the rows of Newton's method. If `elastic`, nothing cracks or yields."""
    dead, live = loads.dead + loads.dead_rate * at.multiplier, loads.live_rate * at.multiplier
    steadying = _STEADYING * (1.0 / nodes + _FINE_CHAIN * nodes) * c[BENDING_STIFFNESS, 0] / v.arch.span
    moved_x, moved_y = _set_links(c, nodes, at, loads, steadying)
    _respond(laws, c, nodes, elastic)
    zero = broadcast_native(0.0)
    heat = free_strain(v, loads, at.multiplier)
    heating = free_strain(v, loads, 1.0) - free_strain(v, loads, 0.0)
    xx, xy, yy, rate_x, rate_y, gap_x, gap_y = zero, zero, zero, zero, zero, zero, zero
    owed = (zero, zero, zero, zero, zero)
    for j in range(0, nodes + 1, NATIVE):
        strain = fetch(c, STRAIN, native(j))
        softness, coupling = fetch(c, BY_X, native(j)), fetch(c, BY_Y, native(j))
        length, per_length = fetch(c, LENGTH, native(j)), fetch(c, PER_LENGTH, native(j))
        real = length * per_length
        cosine = 0.5 * (fetch(c, TURN_COS, native(j)) + fetch(c, TURN_COS, native(j + 1)))
        sine = 0.5 * (fetch(c, TURN_SIN, native(j)) + fetch(c, TURN_SIN, native(j + 1)))
        tx = fetch(c, COS, native(j)) * cosine - fetch(c, SIN, native(j)) * sine
        ty = fetch(c, COS, native(j)) * sine + fetch(c, SIN, native(j)) * cosine
        fx = at.reaction_x + _load_at(c, 0, j, dead, live)
        fy = at.reaction_y + _load_at(c, 1, j, dead, live)
        load_x = _load_at(c, 0, j, loads.dead_rate, loads.live_rate)
        load_y = _load_at(c, 1, j, loads.dead_rate, loads.live_rate)
        axial = fx * tx + fy * ty
        turning = fx * ty - fy * tx
        half_stretch = 0.5 * length * (strain + heat)
        left = 0.5 * length * turning - coupling
        right = 0.5 * length * turning + coupling
        by_left, by_right = -left * softness * per_length, -right * softness * per_length
        by_x = tx * softness
        by_y = ty * softness
        by_itself = (axial + fetch(c, ADDED_AXIAL, native(j)) - fetch(c, AXIAL, native(j))) * softness
        by_load = load_x * by_x + load_y * by_y
        moment = real * (fetch(c, MOMENT, native(j)) - fetch(c, ADDED_MOMENT, native(j)))
        spring = fetch(c, BESIDE, native(j)) * per_length
        own = half_stretch * turning
        loaded = half_stretch * (load_x * ty - load_y * tx) + 0.5 * length * heating * turning
        bent = spring + half_stretch * axial
        owed = (
            _add_to_links(c, DIAGONAL, j, bent + left * by_left, bent + right * by_right, owed[0]),
            _add_to_links(c, BORDER_X, j, half_stretch * ty + left * by_x, half_stretch * ty + right * by_x, owed[1]),
            _add_to_links(c, BORDER_Y, j, left * by_y - half_stretch * tx, right * by_y - half_stretch * tx, owed[2]),
            _add_to_links(c, LOAD_RATE, j, loaded + left * by_load, loaded + right * by_load, owed[3]),
            _add_to_links(c, MISFIT, j, own - moment + left * by_itself, own + moment + right * by_itself, owed[4]),
        )
        store(c, BESIDE, j, left * by_right - spring)
        store(c, BY_LEFT, j, by_left)
        store(c, BY_RIGHT, j, by_right)
        store(c, BY_X, j, by_x)
        store(c, BY_Y, j, by_y)
        store(c, BY_LOAD, j, by_load)
        store(c, BY_ITSELF, j, by_itself)
        store(c, AXIAL, j, axial)
        store(c, MOMENT, j, moment)
        run, climb = length * tx, length * ty
        xx += run * by_x
        xy += run * by_y
        yy += climb * by_y
        rate_x -= run * (by_load + heating)
        rate_y -= climb * (by_load + heating)
        gap_x += run * (strain + heat + by_itself)
        gap_y += climb * (strain + heat + by_itself)
    opening = total(gap_x) + moved_x - v.loads.spread * dead
    spreading = v.loads.spread * loads.dead_rate
    return Closure(
        pack(total(xx), total(xy), total(rate_x) + spreading, -opening),
        pack(total(xy), total(yy), total(rate_y), -total(gap_y) - moved_y),
    )


@inline
def right_sides(c: Table, k: int) -> Pack:
    return pack(c[BORDER_X, k], c[BORDER_Y, k], c[LOAD_RATE, k], c[MISFIT, k])


class _Front(NamedTuple):
    """Of an elimination: what it takes from the next link's pivot and right sides, and what it has given the ends."""

    stiffness: float
    sides: Pack
    row_x: Pack
    row_y: Pack
    negative: int  # pivots


@inline
def _eliminate(c: Table, solved: Table, k: int, beside: float, front: _Front) -> _Front:
    pivot = c[DIAGONAL, k] - front.stiffness
    per_pivot = 1.0 / pivot
    reduced = right_sides(c, k) - front.sides
    scaled = reduced * per_pivot
    store(solved, k, 0, scaled)
    solved[k, FACTOR] = beside * per_pivot
    row_x = front.row_x + element(reduced, 0) * scaled
    row_y = front.row_y + element(reduced, 1) * scaled
    return _Front(beside * beside * per_pivot, beside * scaled, row_x, row_y, front.negative + (pivot < 0.0))


@inline
def _substitute(
    c: Table, solved: Table, k: int, along_x: Pack, along_y: Pack, neighbour: tuple[float, float]
) -> tuple[float, float]:
    own = fetch(solved, k, 0) + solved[k, 0] * along_x + solved[k, 1] * along_y
    rate = -element(own, 2) - solved[k, FACTOR] * neighbour[0]
    fix = -element(own, 3) - solved[k, FACTOR] * neighbour[1]
    c[TURN_RATE, k], c[TURN_FIX, k] = rate, fix
    return rate, fix


@apart
def solve_links(v: Variant, c: Table, nodes: int, closure: Closure, solved: Table) -> Correction:
    """Fill TURN_RATE and TURN_FIX, by L·D·Lᵀ on the links that are free to turn.

    Each pivot waits for the division of the one before. So they are taken from both ends at once, toward the middle.
    """
    pinned_left, _, pinned_right, roller = releases_of(v)
    first, final = 0 if pinned_left else 1, nodes if pinned_right else nodes - 1
    pairs = (final - first) // 2
    middle = final - pairs
    zero, signs = broadcast(0.0), pack(1.0, 1.0, -1.0, -1.0)
    left, right = _Front(0.0, zero, closure.x * signs, closure.y * signs, 0), _Front(0.0, zero, zero, zero, 0)
    for k in range(pairs):
        left = _eliminate(c, solved, first + k, c[BESIDE, first + k], left)
        right = _eliminate(c, solved, final - k, c[BESIDE, final - k - 1], right)
    if first + pairs < middle:
        left = _eliminate(c, solved, middle - 1, c[BESIDE, middle - 1], left)
    both = _Front(left[0] + right[0], left[1] + right[1], left[2] + right[2], left[3] + right[3], left[4] + right[4])
    _, _, row_x, row_y, negative = _eliminate(c, solved, middle, 0.0, both)
    if roller:
        row_x = unit(0)
        row_y *= 1.0 - unit(0)
    determinant = element(row_x, 0) * element(row_y, 1) - element(row_x, 1) * element(row_y, 0)
    along_x = (element(row_x, 1) * row_y - element(row_y, 1) * row_x) / determinant
    along_y = (element(row_y, 0) * row_x - element(row_x, 0) * row_y) / determinant
    c[TURN_RATE, 0] = c[TURN_FIX, 0] = c[TURN_RATE, nodes] = c[TURN_FIX, nodes] = 0.0
    on_left = on_right = _substitute(c, solved, middle, along_x, along_y, (0.0, 0.0))
    for k in range(1, pairs + 1):
        on_left = _substitute(c, solved, middle - k, along_x, along_y, on_left)
        on_right = _substitute(c, solved, middle + k, along_x, along_y, on_right)
    if first + pairs < middle:
        _substitute(c, solved, first, along_x, along_y, on_left)
    of_ends = 1 if determinant < 0.0 else 2 * (element(row_x, 0) < 0.0)
    return Correction(
        element(along_x, 2), element(along_y, 2), element(along_x, 3), element(along_y, 3), negative - of_ends
    )


@inline
def strain_change(c: Table, turns: int, own: int, j: int, along_x: float, along_y: float) -> Pack:
    """δε, from a row of rotations, the row of its own term, and δR."""
    by_left = fetch(c, BY_LEFT, native(j)) * fetch(c, turns, native(j))
    by_right = fetch(c, BY_RIGHT, native(j)) * fetch(c, turns, native(j + 1))
    by_ends = along_x * fetch(c, BY_X, native(j)) + along_y * fetch(c, BY_Y, native(j))
    return by_left + by_right + fetch(c, own, native(j)) + by_ends
