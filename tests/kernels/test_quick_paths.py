"""The quick ways to a collapse load, against HiGHS on statics that share no code with them."""

import numpy as np
import pandas as pd
import pytest

import fastarch
import reference
from arches import SUPPORTS, case, edited, random_arch, random_survey
from fastarch.analyses import collapse_columns, simd_batch

WIDE = {"rise": (12, 48), "depth_crown": (1.1, 3.2), "steel_area": (0.0, 0.07)}


def wide_variants(count, seed=0):
    rng = np.random.default_rng(seed)
    return {name: rng.uniform(*ends, count) for name, ends in WIDE.items()}


def smooth(model):
    """With no law of points, and with patches that are live and vertical."""
    tables = {
        name: {
            key: value[1][1]
            for key, value in getattr(model, name)
            if key not in ("point", "patch") and np.ndim(value) == 2
        }
        for name in ("section", "loads")
    }
    tables["loads"]["patch"] = [
        {"start": each.start, "stop": each.stop, "vertical": each.vertical} for each in model.loads.patch
    ]
    return edited(model, **tables)


def assert_agrees(model, status, multiplier):
    expected = reference.collapse(model)
    assert status == expected[0]
    assert status != "ok" or multiplier == pytest.approx(expected[1], rel=1e-8, abs=1e-12)


@pytest.mark.parametrize("seed", range(0, 315, 3))
def test_smooth_arches_of_every_shape(seed):
    model = smooth(random_survey(seed) if seed % 8 == 7 else random_arch(seed))
    model = model.replace(segments=(12, 40, 80, 130)[seed % 4])
    result = fastarch.solve(model).collapse
    assert_agrees(model, result.status, result.multiplier)


@pytest.mark.parametrize("shape", ["parabola", "circle", "ellipse", "catenary", "sine"])
@pytest.mark.parametrize("rise", [3, 12, 23, 48, 71, 200])
def test_own_weight_keeps_nine_digits(shape, rise):
    model = fastarch.example().replace(shape=shape, rise=rise, seismic=0.1, scaling="all")
    result, forces = fastarch.solve(model).collapse, reference.statics(model)
    right = result.reactions.right
    state = [right.horizontal, right.vertical, right.moment, result.lower, result.lower]
    size = result.lower * np.abs(forces.moment[:, 3]).max()
    np.testing.assert_allclose(result.moment, forces.moment @ state, atol=1e-9 * size, rtol=0)


@pytest.mark.parametrize("supports", SUPPORTS)
@pytest.mark.parametrize(
    "changes", [{}, {"scaling": "all", "seismic": 0.1, "offset": 9}, {"unit_weight": 0, "horizontal": 1}]
)
def test_variants_abreast(supports, changes, monkeypatch):
    model, variants, proved = fastarch.example().replace(supports=supports, **changes), wide_variants(203), []

    def watched(*arguments):
        if taken := simd_batch.solve_abreast(*arguments):
            proved.append(np.mean(arguments[-1].labels[0] == 0))
        return taken

    monkeypatch.setattr(collapse_columns, "solve_abreast", watched)
    rows = fastarch.solve_many(model, **variants)
    assert proved[0] > 0.4
    for _, row in rows.iloc[::29].iterrows():
        assert_agrees(model.replace(**row[list(WIDE)]), row.collapse_status, row.collapse_multiplier)
    monkeypatch.setattr(collapse_columns, "solve_abreast", lambda *arguments: False)
    steady = rows.columns.drop("collapse_iterations")
    pd.testing.assert_frame_equal(rows[steady], fastarch.solve_many(model, **variants)[steady], rtol=1e-10)


def test_a_variant_has_the_same_bits_among_any_neighbours():
    variants = wide_variants(101) | {"seismic": np.arange(101) % 3 * 0.05}
    variants["rise"][::7] = [np.nan, -1, 400, 0.5, 1e30] * 3
    order = np.random.default_rng(1).permutation(101)[:77]
    rows = fastarch.solve_many(fastarch.example(), **variants).iloc[order].reset_index(drop=True)
    shuffled = fastarch.solve_many(fastarch.example(), **{name: column[order] for name, column in variants.items()})
    numbers = rows.select_dtypes("number").columns
    pd.testing.assert_frame_equal(rows[numbers], shuffled[numbers], check_exact=True)


def test_a_survey_is_planned_again_for_other_segments():
    model, given = smooth(random_survey(3)), {"segments": [20, 64, 20, 20], "rise": np.array([1, 1, 1, 9]) * 4.0}
    rows = fastarch.solve_many(model.replace(scaling="all"), **given)
    for k, row in rows.iterrows():
        alone = model.replace(scaling="all", segments=given["segments"][k], rise=given["rise"][k])
        assert_agrees(alone, row.collapse_status, row.collapse_multiplier)


def test_crushing_hinges_move_together():
    rows = fastarch.solve_many(case("stone-cart", vehicle_at=2, run=["collapse"]), depth=np.linspace(0.5, 1, 50))
    assert rows.collapse_iterations.mean() < 3
    assert (rows.collapse_upper - rows.collapse_lower < 1e-10 * rows.collapse_upper).all()


def test_a_stated_section_has_weight_without_an_inertia():
    beam = fastarch.Model(
        arch={"shape": "straight", "span": 4}, section={"kind": "plastic", "moment": 9, "area": 2, "unit_weight": 1}
    )
    for loads in ({"vertical": 1}, {"vertical": [[0, 1], [4, 1]]}):
        assert fastarch.solve(edited(beam, loads=loads)).collapse.multiplier == pytest.approx(16 * 9 / 4**2 - 2)
