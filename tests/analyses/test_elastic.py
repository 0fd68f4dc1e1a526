"""The elastic check and shakedown."""

import itertools

import numpy as np
import pytest

import fastarch
import reference
from arches import case, edited, random_arch
from frame import Frame


def elastic(model):
    return fastarch.solve(model.replace(run=["elastic"])).elastic


def shakedown(model):
    return fastarch.solve(model.replace(run=["shakedown"])).shakedown


def test_forces_agree_with_anastruct():
    from anastruct import SystemElements

    model = case("exact-live", offset=10, segments=120, dead=30, vertical=0, horizontal=0)
    model = edited(model, loads={"point": [{"at": 143 / 4, "vertical": 200, "horizontal": 50}]})
    result, x = elastic(model), np.linspace(0, 143, 121)
    y = 10 * x / 143 + 4 * 29 * x * (143 - x) / 143**2
    area, inertia = reference.gross(model.section, 143, (x[1:] + x[:-1]) / 2)
    system = SystemElements()
    for k in range(120):
        system.add_element([[x[k], y[k]], [x[k + 1], y[k + 1]]], EA=3e6 * area[k], EI=3e6 * inertia[k])
    system.add_support_fixed([1, 121])
    system.point_load(31, Fx=50, Fy=-200)
    system.solve()
    moments = np.array([system.get_element_results(k, verbose=True)["M"][0] for k in range(1, 121)])
    ours = np.delete(result.moment_live, 30)[:120]
    assert np.abs(moments * np.sign(moments[0] * ours[0]) - ours).max() < 1e-3 * np.abs(ours).max()
    assert abs(system.get_node_results_system(1)["Fx"]) == pytest.approx(
        result.reactions_live.left.horizontal, rel=1e-3
    )


@pytest.mark.parametrize("seed", range(35))
def test_forces_agree_with_beam_elements_for_every_axis_and_support(seed):
    model = random_arch(seed).replace(segments=300)
    result, frame = elastic(model), Frame(model)
    distinct = np.append(True, np.abs(np.diff(frame.statics.z)) > 1e-9 * model.arch.span)
    for ours, factors in ((result.moment_dead, (1, 0)), (result.moment_live, (0, 1))):
        scale = np.abs(ours).max() + 1e-2 * np.abs(frame.statics.moment[:, 3:] @ factors).max()
        assert np.abs(frame.forces(*factors)[0] - ours[distinct]).max() <= 1e-3 * scale


def secant_arch(supports, **loads):
    """A parabola with I·cos α and A·cos α constant, the case that has closed forms."""
    x = np.linspace(0, 40, 401)
    secant = np.hypot(1, 4 * 8 / 40 * (1 - x / 20))
    section = {
        "kind": "plastic",
        "moment": 1e3,
        "modulus": 3e7,
        "inertia": np.c_[x, 0.01 * secant],
        "area": np.c_[x, 50 * secant],
    }
    return fastarch.Model(arch={"span": 40, "rise": 8, "supports": supports}, section=section, loads=loads)


def test_influence_lines_of_the_closed_forms():
    hinged, fixed = (elastic(secant_arch(supports)).influence for supports in ("two-hinged", "fixed"))
    s = fixed.load_x / 40
    np.testing.assert_allclose(hinged.thrust, 5 * 40 / (8 * 8) * s * (1 - 2 * s**2 + s**3), atol=1e-4)
    np.testing.assert_allclose(fixed.thrust, 15 * 40 / (4 * 8) * s**2 * (1 - s) ** 2, atol=1e-4)
    np.testing.assert_allclose(fixed.vertical_left, (1 - s) ** 2 * (1 + 2 * s), atol=1e-5)
    np.testing.assert_allclose(fixed.moment_left, 40 * s * (1 - s) ** 2 * (2.5 * s - 1), atol=1e-3)
    np.testing.assert_allclose(fixed.moment_right, fixed.moment_left[::-1], atol=1e-9)


