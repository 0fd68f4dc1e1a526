"""What each quick path gains, on a model that it serves: the time without it, over the time with it."""

import numpy as np

import common
import fastarch
from analyses import figure_of
from arches import case, edited
from blocks import RING
from brought import CONCRETE, STONE
from fastarch.analyses import paths
from fastarch.analyses.paths import Path
from traffic import RING as STARTER_RING
from traffic import TANDEM, under


def uses():
    starter, stone = fastarch.example(), case("stone-cart", run=["collapse"])
    circle = starter.replace(shape="circle")
    grid = {"rise": np.repeat(np.linspace(15, 45, 200), 100), "steel_area": np.tile(np.linspace(0.01, 0.06, 100), 200)}
    filled = edited(case("fill-passive"), fill={"friction_angle": None})
    yield Path.FOUR_UNKNOWNS, "A filled ring that does not resist", filled, common.random_variants(RING, 5000)
    yield Path.VARIANTS_ABREAST, "The starter", starter, common.random_variants(CONCRETE, 100_000)
    yield Path.WARM_START, "The starter", starter, common.random_variants(CONCRETE, 100_000)
    yield Path.SHARED_STATICS, "An ellipse, in a grid over rise and steel", starter.replace(shape="ellipse"), grid
    yield Path.SMOOTH_LAYOUT, "A circle", circle, common.random_variants(CONCRETE, 50_000)
    yield (
        Path.RUNS_OF_PLACES,
        "Masonry under a cart, 1,280 segments",
        stone.replace(segments=1280),
        common.random_variants(STONE, 20),
    )
    tandem = under(fastarch.example("masonry").replace(run=["collapse"]), **TANDEM)
    for path in (Path.HALF_OF_A_SYMMETRIC_BRIDGE, Path.HIGH_GAPS):
        yield path, "The masonry starter under a tandem", tandem, common.random_variants(STARTER_RING, 200)
    by_rail = under(tandem, standard="LM71", length=0.4)
    for path in (Path.AXLES_WITH_THE_LANE, Path.MECHANISMS_AS_LINES, Path.KEPT_MECHANISMS):
        yield path, "The masonry starter under LM71", by_rail, common.random_variants(STARTER_RING, 30)
    viaduct = fastarch.example("viaduct").replace(spans=50)
    yield Path.WINDOW_OF_SPANS, "A viaduct of 50 spans under LM2", viaduct, {"dead_scale": [1.0]}


def runner(model, variants, allowed):
    def call():
        paths.ALLOWED = allowed
        fastarch.solve_many(model, **variants)
        paths.ALLOWED = ~Path(0)

    return call, len(next(iter(variants.values())))


def measure():
    rows = []
    for path, name, model, variants in uses():
        quick, general = common.race(runner(model, variants, ~Path(0)), runner(model, variants, ~path), rounds=5)
        rows.append((path.name.replace("_", " ").capitalize(), name, figure_of(quick), f"{general / quick:.1f}"))
    return common.table(("Path", "Model", "µs with it", "Gain"), rows)
