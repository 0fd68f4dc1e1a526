"""Load cases with their own target, analyses and vehicle."""

import numpy as np
import pytest

import fastarch
from by_hand import least_of, with_loads

BOX = {"kind": "box", "width": 3, "depth": 0.9, "slab": 0.2, "web": 0.6, "steel_area": 0.004, "modulus": 3e7}
BOX |= {"steel_strength": 390e3, "concrete_strength": 17e3, "unit_weight": 25}
CRANE = {"axles": [200, 200], "spacings": [3], "at": 5}
CASES = [
    {"name": "lorry", "run": ["collapse"], "live_factor": 1.35, "target": 1.5},
    {"name": "crane", "run": ["collapse", "buckling"], "vehicle": CRANE, "vehicle_scale": 0.5, "target": 16.0},
    {"name": "in use", "run": "service", "target": 1.1},
]


def bridge(cases=CASES, run=("collapse", "service", "buckling", "quantities"), **tables):
    loads = {"dead": 40, "vehicle": {"axles": [300]}}
    given = {"arch": {"span": 30, "rise": 6, "segments": 20}, "section": BOX, "loads": loads, "load_cases": cases}
    given |= {"service": {"concrete_stress": 1.2e4, "steel_stress": 3e5}, "analysis": {"run": run}}
    return fastarch.Model(**given | tables)


def test_each_case_has_its_own_vehicle_analyses_and_target(tmp_path):
    model, plain = bridge(), bridge([], ["collapse"])
    result = fastarch.solve(model)
    lorry = least_of([plain.replace(live_factor=1.35)])
    crane = least_of([with_loads(plain, vehicle=CRANE | {"axles": [100, 100]})])
    assert lorry < crane < 16
    found = [(case.name, case.multiplier, case.target, case.passes) for case in result.collapse.load_cases]
    assert found == [("lorry", pytest.approx(lorry), 1.5, True), ("crane", pytest.approx(crane), 16, False)]
    assert (result.collapse.load_case, result.collapse.passes, result.passes) == ("crane", False, False)
    assert [case.name for case in result.service.load_cases] == ["in use"]
    assert result.service.multiplier == pytest.approx(least_of([bridge([], ["service"])], "service_multiplier"))
    assert "which misses its target of 16, in the load case 'crane'" in result.verdict
    row = fastarch.solve_many(model, depth=[0.9, 1.5])
    assert (row.collapse_passes.tolist(), row.collapse_load_case[0]) == ([False, True], "crane")
    alone = model.in_load_case("crane")
    assert (alone.loads.vehicle.axles, alone.analysis.run) == ((200, 200), ("collapse", "buckling", "quantities"))
    fastarch.save(model, tmp_path / "cases.toml")
    assert fastarch.load(tmp_path / "cases.toml") == model


def test_a_target_without_cases_and_as_a_parameter():
    model = bridge([], ["collapse", "elastic"])
    plain = fastarch.solve(model)
    assert (plain.passes, plain.collapse.passes) == (None, None)
    assert "collapse_passes" not in fastarch.solve_many(model)
    between = (plain.collapse.multiplier + plain.elastic.first_yield_live) / 2
    rows = fastarch.solve_many(model, target=[0.01, between, 99])
    assert (rows.collapse_passes.tolist(), rows.elastic_passes.tolist()) == ([1, 1, 0], [1, 0, 0])
    assert "elastic misses its target" in fastarch.solve(model.replace(target=between)).verdict


def test_targets_rank_unlike_scalings_and_a_case_with_none_must_reach_one():
    cases = [{"name": "all", "scaling": "all", "target": 100}, {"name": "live"}, {"name": "empty", "vehicle": []}]
    result = fastarch.solve(bridge(cases, ["collapse"]))
    assert (result.collapse.load_case, [case.target for case in result.collapse.load_cases]) == ("all", [100, 1, 1])
    assert result.collapse.load_cases[2].status == "no_mechanism"
    assert not any("scaling" in text for text in result.distinct_warnings)


