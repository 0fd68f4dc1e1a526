"""Probabilities of failure against closed forms and quadrature, and the distributions against SciPy's moments."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import fastarch
from arches import case, edited


def beam(vary, correlation=(), seed=0, links=None, variables=None, **sweep):
    """λ = moment / vertical."""
    return fastarch.Model(
        arch={"shape": "straight", "span": 4, "segments": 4},
        section={"kind": "plastic", "moment": 100},
        loads={"vertical": 40},
        variables=variables or {},
        links=links or {},
        sweep={"vary": vary, "correlation": correlation, "seed": seed} | sweep,
    )


def spread(mean, std, distribution="normal", **cuts):
    return {"distribution": distribution, "mean": mean, "std": std} | cuts


def check(result, probability):
    assert result.status == "ok"
    assert result.solves <= 20_000
    assert result.coefficient_of_variation < 0.05
    assert result.probability == pytest.approx(probability, 4 * result.coefficient_of_variation)
    assert result.beta == pytest.approx(-stats.norm.ppf(result.probability))


@pytest.mark.parametrize(("beta", "correlation"), [(4.7, 0), (4.7, 0.5), (7, -0.3), (1, 0), (0, 0), (-2, 0)])
def test_normal_resistance_and_load(beta, correlation):
    deviation = np.sqrt(3**2 + 4**2 - 2 * correlation * 3 * 4)
    vary = {"moment": spread(100, 3), "vertical": spread(100 - beta * deviation, 4)}
    result = fastarch.reliability(beam(vary, [["vertical", "moment", correlation]]))
    check(result, stats.norm.cdf(-beta))
    assert result.beta_form == pytest.approx(beta, abs=1e-3)
    assert result.design_point["moment"] == pytest.approx(100 - beta * (9 - 12 * correlation) / deviation, 1e-3)
    assert result.importance == pytest.approx({"vertical": 0.64, "moment": 0.36}, abs=0.01)


def test_weibull_against_gumbel_with_a_cut():
    shape, scale = 12.0, 7.0
    resistance, load = stats.weibull_min(shape, scale=150), stats.gumbel_r(30, scale)
    vary = {"moment": spread(resistance.mean(), resistance.std(), "weibull", low=70)}
    vary["vertical"] = spread(load.mean(), load.std(), "gumbel")
    expected = integrate.quad(lambda r: resistance.pdf(r) * load.sf(r), 70, 250, epsabs=0)[0] / resistance.sf(70)
    check(fastarch.reliability(beam(vary)), expected)


@pytest.mark.parametrize("count", [2, 4])
def test_several_ways_to_fail_with_corners_between_them(count):
    """Each of the weakest link's parts is as likely to fail, so finding one alone would divide the answer."""
    names = [f"r{k}" for k in range(count)]
    vary = {name: spread(100, 8, "lognormal") for name in names} | {f"idle{k}": spread(0, 1) for k in range(8)}
    model = beam(vary, variables=dict.fromkeys(vary, 100), links={"moment": f"min({', '.join(names)})"})
    sigma = np.sqrt(np.log1p(0.08**2))
    result = fastarch.reliability(model, target=2.5 * np.exp(-4.7 * sigma - sigma**2 / 2))
    check(result, 1 - stats.norm.cdf(4.7) ** count)
    assert sorted(next(iter(mode.importance)) for mode in result.modes) == names
    assert [mode.beta_form for mode in result.modes] == pytest.approx([4.7] * count, abs=2e-3)


def test_the_stated_scatter_is_the_true_one():
    vary = {"moment": spread(100, 6), "vertical": spread(53, 8)}
    results = [fastarch.reliability(beam(vary, seed=seed), solves=6000) for seed in range(12)]
    errors = [(each.probability / stats.norm.cdf(-4.7) - 1) / each.coefficient_of_variation for each in results]
    assert 0.5 < np.sqrt(np.mean(np.square(errors))) < 1.6


def test_a_dead_load_that_stops_standing_has_no_slope_to_follow():
    """The live load lifts the beam, so λ rises with the dead load until that alone is too much."""
    model = beam({"moment": spread(100, 6), "dead": spread(60, 8)})
    result = fastarch.reliability(edited(model, loads={"vertical": -10}))
    check(result, stats.norm.cdf(-4))
    assert (result.modes[0].status, result.beta_form) == ("fails_under_dead_load", pytest.approx(4, abs=0.02))


