"""The two ways to begin a search: from given hinges, or from nothing."""

import math

from ..arch.mesh import hinges_of
from ..arch.table import DEAD_MOMENT, LIVE_MOMENT, Frame, State, X, Y, horizontal_load
from ..core.jit import Table, inline, kernel
from ..core.packmath import cross, transpose
from ..core.simd import TAG_MASK, greatest, lane, least, total
from ..core.variant import ROLLER, Variant
from ..sections.domain import CODES, COMPRESSED, HOGGING, Domain, hinge
from .basis import (
    BOUND,
    CAP_KEY,
    COEFFICIENTS,
    GUESS,
    KEY,
    LIMIT,
    ROLE,
    X_LIFT,
    X_MOMENT,
    X_MULTIPLIER,
    X_THRUST,
    Goal,
    artificial_row,
    get,
    packs_at,
    pin_row,
    put,
    replace,
    roller_row,
    row_of,
)
from .seeds import Seed

_THRUST_KEY = -2.0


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
    rise, free = t[Y, crown] - y - share * climb, at_crown - share * at_end
    thrust, left = (free / rise, 0.0) if abs(rise) > 1e-9 * run else (0.0, free)
    lift = (thrust * climb - at_end) / run
    return thrust * y - lift * x, lift, thrust, left


@inline
def three_hinged_state(v: Variant, t: Table, frame: Frame, dead: float, live: float) -> State:
    """The thrust line through both springings and the crown, or the one state on a roller. It suits any supports."""
    end, crown = frame.columns - 1, frame.crown
    at_end = dead * t[DEAD_MOMENT, end] + live * t[LIVE_MOMENT, end]
    if v.arch.supports == ROLLER:
        thrust = -horizontal_load(t, end, dead, live)
        lift = (thrust * (t[Y, end] - t[Y, 0]) - at_end) / (t[X, end] - t[X, 0])
        return State(thrust * t[Y, 0] - lift * t[X, 0], lift, thrust, dead, live)
    at_crown = dead * t[DEAD_MOMENT, crown] + live * t[LIVE_MOMENT, crown]
    moment, lift, thrust, left = line_through(t, 0, crown, end, at_crown, at_end)
    return State(moment - left if hinges_of(v)[1] else moment, lift, thrust, dead, live)  # a beam's ends hold its hinge


@inline
def _append_pins(v: Variant, t: Table, frame: Frame, goal: Goal, basis: Table, filled: int) -> int:
    pinned, places = hinges_of(v), (0, frame.crown, frame.columns - 1)
    for place in range(3):
        if pinned[place]:
            replace(basis, filled, pin_row(t, places[place], goal), filled + 1)
            filled += 1
    if v.arch.supports == ROLLER:
        replace(basis, filled, roller_row(t, frame.columns - 1, goal), filled + 1)
        filled += 1
    return filled


@kernel
def start_cold(v: Variant, t: Table, frame: Frame, goal: Goal, cap: float, cap_weight: float, basis: Table) -> None:
    """The structural hinges, a guess for each redundant that they leave free, and cap_weight·multiplier ≤ cap."""
    left, crown, right = hinges_of(v)
    guess, span = three_hinged_state(v, t, frame, goal.dead, goal.live), frame.span
    filled, determinate = 0, (left and crown) or v.arch.supports == ROLLER
    if not left and not crown and not right:
        put(basis, 0, artificial_row(X_MOMENT, 1.0, guess.moment, -4.0, GUESS))
        filled += 1
    if not left:
        put(basis, filled, artificial_row(X_LIFT, span, span * guess.lift, -3.0, GUESS))
        filled += 1
    if goal.thrust_rate or not determinate:
        thrust = 0.0 if goal.thrust_rate else guess.thrust
        put(basis, filled, artificial_row(X_THRUST, span, span * thrust, _THRUST_KEY, GUESS))
        filled += 1
    if not (goal.thrust_rate and determinate):  # statics leaves no thrust to choose
        put(basis, filled, artificial_row(X_MULTIPLIER, cap_weight, cap, CAP_KEY, LIMIT))
        filled += 1
    _append_pins(v, t, frame, goal, basis, filled)


@inline
def _sort(basis: Table) -> None:
    for k in range(1, 4):
        if basis[k, KEY] < basis[k - 1, KEY]:
            replace(basis, k, get(basis, k), k + 1)


@inline
def start_from_hinges(domain: Domain, v: Variant, t: Table, frame: Frame, goal: Goal, seed: Seed, basis: Table) -> bool:
    """Start from the mechanism of some hinges, each turning the way that the load drives it.

    False if the hinges make no mechanism that the sections allow and the load moves.
    """
    filled, sections = _append_pins(v, t, frame, goal, basis, 0), seed.places * (frame.columns - 1) + 0.5
    for k in range(4):
        if lane(seed.turns, k):
            if filled == 4:
                return False
            j = int(lane(sections, k)) & TAG_MASK  # the mask tells the compiler that it is not negative
            put(basis, filled, row_of(t, j, hinge(domain, t, j, lane(seed.turns, k), lane(seed.sides, k)), goal))
            filled += 1
    if filled < 3:
        return False
    if filled == 3:
        put(basis, 3, artificial_row(X_THRUST, frame.span, 0.0, _THRUST_KEY, GUESS))
    _sort(basis)
    moment, lift, thrust, rate = transpose(packs_at(basis, COEFFICIENTS))
    turns = cross(moment, lift, thrust)
    largest, work = greatest(abs(turns)), total(turns * rate)
    if not (largest > 1e-13 * frame.span**2 and abs(work) > 1e-11 * largest * greatest(abs(rate))):
        return False
    bounds, _, roles, _ = transpose(packs_at(basis, BOUND))
    if least(turns * work) > 0.0 and greatest(bounds) < math.inf and greatest(roles) < GUESS:
        return True
    for k in range(4):
        if basis[k, ROLE] == GUESS and abs(lane(turns, k)) > 1e-12 * largest:
            return False
        if basis[k, ROLE] == LIMIT and lane(turns, k) * work < 0.0:
            j, code = divmod(int(basis[k, KEY]), CODES)
            turn = 1.0 if code & HOGGING else -1.0
            put(basis, k, row_of(t, j, hinge(domain, t, j, turn, turn if code & COMPRESSED else -turn), goal))
        if math.isinf(basis[k, BOUND]):
            return False
    _sort(basis)  # two hinges in one section, one of them reversed
    return True
