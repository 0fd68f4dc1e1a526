"""Masonry as it is found, against rigid blocks that work out their own loads, and against the plain bridge."""

import numpy as np
import pytest

import fastarch
import rigid_blocks
from any_model import any_tables
from arches import case, with_tables
from bridges import random_found_bridge
from fastarch.analyses.proof_tables import proof_of
from fastarch.solving.model import variants_of
from relations import mirrored


def collapse(model, **changes):
    return fastarch.solve(model.replace(run=["collapse"], **changes)).collapse


def support_forces(result):
    """The rightward and the upward force of the ground, and of the embankment on the fill."""
    ends = [
        end
        for end, pier in zip(vars(result.reactions).values(), (0, max(result.span, default=1)), strict=True)
        if pier not in result.pier
    ]
    forces = np.sum([(each.horizontal, each.vertical) for each in (*ends, *result.piers)], axis=0)
    return forces + np.array([result.push.sum(), 0.0])


@pytest.mark.parametrize("seed", [*range(12), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(12, 60))])
def test_a_random_bridge_is_that_of_rigid_blocks(seed):
    model = random_found_bridge(seed)
    bridge, result = rigid_blocks.loaded(model), collapse(model)
    status, multiplier = rigid_blocks.collapse(model, bridge)
    assert (result.status, result.multiplier or 0) == (status, pytest.approx(multiplier or 0, rel=1e-3, abs=1e-3))
    if status == "ok":
        dead = result.lower if model.analysis.scaling == "all" else 1
        loads = (dead * bridge.dead + result.lower * bridge.live).sum(axis=0)[:2]
        assert support_forces(result) == pytest.approx(-loads, abs=2e-4 * np.abs(loads).max())
        on_blocks, *steps = proof_of(model, variants_of(model), result)
        assert float(steps[-2].equation.rpartition("= ")[2].replace(",", "")) == pytest.approx(result.upper, rel=1e-4)
        (grid,) = on_blocks.grids
        weights = [row[grid.header.index("dead, downward (kN)")] for row in grid.rows]
        assert sum(weights) == pytest.approx(-bridge.dead[:, 1].sum(), rel=2e-4)


def test_keys_that_change_nothing():
    model = case("found-rings").replace(rings=1)
    plain = collapse(model).multiplier
    for tables in (
        {"fill": {"depth": None, "road": 1.25 + 0.44 + 0.4}},
        {"fill": {"surfacing": 0.2, "surfacing_unit_weight": 18}},
        {"fill": {"backing": -1}},
        {"section": {"friction": [[0, 0.6], [5, 0.6]], "compressive_strength": [5000] * 3}},
    ):
        assert collapse(with_tables(model, **tables)).multiplier == pytest.approx(plain, rel=1e-7)
    rows = fastarch.solve_many(model, rings=[1, 2, 4])
    assert rows.collapse_multiplier[0] == pytest.approx(plain, rel=1e-7)
    assert (np.diff(rows.collapse_multiplier) < 0).all()
    assert rows.collapse_multiplier_no_ring_friction[2] == collapse(model, rings=4, ring_friction=0).multiplier


@pytest.mark.parametrize("name", ["collapse", "shakedown", "nonlinear", "thrust"])
def test_lost_mortar_is_a_thinner_ring_further_out(name):
    """With no weight of its own. Where stiffness matters, the axis and the depth that give it differ a little."""
    arch = {"shape": "circle", "measured": "extrados", "span": 8, "rise": 2.5, "segments": 30, "imperfection": 0}
    section = {"kind": "masonry", "width": 2, "depth": 0.7, "compressive_strength": 3000, "modulus": 1e7}
    loads = {"dead": 60, "point": [{"at": 2, "vertical": 10}]}
    model = fastarch.Model(arch=arch, section=section, loads=loads, analysis={"run": [name]})
    field = "geometric_factor_live" if name == "thrust" else "multiplier"
    rows = fastarch.solve_many(model, depth=[0.7, 0.7, 0.6], mortar_loss=[0, 0.1, 0])[f"{name}_{field}"]
    assert rows[1] < 0.95 * rows[0]
    assert rows[1] == pytest.approx(rows[2], rel=1e-7 if name in ("collapse", "thrust") else 0.03)


def test_one_weak_joint_slides():
    model = case("found-hump")
    weak = float(collapse(model).x[4])
    friction = [[0, 0.6], [weak - 0.1, 0.6], [weak - 0.05, 0.05], [weak + 0.15, 0.05], [weak + 0.2, 0.6], [7.6, 0.6]]
    assert [hinge.joint for hinge in collapse(model, friction=friction).hinges if hinge.cause == "sliding"] == [4]


def test_the_depth_of_a_stress_block():
    result = collapse(case("found-backing"))
    for hinge in result.hinges:
        assert hinge.block_depth == pytest.approx(-result.axial[hinge.section] / (5000 * 3))


