"""Allowable stresses and deflections."""

import itertools

import numpy as np
import pytest
from scipy.optimize import brentq

import fastarch
from any_model import any_tables
from arches import case, edited, random_arch, random_section
from relations import mirrored

SECTION = {
    "kind": "rc",
    "width": 0.3,
    "depth": 0.5,
    "cover": 0.04,
    "steel_area": 1e-3,
    "fck": 3e4,
    "fyk": 4.5e5,
    "modulus": 3e7,
}
BEAM = fastarch.Model(
    arch={"shape": "straight", "span": 6, "supports": "roller"},
    section=SECTION,
    loads={"dead": 5, "vertical": 10},
    service={"concrete_stress": 9750, "steel_stress": 255e3},
    analysis={"run": "service"},
)
STIFFNESS = 3e7 * 0.3 * 0.5**3 / 12


def service(model):
    return fastarch.solve(model).service


@pytest.mark.parametrize(("area", "governs"), [(5e-4, "steel"), (2e-3, "concrete")])
def test_a_cracked_beam_against_its_closed_form(area, governs):
    result, share = service(BEAM.replace(steel_area=area)), 15 * area / 0.3
    x = share * (np.sqrt(1 + 2 * 0.46 / share) - 1)
    concrete, steel = 2 / (0.3 * x * (0.46 - x / 3)), 1 / (area * (0.46 - x / 3))  # under a unit moment
    allowed = min(9750 / concrete, 255e3 / steel) / 4.5
    assert (result.concrete_stress, result.steel_stress) == pytest.approx((67.5 * concrete, 67.5 * steel), rel=1e-8)
    assert (result.multiplier, result.multiplier_all) == pytest.approx(((allowed - 5) / 10, allowed / 15), rel=1e-8)
    assert (result.governs, result.critical_x, result.deflection_x) == (governs, 3, 3)
    assert (result.deflection, result.deflection_live) == pytest.approx(np.array([15, 10]) * 5 * 6**4 / 384 / STIFFNESS)


def stresses_of_fibres(section, ratio, axial, moment):
    """The greatest in the concrete and in the steel, from 20,000 strips and a search for the plane's direction."""
    depth, edges = section.depth, np.linspace(0, section.depth, 20_001)
    slab, solid = section.slab or 0, section.profile == "rectangle"
    flanges = np.diff(np.minimum(edges, slab) + (section.profile == "box") * np.maximum(edges - depth + slab, 0))
    areas = (
        section.width * np.diff(edges)
        if solid
        else section.web * np.diff(edges) + (section.width - section.web) * flanges
    )
    down = (edges[1:] + edges[:-1]) / 2
    bars = np.array(
        [
            (section.cover, section.steel_area_top),
            (depth - section.cover, section.steel_area),
            *((each.depth, each.area) for each in section.layers),
        ]
    )
    centroid = areas @ down / areas.sum()

    def stress(angle, down):
        return np.sin(angle) * (centroid - down) / depth - np.cos(angle)

    def forces(angle):
        each = np.r_[areas * np.maximum(stress(angle, down), 0), ratio * bars[:, 1] * stress(angle, bars[:, 0])]
        return complex(-each.sum(), each @ (centroid - np.r_[down, bars[:, 0]]) / depth)

    wanted = complex(axial, moment / depth)
    angle = brentq(
        lambda angle: np.angle(forces(angle) / wanted),
        np.angle(wanted) - np.pi / 2,
        np.angle(wanted) + np.pi / 2,
        xtol=1e-14,
    )
    scale = abs(wanted / forces(angle))
    return scale * max(stress(angle, np.array([0, depth])).max(), 0), scale * ratio * np.abs(
        stress(angle, bars[:, 0])
    ).max()


@pytest.mark.parametrize("seed", range(24))
def test_cracked_sections_with_axial_force_against_fibres(seed):
    section, rng = random_section(seed).section, np.random.default_rng(seed)
    axial, moment = rng.uniform(-2e6, 4e5), rng.uniform(-3e8, 3e8)
    loads = {"point": [{"at": 2000, "vertical": moment / 1000}, {"at": 4000, "horizontal": axial, "dead": True}]}
    beam = edited(BEAM, arch={"span": 4000, "segments": 8})
    beam = fastarch.Model(
        units="N-mm",
        arch=beam.arch,
        section=section,
        loads=loads,
        analysis=beam.analysis,
        service={"concrete_stress": 30, "steel_stress": 900, "modular_ratio": 10},
    )
    result = service(beam)
    expected = np.max([stresses_of_fibres(section, 10, axial, each) for each in (moment, 0)], axis=0)
    assert (result.concrete_stress, result.steel_stress) == pytest.approx(expected, rel=1e-6)
    if result.status == "ok":
        used = np.divide(stresses_of_fibres(section, 10, axial, result.multiplier * moment), [30, 900])
        assert (used.max(), result.governs) == (pytest.approx(1, rel=1e-6), ("concrete", "steel")[used.argmax()])


