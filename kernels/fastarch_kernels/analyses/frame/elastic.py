"""The elastic check of a batch of frames. A hanger or a tie yields only in tension here, and is watched for slack."""

import math
from typing import NamedTuple

from ...batch import Batch, is_wanted, select
from ...core.jit import Array, Table, apart, entry, from_column, inline
from ...core.variant import SCALE_ALL, Variant
from ...elastic.frame.compatibility import Action, close_frame, find_flexibility
from ...elastic.frame.envelopes import envelop_frame, set_bar_effects
from ...elastic.frame.states import (
    DEAD_LOAD,
    LIVE_LOAD,
    SHRINKING,
    SPREADING,
    STANDING_LOAD,
    ElasticFrame,
    add_point_load,
    clear_live_rows,
    find_forces,
    find_standing_forces,
    lay_out_elastic,
    list_intervals,
    take_live_rows,
    unload,
    work_of,
)
from ...elastic.held import widen_by_held
from ...elastic.influence import START_U, START_X
from ...geometry.table import LIVE_AXIAL, LIVE_MOMENT, Frame, X
from ...sections.kinds import set_limit_effects
from ...statics import free_state
from ...structure.assembly.tables import Assembly, sizes_of
from ...structure.frame.tables import ARCH, BARS, frame_of, loaded_member
from ...structure.imposed import temperatures_of
from ...structure.loading import given_placing
from ...structure.members import left_thrust
from ..details import Details, SupportForce, describe_bars, describe_effects, describe_sections
from ..elastic import (
    AXIS_MOMENT,
    DIRECTIONS,
    EXTRADOS_STRESS,
    PLAIN_EFFECTS,
    UNSTRETCHED,
    ElasticResult,
    extremes,
    first_yield,
    set_plain_effects,
)
from .forces import BarResult, describe_reactions, is_slack_by, write_bars

# Rows of the influence lines. From SECTION_LINES on, each place has the arch's M and N, and the deck's M.
LOAD_X, THRUST, VERTICAL_LEFT, VERTICAL_RIGHT, SECTION_LINES = range(5)
_LAST_PLACE = 1.0 - 1e-12  # of u: a load on the right support is still on the member


class FrameResult:
    whole: ElasticResult  # its moments and stresses are those of the arch, and its section is of the whole table
    deck_moment_min: float
    deck_moment_max: float
    deck_stress_min: float
    deck_stress_max: float
    deck_limited: float
    bars: BarResult


class FrameDetails(NamedTuple):
    """For a batch, none of it has any room."""

    common: Details  # with the supports' forces under the dead load
    live_supports: list[SupportForce]
    bar_forces: Table
    places: Array  # the x of the sections that get influence lines
    lines: Table


@inline
def _thrust_under(v: Variant, e: ElasticFrame, action: Action, stretch: float) -> float:
    close_frame(e.fine, e.matrix, action, stretch)
    return left_thrust(e.fine, v)


@apart
def _find_thrusts(v: Variant, e: ElasticFrame, result: ElasticResult) -> None:
    find_flexibility(e.fine, e.matrix, UNSTRETCHED)
    unshortened = _thrust_under(v, e, DEAD_LOAD, UNSTRETCHED)
    find_flexibility(e.fine, e.matrix, 1.0)
    cooling = Action(0.0, 0.0, 0.0, 0.0, temperatures_of(v)[0])
    result.thrust = _thrust_under(v, e, STANDING_LOAD, 1.0)
    result.thrust_loss_shortening = unshortened - _thrust_under(v, e, DEAD_LOAD, 1.0)
    result.thrust_loss_temperature = 0.0 - _thrust_under(v, e, cooling, 1.0)
    result.thrust_loss_spread = 0.0 - _thrust_under(v, e, SPREADING, 1.0)
    result.thrust_loss_shrinkage = 0.0 - _thrust_under(v, e, SHRINKING, 1.0)


@apart
def _set_effects(v: Variant, e: ElasticFrame, directions: int) -> None:
    a = e.checked.assembly
    set_bar_effects(e, math.inf)
    for m in range(ARCH, loaded_member(v) + 1):
        member, own, work = a.members[m], a.variants[m], work_of(e, m)
        member.limited = set_limit_effects(own, e.fine.points, work.sections, member.columns, work.effects)[0]
        set_plain_effects(own, e.fine.points, work.sections, member.columns, work.effects, member.limited, directions)
        e.tracked[m] = member.limited + PLAIN_EFFECTS + directions


