"""The nonlinear analysis against OpenSeesPy's figures, closed forms, and the linear analyses that it must tend to."""

import json

import numpy as np
import pytest
from scipy.integrate import solve_bvp
from scipy.special import ellipe, ellipk

import fastarch
from arches import CASES, SHAPES, SUPPORTS, case, edited, random_arch, random_slender, with_tables
from figures import TABLE, unit_arch

OPENSEES = json.loads((CASES / "opensees.json").read_text())  # written by bench/opensees.py


def nonlinear(model, **changes):
    return fastarch.solve(model.replace(run=["nonlinear"], **changes)).nonlinear


def elastic_arch(arch, loads, **section):
    return unit_arch({"imperfection": 0, "segments": 200} | arch, loads, moment=1e9, **section).replace(scaling="all")


@pytest.mark.parametrize("seed", OPENSEES)
def test_the_peak_is_that_of_opensees(seed):
    result = nonlinear(random_slender(int(seed)))
    assert (result.limit, result.multiplier) == ("peak", pytest.approx(OPENSEES[seed], rel=0.01))


def test_the_elastica_of_a_strut():
    strut = {"shape": "straight", "supports": "roller", "imperfection": 1e-5}
    model = elastic_arch(strut, {"point": [{"at": 1, "horizontal": -1}]})
    assert nonlinear(model, imperfection=0).multiplier == pytest.approx(np.pi**2, rel=1e-4)
    bent = nonlinear(model)
    m = np.sin(np.radians(np.linspace(5, 60, 400))) ** 2
    load, shortening, bow = 4 * ellipk(m) ** 2, 2 - 2 * ellipe(m) / ellipk(m), np.sqrt(m) / ellipk(m)
    shown = (bent.path[:, 1] > 10.2) & (bent.path[:, 1] < 18)
    assert shown.sum() > 5
    assert np.abs(bent.crown_deflection[shown]) == pytest.approx(np.interp(bent.path[shown, 1], load, bow), rel=2e-3)
    # It loses its stability as its ends meet.
    assert bent.multiplier == pytest.approx(21.549, rel=1e-3)
    assert bent.displacement_x[-1] == pytest.approx(-1, abs=1e-3)
    assert shortening[-1] < 1


def test_a_beam_that_bends_far():
    model = elastic_arch({"shape": "straight", "supports": "roller"}, {"point": [{"at": 0.5, "vertical": 1}]})
    result = nonlinear(model)
    k = np.argmin(np.abs(result.path[:, 1] - 15))
    s = np.linspace(0, 0.5, 50)

    def slopes(s, z):
        return [z[1], -result.path[k, 1] / 2 * np.cos(z[0]), np.sin(z[0])]

    exact = solve_bvp(slopes, lambda a, b: [a[1], b[0], a[2]], s, np.zeros((3, s.size)), tol=1e-8)
    assert result.crown_deflection[k] == pytest.approx(exact.y[2, -1], rel=1e-3)
    assert (result.status, "stiffens" in result.warning) == ("no_mechanism", True)


def test_the_snap_of_a_shallow_sine_arch():
    rise, x = 0.004, np.linspace(0, 1, 401)
    arch = {"shape": "sine", "rise": rise, "supports": "two-hinged"}
    model = elastic_arch(arch, {"vertical": np.c_[x, np.sin(np.pi * x)]}, area=8 / rise**2)
    assert nonlinear(model).multiplier / np.pi**4 / rise == pytest.approx(1.2722, rel=3e-4)


@pytest.mark.parametrize("rise", [0.1, 0.3, 1.0])
def test_an_elastic_funicular_arch_buckles_at_the_published_load(rise):
    model = elastic_arch({"rise": rise}, {"dead": 1})
    rows = fastarch.solve_many(model.replace(run=["nonlinear"]), supports=SUPPORTS[:4])
    assert rows.nonlinear_multiplier.tolist() == pytest.approx(TABLE[rise], rel=5e-3)


@pytest.mark.parametrize("supports", SUPPORTS)
@pytest.mark.parametrize("kind", ["plastic", "masonry"])
def test_a_stocky_arch_reaches_its_collapse_load(kind, supports):
    section = {
        "plastic": {"moment": 2250, "squash_load": 3e4, "interaction": "parabolic", "area": 0.3, "inertia": 0.00225},
        "masonry": {"width": 1, "depth": 0.8, "compressive_strength": 4e3, "unit_weight": 22},
    }[kind]
    model = fastarch.Model(
        arch={"shape": "circle", "span": 12, "rise": 3, "supports": supports, "segments": 120, "imperfection": 0},
        section={"kind": kind, "modulus": {"plastic": 1e12, "masonry": 1e10}[kind]} | section,
        loads={"dead": 40, "patch": [{"start": 1, "stop": 5, "vertical": 10}]},
        analysis={"run": ["collapse", "nonlinear"]},
    )
    assert fastarch.solve(model).nonlinear.loss == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("at", [0, 5e-4, 12 - 5e-4, 12])
