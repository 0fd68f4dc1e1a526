"""How an arch stands before it is closed, its dates, and its results."""

from ...core.jit import Table, inline
from ...core.packmath import unit
from ...core.simd import Pack, broadcast, pack, total
from ...core.variant import CANTILEVERS, ONE_HINGED, THREE_HINGED, TWO_HINGED, Variant
from ...elastic.flexibility import unit_moments
from ...geometry.supports import Releases, releases_of
from ...geometry.table import COS, DEAD_AXIAL, DEAD_MOMENT, DEAD_SHEAR, JUMP, ROLE, SIN

# Probe 0 is the recovery. A variant's results are these quantities when loaded, at the end, and if built in one piece.
QUANTITIES = ("thrust", "moment_left", "moment_crown", "moment_right")
# Then come the deflections of two cantilevers' tips, when loaded and when closed.
INITIAL, FINAL, MONOLITHIC, TIPS, RESULTS = range(0, 20, 4)


@inline
def cantilever_state(v: Variant, t: Table, j: int) -> Pack:
    """The redundants that leave no force at the crown; each half takes half of a point load there."""
    found = broadcast(0.0)
    for column in (j, j - (int(t[ROLE, j]) & JUMP) // JUMP):
        axial = t[DEAD_AXIAL, column]
        shear = t[DEAD_SHEAR, column]
        cosine = t[COS, column]
        sine = t[SIN, column]
        thrust = axial * cosine + shear * sine
        forces = pack(0.0, axial * sine - shear * cosine - thrust * v.arch.offset / v.arch.span, thrust, 0.0)
        found += 0.5 * (forces - unit(0) * (t[DEAD_MOMENT, column] + total(unit_moments(v, t, column) * forces)))
    return found


@inline
def erection_hinges(v: Variant) -> Releases:
    """The temporary hinges and the permanent ones. Cantilevers, like three hinges, take no imposed strain."""
    left, crown, right, roller = releases_of(v)
    ends = v.creep.erection >= TWO_HINGED
    middle = int(v.creep.erection) in (ONE_HINGED, THREE_HINGED, CANTILEVERS)
    return Releases(left or ends, crown or middle, right or ends, roller)


@inline
def dates_of(v: Variant) -> tuple[float, float]:
    """Of the loading and of the spread."""
    loading, moving, closing = v.creep.loading_time, v.creep.spread_time, v.creep.closing_time
    return loading if loading >= 0.0 else closing, moving if moving >= 0.0 else closing
