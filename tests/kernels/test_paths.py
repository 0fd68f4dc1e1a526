"""Each quick path against the general one, row by row."""

import numpy as np
import pandas as pd
import pytest

import fastarch
from arches import SUPPORTS, case, edited, random_arch
from fastarch.analyses import paths
from fastarch.analyses.paths import Path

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


MODELS = {
    Path.FOUR_UNKNOWNS: (arches, around, 6),
    Path.EIGHT_AT_ONCE: (lambda: [fastarch.example().replace(supports=each) for each in SUPPORTS], wide, 2000),
    Path.WARM_START: (filled, around, 6),
    Path.SHARED_STATICS: (boxes, in_a_grid, 9),
    Path.SMOOTH_LAYOUT: (arches, around, 6),
    Path.RUNS_OF_PLACES: (crossed, around, 20),
}


@pytest.mark.parametrize("path", Path, ids=lambda path: path.name)
def test_a_path_gives_the_rows_of_the_general_one(path, monkeypatch):
    models, variants_of, count = MODELS[path]
    quick, general = [], []
    for model in models():
        for rows, allowed in ((quick, ~Path(0)), (general, ~path)):
            monkeypatch.setattr(paths, "ALLOWED", allowed)
            rows.append(fastarch.solve_many(model, **variants_of(model, count))[SAME])
    quick, general = pd.concat(quick), pd.concat(general)
    assert (quick.collapse_status == "ok").mean() > 0.4
    pd.testing.assert_frame_equal(quick[SAME[:-1]], general[SAME[:-1]], rtol=1e-7, atol=1e-9)
    if path not in Path.RUNS_OF_PLACES | Path.SHARED_STATICS:  # which only pass over work; mutants.py breaks them
        assert not quick.equals(general), "the same bits: the path was not taken"
