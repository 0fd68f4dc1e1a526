"""The nonlinear analysis beside OpenSeesPy: corotational fibre elements, whose materials remember their past."""

import itertools
import json
import os
import time
from functools import partial

import numpy as np
import openseespy.opensees as ops

import common
import fastarch
import reference
from arches import CASES, random_slender

ARCHES, TIMED, KEPT = 50, 12, 12


def define_materials(section):
    if section.kind == "plastic":
        ops.uniaxialMaterial("Steel01", 1, section.squash_load / section.area, section.modulus, 1e-7)
    elif section.kind == "masonry":
        peak, strength = section.compressive_strength / section.modulus, section.compressive_strength
        strains, stresses = (
            (-1, -peak, 1e-9, 1),
            (-1.0001 * strength, -strength, 1e-9 * section.modulus, 1e-4 * strength),
        )
        ops.uniaxialMaterial("ElasticMultiLinear", 1, "-strain", *map(float, strains), "-stress", *map(float, stresses))
    else:
        box = section.kind == "box"
        strength = section.concrete_strength if box else section.alpha_cc * section.fck / section.gamma_c
        ops.uniaxialMaterial(
            "Concrete01", 1, -strength, -2 * strength / section.modulus if box else -2e-3, -strength, -1
        )
        ops.uniaxialMaterial("Steel01", 2, section.steel_strength if box else section.fyk / section.gamma_s, 2e8, 1e-7)