def test_a_vehicle_crosses_separate_rings():
    model = fastarch.example("brick").replace(segments=16)
    result = collapse(model)
    parked = fastarch.solve_many(model, vehicle_at=np.linspace(0.2, 7.4, 19)).collapse_multiplier
    assert parked.min() * 0.97 < result.multiplier <= parked.min() * (1 + 1e-6)
    assert result.multiplier_no_ring_friction < result.multiplier < collapse(model, rings=1).multiplier


def test_rings_that_carry_no_multiple_of_all_loads_say_zero():
    """Nothing crushes, so all loads stand at any multiple if the live multiplier reaches 1, and otherwise at none."""
    model = fastarch.Model(
        arch={"shape": "catenary", "measured": "intrados", "span": 19.7, "rise": 8.8, "segments": 13},
        section={"kind": "masonry", "width": 1.5, "depth": [0.96, 1.38, 0.99], "rings": 2, "ring_friction": 0},
        fill={"depth": 0.9, "unit_weight": 10.5, "dispersal": "none"},
        viaduct={"spans": 2, "pier_height": 6.4, "pier_thickness": 7.2, "courses": 2},
        loads={"vehicle": {"axles": [400], "at": 3}},
        analysis={"run": ["collapse"], "scaling": "live"},
    )
    places = np.linspace(2, 18, 65)
    falls = fastarch.solve_many(model, vehicle_at=places).collapse_multiplier < 1
    rows = fastarch.solve_many(model.replace(scaling="all"), vehicle_at=places)
    assert 0 < falls.sum() < len(places)
    assert rows.collapse_status.tolist() == np.where(falls, "ok", "no_mechanism").tolist()
    assert (rows.collapse_multiplier[falls] == 0).all()
    moving = collapse(with_tables(model.replace(scaling="all"), loads={"vehicle": {"axles": [400]}}))
    assert (moving.status, moving.multiplier) == ("ok", 0)


def test_a_span_with_its_own_survey(tmp_path):
    model = case("found-piers")
    radius, angles = (16 + 2.5**2) / 5, np.linspace(-1, 1, 41) * np.arcsin(4 / ((16 + 2.5**2) / 5))
    points = np.c_[4 + radius * np.sin(angles), 2.5 - radius + radius * np.cos(angles)]
    np.savetxt(tmp_path / "middle.csv", points + np.array([100, 20]), delimiter=",")
    fastarch.save(model.replace(division="length", span2_span=8), tmp_path / "plain.toml")
    text = (tmp_path / "plain.toml").read_text().replace("{ span = 8.0 }", '{ points = "middle.csv" }')
    (tmp_path / "surveyed.toml").write_text(text)
    surveyed = fastarch.load(tmp_path / "surveyed.toml")
    assert len(surveyed.viaduct.spans[1].points) == 41
    assert collapse(surveyed).multiplier == pytest.approx(collapse(model).multiplier, rel=1e-3)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"analysis": {"run": ["thrust"]}}, "thrust does not take separate rings"),
        ({"analysis": {"run": ["shakedown"]}}, "shakedown does not take separate rings"),
        ({"section": {"friction": None, "ring_friction": None}}, "separate rings need it"),
        ({"section": {"mortar_loss": 0.11}}, "no joint of the lowest ring"),
        ({"section": {"rings": 9}}, "section.rings"),
        ({"arch": {"segments": 151}}, "at most 600 blocks"),
        ({"arch": {"supports": "two-hinged"}}, "no structural hinges"),
        ({"fill": {"road": 3}}, "road is given too"),
        ({"fill": {"depth": None}}, "add it, or road"),
        ({"fill": {"depth": None, "road": [2.2, 1.6, 2.2]}}, "rises through the road"),
        ({"fill": {"surfacing": 0.1}}, "surfacing needs it"),
        ({"viaduct": {"spans": 2, "piers": [{"height": 3}]}}, "pier_thickness"),
        ({"viaduct": {"spans": 2, "pier_height": 3, "pier_thickness": 1, "piers": [{}, {}]}}, "list one fewer"),
    ],
)
def test_what_is_refused(tables, words):
    with pytest.raises(fastarch.InputError, match=words):
        with_tables(case("found-rings"), **tables)


@pytest.mark.parametrize("seed", [6098, 6452])
def test_separate_rings_fail_under_their_dead_load_only_with_a_mechanism_to_show_it(seed):
    """Rounding led the search of these astray. Their mirror images stand."""
    tables = any_tables(seed)
    tables.pop("rating", None)
    tables["loads"].pop("vehicle", None)
    tables |= {"analysis": {"run": ["collapse"]}}
    tables["loads"]["point"] = [{"at": 5, "vertical": 10}]
    own, image = (collapse(fastarch.Model(**each)) for each in (tables, mirrored(tables)))
    assert (own.status, own.multiplier) == ("ok", pytest.approx(image.multiplier, rel=1e-6))
