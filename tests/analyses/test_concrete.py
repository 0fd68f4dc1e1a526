"""Reinforced concrete: sections, columns, and arches on the curved domain."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial import ConvexHull

import fastarch
import reference
from arches import ROOT, case, edited, random_arch, random_section
from fibres import Fibres
from peers import structuralcodes_section


def section_of(model, **changes):
    return fastarch.solve(model.replace(**changes)).section


def test_all_six_fields_agree_with_a_fibre_sum():
    fields = set()
    for seed in range(24):
        model = random_section(seed)
        fibres, angles = Fibres(model.section, "N-mm"), np.linspace(0.02, np.pi - 0.1, 60)
        for sense, suffix in ((1, ""), (-1, "_hogging")):
            bottom, top = fibres.ultimate(sense * angles)
            axial, moment = fibres.forces(bottom, top)
            rows = fastarch.solve_many(model, axial=axial, moment=0.7 * moment)
            sound = (axial < rows.section_axial_tension * (1 - 1e-6)) & (axial > rows.section_axial_compression)
            # Past its greatest compression a family turns back, and bounds the domain from the other side.
            back, other = np.arange(axial.size) > axial.argmin(), "" if suffix else "_hogging"
            sound[axial.argmin()] = False  # it may lie on either side
            found, depth = (
                rows[f"section_{name}{suffix}"].mask(back, turned)
                for name, turned in (
                    ("moment_resistance", rows[f"section_moment_resistance{other}"]),
                    ("neutral_axis", fibres.depth - rows[f"section_neutral_axis{other}"]),
                )
            )
            np.testing.assert_allclose(found[sound], moment[sound], atol=2e-5 * np.abs(moment).max())
            neutral = fibres.depth * np.minimum(bottom, top) / -np.abs(bottom - top)
            np.testing.assert_allclose(depth[sound], neutral[sound], rtol=2e-3, atol=0.1)
            fields.update(rows[f"section_field{suffix}"].dropna())
            inside = fastarch.solve_many(model, axial=0.6 * axial[sound], moment=0.6 * moment[sound])
            np.testing.assert_allclose(inside.section_utilisation, 0.6, rtol=1e-4)
    assert fields == {1, 2, 3, 4, 5, 6}


@pytest.mark.parametrize("seed", range(12))
def test_bending_agrees_with_structuralcodes(seed):
    """It has no pivot for full compression, so the axial force stays below that; and it splits a power into chords."""
    model = random_section(seed, fck=25 + 2 * seed, hardening=1)
    peer, squash = structuralcodes_section(model.section), section_of(model).axial_compression
    for share in (0, 0.15, 0.45):
        ours = section_of(model, axial=share * squash)
        for theta, found in ((0, ours.moment_resistance), (np.pi, ours.moment_resistance_hogging)):
            assert found == pytest.approx(-peer.calculate_bending_strength(theta=theta, n=share * squash).m_y, rel=1e-3)


def test_the_stress_block_and_the_axial_resistances():
    result = section_of(case("section-bending", steel_area_top=0, steel_area=1500))
    force = 1500 * 450 / 1.15
    depth = force / (17 / 21 * 300 * 17)
    assert (result.neutral_axis, result.field) == (pytest.approx(depth, rel=1e-12), 3)
    assert result.moment_resistance == pytest.approx(force * (460 - 99 / 238 * depth), rel=1e-12)
    assert (result.axial_tension, result.axial_compression) == pytest.approx((force, -force - 17 * 150000))


def test_an_axial_force_outside_the_domain_is_a_status():
    for axial in (1e6, -4e6):
        result = section_of(case("section-bending"), axial=axial)
        assert (result.status, result.moment_resistance) == ("outside_domain", None)
        assert result.utilisation > 1


@pytest.mark.parametrize("seed", range(24))
def test_the_greatest_compression_of_an_unsymmetric_section(seed):
    rng = np.random.default_rng(seed)
    steel = dict(zip(rng.permutation(["steel_area", "steel_area_top"]), [rng.uniform(2e3, 9e3), 300], strict=True))
    model = random_section(seed, fyk=rng.uniform(480, 900), fck=rng.choice([20, 35, 55]), **steel)
    fibres, greatest = Fibres(model.section, "N-mm", count=1000), section_of(model).axial_compression
    angles = np.linspace(-1.5, 1.5, 1001)
    for reach in (0.4, 4e-3):  # the tip can be a corner, which even steps would miss
        tip = angles[fibres.forces(*fibres.ultimate(np.pi + angles))[0].argmin()]
        angles = np.union1d(angles, tip + np.linspace(-reach, reach, 4001))
    axial, moment = fibres.forces(*fibres.ultimate(np.pi + angles))
    uniform = axial[np.abs(angles).argmin()]
    assert axial.min() < uniform
    assert greatest == pytest.approx(axial.min(), rel=2e-5)
    between, tip = 0.5 * (axial.min() + uniform), axial.argmin()
    limits = np.interp(between, axial[tip::-1], moment[tip::-1]), np.interp(between, axial[tip:], moment[tip:])
    result = section_of(model, axial=between, moment=limits[0])
    assert (result.moment_resistance, result.moment_resistance_hogging) == pytest.approx(limits, rel=1e-3)
    assert result.utilisation == pytest.approx(1, abs=1e-5)
    assert result.domain[:, 0].min() == pytest.approx(greatest)
    assert result.moment_curvature[[-1, 0], 1] == pytest.approx(limits, rel=1e-3)
    assert (np.diff(result.moment_curvature[:, 0]) > 0).all()


def test_the_effective_depth_is_that_of_the_tension_steel():
    two_rows = case("field/rc-two-rows")
    one_row = edited(two_rows, section={"layers": [], "steel_area": 2514, "cover": 70})
    for name in ("shear_concrete", "shear_steel", "shear_strut"):
        assert getattr(section_of(two_rows), name) == pytest.approx(getattr(section_of(one_row), name), rel=1e-12)
    assert section_of(two_rows).shear_steel == pytest.approx(0.9 * 430 * 100 / 150 * 450 / 1.15 * 2)


def test_plain_concrete():
    plain = case("section-bending", steel_area=0, steel_area_top=0)
    assert section_of(plain).moment_resistance == pytest.approx(0, abs=1e-2)
    assert section_of(plain, moment=1e6).utilisation == section_of(plain, axial=-1e3, moment=1e6).utilisation == np.inf
    result = section_of(plain, axial=-5e5)
    assert result.moment_resistance == pytest.approx(5e5 * (250 - 99 / 238 * 5e5 / (17 / 21 * 300 * 17)), rel=1e-9)
    assert result.ductility is None


@pytest.mark.parametrize("seed", range(6))
def test_moment_curvature_and_first_yield(seed):
    model = random_section(seed)
    axial = 0.08 * section_of(model).axial_compression
    result, fibres = section_of(model, axial=axial), Fibres(model.section, "N-mm")

    def bent(curvature):
        def forces(top):
            return np.ravel(fibres.forces(np.array([top + curvature * fibres.depth]), np.array([top])))

        top = brentq(lambda top: forces(top)[0] - axial, -0.03, 0.03, xtol=1e-14)
        return forces(top)[1], top + curvature * (fibres.depth - model.section.cover)

    for curvature, moment in result.moment_curvature[::37]:
        assert moment == pytest.approx(bent(curvature)[0], abs=1e-5 * result.moment_resistance)
    assert bent(result.yield_curvature) == pytest.approx((result.yield_moment, fibres.yields), rel=1e-5)
    assert result.moment_curvature[-1] == pytest.approx([result.ultimate_curvature, result.moment_resistance])
    assert result.ductility == pytest.approx(result.ultimate_curvature / result.yield_curvature)


@pytest.mark.parametrize("axial", [0, -3e5, -1e6, -2e6])
@pytest.mark.parametrize("bars", ["stirrup", "bent"])
def test_shear_agrees_with_structuralcodes(axial, bars):
    from structuralcodes.codes.ec2_2004 import shear

    model = case(
        "section-bending",
        axial=axial,
        strut_factor=0.6 * (1 - 30 / 250),
        **{f"{bars}_area": 226, f"{bars}_spacing": 120},
    )
    angle = 90 if bars == "stirrup" else 45

    def truss(cot):
        theta = np.degrees(np.arctan(1 / cot))
        ties = shear.VRds(226, 120, 414, theta, 450, alpha=angle)
        return ties, shear.VRdmax(300, 414, 30, theta, -axial, 150000, 17, alpha=angle)

    result = section_of(model, cot_theta=1.7)
    assert (result.shear_steel, result.shear_strut) == pytest.approx(truss(1.7))
    assert result.shear_concrete == pytest.approx(shear.VRdc(30, 460, 1257, 300, -axial, 150000, 17))
    assert section_of(model).shear_resistance == pytest.approx(
        max(min(truss(cot)) for cot in np.linspace(1, 2.49, 3000)), rel=1e-3
    )


def test_mixed_shear_reinforcement_takes_the_best_angle():
    model = case("section-bending", stirrup_area=100, stirrup_spacing=150, bent_area=300, bent_spacing=400, shear=1e5)
    fixed, best = fastarch.solve_many(model, cot_theta=np.linspace(1, 2.5, 30001)), section_of(model)
    assert best.shear_resistance == pytest.approx(fixed.section_shear_resistance.max(), rel=2e-5)
    assert fixed.section_shear_steel[0] == pytest.approx(414 * 450 / 1.15 * (100 / 150 + 2**0.5 * 300 / 400))
    assert best.shear_utilisation == pytest.approx(1e5 / best.shear_resistance)


def test_the_model_column_by_hand():
    model = case(
        "section-compressed", steel_area_top=1257, moment=60e6, effective_length=9000, length=6250, run=["column"]
    )
    result = fastarch.solve(model).column
    level, ratio, slenderness = 1.5e6 / (150000 * 17), 2514 * 450 / 1.15 / (150000 * 17), 9000 * 12**0.5 / 500
    second = (1 + ratio - level) / (1 + ratio - 0.4) * 450 / 1.15 / 2e5 / (0.45 * 460) * 9000**2 / 10
    creep, imperfection = second * 2 * (0.35 + 30 / 200 - slenderness / 150), 0.8 / 200 * 4500
    assert (result.slenderness, result.slenderness_limit) == pytest.approx(
        (slenderness, 14 / 1.4 * ((1 + 2 * ratio) / level) ** 0.5)
    )
    found = result.imperfection_eccentricity, result.creep_eccentricity, result.second_order_eccentricity
    assert found == pytest.approx((imperfection, creep, second))
    assert result.design_moment == pytest.approx(60e6 + 1.5e6 * sum(found))
    checked = section_of(model, moment=result.design_moment, run=["section"])
    assert (result.utilisation, result.moment_resistance) == pytest.approx(
        (checked.utilisation, checked.moment_resistance)
    )
    rows = fastarch.solve_many(model, axial=[1e3, -1e7, -1.5e6], effective_length=1000, moment=0)
    assert rows.column_status.tolist() == ["no_compression", "outside_domain", "ok"]
    assert rows.column_design_moment[2] == pytest.approx(1.5e6 * 20)


@pytest.mark.parametrize(("units", "force"), [("kN-m", 1e-3), ("t-m", 1 / 9806.65)])
def test_code_formulas_respect_the_units(units, force):
    model = fastarch.load(ROOT / "src/fastarch/examples/column.toml").replace(fck=70, length=5000)
    powers = dict.fromkeys(("width", "depth", "cover", "stirrup_spacing", "effective_length", "length"), (0, 1))
    powers |= dict.fromkeys(("steel_area", "steel_area_top", "stirrup_area"), (0, 2))
    powers |= {"fck": (1, -2), "fyk": (1, -2), "axial": (1, 0), "shear": (1, 0), "moment": (1, 1)}
    data = model.model_dump() | {"units": units}
    for table in (data["section"], data["actions"]):
        table.update({key: table[key] * force**f * 1e-3**m for key, (f, m) in powers.items() if key in table})
    a, b = fastarch.solve(model), fastarch.solve(fastarch.Model(**data))
    assert b.section.shear_concrete == pytest.approx(a.section.shear_concrete * force)
    assert (b.section.ductility, b.column.utilisation) == pytest.approx((a.section.ductility, a.column.utilisation))
    with pytest.raises(fastarch.InputError, match=r"fck: .*units"):
        fastarch.Model(**model.model_dump() | {"units": units})


def fine_polygon(model):
    """The hull of 3000 points of each section's boundary, as the rows of a linear program."""
    forces, span, rows, limits = reference.statics(model), model.arch.span, [], []
    for j, x in enumerate(forces.z.real):
        depth, bottom = (reference.law(law, span, x) for law in (model.section.depth, model.section.steel_area))
        fibres = Fibres(model.section, model.units, depth, bottom, count=300)
        axial, moment = fibres.forces(*fibres.ultimate(np.linspace(-np.pi, np.pi, 3001)))
        facets = ConvexHull(np.c_[axial * depth, moment], qhull_options="QJ").equations
        rows.append(facets[:, [0]] * depth * forces.axial[j] + facets[:, [1]] * forces.moment[j])
        limits.append(-facets[:, 2])
    return np.vstack(rows), np.concatenate(limits), reference.releases(model, forces)