def test_variants_with_no_result_are_counted_and_named():
    vary = {"moment": spread(100, 12), "unit_weight": spread(3, 1)}
    result = fastarch.reliability(edited(beam(vary), section={"area": 1e-9}))
    check(result, stats.norm.cdf(-3) + stats.norm.cdf(-5))
    assert result.without_result == pytest.approx(result.probability, 0.01)
    assert "unit_weight: it must be" in result.warnings[0]


def test_no_probability_is_made_up():
    cut = {"moment": spread(100, 30, low=50)}
    assert [(each.status, each.probability) for each in map(fastarch.reliability, [beam(cut)] * 2, (1, 1e6))] == [
        ("never_fails", None),
        ("always_fails", None),
    ]
    for model, words in ((beam({}), "nothing is uncertain"), (beam(cut, where="span > 1"), "sweep.where")):
        with pytest.raises(fastarch.InputError, match=words):
            fastarch.reliability(model)


# Of 10⁸ plain samples of the same file, by `fastarch sweep`; bench/studies.py counts them again.
TWO_MECHANISMS = 1211 / 1e8


def test_two_mechanisms_against_plain_sampling(cli, tmp_path):
    fastarch.save(case("two-mechanisms"), tmp_path / "arch.toml")
    found = json.loads(cli("reliability", "arch.toml", "--json", "--plot", "importance.svg").stdout)
    scatter = np.hypot(found["coefficient_of_variation"], (1e8 * TWO_MECHANISMS) ** -0.5)
    assert found["probability"] == pytest.approx(TWO_MECHANISMS, 3 * scatter)
    assert {next(iter(mode["importance"])) for mode in found["modes"][:2]} == {"left_vertical", "right_vertical"}
    assert (tmp_path / "importance.svg").stat().st_size


def test_a_sweep_samples_the_distributions_and_their_correlation(tmp_path):
    vary = {"moment": spread(100, 20, "weibull"), "vertical": spread(40, 9, "gumbel"), "span": {"start": 3, "stop": 5}}
    vary["dead"] = spread(0, 1, low=1, high=2)
    model = beam(vary, [["moment", "vertical", 0.6], ["span", "moment", -0.4]], design="sobol", samples=2**14)
    for chunk in (1000, 4096):
        fastarch.sweep(edited(model, sweep={"chunk": chunk}), tmp_path / str(chunk))
    rows = pd.read_parquet(tmp_path / "1000")
    pd.testing.assert_frame_equal(rows, pd.read_parquet(tmp_path / "4096"), check_exact=True)
    cut = stats.truncnorm(1, 2)
    moments = rows[["moment", "vertical", "dead"]].agg(["mean", "std"])
    np.testing.assert_allclose(moments, [[100, 40, cut.mean()], [20, 9, cut.std()]], rtol=3e-3)
    assert (rows.vertical.skew(), rows.moment.skew()) == pytest.approx((1.14, -0.35), abs=0.05)
    normals = np.corrcoef(stats.norm.ppf(rows[list(vary)].rank() / (len(rows) + 1)).T)
    np.testing.assert_allclose(normals[0], [1, 0.6, -0.4, 0], atol=5e-3)


@pytest.mark.parametrize(
    ("vary", "correlation", "words"),
    [
        ({"moment": spread(-1, 1, "weibull")}, [], "above zero"),
        ({"moment": spread(1, 1, low=2, high=1)}, [], "below high"),
        ({"moment": spread(1, 1, "lognormal", high=0)}, [], "cut all of it off"),
        ({"moment": spread(1, 1)}, [["moment", "span", 0.5]], "not in .sweep.vary"),
        ({"moment": spread(1, 1)}, [["moment", "moment", 0.5]], "itself"),
        ({"moment": spread(1, 1)}, ["moment", "span", 0.5], "two names and a number"),
        ({"moment": spread(1, 1), "span": [1]}, [["moment", "span", 1]], "out of range"),
        (
            dict.fromkeys(("moment", "span", "dead"), spread(1, 1)),
            [["moment", "span", 0.9], ["span", "dead", 0.9], ["dead", "moment", -0.9]],
            "all of these together",
        ),
    ],
)
def test_one_clear_error(vary, correlation, words):
    with pytest.raises(fastarch.InputError, match=words):
        beam(vary, correlation)
