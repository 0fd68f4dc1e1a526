"""Where the posts and the tie of a frame are, and what they resist."""

import math

from ...core.jit import Table, apart, inline
from ...core.simd import NARROW
from ...core.variant import AT, VALUE, Variant
from ...geometry.axis import Axis, axis_of, parameter_at
from ...geometry.levels import axis_point, parameter_at_level, snapped
from ...geometry.table import COS, CRUSHING_LIMIT, LEVER, LIVE_SHEAR, TENSION_LIMIT, X
from ..assembly.tables import RHOMBUS, put_anchor
from .tables import ARCH, BAR_LEVER, BARS, DECK, Bar, Framework, count_of_bars

_NO_LENGTH = 1e-6  # of the span
_UNLIMITED = 1e60  # stands for a strength that is not given, where infinity could not carry a tag


@inline
def _or_infinite(value: float) -> float:
    return value if value > 0.0 else math.inf


@inline
def _stretch_bar(bar: Bar, span: float) -> None:
    """One of no length holds its ends together vertically."""
    run, climb = bar.x[1] - bar.x[0], bar.y[1] - bar.y[0]
    length = math.sqrt(run * run + climb * climb)
    bar.length = length if length > _NO_LENGTH * span else 0.0
    bar.cos = run / length if bar.length else 0.0
    bar.sin = climb / length if bar.length else 1.0


@inline
def _place_post(v: Variant, axis: Axis, points: Table, k: int, bar: Bar) -> None:
    deck = v.deck
    on_deck = on_arch = (k + 1.0) / (deck.posts + 1.0)
    if deck.is_listed:
        on_deck, on_arch = points[AT, int(deck.first_post) + k], points[VALUE, int(deck.first_post) + k]
    bar.on = DECK
    bar.u[0] = snapped(parameter_at(axis, points, on_arch * axis.span))
    bar.u[1] = snapped(on_deck)
    bar.x[0], bar.y[0] = axis_point(v, axis, points, bar.u[0])
    bar.x[1], bar.y[1] = bar.u[1] * axis.span, deck.level
    _stretch_bar(bar, axis.span)
    bar.takes_compression = bar.sin >= -_NO_LENGTH
    bar.strength = _or_infinite(deck.post_strength)
    bar.stiffness = _or_infinite(deck.post_stiffness) if bar.length else math.inf
    bar.weight = deck.post_weight * bar.length


@inline
def _place_tie(v: Variant, axis: Axis, points: Table, bar: Bar) -> None:
    bar.on = ARCH
    for end in range(2):
        bar.u[end] = parameter_at_level(v, axis, points, v.tie.level, float(end))
        bar.x[end], bar.y[end] = axis_point(v, axis, points, bar.u[end])
    _stretch_bar(bar, axis.span)
    bar.takes_compression = False
    bar.strength = _or_infinite(v.tie.strength)
    bar.stiffness = _or_infinite(v.tie.stiffness)
    bar.weight = 0.0


@apart
def place_bars(v: Variant, points: Table, bars: list[Bar]) -> None:
    """The tie is the last."""
    axis = axis_of(v)
    posts = int(v.deck.posts * v.deck.is_given)
    for k in range(posts):
        _place_post(v, axis, points, k, bars[k])
    if v.tie.is_given:
        _place_tie(v, axis, points, bars[posts])


@apart
def lay_out_bars(v: Variant, f: Framework) -> None:
    """Each as a level section with an axial force alone, whose rhombus has no width but a length."""
    a = f.assembly
    t = a.sections
    member = a.members[BARS]
    count = count_of_bars(v)
    lever = BAR_LEVER * v.arch.span
    member.first = member.first_anchor = member.crown = member.is_chain = 0
    member.columns = member.anchors = count
    member.domain = RHOMBUS
    member.variant = ARCH
    member.dead_size = member.live_size = member.strength_size = 0.0
    member.slack = math.inf
    for j in range(count + NARROW):
        for row in range(LIVE_SHEAR + 1):
            t[row, j] = a.loads[row, j] = 0.0
        if count:
            bar = f.bars[min(j, count - 1)]
            limit = min(bar.strength, _UNLIMITED) * lever
            t[X, j], t[COS, j] = bar.x[1] if bar.on == DECK else 0.5 * (bar.x[0] + bar.x[1]), 1.0
            t[LEVER, j], t[TENSION_LIMIT, j], t[CRUSHING_LIMIT, j] = lever, limit, limit * bar.takes_compression
            member.slack = min(member.slack, t[CRUSHING_LIMIT, j])
    for k in range(count):
        put_anchor(a.anchors[k], k, k, 0.0, 0.0, -1.0 / v.arch.span, 0.0)
