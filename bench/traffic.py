"""Collapse under moving traffic, beside highspy on the same program at 201 places.

The peer is timed on neighbouring places about the worst, as its warm start likes them. It is handed the worst pattern
of the lane and each joint's true tangents, and is charged for neither, nor for the subsets of LM71's axles.
"""

import time

import numpy as np

import blocks
import brought
import common
import fastarch
import highs
from analyses import figure_of, ours
from arches import case, edited
from fastarch.analyses.moving import arranged_cells, lane_patches
from fastarch.model.standards import STANDARDS
from fastarch.solving.model import variants_of
from fastarch_kernels.structure.loading import axle_load, in_its_form

RING = {"rise": (1.5, 4.5), "depth": (0.4, 0.8)}
PIERS = {"pier_height": (2, 10), "pier_thickness": (1, 3)}
TANDEM = {"axles": [300, 300], "spacings": [1.2], "length": 0.4}


def under(model, **vehicle):
    return edited(edited(model, loads={"vehicle": None, "patch": []}), loads={"vehicle": vehicle})


def argentobel():
    return under(fastarch.example(), standard="LM1")


def models():
    """Each with its ranges and the ratio that is aimed at."""
    masonry = fastarch.example("masonry").replace(run=["collapse"])
    yield "The masonry starter under a moving tandem", under(masonry, **TANDEM), RING, 300
    yield "The masonry starter as it is, under LM1", masonry, RING, 100
    yield "The same under LM71", under(masonry, standard="LM71", length=0.4), RING, 100
    yield "The same under LM1, with one springing 0.3 m higher", masonry.replace(offset=0.3), RING, None
    yield "The viaduct starter: three spans under LM2", fastarch.example("viaduct"), PIERS, 200
    yield "Argentobel under LM1", argentobel(), brought.CONCRETE, 100


def parked(model, result, place):
    """With the axles as point loads or as a vehicle with no lane, and the lane as patches."""
    variants, given = variants_of(model), model.loads.vehicle
    v = variants.with_cells(arranged_cells(variants.v, result)).v
    patches = [{"start": a, "stop": b, "vertical": load} for a, b, load in lane_patches(v, result.lane_loaded, place)]
    local = [v.loads.local[k] for k in range(int(v.loads.local_count))]
    axles = {"axles": [axle_load(v, in_its_form(v), k) for k in range(len(local))]}
    axles["spacings"] = np.diff([each.start for each in local]).tolist()
    assert not given.standard or len(local) == len(STANDARDS[given.standard].axles)
    model = edited(under(model, **axles, at=place, length=given.length), loads={"patch": patches})
    return model if model.fill else brought.parked(model, place)


def race(model, ranges):
    variants = common.random_variants(ranges, 200)
    found = fastarch.solve_many(model, **variants)
    times = []
    for _, row in found[found.collapse_status == "ok"].iloc[:3].iterrows():
        variant = model.replace(**row[list(ranges)])
        result = fastarch.solve(variant).collapse
        step = np.ptp(result.vehicle_positions) / (brought.PLACES - 1)
        each = [parked(variant, result, result.vehicle_at + k * step) for k in range(-5, 6)]
        if model.fill:
            forms = list(zip(*map(blocks.programs_of, each), strict=True))
        else:
            forms = [list(map(brought.program_of, each))]
        common.check_same([row.collapse_multiplier], [min(highs.precise_values(forms[0]))], 1e-6)
        own, *peer = common.race(ours(model, variants), *(r for form in forms for r in highs.runners(form)))
        times.append((own, min(peer) * brought.PLACES))
    return np.mean(times, axis=0)


def measure():
    rows = []
    for name, model, ranges, target in models():
        own, peer = race(model, ranges)
        rows.append((name, figure_of(own), figure_of(peer), figure_of(peer / own), common.at_least(target, peer / own)))
    return common.table(("Model", "Ours, µs", "highspy, µs", "highspy ÷ ours", "Target"), rows)


def microseconds(model, count):
    variants = common.random_variants({"dead_scale": (0.9, 1.1)}, count)
    return common.race(ours(model, variants))[0]


def growth():
    masonry = fastarch.example("masonry").replace(run=["collapse"])
    slab = under(case("slender-rc-slab", run=["collapse"]), axles=[100, 100], spacings=[1.2])
    cases = {"Masonry under LM1": masonry, "Argentobel under LM1": argentobel(), "An `rc` slab under a tandem": slab}
    counts = (80, 320, 1280)
    rows = [
        (name, *(figure_of(microseconds(model.replace(segments=n), 2560 // n + 1) / 1e3) for n in counts))
        for name, model in cases.items()
    ]
    return common.table(("Milliseconds a variant", *(f"{count:,} segments" for count in counts)), rows)


def seconds_of_solve(model):
    began = time.perf_counter()
    assert fastarch.solve(model).collapse.status == "ok"
    return time.perf_counter() - began


def long_runs():
    viaduct = under(fastarch.example("viaduct"), standard="LM71", length=0.35)
    seconds_of_solve(viaduct.replace(spans=7))  # to load the kernels
    seconds = {spans: seconds_of_solve(viaduct.replace(spans=spans)) for spans in (6, 12, 25, 50)}
    rows = [
        (f"`solve` of {spans} spans under LM71", f"{time:.2f} s", common.at_most(10 * (spans == 50), time))
        for spans, time in seconds.items()
    ]
    nonlinear = microseconds(argentobel().replace(run=["nonlinear"]), 20) / 1e3
    rows.append(("Argentobel under LM1 in `nonlinear`", f"{nonlinear:.1f} ms", common.at_most(3, nonlinear)))
    return common.table(("Run", "Time", "Target"), rows)
