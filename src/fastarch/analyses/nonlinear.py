"""The load that an arch carries as it deflects, cracks and yields."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import starmap
from typing import Any, ClassVar

import numpy as np

from fastarch_kernels.analyses.details import SupportForce
from fastarch_kernels.analyses.nonlinear import capacity, ends, limit_state, path, record
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.structure.frame.tables import ARCH, DECK, Bar
from fastarch_kernels.structure.lane import Run

from ..batch import frame
from ..batch.columns import STATUSES, Columns, Labels, first_true, known_values, on_one_scale
from ..batch.notices import Notice, WarningText, all_true, combinations_of, fill_pushes, imposes, load_acts, warning
from ..batch.variants import Variants
from ..model.document import Document, section_of
from ..model.faults import Fault, absent, has_law, lacks, present
from . import ONE, Analysis, Floats, Valid, chains, elastic, limit, lowest_on_one_scale, members, solved
from .members import OfMembers, Reactions
from .moving import arrangements, as_runs, lane_notice, may_have_lane, traffic_columns
from .results import fields_in, new_records, written
from .vehicle_forms import OfVehicle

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
    warning(
        "the frame is far out of shape at its nonlinear limit",
        "the frame has moved by over a twentieth of its span, or a bar has yielded by as much of its length; its "
        "limit then depends on the steps and is hardly reached, so read the collapse load too",
    ),
)
_SAME_LIMIT = 1e-3  # of λ
_STEP_DEPENDENT = warning(
    "the frame's nonlinear limit depends on the steps",
    "the frame's path ends at another load in shorter steps; its forces and displacements are those at "
    "traced_multiplier, so take the lower of that and the multiplier",
)
_COARSE = 0.02  # of λ
_TOO_COARSE = warning(
    "too few segments for the nonlinear limit",
    f"a finer chain carries over {_COARSE:.0%} less, its refined_multiplier; raise segments, or run converge",
)
_STEEL_IMPERFECTION = warning(
    "the default imperfection may be too small for steel",
    "The imperfection is the default, span/500. Some steel sections need span/300 or more; set arch.imperfection.",
)


@dataclass(frozen=True)
class Nonlinear(OfMembers, OfVehicle):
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
    reactions: Reactions | None = None  # of a frame
    deck_reactions: Reactions | None = None
    traced_multiplier: float | None = None  # that a frame's arrays belong to
    refined_multiplier: float | None = None  # under the same loading, on a finer chain

    TABLES: ClassVar = {
        "node": ("x", "displacement_y", "axial", "moment", "strain_extrados", "strain_intrados"),
        "node of the deck": ("deck",),
    }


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


def _run(variants: Variants, valid: Valid, in_full: bool) -> tuple[Columns, limit_state.LimitState]:
    batch = variants.batch(valid)
    scratch = chains.new_scratch(variants, valid, batch.points)
    finer_links = chains.finer_links(variants) if in_full else 0
    finer = chains.new_scratch(variants, valid, batch.points, finer_links) if finer_links else scratch
    nodes = len(scratch.solved)
    bars = len(scratch.members.rods) if in_full and frame.is_frame(variants.v) else 0
    details = limit_state.LimitState(
        np.full((record.PATH_ROWS, _PATH_POINTS * in_full), np.nan),
        new_records(limit_state.NodeDetail, nodes * in_full),
        new_records(Run, nodes * in_full),
        new_records(Bar, bars),
        np.full(bars, np.nan),
        new_records(SupportForce, 4),
    )
    out = new_records(capacity.NonlinearResult, variants.count)
    capacity.capacities(batch, scratch, chains.traffic_room(variants, valid), out, details, finer)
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
        "warning": all_true(
            _WARNINGS,
            found["limit"] == ends.STIFFENS,
            limited & (found["slender"] > 0.0) & uncrept,
            (status == code.OK) & (found["distorted"] > 0.0),
        ),
        "links": found["links"],
    }
    columns |= {"refined_multiplier": np.maximum(found["refined"], 0.0)} if in_full else {}
    columns |= traffic_columns(variants, found)
    columns |= _comparison(variants, carried) if "collapse" in variants.model.analysis.run else {}
    return columns, details


def _arrays_of(nodes: Any) -> dict[str, Any]:
    return {name: values for name, values in fields_in(nodes).items() if name != "member"}


def _frame_fields(v: Variant, details: limit_state.LimitState, nodes: Any) -> dict[str, Any]:
    fields = _arrays_of(nodes[members.part_of(nodes, ARCH)]) | members.bars_of(v, details.bars, details.bar_forces)
    fields["reactions"], fields["deck_reactions"] = members.support_reactions(
        v, details.supports, nodes, nodes["moment"]
    )
    posts, ties = ([bar.force for bar in fields[name]] or [None] for name in ("posts", "ties"))
    if v.deck.is_given:
        deck = _arrays_of(nodes[members.part_of(nodes, DECK)])
        fields["deck"] = deck | {"y": deck["y"] + v.deck.level}
    return fields | members.bar_columns(v, min(posts), max(posts), ties[0])


def _also_warned(row: dict[str, Any], text: WarningText) -> dict[str, Any]:
    others = row["warning"].parts if row["warning"] else ()
    return {"warning": combinations_of(*others, text)[-1]}


def _traced_end(row: dict[str, Any], traced: float) -> dict[str, Any]:
    """A frame's path is followed again for its arrays, and can end elsewhere."""
    if abs(traced - row["multiplier"]) <= _SAME_LIMIT * row["multiplier"]:
        return {"traced_multiplier": traced}
    return {"traced_multiplier": traced} | _also_warned(row, _STEP_DEPENDENT)