@pytest.mark.parametrize("measured", ["axis", "extrados"])
@pytest.mark.parametrize("supports", ["fixed", "two-hinged", "three-hinged"])
def test_a_stocky_arch_reaches_its_collapse_load_under_a_load_on_its_very_end(supports, measured, at):
    model = fastarch.Model(
        arch={"shape": "circle", "span": 12, "rise": 3, "supports": supports, "measured": measured},
        section={"kind": "masonry", "width": 1, "depth": 0.8, "compressive_strength": 4e3, "modulus": 1e9},
        loads={"dead": 40, "point": [{"at": at, "vertical": 100}]},
        analysis={"run": ["collapse", "nonlinear"]},
    )
    assert fastarch.solve(model.replace(imperfection=0, segments=120)).nonlinear.loss == pytest.approx(0, abs=0.01)


def test_the_state_at_the_limit_is_in_equilibrium_on_the_deflected_shape():
    result = nonlinear(case("slender-crown-load"))
    x, y, left = result.x + result.displacement_x, result.y + result.displacement_y, result.x < 20
    lift, crown = 10 * result.multiplier, np.argmin(np.abs(result.x - 20))
    moment = lift * (x - y * x[crown] / y[crown])
    assert result.moment[left] == pytest.approx(moment[left], abs=2e-3 * np.abs(moment).max())
    assert (np.diff(result.path[:, 1]) >= 0).all()
    assert result.path[-1, 1] == result.multiplier


def test_a_strain_limit_ends_the_path_at_that_strain():
    slab = case("slender-rc-slab", depth=2.0, supports="fixed", steel_area=0.03, steel_area_top=0.03)
    result = nonlinear(slab)
    assert result.limit == "concrete"
    assert min(result.strain_extrados.min(), result.strain_intrados.min()) == pytest.approx(-3.5e-3, rel=1e-3)


def test_creep_is_a_softer_concrete():
    thin = case("slender-argentobel-thin")
    crept = nonlinear(thin, creep_coefficient=0.5)
    assert crept.limit == "peak"
    assert crept.multiplier == pytest.approx(nonlinear(thin, modulus=2e6).multiplier, rel=1e-5)
    assert crept.multiplier < 0.95 * nonlinear(thin).multiplier


def test_a_mirror_image_carries_the_same_and_too_much_dead_load_fails():
    slab = case("slender-rc-slab", imperfection_shape="mode")
    mirrored = edited(slab, loads={"patch": [{"start": 20, "stop": 40, "vertical": 10}]})
    assert nonlinear(mirrored).multiplier == pytest.approx(nonlinear(slab).multiplier, rel=1e-5)
    overloaded = nonlinear(slab, dead=150)
    assert (overloaded.status, overloaded.multiplier) == ("fails_under_dead_load", None)


def test_a_moving_vehicle_finds_the_worst_of_many_places():
    model = edited(case("slender-steel", run=["nonlinear"], segments=64), loads={"patch": []})
    model = edited(model, loads={"vehicle": {"axles": [200, 300], "spacings": [4]}})
    parked = fastarch.solve_many(model, vehicle_at=np.linspace(-4, 60, 129)).nonlinear_multiplier
    assert nonlinear(model).multiplier == pytest.approx(parked.min(), rel=1e-3)


def under_runs(model, load, ends):
    """The least multiplier with a patch between any two of these, in place of the lane."""
    run = {"name": "run", "start": ends[0], "stop": ends[-1], "vertical": load}
    patched = edited(model, loads={"lane": 0, "patch": [*model.loads.patch, run]})
    starts, stops = np.take(ends, np.triu_indices(len(ends), 1))
    return fastarch.solve_many(patched, run_start=starts, run_stop=stops).nonlinear_multiplier.min()


def test_a_lane_finds_the_worst_run_for_the_fibre_that_governs():
    """The segment at the springing relieves, though it goes down."""
    tandem = {"axles": [61, 61], "spacings": [1.2], "at": 31.5}
    model = fastarch.example().replace(run=["nonlinear"])
    model = edited(model, loads={"patch": [], "lane": 2.75, "vehicle": tandem})
    found = nonlinear(model)
    assert (found.limit, len(found.lane_loaded)) == ("steel", 1)
    assert found.multiplier == pytest.approx(under_runs(model, 2.75, np.linspace(0, 143, 81)[:40]), rel=1e-5)


def test_a_lane_on_filled_masonry_is_as_bad_as_any_run():
    ring = {"kind": "masonry", "width": 2.1, "depth": 0.87, "modulus": 9.4e6, "unit_weight": 21}
    queues = [{"start": 6, "stop": 12, "vertical": 15}, {"start": 3.5, "stop": 5.65, "vertical": 18}]
    model = fastarch.Model(
        arch={"span": 12, "rise": 5.5, "segments": 38},
        section=ring,
        fill={"depth": 0.89, "unit_weight": 12.5, "dispersal": "none"},
        loads={"dead": [19, 22, 23], "patch": queues, "lane": 28.6},
        analysis={"run": ["nonlinear"]},
    )
    assert nonlinear(model).multiplier < 1.001 * under_runs(model, 28.6, np.linspace(0, 12, 25))


