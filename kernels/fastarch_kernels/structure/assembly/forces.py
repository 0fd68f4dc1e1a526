"""The forces in the sections of an assembly, from its unknowns; and the same read the other way, as rows."""

from ...core.jit import Array, Table, inline, kernel
from ...core.simd import NARROW, fetch, store
from ...geometry.table import COS, DEAD_AXIAL, DEAD_MOMENT, DEAD_SHEAR, LIVE_AXIAL, LIVE_MOMENT, LIVE_SHEAR, SIN, X, Y
from ...sections.domain import MOMENT_ALONE, ROLL, Facet, sliding_facet
from ...statics import State, per_redundant
from .tables import Assembly, Member, Restraint, column_within


@inline
def _store_forces(a: Assembly, target: int, j: int, state: State) -> None:
    t = a.sections
    cosine, sine = fetch(t, COS, j), fetch(t, SIN, j)
    own = (
        state.moment + state.reaction * fetch(t, X, j) - state.thrust * fetch(t, Y, j),
        -state.reaction * sine - state.thrust * cosine,
        state.reaction * cosine - state.thrust * sine,
    )
    for part in range(3):
        dead, live = fetch(a.loads, DEAD_MOMENT + part, j), fetch(a.loads, LIVE_MOMENT + part, j)
        store(t, target + part, j, own[part] + state.dead * dead + state.live * live)


@inline
def _find_in_member(a: Assembly, member: Member, values: Array, dead: float, live: float, target: int) -> None:
    """A bay at a time, from the left. A pack that overhangs its bay is overwritten by the next."""
    anchors = a.anchors
    k = member.first_anchor
    stop = k + member.anchors
    moment = reaction = thrust = 0.0
    column = 0
    while column < member.columns:
        if not member.is_chain:
            moment = reaction = thrust = 0.0
        while k < stop and anchors[k].column <= column:
            value = values[anchors[k].unknown]
            moment += value * anchors[k].moment
            reaction += value * anchors[k].reaction
            thrust += value * anchors[k].thrust
            k += 1
        until = anchors[k].column if k < stop else member.columns
        for j in range(member.first + column, member.first + until, NARROW):
            _store_forces(a, target, j, State(moment, reaction, thrust, dead, live))
        column = until
    for row in range(target, target + 3):
        store(a.sections, row, member.first + member.columns, a.sections[row, member.first + member.columns - 1])


@kernel
def find_whole_forces(a: Assembly, values: Array, dead: float, live: float, target: int) -> None:
    """Into three rows of the sections."""
    for m in range(a.extent.members):
        if a.members[m].columns:
            _find_in_member(a, a.members[m], values, dead, live, target)


@kernel
def add_reading(a: Assembly, m: int, column: int, facet: Facet, row: Array) -> tuple[float, float]:
    """Add to a row what each unknown gives a facet in one column. Returns what the dead and the live load give it."""
    t = a.sections
    member = a.members[m]
    j = column_within(member, column)
    reaction, thrust = per_redundant(facet.moment, facet.axial, facet.shear, t[X, j], t[Y, j], t[COS, j], t[SIN, j])
    first = member.first_anchor
    stop = first + member.anchors
    if not member.is_chain:
        each = member.anchors // member.columns
        first += each * column
    for k in range(first, stop):
        anchor = a.anchors[k]
        if anchor.column > column:
            break
        row[anchor.unknown] += facet.moment * anchor.moment + reaction * anchor.reaction + thrust * anchor.thrust
    if column < 0:
        return 0.0, 0.0
    return _load_reading(a.loads, DEAD_MOMENT, j, facet), _load_reading(a.loads, LIVE_MOMENT, j, facet)


@inline
def _load_reading(loads: Table, first: int, j: int, facet: Facet) -> float:
    return facet.moment * loads[first, j] + facet.axial * loads[first + 1, j] + facet.shear * loads[first + 2, j]


@inline
def push_facet(t: Table, j: int, length: float) -> Facet:
    """`length` times the rightward force of all that lies to the left."""
    return sliding_facet(-length * t[COS, j], -length * t[SIN, j], ROLL)


@inline
def restraint_facet(a: Assembly, restraint: Restraint, term: int) -> Facet:
    j = column_within(a.members[restraint.members[term]], restraint.columns[term])
    return push_facet(a.sections, j, a.extent.span) if restraint.code == ROLL else MOMENT_ALONE


@kernel
def add_restraint(a: Assembly, restraint: Restraint, row: Array) -> tuple[float, float]:
    dead = live = 0.0
    for term in range(2):
        if restraint.members[term] >= 0:
            facet = restraint_facet(a, restraint, term)
            own = add_reading(a, restraint.members[term], restraint.columns[term], facet, row)
            dead += own[0]
            live += own[1]
    return dead, live


@inline
def resultant_before(a: Assembly, m: int, column: int, values: Array, dead: float, live: float) -> tuple[float, float]:
    """The rightward and the upward force of all that acts on a chain up to one column."""
    member = a.members[m]
    right = up = 0.0
    for k in range(member.first_anchor, member.first_anchor + member.anchors):
        if a.anchors[k].column <= column:
            right += values[a.anchors[k].unknown] * a.anchors[k].thrust
            up += values[a.anchors[k].unknown] * a.anchors[k].reaction
    if column >= 0:
        j = column_within(member, column)
        axial = dead * a.loads[DEAD_AXIAL, j] + live * a.loads[LIVE_AXIAL, j]
        shear = dead * a.loads[DEAD_SHEAR, j] + live * a.loads[LIVE_SHEAR, j]
        right -= axial * a.sections[COS, j] + shear * a.sections[SIN, j]
        up += shear * a.sections[COS, j] - axial * a.sections[SIN, j]
    return right, up


@inline
def copy_rows(source: Table, first: int, target: Table, its_first: int, member: Member) -> None:
    """Three rows of one member, with its padding."""
    for part in range(3):
        for j in range(member.first, member.first + member.columns + 1, NARROW):
            store(target, its_first + part, j, fetch(source, first + part, j))
