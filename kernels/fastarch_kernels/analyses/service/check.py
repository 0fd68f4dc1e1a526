"""The multipliers s′ and s″ of an arch: its rounds of envelopes and corners, and their result."""

import math
from typing import Any, NamedTuple

from ...batch import Batch, is_wanted, select
from ...core.jit import Table, apart, entry, generic, inline
from ...core.simd import NARROW, WIDE, broadcast, fetch
from ...core.variant import SCALE_ALL, Variant
from ...elastic.envelopes import copy_geometry, find_envelopes, store_elastic_dead_forces
from ...elastic.flexibility import (
    WARM_AXIAL,
    WARM_MOMENT,
    Flexibility,
    flexibility_of,
    lasting_state,
    lay_out_fine,
    loaded_state,
)
from ...elastic.influence import trace_influence
from ...geometry import chain
from ...geometry.crown import is_mitred
from ...geometry.table import DEAD_AXIAL, DEAD_MOMENT, FRACTION, JOINT_LENGTH, Frame, X
from ...sections import fibres
from ...sections.fibres import Laws
from ...sections.kinds import fill_fibres, has_modulus
from ...statics import added
from ...structure.imposed import held_range, holds_temperature
from ...structure.loading import given_placing, has_traffic
from .corners import (
    CONCRETE,
    CORNERS,
    FAN,
    SAME,
    STEEL,
    USAGE_ALL,
    aim_pair,
    is_climbing,
    lever_of,
    start_round,
    start_search,
    try_corners,
)
from .cracked import trace_limit
from .deflections import check_deflections
from .first_fibre import Least, Scratch
from .results import ServiceDetails, ServiceResult

_FEWEST_REFINEMENTS, _MOST_REFINEMENTS = 2, 16
_NO_STRENGTH = 1e5  # times the allowable stress: a section that cannot take its forces at all


class _Ring(NamedTuple):
    frame: Frame
    fine: Frame
    flexibility: Flexibility


@apart
def _fill_fibres(v: Variant, points: Table, s: Scratch, columns: int) -> Laws:
    t = s.work.sections
    f = s.fibres
    for j in range(columns + 2 * WIDE):
        f[chain.FRACTION, j] = t[FRACTION, min(j, columns - 1)]
    laws = fill_fibres(v, points, f, columns)
    if is_mitred(v):
        for j in range(columns):
            f[fibres.TOP, j] *= t[JOINT_LENGTH, j]
            f[fibres.BOTTOM, j] *= t[JOINT_LENGTH, j]
    return laws


@generic
def load_sections(member: Any, v: Variant, points: Table) -> Any:
    """Give them their elastic dead forces. What is returned has their `frame`. A ring is its own tables."""
    fine = lay_out_fine(v, given_placing(v), points, member.fine, False)
    flexibility = flexibility_of(v, member.fine, fine, 1.0)
    frame = copy_geometry(v, points, member, fine)
    dead = loaded_state(v, member.fine, fine, flexibility, 1.0, 0.0, 1.0)
    store_elastic_dead_forces(member.sections, frame.columns, added(dead, lasting_state(v, flexibility)))
    return _Ring(frame, fine, flexibility)


@generic
def envelop(member: Any, v: Variant, points: Table, loaded: Any, effects: int) -> None:
    frame, fine, flexibility = loaded
    intervals = trace_influence(v, member.fine, fine, flexibility, member.lines) if has_traffic(v) else 0
    find_envelopes(v, points, member, fine, frame.columns, flexibility, effects, intervals)


