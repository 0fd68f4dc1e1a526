"""The elastic check: forces, envelopes, influence lines, edge stresses, first yield and thrust loss."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fastarch_kernels.analyses import elastic as check
from fastarch_kernels.analyses.details import Details
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.elastic import flexibility, influence
from fastarch_kernels.elastic.envelopes import BEFORE_A_SECTION, Work
from fastarch_kernels.sections import effects

from ..batch.columns import STATUSES, Columns, Labels, known_values
from ..batch.notices import Notice
from ..batch.variants import Variants
from ..model.document import Document, section_of
from ..model.faults import Fault, lacks
from . import ONE, Analysis, Floats, Valid, Worst, highest, limit, lowest
from .envelope_sections import with_sections_of_collapse
from .limit import Reactions
from .moving import arrangements
from .results import NO_DETAILS, fields_in, new_details, new_records, written
from .scratch import scratch_table

MAX_SEGMENTS = 20_000  # an envelope takes time quadratic in the segments


@dataclass(frozen=True)
class SectionLines:
    """Moments in one section under a unit downward load at each `load_x`."""

    section: int
    x: float
    moment: Floats
    moment_intrados: Floats
    moment_extrados: Floats
    moment_kern_lower: Floats
    moment_kern_upper: Floats


@dataclass(frozen=True)
class Influence:
    load_x: Floats
    thrust: Floats
    vertical_left: Floats
    vertical_right: Floats
    moment_left: Floats
    moment_right: Floats
    sections: tuple[SectionLines, ...]


@dataclass(frozen=True)
class Elastic(Worst):
    """Arrays have a value for each section. An envelope is (least, greatest) under dead and live loads together.

    The two domains are polygons of (N, M) in the critical section, the first to yield when all loads grow.
    """

    status: str
    first_yield_all: float
    first_yield_live: float
    thrust: float
    thrust_loss_shortening: float
    thrust_loss_temperature: float
    thrust_loss_spread: float
    moment_min: float
    moment_max: float
    stress_min: float | None
    stress_max: float | None
    critical_section: int
    reactions_dead: Reactions
    reactions_live: Reactions
    x: Floats
    moment_dead: Floats
    axial_dead: Floats
    shear_dead: Floats
    moment_live: Floats
    axial_live: Floats
    shear_live: Floats
    envelopes: dict[str, Floats]
    influence: Influence
    service_domain: Floats
    limit_domain: Floats

    TABLES: ClassVar = {"section": ("x", "axial_dead", "moment_dead", "axial_live", "moment_live")}


def scratch(variants: Variants, valid: Valid, extra_effects: int) -> Work:
    rows = flexibility.FINE_ROWS, flexibility.FINE_ROWS, (effects.MOST_LIMITED + extra_effects) * effects.EFFECT_ROWS
    return Work(*(scratch_table(variants, valid, count, 2) for count in (*rows, influence.INFLUENCE_ROWS)))


class _Run(NamedTuple):
    found: dict[str, Floats]
    details: Details
    units: Any


def _run_once(variants: Variants, valid: Valid, in_full: bool) -> _Run:
    work = scratch(variants, valid, check.PLAIN_EFFECTS + check.DIRECTIONS * in_full)
    rows, sections = work.effects.shape
    details = new_details(sections, 0, rows) if in_full else NO_DETAILS
    out, units = new_records(check.ElasticResult, variants.count), new_records(check.UnitLoad, sections * in_full)
    check.elastic_check(variants.batch(valid), work, out, details, units)
    return _Run(fields_in(out), details, units)


def _columns_of(found: dict[str, Floats], valid: Valid) -> Columns:
    status = np.where(valid, np.where(np.isfinite(found["thrust"]), code.OK, code.NOT_CONVERGED), code.INVALID)
    numbers = {name: column for name, column in found.items() if name not in ("critical_section", "limited")}
    return {"status": Labels(status.astype(np.int8), STATUSES), **numbers}


def _first_yield(v: Variant, columns: Any) -> Floats:
    return np.where(v.analysis.scaling == code.SCALE_ALL, columns["first_yield_all"], columns["first_yield_live"])


def _run(variants: Variants, valid: Valid, in_full: bool) -> _Run:
    run = _run_once(variants, valid, in_full)
    finer = with_sections_of_collapse(variants, valid, _first_yield(variants.v, run.found))
    return _run_once(finer, valid, in_full) if finer else run


def effects_in(details: Details, sections: int) -> Floats:
    """Indexed by load effect, row and section."""
    return details.effects[:, :sections].reshape(-1, effects.EFFECT_ROWS, sections)


def _polygon(weights: Floats, ranges: Floats, reach: Floats) -> Floats:
    """The (N, M) with each weights·(M, N) in its range, within ± reach: a box, cut by one half-plane after another."""
    corners = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]) * reach
    for normal, bound in zip([*weights[:, ::-1], *-weights[:, ::-1]], [*ranges[:, 1], *-ranges[:, 0]], strict=True):
        over, kept = corners @ normal - min(bound, 1e300) - 1e-13 * np.abs(normal) @ reach, []
        for a, b, over_a, over_b in zip(corners, np.roll(corners, -1, 0), over, np.roll(over, -1), strict=True):
            kept += [a] * int(over_a <= 0.0)
            if (over_a <= 0.0) != (over_b <= 0.0):
                kept.append(a + (b - a) * over_a / (over_a - over_b))
        corners = np.array(kept).reshape(-1, 2)
    return corners


def _domains(blocks: Floats, ranges: Floats, limited: int) -> tuple[Floats, Floats]:
    """Of one section. A limit domain that is open is cut off well beyond the service domain."""
    bending = blocks[:, effects.SHEAR] == 0.0
    weights, traced = blocks[:, : effects.SHEAR], bending & np.isfinite(ranges[:, 0])
    reach = np.abs(ranges[[limited + check.AXIAL_FORCE, limited + check.AXIS_MOMENT]]).max(axis=1) + 1e-9
    service = _polygon(weights[traced], ranges[traced], 2.0 * reach)
    strips = np.flatnonzero(bending[:limited])
    limits, lever = blocks[strips][:, [effects.LOWER, effects.UPPER]], blocks[0, effects.AXIAL]
    moment = max(np.abs(limits[np.isfinite(limits)]).max(), 3.0 * reach[1], 3.0 * lever * reach[0])
    axial = 2.0 * moment / lever if lever else max(3.0 * reach[0], 1.0)
    return service, _polygon(weights[strips], limits, np.array([axial, 2.0 * moment]))


def _influence(variants: Variants, units: Any, sections: Any, stresses: Floats) -> Influence:
    u, x, moment, reaction, thrust = fields_in(units).values()
    per_redundant = limit.unit_forces(sections)

    def in_section(j: int) -> SectionLines:
        """A load to its left acts there as less of the reaction would, and as a moment."""
        own = sections[j]
        is_left = u < own.u - BEFORE_A_SECTION
        bending, axial, _ = per_redundant[:, j] @ [moment + is_left * x, reaction - is_left, thrust]
        kern = stresses[:, effects.AXIAL, j] / stresses[:, effects.MOMENT, j]
        poles = (0.0, -own.lever, own.lever, *kern)
        return SectionLines(j, float(own.x), *(bending + pole * axial for pole in poles))

    span = variants.v.arch.span
    places = variants.model.analysis.influence_at or (0.0, 0.25 * span, 0.5 * span)
    chosen = tuple(in_section(int(np.argmin(np.abs(sections["x"] - place)))) for place in places)
    ends = in_section(0).moment, in_section(len(sections) - 1).moment
    return Influence(x, thrust, reaction, 1.0 - reaction, *ends, chosen)


def _result(variants: Variants) -> Elastic:
    found, details, units = _run(variants, ONE, True)
    critical, limited = int(found["critical_section"][0]), int(found["limited"][0])
    s = written(details.sections, "x")
    blocks = effects_in(details, len(s))[: limited + check.PLAIN_EFFECTS + check.DIRECTIONS]
    dead, live = limit.forces_in(s, "dead"), limit.forces_in(s)
    ranges = (blocks[:, : effects.LOWER] * dead).sum(axis=1, keepdims=True) + blocks[
        :, [effects.LEAST, effects.GREATEST]
    ]
    names = ("moment", "axial", "shear", "stress_extrados", "stress_intrados")
    envelopes = dict(zip(names, ranges[limited:], strict=False)) | {
        "moment_extrados": ranges[0],
        "moment_intrados": ranges[1],
    }
    stresses = blocks[limited + check.EXTRADOS_STRESS : limited + check.PLAIN_EFFECTS]
    envelopes["moment_kern_lower"] = np.sort(envelopes["stress_extrados"] / stresses[0, effects.MOMENT], axis=0)
    envelopes["moment_kern_upper"] = envelopes["stress_intrados"] / stresses[1, effects.MOMENT]
    service, limiting = _domains(blocks[:, :, critical], ranges[:, :, critical], limited)
    forces: dict[str, Any] = {
        f"{name}_{load}": values[k]
        for load, values in (("dead", dead), ("live", live))
        for k, name in enumerate(names[:3])
    }
    return Elastic(
        **known_values(_columns_of(found, ONE)),
        **forces,
        critical_section=critical,
        reactions_dead=limit.reactions_of(s, dead),
        reactions_live=limit.reactions_of(s, live),
        x=s["x"].copy(),
        envelopes=envelopes,
        influence=_influence(variants, written(units, "x"), s, stresses),
        service_domain=service,
        limit_domain=limiting,
    )


def rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    too_fine = v.arch.segments > MAX_SEGMENTS
    yield Fault(too_fine, "segments", f"an elastic analysis takes at most {MAX_SEGMENTS:,}; lower it")
    low, high = np.nan_to_num(v.loads.temperature.low), np.nan_to_num(v.loads.temperature.high)
    imposed = (low != 0.0) | (high != 0.0) | (v.loads.spread != 0.0)
    yield Fault(
        v.loads.temperature.low > v.loads.temperature.high, "temperature_low", "it is above the high; swap them"
    )
    yield from section_of(model).stiffness_faults(v, imposed, "a temperature or a spread")
    if v.section.is_stated:
        rigid = lacks(v.section.area) & (v.arch.shape == code.STRAIGHT)
        yield Fault(imposed & rigid, "area", "a temperature or a spread in a beam needs it; add it to [section]")


def lane_under_axles(v: Variant, analysis: str) -> Notice:
    return Notice(
        (v.vehicle.lane_gap > 0.0) & (v.vehicle.scale != 0.0),
        f"The {analysis} analysis lets the vehicle's lane load run under its axles too, which is on the safe side.",
    )


def cost(variants: Variants) -> float:
    sections, moving = variants.most_sections, 20.0 * variants.v.vehicle.axle_count * arrangements(variants)
    return 5.0 + 0.1 * sections + 1e-3 * (1.0 + moving) * sections**2


ANALYSIS = Analysis(
    "elastic",
    lambda variants, valid: _columns_of(_run(variants, valid, False).found, valid),
    _result,
    cost,
    assumption="Elastic check: the stiffness is that of the gross, uncracked section.",
    stated=("first_yield_all", "first_yield_live"),
    rules=rules,
    notices=lambda model, v: [lane_under_axles(v, "elastic")],
    headline="first_yield_all",
    margin=_first_yield,
    extremes=(
        *map(lowest, ("first_yield_all", "first_yield_live", "moment_min", "stress_min")),
        *map(highest, ("moment_max", "stress_max")),
    ),
    follows_scaling=True,
    takes_traffic=True,
)
