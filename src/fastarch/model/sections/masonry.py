"""kind = "masonry"."""

from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core.variant import Variant
from fastarch_kernels.sections.domain import SLIDING, Domain
from fastarch_kernels.sections.lens import Lens

from ..faults import present
from ..fields import Positive, PositiveLaw, key
from ..units import LENGTH, STRESS
from .material import Material


class Masonry(Material):
    """Rigid blocks whose joints take no tension.

    >>> import fastarch
    >>> fastarch.Masonry(width=4, depth=0.7, unit_weight=24).friction is None
    True
    """

    TRAITS: ClassVar = {"has_joints": 1.0}
    FACES: ClassVar = (*Material.FACES, "joint", "joint")
    COST: ClassVar = 2.0

    kind: Literal["masonry"] = key("Names this kind", default="masonry")
    width: Positive = key("Of the ring", LENGTH)
    depth: PositiveLaw = key("The length of a joint", LENGTH)
    compressive_strength: Positive | None = key(
        "Without it, the thrust line may touch a face", STRESS, None, strength=True
    )
    friction: Positive | None = key("Its coefficient in a joint; without it, none slides", default=None, strength=True)

    def domains(self, v: Variant) -> list[tuple[Domain, Any]]:
        return [(Lens(), True)]

    def causes(self, v: Variant, codes: NDArray[np.int8]) -> tuple[NDArray[np.int8], tuple[str, ...]]:
        turning = np.where(codes < 0, np.int8(-1), present(v.section.compressive_strength))
        return np.where(codes >= SLIDING, np.int8(2), turning), ("opening", "crushing", "sliding")

    def plots_faces(self) -> bool:
        return self.compressive_strength is None