@apart
def check_stresses(
    member: Any, v: Variant, points: Table, s: Scratch, result: ServiceResult, details: ServiceDetails
) -> None:
    least = on_all = Least(math.inf, 0, False)
    for done in range(1 + _MOST_REFINEMENTS):
        loaded = load_sections(member, v, points)
        frame = loaded.frame
        laws = _fill_fibres(v, points, s, frame.columns)
        pairs = 4 + holds_temperature(v) if done else FAN
        for j in range(0, frame.columns, NARROW):
            for pair in range(pairs):
                angle = math.pi * (pair + 0.37) / FAN  # no round angle, at which two corners would often tie
                aim = broadcast(math.cos(angle)), broadcast(math.sin(angle))
                if done:
                    aim = fetch(s.found, 3 * pair + 1, j), fetch(s.found, 3 * pair + 2, j) / lever_of(s.fibres, j)
                aim_pair(s, pair, j, aim[0], aim[1])
            start_round(s.found, j)
        envelop(member, v, points, loaded, 2 * pairs)
        least = least if done else start_search(v, laws, s, frame.columns)
        before = (1.0 - SAME) * least.multiplier, (1.0 - SAME) * on_all.multiplier
        least, on_all = try_corners(v, laws, s, frame, pairs, least, on_all)
        is_lowered = least.multiplier < before[0] or on_all.multiplier < before[1]
        if done >= _FEWEST_REFINEMENTS and not (is_lowered or is_climbing(s.found, frame.columns)):
            break
    _write(v, s, frame.columns, least, on_all, result)
    if len(details.stresses):
        _describe(v, laws, s, frame.columns, int(result.critical_section), details)


@apart
def _describe(v: Variant, laws: Laws, s: Scratch, columns: int, critical: int, details: ServiceDetails) -> None:
    t = s.work.sections
    for j in range(columns):
        own = details.stresses[j]
        own.x = t[X, j]
        own.concrete, own.steel = s.found[CONCRETE, j], s.found[STEEL, j]
    details.corners[0, 0] = t[DEAD_AXIAL, critical]
    details.corners[1, 0] = t[DEAD_MOMENT, critical]
    for corner in range(2 * FAN):
        for part in range(2):
            details.corners[part, 1 + corner] = s.found[CORNERS + 2 * corner + part, critical]
        if holds_temperature(v):  # at the end of its range that leads the same way
            axial, moment = t[WARM_AXIAL, critical], t[WARM_MOMENT, critical]
            end = held_range(v)[int(moment * details.corners[1, 1 + corner] > 0.0)]
            details.corners[0, 1 + corner] += end * axial
            details.corners[1, 1 + corner] += end * moment
    trace_limit(v, laws, s.fibres, critical, details.limit)


@inline
def _write(v: Variant, s: Scratch, columns: int, least: Least, on_all: Least, result: ServiceResult) -> None:
    found = s.found
    worst = 0
    concrete = steel = 0.0
    for j in range(columns):
        concrete, steel = max(concrete, found[CONCRETE, j]), max(steel, found[STEEL, j])
        worst = j if found[USAGE_ALL, j] > found[USAGE_ALL, worst] else worst
    used = found[USAGE_ALL, worst]
    result.multiplier_all = on_all.multiplier if holds_temperature(v) else 1.0 / used
    result.multiplier_live = least.multiplier
    result.concrete_stress, result.steel_stress = concrete, steel
    if used > _NO_STRENGTH:
        result.multiplier_all = 0.0
        result.concrete_stress = math.inf
        result.steel_stress = math.inf if steel else 0.0
    if v.analysis.scaling == SCALE_ALL and holds_temperature(v):
        least = on_all
    elif v.analysis.scaling == SCALE_ALL:
        by_concrete = found[STEEL, worst] / v.service.steel_stress < used * (1.0 - SAME)
        least = Least(result.multiplier_all, worst, steel > 0.0 and not by_concrete)
    result.critical_section = least.section
    result.critical_x = s.work.sections[X, least.section]
    result.steel_governs = least.steel
    result.cracked = found[STEEL, worst] > v.service.modular_ratio * found[CONCRETE, worst]


@entry
def check_service(batch: Batch, s: Scratch, out: list[ServiceResult], details: ServiceDetails) -> None:
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v = select(batch, index)
            if has_modulus(v):
                check_deflections(v, batch.points, s.work, out[index], details.deflections)
            check_stresses(s.work, v, batch.points, s, out[index], details)
