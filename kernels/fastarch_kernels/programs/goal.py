"""What a program maximises."""

from typing import NamedTuple

from ..core.jit import inline
from ..core.variant import SCALE_ALL, Variant


class Goal(NamedTuple):
    """What acts at multiplier 0, and what the multiplier scales."""

    dead: float
    live: float
    dead_rate: float
    live_rate: float
    slack_rate: float  # 1 to maximise the slack that every section keeps
    thrust_rate: float  # ±1 to maximise or minimise the thrust


@inline
def load_goal(dead: float, dead_rate: float) -> Goal:
    """Maximise the factor on the live load, and on `dead_rate` times the dead load."""
    return Goal(dead=dead, live=0.0, dead_rate=dead_rate, live_rate=1.0, slack_rate=0.0, thrust_rate=0.0)


@inline
def slack_goal(dead: float, live: float) -> Goal:
    return Goal(dead=dead, live=live, dead_rate=0.0, live_rate=0.0, slack_rate=1.0, thrust_rate=0.0)


@inline
def thrust_goal(sense: float) -> Goal:
    return Goal(dead=1.0, live=0.0, dead_rate=0.0, live_rate=0.0, slack_rate=0.0, thrust_rate=sense)


@inline
def goal_of(v: Variant) -> Goal:
    return load_goal(0.0, 1.0) if v.analysis.scaling == SCALE_ALL else load_goal(1.0, 0.0)
