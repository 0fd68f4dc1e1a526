"""The three redundants that close the arch.

A state opens the *gaps* δᵢ = ∫(mᵢ·M/EI + nᵢ·N/EA) ds at the freed left end, where mᵢ and nᵢ are the forces of a unit
redundant i. With C the gaps of the unit redundants themselves, C·X = −δ. A hinge or a roller then moves until its
force is gone. The integrals are by Simpson's rule.

The redundants are kept as a pack: the left moment, the lift, and a thrust along the chord. Along the chord, rather than
level, it bends a straight beam not at all, which keeps C well scaled.
"""

import math
from typing import NamedTuple

from ..arch.gross import RIGID, area_and_inertia, outline_of
from ..arch.layout import lay_out_columns
from ..arch.mesh import hinges_of
from ..arch.table import (
    COS,
    FRACTION,
    JUMP,
    ROLE,
    SIN,
    SPEED,
    Frame,
    State,
    U,
    X,
    Y,
    axial_at,
    free_state,
    horizontal_load,
    moment_at,
    self_stress,
)
from ..core.jit import Table, apart, inline
from ..core.packmath import Matrix, combine, inverse_columns, unit
from ..core.simd import LANES, Pack, lane, load, pack, spread, store, total, where
from ..core.variant import ROLLER, Variant
from ..sections.kinds import modulus_of
from ..sections.lens import LENS_ROWS

# Rows of a fine table: the section, and ds/EI and ds/EA as the weights of Simpson's rule.
AREA, INERTIA, BENDING_WEIGHT, AXIAL_WEIGHT, FINE_ROWS = range(LENS_ROWS, LENS_ROWS + 5)


class Flexibility(NamedTuple):
    """The redundants are `to_gaps` combined by the gaps, plus `to_pins` combined by the free forces at the releases.

    Those are the moments at the left springing, the crown and the right springing, and the push on a roller.
    """

    to_gaps: Matrix
    to_pins: Matrix
    chord: tuple[float, float]  # of the axis


@inline
def next_interval(t: Table, j: int) -> int:
    """An interval is three columns, from j; the two columns of a jump have none between them."""
    return j + 1 if int(t[ROLE, j + 1]) & JUMP else j


@apart
def lay_out_fine(v: Variant, points: Table, t: Table) -> Frame:
    """A table with a column in the middle of every interval, and its elastic weights."""
    frame = lay_out_columns(v, points, t, False, 2)[0]
    outline = outline_of(v)
    for j in range(0, frame.columns + 1, LANES):
        store(t, BENDING_WEIGHT, j, 0.0)
    j = next_interval(t, 0)
    while j + 2 < frame.columns:
        sixth = (t[U, j + 2] - t[U, j]) / 6.0
        t[BENDING_WEIGHT, j] += sixth
        t[BENDING_WEIGHT, j + 1] += 4.0 * sixth
        t[BENDING_WEIGHT, j + 2] += sixth
        j = next_interval(t, j + 2) if j + 3 < frame.columns else j + 2
    softness = 1.0 / modulus_of(v)
    for j in range(0, frame.columns, LANES):
        area, inertia = area_and_inertia(outline, points, load(t, FRACTION, j))
        inertia = where(inertia > 0.0, inertia, 1.0)  # a plastic section may state neither
        area = where(area > 0.0, area, inertia * (RIGID / v.arch.span**2))
        length = load(t, BENDING_WEIGHT, j) * load(t, SPEED, j) * softness
        store(t, AREA, j, area)
        store(t, INERTIA, j, inertia)
        store(t, BENDING_WEIGHT, j, length / inertia)
        store(t, AXIAL_WEIGHT, j, length / area)
    return frame


@inline
def state_of(v: Variant, redundants: Pack, dead: float, live: float) -> State:
    thrust = lane(redundants, 2)
    return State(lane(redundants, 0), lane(redundants, 1) + thrust * v.arch.offset / v.arch.span, thrust, dead, live)


@inline
def unit_moments(v: Variant, t: Table, j: int) -> Pack:
    """In column j, under each redundant."""
    return pack(1.0, t[X, j], v.arch.offset / v.arch.span * t[X, j] - t[Y, j], 0.0)


@inline
def unit_axials(v: Variant, t: Table, j: int) -> Pack:
    return pack(0.0, -t[SIN, j], -t[COS, j] - v.arch.offset / v.arch.span * t[SIN, j], 0.0)


