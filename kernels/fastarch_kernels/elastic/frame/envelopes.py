"""The envelopes of a frame. Each live load, each interval of the lane and each place of the vehicle is solved."""

from ...core.jit import apart, from_column, inline
from ...core.simd import NARROW, broadcast, fetch, where
from ...core.variant import Variant
from ...geometry.table import CRUSHING_LIMIT, DEAD_AXIAL, LEVER, LIVE_MOMENT, TENSION_LIMIT
from ...sections.effects import GREATEST, LEAST, put_effect
from ...statics import free_state
from ...structure.assembly.tables import sizes_of
from ...structure.cases import FIRST_LOCAL_CASE, VEHICLE_CASE, is_live_case
from ...structure.frame.tables import BARS, MEMBERS, frame_of, loaded_member
from ...structure.imposed import holds_temperature, temperatures_of
from ...structure.lane import Part, add_patch_on_bed
from ...structure.loading import ABSENT, has_lane, has_placings, own_lane
from ...traffic.placings import placing_number, placings_of
from ..deflection import keep_moving_curve, start_moving_curve, track_curve, widen_curve
from ..envelopes import add_state, keep_moving_load, track_state
from ..flexibility import WARM_MOMENT
from ..held import widen_by_held
from ..influence import START_X
from .compatibility import Action
from .curves import fill_member_curve
from .states import (
    LIVE_LOAD,
    ONE_DEGREE,
    ElasticFrame,
    clear_live_rows,
    find_forces,
    list_intervals,
    load_with_case,
    load_with_vehicle,
    take_live_rows,
    unload,
    work_of,
)

BAR_EFFECTS = 2
_LIVE_ROWS = free_state(dead=0.0, live=1.0)
_ROUNDING = 1e-7  # of the loads' size: a bar that is pressed by less is not slack


@apart
def set_bar_effects(e: ElasticFrame, slack_limit: float) -> None:
    """As those of a rhombus. The first is the force times its lever. A hanger or a tie may push to `slack_limit`."""
    a = e.checked.assembly
    t = a.sections
    one, zero = broadcast(1.0), broadcast(0.0)
    for j in range(0, a.members[BARS].columns, NARROW):
        lever, tension, crushing = fetch(t, LEVER, j), fetch(t, TENSION_LIMIT, j), fetch(t, CRUSHING_LIMIT, j)
        crushing = where(crushing > 0.0, crushing, slack_limit)
        put_effect(a.effects, 0, j, one, lever, zero, -crushing, tension)
        put_effect(a.effects, 1, j, one, -lever, zero, -tension, crushing)
    e.tracked[BARS] = a.members[BARS].limited = BAR_EFFECTS


@inline
def range_of_bar(e: ElasticFrame, k: int, dead: float, live: float) -> tuple[float, float]:
    """Its least and its greatest tension, with the elastic dead forces in the sections."""
    a = e.checked.assembly
    steady, per_effect = dead * a.sections[DEAD_AXIAL, k], live / a.sections[LEVER, k]
    return steady + per_effect * a.effects[LEAST, k], steady + per_effect * a.effects[GREATEST, k]


@inline
def is_slack(e: ElasticFrame, k: int, force: float, dead: float, live: float) -> bool:
    dead_size, live_size, _ = sizes_of(e.fine.assembly)
    noise = _ROUNDING * (dead * dead_size + live * live_size) / e.fine.assembly.extent.span
    return force < -noise and not e.fine.bars[k].takes_compression


@apart
def goes_slack(e: ElasticFrame, dead: float, live: float) -> bool:
    """Whether a hanger or the tie would have to push."""
    found = False
    for k in range(e.checked.assembly.members[BARS].columns):
        found |= is_slack(e, k, range_of_bar(e, k, dead, live)[0], dead, live)
    return found


@inline
def _widen_deflections(v: Variant, e: ElasticFrame, action: Action, low: float, high: float, curve: int) -> None:
    if curve:
        fill_member_curve(v, e, loaded_member(v), curve, action)
        widen_curve(e.lines, curve, low, high)


