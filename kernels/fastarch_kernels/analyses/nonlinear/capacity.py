"""The nonlinear multiplier of a batch of arches, with the vehicle and the lane where they do most harm."""

import math

from ...batch import Batch, is_wanted, select
from ...core.jit import apart, entry, inline
from ...core.variant import Variant
from ...programs.four.warm_start import cold_start
from ...structure.loading import Loading, axle_offset, axles_of, given_placing, has_traffic, is_moving, moved_to
from ...traffic.probe import Room
from ...traffic.worst_loading import WorstLoading, find_worst_loading, loading_of
from ..details import Traffic, write_traffic
from ..slender import is_slender
from . import probes  # noqa: F401  # it gives the search its bodies
from .frame import parts  # noqa: F401  # and this gives a frame its own
from .limit_state import LimitState, describe_limit
from .steps import with_loads
from .trial import Scratch, Trial, load_to_limit, loads_to_limit, no_trial, prepare, worst_under

_TRACED_STEPS = 30.0  # at least, of a path that is drawn


class NonlinearResult:
    multiplier: float
    refined: float  # that of its worst loading on a finer chain
    limit: float  # how its path ends
    imperfection: float
    slender: float
    links: float
    distorted: float
    traffic: Traffic


@apart
def _trace(v: Variant, loading: Loading, s: Scratch, worst: Trial, out: LimitState) -> None:
    """Follow the worst path again, in short steps."""
    p, _ = prepare(s.members, v, loading, s)
    detail = worst.multiplier / _TRACED_STEPS if 0.0 < worst.multiplier < math.inf else math.inf
    end = load_to_limit(v, p, out.path, worst.amplitude, worst.temperature, math.inf, detail)
    out.path[:, end.points :] = math.nan
    loads = loads_to_limit(v, worst.temperature)
    describe_limit(p.parts, v, with_loads(p, loads), end.at, worst.amplitude, out)


@inline
def _worst_loading(v: Variant, s: Scratch, room: Room) -> WorstLoading:
    """If none has a limit, the vehicle has an axle at the middle."""
    if not has_traffic(v):
        return WorstLoading(given_placing(v), 0, math.inf, 0.0)
    s.least[0] = math.inf
    found = find_worst_loading(s, v, room, cold_start())
    if found.least == math.inf and is_moving(v):
        middle = 0.5 * v.arch.span - axle_offset(v, found.placing, axles_of(v).start)
        return WorstLoading(moved_to(found.placing, middle), found.segments, found.least, 0.0)
    return found


@entry
def capacities(
    batch: Batch, s: Scratch, room: Room, out: list[NonlinearResult], details: LimitState, finer: Scratch
) -> None:
    """A batch has no finer chain, and gives its own for that."""
    points = batch.points
    for index in range(batch.valid.size):
        if not is_wanted(batch, index):
            continue
        v = select(batch, index)
        found = _worst_loading(v, s, room)
        loading = loading_of(found, room)
        if v.run.halted:
            return
        worst = worst_under(
            v, loading, s, no_trial(math.inf), s.least[0] if found.least < math.inf else math.inf, False
        )
        result = out[index]
        result.multiplier = worst.multiplier
        result.limit = worst.how
        result.imperfection = worst.amplitude
        result.slender = is_slender(v, points, worst.thrust)
        result.links = worst.links
        result.distorted = worst.is_distorted
        write_traffic(v, loading, details.runs, result.traffic)
        if len(details.nodes) and worst.multiplier >= 0.0:
            _trace(v, loading, s, worst, details)
        if finer.meshing.least_panels and 0.0 < worst.multiplier < math.inf:
            result.refined = worst_under(v, loading, finer, no_trial(math.inf), math.inf, False).multiplier
