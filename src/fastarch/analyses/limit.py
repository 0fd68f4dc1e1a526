"""What the limit analyses share: a run of the kernel, and the reading of its sections and hinges."""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.analyses import output
from fastarch_kernels.analyses.collapse import collapse
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.programs.four.warm_start import WarmStarts
from fastarch_kernels.sections.domain import PIN, ROLL
from fastarch_kernels.sections.reinforced.domain import Reinforced
from fastarch_kernels.statics import per_redundant
from fastarch_kernels.structure.frame.tables import ARCH, BARS, DECK

from ..batch.bridge import has_rings, is_viaduct
from ..batch.columns import STATUSES, Columns, Indices, Labels, known_values
from ..batch.frame import has_bars
from ..batch.notices import Notice, warning
from ..batch.variants import Variants
from ..model.document import Document, section_of
from . import Floats, Valid
from .lane_proof import with_proof_decided
from .members import MEMBERS, OfMembers, Reaction, Reactions, as_deck, part_of
from .moving import may_have_lane
from .results import NO_DETAILS, new_details, written
from .structures import most_sections, new_framework, new_ring, room_for

HINGE_LABELS = tuple(f"hinge{k}_{label}" for k in range(1, 5) for label in ("face", "cause"))

_BOUNDS = {"multiplier": output.MULTIPLIER, "lower": output.LOWER, "upper": output.UPPER}
_PIER_FACES = {"extrados": "right", "intrados": "left"}
_BAR_CAUSES = ("yield", "crushing", "slack")
_FLATTEST_ARCH = 0.005  # rise/span


