"""The funicular axis."""

import numpy as np
import pytest

import fastarch
from arches import edited, random_arch

STIFF = {"kind": "plastic", "moment": 50, "squash_load": 4000, "area": 1.0, "inertia": 1e-12, "modulus": 3e7}


def funicular(section=STIFF, run="elastic", **loads):
    arch = {"shape": "funicular", "span": 20, "rise": 6}
    return fastarch.Model(arch=arch, section=section, loads=loads, analysis={"run": run})


@pytest.mark.parametrize("offset", [0, 4])
@pytest.mark.parametrize(
    "loads",
    [
        {"dead": [30, 5, 50]},
        {"dead": [[0, 9], [7.3, 1], [20, 30]], "patch": [{"start": 2.1, "stop": 9, "vertical": 40, "dead": True}]},
        {"point": [{"at": at, "vertical": 300, "dead": True} for at in (0, 5, 13.37, 20)]},
    ],
    ids=["law", "points", "kinks"],
)
def test_it_does_not_bend_when_it_cannot_shorten(loads, offset):
    result = fastarch.solve(funicular(**loads).replace(unit_weight=25, offset=offset)).elastic
    assert np.abs(result.moment_dead).max() < 1e-8 * result.thrust * 6
    assert np.abs(result.shear_dead[1:-1]).max() < 1e-6 * result.thrust


@pytest.mark.parametrize("seed", range(0, 140, 12))
def test_with_three_hinges_no_section_bends(seed):
    model = random_arch(7 * seed, ("box", "masonry", "rc")).replace(
        shape="funicular", supports="three-hinged", run=["elastic"]
    )
    dead = {
        kind: [vars(each) | {"horizontal": 0} for each in getattr(model.loads, kind)] for kind in ("point", "patch")
    }
    result = fastarch.solve(edited(model, loads=dead)).elastic
    # The couple of a curved slice is followed to first order. That shows only in these rings, which are metres deep.
    allowed = 1e-4 * np.ravel(model.section.depth)[-1] if model.section.kind == "masonry" else 1e-6 * model.arch.rise
    assert np.abs(result.moment_dead).max() < allowed * result.thrust


@pytest.mark.parametrize(("shape", "dead", "weight"), [("parabola", 10, 0), ("catenary", 0, 25)])
def test_the_known_funiculars(shape, dead, weight):
    run = ["collapse", "shakedown", "buckling", "nonlinear", "quantities"]
    section, patch = STIFF | {"inertia": 2e-4, "unit_weight": weight}, {"start": 0, "stop": 10, "vertical": 3}
    model = funicular(section, run, dead=dead, patch=[patch])
    rows = fastarch.solve_many(model, shape=["funicular", shape], rise=[[6], [3]])
    for column in (*(f"{name}_multiplier" for name in run[:-1]), "quantities_volume"):
        np.testing.assert_allclose(rows[column][::2], rows[column][1::2], rtol=1e-3 if "nonlinear" in column else 1e-6)


def test_tolkmitts_rule_and_factors():
    """Half of 200 kN of live load is 5 kN/m. Neither a factor nor a load case moves the axis."""
    model = funicular(
        run="collapse",
        dead=[30, 5, 30],
        patch=[{"name": "q", "start": 0, "stop": 8, "vertical": 10}],
        vehicle={"axles": [120]},
    )
    expected = fastarch.solve(edited(model, loads={"dead": [35, 10, 35], "vehicle": None})).collapse.y
    model = model.replace(funicular_share=0.5, vehicle_at=0)
    cases = [{"name": "other", "dead_factor": 1.2, "live_factor": 3, "q_vertical": 1, "dead_crown": 6}]
    for each in (model, model.replace(live_factor=2), fastarch.Model(**model.model_dump() | {"load_cases": cases})):
        np.testing.assert_allclose(fastarch.solve(each).collapse.y[1:], expected, atol=1e-10)


def test_what_it_refuses():
    for call, message in (
        (funicular, "no load to follow"),
        (lambda: funicular(dead=[5, -1, 5]), "downward"),
        (lambda: fastarch.example().replace(funicular_share=0.5), "remove it"),
    ):
        with pytest.raises(fastarch.InputError, match=message):
            call()
