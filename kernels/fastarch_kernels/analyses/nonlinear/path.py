"""Follow the load path to its first limit: a loss of stability, or a strain at its limit.

Only a state that is stable and within its strains is kept. A step that lands beyond a limit is taken again, shorter,
until the limit is known to six digits. So no step size comes from the user, and no limit is stepped over onto the
unstable branch that a perfect arch would follow.
"""

import math
from typing import NamedTuple

from ...core.jit import Table, apart, inline
from ...core.native import NATIVE, broadcast_native, native
from ...core.simd import fetch, greatest, maximum
from ...core.variant import Variant
from ...geometry.chain import TURN
from ...sections.fibres import RESIDUAL
from .control import Waypoint, limit_between, longest_step, next_step, small_turn
from .ends import LOST, PEAK, REACHED, UNLOADED, End, dead_end, end_without_limit, strain_limit
from .newton import Station
from .record import record
from .steps import (
    FAR_TURN,
    START_TURN,
    Care,
    Heading,
    Landing,
    Problem,
    combine_rows,
    directions,
    distance_ahead,
    length_of,
    set_heading,
    take_step,
    yields_a_bar,
)
from .usage import usage_of, worse

PRECISION = 1e-6  # of λ
_MOST_STEPS, _CRAWLING = 2000, 80
_NEAR, _FAR = 3e-3, 0.1  # of the strains: how far a step may stray, and how far once the path crawls
_FAR_ABOVE = 1.2  # times the ceiling
_PAST_A_CORNER = 0.01  # of the strains
_LOOSE, _TIGHT, _TIGHTEST = 3e-3, 1e-4, 1e-5  # Newton's tolerance: on the way, near a limit, and in a jump
_SHORTEST_JUMP, _SHORT_JUMP, _LONGEST_JUMP = 1e-5, 2e-3, 0.03  # of λ


class _Walk(NamedTuple):
    """The last state that was kept."""

    at: Station
    here: Waypoint
    heading: Heading
    size: float  # of its strains
    points: int  # of the path that are recorded


class _Beyond(NamedTuple):
    """A state that is known to lie beyond a limit."""

    far: Waypoint
    gap: float  # how far ahead it is; infinite if there is none
    gains: int  # the steps that were kept since one was not


class _Jumps(NamedTuple):
    """Where steps along the path fail, λ itself is raised."""

    share: float  # of λ, for the next
    outcome: int  # the limit that a short one has passed, or LOST


class _Step(NamedTuple):
    length: float
    is_held: bool  # at the ceiling
    landed: Landing
    is_sound: bool  # it has converged, near where it was led


@inline
def _scale_of(p: Problem, walk: _Walk) -> float:
    """Of λ, which starts at 0."""
    return walk.here.multiplier + 0.01 * p.loads.dead


@inline
def _step_along(
    v: Variant, p: Problem, walk: _Walk, length: float, gap: float, may_hold: bool, ceiling: float, near: float
) -> _Step:
    """No further than where the heading meets a strain limit or the ceiling."""
    here = walk.here
    ahead = worse(usage_of(p, START_TURN, length))
    if ahead > 1.0:
        length *= (1.0 - here.usage) / (ahead - here.usage)
    is_held = may_hold and here.multiplier + here.slope * length >= ceiling
    if is_held:
        length = (ceiling - here.multiplier) / here.slope
    tolerance = _TIGHT if is_held or gap < math.inf or ahead > 0.7 else _LOOSE
    landed = take_step(v, p, walk.at, walk.heading, length, is_held, Care(tolerance, near, _FAR_ABOVE * ceiling))
    is_near = landed.drift <= 3.0 * max(length, near * walk.size) or walk.size == 0.0
    return _Step(length, is_held, landed, landed.converged and is_near)


@apart
def _jump(v: Variant, p: Problem, at: Station, heading: Heading, rise: float) -> tuple[Landing, int]:
    """Also says if it has REACHED that λ, or what lies between.

    As no fibre has a memory, plastic strain can move from a node to the next while λ and the shape hardly change.
    """
    c = p.c
    landed = take_step(
        v,
        p,
        Station(at.multiplier + rise, at.reaction_x, at.reaction_y),
        heading,
        0.0,
        True,
        Care(_TIGHTEST, 0.0, math.inf),
    )
    if not (landed.converged and landed.stable):
        return landed, LOST
    turned = broadcast_native(0.0)
    for j in range(0, p.chain.nodes, NATIVE):
        turned = maximum(turned, abs(fetch(c, TURN, native(j)) - fetch(c, START_TURN, native(j))))
    if greatest(turned) > 0.5 * small_turn(v):
        return landed, PEAK
    used = usage_of(p, TURN, 0.0)
    return landed, strain_limit(used) if worse(used) > 1.0 else REACHED


@inline
def _jump_instead(
    v: Variant, p: Problem, walk: _Walk, step: _Step, jumps: _Jumps, ceiling: float
) -> tuple[_Step, _Jumps]:
    """Ever shorter jumps, in place of a short step that has failed."""
    share, passed = jumps
    while share > _SHORTEST_JUMP:
        wanted = share * _scale_of(p, walk)
        rise = min(wanted, ceiling - walk.here.multiplier)
        landed, outcome = _jump(v, p, walk.at, walk.heading, rise)
        if outcome != LOST and share < _SHORT_JUMP:
            passed = outcome
        if outcome == REACHED:
            return _Step(step.length, rise < wanted, landed, True), _Jumps(share, passed)
        share *= 0.2
    return step, _Jumps(share, passed)


