"""A slender column by the model column, or nominal curvature: EN 1992-1-1, clauses 5.2, 5.8.3, 5.8.8 and 6.1(4).

Creep either enlarges the curvature, as in the code, or adds (e₀ + eₐ)·(exp(φ·α/(1 − α)) − 1) to the eccentricity, with
α the axial force over Euler's load.
"""

import math

from ..batch import Batch, is_wanted, select
from ..core.jit import Table, entry, inline
from ..core.simd import broadcast, element, pack
from ..core.variant import EXPONENTIAL_CREEP, NO_COMPRESSION, OK, OUTSIDE_DOMAIN, Variant
from ..geometry.gross import area_and_inertia, outline_of
from ..sections.reinforced.materials import Materials, materials_of, secant_modulus
from ..sections.reinforced.stresses import Shape, bar_count, bars
from ..sections.reinforced.ultimate import resistance_at, tips_of
from .section import both_senses, checked_place, utilisation

_ENDLESS = 1e100  # an eccentricity
_SAME = 1e-12  # of a utilisation: hogging governs only if it is higher by more


class ColumnResult:
    status: float
    slenderness: float
    slenderness_limit: float
    first_order_eccentricity: float
    imperfection_eccentricity: float
    creep_eccentricity: float
    second_order_eccentricity: float
    design_moment: float
    moment_resistance: float
    utilisation: float
    lopsidedness: float


@inline
def _steel(v: Variant, shape: Shape) -> tuple[float, float, float]:
    """Its area; its radius of gyration about the middle of the section; and from 0 to 1, how much lies to one side."""
    total = first_moment = distances = second_moment = 0.0
    for index in range(bar_count(v)):
        depths, areas = bars(v, shape, index)
        area, lever = element(areas, 0), element(depths - 0.5 * shape.depth, 0)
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
def _eccentricities(v: Variant, m: Materials, shape: Shape, points: Table, result: ColumnResult) -> float:
    """Fills all but the moments and the utilisation, and returns what the column adds to the eccentricity."""
    area, inertia = area_and_inertia(outline_of(v), points, broadcast(checked_place(v)))
    length, creep = v.actions.effective_length, v.actions.creep_coefficient
    steel, gyration, result.lopsidedness = _steel(v, shape)
    squash = element(area, 0) * m.fcd
    level = -v.actions.axial / squash
    ratio = steel * m.fyd / squash
    slenderness = length / math.sqrt(element(inertia / area, 0))
    limit = 20.0 * 0.7 * math.sqrt((1.0 + 2.0 * ratio) / level) / (1.0 + 0.2 * creep)
    reduction = (
        min(max(2.0 / math.sqrt(v.actions.length * v.units.metre), 2.0 / 3.0), 1.0) if v.actions.length > 0.0 else 1.0
    )
    imperfection = reduction / 200.0 * length / 2.0
    second_order = 0.0
    if slenderness >= limit:
        axial_factor = min(max((1.0 + ratio - level) / (0.6 + ratio), 0.0), 1.0)
        curvature = axial_factor * m.yield_strain / (0.45 * (0.5 * element(shape.depth, 0) + gyration))
        second_order = curvature * length**2 / v.actions.curvature_factor
    crept = second_order * creep * max(0.35 + v.section.fck * v.units.megapascal / 200.0 - slenderness / 150.0, 0.0)
    if v.actions.creep_method == EXPONENTIAL_CREEP:
        modulus = v.section.modulus if v.section.modulus > 0.0 else secant_modulus(v) / 1.2
        euler_share = -v.actions.axial * length**2 / (math.pi**2 * modulus * element(inertia, 0))
        growth = math.expm1(creep * euler_share / (1.0 - euler_share)) if euler_share < 1.0 else math.inf
        crept = (abs(v.actions.moment / v.actions.axial) + imperfection) * growth
    result.slenderness = slenderness
    result.slenderness_limit = limit
    result.first_order_eccentricity = 0.0 - v.actions.moment / v.actions.axial
    result.imperfection_eccentricity = imperfection
    result.creep_eccentricity = crept
    result.second_order_eccentricity = second_order
    return imperfection + crept + second_order


@entry
def check_columns(batch: Batch, out: list[ColumnResult]) -> None:
    """The column may bow either way."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v = select(batch, index)
            result = out[index]
            m = materials_of(v)
            shape = both_senses(v, batch.points)
            compression = -v.actions.axial
            result.status = NO_COMPRESSION
            if compression > 0.0:
                tips = tips_of(v, m, shape)
                added = _eccentricities(v, m, shape, batch.points, result)
                if not added < _ENDLESS:  # at its Euler load, creep bows it without end
                    result.status = OUTSIDE_DOMAIN
                    result.utilisation = math.inf
                    continue
                least = max(element(shape.depth, 0) / 30.0, 0.02 / v.units.metre)
                sagging = compression * max(result.first_order_eccentricity + added, least)
                hogging = compression * min(result.first_order_eccentricity - added, -least)
                used = utilisation(v, m, shape, tips, compression, pack(sagging, -sagging, hogging, -hogging))
                ways = max(element(used, 0), element(used, 1)), max(element(used, 2), element(used, 3))
                way = int(ways[1] > ways[0] * (1.0 + _SAME))
                result.design_moment = hogging if way else sagging
                result.utilisation = ways[way]
                result.status = OK if compression <= element(tips.high, 0) else OUTSIDE_DOMAIN
                if result.status == OK:
                    result.moment_resistance = element(
                        shape.side * resistance_at(v, m, shape, tips, broadcast(compression), broadcast(1.5))[1].moment,
                        way,
                    )
