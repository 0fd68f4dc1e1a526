"""Shakedown under repeated loads: the multiplier, how the arch fails beyond it, and its residual forces."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from fastarch_kernels.arch import table
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.elastic.envelopes import Work
from fastarch_kernels.limit.shakedown import shakedown
from fastarch_kernels.programs import basis, output
from fastarch_kernels.programs.seeds import Seeds
from fastarch_kernels.sections import gauges

from ..batch.columns import Columns, Labels, row_at
from ..batch.notices import Notice, left_out
from ..batch.variants import Variants
from ..model.document import Document
from . import ONE, Analysis, Floats, Valid, elastic, limit
from .envelope_sections import with_sections_of_collapse
from .scratch import blank
from .seeds import NO_SEED, run_seeded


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


def run_of(variants: Variants, valid: Valid, seeds: Seeds) -> tuple[limit.Run, Work]:
    work, bases, out = (
        elastic.scratch(variants, valid, 0),
        blank(2, *basis.BASIS_SHAPE),
        limit.new_output(variants.count),
    )
    shakedown(variants.batch(valid), seeds, work, bases, out)
    if finer := with_sections_of_collapse(variants, valid, out.numbers[output.MULTIPLIER]):
        shakedown(finer.batch(valid), seeds, work, bases, out)
    return limit.Run(out, work.sections, bases[0]), work


def _columns_of(variants: Variants, out: output.Output) -> Columns:
    mode = Labels(out.labels[output.ALTERNATING], ("incremental_collapse", "alternating_plasticity"))
    return limit.bound_columns(variants, out) | {"mode": mode}


def _columns(variants: Variants, valid: Valid) -> Columns:
    return _columns_of(variants, run_seeded("shakedown", lambda *given: run_of(*given)[0].out, variants, valid))


def result_from(variants: Variants, seeds: Seeds = NO_SEED) -> Shakedown:
    """The forces of a trial mechanism are those at its upper bound."""
    run, work = run_of(variants, ONE, seeds)
    row, sections = row_at(_columns_of(variants, run.out)), run.out.counts[output.SECTIONS, 0]
    factor = row["upper" if variants.v.run.trial else "lower"]
    s, faces = work.sections[:, :sections], elastic.gauge_blocks(work, sections)[:2]
    redundants = run.out.numbers[[output.LEFT_MOMENT, output.LIFT, output.THRUST], 0]
    residual = limit.section_forces(s, table.State._make([*redundants, 0.0, 0.0]))
    dead = limit.section_forces(s, table.free_state(1.0, 0.0))
    steady = residual + dead * (factor if variants.v.analysis.scaling == code.SCALE_ALL else 1.0)
    envelopes, limits, residuals = {}, {}, {}
    for name, face in zip(("moment_extrados", "moment_intrados"), faces, strict=True):
        weights = face[: gauges.LOWER]
        envelopes[name] = (weights * steady).sum(axis=0) + factor * face[[gauges.LEAST, gauges.GREATEST]]
        limits[name], residuals[name] = face[[gauges.LOWER, gauges.UPPER]], (weights * residual).sum(axis=0)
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
    rules=elastic.rules,
    notices=_notices,
    modes=lambda model: ("mode", *limit.HINGE_LABELS),
    follows_scaling=True,
    takes_traffic=True,
    repeats_loads=True,
    finest=2560,
)
