import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad, solve_ivp

import fastarch
import reference
from arches import case, edited
from figures import TIMES, creep, model_of


def integrate(slope, start, state, times=TIMES):
    return solve_ivp(
        slope, (start, times[-1]), state, "LSODA", t_eval=times, rtol=1e-11, atol=1e-13 * (np.abs(state).max() or 1)
    ).y


@pytest.mark.parametrize("rate", [0.5, 5, 300])
def test_shrinkage_against_solve_ivp(rate):
    dense = np.unique([*TIMES, *np.geomspace(1e-4, 5, 20000)])
    (expected,) = integrate(lambda t, h: rate * np.exp(-rate * t) - 3 * np.exp(-0.7 * t) * h, 0, [0], dense)
    result = creep("shrinkage", shrinkage_rate=rate, beta=0.7)
    np.testing.assert_allclose(result.ratio, expected[np.isin(dense, TIMES)], rtol=1e-7)
    assert (result.final, result.peak) == pytest.approx((expected[-1], expected.max()), rel=1e-7)
    assert result.peak_time == pytest.approx(dense[expected.argmax()] if rate > 1 else np.inf, rel=1e-3)


def test_fast_shrinkage_is_a_sudden_distortion_for_ever():
    times = [1e9, 1, np.inf, 0]
    fast, sudden = creep("shrinkage", shrinkage_rate=1e14, times=times), creep("distortion", times=times)
    assert sudden.ratio == pytest.approx([np.exp(-3), np.exp(-3 * (1 - np.exp(-1))), np.exp(-3), 1])
    assert fast.ratio == pytest.approx([*sudden.ratio[:3], 0], rel=1e-7)
    assert creep("shrinkage", alpha=0, shrinkage_rate=1e-3).final == pytest.approx(1, rel=1e-8)


def test_a_growing_distortion_satisfies_its_volterra_equation():
    keys = {"loading_time": 0.3, "growth": 1.5, "growth_rate": 2}
    for time, ratio in zip(TIMES[:4], creep("distortion", **keys).ratio, strict=False):
        crept = quad(lambda tau: 3 * np.exp(-tau) * creep("distortion", **keys, times=[tau]).ratio[0], 0.3, time)[0]
        assert ratio + crept == pytest.approx(1 + 1.5 * (1 - np.exp(-2 * (time - 0.3))), rel=1e-7)


@pytest.mark.parametrize(("gamma", "rate"), [(0, 1), (2, 0.5), (0.7, 40)])
def test_a_yielding_support_satisfies_its_volterra_equation(gamma, rate):
    nodes, weights = np.polynomial.legendre.leggauss(200)
    for time in TIMES[:5]:
        taus, parts = 0.2 + (time - 0.2) * (nodes + 1) / 2, weights * (time - 0.2) / 2
        keys = {"loading_time": 0.2, "support_flexibility": 0.6, "support_creep": gamma, "support_rate": rate}
        *past, now = creep("support", **keys, times=[*taus, time]).ratio
        kernel = (3 * np.exp(-taus) + 0.6 * gamma * rate * np.exp(-rate * (time - taus))) / 1.6
        assert now + parts * kernel @ past == pytest.approx(1 + 3 * (np.exp(-0.2) - np.exp(-time)), rel=1e-7)


def test_a_support_that_creeps_at_once_is_a_softer_spring():
    fast = creep("support", support_flexibility=0.5, support_creep=1, support_rate=1e12)
    np.testing.assert_allclose(fast.ratio / 1.5, creep("support", support_flexibility=1).ratio / 2, rtol=1e-7)


@pytest.mark.parametrize(
    ("n", "printed"),
    [
        (
            8,
            [
                [16.06, 16.13, 16.19, 16.25, 16.30, 16.58],
                [24.25, 24.51, 24.76, 25, 25.25, 26.42],
                [32.58, 33.16, 33.73, 34.30, 34.88, 37.73],
            ],
        ),
        (
            10,
            [
                [20.10, 20.19, 20.29, 20.38, 20.47, 20.88],
                [30.40, 30.79, 31.18, 31.56, 31.93, 33.74],
                [40.90, 41.80, 42.70, 43.59, 44.49, 48.92],
            ],
        ),
        (
            15,
            [
                [30.22, 30.43, 30.64, 30.83, 31.02, 31.87],
                [45.85, 46.76, 47.62, 48.46, 49.28, 53.12],
                [62.02, 64.04, 66.06, 68.07, 70.07, 79.89],
            ],
        ),
    ],
)
def test_the_long_term_modular_ratio(n, printed):
    model = model_of("transfer", modular_ratio=n, steel_ratio=0.01)
    rows = fastarch.solve_many(model, alpha=[[1], [2], [3]], steel_ratio=np.array([0.2, 0.4, 0.6, 0.8, 1, 2]) / 100)
    np.testing.assert_allclose(rows.creep_modular_ratio_final, np.ravel(printed), rtol=1e-3)


