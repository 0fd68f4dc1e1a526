"""In-plane buckling and snap-through; and, when collapse runs too, which of them governs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels.analyses import output
from fastarch_kernels.analyses.buckling import banded, critical, elements, frame_mesh, loading, of_frame
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.elastic.flexibility import FINE_ROWS
from fastarch_kernels.structure.lane import Run

from ..batch import frame
from ..batch.columns import STATUSES, Columns, Labels, first_true, known_values, on_one_scale
from ..batch.notices import IMPOSED, Notice, fill_pushes, left_out, warning
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault, absent, lacks, present
from ..stability import shallow_arch
from . import ONE, Analysis, Floats, Reached, Valid, limit, lowest, lowest_on_one_scale, members, solved
from . import elastic as gross
from .members import OfMembers
from .moving import LANE_COLUMNS, as_runs, lane_columns, lane_notice, lane_table, may_have_lane
from .rankine import live_estimate
from .results import fields_in, new_records, status_labels, written
from .scratch import blank, scratch_table
from .structures import most_sections, new_elastic_frame, new_skeleton
from .vehicle_forms import OfVehicle, form_columns
from .warm_starts import COLD

_MIRRORED = 0.99
_ON_ONE_SCALE = ("live", "lowest", "combined")  # unlisted columns, which are negative where the dead load fails
_WARNINGS = (
    warning(
        "the arch sags before it buckles",
        "the arch is so shallow that it sags before it buckles, and the linear multiplier is too high",
    ),
    warning(
        "the dead load is past the Rankine–Merchant estimate",
        "the dead load alone is past the Rankine–Merchant estimate, so the arch may not stand",
    ),
    warning(
        "the arch bends before it buckles",
        "the load bends the arch before it buckles, and the linear multiplier can be far too high",
    ),
)


@dataclass(frozen=True)
class Buckling(OfMembers, OfVehicle):
    """The mode is at the nodes x, y, scaled to a greatest movement of 1.

    `path` has rows of (crown deflection, multiplier), for a shallow two-hinged arch. The fields from
    `multiplier_live` to `rankine_merchant` are filled when collapse runs too, and use its scaling.
    """

    status: str
    multiplier: float | None
    mode: str | None
    sag: float | None
    warning: str | None
    shallowness: float | None
    snap_through: float | None
    shallow_bifurcation: float | None
    first_instability: str | None
    symmetric: bool | None
    x: Floats
    y: Floats
    mode_x: Floats
    mode_y: Floats
    path: Floats
    multiplier_live: float | None = None
    governs: str | None = None
    governing_multiplier: float | None = None
    rankine_merchant: float | None = None
    lane_loaded: tuple[tuple[float, float], ...] = ()


def _compared(model: Document) -> bool:
    return "collapse" in model.analysis.run


class _Run(NamedTuple):
    out: dict[str, Floats]
    nodes: Any
    runs: Any
    bars: Any = None

    def limits(self, proportional: Any) -> tuple[Floats, Floats]:
        """The linear and the shallow arch's multiplier: infinite for no limit, negative if the dead load fails."""
        out = self.out
        linear = np.where(out["status"] == code.NO_COMPRESSION, np.inf, out["multiplier"])
        shallow = np.fmin(out["snap_through"], out["branching"])
        return (
            np.where(proportional, linear, out["live_multiplier"]),
            np.where(proportional, shallow, out["live_shallow"]),
        )


