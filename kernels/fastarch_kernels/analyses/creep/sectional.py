"""An arch whose load or modulus changes with time, or whose steel restrains its creep; and the tips of cantilevers.

Each section then has a past of its own: the forces F_c in its concrete. With K its final stiffness, e the share of that
which the concrete has by now, ρ·K the steel's stiffness and φ′ the rate of creep, its strain q and those forces grow as

    K·q′ = (F′ + e·φ′·F_c + e·K·ε′)/(e + ρ)        F_c′ = e·(K·q′ − K·ε′ − φ′·F_c)

where ε is shrinkage. The redundants' rates close the gaps of q′. The modulus acts on increments: a strain that is there
does not shrink as the concrete stiffens. The steps are Runge and Kutta's, and grow geometrically.
"""

import math
from typing import NamedTuple

from ...core.jit import Array, Table, apart, inline, kernel
from ...core.packmath import TINY, clip
from ...core.simd import NARROW, Pack, broadcast, element, exp, fetch, maximum, pack, ramp, store, total
from ...core.variant import CANTILEVERS, Variant
from ...elastic.flexibility import (
    AREA,
    BENDING_WEIGHT,
    FINE_ROWS,
    flexibility_matrix,
    free_moments_at_pins,
    gaps,
    redundants,
    release_hinges,
    spreading_gaps,
    state_of,
)
from ...geometry.laws import law_at, law_of
from ...geometry.supports import releases_of
from ...geometry.table import COS, FRACTION, JUMP, ROLE, SIN, Frame, X, Y
from ...sections.kinds import has_modulus, modulus_of
from ...statics import axial_at, free_state, moment_at
from .cases import creep_rate
from .erection import FINAL, INITIAL, MONOLITHIC, QUANTITIES, TIPS, cantilever_state, dates_of, erection_hinges
from .integrator import MOST, System, note_peak

# Two rows each, for M and for N: the concrete's forces, those at the start of a step, the sum of its slopes, one slope,
# what creep and shrinkage add to K·q′, and the weights ds/K(e + ρ). Then e, and the date of casting.
_FORCES, _BEFORE, _SUM, _SLOPE, _DRIVE, _WEIGHT, _SHARE = range(FINE_ROWS, FINE_ROWS + 14, 2)
_DATE, ARCH_ROWS = _SHARE + 1, _SHARE + 2
_STRIDE, _MOST_STEPS, _FADED = 0.07, 50_000, 30.0
_FOR_EVER = 1e6  # times the time in which creep fades


class _Totals(NamedTuple):
    redundants: Pack
    tips: Pack  # the left and the right one


class _Change(NamedTuple):
    """What acts: the load and the spread, as rates or as jumps; and 1 if time passes."""

    load: float
    spread: float
    creeping: float
    shrinkage: float  # its final strain


@inline
def _steel_share(v: Variant) -> float:
    """Its stiffness over the concrete's."""
    share = v.creep.modular_ratio * v.creep.steel_ratio
    return share if share > 0.0 else 0.0


@inline
def is_sectional(v: Variant) -> bool:
    return v.creep.growth != 0.0 or v.creep.early_modulus < 1.0 or v.creep.steel_ratio > 0.0


@inline
def _load_at(v: Variant, time: float) -> float:
    return 1.0 - v.creep.growth * math.expm1(-v.creep.growth_rate * (time - dates_of(v)[0]))


@inline
def _prepare(v: Variant, t: Table, columns: int, time: float, change: _Change) -> Pack:
    """Fill the weights and the drives, and return the gaps of the drives."""
    steel = _steel_share(v)
    rate = v.creep.shrinkage_rate
    tilt = v.arch.offset / v.arch.span
    turn, reaction, thrust = broadcast(0.0), broadcast(0.0), broadcast(0.0)
    for j in range(0, columns, NARROW):
        age = maximum(time - fetch(t, _DATE, j), 0.0)
        share = broadcast(1.0)
        shrinking = broadcast(0.0)
        if v.creep.early_modulus < 1.0:
            share = 1.0 - (1.0 - v.creep.early_modulus) * exp(-v.creep.modulus_rate * age)
        if change.shrinkage:
            shrinking = modulus_of(v) * fetch(t, AREA, j) * change.shrinkage * rate * exp(-rate * age)
        creep = change.creeping * creep_rate(v, 0.0) * exp(-v.creep.beta * age)
        store(t, _SHARE, j, share)
        for part in range(2):
            store(t, _WEIGHT + part, j, fetch(t, BENDING_WEIGHT + part, j) / (share + steel))
            store(t, _DRIVE + part, j, share * (creep * fetch(t, _FORCES + part, j) + part * shrinking))
        bend = fetch(t, _WEIGHT, j) * fetch(t, _DRIVE, j)
        strain = fetch(t, _WEIGHT + 1, j) * fetch(t, _DRIVE + 1, j)
        by_reaction = bend * fetch(t, X, j) - strain * fetch(t, SIN, j)
        turn += bend
        reaction += by_reaction
        thrust = thrust + tilt * by_reaction - bend * fetch(t, Y, j) - strain * fetch(t, COS, j)
    return pack(total(turn), total(reaction), total(thrust), 0.0)


