"""Collapse where the fill resists or there are piers: the kernel's tables, and what they say of one bridge."""

from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels.arch import table
from fastarch_kernels.arch.division import MAX_PANELS, PANELS
from fastarch_kernels.blocks import tables
from fastarch_kernels.blocks.collapse import collapse_blocks
from fastarch_kernels.blocks.tables import Blocks
from fastarch_kernels.core.variant import OK
from fastarch_kernels.programs import output
from fastarch_kernels.sections.domain import PIN, ROLL, SLIDING, Domain
from fastarch_kernels.sections.lens import LENS_ROWS
from fastarch_kernels.sections.reinforced.pieces import REINFORCED_ROWS

from ..batch.bridge import is_of_blocks, is_viaduct, most_segments, span_view
from ..batch.columns import Columns, Labels, known_values
from ..batch.variants import Variants
from ..model.document import section_of
from . import ONE, Floats, Valid, limit
from .limit import Hinge
from .moving import may_have_lane
from .scratch import aligned_table, blank, scratch_table

_MOST_ROWS = 1500
_PIER_FACES = {"extrados": "right", "intrados": "left"}
MODES = ("moving_spans", "moving_piers")


class BlockRun(NamedTuple):
    """A kernel's output, and its tables, which still hold the last variant."""

    out: output.Output
    blocks: Blocks
    lane: Floats


def _most_panels(variants: Variants, valid: Valid) -> int:
    """Of one span, beyond those at its sections."""
    v = variants.v
    arches = [v.arch, *(span_view(v, index).arch for index in range(int(v.viaduct.listed)))]
    with np.errstate(all="ignore"):
        needs = (np.maximum(2.0 * arch.rise / arch.span, 0.5 * arch.span / np.float64(arch.rise)) for arch in arches)
        return max(variants.greatest(np.minimum(PANELS * need, MAX_PANELS), valid) for need in needs) + 1


def new_blocks(variants: Variants, valid: Valid, strength: Domain) -> Blocks:
    v = variants.v
    spans, courses = max(variants.greatest(v.viaduct.spans, valid), 1), variants.greatest(v.viaduct.courses, valid)
    sections = variants.greatest(most_segments(v), valid) + 3 * (variants.marks(valid) + int(v.loads.local_count)) + 16
    joints = spans * sections + (spans + 1) * (courses + 1) + 32
    unknowns = joints + 3 * spans + 16
    rows, width = min(unknowns, _MOST_ROWS), spans * (2 * sections + _most_panels(variants, valid)) + 32
    return Blocks(
        strength,
        ring=scratch_table(variants, valid, table.SPARE),
        bed=aligned_table(tables.BED_ROWS, width),
        joints=aligned_table(REINFORCED_ROWS if limit.is_reinforced(variants) else LENS_ROWS, joints),
        loads=aligned_table(tables.LOAD_ROWS, joints),
        chains=blank(tables.CHAIN_ROWS, spans + 2),
        unknowns=aligned_table(tables.UNKNOWN_ROWS, unknowns),
        rows=blank(rows, tables.ROW_WIDTH),
        basic=np.zeros(rows, np.int64),
        matrix=aligned_table(rows, rows + 8),
        hinges=blank(rows, tables.HINGE_WIDTH),
        facts=blank(tables.FACTS),
        seed_rows=np.empty((0, tables.ROW_WIDTH)),
        seed_basic=np.empty(0, np.int64),
    )


def run_blocks(variants: Variants, valid: Valid, **seed: Any) -> BlockRun:
    variants = variants.with_cells({"run.with_lane": 1.0}) if may_have_lane(variants.v) else variants
    runs: list[BlockRun] = []
    for domain, chosen in section_of(variants.model).domains(variants.v):
        blocks, out = new_blocks(variants, valid, domain)._replace(**seed), limit.new_output(variants.count)
        scratch = limit.scratch_around(blocks.joints, variants, valid)
        collapse_blocks(blocks, variants.batch(valid if chosen is True else valid & chosen), scratch, out)
        for whole, piece in zip(runs[0].out, out, strict=True) if runs else ():
            np.copyto(whole, piece, where=chosen)
        runs.append(BlockRun(out, blocks, scratch.lane))
    return runs[0]


def seed_of(variants: Variants) -> dict[str, Any]:
    """The model's own mechanism, from which each variant starts, if its hinges only turn."""
    own = Variants(variants.model, variants.flat)
    if (
        not is_of_blocks(own.v)
        or may_have_lane(own.v)
        or (own.model.loads.vehicle and own.model.loads.vehicle.at is None)
    ):
        return {}
    b = (run := run_blocks(own, ONE)).blocks
    held = int(b.facts[tables.HELD])
    if run.out.labels[output.STATUS, 0] != OK or (b.rows[:held, tables.CODE] >= SLIDING).any():
        return {}
    return {"seed_rows": b.rows[:held].copy(), "seed_basic": b.basic[:held].copy()}


def _as_ranges(bits: int) -> str:
    """Such as "1-3, 5"."""
    edges = np.flatnonzero(np.diff([0, *(bits >> k & 1 for k in range(bits.bit_length())), 0])).reshape(-1, 2)
    return ", ".join(f"{first}-{stop - 1}" if stop - first > 1 else str(first) for first, stop in edges) or "none"


