"""The elements of an arch and of its deck, with their bars and supports, in one matrix."""

from typing import NamedTuple

from ...core.jit import Array, Table, apart, implements, inline
from ...core.variant import Variant
from ...geometry.gross import RIGID
from ...geometry.table import DEAD_AXIAL, LIVE_AXIAL
from ...structure.frame.skeleton import (
    SUPPORTS,
    Nodes,
    Skeleton,
    add_bar,
    dofs_of_bar,
    stiffness_of,
    strained_length,
    support_number,
)
from ...structure.frame.skyline import add_entry, clear_matrix, factorise_skyline, row_of, solve_skyline
from ...structure.frame.tables import ARCH, DECK, Bar, count_of_bars
from .banded import factorise, soften, solve_image
from .eigenvalue import assemble, energy, least_stiffness, set_moduli, softens
from .elements import MEAN_INERTIA, MODULUS, LoadFactors, Mesh, element_at, energy_of_elements, weights_of


class FrameMesh(NamedTuple):
    arch: Mesh
    deck: Mesh  # it may have no elements
    variants: list[Variant]
    bars: list[Bar]
    forces: Table  # a column for each bar, with its whole dead and live forces
    skeleton: Skeleton
    nodes: Nodes
    modulus: float  # the arch's first
    size: int


class Skyline(NamedTuple):
    """As `Pencil`."""

    stiffness: Array
    geometric: Array
    factors: Array
    mode: Array
    image: Array
    ends: Array


@implements(factorise, Skyline)
def _factorise(pencil: Skyline, size: int, shift: float) -> bool:
    for k in range(pencil.ends[size]):
        pencil.factors[k] = pencil.stiffness[k] + shift * pencil.geometric[k]
    return factorise_skyline(pencil.factors, pencil.ends, size, True) == 0


@implements(solve_image, Skyline)
def _solve_image(pencil: Skyline, size: int) -> None:
    for i in range(size):
        pencil.mode[i] = pencil.image[i]
    solve_skyline(pencil.factors, pencil.ends, size, pencil.mode)


@implements(soften, Skyline)
def _soften(pencil: Skyline, size: int) -> tuple[float, float]:
    g, mode, image = pencil.geometric, pencil.mode, pencil.image
    before = after = 0.0
    for i in range(size):
        row, first = row_of(pencil.ends, i)
        before += mode[i] * image[i]
        own = g[row + i] * mode[i]
        for j in range(first, i):
            own += g[row + j] * mode[j]
            image[j] -= g[row + j] * mode[i]
        image[i] = -own
    for i in range(size):
        after += mode[i] * image[i]
    return before, after


@implements(set_moduli, FrameMesh)
def _set_moduli(mesh: FrameMesh, v: Variant, factors: LoadFactors) -> None:
    set_moduli(mesh.arch, mesh.variants[ARCH], factors)
    set_moduli(mesh.deck, mesh.variants[DECK], factors)


@implements(softens, FrameMesh)
def _softens(mesh: FrameMesh, v: Variant) -> tuple[bool, bool]:
    arch, deck = softens(mesh.arch, v), softens(mesh.deck, mesh.variants[DECK if v.deck.is_given else ARCH])
    return arch[0] or deck[0], arch[1] or deck[1]


@inline
def force_in_bar(mesh: FrameMesh, k: int, factors: LoadFactors) -> float:
    return factors.dead * mesh.forces[DEAD_AXIAL, k] + factors.live * mesh.forces[LIVE_AXIAL, k]


@implements(least_stiffness, FrameMesh)
def _least_stiffness(mesh: FrameMesh, scaled: LoadFactors, noise: float) -> float:
    """A column that leans on the arch can make it buckle too."""
    least = min(least_stiffness(mesh.arch, scaled, noise), least_stiffness(mesh.deck, scaled, noise))
    for k in range(count_of_bars(mesh.variants[ARCH])):
        if force_in_bar(mesh, k, scaled) < -noise:
            bending = mesh.arch.nodes[1, MODULUS] * mesh.arch.nodes[1, MEAN_INERTIA]
            least = min(least, bending / -force_in_bar(mesh, k, scaled))
    return least


