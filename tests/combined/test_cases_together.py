"""The files of cases/combined: each was solved wrongly where two features meet, and says how."""

import json
import re
import tomllib

import numpy as np
import pytest

import fastarch
import relations
from any_model import Dice
from arches import CASES, case, edited
from bridges import check_against_blocks

FOLDER = CASES / "combined"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def given(name, **changes):
    return case(f"combined/{name}", **changes)


def tables_of(name):
    tables = tomllib.loads((FOLDER / f"{name}.toml").read_text())
    tables["arch"]["span"] = tables["arch"].get("span") or tables["arch"]["points"][-1][0]
    return {"analysis": {"run": ["collapse"]}} | tables | {"loads": {"point": [], "patch": []} | tables["loads"]}


def multiplier(model, analysis="collapse"):
    return fastarch.solve(model.replace(run=[analysis]))[analysis].multiplier


def test_every_case_has_a_test():
    tests = "".join(path.read_text() for path in CASES.parent.glob("*/test_*.py"))
    untested = [path.name for path in FOLDER.glob("*.toml") if path.name not in EXPECTED]
    assert [name for name in untested if not re.search(f'["/]{name[:-5]}[".]', tests)] == []


@pytest.mark.parametrize("name", ["pointed-fill", "pointed-crown", "load-on-crown-hinge", "survey-service"])
def test_the_mirror_image_is_the_same(name):
    assert relations.mirror_image(tables_of(name), Dice(0))


def test_the_struts_are_those_of_a_linear_program_of_blocks():
    assert check_against_blocks(given("fill-over-piers")).multiplier == pytest.approx(2.0574, rel=1e-4)


def test_the_fill_between_two_rings_adds_no_force_to_the_bridge():
    result = fastarch.solve(given("fill-over-piers")).collapse
    from_left, from_right = result.layer_left < 0, result.layer_right < 0
    assert result.layer_force[~from_left & ~from_right].sum() > 0
    outside = result.layer_force[from_left].sum() - result.layer_force[from_right].sum()
    assert result.push.sum() == pytest.approx(outside, abs=1e-9 * result.layer_force.sum())


@pytest.mark.parametrize("segments", [20, 40, 80])
def test_an_axle_over_the_edge_of_a_springing_does_not_end_the_search(segments):
    model = given("upright-springings", segments=segments)
    parked = fastarch.solve_many(model, vehicle_at=np.linspace(0, 6, 201))
    assert "not_converged" not in set(parked.collapse_status)
    assert 0.95 < multiplier(model) / parked.collapse_multiplier.min() <= 1 + 1e-9


def test_the_optimum_that_is_written_solves_to_its_target(tmp_path):
    fastarch.optimise(given("case-and-scale"), "cost", 6, out=tmp_path / "best.toml")
    assert multiplier(fastarch.load(tmp_path / "best.toml")) == pytest.approx(6, rel=1e-3)


def test_a_load_case_keeps_the_axis_that_was_built():
    model = given("case-moves-axis")
    alone = model.in_load_case("deck heavier on the left")
    assert [multiplier(model), multiplier(alone)] == pytest.approx([6.548] * 2, rel=1e-4)
    assert multiplier(fastarch.Model(**alone.model_dump())) == multiplier(alone)


def test_a_scale_reaches_a_span_with_its_own_depth():
    scaled, by_hand = fastarch.solve(given("scale-skips-span")).collapse.load_cases
    assert scaled.multiplier == pytest.approx(by_hand.multiplier, rel=1e-9)


def test_a_row_with_friction_after_one_without():
    model = given("friction-after-none")
    rows = fastarch.solve_many(model, friction=[np.nan, 0.3, np.nan, 0.3], rise=[0.6, 0.6, 2.5, 2.5])
    assert rows.collapse_multiplier[1] == pytest.approx(18.099, rel=1e-4)
    alone = fastarch.solve_many(model, friction=[0.3], rise=[2.5]).filter(regex="hinge|multiplier")
    assert rows[alone.columns].iloc[3].astype(str).tolist() == alone.iloc[0].astype(str).tolist()


def test_a_row_after_a_row_of_another_span():
    rows = [fastarch.solve_many(given("row-after-row"), span=[first, 12]).iloc[1] for first in (12, 14, 60)]
    assert rows[0].collapse_status == "ok"
    assert rows[0].astype(str).tolist() == rows[1].astype(str).tolist() == rows[2].astype(str).tolist()