def test_the_column_example():
    values = creep("transfer", modular_ratio=8, steel_ratio=20.36 / 2400, force=-100).values
    assert (values["concrete_force_final"], values["steel_force_final"]) == pytest.approx((-77.40, -22.60), abs=0.02)


def test_prestress():
    model = model_of("prestress", modular_ratio=6, steel_ratio=0.01)
    rows = fastarch.solve_many(model, alpha=[[1], [2], [3]], steel_ratio=[0.02, 0.005, 0.002])
    np.testing.assert_allclose(
        rows.creep_final, [0.898, 0.971, 0.988, 0.807, 0.943, 0.977, 0.725, 0.916, 0.965], atol=5e-4
    )
    sandwich = fastarch.solve_many(
        model, eccentricity_ratio=[1, 0], steel_ratio=[0.01, 0.02]
    )  # e = h/2 halves the area
    assert sandwich.creep_final[0] == pytest.approx(sandwich.creep_final[1])


@pytest.mark.parametrize(
    ("name", "date", "printed"),
    [
        ("restraint", 0, (0.632, 0.865, 0.950)),
        ("rings", 0, (0.632, 0.865, 0.950)),
        ("rings", 0.078, (0.594, 0.821, 0.907)),
    ],
)
def test_added_restraints_and_rings(name, date, printed):
    rows = fastarch.solve_many(
        model_of(name, closing_time=date, alpha=None, final_coefficient=1), final_coefficient=[1, 2, 3]
    )
    assert rows.creep_final.tolist() == pytest.approx(printed, abs=6e-4)


def test_stages_generalise_the_rings_and_the_transfer():
    rings = creep("stages", stages=[{"stiffness": 1, "load": 5}, {"date": 0.4, "stiffness": 1}])
    np.testing.assert_allclose(rings.ratio, creep("rings", closing_time=0.4).ratio, atol=1e-9)
    np.testing.assert_allclose(rings.histories["stage1"], 2 - rings.ratio)
    column = creep("stages", stages=[{"stiffness": 0.1, "creeps": False}, {"stiffness": 1, "load": 1}])
    np.testing.assert_allclose(column.ratio, creep("transfer", modular_ratio=10, steel_ratio=0.01).ratio, rtol=1e-8)


def test_melan_centring_against_solve_ivp():
    dates, stiffness, loads = np.array([0, 0.1, 0.25, 0.4]), np.array([1, 4, 2, 4]), np.array([4, 2, 4, 10]) / 20
    forces = np.zeros(4)
    for k, times in enumerate(([0.1], [0.25], [0.4], TIMES)):
        share = stiffness * (np.arange(4) <= k) / stiffness[: k + 1].sum()

        def slope(t, forces, share=share):
            relaxation = 3 * np.exp(dates - t) * [0, 1, 1, 1] * forces
            return share * relaxation.sum() - relaxation

        history = integrate(slope, dates[k], forces + loads[k] * share, times)
        forces = history[:, -1]
    stages = [
        {"date": d, "stiffness": s, "load": p, "creeps": bool(d)}
        for d, s, p in zip(dates, stiffness, loads, strict=True)
    ]
    np.testing.assert_allclose(
        list(creep("stages", stages=stages).histories.values()), history / np.c_[share], rtol=1e-7
    )


def arch_of(**keys):
    return edited(
        case("exact-dead"), creep={"case": "arch", "alpha": 3, "times": TIMES} | keys, analysis={"run": ["creep"]}
    )


