"""The multipliers s′ and s″ at which a fibre first reaches its allowable stress.

A section's *service domain* holds all the (N, M) that its live loads can add. The envelopes give how far it reaches in
a direction, and a second direction a hair away gives the corner that reaches so far. A fan of directions finds the
corners. Then the gradient of each result, at its worst corner so far, is the next direction to look in.
"""

import math
from typing import NamedTuple

from ..arch import chain
from ..arch.crown import is_mitred
from ..arch.table import DEAD_AXIAL, DEAD_MOMENT, FRACTION, JOINT_LENGTH, Frame, X
from ..arch.vehicle import has_lane, is_moving
from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, apart, entry, inline, kernel
from ..core.packmath import tagged
from ..core.simd import LANES, WIDE, Pack, greatest, lane, load, ramp, spread, sqrt, store, tag_of, where
from ..core.variant import SCALE_ALL, Variant
from ..elastic import deflection
from ..elastic.envelopes import Work, copy_geometry, find_envelopes, store_elastic_dead_forces
from ..elastic.flexibility import added, flexibility_of, imposed_state, lay_out_fine, loaded_state
from ..elastic.influence import START_X, trace_influence
from ..sections import fibres
from ..sections.fibres import Laws
from ..sections.gauges import AXIAL, GAUGE_ROWS, GREATEST, LEAST, MOMENT, put_gauge
from ..sections.kinds import fill_fibres, has_modulus
from .cracked import Stress, stresses_under, trace_limit, usage_of

COLUMNS = (
    *("multiplier_all", "multiplier_live", "concrete_stress", "steel_stress", "critical_x"),
    *(
        "deflection",
        "deflection_x",
        "deflection_live",
        "steel_governs",
        "cracked",
        "section",
        "sections",
        "intervals",
        "stride",
    ),
)
_ALL, _LIVE, _CONCRETE_STRESS, _STEEL_STRESS, _CRITICAL_X, _DEFLECTION, _DEFLECTION_X, _DEFLECTION_LIVE = range(8)
_STEEL_GOVERNS, _CRACKED, _SECTION, _SECTIONS, _INTERVALS, _STRIDE = range(8, 14)
FAN, _FEWEST_REFINEMENTS, _MOST_REFINEMENTS = 8, 2, 8
GAUGES = 2 * FAN

# Rows of the results by section: for each of four, its worst value and its gradient there; then the corners.
CONCRETE, STEEL, USAGE_ALL, USAGE_LIVE, CORNERS = range(0, 15, 3)
SERVICE_ROWS = CORNERS + 4 * FAN
_HAIR = 1e-6
_NO_STRENGTH = 1e5  # times the allowable stress: a section that cannot take its forces at all


class Scratch(NamedTuple):
    work: Work
    fibres: Table
    found: Table
    limit: Table  # with no columns, unless the critical section's domain is wanted


class Least(NamedTuple):
    """The least multiplier on the live loads so far, and where it is."""

    multiplier: float
    section: int
    steel: bool


@inline
def _lever(f: Table, j: int) -> Pack:
    return 0.5 * (load(f, fibres.TOP, j) - load(f, fibres.BOTTOM, j))


@inline
def _aim(s: Scratch, pair: int, j: int, per_moment: Pack, per_couple: Pack) -> None:
    """Two gauges, in the plane of M and N·lever."""
    size, lever, zero = sqrt(per_moment * per_moment + per_couple * per_couple), _lever(s.fibres, j), spread(0.0)
    a, b = where(size > 0.0, per_moment / size, 1.0), where(size > 0.0, per_couple / size, 0.0)
    put_gauge(s.work.gauges, 2 * pair, j, a, b * lever, zero, zero, zero)
    put_gauge(s.work.gauges, 2 * pair + 1, j, a - _HAIR * b, (b + _HAIR * a) * lever, zero, zero, zero)


@inline
def _corner(s: Scratch, pair: int, end: int, j: int) -> tuple[Pack, Pack]:
    """M and N, at one end of a pair's reach."""
    g, row, lever = s.work.gauges, 2 * pair * GAUGE_ROWS, _lever(s.fibres, j)
    a, b, along = load(g, row + MOMENT, j), load(g, row + AXIAL, j) / lever, load(g, row + end, j)
    across = (load(g, row + GAUGE_ROWS + end, j) - along) * (1.0 / _HAIR)
    return a * along - b * across, (b * along + a * across) / lever


@inline
def _keep(found: Table, row: int, j: int, stress: Stress) -> None:
    more = stress.value > load(found, row, j)
    for part in range(3):
        store(found, row + part, j, where(more, stress[part], load(found, row + part, j)))


@kernel
def _loaded(
    v: Variant, laws: Laws, s: Scratch, j: int, live: tuple[Pack, Pack], factor: float
) -> tuple[Stress, Stress]:
    t = s.work.sections
    return stresses_under(
        v, laws, s.fibres, j, load(t, DEAD_MOMENT, j) + factor * live[0], load(t, DEAD_AXIAL, j) + factor * live[1]
    )