@pytest.mark.parametrize(("supports", "factor"), [("two-hinged", 15 / 8), ("fixed", 45 / 4)])
def test_thrust_loss_of_the_closed_forms(supports, factor):
    result = elastic(secant_arch(supports, dead=10, temperature=[-20, 5], spread=0.01))
    stiffness = factor * 3e7 * 0.01 / (8**2 * 40)
    assert result.thrust_loss_temperature == pytest.approx(stiffness * 20e-5 * 40, rel=1e-4)
    assert result.thrust_loss_spread == pytest.approx(stiffness * 0.01, rel=1e-4)
    assert result.thrust_loss_shortening == pytest.approx(stiffness * 250 * 40 / (3e7 * 50), rel=1e-3)
    assert result.thrust == pytest.approx(250 - result.thrust_loss_shortening - result.thrust_loss_spread, rel=1e-7)


def test_the_propped_cantilever_yields_at_8():
    result = elastic(case("propped-cantilever", segments=4))
    assert (result.first_yield_all, result.first_yield_live, result.critical_section) == pytest.approx(
        (8, 8, 0), rel=1e-12
    )
    with_dead = elastic(case("propped-cantilever", dead=3, offset=0.2))
    assert (with_dead.first_yield_all, with_dead.first_yield_live) == pytest.approx((2, 5), rel=1e-7)


def test_edge_stresses_and_kern_moments():
    model = case("exact-dead")
    result = elastic(model)
    area, inertia = reference.gross(model.section, 143, result.x)
    half = reference.law(model.section.depth, 143, result.x) / 2
    top = result.axial_dead / area - result.moment_dead * half / inertia
    np.testing.assert_allclose(result.envelopes["stress_extrados"], [top, top])
    np.testing.assert_allclose(result.envelopes["moment_kern_lower"][0], -top * inertia / half)


def test_influence_lines_are_the_effect_of_a_point_load():
    model = case("shakedown-lane", segments=80, lane=0, supports="one-hinged", offset=9)
    lines = elastic(model).influence
    for k in (7, 33, 61):
        loaded = elastic(edited(model, loads={"point": [{"at": lines.load_x[k], "vertical": 1}]}))
        j = lines.sections[1].section + (k < 20)
        extrados = loaded.moment_live[j] + loaded.axial_live[j] * 2.375 / 2
        assert (lines.thrust[k], lines.sections[1].moment_extrados[k]) == pytest.approx(
            (loaded.reactions_live.left.horizontal, extrados)
        )


@pytest.mark.parametrize("shape", ["parabola", "circle", "ellipse"])
def test_a_lane_is_the_worst_choice_of_segments(shape):
    model = case("shakedown-lane", segments=32, dead=0, shape=shape, supports="one-hinged")
    result = elastic(model)
    patches = [
        {"start": max(start, 0), "stop": stop, "vertical": 5}
        for start, stop in itertools.pairwise(result.influence.load_x)
    ]
    patches[-1]["stop"] = 143
    apart = elastic(edited(model, loads={"lane": 0, "patch": patches}))
    for name, envelope in result.envelopes.items():
        np.testing.assert_allclose(apart.envelopes[name], envelope, atol=2e-6 * np.abs(envelope).max())


@pytest.mark.parametrize("supports", ["fixed", "two-hinged", "three-hinged"])
def test_the_two_envelopes_of_a_lane_add_up_to_a_full_load_over_a_pointed_crown(supports):
    def moments(**loads):
        model = fastarch.Model(
            arch={"shape": "pointed", "span": 4, "rise": 2, "radius": 3.1, "segments": 18, "supports": supports},
            section=case("shakedown-lane").section.model_copy(
                update={"depth": 0.1, "slab": 0.02, "steel_area": 1e-3, "unit_weight": 0}
            ),
            fill={"depth": 0.6, "unit_weight": 0},
            loads=loads,
        )
        return np.sum(elastic(model).envelopes["moment"], axis=0)

    full = moments(vertical=30)
    assert moments(lane=30) == pytest.approx(full, abs=1e-4 * np.abs(full).max())


