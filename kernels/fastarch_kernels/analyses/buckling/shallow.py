"""A shallow two-hinged arch, reduced to the first sine of its axis and of its load.

With m = 4I/(A·f²), V the deflection of the simple beam over the rise, and α the thrust over the beam's Euler load,
equilibrium is (1 − V)² = (1 − α)²·(1 − m·α). The antisymmetric mode branches off at α = 4.
"""

import math

from ...core.jit import Table, inline, kernel
from ...core.packmath import sincos
from ...core.simd import NARROW, broadcast, fetch, total
from ...core.variant import CATENARY, CIRCLE, FUNICULAR, PARABOLA, POINTS, SINE, TWO_HINGED, Variant
from ...elastic.flexibility import AREA, BENDING_WEIGHT, INERTIA, chord_of
from ...geometry.table import DEAD_MOMENT, LIVE_MOMENT, Frame, X, Y

STEEPEST = 0.15  # rise/span


@inline
def snap_through_load(m: float) -> float:
    """V at the top of the symmetric path; infinite if it has none."""
    return 1.0 + math.sqrt(4.0 * (1.0 - m) ** 3 / (27.0 * m * m)) if m < 1.0 else math.inf


@inline
def branching_load(m: float) -> float:
    """V where the antisymmetric mode branches off; infinite if that is not before the top of the path."""
    return 1.0 + 3.0 * math.sqrt(1.0 - 4.0 * m) if m < 2.0 / 11.0 else math.inf


@inline
def is_shallow(v: Variant) -> bool:
    smooth = int(v.arch.shape) in (PARABOLA, CIRCLE, CATENARY, SINE, POINTS, FUNICULAR)
    return smooth and v.arch.supports == TWO_HINGED and max(v.arch.rise, abs(v.arch.offset)) <= STEEPEST * v.arch.span


@kernel
def reduce_to_sine(v: Variant, t: Table, frame: Frame, stiffening: float) -> tuple[float, float, float]:
    """m, and V under the dead and under the live load, from a fine table."""
    end = frame.columns - 1
    zero = broadcast(0.0)
    run, climb = chord_of(t, frame)
    norm, height, dead, live, stretch = zero, zero, zero, zero, zero
    for j in range(0, frame.columns, NARROW):
        s = (fetch(t, X, j) - t[X, 0]) * (1.0 / run)
        weight = fetch(t, BENDING_WEIGHT, j)
        sine = sincos(math.pi * s)[0]
        per_modulus = weight * fetch(t, INERTIA, j)
        norm += weight * sine * sine
        height += weight * sine * (fetch(t, Y, j) - t[Y, 0] - climb * s)
        dead += weight * sine * (fetch(t, DEAD_MOMENT, j) - t[DEAD_MOMENT, end] * s)
        live += weight * sine * (fetch(t, LIVE_MOMENT, j) - t[LIVE_MOMENT, end] * s)
        stretch += per_modulus / fetch(t, AREA, j)
    rise = total(height) / total(norm)
    per_work = 2.0 * run / (math.pi**2 * rise * stiffening) * v.arch.span / _arc_length(v)
    return 2.0 * total(stretch) / (total(norm) * rise * rise), per_work * total(dead), per_work * total(live)


@inline
def _arc_length(v: Variant) -> float:
    """The theory does not tell the arc from the span."""
    return math.hypot(v.arch.span, v.arch.offset) + 0.25 * (math.pi * v.arch.rise) ** 2 / v.arch.span
