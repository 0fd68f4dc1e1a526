"""A slender column by the model column, or nominal curvature: EN 1992-1-1, clauses 5.2, 5.8.3, 5.8.8 and 6.1(4).

Creep either enlarges the curvature, as in the code, or adds (e₀ + eₐ)·(exp(φ·α/(1 − α)) − 1) to the eccentricity, with
α the axial force over Euler's load.
"""

import math

from ...arch.gross import area_and_inertia, outline_of
from ...batch import Batch, is_wanted, select
from ...core.jit import Array, Table, entry, inline
from ...core.simd import lane, pack, spread
from ...core.variant import EXPONENTIAL_CREEP, NO_COMPRESSION, OK, OUTSIDE_DOMAIN, Variant
from .materials import Materials, materials_of, secant_modulus
from .section import both_senses, checked_place, utilisation
from .stresses import Shape, bar_count, bars
from .ultimate import resistance_at, tips_of

COLUMNS = (
    *("slenderness", "slenderness_limit"),
    *("first_order_eccentricity", "imperfection_eccentricity", "creep_eccentricity", "second_order_eccentricity"),
    *("design_moment", "moment_resistance", "utilisation", "lopsidedness"),
)


@inline
def _steel(v: Variant, shape: Shape) -> tuple[float, float, float]:
    """Its area; its radius of gyration about the middle of the section; and from 0 to 1, how much lies to one side."""
    total = first_moment = distances = second_moment = 0.0
    for index in range(bar_count(v)):
        depths, areas = bars(v, shape, index)
        area, lever = lane(areas, 0), lane(depths - 0.5 * shape.depth, 0)
        total += area
        first_moment += area * lever
        distances += area * abs(lever)
        second_moment += area * lever**2
    return (
        total,
        math.sqrt(second_moment / total) if total else 0.0,
        abs(first_moment) / distances if distances else 0.0,
    )


@inline
def _eccentricities(v: Variant, m: Materials, shape: Shape, points: Table, out: Array) -> float:
    """Fills all but the moments and the utilisation, and returns what the column adds to the eccentricity."""
    area, inertia = area_and_inertia(outline_of(v), points, spread(checked_place(v)))
    length, creep = v.actions.effective_length, v.actions.creep_coefficient
    steel, gyration, out[9] = _steel(v, shape)
    squash = lane(area, 0) * m.fcd
    level, ratio = -v.actions.axial / squash, steel * m.fyd / squash
    slenderness = length / math.sqrt(lane(inertia / area, 0))
    limit = 20.0 * 0.7 * math.sqrt((1.0 + 2.0 * ratio) / level) / (1.0 + 0.2 * creep)
    reduction = (
        min(max(2.0 / math.sqrt(v.actions.length * v.units.metre), 2.0 / 3.0), 1.0) if v.actions.length > 0.0 else 1.0
    )
    imperfection, second_order = reduction / 200.0 * length / 2.0, 0.0
    if slenderness >= limit:
        axial_factor = min(max((1.0 + ratio - level) / (0.6 + ratio), 0.0), 1.0)
        curvature = axial_factor * m.yield_strain / (0.45 * (0.5 * lane(shape.depth, 0) + gyration))
        second_order = curvature * length**2 / v.actions.curvature_factor
    crept = second_order * creep * max(0.35 + v.section.fck * v.units.megapascal / 200.0 - slenderness / 150.0, 0.0)
    if v.actions.creep_method == EXPONENTIAL_CREEP:
        modulus = v.section.modulus if v.section.modulus > 0.0 else secant_modulus(v) / 1.2
        euler_share = -v.actions.axial * length**2 / (math.pi**2 * modulus * lane(inertia, 0))
        growth = math.expm1(creep * euler_share / (1.0 - euler_share)) if euler_share < 1.0 else math.inf
        crept = (abs(v.actions.moment / v.actions.axial) + imperfection) * growth
    out[0], out[1], out[2] = slenderness, limit, 0.0 - v.actions.moment / v.actions.axial
    out[3], out[4], out[5] = imperfection, crept, second_order
    return imperfection + crept + second_order


@entry
def check_columns(batch: Batch, status: Array, out: Table) -> None:
    """`status` comes filled with INVALID, and `out`, a row a variant, with NaN. The column may bow either way."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v, row = select(batch, index), out[index]
            m, shape, compression = materials_of(v), both_senses(v, batch.points), -v.actions.axial
            status[index] = NO_COMPRESSION
            if compression > 0.0:
                tips, added = tips_of(v, m, shape), _eccentricities(v, m, shape, batch.points, row)
                if not added < 1e100:  # at its Euler load, creep bows it without end
                    status[index], row[8] = OUTSIDE_DOMAIN, math.inf
                    continue
                least = max(lane(shape.depth, 0) / 30.0, 0.02 / v.units.metre)
                sagging, hogging = compression * max(row[2] + added, least), compression * min(row[2] - added, -least)
                used = utilisation(v, m, shape, tips, compression, pack(sagging, -sagging, hogging, -hogging))
                ways = max(lane(used, 0), lane(used, 1)), max(lane(used, 2), lane(used, 3))
                way = int(ways[1] > ways[0] * (1.0 + 1e-12))
                row[6], row[8] = hogging if way else sagging, ways[way]
                status[index] = OK if compression <= lane(tips.high, 0) else OUTSIDE_DOMAIN
                if status[index] == OK:
                    row[7] = lane(
                        shape.side * resistance_at(v, m, shape, tips, spread(compression), spread(1.5))[1].moment, way
                    )
