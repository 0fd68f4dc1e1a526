"""The result columns that every limit analysis writes."""

import math
from typing import NamedTuple

from ..arch.table import X
from ..core.jit import Array, Table, inline
from ..core.variant import FAILS_UNDER_DEAD_LOAD, OK
from ..sections.domain import CODES
from .basis import KEY, LIMIT, ROLE, ROTATION
from .certify import Certificate

NUMBERS = (
    *("multiplier", "lower", "upper", "thrust", "lift", "left_moment", "position", "shear_utilisation"),
    *("turned", "stretch", "lane_start", "lane_stop", "lane_length"),
    *("hinge1_x", "hinge2_x", "hinge3_x", "hinge4_x"),
    *(
        "hinge_count",
        "moving_spans",
        "moving_piers",
    ),  # with pushes or piers only; the last two are sums of powers of two
)
MULTIPLIER, LOWER, UPPER, THRUST, LIFT, LEFT_MOMENT, POSITION, SHEAR_UTILISATION = range(8)
TURNED, STRETCH, LANE_START, HINGE_X, HINGE_COUNT, MOVING_SPANS, MOVING_PIERS = 8, 9, 10, 13, 17, 18, 19
STEPS, SECTIONS, HINGE_SECTION, COUNTS = 0, 1, 2, 6
STATUS, ALTERNATING, SLENDER, SLIDES, HINGE_CODE, LABELS = 0, 1, 2, 3, 4, 8  # SLIDES is for more than four hinges
STILL = 1e-10  # of the largest rotation: a hinge that turns less is no part of the mechanism


class Output(NamedTuple):
    """One column a variant. A hinge that is absent has x NaN, and section and code −1."""

    numbers: Table
    counts: Array
    labels: Array


@inline
def write_bounds(out: Output, index: int, found: Certificate, sections: int, brief: float) -> None:
    """Memory that is never written is never mapped, which costs as much as an exchange."""
    numbers = out.numbers
    numbers[MULTIPLIER, index], numbers[LOWER, index] = found.multiplier, found.lower
    numbers[UPPER, index], numbers[THRUST, index] = found.upper, found.state.thrust
    if not brief:
        numbers[LIFT, index], numbers[LEFT_MOMENT, index] = found.state.lift, found.state.moment
    out.labels[STATUS, index] = found.status
    out.counts[STEPS, index], out.counts[SECTIONS, index] = found.steps, sections


@inline
def write(out: Output, index: int, found: Certificate, t: Table, sections: int, basis: Table, brief: float) -> None:
    write_bounds(out, index, found, sections, brief)
    hinges, previous = 0, -1.0
    if found.status == OK or found.status == FAILS_UNDER_DEAD_LOAD:
        still = STILL * max(abs(basis[0, ROTATION]), abs(basis[1, ROTATION]), abs(basis[2, ROTATION]))
        for k in range(4):
            key = basis[k, KEY]
            if basis[k, ROLE] == LIMIT and key > previous and basis[k, ROTATION] > still:
                j, code = divmod(int(key), CODES)
                out.numbers[HINGE_X + hinges, index] = t[X, j]
                out.counts[HINGE_SECTION + hinges, index], out.labels[HINGE_CODE + hinges, index] = j, code
                hinges, previous = hinges + 1, key
    write_no_hinges(out, index, hinges)


@inline
def write_no_hinges(out: Output, index: int, first: int) -> None:
    for k in range(first, 4):
        out.numbers[HINGE_X + k, index] = math.nan
        out.counts[HINGE_SECTION + k, index] = out.labels[HINGE_CODE + k, index] = -1
