"""A spread of the supports in the nonlinear analysis, against rigid blocks that have turned to take it up."""

import numpy as np
import pytest

import fastarch
import rigid_blocks
from arches import case


def edge(joint, face):
    return joint.middle + {"extrados": 0.5j, "intrados": -0.5j}[face] * joint.along * joint.length


def rigid_capacity(model, spread):
    """The first three hinges of the collapse mechanism open, and the part beyond them moves with its support."""
    bridge, hinges = rigid_blocks.loaded(model), fastarch.solve(model.replace(run=["collapse"])).collapse.hinges[:3]
    left, top, right = (edge(bridge.joints[hinge.section], hinge.face) for hinge in hinges)
    chord, near, far = right + spread - left, abs(top - left), abs(right - top)
    along = (near**2 - far**2 + abs(chord) ** 2) / (2 * abs(chord))
    sunk = left + chord / abs(chord) * complex(along, np.sqrt(near**2 - along**2))
    turns = [1, (sunk - left) / (top - left), (sunk - right - spread) / (top - right), 1]
    pivots = [(0, 0), (left, left), (right, right + spread), (0, spread)]

    def moved(place, block):
        part = sum(block >= hinge.section for hinge in hinges)
        return pivots[part][1] + turns[part] * (place - pivots[part][0]), turns[part]

    for block, joint in enumerate(bridge.joints):
        joint.middle, turn = moved(joint.middle, block)
        joint.along *= turn
    for block, top in bridge.tops.items():
        place = top.mean()
        for loads in (bridge.dead, bridge.live):
            loads[block, 2] += loads[block, 1] * (moved(place, block)[0] - place).real
    return rigid_blocks.collapse(model, bridge)[1]


@pytest.mark.parametrize("spread", [0, 0.02, 0.04, 0.05, 0.1])
def test_a_stiff_ring_carries_what_rigid_blocks_do(spread):
    model = case("combined/spread-nonlinear", spread=0, modulus=5e7, imperfection=0)
    found = fastarch.solve(model.replace(spread=spread)).nonlinear
    assert found.multiplier == pytest.approx(rigid_capacity(model, spread), rel=0.03)


def test_more_spread_never_helps():
    rows = fastarch.solve_many(case("combined/spread-nonlinear"), spread=[0, 0.04, 0.05, 0.1, 0.25])
    assert set(rows.nonlinear_status) == {"ok"}
    assert rows.nonlinear_multiplier.is_monotonic_decreasing
    assert rows.nonlinear_multiplier[2] > 0.95 * rows.nonlinear_multiplier[1]
