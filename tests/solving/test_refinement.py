"""`[sweep] tolerance` against a far finer solve, and against `converge`."""

import numpy as np
import pandas as pd
import pytest

import fastarch
from arches import edited, random_arch, random_box


def refined(model, tolerance=1e-3, **values):
    return fastarch.solve_many(edited(model, sweep={"tolerance": tolerance}), **values)


def test_the_error_covers_a_fine_solve_and_the_segments_are_enough():
    covered, enough = [], []
    for model in [*map(random_box, range(60)), *map(random_arch, range(105))]:
        row = refined(model).iloc[0]
        if row.collapse_extrapolated > 0 and not pd.isna(row.collapse_segments):
            fine, own = fastarch.solve_many(model, segments=[50_000, row.collapse_segments]).collapse_multiplier
            covered.append(abs(row.collapse_extrapolated - fine) <= row.collapse_error)
            enough.append(abs(own - fine) <= 1e-3 * fine)
    assert len(covered) > 100
    assert min(np.mean(covered), np.mean(enough)) >= 0.95


@pytest.mark.parametrize("analysis", ["collapse", "buckling"])
def test_it_agrees_with_converge(analysis):
    model = fastarch.example().replace(run=[analysis])
    row, slow = refined(model).iloc[0], fastarch.converge(model)
    assert abs(row[f"{analysis}_extrapolated"] - slow.extrapolated) <= row[f"{analysis}_error"] + slow.error
    assert 0.9 * slow.segments <= row[f"{analysis}_segments"] <= 1.4 * slow.segments


def test_a_row_depends_on_its_variant_alone():
    rises, columns = np.array([15, 29, -1, 70.0]), ["collapse_extrapolated", "collapse_error", "collapse_segments"]
    together = refined(fastarch.example(), 1e-4, rise=rises, segments=[9, 50, 80, 300])[columns]
    alone = pd.concat(refined(fastarch.example(), 1e-4, rise=rise)[columns].astype(float) for rise in rises)
    np.testing.assert_array_equal(together.astype(float), alone)
    assert together.notna().all(axis=1).tolist() == [True, True, False, True]
