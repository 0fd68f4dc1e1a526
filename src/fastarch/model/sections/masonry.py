"""kind = "masonry"."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core.variant import MAX_RINGS, Variant
from fastarch_kernels.sections.domain import SLIDING, Domain
from fastarch_kernels.sections.lens import Lens

from ..faults import Fault, absent, anywhere, has_law, no
from ..fields import NotNegative, NotNegativeLaw, Positive, PositiveLaw, Whole, key, whole
from ..law_bounds import falls_to
from ..units import LENGTH, STRESS
from .material import Floats, Material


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
    compressive_strength: PositiveLaw | None = key(
        "Without it, the thrust line may touch a face", STRESS, None, strength=True
    )
    friction: PositiveLaw | None = key(
        "Its coefficient in a joint; without it, none slides", default=None, strength=True
    )
    mortar_loss: NotNegativeLaw = key("How far each joint is empty, from the intrados. The weight stays", LENGTH, 0.0)
    rings: Annotated[Whole, whole(1, MAX_RINGS)] = key("Of equal depth, which have come apart", default=1)
    ring_friction: NotNegative | None = key("Between them, if it is not `friction`", default=None)

    def faults(self, v: Variant, points: Floats) -> Iterator[Fault]:
        section, is_split = v.section, v.section.rings > 1.0
        loss = section.mortar_loss
        if anywhere(loss.count) or anywhere(abs(loss.left) + abs(loss.crown) + abs(loss.right) > 0.0):
            is_gone = falls_to(points, 0.0, (1.0, section.depth), (-section.rings, loss))
            yield Fault(
                is_gone, "mortar_loss", "no joint of the lowest ring would be left; keep it under that ring's depth"
            )
        mend = "separate rings need it, or friction; add one"
        yield Fault(is_split & absent(section.ring_friction) & no(has_law(section.friction)), "ring_friction", mend)

    def domains(self, v: Variant) -> list[tuple[Domain, Any]]:
        return [(Lens(), True)]

    def causes(self, v: Variant, codes: NDArray[np.int8]) -> tuple[NDArray[np.int8], tuple[str, ...]]:
        turning = np.where(codes < 0, np.int8(-1), has_law(v.section.compressive_strength))
        return np.where(codes >= SLIDING, np.int8(2), turning), ("opening", "crushing", "sliding")

    def plots_faces(self) -> bool:
        return self.compressive_strength is None
