"""Collapse against HiGHS, and the properties that any right answer has."""

import numpy as np
import pandas as pd
import pytest

import fastarch
import reference
from any_model import any_tables
from arches import case, edited, random_arch, random_box, random_survey

MODELS = [pytest.param(random_box, seed, id=f"box-{seed}") for seed in range(40)]
MODELS += [pytest.param(random_arch, seed, id=f"any-{seed}") for seed in range(105)]
MODELS += [pytest.param(random_survey, seed, id=f"points-{seed}") for seed in range(0, 105, 6)]


def collapse(model):
    return fastarch.solve(model).collapse


def assert_agrees_with_highs(model):
    result, (status, multiplier) = collapse(model), reference.collapse(model)
    assert result.status == status
    if status == "ok":
        assert result.multiplier == pytest.approx(multiplier, rel=1e-8, abs=1e-12)
        assert result.lower <= result.multiplier <= result.upper <= result.lower * (1 + 1e-9)
    else:
        assert result.multiplier is result.lower is result.upper is None
    return status


def test_random_boxes_agree_with_highs():
    statuses = {assert_agrees_with_highs(random_box(seed)) for seed in range(300)}
    assert statuses == {"ok", "no_mechanism", "fails_under_dead_load"}


@pytest.mark.parametrize(("seed", "segments"), [(1, 4), (2, 4), (3, 5), (5, 1000), (6, 2500), (7, 5000)])
def test_few_and_many_segments_agree_with_highs(seed, segments):
    assert_agrees_with_highs(random_box(seed, segments))


@pytest.mark.parametrize("seed", range(210))
def test_every_shape_support_and_section_agrees_with_highs(seed):
    assert_agrees_with_highs(random_arch(seed))
    if seed % 6 == 0:
        assert_agrees_with_highs(random_survey(seed))


def test_a_section_with_next_to_no_strength_is_a_hinge():
    for seed in range(70, 105):
        model = random_arch(seed)
        peak = np.mean(model.section.moment)
        assert_agrees_with_highs(
            edited(
                model,
                section={"moment": [1e-12 * peak, peak, 1e-12 * peak], "squash_load": None, "interaction": "linear"},
            )
        )


@pytest.mark.parametrize("dead", [False, True])
def test_patches_on_a_plain_parabola_agree_with_highs(dead):
    patch = {"start": 10.3, "stop": 77.7, "vertical": 4, "horizontal": 0.7, "dead": dead}
    assert assert_agrees_with_highs(edited(case("own-weight-seismic"), loads={"patch": [patch]})) == "ok"


@pytest.mark.parametrize(("make", "seed"), MODELS)
def test_the_proof_holds_under_independent_statics(make, seed):
    model = make(seed)
    result, forces = collapse(model), reference.statics(model)
    if not result.multiplier:
        return
    proportional, right = model.analysis.scaling == "all", result.reactions.right
    state = [right.horizontal, right.vertical, right.moment, result.lower if proportional else 1, result.lower]
    size = (np.abs(forces.moment) @ np.abs(state)).max()
    np.testing.assert_allclose(forces.moment @ state, result.moment, atol=1e-9 * size)
    rows, limits = reference.rows_of(forces, reference.facets(model, forces.z.real, [forces.axial @ state]))
    assert (rows @ state - limits).max() <= 1e-9 * size

    def work(hinges):
        return sum(
            h.rotation * forces.moment[h.section]
            + h.opening * forces.axial[h.section]
            + h.slide * forces.shear[h.section]
            for h in hinges
        )

    done = work(result.hinges + result.structural_hinges)
    turning = sum(abs(hinge.rotation) + abs(hinge.slide) for hinge in result.hinges)
    assert np.abs(done[:3]).max() <= 1e-8 * turning * model.arch.span  # the supports do not move
    assert done[4] + proportional * done[3] > 0  # and the scaled load drives it