def squashed_arch(seed):
    """Nearly funicular, with unequal bars that are still elastic in uniform compression."""
    rng = np.random.default_rng(seed)
    steel = dict(zip(rng.permutation(["steel_area", "steel_area_top"]), [0.012, rng.uniform(0, 0.003)], strict=True))
    section = {"kind": "rc", "width": 1, "depth": 0.5, "cover": 0.05, "fck": 25e3, "fyk": rng.uniform(5e5, 8e5)}
    arch = {"span": 10, "rise": rng.uniform(0.5, 2), "segments": 8}
    return fastarch.Model(arch=arch, section=section | steel, loads={"vertical": 100 + rng.uniform(0, 1, 3)})


@pytest.mark.parametrize("seed", range(18))
def test_arches_agree_with_highs_on_a_fine_polygon(seed):
    model = random_arch(seed, ["rc"]).replace(segments=8) if seed < 12 else squashed_arch(seed)
    rows, limits, pins = fine_polygon(model)
    proportional = model.analysis.scaling == "all"
    rows, pins = (
        np.c_[part[:, :3], part[:, 4] + proportional * part[:, 3], part[:, 3] * (not proportional)]
        for part in (rows, pins)
    )
    unknowns = reference.maximise([0, 0, 0, 1], rows[:, :4], limits - rows[:, 4], pins[:, :4], -pins[:, 4])[1]
    result = fastarch.solve(model).collapse
    if unknowns is None or unknowns[3] < 0:
        assert result.status == "fails_under_dead_load"
    else:
        assert result.multiplier == pytest.approx(unknowns[3], rel=5e-4)


