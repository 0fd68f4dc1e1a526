"""Shakedown under repeated loads: the multiplier, how the arch fails beyond it, and its residual forces."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from fastarch_kernels.analyses import output
from fastarch_kernels.analyses.shakedown import shakedown
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.programs.four import basis
from fastarch_kernels.programs.four.warm_start import WarmStarts
from fastarch_kernels.sections import effects
from fastarch_kernels.structure.hinges import Hinge

from ..batch.columns import Columns, Labels, row_at
from ..batch.notices import Notice, left_out
from ..batch.variants import Variants
from ..model.document import Document
from . import ONE, Analysis, Floats, Valid, elastic, limit
from .envelope_sections import with_sections_of_collapse
from .results import NO_DETAILS, new_details
from .scratch import blank, blank_records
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

    TABLES: ClassVar = {"section": ("x", "residual_axial", "residual_intrados", "residual_extrados")}


def run_of(variants: Variants, valid: Valid, starts: WarmStarts, in_full: bool = False) -> limit.Run:
    def run_once(own: Variants) -> limit.Run:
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
    return limit.bound_columns(variants, out) | {"mode": mode}


def _columns(variants: Variants, valid: Valid) -> Columns:
    return _columns_of(variants, run_warm("shakedown", lambda *given: run_of(*given).out, variants, valid))


def result_from(variants: Variants, starts: WarmStarts = COLD) -> Shakedown:
    """The forces of a trial mechanism are those at its upper bound."""
    run = run_of(variants, ONE, starts, in_full=True)
    row = row_at(_columns_of(variants, run.out))
    factor = row["upper" if variants.v.run.trial else "lower"]
    faces = elastic.effects_in(run.details, len(run.sections))
    residual, dead = limit.forces_in(run.sections), limit.forces_in(run.sections, "dead")
    steady = residual + dead * (factor if variants.v.analysis.scaling == code.SCALE_ALL else 1.0)
    envelopes, limits, residuals = {}, {}, {}
    for name, face in zip(("moment_extrados", "moment_intrados"), faces, strict=True):
        weights = face[: effects.LOWER]
        envelopes[name] = (weights * steady).sum(axis=0) + factor * face[[effects.LEAST, effects.GREATEST]]
        limits[name], residuals[name] = face[[effects.LOWER, effects.UPPER]], (weights * residual).sum(axis=0)
    return Shakedown(
        **limit.proof_of(variants, run),
        mode=row["mode"],
        residual_moment=residual[0],
        residual_axial=residual[1],
        residual_intrados=residuals["moment_intrados"],
        residual_extrados=residuals["moment_extrados"],
        envelopes=envelopes,
        limits=limits,
    )


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield from left_out(v, "shakedown", ["spread"], "a movement that happens once only adds to the residual forces")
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
    rules=elastic.rules,
    notices=_notices,
    modes=lambda model: ("mode", *limit.HINGE_LABELS),
    follows_scaling=True,
    takes_traffic=True,
    repeats_loads=True,
    finest=2560,
)
