"""Impact, lift-off, omitted axles, braking and sleepers, against the same loads written out by hand."""

import itertools

import numpy as np
import pytest

import fastarch
from arches import case
from by_hand import as_plain_vehicles, as_point_loads, least_of, with_loads

BOX = {"kind": "box", "width": 3, "depth": 0.5, "slab": 0.12, "web": 0.6, "steel_area": 0.003, "modulus": 3e7}
BOX |= {"steel_strength": 390e3, "concrete_strength": 17e3, "unit_weight": 25}
TRAIN = {"axles": [90, 120, 70], "spacings": [1.3, 2.9]}
KEYS = (
    {"impact": 1.8},
    {"lift_off": True, "impact": 1.4},
    {"omit_relieving": True},
    {"sleepers": 0.65, "omit_relieving": True, "impact": 1.3},
)


def bridge(kind):
    if kind == "bare":
        return fastarch.Model(arch={"span": 12, "rise": 3, "segments": 24}, section=BOX, loads={"dead": 30})
    if kind == "sloping":
        return bridge("bare").replace(offset=1.0, supports="three-hinged")
    if kind == "joints":
        section = {"kind": "masonry", "width": 3, "depth": 0.5, "unit_weight": 20, "modulus": 5e6}
        arch = {"shape": "circle", "span": 9, "rise": 2.5, "segments": 24}
        return fastarch.Model(arch=arch, section=section, loads={"dead": 40})
    if kind == "deck":
        deck = {"level": 3.5, "posts": 3, "section": BOX}
        return fastarch.Model(**vars(bridge("bare")) | {"deck": deck})
    return with_loads(fastarch.example(kind).replace(segments=16), vehicle=None)


BRIDGES = ("bare", "sloping", "joints", "masonry", "viaduct", "deck")


@pytest.mark.parametrize("kind", BRIDGES)
@pytest.mark.parametrize("keys", KEYS, ids=lambda keys: "-".join(keys))
@pytest.mark.parametrize("train", [TRAIN, {"axles": [80] * 3, "spacings": [1.9] * 2}, TRAIN | {"at": 2.2}])
def test_collapse_is_the_least_of_the_forms(kind, keys, train):
    model = bridge(kind)
    found = fastarch.solve_many(with_loads(model, vehicle=train | keys)).collapse_multiplier[0]
    assert found == pytest.approx(least_of(as_plain_vehicles(model, train | keys)), rel=2e-5)


@pytest.mark.parametrize("kind", BRIDGES)
def test_braking_is_the_worse_sense_of_point_loads(kind):
    model, train = bridge(kind), TRAIN | {"braking": 0.3, "impact": 1.2}
    parked = fastarch.solve(with_loads(model, vehicle=train | {"at": 1.1})).collapse
    assert parked.multiplier == pytest.approx(least_of(as_point_loads(model, train, 1.1)), rel=1e-7)
    assert abs(parked.vehicle_braking) == 0.3
    braking = with_loads(model, vehicle=train)
    moving = fastarch.solve(braking).collapse
    places = fastarch.solve_many(braking, vehicle_at=np.r_[moving.vehicle_at, np.linspace(-4, 12, 161)])
    assert places.collapse_multiplier[0] == pytest.approx(moving.multiplier, rel=1e-7)
    assert places.collapse_multiplier.min() >= moving.multiplier * (1 - 1e-5)
    assert np.nanmin(moving.vehicle_multipliers) == pytest.approx(moving.multiplier, rel=1e-7)


def test_the_result_names_the_form_that_gives_it():
    model = bridge("joints")
    train = TRAIN | {"impact": 1.8, "lift_off": True, "omit_relieving": True, "braking": 0.1}
    found = fastarch.solve(with_loads(model, vehicle=train)).collapse
    loads = np.array(TRAIN["axles"]) * np.linspace(found.vehicle_lift_off, 2 - found.vehicle_lift_off, 3)
    loads[found.vehicle_impact_axle - 1] *= 1.8
    ends = [[*map(int, part.split("-"))] for part in found.vehicle_omitted.split(", ") if part != "none"]
    for part in ends:
        loads[part[0] - 1 : part[-1]] = 0
    points = [
        {"at": found.vehicle_at + x, "vertical": load, "horizontal": found.vehicle_braking * load}
        for x, load in zip((0, 1.3, 4.2), loads, strict=True)
        if load and 0 <= found.vehicle_at + x <= 9
    ]
    assert least_of([with_loads(model, point=points)]) == pytest.approx(found.multiplier, rel=1e-7)


