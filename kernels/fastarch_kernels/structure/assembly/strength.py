"""The domains of the members of an assembly. Which one a member has is known only while it runs."""

import math
from typing import NamedTuple

from ...core.jit import Table, apart, from_column, implements, inline, kernel
from ...core.variant import PARABOLIC, RC, Variant
from ...sections.domain import Domain, Facet, cut, has_shear_limit, shear_utilisation, worst
from ...sections.envelope import Envelope
from ...sections.lens import Lens
from ...sections.reinforced.domain import Reinforced
from ...sections.rhombus import Rhombus
from ...statics import WHOLE, State, free_state
from .tables import LENS, REINFORCED, RHOMBUS, Assembly


class Mixed(NamedTuple):
    """Stands for them all, where a structure is asked for its domain."""

    tag: int = 0


@implements(has_shear_limit, Mixed)
def _has_shear_limit(domain: Domain) -> bool:
    return True


@inline
def domain_of(v: Variant) -> int:
    if v.section.kind == RC:
        return REINFORCED
    return LENS if v.section.has_joints or v.section.interaction == PARABOLIC else RHOMBUS


@apart
def _worst_in(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return worst(domain, v, t, columns, state)


@apart
def _cut_in(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    return cut(domain, v, t, j, state)


@inline
def worst_of_member(a: Assembly, m: int, live: float) -> tuple[int, float]:
    """Its column and its excess, under the whole forces. An envelope adds `live` times its range."""
    member = a.members[m]
    v = a.variants[member.variant]
    t = from_column(a.sections, member.first)
    if member.domain == RHOMBUS:
        return worst(Rhombus(0), v, t, member.columns, WHOLE)
    if member.domain == LENS:
        return worst(Lens(0), v, t, member.columns, WHOLE)
    if member.domain == REINFORCED:
        return _worst_in(Reinforced(0), v, t, member.columns, WHOLE)
    envelope = Envelope(from_column(a.effects, member.first), member.limited)
    return _worst_in(envelope, v, t, member.columns, free_state(1.0, live))


@kernel
def worst_section(a: Assembly, live: float) -> tuple[int, int, float]:
    """Its member, its column in that, and its excess."""
    found, column, most = 0, 0, -math.inf
    for m in range(a.extent.members):
        if a.members[m].columns:
            j, over = worst_of_member(a, m, live)
            if not over <= most:
                found, column, most = m, j, over
    return found, column, most


@kernel
def cut_section(a: Assembly, m: int, j: int, live: float) -> Facet:
    member = a.members[m]
    v = a.variants[member.variant]
    t = from_column(a.sections, member.first)
    if member.domain == RHOMBUS:
        return cut(Rhombus(0), v, t, j, WHOLE)
    if member.domain == LENS:
        return cut(Lens(0), v, t, j, WHOLE)
    if member.domain == REINFORCED:
        return _cut_in(Reinforced(0), v, t, j, WHOLE)
    return _cut_in(Envelope(from_column(a.effects, member.first), member.limited), v, t, j, free_state(1.0, live))


@apart
def _shear_in(v: Variant, t: Table, columns: int) -> float:
    return shear_utilisation(Reinforced(0), v, t, columns, WHOLE)


@inline
def shear_of_members(a: Assembly) -> float:
    """The greatest utilisation under the whole forces; NaN if no member has a limit."""
    used = math.nan
    for m in range(a.extent.members):
        member = a.members[m]
        if member.columns and member.domain == REINFORCED:
            own = _shear_in(a.variants[member.variant], from_column(a.sections, member.first), member.columns)
            used = used if used > own else own
    return used
