"""Each quick path against the general one, row by row."""

import numpy as np
import pandas as pd
import pytest

import fastarch
from arches import SUPPORTS, case, edited, random_arch
from fastarch.analyses import paths
from fastarch.analyses.paths import Path

TANDEM, BARE = {"axles": [30, 30], "spacings": [1.2]}, {"vary": {}}
SAME = ["collapse_status", "collapse_multiplier", "collapse_lower", "collapse_upper", "collapse_iterations"]


def around(model, count):
    rng = np.random.default_rng(0)
    scales = {"dead_scale": rng.uniform(0.5, 2, count)}
    return scales | ({"rise": model.arch.rise * rng.uniform(0.8, 1.05, count)} if model.arch.rise else {})


def wide(model, count):
    rng = np.random.default_rng(0)
    ranges = {"rise": (5, 60), "depth_crown": (0.8, 3.2), "steel_area": (0, 0.07), "dead_scale": (0.5, 6)}
    return {name: rng.uniform(*ends, count) for name, ends in ranges.items()}


def in_a_grid(model, count):
    """Neighbours differ in a strength alone, or in a load alone."""
    rows = np.arange(count)
    return {"dead_scale": 1 + 0.2 * (rows // 3), "steel_area_scale": 1 + 0.1 * (rows % 3)}


def boxes():
    return [each for each in arches() if each.section.kind == "box"]


def filled():
    return [case("fill-passive"), case("viaduct-passive"), *arches()[:12]]


def arches():
    return [random_arch(seed) for seed in range(0, 105, 2)]


def crossed():
    lorry = {"vehicle": {"axles": [60, 140], "spacings": [1.3]}}
    return [edited(case("stone-cart", run=["collapse"], segments=segments), loads=lorry) for segments in (300, 700)]


def by_points():
    """The outline has kinks, on a section and between two."""
    depth = [[0, 3.4], [20, 2.6], [71.5, 2], [101.3, 2.1], [143, 3.8]]
    starter = edited(
        fastarch.example(), section={"depth": depth, "slab": [[0, 0.4], [50, 0.3], [143, 0.35]]}, sweep=BARE
    )
    shapes = zip(("parabola", "sine", "ellipse"), ("fixed", "three-hinged", "two-hinged"), strict=True)
    stone = edited(
        case("stone-cart", run=["collapse"], shape="ellipse"), section={"depth": [[0, 1], [3.3, 0.7], [99, 2]]}
    )
    return [
        *(starter.replace(shape=shape, supports=supports) for shape, supports in shapes),
        edited(starter, loads={"vehicle": TANDEM}),
        edited(starter, loads={"dead": [[0, 12], [30, 10], [143, 11]]}),
        stone,
    ]


def rough():
    """Those that the smooth layout must leave: a pressure, and a horseshoe with a load along its span."""
    starter = fastarch.example()
    return [starter.replace(pressure=2), starter.replace(shape="circle", rise=100, steel_area=0.3, slab=0.6)]


def with_rare_loads():
    """Those that are not solved abreast: one that only its live load holds up, and one too steep for its segments."""
    starter = fastarch.example()
    lopsided = {"start": 71.5, "stop": 143, "vertical": 25, "dead": True}
    return [
        *(starter.replace(supports=each) for each in SUPPORTS),
        edited(starter, loads={"patch": [*starter.loads.patch, lopsided]}),
        edited(
            starter,
            arch={"segments": 16, "span": 30},
            loads={"dead": 0, "patch": [{"start": 0, "stop": 15, "vertical": 5}]},
        ),
    ]


def lopsided():
    """A symmetric bridge, and then each way to spoil that, to either side."""
    bare = edited(fastarch.example().replace(segments=24), loads={"patch": [], "vehicle": TANDEM})
    viaduct = fastarch.example("viaduct").replace(segments=12)
    models = [bare, edited(bare, loads={"vehicle": {"axles": [20, 40], "spacings": [9], "both_ways": True}}), viaduct]
    for side in (1, -1):
        changes = (
            {"arch": {"offset": 9 * side}},
            {"section": {"depth": [3.5, 2, 3][::side]}},
            {"section": {"steel_area": [0.04, 0.035, 0.02][::side]}},
            {"loads": {"dead": [8, 10, 12][::side]}},
            {"loads": {"seismic": 0.02 * side}},
            {"loads": {"horizontal": side}},
            {"loads": {"point": [{"at": 71.5 + 30 * side, "vertical": 50, "dead": True}]}},
            {"loads": {"vehicle": {"axles": [20, 40][::side], "spacings": [9]}}},
        )
        models += [edited(bare, **tables) for tables in changes]
        models += [
            edited(viaduct, viaduct={"spans": spans[::side]})
            for spans in ([{"depth": 0.4}, {}, {}], [{"rise": 1.4}, {}])
        ]
    return [*models, bare.replace(supports="fixed-hinged")]


def under_fill():
    """At the wider angle, a footprint jumps as its edge grazes the ring."""
    masonry = fastarch.example("masonry").replace(run=["collapse"])
    tandem = edited(masonry, loads={"vehicle": TANDEM | {"axles": [300, 300], "length": 0.3}})
    fine = edited(fastarch.example().replace(segments=300, lane=1), loads={"vehicle": TANDEM})
    return [masonry, tandem, tandem.replace(dispersal_angle=55), tandem.replace(fill_depth=0.1), fine]


def under(model, **vehicle):
    return edited(edited(model, loads={"vehicle": None, "patch": []}), loads={"vehicle": vehicle})


def by_rail():
    """Axles that relieve are left out. On the starter, two sets of them vie along much of the way."""
    masonry = under(fastarch.example("masonry").replace(run=["collapse"]), standard="LM71", length=0.4)
    concrete = under(fastarch.example(), standard="LM71").replace(span=14, rise=4, segments=30)
    return [
        masonry.replace(rise=3.41, depth=0.508),
        masonry.replace(span=4, rise=1.2, depth=0.35, segments=21, offset=0.2),
        under(masonry.replace(segments=21), standard="LM71", sleepers=0.6, length=0.25),
        under(masonry.replace(span=4, rise=1.5, segments=21), standard="HL93-tandem", impact=1.3),
        under(fastarch.example("viaduct").replace(segments=14), standard="LM71", length=0.35),
        concrete,
        concrete.replace(supports="three-hinged"),
    ]


def long_viaducts():
    """In one, layers of fill pass over a low span. The last two scale a load that stands, and so have no window."""
    plain = fastarch.example("viaduct").replace(segments=10, spans=8)
    uneven = [{"rise": rise} for rise in (2, 2.6, 1.2, 2.8, 2, 1.7, 2.2, 2, 1.5)]
    return [
        plain,
        under(plain, standard="LM1", length=0.4),
        under(edited(plain, viaduct={"spans": uneven}), standard="LM71", length=0.35),
        under(plain, standard="LM1", at=37),
        edited(plain, loads={"vehicle": None, "lane": 60}),
        edited(plain, viaduct={"abutment_height": 3, "abutment_thickness": 3}, fill={"backing": 1.2}),
        edited(plain, tie={"level": 0.3, "strength": 150}),
        edited(plain, loads={"point": [{"at": 57, "vertical": 150}]}),
        plain.replace(scaling="all"),
    ]


MODELS = {
    Path.FOUR_UNKNOWNS: (arches, around, 6),
    Path.VARIANTS_ABREAST: (with_rare_loads, wide, 2000),
    Path.WARM_START: (filled, around, 6),
    Path.SHARED_STATICS: (boxes, in_a_grid, 9),
    Path.SMOOTH_LAYOUT: (lambda: arches() + by_points() + rough(), around, 6),
    Path.RUNS_OF_PLACES: (crossed, around, 20),
    Path.HALF_OF_A_SYMMETRIC_BRIDGE: (lopsided, around, 2),
    Path.HIGH_GAPS: (under_fill, around, 20),
    Path.AXLES_WITH_THE_LANE: (by_rail, around, 5),
    Path.MECHANISMS_AS_LINES: (lambda: by_rail()[:4], around, 5),
    Path.KEPT_MECHANISMS: (lambda: [*under_fill()[:4], fastarch.example("viaduct")], around, 10),
    Path.WINDOW_OF_SPANS: (long_viaducts, around, 2),
}


@pytest.mark.parametrize("path", Path, ids=lambda path: path.name)
def test_a_path_gives_the_rows_of_the_general_one(path, monkeypatch):
    models, variants_of, count = MODELS[path]
    quick, general = [], []
    others = ~Path.MECHANISMS_AS_LINES if path is Path.AXLES_WITH_THE_LANE else ~Path(0)  # which would take its models
    for model in models():
        for rows, allowed in ((quick, others), (general, others & ~path)):
            monkeypatch.setattr(paths, "ALLOWED", allowed)
            rows.append(fastarch.solve_many(model, **variants_of(model, count))[SAME])
    quick, general = pd.concat(quick), pd.concat(general)
    assert (quick.collapse_status == "ok").mean() > 0.4
    pd.testing.assert_frame_equal(quick[SAME[:-1]], general[SAME[:-1]], rtol=1e-7, atol=1e-9)
    if path not in Path.RUNS_OF_PLACES | Path.SHARED_STATICS:  # which only pass over work; mutants.py breaks them
        assert not quick.equals(general), "the same bits: the path was not taken"
