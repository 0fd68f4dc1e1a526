"""One step of Newton's method on a frame.

In each bay the inner links are eliminated, and then its R, by S = A + Bᵀ·T⁻¹·B. What is left is a stiffness between its
joints. The frame is stable if the negative pivots of the links and of the joints are as many as those of the S.
"""

from ....core.jit import Table, apart, from_column, inline
from ....core.simd import element, pack, store
from ....core.variant import Variant
from ....structure.frame.skeleton import FIRST_DOF, SUPPORTS, add_bar, dofs_between, dofs_of_bar, support_number
from ....structure.frame.skyline import add_entry, clear_matrix, factorise_skyline, solve_skyline
from ..newton import BESIDE, DIAGONAL, FACTOR, TURN_FIX, TURN_RATE, Correction, right_sides
from ..steps import Problem, find_strains
from .tables import FIXING, LOADING, MOVING, UNBALANCED, Bay, Parts, bar_column, joint_column, put_vector

_SPIKE = FACTOR + 1  # in a link's solutions: its turn by that of the left joint
_CASES = ((MOVING, TURN_RATE), (FIXING, TURN_FIX))


@inline
def _condense(parts: Parts, bay: Bay, c: Table, solved: Table) -> int:
    """Add a bay to the joints' matrix and to their right sides. Returns its own count of unstable modes."""
    given = bay.closure
    row_x, row_y = pack(-given[0], -given[1], given[2], given[3]), pack(-given[4], -given[5], given[6], given[7])
    left, on_left = right_sides(c, 0), c[DIAGONAL, 0]
    right, on_right, spike = right_sides(c, 1), c[DIAGONAL, 1], c[BESIDE, 0]
    negative = 0
    for k in range(1, bay.nodes):
        per_pivot = 1.0 / on_right
        scaled, factor = right * per_pivot, c[BESIDE, k] * per_pivot
        negative += on_right < 0.0
        row_x -= element(right, 0) * scaled
        row_y -= element(right, 1) * scaled
        left -= spike * scaled
        on_left -= spike * spike * per_pivot
        store(solved, k, 0, scaled)
        solved[k, FACTOR], solved[k, _SPIKE] = factor, spike * per_pivot
        right, on_right = right_sides(c, k + 1) - factor * right, c[DIAGONAL, k + 1] - factor * c[BESIDE, k]
        spike *= -factor

    xx, xy, yy = -element(row_x, 0), -element(row_x, 1), -element(row_y, 1)
    determinant = xx * yy - xy * xy
    by_x = (-1.0, 0.0, element(left, 0), 1.0, 0.0, element(right, 0), element(row_x, 2), element(row_x, 3))
    by_y = (0.0, -1.0, element(left, 1), 0.0, 1.0, element(right, 1), element(row_y, 2), element(row_y, 3))
    to_force, ends = bay.to_force, parts.skeleton.ends
    for i in range(8):
        to_force[i] = (yy * by_x[i] - xy * by_y[i]) / determinant
        to_force[8 + i] = (xx * by_y[i] - xy * by_x[i]) / determinant
    dofs = dofs_between(parts.skeleton.nodes, bay.joint)
    for i in range(6):
        for j in range(6):
            add_entry(parts.matrix, ends, dofs[i], dofs[j], by_x[i] * to_force[j] + by_y[i] * to_force[8 + j])
        for case in range(2):
            own = element(left, 2 + case) if i == 2 else element(right, 2 + case) if i == 5 else 0.0
            parts.vectors[MOVING + case, dofs[i]] -= own + by_x[i] * to_force[6 + case] + by_y[i] * to_force[14 + case]
    add_entry(parts.matrix, ends, dofs[2], dofs[2], on_left)
    add_entry(parts.matrix, ends, dofs[5], dofs[5], on_right)
    add_entry(parts.matrix, ends, max(dofs[2], dofs[5]), min(dofs[2], dofs[5]), spike)
    return negative - (1 if determinant < 0.0 else 2 * (xx < 0.0))


