"""What the limit analyses share: scratch space, a run of the kernel, and the reading of its hinges."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels import variant as code
from fastarch_kernels.arch import table
from fastarch_kernels.arch.mesh import columns_bound
from fastarch_kernels.limit import basis, crossing, output
from fastarch_kernels.limit.collapse import collapse
from fastarch_kernels.limit.domain import CODES, ROLL, SLIDING
from fastarch_kernels.limit.lens import Lens
from fastarch_kernels.limit.pieces import REINFORCED_ROWS
from fastarch_kernels.limit.reinforced import Reinforced
from fastarch_kernels.limit.rhombus import Rhombus
from fastarch_kernels.limit.seeds import Seeds

from ..columns import STATUSES, Columns, Indices, Labels, known_values
from ..notices import Notice
from ..rules import Cells
from ..variants import Variants
from . import Floats, Valid

HINGE_LABELS = tuple(f"hinge{k}_{label}" for k in range(1, 5) for label in ("face", "cause"))

_FLATTEST_ARCH = 0.005  # rise/span

# By facet code: sagging and hogging with the tension side failing, the same with the compressed side, two slides.
_FACES = ("extrados", "intrados", "intrados", "extrados", "joint", "joint")


@dataclass(frozen=True)
class Hinge:
    """`rotation` is positive when sagging; `opening` and `slide` are the axis's jumps along and across itself."""

    section: int
    x: float
    face: str
    cause: str
    rotation: float
    opening: float
    slide: float


@dataclass(frozen=True)
class Reaction:
    """The force of a support on the arch, rightward and up, and the bending moment there."""

    horizontal: float
    vertical: float
    moment: float


@dataclass(frozen=True)
class Reactions:
    left: Reaction
    right: Reaction


@dataclass(frozen=True)
class Proof:
    """What every limit result has: the bounds, the mechanism, and the axis at each section."""

    status: str
    multiplier: float | None
    lower: float | None
    upper: float | None
    iterations: int
    hinges: tuple[Hinge, ...]
    structural_hinges: tuple[Hinge, ...]
    x: Floats
    y: Floats
    inclination: Floats


class Run(NamedTuple):
    """A kernel's output, and its scratch space, which still holds the last variant."""

    out: output.Output
    table: Floats
    basis: Floats