def test_the_envelope_of_a_vehicle_is_that_of_its_parked_positions():
    model = edited(
        case("shakedown-lane", segments=40, lane=0, dead=0), loads={"vehicle": {"axles": [30, 50], "spacings": [7.15]}}
    )
    moving = elastic(model)
    parked = [elastic(model.replace(vehicle_at=x)) for x in np.arange(-2, 41) * 3.575]
    moments = np.array([np.interp(moving.x, result.x, result.moment_live) for result in parked])
    np.testing.assert_allclose(
        moving.envelopes["moment"], [moments.min(axis=0), moments.max(axis=0)], atol=1e-4 * moments.max()
    )


def test_live_loads_are_independent():
    loads = {
        "vertical": [5, 0, -5],
        "horizontal": 1,
        "seismic": 0.02,
        "pressure": 1,
        "temperature": [-10, 20],
        "lane": 2,
    }
    model = edited(case("own-weight-seismic"), loads={"seismic": 0})

    def swing(**live):
        result = elastic(edited(model, loads=live))
        return result.envelopes["moment"] - result.moment_dead

    np.testing.assert_allclose(swing(**loads), sum(swing(**{name: value}) for name, value in loads.items()), atol=1e-8)


def repeated_loads(seed):
    model = random_arch(seed)
    polygon = {"masonry": {"compressive_strength": None, "friction": None}, "plastic": {"interaction": "linear"}}
    loads = {"lane": 3, "temperature": [-10, 15] if seed % 3 else None}
    return edited(model, section=polygon.get(model.section.kind, {}), loads=loads)


@pytest.mark.parametrize("seed", range(105))
def test_shakedown_agrees_with_highs_given_the_same_envelopes(seed):
    model = repeated_loads(seed)
    result, envelopes, forces = shakedown(model), elastic(model), reference.statics(model)
    rows, limits = [], []
    for (_, lever, _, limit), sign in itertools.product(reference.facets(model, forces.z.real), (1, -1)):
        face = "moment_extrados" if sign * np.sum(lever) >= 0 else "moment_intrados"
        dead = sign * envelopes.moment_dead + lever * envelopes.axial_dead
        extreme = (sign * envelopes.envelopes[face]).max(axis=0)
        scaled, fixed = (extreme, 0) if model.analysis.scaling == "all" else (extreme - dead, dead)
        rows.append(np.c_[sign * forces.moment[:, :3] + np.c_[lever] * forces.axial[:, :3], scaled])
        limits.append(limit - fixed)
    pins = np.c_[forces.moment[forces.pins, :3], np.zeros(len(forces.pins))]
    status, unknowns = reference.maximise(
        [0, 0, 0, 1], np.vstack(rows), np.concatenate(limits), pins, np.zeros(len(pins))
    )
    if status == "ok" and unknowns[3] >= 0:
        assert result.multiplier == pytest.approx(unknowns[3], rel=1e-8, abs=1e-12)
        assert result.lower <= result.multiplier <= result.upper <= result.lower * (1 + 1e-9)
        for name, (least, greatest) in result.envelopes.items():
            noise = 1e-10 * np.abs([least, greatest]).max()
            assert (result.limits[name][0] - noise <= least).all() & (greatest <= result.limits[name][1] + noise).all()
    else:
        assert result.status == ("no_mechanism" if status == "unbounded" else "fails_under_dead_load")