@pytest.mark.parametrize("seed", range(12))
def test_a_batch_of_arches_is_the_same_as_one_at_a_time(seed):
    model = random_arch(seed, ["rc"])
    variants = {"dead_scale": np.linspace(0.5, 1.5, 8), "segments": [20, 21, 22, 23, 40, 41, 42, 43]}
    for row in fastarch.solve_many(model, **variants).itertuples():
        alone = fastarch.solve(model.replace(dead_scale=row.dead_scale, segments=row.segments)).collapse
        assert row.collapse_status == alone.status
        assert alone.multiplier is None or row.collapse_multiplier == pytest.approx(alone.multiplier, rel=1e-9)


@pytest.mark.parametrize("seed", range(70))
def test_arches_have_tight_bounds_above_shakedown_and_first_yield(seed):
    model = random_arch(seed, ["rc"]).replace(run=["collapse", "elastic", "shakedown"])
    if seed % 2:
        model = edited(
            model, section={"profile": "T" if seed % 4 == 1 else "box", "slab": model.arch.span / 120, "web": 0.6}
        )
    results = fastarch.solve(model)
    result, cycled = results.collapse, results.shakedown.multiplier or 0
    assert result.status in ("ok", "fails_under_dead_load") or not results.elastic.moment_live.any()
    if result.multiplier:
        assert getattr(results.elastic, f"first_yield_{model.analysis.scaling}") <= cycled * (1 + 1e-9)
        assert cycled <= result.multiplier * (1 + 1e-9)
        assert result.upper <= result.lower * (1 + 1e-9)
        dent = 0.01 * result.crushing_limit
        assert not ((result.moment > result.sagging_limit + dent) | (result.moment < result.hogging_limit - dent)).any()


