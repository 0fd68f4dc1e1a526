"""The moments that a section of a collapse result resists, at any axial force."""

from typing import Any

import numpy as np

from fastarch_kernels.sections.lens import Lens

from ..batch.columns import known_values
from ..batch.variants import Variants
from ..model.document import section_of
from . import ONE, Floats, limit, named

_POINTS = 81  # of each side of a domain; one is in its middle
_OPEN_REACH = 2.5  # times the greatest axial force: where a domain that has no end is cut off


def moment_limits(variants: Variants, sections: Any, axial: Floats) -> dict[str, Floats]:
    """What each section resists at its axial force."""
    if limit.is_reinforced(variants):
        places = {"actions.position": sections["fraction"] * variants.v.arch.span, "actions.axial": axial}
        found = named("section").columns(variants.with_cells(places, axial.size), np.ones(axial.size, bool))
        return {
            "sagging_limit": np.asarray(found["moment_resistance"]),
            "hogging_limit": np.asarray(found["moment_resistance_hogging"]),
        }
    to_tension, to_crushing = (
        sections["tension_limit"] - sections["lever"] * axial,
        sections["crushing_limit"] + sections["lever"] * axial,
    )
    resisted = np.minimum(to_tension, to_crushing)
    if isinstance(section_of(variants.model).domains(variants.v)[0][0], Lens):
        resisted = to_tension * (1.0 - to_tension / (to_tension + to_crushing))
    shift = (sections["top"] - sections["lever"]) * axial  # where mortar is lost
    return {"sagging_limit": resisted - shift, "hogging_limit": -resisted - shift}


def _axial_range(variants: Variants, section: Any, greatest: float) -> tuple[float, float]:
    if limit.is_reinforced(variants):
        place = {"actions.position": section["fraction"] * variants.v.arch.span}
        found = known_values(named("section").columns(variants.with_cells(place), ONE))
        return found["axial_compression"], found["axial_tension"]
    with np.errstate(all="ignore"):
        ends = np.array([-section["crushing_limit"], section["tension_limit"]]) / section["lever"]
    low, high = np.where(np.isfinite(ends), ends, np.array([-_OPEN_REACH, _OPEN_REACH]) * (greatest or 1.0))
    return low, high


def domain_of(variants: Variants, sections: Any, j: int) -> list[Floats]:
    """Of one of a member's sections: its sagging and its hogging side, each as rows of (N, M)."""
    axial = np.linspace(*_axial_range(variants, sections[j], np.abs(limit.forces_in(sections)[1]).max()), _POINTS)
    limits = moment_limits(variants, np.repeat(sections[j : j + 1], _POINTS), axial)
    return [np.c_[axial, moments][np.isfinite(moments)] for moments in limits.values()]
