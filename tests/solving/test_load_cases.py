"""Load cases and load factors."""

import json

import numpy as np
import pandas as pd
import pytest

import fastarch
from arches import ROOT, case, edited, random_arch

DESIGN = fastarch.load(ROOT / "sweeps/design.toml")
NAMES = [each["name"] for each in DESIGN.load_cases]


def with_cases(model, *cases):
    return fastarch.Model(**model.model_dump() | {"load_cases": cases})


@pytest.mark.parametrize("seed", range(0, 140, 13))
def test_factors_are_the_same_as_larger_loads(seed):
    run = ["collapse", "elastic", "shakedown", "buckling"]
    model = random_arch(seed, ("box", "masonry", "plastic", "rc")).replace(
        run=run, lane=2, spread=1e-3, temperature_high=9
    )
    loads, factors = model.loads, {True: 1.35, False: 1.5}
    local = {
        kind: [
            vars(each) | {part: factors[each.dead] * getattr(each, part) for part in ("vertical", "horizontal")}
            for each in getattr(loads, kind)
        ]
        for kind in ("point", "patch")
    }
    larger = edited(model, loads=local).replace(
        dead_scale=1.35,
        unit_weight=1.35 * 22,
        spread=1.35e-3,
        vertical_scale=1.5,
        horizontal_scale=1.5,
        seismic=1.5 * loads.seismic,
        lane=3,
        temperature_high=13.5,
    )
    factored = fastarch.solve_many(model, dead_factor=1.35, live_factor=1.5)
    expected = fastarch.solve_many(larger)
    numbers = [name for name in expected.select_dtypes(float) if "hinge" not in name and "lane" not in name]
    pd.testing.assert_frame_equal(factored[numbers], expected[numbers], rtol=1e-6)


@pytest.mark.parametrize("analysis", ["collapse", "shakedown", "buckling", "nonlinear"])
def test_the_worst_is_the_least_of_separate_solves(analysis):
    model, rng = DESIGN.replace(run=[analysis]), np.random.default_rng(0)
    given = {
        "rise": rng.uniform(12, 48, 60),
        "depth_crown": rng.uniform(0.5, 3, 60),
        "steel_area": rng.uniform(0, 0.05, 60),
    }
    rows = fastarch.solve_many(model, **given)
    apart = [fastarch.solve_many(model.in_load_case(name), **given) for name in NAMES]
    ranks = [np.where(each[f"{analysis}_status"] == "ok", each[f"{analysis}_multiplier"], -1) for each in apart]
    worst = np.argmin(ranks, axis=0)
    assert rows[f"{analysis}_load_case"].tolist() == [NAMES[k] for k in worst]
    expected = pd.DataFrame([apart[k].iloc[row] for row, k in enumerate(worst)])
    for column in (f"{analysis}_multiplier", f"{analysis}_status"):
        assert rows[column].equals(expected[column].astype(rows[column].dtype))
    assert len(set(worst)) > 1
    assert "invalid" in set(rows[f"{analysis}_status"])


def test_a_case_that_fails_under_its_dead_load_is_the_worst():
    model = with_cases(
        fastarch.example(),
        {"name": "weak", "live_factor": 1e3},
        {"name": "=heavy", "dead_factor": 9},
        {"name": "idle", "live_factor": 0},
    )
    result = fastarch.solve(model)
    assert (result.collapse.status, result.collapse.load_case) == ("fails_under_dead_load", "=heavy")
    listed = json.loads(json.dumps(result.to_dict()))["collapse"]["load_cases"]
    assert [each["status"] for each in listed] == ["ok", "fails_under_dead_load", "no_mechanism"]
    assert listed[0]["multiplier"] == pytest.approx(6.465914510e-3)


def test_what_governs_is_over_all_cases():
    cases = {"name": "soft", "modulus": 2e6}, {"name": "weak", "concrete_strength": 900}
    model = with_cases(fastarch.example().replace(run=["collapse", "buckling"]), *cases)
    result = fastarch.solve(model)
    assert (result.buckling.load_case, result.collapse.load_case) == ("soft", "weak")
    assert result.buckling.governs == "collapse"
    assert result.buckling.governing_multiplier == pytest.approx(result.collapse.multiplier)


