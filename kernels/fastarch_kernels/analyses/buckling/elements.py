"""The arch as straight beam elements, with their elastic and their geometric stiffness.

An element has four strains: its stretch e, the turn ψ of its chord, and the sum S and difference D of its end
rotations from the chord. Twice its energy is EA/l·e² + EI/l·(3S² + D²) + N·l·(ψ² + S²/20 + D²/12).
"""

import math
from typing import NamedTuple

from ...core.jit import Array, Table, inline, kernel
from ...core.simd import NARROW, element, fetch, pack, store
from ...core.variant import Variant
from ...elastic.flexibility import AREA, INERTIA, next_interval
from ...geometry.division import segments_of
from ...geometry.supports import releases_of
from ...geometry.table import JOINT, ROLE, SPEED, Frame, U, X, Y
from ...statics import State, axial_at
from ...structure.frame.skeleton import (
    FIRST_DOF,
    NODE_COLUMNS,
    NODE_U,
    NODE_X,
    NODE_Y,
    START_DOF,
    TURN_DOF,
    dofs_between,
)
from .banded import BAND

# Further columns of the table of nodes, which describe the element that ends at each.
MEAN_AREA, MEAN_INERTIA, DEAD_FORCE, LIVE_FORCE, MODULUS, NODE_WIDTH = range(NODE_COLUMNS, NODE_COLUMNS + 6)
MOST_ELEMENTS = 2000  # past this, rounding grows faster than the error of the mesh falls

Six = tuple[float, float, float, float, float, float]
_NEAREST_JOINT = 0.1  # of the shortest element: a bar that ends nearer to a node ends in it
_NEARLY = 1.0 - 1e-9  # so that rounding merges no element of the least length


class Mesh(NamedTuple):
    nodes: Table
    strains: Table  # scratch: an element's four strains by degree of freedom, then zeros
    elements: int
    size: int  # degrees of freedom, those that are held included
    crown: int  # the node that has a second rotation, or −1


class LoadFactors(NamedTuple):
    """Factors on the dead and the live forces."""

    dead: float
    live: float


@inline
def _put_node(nodes: Table, k: int, t: Table, j: int, dof: int) -> None:
    nodes[k, NODE_U] = t[U, j]
    nodes[k, NODE_X] = t[X, j]
    nodes[k, NODE_Y] = t[Y, j]
    nodes[k, FIRST_DOF], nodes[k, TURN_DOF], nodes[k, START_DOF] = dof, dof + 2, dof - 1


@inline
def _next_joint(t: Table, columns: int, j: int, least: float) -> int:
    """The column from j on at which a bar ends, at u = `least` or more; or else the last."""
    while j < columns - 1 and not (int(t[ROLE, j]) & JOINT and t[U, j] >= least):
        j += 1
    return j


@kernel
def make_mesh(v: Variant, t: Table, frame: Frame, dead: State, live: State, nodes: Table, strains: Table) -> Mesh:
    """One element an interval of the fine table; a short one is merged, as it would ruin the conditioning."""
    shortest = max(0.3 / max(segments_of(v), 200), _NEARLY / MOST_ELEMENTS)
    hinged = releases_of(v).crown
    _put_node(nodes, 0, t, 0, 0)
    elements = dof = joint = 0
    crown = -1
    j = next_interval(t, 0)
    length = per_area = per_inertia = dead_force = live_force = 0.0
    while j + 2 < frame.columns:
        for column in range(j, j + 3):
            part = (t[U, j + 2] - t[U, j]) * t[SPEED, column] * (4.0 if column == j + 1 else 1.0)
            length += part
            per_area += part / t[AREA, column]
            per_inertia += part / t[INERTIA, column]
            dead_force += part * element(axial_at(t, column, dead), 0)
            live_force += part * element(axial_at(t, column, live), 0)
        j = next_interval(t, j + 2) if j + 3 < frame.columns else j + 2
        joint = _next_joint(t, frame.columns, max(joint, j), nodes[elements, NODE_U] + _NEAREST_JOINT * shortest)
        to_end = min(t[U, frame.crown] if hinged and j <= frame.crown else 1.0, t[U, joint]) - t[U, j]
        if to_end <= 0.0 or j + 2 >= frame.columns or min(t[U, j] - nodes[elements, NODE_U], to_end) >= shortest:
            dof = dof + 3 + (elements == crown)
            elements += 1
            crown = elements if hinged and j == frame.crown else crown
            _put_node(nodes, elements, t, j, dof)
            nodes[elements, MEAN_AREA] = length / per_area
            nodes[elements, MEAN_INERTIA] = length / per_inertia
            nodes[elements, DEAD_FORCE] = dead_force / length
            nodes[elements, LIVE_FORCE] = live_force / length
            length = per_area = per_inertia = dead_force = live_force = 0.0
    return Mesh(nodes, strains, elements, dof + 3, crown)


