"""The lane in collapse, standard vehicles, and vehicles that cross both ways."""

import numpy as np
import pytest

import fastarch
import reference
from any_model import any_tables
from arches import case, edited, random_arch
from lane_patterns import every_pattern

BARE = {"vertical": 0, "horizontal": 0, "seismic": 0, "point": [], "patch": []}


@pytest.mark.parametrize("seed", range(0, 140, 3))
def test_the_lane_against_every_pattern(seed):
    """Up to 12 segments every pattern is tried; with 13, it is searched for."""
    segments = 12 + seed % 2
    model = edited(random_arch(seed, ("box", "masonry", "plastic", "box")), loads={"patch": []}).replace(
        segments=segments, lane=9
    )
    result, rows = fastarch.solve(model.replace(prove_lane=False)).collapse, every_pattern(model, 9)[1]
    assert result.lane_proved == (segments == 12)
    if result.status == "ok":
        assert result.multiplier == pytest.approx(rows.collapse_multiplier.min(), rel=1e-8, abs=1e-12)
        shown = [{"start": start, "stop": stop, "vertical": 9} for start, stop in result.lane_loaded]
        status, multiplier = reference.collapse(edited(model, loads={"patch": shown, "lane": 0}))
        assert (status, result.multiplier) == ("ok", pytest.approx(multiplier, rel=1e-8, abs=1e-12))
    else:
        assert set(rows.collapse_status) == {result.status}


@pytest.mark.parametrize("seed", [0, 1, 8, 17, 36, 38, 43, 47, 50, 71])
def test_the_lane_with_a_moving_vehicle(seed):
    model = edited(random_arch(seed), loads=BARE | {"vehicle": {"axles": [30, 60], "spacings": [1.5]}})
    model = model.replace(segments=8, lane=60 / model.arch.span * 3, scaling="live", prove_lane=False)
    result = fastarch.solve(model)
    _, rows = every_pattern(
        model, model.loads.lane, vehicle_at=[*np.linspace(-1.5, model.arch.span, 150), result.collapse.vehicle_at]
    )
    assert result.collapse.status == rows.collapse_status[len(rows) - 1]
    if result.collapse.status == "ok":
        assert result.collapse.multiplier == pytest.approx(rows.collapse_multiplier.min(), rel=1e-7)
        assert any("a search found" in text for text in result.notices["collapse"])


def test_a_beam_under_its_lane():
    beam = fastarch.Model(
        arch={"shape": "straight", "span": 10}, section={"kind": "plastic", "moment": 100}, loads={"lane": 2}
    )
    row = fastarch.solve_many(beam, lane=[2, 0]).iloc[0]
    assert row.collapse_multiplier == pytest.approx(16 * 100 / 10**2 / 2)
    assert (row.collapse_lane_start, row.collapse_lane_stop, row.collapse_lane_length) == pytest.approx((0, 10, 10))


SIMPLE = {  # the greatest moment in a simple beam of 20 m, by hand
    "LM2": 400 * 5,
    "LM1": max(600 * x * (19.4 - x) / 20 + 13.5 * x * (20 - x) for x in np.linspace(9, 11, 20001)),
    "HL93-tandem": max(220 * x * (19.4 - x) / 20 + 4.65 * x * (20 - x) for x in np.linspace(9, 11, 20001)),
    "HL93-truck": max(
        x * (325 * (20 - x) + (35 - 145) * 4.3) / 20 - 35 * 4.3 + 4.65 * x * (20 - x) for x in np.linspace(8, 12, 40001)
    ),
    "LM71": max(
        x * (1000 * (19.2 - x) + 80 * (200 - 6.4 * (19.2 - x))) / 20 - 250 * 1.6 - 80 * (x - 2.4) * (x + 2.4) / 2
        for x in np.linspace(9, 11, 20001)
    ),
}


@pytest.mark.parametrize("standard", SIMPLE)
@pytest.mark.parametrize(("units", "force", "length"), [("kN-m", 1, 1), ("N-mm", 1e3, 1e3), ("t-m", 1 / 9.80665, 1)])
def test_standard_vehicles_on_a_simple_beam(standard, units, force, length):
    beam = fastarch.Model(
        units=units,
        arch={"shape": "straight", "span": 20 * length, "supports": "roller"},
        section={"kind": "plastic", "moment": 5000 * force * length},
        loads={"vehicle": {"standard": standard}},
    )
    assert fastarch.solve(beam).collapse.multiplier == pytest.approx(5000 / SIMPLE[standard], rel=1e-7)