@inline
def weights_of_bar(v: Variant, mesh: FrameMesh, k: int, elastic: float, factors: LoadFactors) -> tuple[float, float]:
    """Of its stretch and of its sway, squared, in twice the energy."""
    bar = mesh.bars[k]
    rigid = RIGID * mesh.modulus * mesh.arch.nodes[mesh.arch.elements // 2 + 1, MEAN_INERTIA] / v.arch.span**2
    sway = force_in_bar(mesh, k, factors) / bar.length if bar.length else 0.0
    return elastic * stiffness_of(bar, rigid) / strained_length(v, bar), sway


@inline
def strains_of_bar(mesh: FrameMesh, k: int, mode: Array) -> tuple[float, float]:
    """Its stretch and its sway."""
    dofs, bar = dofs_of_bar(mesh.skeleton, k), mesh.bars[k]
    dx, dy = mode[dofs[2]] - mode[dofs[0]], mode[dofs[3]] - mode[dofs[1]]
    return bar.cos * dx + bar.sin * dy, bar.cos * dy - bar.sin * dx


@apart
def _add_elements(v: Variant, mesh: Mesh, elastic: float, factors: LoadFactors, matrix: Array, ends: Array) -> None:
    for k in range(1, mesh.elements + 1):
        dofs, length, (e, turn, both, apart) = element_at(mesh, k)
        axial, sway, even, odd, pressure = weights_of(v, mesh.nodes, k, length, elastic, factors)
        bulge = pressure * length / 12.0
        for i in range(6):
            for j in range(6):
                value = (axial * e[i] + bulge * apart[i]) * e[j] + (odd * apart[i] + bulge * e[i]) * apart[j]
                add_entry(matrix, ends, dofs[i], dofs[j], value + sway * turn[i] * turn[j] + even * both[i] * both[j])
        add_entry(matrix, ends, dofs[3], dofs[1], 0.5 * pressure)
        add_entry(matrix, ends, dofs[4], dofs[0], -0.5 * pressure)


@implements(assemble, FrameMesh)
def _assemble(mesh: FrameMesh, v: Variant, elastic: float, factors: LoadFactors, matrix: Array) -> None:
    s = mesh.skeleton
    clear_matrix(matrix, s.ends, mesh.size)
    _add_elements(mesh.variants[ARCH], mesh.arch, elastic, factors, matrix, s.ends)
    _add_elements(mesh.variants[DECK], mesh.deck, elastic, factors, matrix, s.ends)
    for k in range(count_of_bars(v)):
        along, across = weights_of_bar(v, mesh, k, elastic, factors)
        add_bar(matrix, s, k, mesh.bars[k].cos, mesh.bars[k].sin, along, across)
    for number in range(SUPPORTS):
        dof, stiffness, _ = support_number(v, s.nodes, mesh.nodes, number)
        add_entry(matrix, s.ends, dof, dof, elastic * stiffness)


@implements(energy, FrameMesh)
def _energy(mesh: FrameMesh, v: Variant, elastic: float, factors: LoadFactors, mode: Array) -> float:
    whole = energy_of_elements(mesh.variants[ARCH], mesh.arch, elastic, factors, mode)
    whole += energy_of_elements(mesh.variants[DECK], mesh.deck, elastic, factors, mode)
    for k in range(count_of_bars(v)):
        along, across = weights_of_bar(v, mesh, k, elastic, factors)
        stretch, sway = strains_of_bar(mesh, k, mode)
        whole += along * stretch * stretch + across * sway * sway
    for number in range(SUPPORTS):
        dof, stiffness, _ = support_number(v, mesh.skeleton.nodes, mesh.nodes, number)
        whole += elastic * stiffness * mode[dof] * mode[dof]
    return whole