@inline
def _expand(parts: Parts, bay: Bay, c: Table, solved: Table, case: int) -> tuple[float, float]:
    """The turns of its links, from the movements of its joints. Returns its δR."""
    moves, row = parts.vectors[_CASES[case][0]], _CASES[case][1]
    dofs = dofs_between(parts.skeleton.nodes, bay.joint)
    x, y = bay.to_force[6 + case], bay.to_force[14 + case]
    for i in range(6):
        x += bay.to_force[i] * moves[dofs[i]]
        y += bay.to_force[8 + i] * moves[dofs[i]]
    first = c[row, 0] = moves[dofs[2]]
    turn = c[row, bay.nodes] = moves[dofs[5]]
    for k in range(bay.nodes - 1, 0, -1):
        own = solved[k, 0] * x + solved[k, 1] * y + solved[k, 2 + case] + solved[k, _SPIKE] * first
        turn = c[row, k] = -own - solved[k, FACTOR] * turn
    return x, y


@inline
def _move_joints_and_bars(parts: Parts, c: Table) -> None:
    for case in range(2):
        moves, row = parts.vectors[_CASES[case][0]], _CASES[case][1]
        for joint in range(parts.cut.joints.whole):
            dof = int(parts.skeleton.nodes[joint, FIRST_DOF])
            put_vector(c, row, joint_column(parts.cut, joint), moves[dof], moves[dof + 1])
        for k in range(parts.cut.bars):
            rod, dofs = parts.rods[k], dofs_of_bar(parts.skeleton, k)
            stretch = rod.cos * (moves[dofs[2]] - moves[dofs[0]]) + rod.sin * (moves[dofs[3]] - moves[dofs[1]])
            c[row + 1, bar_column(parts.cut, k)] = stretch / rod.length + (rod.misfit if case else rod.rate)


@apart
def solve_frame(v: Variant, parts: Parts, p: Problem) -> Correction:
    """Fill the rows of rates and of fixes. The correction is that of the bay at the crown."""
    cut, s, vectors, matrix = parts.cut, parts.skeleton, parts.vectors, parts.matrix
    clear_matrix(matrix, s.ends, cut.size)
    for i in range(cut.size):
        vectors[MOVING, i], vectors[FIXING, i] = -vectors[LOADING, i], -vectors[UNBALANCED, i]
    unstable = 0
    for b in range(cut.bays):
        first = parts.bays[b].first
        unstable += _condense(parts, parts.bays[b], from_column(p.c, first), p.solved[first:])
    for k in range(cut.bars):
        rod = parts.rods[k]
        add_bar(matrix, s, k, rod.cos, rod.sin, rod.along, rod.across)
    for number in range(SUPPORTS):
        dof, stiffness, _ = support_number(v, s.nodes, cut.joints, number)
        add_entry(matrix, s.ends, dof, dof, stiffness)
    unstable += factorise_skyline(matrix, s.ends, cut.size, False)
    solve_skyline(matrix, s.ends, cut.size, vectors[MOVING])
    solve_skyline(matrix, s.ends, cut.size, vectors[FIXING])

    at_crown = Correction(0.0, 0.0, 0.0, 0.0, unstable)
    for b in range(cut.bays):
        bay = parts.bays[b]
        c, solved = from_column(p.c, bay.first), p.solved[bay.first :]
        rate, fix = _expand(parts, bay, c, solved, 0), _expand(parts, bay, c, solved, 1)
        found = Correction(rate[0], rate[1], fix[0], fix[1], unstable)
        find_strains(c, bay.nodes, found)
        put_vector(p.c, TURN_RATE, cut.state + b, rate[0], rate[1])
        put_vector(p.c, TURN_FIX, cut.state + b, fix[0], fix[1])
        at_crown = found if b == cut.crown_bay else at_crown
    _move_joints_and_bars(parts, p.c)
    return at_crown
