"""Find responses for whose swings every section has room, by successive projections.

A limit of a section holds under every pattern if its value in the state, with all swings that add to it, is within it.
Where one does not, those swings and the state are relieved by the self-stress of least energy. The sets that are so
projected on are convex, so this converges if such responses exist. Only a pass that changes nothing is a proof.
"""

import math

from ...core.jit import Table, apart, inline, kernel
from ...core.packmath import Matrix, clip, combine
from ...core.simd import NARROW, Pack, broadcast, element, fetch, maximum, minimum, store, total, where
from ...core.variant import Variant
from ...geometry.table import Frame
from ...sections.domain import Axials, Facet, facet_listed, inner_facets, is_curved
from ...statics import State, added, axial_at, moment_at, self_stress, shear_at
from ...structure.lane import ORDINATE, lane_size
from ...structure.loading import Lane, Loading
from ...structure.members import Structure
from .layers import list_idle_layers, relieve_by_pushes, with_pushes
from .momentum import at_rest, carry_on
from .responses import find_swings, move_redundants, rates_of, respond_elastically, suits_supports, swing_of
from .tables import IS_TIGHT, SWINGS

_OVERSHOOT = 1.6  # of a projection: it then converges some times as fast
_STATE_SHARE = 0.3  # how far the state gives way, beside one swing
_SPARE = 2e-9  # of the lane's size: the room that a projection aims at, so that the passes end
_CHORD_RATIO = 1.0 / 7.0  # of each chord's reach from the state, to that of the next
_PLAIN_PASSES, _MOST_PASSES = 10, 20_000  # most proofs end within the first, which have no momentum
_PATIENCE, _LEAST_GAIN = 400, 0.7  # so many passes must bring the lack of room down to this share
_BY_PUSHES = 0.8  # of a lack, at most
_MEMORY = 0.9  # of ORDINATE, from pass to pass


@inline
def _adverse_swings(p: Table, segments: int, facet: Facet) -> float:
    adverse = broadcast(0.0)
    for i in range(0, segments, NARROW):
        adverse += maximum(0.0, swing_of(p, i, facet))  # in this order, a NaN stays
    return total(adverse)


@inline
def _axial_swings(p: Table, segments: int) -> tuple[float, float]:
    """The least and the greatest sum."""
    least = greatest = broadcast(0.0)
    for i in range(0, segments, NARROW):
        least += minimum(0.0, fetch(p, SWINGS + 1, i))
        greatest += maximum(0.0, fetch(p, SWINGS + 1, i))
    return total(least), total(greatest)


@inline
def _relief(p: Table, segments: int, facet: Facet, lack: float) -> float:
    """What each swing must lose, or else all that it has. Newton's method stays below that."""
    relief = 0.0
    for _ in range(3):
        gained = giving = broadcast(0.0)
        for i in range(0, segments, NARROW):
            gained += clip(swing_of(p, i, facet), 0.0, relief)
            giving += where(swing_of(p, i, facet) > relief, 1.0, 0.0)
        relief += (lack - total(gained) - _STATE_SHARE * relief) / (total(giving) + _STATE_SHARE)
    return relief


@inline
def _relieve(lane: Lane, p: Table, stiffness: Matrix, facet: Facet, rates: Pack, lack: float) -> Pack:
    """Returns how the state's redundants change. ORDINATE gains the swings, as reliefs are like rotations."""
    relief = _relief(p, lane.segments, facet, lack)
    direction = combine(stiffness, rates)
    per_work = -_OVERSHOOT / total(direction * rates)
    for i in range(0, lane.segments, NARROW):
        swing = swing_of(p, i, facet)
        move_redundants(p, i, direction, per_work * clip(swing, 0.0, relief))
        store(lane.table, ORDINATE, i, fetch(lane.table, ORDINATE, i) - per_work * relief * swing)
    return _STATE_SHARE * relief * per_work * direction


