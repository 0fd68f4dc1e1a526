"""The work equation of a mechanism, term by term.

A load does the work Σ(θ·M + opening·N + slide·Q) over the hinges, with the forces that it makes in the arch held at its
right end. That is each force times the movement of the block on which it stands.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels import variant as code
from fastarch_kernels.arch import table
from fastarch_kernels.arch.vehicle import axle_offset, axles_of, own_lane
from fastarch_kernels.blocks import tables
from fastarch_kernels.limit import basis
from fastarch_kernels.limit.domain import CODES

from ..analyses import ONE, Floats, blocks, limit, shakedown
from ..analyses.collapse import Collapse
from ..analyses.moving import arranged_cells, lane_patches
from ..analyses.seeds import NO_SEED
from ..batch.bridge import is_of_blocks
from ..batch.variants import Variants

_LAWS = {
    "loads.dead.scale": "the dead load",
    "loads.vertical.scale": "the vertical load",
    "loads.horizontal.scale": "the horizontal load",
}


class LoadWork(NamedTuple):
    """Of a load as it is given, with its factor. Its forces are downward and rightward."""

    name: str
    dead: bool
    vertical: float
    horizontal: float
    work: float


class HingeWork(NamedTuple):
    """In shakedown: of a hinge's limit, and of the dead and the live loads at their worst for it."""

    section: int
    limit: float
    dead: float
    live: float


def _held_still(variants: Variants, result: Collapse) -> tuple[Variants, list[str]]:
    """With the axles as point loads and the lane as patches, where the result has them; and the names of all those."""
    loads, v = variants.model.loads, variants.with_cells(arranged_cells(variants.v, result)).v
    names = [
        load.name or f"{kind} {k + 1}" for kind in ("point", "patch") for k, load in enumerate(getattr(loads, kind))
    ]
    at, rows = result.vehicle_at or 0.0, list[dict[str, float]]()
    for index in axles_of(v):
        weight, x = v.vehicle.scale * v.loads.local[index].vertical, at + axle_offset(v, index)
        rows.append({"type": code.POINT_LOAD, "start": x, "vertical": weight, "length": v.vehicle.contact})
    patches = list(lane_patches(v, result.lane_loaded, at)) if v.loads.lane or own_lane(v) else []
    rows += [
        {"type": code.PATCH_LOAD, "start": start, "stop": stop, "vertical": weight} for start, stop, weight in patches
    ]
    cells = {
        f"loads.local.{index}.{part}": value
        for index, row in enumerate(rows, len(names))
        for part, value in (row | {"dead": 0.0}).items()
    }
    names += [*(f"axle {k + 1}" for k in range(len(axles_of(v)))), *["the lane"] * len(patches)]
    cleared = dict.fromkeys(("vehicle.axle_count", "vehicle.positions", "vehicle.lane", "loads.lane"), 0.0)
    return variants.with_cells(cells | cleared | {"loads.local_count": len(names)}), names


def _free_forces(variants: Variants) -> Floats:
    """M, N and Q of the dead load, and then of the live one, in each section."""
    if is_of_blocks(variants.v):
        b = blocks.run_blocks(variants, ONE).blocks
        return b.loads[tables.DEAD : tables.STANDING, : int(b.facts[tables.JOINTS])]
    run = limit.run_collapse(variants, ONE, NO_SEED)
    return run.table[table.DEAD_MOMENT : table.LIVE_SHEAR + 1]


def _chains(result: Collapse) -> Any:
    """For each section, the ring whose loads it feels."""
    return np.maximum(result.span, result.pier) if result.span.size else np.zeros(result.x.size)


def _removals(still: Variants, names: list[str]) -> Iterator[tuple[str, bool, dict[str, float]]]:
    """Each load, whether it is dead, and the cells that take it away."""
    yield "own weight", True, {"section.unit_weight": 0.0}
    yield "the fill's weight", True, {"fill.unit_weight": 0.0}
    yield from ((name, cell == "loads.dead.scale", {cell: 0.0}) for cell, name in _LAWS.items())
    yield "the seismic load", False, {"loads.seismic": 0.0}
    yield "the pressure", False, {"loads.pressure": 0.0}
    for index, name in enumerate(names):
        yield (
            name,
            bool(still.v.loads.local[index].dead),
            {f"loads.local.{index}.{part}": 0.0 for part in ("vertical", "horizontal")},
        )


def work_of_loads(variants: Variants, result: Collapse) -> list[LoadWork]:
    """Each is the difference that taking it away makes, as the forces are linear in the loads."""
    (still, names), hinges = _held_still(variants, result), [*result.hinges, *result.structural_hinges]
    jumps, sections = (
        np.array([(each.rotation, each.opening, each.slide) for each in hinges]).T,
        [each.section for each in hinges],
    )
    ends = np.flatnonzero(np.diff(_chains(result), append=math.inf))
    whole, along, found = _free_forces(still)[:, : result.x.size], np.exp(1j * result.inclination[ends]), []
    for name, dead, cells in _removals(still, names):
        if any(still.cells.get(cell) for cell in cells):
            forces = (whole - _free_forces(still.with_cells(cells))[:, : result.x.size])[
                slice(3) if dead else slice(3, 6)
            ]
            resultant = ((1j * forces[2, ends] - forces[1, ends]) * along).sum()
            size = np.abs(whole[1:3] if dead else whole[4:]).max()
            vertical, horizontal = (
                float(part) if abs(part) > 1e-11 * size else 0.0 for part in (-resultant.imag, resultant.real)
            )
            if np.abs(forces[1:]).max() > 1e-11 * size:
                found.append(LoadWork(name, dead, vertical, horizontal, float((jumps * forces[:, sections]).sum())))
    return found


def movements_at_pushes(result: Collapse) -> Floats:
    """How far the place of each push moves to the right."""
    chains, moved = _chains(result), np.zeros(result.x.size)
    for hinge in (*result.hinges, *result.structural_hinges):
        j, angle = hinge.section, result.inclination[hinge.section]
        own = (
            hinge.rotation * (result.push_y - result.y[j]) - hinge.opening * np.cos(angle) - hinge.slide * np.sin(angle)
        )
        moved += own * ((chains == chains[j]) & (np.arange(moved.size) <= j))
    return moved


def work_in_shakedown(variants: Variants) -> Iterator[HingeWork]:
    """With the first hinge turning by one. Under the scaling "all", `live` has the dead loads too."""
    run = shakedown.run_of(variants, ONE, NO_SEED)[0]
    rows = [row for row in run.basis if row[basis.KEY] >= 0.0 and row[basis.ROLE] != basis.GUESS]
    first = next(
        row
        for row in rows
        if row[basis.ROLE] == basis.LIMIT and row[basis.ROTATION] > 1e-10 * max(each[basis.ROTATION] for each in rows)
    )
    per_turn = 1.0 / (first[basis.ROTATION] * (abs(first[basis.WEIGHTS]) or 1.0))
    for row in rows:
        turn, limit_of_row = row[basis.ROTATION] * per_turn, row[basis.WEIGHTS + 3]
        if abs(turn) > 1e-10:
            yield HingeWork(
                int(row[basis.KEY]) // CODES,
                turn * limit_of_row,
                turn * (limit_of_row - row[basis.BOUND]),
                turn * row[basis.X_MULTIPLIER],
            )
