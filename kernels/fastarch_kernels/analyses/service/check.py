"""The multipliers s′ and s″ at which a fibre first reaches its allowable stress.

A section's *service domain* holds all the (N, M) that its live loads can add. The envelopes give how far it reaches in
a direction, and a second direction a hair away gives the corner that reaches so far. A fan of directions finds the
corners. Then the gradient of each result, at its worst corner so far, is the next direction to look in.
"""

import math
from typing import Any, NamedTuple

from ...batch import Batch, is_wanted, select
from ...core.jit import Table, apart, entry, generic, inline, kernel
from ...core.packmath import tagged
from ...core.simd import NARROW, WIDE, Pack, broadcast, element, fetch, greatest, ramp, sqrt, store, tag_of, where
from ...core.variant import SCALE_ALL, Variant
from ...elastic.envelopes import Work, copy_geometry, find_envelopes, store_elastic_dead_forces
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
from ...sections.effects import AXIAL, EFFECT_ROWS, GREATEST, LEAST, MOMENT, put_effect
from ...sections.fibres import Laws
from ...sections.kinds import fill_fibres, has_modulus
from ...statics import added
from ...structure.imposed import held_range, holds_temperature
from ...structure.loading import given_placing, has_traffic
from .cracked import Stress, stresses_under, trace_limit, usage_of
from .deflections import check_deflections
from .results import ServiceDetails, ServiceResult

FAN, _FEWEST_REFINEMENTS, _MOST_REFINEMENTS = 8, 2, 16
EFFECTS = 2 * FAN

# Rows of the results by section: for each of five, its worst value and its gradient there; then the corners.
CONCRETE, STEEL, USAGE_ALL, USAGE_LIVE, USAGE_HELD, _LAST_ROUND = range(0, 18, 3)
CORNERS = _LAST_ROUND + 2  # after the last two usages as that round left them
SERVICE_ROWS = CORNERS + 4 * FAN
_HAIR = 1e-6  # the angle between the two directions of a pair
_SAME = 1e-9  # of a multiplier or a usage: another that is nearer is the same
_SAME_CORNER = 1e-8  # of the live loads' size
_PAST_THE_LIMIT, _ON_THE_LIMIT = 1e-11, 1e-13  # of a usage of 1
_ZERO, _ANY_MULTIPLE = 1e-12, 1e15  # multipliers
_CLIMBING = 0.01  # of what a usage lacks to 1: a section that gains so much in a round may yet govern
_NO_STRENGTH = 1e5  # times the allowable stress: a section that cannot take its forces at all


class Scratch(NamedTuple):
    work: Work
    fibres: Table
    found: Table


class _Ring(NamedTuple):
    frame: Frame
    fine: Frame
    flexibility: Flexibility


class Way(NamedTuple):
    """On which the forces of a pack of sections grow with a multiplier."""

    moment: Pack  # of the live loads
    axial: Pack
    temperature: float  # which is held
    on_all: bool  # the dead load grows too


class Least(NamedTuple):
    """The least multiplier so far, and where it is."""

    multiplier: float
    section: int
    steel: bool


@inline
def _lever(f: Table, j: int) -> Pack:
    return 0.5 * (fetch(f, fibres.TOP, j) - fetch(f, fibres.BOTTOM, j))


@inline
def _aim(s: Scratch, pair: int, j: int, per_moment: Pack, per_couple: Pack) -> None:
    """Two load effects, in the plane of M and N·lever."""
    size = sqrt(per_moment * per_moment + per_couple * per_couple)
    lever = _lever(s.fibres, j)
    zero = broadcast(0.0)
    a, b = where(size > 0.0, per_moment / size, 1.0), where(size > 0.0, per_couple / size, 0.0)
    put_effect(s.work.effects, 2 * pair, j, a, b * lever, zero, zero, zero)
    put_effect(s.work.effects, 2 * pair + 1, j, a - _HAIR * b, (b + _HAIR * a) * lever, zero, zero, zero)