def test_the_loaded_lane_entered_as_patches_gives_the_same():
    model = given("lane-in-gap")
    result = fastarch.solve(model).collapse
    vehicle = {"axles": [250] * 4, "spacings": [1.6] * 3, "length": 0.6, "at": 22.33}
    patches = [{"start": start, "stop": stop, "vertical": 80} for start, stop in result.lane_loaded]
    by_hand = fastarch.Model(**tables_of("lane-in-gap") | {"loads": {"vehicle": vehicle, "patch": patches}})
    assert multiplier(by_hand) == pytest.approx(result.multiplier, rel=1e-6)


def test_the_report_of_a_long_train(tmp_path):
    assert "Collapse governs" in fastarch.report(given("many-axles"), tmp_path / "sheet.html").read_text()


@pytest.mark.parametrize("segments", [27, 28])
def test_shakedown_is_not_above_collapse(segments):
    model = given("shakedown-above-collapse", segments=segments)
    assert 0 < multiplier(model, "shakedown") <= multiplier(model) * (1 + 1e-9)


def test_converge_names_the_mesh_that_was_used():
    study = fastarch.converge(given("converge-nonlinear"), 0.01, "nonlinear")
    assert study.segments >= 64
    assert all(rung.elements >= max(rung.segments, 64) for rung in study.ladder)


def test_the_optimum_holds_in_shear():
    best = fastarch.optimise(given("optimum-fails-in-shear"), "cost", 3)
    found = fastarch.solve(best.model).collapse
    assert best.status == "ok"
    assert found.multiplier >= 3 * (1 - 1e-6)
    assert found.shear_utilisation <= 1 + 1e-6


def test_a_size_holds_in_shear():
    model = given("optimum-fails-in-shear", stirrup_area=0.006)
    sized = fastarch.size(model, "web", 3)
    assert fastarch.solve(model.replace(web=sized.value)).collapse.shear_utilisation == pytest.approx(1, abs=1e-3)


def test_nonlinear_is_not_compared_with_a_collapse_that_has_the_fill():
    result = fastarch.solve(given("verdict-fill"))
    assert result.verdict.startswith("Collapse governs, at 3.9")
    assert "nonlinear is not compared" in result.verdict
    assert result.nonlinear.loss is None


def test_the_verdict_of_thrust_has_the_least_factor():
    result = fastarch.solve(given("verdict-thrust"))
    assert result.thrust.geometric_factor_live < 1 < result.thrust.geometric_factor
    assert "under the live loads too, which is below 1" in result.verdict


def test_thrust_is_of_the_ring_alone_where_that_stands():
    filled, bare = (fastarch.solve(given("verdict-thrust", mobilisation=share)).thrust for share in (0.33, 0))
    assert not filled.needs_fill
    assert (filled.least, filled.geometric_factor) == pytest.approx((bare.least, bare.geometric_factor))
    assert filled.least > 0


def test_seismic_load_on_fill_that_resists_is_warned_of():
    assert "seismic load on fill that resists" in fastarch.solve(given("seismic-fill")).verdict
    assert "fill that resists" not in fastarch.solve(given("seismic-fill", mobilisation=0)).verdict


def test_a_patch_that_stays_put_is_warned_of(caplog):
    fastarch.solve_many(given("span-leaves-patch"), span=[60, 100])
    assert "Warning: The span varies" in caplog.text
    caplog.clear()
    fastarch.solve_many(given("span-leaves-patch"), span=[60, 100], queue_stop=[30, 50])
    assert "The span varies" not in caplog.text


def test_a_lane_in_buckling_and_thrust_is_no_better_than_half_the_span_loaded():
    ring = given("verdict-thrust", modulus=5e6, run=["buckling", "thrust"])
    lane, half = (
        fastarch.solve(edited(ring, loads={"vehicle": None} | loads))
        for loads in ({"lane": 40}, {"patch": [{"start": 0, "stop": 3.8, "vertical": 40}]})
    )
    assert lane.thrust.geometric_factor_live <= half.thrust.geometric_factor_live < lane.thrust.geometric_factor
    assert lane.buckling.multiplier <= half.buckling.multiplier