@pytest.mark.parametrize("span", [4, 7.6])
def test_lm71_is_the_least_of_every_subset_of_its_axles(span):
    """With the gap in its lane where it is, which no vehicle of one's own has: so the axles are point loads."""
    model = with_loads(fastarch.example("masonry").replace(span=span, rise=span / 4, segments=12), vehicle=None)
    railway = with_loads(model, vehicle={"standard": "LM71"})
    found = fastarch.solve(railway).collapse
    every_axle = fastarch.solve(railway.replace(vehicle_omit_relieving=False)).collapse
    assert found.multiplier <= every_axle.multiplier * (1 + 1e-9)
    at, points = found.vehicle_at, [{"name": f"p{k}", "at": 0, "vertical": 250} for k in range(4)]
    lane = [{"start": start, "stop": stop, "vertical": 80} for start, stop in found.lane_loaded]
    subsets = np.array(list(itertools.product((0, 250), repeat=4)))
    places = {f"p{k}_at": np.clip(at + 1.6 * k, -span, 2 * span) for k in range(4)}
    loads = {f"p{k}_vertical": subsets[:, k] for k in range(4)}
    rows = fastarch.solve_many(with_loads(model, point=points, patch=lane), **places, **loads)
    assert rows.collapse_multiplier.min() == pytest.approx(found.multiplier, rel=1e-6)
    one_axle = least_of([with_loads(model, vehicle={"axles": [250]})])
    assert found.multiplier <= one_axle * (1 + 1e-6)


@pytest.mark.parametrize("kind", ["bare", "joints", "deck"])
@pytest.mark.parametrize("place", [{}, {"at": 2.0}])
@pytest.mark.parametrize("keys", KEYS[1:], ids=lambda keys: "-".join(keys))
def test_envelopes_cover_every_form(kind, place, keys):
    tables = {"service": {"concrete_stress": 9e3, "steel_stress": 2.5e5}}
    model = fastarch.Model(**vars(bridge(kind)) | tables | {"analysis": {"run": ["elastic", "service"]}})
    train = TRAIN | keys | place
    row = fastarch.solve_many(with_loads(model, vehicle=train)).iloc[0]
    each = [fastarch.solve_many(own).iloc[0] for own in as_plain_vehicles(model, train)]
    for column, worst in (
        ("elastic_first_yield_live", min),
        ("elastic_moment_max", max),
        ("service_multiplier", np.nanmin),
    ):
        assert row[column] == pytest.approx(worst([own[column] for own in each]), rel=1e-3), column
    deepest = max(abs(own.service_deflection_live) for own in each)
    assert abs(row.service_deflection_live) == pytest.approx(deepest, rel=1e-3)


def test_shakedown_is_under_all_forms_in_turn():
    """Two axles that each come and go are two point loads, and are worse together than either form alone."""
    model, train = bridge("bare").replace(run=["shakedown"]), {"axles": [100, 100], "spacings": [6], "at": 3}
    found = least_of([with_loads(model, vehicle=train | {"omit_relieving": True})], "shakedown_multiplier")
    points = [{"at": x, "vertical": 100} for x in (3, 9)]
    assert found == pytest.approx(least_of([with_loads(model, point=points)], "shakedown_multiplier"), rel=1e-7)
    assert found < 0.99 * least_of(as_plain_vehicles(model, train | {"omit_relieving": True}), "shakedown_multiplier")


@pytest.mark.parametrize("kind", ["bare", "deck", "joints"])
def test_the_envelope_of_a_braking_axle_is_that_of_parked_ones(kind):
    model = bridge(kind).replace(run=["elastic"], segments=48)  # so that a parked axle adds no section
    braking = with_loads(model, vehicle={"axles": [100], "braking": 0.5})
    places = np.clip(fastarch.solve(model).elastic.influence.load_x, 1e-6, model.arch.span - 1e-6)
    point = with_loads(model, point=[{"name": "p", "at": 1, "vertical": 100}])
    rows = fastarch.solve_many(point, p_at=places, p_horizontal=[[50], [-50]])
    found = fastarch.solve(braking).elastic
    assert found.moment_max == pytest.approx(rows.elastic_moment_max.max(), rel=2e-3)
    assert found.moment_min == pytest.approx(rows.elastic_moment_min.min(), rel=2e-3)


