"""Spans on piers, and buttresses."""

import numpy as np
import pandas as pd
import pytest

import fastarch
from arches import case, edited
from bridges import check_against_blocks, random_bridge, scattered


def collapse(model):
    return fastarch.solve(model).collapse


@pytest.mark.parametrize("spans", [1, 2, 4])
@pytest.mark.parametrize("seed", range(10))
def test_random_viaducts_against_rigid_blocks(seed, spans):
    check_against_blocks(random_bridge(seed, spans))


@pytest.mark.parametrize(("seed", "spans", "count"), [*((seed, 3, 400) for seed in range(12)), (0, 10, 40), (1, 50, 3)])
def test_every_variant_converges_with_tight_bounds(seed, spans, count):
    model = random_bridge(seed, spans)
    rows = fastarch.solve_many(model, **scattered(model, count, seed))
    assert "not_converged" not in set(rows.collapse_status)
    assert not (rows.collapse_upper - rows.collapse_lower > 1e-7 * rows.collapse_upper).any()


@pytest.mark.parametrize("name", ["viaduct-weight", "viaduct-passive"])
def test_stocky_piers_give_the_single_span(name):
    stocky = collapse(case(name, pier_thickness=30, p_at=38 + 2.5))
    alone = collapse(fastarch.Model(**case(name, p_at=2.5).model_dump() | {"viaduct": None}))
    assert stocky.multiplier == pytest.approx(alone.multiplier, rel=1e-9)
    assert [(hinge.span, hinge.joint) for hinge in stocky.hinges] == [(2, hinge.joint) for hinge in alone.hinges]
    assert (stocky.moving_spans, stocky.moving_piers) == ("2", "none")


@pytest.mark.parametrize("x", [1.7, 7.4, 12, 21])
def test_mirror_symmetry(x):
    spans, more = (
        [{"span": 7, "rise": 2.5}, {}, {"depth": 0.55, "shape": "parabola"}],
        {"abutment_height": 2, "abutment_thickness": 4},
    )
    model = case("viaduct-passive", seismic=1e-4, p_at=x)
    one = collapse(edited(model, viaduct={"spans": spans} | more))
    other = collapse(edited(model.replace(seismic=-1e-4, p_at=25.4 - x), viaduct={"spans": spans[::-1]} | more))
    assert one.multiplier == pytest.approx(other.multiplier, rel=1e-9)
    assert sorted(hinge.x for hinge in one.hinges) == pytest.approx(sorted(25.4 - hinge.x for hinge in other.hinges))


