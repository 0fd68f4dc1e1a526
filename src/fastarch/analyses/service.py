"""Allowable stresses in cracked sections, and deflections, under the elastic envelopes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fastarch_kernels.analyses.details import SupportForce
from fastarch_kernels.analyses.frame import service as of_frames
from fastarch_kernels.analyses.service import check, corners, first_fibre, results
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.elastic import deflection, flexibility
from fastarch_kernels.elastic.envelopes import Work
from fastarch_kernels.sections import effects
from fastarch_kernels.sections.fibres import FIBRE_ROWS
from fastarch_kernels.structure.frame.tables import Bar

from ..batch.columns import STATUSES, Columns, Labels, first_true, known_values
from ..batch.frame import has_bars, is_frame, of_the_deck
from ..batch.notices import Notice, all_true, warning
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault, absent, lacks
from . import ONE, Analysis, Floats, Valid, elastic, greatest, lowest, lowest_on_one_scale, members
from .members import OfMembers
from .results import fields_in, new_records, written
from .scratch import aligned_table, scratch_table
from .structures import most_sections, new_elastic_frame

_SHOWN = ("concrete_stress", "steel_stress", "critical_x", "deflection", "deflection_x", "deflection_live")
_LIMIT_POINTS = 720
_CRACKS = warning(
    "the deflections of a cracked section are too small",
    "the section cracks, and its deflections, which are those of the gross section, are too small",
)


@dataclass(frozen=True)
class Service(OfMembers):
    """Stresses and deflections are under the loads as they are given. A deflection is positive downward.

    The two domains are polygons of (N, M) in the `critical_section`, where the first fibre reaches its stress. With a
    deck, the deflections are the deck's, and the greatest stresses are those of both members.
    """

    status: str
    multiplier: float | None
    multiplier_all: float | None
    multiplier_live: float | None
    governs: str | None
    concrete_stress: float
    steel_stress: float
    critical_x: float
    deflection: float | None
    deflection_x: float | None
    deflection_live: float | None
    warning: str | None
    critical_section: int
    x: Floats
    concrete_stresses: Floats
    steel_stresses: Floats
    deflections: Floats  # rows of (x, dead, least, greatest)
    dead_forces: Floats
    service_domain: Floats
    limit_domain: Floats
    critical_member: str | None = None

    TABLES: ClassVar = {"section": ("x", "concrete_stresses", "steel_stresses"), "section of the deck": ("deck",)}


class _Run(NamedTuple):
    numbers: dict[str, Any]
    details: Any


def _new_details(sections: int) -> results.ServiceDetails:
    return results.ServiceDetails(
        stresses=new_records(results.SectionStress, sections),
        deflections=new_records(results.Deflection, sections),
        corners=np.full((2, 1 + 2 * corners.FAN), np.nan),
        limit=np.full((2, _LIMIT_POINTS * bool(sections)), np.nan),
    )


def _run_rings(variants: Variants, valid: Valid, in_full: bool) -> _Run:
    rows = (
        flexibility.FINE_ROWS,
        flexibility.FINE_ROWS,
        corners.EFFECTS * effects.EFFECT_ROWS,
        deflection.DEFLECTION_ROWS,
    )
    *work, fibres, found = (
        scratch_table(variants, valid, count, 2) for count in (*rows, FIBRE_ROWS, corners.SERVICE_ROWS)
    )
    details, out = _new_details(found.shape[1] * in_full), new_records(results.ServiceResult, variants.count)
    check.check_service(variants.batch(valid), first_fibre.Scratch(Work(*work), fibres, found), out, details)
    numbers = fields_in(out)
    return _Run(numbers | {"cracked": (numbers["cracked"] > 0.0) & (not variants.v.section.is_stated)}, details)


def _worse_member(v: Variant, arch: dict[str, Any], deck: dict[str, Floats]) -> dict[str, Any]:
    scales_all = v.analysis.scaling == code.SCALE_ALL
    in_deck = np.where(scales_all, *(deck[name] < arch[name] for name in ("multiplier_all", "multiplier_live")))
    both: dict[str, Any] = {
        name: np.where(in_deck, deck[name], arch[name]) for name in ("critical_x", "critical_section", "steel_governs")
    }
    both |= {name: np.minimum(arch[name], deck[name]) for name in ("multiplier_all", "multiplier_live")}
    both |= {name: np.maximum(arch[name], deck[name]) for name in ("concrete_stress", "steel_stress")}
    cracks = (deck["cracked"] > 0.0) & (not v.deck.section.is_stated)
    return arch | both | {"in_deck": in_deck, "cracked": arch["cracked"] | cracks}


def _run_frames(variants: Variants, valid: Valid, in_full: bool) -> _Run:
    v, batch = variants.v, variants.batch(valid)
    scratch = new_elastic_frame(variants, valid, batch.points, corners.EFFECTS)
    sections, bars = most_sections(scratch.fine), len(scratch.fine.bars) * in_full
    each = _new_details(sections * in_full), _new_details(sections * in_full)
    supports = new_records(SupportForce, 4 * in_full)
    details = of_frames.ServiceOfFrame(*each, new_records(Bar, bars), members.new_bar_forces(bars), supports)
    out = new_records(of_frames.FrameService, variants.count)
    tables = (aligned_table(rows, sections) for rows in (FIBRE_ROWS, corners.SERVICE_ROWS))
    of_frames.check_frames_in_service(batch, scratch, next(tables), next(tables), out, details)
    numbers: dict[str, Any] = fields_in(out["arch"]) | fields_in(out["bars"])
    numbers["cracked"] = (numbers["cracked"] > 0.0) & (not v.section.is_stated)
    return _Run(_worse_member(v, numbers, fields_in(out["deck"])) if v.deck.is_given else numbers, details)


def _run(variants: Variants, valid: Valid, in_full: bool) -> tuple[Columns, _Run]:
    numbers, _ = run = (_run_frames if is_frame(variants.v) else _run_rings)(variants, valid, in_full)
    both = {name: numbers[name] for name in ("multiplier_all", "multiplier_live")}
    own = np.where(variants.v.analysis.scaling == code.SCALE_ALL, *both.values())
    failures = [code.INVALID, code.NOT_CONVERGED, code.FAILS_UNDER_DEAD_LOAD, code.NO_MECHANISM]
    status = np.select([~valid, np.isnan(own), own < 0.0, np.isinf(own)], failures, code.OK)
    limited = own < np.inf
    columns: Columns = {"status": Labels(status.astype(np.int8), STATUSES)}
    columns |= {
        name: np.where((value >= 0.0) & (value < np.inf), value, np.nan)
        for name, value in {"multiplier": own, **both}.items()
    }
    columns["governs"] = first_true(("steel", "concrete"), limited & (numbers["steel_governs"] > 0.0), limited)
    columns |= {name: numbers[name] for name in _SHOWN}
    if "in_deck" in numbers:
        columns["critical_member"] = first_true(("deck", "arch"), valid & numbers["in_deck"], valid)
    cracks, slack = numbers["cracked"] & np.isfinite(numbers["deflection"]), numbers.get("slack", 0.0) > 0.0
    columns |= members.linear_bar_columns(variants.v, numbers) if has_bars(variants.v) else {}
    return columns | {
        "warning": all_true((_CRACKS, members.GOES_SLACK), cracks, slack),
        "live": both["multiplier_live"],
    }, run


def _stresses_in(details: results.ServiceDetails) -> dict[str, Any]:
    stresses = fields_in(written(details.stresses, "x"))
    return {"x": stresses["x"], "concrete_stresses": stresses["concrete"], "steel_stresses": stresses["steel"]}


def _result(variants: Variants) -> Service:
    v, (columns, (numbers, details)) = variants.v, _run(variants, ONE, True)
    fields = {name: value for name, value in known_values(columns).items() if name != "live"}
    arch = critical = details
    if is_frame(v):
        arch, critical = details.arch, details.deck if fields.get("critical_member") == "deck" else details.arch
        fields |= members.bars_of(v, details.bars, *details.bar_forces)
        fields["deck"] = _stresses_in(details.deck) if v.deck.is_given else {}
    dead = critical.corners[:, 0]
    return Service(
        **fields,
        **_stresses_in(arch),
        critical_section=int(numbers["critical_section"][0]),
        deflections=np.column_stack([*fields_in(written(arch.deflections, "x")).values()]),
        dead_forces=dead,
        service_domain=dead + critical.corners[:, 1:].T,
        limit_domain=critical.limit.T,
    )


def _stated_section_rule(v: Variant) -> Iterator[Fault]:
    section = v.section
    for name, law in (("area", section.area), ("inertia", section.inertia)) if section.is_stated else ():
        yield Fault(lacks(law), name, "the stresses of a plastic section need it; add it to [section]")


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield from elastic.rules(model, v, points)
    for section in (v.section, v.deck.section)[: 1 + int(v.deck.is_given)]:
        mend = "this section needs it; add it"
        yield Fault(absent(v.service.concrete_stress) & (not section.is_stated), "concrete_stress", mend)
        yield Fault(absent(v.service.steel_stress) & (not section.has_joints), "steel_stress", mend)
    yield from _stated_section_rule(v)
    yield from of_the_deck(_stated_section_rule, v)


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield elastic.lane_under_axles(v, "service")
    yield Notice(
        has_bars(v), "The service analysis gives the forces of the posts and the tie, and limits none of them."
    )
    yield Notice(
        bool(v.section.is_stated or v.deck.section.is_stated),
        "A plastic section has no depth of its own. Its stresses are those of a web and two flanges with its area, "
        "inertia, moment and squash_load; or of a solid rectangle, if it has no squash_load.",
    )


ANALYSIS = Analysis(
    "service",
    lambda variants, valid: _run(variants, valid, False)[0],
    _result,
    cost=lambda variants: 4.0 * elastic.cost(variants) + 4.0 * variants.most_sections,
    assumption=(
        "Service: forces and deflections are those of the uncracked arch, and stresses those of cracked sections."
    ),
    needs=lambda model: ("arch", "section", "service"),
    rules=_rules,
    notices=_notices,
    modes=lambda model: ("governs",),
    extremes=(
        lowest("multiplier_all"),
        lowest_on_one_scale("live", "multiplier_live"),
        *map(greatest, ("concrete_stress", "steel_stress", "deflection_live")),
        greatest("deflection", "deflection_x"),
        *members.BAR_EXTREMES,
    ),
    follows_scaling=True,
    takes_traffic=True,
    unlisted=("warning", "live"),
    precision=1e-9,
    finest=1280,
)
