"""Frames: collapse beside highspy, the load path beside OpenSeesPy, and how both grow with the segments and posts."""

import itertools
import json
import os
import time
from functools import partial

import highspy
import numpy as np
import openseespy.opensees as ops
import scipy.linalg
import scipy.sparse as sparse

import common
import fastarch
import highs
from arches import CASES, case
from opensees import define_section
from whole_bridge import MODULUS, STRESS, Bridge, random_frame

CHECKED, KEPT = 25, 10
FACTORS = np.linspace(0.9, 1.1, 40)


def as_program(rows, lower, upper):
    """Maximise the last unknown. Rows and columns are scaled outside the timing."""
    rows = sparse.csr_array(rows)
    size = abs(rows).max(axis=0).toarray().ravel()
    rows = rows / size
    weight = abs(rows).max(axis=1).toarray().ravel()
    lp, scaled = highspy.HighsLp(), sparse.csc_array(rows / weight[:, None])
    lp.num_row_, lp.num_col_ = rows.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = -np.eye(size.size)[-1], [-np.inf] * size.size, [np.inf] * size.size
    lp.row_lower_, lp.row_upper_ = lower / weight, upper / weight
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = scaled.indptr, scaled.indices, scaled.data
    return lp, size[-1]


def programs(model):
    """With the equilibrium of every node; and with that eliminated, which leaves as few unknowns as ours has."""
    bridge = Bridge(model)
    balance, loads, rows, bounds = bridge.program(bridge.live_load())
    yield as_program(sparse.vstack([balance, rows]), np.r_[loads, bounds - np.inf], np.r_[loads, bounds])
    balance = balance.toarray()
    carried = np.linalg.lstsq(balance[:, :-1], np.c_[loads, -balance[:, -1]])[0]
    states = np.c_[scipy.linalg.null_space(balance[:, :-1]), carried[:, 1]]
    few = rows[:, :-1] @ states
    few[:, -1] += rows[:, [-1]].toarray().ravel()
    kept = np.unique(np.round(few, 12), axis=0, return_index=True)[1]
    yield as_program(few[kept], bounds[kept] - np.inf, (bounds - rows[:, :-1] @ carried[:, 0])[kept])


def collapse_rows(name):
    model = case(name).replace(posts=11, segments=84, interaction="linear", deck_interaction="linear")
    variants = {"deck_moment": model.deck.section.moment * FACTORS, "dead": model.loads.dead * FACTORS[::-1]}
    forms = list(zip(*map(programs, common.first_models(model, variants, 8)), strict=True))
    common.check_same(fastarch.solve_many(model, **variants).collapse_multiplier, highs.precise_values(forms[0]), 1e-6)
    many = {key: np.tile(column, 25) for key, column in variants.items()}
    ours, *theirs = common.race(
        (partial(fastarch.solve_many, model, **many), 1000), *itertools.chain(*map(highs.runners, forms))
    )
    cold, warm = min(theirs[::2]), min(theirs[1::2])
    yield (
        f"Collapse of {name}",
        f"{ours:,.0f} µs",
        f"highspy: {cold:,.0f} µs",
        f"{cold / ours:.0f}",
        common.at_least(40, cold / ours),
    )
    yield (
        "the same",
        "",
        f"highspy, from its last basis: {warm:,.0f} µs",
        f"{warm / ours:.0f}",
        common.at_least(40, warm / ours),
    )


