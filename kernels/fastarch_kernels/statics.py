"""The forces in a section: B·x + dead·(the dead load's) + live·(the live load's).

The unknowns x are the three redundants of the left support: a moment X₀, a vertical reaction X₁ and a thrust X₂. In a
section at (x, y) whose tangent has the angle α,

    M = X₀ + X₁·x − X₂·y + M₀
    N = −X₁·sin α − X₂·cos α + N₀
    Q = X₁·cos α − X₂·sin α + Q₀

B is never stored. `moment_at` and its two siblings apply it, and `per_redundant` applies its transpose.
"""

import math
from typing import NamedTuple

from .core.jit import Table, generic, implements, inline
from .core.simd import Pack, fetch
from .core.variant import Variant
from .geometry.supports import releases_of
from .geometry.table import (
    COS,
    DEAD_AXIAL,
    DEAD_MOMENT,
    DEAD_SHEAR,
    LIVE_AXIAL,
    LIVE_MOMENT,
    LIVE_SHEAR,
    SIN,
    Frame,
    X,
    Y,
)

_STRAIGHT = 1e-9  # rise/span: below this no thrust line passes through three sections


class State(NamedTuple):
    """An equilibrium state: the redundants, and the factors on the two loads."""

    moment: float
    reaction: float
    thrust: float
    dead: float
    live: float


@inline
def free_state(dead: float, live: float) -> State:
    """The loads alone, on the arch that is held at its right end."""
    return State(moment=0.0, reaction=0.0, thrust=0.0, dead=dead, live=live)


@inline
def self_stress(moment: float, reaction: float, thrust: float) -> State:
    """The redundants alone."""
    return State(moment, reaction, thrust, dead=0.0, live=0.0)


class Summed(State):
    """That of a table whose dead rows hold the whole forces, so that there is nothing to add."""


WHOLE = Summed(moment=0.0, reaction=0.0, thrust=0.0, dead=1.0, live=0.0)


@generic
def _forces_at(state: State, t: Table, j: int) -> tuple[Pack, Pack, Pack]:
    """M, N and Q. The compiler drops those that are not used."""
    cosine, sine = fetch(t, COS, j), fetch(t, SIN, j)
    redundant = state.moment + state.reaction * fetch(t, X, j) - state.thrust * fetch(t, Y, j)
    axial = state.dead * fetch(t, DEAD_AXIAL, j) + state.live * fetch(t, LIVE_AXIAL, j)
    shear = state.dead * fetch(t, DEAD_SHEAR, j) + state.live * fetch(t, LIVE_SHEAR, j)
    return (
        redundant + state.dead * fetch(t, DEAD_MOMENT, j) + state.live * fetch(t, LIVE_MOMENT, j),
        axial - state.reaction * sine - state.thrust * cosine,
        shear + state.reaction * cosine - state.thrust * sine,
    )


@implements(_forces_at, Summed)
def _summed_forces_at(state: State, t: Table, j: int) -> tuple[Pack, Pack, Pack]:
    return fetch(t, DEAD_MOMENT, j), fetch(t, DEAD_AXIAL, j), fetch(t, DEAD_SHEAR, j)


@inline
def moment_at(t: Table, j: int, state: State) -> Pack:
    return _forces_at(state, t, j)[0]


@inline
def axial_at(t: Table, j: int, state: State) -> Pack:
    return _forces_at(state, t, j)[1]


@inline
def shear_at(t: Table, j: int, state: State) -> Pack:
    return _forces_at(state, t, j)[2]


@inline
def horizontal_load(t: Table, j: int, dead: float, live: float) -> float:
    """The sum of the horizontal loads to the left of column j."""
    axial = dead * t[DEAD_AXIAL, j] + live * t[LIVE_AXIAL, j]
    shear = dead * t[DEAD_SHEAR, j] + live * t[LIVE_SHEAR, j]
    return -axial * t[COS, j] - shear * t[SIN, j]


@inline
def per_redundant(m: Pack, n: Pack, q: Pack, x: Pack, y: Pack, cos: Pack, sin: Pack) -> tuple[Pack, Pack]:
    """How m·M + n·N + q·Q grows with the vertical reaction, and with the thrust. With the moment it grows by m."""
    return m * x - n * sin + q * cos, -m * y - n * cos - q * sin


@inline
def added(a: State, b: State) -> State:
    return State(a.moment + b.moment, a.reaction + b.reaction, a.thrust + b.thrust, a.dead + b.dead, a.live + b.live)


@inline
def blend(a: State, b: State, share: float) -> State:
    return State(
        a.moment + share * (b.moment - a.moment),
        a.reaction + share * (b.reaction - a.reaction),
        a.thrust + share * (b.thrust - a.thrust),
        a.dead + share * (b.dead - a.dead),
        a.live + share * (b.live - a.live),
    )


@inline
def line_through(
    t: Table, first: int, crown: int, end: int, at_crown: float, at_end: float
) -> tuple[float, float, float, float]:
    """The redundants that undo the loads' moments in three sections, and then the moment that is left at the crown.

    A straight beam has no such thrust line, and is taken as simply supported.
    """
    x, y = t[X, first], t[Y, first]
    run, climb = t[X, end] - x, t[Y, end] - y
    share = (t[X, crown] - x) / run
    rise = t[Y, crown] - y - share * climb
    free = at_crown - share * at_end
    thrust, left = (free / rise, 0.0) if abs(rise) > _STRAIGHT * run else (0.0, free)
    reaction = (thrust * climb - at_end) / run
    return thrust * y - reaction * x, reaction, thrust, left


@inline
def three_hinged_state(v: Variant, t: Table, frame: Frame, dead: float, live: float) -> State:
    """The thrust line through both springings and the crown, or the one state on a roller. It suits any supports."""
    end = frame.columns - 1
    crown = frame.crown
    at_end = dead * t[DEAD_MOMENT, end] + live * t[LIVE_MOMENT, end]
    if releases_of(v).roller:
        thrust = -horizontal_load(t, end, dead, live)
        reaction = (thrust * (t[Y, end] - t[Y, 0]) - at_end) / (t[X, end] - t[X, 0])
        return State(thrust * t[Y, 0] - reaction * t[X, 0], reaction, thrust, dead, live)
    at_crown = dead * t[DEAD_MOMENT, crown] + live * t[LIVE_MOMENT, crown]
    moment, reaction, thrust, left = line_through(t, 0, crown, end, at_crown, at_end)
    return State(
        moment - left if releases_of(v).crown else moment, reaction, thrust, dead, live
    )  # a beam's ends hold its hinge


NO_STATE = State(math.nan, math.nan, math.nan, math.nan, math.nan)