@pytest.mark.parametrize(
    ("kind", "analysis", "field", "place"),
    [
        ("bare", "buckling", "multiplier", {"at": 2.0}),
        ("deck", "buckling", "multiplier", {"at": 2.0}),
        ("bare", "nonlinear", "multiplier", {"at": 2.0}),
        ("bare", "nonlinear", "multiplier", {"sleepers": 0.5}),
        ("joints", "thrust", "geometric_factor_live", {}),
        ("joints", "thrust", "geometric_factor_live", {"at": 2.0}),
    ],
)
def test_the_other_searches_try_every_form(kind, analysis, field, place):
    model, train = bridge(kind).replace(run=[analysis]), TRAIN | {"impact": 1.5} | place
    found = getattr(fastarch.solve(with_loads(model, vehicle=train))[analysis], field)
    assert found == pytest.approx(least_of(as_plain_vehicles(model, train), f"{analysis}_{field}"), rel=1e-3)


KIP, FOOT = 4.4482216152605, 0.3048
STANDARDS = {
    "SV80": [([130] * 6, [1.2, 1.2, g, 1.2, 1.2]) for g in (1.2, 5, 9)],
    "SV100": [([165] * 6, [1.2, 1.2, g, 1.2, 1.2]) for g in (1.2, 5, 9)],
    "SV196": [([165] * 9 + [180, 180, 100], [1.2] * 4 + [g] + [1.2] * 3 + [4.0, 1.6, 4.4]) for g in (1.2, 5, 9)],
    "Type3": [(KIP * np.array([16, 17, 17]), FOOT * np.array([15, 4]))],
    "Type3S2": [(KIP * np.array([10, 15.5, 15.5, 15.5, 15.5]), FOOT * np.array([11, 4, 22, 4]))],
    "Type3-3": [(KIP * np.array([12, 12, 12, 16, 14, 14]), FOOT * np.array([15, 4, 15, 16, 4]))],
}


@pytest.mark.parametrize("kind", ["sloping", "joints", "viaduct"])
def test_the_special_and_the_legal_vehicles(kind):
    model = bridge(kind)
    rows = fastarch.solve_many(with_loads(model, vehicle={"standard": "LM2"}), vehicle_standard=list(STANDARDS))
    for (name, each), row in zip(STANDARDS.items(), rows.itertuples(), strict=True):
        own = [with_loads(model, vehicle={"axles": axles, "spacings": gaps, "both_ways": True}) for axles, gaps in each]
        found = fastarch.solve(with_loads(model, vehicle={"standard": name})).collapse
        assert found.multiplier == pytest.approx(least_of(own), rel=2e-5) == row.collapse_multiplier
        assert np.nanmin(found.vehicle_multipliers) == pytest.approx(found.multiplier, rel=1e-7)
        assert not name.startswith("SV") or round(found.vehicle_spacing, 9) in (1.2, 5, 9)


def test_each_key_can_be_swept_from_none():
    model = with_loads(bridge("masonry"), vehicle=TRAIN)
    keys = {"impact": [1, 1.5], "lift_off": [True, False], "braking": [0, 0.2], "sleepers": [0.6, 0]}
    columns = {f"vehicle_{key}": values for key, values in (keys | {"omit_relieving": [False, True]}).items()}
    for k, row in enumerate(fastarch.solve_many(model, **columns).itertuples()):
        alone = model.replace(**{name: values[k] for name, values in columns.items()})
        assert row.collapse_multiplier == pytest.approx(least_of([alone]), rel=2e-5)


def test_what_a_vehicle_cannot_take_is_refused():
    model = case("exact-live")
    with pytest.raises(fastarch.InputError, match="lift_off: it is for two or three axles"):
        with_loads(model, vehicle={"standard": "SV80", "lift_off": True})
    with pytest.raises(fastarch.InputError, match="omit_relieving: every subset is tried, of at most 12"):
        with_loads(model, vehicle={"axles": [1] * 13, "spacings": [1] * 12, "omit_relieving": True})
    with pytest.raises(fastarch.InputError, match="merge them into 200"):
        with_loads(model, vehicle={"axles": [1] * 70, "spacings": [1] * 69, "sleepers": 0.3})
    with pytest.raises(fastarch.InputError, match="one load on each axle"):
        fastarch.mechanism(with_loads(model, vehicle=TRAIN | {"at": 9, "impact": 2}), [])
    rows = fastarch.solve_many(
        with_loads(bridge("bare"), vehicle={"standard": "LM2", "lift_off": True}), vehicle_standard=["LM2", "SV80"]
    )
    assert rows.collapse_status.tolist() == ["ok", "invalid"]
