import base64
import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fastarch
import reference
from arches import CASES, case, edited, random_arch, random_box
from fastarch.solving.columns import analyse
from fastarch.solving.model import variants_of

pytestmark = pytest.mark.usefixtures("bridge")


def multiplier(model, **changes):
    return fastarch.solve(model.replace(**changes)).collapse.multiplier


@pytest.mark.parametrize(
    "model", [case("exact-live"), case("own-weight-seismic"), case("oppenheim"), *map(random_arch, (2, 8, 36, 75))]
)
def test_derivatives_agree_with_central_differences_of_full_solves(model):
    result, compared = fastarch.sensitivity(model), 0
    for name, value in result.values.items():
        if value and name not in result.ties:
            up, down = (multiplier(model, **{name: value * (1 + step)}) for step in (1e-6, -1e-6))
            assert result.elasticities[name] == pytest.approx(
                (up - down) / 2e-6 / result.multiplier, rel=1e-5, abs=1e-7
            )
            compared += 1
    assert compared >= 10
    ranked = [abs(value) for name, value in result.elasticities.items() if name not in result.ties]
    assert ranked == sorted(ranked, reverse=True) or np.diff(ranked).max() < 1e-14


def test_derivatives_at_zero_and_against_highs(bridge):
    derivatives = fastarch.sensitivity(bridge).derivatives
    for name, value, step in (("offset", 0, 1e-2), ("rise", 29, 1e-2), ("seismic", 0, 1e-6)):
        up, down = (reference.collapse(bridge.replace(**{name: value + sign * step}))[1] for sign in (1, -1))
        assert derivatives[name] == pytest.approx((up - down) / (2 * step), rel=1e-5)


def test_a_tie_gives_both_sides():
    model = case("exact-dead")  # symmetric, so whichever end is weakened governs
    result = fastarch.sensitivity(model)
    sides = [(multiplier(model, depth_left=3.5 + step) - result.multiplier) / step for step in (-1e-7, 1e-7)]
    assert list(result.ties["depth_left"].values()) == pytest.approx(sides, rel=1e-4, abs=1e-6)
    assert "depth_springing" not in result.ties


def test_derivative_columns_need_no_new_search(bridge, tmp_path):
    model = edited(bridge, sweep={"vary": {"rise": [20, 33, -1]}, "derivatives": ["rise", "depth_crown"]})
    fastarch.sweep(model, tmp_path)
    rows = pd.read_parquet(tmp_path)
    expected = fastarch.sensitivity(bridge.replace(rise=33)).derivatives
    assert (rows.collapse_d_rise[1], rows.collapse_d_depth_crown[1]) == pytest.approx(
        (expected["rise"], expected["depth_crown"])
    )
    assert np.isnan(rows.collapse_d_rise[2])
    assert not rows.collapse_tie.any()
    variants = variants_of(bridge, {"rise": np.array([12.0, 20.0])}, count=2)
    assert analyse(variants, "collapse")["iterations"].all()
    assert not analyse(variants.nearby(variants.flat.find("rise"), np.array([12.0001, 20.0002])), "collapse")[
        "iterations"
    ].any()


def test_sobol_indices_of_a_product():
    """λ = 8·moment/(vertical·span²) is a product of independent factors, whose indices have a closed form."""
    vary = {name: {"start": 1, "stop": stop} for name, stop in (("moment", 4), ("vertical", 3), ("span", 1.5))}
    beam = edited(
        case("propped-cantilever", supports="two-hinged", segments=4),
        sweep={"design": "sobol", "samples": 64, "vary": vary | {"offset": [0, 0.1]}},
    )
    mean, square = np.array([2.5, np.log(3) / 2, 2 / 3]), np.array([7, 1 / 3, (1 - 1.5**-3) / 1.5])
    variance = square.prod() - mean.prod() ** 2
    found = {index.parameter: index for index in fastarch.sobol_indices(beam, 4096).indices}
    for k, name in enumerate(vary):
        assert found[name].first_order == pytest.approx(
            (square[k] / mean[k] ** 2 - 1) * mean.prod() ** 2 / variance, abs=0.01
        )
        assert found[name].total == pytest.approx((1 - mean[k] ** 2 / square[k]) * square.prod() / variance, abs=0.01)
        assert 0 < found[name].total_interval < 0.05
    assert found["offset"].total < 1e-12


def test_sobol_reports_what_is_not_ok(bridge):
    model = edited(bridge, sweep={"vary": {"slab": {"start": 0.05, "stop": 1.1, "count": 2}, "rise": [20, 30]}})
    result = fastarch.sobol_indices(model, 100)
    assert set(result.statuses) == {"ok", "invalid", "fails_under_dead_load"}
    assert sum(result.statuses.values()) == 128 * 4
    assert 0 < result.samples_left_out < 64


