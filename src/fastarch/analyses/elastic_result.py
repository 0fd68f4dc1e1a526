"""One elastic check in full: forces, envelopes, influence lines and domains, from the tables of its kernel."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fastarch_kernels.analyses import elastic as check
from fastarch_kernels.analyses.details import Details
from fastarch_kernels.analyses.frame import elastic as of_frames
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.elastic.envelopes import BEFORE_A_SECTION
from fastarch_kernels.sections import effects
from fastarch_kernels.structure.frame.tables import ARCH, BARS, DECK

from ..batch import frame
from ..batch.variants import Variants
from . import Floats, limit, members
from .members import OfMembers, Reactions
from .results import fields_in, written

_FORCES = ("moment", "axial", "shear")


@dataclass(frozen=True)
class SectionLines:
    """Moments in one section under a unit downward load at each `load_x`."""

    section: int
    x: float
    moment: Floats
    moment_intrados: Floats
    moment_extrados: Floats
    moment_kern_lower: Floats
    moment_kern_upper: Floats
    deck_moment: Floats | None = None  # in its section that is nearest


@dataclass(frozen=True)
class Influence:
    load_x: Floats
    thrust: Floats
    vertical_left: Floats
    vertical_right: Floats
    moment_left: Floats
    moment_right: Floats
    sections: tuple[SectionLines, ...]


@dataclass(frozen=True)
class Elastic(OfMembers):
    """Arrays have a value for each section. An envelope is (least, greatest) under dead and live loads together.

    The two domains are polygons of (N, M) in the critical section, the first to yield when all loads grow. In a
    frame that section is one of the `critical_member`, and the other moments and stresses are those of the arch.
    """

    status: str
    first_yield_all: float
    first_yield_live: float
    thrust: float
    thrust_loss_shortening: float
    thrust_loss_temperature: float
    thrust_loss_spread: float
    moment_min: float
    moment_max: float
    stress_min: float | None
    stress_max: float | None
    critical_section: int
    reactions_dead: Reactions
    reactions_live: Reactions
    x: Floats
    moment_dead: Floats
    axial_dead: Floats
    shear_dead: Floats
    moment_live: Floats
    axial_live: Floats
    shear_live: Floats
    envelopes: dict[str, Floats]
    influence: Influence
    service_domain: Floats
    limit_domain: Floats
    critical_member: str | None = None
    deck_moment_min: float | None = None
    deck_moment_max: float | None = None
    deck_stress_min: float | None = None
    deck_stress_max: float | None = None
    deck_reactions_dead: Reactions | None = None
    deck_reactions_live: Reactions | None = None
    warning: str | None = None
    thrust_loss_shrinkage: float | None = None

    TABLES: ClassVar = {
        "section": ("x", "axial_dead", "moment_dead", "axial_live", "moment_live"),
        "section of the deck": ("deck",),
    }


class Run(NamedTuple):
    found: dict[str, Floats]
    details: Any
    more: Any  # the unit loads of a ring, or all the details of a frame


def influence_places(variants: Variants) -> Floats:
    """Of the sections that get influence lines."""
    span = variants.v.arch.span
    return np.array(variants.model.analysis.influence_at or (0.0, 0.25 * span, 0.5 * span))


def effects_in(details: Details, part: slice) -> Floats:
    """Indexed by load effect, row and section."""
    own = details.effects[:, part]
    return own.reshape(-1, effects.EFFECT_ROWS, own.shape[1])


def _polygon(weights: Floats, ranges: Floats, reach: Floats) -> Floats:
    """The (N, M) with each weights·(M, N) in its range, within ± reach: a box, cut by one half-plane after another."""
    corners = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]) * reach
    for normal, bound in zip([*weights[:, ::-1], *-weights[:, ::-1]], [*ranges[:, 1], *-ranges[:, 0]], strict=True):
        over, kept = corners @ normal - min(bound, 1e300) - 1e-13 * np.abs(normal) @ reach, []
        for a, b, over_a, over_b in zip(corners, np.roll(corners, -1, 0), over, np.roll(over, -1), strict=True):
            kept += [a] * int(over_a <= 0.0)
            if (over_a <= 0.0) != (over_b <= 0.0):
                kept.append(a + (b - a) * over_a / (over_a - over_b))
        corners = np.array(kept).reshape(-1, 2)
    return corners


def _domains(blocks: Floats, ranges: Floats, limited: int) -> tuple[Floats, Floats]:
    """Of one section. A limit domain that is open is cut off well beyond the service domain."""
    bending = blocks[:, effects.SHEAR] == 0.0
    weights, traced = blocks[:, : effects.SHEAR], bending & np.isfinite(ranges[:, 0])
    reach = np.abs(ranges[[limited + check.AXIAL_FORCE, limited + check.AXIS_MOMENT]]).max(axis=1) + 1e-9
    service = _polygon(weights[traced], ranges[traced], 2.0 * reach)
    strips = np.flatnonzero(bending[:limited])
    limits, lever = blocks[strips][:, [effects.LOWER, effects.UPPER]], blocks[0, effects.AXIAL]
    moment = max(np.abs(limits[np.isfinite(limits)]).max(), 3.0 * reach[1], 3.0 * lever * reach[0])
    axial = 2.0 * moment / lever if lever else max(3.0 * reach[0], 1.0)
    return service, _polygon(weights[strips], limits, np.array([axial, 2.0 * moment]))


def _section_lines(
    j: int, sections: Any, stresses: Floats, bending: Floats, axial: Floats, *deck: Floats
) -> SectionLines:
    kern = stresses[:, effects.AXIAL, j] / stresses[:, effects.MOMENT, j]
    poles = (0.0, -sections[j].lever, sections[j].lever, *kern)
    return SectionLines(j, float(sections[j].x), *(bending + pole * axial for pole in poles), *deck)


def _nearest(sections: Any, x: float) -> int:
    return int(np.argmin(np.abs(sections["x"] - x)))


def _influence(variants: Variants, units: Any, sections: Any, stresses: Floats) -> Influence:
    u, x, moment, reaction, thrust = fields_in(written(units, "x")).values()
    per_redundant = limit.unit_forces(sections)

    def in_section(j: int) -> SectionLines:
        """A load to its left acts there as less of the reaction would, and as a moment."""
        is_left = u < sections[j].u - BEFORE_A_SECTION
        bending, axial, _ = per_redundant[:, j] @ [moment + is_left * x, reaction - is_left, thrust]
        return _section_lines(j, sections, stresses, bending, axial)

    chosen = tuple(in_section(_nearest(sections, place)) for place in influence_places(variants))
    ends = in_section(0).moment, in_section(len(sections) - 1).moment
    return Influence(x, thrust, reaction, 1.0 - reaction, *ends, chosen)


def _influence_in_frame(v: Variant, details: Any, sections: Any, stresses: Floats) -> Influence:
    lines = details.lines[:, ~np.isnan(details.lines[of_frames.LOAD_X])]
    by_place = lines[of_frames.SECTION_LINES :].reshape(details.places.size, 3, -1)
    chosen = tuple(
        _section_lines(_nearest(sections, place), sections, stresses, *own[: 2 + int(v.deck.is_given)])
        for place, own in zip(details.places[2:], by_place[2:], strict=True)
    )
    return Influence(*lines[: of_frames.SECTION_LINES], *by_place[:2, 0], chosen)  # type: ignore[call-arg]


class _Member(NamedTuple):
    sections: Any
    blocks: Floats  # of its load effects
    ranges: Floats  # of each, with the dead load
    limited: int

    @property
    def stresses(self) -> Floats:
        return self.blocks[self.limited + check.EXTRADOS_STRESS : self.limited + check.PLAIN_EFFECTS]

    def forces(self) -> dict[str, Any]:
        loads = {"dead": limit.forces_in(self.sections, "dead"), "live": limit.forces_in(self.sections)}
        return {f"{name}_{load}": values[k] for load, values in loads.items() for k, name in enumerate(_FORCES)}

    def envelopes(self) -> dict[str, Floats]:
        found = dict(zip((*_FORCES, "stress_extrados", "stress_intrados"), self.ranges[self.limited :], strict=False))
        found |= {"moment_extrados": self.ranges[0], "moment_intrados": self.ranges[1]}
        found["moment_kern_lower"] = np.sort(found["stress_extrados"] / self.stresses[0, effects.MOMENT], axis=0)
        found["moment_kern_upper"] = found["stress_intrados"] / self.stresses[1, effects.MOMENT]
        return found

    def domains(self, j: int) -> dict[str, Any]:
        service, limiting = _domains(self.blocks[:, :, j], self.ranges[:, :, j], self.limited)
        return {"critical_section": j, "service_domain": service, "limit_domain": limiting}


def _member_in(details: Details, part: slice, limited: int) -> _Member:
    sections, blocks = (
        details.sections[part],
        effects_in(details, part)[: limited + check.PLAIN_EFFECTS + check.DIRECTIONS],
    )
    dead = (blocks[:, : effects.LOWER] * limit.forces_in(sections, "dead")).sum(axis=1, keepdims=True)
    return _Member(sections, blocks, dead + blocks[:, [effects.LEAST, effects.GREATEST]], limited)


def _of_ring(variants: Variants, run: Run, arch: _Member) -> dict[str, Any]:
    s = arch.sections
    return arch.domains(int(run.found["critical_section"][0])) | {
        "reactions_dead": limit.reactions_of(s, limit.forces_in(s, "dead")),
        "reactions_live": limit.reactions_of(s, limit.forces_in(s)),
        "influence": _influence(variants, run.more, s, arch.stresses),
    }


def _of_frame(variants: Variants, run: Run, arch: _Member) -> dict[str, Any]:
    v, details, whole = variants.v, run.more, run.details.sections
    fields = members.bars_of(v, run.details.bars, *details.bar_forces)
    fields["influence"] = _influence_in_frame(v, details, arch.sections, arch.stresses)
    for load, supports, row in (("dead", run.details.supports, "dead"), ("live", details.live_supports[:4], "forces")):
        held = members.support_reactions(v, supports, whole, whole[row][:, 0])
        fields[f"reactions_{load}"], fields[f"deck_reactions_{load}"] = held
    deck = arch
    if v.deck.is_given:
        deck = _member_in(run.details, members.part_of(whole, DECK), int(run.found["deck_limited"][0]))
        ranges = list(deck.envelopes().items())[: len(_FORCES) + 2]
        ends = {f"{name}_{end}": both[k] for name, both in ranges for k, end in enumerate(("least", "greatest"))}
        fields["deck"] = limit.deck_axis(v, deck.sections) | deck.forces() | ends
    j = int(run.found["critical_section"][0])
    if (part := int(whole["member"][j])) == BARS:
        is_tie, nothing = j == v.deck.posts, np.empty((0, 2))
        fields |= {"critical_section": 0 if is_tie else j, "service_domain": nothing, "limit_domain": nothing}
        return fields | {"critical_member": "tie" if is_tie else "post"}
    fields |= (arch if part == ARCH else deck).domains(j - int(members.part_of(whole, part).start))
    return fields | {"critical_member": members.MEMBERS[part - ARCH] if frame.has_bars(v) else None}


def elastic_of(variants: Variants, run: Run, values: dict[str, Any]) -> Elastic:
    is_frame = frame.is_frame(variants.v)
    part = members.part_of(run.details.sections, ARCH) if is_frame else slice(len(written(run.details.sections, "x")))
    arch = _member_in(run.details, part, int(run.found["limited"][0]))
    return Elastic(
        **values,
        **arch.forces(),
        **(_of_frame if is_frame else _of_ring)(variants, run, arch),
        x=arch.sections["x"].copy(),
        envelopes=arch.envelopes(),
    )
