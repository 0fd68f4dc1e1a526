"""Shakedown under repeated loads: the multiplier, how the arch fails beyond it, and its residual forces."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from fastarch_kernels.analyses import output
from fastarch_kernels.analyses.frame.shakedown import shake_frames_down
from fastarch_kernels.analyses.shakedown import shakedown
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.programs.four import basis
from fastarch_kernels.programs.four.warm_start import WarmStarts
from fastarch_kernels.sections import effects
from fastarch_kernels.structure.frame.tables import ARCH, BARS, DECK
from fastarch_kernels.structure.hinges import Hinge

from ..batch.columns import Columns, Labels, row_at
from ..batch.frame import has_bars, is_frame
from ..batch.notices import Notice, holds_temperature, left_out
from ..batch.variants import Variants
from ..model.document import Document
from . import ONE, Analysis, Floats, Valid, elastic, limit, members
from .elastic_result import effects_in
from .envelope_sections import with_sections_of_collapse
from .results import NO_DETAILS, new_details
from .scratch import blank, blank_records
from .structures import most_sections, new_elastic_frame
from .warm_starts import COLD, run_warm


@dataclass(frozen=True)
class Shakedown(limit.Proof):
    """Arrays have a value for each section, at the lower bound, and are NaN without one.

    `envelopes` has the (least, greatest) moment about each face, the residual moment included, and `limits` theirs.
    """

    mode: str | None
    residual_moment: Floats
    residual_axial: Floats
    residual_intrados: Floats
    residual_extrados: Floats
    envelopes: dict[str, Floats]
    limits: dict[str, Floats]
    warning: str | None = None

    TABLES: ClassVar = {
        "section": ("x", "residual_axial", "residual_intrados", "residual_extrados"),
        "section of the deck": ("deck",),
    }


def _run_frames(variants: Variants, valid: Valid, in_full: bool) -> limit.Run:
    batch = variants.batch(valid)
    scratch = new_elastic_frame(variants, valid, batch.points, effects.MOST_LIMITED)
    room = most_sections(scratch.checked), len(scratch.checked.hinges), 2 * effects.EFFECT_ROWS
    run = limit.Run(limit.new_output(variants.count), new_details(*room) if in_full else NO_DETAILS)
    shake_frames_down(batch, scratch, *run)
    return run


def run_of(variants: Variants, valid: Valid, starts: WarmStarts, in_full: bool = False) -> limit.Run:
    def run_once(own: Variants) -> limit.Run:
        if is_frame(own.v):
            return _run_frames(own, valid, in_full)
        work = elastic.scratch(own, valid, 0)
        details = new_details(work.sections.shape[1], effect_rows=2 * effects.EFFECT_ROWS) if in_full else NO_DETAILS
        run = limit.Run(limit.new_output(own.count), details)
        shakedown(own.batch(valid), starts, work, blank(2, *basis.BASIS_SHAPE), blank_records(Hinge, 4), *run)
        return run

    run = run_once(variants)
    finer = with_sections_of_collapse(variants, valid, run.out.numbers[output.MULTIPLIER])
    return run_once(finer) if finer else run


def _columns_of(variants: Variants, out: output.Output) -> Columns:
    mode = Labels(out.labels[output.ALTERNATING], ("incremental_collapse", "alternating_plasticity"))
    columns = limit.bound_columns(variants, out, has_bars(variants.v)) | {"mode": mode}
    return columns | ({"warning": members.slack_warning(out.labels[output.SLACK] == 0)} if has_bars(variants.v) else {})


def _columns(variants: Variants, valid: Valid) -> Columns:
    if is_frame(variants.v):
        return _columns_of(variants, run_of(variants, valid, COLD).out)
    return _columns_of(variants, run_warm("shakedown", lambda *given: run_of(*given).out, variants, valid))


def _member_fields(v: Variant, run: limit.Run, part: slice, factor: float) -> dict[str, Any]:
    sections = run.details.sections[part]
    residual, dead = limit.forces_in(sections), limit.forces_in(sections, "dead")
    steady = residual + dead * (factor if v.analysis.scaling == code.SCALE_ALL else 1.0)
    fields: dict[str, Any] = {
        "residual_moment": residual[0],
        "residual_axial": residual[1],
        "envelopes": {},
        "limits": {},
    }
    for name, face in zip(("extrados", "intrados"), effects_in(run.details, part), strict=True):
        weights = face[: effects.LOWER]
        fields["envelopes"][f"moment_{name}"] = (weights * steady).sum(axis=0) + factor * face[
            [effects.LEAST, effects.GREATEST]
        ]
        fields["limits"][f"moment_{name}"] = face[[effects.LOWER, effects.UPPER]]
        fields[f"residual_{name}"] = (weights * residual).sum(axis=0)
    return fields


def _frame_fields(v: Variant, run: limit.Run, factor: float) -> dict[str, Any]:
    """The force of a bar is its residual one, and its range has the loads too."""
    whole, part = run.details.sections, members.part_of(run.details.sections, BARS)
    fields: dict[str, Any] = {}
    if has_bars(v):
        own = _member_fields(v, run, part, factor)
        ranges = own["envelopes"]["moment_extrados"] / whole["lever"][part]
        fields = members.bars_of(v, run.details.bars, own["residual_axial"], *ranges)
    if v.deck.is_given:
        own = _member_fields(v, run, members.part_of(whole, DECK), factor)
        for group, ends in (("envelopes", ("least", "greatest")), ("limits", ("lower_limit", "upper_limit"))):
            own |= {f"{name}_{end}": both[k] for name, both in own.pop(group).items() for k, end in enumerate(ends)}
        fields["deck"] = limit.deck_axis(v, run.deck) | own
    return fields


def result_from(variants: Variants, starts: WarmStarts = COLD) -> Shakedown:
    """The forces of a trial mechanism are those at its upper bound."""
    v, run = variants.v, run_of(variants, ONE, starts, in_full=True)
    row = row_at(_columns_of(variants, run.out))
    factor = row["upper" if v.run.trial else "lower"]
    part = members.part_of(run.details.sections, ARCH) if run.is_of_frame else slice(len(run.sections))
    fields = _member_fields(v, run, part, factor) | (_frame_fields(v, run, factor) if run.is_of_frame else {})
    return Shakedown(**limit.proof_of(variants, run), **fields, mode=row["mode"], warning=row.get("warning"))


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield from left_out(
        v, "shakedown", ["spread", "shrinkage"], "a movement that happens once only adds to the residual forces"
    )
    text = (
        "In shakedown the temperature is held: the limits are what its swing leaves of them, and the residual forces "
        "include those of its mean."
    )
    yield Notice(holds_temperature(v), text)
    yield limit.arching(v)
    yield elastic.lane_under_axles(v, "shakedown")


ANALYSIS = Analysis(
    "shakedown",
    _columns,
    result_from,
    elastic.cost,
    assumption=(
        "Shakedown: each live load comes and goes whatever the others do. A section is elastic up to its limit, "
        "and does not tire."
    ),
    rules=lambda model, v, points: [*elastic.rules(model, v, points), elastic.held_on_all(v, "shakedown")],
    notices=_notices,
    modes=lambda model: ("mode", *limit.modes_of(model)),
    unlisted=("warning",),
    follows_scaling=True,
    takes_traffic=True,
    repeats_loads=True,
    finest=2560,
)