@inline
def _corner(s: Scratch, pair: int, end: int, j: int) -> tuple[Pack, Pack]:
    """M and N, at one end of a pair's reach."""
    g = s.work.effects
    row = 2 * pair * EFFECT_ROWS
    lever = _lever(s.fibres, j)
    a = fetch(g, row + MOMENT, j)
    b = fetch(g, row + AXIAL, j) / lever
    along = fetch(g, row + end, j)
    across = (fetch(g, row + EFFECT_ROWS + end, j) - along) * (1.0 / _HAIR)
    return a * along - b * across, (b * along + a * across) / lever


@inline
def _keep(found: Table, row: int, j: int, stress: Stress) -> None:
    more = stress.value > fetch(found, row, j)
    for part in range(3):
        store(found, row + part, j, where(more, stress[part], fetch(found, row + part, j)))


@kernel
def _loaded(v: Variant, laws: Laws, s: Scratch, j: int, way: Way, factor: float) -> tuple[Stress, Stress]:
    t = s.work.sections
    dead = factor if way.on_all else 1.0
    moment = dead * fetch(t, DEAD_MOMENT, j) + factor * way.moment
    axial = dead * fetch(t, DEAD_AXIAL, j) + factor * way.axial
    if way.temperature:
        moment += way.temperature * fetch(t, WARM_MOMENT, j)
        axial += way.temperature * fetch(t, WARM_AXIAL, j)
    return stresses_under(v, laws, s.fibres, j, moment, axial)


@inline
def _most_used(v: Variant, stresses: tuple[Stress, Stress], j: int, columns: int) -> tuple[float, int]:
    """Of the real sections in a pack."""
    used = where(ramp(j) < columns, usage_of(v, stresses[0], stresses[1]).value, -1.0)
    return greatest(used), tag_of(greatest(tagged(used, j)))


@inline
def _least_at(v: Variant, stresses: tuple[Stress, Stress], j: int, columns: int, multiplier: float) -> Least:
    section = _most_used(v, stresses, j, columns)[1]
    concrete = element(stresses[0].value, section - j)
    steel = element(stresses[1].value, section - j)
    return Least(
        multiplier, section, steel > 0.0 and not steel / v.service.steel_stress < concrete / v.service.concrete_stress
    )


@kernel
def _first_fibre(v: Variant, laws: Laws, s: Scratch, j: int, columns: int, way: Way, least: Least) -> Least:
    """On the way to a corner, by false position on 1/usage, which has no pole; the dead load is known to pass."""
    low = 0.0
    high = min(least.multiplier, 1.0)
    stresses = _loaded(v, laws, s, j, way, high)
    while high < min(least.multiplier, _ANY_MULTIPLE) and _most_used(v, stresses, j, columns)[0] <= 1.0:
        low = high if way.on_all else 0.0  # with no dead load, a temperature alone may be too much
        high = min(least.multiplier, 30.0 * high)
        stresses = _loaded(v, laws, s, j, way, high)
    over = _most_used(v, stresses, j, columns)[0]
    if not over > 1.0 + _PAST_THE_LIMIT:
        return least
    at_low = 1.0
    at_high = (1.0 - over) / (1.0 + over)
    for step in range(200):
        middle = low + (high - low) * (0.5 if step % 4 == 3 else at_low / (at_low - at_high))
        stresses = _loaded(v, laws, s, j, way, middle)
        used = _most_used(v, stresses, j, columns)[0]
        miss = (1.0 - used) / (1.0 + used)
        if abs(miss) < _ON_THE_LIMIT or high - low < _ON_THE_LIMIT * high:
            break
        low, at_low, high, at_high = (middle, miss, high, at_high) if miss > 0.0 else (low, at_low, middle, miss)
    return _least_at(v, stresses, j, columns, middle if middle > _ZERO else 0.0)


@inline
def _lowered(v: Variant, laws: Laws, s: Scratch, j: int, columns: int, way: Way, least: Least) -> Least:
    if least.multiplier > 0.0:
        least = _first_fibre(v, laws, s, j, columns, way, least)
    if 0.0 < least.multiplier < math.inf:
        concrete, steel = _loaded(v, laws, s, j, way, least.multiplier)
        _keep(s.found, USAGE_HELD if way.on_all else USAGE_LIVE, j, usage_of(v, concrete, steel))
    return least


