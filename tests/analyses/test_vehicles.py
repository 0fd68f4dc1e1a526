"""The worst place of a moving vehicle."""

import numpy as np
import pytest

import fastarch
from arches import case, edited, random_arch
from fastarch_kernels.core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK
from fastarch_kernels.programs.solution import Solution
from fastarch_kernels.statics import State
from fastarch_kernels.traffic.worst_loading import confirmed


def random_train(seed, kind):
    rng, model = np.random.default_rng(seed), random_arch(seed, [kind])
    axles, span = rng.integers(1, 30), model.arch.span
    vehicle = {"axles": rng.uniform(20, 200, axles), "spacings": span * 10 ** rng.uniform(-1.5, 0.5, axles - 1)}
    loads = {"vehicle": vehicle, "vertical": 0, "horizontal": 0, "seismic": 0}
    return edited(model, loads=loads).replace(segments=int(rng.integers(8, 30)), scaling="live")


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "seeds"), [("masonry", range(21)), ("box", (0, 2, 4, 6)), ("plastic", (0, 2, 4, 6))])
def test_no_place_of_40000_is_worse(kind, seeds):
    assert [no_place_is_worse(kind, seed) for seed in seeds].count("ok") >= len(seeds) / 2


def no_place_is_worse(kind, seed):
    model = random_train(seed, kind)
    moving = fastarch.solve_many(model).iloc[0]
    places = np.linspace(-sum(model.loads.vehicle.spacings), model.arch.span, 40_000)
    parked = fastarch.solve_many(model, vehicle_at=[moving.collapse_vehicle_at, *places])
    assert parked.collapse_status[0] == moving.collapse_status
    if moving.collapse_status == "ok":
        assert parked.collapse_multiplier[0] == pytest.approx(moving.collapse_multiplier, rel=1e-9)
        assert parked.collapse_multiplier.min() >= moving.collapse_multiplier * (1 - 1e-7)
    else:
        assert set(parked.collapse_status) == {moving.collapse_status}
    return moving.collapse_status


@pytest.mark.parametrize(("kind", "count"), [("masonry", 12), ("box", 6)])
def test_no_axle_over_any_section_of_a_fine_mesh_is_worse(kind, count):
    """On such a mesh, most places are cleared in runs."""
    assert [no_section_is_worse(kind, seed) for seed in range(count)].count("ok") >= count / 2


def no_section_is_worse(kind, seed):
    model = random_train(seed, kind)
    span = model.arch.span
    spacings = [0.13 * span, 0.02 * span][: seed % 3]
    vehicle = {"axles": [60, 140, 90][: seed % 3 + 1], "spacings": spacings}
    model = edited(model, loads={"vehicle": vehicle}).replace(segments=400 + 100 * seed)
    moving = fastarch.solve_many(model).iloc[0]
    x = fastarch.solve(edited(model, loads={"vehicle": None, "vertical": 1})).collapse.x
    places = np.subtract.outer(np.r_[x - 1e-9 * span, x + 1e-9 * span], np.cumsum([0, *spacings])).ravel()
    parked = fastarch.solve_many(model, vehicle_at=places)
    if moving.collapse_status == "ok":
        assert parked.collapse_multiplier.min() >= moving.collapse_multiplier * (1 - 1e-7)
    else:
        assert moving.collapse_status in set(parked.collapse_status)
    return moving.collapse_status


def test_the_worst_joint_is_found_where_the_multiplier_is_nearly_level():
    cart = case("stone-cart", segments=1280, run=["collapse"])
    variants = {"rise": np.linspace(2.4, 2.5, 60), "depth": 0.756, "compressive_strength": 10_500}
    moving = fastarch.solve_many(cart, **variants)
    near = moving.collapse_vehicle_at.to_numpy() + np.linspace(-0.1, 0.1, 401)[:, None]
    parked = fastarch.solve_many(cart, vehicle_at=near, **variants).collapse_multiplier.to_numpy().reshape(near.shape)
    assert (moving.collapse_status == "ok").sum() > 30
    assert not (parked < moving.collapse_multiplier.to_numpy() * (1 - 1e-9)).any()