def test_the_probability_of_failure_counts_dead_load_failures(tmp_path):
    """The beam fails if 8·moment < dead + vertical = 8, and under its dead load alone if 8·moment < 7."""
    sweep = {"design": "random", "samples": 20000, "vary": {"moment": {"mean": 1.2, "std": 0.2}}}
    summary = fastarch.sweep(
        edited(case("propped-cantilever", supports="two-hinged", segments=4, dead=7), sweep=sweep), tmp_path
    )
    chance, tally = summary.failure_probability(), summary.analyses["collapse"]
    assert tally.statuses["fails_under_dead_load"] > 500
    assert chance.low < stats.norm.cdf(-1) < chance.high
    assert (chance.low, chance.high) == pytest.approx(
        stats.binomtest(tally.below_one, 20000).proportion_ci(method="wilson")
    )


def test_equal_rungs_do_not_fool_the_limit(bridge):
    result = fastarch.converge(bridge, tolerance=1e-3)
    assert result.ladder[1].multiplier == pytest.approx(result.ladder[2].multiplier, rel=1e-12)
    assert result.extrapolated == pytest.approx(5.500614, abs=1e-6)
    assert result.error < 1e-5
    errors = (
        fastarch.solve_many(bridge, segments=np.arange(result.segments - 1, 2000)).collapse_multiplier / 5.500614 - 1
    )
    assert errors[0] > 1e-3 > errors[1:].max()


@pytest.mark.slow
def test_the_error_estimate_covers_the_error():
    covered = []
    for seed in range(400):
        fine = multiplier(model := random_box(seed), segments=50000)
        if fine and len(covered) < 200:
            result = fastarch.converge(model)
            covered.append(abs(result.extrapolated - fine) <= result.error < 1e-2 * fine)
    assert len(covered) == 200
    assert sum(covered) >= 190


@pytest.mark.parametrize(("name", "target"), [("depth_crown", 5), ("steel_area", 5), ("rise", 6), ("depth_scale", 9)])
def test_a_sized_arch_meets_its_target_and_no_less_does(name, target):
    model = case("own-weight-seismic")
    result = fastarch.size(model, name, target)
    assert reference.collapse(model.replace(**{name: result.value}))[1] == pytest.approx(target, rel=1e-8)
    lower = fastarch.solve_many(model, **{name: np.linspace(0, result.value, 3000)[:-1]})
    assert not (lower.collapse_multiplier >= target).any()


def test_sizing_near_a_peak_and_past_it():
    model = case("own-weight-seismic")
    peak = fastarch.solve_many(model, depth=np.linspace(1, 30, 30001)).collapse_multiplier.max()
    assert fastarch.size(model, "depth", peak).multiplier == pytest.approx(peak, rel=1e-9)
    missed = fastarch.size(model, "depth", 1.001 * peak)
    assert (missed.status, missed.value) == ("unreachable", None)
    assert "invalid (slab" in fastarch.size(model, "depth", 0.01).note


def test_study_commands(cli, tmp_path):
    def answer(*arguments):
        return json.loads(cli(arguments[0], CASES / "exact-live.toml", *arguments[1:], "--json").stdout)

    assert answer("converge").keys() >= {"extrapolated", "error"}
    assert answer("sensitivity")["derivatives"]["vertical_scale"] < 0
    assert answer("size", "--vary", "steel_area", "--target", "99")["value"] is None
    assert "tie" in cli("sensitivity", CASES / "exact-dead.toml").stdout
    assert "fails_under_dead_load" in cli("converge", CASES / "overloaded.toml", "--plot", "c.png").stdout


def test_the_report_stands_alone_and_keeps_text_as_text(bridge, tmp_path):
    title, name = "<script>alert(1)</script> $x^$", "<b>$^$"
    model = fastarch.Model(
        **edited(bridge, loads={"point": [{"name": name, "at": 9, "vertical": 1}]}).model_dump() | {"title": title}
    )
    vary = {f"{name}_at": [10, 50], "supports": ["fixed", "two-hinged"], "dead": [30, 200], "slab": [0.3, 5]}
    fastarch.sweep(edited(model, sweep={"vary": vary, "chunk": 3}), tmp_path / "r")
    (tmp_path / "r/part-00000005.parquet").unlink()
    page = fastarch.report(tmp_path / "r").read_text()
    assert "<script>" not in page
    assert "<b>$" not in page
    assert all(
        text in page for text in ("&lt;script&gt;", "fails_under_dead_load", "invalid", "not complete", "Weakest")
    )
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert len(sources) == 5
    assert all(base64.b64decode(source.removeprefix("data:image/png;base64,"))[1:4] == b"PNG" for source in sources)
    with pytest.raises(fastarch.InputError, match="Parquet readers"):
        fastarch.report(tmp_path / "r", tmp_path / "r/report.html")


@pytest.mark.parametrize("rises", [[30], [-1], [20, np.nan, 1e300]])
def test_reports_of_odd_sweeps(bridge, tmp_path, rises):
    fastarch.sweep(bridge, tmp_path / "r", variants=pd.DataFrame({"rise": rises}))
    assert f"{len(rises)} variants" in fastarch.report(tmp_path / "r", tmp_path / "r.html").read_text()