def _buckle_frames(variants: Variants, valid: Valid, with_live: bool, in_full: bool) -> _Run:
    batch = variants.batch(valid)
    elastic = new_elastic_frame(variants, valid, batch.points, 0)
    bars = elastic.fine.bars
    most = min(most_sections(elastic.fine) // 2, 2 * (elements.MOST_ELEMENTS + len(bars) + 4))
    skeleton, size, entries = new_skeleton(most, elements.NODE_WIDTH, len(bars))
    pencil = frame_mesh.Skyline._make([*blank(3, entries), *blank(2, size), skeleton.ends])
    scratch = of_frame.FrameScratch(elastic, skeleton, blank(4, banded.ROW_WIDTH), pencil)
    out = new_records(critical.BucklingResult, variants.count)
    nodes, runs = (new_records(kind, most_sections(elastic.fine) * in_full) for kind in (critical.ModeNode, Run))
    of_frame.buckle_frames(batch, scratch, lane_table(variants, valid), with_live, out, nodes, runs)
    return _Run(fields_in(out), nodes, runs, bars)


def _buckle(variants: Variants, valid: Valid, with_live: bool, in_full: bool = False) -> _Run:
    if frame.is_frame(variants.v):
        return _buckle_frames(variants, valid, with_live, in_full)
    size = 3 * elements.MOST_ELEMENTS + 32
    pencil = banded.Pencil._make([*blank(3, size, banded.ROW_WIDTH), *blank(2, size)])
    t, lines = (scratch_table(variants, valid, count, 2) for count in (FINE_ROWS, loading.LINE_ROWS))
    mesh = blank(elements.MOST_ELEMENTS + 4, elements.NODE_WIDTH)
    scratch = loading.Scratch(t, mesh, blank(4, banded.ROW_WIDTH), pencil, lines)
    out = new_records(critical.BucklingResult, variants.count)
    nodes, runs = (new_records(kind, t.shape[1] * in_full) for kind in (critical.ModeNode, Run))
    critical.buckle(variants.batch(valid), scratch, lane_table(variants, valid), with_live, out, nodes, runs)
    return _Run(fields_in(out), nodes, runs)


def _usage(variants: Variants, valid: Valid) -> Floats:
    out = limit.run_collapse(variants, valid, COLD).out
    linear, shallow = _buckle(variants, valid, False).limits(True)
    plastic = on_one_scale(
        {"status": Labels(out.labels[output.STATUS], STATUSES), "multiplier": out.numbers[output.MULTIPLIER]}
    )
    return 1.0 / np.maximum(plastic, 0.0) + 1.0 / np.where(shallow < linear, shallow, linear)


def _live_multiplier(variants: Variants, valid: Valid) -> Floats:
    linear, shallow = _buckle(variants, valid, True).limits(False)
    return np.where(shallow < 0.0, shallow, linear)


def _comparison(variants: Variants, valid: Valid, run: _Run) -> tuple[Columns, Valid]:
    """Also where the dead load alone is past the Rankine–Merchant estimate, though within both limits."""
    proportional = np.asarray(variants.v.analysis.scaling == code.SCALE_ALL)
    plastic, (linear, shallow) = (
        on_one_scale(solved(variants, "collapse")),
        run.limits(proportional),
    )
    unstable, live = np.where(shallow < linear, shallow, linear), run.out["live_multiplier"]
    least, snaps = np.minimum(plastic, unstable), (shallow < linear) & np.isinf(run.out["branching"])
    limited, known = np.isfinite(least), np.isfinite(least) & (least >= 0.0)
    with np.errstate(all="ignore"):
        combined = 1.0 / (1.0 / plastic + 1.0 / unstable)
        if not proportional.all():
            combined = np.where(proportional, combined, live_estimate(variants, known & ~proportional, least, _usage))
    carried: Any = np.inf
    if "nonlinear" in variants.model.analysis.run:
        carried = np.where(fill_pushes(variants.v), np.inf, on_one_scale(solved(variants, "nonlinear")))
    deflects, governing = carried < least, np.where(carried < least, carried, least)
    columns: Columns = {
        "multiplier_live": np.where(np.isfinite(live) & (live >= 0.0), live, np.nan),
        "governs": first_true(
            ("nonlinear", "collapse", "snap_through", "buckling"),
            deflects,
            limited & (plastic == least),
            limited & snaps,
            limited,
        ),
        "governing_multiplier": np.where(np.isfinite(governing) & (governing >= 0.0), governing, np.nan),
        "rankine_merchant": np.where(known & (combined >= 0.0), combined, np.nan),
        **dict(zip(_ON_ONE_SCALE, (live, governing, np.where(known, combined, least)), strict=True)),
    }
    return columns, known & (combined < 0.0)


def _run(variants: Variants, valid: Valid, in_full: bool = False) -> tuple[Columns, _Run]:
    run = _buckle(variants, valid, _compared(variants.model), in_full)
    out = run.out
    compared, overloaded = _comparison(variants, valid, run) if _compared(variants.model) else ({}, np.False_)
    sags = out["sags"] == 1.0
    likeness, snap, branching = out["likeness"], out["snap_through"], out["branching"]
    columns: Columns = {
        "status": status_labels(out["status"]),
        "multiplier": out["multiplier"],
        "mode": first_true(
            ("symmetric", "antisymmetric", "unsymmetric"),
            likeness > _MIRRORED,
            likeness < -_MIRRORED,
            out["status"] == code.OK,
        ),
        "sag": out["sag"],
        "warning": first_true(
            (members.GOES_SLACK, *_WARNINGS), out["slack"] == 1.0, sags, overloaded, out["bends"] == 1.0
        ),
        "shallowness": out["shallowness"],
        "shallow_load": out["shallow_load"],
        "elements": out["elements"],
        "snap_through": np.where(np.isfinite(snap), snap, np.nan),
        "shallow_bifurcation": np.where(np.isfinite(branching), branching, np.nan),
        "first_instability": first_true(
            ("bifurcation", "snap_through", "none"), np.isfinite(branching), np.isfinite(snap), np.isinf(snap)
        ),
    }
    columns |= form_columns(variants.v, out["form"])
    return columns | compared | lane_columns(variants, map(out.__getitem__, LANE_COLUMNS)), run


def _result(variants: Variants) -> Buckling:
    columns, run = _run(variants, ONE, in_full=True)
    row = as_runs(known_values(columns), run.runs)
    x, y, mode_x, mode_y = fields_in(written(run.nodes, "x")).values()
    arch, deck = slice(count := int(row.pop("elements")) + 1), slice(count, None)
    moves = np.array([mode_x, mode_y]) if row["mode"] else np.empty((2, 0))
    moves /= moves.flat[np.argmax(np.abs(moves))] if row["mode"] else 1.0
    path = np.empty((0, 2))
    if (load := row.pop("shallow_load") or 0.0) > 0.0:
        path = shallow_arch(row["shallowness"]).path * [variants.v.arch.rise, 1.0 / load]
    row = {name: value for name, value in row.items() if name not in _ON_ONE_SCALE}
    symmetric = row["mode"] == "symmetric" if row["mode"] else None
    nodes = {"x": x, "y": y, "mode_x": moves[0], "mode_y": moves[1]}
    row |= members.bars_of(variants.v, run.bars) | {name: values[arch] for name, values in nodes.items()}
    if variants.model.deck:
        row["deck"] = {name: values[deck] for name, values in (nodes | {"y": y + variants.v.deck.level}).items()}
    return Buckling(**row, symmetric=symmetric, path=path)


def _tangent_rule(v: Variant) -> Iterator[Fault]:
    limited = np.isfinite(v.section.proportional_limit)
    yield Fault(limited & absent(v.section.tangent_modulus), "proportional_limit", "it needs tangent_modulus; add that")
    yield Fault(v.section.tangent_modulus > v.section.modulus, "tangent_modulus", "it is above modulus; lower it")
    twice = (v.section.tangent_from_curve > 0.0) & present(v.section.tangent_modulus)
    yield Fault(twice, "tangent_from_curve", "tangent_modulus is given too; remove one")
    by_points = (v.section.tangent_from_curve > 0.0) & (v.section.compressive_strength.count > 0.0)
    yield Fault(by_points, "tangent_from_curve", "it cannot take a strength that is a law of points; remove one")
    if v.section.is_stated:
        yield Fault(limited & lacks(v.section.area), "proportional_limit", "it needs the section's area; add area")


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield from frame.stiffness_faults(model, v, True, "buckling")
    moving = (v.vehicle.axle_count > 0) & absent(v.vehicle.at)
    yield Fault(moving, "vehicle_at", "buckling needs the vehicle in one place; give at")
    yield from _tangent_rule(v)
    yield from frame.of_the_deck(_tangent_rule, v)


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield lane_notice(v, "buckling")
    is_lost, text = gross.whole_stiffness(v).where, "The buckling analysis takes the whole depth, with no mortar lost."
    yield Notice(is_lost, warning("buckling leaves out mortar_loss", text))
    yield from left_out(v, "buckling", IMPOSED, "the elastic analysis shows what it does")


def _limits(model: Document, row: dict[str, Any]) -> Iterator[Reached]:
    """Beside collapse it is on the scaling of that, and counts only where it governs. Alone, it is on all the loads."""
    if not _compared(model):
        names = {"multiplier": "buckling", "shallow_bifurcation": "buckling", "snap_through": "snap-through"}
        yield from (Reached(row[field], name, on_all=True) for field, name in names.items() if row[field] is not None)
        if row["status"] == "no_compression":
            yield Reached(np.inf, "buckling", on_all=True)
    elif row["governs"] in ("buckling", "snap_through"):
        multiplier = -1.0 if row["governing_multiplier"] is None else row["governing_multiplier"]
        yield Reached(multiplier, row["governs"].replace("_", "-"))


def _least_instability(v: Variant, columns: Any) -> Floats:
    return np.minimum(
        on_one_scale(columns),
        np.nan_to_num(np.fmin(columns["snap_through"], columns["shallow_bifurcation"]), nan=np.inf),
    )


def _cost(variants: Variants) -> float:
    one_pattern = 30.0 + min(variants.most_sections, elements.MOST_ELEMENTS) + 0.1 * variants.most_sections
    one_pattern *= 10.0 if frame.is_frame(variants.v) else 1.0
    return one_pattern * (40.0 if may_have_lane(variants.v) else 1.0)


ANALYSIS = Analysis(
    "buckling",
    lambda variants, valid: _run(variants, valid)[0],
    _result,
    _cost,
    assumption="Buckling: the arch is elastic, keeps its shape until it buckles, and buckles in its plane.",
    summary={"multiplier": "multiplier on all loads"},
    limits=_limits,
    carries=_least_instability,
    rules=_rules,
    notices=_notices,
    live_multiplier=_live_multiplier,
    modes=lambda model: ("governs",) if _compared(model) else ("mode",),
    extremes=(
        lowest_on_one_scale("live", "multiplier_live"),
        lowest_on_one_scale("lowest", "governs", "governing_multiplier", follows_scaling=True),
        lowest_on_one_scale("combined", "rankine_merchant", follows_scaling=True),
        lowest("snap_through"),
        lowest("shallow_bifurcation"),
    ),
    takes_traffic=True,
    unlisted=("shallow_load", "elements", *_ON_ONE_SCALE),
    also_reads=("section.poisson", "section.tangent_from_curve"),
    mesh="elements",
    finest=1280,
)
