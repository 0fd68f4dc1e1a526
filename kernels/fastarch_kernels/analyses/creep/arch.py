"""A whole arch whose segments have different ages, built on one static scheme and closed into another.

With C the flexibility, C′ and b′ the gaps weighted by each segment's creep rate, and d those of the shrinkage still
to come, the redundants follow C·X′ = −(C′·X + b′)·exp(−βτ) − d·λ·exp(−λτ), less what the open hinges release.
"""

import math
from typing import NamedTuple

from ...core.jit import Array, Table, inline, kernel
from ...core.packmath import Matrix, combine, unit
from ...core.simd import NARROW, Pack, broadcast, element, exp, fetch, minimum, pack, store, total
from ...core.variant import CANTILEVERS, Variant
from ...elastic.flexibility import (
    AREA,
    AXIAL_WEIGHT,
    BENDING_WEIGHT,
    FINE_ROWS,
    Flexibility,
    flexibility_matrix,
    free_moments_at_pins,
    gaps,
    lay_out_fine,
    redundants,
    release_hinges,
    spreading_gaps,
    unit_axials,
    unit_moments,
)
from ...geometry.laws import law_at, law_of
from ...geometry.supports import releases_of
from ...geometry.table import DEAD_MOMENT, FRACTION, Frame
from ...sections.kinds import modulus_of
from ...statics import free_state
from ...structure.loading import given_placing
from .cases import creep_rate
from .erection import FINAL, INITIAL, MONOLITHIC, QUANTITIES, cantilever_state, dates_of, erection_hinges
from .integrator import MOST, NOW, Phase, System, advance, clear, reading
from .sectional import follow_sections, is_sectional

_CREEP_WEIGHT, _UNSHRUNK = FINE_ROWS, FINE_ROWS + 2  # the first is two rows, like BENDING_WEIGHT
_DEAD = free_state(dead=1.0, live=0.0)
_NO_ENERGY = 1e-24  # of the whole: the square of rounding
_FLATTEST = 1e-3  # rise/span: it gives a beam's thrust a lever too


class _Arch(NamedTuple):
    frame: Frame
    erected: Flexibility
    closed: Flexibility
    units: Pack  # what makes the redundants alike in size


@inline
def _put_column(table: Table, column: int, values: Pack) -> None:
    for i in range(3):
        table[i, column] = element(values, i)


@kernel
def _set_phase(
    v: Variant, points: Table, t: Table, arch: _Arch, closed: bool, start: float, strain: float, system: System
) -> None:
    dates = law_of(v.creep.cast_date)
    columns = arch.frame.columns
    fresh = creep_rate(v, 0.0)
    for j in range(0, columns, NARROW):
        youth = minimum(law_at(dates, points, fetch(t, FRACTION, j)) - start, 0.0)
        rate = fresh * exp(v.creep.beta * youth)
        store(t, _CREEP_WEIGHT, j, rate * fetch(t, BENDING_WEIGHT, j))
        store(t, _CREEP_WEIGHT + 1, j, rate * fetch(t, AXIAL_WEIGHT, j))
        store(t, _UNSHRUNK, j, exp(v.creep.shrinkage_rate * youth) * fetch(t, AXIAL_WEIGHT, j) * fetch(t, AREA, j))
    shrinking = broadcast(0.0)
    for j in range(columns):
        shrinking += unit_axials(v, t, j) * (t[_UNSHRUNK, j] * modulus_of(v) * strain)
    response = (arch.closed if closed else arch.erected).to_gaps
    creeping = flexibility_matrix(v, t, columns, _CREEP_WEIGHT, 1.0)
    for k in range(3):
        _put_column(system.ageing, k, combine(response, creeping[k]) * arch.units / element(arch.units, k))
    _put_column(system.ageing, MOST, combine(response, gaps(v, t, columns, _DEAD, _CREEP_WEIGHT, 1.0)) * arch.units)
    _put_column(system.steady, MOST, combine(response, shrinking) * arch.units)


@inline
def _put_probe(system: System, probe: int, weights: Pack, constant: float, units: Pack) -> None:
    for i in range(3):
        system.probes[probe, i] = element(weights / units, i)
    system.probes[probe, MOST] = constant


