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
    yield case("oppenheim", segments=8, run=["thrust"])
    yield case("viaduct-passive", segments=6)
    yield case("combined/pointed-crown")
    yield slab.replace(run=["collapse"])
    yield case("slender-steel", run=["nonlinear"], segments=8, imperfection=0)
    yield case("section-compressed", effective_length=5000, run=["section", "column"])
    yield case("creep-shrinkage")


def rows():
    found = (
        fastarch.solve_many(model).filter(regex="^(?!.*(hinge|iterations|_at$|lane_))") for model in small_models()
    )
    return [json.loads(each.to_json(orient="records", double_precision=15))[0] for each in found]


def excesses_in_cleared_runs():
    """Ask `leap` to clear runs between solved places, for multipliers that some do not carry.

    Returns, for each place that it cleared, the excess of the worst section in a whole scan of the state that it took.
    """
    from fastarch_kernels.traffic import crossing, leap, passage, worst_place

    excesses, states, kernels = [], [], dict(vars(leap))

    def holds_near_axles(domain, v, setting, place, state):
        states.append((place, state))
        return kernels["_holds_near_axles"](domain, v, setting, place, state)

    def clears_run(domain, v, setting, *rest):
        states.clear()
        cleared = kernels["_clears_run"](domain, v, setting, *rest)
        for place, state in states[::3] if cleared else ():
            frame = passage.put_vehicle(v, setting.points, setting.table, setting.passage, place)[0]
            excesses.append(leap.worst(domain, v, setting.table, frame.columns, state)[1])
        return cleared

    def try_runs(domain, v, setting, route, plan, worst, leaps):
        solved = np.flatnonzero(np.isfinite(route[crossing.VALUE, : plan.places]))
        for before in solved:
            for after in solved[solved > before + leap.SHORTEST_RUN][:4:3]:
                for share in (0.6, 0.95, 1.1):
                    enough = share * route[crossing.VALUE, [before, after]].min()
                    leap.leap(domain, v, setting, route.copy(), before + 1, after, enough)
        return worst

    leap._holds_near_axles, leap._clears_run, worst_place._clear_the_rest = holds_near_axles, clears_run, try_runs
    cart = {"axles": [100, 60], "spacings": [3.1]}
    fastarch.solve_many(edited(case("stone-cart", segments=120, run=["collapse"]), loads={"vehicle": cart}))
    return excesses


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    scratch.UNSET = math.nan
    print(json.dumps(globals()[sys.argv[1]]()))
