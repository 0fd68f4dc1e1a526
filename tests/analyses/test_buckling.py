import numpy as np
import pytest
from scipy.optimize import brentq

import fastarch
import reference
from arches import ROOT, case, edited, random_arch
from fastarch import stability
from figures import SUPPORTS, TABLE, unit_arch
from frame import Frame, dense_multiplier


def buckling(model, **changes):
    return fastarch.solve(model.replace(**{"run": ["buckling"]} | changes)).buckling


@pytest.mark.parametrize("rise", TABLE)
def test_the_table_of_parabolic_arches(rise):
    rows = fastarch.solve_many(unit_arch({"rise": rise}, {"dead": 1}), supports=SUPPORTS)
    assert rows.buckling_multiplier.tolist() == pytest.approx(TABLE[rise], rel=5e-3)
    fixed, one, two, three = TABLE[rise]
    modes = ["antisymmetric" if same else "symmetric" for same in (True, one == fixed, True, three == two)]
    assert rows.buckling_mode.tolist() == modes


@pytest.mark.parametrize("half_angle", [0.3, 1.0, np.pi / 2, 2.3])
def test_a_circular_arch_under_a_pressure_that_follows_it(half_angle):
    arch = {"shape": "circle", "span": 2 * np.sin(half_angle), "rise": 1 - np.cos(half_angle), "supports": "two-hinged"}
    model, expected = unit_arch(arch | {"segments": 200}, {"pressure": 1}), np.pi**2 / half_angle**2 - 1
    assert buckling(model).multiplier == pytest.approx(expected, rel=3e-4)
    assert stability.circular_arch_pressure(1, 1, half_angle) == pytest.approx(expected)
    if half_angle == np.pi / 2:  # half a ring, and of a tube
        assert stability.ring_pressure(1, 1) == 3
        assert buckling(model, supports="fixed").multiplier == pytest.approx(8, rel=3e-4)
        tube = buckling(model, inertia=1e-6 / 12, area=0.01, poisson=0.3).multiplier
        assert stability.tube_pressure(1, 0.01, 1, 0.3) == pytest.approx(tube, rel=3e-4)


@pytest.mark.parametrize(("rise", "thrusts"), [(0.02, (8.17, 4.44, 3.99, 3.01)), (0.2, (7.19, 4.25, 3.20, 2.78))])
def test_a_secant_section_and_the_flat_arch_formulas(rise, thrusts):
    x = np.linspace(0, 1, 81)
    model = unit_arch({"rise": rise}, {"dead": 1}, inertia=np.c_[x, np.hypot(1, 4 * rise * (1 - 2 * x))])
    loads = fastarch.solve_many(model, supports=SUPPORTS).buckling_multiplier
    assert (loads / (8 * rise * np.pi**2)).tolist() == pytest.approx(thrusts, rel=3e-3)
    for k, too_high in ((0, 8 / thrusts[0]), (2, 4 / thrusts[2])):
        assert stability.parabolic_arch_load(1, 1, rise, SUPPORTS[k]) == pytest.approx(too_high * loads[k], rel=3e-3)


@pytest.mark.parametrize("seed", [seed for seed in range(42) if seed % 7 != 6])
def test_random_arches_agree_with_a_dense_solution(seed):
    model = random_arch(seed).replace(segments=160)
    assert buckling(model).multiplier == pytest.approx(dense_multiplier(model), rel=5e-4)


def test_the_lowest_mode_is_found_where_two_cross():
    model = unit_arch({"rise": 0.3}, {"dead": 1}, area=1e7).replace(supports="three-hinged")
    rows = fastarch.solve_many(model, rise=np.linspace(0.27, 0.31, 2001))
    antisymmetric = fastarch.solve_many(model, rise=rows.rise, supports="two-hinged").buckling_multiplier
    assert (rows.buckling_mode != rows.buckling_mode.shift()).sum() == 2
    assert (rows.buckling_multiplier <= antisymmetric * (1 + 1e-9)).all()
    assert (np.diff(rows.buckling_multiplier, 2) < 1e-8).all()  # the least of two smooth curves has no jump up


def test_a_little_compression_among_much_tension():
    model = edited(
        case("buckling-argentobel", dead=-8, segments=320), loads={"point": [{"at": 14.3, "vertical": 2500}]}
    )
    assert 0 < (Frame(model).forces(1, 1)[1] < 0).mean() < 0.2
    assert buckling(model).multiplier == pytest.approx(dense_multiplier(model), rel=5e-3)


@pytest.mark.parametrize("changes", [{"dead": -30}, {"dead": 0}, {"shape": "straight"}])
def test_no_compression_is_a_status(changes):
    result = buckling(case("buckling-argentobel"), **changes)
    assert (result.status, result.multiplier) == ("no_compression", None)


