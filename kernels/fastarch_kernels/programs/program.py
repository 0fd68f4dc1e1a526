"""What the certificate asks of a program. Each kind of structure has a body for each of these."""

import math
from typing import NamedTuple

from ..core.jit import generic, inline
from ..core.variant import Variant
from ..statics import NO_STATE, State, blend
from ..structure.members import Statics, Structure
from .four.warm_start import WarmStart

# Of the searches in many unknowns.
LOWER_CAP = 0.3  # for each further attempt
FIRST_SLACK = 1e-3  # of the loads' size: more than a search for slack need find
AT_THE_LIMIT = 1e-9  # of a state's size: a search for slack that ends this near has found none and proved nothing


class InteriorPoint(NamedTuple):
    """A state that every section carries with `slack` to spare.

    The slack is negative if there is no such state, 0 if the structure is at its limit to within rounding, and NaN if
    the search has failed.
    """

    state: State
    slack: float


NO_INTERIOR = InteriorPoint(NO_STATE, math.nan)


class Optimum(NamedTuple):
    """Where a search has ended. Its numbers count only if the status is OK."""

    status: int
    steps: int
    hinges: int  # how many of the structure's are those of its mechanism
    state: State
    multiplier: float
    upper: float  # from the work equation, with what rounding may hide from that
    excess: float  # of the worst section in `state`
    noise: float  # the rounding of the multiplier
    is_zero: bool  # the multiplier, to within that
    is_admissible: bool  # the state, to within rounding


class Effort(NamedTuple):
    attempts: int  # each takes another way to the optimum
    tight: float  # a relative gap above this is worth a second interior point
    loose: float  # and above this one, it is put down to rounding if that can explain it


@inline
def no_optimum(status: int, steps: int, hinges: int) -> Optimum:
    nan = math.nan
    return Optimum(status, steps, hinges, NO_STATE, nan, nan, nan, nan, False, False)


@generic
def effort_for(structure: Structure) -> Effort:
    raise NotImplementedError


@generic
def interior_point(
    structure: Structure, v: Variant, statics: Statics, dead: float, live: float, attempt: int, is_second: bool
) -> InteriorPoint:
    """Under these multiples of the loads. One that `is_second` comes after the optimum, and leaves that as it is."""
    raise NotImplementedError


@generic
def list_hinges(structure: Structure) -> int:
    """Of the last search. Returns their count."""
    raise NotImplementedError


@generic
def maximise(structure: Structure, v: Variant, statics: Statics, start: WarmStart, attempt: int) -> Optimum:
    """The model's multiplier, once the structure is known to stand."""
    raise NotImplementedError


@generic
def state_between(structure: Structure, v: Variant, interior: InteriorPoint, found: Optimum, share: float) -> State:
    """A share of the way from the last interior point to the optimum."""
    return blend(interior.state, found.state, share)


@generic
def extreme_thrust(structure: Structure, v: Variant, statics: Statics, sense: float) -> tuple[int, State]:
    """The status and the state of the least (sense −1) or the greatest (1), once the dead load is known to stand."""
    raise NotImplementedError
