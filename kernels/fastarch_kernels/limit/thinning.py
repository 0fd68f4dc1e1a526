"""The geometric factor of masonry: the greatest k for which a thrust line fits in a ring 1/k as deep.

The loads stay as they are. Under traffic, the ring is thinned to just within the least factor so far, and the search
of collapse finds the loading that is worst for it. If that has no lower factor, none has.
"""

import math

from ..arch.layout import lay_out
from ..arch.table import Frame
from ..arch.vehicle import arrange, has_lane, is_moving
from ..core.jit import Array, Table, apart, generic, inline
from ..core.variant import Variant
from ..programs.certify import find_anchor
from ..programs.seeds import no_seed
from ..sections.domain import Domain
from ..sections.kinds import fill_strength
from ..traffic.lane import GOVERNING, PATTERN, add_lane, copy_pattern, loaded_extent
from ..traffic.probe import Scratch
from ..traffic.worst_place import take_worst_loading

# Of a row of results, after the two factors: where the traffic stands that gives the second.
DEAD_FACTOR, LIVE_FACTOR, POSITION, TURNED, STRETCH, LANE_START, FACTOR_ROWS = *range(6), 8
_WIDEST_FACTOR, _BISECTIONS = 1e6, 42
_THINNEST = 1e3  # a ring that is thinned further leaves its search no digits
_JUST_WITHIN = 1.0 - 1e-4
_MOST_ROUNDS = 12


@generic
def lay_out_loading(domain: Domain, v: Variant, points: Table, s: Scratch, with_lane: bool) -> Frame:
    frame = lay_out(v, points, s.table)
    return add_lane(v, s.table, frame, s.lane) if with_lane else frame


@generic
def slack_when_thinned(domain: Domain, v: Variant, points: Table, s: Scratch, frame: Frame, live: float) -> float:
    fill_strength(v, points, s.table, 0, frame.columns)
    return find_anchor(domain, v, s.table, frame, 1.0, live, s.bases[0]).slack


@apart
def _factor(domain: Domain, v: Variant, points: Table, s: Scratch, live: float, with_lane: bool) -> float:
    """By bisection."""
    frame = lay_out_loading(domain, v, points, s, with_lane)
    holds, fails = 1.0 / _WIDEST_FACTOR, 2.0 * _WIDEST_FACTOR
    for _ in range(_BISECTIONS):
        v.run.thinning = factor = math.sqrt(holds * fails)
        stands = slack_when_thinned(domain, v, points, s, frame, live) >= 0.0
        holds, fails = (factor, fails) if stands else (holds, factor)
    v.run.thinning = 0.0
    return math.inf if holds > _WIDEST_FACTOR else holds if holds > 1.0 / _WIDEST_FACTOR else 0.0


@inline
def _keep_loading(v: Variant, s: Scratch, row: Array) -> None:
    row[POSITION], row[TURNED], row[STRETCH] = v.vehicle.at, v.vehicle.turned, v.vehicle.stretch
    if has_lane(v):
        copy_pattern(s.lane, PATTERN, GOVERNING)


@apart
def _lower_in_traffic(domain: Domain, v: Variant, points: Table, s: Scratch, row: Array) -> None:
    """LIVE_FACTOR comes as that without the traffic."""
    parked = v.vehicle.at
    for done in range(_MOST_ROUNDS):
        least = min(row[DEAD_FACTOR], row[LIVE_FACTOR], _THINNEST)
        v.run.thinning = _JUST_WITHIN * max(least, 1.0 / _THINNEST)
        take_worst_loading(domain, v, points, s, no_seed())
        v.run.thinning = 0.0
        factor = _factor(domain, v, points, s, 1.0, has_lane(v))
        if factor < row[LIVE_FACTOR]:
            row[LIVE_FACTOR] = factor
            _keep_loading(v, s, row)
        elif not done and has_lane(v):
            s.lane[GOVERNING] = 0.0
        v.vehicle.at = parked
        arrange(v, 0)
        if not factor < _JUST_WITHIN * least or v.run.halted:
            break
    row[LIVE_FACTOR] = min(row[LIVE_FACTOR], row[DEAD_FACTOR])  # a thinner ring does not stand to be searched
    if has_lane(v):
        copy_pattern(s.lane, GOVERNING, PATTERN)
        v.vehicle.at, v.vehicle.stretch = row[POSITION], row[STRETCH]
        row[LANE_START], row[LANE_START + 1], row[LANE_START + 2] = loaded_extent(v, s.lane)
        v.vehicle.at, v.vehicle.stretch = parked, 0.0


@inline
def find_geometric_factors(domain: Domain, v: Variant, points: Table, s: Scratch, row: Array) -> None:
    """The scaling must be that of the live loads."""
    row[DEAD_FACTOR] = _factor(domain, v, points, s, 0.0, False)
    row[LIVE_FACTOR] = _factor(domain, v, points, s, 1.0, False)
    row[POSITION], row[TURNED], row[STRETCH] = v.vehicle.at, 0.0, 0.0
    if is_moving(v) or has_lane(v):
        _lower_in_traffic(domain, v, points, s, row)
