"""Shakedown by Melan's theorem: the greatest λ for which some residual state keeps the elastic envelope admissible.

It is the search of static collapse, with the envelope, a different one for each sign, in the multiplier's column.
"""

from ..batch import Batch, is_wanted, select
from ..core.jit import Table, entry, inline
from ..core.packmath import HUGE
from ..core.simd import NARROW, broadcast, fetch, greatest, least, maximum, minimum, store
from ..core.variant import INVALID, OK, Variant
from ..elastic.envelopes import Work, copy_geometry, find_envelopes, store_elastic_dead_forces
from ..elastic.flexibility import flexibility_of, lay_out_fine, loaded_state
from ..elastic.held import narrow_limits_by_held
from ..elastic.influence import trace_influence
from ..geometry.table import LIVE_MOMENT, with_live_size
from ..programs.four.program import STILL
from ..programs.four.warm_start import WarmStarts, warm_start_of
from ..programs.solution import without_multiplier
from ..programs.trial import solve
from ..sections.domain import Strength
from ..sections.effects import EFFECT_ROWS, GREATEST, LEAST, LOWER, UPPER
from ..sections.envelope import Envelope
from ..sections.kinds import set_limit_effects
from ..statics import self_stress
from ..structure.hinges import Hinge
from ..structure.imposed import holds_temperature
from ..structure.loading import given_placing, has_traffic
from ..structure.members import Statics
from ..structure.ring import Ring
from .details import Details, describe, describe_effects
from .output import ALTERNATING, Output, write_solution

_CANCELLED = 1e-8  # of the largest rotation


@inline
def envelope_sizes(v: Variant, domain: Envelope, s: Table, columns: int) -> tuple[float, float]:
    """The least slack of the unloaded arch, and the size of the envelopes, which replace the table's live rows."""
    g = domain.effects
    narrow_limits_by_held(v, s, columns, g, domain.limited)
    slack = broadcast(HUGE)
    swing = broadcast(0.0)
    for j in range(0, columns + 1, NARROW):
        for row in range(LIVE_MOMENT, LIVE_MOMENT + 3):
            store(s, row, j, 0.0)
    for j in range(0, columns, NARROW):
        for row in range(0, domain.limited * EFFECT_ROWS, EFFECT_ROWS):
            slack = minimum(slack, minimum(fetch(g, row + UPPER, j), -fetch(g, row + LOWER, j)))
            swing = maximum(swing, fetch(g, row + GREATEST, j) - fetch(g, row + LEAST, j))
    return least(slack) if holds_temperature(v) else max(least(slack), 0.0), greatest(swing)


@inline
def alternates(hinges: list[Hinge], count: int, span: float) -> bool:
    """Whether a cycle's plastic strains cancel within one section, and so leave the arch as it was."""
    largest = 0.0
    for k in range(count):
        largest = max(largest, hinges[k].weight)
    section = -1
    rotation = opening = slide = 0.0
    for k in range(count):
        hinge = hinges[k]
        if abs(hinge.weight) > STILL * largest:
            if section >= 0 and section != hinge.section:
                return False
            section = hinge.section
            rotation += hinge.rotation
            opening += hinge.opening
            slide += hinge.slide
    return abs(rotation) + (abs(opening) + abs(slide)) / span < _CANCELLED * largest


@inline
def _envelope_statics(v: Variant, points: Table, work: Work) -> tuple[Envelope, Statics]:
    t, s = work.fine, work.sections
    fine = lay_out_fine(v, given_placing(v), points, t, False)
    flexibility = flexibility_of(v, t, fine, 1.0)
    frame = copy_geometry(v, points, work, fine)
    store_elastic_dead_forces(s, frame.columns, loaded_state(v, t, fine, flexibility, 1.0, 0.0, 1.0))
    intervals = trace_influence(v, t, fine, flexibility, work.lines) if has_traffic(v) else 0
    limited, strength = set_limit_effects(v, points, s, frame.columns, work.effects)
    find_envelopes(v, points, work, fine, frame.columns, flexibility, limited, intervals)
    domain = Envelope(work.effects, limited)
    slack, swing = envelope_sizes(v, domain, s, frame.columns)
    return domain, Statics(with_live_size(frame, max(swing, frame.live_size)), Strength(slack, strength))


@entry
def shakedown(
    batch: Batch, warm_starts: WarmStarts, work: Work, bases: Table, hinges: list[Hinge], out: Output, details: Details
) -> None:
    """The thrust and the forces that are written are the residual ones."""
    for index in range(batch.valid.size):
        out.labels[ALTERNATING, index] = -1
        if not is_wanted(batch, index):
            unloaded = Ring(Envelope(work.effects, 0), 0.0, batch.points, work.sections, bases, hinges)
            write_solution(unloaded, without_multiplier(INVALID, 0, 0), 0, out, index)
            continue
        v = select(batch, index)
        domain, statics = _envelope_statics(v, batch.points, work)
        ring = Ring(domain, 0.0, batch.points, work.sections, bases, hinges)
        found = solve(ring, v, statics, warm_start_of(warm_starts, batch, index))
        write_solution(ring, found, statics.frame.columns, out, index)
        if found.status == OK:
            out.labels[ALTERNATING, index] = alternates(hinges, found.hinges, v.arch.span)
        if len(details.sections):
            residual = self_stress(found.state.moment, found.state.reaction, found.state.thrust)
            describe(ring, v, statics.frame, residual, found.hinges, details)
            describe_effects(work.effects, 2, statics.frame.columns, details.effects)