@apart
def _try_corners(
    v: Variant, laws: Laws, s: Scratch, frame: Frame, pairs: int, on_live: Least, on_all: Least
) -> tuple[Least, Least]:
    """The stresses grow in proportion to all loads, so that multiplier needs a search only if a temperature is held."""
    noise = _SAME_CORNER * frame.live_size
    is_held = holds_temperature(v)
    for j in range(0, frame.columns, NARROW):
        last = broadcast(math.inf), broadcast(math.inf)
        for corner in range(2 * pairs):
            live = _corner(s, corner % pairs, GREATEST if corner < pairs else LEAST, j)
            if pairs == FAN:
                store(s.found, CORNERS + 2 * corner, j, live[1])
                store(s.found, CORNERS + 2 * corner + 1, j, live[0])
            is_new = greatest(abs(live[0] - last[0]) + abs(live[1] - last[1]) * _lever(s.fibres, j)) > noise
            if not (is_new and (pairs == FAN or corner < pairs)):
                continue
            last = live
            for end in range(1 + is_held):
                way = Way(live[0], live[1], held_range(v)[end], False)
                concrete, steel = _loaded(v, laws, s, j, way, 1.0)
                _keep(s.found, CONCRETE, j, concrete)
                _keep(s.found, STEEL, j, steel)
                _keep(s.found, USAGE_ALL, j, usage_of(v, concrete, steel))
                on_live = _lowered(v, laws, s, j, frame.columns, way, on_live)
                if is_held:
                    on_all = _lowered(
                        v, laws, s, j, frame.columns, Way(live[0], live[1], way.temperature, True), on_all
                    )
    return on_live, on_all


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


@inline
def _start(v: Variant, laws: Laws, s: Scratch, columns: int) -> Least:
    """Clear the results. The multiplier is −1 if the dead load alone is too much."""
    least = Least(math.inf, 0, False)
    most = 1.0 + 0.1 * _PAST_THE_LIMIT
    zero = broadcast(0.0)
    for j in range(0, columns, NARROW):
        for row in range(CORNERS):
            store(s.found, row, j, -1.0)
        for end in range(1 + holds_temperature(v)):
            stresses = _loaded(v, laws, s, j, Way(zero, zero, held_range(v)[end], False), 0.0)
            if _most_used(v, stresses, j, columns)[0] > most:
                least = _least_at(v, stresses, j, columns, -1.0)
                most = _most_used(v, stresses, j, columns)[0]
    return least


@inline
def _start_round(found: Table, j: int) -> None:
    """A usage at a multiplier that has since been lowered would never give way to another."""
    for k in range(2):
        store(found, _LAST_ROUND + k, j, fetch(found, USAGE_LIVE + 3 * k, j))
        store(found, USAGE_LIVE + 3 * k, j, -1.0)


@inline
def _is_climbing(found: Table, columns: int) -> bool:
    for k in range(2):
        for j in range(columns):
            usage = found[USAGE_LIVE + 3 * k, j]
            if usage - found[_LAST_ROUND + k, j] > _CLIMBING * (1.0 - usage) + _SAME:
                return True
    return False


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
                    aim = fetch(s.found, 3 * pair + 1, j), fetch(s.found, 3 * pair + 2, j) / _lever(s.fibres, j)
                _aim(s, pair, j, aim[0], aim[1])
            _start_round(s.found, j)
        envelop(member, v, points, loaded, 2 * pairs)
        least = least if done else _start(v, laws, s, frame.columns)
        before = (1.0 - _SAME) * least.multiplier, (1.0 - _SAME) * on_all.multiplier
        least, on_all = _try_corners(v, laws, s, frame, pairs, least, on_all)
        is_lowered = least.multiplier < before[0] or on_all.multiplier < before[1]
        if done >= _FEWEST_REFINEMENTS and not (is_lowered or _is_climbing(s.found, frame.columns)):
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
        by_concrete = found[STEEL, worst] / v.service.steel_stress < used * (1.0 - _SAME)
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
