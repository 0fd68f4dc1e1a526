"""kind = "plastic"."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.sections.domain import Domain
from fastarch_kernels.sections.lens import Lens
from fastarch_kernels.sections.rhombus import Rhombus

from ..faults import Fault, absent, lacks, no, varies
from ..fields import Positive, PositiveLaw, choice, key
from ..units import AREA, FORCE, INERTIA, MOMENT
from .material import Floats, Material


class Plastic(Material):
    """A section given by its plastic moment.

    >>> import fastarch
    >>> fastarch.Plastic(moment=360, squash_load=5000).interaction
    'linear'
    """

    TRAITS: ClassVar = {"is_stated": 1.0}
    FACES: ClassVar = ("axis",) * 4
    CAUSES: ClassVar = ("yield",) * 4

    kind: Literal["plastic"] = key("Names this kind", default="plastic")
    moment: PositiveLaw = key("The plastic moment, the same in both senses", MOMENT, strength=True)
    squash_load: Positive | None = key("With it, the axial force lowers the moment", FORCE, None, strength=True)
    interaction: Annotated[str, *choice("linear", "parabolic")] = key("Of moment and axial force", default="linear")
    area: PositiveLaw | None = key(
        "For weight and axial stiffness; without it the section does not stretch", AREA, None
    )
    inertia: PositiveLaw | None = key("For bending stiffness; without it the section is uniform", INERTIA, None)

    def faults(self, v: Variant, points: Floats) -> Iterator[Fault]:
        section = v.section
        yield Fault(
            lacks(section.area) & (section.unit_weight > 0.0), "unit_weight", "it needs the section's area; add area"
        )
        unsquashed = (section.interaction == code.PARABOLIC) & absent(section.squash_load)
        yield Fault(unsquashed, "interaction", "it needs squash_load; add that")

    def stiffness_faults(self, v: Variant, needed: Any, purpose: str) -> Iterator[Fault]:
        yield from super().stiffness_faults(v, needed, purpose)
        yield Fault(needed & lacks(v.section.inertia), "inertia", f"{purpose} needs it; add it to [section]")
        yield Fault(
            no(lacks(v.section.area)) & lacks(v.section.inertia),
            "inertia",
            "a section with an area needs it too; add it",
        )

    def fibre_doubts(self, v: Variant) -> Iterator[tuple[Any, str]]:
        section, beyond = v.section, False
        for place in ("left", "crown", "right"):
            moment, area, inertia = (
                getattr(law, place) * law.scale for law in (section.moment, section.area, section.inertia)
            )
            beyond = beyond | (moment**2 * area > 1.001 * section.squash_load**2 * inertia)
        yield (
            beyond,
            "No section has a moment above squash_load·√(inertia/area), so the nonlinear analysis takes that for it.",
        )

    def domains(self, v: Variant) -> list[tuple[Domain, Any]]:
        curved = v.section.interaction == code.PARABOLIC
        return (
            [(Rhombus(), no(curved)), (Lens(), curved)] if varies(curved) else [(Lens() if curved else Rhombus(), True)]
        )