@inline
def _set_state(system: System, kept: float, change: Pack) -> None:
    for i in range(3):
        system.states[NOW, i] = kept * system.states[NOW, i] + element(change, i)


@kernel
def _follow(v: Variant, points: Table, t: Table, arch: _Arch, imposed: bool, probes: int, system: System) -> bool:
    """From loading, through the closing and the spread of the supports, to the end of creep."""
    closing = v.creep.closing_time
    strain = v.creep.shrinkage_strain if imposed else 0.0
    now, moving = dates_of(v)
    rate = v.creep.shrinkage_rate if strain else v.creep.beta
    followed = True
    while now < math.inf:
        if imposed and now == moving:
            response = (arch.closed if now >= closing else arch.erected).to_gaps
            _set_state(system, 1.0, combine(response, spreading_gaps(v.loads.spread)) * arch.units)
        _set_phase(v, points, t, arch, now >= closing, now, strain, system)
        stop = min(closing if closing > now else math.inf, moving if moving > now else math.inf)
        followed &= advance(
            system,
            Phase(
                3, probes, now, v.creep.beta, rate, min(v.creep.beta, rate), max(v.creep.beta, rate, creep_rate(v, 0.0))
            ),
            stop,
        )
        now = stop
    return followed


@inline
def _recovery_weights(matrix: Matrix, change: Pack, whole: Pack) -> Pack:
    """Project a change of the redundants on this one, by strain energy; zero if there is nothing to recover."""
    weights = combine(matrix, change)
    energy = total(weights * change)
    return weights / energy if energy > _NO_ENERGY * total(combine(matrix, whole) * whole) else broadcast(0.0)


@inline
def _read_quantities(system: System, out: Array) -> None:
    for k in range(len(QUANTITIES)):
        out[k] = reading(system, 3, 1 + k, NOW)


@kernel
def follow_arch(v: Variant, points: Table, t: Table, system: System, out: Array) -> float:
    """Returns the final recovery under dead load alone, or NaN if the integration fails."""
    frame = lay_out_fine(v, given_placing(v), points, t, True)
    matrix = flexibility_matrix(v, t, frame.columns, BENDING_WEIGHT, 1.0)
    erected = release_hinges(v, t, frame, matrix, erection_hinges(v))
    closed = release_hinges(v, t, frame, matrix, releases_of(v))
    arch = _Arch(frame, erected, closed, pack(1.0, v.arch.span, max(frame.height, _FLATTEST * v.arch.span), 1.0))
    gap = gaps(v, t, frame.columns, _DEAD, BENDING_WEIGHT, 1.0)
    at_pins = free_moments_at_pins(t, frame, _DEAD)
    whole = redundants(closed, gap, at_pins)
    first = (
        cantilever_state(v, t, frame.crown) if v.creep.erection == CANTILEVERS else redundants(erected, gap, at_pins)
    )
    weights = _recovery_weights(matrix, whole - first, whole)
    _put_probe(system, 0, weights, 1.0 - total(weights * whole), arch.units)
    _put_probe(system, 1, unit(2), 0.0, arch.units)
    for k, j in enumerate((0, frame.crown, frame.columns - 1)):
        _put_probe(system, 2 + k, unit_moments(v, t, j), t[DEAD_MOMENT, j], arch.units)
    _set_state(system, 0.0, whole * arch.units)
    _read_quantities(system, out[MONOLITHIC:])
    if is_sectional(v) or v.creep.erection == CANTILEVERS:
        found = follow_sections(v, points, t, frame, system, arch.units, out)
        if is_sectional(v):
            return found
    _set_state(system, 0.0, first * arch.units)
    _read_quantities(system, out[INITIAL:])
    followed = _follow(v, points, t, arch, True, 1 + len(QUANTITIES), system)
    _read_quantities(system, out[FINAL:])
    if v.creep.shrinkage_strain or v.loads.spread:  # the recovery is that of the dead load alone
        _set_state(system, 0.0, first * arch.units)
        clear(system.peaks[:1], math.nan)
        followed &= _follow(v, points, t, arch, False, 1, system)
    return reading(system, 3, 0, NOW) if followed else math.nan
