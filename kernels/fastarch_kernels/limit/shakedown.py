"""Shakedown by Melan's theorem: the greatest λ for which some residual state keeps the elastic envelope admissible.

It is the search of static collapse, with the envelope, a different one for each sign, in the multiplier's column.
"""

from typing import NamedTuple

from ..arch.table import LIVE_MOMENT, Frame, State, axial_at, moment_at, shear_at
from ..arch.vehicle import has_lane, is_moving
from ..batch import Batch, current, is_wanted, select
from ..core.jit import Table, entry, implements, inline
from ..core.simd import LANES, Pack, greatest, lane, least, load, maximum, minimum, spread, store
from ..core.variant import INVALID, OK, Variant
from ..elastic.envelopes import Work, copy_geometry, find_envelopes, store_elastic_dead_forces
from ..elastic.flexibility import flexibility_of, lay_out_fine, loaded_state
from ..elastic.influence import trace_influence
from ..programs.basis import KEY, ROTATION, WEIGHTS
from ..programs.certify import Certificate, certify, without_multiplier
from ..programs.output import ALTERNATING, STILL, Output, write
from ..programs.seeds import Seed, Seeds, seed_of
from ..programs.trial import bound_mechanism
from ..sections.domain import CODES, HOGGING, SLIDING, Domain, Facet, Strength, code_of, cut, excess, hinge, scan, worst
from ..sections.gauges import AXIAL, GAUGE_ROWS, GREATEST, LEAST, LOWER, MOMENT, SHEAR, UPPER, reading
from ..sections.kinds import set_limit_gauges


class Envelope(NamedTuple):
    gauges: Table
    limited: int


@inline
def _overshoots(g: Table, row: int, j: int, value: Pack, live: float) -> tuple[Pack, Pack]:
    above = value + live * load(g, row + GREATEST, j) - load(g, row + UPPER, j)
    return above, load(g, row + LOWER, j) - value - live * load(g, row + LEAST, j)


@implements(excess, Envelope)
def _excess(domain: Domain, t: Table, j: int, state: State) -> Pack:
    moment, axial, shear, peak = moment_at(t, j, state), axial_at(t, j, state), shear_at(t, j, state), spread(-1e300)
    for row in range(0, domain.limited * GAUGE_ROWS, GAUGE_ROWS):
        above, below = _overshoots(
            domain.gauges, row, j, reading(domain.gauges, row, j, moment, axial, shear), state.live
        )
        peak = maximum(peak, maximum(above, below))
    return peak


@implements(worst, Envelope)
def _worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return scan(domain, t, columns, state)


@inline
def _facet(g: Table, row: int, j: int, sense: float) -> Facet:
    moment, axial, shear = sense * g[row + MOMENT, j], sense * g[row + AXIAL, j], sense * g[row + SHEAR, j]
    swing, limit = (
        (g[row + GREATEST, j], g[row + UPPER, j]) if sense > 0.0 else (-g[row + LEAST, j], -g[row + LOWER, j])
    )
    return Facet(
        moment, axial, shear, swing, limit, SLIDING + HOGGING * (shear < 0.0) if shear else code_of(moment, axial)
    )


@implements(cut, Envelope)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    moment, axial, shear = moment_at(t, j, state), axial_at(t, j, state), shear_at(t, j, state)
    peak, chosen, sense = -1e300, 0, 1.0
    for row in range(0, domain.limited * GAUGE_ROWS, GAUGE_ROWS):
        above, below = _overshoots(
            domain.gauges, row, j, reading(domain.gauges, row, j, moment, axial, shear), state.live
        )
        if lane(maximum(above, below), 0) > peak:
            peak, chosen, sense = lane(maximum(above, below), 0), row, 1.0 if lane(above - below, 0) > 0.0 else -1.0
    return _facet(domain.gauges, chosen, j, sense)


@implements(hinge, Envelope)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    return _facet(domain.gauges, 0 if side > 0.0 else GAUGE_ROWS, j, turn)


@inline
def _sizes(domain: Envelope, s: Table, columns: int) -> tuple[float, float]:
    """The least slack of the unloaded arch, and the size of the envelopes, which replace the table's live rows."""
    g, slack, swing = domain.gauges, spread(1e300), spread(0.0)
    for j in range(0, columns + 1, LANES):
        for row in range(LIVE_MOMENT, LIVE_MOMENT + 3):
            store(s, row, j, 0.0)
    for j in range(0, columns, LANES):
        for row in range(0, domain.limited * GAUGE_ROWS, GAUGE_ROWS):
            slack = minimum(slack, minimum(load(g, row + UPPER, j), -load(g, row + LOWER, j)))
            swing = maximum(swing, load(g, row + GREATEST, j) - load(g, row + LEAST, j))
    return max(least(slack), 0.0), greatest(swing)


@inline
def _alternates(basis: Table, span: float) -> bool:
    """Whether a cycle's plastic strains cancel within one section, and so leave the arch as it was."""
    largest = max(basis[0, ROTATION], basis[1, ROTATION], basis[2, ROTATION], basis[3, ROTATION])
    section, net = -1, spread(0.0)
    for k in range(4):
        if abs(basis[k, ROTATION]) > STILL * largest:
            if section >= 0 and section != int(basis[k, KEY]) // CODES:
                return False
            section, net = int(basis[k, KEY]) // CODES, net + basis[k, ROTATION] * load(basis, k, WEIGHTS)
    return abs(lane(net, 0)) + (abs(lane(net, 1)) + abs(lane(net, 2))) / span < 1e-8 * largest


@inline
def _shakedown(v: Variant, points: Table, work: Work, seed: Seed, bases: Table) -> tuple[Certificate, int]:
    t, s = work.fine, work.sections
    fine = lay_out_fine(v, points, t)
    flexibility, frame = flexibility_of(v, t, fine, 1.0), copy_geometry(v, points, work, fine)
    store_elastic_dead_forces(s, frame.columns, loaded_state(v, t, fine, flexibility, 1.0, 0.0, 1.0))
    intervals = trace_influence(v, t, fine, flexibility, work.lines) if has_lane(v) or is_moving(v) else 0
    limited, strength = set_limit_gauges(v, points, s, frame.columns, work.gauges)
    find_envelopes(v, points, work, fine, frame.columns, flexibility, limited, intervals)
    domain = Envelope(work.gauges, limited)
    slack, swing = _sizes(domain, s, frame.columns)
    frame = Frame(frame.columns, frame.crown, frame.span, frame.height, frame.dead_size, max(swing, frame.live_size))
    if v.run.trial:
        return bound_mechanism(domain, v, s, frame, slack, seed, bases[0]), frame.columns
    return certify(domain, v, s, frame, Strength(slack, strength), seed, bases), frame.columns


@entry
def shakedown(batch: Batch, seeds: Seeds, work: Work, bases: Table, out: Output) -> None:
    """The redundants written are the residual ones. The scratch tables are left holding the last variant."""
    for index in range(batch.valid.size):
        found, sections, span = without_multiplier(INVALID, 0), 0, 1.0
        if is_wanted(batch, index):
            v = select(batch, index)
            (found, sections), span = (
                _shakedown(v, batch.points, work, seed_of(seeds, batch, index), bases),
                v.arch.span,
            )
        write(out, index, found, work.sections, sections, bases[0], current(batch).run.brief)
        out.labels[ALTERNATING, index] = int(_alternates(bases[0], span)) if found.status == OK else -1