def test_a_moving_vehicle_finds_a_place_that_is_worst_with_the_other_sign_of_the_imperfection():
    model = fastarch.example().replace(
        run=["nonlinear"], supports="three-hinged", rise=13.43, depth_crown=2.59, steel_area=0.0297
    )
    model = edited(model, loads={"patch": [], "vehicle": {"standard": "LM1"}})
    parked = fastarch.solve_many(model, vehicle_at=np.linspace(20, 71, 18)).nonlinear_multiplier
    assert nonlinear(model).multiplier < 1.001 * parked.min()


@pytest.mark.parametrize("stop", [10, 21])
def test_a_beam_on_a_roller_does_not_carry_its_load_by_folding(stop):
    """Its own weight alone makes a mechanism at 8·M/l², which is 41.7."""
    beam = fastarch.Model(
        arch={"shape": "straight", "supports": "roller", "span": 21},
        section={"kind": "plastic", "moment": 2300, "area": 0.05, "inertia": 0.0015, "modulus": 2.1e8},
        loads={"dead": 20, "patch": [{"start": 0, "stop": stop, "vertical": 15}]},
    )
    light = nonlinear(beam)
    assert (light.status, "collapse analysis gives its plastic load" in light.warning) == ("no_mechanism", True)
    assert nonlinear(beam, dead=50).status == "fails_under_dead_load"


@pytest.mark.parametrize("kind", ["box", "masonry", "plastic", "rc"])
def test_every_axis_and_support_has_an_answer(kind):
    model = random_arch(0, [kind]).replace(run=["nonlinear"])
    shapes, supports = np.meshgrid(SHAPES, [*SUPPORTS, "roller"])
    rows = fastarch.solve_many(model, shape=shapes, supports=supports, rise=0.55 * model.arch.span)
    assert "not_converged" not in set(rows.nonlinear_status)
    assert (rows.nonlinear_status == "ok").sum() > 15


def hinging_beam():
    """With no steel, all its turning is in a few centimetres of each hinge."""
    section = {"kind": "box", "width": 1, "depth": 0.2, "slab": 0.04, "concrete_strength": 2e4, "modulus": 3e7}
    section |= {"steel_area": 0, "steel_strength": 4e5, "creep_coefficient": 1}
    loads = {"point": [{"at": 2, "vertical": 100}], "lane": 5}
    return fastarch.Model(arch={"shape": "straight", "span": 8, "segments": 64}, section=section, loads=loads)


def test_too_few_segments_are_warned_of():
    coarse, fine, finest = (nonlinear(hinging_beam(), segments=count) for count in (64, 512, 1280))
    assert coarse.multiplier > 1.2 * finest.multiplier
    assert "raise segments" in coarse.warning
    assert coarse.refined_multiplier == pytest.approx(nonlinear(hinging_beam(), segments=256).multiplier, rel=5e-3)
    assert (fine.warning, fine.multiplier) == (None, pytest.approx(finest.multiplier, rel=0.02))
    assert (finest.warning, finest.refined_multiplier) == (None, None)
    assert "too few segments" in fastarch.solve(hinging_beam().replace(run=["nonlinear"])).verdict


@pytest.mark.parametrize("name", ["masonry", "bowstring"])
def test_the_finer_chain_has_the_same_traffic(name):
    model = with_tables(fastarch.example(name), loads={"lane": 30, "vehicle": {"axles": [100], "spacings": []}})
    result = nonlinear(model, modulus=model.section.modulus or 5e6, segments=40)
    assert result.lane_loaded
    assert result.refined_multiplier != result.multiplier
    assert result.refined_multiplier == pytest.approx(result.multiplier, rel=0.02)


def test_collapse_says_when_to_add_it(tmp_path):
    def advised(model):
        return any('add "nonlinear"' in text for text in fastarch.solve(model).notices["collapse"])

    slab = case("slender-rc-slab", run=["collapse"])
    assert all(advised(case(file.stem, run=["collapse"])) for file in CASES.glob("slender-*.toml"))
    assert not advised(case("slender-rc-slab"))
    assert not advised(case("slender-steel", modulus=1e12, run=["collapse"]))
    assert not advised(case("oppenheim"))
    summary = fastarch.sweep(edited(slab, sweep={"vary": {"depth": [0.6, 0.7, 6.0]}}), tmp_path / "rows")
    assert [count for text, count in summary.notices.items() if 'add "nonlinear"' in text] == [2]


def test_the_studies_and_governs_take_it():
    model = case("slender-rc-slab", run=["collapse", "buckling", "nonlinear"], segments=64)
    result = fastarch.solve(model)
    assert (result.buckling.governs, result.buckling.governing_multiplier) == ("nonlinear", result.nonlinear.multiplier)
    slope = (nonlinear(model, depth=0.61).multiplier - nonlinear(model, depth=0.59).multiplier) / 0.02
    assert fastarch.sensitivity(model, "nonlinear").derivatives["depth"] == pytest.approx(slope, rel=0.01)
    assert fastarch.converge(model, analysis="nonlinear").extrapolated == pytest.approx(1.739, rel=2e-3)