@inline
def force_in(nodes: Table, k: int, factors: LoadFactors) -> float:
    return factors.dead * nodes[k, DEAD_FORCE] + factors.live * nodes[k, LIVE_FORCE]


@inline
def element_at(mesh: Mesh, k: int) -> tuple[tuple[int, int, int, int, int, int], float, tuple[Six, Six, Six, Six]]:
    """The degrees of freedom of the element that ends at node k, its length, and e, ψ, S and D for each."""
    nodes = mesh.nodes
    dx, dy = nodes[k, NODE_X] - nodes[k - 1, NODE_X], nodes[k, NODE_Y] - nodes[k - 1, NODE_Y]
    length = math.sqrt(dx * dx + dy * dy)
    c = dx / length
    s = dy / length
    p = dy / length**2
    q = dx / length**2
    strains = (
        (-c, -s, 0.0, c, s, 0.0),
        (p, -q, 0.0, -p, q, 0.0),
        (-2.0 * p, 2.0 * q, 1.0, 2.0 * p, -2.0 * q, 1.0),
        (0.0, 0.0, 1.0, 0.0, 0.0, -1.0),
    )
    return dofs_between(nodes, k), length, strains


@inline
def weights_of(
    v: Variant, nodes: Table, k: int, length: float, elastic: float, factors: LoadFactors
) -> tuple[float, float, float, float, float]:
    """Of e², ψ², S² and D² in twice the energy, and a pressure, which follows the deformation."""
    modulus = elastic * nodes[k, MODULUS] / length
    force = force_in(nodes, k, factors) * length
    bending = modulus * nodes[k, MEAN_INERTIA]
    return (
        modulus * nodes[k, MEAN_AREA],
        force,
        3.0 * bending + force / 20.0,
        bending + force / 12.0,
        factors.live * v.loads.pressure,
    )


@inline
def _hold(matrix: Table, dof: int, diagonal: float) -> None:
    for q in range(BAND + 1):
        matrix[dof, q] = 0.0
        if dof >= q:
            matrix[dof - q, q] = 0.0
    matrix[dof, 0] = diagonal