@apart
def _slopes(v: Variant, t: Table, frame: Frame, time: float, closed: bool, change: _Change) -> tuple[Pack, Pack]:
    """Fill _SLOPE, and return those of the totals."""
    columns = frame.columns
    free = free_state(change.load, 0.0)
    gap = (
        _prepare(v, t, columns, time, change) + gaps(v, t, columns, free, _WEIGHT, 1.0) + spreading_gaps(change.spread)
    )
    if v.creep.erection == CANTILEVERS and not closed:
        found = change.load * cantilever_state(v, t, frame.crown)
    else:
        pinned = releases_of(v) if closed else erection_hinges(v)
        flexibility = release_hinges(v, t, frame, flexibility_matrix(v, t, columns, _WEIGHT, 1.0), pinned)
        found = redundants(flexibility, gap, free_moments_at_pins(t, frame, free))
    state = state_of(v, found, change.load, 0.0)
    steel = _steel_share(v)
    left = broadcast(0.0)
    right = broadcast(0.0)
    middle = frame.crown - 0.5 * ((int(t[ROLE, frame.crown]) & JUMP) // JUMP)
    for j in range(0, columns, NARROW):
        share = fetch(t, _SHARE, j)
        driven = (moment_at(t, j, state) + fetch(t, _DRIVE, j), axial_at(t, j, state) + fetch(t, _DRIVE + 1, j))
        for part in range(2):
            store(t, _SLOPE + part, j, share / (share + steel) * driven[part] - fetch(t, _DRIVE + part, j))
        sag = fetch(t, _WEIGHT, j) * driven[0] * (fetch(t, X, j) - t[X, frame.crown]) - fetch(
            t, _WEIGHT + 1, j
        ) * driven[1] * fetch(t, SIN, j)
        on_the_right = clip(ramp(j) - middle + 0.5, 0.0, 1.0)
        left += (1.0 - on_the_right) * sag
        right -= on_the_right * sag
    return found, pack(total(left), total(right), 0.0, 0.0)


@inline
def _combine(t: Table, columns: int, target: int, source: int, factor: float, other: int) -> None:
    for j in range(0, columns, NARROW):
        for part in range(2):
            store(t, target + part, j, fetch(t, source + part, j) + factor * fetch(t, other + part, j))


@kernel
def _jump(v: Variant, t: Table, frame: Frame, time: float, totals: _Totals, change: _Change) -> _Totals:
    found, tips = _slopes(v, t, frame, time, time >= v.creep.closing_time and not change.load, change)
    _combine(t, frame.columns, _FORCES, _FORCES, 1.0, _SLOPE)
    return _Totals(totals.redundants + found, totals.tips + tips)


@kernel
def _step(v: Variant, t: Table, frame: Frame, time: float, h: float, shrinkage: float, totals: _Totals) -> _Totals:
    found, tips = totals
    columns = frame.columns
    closed = time >= v.creep.closing_time
    _combine(t, columns, _BEFORE, _FORCES, 0.0, _FORCES)
    _combine(t, columns, _SUM, _FORCES, 0.0, _FORCES)
    for stage in range(4):
        at = time + h * (0.0, 0.5, 0.5, 1.0)[stage]
        weight = h * (1.0, 2.0, 2.0, 1.0)[stage] / 6.0
        growing = v.creep.growth * v.creep.growth_rate * math.exp(-v.creep.growth_rate * (at - dates_of(v)[0]))
        slopes = _slopes(v, t, frame, at, closed, _Change(growing, 0.0, 1.0, shrinkage))
        found += weight * slopes[0]
        tips += weight * slopes[1]
        _combine(t, columns, _SUM, _SUM, weight, _SLOPE)
        _combine(t, columns, _FORCES, _SUM if stage == 3 else _BEFORE, h * (0.5, 0.5, 1.0, 0.0)[stage], _SLOPE)
    return _Totals(found, tips)


@inline
def _longest_step(v: Variant, time: float, shrinkage: float) -> float:
    """Each rate limits it until its own process has died away."""
    since = time - dates_of(v)[0]
    c = v.creep
    longest = _STRIDE / max(creep_rate(v, since), TINY)
    rates = (
        c.beta,
        c.growth_rate if c.growth else 0.0,
        c.modulus_rate if c.early_modulus < 1.0 else 0.0,
        c.shrinkage_rate if shrinkage else 0.0,
    )
    for rate in rates:
        if rate and rate * since < _FADED:
            longest = min(longest, _STRIDE / rate * math.exp(0.2 * rate * since))
    return longest


@inline
def _reading(v: Variant, system: System, probe: int, time: float, scaled: Pack) -> float:
    """The probes are for a load of 1, and their constants grow with it. The recovery is over the final load."""
    value = system.probes[probe, MOST] * _load_at(v, time)
    for i in range(3):
        value += system.probes[probe, i] * element(scaled, i)
    return value if probe else value / _load_at(v, math.inf)


@kernel
def _follow(v: Variant, t: Table, frame: Frame, system: System, units: Pack, imposed: bool, out: Array) -> float:
    """With the imposed movements it notes the quantities, and without them the recovery, which it returns."""
    time, moving = dates_of(v)
    closing = v.creep.closing_time
    shrinkage = v.creep.shrinkage_strain * imposed
    k = 0
    for j in range(0, frame.columns, NARROW):
        for row in range(_FORCES, _SHARE):
            store(t, row, j, 0.0)
    totals = _jump(v, t, frame, time, _Totals(broadcast(0.0), broadcast(0.0)), _Change(1.0, 0.0, 0.0, 0.0))
    first, last = (1, 1 + len(QUANTITIES)) if imposed else (0, 1)
    if imposed:
        for probe in range(first, last):
            out[INITIAL + probe - 1] = _reading(v, system, probe, time, totals.redundants * units)
    with_tips = imposed and v.creep.erection == CANTILEVERS and has_modulus(v)
    start = time
    for _ in range(_MOST_STEPS + system.times.size):
        if with_tips:
            for when in range(2):
                if time == (start, closing)[when]:
                    out[TIPS + 2 * when] = element(totals.tips, 0)
                    out[TIPS + 2 * when + 1] = element(totals.tips, 1)
        if not is_sectional(v) and time >= closing:
            return 0.0
        if imposed and time == moving:
            totals = _jump(v, t, frame, time, totals, _Change(0.0, v.loads.spread, 0.0, 0.0))
        h = _longest_step(v, time, shrinkage)
        h = math.inf if h * v.creep.beta > _FOR_EVER and time >= max(closing, moving) else h
        while k < system.times.size and (system.times[k] <= time or h == math.inf):
            if system.times[k] >= start and is_sectional(v):
                for probe in range(first, last):
                    system.history[probe, k] = _reading(v, system, probe, time, totals.redundants * units)
            k += 1
        if is_sectional(v):
            for probe in range(first, last):
                value = _reading(v, system, probe, time, totals.redundants * units)
                note_peak(system, probe, value, time if h < math.inf else h)
                if probe:
                    out[FINAL + probe - 1] = value
        if h == math.inf:
            return _reading(v, system, 0, time, totals.redundants * units)
        stop = min(time + h, system.times[k] if k < system.times.size else math.inf)
        stop = min(stop, closing if closing > time else math.inf, moving if moving > time else math.inf)
        totals = _step(v, t, frame, time, stop - time, shrinkage, totals)
        time = stop
    return math.nan


@apart
def follow_sections(
    v: Variant, points: Table, t: Table, frame: Frame, system: System, units: Pack, out: Array
) -> float:
    """The probes are set. Returns the final recovery; for an arch that is not sectional, it fills only the tips."""
    for j in range(0, frame.columns, NARROW):
        store(t, _DATE, j, law_at(law_of(v.creep.cast_date), points, fetch(t, FRACTION, j)))
    if math.isnan(_follow(v, t, frame, system, units, True, out)) or not is_sectional(v):
        return math.nan
    for k in range(len(QUANTITIES)):
        out[MONOLITHIC + k] *= _load_at(v, math.inf)
    return _follow(v, t, frame, system, units, False, out)
