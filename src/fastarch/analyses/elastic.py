"""The elastic check: forces, envelopes, influence lines, edge stresses, first yield and thrust loss."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fastarch_kernels.analyses import elastic as check
from fastarch_kernels.analyses.details import SupportForce
from fastarch_kernels.analyses.frame import elastic as of_frames
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.elastic import flexibility, influence
from fastarch_kernels.elastic.envelopes import Work
from fastarch_kernels.sections import effects

from ..batch import frame
from ..batch.columns import STATUSES, Columns, Labels, known_values
from ..batch.notices import Notice, holds_temperature, imposes
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault, lacks, varies
from . import ONE, Analysis, Floats, Valid, highest, lowest, members
from .elastic_result import Elastic, Run, elastic_of, influence_places
from .envelope_sections import with_sections_of_collapse
from .moving import arrangements
from .results import NO_DETAILS, fields_in, new_details, new_records
from .scratch import scratch_table
from .structures import most_sections, new_elastic_frame

MAX_SEGMENTS = 20_000  # an envelope takes time quadratic in the segments
_EXTREMES = ("moment_min", "moment_max", "stress_min", "stress_max")
_THRUSTS = ("thrust", "thrust_loss_shortening", "thrust_loss_temperature", "thrust_loss_spread")
_NUMBERS = ("first_yield_all", "first_yield_live", *_THRUSTS, *_EXTREMES)
_OF_THE_DECK = tuple(f"deck_{name}" for name in _EXTREMES)


def scratch(variants: Variants, valid: Valid, extra_effects: int) -> Work:
    rows = flexibility.FINE_ROWS, flexibility.FINE_ROWS, (effects.MOST_LIMITED + extra_effects) * effects.EFFECT_ROWS
    return Work(*(scratch_table(variants, valid, count, 2) for count in (*rows, influence.INFLUENCE_ROWS)))


def _run_frames(variants: Variants, valid: Valid, in_full: bool) -> Run:
    batch, count = variants.batch(valid), effects.MOST_LIMITED + check.PLAIN_EFFECTS + check.DIRECTIONS * in_full
    scratch = new_elastic_frame(variants, valid, batch.points, count)
    bars = len(scratch.fine.bars) * in_full
    places = np.r_[0.0, variants.v.arch.span, influence_places(variants)] if in_full else np.empty(0)
    details = of_frames.FrameDetails(
        new_details(most_sections(scratch.checked), bars, count * effects.EFFECT_ROWS) if in_full else NO_DETAILS,
        new_records(SupportForce, 8),
        members.new_bar_forces(bars),
        places,
        np.full((of_frames.SECTION_LINES + 3 * places.size, most_sections(scratch.fine) * in_full), np.nan),
    )
    out = new_records(of_frames.FrameResult, variants.count)
    of_frames.check_frames(batch, scratch, out, details)
    return Run(fields_in(out), details.common, details)


def _run_once(variants: Variants, valid: Valid, in_full: bool) -> Run:
    if frame.is_frame(variants.v):
        return _run_frames(variants, valid, in_full)
    work = scratch(variants, valid, check.PLAIN_EFFECTS + check.DIRECTIONS * in_full)
    rows, sections = work.effects.shape
    details = new_details(sections, 0, rows) if in_full else NO_DETAILS
    out, units = new_records(check.ElasticResult, variants.count), new_records(check.UnitLoad, sections * in_full)
    check.elastic_check(variants.batch(valid), work, out, details, units)
    return Run(fields_in(out), details, units)


def _columns_of(v: Variant, found: dict[str, Floats], valid: Valid) -> Columns:
    status = np.where(valid, np.where(np.isfinite(found["thrust"]), code.OK, code.NOT_CONVERGED), code.INVALID)
    columns: Columns = {"status": Labels(status.astype(np.int8), STATUSES)}
    columns |= {name: found[name] for name in _NUMBERS + _OF_THE_DECK * bool(v.deck.is_given)}
    if varies(v.loads.shrinkage) or v.loads.shrinkage:
        columns["thrust_loss_shrinkage"] = found["thrust_loss_shrinkage"]
    if frame.has_bars(v):
        columns |= members.linear_bar_columns(v, found) | {"warning": members.slack_warning(found["slack"] > 0.0)}
    return columns


def _first_yield(v: Variant, columns: Any) -> Floats:
    return np.where(v.analysis.scaling == code.SCALE_ALL, columns["first_yield_all"], columns["first_yield_live"])


def _run(variants: Variants, valid: Valid, in_full: bool) -> Run:
    run = _run_once(variants, valid, in_full)
    finer = with_sections_of_collapse(variants, valid, _first_yield(variants.v, run.found))
    return _run_once(finer, valid, in_full) if finer else run


def _result(variants: Variants) -> Elastic:
    run = _run(variants, ONE, True)
    return elastic_of(variants, run, known_values(_columns_of(variants.v, run.found, ONE)))


def rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    too_fine = v.arch.segments > MAX_SEGMENTS
    yield Fault(too_fine, "segments", f"an elastic analysis takes at most {MAX_SEGMENTS:,}; lower it")
    imposed = imposes(v)
    yield Fault(
        v.loads.temperature.low > v.loads.temperature.high, "temperature_low", "it is above the high; swap them"
    )
    yield from frame.stiffness_faults(model, v, imposed, "a temperature, shrinkage or a spread")
    yield from frame.restraint_faults(v, imposed)
    if v.section.is_stated:
        rigid = lacks(v.section.area) & (v.arch.shape == code.STRAIGHT)
        yield Fault(
            imposed & rigid, "area", "a temperature, shrinkage or a spread in a beam needs it; add it to [section]"
        )


def held_on_all(v: Variant, analysis: str) -> Fault:
    mend = f'{analysis} cannot hold a temperature while all loads grow from nothing; use scaling = "live", or remove it'
    return Fault(holds_temperature(v) & (v.analysis.scaling == code.SCALE_ALL), "temperature_factor", mend)


def lane_under_axles(v: Variant, analysis: str) -> Notice:
    return Notice(
        (v.vehicle.lane_gap > 0.0) & (v.vehicle.scale != 0.0),
        f"The {analysis} analysis lets the vehicle's lane load run under its axles too, which is on the safe side.",
    )


def whole_stiffness(v: Variant) -> Notice:
    loss = v.section.mortar_loss
    is_lost = (loss.count > 0.0) | (loss.left + loss.crown + loss.right > 0.0)
    text = (
        "Lost mortar lowers the limits of the elastic analysis. Its stiffness and edge stresses are of the whole depth."
    )
    return Notice(is_lost, text)


def cost(variants: Variants) -> float:
    sections, moving = variants.most_sections, 20.0 * variants.v.vehicle.axle_count * arrangements(variants)
    one_ring = 5.0 + 0.1 * sections + 1e-3 * (1.0 + moving) * sections**2
    return one_ring * (10.0 + variants.greatest(variants.v.deck.posts)) if frame.is_frame(variants.v) else one_ring


ANALYSIS = Analysis(
    "elastic",
    lambda variants, valid: _columns_of(variants.v, _run(variants, valid, False).found, valid),
    _result,
    cost,
    assumption="Elastic check: the stiffness is that of the gross, uncracked section.",
    stated=("first_yield_all", "first_yield_live"),
    rules=rules,
    notices=lambda model, v: [lane_under_axles(v, "elastic"), whole_stiffness(v)],
    headline="first_yield_all",
    margin=_first_yield,
    carries=_first_yield,
    extremes=(
        *map(
            lowest,
            ("first_yield_all", "first_yield_live", "moment_min", "stress_min", "deck_moment_min", "deck_stress_min"),
        ),
        *map(highest, ("moment_max", "stress_max", "deck_moment_max", "deck_stress_max")),
        *members.BAR_EXTREMES,
    ),
    unlisted=("warning",),
    follows_scaling=True,
    takes_traffic=True,
)
