"""A rating, against separate solves with the axles written by hand."""

import json

import numpy as np
import pandas as pd
import pytest

import fastarch
from by_hand import as_plain_vehicles, least_of, with_loads

SINGLE, PAIR = ([11.5], []), ([9.5] * 2, [1.3])
CS454 = {
    "normal": [SINGLE, ([8] * 2, [1.0]), PAIR, ([10] * 2, [1.8]), ([7] * 3, [1.0] * 2), ([8] * 3, [1.3] * 2)],
    "33t": [SINGLE, PAIR],
    **{name: [([t], [])] for name, t in {"18t": 11.5, "13t": 9, "10t": 7, "7.5t": 5.5, "3t": 2}.items()},
}
KEYS = {"impact": 1.8, "lift_off": True, "length": 0.3}


def rated(model, cases=(), **rating):
    tables = {"rating": {"levels": "CS454", "required": 1.2, "vehicle": KEYS} | rating, "analysis": {"run": ["rating"]}}
    return fastarch.Model(**vars(with_loads(model, vehicle=None)) | tables | {"load_cases": cases})


def by_hand(model, axles, keys=KEYS):
    alone = fastarch.Model(**vars(model) | {"rating": None, "analysis": {}})
    tonne = 1 if model.units == "t-m" else 9.80665
    trains = [{"axles": tonne * np.array(tonnes), "spacings": gaps, "both_ways": True} for tonnes, gaps in axles]
    return least_of(own for train in trains for own in as_plain_vehicles(alone, train | keys))


def level_from(multipliers, required):
    passing = [name for k, name in enumerate(multipliers) if min(list(multipliers.values())[k:]) >= required]
    return passing[0] if passing else "none"


def starter(name, **values):
    return fastarch.example(name).replace(**{"segments": 16} | values)


BRIDGES = {
    "filled": lambda: starter("masonry", depth=0.3),
    "loaded": lambda: starter("masonry", depth=0.3, vertical=2),
    "sloping": lambda: starter("masonry", depth=0.3, offset=0.2, fill_depth=0.6),
    "viaduct": lambda: starter("viaduct", spans=2, segments=10),
    "deck": lambda: starter("deck", posts=3),
    "bare": lambda: starter("argentobel"),
}


@pytest.mark.parametrize("name", BRIDGES)
def test_each_level_is_the_least_of_separate_solves(name):
    model = rated(BRIDGES[name]())
    expected = {level: by_hand(model, axles) for level, axles in CS454.items()}
    required = 1.01 * expected["18t"]
    found = fastarch.solve(model.replace(required=required)).rating
    assert {level.name: level.multiplier for level in found.levels} == pytest.approx(expected, rel=2e-5)
    assert (found.level, found.passes, found.target) == (level_from(expected, required), False, required)
    assert found.level == "13t"
    assert found.collapse.lower == pytest.approx(found.multiplier, rel=1e-7) == found.levels[0].multiplier


def test_each_level_takes_its_worst_load_case():
    cases = [{"name": "light", "fill_factor": 0.7}, {"name": "heavy", "dead_factor": 1.3, "live_factor": 1.2}]
    model = rated(BRIDGES["filled"](), cases, required=2.5)
    each = [fastarch.solve(model.in_load_case(case["name"])).rating for case in cases]
    expected = {name: min(own.levels[k].multiplier for own in each) for k, name in enumerate(CS454)}
    found, row = fastarch.solve(model), fastarch.solve_many(model).iloc[0]
    assert {level.name: level.multiplier for level in found.rating.levels} == expected
    assert found.rating.level == row.rating_level == level_from(expected, 2.5)
    assert [row[f"rating_level{k}_multiplier"] for k in range(1, 8)] == list(expected.values())
    assert json.loads(json.dumps(found.to_dict()))["rating"]["levels"][0]["vehicle"] == found.rating.vehicle