@pytest.mark.parametrize("seed", range(105))
def test_first_yield_then_shakedown_then_collapse(seed):
    model, rng = random_arch(seed).replace(lane=3), np.random.default_rng(seed)
    check, result = elastic(model), shakedown(model)
    limit = {"ok": result.multiplier, "fails_under_dead_load": 0, "no_mechanism": np.inf}[result.status]
    assert getattr(check, f"first_yield_{model.analysis.scaling}") <= limit * (1 + 1e-9)
    ends = check.influence.load_x[(check.influence.load_x > 0) & (check.influence.load_x < model.arch.span)]
    for _ in range(5):
        lanes = [
            {"start": start, "stop": stop, "vertical": 3} for start, stop in np.sort(rng.choice(ends, 4)).reshape(2, 2)
        ]
        present = {name: 0 for name in ("vertical", "horizontal", "seismic") if rng.random() < 0.5}
        pattern = edited(model, loads=present | {"lane": 0, "patch": [*model.loads.patch, *lanes]})
        static = fastarch.solve(pattern).collapse
        assert limit <= {"ok": static.multiplier, "fails_under_dead_load": 0, "no_mechanism": np.inf}[static.status] * (
            1 + 1e-9
        )


def test_incremental_collapse_of_a_fixed_beam():
    """Loads at the third points, one at a time or together: each end hogs 6/27 at most, and sags under a load 3/27."""
    points = [{"at": at, "vertical": 1} for at in (1 / 3, 2 / 3)]
    result = shakedown(
        edited(case("propped-cantilever", supports="fixed", vertical=0, segments=6), loads={"point": points})
    )
    assert (result.mode, result.multiplier) == ("incremental_collapse", pytest.approx(2 / (6 / 27 + 3 / 27)))
    moving = shakedown(
        edited(
            case("propped-cantilever", supports="fixed", vertical=0, segments=600), loads={"vehicle": {"axles": [1]}}
        )
    )
    assert (moving.mode, moving.multiplier) == ("incremental_collapse", pytest.approx(2 / (4 / 27 + 1 / 8), rel=1e-5))


def test_alternating_plasticity_under_temperature():
    model = secant_arch("fixed", temperature=[-20, 30])
    result, swing = shakedown(model), 45 / 4 * 3e7 * 0.01 * 1e-5 * 50 / 8**2 * (2 / 3 * 8)
    assert (result.mode, result.multiplier) == ("alternating_plasticity", pytest.approx(2 * 1e3 / swing, rel=1e-4))
    assert {hinge.x for hinge in result.hinges} in ({0}, {40})


def test_both_can_be_swept_and_studied():
    model = case("shakedown-lane", segments=40, run=["elastic", "shakedown"])
    rows = fastarch.solve_many(model, rise=[20, 29, 29], temperature_low=[0, -10, 0], segments=[40, 40, 10**5])
    alone = fastarch.solve(model.replace(temperature_low=-10))
    assert rows.shakedown_multiplier[1] == pytest.approx(alone.shakedown.multiplier, rel=1e-12)
    assert rows.elastic_first_yield_live[1] == alone.elastic.first_yield_live
    assert rows.shakedown_status.tolist() == rows.elastic_status.tolist() == ["ok", "ok", "invalid"]
    assert fastarch.sensitivity(model).elasticities["lane"] == pytest.approx(-1)
    assert fastarch.converge(model).extrapolated == pytest.approx(4.5344554989885815, rel=2e-3)


@pytest.mark.parametrize(
    "changes",
    [{}, {"steel_area": 0.002, "rise": 45}, {"supports": "two-hinged"}, {"scaling": "all"}, {"temperature_high": 400}],
    ids=str,
)
def test_trial_mechanisms_in_shakedown(changes):
    model = case("shakedown-lane", segments=40, run=["shakedown"], **changes)
    best = fastarch.solve(model).shakedown
    hinges = [(hinge.section, hinge.face) for hinge in best.hinges]
    own = fastarch.mechanism(model, hinges)
    assert (own.lower, own.upper) == pytest.approx((best.multiplier, best.multiplier), rel=1e-9)
    other = [(9, "intrados"), (29, "extrados"), (0, "extrados"), (40, "intrados")][: 2 if "supports" in changes else 4]
    trial = fastarch.mechanism(model.replace(run=["collapse"]), other, analysis="shakedown")
    assert 0 < trial.lower < best.multiplier < trial.upper
