"""Room for a search over an assembly: one limit is held for each unknown.

Row k of the inverse says how unknown k moves with the right side of each limit. That of the objective therefore holds
the dual values, which are the rotations of the mechanism.
"""

from typing import NamedTuple

from ...core.jit import Table

FREE, CAP, LIMIT, RELEASE = range(4)  # what is held. The first only keeps an unknown at its present value


class Held:
    """It reads: coefficients·unknowns + fixed ≤ limit."""

    kind: int
    member: int  # or the number of a restraint
    column: int
    code: int
    moment: float  # the weights of its facet
    axial: float
    shear: float
    swing: float
    limit: float
    fixed: float
    on_multiplier: float


class Course:
    """Of a search, and of the probes that start from it."""

    steps: int
    is_warm: int  # FINAL holds the last probe's state
    has_basis: int  # and the limits that are held are its own, in a layout that is still the same
    slack: float  # under the dead load
    last: float  # multiplier
    laid_out_at: float  # the place of the vehicle whose axles are in the tables


class Basis(NamedTuple):
    inverse: Table
    vectors: Table
    held: list[Held]  # with one to spare, for the limit that enters
    course: Course


# Rows of `vectors`. The first few have a column for each unknown, and the last two one for each limit that is held.
VALUES, GUESS, INTERIOR, FINAL, ROW, MISFIT, SHARES, ROTATIONS, VECTOR_ROWS = range(9)