def test_shear_utilisation_at_collapse_is_that_of_the_worst_section():
    model = random_arch(0, ["rc"]).replace(stirrup_area=4e-4, stirrup_spacing=0.2)
    result = fastarch.solve(model).collapse
    checks = edited(model, actions={}, analysis={"run": ["section"]})
    rows = fastarch.solve_many(checks, position=result.x, axial=result.axial, moment=result.moment, shear=result.shear)
    assert result.shear_utilisation == pytest.approx(rows.section_shear_utilisation.max())


def test_the_exponential_creep_eccentricity_and_the_cap_on_slenderness():
    section = {"kind": "rc", "width": 0.3, "depth": 0.3, "cover": 0.04, "steel_area": 1e-3, "steel_area_top": 1e-3}
    actions = {"axial": -500, "moment": 20, "effective_length": 9, "creep_method": "exponential"}
    actions["curvature_factor"] = 8
    model = fastarch.Model(section=section | {"fck": 3e4, "fyk": 4.5e5}, actions=actions, analysis={"run": "column"})
    share = 500 / (np.pi**2 * 22e6 * 3.8**0.3 / 1.2 * 0.3**4 / 12 / 81)
    rows = fastarch.solve_many(model, effective_length=[9, 13, 23])
    assert rows.column_creep_eccentricity[0] == pytest.approx((0.04 + 9 / 400) * np.expm1(2 * share / (1 - share)))
    assert rows.column_status.tolist() == ["ok", "ok", "outside_domain"]
    assert rows.column_warning.isna().tolist() == [True, False, False]
    assert "above 140" in fastarch.solve(model.replace(creep_method="code", effective_length=22.5)).notices["column"][0]
