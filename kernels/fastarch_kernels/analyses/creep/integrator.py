"""y′ = (A·y + a)·exp(−β·τ) + S·y + s·λ·exp(−λ·τ), with τ the time since the start of a phase.

Every case without a closed form has this shape. The method is Radau IIA with four stages, which is of order seven
and stable for any step; each step is checked against two half steps.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from ...core.jit import Array, Table, apart, inline, kernel
from ...core.packmath import TINY

MOST = 8  # unknowns, and probes
STAGES = 4
_NODES = (0.08858795951270395, 0.4094668644407347, 0.7876594617608471, 1.0)
_TOLERANCE = 1e-8  # on the whole step; the two half steps that are kept are some hundred times better
_FADED = 40.0  # time constants after which nothing changes
_LEVEL = 1e-10  # of a peak: a final value that is this near is that peak
_FLAT = 1e-6  # of the change of slope over a step: where the slope is less, the peak is found
_NEGLIGIBLE = 1e-6  # of the largest unknown: the error of a smaller one is judged against this


def _integral_of_basis(node: int, end: float) -> float:
    coefficients = [Fraction(1)]
    for other in map(Fraction, _NODES[:node] + _NODES[node + 1 :]):
        pairs = zip([Fraction(0), *coefficients], [*coefficients, Fraction(0)], strict=True)
        coefficients = [(shifted - other * own) / (Fraction(_NODES[node]) - other) for shifted, own in pairs]
    return float(sum(c * Fraction(end) ** (power + 1) / (power + 1) for power, c in enumerate(coefficients)))


_BUTCHER = tuple(_integral_of_basis(node, end) for end in _NODES for node in range(STAGES))

NOW, _WHOLE, _HALF, _NEXT, _PROBE, STATES = range(6)  # rows of `states`


class System(NamedTuple):
    """Scratch space. In `ageing`, `steady` and `probes`, column MOST is the constant term."""

    ageing: Table  # A and a
    steady: Table  # S and s
    probes: Table  # the results, as linear functions of y
    states: Table
    stage_matrix: Table
    times: Array  # rising, and perhaps ending in infinity
    history: Table  # each probe at each time
    peaks: Table  # for each probe, its value of greatest size and the time of it


class Phase(NamedTuple):
    size: int
    probes: int
    start: float
    beta: float
    rate: float  # λ
    slowest: float  # of all the rates in the system
    fastest: float


@inline
def clear(table: Table, value: float) -> None:
    for i in range(table.shape[0]):
        for j in range(table.shape[1]):
            table[i, j] = value


@inline
def eliminate(a: Table, n: int) -> None:
    """Solve in place, with the right side in column n."""
    for k in range(n):
        pivot = k
        for i in range(k + 1, n):
            pivot = i if abs(a[i, k]) > abs(a[pivot, k]) else pivot
        if pivot != k:
            for j in range(k, n + 1):
                a[k, j], a[pivot, j] = a[pivot, j], a[k, j]
        a[k, k] = 1.0 / a[k, k]
        for i in range(k + 1, n):
            multiple = a[i, k] * a[k, k]
            for j in range(k + 1, n + 1):
                a[i, j] -= multiple * a[k, j]
    for k in range(n - 1, -1, -1):
        a[k, n] *= a[k, k]
        for i in range(k):
            a[i, n] -= a[i, k] * a[k, n]


@kernel
def _step(system: System, phase: Phase, tau: float, h: float, source: int, target: int) -> None:
    d = phase.size
    a = system.stage_matrix
    n = STAGES * d
    for stage in range(STAGES):
        for i in range(d):
            a[stage * d + i, n] = system.states[source, i]
    for other in range(STAGES):
        at = tau + _NODES[other] * h
        ageing = h * math.exp(-phase.beta * at)
        fading = h * phase.rate * math.exp(-phase.rate * at)
        for i in range(d):
            push = ageing * system.ageing[i, MOST] + fading * system.steady[i, MOST]
            for stage in range(STAGES):
                a[stage * d + i, n] += _BUTCHER[stage * STAGES + other] * push
            for j in range(d):
                pull = ageing * system.ageing[i, j] + h * system.steady[i, j]
                for stage in range(STAGES):
                    a[stage * d + i, other * d + j] = -_BUTCHER[stage * STAGES + other] * pull
    for k in range(n):
        a[k, k] += 1.0
    eliminate(a, n)
    for i in range(d):
        system.states[target, i] = a[n - d + i, n]


@inline
def reading(system: System, size: int, probe: int, row: int) -> float:
    value = system.probes[probe, MOST]
    for i in range(size):
        value += system.probes[probe, i] * system.states[row, i]
    return value


@kernel
def _trend(system: System, phase: Phase, probe: int, tau: float, row: int) -> float:
    ageing = math.exp(-phase.beta * tau)
    fading = phase.rate * math.exp(-phase.rate * tau)
    total = 0.0
    for i in range(phase.size):
        slope = ageing * system.ageing[i, MOST] + fading * system.steady[i, MOST]
        for j in range(phase.size):
            slope += (ageing * system.ageing[i, j] + system.steady[i, j]) * system.states[row, j]
        total += system.probes[probe, i] * slope
    return total


@inline
def note_peak(system: System, probe: int, value: float, time: float) -> None:
    """A value that only levels off has its peak at the end of time, whatever rounding does on the way."""
    levelled = time == math.inf and abs(value) > (1.0 - _LEVEL) * abs(system.peaks[probe, 0])
    if levelled or not abs(value) <= abs(system.peaks[probe, 0]):
        system.peaks[probe, 0], system.peaks[probe, 1] = value, time


@inline
def _look_for_peak(system: System, phase: Phase, probe: int, tau: float, h: float) -> None:
    """Where the probe turns within a step, by false position on its trend."""
    low, high = 0.0, h
    at_low = _trend(system, phase, probe, tau, NOW)
    at_high = _trend(system, phase, probe, tau + h, _NEXT)
    if not at_low * at_high < 0.0:
        return
    for _ in range(8):
        turn = low + (high - low) * at_low / (at_low - at_high)
        _step(system, phase, tau, turn, NOW, _PROBE)
        note_peak(system, probe, reading(system, phase.size, probe, _PROBE), phase.start + tau + turn)
        trend = _trend(system, phase, probe, tau + turn, _PROBE)
        if abs(trend) < _FLAT * abs(at_low - at_high):
            break
        if trend * at_low > 0.0:
            low, at_low = turn, trend
        else:
            high, at_high = turn, trend


@inline
def _error(system: System, size: int, floor: float) -> tuple[float, float]:
    """That of the whole step, in tolerances; and the size of the new state."""
    difference = largest = 0.0
    for i in range(size):
        difference = max(difference, abs(system.states[_WHOLE, i] - system.states[_NEXT, i]))
        largest = max(largest, abs(system.states[_NEXT, i]))
    return difference / (_TOLERANCE * max(largest, floor)), largest


@apart
def advance(system: System, phase: Phase, stop: float) -> bool:
    """Take the state NOW from the phase's start to `stop`, filling the history from the one to the other."""
    last = min(stop - phase.start, _FADED / phase.slowest)
    tau = 0.0
    h = 0.3 / phase.fastest
    floor = TINY
    k = 0
    while k < system.times.size and system.times[k] < phase.start:
        k += 1
    for _ in range(5000 + system.times.size):
        for probe in range(phase.probes):
            note_peak(system, probe, reading(system, phase.size, probe, NOW), phase.start + tau if tau < last else stop)
        while k < system.times.size and system.times[k] <= stop and min(system.times[k] - phase.start, last) <= tau:
            for probe in range(phase.probes):
                system.history[probe, k] = reading(system, phase.size, probe, NOW)
            k += 1
        if tau >= last:
            return True
        goal = min(system.times[k] - phase.start, last) if k < system.times.size else last
        step = min(h, goal - tau)
        _step(system, phase, tau, step, NOW, _WHOLE)
        _step(system, phase, tau, 0.5 * step, NOW, _HALF)
        _step(system, phase, tau + 0.5 * step, 0.5 * step, _HALF, _NEXT)
        error, largest = _error(system, phase.size, floor)
        if step == h or error > 1.0:
            h = step * min(max(0.85 / math.sqrt(math.sqrt(math.sqrt(error))), 0.2), 5.0)
        if error <= 1.0:
            for probe in range(phase.probes):
                _look_for_peak(system, phase, probe, tau, step)
            for i in range(phase.size):
                system.states[NOW, i] = system.states[_NEXT, i]
            tau = goal if step == goal - tau else tau + step
            floor = max(floor, _NEGLIGIBLE * largest)
    return False
