"""Static collapse: the load multiplier, its mechanism and its admissible forces."""

import dataclasses
import math
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from fastarch_kernels.analyses import output
from fastarch_kernels.analyses.collapse import collapse
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.jit import bound
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.structure.loading import overhang_of

from ..batch.bridge import block_rule, has_rings, has_road, is_of_blocks, is_viaduct
from ..batch.columns import Columns, known_values
from ..batch.factors import has_factors
from ..batch.frame import has_bars
from ..batch.variants import Variants
from ..model.document import section_of
from ..model.faults import has_law
from . import ONE, Analysis, Floats, Repeater, Valid, blocks, greatest, limit, lowest, members
from .collapse_columns import (
    bar_columns,
    collapse_columns,
    collapse_cost,
    is_lane_proved,
    placing_columns,
    warnings_of,
    without_ring_friction,
)
from .collapse_notices import collapse_notices
from .limit import run_collapse
from .members import Reactions
from .moving import (
    arranged_cells,
    loaded_runs,
    may_have_lane,
)
from .resistance import moment_limits
from .results import NO_DETAILS
from .structures import new_ring, room_for
from .vehicle_forms import OfVehicle
from .warm_starts import COLD, hinges_found, starting_from

_MOST_SHOWN = 20_001  # places of a long vehicle's curve
_MOST_SPANS_SHOWN = 5  # with a lane, each place of the curve costs a search over the whole viaduct
_PLACES_ON_RINGS = 25  # each of which costs a hundred times as much


def _nothing() -> Floats:
    return np.empty(0)


@dataclass(frozen=True)
class Collapse(limit.Proof, OfVehicle):
    """Arrays have one value a section. The forces are those of the lower bound, and are empty without one."""

    lever: Floats
    tension_limit: Floats
    crushing_limit: Floats
    thrust: float | None = None
    shear_utilisation: float | None = None
    reactions: Reactions | None = None
    moment: Floats = field(default_factory=_nothing)
    axial: Floats = field(default_factory=_nothing)
    shear: Floats = field(default_factory=_nothing)
    moment_intrados: Floats = field(default_factory=_nothing)
    moment_extrados: Floats = field(default_factory=_nothing)
    sagging_limit: Floats = field(default_factory=_nothing)
    hogging_limit: Floats = field(default_factory=_nothing)
    vehicle_at: float | None = None
    vehicle_positions: Floats = field(default_factory=_nothing)
    vehicle_multipliers: Floats = field(default_factory=_nothing)
    warning: str | None = None
    vehicle_reversed: bool | None = None
    vehicle_spacing: float | None = None
    lane_loaded: tuple[tuple[float, float], ...] = ()  # the x at which each loaded run starts and stops
    lane_proved: bool | None = None
    push: Floats = field(default_factory=_nothing)  # of the fill, rightward, on the block that ends at each section
    push_limit: Floats = field(default_factory=_nothing)
    push_y: Floats = field(default_factory=_nothing)
    layer_y: Floats = field(default_factory=_nothing)  # these have a value for each layer of the fill
    layer_force: Floats = field(default_factory=_nothing)
    layer_limit: Floats = field(default_factory=_nothing)
    layer_left: Floats = field(default_factory=_nothing)  # the section that ends the block there; −1 for the embankment
    layer_right: Floats = field(default_factory=_nothing)
    moving_spans: str | None = None
    moving_piers: str | None = None
    span: Floats = field(default_factory=_nothing)  # in a viaduct: where each section is, with −1 for neither
    pier: Floats = field(default_factory=_nothing)
    joint: Floats = field(default_factory=_nothing)
    deck_reactions: Reactions | None = None
    piers: tuple[members.PierForce, ...] = ()
    ring: Floats = field(default_factory=_nothing)  # of separate ones: that of each section, with −1 in a pier
    contacts: dict[str, Floats] = field(default_factory=dict)  # each lies on the block that ends at its `section`
    multiplier_no_ring_friction: float | None = None
    records: dict[str, Any] = field(
        default_factory=dict, repr=False, metadata={"json": False}
    )  # the kernel's, by member

    TABLES: ClassVar = {
        "section": ("x", "axial", "moment_intrados", "moment_extrados", "tension_limit", "crushing_limit"),
        "section of the deck": ("deck",),
        "position": ("vehicle_positions", "vehicle_multipliers"),
    }


def _crossing(variants: Variants, result: Collapse, road: Floats) -> dict[str, Any]:
    variants = variants.with_cells(arranged_cells(variants.v, result))
    v, worst = variants.v, result.vehicle_at or 0.0
    start, stop = road.tolist() if has_road(v) else (0.0, v.arch.span)
    start, stop = start - v.vehicle.length - overhang_of(v), stop + overhang_of(v)
    is_long = v.viaduct.spans > _MOST_SPANS_SHOWN and may_have_lane(v) and not has_rings(v)
    if is_long:
        start, stop = max(start, worst - v.arch.span), min(stop, worst + v.arch.span)
    count = max(v.vehicle.positions, min(32.0 * (stop - start) / v.arch.span, _MOST_SHOWN))
    count = min(count, _PLACES_ON_RINGS) if has_rings(v) else count
    positions = np.unique([*np.linspace(start, stop, int(count)), worst])
    if is_long:
        multipliers = blocks.along_the_way(variants, positions)
        multipliers[positions == worst] = result.multiplier
    else:
        parked = variants.with_cells({"vehicle.at": positions, "analysis.prove_lane": 0.0}, positions.size)
        multipliers = np.asarray(collapse_columns(parked, np.ones(positions.size, bool))["multiplier"])
    return {"vehicle_positions": positions, "vehicle_multipliers": multipliers}


