"""What results say of the vehicle and the lane: where they do most harm, and whether that is proved."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from fastarch_kernels.core.variant import Variant
from fastarch_kernels.structure import lane
from fastarch_kernels.structure.loading import axles_of
from fastarch_kernels.traffic.route import MOST_SECTIONS

from ..batch.bridge import all_segments
from ..batch.columns import Columns
from ..batch.notices import Notice, load_acts, warning
from ..batch.variants import Variants
from ..batch.vehicle import count_of_forms, omittable_axles
from ..model.faults import anywhere, no, varies
from . import Floats, Valid
from .results import written
from .scratch import scratch_table
from .vehicle_forms import form_columns, form_in

LANE_COLUMNS = ("lane_start", "lane_stop", "lane_length")


def arrangements(variants: Variants) -> float:
    """About how many times the vehicle crosses."""
    vehicle = variants.v.vehicle
    directions = 1.0 + anywhere(no(vehicle.is_symmetric > 0.0) & (vehicle.both_ways != 0.0))
    return directions * (1.0 + 8.0 * anywhere(vehicle.most_stretch)) * variants.greatest(count_of_forms(variants.v))


def may_have_lane(v: Variant) -> bool:
    return any(varies(cell) or cell != 0.0 for cell in (v.loads.lane, v.vehicle.lane))


def vehicle_columns(variants: Variants, at: Floats, turned: Floats, stretch: Floats, form: Floats) -> Columns:
    """Its direction, its spacing and its form are given only where a search can change them."""
    given, v = variants.model.loads.vehicle, variants.v
    if not given:
        return {}
    columns: Columns = {"vehicle_at": at}
    if given.standard or given.both_ways or varies(v.vehicle.both_ways):
        columns["vehicle_reversed"] = turned != v.vehicle.reversed
    if varies(v.vehicle.most_stretch) or v.vehicle.most_stretch:
        columns["vehicle_spacing"] = np.where(v.vehicle.most_stretch > 0.0, v.vehicle.gap + stretch, np.nan)
    return columns | form_columns(v, np.where(np.isnan(at), np.nan, form))


def arranged_cells(v: Variant, result: Any) -> dict[str, float]:
    """Those that give a vehicle the direction, the spacing and the form that it has in a result."""
    turned = getattr(result, "vehicle_reversed", None)
    cells = {} if turned is None else {"vehicle.reversed": float(turned)}
    if getattr(result, "vehicle_spacing", None) is not None:
        stretch, moved = (
            result.vehicle_spacing - v.vehicle.gap,
            (k for k in axles_of(v) if v.loads.local[k].is_past_gap),
        )
        cells |= {f"loads.local.{k}.start": v.loads.local[k].start + stretch for k in moved}
        cells["vehicle.length"] = v.vehicle.length + stretch
    return cells | {"vehicle.most_stretch": 0.0, "vehicle.has_one_form": 1.0, "vehicle.form": form_in(result)}


def loaded_runs(runs: Any) -> tuple[tuple[float, float], ...]:
    """The x at which each starts and stops."""
    return tuple(written(runs, "start").tolist())


def lane_columns(variants: Variants, extents: Iterable[Floats]) -> Columns:
    return dict(zip(LANE_COLUMNS, extents, strict=False)) if may_have_lane(variants.v) else {}


def lane_patches(
    v: Variant, runs: Iterable[tuple[float, float]], at: float | None
) -> Iterator[tuple[float, float, float]]:
    """The start, the stop and the load of each. A vehicle's own lane may leave a gap around its axles."""
    own, gap = v.vehicle.lane * v.vehicle.scale, (math.inf, math.inf)
    if own and at is not None and v.vehicle.lane_gap > 0.0:
        gap = at - v.vehicle.lane_gap, at + v.vehicle.length + v.vehicle.lane_gap
    for start, stop in runs:
        ends = np.clip([start, *gap, stop], start, stop).tolist()
        pieces = zip(ends, ends[1:], v.loads.lane + own * np.array([1.0, 0.0, 1.0]), strict=False)
        yield from ((left, right, float(weight)) for left, right, weight in pieces if left < right and weight)


def lane_notice(v: Variant, analysis: str, is_proved: Any = False, consequence: str = "") -> Notice:
    """It is not said of a result that has `lane_proved`."""
    axles = ", with the worst set of axles that it found" * bool(anywhere(omittable_axles(v) > 0.0))
    text = f"In the {analysis} analysis, the lane lies on the worst segments that a search found{axles}.{consequence}"
    topic = "the lane's worst pattern is not proved"
    return Notice(load_acts(v, "lane") & no(is_proved), warning(topic, text), "lane_proved")


def search_notices(v: Variant) -> Iterator[Notice]:
    """Of collapse."""
    moves = v.vehicle.axle_count > 0 and load_acts(v, "moving vehicle")
    if v.section.has_joints:
        text = f"With over {MOST_SECTIONS:,} segments, the vehicle's worst place is searched for, and not proved."
        yield Notice(
            moves & (all_segments(v) > MOST_SECTIONS), warning("the vehicle's worst place is not proved", text)
        )
    text = "The vehicle's last spacing is tried in steps over its range."
    has_range = (v.vehicle.most_stretch > 0.0) & (v.vehicle.middle_stretch == 0.0)
    yield Notice(moves & has_range, warning("the vehicle's spacing is tried in steps", text))
    text = "The vehicle is parked, and so has the shortest of its spacings. Remove at, and all are tried."
    yield Notice(no(moves) & (v.vehicle.middle_stretch > 0.0), warning("only the shortest spacing is tried", text))


def lane_table(variants: Variants, valid: Valid) -> Floats:
    """For one span."""
    return scratch_table(variants, valid, lane.LANE_ROWS) if may_have_lane(variants.v) else np.empty((0, 0))


def as_runs(row: dict[str, Any], runs: Any) -> dict[str, Any]:
    """A row, with all the lane's runs in the place of its longest."""
    return {name: value for name, value in row.items() if name not in LANE_COLUMNS} | {"lane_loaded": loaded_runs(runs)}


def traffic_columns(variants: Variants, found: dict[str, Floats]) -> Columns:
    """From the fields of a kernel's `Traffic`."""
    columns = vehicle_columns(variants, found["at"], found["turned"], found["stretch"], found["form"])
    return columns | lane_columns(variants, map(found.__getitem__, LANE_COLUMNS))
