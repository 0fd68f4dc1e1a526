"""Allowable stresses in cracked sections, and deflections, under the elastic envelopes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fastarch_kernels.analyses.service import check, results
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.elastic import deflection, flexibility
from fastarch_kernels.elastic.envelopes import Work
from fastarch_kernels.sections import effects
from fastarch_kernels.sections.fibres import FIBRE_ROWS

from ..batch.columns import STATUSES, Columns, Labels, first_true, known_values
from ..batch.notices import Notice, warning
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault, absent, lacks
from . import ONE, Analysis, Floats, Valid, Worst, elastic, greatest, lowest, lowest_on_one_scale
from .results import fields_in, new_records, written
from .scratch import scratch_table

_SHOWN = ("concrete_stress", "steel_stress", "critical_x", "deflection", "deflection_x", "deflection_live")
_LIMIT_POINTS = 720
_CRACKS = warning(
    "the deflections of a cracked section are too small",
    "the section cracks, and its deflections, which are those of the gross section, are too small",
)


@dataclass(frozen=True)
class Service(Worst):
    """Stresses and deflections are under the loads as they are given. A deflection is positive downward.

    The two domains are polygons of (N, M) in the `critical_section`, where the first fibre reaches its stress.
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

    TABLES: ClassVar = {"section": ("x", "concrete_stresses", "steel_stresses")}


def _run(variants: Variants, valid: Valid, in_full: bool) -> tuple[Columns, results.ServiceDetails, Floats]:
    """With the number of each variant's critical section."""
    rows = flexibility.FINE_ROWS, flexibility.FINE_ROWS, check.EFFECTS * effects.EFFECT_ROWS, deflection.DEFLECTION_ROWS
    *work, fibres, found = (
        scratch_table(variants, valid, count, 2) for count in (*rows, FIBRE_ROWS, check.SERVICE_ROWS)
    )
    sections = found.shape[1] * in_full
    details = results.ServiceDetails(
        stresses=new_records(results.SectionStress, sections),
        deflections=new_records(results.Deflection, sections),
        corners=np.full((2, 1 + 2 * check.FAN), np.nan),
        limit=np.full((2, _LIMIT_POINTS * in_full), np.nan),
    )
    out = new_records(results.ServiceResult, variants.count)
    check.check_service(variants.batch(valid), check.Scratch(Work(*work), fibres, found), out, details)
    numbers = fields_in(out)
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
    cracks = (numbers["cracked"] > 0.0) & np.isfinite(numbers["deflection"]) & (not variants.v.section.is_stated)
    return (
        columns | {"warning": first_true((_CRACKS,), cracks), "live": both["multiplier_live"]},
        details,
        numbers["critical_section"],
    )


def _result(variants: Variants) -> Service:
    columns, details, critical = _run(variants, ONE, True)
    del columns["live"]
    stresses = fields_in(written(details.stresses, "x"))
    dead = details.corners[:, 0]
    return Service(
        **known_values(columns),
        critical_section=int(critical[0]),
        x=stresses["x"],
        concrete_stresses=stresses["concrete"],
        steel_stresses=stresses["steel"],
        deflections=np.column_stack([*fields_in(written(details.deflections, "x")).values()]),
        dead_forces=dead,
        service_domain=dead + details.corners[:, 1:].T,
        limit_domain=details.limit.T,
    )


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield from elastic.rules(model, v, points)
    section = v.section
    yield Fault(
        absent(v.service.concrete_stress) & (not section.is_stated), "concrete_stress", "this section needs it; add it"
    )
    yield Fault(
        absent(v.service.steel_stress) & (not section.has_joints), "steel_stress", "this section needs it; add it"
    )
    for name, law in (("area", section.area), ("inertia", section.inertia)) if section.is_stated else ():
        yield Fault(lacks(law), name, "the stresses of a plastic section need it; add it to [section]")


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield elastic.lane_under_axles(v, "service")
    yield Notice(
        bool(v.section.is_stated),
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
    ),
    follows_scaling=True,
    takes_traffic=True,
    unlisted=("warning", "live"),
    precision=1e-9,
    finest=1280,
)
