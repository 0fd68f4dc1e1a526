"""A state that a frame is likely to carry its dead load in, from which a search starts."""

from ...core.jit import apart, inline
from ...core.simd import WIDE
from ...core.variant import Variant
from ...geometry.supports import releases_of
from ...geometry.table import DEAD_MOMENT, X
from ...statics import line_through
from ..assembly.basis import GUESS
from ..assembly.forces import find_whole_forces
from ..assembly.tables import column_within
from .tables import ARCH, DECK, Framework, count_of_bars, is_joined

_STEEP_ENOUGH = 0.3  # the sine of a post that is given a share of the deck


@inline
def _rest_deck_on_posts(v: Variant, f: Framework) -> None:
    """As simple spans from post to post."""
    a = f.assembly
    member = a.members[DECK]
    values = f.basis.vectors[GUESS]
    unknown, per_force = count_of_bars(v) + 4, v.arch.span  # the deck's own reaction, to begin with
    x = moment = shear = 0.0
    for k in range(member.first_anchor + 3, member.first_anchor + member.anchors + 1):
        is_end = k == member.first_anchor + member.anchors
        j = column_within(member, member.columns if is_end else a.anchors[k].column)
        run = a.sections[X, j] - x
        if run > 0.0 and (is_end or abs(a.anchors[k].reaction) * v.arch.span > _STEEP_ENOUGH):
            slope = (moment - a.loads[DEAD_MOMENT, j]) / run
            values[unknown] = (slope - shear) * per_force
            x, moment, shear = a.sections[X, j], a.loads[DEAD_MOMENT, j], slope
            if not is_end:
                unknown, per_force = a.anchors[k].unknown, 1.0 / a.anchors[k].reaction


@apart
def guess_dead_state(v: Variant, f: Framework) -> None:
    """The arch has the thrust line through its springings and its crown. On a roller, a tie or the deck holds that."""
    a = f.assembly
    t = a.sections
    values = f.basis.vectors[GUESS]
    for k in range(a.extent.unknowns + 2 * WIDE):
        values[k] = 0.0
    if v.deck.is_given:
        _rest_deck_on_posts(v, f)
    find_whole_forces(a, values, 1.0, 0.0, DEAD_MOMENT)
    arch = a.members[ARCH]
    crown, end = arch.first + arch.crown, arch.first + arch.columns - 1
    moment, reaction, thrust, _ = line_through(t, arch.first, crown, end, t[DEAD_MOMENT, crown], t[DEAD_MOMENT, end])
    own = count_of_bars(v)
    values[own], values[own + 1], values[own + 2] = moment, reaction * v.arch.span, thrust * v.arch.span
    if releases_of(v).roller and v.tie.is_given:
        values[own - 1], values[own + 2] = values[own + 2], 0.0
    elif releases_of(v).roller and is_joined(v):
        values[own + 5] = -values[own + 2]