@kernel
def _worst_limit(
    structure: Structure, v: Variant, p: Table, segments: int, j: int, state: State, axial: Axials
) -> tuple[float, Facet]:
    """Of those for this range of N, with the room that it lacks; infinite if that is no number."""
    t = structure.sections
    forces = element(moment_at(t, j, state), 0), element(axial_at(t, j, state), 0), element(shear_at(t, j, state), 0)
    worst, most = 0, 0.0
    for k in range(inner_facets(structure.domain, v, t, j, axial, p)):
        facet = facet_listed(p, k)
        value = facet.moment * forces[0] + facet.axial * forces[1] + facet.shear * forces[2]
        lack = value + _adverse_swings(p, segments, facet) - facet.limit
        lack = math.inf if math.isnan(lack) else lack
        worst, most = (k, lack) if lack > most else (worst, most)
    return most, facet_listed(p, worst)


@inline
def _lack_in_section(
    structure: Structure, v: Variant, p: Table, segments: int, j: int, state: State
) -> tuple[float, Facet]:
    """A curved domain is first cut by long chords. Short ones near the state lose less."""
    axial = element(axial_at(structure.sections, j, state), 0)
    down, up = _axial_swings(p, segments)
    most, worst = _worst_limit(structure, v, p, segments, j, state, (axial + down, axial, axial + up))
    if not (most and is_curved(structure.domain)):
        return most, worst
    most = 0.0
    near = _CHORD_RATIO * _CHORD_RATIO
    for own in (
        (axial + down, axial + _CHORD_RATIO * down, axial + near * down),
        (axial + near * down, axial, axial + near * up),
        (axial + near * up, axial + _CHORD_RATIO * up, axial + up),
    ):
        lack, facet = _worst_limit(structure, v, p, segments, j, state, own)
        most, worst = (lack, facet) if lack > most else (most, worst)
    return most, worst


@apart
def find_room(
    structure: Structure,
    v: Variant,
    loading: Loading,
    p: Table,
    frame: Frame,
    state: State,
    multiplier: float,
    moving: tuple[int, int],
) -> bool:
    """From a state that carries the present pattern, whose mechanism lies between two sections.

    If it finds none, ORDINATE is positive for the segments that seem to hinder it.
    """
    lane = loading.lane
    stiffness = respond_elastically(structure, v, loading, p, frame, multiplier)
    layers = list_idle_layers(structure, v, p, moving)
    spare = _SPARE * multiplier * lane_size(v)
    p[IS_TIGHT, : frame.columns] = 0.0
    lane.table[ORDINATE, : lane.segments + NARROW] = 0.0
    change = broadcast(0.0)
    momentum = at_rest()
    is_whole = True
    least = before = math.inf
    for passes in range(1, _MOST_PASSES):
        for i in range(0, lane.segments, NARROW):
            store(lane.table, ORDINATE, i, _MEMORY * fetch(lane.table, ORDINATE, i))
        lack = 0.0
        for j in range(frame.columns):
            if is_whole or p[IS_TIGHT, j]:
                find_swings(structure, v, loading, p, j, multiplier)
                changed = added(state, self_stress(element(change, 0), element(change, 1), element(change, 2)))
                own, facet = _lack_in_section(structure, v, p, lane.segments, j, with_pushes(p, layers, j, changed))
                if own:
                    rates = rates_of(structure.sections, j, facet)
                    rest = own + spare - relieve_by_pushes(p, layers, j, rates, _BY_PUSHES * own)
                    change += _relieve(lane, p, stiffness, facet, rates, rest)
                    p[IS_TIGHT, j] = 1.0
                    lack += own
        if is_whole and not lack:
            return suits_supports(structure, v, loading, p, frame, multiplier, change)
        is_whole = not lack or not passes & (passes - 1)  # or else only the tight sections, between powers of two
        if passes > _PLAIN_PASSES:
            momentum, change = carry_on(p, lane.segments, momentum, change, lack)
        least = min(least, lack) if lack else least
        if passes % _PATIENCE == 0:
            if not least < _LEAST_GAIN * before:
                break
            before = least
        if lack == math.inf or v.run.halted:
            break
    return False
