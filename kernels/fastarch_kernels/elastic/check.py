"""The elastic check of a batch of arches: thrust, envelopes, edge stresses σ = N/A ∓ M·y/I, and first yield.

First yield is the least, over the gauges and sections, of limit/(dead + live) for all loads, and of
(limit − dead)/live for the live ones, with `live` the end of its envelope.
"""

import math

from ..arch.crown import is_mitred
from ..arch.gross import RIGID, edge_distances, outline_of
from ..arch.table import DEAD_AXIAL, DEAD_MOMENT, DEAD_SHEAR, FRACTION, JOINT_LENGTH, Frame, State
from ..batch import Batch, is_wanted, select
from ..core.jit import Table, entry, inline, kernel
from ..core.packmath import tagged
from ..core.simd import LANES, Pack, greatest, least, load, maximum, minimum, spread, tag_of, where
from ..core.variant import Variant
from ..sections.gauges import GAUGE_ROWS, GREATEST, LEAST, LOWER, UPPER, put_gauge, reading
from ..sections.kinds import set_limit_gauges
from .envelopes import Work, copy_geometry, copy_live_forces, find_envelopes, store_elastic_dead_forces
from .flexibility import (
    AREA,
    INERTIA,
    Flexibility,
    added,
    flexibility_of,
    imposed_state,
    lay_out_fine,
    loaded_state,
    zero_if_absent,
)
from .influence import trace_influence

COLUMNS = (
    *("first_yield_all", "first_yield_live", "thrust"),
    *("thrust_loss_shortening", "thrust_loss_temperature", "thrust_loss_spread"),
    *("moment_min", "moment_max", "stress_min", "stress_max"),
)
# After the columns: what is needed to read the scratch tables. LIVE begins the three redundants of the live load.
CRITICAL, SECTIONS, LIMITED, INTERVALS, LIVE = range(len(COLUMNS), len(COLUMNS) + 5)
ROWS = LIVE + 3

# After the gauges that have limits come these, and then any that trace a section's service domain.
AXIS_MOMENT, AXIAL_FORCE, SHEAR_FORCE, EXTRADOS_STRESS, INTRADOS_STRESS, PLAIN_GAUGES = range(6)
DIRECTIONS = 24
_NEVER = 1e300


@kernel
def _set_plain_gauges(v: Variant, points: Table, s: Table, columns: int, g: Table, first: int, directions: int) -> None:
    outline, one, zero = outline_of(v), spread(1.0), spread(0.0)
    for j in range(0, columns, LANES):
        top, bottom = edge_distances(outline, points, load(s, FRACTION, j))
        per_moment, per_axial = 1.0 / load(s, INERTIA, j), 1.0 / load(s, AREA, j)
        if is_mitred(v):
            longer = load(s, JOINT_LENGTH, j)
            per_moment, per_axial = per_moment / (longer * longer), per_axial / longer
        put_gauge(g, first + AXIS_MOMENT, j, one, zero, zero, zero, zero)
        put_gauge(g, first + AXIAL_FORCE, j, zero, one, zero, zero, zero)
        put_gauge(g, first + SHEAR_FORCE, j, zero, zero, one, zero, zero)
        put_gauge(g, first + EXTRADOS_STRESS, j, -top * per_moment, per_axial, zero, zero, zero)
        put_gauge(g, first + INTRADOS_STRESS, j, bottom * per_moment, per_axial, zero, zero, zero)
        for k in range(directions):
            angle = math.pi * k / directions
            lever = spread(0.03 * v.arch.span * math.sin(angle))
            put_gauge(g, first + PLAIN_GAUGES + k, j, spread(math.cos(angle)), lever, zero, zero, zero)


@inline
def _dead_reading(s: Table, g: Table, row: int, j: int) -> Pack:
    return reading(g, row, j, load(s, DEAD_MOMENT, j), load(s, DEAD_AXIAL, j), load(s, DEAD_SHEAR, j))


@inline
def _reach(room: Pack, growth: Pack, noise: float) -> Pack:
    """The factor at which a reading that grows has used up its room."""
    return where(room < -noise, 0.0, where(growth > noise, minimum(maximum(room, 0.0) / growth, _NEVER), _NEVER))


