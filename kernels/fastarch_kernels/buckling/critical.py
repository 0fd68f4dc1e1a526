"""The critical multipliers of a batch of arches: the least λ at which K + G(fixed) + λ·G(scaled) is singular.

K is the elastic stiffness, and G the geometric one of the axial forces that the linear elastic analysis gives a load.
"""

import math

from ..arch.mesh import hinges_of
from ..arch.table import Frame, State, axial_at, moment_at
from ..batch import Batch, is_wanted, select
from ..elastic.flexibility import BENDING_WEIGHT, INERTIA, added, flexibility_of, lay_out_fine, loaded_state
from ..jit import Array, Table, entry, inline, kernel
from ..sections.kinds import modulus_of, tangent_at
from ..simd import LANES, load, spread, total
from ..variant import NO_COMPRESSION, NOT_CONVERGED, OK, ROLLER, STRAIGHT, Variant
from .banded import Pencil, factorise, lowest_mode
from .elements import (
    MEAN_AREA,
    MEAN_INERTIA,
    MODULUS,
    Loading,
    Mesh,
    assemble,
    energy,
    force_in,
    make_mesh,
    mirror_likeness,
)
from .shallow import branching_load, is_shallow, reduce_to_sine, snap_through_load

# A variant's row of results. A live multiplier is negative if the dead load alone is past the limit.
MULTIPLIER, LIVE_MULTIPLIER, LIKENESS, SAG, UNSAFE, ELEMENTS = range(6)
SHALLOWNESS, SNAP_THROUGH, BRANCHING, LIVE_SHALLOW, BENT, SHALLOW_LOAD, ROWS = range(6, 13)

_ALL, _NONE = Loading(dead=1.0, live=1.0), Loading(dead=0.0, live=0.0)
_DEAD, _LIVE = Loading(dead=1.0, live=0.0), Loading(dead=0.0, live=1.0)
# The sag that costs some 5 % of the linear load. A crown hinge makes an arch far more sensitive to it.
_UNSAFE_SAG, _UNSAFE_SAG_AT_A_HINGE = 0.05, 0.002
_UNSAFE_BENDING, _UNSAFE_BENDING_AT_A_HINGE = 0.05, 0.02  # these cost some 10 %
_STEEPEST = 0.3  # rise/span, past which a turn of the sections matters no less


@inline
def _plane_strain(v: Variant) -> float:
    return 1.0 / (1.0 - v.section.poisson**2)


@inline
def _set_moduli(v: Variant, mesh: Mesh, loading: Loading) -> None:
    """The tangent modulus holds where the axial stress is past the proportional limit, or everywhere without one."""
    for k in range(1, mesh.elements + 1):
        stress = abs(force_in(mesh.nodes, k, loading)) / mesh.nodes[k, MEAN_AREA]
        softened = v.section.tangent_modulus > 0.0 and not stress <= v.section.proportional_limit
        modulus = v.section.tangent_modulus if softened else modulus_of(v)
        if v.section.tangent_from_curve:
            modulus = max(tangent_at(v, -force_in(mesh.nodes, k, loading), mesh.nodes[k, MEAN_AREA]), 1e-9 * modulus)
        mesh.nodes[k, MODULUS] = _plane_strain(v) * modulus


@kernel
def _eigenvalue(v: Variant, mesh: Mesh, pencil: Pencil, fixed: Loading, scaled: Loading, noise: float) -> float:
    """Infinite if the scaled load compresses nothing, −1 if the fixed load has buckled the arch, NaN on failure."""
    guess = math.inf
    for k in range(1, mesh.elements + 1):
        if force_in(mesh.nodes, k, scaled) < -noise:
            guess = min(guess, mesh.nodes[k, MODULUS] * mesh.nodes[k, MEAN_INERTIA] / -force_in(mesh.nodes, k, scaled))
    assemble(v, mesh, 1.0, fixed, pencil.stiffness)
    assemble(v, mesh, 0.0, scaled, pencil.geometric)
    if fixed.dead and not factorise(pencil, mesh.size, 0.0):
        return -1.0
    found = lowest_mode(pencil, mesh.size, guess / v.arch.span**2) if guess < math.inf else guess
    if not found < math.inf:
        return found
    quotient = energy(v, mesh, 1.0, fixed, pencil.mode) / -energy(v, mesh, 0.0, scaled, pencil.mode)
    return quotient if abs(quotient - found) < 1e-2 * found else math.nan


@kernel
def _critical(v: Variant, mesh: Mesh, pencil: Pencil, fixed: Loading, scaled: Loading, noise: float) -> float:
    """With a proportional limit or a curve the moduli depend on the load, which is then found by bisection."""
    _set_moduli(v, mesh, fixed)
    high = _eigenvalue(v, mesh, pencil, fixed, scaled, noise)
    if not ((v.section.proportional_limit > 0.0 or v.section.tangent_from_curve) and 0.0 < high < math.inf):
        return high
    low = 0.0
    for _ in range(45):
        middle = 0.5 * (low + high)
        loading = Loading(fixed.dead + middle * scaled.dead, fixed.live + middle * scaled.live)
        _set_moduli(v, mesh, loading)
        assemble(v, mesh, 1.0, loading, pencil.stiffness)
        low, high = (middle, high) if factorise(pencil, mesh.size, 0.0) else (low, middle)
    reached = low if v.section.tangent_from_curve else high  # a curve may end in no stiffness at all
    _set_moduli(v, mesh, Loading(fixed.dead + reached * scaled.dead, fixed.live + reached * scaled.live))
    softened = _eigenvalue(v, mesh, pencil, fixed, scaled, noise)
    return softened if abs(softened - high) < 1e-6 * high else high  # else it buckles as an element passes the limit


