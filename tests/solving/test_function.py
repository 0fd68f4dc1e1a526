import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import fastarch
import reference
from arches import case, random_arch

NAMES = ["rise", "depth_crown", "dead"]


def test_it_agrees_with_highs_one_row_at_a_time_and_for_many(bridge):
    f, rows = fastarch.function(bridge, NAMES), np.random.default_rng(0).uniform([15, 1.2, 10], [45, 3, 30], (8, 3))
    expected = [reference.collapse(bridge.replace(**dict(zip(NAMES, row, strict=True))))[1] for row in rows]
    assert [f(row) for row in rows] == pytest.approx(expected, rel=1e-8)
    assert f(rows) == pytest.approx(expected, rel=1e-8)


def test_what_has_no_multiplier(bridge):
    f = fastarch.function(bridge.replace(vertical=0), [*NAMES, "horizontal"])
    rows = [[29, 2, 900, 1], [29, 2, 30, 0], [29, 0.5, 30, 1], [-1, 2, 30, 1], [np.nan, 2, 30, 1], [1e5, 2, 30, 1]]
    expected = [0, np.inf, *[np.nan] * 4]
    np.testing.assert_equal([f(row) for row in rows], expected)
    np.testing.assert_equal(f(rows), expected)


@pytest.mark.parametrize("seed", range(0, 105, 4))
def test_one_row_is_judged_by_the_same_rules_as_many(seed):
    model, rng = random_arch(seed), np.random.default_rng(seed)
    law = "moment_scale" if model.section.kind == "plastic" else "depth_scale"
    f = fastarch.function(model, ["span", law, "seismic"])
    rows = np.c_[model.arch.span * rng.uniform(0.5, 2, 12), rng.uniform(0.1, 2, 12), rng.uniform(0, 0.1, 12)]
    np.testing.assert_allclose([f(row) for row in rows], f(rows), rtol=1e-8)


def test_threads_and_pickles(bridge):
    f, rows = fastarch.function(bridge, NAMES), np.random.default_rng(0).uniform([15, 1.2, 10], [45, 3, 30], (4000, 3))
    expected = [f(row) for row in rows]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(f, rows)) == expected
    assert pickle.loads(pickle.dumps(f))(rows[0]) == expected[0]


def test_in_an_optimiser_and_for_another_analysis(bridge):
    best = minimize_scalar(lambda rise, f=fastarch.function(bridge, "rise"): -f(rise), bounds=(10, 60))  # noqa: B008
    assert -best.fun >= fastarch.solve_many(bridge, rise=np.linspace(10, 60, 500)).collapse_multiplier.max() - 1e-6
    buckling = fastarch.function(case("buckling-argentobel"), ["modulus", "segments"])
    assert buckling([6e6, 200]) == pytest.approx(2 * 25.429, rel=1e-3)


def test_a_notice_comes_once_and_bad_use_is_an_error(bridge, caplog):
    f = fastarch.function(bridge, ["spread"])
    f([0.0])
    assert not caplog.text
    f([0.1]), f([0.2])
    assert caplog.text.count("leaves out loads.spread") == 1
    for bad in (lambda: f([1, 2]), lambda: f("wide"), lambda: fastarch.function(bridge, ["shape"])):
        with pytest.raises(fastarch.InputError):
            bad()