def _section_forces(variants: Variants, sections: Any) -> dict[str, Any]:
    moment, axial, shear = limit.forces_in(sections)
    fields: dict[str, Any] = {"moment": moment, "axial": axial, "shear": shear}
    fields["moment_intrados"] = moment + (sections["top"] - 2.0 * sections["lever"]) * axial
    fields["moment_extrados"] = moment + sections["top"] * axial
    return fields | moment_limits(variants, sections, axial)


def _forces(variants: Variants, run: limit.Run) -> dict[str, Any]:
    v, fields, whole = variants.v, _section_forces(variants, run.sections), run.details.sections
    if not is_viaduct(v):
        fields["thrust"] = limit.number_in(run.out, output.THRUST)
    if not is_viaduct(v) and not has_rings(v):
        fields["reactions"] = blocks.without_tie(
            v, run, limit.reactions_of(run.sections, limit.forces_in(run.sections))
        )
    if run.is_of_frame:
        held = members.support_reactions(v, run.details.supports, whole, whole["forces"][:, 0])
        fields["reactions"], fields["deck_reactions"] = held
    return fields


def _with_stress_blocks(v: Variant, hinges: tuple[limit.Hinge, ...], sections: Any) -> tuple[limit.Hinge, ...]:
    if not has_law(v.section.compressive_strength):
        return hinges
    depths = np.maximum(-2.0 * sections["lever"] ** 2 * sections["forces"][:, 1] / sections["crushing_limit"], 0.0)
    return tuple(
        dataclasses.replace(hinge, block_depth=float(depths[hinge.section])) if hinge.member == "arch" else hinge
        for hinge in hinges
    )


def _frame_fields(variants: Variants, run: limit.Run, is_solved: bool) -> dict[str, Any]:
    v = variants.v
    fields = members.bars_of(v, run.details.bars, *[run.details.sections["forces"][:, 1]] * is_solved)
    if v.deck.is_given:
        forces = _section_forces(members.as_deck(variants), run.deck) if is_solved else {}
        fields["deck"] = limit.deck_axis(v, run.deck) | forces
    return fields


def read_run(variants: Variants, run: limit.Run) -> Collapse:
    """The full result, from a run of one variant with its details."""
    v, out = variants.v, run.out
    fields = limit.proof_of(variants, run) | known_values(placing_columns(variants, out) | bar_columns(variants, out))
    fields |= {name: run.sections[name].copy() for name in ("lever", "tension_limit", "crushing_limit")}
    if is_of_blocks(v):
        fields |= blocks.fields_of(variants, run, fields)
    if run.is_of_frame:
        fields |= _frame_fields(variants, run, fields["status"] == "ok")
    if may_have_lane(v):
        fields |= {"lane_loaded": loaded_runs(run.details.runs), "lane_proved": is_lane_proved(variants, out).item()}
    if limit.has_reinforced_member(variants.model):
        fields["shear_utilisation"] = limit.number_in(out, output.SHEAR_UTILISATION)
    if fields["status"] == "ok":
        fields |= _forces(variants, run)
        fields["records"] = {"arch": run.sections} | ({"deck": run.deck} if v.deck.is_given else {})
        fields["hinges"] = _with_stress_blocks(v, fields["hinges"], run.sections)
    fields |= known_values(
        without_ring_friction(variants, ONE, out.labels[output.STATUS], out.numbers[output.MULTIPLIER])
    )
    result = Collapse(**fields, warning=warnings_of(variants, out).at(0))
    moves = variants.model.loads.vehicle and math.isnan(v.vehicle.at) and variants.wants_curves
    return dataclasses.replace(result, **_crossing(variants, result, run.details.road)) if moves else result


def _repeater(variants: Variants) -> Repeater | None:
    v = variants.v
    if has_factors(v) or v.arch.shape == code.FUNICULAR or has_road(v) or has_bars(v) or has_rings(v):
        return None
    ((domain, _),), out = section_of(variants.model).domains(variants.v), limit.new_output(1)
    batch = variants.batch(ONE)
    ring = new_ring(variants, ONE, domain, batch.points, any_shape=True)
    starts = starting_from(hinges_found(run_collapse(variants, ONE, COLD).out))
    arguments = ring, batch, starts, room_for(ring, variants, ONE), out, NO_DETAILS
    call, status, multiplier = (
        bound(collapse, arguments),
        out.labels[output.STATUS].data,
        out.numbers[output.MULTIPLIER].data,
    )

    def solve() -> tuple[int, float]:
        call()
        return status[0], multiplier[0]

    return Repeater(batch.cells, solve)


def _columns(variants: Variants, valid: Valid) -> Columns:
    found: Any = collapse_columns(variants, valid)
    return dict(found) | without_ring_friction(variants, valid, found["status"].codes, found["multiplier"])


ANALYSIS = Analysis(
    "collapse",
    _columns,
    lambda variants: read_run(variants, blocks.run_in_full(variants)),
    collapse_cost,
    assumption=(
        "Collapse: displacements are small, and each hinge holds its moment until the last one forms. Only the "
        "listed sections are checked."
    ),
    takes_piers=True,
    takes_rings=True,
    takes_mitred_extrados=True,
    reports_shear=limit.has_reinforced_member,
    rules=lambda model, v, points: block_rule(v),
    notices=collapse_notices,
    repeater=_repeater,
    unlisted=("warning",),
    modes=lambda model: blocks.MODES if model.viaduct else limit.modes_of(model),
    extremes=(greatest("shear_utilisation"), lowest("multiplier_no_ring_friction"), lowest("lane_proved")),
    follows_scaling=True,
    takes_traffic=True,
    finest=20480,
    uses_scheme=True,
    uses_resistance=True,
)
