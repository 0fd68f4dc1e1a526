"""A first mechanism for a live load that drives no earlier one: four hinges in the ring that it bends most.

A bad guess costs steps, but changes no multiplier.
"""

import math

from ...core.jit import apart, inline, kernel
from ...core.variant import Variant
from ...geometry.supports import is_fixed, releases_of
from ...geometry.table import X, Y
from ...sections.domain import hinge
from ...statics import State, line_through, self_stress
from ...structure.blocks.tables import (
    DEAD,
    HIGH,
    IS_BASIC,
    LIVE,
    LOW,
    REDUCED_COST,
    VALUE,
    Blocks,
    multiplier_of,
    redundant,
)
from ...structure.blocks.window import rest_chains, rings_in_window, widen_window
from ..goal import Goal
from .rebase import rebase
from .rows import put_row

Joints = tuple[int, int, int, int]  # of hinges that hog and sag in turn


@inline
def thrust_line(b: Blocks, number: int, dead: float, live: float) -> State:
    """The redundants of a ring with three hinges, under these factors on its loads."""
    chain = b.chains[number]
    end = chain.pier - 1
    at_crown = dead * b.loads[DEAD, chain.crown] + live * b.loads[LIVE, chain.crown]
    at_end = dead * b.loads[DEAD, end] + live * b.loads[LIVE, end]
    moment, reaction, thrust, _ = line_through(b.sections, chain.first, chain.crown, end, at_crown, at_end)
    return self_stress(moment, reaction, thrust)


@inline
def _peak(b: Blocks, line: State, first: int, stop: int, turn: float) -> tuple[int, float]:
    """The joint that this line bends most one way, and that moment."""
    t = b.sections
    peak, most = first, -math.inf
    for j in range(first, stop):
        bending = turn * (b.loads[LIVE, j] + line.moment + line.reaction * t[X, j] - line.thrust * t[Y, j])
        peak = j if bending > most else peak
        most = max(most, bending)
    return peak, most


@inline
def _likely_hinges(b: Blocks, number: int) -> tuple[Joints, float]:
    """One sags under the load, and one hogs to either side; the last is a springing. With the moment in them."""
    first, stop = b.chains[number].first, b.chains[number].pier
    line = thrust_line(b, number, 0.0, 1.0)
    loaded, sagging = _peak(b, line, first + 1, stop - 1, 1.0)
    left, on_left = _peak(b, line, first, loaded, -1.0)
    right, on_right = _peak(b, line, loaded + 1, stop, -1.0)
    return (left, loaded, right, first if on_left > on_right else stop - 1), sagging + max(on_left, on_right)


@kernel
def _take_hinges(b: Blocks, v: Variant, goal: Goal, chain: int, joints: Joints) -> bool:
    u = b.unknowns
    multiplier = multiplier_of(b)
    for i in range(4):
        turn = 1.0 if i % 2 else -1.0
        put_row(b, i, joints[i], hinge(b.domain, b.sections, joints[i], turn, turn), goal, v.arch.span)
        b.basic[i] = redundant(b, chain) + i if i < 3 else multiplier
        u[IS_BASIC, b.basic[i]] = 1.0
    b.progress.held = 4
    u[VALUE, multiplier] = u[REDUCED_COST, multiplier] = 0.0
    u[LOW, multiplier], u[HIGH, multiplier] = -math.inf, math.inf
    return rebase(b, multiplier)


@apart
def start_from_guess(b: Blocks, v: Variant, goal: Goal) -> bool:
    """Or else from hinges at the thirds. False if the load drives none. The rows that were held are lost."""
    chain, joints, most = 0, (0, 0, 0, 0), 0.0
    for number in rings_in_window(b):
        own, moment = _likely_hinges(b, number)
        if moment > most:
            chain, joints, most = number, own, moment
    if not (chain and is_fixed(releases_of(v))):
        return False
    rest_chains(b, b.window.first_chain, b.window.stop_chain)
    widen_window(b, chain)
    first, last = b.chains[chain].first, b.chains[chain].pier - 1
    left, right = (2 * first + last) // 3, (first + 2 * last + 2) // 3
    return (
        _take_hinges(b, v, goal, chain, joints)
        or _take_hinges(b, v, goal, chain, (first, left, right, last))
        or _take_hinges(b, v, goal, chain, (last, right, left, first))
    )


@apart
def guess_redundants(b: Blocks, span: float, live: float) -> None:
    """For a cold start: to those of the interior point, add what carries the live load by three hinges."""
    for number in rings_in_window(b):
        line, k = thrust_line(b, number, 0.0, 1.0), redundant(b, number)
        b.unknowns[VALUE, k] += live * line.moment
        b.unknowns[VALUE, k + 1] += live * line.reaction * span
        b.unknowns[VALUE, k + 2] += live * line.thrust * span