@pytest.mark.parametrize(
    ("kind", "seed", "segments"),
    [
        pytest.param("plastic", 149, 30, id="worst just beside a point load"),
        pytest.param("plastic", 401, 16, id="a mechanism that the next place barely drives"),
        pytest.param("box", 694, 50, id="an axle over a pin"),
        pytest.param("masonry", 547, 16, id="an axle over a pin of masonry"),
    ],
)
def test_hard_crossings(kind, seed, segments):
    rng, model = np.random.default_rng(seed), random_arch(seed, [kind])
    axles, span = rng.integers(1, 5), model.arch.span
    vehicle = {"axles": rng.uniform(20, 200, axles), "spacings": span * 10 ** rng.uniform(-2, 0, axles - 1)}
    model = edited(model, loads={"vehicle": vehicle, "vertical": 0, "horizontal": 0, "seismic": 0})
    model = model.replace(segments=segments, scaling="live")
    parked = fastarch.solve_many(model, vehicle_at=np.linspace(-sum(vehicle["spacings"]), span, 20_000))
    least = parked.collapse_multiplier.min()
    assert (1 - 5e-3) * least < fastarch.solve_many(model).collapse_multiplier[0] < (1 + 1e-7) * least


@pytest.mark.parametrize(
    ("status", "lower", "least", "expected"),
    [
        (OK, 850.0, -1.0, NOT_CONVERGED),
        (OK, 850.0, 18.0, NOT_CONVERGED),
        (NO_MECHANISM, np.nan, 18.0, NOT_CONVERGED),
        (OK, 18.0, 18.0, OK),
        (NO_MECHANISM, np.nan, np.inf, NO_MECHANISM),
        (FAILS_UNDER_DEAD_LOAD, np.nan, -1.0, FAILS_UNDER_DEAD_LOAD),
    ],
)
def test_a_search_that_its_last_solve_contradicts_gives_no_number(status, lower, least, expected):
    found = Solution(status, lower, lower, lower, State(0.0, 0.0, 0.0, 1.0, lower), 4, 0)
    assert confirmed(found, least).status == expected


def test_shear_is_the_greatest_over_all_places():
    """On a simple beam, one axle beside a support puts all of itself into the shear there."""
    beam = edited(
        case("field/rc-beam", supports="roller", unit_weight=0, dead=0, vertical=0),
        loads={"vehicle": {"axles": [100]}, "point": [], "patch": []},
    )
    result = fastarch.solve(beam.replace(run=["collapse", "section"]))
    expected = 100 * result.collapse.multiplier / result.section.shear_resistance
    assert result.collapse.shear_utilisation == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("seed", range(35, 70))
def test_an_axle_on_a_support_drives_no_mechanism(seed):
    loads = {"vehicle": {"axles": [50]}, "vertical": 0, "horizontal": 0, "seismic": 0, "point": [], "patch": []}
    model = edited(random_arch(seed), loads=loads, section={"compressive_strength": None, "friction": None})
    rows = fastarch.solve_many(
        model.replace(scaling="live"), vehicle_at=[[0], [model.arch.span]], segments=range(8, 60)
    )
    assert not (rows.collapse_multiplier < 1e-6).any()
    assert "not_converged" not in set(rows.collapse_status)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("viaduct", {"pier_height": 7.36, "pier_thickness": 1.15}),
        ("masonry", {"dispersal_angle": 54, "rise": 4.2, "fill_depth": 0.2}),
        ("masonry", {"segments": 400}),
    ],
    ids=["ripples from joint to joint", "a footprint that jumps", "a fine mesh"],
)
def test_no_place_on_the_fill_is_worse(name, changes):
    model = fastarch.example(name).replace(run=["collapse"], **changes)
    model = edited(model, loads={"vehicle": {"axles": [400], "length": 0.35}})
    found = fastarch.solve_many(model).collapse_multiplier[0]
    parked = fastarch.solve_many(model, vehicle_at=np.linspace(-2, 30 if model.viaduct else 11, 4000))
    assert found == pytest.approx(parked.collapse_multiplier.min(), rel=2e-4)
    assert found <= parked.collapse_multiplier.min() * (1 + 1e-9)