@inline
def _most_used(v: Variant, stresses: tuple[Stress, Stress], j: int, columns: int) -> tuple[float, int]:
    """Of the real sections in a pack."""
    used = where(ramp(j) < columns, usage_of(v, stresses[0], stresses[1]).value, -1.0)
    return greatest(used), tag_of(greatest(tagged(used, j)))


@inline
def _least_at(v: Variant, stresses: tuple[Stress, Stress], j: int, columns: int, multiplier: float) -> Least:
    section = _most_used(v, stresses, j, columns)[1]
    concrete, steel = lane(stresses[0].value, section - j), lane(stresses[1].value, section - j)
    return Least(
        multiplier, section, steel > 0.0 and not steel / v.service.steel_stress < concrete / v.service.concrete_stress
    )


@kernel
def _first_fibre(
    v: Variant, laws: Laws, s: Scratch, j: int, columns: int, live: tuple[Pack, Pack], least: Least
) -> Least:
    """On the way to a corner, by false position on 1/usage, which has no pole; the dead load is known to pass."""
    high = min(least.multiplier, 1.0)
    stresses = _loaded(v, laws, s, j, live, high)
    while high < min(least.multiplier, 1e15) and _most_used(v, stresses, j, columns)[0] <= 1.0:
        high = min(least.multiplier, 30.0 * high)
        stresses = _loaded(v, laws, s, j, live, high)
    over = _most_used(v, stresses, j, columns)[0]
    if not over > 1.0 + 1e-11:
        return least
    low, at_low, at_high = 0.0, 1.0, (1.0 - over) / (1.0 + over)
    for step in range(200):
        middle = low + (high - low) * (0.5 if step % 4 == 3 else at_low / (at_low - at_high))
        stresses = _loaded(v, laws, s, j, live, middle)
        used = _most_used(v, stresses, j, columns)[0]
        miss = (1.0 - used) / (1.0 + used)
        if abs(miss) < 1e-13 or high - low < 1e-13 * high:
            break
        low, at_low, high, at_high = (middle, miss, high, at_high) if miss > 0.0 else (low, at_low, middle, miss)
    return _least_at(v, stresses, j, columns, middle if middle > 1e-12 else 0.0)


@apart
def _try_corners(v: Variant, laws: Laws, s: Scratch, frame: Frame, pairs: int, least: Least) -> Least:
    noise = 1e-8 * frame.live_size
    for j in range(0, frame.columns, LANES):
        last = spread(math.inf), spread(math.inf)
        for corner in range(2 * pairs):
            live = _corner(s, corner % pairs, GREATEST if corner < pairs else LEAST, j)
            if pairs == FAN:
                store(s.found, CORNERS + 2 * corner, j, live[1])
                store(s.found, CORNERS + 2 * corner + 1, j, live[0])
            if (pairs == FAN or corner < pairs) and greatest(
                abs(live[0] - last[0]) + abs(live[1] - last[1]) * _lever(s.fibres, j)
            ) > noise:
                (concrete, steel), last = _loaded(v, laws, s, j, live, 1.0), live
                _keep(s.found, CONCRETE, j, concrete)
                _keep(s.found, STEEL, j, steel)
                _keep(s.found, USAGE_ALL, j, usage_of(v, concrete, steel))
                if least.multiplier > 0.0:
                    least = _first_fibre(v, laws, s, j, frame.columns, live, least)
                if 0.0 < least.multiplier < math.inf:
                    _keep(s.found, USAGE_LIVE, j, usage_of(v, *_loaded(v, laws, s, j, live, least.multiplier)))
    return least


@apart
def _fill_fibres(v: Variant, points: Table, s: Scratch, columns: int) -> Laws:
    t, f = s.work.sections, s.fibres
    for j in range(columns + 2 * WIDE):
        f[chain.FRACTION, j] = t[FRACTION, min(j, columns - 1)]
    laws = fill_fibres(v, points, f, columns)
    if is_mitred(v):
        for j in range(columns):
            f[fibres.TOP, j], f[fibres.BOTTOM, j] = (
                f[fibres.TOP, j] * t[JOINT_LENGTH, j],
                f[fibres.BOTTOM, j] * t[JOINT_LENGTH, j],
            )
    return laws


@inline
def _start(v: Variant, laws: Laws, s: Scratch, columns: int) -> Least:
    """Clear the results. The multiplier is −1 if the dead load alone is too much."""
    least, most, nothing = Least(math.inf, 0, False), 1.0 + 1e-12, (spread(0.0), spread(0.0))
    for j in range(0, columns, LANES):
        for row in range(CORNERS):
            store(s.found, row, j, -1.0)
        stresses = _loaded(v, laws, s, j, nothing, 0.0)
        if _most_used(v, stresses, j, columns)[0] > most:
            least, most = _least_at(v, stresses, j, columns, -1.0), _most_used(v, stresses, j, columns)[0]
    return least