def scratch_table(variants: Variants, valid: Valid, rows: int, split: int = 1) -> Floats:
    """Zeroed, aligned to the cache line, and of a width that keeps its rows from sharing cache sets."""
    segments, loads = int(variants.greatest("segments", valid)), int(variants.cells["local_count"])
    width = (columns_bound(segments, variants.marks(valid), loads, split) // 512 + 1) * 512 + 88
    memory = np.zeros(rows * width + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + rows * width].reshape(rows, width)


def domains_of(variants: Variants, valid: Valid) -> list[tuple[Any, Valid]]:
    """Each strength domain in the batch, with the variants that have it."""
    cells = variants.cells
    if cells["kind"] == code.RC:
        return [(Reinforced(), valid)]
    curved = np.asarray(
        cells["interaction"] == code.PARABOLIC if cells["kind"] == code.PLASTIC else cells["kind"] == code.MASONRY
    )
    if curved.ndim == 0:
        return [(Lens() if curved else Rhombus(), valid)]
    return [(Rhombus(), valid & ~curved), (Lens(), valid & curved)]


def new_output(count: int) -> output.Output:
    numbers = np.empty((len(output.NUMBERS), count))
    return output.Output(numbers, np.empty((output.COUNTS, count), np.int32), np.empty((output.LABELS, count), np.int8))


def _scratch_route(variants: Variants, valid: Valid) -> Floats:
    vehicle = variants.model.loads.vehicle
    sections = int(variants.greatest("segments", valid)) + variants.marks(valid) + int(variants.cells["local_count"])
    positions = int(variants.greatest("vehicle_positions", valid)) if vehicle else 0
    return np.empty(
        (crossing.CROSSING_ROWS, crossing.places_bound(len(vehicle.axles) if vehicle else 0, sections, positions))
    )


def run_collapse(variants: Variants, valid: Valid, seeds: Seeds) -> Run:
    t, bases = scratch_table(variants, valid, REINFORCED_ROWS), np.zeros((2, *basis.BASIS_SHAPE))
    route = _scratch_route(variants, valid)
    out = new_output(variants.count)
    for number, (domain, chosen) in enumerate(domains_of(variants, valid)):
        part = new_output(variants.count) if number else out
        collapse(domain, variants.batch(chosen), seeds, t, bases, route, part)
        for field in range(len(out) if number else 0):
            np.copyto(out[field], part[field], where=chosen)
    return Run(out, t, bases[0])


def hinge_labels(variants: Variants, codes: NDArray[np.int8]) -> tuple[Labels, Labels]:
    """The face that a hinge turns about, and what gives way in it."""
    cells, facets = variants.cells, Labels(codes, ())
    if cells["kind"] == code.MASONRY:
        crushes = np.isfinite(cells["compressive_strength"])
        causes = np.where(codes < 0, -1, np.where(codes >= SLIDING, 2, crushes)).astype(np.int8)
        return facets.recoded(_FACES), Labels(causes, ("opening", "crushing", "sliding"))
    if cells["kind"] == code.PLASTIC:
        return facets.recoded(("axis",) * 4), facets.recoded(("yield",) * 4)
    return facets.recoded(_FACES[:4]), facets.recoded(("steel", "steel", "concrete", "concrete"))


def bound_columns(variants: Variants, out: output.Output) -> Columns:
    numbers = dict(zip(output.NUMBERS, out.numbers, strict=True))
    columns: Columns = {"status": Labels(out.labels[output.STATUS], STATUSES)}
    columns |= {name: numbers[name] for name in ("multiplier", "lower", "upper")}
    columns["iterations"] = out.counts[output.STEPS]
    for k in range(4):
        face, cause = hinge_labels(variants, out.labels[output.HINGE_CODE + k])
        columns |= {
            f"hinge{k + 1}_section": Indices(out.counts[output.HINGE_SECTION + k], face.codes < 0),
            f"hinge{k + 1}_x": out.numbers[output.HINGE_X + k],
            f"hinge{k + 1}_face": face,
            f"hinge{k + 1}_cause": cause,
        }
    return columns


def _hinges_of(variants: Variants, run: Run) -> tuple[tuple[Hinge, ...], tuple[Hinge, ...]]:
    """The plastic and the structural hinges of a batch of one, scaled so that the first plastic one turns by ±1."""
    sections, codes = run.out.counts[output.HINGE_SECTION :, 0], run.out.labels[output.HINGE_CODE :, 0]
    if codes[0] < 0:
        return (), ()
    keys, rotations = run.basis[:, basis.KEY], run.basis[:, basis.ROTATION]
    scale = rotations[keys == sections[0] * CODES + codes[0]].sum()

    def hinge(key: int, face: Any, cause: Any) -> Hinge:
        jumps = rotations[keys == key] @ run.basis[keys == key, basis.WEIGHTS : basis.WEIGHTS + 3] / scale + 0.0
        return Hinge(key // CODES, float(run.table[table.X, key // CODES]), face, cause, *jumps.tolist())

    faces, causes = hinge_labels(variants, codes)
    plastic = [hinge(int(sections[k] * CODES + codes[k]), faces.at(k), causes.at(k)) for k in range(4) if codes[k] >= 0]
    released = keys[run.basis[:, basis.ROLE] == basis.EQUALITY].astype(int).tolist()
    pins = [hinge(key, "axis", "roller" if key % CODES == ROLL else "hinge") for key in released]
    return tuple(plastic), tuple(pins)


def proof_of(variants: Variants, run: Run) -> dict[str, Any]:
    """The fields of a `Proof`."""
    row, (hinges, pins) = known_values(bound_columns(variants, run.out)), _hinges_of(variants, run)
    scalars = {name: row[name] for name in ("status", "multiplier", "lower", "upper", "iterations")}
    return (
        scalars
        | {"hinges": hinges, "structural_hinges": pins}
        | axis_in(run.table[:, : run.out.counts[output.SECTIONS, 0]])
    )


def axis_in(t: Floats) -> dict[str, Any]:
    return {"x": t[table.X].copy(), "y": t[table.Y].copy(), "inclination": np.arctan2(t[table.SIN], t[table.COS])}


def section_forces(t: Floats, state: table.State) -> Floats:
    """Moment, axial force and shear in each column of a table."""
    x, y, cos, sin = t[table.X], t[table.Y], t[table.COS], t[table.SIN]
    redundant = np.array(
        [
            state.moment + state.lift * x - state.thrust * y,
            -state.lift * sin - state.thrust * cos,
            state.lift * cos - state.thrust * sin,
        ]
    )
    dead, live = t[table.DEAD_MOMENT : table.DEAD_SHEAR + 1], t[table.LIVE_MOMENT : table.LIVE_SHEAR + 1]
    return redundant + state.dead * dead + state.live * live


def reactions_of(t: Floats, forces: Floats) -> Reactions:
    def reaction(column: int, sense: float) -> Reaction:
        (moment, axial, shear), cos, sin = forces[:, column], t[table.COS, column], t[table.SIN, column]
        horizontal, vertical = -axial * cos - shear * sin, shear * cos - axial * sin
        return Reaction(float(sense * horizontal), float(sense * vertical), float(moment))

    return Reactions(reaction(0, 1.0), reaction(-1, -1.0))


def arching(cells: Cells) -> Notice:
    """A section that cracks or opens lengthens the beam as it bends, and so pushes on the supports."""
    flat = (cells["shape"] == code.STRAIGHT) | (cells["rise"] < _FLATTEST_ARCH * cells["span"])
    return Notice(
        flat & (cells["supports"] != code.ROLLER) & (cells["kind"] != code.PLASTIC),
        "This beam is held at both ends, and carries its load by arching between them. That needs supports which "
        'take the thrust without moving; for a beam that can slide, set supports = "roller".',
    )