@kernel
def _first_yield(s: Table, frame: Frame, g: Table, gauges: int) -> tuple[float, float, int]:
    """The multiplier on all loads, that on the live ones, and the section that sets the first."""
    noise = 1e-12 * (frame.dead_size + frame.live_size)
    with_all, with_live, place = spread(_NEVER), spread(_NEVER), spread(_NEVER)
    for row in range(0, gauges * GAUGE_ROWS, GAUGE_ROWS):
        for j in range(0, frame.columns, LANES):
            dead, lower, upper = _dead_reading(s, g, row, j), load(g, row + LOWER, j), load(g, row + UPPER, j)
            low, high = load(g, row + LEAST, j), load(g, row + GREATEST, j)
            here = minimum(_reach(upper, dead + high, noise), _reach(-lower, -dead - low, noise))
            with_all, place = minimum(with_all, here), minimum(place, tagged(here, j))
            with_live = minimum(
                with_live, minimum(_reach(upper - dead, high, noise), _reach(dead - lower, -low, noise))
            )
    proportional, live = least(with_all), least(with_live)
    critical = min(tag_of(least(place)), frame.columns - 1)
    return proportional if proportional < _NEVER else math.inf, live if live < _NEVER else math.inf, critical


@kernel
def _extremes(s: Table, columns: int, g: Table, first: int, gauges: int) -> tuple[float, float]:
    low, high = spread(math.inf), spread(-math.inf)
    for row in range(first * GAUGE_ROWS, (first + gauges) * GAUGE_ROWS, GAUGE_ROWS):
        for j in range(0, columns, LANES):
            dead = _dead_reading(s, g, row, j)
            low, high = minimum(low, dead + load(g, row + LEAST, j)), maximum(high, dead + load(g, row + GREATEST, j))
    return (least(low), greatest(high)) if least(low) < math.inf else (math.nan, math.nan)


@inline
def _thrusts(v: Variant, t: Table, fine: Frame, flexibility: Flexibility, out: Table) -> State:
    """Returns the dead state, with the spread of the supports."""
    dead, spreading = (
        loaded_state(v, t, fine, flexibility, 1.0, 0.0, 1.0),
        imposed_state(v, flexibility, 0.0, v.loads.spread),
    )
    stretch = 1e-3 / RIGID
    unshortened = loaded_state(v, t, fine, flexibility_of(v, t, fine, stretch), 1.0, 0.0, stretch)
    cooled = imposed_state(v, flexibility, v.section.thermal_expansion * zero_if_absent(v.loads.temperature.low), 0.0)
    out[2], out[3] = dead.thrust + spreading.thrust, unshortened.thrust - dead.thrust
    out[4], out[5] = 0.0 - cooled.thrust, 0.0 - spreading.thrust
    return added(dead, spreading)


@entry
def elastic_check(batch: Batch, work: Work, directions: int, out: Table) -> None:
    """`out` has ROWS numbers a variant. The scratch tables are left holding the last."""
    t, s, g, points = work.fine, work.sections, work.gauges, batch.points
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v, row = select(batch, index), out[index]
            fine = lay_out_fine(v, points, t)
            flexibility, frame = flexibility_of(v, t, fine, 1.0), copy_geometry(v, points, work, fine)
            store_elastic_dead_forces(s, frame.columns, _thrusts(v, t, fine, flexibility, row))
            live = loaded_state(v, t, fine, flexibility, 0.0, 1.0, 1.0)
            intervals = trace_influence(v, t, fine, flexibility, work.lines)
            limited = set_limit_gauges(v, points, s, frame.columns, g)[0]
            _set_plain_gauges(v, points, s, frame.columns, g, limited, directions)
            find_envelopes(
                v, points, work, fine, frame.columns, flexibility, limited + PLAIN_GAUGES + directions, intervals
            )
            row[0], row[1], row[CRITICAL] = _first_yield(s, frame, g, limited)
            row[6], row[7] = _extremes(s, frame.columns, g, limited + AXIS_MOMENT, 1)
            row[8], row[9] = _extremes(s, frame.columns, g, limited + EXTRADOS_STRESS, 2)
            row[SECTIONS], row[LIMITED], row[INTERVALS] = frame.columns, limited, intervals
            row[LIVE], row[LIVE + 1], row[LIVE + 2] = live.moment, live.lift, live.thrust
            if directions:  # the envelopes overwrote the live forces, which a full result shows
                copy_live_forces(v, points, work, lay_out_fine(v, points, t))
