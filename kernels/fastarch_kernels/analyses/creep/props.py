"""An arch or a beam under its dead load, on several yielding supports below its span.

Without them it deflects there by s, and by C under unit forces. With R their reactions, c their flexibilities, γ their
creep coefficients and m their memories of R, the movement z = (C + c)·R + c·γ·m is what the structure's creep adds to:

    z′ = α·exp(−βt)·(s − C·R)        m′ = rate·(R − m)
"""

import math

from ...core.jit import Array, Table, apart, inline
from ...core.packmath import TINY
from ...core.variant import MAX_PROPS, Variant
from ...elastic.deflection import CURVE, fill_curve, fill_unit_curve
from ...elastic.flexibility import flexibility_of, lay_out_fine, loaded_state
from ...elastic.influence import START_X, trace_influence
from ...structure.loading import given_placing
from .cases import creep_rate, start_of
from .integrator import MOST, NOW, Phase, System, advance, eliminate, reading

# Rows of a small table, with a column for each prop: its interval and how far along that it stands; s; and then the
# rows of C and of (C + c)⁻¹.
_INTERVAL, _SHARE, _SAG, _FLEXIBILITY = range(4)
_STIFFNESS = _FLEXIBILITY + MAX_PROPS
PROP_ROWS = _STIFFNESS + MAX_PROPS


@inline
def _curve_at_prop(lines: Table, p: Table, prop: int) -> float:
    k = int(p[_INTERVAL, prop])
    share = p[_SHARE, prop]
    return float(lines[CURVE, k] + share * (lines[CURVE, k + 1] - lines[CURVE, k]))


@inline
def _measure(v: Variant, points: Table, t: Table, lines: Table, p: Table) -> None:
    """A prop within an interval acts on both of its ends, by the lever rule."""
    frame = lay_out_fine(v, given_placing(v), points, t, False)
    props = int(v.creep.prop_count)
    flexibility = flexibility_of(v, t, frame, 1.0)
    intervals = trace_influence(v, t, frame, flexibility, lines)
    fill_curve(v, t, frame, loaded_state(v, t, frame, flexibility, 1.0, 0.0, 1.0), 0.0, 0.0, lines, intervals)
    for i in range(props):
        k = 0
        x = v.creep.props[i].at
        while k < intervals - 1 and lines[START_X, k + 1] <= x:
            k += 1
        run = max(lines[START_X, k + 1] - lines[START_X, k], TINY)
        p[_INTERVAL, i] = k
        p[_SHARE, i] = min(max((x - lines[START_X, k]) / run, 0.0), 1.0)
        p[_SAG, i] = _curve_at_prop(lines, p, i)
    for j in range(props):
        for i in range(props):
            p[_FLEXIBILITY + i, j] = 0.0
        for end in range(2):
            node = int(p[_INTERVAL, j]) + end
            share = p[_SHARE, j] if end else 1.0 - p[_SHARE, j]
            if 0 < node < intervals:  # a support does not move
                fill_unit_curve(v, t, frame, lines, intervals, node)
                for i in range(props):
                    p[_FLEXIBILITY + i, j] += share * _curve_at_prop(lines, p, i)


@inline
def _invert(v: Variant, p: Table, a: Table) -> None:
    props = int(v.creep.prop_count)
    for column in range(props):
        for i in range(props):
            for j in range(props):
                a[i, j] = p[_FLEXIBILITY + i, j] + (i == j) * v.creep.props[i].flexibility
            a[i, props] = i == column
        eliminate(a, props)
        for i in range(props):
            p[_STIFFNESS + i, column] = a[i, props]


@apart
def follow_props(v: Variant, points: Table, t: Table, lines: Table, p: Table, system: System, out: Array) -> float:
    """The unknowns are (C + c)⁻¹·z and m. Probe 0 is the ratio of all reactions together, and then comes each.

    `out` gets their first values, then their final ones. Returns the final ratio, or NaN if the integration fails.
    """
    _measure(v, points, t, lines, p)
    _invert(v, p, system.stage_matrix)
    props = int(v.creep.prop_count)
    creep = creep_rate(v, start_of(v))
    whole = 0.0
    slowest = v.creep.beta
    fastest = max(v.creep.beta, creep)
    for i in range(props):
        system.probes[1 + i, i] = 1.0
        for j in range(props):
            system.states[NOW, i] += p[_STIFFNESS + i, j] * p[_SAG, j]
            system.probes[1 + i, props + j] = (
                -p[_STIFFNESS + i, j] * v.creep.props[j].flexibility * v.creep.props[j].creep
            )
        out[i] = system.states[NOW, i]
        whole += system.states[NOW, i]
        rate = v.creep.props[i].rate
        slowest, fastest = min(slowest, rate), max(fastest, rate * (1.0 + v.creep.props[i].creep))
    for i in range(props):
        system.ageing[i, MOST] = creep * out[i]
        for unknown in range(2 * props):
            system.probes[0, unknown] += system.probes[1 + i, unknown] / whole if whole else 0.0
            system.steady[props + i, unknown] = v.creep.props[i].rate * (
                system.probes[1 + i, unknown] - (unknown == props + i)
            )
            for j in range(props):
                taken = (i == j) - p[_STIFFNESS + i, j] * v.creep.props[j].flexibility  # of (C + c)⁻¹·C
                system.ageing[i, unknown] -= creep * taken * system.probes[1 + j, unknown]
    system.probes[0, MOST] = 0.0 if whole else 1.0
    if not advance(system, Phase(2 * props, 1 + props, start_of(v), v.creep.beta, 0.0, slowest, fastest), math.inf):
        return math.nan
    for i in range(props):
        out[props + i] = reading(system, 2 * props, 1 + i, NOW)
    return reading(system, 2 * props, 0, NOW)
