"""The elastic check of a batch of arches: thrust, envelopes, edge stresses σ = N/A ∓ M·y/I, and first yield.

First yield is the least, over the load effects and sections, of limit/(dead + live) for all loads, and of
(limit − dead)/live for the live ones, with `live` the end of its envelope. A held temperature comes off the limit.
"""

import math

from ..batch import Batch, is_wanted, select
from ..core.jit import Table, apart, entry, inline, kernel
from ..core.packmath import HUGE, tagged
from ..core.simd import NARROW, Pack, broadcast, fetch, greatest, least, maximum, minimum, tag_of, where
from ..core.variant import Variant
from ..elastic.envelopes import Work, copy_geometry, find_envelopes, store_elastic_dead_forces
from ..elastic.flexibility import (
    AREA,
    INERTIA,
    Flexibility,
    flexibility_of,
    imposed_state,
    lay_out_fine,
    loaded_state,
)
from ..elastic.held import held_reading, widen_by_held
from ..elastic.influence import POINT, START_U, START_X, trace_influence
from ..geometry.crown import is_mitred
from ..geometry.gross import RIGID, edge_distances, outline_of
from ..geometry.table import DEAD_AXIAL, DEAD_MOMENT, DEAD_SHEAR, FRACTION, JOINT_LENGTH, Frame
from ..sections.effects import EFFECT_ROWS, GREATEST, LEAST, LOWER, UPPER, put_effect, reading
from ..sections.kinds import set_limit_effects
from ..statics import State, added
from ..structure.imposed import temperatures_of
from ..structure.loading import given_placing
from .details import Details, describe_effects, describe_sections


class ElasticResult:
    first_yield_all: float
    first_yield_live: float
    thrust: float
    thrust_loss_shortening: float
    thrust_loss_temperature: float
    thrust_loss_spread: float
    thrust_loss_shrinkage: float
    moment_min: float
    moment_max: float
    stress_min: float
    stress_max: float
    critical_section: float
    limited: float  # how many of the effects have limits


class UnitLoad:
    """At the start of an interval, with the redundants that it makes."""

    u: float
    x: float
    moment: float
    reaction: float
    thrust: float


# After the load effects that have limits come these, and then any that trace a section's service domain.
AXIS_MOMENT, AXIAL_FORCE, SHEAR_FORCE, EXTRADOS_STRESS, INTRADOS_STRESS, PLAIN_EFFECTS = range(6)
DIRECTIONS = 24
_NOISE = 1e-12  # of the loads' size
UNSTRETCHED = 1e-3 / RIGID  # of the axial strain: what is kept of it for the thrust without shortening


@kernel
def set_plain_effects(v: Variant, points: Table, s: Table, columns: int, g: Table, first: int, directions: int) -> None:
    outline = outline_of(v)
    one = broadcast(1.0)
    zero = broadcast(0.0)
    for j in range(0, columns, NARROW):
        top, bottom = edge_distances(outline, points, fetch(s, FRACTION, j))
        per_moment, per_axial = 1.0 / fetch(s, INERTIA, j), 1.0 / fetch(s, AREA, j)
        if is_mitred(v):
            longer = fetch(s, JOINT_LENGTH, j)
            per_moment = per_moment / (longer * longer)
            per_axial = per_axial / longer
        put_effect(g, first + AXIS_MOMENT, j, one, zero, zero, zero, zero)
        put_effect(g, first + AXIAL_FORCE, j, zero, one, zero, zero, zero)
        put_effect(g, first + SHEAR_FORCE, j, zero, zero, one, zero, zero)
        put_effect(g, first + EXTRADOS_STRESS, j, -top * per_moment, per_axial, zero, zero, zero)
        put_effect(g, first + INTRADOS_STRESS, j, bottom * per_moment, per_axial, zero, zero, zero)
        for k in range(directions):
            angle = math.pi * k / directions
            lever = broadcast(0.03 * v.arch.span * math.sin(angle))
            put_effect(g, first + PLAIN_EFFECTS + k, j, broadcast(math.cos(angle)), lever, zero, zero, zero)


@inline
def _dead_reading(s: Table, g: Table, row: int, j: int) -> Pack:
    return reading(g, row, j, fetch(s, DEAD_MOMENT, j), fetch(s, DEAD_AXIAL, j), fetch(s, DEAD_SHEAR, j))


@inline
def _reach(room: Pack, growth: Pack, noise: float) -> Pack:
    """The factor at which a reading that grows has used up its room."""
    return where(room < -noise, 0.0, where(growth > noise, minimum(maximum(room, 0.0) / growth, HUGE), HUGE))


@inline
def _need(room: Pack, growth: Pack, noise: float) -> Pack:
    """The factor on all loads from which they press shut what a held temperature would open."""
    return where(room < -noise, where(growth < -noise, room / growth, HUGE), 0.0)


@inline
def _reach_of_all(room: Pack, growth: Pack, noise: float) -> Pack:
    return where(growth < -noise, HUGE, _reach(room, growth, noise))


