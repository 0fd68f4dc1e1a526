"""`where`, `require`, and the greatest value. A fixed beam has λ = 16·M/(q·l²), and deflects by q·l⁴/384EI."""

import numpy as np
import pandas as pd
import pytest

import fastarch


def beam(require=(), run=("collapse",), **sweep):
    """A rectangle of unit width."""
    return fastarch.Model(
        arch={"shape": "straight", "span": 10, "segments": 20},
        section={"kind": "plastic", "modulus": 3e7},
        loads={"vertical": 50},
        variables={"h": 0.5},
        links={"moment": "2e4 * h**2 / 4", "area": "h", "inertia": "h**3 / 12"},
        service={"steel_stress": 1e4} if "service" in run else None,
        analysis={"run": run, "require": require},
        sweep=sweep or None,
    )


STIFF = {"require": ["service_deflection < span / 8000"], "run": ["collapse", "service"]}
STIFF_DEPTH = (12 * 50 * 10**4 / (384 * 3e7 * 10 / 8000)) ** (1 / 3)


def test_where_leaves_variants_out(tmp_path):
    model = beam(where="0 < h < 0.45 or span > 10", vary={"span": [10, 12], "h": [-1, 0.4, 0.5]}, tolerance=0.01)
    summary = fastarch.sweep(model, tmp_path / "rows")
    rows = pd.read_parquet(tmp_path / "rows")
    assert rows.collapse_status.tolist() == ["excluded", "ok", "excluded", "invalid", "ok", "ok"]
    assert rows.collapse_multiplier.notna().tolist() == rows.collapse_extrapolated.notna().tolist()
    assert summary.analyses["collapse"].statuses == {"excluded": 2, "invalid": 1, "ok": 3}
    assert fastarch.variant(tmp_path / "rows", 2).variables == {"h": 0.5}
    cases = fastarch.Model(**model.model_dump() | {"load_cases": [{"name": "a"}, {"name": "b", "live_factor": 2}]})
    found = fastarch.solve_many(cases, span=rows.span, h=rows.h)
    assert found.collapse_status.tolist() == rows.collapse_status.tolist()
    np.testing.assert_allclose(2 * found.collapse_multiplier, rows.collapse_multiplier)
    assert fastarch.solve_many(beam(where="sqrt(h - 1) < 9"), h=0.5).collapse_status[0] == "invalid"


def test_excluded_samples_are_no_part_of_a_probability(tmp_path):
    vary = {"h": {"mean": 0.25, "std": 0.02}}  # it fails under 0.25
    summary = fastarch.sweep(beam(where="h < 0.25", design="sobol", samples=64, vary=vary), tmp_path / "rows")
    assert (summary.failure_probability().estimate, summary.failure_probability().samples) == (1, 32)


def test_rows_and_the_verdict_say_whether_the_requirements_are_met():
    model = beam(**STIFF)
    rows = fastarch.solve_many(model, h=[0.99 * STIFF_DEPTH, 1.01 * STIFF_DEPTH, -1])
    assert rows.meets_requirements.tolist() == [False, True, False]
    result = fastarch.solve(model)
    assert "service_deflection < span / 8000 is not met" in result.verdict
    assert result.to_dict()["meets_requirements"] is result.meets_requirements is False
    assert model.replace(run=["collapse"]).analysis.require == ()
    unloaded = fastarch.solve_many(beam(["collapse_multiplier >= 2"]), vertical=[0, 500])
    assert unloaded.meets_requirements.tolist() == [True, False]


def test_a_requirement_binds_size_and_optimise():
    assert fastarch.size(beam(), "h", 1).value == pytest.approx(0.25)
    sized = fastarch.size(beam(**STIFF), "h", 1, "collapse")
    assert sized.value == pytest.approx(STIFF_DEPTH, 1e-6)
    assert "a lower value breaks service_deflection" in sized.note
    assert fastarch.size(beam(["h >= 0.3"]), "h", 0).value == pytest.approx(0.3)
    missed = fastarch.size(beam(["h < 0.2"]), "h", 1)
    assert missed.status == "unreachable"
    ranges = {"h": {"start": 0.1, "stop": 2}}
    best = fastarch.optimise(beam(**STIFF, vary=ranges), "volume", 1)
    assert best.values == {"h": pytest.approx(STIFF_DEPTH, 1e-6)}
    assert fastarch.solve(best.model).meets_requirements
    assert [(each.met, each.active) for each in best.requirements] == [(True, True)]
    assert fastarch.optimise(beam(where="h >= 0.4", vary=ranges), "volume", 1).values["h"] == pytest.approx(0.4, 1e-6)
    assert fastarch.optimise(beam(["h >= 0.4"], vary={"h": [0.3, 0.4, 0.5]}), "volume", 1).values["h"] == 0.4
    assert "breaks h > 3" in fastarch.optimise(beam(["h > 3"], vary=ranges), "volume", 1).note


def test_the_greatest_value():
    sized = fastarch.size(beam(), "vertical", 2, greatest=True)
    assert (sized.value, sized.multiplier) == pytest.approx((100, 2))
    assert sized.note.startswith("a higher value misses the target")
    assert fastarch.size(beam(), "span", 1, greatest=True).value == pytest.approx(20)
    assert fastarch.size(beam(["span <= 30 * h"]), "span", 1, greatest=True).value == pytest.approx(15)
    assert (np.diff(sized.tried_values) > 0).all()


@pytest.mark.parametrize(
    ("require", "words"),
    [
        ("service_deflection < 1", 'add "service" to run'),
        ("collapse_multipler > 1", "did you mean 'collapse_multiplier'"),
        ("collapse_status > 1", "no column of numbers"),
        ("spam > 1", "did you mean 'span'"),
        ("span", "no condition"),
    ],
)
def test_a_wrong_requirement_is_refused_before_any_work(require, words, tmp_path):
    for call in (
        fastarch.solve,
        lambda model: fastarch.size(model, "h", 1),
        lambda model: fastarch.sweep(model, tmp_path),
    ):
        with pytest.raises(fastarch.InputError, match=words):
            call(beam([require], vary={"h": [1]}))
    assert not list(tmp_path.iterdir())
