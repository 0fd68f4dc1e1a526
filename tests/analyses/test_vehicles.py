"""The worst place of a moving vehicle."""

import numpy as np
import pytest

import fastarch
from arches import case, edited, random_arch


def random_train(seed, kind):
    rng, model = np.random.default_rng(seed), random_arch(seed, [kind])
    axles, span = rng.integers(1, 30), model.arch.span
    vehicle = {"axles": rng.uniform(20, 200, axles), "spacings": span * 10 ** rng.uniform(-1.5, 0.5, axles - 1)}
    loads = {"vehicle": vehicle, "vertical": 0, "horizontal": 0, "seismic": 0}
    return edited(model, loads=loads).replace(segments=int(rng.integers(8, 30)), scaling="live")


@pytest.mark.parametrize(
    ("kind", "seed"),
    [*(("masonry", seed) for seed in range(21)), *((k, s) for k in ("box", "plastic") for s in range(0, 7, 2))],
)
def test_no_place_of_40000_is_worse(kind, seed):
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
