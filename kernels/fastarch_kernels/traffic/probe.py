"""What the searches ask of an analysis: its multiplier under one loading, and an influence line that leads to a worse.

The *subject* of a probe is a structure, or the named tuple of an analysis that has bodies of its own for these.
"""

import math
from typing import Any, NamedTuple, TypeAlias

from ..core.jit import Table, generic, inline
from ..core.variant import Variant
from ..geometry.bed import bed_of
from ..geometry.table import Frame
from ..programs.four.warm_start import WarmStart, cold_start
from ..programs.program import NO_INTERIOR, InteriorPoint
from ..statics import NO_STATE, State, free_state
from ..structure.loading import Loading, Placing
from ..structure.members import NO_STATICS, Statics, Structure, whole_forces
from ..structure.passage import Passage
from .by_mechanisms.tables import Lines
from .footprints import is_spread, with_footprints
from .ordinates import weigh_mechanism
from .route import Route, plan_route

Subject: TypeAlias = Any

CEILING = 4.0  # times the least multiplier: of a loading that carries this, nothing more need be known
LOWEST_CEILING = 1e-2  # of a search's first cap: under a lower one, as when the least is 0, it would be all rounding


class Room(NamedTuple):
    """The scratch tables of the searches."""

    route: Table
    lane: Table
    proof: Table
    lines: Lines


class Parked(NamedTuple):
    """A vehicle that stands while the lane is searched, with its sections in the table."""

    axles: int  # on the span; negative if each probe is to place them
    statics: Statics
    interior: InteriorPoint  # that of the crossing, if the sections under the axles are known to hold in it too


NOT_PARKED = Parked(-1, NO_STATICS, NO_INTERIOR)


class Crossing(NamedTuple):
    """What all probes of one search share."""

    passage: Passage
    interior: InteriorPoint  # at multiplier 0, if the probes need it
    unloaded: State  # its self-stress
    shear_at: float  # a multiplier, if the search is for the shear at it; or else NaN
    parked: Parked


@inline
def crossing_of(passage: Passage, shear_at: float) -> Crossing:
    return Crossing(passage, NO_INTERIOR, NO_STATE, shear_at, NOT_PARKED)


class Hint(NamedTuple):
    """From one probe, for the next."""

    warm_start: WarmStart
    sections: int  # among which that has its places
    rate: State  # how the self-stress grew with the multiplier
    hinges: int  # how many of the structure's are those of its mechanism


@inline
def first_hint(warm_start: WarmStart, sections: int) -> Hint:
    return Hint(warm_start, sections, free_state(0.0, 0.0), 0)


@inline
def no_hint() -> Hint:
    return first_hint(cold_start(), 0)


@generic
def begin_searches(subject: Subject) -> None:
    """Of another variant: forget the probes so far."""


@generic
def open_crossing(structure: Structure, v: Variant, shear_at: float) -> Crossing:
    """Lay the structure out without its traffic."""
    raise NotImplementedError


@generic
def probe(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    """λ: −1 for a failure, and it may be infinite if it is `enough`. In a search for the shear, 1/utilisation."""
    raise NotImplementedError


@generic
def parked_at(subject: Subject, v: Variant, crossing: Crossing, placing: Placing) -> Crossing:
    """For probes that all have this placing, until a probe has another."""
    return crossing


@generic
def weigh_lane(subject: Subject, v: Variant, hint: Hint, loading: Loading) -> float:
    """Fill the lane's ORDINATE from the probe that gave the hint. Returns its rounding, for a unit length."""
    return weigh_mechanism(subject, v, hint.hinges, loading)


@generic
def work_of_loads(subject: Subject, v: Variant) -> float:
    """Of those that λ scales, in the last probe's mechanism and in the ordinates' measure; NaN if it is not known."""
    return math.nan


@generic
def can_weigh_axles(subject: Subject, v: Variant) -> bool:
    """Whether a probe leaves out the axles that the lane's pattern does, and has `work_of_axle`."""
    return False


@generic
def work_of_axle(subject: Subject, v: Variant, hint: Hint, placing: Placing, axle: int) -> float:
    """In the mechanism of the probe that gave the hint, whether it was left out there or not."""
    return 0.0


@generic
def can_clear_runs(structure: Structure, v: Variant, crossing: Crossing) -> bool:
    return False


@generic
def clear_runs(
    structure: Structure,
    v: Variant,
    crossing: Crossing,
    placing: Placing,
    route: Table,
    run: tuple[int, int],
    enough: float,
) -> None:
    """Mark the places of a run that are shown to carry `enough`, with no probe of each."""


@generic
def clear_places(
    structure: Structure, v: Variant, crossing: Crossing, loading: Loading, route: Table, run: tuple[int, int]
) -> int:
    """Those after the first of a run that carry what it does, under its pattern. Returns the last that is cleared."""
    return run[0]


@generic
def search_by_mechanisms(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, room: Room, standing: int, worst: Any
) -> tuple[Any, bool]:
    """The worst place of one arrangement, and whether that search is complete."""
    return worst, False


@generic
def searches_shear(structure: Structure) -> bool:
    """Whether a probe can give the shear at a multiplier."""
    return False


@generic
def is_dear(subject: Subject) -> bool:
    """Whether a probe costs so much that only a few places can be tried, and its value has only six digits."""
    return False


@inline
def route_over(v: Variant, placing: Placing, points: Table, t: Table, frame: Frame, route: Table) -> Route:
    plan = plan_route(v, placing, t, frame, route)
    return with_footprints(v, placing, points, t, bed_of(frame), route, plan) if is_spread(v) else plan


@generic
def plan_crossing(subject: Subject, v: Variant, crossing: Crossing, placing: Placing, route: Table) -> Route:
    return route_over(v, placing, subject.points, subject.sections, crossing.passage.statics.frame, route)


@generic
def probed_state(subject: Subject, v: Variant, crossing: Crossing, hint: Hint, value: float) -> State:
    """What to read its sections with, for the forces of the last probe."""
    return whole_forces(subject, NO_STATE)