@apart
def gaps(v: Variant, t: Table, columns: int, state: State, weights: int, stretch: float) -> Pack:
    """How far a state's strains move the freed left end, along each redundant.

    `weights` is the row of ds/EI, with ds/EA in the next; `stretch` scales the axial strain.
    """
    tilt = v.arch.offset / v.arch.span
    turn, lift, thrust = spread(0.0), spread(0.0), spread(0.0)
    for j in range(0, columns, LANES):
        bend = load(t, weights, j) * moment_at(t, j, state)
        strain = stretch * load(t, weights + 1, j) * axial_at(t, j, state)
        lifted = bend * load(t, X, j) - strain * load(t, SIN, j)
        turn, lift = turn + bend, lift + lifted
        thrust += bend * (tilt * load(t, X, j) - load(t, Y, j)) - strain * (load(t, COS, j) + tilt * load(t, SIN, j))
    return pack(total(turn), total(lift), total(thrust), 0.0)


@inline
def chord_of(t: Table, frame: Frame) -> tuple[float, float]:
    return t[X, frame.columns - 1] - t[X, 0], t[Y, frame.columns - 1] - t[Y, 0]


@inline
def spreading_gaps(spread_apart: float) -> Pack:
    """Of springings that move apart horizontally."""
    return pack(0.0, 0.0, spread_apart, 0.0)


@inline
def imposed_gaps(v: Variant, chord: tuple[float, float], strain: float, spread_apart: float) -> Pack:
    """With those of a uniform axial strain."""
    along = chord[0] + chord[1] * v.arch.offset / v.arch.span
    return spreading_gaps(spread_apart) - strain * pack(0.0, chord[1], along, 0.0)


@inline
def flexibility_matrix(v: Variant, t: Table, columns: int, weights: int, stretch: float) -> Matrix:
    return (
        gaps(v, t, columns, self_stress(1.0, 0.0, 0.0), weights, stretch),
        gaps(v, t, columns, self_stress(0.0, 1.0, 0.0), weights, stretch),
        gaps(v, t, columns, self_stress(0.0, v.arch.offset / v.arch.span, 1.0), weights, stretch),
        unit(3),  # fills the matrix out to four
    )


@inline
def _less(vectors: Matrix, row: Pack, direction: Pack) -> Matrix:
    a, b, c, d = vectors
    return (
        a - direction * total(a * row),
        b - direction * total(b * row),
        c - direction * total(c * row),
        d - direction * total(d * row),
    )


@apart
def release_hinges(v: Variant, t: Table, frame: Frame, matrix: Matrix, pinned: tuple[bool, bool, bool]) -> Flexibility:
    """Solve the fixed arch, then let a roller move, and each hinge turn, until its force is gone."""
    a, b, c, _ = inverse_columns(matrix)
    zero, places = spread(0.0), (0, frame.crown, frame.columns - 1)
    to_gaps, to_pins = (-a, -b, -c, zero), (zero, zero, zero, zero)
    for place in (3, 0, 1, 2):
        if pinned[place] if place < 3 else v.arch.supports == ROLLER:
            row = unit_moments(v, t, places[place]) if place < 3 else unit(2)
            direction = combine(to_gaps, row)
            direction = direction / total(direction * row)
            to_gaps = _less(to_gaps, row, direction)
            left, crown, right, roller = _less(to_pins, row, direction)
            to_pins = (
                -direction if place == 0 else left,
                -direction if place == 1 else crown,
                -direction if place == 2 else right,
                -direction if place == 3 else roller,
            )
    return Flexibility(to_gaps, to_pins, chord_of(t, frame))


@inline
def flexibility_of(v: Variant, t: Table, frame: Frame, stretch: float) -> Flexibility:
    return release_hinges(v, t, frame, flexibility_matrix(v, t, frame.columns, BENDING_WEIGHT, stretch), hinges_of(v))


@inline
def redundants(flexibility: Flexibility, gap: Pack, at_pins: Pack) -> Pack:
    return combine(flexibility.to_gaps, gap) + combine(flexibility.to_pins, at_pins)


@inline
def free_moments_at_pins(t: Table, frame: Frame, free: State) -> Pack:
    crown, right = moment_at(t, frame.crown, free), moment_at(t, frame.columns - 1, free)
    return pack(0.0, lane(crown, 0), lane(right, 0), horizontal_load(t, frame.columns - 1, free.dead, free.live))


@inline
def loaded_state(
    v: Variant, t: Table, frame: Frame, flexibility: Flexibility, dead: float, live: float, stretch: float
) -> State:
    free = free_state(dead, live)
    gap = gaps(v, t, frame.columns, free, BENDING_WEIGHT, stretch)
    return state_of(v, redundants(flexibility, gap, free_moments_at_pins(t, frame, free)), dead, live)


@inline
def imposed_state(v: Variant, flexibility: Flexibility, strain: float, spread_apart: float) -> State:
    return state_of(v, combine(flexibility.to_gaps, imposed_gaps(v, flexibility.chord, strain, spread_apart)), 0.0, 0.0)


@inline
def added(a: State, b: State) -> State:
    return State(a.moment + b.moment, a.lift + b.lift, a.thrust + b.thrust, a.dead + b.dead, a.live + b.live)


@inline
def zero_if_absent(value: float) -> float:
    return 0.0 if math.isnan(value) else value
