"""The load that an arch carries as it deflects, cracks and yields."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fastarch_kernels.analyses.nonlinear import capacity, ends, imperfection, links, newton, path, record, trial
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.geometry.table import SPARE
from fastarch_kernels.structure.lane import Run
from fastarch_kernels.traffic.coarse_route import coarse_places_bound
from fastarch_kernels.traffic.probe import Room
from fastarch_kernels.traffic.route import ROUTE_ROWS

from ..batch.columns import STATUSES, Columns, Labels, first_true, known_values, on_one_scale
from ..batch.notices import Notice, all_true, fill_pushes, warning
from ..batch.variants import Variants
from ..model.document import Document, section_of
from ..model.faults import Fault, absent, lacks, present
from . import ONE, Analysis, Floats, Valid, Worst, limit, lowest_on_one_scale, solved
from .moving import (
    arrangements,
    as_runs,
    lane_notice,
    lane_table,
    may_have_lane,
    traffic_columns,
)
from .results import fields_in, new_records, written
from .scratch import aligned_table, blank, scratch_table

MAX_SEGMENTS = 20_000
_PATH_POINTS = 1000
_WARNINGS = (
    warning(
        "nonlinear finds no limit",
        "the arch stiffens as it deflects, and no limit is found; the collapse analysis gives its plastic load",
    ),
    warning(
        "slender concrete with no creep",
        "the concrete is slender and does not creep, though creep adds to its deflection; set creep_coefficient",
    ),
)
_STEEL_IMPERFECTION = warning(
    "the default imperfection may be too small for steel",
    "The imperfection is the default, span/500. Some steel sections need span/300 or more; set arch.imperfection.",
)


@dataclass(frozen=True)
class Nonlinear(Worst):
    """The arrays are of the worst path, at its limit, with a value for each node of the imperfect axis `x`, `y`.

    `path` has rows of (greatest displacement, multiplier), and `crown_deflection` a value for each. Displacements count
    from the unloaded shape. `loss` and `governs` are filled when collapse runs too, unless the fill resists in that.
    """

    status: str
    multiplier: float | None
    limit: str | None
    imperfection: float | None
    warning: str | None
    x: Floats
    y: Floats
    displacement_x: Floats
    displacement_y: Floats
    moment: Floats
    axial: Floats
    curvature: Floats
    strain: Floats
    strain_extrados: Floats
    strain_intrados: Floats
    path: Floats
    crown_deflection: Floats
    vehicle_at: float | None = None
    loss: float | None = None
    governs: str | None = None
    vehicle_reversed: bool | None = None
    vehicle_spacing: float | None = None
    lane_loaded: tuple[tuple[float, float], ...] = ()

    TABLES: ClassVar = {"node": ("x", "displacement_y", "axial", "moment", "strain_extrados", "strain_intrados")}


def _comparison(variants: Variants, carried: Floats) -> Columns:
    """A collapse that the fill resists is that of another structure."""
    is_apart = fill_pushes(variants.v)
    plastic = np.where(is_apart, np.nan, on_one_scale(solved(variants, "collapse")))
    with np.errstate(all="ignore"):
        loss = np.where(plastic > 0.0, 1.0 - np.maximum(carried, 0.0) / plastic, np.nan)
    limited = np.isfinite(np.minimum(plastic, carried))
    governs = first_true(("nonlinear", "collapse"), limited & (carried < plastic), limited)
    return {
        "loss": np.where(np.isfinite(loss), loss, np.nan),
        "governs": governs,
        "lowest": np.where(is_apart, np.inf, np.minimum(plastic, carried)),
    }


class _Details(NamedTuple):
    path: Floats
    nodes: Any
    runs: Any


def _room(variants: Variants, valid: Valid) -> Room:
    vehicle = variants.v.vehicle
    length = variants.greatest(np.ceil((vehicle.length + vehicle.most_stretch) / variants.v.arch.span), valid)
    return Room(blank(ROUTE_ROWS, coarse_places_bound(int(vehicle.axle_count), length)), lane_table(variants, valid))


def _run(variants: Variants, valid: Valid, in_full: bool) -> tuple[Columns, _Details]:
    t = scratch_table(variants, valid, SPARE)
    nodes = links.nodes_bound(t.shape[1])
    rows = aligned_table(imperfection.ALL_ROWS, nodes)
    batch = variants.batch(valid)
    scratch = trial.Scratch(
        batch.points, t, rows, blank(nodes, newton.SOLVED_WIDTH), blank(record.PATH_ROWS, 0), blank(1)
    )
    details = _Details(
        np.full((record.PATH_ROWS, _PATH_POINTS * in_full), np.nan),
        new_records(capacity.NodeDetail, nodes * in_full),
        new_records(Run, nodes * in_full),
    )
    out = new_records(capacity.NonlinearResult, variants.count)
    capacity.capacities(batch, scratch, _room(variants, valid), out, *details)
    found = fields_in(out)
    carried = found["multiplier"]
    cases = ~valid, np.isnan(carried), carried < 0.0, np.isinf(carried)
    status = np.select(
        cases, [code.INVALID, code.NOT_CONVERGED, code.FAILS_UNDER_DEAD_LOAD, code.NO_MECHANISM], code.OK
    )
    limited = (status == code.OK) | (status == code.FAILS_UNDER_DEAD_LOAD)
    uncrept = (variants.v.section.creep_coefficient == 0.0) & (variants.v.section.kind in (code.BOX, code.RC))
    columns: Columns = {
        "status": Labels(status.astype(np.int8), STATUSES),
        "multiplier": np.where(status == code.OK, carried, np.nan),
        "limit": Labels(np.where(limited, found["limit"], -1).astype(np.int8), ("peak", "concrete", "steel")),
        "imperfection": np.where(limited, found["imperfection"], np.nan),
        "warning": all_true(_WARNINGS, found["limit"] == ends.STIFFENS, limited & (found["slender"] > 0.0) & uncrept),
        "links": found["links"],
    }
    columns |= traffic_columns(variants, found)
    columns |= _comparison(variants, carried) if "collapse" in variants.model.analysis.run else {}
    return columns, details


def _result(variants: Variants) -> Nonlinear:
    columns, details = _run(variants, ONE, True)
    row = as_runs(known_values(columns), details.runs)
    row = {name: value for name, value in row.items() if name not in ANALYSIS.unlisted}
    trace = details.path[:, ~np.isnan(details.path[record.PATH_MULTIPLIER])]
    if row["status"] == "ok" and trace.size:  # the path was traced in other steps, and ends within rounding of this
        trace[record.PATH_MULTIPLIER] = np.minimum(trace[record.PATH_MULTIPLIER], row["multiplier"])
        trace[record.PATH_MULTIPLIER, -1] = row["multiplier"]
    row |= fields_in(written(details.nodes, "x"))
    return Nonlinear(
        **row,
        path=trace[[record.DISPLACEMENT, record.PATH_MULTIPLIER]].T,
        crown_deflection=trace[record.CROWN_DEFLECTION],
    )


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield from section_of(model).stiffness_faults(v, True, "the nonlinear analysis")
    yield Fault(v.arch.segments > MAX_SEGMENTS, "segments", f"nonlinear takes at most {MAX_SEGMENTS:,}; lower it")
    yield Fault(
        v.arch.imperfection > 0.1 * v.arch.span, "imperfection", "it is over a tenth of the span; check its unit"
    )
    if v.section.is_stated:
        yield Fault(
            lacks(v.section.area) & present(v.section.squash_load),
            "area",
            "the fibres of a section with a squash_load need it; add it",
        )


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield lane_notice(v, "nonlinear")
    yield limit.arching(v)
    text = (
        "This beam is held at both ends, so in the nonlinear analysis it also hangs between them as a tie. For a beam "
        'that can slide, set supports = "roller".'
    )
    hangs = (v.arch.shape == code.STRAIGHT) & (v.arch.supports != code.ROLLER) & bool(v.section.is_stated)
    yield Notice(hangs, warning("the beam hangs as a tie", text))
    text = "The nonlinear analysis does not turn loads.pressure with the axis, which can be unsafe."
    yield Notice(v.loads.pressure != 0.0, warning("the pressure does not follow the axis", text))
    yield Notice(absent(v.arch.imperfection) & bool(v.section.is_stated), _STEEL_IMPERFECTION)
    text = "The nonlinear analysis leaves out friction: no joint slides in it."
    yield Notice(
        bool(v.section.has_joints) & present(v.section.friction), warning("no joint slides in nonlinear", text)
    )
    yield from map(Notice._make, section_of(model).fibre_doubts(v))


def _cost(variants: Variants) -> float:
    v = variants.v
    places = v.vehicle.axle_count and 30.0 + v.vehicle.axle_count + 16.0 * float(np.max(v.vehicle.length / v.arch.span))
    patterns = 30.0 * may_have_lane(v)
    return (
        20.0
        * max(variants.most_sections, 64)
        * (1.0 + patterns + (places + bool(places) * patterns) * arrangements(variants))
    )


ANALYSIS = Analysis(
    "nonlinear",
    lambda variants, valid: _run(variants, valid, False)[0],
    _result,
    _cost,
    assumption=(
        "Nonlinear: this is an analysis and no proof. Loads keep their direction, and no fibre remembers its past."
    ),
    is_ranked_without_fill=lambda model: "collapse" not in model.analysis.run,
    rules=_rules,
    notices=_notices,
    modes=lambda model: ("limit",),
    also_mapped=lambda model: (
        {"loss": "The share of the collapse load that is lost"} if "collapse" in model.analysis.run else {}
    ),
    extremes=(lowest_on_one_scale("lowest", "governs", follows_scaling=True),),
    follows_scaling=True,
    takes_traffic=True,
    unlisted=("lowest", "links"),
    mesh="links",
    finest=1280,
    precision=path.PRECISION,
)
