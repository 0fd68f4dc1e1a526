"""Each analysis beside its peer, on one core. Every peer's answers are checked against ours."""

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg
from scipy.integrate import solve_ivp

import common
import fastarch
import highs
import reference
from arches import case
from common import Row, box_variants, check_same, first_models, race
from frame import Frame
from peers import structuralcodes_section


def ours(model, variants):
    return lambda: fastarch.solve_many(model, **variants), len(next(iter(variants.values())))


def face_rows(model):
    """One two-sided row for each face of each section."""
    forces = reference.statics(model)
    (_, lever, _, tension), *crushing = reference.facets(model, forces.z.real)
    crushing = crushing[0][3] if crushing else np.inf + tension
    rows = np.vstack([forces.moment + sense * lever[:, None] * forces.axial for sense in (1, -1)])
    proportional = model.analysis.scaling == "all"
    fixed = rows[:, 3] * (not proportional)
    return (
        np.c_[rows[:, :3], rows[:, 4] + rows[:, 3] * proportional],
        np.r_[-crushing, -tension] - fixed,
        np.r_[tension, crushing] - fixed,
    )


def against_highs(name, model, variants, peers, target, *others):
    programs = [highs.program(*face_rows(variant)) for variant in first_models(model, variants, peers)]
    cold, warm = highs.runners(programs)
    check_same(fastarch.solve_many(model, **variants).collapse_multiplier, warm[0](), 1e-6)
    time, *peer = race(ours(model, variants), cold, warm, *others)
    return Row(name, time, "highspy", min(peer[:2]), target), *peer[2:]


