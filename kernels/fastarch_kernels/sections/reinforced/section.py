"""What one section resists. The results have the usual signs: tension and sagging are positive."""

import math

from ...batch import Batch, is_wanted, select
from ...core.jit import Array, Table, apart, entry, inline, kernel
from ...core.simd import LANES, Pack, lane, load, pack, spread, store, where
from ...core.variant import OK, OUTSIDE_DOMAIN, Variant
from .materials import Materials, materials_of
from .shear import shear_of
from .stresses import Plane, Shape, deepest_bar, first_lane, forces_of, sagging_shape, turned
from .ultimate import (
    FIRST_TAU,
    LAST_TAU,
    Target,
    Tips,
    at_axial,
    find_plane,
    plane_at,
    resistance_at,
    tips_of,
    ultimate_forces,
)

_IN_EACH_SENSE = (
    "moment_resistance",
    "neutral_axis",
    "field",
    "yield_moment",
    "yield_curvature",
    "ultimate_curvature",
    "ductility",
)
COLUMNS = (
    *("axial_tension", "axial_compression", "utilisation"),
    *_IN_EACH_SENSE,
    *(f"{name}_hogging" for name in _IN_EACH_SENSE),
    *("shear_resistance", "shear_concrete", "shear_steel", "shear_strut", "cot_theta", "shear_utilisation"),
)
_SAGGING, _PER_SENSE = 3, len(_IN_EACH_SENSE)
_SHEAR = _SAGGING + 2 * _PER_SENSE

# Rows of the curves: the domain's boundary, then moment against curvature; each sagging, then hogging.
DOMAIN, BENDING, CURVE_ROWS = 0, 4, 8


@inline
def checked_place(v: Variant) -> float:
    """Where the laws are read, as a fraction of the span."""
    return v.actions.position / v.arch.span if v.actions.position >= 0.0 else 0.5


@inline
def both_senses(v: Variant, points: Table) -> Shape:
    """The checked section, sagging in lanes 0 and 2 and hogging in lanes 1 and 3."""
    return turned(sagging_shape(v, points, spread(checked_place(v))), pack(1.0, -1.0, 1.0, -1.0))


@kernel
def utilisation(v: Variant, m: Materials, shape: Shape, tips: Tips, compression: float, moment: Pack) -> Pack:
    """The action over the point where its ray from the origin leaves the domain. `moment` is that of the near face.

    Only the lane of the sense that the ray meets has a value; the other has −1.
    """
    bending_tau, bending = resistance_at(v, m, shape, tips, spread(0.0), spread(0.9))
    if compression == 0.0:
        bends = bending.moment > 1e-9 * tips.high * shape.depth
        return where(moment > 0.0, where(bends, moment / bending.moment, math.inf), where(moment < 0.0, -1.0, 0.0))
    pushed = compression > 0.0
    tip, tip_moment = (tips.high, tips.high_moment) if pushed else (tips.low, tips.low_moment)
    size = 1e-14 * (abs(moment) + abs(compression) * shape.depth) * (tips.high - tips.low)
    beyond = (moment * tip - compression * tip_moment) * math.copysign(1.0, compression)
    low, high = (bending_tau, tips.high_tau) if pushed else (spread(FIRST_TAU), bending_tau)
    ray = Target(moment, spread(-compression), spread(0.0), where(beyond > 0.0, size, math.inf))
    found = find_plane(v, m, shape, v.section.steel_strain_limit, ray, low, 0.5 * (low + high), high)[1]
    length = found.axial * found.axial * shape.depth * shape.depth + found.moment * found.moment
    along = (compression * found.axial * shape.depth * shape.depth + moment * found.moment) / length
    along = where(length > (1e-9 * tips.high * shape.depth) * (1e-9 * tips.high * shape.depth), along, math.inf)
    axial = abs(compression / tip)
    return where(beyond > 0.0, where(along > axial, along, axial), where(beyond < 0.0, -1.0, axial))


@inline
def _field(m: Materials, tau: float, near: float, bar_strain: float) -> float:
    if tau < 1.0:
        return 1.0 if near < 0.0 else 2.0
    return 6.0 if tau > 2.0 else 3.0 if bar_strain <= -m.yield_strain else 4.0 if bar_strain < 0.0 else 5.0


