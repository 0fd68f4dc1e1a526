"""The unknown forces that close a frame: those of least complementary energy, with nothing in any release.

F·X + Rᵀ·μ = −δ and R·X = −r, where F is the flexibility, δ the gaps that a load opens, and r what it puts into the
releases R. Each μ is how far a release moves. An anchor strains only what lies to its right, so F and δ are running
sums from the right end of each member.
"""

import math
from typing import NamedTuple

from ...core.jit import Array, Table, apart, from_column, inline
from ...core.variant import Variant
from ...geometry.table import COS, DEAD_AXIAL, DEAD_MOMENT, LIVE_AXIAL, LIVE_MOMENT, SIN, X, Y
from ...sections.domain import ROLL
from ...structure.assembly.basis import ROW, SHARES, VALUES
from ...structure.assembly.forces import add_restraint
from ...structure.assembly.tables import Anchor, Assembly, Restraint, column_within
from ...structure.frame.tables import ARCH, BARS, DECK, Framework
from ..flexibility import AXIAL_WEIGHT, BENDING_WEIGHT

Triple = tuple[float, float, float]
_PIVOTS = SHARES
# Of the arch's own flexibility. Between supports that are held, a rigid tie must still have a force: none.
_RIGID_POST, _RIGID_TIE = 1e-14, 1e-9


class Action(NamedTuple):
    """Factors on the two loads, on the spread of the supports and on shrinkage; and a change of temperature."""

    dead: float = 0.0
    live: float = 0.0
    spread: float = 0.0
    shrinkage: float = 0.0
    temperature: float = 0.0


_NO_ACTION = Action()


@inline
def free_strain_under(member: Variant, action: Action) -> float:
    return member.section.thermal_expansion * action.temperature + member.loads.shrinkage * action.shrinkage


@inline
def _work_of(anchor: Anchor, gaps: Triple) -> float:
    return anchor.moment * gaps[0] + anchor.reaction * gaps[1] + anchor.thrust * gaps[2]


@inline
def _with_strains(gaps: Triple, t: Table, j: int, bend: float, stretch: float) -> Triple:
    return (
        gaps[0] + bend,
        gaps[1] + bend * t[X, j] - stretch * t[SIN, j],
        gaps[2] - bend * t[Y, j] - stretch * t[COS, j],
    )


@inline
def _add_member(a: Assembly, m: int, stretch: float, matrix: Table) -> None:
    member = a.members[m]
    t = from_column(a.sections, member.first)
    by_moment = by_reaction = by_thrust = (0.0, 0.0, 0.0)
    j = member.columns
    for k in range(member.first_anchor + member.anchors - 1, member.first_anchor - 1, -1):
        anchor = a.anchors[k]
        while j > max(anchor.column, 0):
            j -= 1
            bending, axial = t[BENDING_WEIGHT, j], stretch * t[AXIAL_WEIGHT, j]
            by_moment = _with_strains(by_moment, t, j, bending, 0.0)
            by_reaction = _with_strains(by_reaction, t, j, bending * t[X, j], -axial * t[SIN, j])
            by_thrust = _with_strains(by_thrust, t, j, -bending * t[Y, j], -axial * t[COS, j])
        gaps = _work_of(anchor, by_moment), _work_of(anchor, by_reaction), _work_of(anchor, by_thrust)
        matrix[anchor.unknown, anchor.unknown] += _work_of(anchor, gaps)
        for before in range(member.first_anchor, k):
            other = a.anchors[before]
            matrix[anchor.unknown, other.unknown] += _work_of(other, gaps)
            matrix[other.unknown, anchor.unknown] += _work_of(other, gaps)


@inline
def _read_restraint(f: Framework, restraint: Restraint, action: Action) -> float:
    """Fill ROW. Returns what the loads put into it."""
    row = f.basis.vectors[ROW]
    for k in range(f.assembly.extent.unknowns):
        row[k] = 0.0
    dead, live = add_restraint(f.assembly, restraint, row)
    return action.dead * dead + action.live * live


@inline
def _give_of(a: Assembly, restraint: Restraint) -> float:
    return 1.0 / (restraint.stiffness * (a.extent.span * a.extent.span if restraint.code == ROLL else 1.0))


@inline
def _size_of(a: Assembly) -> int:
    size = a.extent.unknowns
    for number in range(a.extent.restraints):
        size += a.restraints[number].stiffness == 0.0
    return size


@inline
def _factorise(matrix: Table, size: int, pivots: Array) -> None:
    """L·U, with rows exchanged."""
    for k in range(size):
        largest = k
        for i in range(k + 1, size):
            largest = i if abs(matrix[i, k]) > abs(matrix[largest, k]) else largest
        pivots[k] = largest
        for j in range(size):
            matrix[k, j], matrix[largest, j] = matrix[largest, j], matrix[k, j]
        for i in range(k + 1, size):
            factor = matrix[i, k] = matrix[i, k] / matrix[k, k]
            for j in range(k + 1, size):
                matrix[i, j] -= factor * matrix[k, j]


