"""How often the lane's worst pattern is proved, what that costs, and whether it corrects the search."""

import time

import common
import fastarch
import traffic
from analyses import figure_of
from arches import case, edited
from brought import CONCRETE

VARIANTS = 50


def models():
    masonry = fastarch.example("masonry").replace(run=["collapse"])
    slab = traffic.under(case("slender-rc-slab", run=["collapse"]), standard="LM1")
    alone = {"vehicle": None, "lane": 27}
    yield "The masonry starter under LM1", masonry, traffic.RING
    yield "The same under LM71", traffic.under(masonry, standard="LM71", length=0.4), traffic.RING
    yield "The same under a lane alone", edited(masonry, loads=alone), traffic.RING
    yield "Argentobel under LM1", traffic.argentobel(), CONCRETE
    yield "The same under a lane alone", edited(traffic.argentobel(), loads=alone), CONCRETE
    yield "An `rc` slab under LM1", slab, {"dead_scale": (0.8, 1.5)}


def measure():
    rows = []
    for name, model, ranges in models():
        variants = common.random_variants(ranges, VARIANTS)
        searched = fastarch.solve_many(model, **variants)
        fastarch.solve_many(model, prove_lane="true")  # to load the kernels
        began = time.perf_counter()
        found = fastarch.solve_many(model, prove_lane="true", **variants)
        milliseconds = (time.perf_counter() - began) * 1e3 / VARIANTS
        corrected = found.collapse_multiplier < (1 - 1e-7) * searched.collapse_multiplier
        rows.append((name, f"{found.collapse_lane_proved.mean():.0%}", f"{corrected.sum()}", figure_of(milliseconds)))
    return common.table((f"Of {VARIANTS} variants", "Proved", "Corrected", "ms a variant"), rows)