def build(bridge, fibres):
    model, count = bridge.model, len(bridge.z)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Corotational", 1)
    ops.uniaxialMaterial("Steel01", 1, STRESS, MODULUS, 1e-7)
    define_section(1, model.section, 1, 0, fibres)
    if model.deck:
        define_section(2, model.deck.section, 1, 0, fibres)
    for k, z in enumerate(bridge.z):
        ops.node(k, z.real, z.imag)
    for k in range(count):
        if shared := [part + 1 for part in range(3) if bridge.node_dofs[k, part] // 3 != k]:
            ops.equalDOF(int(bridge.node_dofs[k, 0] // 3), k, *shared)
    for number, ((start, stop), dofs) in enumerate(zip(bridge.elements.tolist(), bridge.dofs, strict=True)):
        if dofs[2] == bridge.size - 1:
            ops.node(count, bridge.z[start].real, bridge.z[start].imag)
            ops.equalDOF(start, count, 1, 2)
            start = count
        ops.element("dispBeamColumn", number, start, stop, 1, 1 if stop < len(bridge.x) else 2)
    for tag, (ends, _, _, stiffness, least, most, _) in enumerate(bridge.bars, 10_000):
        forces = [min(max(least, -1e7), -1e-3), 0.0, min(most, 1e7)]
        strains = [-1.0, *(force / stiffness for force in forces), 1.0]
        ops.uniaxialMaterial(
            "ElasticMultiLinear", tag, "-strain", *strains, "-stress", forces[0] - 1e-2, *forces, forces[-1] + 1e-2
        )
        ops.element("corotTruss", tag, *map(int, ends), 1.0, tag)
    for node in {dof // 3 for dof in bridge.springs}:
        springs = [bridge.springs.get(3 * node + part, 0) for part in range(3)]
        ops.fix(int(node), *(int(spring == np.inf) for spring in springs))
        for part, spring in enumerate(springs):
            if 0 < spring < np.inf:
                tag = 20_000 + 3 * int(node) + part
                ops.node(tag, bridge.z[node].real, bridge.z[node].imag)
                ops.fix(tag, 1, 1, 1)
                ops.uniaxialMaterial("Elastic", tag, spring)
                ops.element("zeroLength", tag, tag, int(node), "-mat", tag, "-dir", part + 1)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-7 * model.arch.span, 25)
    ops.algorithm("Newton")


def put_load(bridge, tag, load):
    ops.timeSeries("Linear", tag)
    ops.pattern("Plain", tag, tag)
    forces = load[1] - np.bincount(bridge.dofs.ravel(), load[0].ravel(), bridge.size)
    for node, own in enumerate(forces[:-1].reshape(-1, 3).tolist()):
        ops.load(node, *own)


def peak(model, ours, elements, fibres, steps):
    """λ at the first peak, and the seconds of the analysis. It is told which node to push, and how far."""
    bridge, own = Bridge(model, elements), ours.deck or vars(ours)
    build(bridge, fibres)
    lowest = np.argmin(own["displacement_y"])
    watched = len(bridge.z) - len(bridge.x) + min(max(bridge.node_at(own["x"][lowest]), 1), elements - 1)
    put_load(bridge, 1, bridge.dead_load())
    began = time.perf_counter()
    ops.integrator("LoadControl", 0.5)
    ops.analysis("Static")
    if ops.analyze(2):
        return np.nan, np.inf
    seconds = time.perf_counter() - began
    ops.loadConst("-time", 0.0)
    put_load(bridge, 2, bridge.live_load())
    step, best, halvings = (own["displacement_y"][lowest] - ops.nodeDisp(watched, 2)) / (steps + 0.3), 0.0, 0
    began = time.perf_counter()
    ops.integrator("DisplacementControl", watched, 2, step)
    for _ in range(4 * steps):
        if ops.analyze(1):
            step, halvings = step / 2, halvings + 1
            ops.integrator("DisplacementControl", watched, 2, step)
        elif ops.getLoadFactor(2) < best:
            return best, seconds + time.perf_counter() - began
        else:
            best = ops.getLoadFactor(2)
        if halvings > 8:
            break
    return np.nan, np.inf


def path_of(model):
    return fastarch.solve(model.replace(run=["nonlinear"])).nonlinear


def is_doubted(ours):
    """A coarse chain is no reason to leave a frame out."""
    return bool(ours.warning) and any("refined_multiplier" not in part for part in ours.warning.parts)


def agreement():
    """Without frames that end far out of shape, or have a post of no length, for which the peer has no element."""
    errors, kept, tried = [], {}, 0
    for seed in itertools.count():
        model = random_frame(seed, 96)
        if (
            (ours := path_of(model)).status == "ok"
            and not is_doubted(ours)
            and all(bar[2] for bar in Bridge(model).bars)
        ):
            coarse, fine = (peak(model, ours, elements, 24, 20)[0] for elements in (72, 144))
            theirs, tried = 2 * fine - coarse, tried + 1
            if theirs > 0:
                errors.append(ours.multiplier / theirs - 1)
                kept[seed] = round(theirs, 5)
        if len(errors) == CHECKED:
            break
    (CASES / "opensees-frames.json").write_text(json.dumps(dict(list(kept.items())[:KEPT]), indent=1) + "\n")
    text = f"{min(errors):+.2%} to {max(errors):+.2%}, and {np.mean(np.abs(errors) < 0.015):.0%} within 1.5 %"
    return f"Nonlinear, on the {CHECKED} of {tried} random frames whose peak the peer finds", text, "OpenSeesPy", "", ""


def nonlinear_row(name):
    model = case(name).replace(posts=11, segments=84, run=["nonlinear"])
    found = path_of(model)
    exact = peak(model, found, 240, 60, 40)[0]
    settings = list(itertools.product((12, 24, 36, 48, 72, 96), (8, 12, 24), (4, 8, 16))) * 2
    runs = [peak(model, found, *setting) for setting in settings]
    theirs = 1e6 * min(seconds for value, seconds in runs if abs(value / exact - 1) < 0.01)
    common.check_same([found.multiplier], [exact], 0.01)
    (ours,) = common.race((partial(fastarch.solve_many, model, dead=model.loads.dead * FACTORS), FACTORS.size))
    ratio = theirs / ours
    return (
        f"Nonlinear of {name}",
        f"{ours:,.0f} µs",
        f"OpenSeesPy: {theirs:,.0f} µs",
        f"{ratio:.0f}",
        common.at_least(30, ratio),
    )


def growth():
    model, rows = case("deck-stiffened"), []
    for posts, segments in ((11, 80), (11, 320), (11, 1280), (11, 5120), (50, 320), (200, 1280)):
        runners = [
            (
                partial(
                    fastarch.solve_many,
                    model.replace(posts=posts, segments=segments, run=[name]),
                    dead=100 * FACTORS[:8],
                ),
                8,
            )
            for name in ("collapse", "shakedown", "elastic", "buckling", "nonlinear")
        ]
        rows.append((str(posts), f"{segments:,}", *(f"{each / 1e3:.3g}" for each in common.race(*runners, rounds=3))))
    return common.table(("Posts", "Segments", "Collapse, ms", "Shakedown", "Elastic", "Buckling", "Nonlinear"), rows)


def measure():
    ops.logFile(os.devnull, "-noEcho")
    names = ("deck-stiffened", "deck-bowstring")
    rows = [*itertools.chain(*map(collapse_rows, names)), *map(nonlinear_row, names), agreement()]
    return common.table(("Frames", "Ours", "Peer", "Times", "Target"), rows)
