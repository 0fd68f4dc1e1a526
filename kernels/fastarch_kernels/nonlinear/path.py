"""Follow the load path to its first limit: a loss of stability, or a strain at its limit.

Only a state that is stable and within its strains is kept. A step that lands beyond a limit is taken again, shorter,
until the limit is known to six digits. So no step size comes from the user, and no limit is stepped over onto the
unstable branch that a perfect arch would follow.
"""

import math
from typing import NamedTuple

from ..arch.chain import TURN
from ..core.jit import Table, apart, inline
from ..core.packmath import widely
from ..core.simd import WIDE, greatest, load, maximum, wide
from ..core.variant import ROLLER, Variant
from ..sections.fibres import RESIDUAL
from .control import Mark, limit_between, longest_step, next_step, small_turn
from .newton import Station
from .record import record
from .steps import (
    FAR_TURN,
    START_TURN,
    Heading,
    Landing,
    Problem,
    combine_rows,
    directions,
    distance_ahead,
    length_of,
    set_heading,
    take_step,
)
from .usage import Usage, comes_apart, hangs, is_squashed, usage_of, worse

# How a path ends: at a limit; at its ceiling; with a load that strains nothing; with no limit in sight; or not at all.
PEAK, CONCRETE, STEEL, REACHED, UNLOADED, STIFFENS, LOST = range(7)

PRECISION = 1e-6
_MOST_STEPS, _CRAWLING = 2000, 80
_NEAR, _FAR = 3e-3, 0.1  # of the strains: how far a step may stray, and how far once the path crawls
_SHORTEST_LEAP, _LONGEST_LEAP = 1e-5, 0.03  # of λ
_GREATEST_TURN, _GREATEST_STRAIN = 2.5, 1.0  # past these an arch that still gains load is taken to have no limit
_FLAT = 1e-3  # the share of λ that a plastic mechanism may gain as its strains double, and count as at its peak


class End(NamedTuple):
    how: int
    multiplier: float
    at: Station  # of the state that the chain is left in
    points: int  # of the path that were recorded


@inline
def _strain_limit(used: Usage) -> int:
    return CONCRETE if used.concrete > used.steel else STEEL


@apart
def _leap(v: Variant, p: Problem, at: Station, heading: Heading, rise: float) -> tuple[Landing, int]:
    """Raise λ itself, where steps along the path fail. Also says if that REACHED it, or what lies between.

    As no fibre has a memory, plastic strain can move from a node to the next while λ and the shape hardly change.
    """
    c, raised = p.c, Station(at.multiplier + rise, at.reaction_x, at.reaction_y)
    landed, turned = take_step(v, p, raised, heading, 0.0, True, 1e-5, 0.0), widely(0.0)
    for j in range(0, p.chain.nodes, WIDE):
        turned = maximum(turned, abs(load(c, TURN, wide(j)) - load(c, START_TURN, wide(j))))
    used = usage_of(p, TURN, 0.0)
    if not (landed.converged and landed.stable):
        return landed, LOST
    return landed, PEAK if greatest(turned) > 0.5 * small_turn(v) else _strain_limit(used) if worse(
        used
    ) > 1.0 else REACHED


@inline
def _end_without_limit(v: Variant, p: Problem, here: Mark, now: Usage, size: float) -> int:
    """With no strain limit, a plastic mechanism nears its load for ever, and a tie gains as long as it stretches."""
    yielded = now.work < 0.1 and p.laws.crushing_strain == math.inf
    if yielded and here.slope * size < _FLAT * here.multiplier:
        return PEAK
    endless = now.turn > _GREATEST_TURN or size > _GREATEST_STRAIN
    return STIFFENS if endless or (yielded and v.arch.supports != ROLLER and hangs(p)) else LOST


@apart
def _dead_end(v: Variant, p: Problem, at: Station, stable: bool, leapt_to: int) -> int:
    """How a path ends that no step can continue. The chain is put back at its last state."""
    combine_rows(p.c, p.chain.nodes, TURN, START_TURN, 1.0, START_TURN, 0.0)
    directions(v, p, at, False)
    return leapt_to if leapt_to < REACHED else PEAK if not stable or comes_apart(p) or is_squashed(p) else LOST


