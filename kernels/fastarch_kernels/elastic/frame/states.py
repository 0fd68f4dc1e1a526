"""A frame that is laid out twice, finely for its integrals and by its sections for their forces; and its live loads."""

from typing import NamedTuple

from ...core.jit import Array, Table, apart, from_column, inline
from ...core.packmath import locate
from ...core.simd import broadcast, element
from ...core.variant import Variant
from ...geometry.axis import axis_of, parameter_at
from ...geometry.bed import bed_of
from ...geometry.table import BED_X, DEAD_MOMENT, LIVE_MOMENT, U
from ...structure.assembly.forces import copy_rows, find_whole_forces
from ...structure.cases import SEISMIC_CASE, is_live_case
from ...structure.forces import accumulate, clear_shares
from ...structure.frame.layout import add_post_weights, close_member, open_frame, open_member
from ...structure.frame.supports import list_restraints
from ...structure.frame.tables import ARCH, Framework, frame_of, loaded_member
from ...structure.imposed import temperatures_of
from ...structure.loading import Placing, axle_load, axle_position, axles_of, given_placing
from ...structure.panels import load_panels
from ..axles import add_force_within, follows_influence_lines, stand_axles_alone
from ..envelopes import Work, copy_geometry, copy_live_forces
from ..flexibility import lay_out_fine, next_interval
from ..influence import POINT, START_U, START_X
from .compatibility import Action, close_frame, find_flexibility, turn_of

_RESTRAINED = (
    1e3  # times EI/l: about the moment of a unit strain, to tell a temperature that does nothing from rounding
)
MIDDLE = POINT  # a row of the table of intervals: the column in the middle of each
DEAD_LOAD, LIVE_LOAD, ONE_DEGREE = Action(dead=1.0), Action(live=1.0), Action(temperature=1.0)
SPREADING, SHRINKING = Action(spread=1.0), Action(shrinkage=1.0)
STANDING_LOAD = Action(dead=1.0, spread=1.0, shrinkage=1.0)


class ElasticFrame(NamedTuple):
    fine: Framework
    checked: Framework
    matrix: Table
    values: Array  # of the unknowns that were last found: a row of the fine frame's vectors
    lines: Table  # the intervals of the member that takes the traffic
    tracked: Array  # by member: how many of its load effects get an envelope


@inline
def work_of(e: ElasticFrame, m: int) -> Work:
    a = e.checked.assembly
    first = a.members[m].first
    fine = from_column(e.fine.sections, e.fine.assembly.members[m].first)
    return Work(fine, from_column(a.sections, first), from_column(a.effects, first), e.lines)


@apart
def list_intervals(e: ElasticFrame, m: int) -> int:
    """Returns their number."""
    t, lines = work_of(e, m).fine, e.lines
    columns = e.fine.assembly.members[m].columns
    count = 0
    j = next_interval(t, 0)
    while j + 2 < columns:
        lines[START_U, count], lines[START_X, count], lines[MIDDLE, count] = t[U, j], t[BED_X, j], j + 1
        count += 1
        j = next_interval(t, j + 2) if j + 3 < columns else j + 2
    lines[START_U, count], lines[START_X, count] = 1.0, t[BED_X, columns - 1]
    return count


@apart
def lay_out_elastic(v: Variant, placing: Placing, e: ElasticFrame) -> None:
    """With its flexibility, and with every load but the lane."""
    fine, checked = e.fine, e.checked
    open_frame(v, fine)
    open_frame(v, checked)
    for m in range(ARCH, loaded_member(v) + 1):
        own = fine.assembly.variants[m]
        open_member(v, fine, m)
        open_member(v, checked, m)
        frame = lay_out_fine(own, placing, fine.points, work_of(e, m).fine, False)
        close_member(v, checked, m, copy_geometry(own, fine.points, work_of(e, m), frame))
        close_member(v, fine, m, frame)
    list_restraints(v, fine.assembly)
    list_restraints(v, checked.assembly)
    find_flexibility(fine, e.matrix, 1.0)
    low, high = temperatures_of(v)
    warmest = max(abs(low), abs(high))
    checked.assembly.members[ARCH].dead_size += _RESTRAINED * abs(v.loads.shrinkage) / turn_of(fine, e.matrix)
    checked.assembly.members[ARCH].live_size += (
        _RESTRAINED * warmest * v.section.thermal_expansion / turn_of(fine, e.matrix)
    )


@inline
def find_forces(e: ElasticFrame, action: Action, target: int) -> None:
    """Into three rows of the sections."""
    close_frame(e.fine, e.matrix, action, 1.0)
    find_whole_forces(e.checked.assembly, e.values, action.dead, action.live, target)


@inline
def find_standing_forces(e: ElasticFrame) -> None:
    find_forces(e, STANDING_LOAD, DEAD_MOMENT)


@inline
def clear_live_rows(e: ElasticFrame, m: int) -> None:
    clear_shares(work_of(e, m).fine, LIVE_MOMENT, 3, e.fine.assembly.members[m].columns)


@apart
def take_live_rows(e: ElasticFrame, m: int) -> None:
    """Make those of one member's fine table its live load."""
    fine, checked = e.fine.assembly, e.checked.assembly
    copy_rows(fine.sections, LIVE_MOMENT, fine.loads, LIVE_MOMENT, fine.members[m])
    copy_live_forces(fine.variants[m], e.fine.points, work_of(e, m), frame_of(e.fine, m))
    copy_rows(checked.sections, LIVE_MOMENT, checked.loads, LIVE_MOMENT, checked.members[m])


@apart
def load_with_case(v: Variant, e: ElasticFrame, case: int) -> None:
    for m in range(ARCH, loaded_member(v) + 1):
        own, t, frame = e.fine.assembly.variants[m], work_of(e, m).fine, frame_of(e.fine, m)
        clear_live_rows(e, m)
        if (m == loaded_member(v) or case <= SEISMIC_CASE) and is_live_case(own, case):
            load_panels(own, given_placing(v), axis_of(own), e.fine.points, t, bed_of(frame), False, case)
            accumulate(t, LIVE_MOMENT, frame.columns, v.arch.span)
        if case == SEISMIC_CASE:
            add_post_weights(e.fine, m, LIVE_MOMENT, 0.0, v.loads.seismic)
        take_live_rows(e, m)


@inline
def unload(v: Variant, e: ElasticFrame) -> None:
    """Take off every live load."""
    for m in range(ARCH, loaded_member(v) + 1):
        clear_live_rows(e, m)
        take_live_rows(e, m)


@apart
def add_point_load(e: ElasticFrame, m: int, intervals: int, u: float, x: float, weight: float) -> None:
    """To the live rows."""
    middle = int(e.lines[MIDDLE, int(element(locate(e.lines, START_U, 0, intervals + 1, broadcast(u)), 0))])
    add_force_within(work_of(e, m).fine, e.fine.assembly.members[m].columns, middle, u, (x, 0.0), (weight, 0.0))


@apart
def load_with_vehicle(v: Variant, e: ElasticFrame, intervals: int, placing: Placing) -> None:
    m = loaded_member(v)
    own = e.fine.assembly.variants[m]
    if not follows_influence_lines(own):
        stand_axles_alone(own, placing, e.fine.points, work_of(e, m).fine, frame_of(e.fine, m))
    else:
        clear_live_rows(e, m)
        for index in axles_of(v):
            x = axle_position(v, placing, index)
            if 0.0 < x < v.arch.span:
                u = parameter_at(axis_of(own), e.fine.points, x)
                add_point_load(e, m, intervals, u, x, axle_load(v, placing, index))
    take_live_rows(e, m)