def test_analyses_with_no_multiplier():
    stone = with_cases(case("stone-cart", vehicle_at=2), {"name": "light"}, {"name": "heavy", "vehicle_scale": 3})
    assert fastarch.solve(stone.replace(run=["thrust"])).thrust.load_case == "heavy"
    column = with_cases(fastarch.example("column"), {"name": "bent", "moment": 150}, {"name": "plain", "moment": 10})
    assert {each.load_case for each in fastarch.solve(column).values()} == {"bent"}


def test_a_scale_acts_on_the_law_that_a_variant_gives():
    rows = fastarch.solve_many(with_cases(fastarch.example(), {"name": "twice", "dead_scale": 2}), dead=[4.0])
    assert rows.collapse_multiplier[0] == pytest.approx(
        fastarch.solve(fastarch.example().replace(dead=8)).collapse.multiplier
    )


def test_only_one_case_has_a_lane_and_a_notice():
    model = with_cases(
        fastarch.example(), {"name": "queue", "spread": 0.1}, {"name": "lane", "queue_vertical": 0, "lane": 4}
    )
    rows = fastarch.solve_many(model, rise=[29])
    assert rows.collapse_load_case[0] == "queue"
    assert np.isnan(rows.collapse_lane_length[0])
    notices = fastarch.solve(model.replace(prove_lane=False)).notices["collapse"]
    assert len([text for text in notices if "lane" in text or "spread" in text]) == 2


def test_a_parameter_that_a_case_sets_cannot_be_varied(tmp_path):
    for call in (
        lambda: edited(DESIGN, sweep={"vary": {"seismic": [0, 1]}}),
        lambda: fastarch.solve_many(DESIGN, seismic=[0, 1]),
        lambda: fastarch.sweep(DESIGN, tmp_path / "r", variants=pd.DataFrame({"seismic": [0.0]})),
        lambda: fastarch.size(DESIGN, "seismic", 1),
        lambda: fastarch.function(DESIGN, ["seismic"]),
    ):
        with pytest.raises(fastarch.InputError, match=r"seismic.*'earthquake' sets it too"):
            call()
    assert not (tmp_path / "r").exists()


@pytest.mark.parametrize(
    ("cases", "message"),
    [
        ([{"rise": 3}], "has no name"),
        ([{"name": "a"}, {"name": "a"}], "two are named"),
        ([{"name": "a", "rize": 3}], "'a'.*did you mean 'rise'"),
        ([{"name": "a", "queue_stop": 900}], "'a'.*off the span"),
        ([{"name": "a", "rise": "high"}], "'a'.*not a number"),
        ([{"name": "a", "dead_scale": "x"}], "'a'.*one number"),
    ],
)
def test_a_bad_case(cases, message):
    with pytest.raises(fastarch.InputError, match=f"load_cases.*{message}"):
        with_cases(fastarch.example(), *cases)


def test_studies_sweeps_and_the_report_name_the_case(tmp_path):
    model = edited(DESIGN.replace(run=["collapse", "quantities"]), sweep={"samples": 256})
    worst = fastarch.solve(model).collapse
    slopes = fastarch.sensitivity(model)
    assert slopes.load_case == fastarch.converge(model).load_case == worst.load_case
    assert "seismic" not in slopes.derivatives
    f = fastarch.function(model, ["rise"])
    assert slopes.derivatives["rise"] == pytest.approx((f([29.001]) - f([28.999])) / 0.002, rel=1e-5)
    sized = fastarch.size(model, "depth_crown", 1.5)
    again = fastarch.solve(model.replace(depth_crown=sized.value)).collapse
    assert (again.multiplier, again.load_case) == (pytest.approx(sized.multiplier), sized.load_case)
    assert fastarch.sweep(model, tmp_path / "r").analyses["collapse"].weakest["load_case"] in NAMES
    page = fastarch.report(tmp_path / "r").read_text()
    assert "Which load case is the worst" in page
    assert "Pareto front" in page