def define_section(tag, section, span, x, fibres):
    ops.section("Fiber", tag)
    plastic = section.kind == "plastic"
    h = np.sqrt(12 * section.inertia / section.area) if plastic else float(reference.law(section.depth, span, x))
    layers, bars = [(-h / 2, h / 2, section.area / h if plastic else section.width, fibres)], 0
    if section.kind == "box":
        inner, bars = h / 2 - section.slab, h / 2 - section.slab / 2
        layers = [(-h / 2, -inner, section.width), (-inner, inner, section.web), (inner, h / 2, section.width)]
        layers = [(*layer, fibres // 3) for layer in layers]
    elif section.kind == "rc":
        bars = h / 2 - section.cover
    for low, high, width, count in layers:
        ops.patch("rect", 1, count, 1, low, -width / 2, high, width / 2)
    for height in (bars, -bars) if bars else ():
        ops.fiber(height, 0.0, section.steel_area, 2)
    ops.beamIntegration("Legendre", tag, tag, 2)


def build(model, sign, elements, fibres):
    """Returns the live load of each node. Elements are shorter toward a fixed support, where a hinge forms."""
    arch, pins, (patch,) = model.arch, reference.PINS[model.arch.supports], model.loads.patch
    u = np.linspace(0, 1, elements + 1)
    crowded = np.where(u < 0.5, "l" not in pins, "r" not in pins)
    z = reference.curve(arch)(u - 0.8 * crowded * np.sin(2 * np.pi * u) / (2 * np.pi))[0]
    x, y = z.real, z.imag + sign * arch.imperfection * np.sin(2 * np.pi * z.real / arch.span)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Corotational", 1)
    define_materials(model.section)
    for k in range(elements + 1):
        ops.node(k, x[k], y[k])
    ops.fix(0, 1, 1, int("l" not in pins))
    ops.fix(elements, 1, 1, int("r" not in pins))
    if "c" in pins:
        ops.node(elements + 1, x[elements // 2], y[elements // 2])
        ops.equalDOF(elements // 2, elements + 1, 1, 2)
    for k in range(elements):
        define_section(k + 1, model.section, arch.span, (x[k] + x[k + 1]) / 2, fibres)
        ops.element("dispBeamColumn", k, elements + 1 if "c" in pins and 2 * k == elements else k, k + 1, 1, k + 1)

    def shares(start, stop):
        ends = np.clip(x, start, stop)
        right = np.diff(ends) * ((ends[1:] + ends[:-1]) / 2 - x[:-1]) / np.diff(x)
        return np.r_[np.diff(ends) - right, 0] + np.r_[0, right]

    put_load(1, model.loads.dead * shares(0, arch.span))
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-7 * arch.span, 25)
    ops.algorithm("Newton")
    return patch.vertical * shares(patch.start, patch.stop), int(np.argmin(np.abs(x - 0.25 * arch.span)))


def put_load(tag, loads):
    ops.timeSeries("Linear", tag)
    ops.pattern("Plain", tag, tag)
    for node, load in enumerate(loads):
        ops.load(node, 0.0, -load, 0.0)


def peak(model, sign, elements, fibres, step, ceiling=np.inf):
    """λ at the first peak, the deflection up to it and the seconds of the analysis; λ is NaN if it fails."""
    live, watched = build(model, sign, elements, fibres)
    began = time.perf_counter()
    ops.integrator("LoadControl", 0.5)
    ops.analysis("Static")
    if ops.analyze(2):
        return np.nan, 0, 0
    ops.loadConst("-time", 0.0)
    put_load(2, live)
    best, moved, halvings = 0.0, 0.0, 0
    ops.integrator("DisplacementControl", watched, 2, -step)
    while halvings < 8 and moved < 0.2 * model.arch.span:
        if ops.analyze(1):
            step, halvings = step / 2, halvings + 1
            ops.integrator("DisplacementControl", watched, 2, -step)
        elif ops.getLoadFactor(2) < best or best > ceiling:
            return best, moved, time.perf_counter() - began
        else:
            best, moved = ops.getLoadFactor(2), moved + step
    return np.nan, 0, 0


def peer_seconds(arches):
    """A row for each setting of mesh, fibres and steps, and a column an arch; infinite where it is not within 1 %.

    It is told how far the peak lies, and the worse sign, so that it can stop the other at that load as we do.
    """

    def seconds(model, sign, exact, moved, elements, fibres, steps):
        found, _, first = peak(model, sign, elements, fibres, moved / (steps + 0.3))
        other = peak(model, -sign, elements, fibres, moved / (steps + 0.3), found)[2]
        return first + other if abs(found / exact - 1) < 0.01 else np.inf

    settings = itertools.product((10, 20, 30, 40, 60, 80), (12, 24), (4, 8, 16))
    return np.array([[seconds(*arch[:4], *setting) for arch in arches] for setting in settings])


def measure():
    ops.logFile(os.devnull, "-noEcho")
    found, seeds = {}, itertools.count()
    while len(found) < ARCHES:
        model = random_slender(seed := next(seeds))
        result = fastarch.solve(model).nonlinear
        if result.status == "ok" and result.limit == "peak":
            step = np.abs(result.displacement_y).max() / 40
            runs = {sign: peak(model, sign, 160, 60, step) for sign in (1, -1)}
            sign = min(runs, key=lambda sign: np.nan_to_num(runs[sign][0], nan=np.inf))
            found[seed] = model, sign, *runs[sign][:2], result.multiplier
    kept = {seed: round(row[2], 5) for seed, row in list(found.items())[:KEPT]}
    (CASES / "opensees.json").write_text(json.dumps(kept, indent=1) + "\n")
    errors = np.array([row[4] / row[2] - 1 for row in found.values()])
    timed, factors = list(found.values())[:TIMED], np.linspace(0.99, 1.01, 200)
    runners = [(partial(fastarch.solve_many, model, rise=model.arch.rise * factors), 200) for model, *_ in timed]
    ours, theirs = np.mean(common.race(*runners, rounds=3)), 1e6 * np.minimum(peer_seconds(timed), peer_seconds(timed))
    alike, each = theirs.mean(axis=1).min(), theirs.min(axis=0).mean()
    rows = [
        (f"Ours against the peer, on {ARCHES} arches", f"{errors.min():+.2%} to {errors.max():+.2%}", "within 1.5 %"),
        ("Ours", f"{ours:,.0f} µs", ""),
        (
            "The peer, at the quickest setting that suits all",
            f"{alike:,.0f} µs: {alike / ours:.0f} times",
            "≥ 50; goal 200",
        ),
        ("The peer, at the quickest setting for each arch", f"{each:,.0f} µs: {each / ours:.0f} times", ""),
    ]
    return common.table(("Nonlinear", "Measured", "Target"), rows)