@dataclass(frozen=True)
class Hinge:
    """`rotation` is positive when sagging; `opening` and `slide` are the axis's jumps along and across itself.

    In masonry, `joint` counts from 0 at the left springing, or at the base of a pier. In a viaduct, `span` counts from
    1, and pier k stands after span k. In a frame, `section` counts in its `member`; for a post it is the post's number.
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
    member: str = "arch"
    ring: int | None = None  # of separate ones, from 1 at the intrados
    block_depth: float | None = None  # of the stress block, in masonry that has a strength


@dataclass(frozen=True)
class Proof(OfMembers):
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
    _: KW_ONLY
    hinge_count: int | None = None
    failing_members: str | None = None


class Run(NamedTuple):
    out: output.Output
    details: Any  # of a batch of one, if they were asked for

    @property
    def is_of_frame(self) -> bool:
        return bool((self.details.sections["member"] == ARCH).any())

    @property
    def sections(self) -> Any:
        """Of the arch."""
        whole = self.details.sections
        return whole[part_of(whole, ARCH) if self.is_of_frame else slice(self.out.counts.item(output.SECTIONS, 0))]

    @property
    def deck(self) -> Any:
        return self.details.sections[part_of(self.details.sections, DECK)]

    def place_of(self, j: int) -> tuple[int, int]:
        """The member of a column of the table, and its section in that."""
        if not self.is_of_frame:
            return output.IN_ARCH, j
        part = int(self.details.sections["member"][j])
        if part == BARS:
            return (output.IN_POST, j) if self.details.bars["on"][j] == DECK else (output.IN_TIE, 0)
        return part - ARCH, j - int(part_of(self.details.sections, part).start)

    @property
    def hinges(self) -> Any:
        return written(self.details.hinges, "weight")


def is_reinforced(variants: Variants) -> bool:
    return isinstance(section_of(variants.model).domains(variants.v)[0][0], Reinforced)


def has_reinforced_member(model: Document) -> bool:
    return any(getattr(section, "kind", "") == "rc" for section in (model.section, model.deck and model.deck.section))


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
    if may_have_lane(variants.v):
        variants = with_proof_decided(variants).with_cells({"run.with_lane": 1.0})
    is_framed = has_bars(variants.v) and new_structure is new_ring
    domains: Any = [(None, True)] if is_framed else section_of(variants.model).domains(variants.v)
    for number, (domain, chosen) in enumerate(domains):
        batch = variants.batch(valid if chosen is True else valid & chosen)
        structure = (
            new_framework(variants, valid, batch.points)
            if is_framed
            else new_structure(variants, valid, domain, batch.points)
        )
        details = new_details(most_sections(structure), len(structure.hinges)) if in_full else NO_DETAILS
        part = new_output(variants.count) if number else out
        collapse(structure, batch, starts, room_for(structure, variants, valid), part, details)
        if number:
            for whole, piece in zip(out, part, strict=True):
                np.copyto(whole, piece, where=chosen)
    return Run(out, details)


def modes_of(model: Document) -> tuple[str, ...]:
    """A deck, and separate rings, have too many hinges to tell mechanisms apart by."""
    if getattr(model.section, "rings", 1) > 1 or (model.sweep and "rings" in model.sweep.vary):
        return ()
    return ("failing_members",) if model.deck else HINGE_LABELS


def hinge_labels(variants: Variants, codes: NDArray[np.int8]) -> tuple[Labels, Labels]:
    """The face that a hinge turns about, and what gives way in it."""
    section = section_of(variants.model)
    causes, names = section.causes(variants.v, codes)
    return Labels(codes, ()).recoded(section.FACES), Labels(causes, ()).recoded(names)


def member_labels(variants: Variants, codes: Any, members: Any) -> tuple[Labels, Labels]:
    """As `hinge_labels`, in the member that each is in."""
    in_bar = np.where(members >= output.IN_POST, codes, -1)
    each = [(Labels(np.minimum(in_bar, 0), ("axis",)), Labels(in_bar, _BAR_CAUSES))]
    for member, own in enumerate([variants, *([as_deck(variants)] if variants.model.deck else [])]):
        each.append(hinge_labels(own, np.where(members == member, codes, np.int8(-1))))

    def merged(parts: Sequence[Labels]) -> Labels:
        starts = np.cumsum([0, *(len(part.names) for part in parts)])
        shifted = [np.where(part.codes < 0, -1, part.codes + start) for part, start in zip(parts, starts, strict=False)]
        return Labels(np.max(shifted, axis=0), ()).recoded([name for part in parts for name in part.names])

    faces, causes = zip(*each, strict=True)
    return merged(faces), merged(causes)


def bound_columns(variants: Variants, out: output.Output, of_frame: bool = False) -> Columns:
    columns: Columns = {"status": Labels(out.labels[output.STATUS], STATUSES)}
    columns |= {name: out.numbers[row] for name, row in _BOUNDS.items()}
    columns["iterations"] = out.counts[output.STEPS]
    for k in range(4):
        codes, members = out.labels[output.HINGE_CODE + k], out.labels[output.HINGE_MEMBER + k]
        face, cause = member_labels(variants, codes, members) if of_frame else hinge_labels(variants, codes)
        columns |= {
            f"hinge{k + 1}_section": Indices(out.counts[output.HINGE_SECTION + k], face.codes < 0),
            f"hinge{k + 1}_x": out.numbers[output.HINGE_X + k],
            f"hinge{k + 1}_face": face,
            f"hinge{k + 1}_cause": cause,
        }
        columns |= {f"hinge{k + 1}_member": Labels(members, MEMBERS)} if of_frame else {}
    return columns | (failing_columns(out) if of_frame else {})


def failing_columns(out: output.Output) -> Columns:
    """Of a frame."""
    sets = [", ".join(name for k, name in enumerate(MEMBERS) if bits >> k & 1) for bits in range(1, 2 ** len(MEMBERS))]
    failing = Labels((out.numbers[output.FAILING_MEMBERS] - 1.0).astype(np.int8), sets)
    return {"hinge_count": out.numbers[output.HINGE_COUNT].astype(np.int32), "failing_members": failing}


def joint_numbers(u: Floats) -> NDArray[np.int64]:
    """Of the sections of a ring. A joint under a point load, or at a pointed crown, is two of them."""
    return np.cumsum(np.diff(u, prepend=u[:1]) > 1e-9)


def places_of(sections: Any) -> dict[str, Any]:
    """For each section of a viaduct: its span or its pier, with −1 for the other, and its joint."""
    span, pier = sections["span"].astype(int), sections["pier"].astype(int)
    joint, ring = np.empty_like(span), np.nan_to_num(sections["ring"], nan=-1.0).astype(int)
    for member in np.split(np.arange(span.size), np.flatnonzero(np.diff(span) | np.diff(pier) | np.diff(ring)) + 1):
        joint[member] = joint_numbers(sections["u"][member]) if span[member[0]] >= 0 else np.arange(member.size)[::-1]
    return {"span": span, "pier": pier, "joint": joint} | ({"ring": ring} if ring.max() > 0 else {})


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
        where: dict[str, Any] = {name: int(numbers[j]) for name, numbers in places.items() if numbers[j] >= 0}
        rotation, opening, slide = (jump / scale + 0.0 for jump in jumps)
        x = sections["x"].item(j)
        if facet < PIN:
            face = _PIER_FACES.get(faces.at(k), faces.at(k)) if "pier" in where else faces.at(k)
            plastic.append(Hinge(j, x, face, causes.at(k), rotation, opening, slide, **where))
        else:
            cause = "roller" if facet == ROLL else "hinge"
            structural.append(Hinge(j, x, "axis", cause, rotation, opening, slide, **where))
    return {"hinges": tuple(plastic), "structural_hinges": tuple(structural)}


def _hinges_of_frame(variants: Variants, run: Run, places: dict[str, Any]) -> dict[str, tuple[Hinge, ...]]:
    """Those of the arch, of the deck, of the posts and of the tie, in that order."""
    whole, bars = run.details.sections, run.details.bars
    found: list[tuple[int, bool, float, Hinge]] = []
    for row in run.hinges:
        j, facet, jumps = int(row.section), int(row.code), (row.rotation, row.opening, row.slide)
        member, section = run.place_of(j)
        if member >= output.IN_POST:
            facet, jumps = output.failure_of(bars[j], row), (0.0, row.opening, 0.0)
        labels: Any = "axis", "roller" if facet == ROLL else "hinge"
        if facet < PIN:
            labels = [each.at(0) for each in member_labels(variants, np.array([facet], np.int8), np.array([member]))]
        joint = int(places["joint"][section]) if places and member == output.IN_ARCH else None
        (face, cause), (rotation, opening, slide) = labels, map(float, jumps)
        hinge = Hinge(section, whole["x"].item(j), face, cause, rotation, opening, slide, joint, member=MEMBERS[member])
        found.append((member, facet < PIN, float(abs(row.opening) if member >= output.IN_POST else row.weight), hinge))
    found.sort(key=lambda each: each[0])
    scale = next((weight for _, is_plastic, weight, _ in found if is_plastic), None)

    def scaled(hinge: Hinge) -> Hinge:
        return replace(hinge, **{name: getattr(hinge, name) / scale + 0.0 for name in ("rotation", "opening", "slide")})

    return {
        name: tuple(scaled(hinge) for _, is_plastic, _, hinge in found if scale and is_plastic == wanted)
        for name, wanted in (("hinges", True), ("structural_hinges", False))
    }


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
    if is_viaduct(variants.v) or has_rings(variants.v):
        fields |= (places := places_of(sections))
    if run.is_of_frame:
        return fields | _hinges_of_frame(variants, run, places) | axis_in(sections) | known_values(failing_columns(out))
    return fields | _hinges_of(variants, run, places) | axis_in(sections)


def axis_in(sections: Any) -> dict[str, Any]:
    inclination = np.arctan2(sections["sin"], sections["cos"])
    return {"x": sections["x"].copy(), "y": sections["y"].copy(), "inclination": inclination}


def deck_axis(v: Variant, sections: Any) -> dict[str, Floats]:
    return {"x": sections["x"].copy(), "y": sections["y"] + v.deck.level}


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