@apart
def _check_stresses(v: Variant, points: Table, s: Scratch, row: Array) -> None:
    work, least = s.work, Least(math.inf, 0, False)
    for done in range(1 + _MOST_REFINEMENTS):
        fine = lay_out_fine(v, points, work.fine)
        flexibility, frame = flexibility_of(v, work.fine, fine, 1.0), copy_geometry(v, points, work, fine)
        dead = added(
            loaded_state(v, work.fine, fine, flexibility, 1.0, 0.0, 1.0),
            imposed_state(v, flexibility, 0.0, v.loads.spread),
        )
        store_elastic_dead_forces(work.sections, frame.columns, dead)
        laws, pairs = _fill_fibres(v, points, s, frame.columns), 4 if done else FAN
        least = least if done else _start(v, laws, s, frame.columns)
        for j in range(0, frame.columns, LANES):
            for pair in range(pairs):
                angle = math.pi * (pair + 0.37) / FAN  # no round angle, at which two corners would often tie
                aim = spread(math.cos(angle)), spread(math.sin(angle))
                if done:
                    aim = load(s.found, 3 * pair + 1, j), load(s.found, 3 * pair + 2, j) / _lever(s.fibres, j)
                _aim(s, pair, j, aim[0], aim[1])
        intervals = trace_influence(v, work.fine, fine, flexibility, work.lines) if has_lane(v) or is_moving(v) else 0
        find_envelopes(v, points, work, fine, frame.columns, flexibility, 2 * pairs, intervals)
        before, least = least.multiplier, _try_corners(v, laws, s, frame, pairs, least)
        if done >= _FEWEST_REFINEMENTS and not least.multiplier < (1.0 - 1e-9) * before:
            break
    _write(v, s, frame.columns, least, row)
    if s.limit.size:
        trace_limit(v, laws, s.fibres, int(row[_SECTION]), s.limit)


@inline
def _write(v: Variant, s: Scratch, columns: int, least: Least, row: Array) -> None:
    found, worst, concrete, steel = s.found, 0, 0.0, 0.0
    for j in range(columns):
        concrete, steel = max(concrete, found[CONCRETE, j]), max(steel, found[STEEL, j])
        worst = j if found[USAGE_ALL, j] > found[USAGE_ALL, worst] else worst
    used, cracked = found[USAGE_ALL, worst], found[STEEL, worst] > v.service.modular_ratio * found[CONCRETE, worst]
    row[_ALL], row[_LIVE] = 0.0 if used > _NO_STRENGTH else 1.0 / used, least.multiplier
    row[_CONCRETE_STRESS], row[_STEEL_STRESS] = (
        (math.inf, math.inf if steel else 0.0) if used > _NO_STRENGTH else (concrete, steel)
    )
    if v.analysis.scaling == SCALE_ALL:
        least = Least(
            row[_ALL], worst, not found[STEEL, worst] / v.service.steel_stress < used * (1.0 - 1e-9) and steel > 0.0
        )
    row[_CRITICAL_X], row[_STEEL_GOVERNS], row[_CRACKED], row[_SECTION], row[_SECTIONS] = (
        s.work.sections[X, least.section],
        least.steel,
        cracked,
        least.section,
        columns,
    )


@apart
def _check_deflections(v: Variant, points: Table, work: Work, row: Array) -> None:
    fine, lines = lay_out_fine(v, points, work.fine), work.lines
    flexibility = flexibility_of(v, work.fine, fine, 1.0)
    intervals = trace_influence(v, work.fine, fine, flexibility, lines)
    stride = deflection.find_deflections(v, points, work.fine, fine, flexibility, lines, intervals)
    row[_DEFLECTION], row[_DEFLECTION_X], row[_DEFLECTION_LIVE], row[_INTERVALS], row[_STRIDE] = (
        0.0,
        0.0,
        0.0,
        intervals,
        stride,
    )
    for k in range(0, intervals, stride):
        for end in (deflection.MOST_DOWN, deflection.MOST_UP):
            if abs(lines[deflection.DEAD_CURVE, k] + lines[end, k]) > abs(row[_DEFLECTION]):
                row[_DEFLECTION], row[_DEFLECTION_X] = (
                    lines[deflection.DEAD_CURVE, k] + lines[end, k],
                    lines[START_X, k],
                )
            row[_DEFLECTION_LIVE] = (
                lines[end, k] if abs(lines[end, k]) > abs(row[_DEFLECTION_LIVE]) else row[_DEFLECTION_LIVE]
            )


@entry
def check_service(batch: Batch, s: Scratch, out: Table) -> None:
    """`out` has a row of COLUMNS for each variant, and comes filled with NaN."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v = select(batch, index)
            if has_modulus(v):
                _check_deflections(v, batch.points, s.work, out[index])
            _check_stresses(v, batch.points, s, out[index])
