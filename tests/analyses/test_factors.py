"""Separate factors, shrinkage, and a temperature that no multiplier scales."""

import numpy as np
import pytest

import fastarch
from arches import case
from by_hand import least_of, with_loads

BOX = {"kind": "box", "width": 3, "depth": 0.7, "slab": 0.15, "web": 0.6, "steel_area": 0.004, "modulus": 3e7}
BOX |= {"steel_strength": 390e3, "concrete_strength": 17e3, "unit_weight": 25}
LOADS = {"dead": 30, "point": [{"at": 6, "vertical": 100}]}
SERVICE = {"concrete_stress": 2e4, "steel_stress": 3e5}


def arch(run, **tables):
    given = {"arch": {"span": 24, "rise": 4, "segments": 24}, "section": BOX, "loads": LOADS, "service": SERVICE}
    return fastarch.Model(**given | {"analysis": {"run": run}} | tables)


FRAMES = ({}, {"deck": {"level": 5, "posts": 5, "section": BOX, "post_stiffness": 5e6, "post_weight": 3}})


def test_no_factor_above_one_raises_the_resistance_of_the_fill():
    plain = case("rating-factors").replace(weight_factor=1, fill_factor=1, surfacing_factor=1)
    limits = fastarch.solve(plain).collapse.layer_limit
    for factors, share in (
        ({"dead_factor": 1.35}, 1),
        ({"fill_factor": 1.2, "surfacing_factor": 1.75}, 1),
        ({"dead_factor": 0.9}, 0.9),
        ({"dead_factor": 1.35, "fill_factor": 0.8, "surfacing_factor": 0.8}, 0.8),
    ):
        np.testing.assert_allclose(fastarch.solve(plain.replace(**factors)).collapse.layer_limit, share * limits)
    heavier = plain.replace(unit_weight=27, fill_unit_weight=19 * 1.35, surfacing_unit_weight=23 * 1.35)
    by_hand = heavier.replace(mobilisation=1 / 3 / 1.35)
    assert least_of([plain.replace(dead_factor=1.35)]) == pytest.approx(least_of([by_hand]), rel=1e-9)


def test_each_factor_is_on_its_own_load_and_beside_the_general_one():
    model = with_loads(arch(["collapse"], **FRAMES[1]), lane=5, vehicle={"standard": "LM1", "at": 3})
    factored = model.replace(dead_factor=1.1, weight_factor=1.2, live_factor=1.3, lane_factor=0.5)
    weights = {"unit_weight": 33, "deck_unit_weight": 33, "post_weight": 3.96, "dead": 33}
    by_hand = with_loads(
        model.replace(**weights),
        lane=0.65 * 32,
        point=[{"at": 6, "vertical": 130}],
        vehicle={"axles": [390, 390], "spacings": [1.2], "at": 3},
    )
    assert least_of([factored]) == pytest.approx(least_of([by_hand]), rel=1e-9)


def test_shrinkage_takes_the_thrust_of_the_closed_form():
    """Of a flat two-hinged parabola that does not stretch: H = 15·EI·ε/(8·f²)."""
    section = {"kind": "plastic", "moment": 900, "inertia": 0.01, "modulus": 3e7}
    shape = {"span": 100, "rise": 1, "supports": "two-hinged"}
    model = fastarch.Model(arch=shape, section=section, loads={"shrinkage": -2e-4}, analysis={"run": ["elastic"]})
    found = fastarch.solve(model.replace(dead_factor=1.5)).elastic
    assert found.thrust_loss_shrinkage == pytest.approx(1.5 * 15 * 3e5 * 2e-4 / 8, rel=1e-3) == -found.thrust


def test_shrinkage_of_a_level_ring_is_a_spread_of_its_supports():
    model = arch(["elastic", "service", "nonlinear"])
    shrunk, spread = (fastarch.solve_many(model, **each).iloc[0] for each in ({"shrinkage": -1e-4}, {"spread": 24e-4}))
    for column in ("elastic_first_yield_live", "elastic_moment_max", "service_multiplier", "service_multiplier_all"):
        assert shrunk[column] == pytest.approx(spread[column], rel=1e-9)
    assert shrunk.nonlinear_multiplier == pytest.approx(spread.nonlinear_multiplier, rel=2e-3)
    plain = fastarch.solve(model)
    assert abs(shrunk.elastic_first_yield_live / plain.elastic.first_yield_live - 1) > 0.02


def test_a_tie_does_not_shrink():
    """The arch shortens by ε·L against a tie that is free to keep its length, as against supports that are held."""
    held = arch(["elastic"]).replace(supports="two-hinged", shrinkage=-3e-4)
    tied = fastarch.Model(**vars(held.replace(supports="roller")) | {"tie": {"stiffness": 1e15}})
    found = fastarch.solve(tied)
    assert found.elastic.moment_max == pytest.approx(fastarch.solve(held).elastic.moment_max, rel=1e-5)
    assert "Posts and ties do not shrink." in found.distinct_remarks


@pytest.mark.parametrize("frame", FRAMES, ids=["ring", "deck"])
@pytest.mark.parametrize(
    ("analysis", "field", "scaling"),
    [
        ("elastic", "first_yield_live", "live"),
        ("elastic", "first_yield_all", "all"),
        ("service", "multiplier", "live"),
        ("service", "multiplier", "all"),
        ("shakedown", "multiplier", "live"),
        ("nonlinear", "multiplier", "live"),
    ],
)
def test_a_held_temperature_is_the_scaled_one_that_ends_at_the_same_degrees(frame, analysis, field, scaling):
    model, column = with_loads(arch([analysis], **frame), temperature=[-20, 10]), f"{analysis}_{field}"
    model = model.replace(scaling=scaling, live_factor=1.5)
    held = least_of([model.replace(temperature_factor=0.6)], column)
    ends = np.array([-20, 10]) * 0.6 / (1.5 * held)
    scaled = least_of([model.replace(temperature_low=ends[0], temperature_high=ends[1])], column)
    assert held == pytest.approx(scaled, rel=3e-3 if analysis == "nonlinear" else 1e-6)
    assert analysis == "nonlinear" or abs(held / least_of([model], column) - 1) > 0.01


@pytest.mark.parametrize("frame", FRAMES, ids=["ring", "deck"])
def test_the_forces_as_given_include_a_held_temperature(frame):
    model = with_loads(arch(["elastic", "service"], **frame), temperature=[-20, 10])
    held, scaled = (fastarch.solve_many(each) for each in (model.replace(temperature_factor=1), model))
    same = held.filter(regex="moment_m|stress|deflection|post_force").columns
    np.testing.assert_allclose(held[same], scaled[same], rtol=1e-6)


def test_an_analysis_that_leaves_shrinkage_out_says_so():
    found = fastarch.solve(arch(["collapse", "buckling", "shakedown"]).replace(shrinkage=-2e-4))
    assert all(any("loads.shrinkage" in text for text in texts) for texts in found.warnings.values())
    for analysis in ("shakedown", "nonlinear"):
        with pytest.raises(fastarch.InputError, match=f"temperature_factor: {analysis} cannot hold"):
            arch([analysis]).replace(scaling="all", temperature_low=-10, temperature_factor=1)


def test_no_factor_touches_the_quantities():
    model = arch(["quantities"], **FRAMES[1])
    plain, factored = (fastarch.solve(model.replace(weight_factor=factor)).quantities for factor in (1, 1.35))
    assert factored.weight == plain.weight > 0