@inline
def _substitute(matrix: Table, size: int, pivots: Array, values: Array) -> None:
    for k in range(size):
        other = int(pivots[k])
        value = values[other]
        values[other] = values[k]
        for j in range(k):
            value -= matrix[k, j] * values[j]
        values[k] = value
    for k in range(size - 1, -1, -1):
        value = values[k]
        for j in range(k + 1, size):
            value -= matrix[k, j] * values[j]
        values[k] = value / matrix[k, k]


@apart
def find_flexibility(f: Framework, matrix: Table, stretch: float) -> None:
    """Of a fine frame, as its factors. `stretch` scales the axial strain of the arch.

    The releases are scaled to the size of the rest, which the entry after the last keeps.
    """
    a = f.assembly
    unknowns, size, bars = a.extent.unknowns, _size_of(a), a.members[BARS].columns
    for i in range(size):
        for j in range(size):
            matrix[i, j] = 0.0
    _add_member(a, ARCH, stretch, matrix)
    if a.members[DECK].columns:
        _add_member(a, DECK, 1.0, matrix)
    scale = matrix[size, size] = matrix[bars, bars]
    for k in range(bars):
        bar = f.bars[k]
        least = scale * (_RIGID_POST if bar.on == DECK else _RIGID_TIE)
        matrix[k, k] += bar.length / (bar.stiffness * a.extent.span**2) if bar.stiffness < math.inf else least
    row = f.basis.vectors[ROW]
    release = unknowns
    for number in range(a.extent.restraints):
        restraint = a.restraints[number]
        _read_restraint(f, restraint, _NO_ACTION)
        for i in range(unknowns):
            if restraint.stiffness == 0.0:
                matrix[release, i] = matrix[i, release] = scale * row[i]
            elif restraint.stiffness < math.inf:
                for j in range(unknowns):
                    matrix[i, j] += row[i] * row[j] * _give_of(a, restraint)
        release += restraint.stiffness == 0.0
    _factorise(matrix, size, f.basis.vectors[_PIVOTS])


@inline
def _open_member(a: Assembly, m: int, action: Action, stretch: float, values: Array) -> None:
    """Take the gaps of one member from the values."""
    member = a.members[m]
    t, loads = a.sections, a.loads
    strain = free_strain_under(a.variants[m], action)
    gaps = (0.0, 0.0, 0.0)
    j = member.first + member.columns
    end = j - 1
    for k in range(member.first_anchor + member.anchors - 1, member.first_anchor - 1, -1):
        anchor = a.anchors[k]
        while j > member.first + max(anchor.column, 0):
            j -= 1
            moment = action.dead * loads[DEAD_MOMENT, j] + action.live * loads[LIVE_MOMENT, j]
            axial = action.dead * loads[DEAD_AXIAL, j] + action.live * loads[LIVE_AXIAL, j]
            gaps = _with_strains(gaps, t, j, t[BENDING_WEIGHT, j] * moment, stretch * t[AXIAL_WEIGHT, j] * axial)
        start = column_within(member, anchor.column)
        lengthening = anchor.reaction * (t[Y, end] - t[Y, start]) + anchor.thrust * (t[X, end] - t[X, start])
        values[anchor.unknown] -= _work_of(anchor, gaps) - strain * lengthening


@apart
def close_frame(f: Framework, matrix: Table, action: Action, stretch: float) -> None:
    """Find the VALUES of its unknowns, and then the movement of each release. A bar warms as the arch does."""
    a = f.assembly
    values, row = f.basis.vectors[VALUES], f.basis.vectors[ROW]
    unknowns, size = a.extent.unknowns, _size_of(a)
    scale = matrix[size, size]
    strain = a.variants[ARCH].section.thermal_expansion * action.temperature
    for k in range(unknowns):
        values[k] = -strain * f.bars[k].length / a.extent.span if k < a.members[BARS].columns else 0.0
    _open_member(a, ARCH, action, stretch, values)
    if a.members[DECK].columns:
        _open_member(a, DECK, action, 1.0, values)
    release = unknowns
    for number in range(a.extent.restraints):
        restraint = a.restraints[number]
        if restraint.stiffness == 0.0:
            values[release] = -scale * _read_restraint(f, restraint, action)
            release += 1
        elif restraint.stiffness < math.inf or restraint.movement * action.spread:
            moved = action.spread * restraint.movement / a.extent.span
            gap = _read_restraint(f, restraint, action) * _give_of(a, restraint)
            gap += -moved if restraint.columns[0] < 0 else moved
            for k in range(unknowns):
                values[k] -= gap * row[k]
    _substitute(matrix, size, f.basis.vectors[_PIVOTS], values)
    for k in range(unknowns, size):
        values[k] *= scale


@inline
def last_release(f: Framework) -> float:
    """How far it has moved. A crown hinge is the last."""
    return f.basis.vectors[VALUES, _size_of(f.assembly) - 1]


@inline
def turn_of(f: Framework, matrix: Table) -> float:
    """Of the whole arch under a unit moment."""
    return matrix[_size_of(f.assembly), _size_of(f.assembly)]
