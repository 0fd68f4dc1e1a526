"""Beams, masonry, surveyed axes and moving loads, against closed forms and published figures."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import fastarch
import reference
from arches import case, edited, random_arch


def collapse(model):
    return fastarch.solve(model).collapse


@pytest.mark.parametrize("offset", [0, 0.3])
@pytest.mark.parametrize(
    ("supports", "expected"), [("two-hinged", 8), ("fixed-hinged", 6 + 4 * 2**0.5), ("fixed", 16), ("one-hinged", 8)]
)
def test_beams(supports, expected, offset):
    result = collapse(case("propped-cantilever", supports=supports, offset=offset, segments=20000))
    assert result.multiplier == pytest.approx(expected, rel=1e-8)


def test_the_hinges_of_the_propped_cantilever():
    beam = case("propped-cantilever", segments=1200)
    assert [hinge.x for hinge in collapse(beam).hinges] == pytest.approx([0, 2 - 2**0.5], abs=1e-3)
    trial = fastarch.mechanism(beam, [0, 600])
    assert (trial.lower, trial.upper) == pytest.approx((11.52, 12), rel=1e-12)
    assert fastarch.mechanism(beam, [(0, "intrados"), (700, "extrados")]).upper == pytest.approx(408 / 35, rel=1e-12)


@pytest.mark.parametrize("interaction", ["linear", "parabolic"])
def test_a_funicular_load_squashes_a_plastic_arch_or_never_fails_it(interaction):
    arch = case("propped-cantilever", shape="parabola", rise=0.25, supports="three-hinged", segments=40)
    assert collapse(arch).status == "no_mechanism"
    squashed = collapse(arch.replace(squash_load=50, interaction=interaction))
    assert squashed.multiplier == pytest.approx(50 / np.hypot(0.5, 0.5), rel=1e-10)


def test_a_point_load_has_its_own_section_on_both_sides():
    beam = edited(
        case("propped-cantilever", vertical=0, segments=4, supports="fixed"),
        loads={"point": [{"name": "p", "at": 0.3, "vertical": 1}]},
    )
    result = collapse(beam)
    assert result.x == pytest.approx([0, 0.25, 0.3, 0.3, 0.5, 0.75, 1])
    assert result.shear[2] - result.shear[3] == pytest.approx(result.lower)
    places = np.array([0.01, 0.25, 0.61])
    rows = fastarch.solve_many(beam, p_at=[*places, 1.5])
    assert rows.collapse_multiplier[:3].tolist() == pytest.approx(2 / (places * (1 - places)), rel=1e-12)
    assert rows.collapse_message[3].startswith("p_at")


def test_the_crown_hinge_is_at_the_crown_with_an_odd_count():
    pins = collapse(case("three-hinged", segments=7)).structural_hinges
    assert [pin.x for pin in pins] == pytest.approx([0, 71.5, 143])


@pytest.mark.parametrize(("gap", "moment"), [(0.2, 2 * (0.5 - 0.05) ** 2), (0.7, 0.25)])
def test_two_axles_on_a_simple_beam(gap, moment):
    """The greatest moment is 2P(l/2 − d/4)²/l, or Pl/4 with the other axle off the span."""
    beam = case("propped-cantilever", vertical=0, supports="two-hinged", segments=7)
    result = collapse(edited(beam, loads={"vehicle": {"axles": [1, 1], "spacings": [gap], "positions": 30}}))
    assert result.multiplier == pytest.approx(1 / moment, rel=1e-10)
    assert result.vehicle_positions[[0, -1]] == pytest.approx([-gap, 1])
    assert np.nanmin(result.vehicle_multipliers) == pytest.approx(result.multiplier, rel=1e-12)


def test_a_vehicle_is_its_axles_at_the_worst_place():
    model = case("exact-dead", scaling="live", segments=20)
    moving = edited(model, loads={"vehicle": {"axles": [20, 60], "spacings": [9]}})
    result = collapse(moving)

    def parked(x):
        return reference.collapse(
            edited(model, loads={"point": [{"at": x, "vertical": 20}, {"at": x + 9, "vertical": 60}]})
        )[1]

    assert result.multiplier == pytest.approx(parked(result.vehicle_at), rel=1e-8)
    assert result.multiplier <= min(map(parked, np.linspace(1, 133, 23)))
    rows = fastarch.solve_many(moving, vehicle_scale=[1, 2])
    assert rows.collapse_multiplier.tolist() == pytest.approx([result.multiplier, result.multiplier / 2], rel=1e-10)


def test_surveyed_points_converge_to_the_parabola():
    model = case("own-weight-seismic")

    def error(count):
        s = np.linspace(0, 1, count) ** 1.3
        points = np.c_[143 * s + 5000, 12 * s + 4 * 29 * s * (1 - s) + 700][::-1]
        surveyed = edited(model, arch={"shape": "points", "points": points, "span": None, "rise": None, "offset": None})
        return abs(collapse(surveyed).multiplier / 6.772203325702088 - 1)

    errors = [error(count) for count in (10, 40, 160, 640)]
    assert (np.diff(np.log10(errors)) < -1).all()
    assert errors[-1] < 1e-6


def test_points_and_laws_come_from_tables_and_stretch(tmp_path):
    (tmp_path / "axis.csv").write_text("Survey\n\nid;X (m);Y (m)\na;10;5\nb;81,5;34\nc;153;5\n", "utf-16")
    (tmp_path / "depth.txt").write_text("0 2.5\n143  2.5\n")
    (tmp_path / "m.toml").write_text(
        '[arch]\nshape = "points"\npoints = "axis.csv"\n[loads]\ndead = 30\nhorizontal = 1\n'
        '[section]\nkind = "box"\nwidth = 8\n'
        'depth = "depth.txt"\nslab = 0.3\nsteel_area = 0.03\nsteel_strength = 4e4\nconcrete_strength = 2e3\n'
    )
    surveyed = fastarch.load(tmp_path / "m.toml")
    parabola = edited(
        surveyed, arch={"shape": "parabola", "points": None, "span": 143, "rise": 29}, section={"depth": 2.5}
    )
    changes = {"rise": [29, 40], "span": [143, 120], "depth_scale": [1, 0.8]}
    found, expected = (fastarch.solve_many(model, **changes).collapse_multiplier for model in (surveyed, parabola))
    assert found.tolist() == pytest.approx(expected.tolist(), rel=1e-10)
    alone = collapse(surveyed.replace(rise=40, span=120, depth_scale=0.8))
    assert alone.multiplier == pytest.approx(found[1], rel=1e-10)


def test_size_finds_milankovitchs_least_thickness():
    assert fastarch.size(case("semicircle-stands"), "depth", 0).value == pytest.approx(0.107478, abs=1e-6)


@pytest.mark.parametrize("seed", range(0, 70, 2))
def test_the_range_of_thrust_agrees_with_highs(seed):
    model = random_arch(seed, ["masonry"]).replace(run=["thrust"])
    result = fastarch.solve(model).thrust
    dead_push = sum(load.horizontal for load in model.loads.point if load.dead)
    dead_push += sum(load.horizontal * (load.stop - load.start) for load in model.loads.patch if load.dead)
    for sense, found in ((1, result.least), (-1, result.greatest)):
        status, unknowns = reference.limit_state(model, (1, 0), (0, 0), [sense, 0, 0, 0])
        assert (result.status == "ok") == (status != "infeasible")
        if status != "infeasible":
            assert found == pytest.approx(-unknowns[0] - dead_push if status == "ok" else np.inf, rel=1e-8)


def test_the_geometric_factor_is_the_thinning_that_just_stands():
    ring = edited(case("semicircle-stands", depth=0.3, unit_weight=0, segments=60), loads={"dead": 5, "seismic": 0.05})
    result = fastarch.solve(ring.replace(run=["thrust"])).thrust
    for factor, live in ((result.geometric_factor, 0), (result.geometric_factor_live, 1)):
        outcomes = [
            reference.limit_state(ring.replace(depth=0.3 / factor * k), (1, live), (0, 0), [0] * 4)[0]
            for k in (0.99999, 1.00001)
        ]
        assert outcomes == ["infeasible", "ok"]
    at_the_limit = fastarch.solve(case("semicircle-stands", depth=0.107478, run=["thrust"])).thrust
    assert at_the_limit.geometric_factor == pytest.approx(1, abs=1e-5)


def test_a_flat_masonry_arch_crushes_at_the_closed_form():
    """Three stress blocks of depth c resist σ·c·(h − c) = q·l²/8."""
    lintel = edited(
        case("oppenheim", shape="straight", span=2, segments=8, unit_weight=0), loads={"seismic": 0, "vertical": 1}
    )
    best = minimize_scalar(lambda c: -1000 * c * (0.15 - c) * 8 / 4, bounds=(0, 0.15))
    assert collapse(lintel.replace(compressive_strength=1000)).multiplier == pytest.approx(-best.fun, rel=1e-9)


def test_little_friction_makes_a_joint_slide():
    result = collapse(case("oppenheim", friction=0.35))
    assert result.multiplier < 0.37
    assert "sliding" in {hinge.cause for hinge in result.hinges}
    assert (np.abs(result.shear) <= -0.35 * result.axial * (1 + 1e-12)).all()


@pytest.mark.parametrize(("dead", "live", "expected"), [(7, 1, 1), (9, 1, None), (9, -1, None)])
def test_two_cantilevers_joined_by_a_hinge_carry_8_in_all(dead, live, expected):
    beam = case("propped-cantilever", supports="one-hinged", dead=dead, vertical=live, segments=10)
    result = collapse(beam)
    assert (result.multiplier == pytest.approx(expected)) if expected else (result.status == "fails_under_dead_load")


@pytest.mark.parametrize("segments", [40, 300])
@pytest.mark.parametrize("strength", [None, 5000])
def test_a_ring_too_thin_for_any_multiple_of_its_loads_has_multiplier_0(segments, strength):
    ring = case("semicircle-falls", scaling="all", segments=segments, compressive_strength=strength)
    rows = fastarch.solve_many(ring, depth=np.linspace(0.02, 0.1, 200))
    assert (rows[["collapse_multiplier", "collapse_lower", "collapse_upper"]] == 0).all(axis=None)


@pytest.mark.parametrize("seed", range(4, 70, 7))
def test_a_keystone_agrees_with_highs(seed):
    model = random_arch(seed, ["masonry"]).replace(supports="fixed", crown="keystone", width=2.5, depth_scale=1.3)
    result, (status, multiplier) = collapse(model), reference.collapse(model)
    assert (result.status, result.multiplier) == (status, multiplier and pytest.approx(multiplier, rel=1e-8))


def test_a_pointed_ring_weighs_what_lies_between_its_faces():
    """Under a circle of radius r whose centre is 1 beyond midspan lies the area r²·acos(1/r) − √(r² − 1)."""
    lancet = case("oppenheim", shape="pointed", span=2, rise=3**0.5, depth=0.5, unit_weight=1, width=3)
    reactions = collapse(lancet).reactions
    outer, inner = (r * r * np.arccos(1 / r) - np.sqrt(r * r - 1) for r in (2.25, 1.75))
    assert reactions.left.vertical + reactions.right.vertical == pytest.approx(3 * (outer - inner), rel=1e-8)