@inline
def _bending(v: Variant, m: Materials, shape: Shape, tips: Tips, compression: Pack, out: Table, index: int) -> None:
    deepest, target = deepest_bar(v, shape), at_axial(tips, compression)
    guess = 0.8 + 1.5 * (compression - tips.low) / (tips.high - tips.low)
    tau, ultimate = resistance_at(v, m, shape, tips, compression, guess)
    plane = plane_at(m, shape, deepest, v.section.steel_strain_limit, tau)
    bar_strain = plane.near - plane.curvature * deepest
    # First yield is the same search, with the yield strain for the limit.
    yields = where(bar_strain < -m.yield_strain, where(deepest > 1e-6 * shape.depth, 1.0, 0.0), 0.0)
    yields = where(ultimate_forces(v, m, shape, m.yield_strain, spread(FIRST_TAU)).axial < compression, yields, 0.0)
    target = Target(target.axial, target.moment, target.value, where(yields > 0.0, target.tolerance, math.inf))
    first_tau, first = find_plane(v, m, shape, m.yield_strain, target, spread(FIRST_TAU), spread(0.6), spread(LAST_TAU))
    first_curvature = where(yields > 0.0, plane_at(m, shape, deepest, m.yield_strain, first_tau).curvature, math.nan)
    for k in range(2):
        row, sense, curvature = _SAGGING + k * _PER_SENSE, lane(shape.side, k), lane(plane.curvature, k)
        out[row, index], out[row + 1, index] = sense * lane(ultimate.moment, k), lane(plane.near, k) / curvature
        out[row + 2, index] = _field(m, lane(tau, k), lane(plane.near, k), lane(bar_strain, k))
        out[row + 3, index] = sense * lane(first.moment, k) if lane(yields, k) else math.nan
        out[row + 4, index], out[row + 5, index] = sense * lane(first_curvature, k), sense * curvature
        out[row + 6, index] = curvature / lane(first_curvature, k)


@inline
def _shear(v: Variant, m: Materials, shape: Shape, out: Table, index: int) -> None:
    shear, k = shear_of(v, m, shape, spread(-v.actions.axial)), int(v.actions.moment < 0.0)
    for part in range(5):
        out[_SHEAR + part, index] = lane(shear[part], k)
    out[_SHEAR + 5, index] = abs(v.actions.shear) / lane(shear.resistance, k) if v.actions.shear else 0.0


@apart
def _trace_curves(
    v: Variant, m: Materials, both: Shape, tips: Tips, ultimate: tuple[float, float], curves: Table
) -> None:
    count = curves.shape[1]
    # Past the uniform compression, the section fails at two curvatures of one sign.
    middle = 0.5 * (ultimate[0] + ultimate[1]) if ultimate[0] * ultimate[1] > 0.0 else 0.0
    for k in range(2):
        sense = lane(both.side, k)
        shape = turned(first_lane(both), spread(sense))
        for j in range(0, count, LANES):
            share = load(curves, DOMAIN + 2 * k, j)
            forces = ultimate_forces(
                v, m, shape, v.section.steel_strain_limit, FIRST_TAU + (lane(tips.high_tau, k) - FIRST_TAU) * share
            )
            store(curves, DOMAIN + 2 * k, j, -forces.axial)
            store(curves, DOMAIN + 2 * k + 1, j, sense * forces.moment)
            curvature = sense * (middle + (ultimate[k] - middle) * (1e-4 + (1.0 - 1e-4) * share * share))
            low, high = spread(-v.section.steel_strain_limit), spread(m.crushing_strain)
            for _ in range(55):
                forces = forces_of(v, m, shape, Plane(0.5 * (low + high), curvature, spread(0.0), spread(0.0)))
                short = forces.axial < -v.actions.axial
                low, high = where(short, 0.5 * (low + high), low), where(short, high, 0.5 * (low + high))
            store(curves, BENDING + 2 * k, j, sense * curvature)
            store(curves, BENDING + 2 * k + 1, j, sense * forces.moment)


@entry
def check_sections(batch: Batch, status: Array, out: Table, curves: Table) -> None:
    """`status` comes filled with INVALID and `out` with NaN.

    For curves, give `curves` a multiple of four columns, and fill its DOMAIN rows with steps from 0 to 1.
    """
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v = select(batch, index)
            m, shape, compression = materials_of(v), both_senses(v, batch.points), -v.actions.axial
            tips = tips_of(v, m, shape)
            out[0, index], out[1, index] = 0.0 - lane(tips.low, 0), -lane(tips.high, 0)
            used = (
                utilisation(v, m, shape, tips, compression, v.actions.moment * shape.side)
                if compression or v.actions.moment
                else spread(0.0)
            )
            out[2, index] = max(lane(used, 0), lane(used, 1))
            status[index] = OK if lane(tips.low, 0) <= compression <= lane(tips.high, 0) else OUTSIDE_DOMAIN
            if status[index] == OK:
                _bending(v, m, shape, tips, spread(compression), out, index)
                _shear(v, m, shape, out, index)
            if curves.size:
                _trace_curves(
                    v, m, shape, tips, (out[_SAGGING + 5, index], out[_SAGGING + _PER_SENSE + 5, index]), curves
                )