def test_a_buttress_tips_as_statics_says():
    """Under its own weight alone, a block tips when the acceleration is its thickness over its height."""
    model = case("viaduct-buttresses", span=0.02, rise=0.005, depth=0.004, abutment_height=40, abutment_thickness=8)
    assert collapse(model).multiplier == pytest.approx(0.2, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_vehicle_and_a_lane_cross_every_span(seed):
    model = edited(
        random_bridge(seed, 3).replace(scaling="live"),
        loads={"point": [], "patch": [], "vehicle": {"axles": [50, 80], "spacings": [1.6]}},
    )
    result, rows = collapse(model), fastarch.solve_many(model, vehicle_at=np.linspace(-6, 4.5 * model.arch.span, 2500))
    if result.status != "ok":
        assert set(rows.collapse_status) == {result.status}
        return
    assert rows.collapse_multiplier.min() * 0.98 < result.multiplier <= rows.collapse_multiplier.min() * (1 + 1e-6)
    with_lane = collapse(model.replace(lane=10))
    patches = [{"start": start, "stop": stop, "vertical": 10} for start, stop in with_lane.lane_loaded]
    assert with_lane.multiplier < result.multiplier
    assert collapse(
        edited(model, loads={"patch": patches}).replace(vehicle_at=with_lane.vehicle_at)
    ).multiplier == pytest.approx(with_lane.multiplier, rel=1e-8)


def test_a_long_viaduct_with_a_lane_draws_its_curve_near_the_worst_place():
    loads = {"point": [], "vehicle": {"axles": [100], "positions": 21}, "lane": 5}
    model = edited(case("viaduct-passive", spans=6, segments=10), loads=loads)
    result = collapse(model)
    assert np.abs(result.vehicle_positions - result.vehicle_at).max() == pytest.approx(model.arch.span)
    assert result.vehicle_multipliers.min() == pytest.approx(result.multiplier, rel=1e-6)


def test_spans_and_their_own_values_are_swept_and_sized(tmp_path):
    model = case("viaduct-weight", p_at=3)
    rows = fastarch.solve_many(model, spans=[[1], [2], [4]], span2_rise=[1.5, 3], pier_thickness=1.1)
    for row in rows.itertuples():
        variant = model.replace(spans=row.spans, span2_rise=row.span2_rise, pier_thickness=1.1)
        assert (len(variant.viaduct.each), collapse(variant).multiplier) == (
            row.spans,
            pytest.approx(row.collapse_multiplier, rel=1e-10),
        )
    for name in ("pier_thickness", "span1_depth"):
        assert collapse(model.replace(**{name: fastarch.size(model, name, 550).value})).multiplier == pytest.approx(550)
    assert fastarch.size(model.replace(p_at=21), "spans", 1).value == 2  # with one, the load is off the bridge
    swept = edited(model, sweep={"vary": {"pier_thickness": [0.5, 0.8, 1.2, 9], "spans": [2, 3]}})
    assert fastarch.sweep(swept, tmp_path / "r").analyses["collapse"].statuses == {"invalid": 2, "ok": 6}
    assert {"1", "1-2"} <= set(pd.read_parquet(tmp_path / "r").collapse_moving_spans)
    assert "1-2" in fastarch.report(tmp_path / "r").read_text()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        *(({"run": [name]}, f"{name} does not take a") for name in ("thrust", "elastic", "buckling", "quantities")),
        ({"pier_thickness": 0.6}, "overlap"),
        ({"spans": 51}, "1 to 50"),
        ({"measured": "axis"}, "intrados"),
        ({"rise": 5}, "horseshoe"),
        ({"abutment_height": 3}, "abutment_thickness"),
        ({"abutment_height": 3, "abutment_thickness": 0.2}, "past its buttress"),
        ({"span2_shape": "pointed"}, r"spans\[1\].rise"),
        ({"p_at": 40}, "off the span"),
    ],
    ids=str,
)
def test_what_it_refuses(changes, message):
    with pytest.raises(fastarch.InputError, match=message):
        case("viaduct-weight", **changes)


@pytest.mark.parametrize("level", [-0.3, 0.3])
def test_a_ring_that_passes_the_upright_at_its_lower_end_is_refused(level):
    with pytest.raises(fastarch.InputError, match="horseshoe"):
        edited(case("viaduct-weight"), viaduct={"spans": [{"rise": 3.95}, {}], "piers": [{"level": level}]})


def test_a_long_viaduct_finds_the_worst_place_too():
    six_spans = case("viaduct-passive", spans=6)
    model = edited(six_spans.replace(span5_depth=0.4), loads={"point": [], "vehicle": {"axles": [1]}})
    rows = fastarch.solve_many(model, vehicle_at=np.linspace(0, 54, 900))
    assert 0.99 * rows.collapse_multiplier.min() < collapse(model).multiplier <= rows.collapse_multiplier.min()


def test_spans_far_from_the_vehicle_do_not_change_the_worst_place():
    short = fastarch.example("viaduct").replace(vehicle_standard="LM2")
    twelve, fifty = fastarch.solve_many(short, spans=[12, 50]).collapse_multiplier
    assert fifty == pytest.approx(twelve, rel=1e-5)


def test_the_curve_of_a_long_viaduct_with_a_lane_is_that_of_parked_vehicles():
    model = fastarch.example("viaduct").replace(spans=6, segments=10)
    model = edited(model, loads={"vehicle": {"axles": [100, 300], "spacings": [2], "both_ways": True}, "lane": 20})
    result = fastarch.solve(model).collapse
    places, turned = result.vehicle_positions[::10], result.vehicle_reversed
    parked = fastarch.solve_many(model.replace(vehicle_reversed=turned), vehicle_at=places).collapse_multiplier
    assert result.vehicle_multipliers[::10] == pytest.approx(parked, rel=1e-3)