def mirrored(model):
    data, span = model.model_dump(), model.arch.span
    if model.arch.points:
        data["arch"]["points"] = [(-x, y) for x, y in model.arch.points]
    else:
        data["arch"]["offset"] *= -1
    for table in ("section", "loads"):
        for key, value in data[table].items():
            if isinstance(value, tuple) and key not in ("point", "patch"):
                data[table][key] = [(span - x, y) for x, y in value] if np.ndim(value) == 2 else value[::-1]
    loads = data["loads"]
    loads["horizontal"], loads["seismic"] = -np.array(loads["horizontal"]), -loads["seismic"]
    for load in loads["point"]:
        load.update(at=span - load["at"], horizontal=-load["horizontal"])
    for load in loads["patch"]:
        load.update(start=span - load["stop"], stop=span - load["start"], horizontal=-load["horizontal"])
    return fastarch.Model(**data)


def in_other_units(model, force=1e3, length=1e3):
    stress, line = force / length**2, force / length
    factors = dict.fromkeys(("span", "rise", "offset", "width", "depth", "slab", "web", "at", "start", "stop"), length)
    factors |= dict.fromkeys(("steel_strength", "concrete_strength", "compressive_strength", "modulus"), stress)
    factors |= {
        "points": length,
        "steel_area": length**2,
        "area": length**2,
        "inertia": length**4,
        "unit_weight": stress / length,
    }
    factors |= {"moment": force * length, "squash_load": force, "dead": line, "vertical": line, "horizontal": line}

    def convert(table, **overrides):
        scale = factors | overrides
        return {
            key: np.array(value) * ([length, scale[key]] if np.ndim(value) == 2 else scale[key])
            if key in scale and value is not None and not isinstance(value, bool)
            else value
            for key, value in table.items()
        }

    data = model.model_dump()
    data["loads"]["point"] = [convert(load, vertical=force, horizontal=force) for load in data["loads"]["point"]]
    data["loads"]["patch"] = [convert(load) for load in data["loads"]["patch"]]
    return fastarch.Model(**data | {name: convert(data[name]) for name in ("arch", "section", "loads")})


