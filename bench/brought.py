"""Collapse of the arches that users bring, over wide ranges, beside highspy."""

import os
import subprocess
import sys

import llvmlite.binding
import numpy as np

import common
import fastarch
import highs
import reference
from analyses import face_rows, figure_of, ours
from arches import case, edited

PLACES = 201
CONCRETE = {"rise": (12, 48), "depth_crown": (1.1, 3.2), "steel_area": (0.005, 0.07)}
STONE = {"rise": (2, 5), "depth": (0.5, 1.0), "compressive_strength": (4000, 12000)}


def models():
    """Each with its ranges and its target."""
    starter, masonry = fastarch.example(), case("stone-cart", segments=80, run=["collapse"])
    x = np.linspace(0, 1, 31)
    survey = {"shape": "points", "points": np.c_[143 * x, 116 * x * (1 - x) * (1 + 0.1 * (2 * x - 1) ** 2)]}
    point, tandem = {"point": [{"at": 35, "vertical": 100}]}, {"vehicle": {"axles": [30, 30], "spacings": [1.2]}}
    yield "The starter: own weight and a patch", starter, CONCRETE, 200
    yield "With a point load instead", edited(starter, loads={"patch": []} | point), CONCRETE, 80
    for shape in ("circle", "catenary", "ellipse", "sine"):
        yield f"Its axis: `{shape}`", starter.replace(shape=shape), CONCRETE, 80
    yield "Its axis: `pointed`, arcs of 220 m", edited(starter, arch={"shape": "pointed", "radius": 220}), CONCRETE, 80
    yield "Its axis: 31 surveyed points", edited(starter, arch=survey), CONCRETE, 80
    law = {"depth": [[0, 2.9], [20, 2.4], [50, 2.1], [71.5, 2.0], [93, 2.1], [123, 2.4], [143, 2.9]]}
    by_points = {name: ends for name, ends in CONCRETE.items() if name != "depth_crown"} | {"depth_scale": (0.6, 1.5)}
    yield "Its depth as a law of 7 points", edited(starter, section=law, sweep={"vary": {}}), by_points, 80
    yield "Masonry that crushes, its cart parked", masonry.replace(vehicle_at=2), STONE, 80
    yield "Concrete under a moving tandem", edited(starter, loads={"patch": []} | tandem), CONCRETE, 150
    yield "Masonry under its moving cart", masonry, STONE, 150
    yield "A weightless parabola, all loads scaled", case("exact-live", scaling="all"), common.NARROW, None


def parked(model, place):
    """The reference knows point loads, and no vehicle."""
    vehicle = model.loads.vehicle
    axles = zip(place + np.cumsum([0, *vehicle.spacings]), vehicle.axles, strict=True)
    points = [{"at": x, "vertical": load} for x, load in axles if 0 <= x <= model.arch.span]
    return edited(model, loads={"vehicle": None, "point": points})


def program_of(model):
    """A joint that crushes gets two rows, its tangent at the true forces, as if the peer knew the answer."""
    if model.section.kind == "box":
        return highs.program(*face_rows(model))
    forces, (_, unknowns) = reference.statics(model), reference.limit_state(model, (1, 0), (0, 1), [0, 0, 0, 1])
    axial = forces.axial @ [*unknowns[:3], 1, unknowns[3]]
    rows, limits = reference.rows_of(forces, reference.facets(model, forces.z.real, [axial])[-1:])
    return highs.program(rows[:, [0, 1, 2, 4]], np.full(len(rows), -np.inf), limits - rows[:, 3])


def race(model, ranges, segments):
    """Microseconds: ours, and the peer's for one solve or, under a moving vehicle, for PLACES."""
    model, vehicle = model.replace(segments=segments), model.loads.vehicle
    moves = bool(vehicle) and vehicle.at is None
    variants = common.random_variants(ranges, int(1.6e7 / segments / (400 * segments / 80 if moves else 1)) + 20)
    found = fastarch.solve_many(model, **variants)
    standing = found[found.collapse_status == "ok"].iloc[: 1 if moves else 4000 // segments + 7]
    each = [model.replace(**row[list(ranges)]) for _, row in standing.iterrows()]
    if moves:  # neighbouring places, as the peer's warm start likes them, with the worst among them
        step = (model.arch.span + sum(vehicle.spacings)) / (PLACES - 1)
        each = [parked(each[0], standing.collapse_vehicle_at.iloc[0] + k * step) for k in range(-10, 11)]
    elif vehicle:
        each = [parked(variant, vehicle.at) for variant in each]
    programs = [program_of(variant) for variant in each]
    values = highs.precise_values(programs)
    common.check_same(standing.collapse_multiplier, [min(values)] if moves else values, 1e-6)
    time, *peer = common.race(ours(model, variants), *highs.runners(programs), rounds=21)
    return time, min(peer) * (PLACES if moves else 1)


def measure(counts=(80, 1280)):
    rows = []
    for name, model, ranges, target in models():
        times = [race(model, ranges, segments) for segments in counts]
        cells = [figure_of(value) for time, peer in times for value in (time, peer / time)]
        verdict = common.at_least(target, times[0][1] / times[0][0])
        rows.append((name, verdict, *cells))
    header = (text for count in counts for text in (f"µs at {count:,}", "highspy ÷ ours"))
    return common.table(("Model", "Target at 80", *header), rows)


def on_avx2():
    """In a process whose kernels are compiled for Haswell. highspy is as it was."""
    if "+avx512f" not in llvmlite.binding.get_host_cpu_features().flatten():
        return "This machine has no AVX-512. Where there is, the benchmark adds the same table for an AVX2 target."
    features = "+avx,+avx2,+fma,+bmi,+bmi2,+sse4.2,+popcnt"
    target = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": features, "PYTHONPATH": str(common.ROOT / "bench")}
    command = [sys.executable, "-c", "import brought; print(brought.measure((80,)))"]
    table = subprocess.check_output(command, env=os.environ | target, text=True).strip()
    return f"The same with the kernels compiled for AVX2:\n\n{table}"