def _refined_end(row: dict[str, Any]) -> dict[str, Any]:
    """A strain peaks within a hinge, and a link that is longer than the peak gives its mean."""
    refined = row["refined_multiplier"]
    if refined is None or refined == np.inf:
        return {"refined_multiplier": None}
    return _also_warned(row, _TOO_COARSE) if refined < (1.0 - _COARSE) * row["multiplier"] else {}


def _result(variants: Variants) -> Nonlinear:
    columns, details = _run(variants, ONE, True)
    row = as_runs(known_values(columns), details.runs)
    row = {name: value for name, value in row.items() if name not in ANALYSIS.unlisted}
    row |= _refined_end(row)
    trace = details.path[:, ~np.isnan(details.path[record.PATH_MULTIPLIER])]
    if row["status"] == "ok" and trace.size:  # the path was traced in other steps, and is drawn up to this limit
        if frame.is_frame(variants.v):
            row |= _traced_end(row, float(trace[record.PATH_MULTIPLIER, -1]))
        trace[record.PATH_MULTIPLIER] = np.minimum(trace[record.PATH_MULTIPLIER], row["multiplier"])
        trace[record.PATH_MULTIPLIER, -1] = row["multiplier"]
    nodes = written(details.nodes, "x")
    row |= _frame_fields(variants.v, details, nodes) if frame.is_frame(variants.v) and nodes.size else _arrays_of(nodes)
    return Nonlinear(
        **row,
        path=trace[[record.DISPLACEMENT, record.PATH_MULTIPLIER]].T,
        crown_deflection=trace[record.CROWN_DEFLECTION],
    )


def _fibre_rule(v: Variant) -> Iterator[Fault]:
    if v.section.is_stated:
        mend = "the fibres of a section with a squash_load need it; add it"
        yield Fault(lacks(v.section.area) & present(v.section.squash_load), "area", mend)


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield from frame.stiffness_faults(model, v, True, "the nonlinear analysis")
    yield from frame.restraint_faults(v, imposes(v))
    yield elastic.held_on_all(v, "nonlinear")
    yield Fault(v.arch.segments > MAX_SEGMENTS, "segments", f"nonlinear takes at most {MAX_SEGMENTS:,}; lower it")
    yield Fault(
        v.arch.imperfection > 0.1 * v.arch.span, "imperfection", "it is over a tenth of the span; check its unit"
    )
    yield from _fibre_rule(v)
    yield from frame.of_the_deck(_fibre_rule, v)


def _about_the_deck(text: str) -> str:
    whole = f"In the deck: {text}"
    return warning(text.topic, whole) if isinstance(text, WarningText) else whole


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
        bool(v.section.has_joints) & has_law(v.section.friction), warning("no joint slides in nonlinear", text)
    )
    yield from starmap(Notice, section_of(model).fibre_doubts(v))
    if model.deck:
        yield from (
            Notice(where, _about_the_deck(text)) for where, text in model.deck.section.fibre_doubts(frame.deck_view(v))
        )
    text = "With a tie or springs, the path ends at its first peak. After a spread, masonry may stand again beyond it."
    yield Notice(frame.is_frame(v) & bool(v.section.has_joints) & load_acts(v, "spread"), text)


def _cost(variants: Variants) -> float:
    v = variants.v
    places = v.vehicle.axle_count and 30.0 + v.vehicle.axle_count + 16.0 * float(np.max(v.vehicle.length / v.arch.span))
    patterns = 30.0 * may_have_lane(v)
    return (
        (20.0 + 100.0 * frame.is_frame(v))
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
    also_reads=("arch.imperfection", "arch.imperfection_shape", "section.creep_coefficient"),
    mesh="links",
    finest=chains.FINEST,
    precision=path.PRECISION,
)
