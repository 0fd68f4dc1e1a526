"""Fill, and arches measured at a face."""

import itertools

import numpy as np
import pytest

import fastarch
import rigid_blocks
from arches import case, edited, random_arch
from bridges import check_against_blocks, random_bridge, scattered

EVERY = ["collapse", "thrust", "elastic", "service", "shakedown", "buckling", "nonlinear", "creep", "quantities"]
TABLES = {
    "service": {"concrete_stress": 9e3, "steel_stress": 3e5},
    "creep": {"case": "arch", "alpha": 2, "erection": "three-hinged", "shrinkage_strain": -2e-4},
}


def collapse(model):
    return fastarch.solve(model).collapse


@pytest.mark.parametrize("seed", range(40))
def test_random_filled_arches_against_rigid_blocks(seed):
    check_against_blocks(random_bridge(seed))


def test_an_arch_that_stands_only_with_its_fill():
    model = case("fill-passive", rise=3.275, depth=0.12, fill_depth=0.3, mobilisation=0.6)
    assert collapse(model.replace(mobilisation=0)).status == "fails_under_dead_load"
    assert check_against_blocks(model).status == "ok"


@pytest.mark.parametrize("seed", range(12))
def test_more_resistance_never_lowers_the_multiplier(seed):
    model = random_bridge(seed).replace(friction_angle=35)
    found = fastarch.function(model, ["mobilisation"])(np.linspace(0, 1, 30)[:, None])
    assert (found[1:] >= found[:-1] * (1 - 1e-9)).all()
    assert found[0] == pytest.approx(
        fastarch.function(edited(model, fill={"friction_angle": None}), ["rise"])([model.arch.rise]), rel=1e-9
    )


@pytest.mark.parametrize("seed", range(20))
def test_every_variant_converges_with_tight_bounds(seed):
    model = random_bridge(seed)
    rows = fastarch.solve_many(model, **scattered(model, 1000, seed))
    assert "not_converged" not in set(rows.collapse_status)
    assert (rows.collapse_status == "ok").sum() >= 100
    assert not (rows.collapse_upper - rows.collapse_lower > 1e-7 * rows.collapse_upper).any()


@pytest.mark.parametrize("seed", range(0, 140, 5))
def test_the_two_solvers_agree_on_every_axis_and_support(seed):
    """Fill that cannot push leaves the same program to the solver of four unknowns and to that of many."""
    model = random_arch(seed, ("masonry", "rc")).replace(scheme="exact")
    fill = {"depth": 0.3 * model.arch.span, "unit_weight": 0.05, "width": 1}
    bare, idle = (collapse(edited(model, fill=fill | more)) for more in ({}, {"friction_angle": 30, "mobilisation": 0}))
    assert (idle.status, idle.multiplier) == (bare.status, bare.multiplier and pytest.approx(bare.multiplier, rel=1e-7))


@pytest.mark.parametrize("measured", ["intrados", "extrados"])
@pytest.mark.parametrize("supports", ["fixed", "two-hinged", "three-hinged"])
def test_a_circle_measured_at_a_face_is_the_circle_of_its_axis(measured, supports):
    section = {
        "kind": "masonry",
        "width": 2,
        "depth": 0.8,
        "unit_weight": 22,
        "modulus": 5e6,
        "compressive_strength": 9e3,
    }
    loads = {"seismic": 0.2, "pressure": 3, "temperature": [-3, 2], "spread": 1e-4}

    def rows(radius, measured):
        arch = {
            "shape": "circle",
            "span": 1.6 * radius,
            "rise": 0.4 * radius,
            "measured": measured,
            "supports": supports,
            "imperfection": 0.01,
        }
        return fastarch.solve_many(
            fastarch.Model(arch=arch, section=section, loads=loads, analysis={"run": EVERY}, **TABLES)
        )

    by_face, by_axis = rows(10 + (0.4 if measured == "extrados" else -0.4), measured), rows(10, "axis")
    for name in by_axis.select_dtypes(float):
        if not name.endswith(("_x", "_sag", "_time")) and "deflection" not in name:
            np.testing.assert_allclose(
                by_face[name], by_axis[name], rtol=2e-4 if "nonlinear" in name else 1e-7, atol=1e-7, err_msg=name
            )


