"""The result columns that every limit analysis writes."""

import math
from typing import NamedTuple

from ..core.jit import Array, Table, generic, implements, inline
from ..core.variant import Variant
from ..geometry.table import X
from ..programs.solution import Solution
from ..sections.domain import SLIDING
from ..structure.blocks.tables import CHAIN, Blocks
from ..structure.hinges import is_plastic
from ..structure.lane import Run, loaded_extent
from ..structure.loading import Loading, place_in
from ..structure.members import Structure

# Rows of the numbers. The last three are written only for a bridge of blocks; two are sums of powers of two.
MULTIPLIER, LOWER, UPPER, THRUST, SHEAR_UTILISATION, POSITION, TURNED, STRETCH = range(8)
LANE_START, LANE_STOP, LANE_LENGTH, HINGE_X = range(8, 12)
HINGE_COUNT, MOVING_SPANS, MOVING_PIERS, NUMBERS = range(HINGE_X + 4, HINGE_X + 8)
STEPS, SECTIONS, HINGE_SECTION, COUNTS = 0, 1, 2, 6  # rows of the counts
STATUS, ALTERNATING, SLENDER, SLIDES, HINGE_CODE, LABELS = 0, 1, 2, 3, 4, 8  # and of the labels


class Output(NamedTuple):
    """One column a variant, with its first four plastic hinges. An absent one has x NaN, and section and code −1.

    A row that a model has no use for is never written, as mapping its memory would cost as much as an exchange.
    """

    numbers: Table
    counts: Array
    labels: Array


@inline
def write_no_hinges(out: Output, index: int, first: int) -> None:
    for k in range(first, 4):
        out.numbers[HINGE_X + k, index] = math.nan
        out.counts[HINGE_SECTION + k, index] = out.labels[HINGE_CODE + k, index] = -1


@generic
def _write_members(structure: Structure, found: Solution, out: Output, index: int) -> None:
    """One ring has four hinges at most, and nothing else to move."""


@implements(_write_members, Blocks)
def _write_blocks(b: Blocks, found: Solution, out: Output, index: int) -> None:
    """What moves: bit k is pier k, or span k. A span moves with the piers beside it."""
    count = spans = piers = 0
    for k in range(found.hinges):
        j = b.hinges[k].section
        chain = int(b.unknowns[CHAIN, j])
        if is_plastic(b.hinges[k]):
            in_pier = j >= b.chains[chain].pier
            spans |= ((3 if in_pier else 1) << chain) & ((1 << b.extent.chains) - 2)
            piers |= (1 if in_pier else 0) << chain
            count += 1
    out.numbers[HINGE_COUNT, index] = count
    out.numbers[MOVING_SPANS, index] = spans
    out.numbers[MOVING_PIERS, index] = piers


@inline
def write_solution(structure: Structure, found: Solution, sections: int, out: Output, index: int) -> None:
    out.labels[STATUS, index] = found.status
    out.numbers[MULTIPLIER, index] = found.multiplier
    out.numbers[LOWER, index], out.numbers[UPPER, index] = found.lower, found.upper
    out.numbers[THRUST, index] = found.state.thrust
    out.counts[STEPS, index] = found.steps
    out.counts[SECTIONS, index] = sections
    written = 0
    slides = False
    for k in range(found.hinges):
        hinge = structure.hinges[k]
        if is_plastic(hinge):
            slides |= hinge.code >= SLIDING
            if written < 4:
                out.numbers[HINGE_X + written, index] = structure.sections[X, hinge.section]
                out.counts[HINGE_SECTION + written, index] = hinge.section
                out.labels[HINGE_CODE + written, index] = hinge.code
                written += 1
    out.labels[SLIDES, index] = slides
    write_no_hinges(out, index, written)
    _write_members(structure, found, out, index)


@inline
def write_loading(v: Variant, loading: Loading, runs: list[Run], out: Output, index: int) -> None:
    if v.vehicle.axle_count:
        out.numbers[POSITION, index] = place_in(loading.placing)
        out.numbers[TURNED, index] = loading.placing.turned
        out.numbers[STRETCH, index] = loading.placing.stretch
    if v.run.with_lane:
        extent = loaded_extent(v, loading, runs) if loading.lane.segments else (math.nan, math.nan, math.nan)
        for part in range(3):
            out.numbers[LANE_START + part, index] = extent[part]
