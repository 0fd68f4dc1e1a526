"""The equations of the chain, and one step of Newton's method on them.

With t a node's tangent and c a link's chord, both as they have turned, and a × b = ax·by − ay·bx:

    each node     N(ε, κ) = F·t
    each link     M(right node) − M(left node) = F × c + couple + ½·Σ w·ε·(F × t) over its two nodes
    the ends      Σ c + Σ w·ε·t is the span, as the supports hold it

They are the gradient of an energy, so their matrix is symmetric. Each ε is eliminated in its node, which leaves a
tridiagonal matrix T in the rotations, bordered by B for the two parts of R. With A the axial flexibility and
S = A + Bᵀ·T⁻¹·B, the arch is stable if T has as many negative pivots as S has negative eigenvalues.
"""

import math
from typing import NamedTuple

from ..arch.chain import (
    CHORD_X,
    CHORD_Y,
    COS,
    DEAD_X,
    LENGTH,
    LIVE_X,
    PER_LENGTH,
    SIN,
    STRAIN,
    TURN,
    TURN_COS,
    TURN_SIN,
)
from ..arch.mesh import hinges_of
from ..core.jit import Table, apart, inline
from ..core.packmath import clip, sincos, unit, widely
from ..core.simd import WIDE, Pack, lane, load, pack, shifted, spread, store, total, wide
from ..core.variant import ROLLER, Variant
from ..sections.fibres import BENDING_STIFFNESS, FIBRE_ROWS, Laws, elastic_response, response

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
    NEWTON_ROWS,
) = range(FIBRE_ROWS, FIBRE_ROWS + 20)
SOLVED_WIDTH = 8  # for each link: a pack of solutions, and its factor
_FACTOR = 4
_STEADYING = 1e-8  # of EI/span: a spring in the matrix alone, as hinges make T singular before there is load


class Loading(NamedTuple):
    """The factor on the dead load is dead + dead_rate·λ, and that on the live load live_rate·λ."""

    dead: float
    dead_rate: float
    live_rate: float
    thermal_strain: float  # of the live load


class Station(NamedTuple):
    """The unknowns that are no row of the chain."""

    multiplier: float
    reaction_x: float  # R, as a part of F: minus the left support's force
    reaction_y: float


class Closure(NamedTuple):
    """The equations of the ends, Bᵀ·δθ − A·δR + rate·δλ = gap. Each pack is (A·x, A·y, rate, −gap) for one of them."""

    x: Pack
    y: Pack


class Solution(NamedTuple):
    rate_x: float  # dR/dλ
    rate_y: float
    fix_x: float
    fix_y: float
    unstable_modes: int


@inline
def _add(c: Table, row: int, j: int, amount: Pack) -> None:
    store(c, row, j, load(c, row, wide(j)) + amount)


@inline
def curvature_at(c: Table, row: int, j: int) -> Pack:
    """From a row of rotations."""
    return (load(c, row, wide(j + 1)) - load(c, row, wide(j))) * load(c, PER_LENGTH, wide(j))


@inline
def _load_at(c: Table, part: int, j: int, dead: float, live: float) -> Pack:
    return dead * load(c, DEAD_X + part, wide(j)) + live * load(c, LIVE_X + part, wide(j))


@inline
def _load_in_links(c: Table, part: int, k: int, dead: float, live: float) -> Pack:
    """The mean of the nodes at their two ends. The first link has no node on its left, and no length."""
    right = _load_at(c, part, k, dead, live)
    left = _load_at(c, part, k - 1, dead, live) if k else shifted(widely(0.0), right)
    return 0.5 * (left + right)


