"""kind = "rc"."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.sections.domain import Domain
from fastarch_kernels.sections.reinforced.domain import Reinforced

from ..faults import Fault, absent, anywhere, lacks, no, varies
from ..fields import NotNegative, NotNegativeLaw, Number, Positive, PositiveLaw, between, choice, key
from ..law_bounds import falls_to
from ..table import Table
from ..units import AREA, DEGREES, LENGTH, STRESS
from .material import Floats, Material, web_faults

_MEGAPASCALS = (("fck", 1, 90), ("fyk", 50, 2000), ("steel_modulus", 10_000, 1_000_000))


class Layer(Table):
    """A further layer of bars."""

    depth: Positive = key("Below the top face", LENGTH)
    area: NotNegative = key("Of all its bars", AREA, strength=True)


class ReinforcedConcrete(Material):
    """A section to EN 1992-1-1, with the Italian factors by default.

    >>> import fastarch
    >>> fastarch.ReinforcedConcrete(width=0.3, depth=0.5, cover=0.04, steel_area=1e-3, fck=30e3, fyk=450e3).gamma_c
    1.5
    """

    COST: ClassVar = 20.0

    kind: Literal["rc"] = key("Names this kind", default="rc")
    profile: Annotated[str, *choice("rectangle", "T", "box")] = key("A T has its flange on top", default="rectangle")
    width: Positive = key("Overall", LENGTH)
    depth: PositiveLaw = key("Overall", LENGTH)
    slab: PositiveLaw | None = key("The thickness of a flange of a T or a box", LENGTH, None)
    web: Positive | None = key("All the webs of a T or a box together", LENGTH, None)
    cover: Positive = key("From a face to the centre of its bars", LENGTH)
    steel_area: NotNegativeLaw = key("At the bottom", AREA, strength=True)
    steel_area_top: NotNegativeLaw = key("At the top", AREA, 0.0, strength=True)
    layers: Annotated[tuple[Layer, ...], Field(max_length=code.MAX_LAYERS)] = key(
        "More bars, each `{ depth, area }` with the depth from the top face", default=()
    )
    fck: Positive = key("The concrete's characteristic strength, up to 90 MPa", STRESS, strength=True)
    fyk: Positive = key("The steel's", STRESS, strength=True)
    alpha_cc: Annotated[Number, between(0.1, 1.0)] = key("fcd = alpha_cc·fck/gamma_c", default=0.85)
    gamma_c: Annotated[Number, between(0.5, 10.0)] = key("The concrete's partial factor", default=1.5)
    gamma_s: Annotated[Number, between(0.5, 10.0)] = key("fyd = fyk/gamma_s", default=1.15)
    steel_modulus: Positive | None = key("If not 200 GPa", STRESS, None, strength=True)
    steel_strain_limit: Annotated[Number, between(0.004, 1.0)] = key(
        "At which the steel fails", default=0.01, strength=True
    )
    hardening: Annotated[Number, between(1.0, 2.0)] = key("The stress at the strain limit, over fyd", default=1.0)
    stirrup_area: NotNegative = key("All the legs of one stirrup", AREA, 0.0)
    stirrup_spacing: Positive | None = key("Along the axis", LENGTH, None)
    bent_area: NotNegative = key("Of one set of bent bars", AREA, 0.0)
    bent_spacing: Positive | None = key("Along the axis", LENGTH, None)
    bent_angle: Annotated[Number, between(45.0, 90.0)] = key("To the axis", DEGREES, 45.0)
    strut_factor: Annotated[Number, between(0.1, 1.0)] = key("ν. The code recommends 0.6·(1 − fck/250)", default=0.5)
    cot_theta: Annotated[Number, between(1.0, 2.5)] | None = key(
        "Of the strut, if not the best from 1 to 2.5", default=None
    )
    creep_coefficient: Annotated[Number, between(0.0, 100.0)] = key(
        "φ: the `nonlinear` analysis stretches the concrete's strains by 1 + φ", default=0.0
    )

    def faults(self, v: Variant, points: Floats) -> Iterator[Fault]:
        section = v.section
        for name, low, high in _MEGAPASCALS:
            stress = getattr(section, name) * v.units.megapascal
            mend = f"it must be from {low:,} to {high:,} MPa, written in the file's units; check `units`"
            yield Fault((stress < low) | (stress > high * (1.0 + 1e-9)), name, mend)
        modulus = np.where(absent(section.steel_modulus), 2e5 / v.units.megapascal, section.steel_modulus)
        elastic = section.fyk / section.gamma_s / modulus >= section.steel_strain_limit
        yield Fault(elastic, "steel_strain_limit", "the steel would not yield before it; raise it")
        yield Fault(
            falls_to(points, 2.0 * section.cover, (1.0, section.depth)), "cover", "it must be under half of depth"
        )
        for index in range(len(self.layers)):
            outside = falls_to(points, section.layers[index].depth, (1.0, section.depth))
            yield Fault(outside, f"layer{index + 1}_depth", "the layer is below the section; keep it under depth")
        yield from _profile_faults(v, points)
        for bars in ("stirrup", "bent"):
            unspaced = (getattr(section, f"{bars}_area") > 0.0) & absent(getattr(section, f"{bars}_spacing"))
            yield Fault(unspaced, f"{bars}_spacing", f"{bars}_area needs it; add it")
        yield from web_faults(v)

    def stiffness_faults(self, v: Variant, needed: Any, purpose: str) -> Iterator[Fault]:
        """Without a modulus it has Ecm."""
        yield from ()

    def domains(self, v: Variant) -> list[tuple[Domain, Any]]:
        return [(Reinforced(), True)]


def _profile_faults(v: Variant, points: Floats) -> Iterator[Fault]:
    section, solid = v.section, v.section.profile == code.RECTANGLE
    for name, missing in (("slab", lacks(section.slab)), ("web", absent(section.web))):
        yield Fault(no(solid) & missing, name, "a T or a box needs it; add it")
        unused = not varies(solid) and solid & no(missing)
        yield Fault(unused, name, 'a rectangle has none; remove it, or set profile = "T" or "box"')
    for profile, slabs in ((code.TEE, 1.0), (code.BOX_PROFILE, 2.0)):
        if anywhere(chosen := section.profile == profile):
            too_deep = falls_to(points, -1e-300, (1.0 + 1e-12, section.depth), (-slabs, section.slab))
            yield Fault(chosen & too_deep, "slab", "the slabs are deeper than the section; make them thinner")
