"""Bridges whose worst loading is easy to miss, against the vehicle parked in many places."""

import numpy as np
import pytest

import fastarch
from any_model import any_tables
from arches import edited


def by_rail(arch, section, fill, **vehicle):
    return fastarch.Model(
        arch={"shape": "circle", "measured": "intrados"} | arch,
        section={"kind": "masonry", "unit_weight": 22} | section,
        fill={"unit_weight": 18} | fill,
        loads={"vehicle": {"standard": "LM71"} | vehicle},
    )


def starter(rise, depth):
    model = fastarch.example("masonry").replace(run=["collapse"], rise=rise, depth=depth)
    return edited(model, loads={"vehicle": {"standard": "LM71", "length": 0.4}})


RAILWAYS = {
    "all but exhausted, so that its pivots move": by_rail(
        {"shape": "ellipse", "span": 9, "rise": 1.7388, "segments": 30},
        {"width": 3.012, "depth": 0.35743, "compressive_strength": 10_480},
        {"depth": 0.7245, "friction_angle": 37.9, "mobilisation": 0.1177},
        length=0.2505,
    ),
    "a dip between two nodes of the lines": by_rail(
        {"span": 4, "rise": 0.8792, "segments": 30},
        {"width": 3.393, "depth": 0.32206, "compressive_strength": 14_390, "friction": 0.6395},
        {"depth": 0.8156, "friction_angle": 30.35, "mobilisation": 0.516},
        length=0.2647,
    ),
    "a pattern that only polishing finds": by_rail(
        {"span": 23.3, "rise": 10.513, "segments": 15},
        {"width": 3.925, "depth": 1.5743, "compressive_strength": 5197, "friction": 0.645},
        {"depth": 1.404, "friction_angle": 38.53, "mobilisation": 0.4851},
        length=0.2537,
        sleepers=0.6,
    ),
    "a worse pattern beside the dip": starter(3.7321, 0.73136),
    "two patterns that tie": starter(3.6309, 0.68554),
}


@pytest.mark.parametrize("name", RAILWAYS)
def test_a_train_is_nowhere_worse_parked(name):
    model = RAILWAYS[name]
    moving = fastarch.solve_many(model).iloc[0]
    places = np.r_[moving.collapse_vehicle_at, np.linspace(-5.5, model.arch.span + 0.7, 1200)]
    parked = fastarch.solve_many(model, vehicle_at=places).collapse_multiplier
    assert moving.collapse_multiplier == pytest.approx(parked.min(), rel=1e-7)


THICK = (
    fastarch.Model(
        arch={"shape": "catenary", "span": 20, "rise": 6.814, "segments": 16},
        section={"kind": "masonry", "width": 3.663, "depth": 1.9113},
        loads={"dead": 63.34, "vertical": [0.8974, 5.4405, 10.867], "lane": 25.81}
        | {"vehicle": {"axles": [64.78, 108.46], "spacings": [5], "positions": 41}},
    ),
    fastarch.Model(
        arch={"shape": "pointed", "span": 15.97, "rise": 5.3052, "radius": 10.663}
        | {"division": "length", "segments": 13, "measured": "intrados"},
        section={"kind": "masonry", "width": 2.824, "depth": [0.8773, 0.9688, 1.0824]}
        | {"friction": 0.8596, "unit_weight": 19.6},
        loads={"dead": 56.6, "vertical": 11.52, "lane": 9}
        | {"vehicle": {"axles": [63.88, 47.91], "spacings": [1.2768], "positions": 41}},
    ),
)


@pytest.mark.parametrize("model", THICK, ids=lambda model: model.arch.shape)
def test_a_thick_ring_of_few_joints(model):
    """Most loadings make no mechanism in it, and so lead nowhere."""
    moving = fastarch.solve_many(model).iloc[0]
    places = np.r_[moving.collapse_vehicle_at, np.linspace(-5, model.arch.span, 300)]
    parked = fastarch.solve_many(model, vehicle_at=places).collapse_multiplier
    assert moving.collapse_multiplier == pytest.approx(parked.min(), rel=1e-7)


def test_a_span_of_few_joints_gets_fresh_starts_of_the_lane():
    tables = any_tables(2954)
    loads = tables["loads"] | {"lane": 28.78, "vehicle": {"axles": [54.16], "spacings": []}}
    model = fastarch.Model(**tables | {"loads": loads, "analysis": {"run": ["collapse"]}})
    parked = fastarch.solve_many(model, vehicle_at=np.linspace(24, 44, 41)).collapse_multiplier
    assert fastarch.solve_many(model).collapse_multiplier[0] <= parked.min() * (1 + 1e-9) < 6


def test_a_notch_between_first_places():
    """It is 1 % weaker than midspan, for its moment. The axle must stand on it, among places that a scan clears."""
    notch = 0.99 * 100 * 0.5 * 19.5 / 10**2
    beam = fastarch.Model(
        arch={"shape": "straight", "supports": "roller", "span": 20, "segments": 80},
        section={"kind": "plastic", "moment": [[0, 100], [0.25, 100], [0.5, notch], [0.75, 100], [20, 100]]},
        loads={"lane": 0.01, "vehicle": {"axles": [10]}},
    )
    moment = 0.5 * 19.5 * (10 / 20 + 0.01 / 2)
    assert fastarch.solve_many(beam).collapse_multiplier[0] == pytest.approx(notch / moment, rel=1e-9)


def test_nudged_rotations_fail_no_probe():
    """On this backed ring, they leave the work equation of many probes a few parts in ten million off."""
    tables = any_tables(41894)
    vehicle = {key: value for key, value in tables["loads"]["vehicle"].items() if key != "at"}
    model = fastarch.Model(**tables | {"loads": tables["loads"] | {"vehicle": vehicle}, "load_cases": []})
    moving = fastarch.solve_many(model).iloc[0]
    assert moving.collapse_status == "ok"
    parked = fastarch.solve_many(model, vehicle_at=[moving.collapse_vehicle_at, *np.linspace(-2, 12, 30)])
    assert moving.collapse_multiplier == pytest.approx(parked.collapse_multiplier.min(), rel=1e-7)


def test_a_train_leaves_nothing_behind_for_the_next_variant():
    rng = np.random.default_rng(0)
    variants = {"rise": rng.uniform(1.5, 4.4, 40), "depth": rng.uniform(0.25, 0.8, 40)}
    variants |= {"segments": rng.integers(13, 50, 40), "offset": rng.choice([0, 0.2], 40)}
    forth = fastarch.solve_many(starter(3, 0.6), **variants)
    back = fastarch.solve_many(starter(3, 0.6), **{name: column[::-1] for name, column in variants.items()})
    assert (forth.collapse_status == "ok").sum() > 25
    assert forth.equals(back[::-1].reset_index(drop=True))
