"""A mechanism, as a list of hinges in the order of their sections."""

from ..core.jit import copy_record, inline
from ..sections.domain import CODES, PIN, Facet


class Hinge:
    """The limits of one section that fail in one way. Each field from `weight` on is a sum over them."""

    section: int
    code: int  # of their facets
    weight: float  # their dual values, by which each of the following is multiplied
    rotation: float  # positive when it sags
    opening: float
    slide: float
    absorbed: float  # their limits
    fixed_work: float  # what the loads that stay put into them
    scaled_work: float  # and the others, for a unit of the unknown that is maximised


@inline
def _key(hinge: Hinge) -> int:
    return hinge.section * CODES + hinge.code


@inline
def add_to_hinges(
    hinges: list[Hinge], count: int, j: int, facet: Facet, weight: float, fixed: float, scaled: float
) -> int:
    """One limit of section j that turns by `weight`. Returns the new count."""
    key = j * CODES + facet.code
    place = count
    while place and _key(hinges[place - 1]) >= key:
        place -= 1
    hinge = hinges[place]
    if place == count or _key(hinge) > key:
        for later in range(count, place, -1):
            copy_record(hinges[later - 1], hinges[later])
        hinge.section = j
        hinge.code = facet.code
        hinge.weight = hinge.rotation = hinge.opening = hinge.slide = 0.0
        hinge.absorbed = hinge.fixed_work = hinge.scaled_work = 0.0
        count += 1
    hinge.weight += weight
    hinge.rotation += weight * facet.moment
    hinge.opening += weight * facet.axial
    hinge.slide += weight * facet.shear
    hinge.absorbed += weight * facet.limit
    hinge.fixed_work += weight * fixed
    hinge.scaled_work += weight * scaled
    return count


@inline
def is_plastic(hinge: Hinge) -> bool:
    """And no hinge or roller that the structure has anyway."""
    return hinge.code < PIN