def test_a_level_needs_all_lighter_ones_to_pass():
    levels = [
        {"name": "spread", "vehicles": [{"axles": [20, 20], "spacings": [5]}, "Type3"]},
        {"name": "=crane", "vehicles": [{"name": "jib", "axles": [900], "impact": 1.0, "scale": 2}]},
        {"name": "van", "vehicles": [{"axles": [10]}]},
    ]
    model = rated(BRIDGES["filled"](), levels=levels, required=1.0, vehicle={"impact": 1.5, "scale": 0.5})
    result = fastarch.solve(model)
    found = result.rating
    assert (found.level, found.passes, [level.passes for level in found.levels]) == ("van", False, [True, False, True])
    assert [level.vehicle for level in found.levels] == ["Type3", "jib", "10 kN"]
    assert found.levels[1].multiplier == pytest.approx(by_hand(model, [([900 / 9.80665], [])], {}), rel=1e-7)
    assert result.verdict.startswith("The rating is van, as =crane reaches only")


def test_a_rating_in_other_units_and_from_a_saved_file(tmp_path):
    from likenesses import in_millimetres

    model = rated(BRIDGES["filled"]())
    fastarch.save(model, tmp_path / "rated.toml")
    assert fastarch.load(tmp_path / "rated.toml") == model
    one, other = (fastarch.solve_many(each).filter(like="multiplier") for each in (model, in_millimetres(model)))
    np.testing.assert_allclose(one, other, rtol=1e-6)


def test_a_stock_is_swept_exported_with_the_worst_first_and_reported(tmp_path):
    model = rated(BRIDGES["filled"]())
    stock = pd.DataFrame({"name": list("ABCDE"), "depth": [0.5, 0.2, 0.35, -1, 0.01], "fill_depth": 0.3})
    stock["rating_vehicle_impact"] = [1.8, 1.8, 1.62, 1.8, 1.8]
    fastarch.sweep(model, tmp_path / "stock", variants=stock, workers=1)
    fastarch.export(tmp_path / "stock", tmp_path / "worst.csv", weakest=5)
    rows = pd.read_csv(tmp_path / "worst.csv")
    assert rows.name.tolist() == ["E", "B", "C", "A"]
    assert (rows.rating_level[0], rows.rating_level[3]) == ("none", "normal")
    alone = fastarch.solve(fastarch.variant(tmp_path / "stock", 2)).rating
    assert (alone.level, alone.multiplier) == (rows.rating_level[2], pytest.approx(rows.rating_multiplier[2]))
    assert "second-hand" in fastarch.report(tmp_path / "stock").read_text()


def test_size_finds_the_depth_that_carries_the_first_level():
    model = rated(BRIDGES["filled"](), levels=[{"name": "lorry", "vehicles": [{"axles": [113]}]}], required=3)
    found = fastarch.size(model, "depth")
    assert (found.target, found.multiplier) == (3, pytest.approx(3, rel=1e-6))
    assert fastarch.solve(model.replace(depth=found.value)).rating.level == "lorry"
    assert fastarch.size(model, "depth", 4).multiplier == pytest.approx(4, rel=1e-6)


def test_the_run_says_what_a_rating_rests_on():
    short, long = (fastarch.solve(rated(BRIDGES[name]())) for name in ("filled", "bare"))
    assert all(any(words in text for text in short.distinct_remarks) for words in ("second-hand", "your own"))
    assert ["distributed load" in " ".join(each.distinct_warnings) for each in (short, long)] == [False, True]


@pytest.mark.parametrize(
    ("rating", "message"),
    [
        ({"required": None}, "rating.required"),
        ({"levels": "CS455"}, "rating.levels: 'CS455' is not known; did you mean 'CS454'"),
        ({"levels": []}, "from 1 to 20 levels"),
        ({"levels": [{"name": "none", "vehicles": ["LM2"]}]}, "cannot be named 'none'"),
        ({"levels": [{"name": "a", "vehicles": []}]}, r"levels\[0\].vehicles: it is empty"),
        ({"levels": [{"name": "a", "vehicles": [{"axles": [1], "at": 2}]}]}, "crosses the whole bridge"),
        ({"levels": [{"name": "a", "vehicles": ["SV80"]}]}, "rating.vehicle.lift_off: it is for two or three"),
        ({"vehicle": {"impact": 0.8}}, "rating.vehicle.impact: 0.8 is out of range"),
    ],
)
def test_a_bad_rating_is_refused(rating, message):
    with pytest.raises(fastarch.InputError, match=message):
        rated(BRIDGES["filled"](), **rating)