def test_the_standard_is_a_parameter():
    model = edited(case("stone-cart", run=["collapse", "shakedown"]), loads={"vehicle": {"standard": "LM2"}})
    rows = fastarch.solve_many(model, vehicle_standard=[*SIMPLE, "lorry"])
    assert rows.collapse_status.tolist() == ["ok"] * 5 + ["invalid"]
    for k, standard in enumerate(SIMPLE):
        alone = fastarch.solve(model.replace(vehicle_standard=standard))
        assert rows.collapse_multiplier[k] == pytest.approx(alone.collapse.multiplier, rel=1e-8)
        assert rows.shakedown_multiplier[k] == pytest.approx(alone.shakedown.multiplier, rel=1e-8)


@pytest.mark.parametrize("analysis", ["collapse", "nonlinear"])
def test_both_ways_is_the_worse_of_the_two(analysis):
    model = case("stone-cart", run=[analysis], offset=1.5, modulus=5e6)
    listed = [[60, 20, 100], [1, 2.5]]
    ways = [
        edited(model, loads={"vehicle": {"axles": listed[0][::way], "spacings": listed[1][::way]}}) for way in (1, -1)
    ]
    one_way = [fastarch.solve(each)[analysis].multiplier for each in ways]
    assert abs(one_way[0] / one_way[1] - 1) > 1e-3
    for first in (0, 1):
        both = fastarch.solve(ways[first].replace(vehicle_both_ways=True))[analysis]
        assert both.multiplier == pytest.approx(min(one_way), rel=1e-9)
        assert both.vehicle_reversed == (one_way[first] > min(one_way))


def test_an_envelope_holds_both_directions():
    model = case("stone-cart", run=["elastic"], offset=1.5)
    low, high = np.stack(
        [fastarch.solve(model.replace(vehicle_reversed=way)).elastic.envelopes["moment"] for way in (False, True)], 1
    )
    both = fastarch.solve(model.replace(vehicle_both_ways=True)).elastic.envelopes["moment"]
    np.testing.assert_allclose(both, [low.min(axis=0), high.max(axis=0)], atol=1e-9)


def test_the_truck_stretches_to_take_its_relief_off_the_span():
    model = edited(
        case("stone-cart", run=["collapse"], span=7, rise=2.5), loads={"vehicle": {"standard": "HL93-truck"}}
    )
    result = fastarch.solve(model).collapse
    for spacing in np.linspace(4.3, 9, 7):
        own = {"axles": [35, 145, 145], "spacings": [4.3, spacing], "both_ways": True}
        other = fastarch.solve(edited(model, loads={"vehicle": own, "lane": 9.3})).collapse
        assert result.multiplier <= other.multiplier * (1 + 1e-9)
    assert 4.3 <= result.vehicle_spacing <= 9
    assert np.nanmin(result.vehicle_multipliers) == pytest.approx(result.multiplier, rel=1e-9)


def test_a_dip_at_the_very_middle_of_a_symmetric_crossing():
    """The places on either side of it give the same multiplier, but for rounding."""
    model = fastarch.example("masonry").replace(
        run=["collapse"], shape="ellipse", span=4.012, rise=0.741, segments=56, fill_depth=1.009, dispersal_angle=36.25
    )
    depths = {"depth": np.linspace(0.31, 0.4, 24)}
    moving = fastarch.solve_many(model, **depths).collapse_multiplier
    parked = fastarch.solve_many(model.replace(vehicle_at=(4.012 - 1.2) / 2), **depths).collapse_multiplier
    assert np.isclose(moving, parked, rtol=1e-8).sum() > 5
    assert (moving <= parked * (1 + 1e-8)).all()


def test_a_viaduct_that_carries_nothing_is_crossed_to_the_end():
    """Its least multiplier is mere rounding, and so is no scale for the other places."""
    rows = fastarch.solve_many(fastarch.Model(**any_tables(30089)), depth_scale=[0.9, 1.0, 1.1])
    assert list(rows.collapse_status) == ["ok"] * 3
    assert list(rows.collapse_multiplier) == [0.0] * 3
