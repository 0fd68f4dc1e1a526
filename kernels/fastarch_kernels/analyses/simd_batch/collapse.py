"""The entry point: certify a pack of variants as `programs/certificate.py` does, and write those that are proved."""

from typing import NamedTuple

from ...batch import Batch, current
from ...core.jit import Array, Table, entry, inline
from ...core.native import NATIVE, broadcast_native, native
from ...core.simd import Pack, fetch, minimum, store, where
from ...core.variant import NOT_CONVERGED, OK, SCALE_ALL, Variant
from ...geometry.axis import Axis
from ...geometry.gross import properties
from ...geometry.laws import parabola_at
from ...programs.four.program import CLEAR_SLACK, TIGHT
from ...programs.four.search import ROUNDING
from ...programs.four.warm_start import WarmStarts
from ...sections.domain import code_of
from ...structure.smooth.curves import PARABOLA_SHARPNESS, STENCIL_STEPS
from .. import output
from ..output import Output
from ..slender import SAMPLED, thrust_beyond_limit
from . import cells as c
from .exchange import PULL, SECTION, SENSE, START_ELEMENT, Found, iterate, place_first_hinges, scan, size_of
from .table import STANDING_MOMENT, Needs, Sizes, lay_out_abreast

# Rows of the results: four numbers, as in the output, and then these.
_STEPS, _SLENDER, _PROVED, RESULT_ROWS = range(output.THRUST + 1, output.THRUST + 5)


_CLEAR_OF_ZERO = 1e3  # times its rounding: a lower multiplier is left to the general search


class Scratch(NamedTuple):
    cells: Table
    rates: Table
    table: Table
    hinges: Table
    results: Table


@inline
def _interior_point(v: Variant, t: Table, axis: Axis, sizes: Sizes) -> tuple[Pack, Pack]:
    """The thrust and the slack of the state with three hinges under the dead load; no slack unless it is clear."""
    segments = int(v.arch.segments)
    zero = broadcast_native(0.0)
    if v.analysis.scaling == SCALE_ALL:
        return zero, sizes.slack
    share = (segments // 2) / segments
    at_end = fetch(t, segments, native(STANDING_MOMENT))
    thrust = (fetch(t, segments // 2, native(STANDING_MOMENT)) - share * at_end) / (
        4.0 * axis.rise * share * (1.0 - share)
    )
    state = zero, (thrust * axis.offset - at_end) / axis.span, thrust, zero
    slack = -scan(t, axis, 1.0 / segments, 0, segments + 1, state)[0]
    return thrust, where(slack > CLEAR_SLACK * size_of(axis, sizes, state, zero + 1.0), slack, -1.0)


@inline
def _slenderness(v: Variant, cells: Table, axis: Axis, thrust: Pack) -> Pack:
    outline = c.outline_in(cells, 1.0)
    softness = broadcast_native(0.0)
    for s in SAMPLED:
        softness += 1.0 / properties(outline, parabola_at(outline.depth, s), parabola_at(outline.slab, s))[1]
    return thrust_beyond_limit(v, axis.span, axis.rise, c.cell(cells, c.MODULUS), softness, thrust)


@inline
def _certify(v: Variant, s: Scratch, axis: Axis, found: Found, unloaded_thrust: Pack, slack: Pack, size: Pack) -> None:
    share = where(found.excess > 0.0, slack / (slack + found.excess), 1.0)
    lower = minimum(share * found.unknowns[3], found.multiplier)
    upper = found.multiplier + found.doubt
    thrust = unloaded_thrust + share * (found.unknowns[2] - unloaded_thrust)
    proved = where(
        upper - lower < TIGHT * upper,
        where(lower > _CLEAR_OF_ZERO * ROUNDING * size * found.leverage, found.proved, 0.0),
        0.0,
    )
    values = found.multiplier, lower, upper, thrust, found.steps, _slenderness(v, s.cells, axis, thrust), proved
    for row in range(RESULT_ROWS):
        store(s.results, row, 0, values[row])


@inline
def _write(v: Variant, s: Scratch, plan: Array, place: int, out: Output, index: int) -> None:
    for row in range(output.THRUST + 1):
        out.numbers[row, index] = s.results[row, place]
    out.counts[output.STEPS, index] = s.results[_STEPS, place]
    out.counts[output.SECTIONS, index] = v.arch.segments + 1.0
    out.labels[output.STATUS, index] = OK
    out.labels[output.SLENDER, index] = int(s.results[_SLENDER, place] > 0.0) - 1
    written = 0
    step = s.cells[c.SPAN, place] / v.arch.segments
    for k in range(4):
        if plan[k, START_ELEMENT] >= 0:
            section = s.hinges[k, SECTION + place]
            out.numbers[output.HINGE_X + written, index] = section * step
            out.counts[output.HINGE_SECTION + written, index] = section
            out.labels[output.HINGE_CODE + written, index] = code_of(
                s.hinges[k, SENSE + place], s.hinges[k, PULL + place]
            )
            written += 1
    output.write_no_hinges(out, index, written)


@entry
def collapse_abreast(batch: Batch, warm_starts: WarmStarts, plan: Array, needs: Needs, s: Scratch, out: Output) -> None:
    """A variant that is not proved gets the status NOT_CONVERGED, and nothing else."""
    v = current(batch)
    count = batch.valid.size
    for first in range(0, count, NATIVE):
        out.labels[output.STATUS, first : first + NATIVE] = NOT_CONVERGED
        if v.run.halted:
            continue
        c.select_abreast(batch, first, s.cells)
        for place in range(NATIVE):
            s.results[_PROVED, place] = first + place < count and batch.valid[first + place]
        axis = c.axis_in(s.cells)
        sizes = lay_out_abreast(v, s.cells, s.rates, s.table, needs)
        unloaded_thrust, slack = _interior_point(v, s.table, axis, sizes)
        wanted = where(slack < 0.0, 0.0, fetch(s.results, _PROVED, native(0)))
        wanted = where(STENCIL_STEPS * PARABOLA_SHARPNESS * axis.rise > v.arch.segments * axis.span, 0.0, wanted)
        place_first_hinges(s.cells, warm_starts, plan, int(v.arch.segments), s.hinges)
        found = iterate(v, s.table, axis, sizes, plan, s.hinges, wanted)
        _certify(
            v, s, axis, found, unloaded_thrust, slack, size_of(axis, sizes, found.unknowns, 1.0 + found.multiplier)
        )
        for place in range(NATIVE):
            if s.results[_PROVED, place]:
                _write(v, s, plan, place, out, first + place)
