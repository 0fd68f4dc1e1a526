"""What every kind of section has, and what the rest of the package asks of a kind."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core.variant import Variant
from fastarch_kernels.sections.domain import Domain

from ..faults import Fault, absent
from ..fields import NotNegative, Number, Positive, Switch, between, key
from ..table import Table
from ..units import PER_KELVIN, STRESS, UNIT_WEIGHT

Floats = NDArray[np.float64]


class Material(Table):
    # What the kernels' record says of this kind beyond its keys.
    TRAITS: ClassVar[dict[str, float]] = {}
    # By facet code: sagging and hogging with the tension side failing, the same with the compressed side, two slides.
    FACES: ClassVar[tuple[str, ...]] = ("extrados", "intrados", "intrados", "extrados")
    CAUSES: ClassVar[tuple[str, ...]] = ("steel", "steel", "concrete", "concrete")
    # Rough microseconds for a collapse at 80 segments.
    COST: ClassVar[float] = 1.0

    unit_weight: NotNegative = key(
        "Adds the section's own weight to the dead load, at each slice's centroid", UNIT_WEIGHT, 0.0
    )
    modulus: Positive | None = key("Young's modulus. Stiffness is that of the gross section", STRESS, None)
    thermal_expansion: NotNegative = key("Its coefficient", PER_KELVIN, 1e-5)
    poisson: Annotated[Number, between(0.0, 0.5)] = key(
        "For the buckling of a vault in plane strain: the modulus is divided by 1 − ν²", default=0.0
    )
    tangent_modulus: Positive | None = key("Takes the place of the modulus in the buckling stiffness", STRESS, None)
    proportional_limit: Positive | None = key(
        "Confines the tangent modulus to where the axial stress is above it", STRESS, None
    )
    tangent_from_curve: Switch = key(
        "Buckling takes the slope of the material's own curve at each element's axial stress", default=False
    )

    def faults(self, v: Variant, points: Floats) -> Iterator[Fault]:
        """The rules between its keys."""
        yield from ()

    def stiffness_faults(self, v: Variant, needed: Any, purpose: str) -> Iterator[Fault]:
        """Where `needed`, the true stiffness matters, and not only how it varies along the arch."""
        yield Fault(needed & absent(v.section.modulus), "modulus", f"{purpose} needs it; add it to [section]")

    def domains(self, v: Variant) -> list[tuple[Domain, Any]]:
        """Each of its strength domains, with the variants that have it."""
        raise NotImplementedError

    def causes(self, v: Variant, codes: NDArray[np.int8]) -> tuple[NDArray[np.int8], tuple[str, ...]]:
        """What gives way in the hinges of these facets: positions in a list of names."""
        return codes, self.CAUSES

    def fibre_doubts(self, v: Variant) -> Iterator[tuple[Any, str]]:
        """Where the fibres of the nonlinear analysis are not the section that is asked for, and what to say."""
        yield from ()

    def plots_faces(self) -> bool:
        """Whether the limits of the moments about its faces are free of the axial force."""
        return False


def web_faults(v: Variant) -> Iterator[Fault]:
    yield Fault(v.section.web > v.section.width, "web", "the webs are wider than the section; keep web within width")