@apart
def _write_members(v: Variant, e: ElasticFrame, out: FrameResult) -> None:
    a = e.checked.assembly
    result = out.whole
    dead_size, live_size, _ = sizes_of(a)
    result.first_yield_all = result.first_yield_live = math.inf
    result.critical_section = a.members[ARCH].first
    for m in range(loaded_member(v) + 1):
        member = a.members[m]
        if member.columns:
            s, g = from_column(a.sections, member.first), from_column(a.effects, member.first)
            frame = Frame(member.columns, 0, v.arch.span, 0.0, dead_size, live_size, frame_of(e.fine, ARCH).road)
            with_all, with_live, critical = first_yield(v, s, frame, g, member.limited)
            widen_by_held(v, s, member.columns, g, e.tracked[m])
            if with_all < result.first_yield_all:
                result.first_yield_all, result.critical_section = with_all, member.first + critical
            result.first_yield_live = min(result.first_yield_live, with_live)
            if m != BARS:
                moments = extremes(s, member.columns, g, member.limited + AXIS_MOMENT, 1)
                stresses = extremes(s, member.columns, g, member.limited + EXTRADOS_STRESS, 2)
                if m == ARCH:
                    (result.moment_min, result.moment_max), (result.stress_min, result.stress_max) = moments, stresses
                else:
                    (out.deck_moment_min, out.deck_moment_max), (out.deck_stress_min, out.deck_stress_max) = (
                        moments,
                        stresses,
                    )
    result.limited = a.members[ARCH].limited
    out.deck_limited = a.members[loaded_member(v)].limited


@apart
def _describe_forces(v: Variant, e: ElasticFrame, details: FrameDetails) -> None:
    """While the live loads are all in place. In a section, `dead` is elastic, and `forces` has the live loads'."""
    a = e.checked.assembly
    describe_reactions(v, e, STANDING_LOAD, details.common.supports)
    find_forces(e, LIVE_LOAD, LIVE_MOMENT)
    describe_reactions(v, e, LIVE_LOAD, details.live_supports)
    describe_bars(v, e.fine.bars, details.common.bars)
    for m in range(loaded_member(v) + 1):
        member = a.members[m]
        sections = details.common.sections[member.first :]
        describe_sections(from_column(a.sections, member.first), member.columns, free_state(0.0, 1.0), sections)
        for j in range(member.columns):
            sections[j].member = m


@inline
def _nearest_section(a: Assembly, m: int, x: float) -> int:
    nearest = first = a.members[m].first
    for j in range(first, first + a.members[m].columns):
        nearest = j if abs(a.sections[X, j] - x) < abs(a.sections[X, nearest] - x) else nearest
    return nearest


@apart
def _trace_influence(v: Variant, e: ElasticFrame, details: FrameDetails) -> None:
    """The first two places are the springings. The last four supports are room to work in."""
    a = e.checked.assembly
    lines, m, supports = details.lines, loaded_member(v), details.live_supports[4:]
    intervals = list_intervals(e, m)
    unload(v, e)
    for k in range(intervals + 1):
        lines[LOAD_X, k] = e.lines[START_X, k]
        clear_live_rows(e, m)
        add_point_load(e, m, intervals, min(e.lines[START_U, k], _LAST_PLACE), lines[LOAD_X, k], 1.0)
        take_live_rows(e, m)
        find_forces(e, LIVE_LOAD, LIVE_MOMENT)
        describe_reactions(v, e, LIVE_LOAD, supports)
        lines[THRUST, k] = supports[0].horizontal
        lines[VERTICAL_LEFT, k], lines[VERTICAL_RIGHT, k] = supports[0].vertical, supports[1].vertical
        for place in range(details.places.size):
            row, x = SECTION_LINES + 3 * place, details.places[place]
            j = a.members[ARCH].first + place * (a.members[ARCH].columns - 1)
            j = j if place < 2 else _nearest_section(a, ARCH, x)
            lines[row, k], lines[row + 1, k] = a.sections[LIVE_MOMENT, j], a.sections[LIVE_AXIAL, j]
            lines[row + 2, k] = a.sections[LIVE_MOMENT, _nearest_section(a, m, x)]


@apart
def _describe_envelopes(v: Variant, e: ElasticFrame, effects: Table) -> None:
    a = e.checked.assembly
    for m in range(loaded_member(v) + 1):
        first = a.members[m].first
        describe_effects(from_column(a.effects, first), e.tracked[m], a.members[m].columns, from_column(effects, first))


@entry
def check_frames(batch: Batch, e: ElasticFrame, out: list[FrameResult], details: FrameDetails) -> None:
    in_full = len(details.common.sections) > 0
    for index in range(batch.valid.size):
        if not is_wanted(batch, index):
            continue
        v = select(batch, index)
        result = out[index].whole
        lay_out_elastic(v, given_placing(v), e)
        _find_thrusts(v, e, result)
        find_standing_forces(e)
        _set_effects(v, e, DIRECTIONS * in_full)
        if in_full:
            _describe_forces(v, e, details)
        envelop_frame(v, e, False)
        _write_members(v, e, out[index])
        write_bars(v, e, out[index].bars, details.bar_forces)
        reached = result.first_yield_all if v.analysis.scaling == SCALE_ALL else result.first_yield_live
        out[index].bars.slack = is_slack_by(v, e, reached)
        if in_full:
            _describe_envelopes(v, e, details.common.effects)
            _trace_influence(v, e, details)
