"""On a curved domain, all hinges can move to their tangents at once, where exchanges would move them one by one."""

from ....core.jit import Table, generic, implements
from ....core.variant import Variant
from ....sections.domain import Domain
from ....sections.lens import BEND, Lens
from ....sections.reinforced.domain import Reinforced
from ...goal import Goal
from . import lens, reinforced


@generic
def tighten(domain: Domain, v: Variant, t: Table, goal: Goal, basis: Table) -> bool:
    """Swap the basis for a mechanism of the same sections with a lower multiplier. True if it did."""
    return False


@implements(tighten, Lens)
def _tighten_lens(domain: Domain, v: Variant, t: Table, goal: Goal, basis: Table) -> bool:
    return t[BEND, 0] > 0.0 and lens.move_to_tangents(t, goal, basis)


@implements(tighten, Reinforced)
def _tighten_reinforced(domain: Domain, v: Variant, t: Table, goal: Goal, basis: Table) -> bool:
    return reinforced.move_to_tangents(v, t, goal, basis)
