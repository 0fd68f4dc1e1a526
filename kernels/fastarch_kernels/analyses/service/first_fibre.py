"""The multiplier at which a fibre first reaches its allowable stress, as the forces grow along one way."""

from typing import NamedTuple

from ...core.jit import Table, inline, kernel
from ...core.packmath import tagged
from ...core.simd import Pack, element, fetch, greatest, ramp, tag_of, where
from ...core.variant import Variant
from ...elastic.envelopes import Work
from ...elastic.flexibility import (
    WARM_AXIAL,
    WARM_MOMENT,
)
from ...geometry.table import DEAD_AXIAL, DEAD_MOMENT
from ...sections.fibres import Laws
from .cracked import Stress, stresses_under, usage_of

PAST_THE_LIMIT, _ON_THE_LIMIT = 1e-11, 1e-13  # of a usage of 1
_ZERO, _ANY_MULTIPLE = 1e-12, 1e15  # multipliers


class Scratch(NamedTuple):
    work: Work
    fibres: Table
    found: Table


class Way(NamedTuple):
    """On which the forces of a pack of sections grow with a multiplier."""

    moment: Pack  # of the live loads
    axial: Pack
    temperature: float  # which is held
    on_all: bool  # the dead load grows too


class Least(NamedTuple):
    """The least multiplier so far, and where it is."""

    multiplier: float
    section: int
    steel: bool


@kernel
def stresses_on_way(v: Variant, laws: Laws, s: Scratch, j: int, way: Way, factor: float) -> tuple[Stress, Stress]:
    t = s.work.sections
    dead = factor if way.on_all else 1.0
    moment = dead * fetch(t, DEAD_MOMENT, j) + factor * way.moment
    axial = dead * fetch(t, DEAD_AXIAL, j) + factor * way.axial
    if way.temperature:
        moment += way.temperature * fetch(t, WARM_MOMENT, j)
        axial += way.temperature * fetch(t, WARM_AXIAL, j)
    return stresses_under(v, laws, s.fibres, j, moment, axial)


@inline
def most_used(v: Variant, stresses: tuple[Stress, Stress], j: int, columns: int) -> tuple[float, int]:
    """Of the real sections in a pack."""
    used = where(ramp(j) < columns, usage_of(v, stresses[0], stresses[1]).value, -1.0)
    return greatest(used), tag_of(greatest(tagged(used, j)))


@inline
def least_at(v: Variant, stresses: tuple[Stress, Stress], j: int, columns: int, multiplier: float) -> Least:
    section = most_used(v, stresses, j, columns)[1]
    concrete = element(stresses[0].value, section - j)
    steel = element(stresses[1].value, section - j)
    return Least(
        multiplier, section, steel > 0.0 and not steel / v.service.steel_stress < concrete / v.service.concrete_stress
    )


@kernel
def first_fibre(v: Variant, laws: Laws, s: Scratch, j: int, columns: int, way: Way, least: Least) -> Least:
    """On the way to a corner, by false position on 1/usage, which has no pole; the dead load is known to pass."""
    low = 0.0
    high = min(least.multiplier, 1.0)
    stresses = stresses_on_way(v, laws, s, j, way, high)
    while high < min(least.multiplier, _ANY_MULTIPLE) and most_used(v, stresses, j, columns)[0] <= 1.0:
        low = high if way.on_all else 0.0  # with no dead load, a temperature alone may be too much
        high = min(least.multiplier, 30.0 * high)
        stresses = stresses_on_way(v, laws, s, j, way, high)
    over = most_used(v, stresses, j, columns)[0]
    if not over > 1.0 + PAST_THE_LIMIT:
        return least
    at_low = 1.0
    at_high = (1.0 - over) / (1.0 + over)
    for step in range(200):
        middle = low + (high - low) * (0.5 if step % 4 == 3 else at_low / (at_low - at_high))
        stresses = stresses_on_way(v, laws, s, j, way, middle)
        used = most_used(v, stresses, j, columns)[0]
        miss = (1.0 - used) / (1.0 + used)
        if abs(miss) < _ON_THE_LIMIT or high - low < _ON_THE_LIMIT * high:
            break
        low, at_low, high, at_high = (middle, miss, high, at_high) if miss > 0.0 else (low, at_low, middle, miss)
    return least_at(v, stresses, j, columns, middle if middle > _ZERO else 0.0)
