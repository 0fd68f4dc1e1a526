"""Collapse with fill that resists, and of viaducts, beside highspy on the same program.

The peer is given each joint's two tangents at the true forces, as if it knew the answer. It gets the program in two
forms, with every joint's forces as unknowns or with only the redundants, cold and warm, and its best time counts.
"""

import collections

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

import bridges
import common
import fastarch
import highs
import rigid_blocks
from analyses import figure_of, ours
from arches import case

RING, SPAN = {"rise": (1, 2.5), "depth": (0.2, 0.45)}, {"rise": (1.5, 3), "depth": (0.35, 0.55)}


def _program(matrix, lower, upper, free, pushes):
    """The unknowns are some that are free, the shares of the pushes, and the multiplier."""
    lp, matrix = highspy.HighsLp(), sparse.csc_matrix(matrix)
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.row_lower_, lp.row_upper_ = [0] * (free + pushes) + [-1], lower, upper
    lp.col_lower_, lp.col_upper_ = [-np.inf] * free + [0] * (pushes + 1), [np.inf] * free + [1] * pushes + [np.inf]
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return lp, 1.0


def programs_of(model):
    bridge, axial = bridges.with_our_loads(model), fastarch.solve(model).collapse.axial
    count, layers = len(bridge.joints), len(bridge.layers)
    equations, dead = rigid_blocks.equations_of(bridge, bridge.live).tocsc(), -bridge.dead.ravel()
    rows, limits = rigid_blocks.limit_rows(model.section, bridge.joints, range(count), -axial)
    whole = sparse.vstack([equations, sparse.hstack([rows, sparse.csr_matrix((rows.shape[0], layers + 1))])])
    by_joints = _program(whole, np.r_[dead, [-np.inf] * limits.size], np.r_[dead, limits], 3 * count, layers)
    first = [
        j
        for j, joint in enumerate(bridge.joints)
        if joint.after in bridge.voussoirs and joint.before not in bridge.voussoirs
    ]
    free = (3 * np.array(first)[:, None] + np.arange(3)).ravel()
    bound = np.setdiff1d(np.arange(3 * count), free)
    forces = splu(equations[:, bound]).solve(
        np.c_[-equations[:, [*free, *range(3 * count, whole.shape[1])]].toarray(), dead]
    )
    condensed = rows[:, bound] @ forces
    condensed[:, : free.size] += rows[:, free].toarray()
    condensed[np.abs(condensed) < 1e-9] = 0
    return by_joints, _program(condensed[:, :-1], [-np.inf] * limits.size, limits - condensed[:, -1], free.size, layers)


def race(model, ranges, count, tried):
    variants = common.random_variants(ranges, count)
    found = fastarch.solve_many(model, **variants)
    standing = found[found.collapse_status == "ok"].iloc[:tried]
    forms = zip(*(programs_of(model.replace(**row[list(ranges)])) for _, row in standing.iterrows()), strict=True)
    peers = [runner for programs in forms for runner in highs.runners(programs)]
    for solve, _ in peers:
        common.check_same(standing.collapse_multiplier, solve(), 1e-6)
    time, *peer = common.race(ours(model, variants), *peers, rounds=5)
    return time, min(peer)


def measure():
    rows, models = [], [("A ring of 40 voussoirs, with fill that resists", case("fill-passive"), RING, 20_000, 40, 30)]
    for spans, count, tried in ((3, 2000, 20), (10, 600, 6), (30, 200, 3)):
        models.append(
            (
                f"A viaduct of {spans} such spans, of 30",
                case("viaduct-passive", spans=spans),
                SPAN,
                count,
                tried,
                20 * (spans == 3),
            )
        )
    for name, *given, target in models:
        time, peer = race(*given)
        rows.append(
            (
                name,
                figure_of(time),
                figure_of(peer),
                figure_of(peer / time),
                common.at_least(target, peer / time),
            )
        )
    return common.table(("Model", "Ours, µs", "highspy, µs", "highspy ÷ ours", "Target"), rows)


def robustness():
    rows = []
    for name, spans, models, count in (
        ("Filled arches", [0], 500, 2000),
        ("Viaducts of 1 to 6 spans", range(1, 7), 40, 500),
    ):
        statuses, gap = collections.Counter(), 0
        for model, seed in ((bridges.random_bridge(seed, each), seed) for each in spans for seed in range(models)):
            found = fastarch.solve_many(model, **bridges.scattered(model, count, seed))
            statuses.update(found.collapse_status)
            gap = np.fmax(gap, (1 - found.collapse_lower / found.collapse_upper).max())
        rows.append(
            (
                name,
                *(f"{number:,}" for number in (statuses.total(), statuses["ok"], statuses["not_converged"])),
                f"{gap:.0e}",
            )
        )
    return common.table(("Random variants", "Count", "`ok`", "`not_converged`", "Widest gap of the bounds"), rows)
