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


def test_a_thick_ring_of_few_joints():
    """Most loadings make no mechanism in it, and so lead nowhere. Parked, it is tried under every pattern."""
    vehicle = {"axles": [72.84, 89.292], "spacings": [4.1856], "positions": 41}
    model = fastarch.Model(
        arch={
            "shape": "funicular",
            "span": 12,
            "rise": 3.5556,
            "offset": 0.98376,
            "funicular_share": 0.5,
            "segments": 7,
        },
        section={"kind": "masonry", "width": 2.025, "depth": 0.92738},
        loads={
            "dead": [[0, 70.691], [4.4784, 62.032], [12, 59.688]],
            "point": [{"at": 6, "vertical": 68.573, "length": 0.5}],
            "lane": 8.148,
            "vehicle": vehicle | {"both_ways": True},
        },
    )
    moving = fastarch.solve_many(model).iloc[0]
    places = np.r_[moving.collapse_vehicle_at, np.linspace(-4.2, 12, 200)]
    forms = (edited(model, loads={"vehicle": vehicle | {"reversed": turned}}) for turned in (False, True))
    least = np.nanmin([fastarch.solve_many(each, vehicle_at=places).collapse_multiplier for each in forms])
    assert moving.collapse_multiplier == pytest.approx(least, rel=1e-7)


def test_a_span_of_few_joints_gets_fresh_starts_of_the_lane():
    tables = any_tables(2954)
    loads = tables["loads"] | {"lane": 28.78, "vehicle": {"axles": [54.16], "spacings": []}}
    model = fastarch.Model(**tables | {"loads": loads, "analysis": {"run": ["collapse"]}})
    parked = fastarch.solve_many(model, vehicle_at=np.linspace(24, 44, 41)).collapse_multiplier
    assert fastarch.solve_many(model).collapse_multiplier[0] <= parked.min() * (1 + 1e-9) < 6


@pytest.mark.parametrize("rise", [14, 29, 44])
def test_a_lane_and_a_vehicle_between_first_places(rise):
    """The crown hinge and the weak spot give dips of their own, among places that a scan clears."""
    steel = [[0, 0.04], [93, 0.04], [97, 0.002], [101, 0.04], [143, 0.04]]
    model = edited(
        fastarch.example().replace(rise=rise, supports="three-hinged"),
        section={"steel_area": steel},
        loads={"patch": [], "vehicle": {"standard": "LM1", "scale": 3}},
        sweep={"vary": {}},
    )
    moving = fastarch.solve_many(model).iloc[0]
    places = np.r_[moving.collapse_vehicle_at, np.linspace(-1.2, 143, 1500)]
    parked = fastarch.solve_many(model, vehicle_at=places).collapse_multiplier
    assert moving.collapse_multiplier == pytest.approx(parked.min(), rel=1e-7)
