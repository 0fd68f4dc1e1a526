"""The critical multipliers of a batch of arches, and how far the linear theory can be trusted for each."""

import math

from ..arch.mesh import hinges_of
from ..arch.table import Frame, State, axial_at, moment_at
from ..arch.vehicle import has_lane
from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, apart, entry, inline, kernel
from ..core.simd import LANES, load, spread, total
from ..core.variant import NO_COMPRESSION, NOT_CONVERGED, OK, ROLLER, STRAIGHT, Variant
from ..elastic.flexibility import BENDING_WEIGHT, INERTIA, added
from ..sections.kinds import modulus_of
from ..traffic.lane import ALONG, GOVERNING, PATTERN, copy_pattern, divide_lane_of_ring, loaded_extent, segments_in
from .eigenvalue import plane_strain
from .elements import (
    MEAN_AREA,
    MODULUS,
    Loading,
    Mesh,
    force_in,
    mirror_likeness,
)
from .loading import Loaded, Question, Scratch, buckle_at_worst, load_arch
from .shallow import branching_load, is_shallow, reduce_to_sine, snap_through_load

# A variant's row of results. A live multiplier is negative if the dead load alone is past the limit.
MULTIPLIER, LIVE_MULTIPLIER, LIKENESS, SAG, UNSAFE, ELEMENTS = range(6)
SHALLOWNESS, SNAP_THROUGH, BRANCHING, LIVE_SHALLOW, BENT, SHALLOW_LOAD, LANE_START = range(6, 13)
ROWS = LANE_START + 3

_ALL, _NONE = Loading(dead=1.0, live=1.0), Loading(dead=0.0, live=0.0)
_DEAD, _LIVE = Loading(dead=1.0, live=0.0), Loading(dead=0.0, live=1.0)
# The sag that costs some 5 % of the linear load. A crown hinge makes an arch far more sensitive to it.
_UNSAFE_SAG, _UNSAFE_SAG_AT_A_HINGE = 0.05, 0.002
_UNSAFE_BENDING, _UNSAFE_BENDING_AT_A_HINGE = 0.05, 0.02  # these cost some 10 %
_STEEPEST = 0.3  # rise/span, past which a turn of the sections matters no less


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


@apart
def _bending_under_half_a_lane(v: Variant, points: Table, s: Scratch, multiplier: float) -> float:
    """The pattern that compresses an arch most hardly bends it, but the lane may lie on one half too."""
    copy_pattern(s.lane, PATTERN, GOVERNING)
    bending = 0.0
    for is_left in (True, False):
        for j in range(segments_in(s.lane)):
            s.lane[PATTERN, j] = (s.lane[ALONG, j] < 0.5) == is_left
        frame, dead, live = load_arch(v, points, s)
        bending = max(bending, _bending(v, s.table, frame, added(dead, live), multiplier))
    copy_pattern(s.lane, GOVERNING, PATTERN)
    return bending


@inline
def _describe(v: Variant, points: Table, s: Scratch, loaded: Loaded, mesh: Mesh, row: Array) -> None:
    multiplier, is_hinged = row[MULTIPLIER], hinges_of(v)[1]
    row[LIKENESS], row[SAG] = mirror_likeness(mesh, s.pencil), _sag(v, mesh, multiplier)
    row[UNSAFE] = row[SAG] > (_UNSAFE_SAG_AT_A_HINGE if is_hinged else _UNSAFE_SAG)
    if is_shallow(v):
        softening = v.section.tangent_modulus / modulus_of(v) if v.section.tangent_modulus > 0.0 else 1.0
        if v.section.tangent_from_curve:
            softening = _mean_modulus(mesh) / (modulus_of(v) * plane_strain(v))
        shallowness, dead_part, live_part = reduce_to_sine(v, s.table, loaded.frame, plane_strain(v) * softening)
        _shallow(row, shallowness, dead_part, live_part)
    bending = _bending(v, s.table, loaded.frame, added(loaded.dead, loaded.live), multiplier)
    if has_lane(v):
        bending = max(bending, _bending_under_half_a_lane(v, points, s, multiplier))
    row[BENT] = bending > (_UNSAFE_BENDING_AT_A_HINGE if is_hinged else _UNSAFE_BENDING)


@entry
def buckle(batch: Batch, s: Scratch, with_live: bool, status: Array, out: Table) -> None:
    """`status` comes filled with INVALID and `out` with NaN. The nodes and the mode of the last variant are left."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v, row, points = select(batch, index), out[index], batch.points
            if has_lane(v):
                divide_lane_of_ring(v, points, s.table, s.lane)
            if with_live:
                row[LIVE_MULTIPLIER] = buckle_at_worst(v, s, Question(points, s.lane, _DEAD, _LIVE))[0]
            multiplier, loaded, mesh = buckle_at_worst(v, s, Question(points, s.lane, _NONE, _ALL))
            row[ELEMENTS] = mesh.elements
            if has_lane(v):
                row[LANE_START], row[LANE_START + 1], row[LANE_START + 2] = loaded_extent(v, s.lane)
            status[index] = NO_COMPRESSION if multiplier == math.inf else OK if multiplier > 0.0 else NOT_CONVERGED
            if status[index] == OK:
                row[MULTIPLIER] = multiplier
                _describe(v, points, s, loaded, mesh, row)
