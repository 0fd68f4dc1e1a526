"""The allowable stresses of a batch of frames, a member at a time; and the deflections of the loaded one."""

import math
from typing import NamedTuple

from ...batch import Batch, is_wanted, select
from ...core.jit import Table, apart, copy_record, entry, implements
from ...core.variant import SCALE_ALL, Variant
from ...elastic.deflection import keep_dead_curve
from ...elastic.frame.curves import fill_member_curve
from ...elastic.frame.envelopes import envelop_frame, set_bar_effects, widen_frame_by_held
from ...elastic.frame.states import (
    STANDING_LOAD,
    ElasticFrame,
    find_standing_forces,
    lay_out_elastic,
    list_intervals,
    work_of,
)
from ...geometry.table import Frame, with_live_size
from ...sections.kinds import has_modulus
from ...structure.assembly.tables import sizes_of
from ...structure.frame.tables import ARCH, BARS, MEMBERS, Bar, frame_of, loaded_member
from ...structure.loading import given_placing
from ..details import SupportForce, describe_bars
from ..service.check import check_stresses, envelop, load_sections
from ..service.deflections import write_deflections
from ..service.first_fibre import Scratch
from ..service.results import ServiceDetails, ServiceResult
from .forces import BarResult, describe_reactions, is_slack_by, write_bars


class FrameService:
    arch: ServiceResult  # with the deflections
    deck: ServiceResult
    bars: BarResult


class ServiceOfFrame(NamedTuple):
    """For a batch, none of it has any room."""

    arch: ServiceDetails
    deck: ServiceDetails
    bars: list[Bar]
    bar_forces: Table
    supports: list[SupportForce]  # under the dead load


class _Sections(NamedTuple):
    frame: Frame


class _Member(NamedTuple):
    frame: Frame
    elastic: ElasticFrame
    number: int
    whole: list[Variant]  # the bars have no variant of their own, so that of the frame is in their place


@implements(load_sections, _Member)
def _load_sections(member: _Member, v: Variant, points: Table) -> _Sections:
    """They keep their forces."""
    return _Sections(member.frame)


@implements(envelop, _Member)
def _envelop(member: _Member, v: Variant, points: Table, loaded: _Sections, effects: int) -> None:
    for m in range(MEMBERS):
        member.elastic.tracked[m] = effects * (m == member.number)
    envelop_frame(member.whole[BARS], member.elastic, False)


@apart
def _check_bars_and_deflections(v: Variant, e: ElasticFrame, out: FrameService, details: ServiceOfFrame) -> None:
    intervals = list_intervals(e, loaded_member(v))
    find_standing_forces(e)
    if len(details.supports):
        describe_reactions(v, e, STANDING_LOAD, details.supports)
        describe_bars(v, e.fine.bars, details.bars)
    fill_member_curve(v, e, loaded_member(v), intervals, STANDING_LOAD)
    keep_dead_curve(e.lines, intervals)
    for m in range(MEMBERS):
        e.tracked[m] = 0
    set_bar_effects(e, 0.0)
    envelop_frame(v, e, True)
    widen_frame_by_held(v, e)
    write_bars(v, e, out.bars, details.bar_forces)
    if has_modulus(v):
        write_deflections(e.lines, intervals, 1, out.arch, details.arch.deflections)


@entry
def check_frames_in_service(
    batch: Batch, e: ElasticFrame, fibres: Table, found: Table, out: list[FrameService], details: ServiceOfFrame
) -> None:
    a = e.checked.assembly
    for index in range(batch.valid.size):
        if not is_wanted(batch, index):
            continue
        v = select(batch, index)
        lay_out_elastic(v, given_placing(v), e)
        _check_bars_and_deflections(v, e, out[index], details)
        copy_record(v, a.variants[BARS])
        for m in range(ARCH, loaded_member(v) + 1):
            result, own = (
                (out[index].arch if m == ARCH else out[index].deck),
                details.arch if m == ARCH else details.deck,
            )
            member = _Member(with_live_size(frame_of(e.checked, m), sizes_of(a)[1]), e, m, a.variants)
            check_stresses(member, a.variants[m], batch.points, Scratch(work_of(e, m), fibres, found), result, own)
        if not math.isfinite(e.values[0]):
            out[index].arch.multiplier_all = out[index].arch.multiplier_live = math.nan
        scales_all = v.analysis.scaling == SCALE_ALL
        arch, deck = out[index].arch, out[index].deck if v.deck.is_given else out[index].arch
        reached = (
            min(arch.multiplier_all, deck.multiplier_all)
            if scales_all
            else min(arch.multiplier_live, deck.multiplier_live)
        )
        out[index].bars.slack = is_slack_by(v, e, reached)
