"""The influence line of a limit: where more load would lower it.

Near a peak the arch moves as a mechanism, so its rate of deflection is that line. A strain limit is reached in one
fibre. By reciprocity, a load adds as much to its strain as the load's place deflects when that fibre alone is pulled.
"""

from typing import Any, NamedTuple

from ...core.jit import Table, apart, generic, inline
from ...core.native import NATIVE, native
from ...core.simd import Pack, fetch, maximum, store, where
from ...core.variant import Variant
from ...geometry.chain import CHORD_X, CHORD_Y, COS, LENGTH, PER_LENGTH, SIN, STRAIN, TURN, TURN_COS, TURN_SIN, X
from ...sections.fibres import AXIAL_STIFFNESS, strain_usage
from ...structure.loading import Loading
from ...traffic.ordinates import weigh_influence
from .ends import CONCRETE, STEEL, End
from .newton import ADDED_AXIAL, ADDED_MOMENT, TURN_FIX, curvature_at
from .steps import HEADING_TURN, Problem, directions
from .usage import usage_of, worse

_AS_STRAINED = 1.0 - 1e-9  # of the greatest usage
_NUDGE = 1e-9  # of a strain, or of a curvature times a unit length: usage is linear in both


class Listed(NamedTuple):
    points: int  # of the line
    deflection: float  # of the last node


@inline
def _usage_at(p: Problem, j: int, strain: Pack, curvature: Pack) -> Pack:
    concrete, steel = strain_usage(p.laws, p.c, j, strain, curvature)
    return maximum(concrete, steel)


@apart
def pull_chain(p: Problem, usage: float, force: float) -> None:
    """On each fibre that has this usage."""
    c = p.c
    for j in range(0, p.chain.nodes, NATIVE):
        strain, curvature = fetch(c, STRAIN, native(j)), curvature_at(c, TURN, j)
        used = _usage_at(p, j, strain, curvature)
        pull = where(used > _AS_STRAINED * usage, fetch(c, PER_LENGTH, native(j)) * (force / _NUDGE), 0.0)
        store(c, ADDED_AXIAL, j, pull * (_usage_at(p, j, strain + _NUDGE, curvature) - used))
        store(c, ADDED_MOMENT, j, pull * (_usage_at(p, j, strain, curvature + _NUDGE) - used))


@generic
def pull_fibres(parts: Any, p: Problem, usage: float, force: float) -> None:
    pull_chain(p, usage, force)


@inline
def list_deflections(p: Problem, rows: int, line: Table, so_far: Listed) -> Listed:
    """On both sides of each node, as that opens."""
    c = p.c
    count, deflection = so_far
    for k in range(p.chain.nodes):
        cosine, sine = c[TURN_COS, k], c[TURN_SIN, k]
        deflection -= c[rows, k] * (cosine * c[CHORD_X, k] - sine * c[CHORD_Y, k])
        line[0, count], line[1, count] = c[X, k], deflection
        deflection -= c[rows + 1, k] * c[LENGTH, k] * (cosine * c[SIN, k] + sine * c[COS, k])
        line[0, count + 1], line[1, count + 1] = c[X, k], deflection
        count += 2
    return Listed(count, deflection)


@generic
def trace_road(parts: Any, v: Variant, p: Problem, rows: int, line: Table) -> int:
    """The deflections of the member that the traffic is on. Returns their count."""
    return list_deflections(p, rows, line, Listed(0, 0.0)).points


@apart
def weigh_limit(v: Variant, loading: Loading, p: Problem, end: End, line: Table) -> None:
    """Fill the lane's ORDINATE, from the state and the loads at the end of a path."""
    rows = HEADING_TURN
    if end.how in (CONCRETE, STEEL):
        force = p.c[AXIAL_STIFFNESS, 0] * v.arch.span  # so great that what is left of the residuals is lost in it
        pull_fibres(p.parts, p, worse(usage_of(p, TURN, 0.0)), force)
        directions(v, p, end.at, False)
        rows = TURN_FIX
    weigh_influence(v, loading, line[0], line[1], trace_road(p.parts, v, p, rows, line))
