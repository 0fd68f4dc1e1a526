"""What one section resists. The results have the usual signs: tension and sagging are positive."""

import math

from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, apart, entry, inline, kernel
from ..core.simd import NARROW, Pack, broadcast, element, fetch, pack, store, where
from ..core.variant import OK, OUTSIDE_DOMAIN, Variant
from ..sections.reinforced.materials import Materials, materials_of
from ..sections.reinforced.shear import shear_of
from ..sections.reinforced.stresses import Plane, Shape, deepest_bar, first_element, forces_of, sagging_shape, turned
from ..sections.reinforced.ultimate import (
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
_TENSION, _COMPRESSION, _UTILISATION, _SAGGING = range(4)
_RESISTANCE, _NEUTRAL_AXIS, _FIELD, _YIELD_MOMENT, _YIELD_CURVATURE, _CURVATURE, _DUCTILITY, _PER_SENSE = range(8)
_SHEAR, _SHEAR_UTILISATION = map(COLUMNS.index, ("shear_resistance", "shear_utilisation"))
_NO_MOMENT = 1e-9  # of the squash load times the depth
_ON_THE_RAY = 1e-14  # of the action times the domain's length
_ON_THE_FACE = 1e-6  # of the depth: a bar that is no deeper never yields first
_LEAST_BENT = 1e-4  # of the way to failure: where a curve begins

# Rows of the curves: the domain's boundary, then moment against curvature; each sagging, then hogging.
DOMAIN, BENDING, CURVE_ROWS = 0, 4, 8


@inline
def checked_place(v: Variant) -> float:
    """Where the laws are read, as a fraction of the span."""
    return v.actions.position / v.arch.span if v.actions.position >= 0.0 else 0.5


@inline
def both_senses(v: Variant, points: Table) -> Shape:
    """The checked section, sagging in elements 0 and 2 and hogging in elements 1 and 3."""
    return turned(sagging_shape(v, points, broadcast(checked_place(v))), pack(1.0, -1.0, 1.0, -1.0))


@kernel
def utilisation(v: Variant, m: Materials, shape: Shape, tips: Tips, compression: float, moment: Pack) -> Pack:
    """The action over the point where its ray from the origin leaves the domain. `moment` is that of the near face.

    Only the element of the sense that the ray meets has a value; the other has −1.
    """
    bending_tau, bending = resistance_at(v, m, shape, tips, broadcast(0.0), broadcast(0.9))
    if compression == 0.0:
        bends = bending.moment > _NO_MOMENT * tips.high * shape.depth
        return where(moment > 0.0, where(bends, moment / bending.moment, math.inf), where(moment < 0.0, -1.0, 0.0))
    pushed = compression > 0.0
    tip, tip_moment = (tips.high, tips.high_moment) if pushed else (tips.low, tips.low_moment)
    size = _ON_THE_RAY * (abs(moment) + abs(compression) * shape.depth) * (tips.high - tips.low)
    beyond = (moment * tip - compression * tip_moment) * math.copysign(1.0, compression)
    low, high = (bending_tau, tips.high_tau) if pushed else (broadcast(FIRST_TAU), bending_tau)
    ray = Target(moment, broadcast(-compression), broadcast(0.0), where(beyond > 0.0, size, math.inf))
    found = find_plane(v, m, shape, v.section.steel_strain_limit, ray, low, 0.5 * (low + high), high)[1]
    length = found.axial * found.axial * shape.depth * shape.depth + found.moment * found.moment
    along = (compression * found.axial * shape.depth * shape.depth + moment * found.moment) / length
    along = where(
        length > (_NO_MOMENT * tips.high * shape.depth) * (_NO_MOMENT * tips.high * shape.depth), along, math.inf
    )
    axial = abs(compression / tip)
    return where(beyond > 0.0, where(along > axial, along, axial), where(beyond < 0.0, -1.0, axial))


@inline
def _field(m: Materials, tau: float, near: float, bar_strain: float) -> float:
    if tau < 1.0:
        return 1.0 if near < 0.0 else 2.0
    return 6.0 if tau > 2.0 else 3.0 if bar_strain <= -m.yield_strain else 4.0 if bar_strain < 0.0 else 5.0


@inline
def _bending(v: Variant, m: Materials, shape: Shape, tips: Tips, compression: Pack, out: Table, index: int) -> None:
    deepest = deepest_bar(v, shape)
    target = at_axial(tips, compression)
    guess = 0.8 + 1.5 * (compression - tips.low) / (tips.high - tips.low)
    tau, ultimate = resistance_at(v, m, shape, tips, compression, guess)
    plane = plane_at(m, shape, deepest, v.section.steel_strain_limit, tau)
    bar_strain = plane.near - plane.curvature * deepest
    # First yield is the same search, with the yield strain for the limit.
    yields = where(bar_strain < -m.yield_strain, where(deepest > _ON_THE_FACE * shape.depth, 1.0, 0.0), 0.0)
    yields = where(ultimate_forces(v, m, shape, m.yield_strain, broadcast(FIRST_TAU)).axial < compression, yields, 0.0)
    target = Target(target.axial, target.moment, target.value, where(yields > 0.0, target.tolerance, math.inf))
    first_tau, first = find_plane(
        v, m, shape, m.yield_strain, target, broadcast(FIRST_TAU), broadcast(0.6), broadcast(LAST_TAU)
    )
    first_curvature = where(yields > 0.0, plane_at(m, shape, deepest, m.yield_strain, first_tau).curvature, math.nan)
    for k in range(2):
        row = _SAGGING + k * _PER_SENSE
        sense = element(shape.side, k)
        curvature = element(plane.curvature, k)
        out[row + _RESISTANCE, index] = sense * element(ultimate.moment, k)
        out[row + _NEUTRAL_AXIS, index] = element(plane.near, k) / curvature
        out[row + _FIELD, index] = _field(m, element(tau, k), element(plane.near, k), element(bar_strain, k))
        out[row + _YIELD_MOMENT, index] = sense * element(first.moment, k) if element(yields, k) else math.nan
        out[row + _YIELD_CURVATURE, index] = sense * element(first_curvature, k)
        out[row + _CURVATURE, index] = sense * curvature
        out[row + _DUCTILITY, index] = curvature / element(first_curvature, k)


@inline
def _shear(v: Variant, m: Materials, shape: Shape, out: Table, index: int) -> None:
    shear = shear_of(v, m, shape, broadcast(-v.actions.axial))
    k = int(v.actions.moment < 0.0)
    for part in range(5):
        out[_SHEAR + part, index] = element(shear[part], k)
    out[_SHEAR_UTILISATION, index] = abs(v.actions.shear) / element(shear.resistance, k) if v.actions.shear else 0.0


@apart
def _trace_curves(
    v: Variant, m: Materials, both: Shape, tips: Tips, ultimate: tuple[float, float], curves: Table
) -> None:
    count = curves.shape[1]
    # Past the uniform compression, the section fails at two curvatures of one sign.
    middle = 0.5 * (ultimate[0] + ultimate[1]) if ultimate[0] * ultimate[1] > 0.0 else 0.0
    for k in range(2):
        sense = element(both.side, k)
        shape = turned(first_element(both), broadcast(sense))
        for j in range(0, count, NARROW):
            share = fetch(curves, DOMAIN + 2 * k, j)
            forces = ultimate_forces(
                v, m, shape, v.section.steel_strain_limit, FIRST_TAU + (element(tips.high_tau, k) - FIRST_TAU) * share
            )
            store(curves, DOMAIN + 2 * k, j, -forces.axial)
            store(curves, DOMAIN + 2 * k + 1, j, sense * forces.moment)
            curvature = sense * (middle + (ultimate[k] - middle) * (_LEAST_BENT + (1.0 - _LEAST_BENT) * share * share))
            low, high = broadcast(-v.section.steel_strain_limit), broadcast(m.crushing_strain)
            for _ in range(55):
                forces = forces_of(v, m, shape, Plane(0.5 * (low + high), curvature, broadcast(0.0), broadcast(0.0)))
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
            m = materials_of(v)
            shape = both_senses(v, batch.points)
            compression = -v.actions.axial
            tips = tips_of(v, m, shape)
            out[_TENSION, index] = 0.0 - element(tips.low, 0)
            out[_COMPRESSION, index] = -element(tips.high, 0)
            used = (
                utilisation(v, m, shape, tips, compression, v.actions.moment * shape.side)
                if compression or v.actions.moment
                else broadcast(0.0)
            )
            out[_UTILISATION, index] = max(element(used, 0), element(used, 1))
            status[index] = OK if element(tips.low, 0) <= compression <= element(tips.high, 0) else OUTSIDE_DOMAIN
            if status[index] == OK:
                _bending(v, m, shape, tips, broadcast(compression), out, index)
                _shear(v, m, shape, out, index)
            if curves.size:
                _trace_curves(
                    v,
                    m,
                    shape,
                    tips,
                    (out[_SAGGING + _CURVATURE, index], out[_SAGGING + _PER_SENSE + _CURVATURE, index]),
                    curves,
                )
