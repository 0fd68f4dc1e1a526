"""The multiplier for one place of the vehicle and one pattern of the lane, as a search over them asks for it."""

import math
from typing import Any, NamedTuple

from ..arch.table import Frame, State, free_state, self_stress
from ..arch.vehicle import has_lane
from ..core.jit import Table, apart, generic, inline
from ..core.simd import minimum
from ..core.variant import NO_MECHANISM, OK, Variant
from ..programs.certify import Certificate, anchor_of, blend, certify, find_anchor, goal_of
from ..programs.seeds import Seed, no_seed, seed_in
from ..programs.start import three_hinged_state
from ..sections.domain import Domain, has_shear_limit, shear_utilisation, worst
from .lane import add_lane, follow_basis
from .passage import Passage, open_passage, put_vehicle


class Scratch(NamedTuple):
    table: Table
    bases: Table
    route: Table
    lane: Table


class Setting(NamedTuple):
    """What all probes of one search share."""

    points: Table
    table: Table
    bases: Table
    lane: Table
    passage: Passage
    unloaded: State  # the self-stress at multiplier 0
    shear_at: float  # a multiplier, if the search is for the shear at it; or else NaN


class Hint(NamedTuple):
    """From a solve: its hinges, and how its self-stress grew with the multiplier."""

    seed: Seed
    sections: int
    rate: State


@inline
def _shear_at_multiplier(
    domain: Domain, v: Variant, t: Table, frame: Frame, found: Certificate, multiplier: float, basis: Table
) -> float:
    """In a state that carries this multiplier: on the way from multiplier 0 to this place's own collapse."""
    goal, scaled = goal_of(v), found.status == OK and found.lower > 0.0
    live = 0.0 if scaled else multiplier
    state = find_anchor(domain, v, t, frame, goal.dead + goal.dead_rate * live, live, basis).state
    if scaled:
        state = blend(state, found.state, min(multiplier / found.lower, 1.0))
    return shear_utilisation(domain, v, t, frame.columns, state)


@inline
def _beyond_three_hinges(v: Variant, t: Table, frame: Frame, state: State) -> State:
    """A self-stress that suits the supports."""
    own = three_hinged_state(v, t, frame, state.dead, state.live)
    return self_stress(state.moment - own.moment, state.lift - own.lift, state.thrust - own.thrust)


@inline
def _plus(a: State, share: float, b: State) -> State:
    return State(a.moment + share * b.moment, a.lift + share * b.lift, a.thrust + share * b.thrust, a.dead, a.live)


@inline
def suggested_state(v: Variant, setting: Setting, frame: Frame, rate: State, multiplier: float) -> State:
    """For the loads in the table, from a rate of self-stress that suited a place nearby."""
    goal = goal_of(v)
    state = three_hinged_state(v, setting.table, frame, goal.dead + goal.dead_rate * multiplier, multiplier)
    return _plus(_plus(state, 1.0, setting.unloaded), multiplier, rate)


@apart
def _open(domain: Domain, v: Variant, points: Table, s: Scratch) -> tuple[Passage, State]:
    passage = open_passage(v, points, s.table)
    anchor = anchor_of(domain, v, s.table, passage.frame, 0.0, s.bases[0])
    return passage, _beyond_three_hinges(v, s.table, passage.frame, anchor.state)


@generic
def setting_of(domain: Domain, v: Variant, points: Table, s: Scratch, shear_at: float) -> Setting:
    passage, unloaded = _open(domain, v, points, s)
    return Setting(points, s.table, s.bases, s.lane, passage, unloaded, shear_at)


@inline
def first_hint(setting: Setting, seed: Seed) -> Hint:
    return Hint(seed, setting.passage.frame.columns, free_state(0.0, 0.0))


@generic
def follow_mechanism(domain: Domain, v: Variant, setting: Any) -> bool:
    """Load just the segments on which the lane does work in the last mechanism. True if that changes the pattern."""
    return follow_basis(v, setting.table, setting.bases[0], setting.lane)


@generic
def probe(domain: Domain, v: Variant, setting: Any, hint: Hint, place: float, enough: float) -> tuple[float, Hint]:
    """λ: −1 for a failure, and it may be infinite if it is `enough`. In a search for the shear, 1/utilisation."""
    return _probe_table(domain, v, setting, hint, place, enough)


@apart
def _probe_table(
    domain: Domain, v: Variant, setting: Setting, hint: Hint, place: float, enough: float
) -> tuple[float, Hint]:
    t, bases, unloaded = setting.table, setting.bases, setting.unloaded
    frame, strength = put_vehicle(v, setting.points, t, setting.passage, place)
    if has_lane(v):
        frame = add_lane(v, t, frame, setting.lane)
    if enough < math.inf:
        state = suggested_state(v, setting, frame, hint.rate, enough)
        if worst(domain, v, t, frame.columns, state)[1] < 0.0:
            return math.inf, hint
    places = minimum(hint.seed.places * ((hint.sections - 1) / (frame.columns - 1)), 1.0)
    found = certify(domain, v, t, frame, strength, Seed(places, hint.seed.turns, hint.seed.sides), bases)
    if found.status == OK and found.lower > 0.0:
        change = _plus(_beyond_three_hinges(v, t, frame, found.state), -1.0, unloaded)
        hint = Hint(
            seed_in(bases[0], frame.columns), frame.columns, _plus(free_state(0.0, 0.0), 1.0 / found.lower, change)
        )
    if has_shear_limit(domain) and setting.shear_at >= 0.0:
        return 1.0 / _shear_at_multiplier(domain, v, t, frame, found, setting.shear_at, bases[1]), hint
    return found.multiplier if found.status == OK else math.inf if found.status == NO_MECHANISM else -1.0, hint


@inline
def no_hint() -> Hint:
    """For a probe that starts from no mechanism."""
    return Hint(no_seed(), 0, free_state(0.0, 0.0))
