"""The influence line of a nonlinear limit, against what loading each segment does to that limit."""

import math

import numpy as np
import pytest

import fastarch
from arches import edited
from fastarch_kernels.analyses.nonlinear import capacity
from fastarch_kernels.analyses.nonlinear.trial import no_trial, worst_under
from fastarch_kernels.batch import select
from fastarch_kernels.core.jit import entry
from fastarch_kernels.structure.lane import ORDINATE, PATTERN
from fastarch_kernels.structure.loading import Loading, given_placing
from fastarch_kernels.structure.members import divide_lane


@entry
def flip_each_segment(batch, scratch, room, ordinates, effects):
    v = select(batch, 0)
    loading = Loading(given_placing(v), divide_lane(scratch, v, room.lane))
    own = worst_under(v, loading, scratch, no_trial(math.inf), math.inf, True).multiplier
    for j in range(loading.lane.segments):
        ordinates[j] = room.lane[ORDINATE, j]
    for j in range(loading.lane.segments):
        room.lane[PATTERN, j] = 1.0
        effects[j] = own / worst_under(v, loading, scratch, no_trial(math.inf), math.inf, False).multiplier - 1.0
        room.lane[PATTERN, j] = 0.0


@pytest.mark.parametrize(("steel_area", "limit"), [(0.035, "steel"), (0.15, "concrete")])
def test_it_is_in_proportion_to_what_each_segment_does(steel_area, limit, monkeypatch):
    model = fastarch.example().replace(run=["nonlinear"], steel_area=steel_area, imperfection_shape="sine")
    assert fastarch.solve(model).nonlinear.limit == limit
    ordinates, effects = np.zeros((2, 80))
    solve = capacity.capacities

    def with_flips(batch, scratch, room, *results):
        flip_each_segment(batch, scratch, room, ordinates, effects)
        solve(batch, scratch, room, *results)

    monkeypatch.setattr(capacity, "capacities", with_flips)
    fastarch.solve_many(edited(model, loads={"lane": 0.5}), dead_scale=[1.0])
    assert (ordinates / ordinates.max())[1:-1] == pytest.approx((effects / effects.max())[1:-1], abs=0.02)