def test_any_number_of_segments_and_a_load_beside_a_section():
    model = edited(case("buckling-argentobel"), loads={"point": [{"name": "p", "at": 71.5, "vertical": 50}]})
    rows = fastarch.solve_many(
        model, segments=[400, 400, 1999, 2001, 10**5], p_at=[71.5, 71.5 + 1e-7, 71.5, 71.5, 71.5], supports="one-hinged"
    )
    assert rows.buckling_multiplier.tolist() == pytest.approx([rows.buckling_multiplier[2]] * 5, rel=2e-5)


def test_the_tangent_modulus():
    arch = {"shape": "circle", "span": 2, "rise": 1, "supports": "two-hinged"}  # the stress is λ/area everywhere
    model = unit_arch(arch, {"pressure": 1}, area=1e6, tangent_modulus=0.25)
    assert buckling(model).multiplier == pytest.approx(0.75, rel=1e-3)
    rows = fastarch.solve_many(model, proportional_limit=[0.5e-6, 2e-6, 4e-6])
    assert rows.buckling_multiplier.tolist() == pytest.approx([0.75, 2, 3], rel=1e-3)


def test_the_shallow_arch_of_the_text():
    half = stability.shallow_arch(0.5)
    assert (half.snap_through, half.first) == (pytest.approx(1.2722, abs=5e-5), "snap_through")
    deflection, load = half.path.T
    thrust = (1 - (1 - deflection) ** 2) / 0.5
    np.testing.assert_allclose((1 - load) ** 2, (1 - thrust) ** 2 * (1 - 0.5 * thrust), atol=1e-12)
    assert load[deflection < 1].max() == pytest.approx(half.snap_through, rel=1e-4)
    assert [stability.shallow_arch(m).first for m in (0.181, 0.182, 1.0)] == ["bifurcation", "snap_through", "none"]
    at_branch = brentq(lambda v: (1 - v) ** 2 - 9 * (1 - 0.4), 1, 9)
    assert stability.shallow_arch(0.1).bifurcation == pytest.approx(at_branch)


def test_snap_through_of_a_model_and_its_warning():
    rise, x = 0.005, np.linspace(0, 1, 401)
    load = np.c_[x, np.pi**4 * rise * np.sin(np.pi * x)]  # which deflects the simple beam by the rise
    model = unit_arch({"shape": "sine", "rise": rise, "supports": "two-hinged"}, {"dead": load}, area=8 / rise**2)
    result = buckling(model)
    assert (result.shallowness, result.snap_through) == pytest.approx((0.5, 1.2722), rel=2e-4)
    assert result.first_instability == "snap_through"
    assert result.warning
    assert result.multiplier > 2 * result.snap_through
    slender = buckling(model, area=4e3 / rise**2)
    assert (slender.warning, slender.first_instability) == (None, "bifurcation")
    assert slender.shallow_bifurcation == pytest.approx(slender.multiplier * (1 - slender.sag), rel=3e-4)
    assert fastarch.solve(model.replace(run=["collapse", "buckling"], scaling="all")).buckling.governs == "snap_through"


@pytest.mark.parametrize("scaling", ["live", "all"])
def test_what_governs_is_judged_on_one_scaling(scaling):
    model = case("exact-live", run=["collapse", "buckling"], scaling=scaling, vertical=10, segments=160)
    rows = fastarch.solve_many(model, modulus=[3e6, 2e5, 1e5])
    for row in rows[:2].itertuples():
        factors = [(1, 0), (0, 1)] if scaling == "live" else [(0, 0), (1, 1)]
        elastic = dense_multiplier(model.replace(modulus=row.modulus), *factors)
        assert row.buckling_governing_multiplier == pytest.approx(min(elastic, row.collapse_multiplier), rel=1e-3)
    estimate, dead = rows.buckling_rankine_merchant[0], scaling == "all"
    at_limit = model.replace(vertical_scale=estimate, horizontal_scale=estimate, dead_scale=estimate if dead else 1)
    used = 1 / dense_multiplier(at_limit) + 1 / reference.collapse(at_limit.replace(scaling="all"))[1]
    assert used == pytest.approx(1, rel=1e-4)
    assert rows.buckling_governs.tolist() == ["collapse", "buckling", "buckling"]
    assert np.isnan(rows.buckling_governing_multiplier[2]) == (scaling == "live")  # the dead load alone buckles it


