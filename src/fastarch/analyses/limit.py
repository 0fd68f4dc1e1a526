"""What the limit analyses share: scratch space, a run of the kernel, and the reading of its hinges."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.arch import table
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.limit.collapse import collapse
from fastarch_kernels.programs import basis, output
from fastarch_kernels.programs.seeds import Seeds
from fastarch_kernels.sections.domain import CODES, ROLL
from fastarch_kernels.sections.reinforced.domain import Reinforced
from fastarch_kernels.traffic import crossing, lane
from fastarch_kernels.traffic.probe import Scratch

from ..batch.columns import STATUSES, Columns, Indices, Labels
from ..batch.notices import Notice, warning
from ..batch.variants import Variants
from ..model.document import section_of
from . import Floats, Valid, Worst
from .moving import may_have_lane
from .scratch import blank, limit_table

HINGE_LABELS = tuple(f"hinge{k}_{label}" for k in range(1, 5) for label in ("face", "cause"))

_FLATTEST_ARCH = 0.005  # rise/span


@dataclass(frozen=True)
class Hinge:
    """`rotation` is positive when sagging; `opening` and `slide` are the axis's jumps along and across itself.

    In masonry, `joint` counts from 0 at the left springing, or at the base of a pier. In a viaduct, `span` counts from
    1, and pier k stands after span k.
    """

    section: int
    x: float
    face: str
    cause: str
    rotation: float
    opening: float
    slide: float
    joint: int | None = None
    span: int | None = None
    pier: int | None = None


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
class Proof(Worst):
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
    lane: Floats = np.empty(0)


def is_reinforced(variants: Variants) -> bool:
    return isinstance(section_of(variants.model).domains(variants.v)[0][0], Reinforced)


def new_output(count: int) -> output.Output:
    numbers = np.empty((len(output.NUMBERS), count))
    return output.Output(numbers, np.empty((output.COUNTS, count), np.int32), np.empty((output.LABELS, count), np.int8))


def collapse_scratch(variants: Variants, valid: Valid, any_shape: bool = False) -> Scratch:
    return scratch_around(limit_table(variants, valid, any_shape), variants, valid)


def scratch_around(t: Floats, variants: Variants, valid: Valid) -> Scratch:
    """What the searches over a vehicle and a lane need, beside a table of sections."""
    v = variants.v
    positions, spans = variants.greatest(v.vehicle.positions, valid), max(variants.greatest(v.viaduct.spans, valid), 1)
    places = crossing.places_bound(int(v.vehicle.axle_count), t.shape[1], positions, spans)
    route, lane_table = blank(crossing.CROSSING_ROWS, places), blank(lane.LANE_ROWS, t.shape[1])
    return Scratch(t, blank(2, *basis.BASIS_SHAPE), route, lane_table)


def run_collapse(variants: Variants, valid: Valid, seeds: Seeds, out: output.Output | None = None) -> Run:
    scratch, out = collapse_scratch(variants, valid), out or new_output(variants.count)
    variants = variants.with_cells({"run.with_lane": 1.0}) if may_have_lane(variants.v) else variants
    for number, (domain, chosen) in enumerate(section_of(variants.model).domains(variants.v)):
        part = new_output(variants.count) if number else out
        collapse(domain, variants.batch(valid if chosen is True else valid & chosen), seeds, scratch, part)
        if number:
            for whole, piece in zip(out, part, strict=True):
                np.copyto(whole, piece, where=chosen)
    return Run(out, scratch.table, scratch.bases[0], scratch.lane)


def hinge_labels(variants: Variants, codes: NDArray[np.int8]) -> tuple[Labels, Labels]:
    """The face that a hinge turns about, and what gives way in it."""
    section = section_of(variants.model)
    causes, names = section.causes(variants.v, codes)
    return Labels(codes, ()).recoded(section.FACES), Labels(causes, ()).recoded(names)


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


def joint_numbers(u: Floats) -> NDArray[np.int64]:
    """Of the sections of a ring. A joint under a point load, or at a pointed crown, is two of them."""
    return np.cumsum(np.diff(u, prepend=u[:1]) > 1e-9)


def _hinges_of(variants: Variants, run: Run) -> tuple[tuple[Hinge, ...], tuple[Hinge, ...]]:
    """The plastic and the structural hinges of a batch of one, scaled so that the first plastic one turns by ±1."""
    sections, codes = run.out.counts[output.HINGE_SECTION :, 0].tolist(), run.out.labels[output.HINGE_CODE :, 0]
    keys = [section * CODES + facet for section, facet in zip(sections, codes.tolist(), strict=True) if facet >= 0]
    if not keys:
        return (), ()
    rows = run.basis.tolist()
    scale = sum(row[basis.ROTATION] for row in rows if row[basis.KEY] == keys[0])

    def hinge(key: int, face: Any, cause: Any) -> Hinge:
        own = [(row[basis.ROTATION], row[basis.WEIGHTS :]) for row in rows if row[basis.KEY] == key]
        jumps = [sum([turn * weights[k] for turn, weights in own]) / scale + 0.0 for k in range(3)]
        j = key // CODES
        joint = int(joint_numbers(run.table[table.U, : j + 1])[-1]) if variants.v.section.has_joints else None
        return Hinge(j, run.table.item(table.X, j), face, cause, jumps[0], jumps[1], jumps[2], joint)

    faces, causes = hinge_labels(variants, codes)
    released = [int(row[basis.KEY]) for row in rows if row[basis.ROLE] == basis.EQUALITY]
    pins = [hinge(key, "axis", "roller" if key % CODES == ROLL else "hinge") for key in released]
    return tuple(hinge(key, faces.at(k), causes.at(k)) for k, key in enumerate(keys)), tuple(pins)


def numbers_of(out: output.Output) -> dict[str, Any]:
    """Of a batch of one, with None for NaN."""
    return {
        name: value if value == value else None
        for name, value in zip(output.NUMBERS, out.numbers[:, 0].tolist(), strict=True)
    }


def bounds_of(out: output.Output) -> dict[str, Any]:
    numbers = numbers_of(out)
    bounds = {name: numbers[name] for name in ("multiplier", "lower", "upper")}
    return bounds | {
        "status": STATUSES[out.labels.item(output.STATUS, 0)],
        "iterations": out.counts.item(output.STEPS, 0),
    }


def proof_of(variants: Variants, run: Run) -> dict[str, Any]:
    """The fields of a `Proof`."""
    (hinges, pins), t = _hinges_of(variants, run), run.table[:, : run.out.counts.item(output.SECTIONS, 0)]
    return bounds_of(run.out) | {"hinges": hinges, "structural_hinges": pins} | axis_in(t)


def axis_in(t: Floats) -> dict[str, Any]:
    return {"x": t[table.X].copy(), "y": t[table.Y].copy(), "inclination": np.arctan2(t[table.SIN], t[table.COS])}


def section_forces(t: Floats, state: table.State) -> Floats:
    """Moment, axial force and shear in each column of a table."""
    moment, lift, thrust, dead, live = state
    forces = dead * t[table.DEAD_MOMENT : table.DEAD_SHEAR + 1] + live * t[table.LIVE_MOMENT : table.LIVE_SHEAR + 1]
    weights = np.array([[lift, -thrust, 0.0, 0.0], [0.0, 0.0, -thrust, -lift], [0.0, 0.0, lift, -thrust]])
    forces += weights @ t.take((table.X, table.Y, table.COS, table.SIN), axis=0)
    forces[0] += moment
    return forces


def reactions_of(t: Floats, forces: Floats) -> Reactions:
    def reaction(column: int, sense: float) -> Reaction:
        (moment, axial, shear), cos, sin = (
            forces[:, column].tolist(),
            t.item(table.COS, column),
            t.item(table.SIN, column),
        )
        horizontal, vertical = -axial * cos - shear * sin, shear * cos - axial * sin
        return Reaction(sense * horizontal, sense * vertical, moment)

    return Reactions(reaction(0, 1.0), reaction(-1, -1.0))


def arching(v: Variant) -> Notice:
    """A section that cracks or opens lengthens the beam as it bends, and so pushes on the supports."""
    flat = (v.arch.shape == code.STRAIGHT) | (v.arch.rise < _FLATTEST_ARCH * v.arch.span)
    return Notice(
        flat & (v.arch.supports != code.ROLLER) & (not v.section.is_stated),
        warning(
            "the beam relies on arching",
            "This beam is held at both ends, and carries its load by arching between them. That needs supports which "
            'take the thrust without moving; for a beam that can slide, set supports = "roller".',
        ),
    )