@pytest.mark.parametrize(("make", "seed"), MODELS)
def test_mirror_symmetry_and_unit_invariance(make, seed):
    model = make(seed)
    result = collapse(model)
    twins = [in_other_units(model)] + [mirrored(model)] * (model.arch.supports != "fixed-hinged")
    for twin in map(collapse, twins):
        assert twin.status == result.status
        assert (twin.multiplier or 0) == pytest.approx(result.multiplier or 0, rel=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_more_steel_never_lowers_the_multiplier(seed):
    model = random_box(seed)
    rows = fastarch.solve_many(model, steel_area=np.append(0, np.geomspace(1e-9, 1, 60)))
    capacity = rows.collapse_multiplier.fillna(
        rows.collapse_status.map({"fails_under_dead_load": -1, "no_mechanism": 1e99})
    )
    assert capacity.notna().all()
    assert (np.diff(capacity) >= -1e-10 * capacity[1:].abs()).all()


def test_a_dead_load_that_only_the_live_load_could_relieve_fails():
    assert collapse(case("overloaded")).status == "fails_under_dead_load"
    assert collapse(case("overloaded", dead=90, vertical=-1)).status == "ok"


def test_zero_live_load_is_carried_at_any_multiple():
    assert collapse(case("exact-dead", scaling="live")).status == "no_mechanism"


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("seed", [664, 146, 104, 375], ids=["beam", "beam under fill", "deck", "flat arch that slides"])
def test_a_load_on_either_support_of_a_straight_member_drives_no_mechanism(seed, end):
    tables = any_tables(seed)
    loads = {"point": [{"at": end * tables["arch"]["span"], "vertical": 100}]}
    result = collapse(fastarch.Model(**tables | {"loads": loads, "analysis": {"run": ["collapse"]}}))
    assert result.status == "no_mechanism"


def test_a_million_segments_reach_the_limit():
    assert collapse(case("exact-live", segments=10**6)).multiplier == pytest.approx(5.500614, rel=2e-7)


def test_reactions_balance_the_loads():
    result = collapse(case("exact-live"))
    left, right = result.reactions.left, result.reactions.right
    assert left.vertical + right.vertical == pytest.approx(143 * (33 + 4 * 28 + 33) / 6)
    assert left.horizontal + right.horizontal == pytest.approx(-143 * result.lower)


def test_many_variants_are_the_same_as_one_at_a_time(bridge):
    rng = np.random.default_rng(0)
    variants = {
        "rise": rng.uniform(5, 60, 40),
        "depth_crown": rng.uniform(1, 3, 40),
        "unit_weight": rng.choice([0, 1.0], 40),
        "segments": rng.integers(4, 200, 40),
        "supports": rng.choice(["fixed", "three-hinged"], 40),
        "shape": rng.choice(["parabola", "circle"], 40),
    }
    rows = fastarch.solve_many(bridge, **variants)
    for row in rows.itertuples():
        alone = collapse(bridge.replace(**{name: getattr(row, name) for name in variants}))
        assert row.collapse_status == alone.status
        assert row.collapse_multiplier == alone.multiplier or alone.multiplier is None
    backward = fastarch.solve_many(bridge, **{name: column[::-1] for name, column in variants.items()})
    pd.testing.assert_frame_equal(backward[::-1].reset_index(drop=True), rows, check_exact=True)


@pytest.mark.parametrize(
    "change",
    [
        {"span": 120.0},
        {"segments": 81},
        {"dead_left": 20.0},
        {"dead_crown": 20.0},
        {"dead_right": 20.0},
        {"dead_scale": 0.5},
        {"unit_weight": 1.0},
        {"shape": "circle"},
        {"scheme": "ar1"},
    ],
    ids=str,
)
def test_a_variant_inherits_nothing_from_the_one_before(change):
    model = case("exact-live", segments=300)  # too many to be solved abreast
    own = {"span": 143, "segments": 300, "dead_left": 33, "dead_crown": 28, "dead_right": 33, "dead_scale": 1}
    own |= {"unit_weight": 0, "shape": "parabola", "scheme": "exact"}
    variants = {name: [own[name], value, value, own[name], own[name]] for name, value in change.items()}
    variants["rise"] = [25, 26, 27, 28, 29]
    for row in fastarch.solve_many(model, **variants).itertuples():
        alone = model.replace(**{name: getattr(row, name) for name in variants})
        assert row.collapse_multiplier == collapse(alone).multiplier
        if "scheme" not in change:
            assert row.collapse_multiplier == pytest.approx(reference.collapse(alone)[1], rel=1e-8)


def test_most_variants_start_on_their_own_mechanism():
    rng = np.random.default_rng(0)
    variants = {"rise": rng.uniform(20, 40, 1000), "depth_crown": rng.uniform(1.5, 3, 1000)}
    assert fastarch.solve_many(case("exact-live", scaling="all"), **variants).collapse_iterations.mean() < 0.3


def test_arrays_broadcast_and_a_bad_variant_is_a_row(bridge):
    rows = fastarch.solve_many(bridge, rise=[[29], [np.nan]], depth_crown=[2.0, -1, 0.5])
    assert rows.collapse_status.tolist() == ["ok"] + ["invalid"] * 5
    assert [message.split(":")[0] for message in rows.collapse_message[1:4]] == ["depth_crown", "slab", "rise"]
    assert rows.collapse_multiplier.notna().tolist() == [True] + [False] * 5
    assert len(fastarch.solve_many(bridge, rise=[])) == 0


@pytest.mark.parametrize("seed", range(40))
def test_trial_mechanisms_bracket_the_multiplier(bridge, seed):
    rng = np.random.default_rng(seed)
    hinges = zip(rng.choice(81, 4, replace=False), rng.choice(["intrados", "extrados"], 4), strict=True)
    trial = fastarch.mechanism(bridge, hinges)
    assert 0 < trial.lower < 5.501969390979869 < trial.upper


@pytest.mark.parametrize(
    "hinges", [[(0, "intrados")] * 4, [(0, "intrados"), (81, "extrados")], [(3, "top")], [(1, "intrados")]]
)
def test_hinges_that_make_no_mechanism_are_refused(bridge, hinges):
    with pytest.raises(fastarch.InputError, match="hinges"):
        fastarch.mechanism(bridge, hinges)


def test_no_joint_that_crushes_is_left_unsolved():
    """Tangents that are settled too roughly fail about one in a thousand."""
    rng, count = np.random.default_rng(0), 3000
    for model in (random_arch(35 * k, ["masonry"]) for k in range(30)):
        rows = fastarch.solve_many(
            model,
            depth_scale=10 ** rng.uniform(-0.3, 0.5, count),
            dead_scale=10 ** rng.uniform(-1, 1, count),
            compressive_strength=10 ** rng.uniform(2.5, 4.5, count),
        )
        assert not (rows.collapse_status == "not_converged").any()
