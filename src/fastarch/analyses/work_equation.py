"""The work equation of a mechanism, term by term.

A load does the work Σ(θ·M + opening·N + slide·Q) over the hinges, with the forces that it makes in the arch held at its
right end. That is each force times the movement of the block on which it stands.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels.core import variant as code
from fastarch_kernels.programs.four.program import STILL
from fastarch_kernels.structure.hinges import is_plastic
from fastarch_kernels.structure.loading import NO_VEHICLE, axle_offset, axles_of, in_its_form, local_force

from ..batch.variants import Variants
from ..model.faults import present
from . import ONE, Floats, blocks, limit, shakedown
from .collapse import Collapse
from .members import MEMBERS
from .moving import arranged_cells
from .warm_starts import COLD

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

    member: str
    section: int
    x: float
    limit: float
    dead: float
    live: float


def _held_still(variants: Variants, result: Collapse) -> tuple[Variants, list[str]]:
    """With the axles as point loads where the result has them, and no lane; and the names of the local loads."""
    loads, v = variants.model.loads, variants.with_cells(arranged_cells(variants.v, result)).v
    names = [
        load.name or f"{kind} {k + 1}" for kind in ("point", "patch") for k, load in enumerate(getattr(loads, kind))
    ]
    cells = dict.fromkeys(("vehicle.axle_count", "vehicle.positions", "vehicle.lane", "loads.lane"), 0.0)
    for index in axles_of(v):
        x = (result.vehicle_at or 0.0) + axle_offset(v, NO_VEHICLE, index)
        row = {"type": code.POINT_LOAD, "start": x, "length": v.vehicle.contact, "dead": 0.0}
        row["vertical"], row["horizontal"] = local_force(v, in_its_form(v), index)
        cells |= {f"loads.local.{index}.{part}": value for part, value in row.items()}
        sleeper = f", sleeper {(index - axles_of(v).start) % 3 + 1}" * (v.vehicle.sleepers > 0.0)
        names.append(f"axle {int(v.loads.local[index].axle) + 1}{sleeper}")
    return variants.with_cells(cells), names


def _free_forces(variants: Variants) -> Floats:
    """M, N and Q of the dead load, and then of the live one, in each section of the arch and then of its deck."""
    run = blocks.run_in_full(variants)
    sections = np.concatenate([run.sections, run.deck])
    return np.vstack([limit.forces_in(sections, "dead"), limit.forces_in(sections, "live")])


def _chains(result: Collapse) -> Any:
    """For each section, the ring or the deck whose loads it feels."""
    if result.span.size:
        return blocks.chains_of(result)
    return np.repeat([0.0, 1.0], [result.x.size, len(result.deck.get("x", ()))])


def _removals(still: Variants, names: list[str]) -> Iterator[tuple[str, bool, dict[str, float]]]:
    """Each load, whether it is dead, and the cells that take it away."""
    yield (
        "own weight" + ", with the backing" * bool(still.v.fill.is_given and present(still.v.fill.backing)),
        True,
        {"section.unit_weight": 0.0},
    )
    yield "the deck's weight", True, {"deck.section.unit_weight": 0.0}
    yield "the posts' weight", True, {"deck.post_weight": 0.0}
    yield "the fill's weight", True, {"fill.unit_weight": 0.0}
    yield "the surfacing", True, {"fill.surfacing_unit_weight": 0.0}
    yield from ((name, cell == "loads.dead.scale", {cell: 0.0}) for cell, name in _LAWS.items())
    yield "the seismic load", False, {"loads.seismic": 0.0}
    yield "the pressure", False, {"loads.pressure": 0.0}
    for index, name in enumerate(names):
        yield (
            name,
            bool(still.v.loads.local[index].dead),
            {f"loads.local.{index}.{part}": 0.0 for part in ("vertical", "horizontal")},
        )


def _forces_by_load(variants: Variants, result: Collapse) -> Iterator[tuple[str, bool, Floats, Floats]]:
    """Each is the difference that taking it away makes, as the forces are linear in the loads. With the whole, too."""
    (still, names), sections = _held_still(variants, result), slice(_chains(result).size)
    whole = _free_forces(still)[:, sections]
    for name, dead, cells in _removals(still, names):
        if any(abs(still.cells.get(cell, 0.0)) > 0.0 for cell in cells):
            yield name, dead, whole - _free_forces(still.with_cells(cells))[:, sections], whole
    if result.lane_loaded:
        with_lane = _free_forces(variants)[:, sections]
        yield "the lane", False, with_lane - whole, with_lane


def work_of_loads(variants: Variants, result: Collapse) -> list[LoadWork]:
    hinges, ends = (
        [each for each in (*result.hinges, *result.structural_hinges) if each.member in ("arch", "deck")],
        np.flatnonzero(np.diff(_chains(result), append=math.inf)),
    )
    if result.ring.size:  # a pier feels the lower rings too
        ends = ends[(_chains(result)[ends] % 1.0 == 0.0) | ~np.isin(result.span[ends], result.pier)]
    jumps = np.array([(each.rotation, each.opening, each.slide) for each in hinges]).T
    sections, found = [each.section + result.x.size * (each.member == "deck") for each in hinges], []
    along = np.exp(1j * np.pad(result.inclination, (0, _chains(result).size - result.x.size))[ends])
    for name, dead, both, whole in _forces_by_load(variants, result):
        rows = slice(3) if dead else slice(3, 6)
        forces, noise = both[rows], 1e-11 * np.abs(whole[rows][1:]).max()
        resultant = ((1j * forces[2, ends] - forces[1, ends]) * along).sum()
        vertical, horizontal = (float(part) if abs(part) > noise else 0.0 for part in (-resultant.imag, resultant.real))
        if np.abs(forces[1:]).max() > noise:
            found.append(LoadWork(name, dead, vertical, horizontal, float((jumps * forces[:, sections]).sum())))
    return found


def loads_on_blocks(variants: Variants) -> Floats:
    """Indexed by load (dead, live), part (downward, rightward) and section: on the block that ends at each."""
    sections = blocks.run_in_full(variants).sections
    forces = np.array([limit.forces_in(sections, name) for name in ("dead", "live")])
    left = (1j * forces[:, 2] - forces[:, 1]) * (sections["cos"] + 1j * sections["sin"])
    is_first = np.diff(np.nan_to_num(np.fmax(sections["span"], sections["pier"])), prepend=-1.0) != 0.0
    is_first |= (np.diff(np.nan_to_num(sections["ring"]), prepend=0.0) != 0.0) & (sections["ring"] > 0.0)
    on_block = np.where(is_first, left, np.diff(left, prepend=0.0))
    if sections["ring"].max() > 0.0:  # a skewback's joint feels the lower rings too
        lower = np.r_[is_first[1:], False] & (sections["ring"] > 0.0) & (sections["ring"] < sections["ring"].max())
        for j in np.flatnonzero((sections["pier"] > 0.0) & (np.diff(sections["pier"], prepend=-1.0) != 0.0)):
            on_block[:, j] -= left[:, lower & (sections["span"] == sections["pier"][j])].sum(axis=1)
    return np.stack([-on_block.imag, on_block.real], axis=1)


def squeezes_of_layers(result: Collapse) -> Floats:
    """How much shorter each layer of the fill gets."""
    return blocks.squeezes_of(result, result.layer_left, result.layer_right, result.layer_y)


def work_in_shakedown(variants: Variants) -> Iterator[HingeWork]:
    """With the first hinge turning by one. Under the scaling "all", `live` has the dead loads too."""
    run = shakedown.run_of(variants, ONE, COLD, in_full=True)
    first = next(filter(is_plastic, run.hinges))
    turn = abs(first.rotation) or first.weight
    for each in run.hinges:
        if abs(each.weight) > STILL * turn:
            member, section = run.place_of(int(each.section))
            works = each.absorbed / turn, each.fixed_work / turn, each.scaled_work / turn
            yield HingeWork(MEMBERS[member], section, float(run.details.sections["x"][each.section]), *works)