def test_masonry_has_a_triangle_of_stress():
    model = edited(case("stone-cart", vehicle_at=2), service={"concrete_stress": 1500}).replace(
        run=["service", "elastic"]
    )
    both = fastarch.solve(model)

    def greatest(factor):
        e = both.elastic
        axial = -(e.axial_dead + factor * e.axial_live)
        offset = np.abs(e.moment_dead + factor * e.moment_live) / axial
        return np.where(
            offset < 0.7 / 6, axial / 2.8 * (1 + 6 * offset / 0.7), 2 * axial / (12 * np.maximum(0.35 - offset, 1e-30))
        ).max()

    assert both.service.concrete_stress == pytest.approx(max(greatest(0), greatest(1)), rel=1e-7)
    assert greatest(both.service.multiplier) == pytest.approx(1500, rel=1e-7)
    assert (both.service.steel_stress, both.service.deflection) == (0, None)
    assert service(model.replace(vehicle_scale=50)).concrete_stress == np.inf
    assert service(model.replace(concrete_stress=10)).status == "fails_under_dead_load"


@pytest.mark.parametrize("seed", [0, 1, 3, 8, 12, 14])
def test_the_envelope_is_the_worst_of_every_pattern(seed):
    """With a lane on six segments, against each pattern as patches. Each of those may be absent too."""
    model = random_arch(seed, ["rc"]).replace(segments=64, scaling="live")
    loads = {"vertical": 0, "horizontal": 0, "seismic": 0, "point": [], "patch": []}
    model = edited(model, loads=loads, service={"concrete_stress": 4e4, "steel_stress": 3e6}).replace(run=["service"])
    ends = np.linspace(0, model.arch.span, 7)
    parts = [{"start": a, "stop": b, "vertical": 30} for a, b in itertools.pairwise(ends)]
    whole = service(edited(model, loads={"patch": parts}))
    dead = [each | {"dead": True, "name": f"s{k}"} for k, each in enumerate(parts)]
    patterns = np.array(list(itertools.product((0, 30), repeat=6))).T

    def rows(factor):
        given = {f"s{k}_vertical": factor * row for k, row in enumerate(patterns)}
        return fastarch.solve_many(edited(model, loads={"patch": dead}), **given)

    each = rows(1)
    assert whole.concrete_stress == pytest.approx(each.service_concrete_stress.max(), rel=1e-7)
    assert whole.steel_stress == pytest.approx(each.service_steel_stress.max(), rel=1e-7)
    assert abs(whole.deflection) == pytest.approx(each.service_deflection.abs().max(), rel=1e-7)
    assert rows(whole.multiplier).service_multiplier_all.min() == pytest.approx(1, rel=1e-7)


@pytest.mark.parametrize(
    ("changes", "loads", "expected"),
    [
        ({"supports": "fixed"}, {"lane": 10}, 10 * 6**4 / 384 / STIFFNESS),
        ({}, {"vehicle": {"axles": [40]}}, 40 * 6**3 / 48 / STIFFNESS),
        ({"supports": "one-hinged"}, {"point": [{"at": 3, "vertical": 40}]}, 20 * 3**3 / 3 / STIFFNESS),
        ({"shape": "parabola", "rise": 1, "supports": "three-hinged"}, {"spread": 0.01}, 0.01 * 6 / 4),
        ({"shape": "parabola", "rise": 1, "supports": "three-hinged"}, {"temperature": [-20, 5]}, 2e-4 * (1 + 9)),
    ],
    ids=str,
)
def test_deflections_against_closed_forms(changes, loads, expected):
    result = service(edited(BEAM, arch=changes, loads={"dead": 0, "vertical": 0} | loads))
    assert result.deflection == pytest.approx(expected, rel=3e-4 if "lane" in loads else 1e-7)


def test_a_plastic_rectangle_first_yields_at_two_thirds():
    section = {"kind": "plastic", "moment": 90, "area": 0.06, "inertia": 4.5e-4, "squash_load": 1200}
    result = service(
        fastarch.Model(
            arch=BEAM.arch,
            section=section,
            loads={"vertical": 10},
            service={"steel_stress": 2e4},
            analysis=BEAM.analysis,
        )
    )
    assert (result.multiplier, result.governs) == (pytest.approx(60 / 45), "steel")


def test_it_is_sized_swept_and_drawn(tmp_path):
    model = edited(BEAM, sweep={"vary": {"steel_area": [0, 5e-4, 1e-3], "steel_stress": [2e5, 3e5]}})
    assert service(model.replace(steel_area=fastarch.size(model, "steel_area", 1).value)).multiplier == pytest.approx(1)
    assert fastarch.sweep(model, tmp_path / "r").analyses["service"].statuses == {"fails_under_dead_load": 2, "ok": 4}
    assert "steel" in fastarch.report(tmp_path / "r").read_text()
    with pytest.raises(fastarch.InputError, match=r"service\.steel_stress"):
        edited(BEAM, service={"steel_stress": None})


@pytest.mark.parametrize("seed", [398, 1889, 8595, 27593])
def test_a_section_that_is_slow_to_find_its_worst_pattern_governs_from_either_side(seed):
    tables = any_tables(seed) | {"analysis": {"run": ["service"]}}
    own, image = (service(fastarch.Model(**each)) for each in (tables, mirrored(tables)))
    assert own.multiplier == pytest.approx(image.multiplier, rel=1e-6)