def steel_rib(**loads):
    section = {"moment": 6390, "squash_load": 42600, "interaction": "parabolic", "area": 0.12, "inertia": 0.0036}
    model = unit_arch({"span": 60, "rise": 12, "supports": "two-hinged"}, loads, modulus=2.1e8, **section)
    return model.replace(run=["collapse", "buckling"])


def test_rankine_merchant_counts_what_the_dead_load_uses():
    rib = steel_rib(dead=100, patch=[{"start": 0, "stop": 30, "vertical": 30}])
    rows = fastarch.solve_many(rib, dead=[100, 140])
    assert 0.8 < rows.buckling_rankine_merchant[0] < 1.0  # it fails at 0.81
    assert np.isnan(rows.buckling_rankine_merchant[1])
    assert "dead load alone" in rows.buckling_warning[1]


def test_a_load_that_bends_the_arch_is_warned_of(caplog):
    assert buckling(steel_rib(dead=100)).warning is None
    assert "bends" in buckling(steel_rib(dead=100, patch=[{"start": 0, "stop": 30, "vertical": 30}])).warning
    assert "bends" in buckling(steel_rib(point=[{"at": 30, "vertical": 20}]), supports="three-hinged").warning
    assert "bends" in caplog.text


def test_size_meets_its_target_in_every_analysis():
    model = fastarch.load(ROOT / "sweeps/buckling.toml")
    both, alone = fastarch.size(model, "depth", 1.3), fastarch.size(model, "depth", 1.3, "collapse")
    sized = fastarch.solve(model.replace(depth=both.value))
    assert (both.analysis, sized.buckling.multiplier) == ("buckling", pytest.approx(1.3, rel=1e-8))
    assert both.multipliers["collapse"] == pytest.approx(sized.collapse.multiplier)
    assert alone.value < both.value
    standing = model.replace(modulus=fastarch.size(model, "modulus", 0).value, queue_vertical=0)
    assert buckling(standing).multiplier == pytest.approx(1, rel=1e-6)


def test_studies_work_on_buckling():
    model = case("buckling-argentobel", segments=80)
    result = fastarch.sensitivity(model)
    assert (result.elasticities["modulus"], result.elasticities["dead_scale"]) == pytest.approx((1, -1), rel=1e-7)
    assert set(result.ties) == {"lane"}  # it is 0, and lies where it harms whatever its sign
    assert fastarch.converge(model).extrapolated == pytest.approx(25.429224494882988, rel=1e-4)
    assert buckling(model, depth_scale=fastarch.size(model, "depth_scale", 10).value).multiplier == pytest.approx(
        10, rel=1e-9
    )


def test_one_analysis_does_not_disturb_another():
    names = ["buckling", "shakedown", "collapse", "elastic"]
    together = fastarch.solve(case("exact-live", run=names)).to_dict()
    for name in names[1:]:
        assert together[name] == fastarch.solve(case("exact-live", run=[name])).to_dict()[name]


def test_the_path_of_an_arch_too_shallow_to_snap():
    section = {"kind": "plastic", "moment": 1, "area": 1, "inertia": 0.02, "modulus": 1e6}
    arch = {"shape": "sine", "span": 100, "rise": 0.2, "supports": "two-hinged"}
    x = np.linspace(0, 100, 201)
    loads = {"vertical": np.c_[x, np.sin(np.pi * x / 100)]}
    result = fastarch.solve(
        fastarch.Model(arch=arch, section=section, loads=loads, analysis={"run": "buckling"})
    ).buckling
    assert (result.shallowness, result.snap_through) == (pytest.approx(2, rel=1e-3), None)
    assert (np.diff(result.path[:, 1]) > 0).all()
    assert np.interp(0.2, *result.path.T) == pytest.approx(0.2 * np.pi**4 * 2e4 / 100**4, rel=1e-3)  # flat at V = 1


@pytest.mark.parametrize("length", [4, 12, 40])
def test_the_tangent_modulus_of_a_parabola(length):
    """A pinned column buckles at σ = σE·√(1 − σ/fc), with σE its elastic stress."""
    section = {"kind": "box", "width": 1, "depth": 0.5, "slab": 0.25, "steel_area": 0, "steel_strength": 1}
    column = fastarch.Model(
        arch={"shape": "straight", "span": length, "supports": "roller"},
        section=section | {"concrete_strength": 3e4, "modulus": 3e7, "tangent_from_curve": True},
        loads={"point": [{"at": length, "horizontal": -0.5}]},
        analysis={"run": "buckling"},
    )
    elastic = np.pi**2 * 3e7 * 0.25 / 12 / length**2
    expected = max(np.roots([1, elastic**2 / 3e4, -(elastic**2)]))
    assert fastarch.solve(column).buckling.multiplier == pytest.approx(expected, rel=1e-6)