@pytest.mark.parametrize("kind", ["masonry", "rc"])
def test_weight_and_dispersal_serve_every_analysis(kind):
    """Against weightless fill that spreads nothing, under the loads that the reference finds for each block."""
    model = edited(
        case("fill-passive", p_vertical=60, rise=2.2, depth=0.45, measured="axis", segments=60), **TABLES
    ).replace(modulus=2e7)
    if kind == "rc":
        section = {
            "kind": "rc",
            "width": 3.8,
            "depth": 0.45,
            "cover": 0.04,
            "steel_area": 4e-3,
            "steel_area_top": 4e-3,
            "fck": 3e4,
            "fyk": 5e5,
            "unit_weight": 20,
        }
        model = fastarch.Model(**model.model_dump() | {"section": section})
    outline = case("fill-passive", p_vertical=60, rise=2.2, depth=0.45, measured="axis", segments=60, unit_weight=0)
    bridge, points = rigid_blocks.loaded(outline), []
    for loads, dead in ((bridge.dead, True), (bridge.live, False)):
        points += [{"at": turn / force, "vertical": -force, "dead": dead} for _, force, turn in loads if force < 0]
    run = [name for name in EVERY if kind == "masonry" or name != "thrust"]
    filled = fastarch.solve(edited(model, fill={"friction_angle": None}).replace(run=run))
    lumped = edited(
        model, loads={"point": points}, fill={"unit_weight": 0, "dispersal": "none", "friction_angle": None}
    )
    expected = fastarch.solve(lumped.replace(run=run))
    for name, field in (
        ("collapse", "multiplier"),
        ("elastic", "thrust"),
        ("buckling", "multiplier"),
        ("nonlinear", "multiplier"),
    ):
        # Between the joints, which only the collapse of masonry does not look at, the lumps bend the ring more.
        near = 1e-4 if (kind, name) == ("masonry", "collapse") else 2e-3 if name in ("elastic", "buckling") else 0.02
        assert getattr(filled[name], field) == pytest.approx(getattr(expected[name], field), rel=near), name
    assert filled.creep.values["thrust_final"] == pytest.approx(expected.creep.values["thrust_final"], rel=1e-3)
    said = fastarch.solve(model.replace(run=run)).notices
    assert {name for name in run if not any("resistance of the fill" in text for text in said[name])} == {
        "collapse",
        "thrust",
        "quantities",
    } & set(run)


def crossing(model, **vehicle):
    return edited(
        model,
        loads={
            "point": [],
            "patch": [],
            "vehicle": {"axles": [40, 70, 30], "spacings": [1.3, 2.9], "at": None} | vehicle,
        },
    )


def test_the_worst_place_of_a_vehicle():
    assert [worst_place_is_found(seed) for seed in range(24)].count("ok") >= 18


def worst_place_is_found(seed):
    model = crossing(random_bridge(seed).replace(scaling="live"), length=0.3 * (seed % 2))
    result, rows = collapse(model), fastarch.solve_many(model, vehicle_at=np.linspace(-12, model.arch.span + 6, 4000))
    if result.status == "ok":
        assert rows.collapse_multiplier.min() * 0.98 < result.multiplier <= rows.collapse_multiplier.min() * (1 + 1e-6)
    else:
        assert set(rows.collapse_status) == {result.status}
    return result.status


@pytest.mark.parametrize("dispersal", ["boussinesq", "none"])
def test_the_envelopes_of_a_vehicle_and_a_lane_on_the_road(dispersal):
    model = edited(crossing(case("fill-passive", depth=0.5, modulus=1e7, dispersal=dispersal)), **TABLES).replace(
        run=["elastic", "service"]
    )
    moving, parked = fastarch.solve_many(model), fastarch.solve_many(model, vehicle_at=np.linspace(-6, 8, 3000))
    assert moving.elastic_moment_max[0] == pytest.approx(parked.elastic_moment_max.max(), rel=5e-3)
    assert moving.elastic_moment_min[0] == pytest.approx(parked.elastic_moment_min.min(), rel=5e-3)
    assert moving.service_deflection[0] == pytest.approx(parked.service_deflection.max(), rel=5e-3)
    ends = np.linspace(-0.4, 6.95, 190)
    patches = [{"start": start, "stop": stop, "vertical": 20} for start, stop in itertools.pairwise(ends)]
    lane, each = (
        fastarch.solve_many(edited(model, loads={"vehicle": None} | loads))
        for loads in ({"lane": 20}, {"patch": patches})
    )
    for name in ("elastic_moment_max", "elastic_moment_min", "service_deflection"):
        assert lane[name][0] == pytest.approx(each[name][0], rel=2e-3)


@pytest.mark.parametrize("seed", range(8))
def test_the_lane_on_the_road_against_every_pattern(seed):
    model = edited(
        random_bridge(seed).replace(segments=9, scaling="live"), loads={"patch": [], "point": [], "vehicle": None}
    )
    ends = [joint.middle.real - 0.5 * joint.length * joint.along.imag for joint in rigid_blocks.geometry(model).joints]
    patches = [{"name": f"s{k}", "start": ends[k], "stop": ends[k + 1]} for k in range(9)]
    patterns = {f"s{k}_vertical": 30 * (np.arange(512) >> k & 1) for k in range(9)}
    expected = fastarch.solve_many(edited(model, loads={"patch": patches}), **patterns).collapse_multiplier.min()
    assert (collapse(model.replace(lane=30)).multiplier or np.nan) == pytest.approx(expected, rel=1e-7, nan_ok=True)


