"""kind = "box"."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.sections.domain import Domain
from fastarch_kernels.sections.rhombus import Rhombus

from ..faults import Fault
from ..fields import NotNegative, NotNegativeLaw, Number, Positive, PositiveLaw, Switch, between, key
from ..law_bounds import falls_to
from ..units import AREA, LENGTH, STRESS
from .material import Floats, Material, web_faults


class Box(Material):
    """Two reinforced slabs, which carry all the force, joined by webs.

    >>> import fastarch
    >>> fastarch.Box(width=8, depth=2, slab=0.3, steel_area=0.03, steel_strength=4e5, concrete_strength=2e4).web
    0.0
    """

    TRAITS: ClassVar = {"profile": code.BOX_PROFILE}

    kind: Literal["box"] = key("Names this kind", default="box")
    width: Positive = key("Of the slabs", LENGTH)
    depth: PositiveLaw = key("Overall", LENGTH)
    slab: PositiveLaw = key("The thickness of each of the two", LENGTH)
    web: NotNegative = key("All webs together. They count for weight and stiffness, not for strength", LENGTH, 0.0)
    steel_area: NotNegativeLaw = key("In each slab", AREA, strength=True)
    steel_strength: NotNegative = key("Its yield stress", STRESS, strength=True)
    concrete_strength: Positive = key("Its crushing stress", STRESS, strength=True)
    compressed_steel: Switch = key("The steel of the compressed slab counts too", default=False, strength=True)
    creep_coefficient: Annotated[Number, between(0.0, 100.0)] = key(
        "φ: the `nonlinear` analysis stretches the concrete's strains by 1 + φ", default=0.0
    )

    def faults(self, v: Variant, points: Floats) -> Iterator[Fault]:
        too_deep = falls_to(points, -1e-300, (1.0 + 1e-12, v.section.depth), (-2.0, v.section.slab))
        mend = "two slabs are deeper than the section; make slab at most half of depth all along the span"
        yield Fault(too_deep, "slab", mend)
        yield from web_faults(v)

    def domains(self, v: Variant) -> list[tuple[Domain, Any]]:
        return [(Rhombus(), True)]

    def plots_faces(self) -> bool:
        return True