@inline
def _mean_modulus(mesh: Mesh) -> float:
    whole = 0.0
    for k in range(1, mesh.elements + 1):
        whole += mesh.nodes[k, MODULUS]
    return whole / mesh.elements


@inline
def _sag(v: Variant, mesh: Mesh, multiplier: float) -> float:
    """How far rib shortening lowers the crown by the critical load, over the rise; the eigenvalue ignores it."""
    strain = 0.0
    for k in range(1, mesh.elements + 1):
        strain -= force_in(mesh.nodes, k, _ALL) / (mesh.nodes[k, MODULUS] * mesh.nodes[k, MEAN_AREA] * mesh.elements)
    if v.arch.shape == STRAIGHT or v.arch.supports == ROLLER:
        return 0.0
    return 2.0 * multiplier * strain * (v.arch.span / (math.pi * v.arch.rise)) ** 2


@kernel
def _bending(v: Variant, t: Table, frame: Frame, state: State, multiplier: float) -> float:
    """How far the load has turned the sections by the critical load, over the arch's slope; the eigenvalue ignores it.

    The turn θ is the one at which the axial force would do the work of the bending: λ²·∫M²/EI ds = θ²·λ·∫|N| ds.
    """
    bending, pressing = spread(0.0), spread(0.0)
    for j in range(0, frame.columns, LANES):
        moment, weight = moment_at(t, j, state), load(t, BENDING_WEIGHT, j)
        bending += weight * moment * moment
        pressing += weight * load(t, INERTIA, j) * abs(axial_at(t, j, state))
    slope = (
        _STEEPEST
        if v.arch.shape == STRAIGHT or v.arch.supports == ROLLER
        else min(v.arch.rise / v.arch.span, _STEEPEST)
    )
    return math.sqrt(multiplier * total(bending) / (modulus_of(v) * total(pressing))) / slope


@inline
def _shallow(row: Array, shallowness: float, dead: float, live: float) -> None:
    snap, branch = snap_through_load(shallowness), branching_load(shallowness)
    row[SHALLOWNESS], row[SHALLOW_LOAD] = shallowness, dead + live
    if dead + live > 0.0:
        row[SNAP_THROUGH], row[BRANCHING] = snap / (dead + live), branch / (dead + live)
    first = min(snap, branch)
    row[LIVE_SHALLOW] = -1.0 if dead > first else (first - dead) / live if live > 0.0 else math.inf


@entry
def buckle(
    batch: Batch, t: Table, nodes: Table, strains: Table, pencil: Pencil, with_live: bool, status: Array, out: Table
) -> None:
    """`status` comes filled with INVALID and `out` with NaN. The nodes and the mode of the last variant are left."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v, row = select(batch, index), out[index]
            frame = lay_out_fine(v, batch.points, t)
            flexibility, noise = (
                flexibility_of(v, t, frame, 1.0),
                1e-9 * (frame.dead_size + frame.live_size) / v.arch.span,
            )
            dead, live = (
                loaded_state(v, t, frame, flexibility, 1.0, 0.0, 1.0),
                loaded_state(v, t, frame, flexibility, 0.0, 1.0, 1.0),
            )
            mesh = make_mesh(v, t, frame, dead, live, nodes, strains)
            if with_live:
                row[LIVE_MULTIPLIER] = _critical(v, mesh, pencil, _DEAD, _LIVE, noise)
            multiplier, row[ELEMENTS] = _critical(v, mesh, pencil, _NONE, _ALL, noise), mesh.elements
            status[index] = NO_COMPRESSION if multiplier == math.inf else OK if multiplier > 0.0 else NOT_CONVERGED
            if status[index] == OK:
                row[MULTIPLIER], row[LIKENESS], row[SAG] = (
                    multiplier,
                    mirror_likeness(mesh, pencil),
                    _sag(v, mesh, multiplier),
                )
                row[UNSAFE] = row[SAG] > (_UNSAFE_SAG_AT_A_HINGE if hinges_of(v)[1] else _UNSAFE_SAG)
                bending = _bending(v, t, frame, added(dead, live), multiplier)
                row[BENT] = bending > (_UNSAFE_BENDING_AT_A_HINGE if hinges_of(v)[1] else _UNSAFE_BENDING)
                if is_shallow(v):
                    softening = v.section.tangent_modulus / modulus_of(v) if v.section.tangent_modulus > 0.0 else 1.0
                    if v.section.tangent_from_curve:
                        softening = _mean_modulus(mesh) / (modulus_of(v) * _plane_strain(v))
                    shallowness, dead_part, live_part = reduce_to_sine(v, t, frame, _plane_strain(v) * softening)
                    _shallow(row, shallowness, dead_part, live_part)