@pytest.mark.parametrize("erection", ["one-hinged", "two-hinged", "three-hinged", "cantilevers"])
def test_an_arch_of_one_age_recovers_like_an_added_restraint(erection):
    model = arch_of(erection=erection, loading_time=0.1, closing_time=0.4)
    result, recovered = fastarch.solve(model).creep, creep("restraint", closing_time=0.4).ratio
    np.testing.assert_allclose(result.ratio, recovered, atol=1e-8)
    whole = fastarch.solve(model.replace(run=["elastic"])).elastic
    assert (result.values["thrust_monolithic"], result.values["moment_crown_monolithic"]) == pytest.approx(
        (whole.thrust, whole.moment_dead[40])
    )
    first = result.values["thrust_initial"]
    np.testing.assert_allclose(
        result.histories["thrust"], first + (whole.thrust - first) * recovered, rtol=1e-8, atol=1e-6
    )
    if erection == "cantilevers":
        assert (first, result.values["moment_left_initial"]) == pytest.approx((0, -(71.5**2) * (14 + 5 / 12)), abs=1e-6)


@pytest.mark.parametrize("erection", ["centring", "two-hinged", "three-hinged"])
def test_an_arch_of_many_ages_against_solve_ivp(erection):
    """The redundants of the right support, with a multiplier for the turn of each open hinge."""
    keys = {
        "cast_date": [0.0, 0.2, 0.1],
        "loading_time": 0.25,
        "closing_time": 0.4,
        "shrinkage_strain": -3e-4,
        "spread_time": 0.7,
    }
    model = arch_of(erection=erection, **keys).replace(spread=0.02, offset=8)
    fine = reference.statics(model.replace(segments=2000))
    x, length = fine.z.real, np.r_[1, [4, 2] * 999, 4, 1] * 143 / 6000 / fine.tangent.real
    area, inertia = reference.gross(model.section, 143, x)
    dates, m, n = reference.law(keys["cast_date"], 143, x), fine.moment[:, :4], fine.axial[:, :4]

    def gaps(factor):
        return m[:, :3].T * (factor * length / (3e6 * inertia)) @ m + n[:, :3].T * (factor * length / (3e6 * area)) @ n

    def close(pins, gap, at_pins=0):
        system = np.block([[gaps(1)[:, :3], m[pins, :3].T], [m[pins, :3], np.zeros((len(pins),) * 2)]])
        return np.linalg.solve(system, -np.r_[gap, at_pins * m[pins, 3]])[:3]

    def slope(pins):
        def rate(t, redundants):
            shrinking = n[:, :3].T @ (length * -3e-4 * 5 * np.exp(-5 * (t - dates)))
            return close(pins, gaps(3 * np.exp(dates - t)) @ [*redundants, 1] + shrinking)

        return rate

    pins = {"centring": [], "two-hinged": [0, 2000], "three-hinged": [0, 1000, 2000]}[erection]
    at_closing = integrate(slope(pins), 0.25, close(pins, gaps(1)[:, 3], 1), [0.4])[:, 0]
    early = integrate(slope([]), 0.4, at_closing, TIMES[:3])
    late = integrate(slope([]), 0.7, early[:, -1] + close([], np.array([-0.02, 0, 0])), TIMES[2:])
    expected, result = np.vstack([np.c_[early[:, :2], late], np.ones(6)]), fastarch.solve(model).creep
    np.testing.assert_allclose(result.histories["thrust"], -expected[0], rtol=1e-7)
    for name, j in (("moment_left", 0), ("moment_crown", 1000), ("moment_right", 2000)):
        np.testing.assert_allclose(result.histories[name], m[j] @ expected, atol=1e-6 * np.abs(m[j] @ expected).max())
        assert abs(result.values[f"{name}_peak"]) >= np.abs(result.histories[name]).max()


def test_the_closing_date_can_be_swept(tmp_path):
    model = arch_of(erection="three-hinged", loading_time=0.1, closing_time=0.1, times=[np.inf])
    fastarch.sweep(edited(model, sweep={"vary": {"closing_time": [0.05, 0.1, 1, 3]}}), tmp_path / "r")
    rows = pd.read_parquet(tmp_path / "r")
    assert rows.creep_message[0].startswith("closing_time")
    np.testing.assert_allclose(rows.creep_final[1:], 1 - np.exp(-3 * np.exp(-rows.closing_time[1:])), rtol=1e-7)
    assert "Infinity" not in (tmp_path / "r/_manifest.json").read_text()
    assert "closing_time" in fastarch.report(tmp_path / "r").read_text()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"growth": 1}, "does not use it"),
        ({"final_coefficient": 2}, "not both"),
        ({"times": [-1]}, "times"),
        ({"beta": 0}, "beta"),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(fastarch.InputError, match=message):
        model_of("shrinkage", **keys)