@inline
def _kept(v: Variant, p: Problem, walk: _Walk, landed: Landing, usage: float, path: Table) -> _Walk:
    size = length_of(p.c, p.chain.nodes, TURN)
    heading = set_heading(p, landed.correction)
    here = Waypoint(landed.at.multiplier, heading.rates.multiplier, usage, True)
    return _Walk(landed.at, here, heading, size, record(v, p, here.multiplier, path, walk.points))


@inline
def _shorter(beyond: _Beyond, there: Waypoint, length: float, share: float) -> float:
    """The share of a sound step that is to be tried again. Twice past a peak, its place is known better."""
    far, gap, gains = beyond
    if gains == 0 and gap < math.inf and far.slope < there.slope < 0.0:
        return min(share, max(1.0 + 1.3 * there.slope / (there.slope - far.slope) * (gap / length - 1.0), 0.5))
    return share


@apart
def follow(
    v: Variant, p: Problem, at: Station, ceiling: float, exactly: bool, path: Table, points: int, detail: float
) -> End:
    """From a stable state to the first limit, or to the ceiling; `exactly` lands on that, and not beyond it.

    With `detail`, λ rises by at most that in a step. Each state goes into the path after its `points`, while it
    has room.
    """
    c = p.c
    nodes = p.chain.nodes
    size = length_of(c, nodes, TURN)
    heading = set_heading(p, directions(v, p, at, size == 0.0)[0])
    points = record(v, p, at.multiplier, path, points)
    if heading.rates.multiplier == math.inf:  # the load strains nothing
        return End(REACHED if exactly else UNLOADED, ceiling, at, points)
    first = Waypoint(at.multiplier, heading.rates.multiplier, worse(usage_of(p, START_TURN, 0.0)), True)
    walk = _Walk(at, first, heading, size, points)
    beyond = _Beyond(first, math.inf, 0)
    jumps = _Jumps(0.1 * _LONGEST_JUMP, LOST)
    length = math.inf
    may_hold = exactly
    for number in range(_MOST_STEPS):
        # Take a step.
        here = walk.here
        scale = _scale_of(p, walk)
        length = min(length, longest_step(v, walk.heading, walk.size, detail))
        step = _step_along(v, p, walk, length, beyond.gap, may_hold, ceiling, _FAR if number > _CRAWLING else _NEAR)
        length = step.length
        if not step.is_sound and length < 0.3 * _NEAR * walk.size:
            step, jumps = _jump_instead(v, p, walk, step, jumps, ceiling)
            beyond = _Beyond(beyond.far, math.inf if step.is_sound else beyond.gap, beyond.gains)

        # See where it has landed.
        landed = step.landed
        reached = landed.at.multiplier
        now = usage_of(p, TURN, 0.0)
        there = Waypoint(reached, landed.slope, worse(now), landed.stable)
        allowed_fall = (_NEAR if length < _NEAR * walk.size else PRECISION) * scale
        is_sound = step.is_sound and (not there.stable or reached > here.multiplier - allowed_fall)
        if is_sound and walk.size == 0.0 and now.work < 100.0 * RESIDUAL:  # only the residual stiffness holds it
            return End(PEAK, 0.0, landed.at, walk.points)
        if is_sound and there.stable and not step.is_held and abs(there.usage - 1.0) < 100.0 * PRECISION:
            reached += (reached - here.multiplier) * (1.0 - there.usage) / (there.usage - here.usage)
            return End(strain_limit(now), reached, landed.at, record(v, p, reached, path, walk.points))
        is_within = is_sound and there.stable and there.usage < 1.0

        # Past the ceiling: go back to just below it.
        if is_within and exactly and reached >= ceiling and not step.is_held:
            length = 0.9 * length * (ceiling - here.multiplier) / (reached - here.multiplier)
            may_hold = False
            continue

        # A bar that yields can leave a frame unstable for a short stretch, which a long step would pass over.
        if is_within and walk.size and length > _PAST_A_CORNER * walk.size and yields_a_bar(p.parts, p):
            length *= 0.4
            may_hold = False
            continue

        # Within all limits: keep it.
        if is_within:
            walk = _kept(v, p, walk, landed, there.usage, path)
            if reached > here.multiplier + _SHORTEST_JUMP * scale:
                jumps = _Jumps(min(2.0 * jumps.share, _LONGEST_JUMP), LOST)
            how = REACHED if step.is_held or reached >= ceiling else end_without_limit(v, p, walk.here, now, walk.size)
            if how != LOST:
                return End(how, reached, walk.at, walk.points)
            gap = distance_ahead(c, nodes, FAR_TURN) if beyond.gap < math.inf else beyond.gap
            length, gap = next_step(walk.here, beyond.far, length, gap, beyond.gains + 1, landed.iterations)
            beyond = _Beyond(beyond.far, gap, beyond.gains + 1)
            may_hold = exactly
            continue

        # Beyond a limit, or lost: end if that is pinned down, or else try a shorter step.
        share, doubt = limit_between(here, there, length) if is_sound else (0.4, math.inf)
        if doubt < 2.0 * PRECISION * scale:
            top = (max(here.multiplier, reached) if doubt < here.slope * length else here.multiplier) + 0.5 * doubt
            return End(PEAK, top, landed.at, record(v, p, top, path, walk.points))
        if not here.slope * length >= PRECISION * scale:
            falls = landed.converged and reached < here.multiplier
            how = strain_limit(now) if is_sound and there.stable else PEAK if falls else jumps.outcome
            return End(dead_end(v, p, walk.at, there.stable, how), here.multiplier, walk.at, walk.points)
        share = _shorter(beyond, there, length, share) if is_sound else share
        combine_rows(c, nodes, FAR_TURN, TURN, 1.0, TURN, 0.0)
        beyond = _Beyond(there, length, 0) if is_sound else _Beyond(there, math.inf, -1)
        length *= share
        may_hold = False
    return End(LOST, math.nan, walk.at, walk.points)
