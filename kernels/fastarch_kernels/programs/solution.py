"""What a limit analysis finds."""

import math
from typing import NamedTuple

from ..core.jit import inline
from ..core.variant import NO_MECHANISM, OK
from ..statics import NO_STATE, State


class Solution(NamedTuple):
    status: int
    multiplier: float
    lower: float
    upper: float
    state: State  # admissible, at the lower bound
    hinges: int  # how many of the structure's are those of the mechanism
    steps: int


@inline
def without_multiplier(status: int, steps: int, hinges: int) -> Solution:
    return Solution(status, math.nan, math.nan, math.nan, NO_STATE, hinges, steps)


@inline
def on_one_scale(found: Solution) -> float:
    """Infinite if there is no mechanism, and −1 for any failure."""
    return found.multiplier if found.status == OK else math.inf if found.status == NO_MECHANISM else -1.0
