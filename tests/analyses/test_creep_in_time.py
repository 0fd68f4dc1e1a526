"""Props, a stiffened vault, thin layers, and an arch whose load, modulus and steel matter, by direct quadrature.

The references step the integral equations themselves by the trapezium rule, and are extrapolated from two step sizes.
"""

import numpy as np
import pytest

import fastarch
import reference
from arches import edited

END = 4.0


def extrapolated(run, steps=600):
    return (4 * np.array(run(2 * steps)) - np.array(run(steps))) / 3


def creep(case, model=None, **keys):
    tables = {"creep": {"case": case, "alpha": 2.5, "times": [END, np.inf]} | keys, "analysis": {"run": "creep"}}
    return fastarch.solve(edited(model, **tables) if model else fastarch.Model(**tables)).creep


def test_several_yielding_props():
    at, c, gamma, rates = (
        np.array([3.1, 7, 9.5]),
        np.array([2e-4, 5e-4, 0]),
        np.array([2, 0.5, 0]),
        np.array([1.5, 4, 1]),
    )
    section = {"kind": "plastic", "moment": 1, "inertia": 1e-3, "modulus": 3e7}
    beam = fastarch.Model(
        arch={"shape": "straight", "span": 12, "supports": "roller"}, section=section, loads={"dead": 20}
    )
    near, far = np.minimum.outer(at, at), 12 - np.maximum.outer(at, at)
    flexibility, sag = (
        near * far * (144 - near**2 - far**2) / (72 * 3e4),
        20 * at * (12**3 - 24 * at**2 + at**3) / (24 * 3e4),
    )

    def run(steps):
        times, history = np.linspace(0.2, END, steps + 1), np.zeros((steps + 1, 3))
        for k, now in enumerate(times):
            weights = np.r_[0.5, np.ones(k - 1), 0.5] * (times[1] - 0.2) if k else np.zeros(1)
            ageing, memory = (
                weights * 2.5 * np.exp(-times[: k + 1]),
                weights[:, None] * rates * np.exp(np.outer(times[: k + 1] - now, rates)),
            )
            known = (
                sag * (1 + ageing.sum())
                - flexibility @ (ageing @ history[: k + 1])
                - c * gamma * (memory * history[: k + 1]).sum(axis=0)
            )
            history[k] = np.linalg.solve(flexibility * (1 + ageing[-1]) + np.diag(c * (1 + gamma * memory[-1])), known)
        return history[[0, -1]]

    props = [
        dict(zip(("at", "flexibility", "creep", "rate"), row, strict=True))
        for row in zip(at, c, gamma, rates, strict=True)
    ]
    result, (first, last) = creep("props", beam, props=props, loading_time=0.2), extrapolated(run)
    assert [result.values[f"prop{k}_initial"] for k in (1, 2, 3)] == pytest.approx(first, rel=1e-6)
    assert [result.histories[f"prop{k}"][0] for k in (1, 2, 3)] == pytest.approx(last, rel=1e-6)
    assert result.ratio[0] == pytest.approx(last.sum() / first.sum(), rel=1e-6)


def test_a_vault_that_is_stiffened_later():
    r, loss, closing = 40, 0.004, 0.3
    k, whole = loss / (1 - loss), 1 / (1 + (1 - loss) / (loss * (1 + r)))

    def run(steps):
        """The vault's and the deck's moments have one curvature since the closing, which the shortening must close."""
        times, moments = np.linspace(closing, END, steps + 1), np.zeros((steps + 1, 2))
        moments[0, 0] = loss
        for n in range(1, steps + 1):
            old = np.r_[0.5, np.ones(n - 1), 0.5] * (times[1] - closing) * 2.5 * np.exp(-times[: n + 1])
            young, (vault, deck) = old * np.exp(closing), moments[: n + 1].T
            bent, own, other = old @ vault - loss, 1 + old[-1], (1 + young[-1]) / r
            shortened = k * (old @ (vault + deck - 1) - loss)
            moments[n] = np.linalg.solve(
                [[own, -other], [own * (1 + k), own * k]], [young @ deck / r - bent, -bent - shortened]
            )
        return moments[-1].sum() / whole, moments[-1, 1] / whole

    result = creep("stiffened", stiffening=r, thrust_loss=loss, closing_time=closing)
    assert (result.ratio[0], result.histories["deck"][0]) == pytest.approx(extrapolated(run), rel=1e-6)
    assert result.values["deck_final"] == pytest.approx(result.histories["deck"][1])


@pytest.mark.parametrize("layer", [0.05, 0.5, 1])
def test_a_ring_of_thin_layers(layer):
    def run(count):
        """Each of many equal layers loads all those below it; they then creep as one."""
        first = (1 / np.arange(round(layer * count), count)).sum() - 0.5 * (1 / (layer * count) - 1 / count)
        times, stress = np.linspace(0, END, count + 1), first
        for rate in 0.5 * 2.5 * -np.diff(np.exp(-times)):
            stress = (stress * (1 - rate) + 2 * rate) / (1 + rate)
        return first, stress

    assert creep("layers", layer=layer, times=[0, END]).ratio == pytest.approx(
        extrapolated(run, 2000), rel=1e-6, abs=1e-12
    )


