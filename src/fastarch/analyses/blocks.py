"""Collapse where the fill resists or there are piers: what it adds to a result."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from fastarch_kernels.analyses import output
from fastarch_kernels.analyses.crossing import follow_crossing
from fastarch_kernels.core.variant import OK, Variant
from fastarch_kernels.sections.domain import SLIDING
from fastarch_kernels.structure.blocks.tables import EMBANKMENT, Blocks

from ..batch.bridge import has_rings, is_of_blocks, is_viaduct, resists
from ..batch.columns import Columns, known_values, sets_as_ranges
from ..batch.variants import Variants
from ..model.document import section_of
from . import ONE, Floats, Valid, limit
from .members import BarForce, PierForce, Reaction, Reactions
from .moving import may_have_lane
from .paths import Path, may_take
from .results import written
from .structures import new_barrel, new_blocks, room_for
from .warm_starts import COLD

MODES = ("moving_spans", "moving_piers")
_STILL = 1e-8  # of the largest movement


def run_in_full(variants: Variants) -> limit.Run:
    """Of one variant, as whichever kind of structure it is."""
    if not may_take(variants, Path.FOUR_UNKNOWNS):
        return limit.run_collapse(
            variants, ONE, COLD, new_structure=new_barrel if has_rings(variants.v) else new_blocks, in_full=True
        )
    return limit.run_collapse(variants, ONE, COLD, in_full=True)


def _own_basis(variants: Variants) -> dict[str, Any]:
    """That of the model's own mechanism, if its hinges only turn."""
    own = Variants(variants.model, variants.flat)
    vehicle = own.model.loads.vehicle
    if not is_of_blocks(own.v) or may_have_lane(own.v) or (vehicle and vehicle.at is None):
        return {}
    out, details = run_in_full(own)
    rows = written(details.rows, "limit")
    if out.labels[output.STATUS, 0] != OK or (rows["code"] >= SLIDING).any():
        return {}
    return {"start_rows": rows, "start_basic": details.basic[: len(rows)]}


def run_blocks(variants: Variants, valid: Valid, is_warm: bool) -> output.Output:
    if has_rings(variants.v):
        return limit.run_collapse(variants, valid, COLD, new_structure=new_barrel).out
    start = _own_basis(variants) if is_warm else {}

    def new_structure(*given: Any) -> Blocks:
        return new_blocks(*given)._replace(**start)

    return limit.run_collapse(variants.with_cells({"run.brief": 1.0}), valid, COLD, new_structure=new_structure).out


def mechanism_columns(variants: Variants, out: output.Output) -> Columns:
    count = out.numbers[output.HINGE_COUNT].astype(np.int32)
    columns: Columns = {"hinge_count": count}
    for name, row in (
        zip(MODES, (output.MOVING_SPANS, output.MOVING_PIERS), strict=True) if is_viaduct(variants.v) else ()
    ):
        columns[name] = sets_as_ranges(out.numbers[row], count > 0)
    return columns


def _keeps_tie(sections: Any) -> Any:
    """The first joint of a ring has no layer, and keeps its tie."""
    return (sections["span"] >= 0) & (np.diff(sections["span"], prepend=np.nan) != 0.0)


def chains_of(proof: Any) -> Floats:
    """For each section, a number for all that it feels: a span's top ring with its pier, or one of its lower rings."""
    if not np.size(proof.span):
        return np.zeros(proof.x.size)
    is_lower = (proof.ring > 0) & (proof.ring < np.max(proof.ring)) if np.size(proof.ring) else False
    return np.asarray(
        np.maximum(proof.span, proof.pier) - (1.0 / (proof.ring + 2.0) * is_lower if np.any(is_lower) else 0.0)
    )


def squeezes_of(proof: Any, left: Floats, right: Floats, heights: Floats) -> Floats:
    """How far a mechanism brings pairs of blocks together at these heights. A block is its right section."""
    chains = chains_of(proof)
    squeezes = np.zeros(heights.size)
    for hinge in (each for each in (*proof.hinges, *proof.structural_hinges) if each.member == "arch"):
        j, angle = hinge.section, proof.inclination[hinge.section]
        rightward = (
            hinge.rotation * (heights - proof.y[j]) - hinge.opening * np.cos(angle) - hinge.slide * np.sin(angle)
        )
        for ends, sense in ((left, 1.0), (right, -1.0)):
            squeezes += sense * rightward * ((ends >= 0) & (ends <= j) & (chains[ends.astype(int)] == chains[j]))
    return squeezes


def _tie_fields(v: Variant, sections: Any, proof: Any) -> dict[str, Any]:
    """With a hinge for each tie that the mechanism stretches or slackens."""
    kept = sections[_keeps_tie(sections)]
    stretches = squeezes_of(proof, kept["layer_far"], kept["layer_near"], kept["layer_y"])
    turn = max((abs(hinge.rotation) * v.arch.span + abs(hinge.slide) for hinge in proof.hinges), default=0.0)
    ties, hinges = [], list(proof.hinges)
    for number, (own, stretch) in enumerate(zip(kept, stretches.tolist(), strict=True)):
        ring, level = sections[sections["span"] == own.span], float(own.layer_y)
        top = int(ring["y"].argmax())
        start, stop = (float(np.interp(level, half["y"], half["x"])) for half in (ring[: top + 1], ring[top:][::-1]))
        ties.append(BarForce(start, level, stop, level, float(own.layer_force) if proof.status == "ok" else None))
        if abs(stretch) > _STILL * turn:
            cause, span = "yield" if stretch > 0.0 else "slack", number + 1 if is_viaduct(v) else None
            hinges.append(
                limit.Hinge(number, 0.5 * (start + stop), "axis", cause, 0.0, stretch, 0.0, span=span, member="tie")
            )
    return {"ties": tuple(ties), "hinges": tuple(hinges)}


