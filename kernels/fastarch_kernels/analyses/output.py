"""The result columns that every limit analysis writes."""

import math
from typing import NamedTuple

from ..core.jit import Array, Table, generic, implements, inline
from ..core.variant import OK, Variant
from ..geometry.table import DEAD_AXIAL, X
from ..programs.solution import Solution
from ..sections.domain import SLIDING
from ..structure.assembly.tables import member_at
from ..structure.blocks.tables import CHAIN, Blocks
from ..structure.blocks.ties import greatest_tie_force
from ..structure.frame.tables import ARCH, BARS, DECK, Bar, Framework
from ..structure.hinges import Hinge, is_plastic
from ..structure.lane import Run, loaded_extent
from ..structure.loading import Loading, place_in
from ..structure.members import Structure

# Rows of the numbers. From HINGE_COUNT on, one ring has none. What moves or fails is a sum of powers of two.
MULTIPLIER, LOWER, UPPER, THRUST, SHEAR_UTILISATION, POSITION, TURNED, STRETCH, FORM = range(9)
LANE_START, LANE_STOP, LANE_LENGTH, HINGE_X = range(9, 13)
HINGE_COUNT, MOVING_SPANS, MOVING_PIERS = range(HINGE_X + 4, HINGE_X + 7)
FAILING_MEMBERS, POST_LEAST, POST_GREATEST, TIE_FORCE, NUMBERS = range(HINGE_X + 7, HINGE_X + 12)  # of a frame
STEPS, SECTIONS, HINGE_SECTION, COUNTS = 0, 1, 2, 6  # rows of the counts
STATUS, ALTERNATING, SLENDER, SLIDES, HINGE_CODE = range(5)  # and of the labels
HINGE_MEMBER, SLACK, LANE_PROVED, LABELS = 8, 12, 13, 14
IN_ARCH, IN_DECK, IN_POST, IN_TIE = range(4)  # the member of a hinge
YIELDS, CRUSHES, GOES_SLACK = range(3)  # the code of one in a bar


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
def write_members(structure: Structure, found: Solution, out: Output, index: int) -> None:
    """One ring has four hinges at most, and nothing else to move."""


@inline
def moving_parts(b: Blocks, j: int) -> tuple[int, int]:
    """With a hinge in one joint: bit k is span k, or pier k. A span moves with the piers beside it."""
    chain = int(b.unknowns[CHAIN, j])
    in_pier = j >= b.chains[chain].pier
    return ((3 if in_pier else 1) << chain) & ((1 << b.extent.chains) - 2), (1 if in_pier else 0) << chain


@implements(write_members, Blocks)
def _write_blocks(b: Blocks, found: Solution, out: Output, index: int) -> None:
    count = spans = piers = 0
    for k in range(found.hinges):
        if is_plastic(b.hinges[k]):
            own = moving_parts(b, b.hinges[k].section)
            count, spans, piers = count + 1, spans | own[0], piers | own[1]
    out.numbers[HINGE_COUNT, index] = count
    out.numbers[MOVING_SPANS, index] = spans
    out.numbers[MOVING_PIERS, index] = piers
    out.numbers[TIE_FORCE, index] = greatest_tie_force(b) if found.status == OK else math.nan


@inline
def member_named(f: Framework, j: int) -> int:
    m = member_at(f.assembly, j)
    return IN_ARCH if m == ARCH else IN_DECK if m == DECK else IN_POST if f.bars[j].on == DECK else IN_TIE


@inline
def failure_of(bar: Bar, hinge: Hinge) -> int:
    return YIELDS if hinge.opening > 0.0 else CRUSHES if bar.takes_compression else GOES_SLACK


@inline
def _write_bars(f: Framework, is_solved: bool, out: Output, index: int) -> None:
    least, most, tie = math.inf, -math.inf, math.nan
    if is_solved:
        for k in range(f.assembly.members[BARS].columns):
            force = f.sections[DEAD_AXIAL, k]
            if f.bars[k].on == DECK:
                least, most = min(least, force), max(most, force)
            else:
                tie = force
    out.numbers[POST_LEAST, index] = least if least <= most else math.nan
    out.numbers[POST_GREATEST, index] = most if least <= most else math.nan
    out.numbers[TIE_FORCE, index] = tie


@implements(write_members, Framework)
def _write_frame(f: Framework, found: Solution, out: Output, index: int) -> None:
    """The hinges again: those of the arch first, and each with its section counted in its own member."""
    count = failing = 0
    for name in range(IN_TIE + 1):
        out.labels[HINGE_MEMBER + name, index] = -1
    for name in range(IN_TIE + 1):
        for k in range(found.hinges):
            hinge = f.hinges[k]
            if is_plastic(hinge) and member_named(f, hinge.section) == name:
                if count < 4:
                    first = f.assembly.members[member_at(f.assembly, hinge.section)].first
                    out.numbers[HINGE_X + count, index] = f.sections[X, hinge.section]
                    out.counts[HINGE_SECTION + count, index] = 0 if name == IN_TIE else hinge.section - first
                    code = hinge.code if name < IN_POST else failure_of(f.bars[hinge.section], hinge)
                    out.labels[HINGE_CODE + count, index] = code
                    out.labels[HINGE_MEMBER + count, index] = name
                failing |= 1 << name
                count += 1
    out.numbers[HINGE_COUNT, index] = count
    out.numbers[FAILING_MEMBERS, index] = failing
    _write_bars(f, found.status == OK, out, index)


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
    write_members(structure, found, out, index)


@inline
def write_loading(v: Variant, loading: Loading, runs: list[Run], out: Output, index: int) -> None:
    if v.vehicle.axle_count:
        out.numbers[POSITION, index] = place_in(loading.placing)
        out.numbers[TURNED, index] = loading.placing.turned
        out.numbers[STRETCH, index] = loading.placing.stretch
        out.numbers[FORM, index] = loading.placing.form
    if v.run.with_lane:
        extent = loaded_extent(v, loading, runs) if loading.lane.segments else (math.nan, math.nan, math.nan)
        for part in range(3):
            out.numbers[LANE_START + part, index] = extent[part]