ARCH = fastarch.example().replace(offset=8, segments=40)


def arch_by_quadrature(model, keys, steps):
    """Thrust and moments at END, and the tips at closing. Every section keeps its concrete's forces."""
    forces = reference.statics(model.replace(segments=400))
    x, sin, loading, closing = forces.z.real, forces.tangent.imag, keys["loading_time"], keys["closing_time"]
    length = np.r_[1, np.tile([4, 2], 200)[:-1], 1] * (143 / 1200) / forces.tangent.real
    area, inertia = reference.gross(model.section, 143, x)
    stiffness, fields = 3e6 * np.r_[inertia, area], np.vstack([forces.moment, forces.axial])[:, :4]
    length, dates = np.tile(length, 2), np.tile(reference.law(keys.get("cast_date", 0), 143, x), 2)
    steel, unit = keys.get("modular_ratio", 0) * keys.get("steel_ratio", 0), fields[:, :3]
    crown = np.array([forces.moment[200], forces.axial[200], forces.shear[200]])[:, :4]
    side = np.sign(np.arange(401) - 200.0)
    tips = [np.r_[-np.abs(x - 71.5), way * sin] * np.tile((1 + way * side) / 2, 2) * length for way in (-1, 1)]
    state, concrete, strain = np.zeros(4), 0 * length, 0 * length

    def advance(before, now, load, closed):
        nonlocal state, concrete, strain
        middle = (before + now) / 2
        share = 1 - (1 - keys.get("early_modulus", 1)) * np.exp(-keys.get("modulus_rate", 1) * (middle - dates))
        crept = 2.5 * (np.exp(dates - before) - np.exp(dates - now))
        shrunk = np.repeat([0, keys.get("shrinkage_strain", 0)], 401) * (
            np.exp(5 * (dates - before)) - np.exp(5 * (dates - now))
        )
        own, free = stiffness / (1 / share + crept / 2), crept * concrete / stiffness + shrunk
        soft = 1 / (own + steel * stiffness)
        known = soft * (fields[:, 3] * load + own * free)
        change = (
            np.linalg.solve((unit.T * length * soft) @ unit, -unit.T @ (length * known))
            if closed
            else np.linalg.solve(crown[:, :3], -crown[:, 3] * load)
        )
        gain = known + soft * (unit @ change)
        state, concrete, strain = state + np.r_[change, load], concrete + own * (gain - free), strain + gain

    advance(loading, loading, 1, False)
    for closed, times in enumerate((np.linspace(loading, closing, steps), np.linspace(closing, END, steps))):
        grown = -keys.get("growth", 0) * np.diff(np.exp(-keys.get("growth_rate", 1) * (times - loading)))
        for before, now, load in zip(times, times[1:], grown, strict=False):
            advance(before, now, load, closed)
        if not closed:
            sags = [tip @ strain for tip in tips]
    return [-state[0], *(forces.moment[[0, 200, 400], :4] @ state), *sags]


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"growth": 0.4, "growth_rate": 2},
        {"early_modulus": 0.6, "modulus_rate": 3},
        {"modular_ratio": 10, "steel_ratio": 0.02},
        {"growth": -0.2, "early_modulus": 0.5, "modular_ratio": 8, "steel_ratio": 0.01, "shrinkage_strain": -2e-4},
    ],
    ids=str,
)
def test_cantilevers_through_time(keys):
    keys = keys | {"loading_time": 0.5, "closing_time": 0.9, "cast_date": [0, 0.45, 0.1]}
    result = creep("arch", ARCH, erection="cantilevers", **keys)
    expected = extrapolated(lambda steps: arch_by_quadrature(ARCH, keys, steps + 1), 300)
    moments = [result.histories[f"moment_{place}"][0] for place in ("left", "crown", "right")]
    assert result.histories["thrust"][0] == pytest.approx(expected[0], rel=1e-6)
    assert moments == pytest.approx(expected[1:4], abs=1e-6 * np.abs(expected[1:4]).max())
    assert [result.values[f"deflection_{side}_closing"] for side in ("left", "right")] == pytest.approx(
        expected[4:], rel=1e-6
    )
    assert result.values["thrust_final"] == pytest.approx(result.histories["thrust"][1])


def test_the_two_integrators_agree_when_there_is_next_to_no_steel():
    keys = {
        "erection": "three-hinged",
        "loading_time": 0.2,
        "closing_time": 0.6,
        "shrinkage_strain": -2e-4,
        "spread_time": 1,
    }
    model = ARCH.replace(spread=0.02)
    plain, steel = creep("arch", model, **keys), creep("arch", model, modular_ratio=1, steel_ratio=1e-9, **keys)
    assert steel.final == pytest.approx(plain.final, rel=1e-6)
    for name, value in plain.values.items():
        assert steel.values[name] == pytest.approx(value, rel=1e-3 if "peak" in name else 1e-6, abs=1e-4), name