@inline
def _set_links(c: Table, nodes: int, at: Station, loading: Loading, steadying: float) -> tuple[float, float]:
    """Start the rows of the links with their own terms. Returns how far their turning moves the right end."""
    dead, live = loading.dead + loading.dead_rate * at.multiplier, loading.live_rate * at.multiplier
    moved_x, moved_y = widely(0.0), widely(0.0)
    for k in range(0, nodes + WIDE, WIDE):
        half_sin, half_cos = sincos(0.5 * clip(load(c, TURN, wide(k)), -2.0 * math.pi, 2.0 * math.pi))
        sine, versine = 2.0 * half_sin * half_cos, 2.0 * half_sin * half_sin  # which keeps its digits for a small turn
        chord_x, chord_y = load(c, CHORD_X, wide(k)), load(c, CHORD_Y, wide(k))
        dx, dy = -versine * chord_x - sine * chord_y, sine * chord_x - versine * chord_y
        x, y, moved_x, moved_y = chord_x + dx, chord_y + dy, moved_x + dx, moved_y + dy
        force_x = at.reaction_x + _load_in_links(c, 0, k, dead, live)
        force_y = at.reaction_y + _load_in_links(c, 1, k, dead, live)
        dead_rate, live_rate = loading.dead_rate, loading.live_rate
        rate_x = _load_in_links(c, 0, k, dead_rate, live_rate)
        rate_y = _load_in_links(c, 1, k, dead_rate, live_rate)
        store(c, TURN_COS, k, 1.0 - versine)
        store(c, TURN_SIN, k, sine)
        store(c, PRESSING, k, force_x * x + force_y * y)
        store(c, DIAGONAL, k, force_x * x + force_y * y + steadying)
        store(c, BORDER_X, k, y)
        store(c, BORDER_Y, k, -x)
        store(c, LOAD_RATE, k, rate_x * y - rate_y * x + _load_at(c, 2, k, dead_rate, live_rate))
        store(c, MISFIT, k, force_x * y - force_y * x + _load_at(c, 2, k, dead, live))
    return total(moved_x), total(moved_y)


@inline
def _add_to_links(c: Table, row: int, j: int, left: Pack, right: Pack, carried: Pack) -> Pack:
    """Each node adds to the link on its left, and to that on its right. Returns what the next pack is owed."""
    _add(c, row, j, left + shifted(carried, right))
    return right


@apart
def linearise(v: Variant, laws: Laws, c: Table, nodes: int, at: Station, loading: Loading, elastic: bool) -> Closure:
    """Fill the rows of Newton's method. If `elastic`, nothing cracks or yields."""
    dead, live = loading.dead + loading.dead_rate * at.multiplier, loading.live_rate * at.multiplier
    steadying = _STEADYING * (1.0 / nodes + 1e-6 * nodes) * c[BENDING_STIFFNESS, 0] / v.arch.span  # above rounding
    moved_x, moved_y = _set_links(c, nodes, at, loading, steadying)
    zero, heat, heating = widely(0.0), loading.thermal_strain * live, loading.thermal_strain * loading.live_rate
    xx, xy, yy, rate_x, rate_y, gap_x, gap_y = zero, zero, zero, zero, zero, zero, zero
    owed = (zero, zero, zero, zero, zero)
    for j in range(0, nodes + 1, WIDE):
        strain, curvature = load(c, STRAIN, wide(j)), curvature_at(c, TURN, j)
        found = elastic_response(c, j, strain, curvature, 1.0) if elastic else response(laws, c, j, strain, curvature)
        length, per_length = load(c, LENGTH, wide(j)), load(c, PER_LENGTH, wide(j))
        real, softness = length * per_length, length * per_length / found.axial_stiffness
        cosine = 0.5 * (load(c, TURN_COS, wide(j)) + load(c, TURN_COS, wide(j + 1)))
        sine = 0.5 * (load(c, TURN_SIN, wide(j)) + load(c, TURN_SIN, wide(j + 1)))
        tx = load(c, COS, wide(j)) * cosine - load(c, SIN, wide(j)) * sine
        ty = load(c, COS, wide(j)) * sine + load(c, SIN, wide(j)) * cosine
        fx, fy = at.reaction_x + _load_at(c, 0, j, dead, live), at.reaction_y + _load_at(c, 1, j, dead, live)
        load_x = _load_at(c, 0, j, loading.dead_rate, loading.live_rate)
        load_y = _load_at(c, 1, j, loading.dead_rate, loading.live_rate)
        axial, turning, half_stretch = fx * tx + fy * ty, fx * ty - fy * tx, 0.5 * length * (strain + heat)
        left, right = 0.5 * length * turning - found.coupling, 0.5 * length * turning + found.coupling
        by_left, by_right = -left * softness * per_length, -right * softness * per_length
        by_x, by_y, by_itself = tx * softness, ty * softness, (axial - found.axial) * softness
        by_load, moment, spring = (
            load_x * by_x + load_y * by_y,
            real * found.moment,
            found.bending_stiffness * per_length,
        )
        own, loaded = (
            half_stretch * turning,
            half_stretch * (load_x * ty - load_y * tx) + 0.5 * length * heating * turning,
        )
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
        xx, xy, yy = xx + run * by_x, xy + run * by_y, yy + climb * by_y
        rate_x, rate_y = rate_x - run * (by_load + heating), rate_y - climb * (by_load + heating)
        gap_x, gap_y = gap_x + run * (strain + heat + by_itself), gap_y + climb * (strain + heat + by_itself)
    opening, spreading = total(gap_x) + moved_x - v.loads.spread * dead, v.loads.spread * loading.dead_rate
    return Closure(
        pack(total(xx), total(xy), total(rate_x) + spreading, -opening),
        pack(total(xy), total(yy), total(rate_y), -total(gap_y) - moved_y),
    )


