"""The worst place of a moving vehicle.

Each place starts from the mechanism of the last one that was solved. Most need no solve at all: a place is cleared by
any admissible state at the least multiplier so far. A first pass solves a few places, and their states suggest one for
those between them: the state with three hinges, and a self-stress that is interpolated.
"""

import math
from typing import NamedTuple

from ..arch.table import Frame, State, free_state, self_stress
from ..jit import Table, apart, inline
from ..simd import minimum
from ..variant import NO_MECHANISM, OK, Variant
from .certify import Certificate, anchor_of, blend, certify, find_anchor, goal_of
from .crossing import PLACE, STRESS, VALUE, bracket_at, golden_probe, may_dip_below, narrowed, plan_route
from .domain import Domain, has_shear_limit, shear_utilisation, worst
from .passage import Passage, open_passage, put_vehicle
from .seeds import Seed, seed_in
from .start import three_hinged_state

_CLOSE, _LEVEL = 1e-9, 1e-11  # a dip is narrowed to this much of the span, or until it is this level
_STRIDE = 12  # of the first pass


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
def _clears(
    domain: Domain, v: Variant, t: Table, frame: Frame, unloaded: State, rate: State, multiplier: float
) -> bool:
    goal = goal_of(v)
    state = three_hinged_state(v, t, frame, goal.dead + goal.dead_rate * multiplier, multiplier)
    return worst(domain, v, t, frame.columns, _plus(_plus(state, 1.0, unloaded), multiplier, rate))[1] < 0.0


@apart
def _value_at(
    domain: Domain,
    v: Variant,
    points: Table,
    t: Table,
    passage: Passage,
    bases: Table,
    unloaded: State,
    hint: Hint,
    place: float,
    enough: float,
    multiplier: float,
) -> tuple[float, Hint]:
    """λ with the first axle at this place: −1 for a failure, and infinite if it is `enough`.

    Given a multiplier, the value is 1/(shear utilisation) at it.
    """
    frame, strength = put_vehicle(v, points, t, passage, place)
    if enough < math.inf and _clears(domain, v, t, frame, unloaded, hint.rate, enough):
        return math.inf, hint
    places = minimum(hint.seed.places * ((hint.sections - 1) / (frame.columns - 1)), 1.0)
    found = certify(domain, v, t, frame, strength, Seed(places, hint.seed.turns, hint.seed.sides), bases)
    if found.status == OK and found.lower > 0.0:
        change = _plus(_beyond_three_hinges(v, t, frame, found.state), -1.0, unloaded)
        hint = Hint(
            seed_in(bases[0], frame.columns), frame.columns, _plus(free_state(0.0, 0.0), 1.0 / found.lower, change)
        )
    if has_shear_limit(domain) and multiplier >= 0.0:
        return 1.0 / _shear_at_multiplier(domain, v, t, frame, found, multiplier, bases[1]), hint
    return found.multiplier if found.status == OK else math.inf if found.status == NO_MECHANISM else -1.0, hint


@inline
def _rate_between(route: Table, places: int, k: int) -> State:
    """Between those of the last place before k, and of the next place of the first pass."""
    before, after = k - 1, min((k // _STRIDE + 1) * _STRIDE, places - 1)
    share = (route[PLACE, k] - route[PLACE, before]) / (route[PLACE, after] - route[PLACE, before])
    ends = (
        self_stress(route[STRESS, before], route[STRESS + 1, before], route[STRESS + 2, before]),
        self_stress(route[STRESS, after], route[STRESS + 1, after], route[STRESS + 2, after]),
    )
    return blend(ends[0], ends[1], share)


@apart
def least_on_route(
    domain: Domain, v: Variant, points: Table, t: Table, seed: Seed, bases: Table, route: Table, multiplier: float
) -> tuple[float, float]:
    """The place with the least `_value_at`, and that value."""
    passage = open_passage(v, points, t)
    frame = passage.frame
    places, proved, margin = plan_route(v, t, frame.columns, route)
    unloaded = _beyond_three_hinges(v, t, frame, anchor_of(domain, v, t, frame, 0.0, bases[0]).state)
    margin = math.inf if multiplier >= 0.0 else margin
    hint, worst_place, least = Hint(seed, frame.columns, free_state(0.0, 0.0)), -v.vehicle.length, math.inf
    for first_pass in (True, False):
        for k in range(places):
            if first_pass == (k % _STRIDE == 0 or k == places - 1):
                enough = math.inf if first_pass else margin * least
                if not first_pass:
                    hint = Hint(hint.seed, hint.sections, _rate_between(route, places, k))
                value, hint = _value_at(
                    domain, v, points, t, passage, bases, unloaded, hint, route[PLACE, k], enough, multiplier
                )
                route[VALUE, k], route[STRESS, k], route[STRESS + 1, k], route[STRESS + 2, k] = (
                    value,
                    hint.rate.moment,
                    hint.rate.lift,
                    hint.rate.thrust,
                )
                if value < least:
                    worst_place, least = route[PLACE, k], value
                if value < 0.0 or v.run.halted:
                    return worst_place, least
    for k in range(0 if proved else places):
        if route[VALUE, k] < margin * least:
            dip = bracket_at(route, places, k)
            while may_dip_below(dip, (1.0 - _LEVEL) * min(least, dip.value)) and not v.run.halted:
                if dip.high - dip.low < _CLOSE * v.arch.span + 1e-15 * v.vehicle.length:
                    break
                probe = golden_probe(dip)
                value, hint = _value_at(
                    domain, v, points, t, passage, bases, unloaded, hint, probe, math.inf, multiplier
                )
                dip = narrowed(dip, probe, value)
            if dip.value < least:
                worst_place, least = dip.middle, dip.value
    return worst_place, least
