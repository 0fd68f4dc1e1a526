"""What test_plain_python.py runs under NUMBA_DISABLE_JIT=1. Each function's result is printed as JSON."""

import json
import logging
import math
import sys

import numpy as np

import fastarch
from arches import case, edited
from fastarch.analyses import scratch

AXLE = {"axles": [100], "positions": 5}


def small_models():
    """Every analysis, kind of section and solver."""
    box = fastarch.example().replace(segments=12)
    ring = case("fill-passive", segments=8, modulus=5e6)
    slab = case("slender-rc-slab", segments=8)
    allowed = {"service": {"concrete_stress": 9e3}}
    yield box.replace(run=["collapse", "elastic", "shakedown", "buckling", "quantities"])
    yield box.replace(shape="funicular", supports="three-hinged", pressure=1)
    yield edited(box.replace(shape="circle", segments=6), loads={"vehicle": AXLE})
    yield edited(box, creep={"case": "arch", "alpha": 2, "erection": "three-hinged"}).replace(run=["creep"])
    yield edited(ring, **allowed).replace(run=["collapse", "service"])
    yield case("oppenheim", segments=6, lane=1, seismic=0, run=["collapse"])
    yield ring.replace(lane=2, prove_lane=True)
    yield edited(
        fastarch.example("masonry").replace(run=["collapse"], segments=13), loads={"vehicle": {"standard": "LM71"}}
    )
    yield box.replace(segments=6, supports="two-hinged", lane=2, prove_lane=True)
    yield case("oppenheim", segments=8, run=["thrust"])
    yield case("viaduct-passive", segments=6)
    yield edited(ring, rating={"required": 1, "levels": [{"name": "one axle", "vehicles": [AXLE]}]}).replace(
        run=["rating"]
    )
    yield case("combined/pointed-crown")
    yield slab.replace(run=["collapse"])
    yield case("slender-steel", run=["nonlinear"], segments=8, imperfection=0)
    yield case("section-compressed", effective_length=5000, run=["section", "column"])
    yield case("creep-shrinkage")


def unique_results(model):
    """Under LM71 the first voussoir stays at rest. Its fill may push or not, which changes only the thrust."""
    is_thrust_open = getattr(model.loads.vehicle, "standard", None) == "LM71"
    one_of_many = "hinge|iterations|_at$|omitted|lane_" + "|collapse_thrust" * is_thrust_open
    return fastarch.solve_many(model).filter(regex=f"^(?!.*({one_of_many}))")


def rows():
    found = map(unique_results, small_models())
    return [json.loads(each.to_json(orient="records", double_precision=15))[0] for each in found]


def breaches_in_cleared_runs():
    """Ask for runs between solved places to be cleared, for multipliers that some do not carry.

    Returns, for each place that was cleared, how far its state breaks a limit or a hinge in a whole scan.
    """
    from fastarch_kernels.geometry.supports import releases_of
    from fastarch_kernels.statics import moment_at
    from fastarch_kernels.traffic import route, runs, worst_place

    breaches, states, kernels = [], [], dict(vars(runs))

    def holds_near_axles(ring, v, crossing, placing, state):
        states.append((placing, state))
        return kernels["_holds_near_axles"](ring, v, crossing, placing, state)

    def clears_run(ring, v, crossing, *rest):
        states.clear()
        cleared = kernels["_clears_run"](ring, v, crossing, *rest)
        for placing, state in states[::3] if cleared else ():
            frame = runs.put_vehicle(v, placing, ring.points, ring.sections, crossing.passage).frame
            at_hinge = moment_at(ring.sections, frame.crown, state).elements[0] * releases_of(v).crown
            breaches.append(
                max(runs.worst(ring.domain, v, ring.sections, frame.columns, state)[1], abs(at_hinge) - 1e-6)
            )
        return cleared

    def try_runs(ring, v, crossing, loading, places, search, worst):
        solved = np.flatnonzero(np.isfinite(places[route.VALUE, : search.plan.places]))
        for before in solved:
            for after in solved[solved > before + runs.SHORTEST_RUN][:4:3]:
                for share in (0.6, 0.95, 1.1):
                    enough = share * places[route.VALUE, [before, after]].min()
                    runs.clear_runs(ring, v, crossing, loading.placing, places.copy(), (before + 1, after), enough)
        return worst

    runs._holds_near_axles, runs._clears_run, worst_place._fill_gaps = holds_near_axles, clears_run, try_runs
    cart = {"vehicle": {"axles": [100, 60], "spacings": [3.1]}}
    ring = edited(case("stone-cart", segments=120, run=["collapse"]), loads=cart)
    fastarch.solve_many(ring)
    fastarch.solve_many(edited(fastarch.example().replace(segments=60, supports="one-hinged"), loads=cart))
    return breaches


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    scratch.UNSET = math.nan
    print(json.dumps(globals()[sys.argv[1]]()))