def without_tie(v: Variant, run: limit.Run, reactions: Reactions) -> Reactions:
    """Those of one ring of blocks, whose first and last joints also feel a tie that is anchored in its supports."""
    first = run.sections[0]
    if not (v.tie.is_given and is_of_blocks(v)) or first.layer_near:
        return reactions
    left, right, pull = reactions.left, reactions.right, float(first.layer_force)
    return Reactions(
        replace(left, horizontal=left.horizontal - pull), replace(right, horizontal=right.horizontal + pull)
    )


def _fill_fields(sections: Any, is_solved: bool) -> dict[str, Any]:
    """Each layer, and their sums on each block. A block's push acts at the height of its resultant."""
    layers, joints = sections[(sections["layer_limit"] != 0.0) & ~_keeps_tie(sections)], len(sections)
    own = layers["layer_near"].astype(int)
    limits, heights, far = layers["layer_limit"], layers["layer_y"].copy(), layers["layer_far"].astype(int)
    forces = layers["layer_force"] if is_solved else 0.0 * limits

    def on_blocks(pushes: Floats) -> Floats:
        held = far != EMBANKMENT
        return np.subtract(np.bincount(own, pushes, joints), np.bincount(far[held], pushes[held], joints), dtype=float)

    push, push_limit = on_blocks(forces), on_blocks(limits)
    with np.errstate(all="ignore"):
        push_y = np.where(push, on_blocks(forces * heights) / push, on_blocks(limits * heights) / push_limit)
    fields = {"push_limit": push_limit, "push_y": np.nan_to_num(push_y), "layer_y": heights}
    fields |= {"layer_left": np.where(limits < 0.0, own, far), "layer_right": np.where(limits < 0.0, far, own)}
    fields |= {"layer_limit": np.abs(limits)}
    return fields | {"push": push, "layer_force": np.abs(forces)} if is_solved else fields


def _force_across(sections: Any, x: float, y: float) -> tuple[float, float, float]:
    """Of all that lies before these joints: rightward, upward, and the bending moment about a point."""
    moment, axial, shear = sections["forces"].T
    right, up = -axial * sections["cos"] - shear * sections["sin"], shear * sections["cos"] - axial * sections["sin"]
    about = moment + up * (x - sections["x"]) - right * (y - sections["y"])
    return float(right.sum()), float(up.sum()), float(about.sum())


def _supports_of(sections: Any, v: Variant) -> dict[str, Any]:
    """An end that stands on a buttress is held at the base of that."""
    piers = {}
    for number in np.unique(sections["pier"][sections["pier"] >= 0]).astype(int).tolist():
        top, base = (own := sections[sections["pier"] == number])[0], own[-1:]
        right, up, moment = _force_across(base, base["x"][0], base["y"][0])
        thrust = _force_across(own[:1], top.x, top.y)[0]
        piers[number] = PierForce(number, float(top.x), thrust, -right, -up, moment, moment / up if up else 0.0)
    ends, last = [], int(sections["span"].max())
    for span, pier, sense in ((1, 0, 1.0), (last, last, -1.0)):
        ring = sections[sections["span"] == span]
        edges = np.roll(np.diff(np.nan_to_num(ring["ring"]), append=np.inf) != 0.0, int(sense > 0.0))
        right, up, moment = _force_across(ring[edges], ring["x"][edges].mean(), ring["y"][edges].mean())
        pull = float(ring[0].layer_force) if v.tie.is_given and not v.tie.level > 0.0 else 0.0
        held = piers.get(pier)
        ends.append(
            Reaction(held.horizontal, held.vertical, held.moment)
            if held
            else Reaction(sense * (right - pull), sense * up, moment)
        )
    return {"piers": tuple(piers.values()), "reactions": Reactions(*ends)}


def _contacts_of(sections: Any) -> dict[str, Any]:
    own = np.flatnonzero(sections["contact_length"] > 0.0)
    forces = dict(zip(("moment", "axial", "shear"), limit.forces_in(sections[own], "contact"), strict=True))
    return {"contacts": {"section": own, "length": sections["contact_length"][own]} | forces}


def fields_of(variants: Variants, run: limit.Run, proof: dict[str, Any]) -> dict[str, Any]:
    """What the fill, the piers and their ties add to a full result."""
    fields = known_values(mechanism_columns(variants, run.out))
    if resists(variants.v):
        fields |= _fill_fields(run.sections, run.out.labels[output.STATUS, 0] == OK)
    if run.out.labels[output.STATUS, 0] == OK:
        fields |= _supports_of(run.sections, variants.v) if is_viaduct(variants.v) or has_rings(variants.v) else {}
        fields |= _contacts_of(run.sections) if has_rings(variants.v) else {}
    if variants.model.tie:
        fields |= _tie_fields(variants.v, run.sections, SimpleNamespace(**{"span": (), "pier": (), "ring": ()} | proof))
    return fields


def along_the_way(variants: Variants, places: Floats) -> Floats:
    """The multiplier of one variant with a lane, with its vehicle at each of these places."""
    ((domain, _),) = section_of(variants.model).domains(variants.v)
    batch = variants.batch(ONE)
    structure = new_blocks(variants, ONE, domain, batch.points)
    multipliers = np.empty(places.size)
    follow_crossing(structure, batch, room_for(structure, variants, ONE), places, multipliers)
    return multipliers
