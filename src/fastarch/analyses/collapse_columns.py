"""The columns of a batch at collapse, by whichever path serves it, and what they cost."""

from typing import Any

import numpy as np

from fastarch_kernels.analyses import output
from fastarch_kernels.core import variant as code
from fastarch_kernels.programs.four.warm_start import WarmStarts
from fastarch_kernels.traffic.route import MOST_SECTIONS
from fastarch_kernels.traffic.worst_lane import MOST_PROVED

from ..batch.bridge import all_segments, has_rings, has_road, is_of_blocks, is_viaduct
from ..batch.columns import Columns, Labels
from ..batch.frame import collapses_as_frame, has_bars
from ..batch.notices import all_true, fill_pushes, warning
from ..batch.variants import Variants
from ..model.document import section_of
from ..model.faults import anywhere, has_law
from . import Valid, blocks, limit, members
from .lane_proof import proof_cost, segments_in, tries_every_pattern
from .limit import run_collapse
from .moving import (
    arrangements,
    lane_columns,
    may_have_lane,
    vehicle_columns,
)
from .paths import Path, is_fixed_at, kept_to_its_paths, may_take
from .simd_batch import solve_abreast
from .warm_starts import COLD, run_warm

_SOLVED_SHARE = 0.04  # of the places, where Boussinesq's stress lets high gaps be passed over
_WARNINGS = (
    warning(
        "a slender arch may carry less than its collapse load",
        "the arch is so slender that its deflection may cost more than a tenth of the multiplier; "
        'add "nonlinear" to run',
    ),
    warning(
        "a joint slides",
        "a joint slides and is taken to open as it does, which real joints hardly do, so the true load may be lower",
    ),
    warning("shear fails first", "shear fails before the mechanism forms, so the multiplier is not reached"),
)


def warnings_of(variants: Variants, out: output.Output) -> Labels:
    slides: Any
    v, slender, slides, shears = variants.v, np.zeros(variants.count, bool), False, False
    if not is_viaduct(v):  # the nonlinear analysis tells what is lost, but only of a ring that its fill does not push
        slender = (out.labels[output.SLENDER] >= 0) & (
            fill_pushes(v) | ("nonlinear" not in variants.model.analysis.run)
        )
    if v.section.has_joints and anywhere(has_law(v.section.friction) | (v.section.rings > 1.0)):
        slides = (out.labels[output.SLIDES] > 0) & (out.labels[output.STATUS] == code.OK)
    if limit.has_reinforced_member(variants.model):
        shears = out.numbers[output.SHEAR_UTILISATION] > 1.0
    return all_true(_WARNINGS, slender, slides, shears)


def placing_columns(variants: Variants, out: output.Output) -> Columns:
    return vehicle_columns(variants, *(out.numbers[row] for row in range(output.POSITION, output.FORM + 1)))


def is_lane_proved(variants: Variants, out: output.Output) -> Any:
    return tries_every_pattern(variants.v) | (out.labels[output.LANE_PROVED] > 0)


def bar_columns(variants: Variants, out: output.Output) -> Columns:
    v, (least, most, tie) = variants.v, out.numbers[output.POST_LEAST :]
    return members.bar_columns(v, least, most, tie / v.arch.span if v.tie.is_given and is_of_blocks(v) else tie)


def _columns_of(variants: Variants, out: output.Output) -> Columns:
    columns = limit.bound_columns(variants, out, collapses_as_frame(variants.v))
    columns |= {"thrust": out.numbers[output.THRUST]} | bar_columns(variants, out)
    if has_rings(variants.v):
        columns = {name: column for name, column in columns.items() if not name.startswith("hinge")}
    if is_viaduct(variants.v):
        columns = {name: column for name, column in columns.items() if not name.startswith(("hinge", "thrust"))}
    if is_of_blocks(variants.v):
        columns |= blocks.mechanism_columns(variants, out)
    if limit.has_reinforced_member(variants.model):
        columns["shear_utilisation"] = out.numbers[output.SHEAR_UTILISATION]
    columns |= placing_columns(variants, out)
    if may_have_lane(variants.v):
        columns |= lane_columns(variants, out.numbers[output.LANE_START :])
        columns["lane_proved"] = is_lane_proved(variants, out)
    return columns | {"warning": warnings_of(variants, out)}


def _run_batch(variants: Variants, valid: Valid, starts: WarmStarts) -> output.Output:
    out = limit.new_output(variants.count)
    if may_take(variants, Path.VARIANTS_ABREAST) and solve_abreast(variants, valid, starts, out):
        if not out.labels[output.STATUS].any():
            return out
        variants = variants.with_cells({"run.keeps_solved": 1.0})
    return run_collapse(variants, valid, starts, out).out


def without_ring_friction(variants: Variants, valid: Valid, status: Any, multiplier: Any) -> Columns:
    """From the results with it, of which the status is a code. It is 0 if the rings would then fall."""
    if not has_rings(variants.v):
        return {}
    if not is_fixed_at(variants.v.section.ring_friction, 0.0):
        out = blocks.run_blocks(variants.with_cells({"section.ring_friction": 0.0}), valid, False)
        status, multiplier = out.labels[output.STATUS], out.numbers[output.MULTIPLIER]
    return {"multiplier_no_ring_friction": np.where(status == code.FAILS_UNDER_DEAD_LOAD, 0.0, multiplier)}


def collapse_columns(variants: Variants, valid: Valid, is_own: bool = True) -> Columns:
    """If the loads are not the model's own, its mechanism is no start."""
    variants = kept_to_its_paths(variants)
    is_warm = is_own and may_take(variants, Path.WARM_START)
    if not may_take(variants, Path.FOUR_UNKNOWNS):
        return _columns_of(variants, blocks.run_blocks(variants, valid, is_warm))
    if may_have_lane(variants.v) or not is_warm:  # a lane's search begins with patterns of its own
        return _columns_of(variants, _run_batch(variants, valid, COLD))
    return _columns_of(variants, run_warm("collapse", _run_batch, variants, valid))


def collapse_cost(variants: Variants) -> float:
    sections, axles = variants.most_sections, variants.v.vehicle.axle_count
    places = 4.0 * variants.greatest(variants.v.vehicle.positions) + axles * min(sections, MOST_SECTIONS)
    one_place = (0.5 + sections / 160.0) * section_of(variants.model).COST
    if anywhere(has_road(variants.v)):
        spans = max(variants.greatest(variants.v.viaduct.spans), 1)
        one_place, places = 10.0 * one_place * spans * (1.0 + sections / 300.0), places * spans / 2.0
    if variants.v.fill.is_given and is_fixed_at(variants.v.fill.dispersal, code.BOUSSINESQ):
        places *= _SOLVED_SHARE
    if has_bars(variants.v):
        one_place *= 5.0 + 0.3 * (3.0 + variants.greatest(variants.v.deck.posts)) ** 2
    if has_rings(variants.v):
        one_place = 0.05 * variants.greatest(variants.v.section.rings * all_segments(variants.v)) ** 3
    crossing = places * (1.0 + 0.1 * axles) * arrangements(variants)
    if not may_have_lane(variants.v):
        return one_place * (1.0 + crossing)
    patterns = 2**MOST_PROVED * anywhere(segments_in(variants.v) <= MOST_PROVED)
    return one_place * (40.0 + 3.0 * crossing + patterns) + proof_cost(variants)