@inline
def _right_sides(c: Table, k: int) -> Pack:
    return pack(c[BORDER_X, k], c[BORDER_Y, k], c[LOAD_RATE, k], c[MISFIT, k])


@apart
def solve_links(v: Variant, c: Table, nodes: int, closure: Closure, solved: Table) -> Solution:
    """Fill TURN_RATE and TURN_FIX, by L·D·Lᵀ on the links that are free to turn."""
    pinned_left, _, pinned_right = hinges_of(v)
    first, final = 0 if pinned_left else 1, nodes if pinned_right else nodes - 1
    negative, beside, factor, reduced = 0, 0.0, 0.0, spread(0.0)
    row_x, row_y = closure.x * pack(1.0, 1.0, -1.0, -1.0), closure.y * pack(1.0, 1.0, -1.0, -1.0)
    for k in range(first, final + 1):
        pivot, reduced = c[DIAGONAL, k] - factor * beside, _right_sides(c, k) - factor * reduced
        beside, scaled = c[BESIDE, k], reduced * (1.0 / pivot)
        negative, factor = negative + (pivot < 0.0), beside / pivot
        row_x, row_y = row_x + lane(reduced, 0) * scaled, row_y + lane(reduced, 1) * scaled
        store(solved, k, 0, scaled)
        solved[k, _FACTOR] = factor
    if v.arch.supports == ROLLER:
        row_x, row_y = unit(0), row_y * (1.0 - unit(0))
    determinant = lane(row_x, 0) * lane(row_y, 1) - lane(row_x, 1) * lane(row_y, 0)
    along_x = (lane(row_x, 1) * row_y - lane(row_y, 1) * row_x) / determinant
    along_y = (lane(row_y, 0) * row_x - lane(row_x, 0) * row_y) / determinant
    rate = fix = 0.0
    c[TURN_RATE, 0] = c[TURN_FIX, 0] = c[TURN_RATE, nodes] = c[TURN_FIX, nodes] = 0.0
    for k in range(final, first - 1, -1):
        own = load(solved, k, 0) + solved[k, 0] * along_x + solved[k, 1] * along_y
        rate, fix = -lane(own, 2) - solved[k, _FACTOR] * rate, -lane(own, 3) - solved[k, _FACTOR] * fix
        c[TURN_RATE, k], c[TURN_FIX, k] = rate, fix
    of_ends = 1 if determinant < 0.0 else 2 * (lane(row_x, 0) < 0.0)
    return Solution(lane(along_x, 2), lane(along_y, 2), lane(along_x, 3), lane(along_y, 3), negative - of_ends)


@inline
def strain_change(c: Table, turns: int, own: int, j: int, along_x: float, along_y: float) -> Pack:
    """δε, from a row of rotations, the row of its own term, and δR."""
    by_links = load(c, BY_LEFT, wide(j)) * load(c, turns, wide(j)) + load(c, BY_RIGHT, wide(j)) * load(
        c, turns, wide(j + 1)
    )
    return by_links + load(c, own, wide(j)) + along_x * load(c, BY_X, wide(j)) + along_y * load(c, BY_Y, wide(j))
