"""Every line that the search may cut with lies outside the whole rc boundary, sampled by brute force."""

import numpy as np
import pytest

from arches import random_section
from fastarch.solving.model import variants_of
from fastarch_kernels.batch import select
from fastarch_kernels.core.jit import entry
from fastarch_kernels.core.simd import broadcast, element
from fastarch_kernels.sections.reinforced.hull import Spot, bridge
from fastarch_kernels.sections.reinforced.materials import materials_of
from fastarch_kernels.sections.reinforced.stresses import sagging_shape, turned
from fastarch_kernels.sections.reinforced.ultimate import tips_of, ultimate_forces

SHARES = np.linspace(1e-9, 1 - 1e-9, 3000)


@entry
def trace_hull(batch, side, shares, margin, out):
    """At each τ: the boundary's N and M, then the slope and the intercept of the hull's line."""
    v = select(batch, 0)
    m, shape = materials_of(v), turned(sagging_shape(v, batch.points, broadcast(0.5)), broadcast(side))
    last = element(tips_of(v, m, shape).high_tau, 0)
    for k in range(shares.size):
        forces = ultimate_forces(v, m, shape, v.section.steel_strain_limit, broadcast(last * shares[k]))
        spot, tangent = (
            Spot(element(forces.axial, 0), element(forces.moment, 0)),
            forces.moment_rate / forces.axial_rate,
        )
        left, _, slope = bridge(v, m, shape, last * shares[k], last, spot, element(tangent, 0), margin)
        out[0, k], out[1, k], out[2, k], out[3, k] = spot.axial, spot.moment, slope, left.moment - slope * left.axial


def deepest_cut(seed):
    """As a share of the section's strength. The steel is very unequal, or absent, which makes the narrowest dents."""
    bottom, top = 3000 * 10 ** np.random.default_rng(seed).uniform(-3, 0.7, 2) * [seed % 11 > 0, seed % 7 > 0]
    model, out = random_section(seed, steel_area=bottom, steel_area_top=top), np.empty((4, SHARES.size))
    size = model.section.fck * model.section.width * model.section.depth**2
    trace_hull(variants_of(model, {}, count=1).batch(np.ones(1, bool)), seed % 2 * 2.0 - 1, SHARES, 1e-14 * size, out)
    axial, moment, slope, intercept = out[:, (out[0] > out[0, 0]) & (out[0] < out[0, -1])]
    return (moment - np.c_[slope[::5]] * axial - np.c_[intercept[::5]]).max() / size


@pytest.mark.slow
def test_no_line_of_the_hull_cuts_the_domain():
    assert {seed: cut for seed in range(300) if not abs(cut := deepest_cut(seed)) < 1e-11} == {}
