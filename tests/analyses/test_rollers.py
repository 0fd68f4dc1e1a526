"""A hinge on the left and a roller on the right, in every analysis."""

import numpy as np
import pytest

import fastarch
import reference
from arches import case, edited, random_arch
from frame import Frame, dense_multiplier


@pytest.mark.parametrize("seed", [*range(0, 35, 3), *range(70, 105, 3)])
def test_collapse_agrees_with_highs(seed):
    model = random_arch(seed).replace(supports="roller", dead_scale=0.1)
    result, (status, multiplier) = fastarch.solve(model).collapse, reference.collapse(model)
    assert (result.status, result.multiplier) == (status, multiplier and pytest.approx(multiplier, rel=1e-8))
    if multiplier:
        assert result.reactions.right.horizontal == pytest.approx(0, abs=1e-9 * abs(result.reactions.left.vertical))


@pytest.mark.parametrize("seed", range(6))
def test_elastic_forces_and_buckling_agree_with_beam_elements(seed):
    model = random_arch(seed).replace(supports="roller", segments=160, run=["elastic", "buckling"])
    result, frame = fastarch.solve(model), Frame(model)
    distinct = np.append(True, np.abs(np.diff(frame.statics.z)) > 1e-9 * model.arch.span)
    moments = result.elastic.moment_dead[distinct]
    np.testing.assert_allclose(frame.forces(1, 0)[0], moments, atol=1e-3 * np.abs(moments).max())
    assert result.buckling.multiplier == pytest.approx(dense_multiplier(model), rel=2e-3)


def test_a_simple_beam_has_no_redundant():
    beam = case("propped-cantilever", supports="roller", shape="parabola", rise=0.2, segments=10, modulus=1, inertia=1)
    result = fastarch.solve(beam.replace(run=["collapse", "shakedown", "elastic"], temperature_low=-20, spread=0.1))
    found = result.collapse.multiplier, result.shakedown.multiplier, result.elastic.first_yield_all
    assert found == pytest.approx((8, 8, 8))
    assert fastarch.mechanism(beam, [2]).upper == pytest.approx(2 / (0.2 * 0.8))
    creeping = edited(beam.replace(dead=1), creep={"case": "arch", "alpha": 3}, analysis={"run": ["creep"]})
    values = fastarch.solve(creeping).creep.values
    assert (values["thrust_final"], values["moment_crown_final"]) == pytest.approx((0, 1 / 8), abs=1e-12)


def test_masonry_cannot_stand_on_a_roller():
    result = fastarch.solve(case("oppenheim", supports="roller", run=["collapse", "thrust"]))
    assert result.collapse.status == result.thrust.status == "fails_under_dead_load"


def test_a_beam_that_arches_says_so_and_one_on_a_roller_needs_steel():
    beam = case("field/rc-beam")
    held, free = (fastarch.size(beam.replace(supports=supports), "steel_area", 1) for supports in ("fixed", "roller"))
    assert "arching" in held.note
    assert "arching" not in free.note
    assert free.value > held.value
