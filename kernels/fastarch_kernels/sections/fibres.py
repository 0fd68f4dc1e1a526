"""The forces and the stiffness of sections, from their fibres.

At the height y above the axis, the compressive strain is e = κ·y − ε. A section is a rectangle less a void, of one
material, and some bars. With e₀ the strain at the material's peak, its stress is

    σ = E·e₀/n · (1 − (1 − e/e₀)ⁿ)      from e = 0 to e₀; linear if n = 1, and a parabola if n = 2

It is flat beyond e₀, and in tension it is nothing, or else the mirror image. The part that is not flat is integrated
exactly for n = 1 or 2, and else by Gauss's rule. No fibre remembers its past: all unload along their curves.
"""

from typing import NamedTuple

from ..core.jit import Table, inline
from ..core.native import broadcast_native, native
from ..core.packmath import clip, gauss_rule
from ..core.simd import Pack, exp, fetch, log, maximum, minimum, store, where
from ..core.variant import MAX_LAYERS, Variant
from ..geometry.chain import CHAIN_ROWS, FRACTION, PER_LENGTH
from ..geometry.gross import area_and_inertia, edge_distances, outline_of
from ..geometry.laws import law_at

(
    AXIAL_STIFFNESS,  # EA and EI, before anything cracks
    BENDING_STIFFNESS,
    TOP,  # heights above the axis
    BOTTOM,
    WIDTH,
    VOID_TOP,
    VOID_BOTTOM,
    VOID_WIDTH,
    PEAK_STRAIN,
    YIELD_STRAIN,  # of the bars
    BARS,  # two rows for each layer: its height and its area
) = range(CHAIN_ROWS, CHAIN_ROWS + 11)
FIBRE_ROWS = BARS + 2 * (MAX_LAYERS + 2)

# Of the elastic stiffness, which a section keeps so that its strains are always defined.
RESIDUAL = 1e-9
STEEL_MODULUS = 2e5  # MPa, unless the section gives another
_NEAR_THE_PEAK = 1e-30  # it keeps a logarithm finite
_LEAST_CURVATURE = 1e-100  # so that there always is a neutral axis


class Laws(NamedTuple):
    """What all the sections of an arch share."""

    modulus: float
    power: float
    takes_tension: bool
    crushing_strain: float  # infinite if there is no limit
    limits_uniform_strain: bool  # to e₀, as in figure 6.1 of EN 1992-1-1
    has_void: bool
    bars: int
    bar_modulus: float
    bar_hardening: float  # the modulus past yield
    bar_strain_limit: float
    axial_yields: bool  # or else the axial force is elastic, and has no effect on the moment


class Response(NamedTuple):
    axial: Pack
    moment: Pack
    axial_stiffness: Pack  # ∂N/∂ε
    coupling: Pack  # ∂N/∂κ = ∂M/∂ε
    bending_stiffness: Pack  # ∂M/∂κ


@inline
def _with_fibre(sums: Response, y: Pack, force: Pack, stiffness: Pack) -> Response:
    axial, moment, stretching, coupling, bending = sums
    return Response(
        axial - force, moment + force * y, stretching + stiffness, coupling - stiffness * y, bending + stiffness * y * y
    )


@inline
def _curve(laws: Laws, e: Pack, peak: Pack, per_peak: Pack) -> tuple[Pack, Pack]:
    """The stress and the tangent modulus, both over E."""
    rest = maximum(1.0 - e * per_peak, _NEAR_THE_PEAK)
    tangent = exp((laws.power - 1.0) * log(rest))
    return (1.0 - tangent * rest) * peak * (1.0 / laws.power), tangent


@inline
def _with_polynomial(
    sums: Response, start: Pack, stop: Pack, width: Pack, strain: Pack, curvature: Pack, softening: Pack
) -> Response:
    """The fibres between two heights, whose stress over E is e − softening·e²/2. The width has E in it."""
    depth, y = stop - start, 0.5 * (start + stop)
    area = width * depth
    gyration = depth * depth * (1.0 / 12.0)
    e = curvature * y - strain
    tangent = 1.0 - softening * e
    gradient = curvature * gyration  # the first moment of the strain about y, over the area
    force = area * (e - 0.5 * softening * (e * e + curvature * gradient))
    stiffness, shift = area * tangent, area * softening * gradient
    coupling = shift - stiffness * y
    return Response(
        sums.axial - force,
        sums.moment + force * y + stiffness * gradient,
        sums.axial_stiffness + stiffness,
        sums.coupling + coupling,
        sums.bending_stiffness + stiffness * gyration - y * (coupling + shift),
    )


