"""A masonry arch under its dead load: the range of its thrust, and its geometric factor of safety."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels.analyses import thrust as kernel
from fastarch_kernels.analyses.details import Details
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.sections.lens import Lens

from ..batch.bridge import block_rule, has_rings
from ..batch.columns import Columns, known_values
from ..batch.notices import IMPOSED, Notice, all_true, fill_pushes, left_out, load_acts, warning
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault
from ..showing.grids import shown
from . import ONE, Analysis, Check, Floats, Valid, Worst, collapse, highest, limit, lowest
from .lane_proof import unproved_notice, with_proof_decided
from .moving import as_runs, may_have_lane, traffic_columns
from .paths import crosses_fill
from .results import NO_DETAILS, fields_in, new_details, new_records, status_labels, written
from .structures import most_sections, new_blocks, new_ring, room_for
from .vehicle_forms import OfVehicle

_NUMBERS = ("least", "greatest", "geometric_factor", "geometric_factor_live")
_WARNINGS = (
    warning(
        "the ring stands only with the push of its fill",
        "the ring stands only with the push of its fill, which is then taken wherever it helps, so the range and the "
        "geometric factors are generous",
    ),
    warning(
        "seismic load on fill that resists",
        "that push is the static one, though loads.seismic shakes the fill too, and shaken fill resists far less",
    ),
)
_SEARCHES = 4.0  # about so many times, a search for the worst traffic is made on a thinner ring


@dataclass(frozen=True)
class Thrust(Worst, OfVehicle):
    """`greatest` is infinite if a straight line fits in the ring. An eccentricity is toward the extrados.

    All is of the ring alone, unless it `needs_fill` to stand. The traffic is where it gives `geometric_factor_live`.
    """

    status: str
    least: float | None
    greatest: float | None
    geometric_factor: float | None
    geometric_factor_live: float | None
    x: Floats
    y: Floats
    inclination: Floats
    eccentricity_least: Floats
    eccentricity_greatest: Floats
    needs_fill: bool | None = None
    warning: str | None = None
    vehicle_at: float | None = None
    vehicle_reversed: bool | None = None
    vehicle_spacing: float | None = None
    lane_loaded: tuple[tuple[float, float], ...] = ()
    lane_proved: bool | None = None


class _Run(NamedTuple):
    out: Any
    details: Details
    eccentricities: Floats


def _run_on(new_structure: Callable[..., Any], variants: Variants, valid: Valid, in_full: bool) -> _Run:
    batch = variants.batch(valid)
    structure = new_structure(variants, valid, Lens(), batch.points)
    details = new_details(most_sections(structure), len(structure.hinges)) if in_full else NO_DETAILS
    run = _Run(new_records(kernel.ThrustResult, variants.count), details, np.full((2, len(details.sections)), np.nan))
    kernel.thrust_limits(structure, batch, room_for(structure, variants, valid), *run)
    return run


def _run(variants: Variants, valid: Valid, in_full: bool = False) -> tuple[Columns, _Run]:
    """The ring alone; and where that falls, the ring with its fill."""
    variants = with_proof_decided(variants).with_cells({"analysis.scaling": code.SCALE_LIVE})
    if crosses_fill(variants.v) and not has_rings(variants.v):
        run = _run_on(new_blocks, variants.with_cells({"run.without_pushes": 1.0}), valid, in_full)
    else:
        run = _run_on(new_ring, variants, valid, in_full)
    needs_fill = (run.out["status"] == code.FAILS_UNDER_DEAD_LOAD) & fill_pushes(variants.v)
    if needs_fill.any():
        alone, run = run, _run_on(new_blocks, variants, needs_fill, in_full)
        run.out[~needs_fill] = alone.out[~needs_fill]
        needs_fill &= run.out["status"] == code.OK
    found = fields_in(run.out)
    columns: Columns = {"status": status_labels(found["status"]), **{name: found[name] for name in _NUMBERS}}
    columns |= {"needs_fill": needs_fill} if variants.model.fill else {}
    columns |= traffic_columns(variants, found)
    columns |= {"lane_proved": found["lane_proved"] > 0.0} if may_have_lane(variants.v) else {}
    return columns | {"warning": all_true(_WARNINGS, needs_fill, needs_fill & (variants.v.loads.seismic != 0.0))}, run


def _result(variants: Variants) -> Thrust:
    columns, (_, details, eccentricities) = _run(variants, ONE, in_full=True)
    sections = written(details.sections, "x")
    least, greatest = eccentricities[:, : len(sections)]
    row = as_runs(known_values(columns), details.runs)
    return Thrust(**row, **limit.axis_in(sections), eccentricity_least=least, eccentricity_greatest=greatest)


def _finding(result: Thrust, is_alone: bool) -> tuple[str, str] | None:
    factors = {"geometric_factor": "the dead load", "geometric_factor_live": "the live loads too"}
    field = min(factors, key=lambda field: getattr(result, field))
    is_short = getattr(result, field) < 1.0
    text = f"thrust gives geometric factor {shown(getattr(result, field))} under {factors[field]}"
    text += ", which is below 1" * is_short + ", without the fill's push" * (is_short and result.needs_fill is False)
    return (text, field) if is_alone or is_short else None


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield Fault(not v.section.has_joints, "analysis.run", 'thrust is for kind = "masonry"; remove it')
    yield from block_rule(v)


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield Notice(
        fill_pushes(v), "The thrust analysis leaves out the push of the fill, unless the ring needs it to stand."
    )
    yield unproved_notice(v, "thrust")
    yield from left_out(v, "thrust", IMPOSED, "a small movement only moves the thrust within its range")


def _cost(variants: Variants) -> float:
    v = variants.v
    searches = may_have_lane(v) or (v.vehicle.axle_count and np.any(load_acts(v, "moving vehicle")))
    own = (40.0 + 0.5 * variants.most_sections) * (40.0 if np.any(fill_pushes(v)) else 1.0)
    return own + _SEARCHES * (own + collapse.ANALYSIS.cost(variants)) * bool(searches)


ANALYSIS = Analysis(
    "thrust",
    lambda variants, valid: _run(variants, valid)[0],
    _result,
    _cost,
    assumption="Thrust: the geometric factor keeps the loads as they are, and leaves out crushing and friction.",
    summary={"geometric_factor": "geometric factor", "geometric_factor_live": "geometric factor live"},
    finding=_finding,
    checks=lambda model, v, row: [Check("thrust: geometric factor", row["geometric_factor_live"], 1.0)],
    takes_mitred_extrados=True,
    takes_frames=False,
    rules=_rules,
    notices=_notices,
    uses_resistance=True,
    takes_traffic=True,
    headline="geometric_factor",
    margin=lambda v, columns: np.fmin(columns["geometric_factor"], columns["geometric_factor_live"]),
    extremes=(
        *(lowest("least"), highest("greatest")),
        *map(lowest, ("geometric_factor", "geometric_factor_live", "lane_proved")),
    ),
    unlisted=("warning",),
)