def collapse():
    model, variants = case("exact-live", scaling="all"), box_variants(500_000)
    problems = [face_rows(variant) for variant in first_models(model, variants, 200)]
    plain = (lambda: [highs.four_hinge_iteration(*problem) for problem in problems], len(problems))
    check_same(fastarch.solve_many(model, **variants).collapse_multiplier, plain[0](), 1e-9)
    live = ours(model.replace(scaling="live"), variants)
    main, numpy_time, live_time = against_highs("collapse, 80 segments", model, variants, 200, "", plain, live)
    yield main
    yield Row("collapse, 80 segments", main.ours, "the same iteration in NumPy", numpy_time)
    yield Row('collapse, `scaling = "live"`', live_time, '`scaling = "all"`', main.ours, "≥ 0.5")
    for segments, peers in ((320, 60), (1280, 30), (10_000, 5)):
        fine, many = model.replace(segments=segments), box_variants(16_000_000 // segments)
        yield against_highs(f"collapse, {segments:,} segments", fine, many, peers, "")[0]


def one_at_a_time():
    model, rows = fastarch.example(), np.array(list(box_variants(200).values())).T.tolist()
    names, f = list(box_variants(1)), fastarch.function(model, list(box_variants(1)))
    programs = [highs.program(*face_rows(each)) for each in first_models(model, box_variants(200), 200)]
    solves = (lambda: [fastarch.solve(model.replace(**dict(zip(names, row, strict=True)))) for row in rows], 200)
    whole, call, *peer = race(solves, (lambda: [f(row) for row in rows], 200), *highs.runners(programs))
    yield Row("`replace` and `solve` of the starter", whole, "highspy", min(peer), "≥ 0.2")
    yield Row("one call of a `function`", call, "highspy", min(peer), "≥ 4")


def masonry():
    rng = np.random.default_rng(0)
    variants = {"rise": rng.uniform(0.6, 0.9, 40_000), "depth": rng.uniform(0.12, 0.25, 40_000)}
    yield against_highs("masonry collapse", case("oppenheim", segments=80), variants, 200, "≥ 50")[0]


def numpy_shakedown(model, forces, area, inertia, length, families):
    """Lane envelopes from influence lines at the segments' middles, then the rows of the linear program."""
    x, cos, sin = forces.z.real, forces.tangent.real, forces.tangent.imag
    m, n, places = forces.moment[:, :4], forces.axial[:, :4], (x[1:] + x[:-1]) / 2
    beyond = places > x[:, None]
    load = model.loads.lane * (x[1] - x[0])
    free_m, free_n = (
        np.c_[m[:, 3], load * beyond * (x[:, None] - places)],
        np.c_[n[:, 3], -load * beyond * sin[:, None]],
    )
    bend, stretch = m[:, :3].T * (length / inertia), n[:, :3].T * (length / area)
    redundants = -np.linalg.solve(bend @ m[:, :3] + stretch @ n[:, :3], bend @ free_m + stretch @ free_n)
    moment, axial = free_m + m[:, :3] @ redundants, free_n + n[:, :3] @ redundants
    rows, limits = [], []
    for sense, (tension, crushing) in ((1, (0, 1)), (-1, (1, 0))):
        lever = sense * families[0][1][:, None]
        face, residual = moment + lever * axial, m[:, :3] + lever * n[:, :3]
        greatest = np.maximum(face[:, 1:], 0).sum(1)
        rows += [np.c_[residual, greatest], np.c_[-residual, greatest - face[:, 1:].sum(1)]]
        limits += [families[tension][3] - face[:, 0], families[crushing][3] + face[:, 0]]
    return np.vstack(rows), np.full(4 * cos.size, -np.inf), np.concatenate(limits)


def shakedown():
    model, variants, inputs = case("shakedown-lane", segments=80), box_variants(10_000), []
    for variant in first_models(model, variants, 100):
        forces = reference.statics(variant)
        length = np.r_[0.5, [1] * 79, 0.5] / forces.tangent.real
        section = reference.gross(variant.section, 143, forces.z.real)
        inputs.append((variant, forces, *section, length, reference.facets(variant, forces.z.real)))
    cold, warm = highs.runners([highs.program(*numpy_shakedown(*given)) for given in inputs])
    check_same(fastarch.solve_many(model, **variants).shakedown_multiplier, warm[0](), 1e-2)
    envelopes = (lambda: [numpy_shakedown(*given) for given in inputs], len(inputs))
    time, elastic, numpy_time, *solving = race(
        ours(model, variants), ours(model.replace(run=["elastic"]), variants), envelopes, cold, warm
    )
    yield Row("shakedown", time, "NumPy envelopes and highspy", numpy_time + min(solving), "≥ 30")
    yield Row("elastic check, 7 envelopes", elastic, "NumPy, 2 envelopes", numpy_time)


def concrete():
    model, rng = case("section-bending"), np.random.default_rng(0)
    variants = {"axial": rng.uniform(-1.5e6, 0, 100_000), "steel_area": rng.uniform(600, 2500, 100_000)}
    models = first_models(model, variants, 10)

    def runner(integrator):
        peers = [(structuralcodes_section(each.section, integrator), each.actions.axial) for each in models]
        return lambda: [-peer.calculate_bending_strength(n=axial).m_y for peer, axial in peers], len(peers)

    marin, fibres = runner("marin"), runner("fiber")
    check_same(fastarch.solve_many(model, **variants).section_moment_resistance, marin[0](), 1e-3)
    time, exact, approximate = race(ours(model, variants), marin, fibres)
    yield Row("section: both senses, yield, shear", time, "structuralcodes, one bending resistance", exact, "≥ 3,000")
    yield Row("section: both senses, yield, shear", time, "the same, with its approximate fibres", approximate)
    box = case("exact-live", scaling="all")
    section = {
        "kind": "rc",
        "profile": "box",
        "cover": 0.15,
        "steel_area_top": box.section.steel_area,
        "fck": 2000,
        "fyk": 40000,
    }
    section |= {"alpha_cc": 1, "gamma_c": 1, "gamma_s": 1} | box.section.model_dump(
        include={"width", "depth", "slab", "web", "steel_area"}
    )
    reinforced = fastarch.Model(**box.model_dump() | {"section": section})
    curved, rhombus = race(ours(reinforced, box_variants(20_000)), ours(box, box_variants(500_000)))
    yield Row("collapse of an `rc` arch", curved, "our `box` arch", rhombus, "≥ 0.033")


def buckling():
    model, variants, pencils = case("buckling-argentobel", segments=80), box_variants(5000), []
    for variant in first_models(model, variants, 20):
        frame = Frame(variant)
        softening = -frame.assemble(
            n * element[2] for n, element in zip(frame.forces(1, 1)[1], frame.elements, strict=True)
        )
        pencils.append((softening, frame.stiffness))
    sparse_pencils, last = (
        [[scipy.sparse.csc_array(matrix) for matrix in pencil] for pencil in pencils],
        len(pencils[0][0]) - 1,
    )

    def dense():
        return [
            1 / scipy.linalg.eigh(*pencil, subset_by_index=(last, last), check_finite=False)[0][0] for pencil in pencils
        ]

    def sparse():
        return [1 / scipy.sparse.linalg.eigsh(g, 1, k, which="LA", tol=1e-7, ncv=10)[0][0] for g, k in sparse_pencils]

    for peer in (dense, sparse):
        check_same(fastarch.solve_many(model, **variants).buckling_multiplier, peer(), 1e-3)
    time, *peers = race(ours(model, variants), (dense, 20), (sparse, 20))
    yield Row("buckling", time, "scipy, the faster of dense and sparse", min(peers), "≥ 20")


def creep():
    model, rng = case("creep-shrinkage"), np.random.default_rng(0)
    variants = {"alpha": rng.uniform(1, 4, 10_000), "shrinkage_rate": rng.uniform(2, 20, 10_000)}

    def peer(method, tolerance):
        def final(alpha, rate):
            def slope(t, h):
                return rate * np.exp(-rate * t) - alpha * np.exp(-t) * h

            return solve_ivp(slope, (0, 40), [0], method, rtol=tolerance, atol=1e-3 * tolerance).y[0, -1]

        return lambda: [final(*pair) for pair in zip(*(column[:10] for column in variants.values()), strict=True)], 10

    exact = np.array(peer("DOP853", 1e-13)[0]())
    error = np.abs(fastarch.solve_many(model, **variants).creep_final[:10] / exact - 1).max()
    tolerances = 10.0 ** np.arange(-6, -13.5, -0.5)
    peers = [
        next(
            (
                runner
                for runner in (peer(method, tol) for tol in tolerances)
                if np.abs(runner[0]() / exact - 1).max() <= error
            ),
            None,
        )
        for method in ("DOP853", "LSODA", "RK45")
    ]
    time, *times = race(ours(model, variants), *filter(None, peers))
    yield Row(
        "creep: shrinkage, final and peak",
        time,
        f"solve_ivp, its fastest method at our error of {error:.0e}",
        min(times),
        "≥ 50",
    )


GROUPS = (collapse, one_at_a_time, masonry, shakedown, concrete, buckling, creep)


def plot(rows):
    from matplotlib.figure import Figure

    shown = [row for row in rows if row.peer > row.ours][::-1]
    figure = Figure((9, 0.9 + 0.42 * len(shown)), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(
        [f"{row.name}\nagainst {row.peer_name.partition(' at our')[0]}" for row in shown],
        [row.peer / row.ours for row in shown],
        color="#1f6fb2",
    )
    axes.bar_label(bars, fmt=" {:,.0f}×")
    axes.set(
        xscale="log",
        xlim=(1, 4 * max(row.peer / row.ours for row in shown)),
        xlabel="times as fast as the peer, on one core",
    )
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(common.ROOT / "docs/images/speed.png", dpi=100)


def figure_of(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def measure():
    rows = [row for group in GROUPS for row in group()]
    plot(rows)
    lines = [
        (row.name, figure_of(row.ours), row.peer_name, figure_of(row.peer), figure_of(row.peer / row.ours), row.target)
        for row in rows
    ]
    return common.table(("Analysis", "µs a variant", "Peer", "Its µs", "Peer ÷ ours", "Target"), lines)
