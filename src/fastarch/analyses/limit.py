"""What the limit analyses share: a run of the kernel, and the reading of its sections and hinges."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.analyses import output
from fastarch_kernels.analyses.collapse import collapse
from fastarch_kernels.analyses.details import Details
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.programs.four.warm_start import WarmStarts
from fastarch_kernels.sections.domain import PIN, ROLL
from fastarch_kernels.sections.reinforced.domain import Reinforced
from fastarch_kernels.statics import per_redundant

from ..batch.bridge import is_viaduct
from ..batch.columns import STATUSES, Columns, Indices, Labels
from ..batch.notices import Notice, warning
from ..batch.variants import Variants
from ..model.document import section_of
from . import Floats, Valid, Worst
from .moving import may_have_lane
from .results import NO_DETAILS, new_details, written
from .structures import most_sections, new_ring, room_for

HINGE_LABELS = tuple(f"hinge{k}_{label}" for k in range(1, 5) for label in ("face", "cause"))

_BOUNDS = {"multiplier": output.MULTIPLIER, "lower": output.LOWER, "upper": output.UPPER}
_PIER_FACES = {"extrados": "right", "intrados": "left"}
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
    out: output.Output
    details: Details  # of a batch of one, if they were asked for

    @property
    def sections(self) -> Any:
        return self.details.sections[: self.out.counts.item(output.SECTIONS, 0)]

    @property
    def hinges(self) -> Any:
        return written(self.details.hinges, "weight")


def is_reinforced(variants: Variants) -> bool:
    return isinstance(section_of(variants.model).domains(variants.v)[0][0], Reinforced)


def new_output(count: int) -> output.Output:
    numbers = np.empty((output.NUMBERS, count))
    return output.Output(numbers, np.empty((output.COUNTS, count), np.int32), np.empty((output.LABELS, count), np.int8))


def run_collapse(
    variants: Variants,
    valid: Valid,
    starts: WarmStarts,
    out: output.Output | None = None,
    new_structure: Callable[..., Any] = new_ring,
    in_full: bool = False,
) -> Run:
    out = out or new_output(variants.count)
    variants = variants.with_cells({"run.with_lane": 1.0}) if may_have_lane(variants.v) else variants
    for number, (domain, chosen) in enumerate(section_of(variants.model).domains(variants.v)):
        batch = variants.batch(valid if chosen is True else valid & chosen)
        structure = new_structure(variants, valid, domain, batch.points)
        details = new_details(most_sections(structure), len(structure.hinges)) if in_full else NO_DETAILS
        part = new_output(variants.count) if number else out
        collapse(structure, batch, starts, room_for(structure, variants, valid), part, details)
        if number:
            for whole, piece in zip(out, part, strict=True):
                np.copyto(whole, piece, where=chosen)
    return Run(out, details)


def hinge_labels(variants: Variants, codes: NDArray[np.int8]) -> tuple[Labels, Labels]:
    """The face that a hinge turns about, and what gives way in it."""
    section = section_of(variants.model)
    causes, names = section.causes(variants.v, codes)
    return Labels(codes, ()).recoded(section.FACES), Labels(causes, ()).recoded(names)


def bound_columns(variants: Variants, out: output.Output) -> Columns:
    columns: Columns = {"status": Labels(out.labels[output.STATUS], STATUSES)}
    columns |= {name: out.numbers[row] for name, row in _BOUNDS.items()}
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


def places_of(sections: Any) -> dict[str, Any]:
    """For each section of a viaduct: its span or its pier, with −1 for the other, and its joint."""
    span, pier = sections["span"].astype(int), sections["pier"].astype(int)
    joint = np.empty_like(span)
    for member in np.split(np.arange(span.size), np.flatnonzero(np.diff(span) | np.diff(pier)) + 1):
        joint[member] = joint_numbers(sections["u"][member]) if span[member[0]] >= 0 else np.arange(member.size)[::-1]
    return {"span": span, "pier": pier, "joint": joint}


def _hinges_of(variants: Variants, run: Run, places: dict[str, Any]) -> dict[str, tuple[Hinge, ...]]:
    """The plastic and the structural ones, scaled so that the first plastic one turns by ±1."""
    rows, sections = run.hinges, run.sections
    codes = rows["code"].astype(np.int8)
    is_plastic = codes < PIN
    if not is_plastic.any():
        return {"hinges": (), "structural_hinges": ()}
    faces: Any
    causes: Any
    faces, causes = hinge_labels(variants, np.where(is_plastic, codes, np.int8(-1)))
    scale = rows["weight"].item(is_plastic.argmax())
    plastic: list[Hinge] = []
    structural: list[Hinge] = []
    for k, (j, facet, _, *jumps, _, _, _) in enumerate(rows.tolist()):
        where = {name: int(numbers[j]) for name, numbers in places.items() if numbers[j] >= 0}
        rotation, opening, slide = (jump / scale + 0.0 for jump in jumps)
        x = sections["x"].item(j)
        if facet < PIN:
            face = _PIER_FACES.get(faces.at(k), faces.at(k)) if "pier" in where else faces.at(k)
            plastic.append(Hinge(j, x, face, causes.at(k), rotation, opening, slide, **where))
        else:
            cause = "roller" if facet == ROLL else "hinge"
            structural.append(Hinge(j, x, "axis", cause, rotation, opening, slide, **where))
    return {"hinges": tuple(plastic), "structural_hinges": tuple(structural)}


def number_in(out: output.Output, row: int) -> float | None:
    """Of a batch of one."""
    value = out.numbers.item(row, 0)
    return None if math.isnan(value) else value


def proof_of(variants: Variants, run: Run) -> dict[str, Any]:
    """The fields of a `Proof`, and where each section of a viaduct is."""
    out, sections = run.out, run.sections
    fields: dict[str, Any] = {name: number_in(out, row) for name, row in _BOUNDS.items()}
    fields |= {"status": STATUSES[out.labels.item(output.STATUS, 0)], "iterations": out.counts.item(output.STEPS, 0)}
    places = {"joint": joint_numbers(sections["u"])} if variants.v.section.has_joints else {}
    if is_viaduct(variants.v):
        fields |= (places := places_of(sections))
    return fields | _hinges_of(variants, run, places) | axis_in(sections)


def axis_in(sections: Any) -> dict[str, Any]:
    inclination = np.arctan2(sections["sin"], sections["cos"])
    return {"x": sections["x"].copy(), "y": sections["y"].copy(), "inclination": inclination}


def forces_in(sections: Any, name: str = "forces") -> Floats:
    """A row each of M, N and Q."""
    return np.array(sections[name].T, order="C")


def unit_forces(sections: Any) -> Floats:
    """B, indexed by force, section and redundant."""
    place = [sections[name] for name in ("x", "y", "cos", "sin")]
    return np.array([np.broadcast_arrays(m, *per_redundant(m, n, q, *place)) for m, n, q in np.eye(3)]).swapaxes(1, 2)


def reactions_of(sections: Any, forces: Floats) -> Reactions:
    def reaction(column: int, sense: float) -> Reaction:
        (moment, axial, shear), cos, sin = (
            forces[:, column].tolist(),
            sections["cos"].item(column),
            sections["sin"].item(column),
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
