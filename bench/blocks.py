"""Collapse with fill that resists, and of viaducts, beside highspy on the same program.

The peer is given each joint's two tangents at the true forces, as if it knew the answer. It gets the program in two
forms, with every joint's forces as unknowns or with only the redundants, cold and warm, and its best time counts.
"""

import collections
from functools import partial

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
from arches import case, with_tables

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
    rows, limits = rigid_blocks.limit_rows(model.section, bridge, range(count), -axial)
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


def found():
    """What a bridge as it is found costs beside the plain one; and separate rings beside highspy."""
    plain = case("found-rings").replace(rings=1, segments=40)
    variants, lines = common.random_variants({"rise": (1, 1.3), "depth": (0.35, 0.5)}, 4000), []
    hump = {"depth": None, "road": [[-1, 1.9], [2.5, 2.3], [6, 1.9]], "surfacing": 0.1, "surfacing_unit_weight": 23}
    defects = {
        "mortar_loss": 0.02,
        "friction": [0.5, 0.6, 0.6],
        "compressive_strength": [[0, 3000], [2, 5000], [5, 5000]],
    }
    changes = {
        "Backing": {"fill": {"backing": 0.8, "backing_strength": 500}},
        "A humped road with surfacing": {"fill": hump},
        "Lost mortar and weak joints": {"section": defects},
    }
    models = [plain, *(with_tables(plain, **tables) for tables in changes.values())]
    first, *others = common.race(*(ours(model, variants) for model in models))
    for name, time in zip(changes, others, strict=True):
        lines.append(
            (name, f"{time:.1f} µs: {time / first:.2f} times the plain bridge", common.at_most(1.5, time / first))
        )

    model = plain.replace(rings=3)
    bridge = rigid_blocks.loaded(model)
    joints, layers = len(bridge.joints), len(bridge.layers)
    best = rigid_blocks.maximise(model.section, bridge, bridge.dead, bridge.live, None).x
    pressed = np.maximum(-best[: 3 * joints : 3], 0)
    rows, limits = rigid_blocks.limit_rows(
        model.section, bridge, [*range(joints)] * 3, np.outer([0.9, 1, 1.1], pressed).ravel()
    )
    whole = sparse.vstack(
        [
            rigid_blocks.equations_of(bridge, bridge.live),
            sparse.hstack([rows, sparse.csr_matrix((rows.shape[0], layers + 1))]),
        ]
    )
    dead = -bridge.dead.ravel()
    peer = highs.runners(
        [_program(whole, np.r_[dead, [-np.inf] * limits.size], np.r_[dead, limits], 3 * joints, layers)]
    )[0]
    common.check_same(fastarch.solve_many(model).collapse_multiplier, peer[0](), 1e-3)
    crossed = with_tables(model, loads={"point": [], "vehicle": {"axles": [1], "length": 0.3}})
    parked, moving, theirs = common.race(
        (partial(fastarch.solve_many, model), 2), (partial(fastarch.solve_many, crossed), 1), peer, rounds=3
    )
    text = f"{parked / 1e3:.0f} ms, and highspy {theirs / 1e3:.0f} ms"
    lines.append(
        ("Three rings of 40 blocks, for each of its two multipliers", text, common.at_least(1, theirs / parked))
    )
    lines.append(("The same, crossed by an axle, for both", f"{moving / 1e6:.1f} s", common.at_most(2, moving / 1e6)))
    return common.table(("As it is found", "Measured", "Target"), lines)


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
            scale = np.maximum(found.collapse_multiplier, 0.01)  # a few carry nothing: both bounds are under 1e-10
            gap = np.fmax(gap, ((found.collapse_upper - found.collapse_lower) / scale).max())
        rows.append(
            (
                name,
                *(f"{number:,}" for number in (statuses.total(), statuses["ok"], statuses["not_converged"])),
                f"{gap:.0e}",
            )
        )
    header = "Random variants", "Count", "`ok`", "`not_converged`", "Widest (upper − lower) ÷ max(λ, 0.01)"
    return common.table(header, rows)
