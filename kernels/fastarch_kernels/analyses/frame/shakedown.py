"""Shakedown of a batch of frames. The dead load needs only equilibrium; a search starts from its elastic state."""

from ...batch import Batch, is_wanted, select
from ...core.jit import apart, entry, from_column
from ...core.variant import INVALID, OK, Variant
from ...elastic.frame.envelopes import BAR_EFFECTS, envelop_frame, set_bar_effects
from ...elastic.frame.states import DEAD_LOAD, ElasticFrame, find_forces, lay_out_elastic, unload, work_of
from ...geometry.table import DEAD_MOMENT, LIVE_MOMENT
from ...programs.certificate import certify
from ...programs.four.warm_start import cold_start
from ...programs.solution import Solution, without_multiplier
from ...sections.envelope import Envelope
from ...sections.kinds import set_limit_effects
from ...statics import free_state
from ...structure.assembly.basis import GUESS, VALUES
from ...structure.assembly.forces import copy_rows, find_whole_forces
from ...structure.assembly.tables import ENVELOPE
from ...structure.frame.members import statics_of_frame
from ...structure.frame.tables import ARCH, loaded_member
from ...structure.loading import given_placing
from ..details import Details, describe, describe_effects
from ..output import ALTERNATING, SLACK, Output, write_solution
from ..shakedown import alternates, envelope_sizes
from .forces import is_slack_by


@apart
def _set_envelopes(v: Variant, e: ElasticFrame) -> None:
    f = e.checked
    a = f.assembly
    lay_out_elastic(v, given_placing(v), e)
    set_bar_effects(e, 0.0)
    for m in range(ARCH, loaded_member(v) + 1):
        member, work = a.members[m], work_of(e, m)
        limited, member.strength_size = set_limit_effects(
            a.variants[m], f.points, work.sections, member.columns, work.effects
        )
        e.tracked[m] = member.limited = limited
    envelop_frame(v, e, False)
    unload(v, e)
    find_forces(e, DEAD_LOAD, DEAD_MOMENT)
    for k in range(f.basis.vectors.shape[1]):
        f.basis.vectors[GUESS, k] = e.values[k] if k < a.extent.unknowns else 0.0
    for m in range(loaded_member(v) + 1):
        member = a.members[m]
        member.domain = ENVELOPE
        if member.columns:
            domain = Envelope(from_column(a.effects, member.first), member.limited)
            member.slack, swing = envelope_sizes(v, domain, from_column(a.sections, member.first), member.columns)
            member.live_size = max(member.live_size, swing)


@apart
def _describe(v: Variant, e: ElasticFrame, found: Solution, details: Details) -> None:
    """As for a ring: the dead forces are the elastic ones, and the others are residual."""
    f = e.checked
    a = f.assembly
    values = f.basis.vectors[VALUES]
    find_whole_forces(a, f.basis.vectors[GUESS], 1.0, 0.0, LIVE_MOMENT)
    for k in range(a.extent.unknowns):
        values[k] -= found.state.dead * f.basis.vectors[GUESS, k]
    find_whole_forces(a, values, 0.0, 0.0, DEAD_MOMENT)
    for m in range(loaded_member(v) + 1):
        member = a.members[m]
        copy_rows(a.sections, LIVE_MOMENT, a.loads, DEAD_MOMENT, member)
        effects = from_column(details.effects, member.first)
        describe_effects(from_column(a.effects, member.first), BAR_EFFECTS, member.columns, effects)
    describe(f, v, statics_of_frame(f, v).frame, free_state(0.0, 0.0), found.hinges, details)


@entry
def shake_frames_down(batch: Batch, e: ElasticFrame, out: Output, details: Details) -> None:
    f = e.checked
    for index in range(batch.valid.size):
        out.labels[ALTERNATING, index] = out.labels[SLACK, index] = -1
        if not is_wanted(batch, index):
            write_solution(f, without_multiplier(INVALID, 0, 0), 0, out, index)
            continue
        v = select(batch, index)
        _set_envelopes(v, e)
        statics = statics_of_frame(f, v)
        found = certify(f, v, statics, cold_start())
        write_solution(f, found, statics.frame.columns, out, index)
        if found.status == OK:
            out.labels[ALTERNATING, index] = alternates(f.hinges, found.hinges, v.arch.span)
        find_forces(e, DEAD_LOAD, DEAD_MOMENT)
        out.labels[SLACK, index] = int(is_slack_by(v, e, found.lower)) - 1
        if len(details.sections):
            _describe(v, e, found, details)