def test_a_case_brings_a_vehicle_to_a_model_that_has_none_and_keeps_its_axis():
    arch = {"span": 30, "rise": 6, "segments": 20, "shape": "funicular", "funicular_share": 0.5}
    cases = [{"name": "crane", "vehicle": fastarch.Vehicle(**CRANE), "vehicle_at": 7}]
    for loads in ({"dead": [80, 20, 40]}, {"dead": [80, 20, 40], "vehicle": {"axles": [900], "at": 3}}):
        model = bridge(cases, ["collapse"], arch=arch, loads=loads).replace(rise=7)
        found = fastarch.solve(model).collapse
        assert (found.vehicle_at, found.multiplier) == (7, pytest.approx(least_of([model.in_load_case("crane")])))


def shares(model):
    result = fastarch.solve(model)
    return np.array(
        [case.multiplier / case.target for each in result.values() for case in each.load_cases if case.target]
    )


def test_size_optimise_and_steel_meet_the_target_of_each_case():
    model = bridge(sweep={"vary": {"depth": {"start": 0.5, "stop": 2}}})
    sized = fastarch.size(model, "depth")
    assert shares(model.replace(depth=sized.value)).min() == pytest.approx(1, abs=1e-7)
    assert fastarch.solve(model.replace(depth=sized.value)).passes
    assert sized.multiplier == pytest.approx(sized.target, rel=1e-7)
    best = fastarch.optimise(model, "volume")
    assert best.values["depth"] == pytest.approx(sized.value, rel=1e-5)
    assert [(each.load_case, each.target) for each in best.checks if each.analysis == "collapse"] == [
        ("lorry", 1.5),
        ("crane", 16),
    ]
    assert min(each.multiplier / each.target for each in best.checks) == pytest.approx(1, rel=1e-5)
    layout = fastarch.least_steel(model)
    assert 1 <= shares(layout.model.replace(run=["collapse"])).min() < 1.002


def test_a_study_s_target_is_for_the_cases_that_have_none():
    model = bridge([{"name": "own", "live_factor": 2, "target": 1.5}, {"name": "other"}], ["collapse"])
    with pytest.raises(fastarch.InputError, match="target: the load case 'other' has none"):
        fastarch.size(model, "depth")
    with pytest.raises(fastarch.InputError, match="target: there is none"):
        fastarch.size(bridge([], ["collapse"]), "depth")
    for target, case, reached in ((2, "own", 1.5), (5, "other", 5)):
        found = fastarch.size(model, "depth", target)
        assert (found.load_case, found.target, found.multiplier) == (case, reached, pytest.approx(reached))


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ({"run": ["nonlinear"]}, "'a': run: the model does not run nonlinear"),
        ({"run": ["colapse"]}, "did you mean 'collapse'"),
        ({"vehicle": {"axels": [1]}}, "'a': vehicle: unknown key 'axels'"),
        ({"vehicle": "LM1"}, "vehicle: it must be a table"),
        ({"target": 0}, "target: 0 is out of range"),
    ],
)
def test_a_bad_case_is_refused(case, message):
    with pytest.raises(fastarch.InputError, match=message):
        bridge([{"name": "a"} | case], ["collapse"])


def test_the_vehicle_that_a_case_replaces_cannot_be_varied():
    with pytest.raises(fastarch.InputError, match="the load case 'crane' sets it too"):
        fastarch.solve_many(bridge(), vehicle_scale=[1, 2])


def test_a_sweep_counts_the_variants_that_miss_their_target(tmp_path):
    model = bridge(CASES[:2], ["collapse", "buckling"], sweep={"vary": {"depth": [0.8, 0.9, 1.5]}})
    assert fastarch.sweep(model, tmp_path / "r").notices["The collapse analysis does not reach its target."] == 2
