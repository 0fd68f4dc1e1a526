"""The three redundants that close the arch.

A state opens the *gaps* δᵢ = ∫(mᵢ·M/EI + nᵢ·N/EA) ds at the freed left end, where mᵢ and nᵢ are the forces of a unit
redundant i. With C the gaps of the unit redundants themselves, C·X = −δ. A hinge or a roller then moves until its
force is gone. The integrals are by Simpson's rule.

The redundants are kept as a pack: the left moment, the vertical reaction, and a thrust along the chord. Along the
chord, rather than level, it bends a straight beam not at all, which keeps C well scaled.
"""

from typing import NamedTuple

from ..core.jit import Table, apart, inline
from ..core.packmath import Matrix, combine, inverse_columns, unit
from ..core.simd import NARROW, Pack, broadcast, element, fetch, pack, store, total, where
from ..core.variant import Variant
from ..geometry.gross import RIGID, area_and_inertia, outline_of
from ..geometry.supports import CROWN, LEFT, RIGHT, ROLLING, Releases, released_column, releases_of
from ..geometry.table import COS, FRACTION, JUMP, ROLE, SIN, SPEED, Frame, U, X, Y
from ..sections.kinds import modulus_of
from ..sections.lens import LENS_ROWS
from ..statics import State, axial_at, free_state, horizontal_load, moment_at, self_stress
from ..structure.layout import lay_out_columns
from ..structure.loading import Placing
from ..structure.mesh import Meshing

# Rows of a fine table: the section, and ds/EI and ds/EA as the weights of Simpson's rule.
# Three more have M, N and Q under one degree of a temperature that is held.
AREA, INERTIA, BENDING_WEIGHT, AXIAL_WEIGHT, WARM_MOMENT, WARM_AXIAL, WARM_SHEAR, FINE_ROWS = range(
    LENS_ROWS, LENS_ROWS + 8
)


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
def lay_out_fine(v: Variant, placing: Placing, points: Table, t: Table, with_crown: bool) -> Frame:
    """A table with a column in the middle of every interval, and its elastic weights."""
    frame = lay_out_columns(v, placing, points, t, Meshing(2, False, with_crown, 0))[0]
    outline = outline_of(v)
    for j in range(0, frame.columns + 1, NARROW):
        store(t, BENDING_WEIGHT, j, 0.0)
    j = next_interval(t, 0)
    while j + 2 < frame.columns:
        sixth = (t[U, j + 2] - t[U, j]) / 6.0
        t[BENDING_WEIGHT, j] += sixth
        t[BENDING_WEIGHT, j + 1] += 4.0 * sixth
        t[BENDING_WEIGHT, j + 2] += sixth
        j = next_interval(t, j + 2) if j + 3 < frame.columns else j + 2
    softness = 1.0 / modulus_of(v)
    for j in range(0, frame.columns, NARROW):
        area, inertia = area_and_inertia(outline, points, fetch(t, FRACTION, j))
        inertia = where(inertia > 0.0, inertia, 1.0)  # a plastic section may state neither
        area = where(area > 0.0, area, inertia * (RIGID / v.arch.span**2))
        length = fetch(t, BENDING_WEIGHT, j) * fetch(t, SPEED, j) * softness
        store(t, AREA, j, area)
        store(t, INERTIA, j, inertia)
        store(t, BENDING_WEIGHT, j, length / inertia)
        store(t, AXIAL_WEIGHT, j, length / area)
    return frame


@inline
def state_of(v: Variant, redundants: Pack, dead: float, live: float) -> State:
    thrust = element(redundants, 2)
    return State(
        element(redundants, 0), element(redundants, 1) + thrust * v.arch.offset / v.arch.span, thrust, dead, live
    )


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
    turn, reaction, thrust = broadcast(0.0), broadcast(0.0), broadcast(0.0)
    for j in range(0, columns, NARROW):
        bend = fetch(t, weights, j) * moment_at(t, j, state)
        strain = stretch * fetch(t, weights + 1, j) * axial_at(t, j, state)
        by_reaction = bend * fetch(t, X, j) - strain * fetch(t, SIN, j)
        turn += bend
        reaction += by_reaction
        thrust += bend * (tilt * fetch(t, X, j) - fetch(t, Y, j)) - strain * (
            fetch(t, COS, j) + tilt * fetch(t, SIN, j)
        )
    return pack(total(turn), total(reaction), total(thrust), 0.0)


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
def release_hinges(v: Variant, t: Table, frame: Frame, matrix: Matrix, releases: Releases) -> Flexibility:
    """Solve the fixed arch, then let a roller move, and each hinge turn, until its force is gone."""
    a, b, c, _ = inverse_columns(matrix)
    zero = broadcast(0.0)
    to_gaps, to_pins = (-a, -b, -c, zero), (zero, zero, zero, zero)
    for place in (ROLLING, LEFT, CROWN, RIGHT):
        if releases[place]:
            row = (
                unit(2) if place == ROLLING else unit_moments(v, t, released_column(place, frame.crown, frame.columns))
            )
            direction = combine(to_gaps, row)
            direction = direction / total(direction * row)
            to_gaps = _less(to_gaps, row, direction)
            left, crown, right, roller = _less(to_pins, row, direction)
            to_pins = (
                -direction if place == LEFT else left,
                -direction if place == CROWN else crown,
                -direction if place == RIGHT else right,
                -direction if place == ROLLING else roller,
            )
    return Flexibility(to_gaps, to_pins, chord_of(t, frame))


@inline
def flexibility_of(v: Variant, t: Table, frame: Frame, stretch: float) -> Flexibility:
    return release_hinges(v, t, frame, flexibility_matrix(v, t, frame.columns, BENDING_WEIGHT, stretch), releases_of(v))


@inline
def redundants(flexibility: Flexibility, gap: Pack, at_pins: Pack) -> Pack:
    return combine(flexibility.to_gaps, gap) + combine(flexibility.to_pins, at_pins)


@inline
def free_moments_at_pins(t: Table, frame: Frame, free: State) -> Pack:
    crown, right = moment_at(t, frame.crown, free), moment_at(t, frame.columns - 1, free)
    return pack(0.0, element(crown, 0), element(right, 0), horizontal_load(t, frame.columns - 1, free.dead, free.live))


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
def lasting_state(v: Variant, flexibility: Flexibility) -> State:
    """Of the spread of the supports, and of shrinkage."""
    return imposed_state(v, flexibility, v.loads.shrinkage, v.loads.spread)
