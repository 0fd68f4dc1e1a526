"""The two ways to begin a search: from given hinges, or from nothing."""

import math

from ...core.jit import Table, inline, kernel
from ...core.packmath import cross, transpose
from ...core.simd import TAG_MASK, element, greatest, least, total
from ...core.variant import Variant
from ...geometry.supports import RELEASES, released_column, releases_of
from ...geometry.table import Frame, X
from ...sections.domain import CODES, COMPRESSED, HOGGING, Domain, hinge, release_facet
from ...statics import three_hinged_state
from ..goal import Goal
from .basis import (
    BOUND,
    CAP_KEY,
    COEFFICIENTS,
    GUESS,
    KEY,
    LIMIT,
    ROLE,
    X_MOMENT,
    X_MULTIPLIER,
    X_REACTION,
    X_THRUST,
    artificial_row,
    get,
    packs_at,
    put,
    replace,
    row_of,
)
from .warm_start import WarmStart

_MOMENT_KEY, _REACTION_KEY, _THRUST_KEY = -4.0, -3.0, -2.0
_LEAST_TURN = 1e-13  # of the span squared: hinges whose rotations are all below this make no mechanism
_LEAST_WORK = 1e-11  # of its largest term: a load that does less does not move a mechanism
_STILL = 1e-12  # of the largest rotation: a guess that turns less takes no part in it


@inline
def _append_pins(v: Variant, t: Table, frame: Frame, goal: Goal, basis: Table, filled: int) -> int:
    releases = releases_of(v)
    for release in range(RELEASES):
        if releases[release]:
            j = released_column(release, frame.crown, frame.columns)
            replace(basis, filled, row_of(t, j, release_facet(t, j, release, t[X, j]), goal), filled + 1)
            filled += 1
    return filled


@kernel
def start_cold(v: Variant, t: Table, frame: Frame, goal: Goal, cap: float, cap_weight: float, basis: Table) -> None:
    """The structural hinges, a guess for each redundant that they leave free, and cap_weight·multiplier ≤ cap."""
    left, crown, right, roller = releases_of(v)
    guess = three_hinged_state(v, t, frame, goal.dead, goal.live)
    span = frame.span
    filled = 0
    determinate = (left and crown) or roller
    if not left and not crown and not right:
        put(basis, 0, artificial_row(X_MOMENT, 1.0, guess.moment, _MOMENT_KEY, GUESS))
        filled += 1
    if not left:
        put(basis, filled, artificial_row(X_REACTION, span, span * guess.reaction, _REACTION_KEY, GUESS))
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
def start_from_hinges(
    domain: Domain, v: Variant, t: Table, frame: Frame, goal: Goal, warm_start: WarmStart, basis: Table
) -> bool:
    """Start from the mechanism of some hinges, each turning the way that the load drives it.

    False if the hinges make no mechanism that the sections allow and the load moves.
    """
    filled = _append_pins(v, t, frame, goal, basis, 0)
    sections = warm_start.places * (frame.columns - 1) + 0.5
    for k in range(4):
        if element(warm_start.turns, k):
            if filled == 4:
                return False
            j = int(element(sections, k)) & TAG_MASK  # the mask tells the compiler that it is not negative
            put(
                basis,
                filled,
                row_of(t, j, hinge(domain, t, j, element(warm_start.turns, k), element(warm_start.sides, k)), goal),
            )
            filled += 1
    if filled < 3:
        return False
    if filled == 3:
        put(basis, 3, artificial_row(X_THRUST, frame.span, 0.0, _THRUST_KEY, GUESS))
    _sort(basis)
    moment, reaction, thrust, rate = transpose(packs_at(basis, COEFFICIENTS))
    turns = cross(moment, reaction, thrust)
    largest = greatest(abs(turns))
    work = total(turns * rate)
    if not (largest > _LEAST_TURN * frame.span**2 and abs(work) > _LEAST_WORK * largest * greatest(abs(rate))):
        return False
    bounds, _, roles, _ = transpose(packs_at(basis, BOUND))
    if least(turns * work) > 0.0 and greatest(bounds) < math.inf and greatest(roles) < GUESS:
        return True
    for k in range(4):
        if basis[k, ROLE] == GUESS and abs(element(turns, k)) > _STILL * largest:
            return False
        if basis[k, ROLE] == LIMIT and element(turns, k) * work < 0.0:
            j, code = divmod(int(basis[k, KEY]), CODES)
            turn = 1.0 if code & HOGGING else -1.0
            put(basis, k, row_of(t, j, hinge(domain, t, j, turn, turn if code & COMPRESSED else -turn), goal))
        if math.isinf(basis[k, BOUND]):
            return False
    _sort(basis)  # two hinges in one section, one of them reversed
    return True