@apart
def follow(
    v: Variant, p: Problem, at: Station, ceiling: float, exactly: bool, path: Table, points: int, detail: float
) -> End:
    """From a stable state to the first limit, or to the ceiling; `exactly` lands on that, and not beyond it.

    With `detail`, λ rises by at most that in a step. Each state goes into the path after its `points`, while it
    has room.
    """
    c, nodes = p.c, p.chain.nodes
    size = length_of(c, nodes, TURN)
    heading, points = set_heading(p, directions(v, p, at, size == 0.0)[0]), record(p, at.multiplier, path, points)
    if heading.rates.multiplier == math.inf:  # the load strains nothing
        return End(REACHED if exactly else UNLOADED, ceiling, at, points)
    here = far = Mark(at.multiplier, heading.rates.multiplier, worse(usage_of(p, START_TURN, 0.0)), True)
    length, gap, gains = math.inf, math.inf, 0  # `far` is beyond a limit, and `gap` away
    may_hold, leap, leapt_to = exactly, 0.1 * _LONGEST_LEAP, LOST
    for step in range(_MOST_STEPS):
        length, scale = min(length, longest_step(v, heading, size, detail)), here.multiplier + 0.01 * p.loading.dead
        ahead = worse(usage_of(p, START_TURN, length))
        if ahead > 1.0:
            length *= (1.0 - here.usage) / (ahead - here.usage)
        held = may_hold and here.multiplier + here.slope * length >= ceiling
        if held:
            length = (ceiling - here.multiplier) / here.slope
        near, tolerance = _FAR if step > _CRAWLING else _NEAR, 1e-4 if held or gap < math.inf or ahead > 0.7 else 3e-3
        landed = take_step(v, p, at, heading, length, held, tolerance, near)
        sound = landed.converged and (landed.drift <= 3.0 * max(length, near * size) or size == 0.0)
        while not sound and length < 0.3 * _NEAR * size and leap > _SHORTEST_LEAP:
            rise = min(leap * scale, ceiling - here.multiplier)
            other, outcome = _leap(v, p, at, heading, rise)
            if outcome == REACHED:
                landed, sound, held, gap = other, True, rise < leap * scale, math.inf
            leapt_to, leap = outcome if outcome != LOST and leap < 2e-3 else leapt_to, leap if sound else 0.2 * leap
        now, reached = usage_of(p, TURN, 0.0), landed.at.multiplier
        there = Mark(reached, landed.slope, worse(now), landed.stable)
        sound &= not there.stable or reached > here.multiplier - (_NEAR if length < _NEAR * size else PRECISION) * scale
        if sound and size == 0.0 and now.work < 100.0 * RESIDUAL:  # only the residual stiffness holds it
            return End(PEAK, 0.0, landed.at, points)
        negligible = not here.slope * length >= PRECISION * scale
        if sound and there.stable and not held and abs(there.usage - 1.0) < 100.0 * PRECISION:
            reached += (reached - here.multiplier) * (1.0 - there.usage) / (there.usage - here.usage)
            return End(_strain_limit(now), reached, landed.at, record(p, reached, path, points))
        within = sound and there.stable and there.usage < 1.0
        if within and exactly and reached >= ceiling and not held:
            may_hold, length = False, 0.9 * length * (ceiling - here.multiplier) / (reached - here.multiplier)
        elif within:
            at, size, heading = landed.at, length_of(c, nodes, TURN), set_heading(p, landed.solution)
            if reached > here.multiplier + _SHORTEST_LEAP * scale:
                leap, leapt_to = min(2.0 * leap, _LONGEST_LEAP), LOST
            here = Mark(reached, heading.rates.multiplier, there.usage, True)
            points, may_hold, gains = record(p, reached, path, points), exactly, gains + 1
            how = REACHED if held or reached >= ceiling else _end_without_limit(v, p, here, now, size)
            if how != LOST:
                return End(how, reached, at, points)
            gap = distance_ahead(c, nodes, FAR_TURN) if gap < math.inf else gap
            length, gap = next_step(here, far, length, gap, gains, landed.iterations)
        else:
            share, doubt = limit_between(here, there, length) if sound else (0.4, math.inf)
            if doubt < 2.0 * PRECISION * scale:
                top = (max(here.multiplier, reached) if doubt < here.slope * length else here.multiplier) + 0.5 * doubt
                return End(PEAK, top, landed.at, record(p, top, path, points))
            if negligible:
                falls = landed.converged and reached < here.multiplier
                how = _strain_limit(now) if sound and there.stable else PEAK if falls else leapt_to
                return End(_dead_end(v, p, at, there.stable, how), here.multiplier, at, points)
            if sound and gains == 0 and gap < math.inf and far.slope < there.slope < 0.0:  # twice past a peak
                share = min(share, max(1.0 + 1.3 * there.slope / (there.slope - far.slope) * (gap / length - 1.0), 0.5))
            combine_rows(c, nodes, FAR_TURN, TURN, 1.0, TURN, 0.0)
            far, gap, gains = there, length if sound else math.inf, 0 if sound else -1
            length, may_hold = length * share, False
    return End(LOST, math.nan, at, points)