@inline
def _with_rectangle(
    sums: Response, laws: Laws, c: Table, row: int, j: int, strain: Pack, curvature: Pack, radius: Pack
) -> Response:
    top = fetch(c, row, native(j))
    bottom = fetch(c, row + 1, native(j))
    width = fetch(c, row + 2, native(j))
    peak = fetch(c, PEAK_STRAIN, native(j))
    sagging = curvature > 0.0
    width = laws.modulus * where(sagging, width, -width)
    per_peak = 1.0 / peak
    start = clip((strain - peak if laws.takes_tension else strain) * radius, bottom, top)
    stop = clip((strain + peak) * radius, bottom, top)
    near = where(sagging, top, bottom)
    force = width * peak * (1.0 / laws.power) * (near - stop)
    axial = sums.axial - force
    moment = sums.moment + force * 0.5 * (near + stop)
    if laws.takes_tension:
        far = where(sagging, bottom, top)
        force = width * peak * (far - start)
        axial -= force
        moment += force * 0.5 * (far + start)
    sums = Response(axial, moment, sums.axial_stiffness, sums.coupling, sums.bending_stiffness)
    if laws.power == 1.0 or laws.power == 2.0:
        return _with_polynomial(sums, start, stop, width, strain, curvature, (laws.power - 1.0) * per_peak)
    for node in range(3):
        place, weight = gauss_rule(node)
        y = start + place * (stop - start)
        area = weight * width * (stop - start)
        stress, tangent = _curve(laws, curvature * y - strain, peak, per_peak)
        sums = _with_fibre(sums, y, area * stress, area * tangent)
    return sums


@inline
def elastic_response(c: Table, j: int, strain: Pack, curvature: Pack, share: float) -> Response:
    axial = share * fetch(c, AXIAL_STIFFNESS, native(j))
    bending = share * fetch(c, BENDING_STIFFNESS, native(j))
    return Response(axial * strain, bending * curvature, axial, broadcast_native(0.0), bending)


@inline
def response(laws: Laws, c: Table, j: int, strain: Pack, curvature: Pack) -> Response:
    """Of a native pack of nodes."""
    sums = elastic_response(c, j, strain, curvature, RESIDUAL)
    felt = strain * laws.axial_yields
    curvature = where(abs(curvature) > _LEAST_CURVATURE, curvature, _LEAST_CURVATURE)
    radius = 1.0 / curvature
    sums = _with_rectangle(sums, laws, c, TOP, j, felt, curvature, radius)
    if laws.has_void:
        sums = _with_rectangle(sums, laws, c, VOID_TOP, j, felt, curvature, radius)
    yielding = fetch(c, YIELD_STRAIN, native(j))
    for row in range(BARS, BARS + 2 * laws.bars, 2):
        y, area = fetch(c, row, native(j)), fetch(c, row + 1, native(j))
        e = curvature * y - felt
        elastic = clip(e, -yielding, yielding)
        force = area * (laws.bar_modulus * elastic + laws.bar_hardening * (e - elastic))
        sums = _with_fibre(sums, y, force, area * where(abs(e) < yielding, laws.bar_modulus, laws.bar_hardening))
    if laws.axial_yields:
        return sums
    stiffness = fetch(c, AXIAL_STIFFNESS, native(j))
    return Response(stiffness * strain, sums.moment, stiffness, broadcast_native(0.0), sums.bending_stiffness)


@inline
def strain_usage(laws: Laws, c: Table, j: int, strain: Pack, curvature: Pack) -> tuple[Pack, Pack]:
    """The strain of the concrete, and that of the bars, over its limit."""
    top = curvature * fetch(c, TOP, native(j)) - strain
    bottom = curvature * fetch(c, BOTTOM, native(j)) - strain
    near = maximum(top, bottom)
    steel = broadcast_native(0.0)
    concrete = near * (1.0 / laws.crushing_strain)
    if laws.limits_uniform_strain:
        far = minimum(top, bottom)
        peak = fetch(c, PEAK_STRAIN, native(j))
        concrete = maximum(concrete, far / peak + (near - far) * (1.0 / laws.crushing_strain))
    for row in range(BARS, BARS + 2 * laws.bars, 2):
        stretched = where(fetch(c, row + 1, native(j)) > 0.0, strain - curvature * fetch(c, row, native(j)), 0.0)
        steel = maximum(steel, stretched * (1.0 / laws.bar_strain_limit))
    real = fetch(c, PER_LENGTH, native(j)) > 0.0
    return where(real, concrete, 0.0), where(real, steel, 0.0)


@inline
def store_outline(v: Variant, points: Table, c: Table, j: int, modulus: float, peak_strain: float) -> None:
    """Four nodes of a section that has an outline."""
    outline = outline_of(v)
    s = fetch(c, FRACTION, j)
    area, inertia = area_and_inertia(outline, points, s)
    top, bottom = edge_distances(outline, points, s)
    slab = law_at(outline.slab, points, s)
    store(c, AXIAL_STIFFNESS, j, modulus * area)
    store(c, BENDING_STIFFNESS, j, modulus * inertia)
    store(c, TOP, j, top)
    store(c, BOTTOM, j, -bottom)
    store(c, WIDTH, j, outline.width)
    store(c, VOID_TOP, j, top - slab)
    store(c, VOID_BOTTOM, j, -bottom if outline.tee else slab - bottom)
    store(c, VOID_WIDTH, j, outline.web - outline.width)
    store(c, PEAK_STRAIN, j, peak_strain)


@inline
def store_bars(c: Table, j: int, layer: int, height: Pack, area: Pack) -> None:
    store(c, BARS + 2 * layer, j, height)
    store(c, BARS + 2 * layer + 1, j, maximum(area, 0.0))