@kernel
def first_yield(v: Variant, s: Table, frame: Frame, g: Table, effects: int) -> tuple[float, float, int]:
    """The multiplier on all loads, that on the live ones, and the section that sets the first."""
    noise = _NOISE * (frame.dead_size + frame.live_size)
    with_all, with_live, place = broadcast(HUGE), broadcast(HUGE), broadcast(HUGE)
    needed = broadcast(0.0)
    for row in range(0, effects * EFFECT_ROWS, EFFECT_ROWS):
        for j in range(0, frame.columns, NARROW):
            dead = _dead_reading(s, g, row, j)
            coldest, warmest = held_reading(v, s, g, row, j)
            lower = fetch(g, row + LOWER, j) - coldest
            upper = fetch(g, row + UPPER, j) - warmest
            low, high = fetch(g, row + LEAST, j), fetch(g, row + GREATEST, j)
            here = minimum(_reach_of_all(upper, dead + high, noise), _reach_of_all(-lower, -dead - low, noise))
            needed = maximum(needed, maximum(_need(upper, dead + high, noise), _need(-lower, -dead - low, noise)))
            with_all, place = minimum(with_all, here), minimum(place, tagged(here, j))
            with_live = minimum(
                with_live, minimum(_reach(upper - dead, high, noise), _reach(dead - lower, -low, noise))
            )
    proportional, live = least(with_all), least(with_live)
    if greatest(needed) > min(proportional, 1.0):
        proportional = 0.0
    critical = min(tag_of(least(place)), frame.columns - 1)
    return proportional if proportional < HUGE else math.inf, live if live < HUGE else math.inf, critical


@kernel
def extremes(s: Table, columns: int, g: Table, first: int, effects: int) -> tuple[float, float]:
    low, high = broadcast(math.inf), broadcast(-math.inf)
    for row in range(first * EFFECT_ROWS, (first + effects) * EFFECT_ROWS, EFFECT_ROWS):
        for j in range(0, columns, NARROW):
            dead = _dead_reading(s, g, row, j)
            low = minimum(low, dead + fetch(g, row + LEAST, j))
            high = maximum(high, dead + fetch(g, row + GREATEST, j))
    return (least(low), greatest(high)) if least(low) < math.inf else (math.nan, math.nan)


@inline
def _thrusts(v: Variant, t: Table, fine: Frame, flexibility: Flexibility, result: ElasticResult) -> State:
    """Returns the dead state, with shrinkage and the spread of the supports."""
    dead = loaded_state(v, t, fine, flexibility, 1.0, 0.0, 1.0)
    spreading = imposed_state(v, flexibility, 0.0, v.loads.spread)
    unshortened = loaded_state(v, t, fine, flexibility_of(v, t, fine, UNSTRETCHED), 1.0, 0.0, UNSTRETCHED)
    cooled = imposed_state(v, flexibility, v.section.thermal_expansion * temperatures_of(v)[0], 0.0)
    shrinking = imposed_state(v, flexibility, v.loads.shrinkage, 0.0)
    result.thrust = dead.thrust + spreading.thrust + shrinking.thrust
    result.thrust_loss_shrinkage = 0.0 - shrinking.thrust
    result.thrust_loss_shortening = unshortened.thrust - dead.thrust
    result.thrust_loss_temperature = 0.0 - cooled.thrust
    result.thrust_loss_spread = 0.0 - spreading.thrust
    return added(dead, added(spreading, shrinking))


@apart
def _describe_influence(lines: Table, intervals: int, units: list[UnitLoad]) -> None:
    for k in range(intervals + 1):
        own = units[k]
        own.u, own.x = lines[START_U, k], lines[START_X, k]
        own.moment = lines[POINT, k]
        own.reaction = lines[POINT + 1, k]
        own.thrust = lines[POINT + 2, k]


@entry
def elastic_check(batch: Batch, work: Work, out: list[ElasticResult], details: Details, units: list[UnitLoad]) -> None:
    """In the details, `dead` has the elastic forces of the dead load, and `forces` those of the live loads."""
    t, s, g = work.fine, work.sections, work.effects
    points = batch.points
    directions = DIRECTIONS if len(details.sections) else 0
    for index in range(batch.valid.size):
        if not is_wanted(batch, index):
            continue
        v = select(batch, index)
        result = out[index]
        fine = lay_out_fine(v, given_placing(v), points, t, False)
        flexibility = flexibility_of(v, t, fine, 1.0)
        frame = copy_geometry(v, points, work, fine)
        store_elastic_dead_forces(s, frame.columns, _thrusts(v, t, fine, flexibility, result))
        intervals = trace_influence(v, t, fine, flexibility, work.lines)
        limited = set_limit_effects(v, points, s, frame.columns, g)[0]
        if directions:  # before the envelopes overwrite the live forces
            live = loaded_state(v, t, fine, flexibility, 0.0, 1.0, 1.0)
            describe_sections(s, frame.columns, live, details.sections)
        effects = limited + PLAIN_EFFECTS + directions
        set_plain_effects(v, points, s, frame.columns, g, limited, directions)
        find_envelopes(v, points, work, fine, frame.columns, flexibility, effects, intervals)

        result.first_yield_all, result.first_yield_live, result.critical_section = first_yield(v, s, frame, g, limited)
        widen_by_held(v, s, frame.columns, g, effects)
        result.moment_min, result.moment_max = extremes(s, frame.columns, g, limited + AXIS_MOMENT, 1)
        result.stress_min, result.stress_max = extremes(s, frame.columns, g, limited + EXTRADOS_STRESS, 2)
        result.limited = limited
        if directions:
            describe_effects(g, effects, frame.columns, details.effects)
            _describe_influence(work.lines, intervals, units)
