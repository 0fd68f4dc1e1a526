"""What the search asks of a section's strength. A domain is a named tuple with a body for each function here."""

import math
from typing import Any, NamedTuple, TypeAlias

from ..core.jit import Table, generic, inline
from ..core.packmath import HUGE, TINY
from ..core.simd import (
    NARROW,
    WIDE,
    Pack,
    broadcast,
    greatest,
    halves,
    joined,
    maximum,
    next_tags,
    tag_of,
    tags_from,
    wide,
    with_tags,
)
from ..core.variant import Variant
from ..geometry.supports import ROLLING
from ..geometry.table import COS, LEVER, SIN, wide_part
from ..statics import State

Domain: TypeAlias = Any
Axials = tuple[float, float, float]  # the least, a middle one and the greatest

# A facet's code: its bits say how the section fails.
HOGGING, COMPRESSED, SLIDING = 1, 2, 4
PIN, ROLL = 6, 7  # a structural hinge; a roller
CODES = 8


class Facet(NamedTuple):
    """One limit of one section: moment·M + axial·N + shear·Q + swing·λ ≤ limit, in units of moment."""

    moment: float
    axial: float
    shear: float
    swing: float
    limit: float
    code: int


MOMENT_ALONE = Facet(moment=1.0, axial=0.0, shear=0.0, swing=0.0, limit=0.0, code=PIN)


class Strength(NamedTuple):
    """Of the sections of a table, in units of moment."""

    slack: float  # the least that an unloaded section has
    size: float  # of their limits


@generic
def worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    """The section that a state strains most, and its excess: the moment by which it lies outside the domain."""
    raise NotImplementedError


@generic
def excess(domain: Domain, t: Table, j: int, state: State) -> Pack:
    """The excess of four sections, convex in the state. A domain that cannot tell it cheaply gives none."""
    return broadcast(-HUGE)


@generic
def has_excess(domain: Domain) -> bool:
    """Whether it gives one."""
    return False


@generic
def cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    """The facet that gives section j its excess. Every admissible state satisfies it."""
    raise NotImplementedError


@generic
def hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    """The facet of a hinge that sags (turn 1) or hogs (−1) about the extrados (side 1) or the intrados (−1).

    Its limit is infinite if the section cannot fail that way.
    """
    raise NotImplementedError


@generic
def cuts_any_section(domain: Domain) -> bool:
    """Whether `cut` gives a true tangent of any section, and not only of the one that `worst` has just found."""
    return True


@generic
def has_shear_limit(domain: Domain) -> bool:
    """Whether `shear_utilisation` has a value. It is known while compiling, so other domains carry no code for it."""
    return False


@generic
def shear_utilisation(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> float:
    """The greatest shear over its resistance, for a section that has one."""
    return math.nan


@generic
def top_distance(domain: Domain, t: Table, j: int) -> float:
    """From the axis to the upper pole of a hinge. The lower one lies twice the lever below that."""
    return t[LEVER, j]


@generic
def inner_facets(domain: Domain, v: Variant, t: Table, j: int, axial: Axials, listed: Table) -> int:
    """List facets such that forces within all are admissible, if N is within this range. Returns their count.

    They meet the boundary at the middle N, and so lose nothing there.
    """
    raise NotImplementedError


@generic
def is_curved(domain: Domain) -> bool:
    """If not, its inner facets are the same for any range."""
    return True


@inline
def list_facet(listed: Table, k: int, moment: float, axial: float, shear: float, limit: float) -> None:
    listed[0, k], listed[1, k], listed[2, k], listed[3, k] = moment, axial, shear, limit


@inline
def facet_listed(listed: Table, k: int) -> Facet:
    """With no code."""
    return Facet(listed[0, k], listed[1, k], listed[2, k], 0.0, listed[3, k], 0)


@inline
def release_facet(t: Table, j: int, release: int, length: float) -> Facet:
    """A hinge has no moment. A roller has no horizontal force, which `length` makes a moment like the other limits."""
    return sliding_facet(length * t[COS, j], length * t[SIN, j], ROLL) if release == ROLLING else MOMENT_ALONE


@inline
def code_of(moment: float, axial: float) -> int:
    return HOGGING * (moment < 0.0) + COMPRESSED * (axial < 0.0)


@inline
def bending_facet(moment: float, axial: float, limit: float) -> Facet:
    return Facet(moment, axial, shear=0.0, swing=0.0, limit=limit, code=code_of(moment, axial))


@inline
def sliding_facet(axial: float, shear: float, code: int) -> Facet:
    return Facet(moment=0.0, axial=axial, shear=shear, swing=0.0, limit=0.0, code=code)


@inline
def tagged_peak(domain: Domain, t: Table, start: int, stop: int, state: State) -> Pack:
    peak = broadcast(-HUGE)
    tags = tags_from(start)
    for j in range(start, stop, NARROW):
        peak = maximum(with_tags(excess(domain, t, j, state), tags), peak)
        tags = next_tags(tags)
    return peak


@inline
def _section_of(peak: Pack, columns: int) -> tuple[int, float]:
    value = greatest(peak)
    return min(tag_of(value), columns - 1), value if abs(value) > TINY else 0.0  # a tagged zero is not zero


@inline
def scan(domain: Domain, t: Table, columns: int, state: State) -> tuple[int, float]:
    """The body of `worst` for a domain whose excess is cheap."""
    return _section_of(tagged_peak(domain, t, 0, columns, state), columns)


@inline
def wide_scan(domain: Domain, t: Table, columns: int, state: State) -> tuple[int, float]:
    """The same, for an excess that wide packs can compute."""
    rest = wide_part(columns)
    peak = joined(-HUGE, -HUGE)
    tags = joined(tags_from(0), tags_from(NARROW))
    for j in range(0, rest, WIDE):
        peak = maximum(with_tags(excess(domain, t, wide(j), state), tags), peak)
        tags = next_tags(tags)
    return _section_of(maximum(tagged_peak(domain, t, rest, columns, state), maximum(*halves(peak))), columns)