@apart
def _add_action(v: Variant, e: ElasticFrame, action: Action, low: float, high: float, curve: int) -> None:
    """One that acts times any factor from `low` to `high`. `curve` is the count of intervals, if those are wanted."""
    a = e.checked.assembly
    find_forces(e, action, LIVE_MOMENT)
    for m in range(MEMBERS):
        member = a.members[m]
        if member.columns:
            s, g = from_column(a.sections, member.first), from_column(a.effects, member.first)
            add_state(s, member.columns, g, e.tracked[m], _LIVE_ROWS, low, high)
    _widen_deflections(v, e, action, low, high, curve)


@apart
def _add_lane(v: Variant, e: ElasticFrame, intervals: int, curve: int) -> None:
    m = loaded_member(v)
    t, whole = work_of(e, m).fine, Part(0, e.fine.assembly.members[m].columns, 0.0)
    for k in range(intervals):
        if v.run.halted:
            return
        clear_live_rows(e, m)
        add_patch_on_bed(t, t, LIVE_MOMENT, whole, e.lines[START_X, k], e.lines[START_X, k + 1], 1.0)
        take_live_rows(e, m)
        _add_action(v, e, LIVE_LOAD, min(v.loads.lane, 0.0), max(v.loads.lane, 0.0) + own_lane(v), curve)


@apart
def _add_vehicle(v: Variant, e: ElasticFrame, intervals: int, curve: int) -> None:
    a = e.checked.assembly
    own, road = e.fine.assembly.variants[loaded_member(v)], frame_of(e.fine, loaded_member(v)).road
    if curve:
        start_moving_curve(e.lines, curve)
    for number in range(placings_of(own, intervals)):
        if v.run.halted:
            return
        placing = placing_number(own, road, e.lines[START_X], intervals, number)
        if placing.presence == ABSENT:
            continue
        load_with_vehicle(v, e, intervals, placing)
        find_forces(e, LIVE_LOAD, LIVE_MOMENT)
        for m in range(MEMBERS):
            member = a.members[m]
            if member.columns:
                s, g = from_column(a.sections, member.first), from_column(a.effects, member.first)
                track_state(s, member.columns, g, e.tracked[m], _LIVE_ROWS)
        if curve:
            fill_member_curve(v, e, loaded_member(v), curve, LIVE_LOAD)
            track_curve(e.lines, curve)
    for m in range(MEMBERS):
        if a.members[m].columns:
            keep_moving_load(from_column(a.effects, a.members[m].first), a.members[m].columns, e.tracked[m])
    if curve:
        keep_moving_curve(e.lines, curve)


@apart
def envelop_frame(v: Variant, e: ElasticFrame, with_curve: bool) -> None:
    """Of the load effects that are tracked, and of the deflections if they are wanted. The live loads are lost."""
    intervals = list_intervals(e, loaded_member(v))
    curve = intervals * with_curve
    for case in range(FIRST_LOCAL_CASE + int(v.loads.local_count)):
        if is_live_case(v, case) and not (case == VEHICLE_CASE and has_placings(v)):
            load_with_case(v, e, case)
            _add_action(v, e, LIVE_LOAD, 0.0, 1.0, curve)
    unload(v, e)
    low, high = temperatures_of(v)
    if holds_temperature(v):
        find_forces(e, ONE_DEGREE, WARM_MOMENT)
        _widen_deflections(v, e, ONE_DEGREE, low, high, curve)
    elif low or high:
        _add_action(v, e, ONE_DEGREE, low, high, curve)
    if has_lane(v):
        _add_lane(v, e, intervals, curve)
    if has_placings(v):
        _add_vehicle(v, e, intervals, curve)


@apart
def widen_frame_by_held(v: Variant, e: ElasticFrame) -> None:
    a = e.checked.assembly
    for m in range(loaded_member(v) + 1):
        first = a.members[m].first
        widen_by_held(
            v, from_column(a.sections, first), a.members[m].columns, from_column(a.effects, first), e.tracked[m]
        )