def test_the_thrusts_that_the_fill_allows():
    model = case("fill-passive", run=["thrust"], rise=3.2, depth=0.12)
    result, bridge = fastarch.solve(model).thrust, rigid_blocks.loaded(model)
    assert result.needs_fill
    along = bridge.joints[0].along
    for sense, thrust in ((1, result.least), (-1, result.greatest)):
        found = rigid_blocks.maximise(
            model.section,
            bridge,
            bridge.dead,
            0 * bridge.live,
            0,
            lambda count, sense=sense: -sense * np.r_[along.real, along.imag, [0] * (count - 2)],
        )
        assert thrust == pytest.approx(sense * found.fun, rel=1e-5)
    assert result.geometric_factor > 1 > fastarch.solve(model.replace(mobilisation=0)).thrust.geometric_factor


def test_the_fill_over_a_pointed_crown():
    """The two supports carry the ring, and the rectangle up to the road less all that lies under the extrados."""
    model = case(
        "fill-weight",
        shape="pointed",
        span=6,
        rise=3 * 3**0.5,
        depth=0.9,
        fill_depth=1.5,
        p_vertical=0,
        run=["elastic", "collapse", "quantities"],
    )
    result, outer = fastarch.solve(model), 6.9
    height = (outer**2 - 9) ** 0.5
    under = outer**2 * np.arccos(3 / outer) - 3 * height
    ring = under - (36 * np.pi / 3 - 9 * 3**0.5)
    assert result.quantities.volume == pytest.approx(3.8 * ring, rel=1e-7)
    weight = 20 * 3.8 * (ring + 7.8 * (height + 1.5) - under)
    assert 2 * result.elastic.reactions_dead.left.vertical == pytest.approx(weight, rel=1e-6)


def test_a_funicular_axis_follows_its_fill():
    model = case("fill-weight", measured="axis", rise=2.5, supports="three-hinged", run=["elastic"])
    bent, straight = (fastarch.solve(model.replace(shape=shape)).elastic for shape in ("parabola", "funicular"))
    assert np.abs(straight.moment_dead).max() < 5e-3 * np.abs(bent.moment_dead).max()


def test_a_hinge_names_its_joint():
    result = collapse(case("stone-cart", run=["collapse"]))
    joints = np.array([hinge.joint for hinge in result.hinges])
    assert result.x.size == 43
    np.testing.assert_allclose([hinge.x for hinge in result.hinges], np.unique(result.x)[joints])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fill_depth": -0.1}, "fill.depth"),
        ({"friction_angle": 90}, "fill.friction_angle"),
        ({"offset": 2.5}, "rises through the road"),
        ({"measured": "extrados", "depth": 5}, "folds"),
        ({"scheme": "ar1"}, "knows no fill"),
        ({"segments": 5000}, "at most"),
    ],
)
def test_bad_input_is_an_error_or_a_row(changes, message):
    with pytest.raises(fastarch.InputError, match=message):
        case("fill-passive", **changes)
    assert fastarch.solve_many(case("fill-passive"), **changes).collapse_status.tolist() == ["invalid"]


def test_a_variant_owes_nothing_to_the_mechanism_that_it_starts_from():
    model = case("fill-passive")
    rows = fastarch.solve_many(model, supports=[["fixed"], ["two-hinged"], ["three-hinged"]], p_at=[0.5, 1.7, 3.3, 5])
    each = [collapse(model.replace(supports=row.supports, p_at=row.p_at)).multiplier for row in rows.itertuples()]
    np.testing.assert_allclose(rows.collapse_multiplier, each, rtol=1e-9)


def test_a_very_short_load_is_a_point_load():
    model = edited(case("exact-live"), loads={"point": [{"name": "wheel", "at": 35, "vertical": 300}]})
    point, short = fastarch.solve_many(model, wheel_length=[0, 1e-4]).collapse_multiplier
    assert short == pytest.approx(point, rel=1e-5)


@pytest.mark.parametrize(
    ("seed", "variant", "expected"), [(97, 641, 0.154014), (146, 1748, 0.372015), (286, 1098, 1.803116)]
)
def test_a_bridge_whose_loads_are_all_scaled_never_fails_under_its_dead_load(seed, variant, expected):
    """A search that comes down from a very high multiplier can be misled by its rounding."""
    model = random_bridge(seed)
    statuses = (rows := fastarch.solve_many(model, **scattered(model, 2000, seed))).collapse_status
    assert set(statuses) <= {"ok", "no_mechanism"}
    assert rows.collapse_multiplier[variant] == pytest.approx(expected, abs=1e-6)