def mechanism_columns(variants: Variants, out: output.Output) -> Columns:
    count = out.numbers[output.HINGE_COUNT].astype(np.int32)
    columns: Columns = {"hinge_count": count}
    for name, row in (
        zip(MODES, (output.MOVING_SPANS, output.MOVING_PIERS), strict=True) if is_viaduct(variants.v) else ()
    ):
        sets, codes = np.unique(out.numbers[row], return_inverse=True)
        columns[name] = Labels(
            np.where(count > 0, codes, -1).astype(np.int32), [_as_ranges(int(bits)) for bits in sets]
        )
    return columns


def sections_of(b: Blocks) -> Floats:
    """The table of the joints, with x from the first springing. Its dead rows hold the whole forces."""
    t = b.joints[:, : int(b.facts[tables.JOINTS])].copy()
    t[table.X] += b.chains[tables.ORIGIN, b.unknowns[tables.CHAIN, : t.shape[1]].astype(int)]
    return t


def _places(b: Blocks, t: Floats) -> dict[str, Any]:
    """For each section: its span or its pier, with −1 for the other, and its joint."""
    span, pier, joint = np.full((3, t.shape[1]), -1)
    for chain, (first, top, stop) in enumerate(
        b.chains[: tables.STOP + 1, : int(b.facts[tables.CHAINS])].T.astype(int)
    ):
        span[first:top], joint[first:top] = chain, limit.joint_numbers(t[table.U, first:top])
        pier[top:stop], joint[top:stop] = chain, np.arange(stop - top)[::-1]
    return {"span": span, "pier": pier, "joint": joint}


def _hinges(variants: Variants, b: Blocks, t: Floats, places: dict[str, Any]) -> dict[str, tuple[Hinge, ...]]:
    """Scaled so that the first that is not structural turns by ±1."""
    rows, v = b.hinges[: int(b.facts[tables.HINGES])], variants.v
    codes = rows[:, tables.HINGE_CODE].astype(np.int8)
    (faces, causes), plastic = (
        limit.hinge_labels(variants, np.where(codes < PIN, codes, np.int8(-1))),
        rows[codes < PIN],
    )
    if not len(plastic):
        return {"hinges": (), "structural_hinges": ()}
    j, (rotation, opening, slide) = int(plastic[0, tables.HINGE_JOINT]), np.abs(plastic[0, tables.JUMPS :])
    scale, found = rotation or (slide or opening) / t[table.LEVER, j], []
    for k, row in enumerate(rows):
        j, face, cause = int(row[tables.HINGE_JOINT]), faces.at(k) or "axis", causes.at(k)
        span, pier = (
            int(places[name][j]) if is_viaduct(v) and places[name][j] >= 0 else None for name in ("span", "pier")
        )
        rotation, opening, slide = (row[tables.JUMPS :] / scale + 0.0).tolist()
        names = (
            face if pier is None else _PIER_FACES.get(face, face),
            cause if codes[k] < PIN and cause else "roller" if codes[k] == ROLL else "hinge",
        )
        joint = int(places["joint"][j]) if v.section.has_joints else None
        found.append(Hinge(j, t.item(table.X, j), *names, rotation, opening, slide, joint, span, pier))
    return {
        "hinges": tuple(hinge for hinge in found if hinge.cause not in ("hinge", "roller")),
        "structural_hinges": tuple(hinge for hinge in found if hinge.cause in ("hinge", "roller")),
    }


def _fill_fields(b: Blocks, joints: int, span: float, is_solved: bool) -> dict[str, Any]:
    """Each layer, and their sums on each block. A block's push acts at the height of its resultant."""
    u = b.unknowns[:, :joints]
    own = np.flatnonzero(u[tables.LOW] + u[tables.HIGH])
    limits, far = (u[tables.LOW, own] + u[tables.HIGH, own]) / span, u[tables.FAR, own].astype(int)
    heights, forces = u[tables.HEIGHT, own] * span, u[tables.VALUE, own] / span if is_solved else 0.0 * limits

    def on_blocks(pushes: Floats) -> Floats:
        held = far != tables.EMBANKMENT
        return np.subtract(np.bincount(own, pushes, joints), np.bincount(far[held], pushes[held], joints), dtype=float)

    push, push_limit = on_blocks(forces), on_blocks(limits)
    with np.errstate(all="ignore"):
        push_y = np.where(push, on_blocks(forces * heights) / push, on_blocks(limits * heights) / push_limit)
    fields = {"push_limit": push_limit, "push_y": np.nan_to_num(push_y), "layer_y": heights}
    fields |= {"layer_left": np.where(limits < 0.0, own, far), "layer_right": np.where(limits < 0.0, far, own)}
    fields |= {"layer_limit": np.abs(limits)}
    return fields | {"push": push, "layer_force": np.abs(forces)} if is_solved else fields


def fields_of(variants: Variants, run: BlockRun, t: Floats) -> dict[str, Any]:
    """Those of a `Proof`, with the fill's and with what a viaduct adds."""
    b, bounds, places = run.blocks, limit.bounds_of(run.out), _places(run.blocks, t)
    fields = bounds | limit.axis_in(t) | _hinges(variants, b, t, places)
    fields |= known_values(mechanism_columns(variants, run.out))
    if variants.model.fill and variants.model.fill.friction_angle is not None:
        fields |= _fill_fields(b, t.shape[1], variants.v.arch.span, bounds["status"] == "ok")
    return fields | places if is_viaduct(variants.v) else fields
