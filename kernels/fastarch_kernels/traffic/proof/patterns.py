"""Prove that every pattern carries a multiplier, with the vehicle in one place."""

from ...core.jit import Table, apart, inline
from ...core.simd import NARROW, fetch, store, where
from ...core.variant import OK, Variant
from ...programs.certificate import certify
from ...programs.four.warm_start import cold_start
from ...programs.goal import goal_of
from ...programs.program import interior_point
from ...structure.lane import ORDINATE, PATTERN
from ...structure.loading import Lane, Loading
from ...structure.members import Statics, Structure, statics_under, whole_forces
from ..descent import MOST_TURNS
from ..ordinates import load_where_adverse, weigh_mechanism
from .room import find_room

PROVED, REFUTED, UNDECIDED = range(3)
_ATTEMPTS = 2


@inline
def _descend(structure: Structure, v: Variant, loading: Loading) -> tuple[Statics, tuple[int, int]]:
    """To a pattern that is the worst for its own mechanism, as the swings about that are nearly all harmless.

    Also returns the sections of the first and the last hinge.
    """
    statics = statics_under(structure, v, loading)
    moving = 0, statics.frame.columns
    for _ in range(MOST_TURNS):
        found = certify(structure, v, statics, cold_start())
        if found.status != OK or not found.hinges:
            break
        moving = structure.hinges[0].section, structure.hinges[found.hinges - 1].section
        if not load_where_adverse(v, loading, weigh_mechanism(structure, v, found.hinges, loading))[0]:
            break
        statics = statics_under(structure, v, loading)
    return statics, moving


@inline
def _flip_what_hinders(lane: Lane) -> None:
    for i in range(0, lane.segments, NARROW):
        loaded = fetch(lane.table, PATTERN, i)
        store(lane.table, PATTERN, i, where(fetch(lane.table, ORDINATE, i) > 0.0, 1.0 - loaded, loaded))


@apart
def prove_patterns(structure: Structure, v: Variant, loading: Loading, p: Table, multiplier: float) -> int:
    """From the present pattern. If the proof fails, that is one which carries less, or else may lead to one."""
    dead = goal_of(v).dead + goal_of(v).dead_rate * multiplier
    for _ in range(_ATTEMPTS):
        statics, moving = _descend(structure, v, loading)
        state, slack = interior_point(structure, v, statics, dead, multiplier, 0, False)
        if not slack >= 0.0:
            return REFUTED if slack < 0.0 else UNDECIDED
        if find_room(structure, v, loading, p, statics.frame, whole_forces(structure, state), multiplier, moving):
            return PROVED
        _flip_what_hinders(loading.lane)
    return UNDECIDED
