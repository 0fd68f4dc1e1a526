"""What the linear analyses say of a frame's bars and supports."""

import math

from ...core.jit import Table, apart, inline
from ...core.variant import Variant
from ...elastic.frame.compatibility import Action
from ...elastic.frame.envelopes import goes_slack, range_of_bar
from ...elastic.frame.states import ElasticFrame
from ...geometry.table import DEAD_AXIAL
from ...programs.goal import goal_of
from ...structure.frame.tables import DECK, count_of_bars
from ..details import SupportForce, describe_supports

STEADY, LEAST_FORCE, GREATEST_FORCE, BAR_ROWS = range(4)  # of a table with a column for each bar


class BarResult:
    post_force_min: float
    post_force_max: float
    tie_force: float  # its greatest
    slack: float


@apart
def is_slack_by(v: Variant, e: ElasticFrame, multiplier: float) -> bool:
    """Under the loads as they are given, or at a multiplier on the model's scaling."""
    goal = goal_of(v)
    reached = multiplier if 0.0 < multiplier < math.inf else 1.0
    return goes_slack(e, 1.0, 1.0) or goes_slack(e, goal.dead + goal.dead_rate * reached, reached)


@apart
def write_bars(v: Variant, e: ElasticFrame, out: BarResult, forces: Table) -> None:
    """Under the loads as they are given. `forces` has no columns in a batch."""
    least, most = math.inf, -math.inf
    for k in range(count_of_bars(v)):
        low, high = range_of_bar(e, k, 1.0, 1.0)
        if e.fine.bars[k].on == DECK:
            least, most = min(least, low), max(most, high)
            out.post_force_min, out.post_force_max = least, most
        else:
            out.tie_force = high
        if forces.shape[1]:
            forces[STEADY, k] = e.checked.sections[DEAD_AXIAL, k]
            forces[LEAST_FORCE, k], forces[GREATEST_FORCE, k] = low, high


@inline
def describe_reactions(v: Variant, e: ElasticFrame, action: Action, supports: list[SupportForce]) -> None:
    """Under the action that was last solved."""
    describe_supports(v, e.fine.assembly, e.values, action.dead, action.live, supports)