@kernel
def assemble_band(v: Variant, mesh: Mesh, elastic: float, factors: LoadFactors, matrix: Table) -> None:
    """A pressure p adds p times the second-order change of the area under the arch."""
    for i in range(mesh.size + BAND):
        store(matrix, i, 0, 0.0)
        store(matrix, i, NARROW, 0.0)
    for row in range(4):
        store(mesh.strains, row, 2 * NARROW, 0.0)
    for k in range(1, mesh.elements + 1):
        dofs, length, (e, turn, both, apart) = element_at(mesh, k)
        axial, sway, even, odd, pressure = weights_of(v, mesh.nodes, k, length, elastic, factors)
        bulge = pressure * length / 12.0
        base = dofs[0]
        strains = mesh.strains
        last = dofs[5] - base  # 6 after a crown hinge, whose other rotation lies between
        for row, (ux, uy, first_turn, far_ux, far_uy, far_turn) in enumerate((e, turn, both, apart)):
            store(strains, row, 0, pack(ux, uy, first_turn, far_ux) if last == 5 else pack(ux, uy, 0.0, first_turn))
            store(
                strains,
                row,
                NARROW,
                pack(far_uy, far_turn, 0.0, 0.0) if last == 5 else pack(far_ux, far_uy, far_turn, 0.0),
            )
        for a in range(last + 1):
            for_e = axial * strains[0, a] + bulge * strains[3, a]
            for_apart = odd * strains[3, a] + bulge * strains[0, a]
            for b in range(0, last + 1 - a, NARROW):
                entries = for_e * fetch(strains, 0, a + b) + sway * strains[1, a] * fetch(strains, 1, a + b)
                entries += even * strains[2, a] * fetch(strains, 2, a + b) + for_apart * fetch(strains, 3, a + b)
                store(matrix, base + a, b, fetch(matrix, base + a, b) + entries)
        matrix[dofs[1], dofs[3] - dofs[1]] += 0.5 * pressure
        matrix[dofs[0], dofs[4] - dofs[0]] -= 0.5 * pressure
    left, _, right, roller = releases_of(v)
    for dof in range(3):
        if dof < 2 or not left:
            _hold(matrix, dof, elastic)
        if (not roller, True, not right)[dof]:
            _hold(matrix, mesh.size - 3 + dof, elastic)


@inline
def strains_in(mesh: Mesh, k: int, mode: Array) -> tuple[float, float, float, float]:
    """e, ψ, S and D."""
    dofs, _, strains = element_at(mesh, k)
    dx, dy = mode[dofs[3]] - mode[dofs[0]], mode[dofs[4]] - mode[dofs[1]]
    e = strains[0][3] * dx + strains[0][4] * dy
    turn = strains[1][3] * dx + strains[1][4] * dy
    return e, turn, mode[dofs[2]] + mode[dofs[5]] - 2.0 * turn, mode[dofs[2]] - mode[dofs[5]]


@inline
def softening_in(mesh: Mesh, k: int, mode: Array) -> float:
    """Twice the energy that a unit compression in one element takes from a mode."""
    _, turn, both, apart = strains_in(mesh, k, mode)
    return element_at(mesh, k)[1] * (turn * turn + both * both / 20.0 + apart * apart / 12.0)


@kernel
def energy_of_elements(v: Variant, mesh: Mesh, elastic: float, factors: LoadFactors, mode: Array) -> float:
    """Twice that of a mode. Summed from strains, it keeps the digits that a product with the matrix loses."""
    total = 0.0
    for k in range(1, mesh.elements + 1):
        dofs, length, _ = element_at(mesh, k)
        axial, sway, even, odd, pressure = weights_of(v, mesh.nodes, k, length, elastic, factors)
        dx, dy = mode[dofs[3]] - mode[dofs[0]], mode[dofs[4]] - mode[dofs[1]]
        e, turn, both, apart = strains_in(mesh, k, mode)
        total += axial * e * e + sway * turn * turn + even * both * both + odd * apart * apart
        total += pressure * (dx * mode[dofs[1]] - dy * mode[dofs[0]] + e * length * apart / 6.0)
    return total


@kernel
def mirror_likeness(mesh: Mesh, mode: Array) -> float:
    """1 for a mode that is its own mirror image, −1 for one that is its opposite."""
    nodes = mesh.nodes
    other = mesh.elements
    product = 0.0
    square = 0.0
    for k in range(1, mesh.elements):
        u = 1.0 - nodes[k, NODE_U]
        while other > 1 and nodes[other - 1, NODE_U] > u:
            other -= 1
        share = (u - nodes[other - 1, NODE_U]) / (nodes[other, NODE_U] - nodes[other - 1, NODE_U])
        own = int(nodes[k, FIRST_DOF])
        a = int(nodes[other - 1, FIRST_DOF])
        b = int(nodes[other, FIRST_DOF])
        for axis in range(2):
            product += (2 * axis - 1) * mode[own + axis] * ((1.0 - share) * mode[a + axis] + share * mode[b + axis])
            square += mode[own + axis] ** 2
    return product / square
