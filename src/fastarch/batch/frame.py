"""What a deck, a tie and springs amount to, and the rules between them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.geometry.levels import ON_THE_END

from ..model.document import Document, section_of
from ..model.faults import Fault, absent, anywhere, lacks, no, present, varies
from .bridge import is_of_blocks, is_viaduct, span_view
from .cells import view_of
from .notices import Notice

Floats = NDArray[np.float64]
_OF_THE_DECK = "deck.section."
_ROUNDING = 1e-9  # of the span


def has_bars(v: Variant) -> bool:
    return bool(v.deck.is_given or v.tie.is_given)


def has_springs(v: Variant) -> bool:
    """Whether a batch may have some. That never depends on the values in it."""
    return any(varies(cell) or cell > 0.0 for cell in (v.arch.support_stiffness, v.arch.support_rotation_stiffness))


def is_frame(v: Variant) -> bool:
    """To the analyses that need a stiffness."""
    return has_bars(v) or has_springs(v)


def collapses_as_frame(v: Variant) -> bool:
    return has_bars(v) and not is_of_blocks(v)


def deck_cells(cells: Mapping[str, Any]) -> dict[str, Any]:
    """Those that make a model of the deck alone."""
    cleared = {cell: 0.0 for cell in cells if cell.startswith("section.")}
    own = {cell.removeprefix("deck."): cells[cell] for cell in cells if cell.startswith(_OF_THE_DECK)}
    return cleared | own | {"arch.shape": float(code.STRAIGHT), "deck.is_given": 0.0, "tie.is_given": 0.0}


def deck_model(model: Document) -> Document:
    assert model.deck
    return model.model_copy(update={"section": model.deck.section, "deck": None, "tie": None})


def deck_view(v: Variant) -> Variant:
    cells = vars(v)["cells"]
    known = {cell: cells.get(cell) for cell in cells}  # by `get`, which is how `function` learns what a rule reads
    return view_of(known | deck_cells(known))


def of_the_deck(rule: Callable[[Variant], Iterable[Fault]], v: Variant) -> Iterator[Fault]:
    """What a rule of sections says of that of the deck, if there is one."""
    for where, name, mend in rule(deck_view(v)) if v.deck.is_given else ():
        yield Fault(where, f"deck_{name}", mend.replace("[section]", "the deck's section"))


def _post_rule(v: Variant, points: Floats) -> Iterator[Fault]:
    if not anywhere(listed := v.deck.is_listed > 0.0):
        return
    count = int(np.max(np.where(listed, v.deck.posts, 0.0)))
    posts = points[:2, int(v.deck.first_post) : int(v.deck.first_post) + count]
    for row, member in enumerate(("deck", "arch")):
        is_off = (np.abs(posts[row] - 0.5) > 0.5 + _ROUNDING).any()
        yield Fault(listed & is_off, "posts", f"a post is off the {member}; keep its x between 0 and span")
    is_idle = (np.abs(posts - 0.5) > 0.5 - ON_THE_END).all(axis=0).any()
    yield Fault(listed & is_idle, "posts", "a post runs from one support to another, and holds nothing; remove it")
    apart = np.abs(posts[:, :, None] - posts[:, None, :]).max(axis=0) + np.eye(count)
    yield Fault(listed & (apart < ON_THE_END).any(), "posts", "two posts are in one place; remove one")


def _deck_rule(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    arch, deck = v.arch, v.deck
    for table in ("fill", "viaduct"):
        yield Fault(bool(getattr(model, table)), "deck", f"a deck and a [{table}] cannot be together; remove one")
    yield Fault(arch.measured != code.AXIS, "measured", 'under a [deck], the arch is given by its axis; use "axis"')
    yield Fault(abs(deck.level) > 100.0 * arch.span, "deck_level", "it must be within 100 spans; check the units")
    is_joined, near = deck.ends != code.BEARINGS, _ROUNDING * arch.span
    mend = 'the springings are not at one level, so a level deck cannot end in both; use "bearings"'
    yield Fault(is_joined & (abs(arch.offset) > near), "ends", mend)
    mend = 'a deck that ends in the springings lies at their level; set it to 0, or use ends = "bearings"'
    yield Fault(is_joined & (abs(deck.level) > near), "deck_level", mend)
    yield from _post_rule(v, points)


def _tie_rule(v: Variant) -> Iterator[Fault]:
    arch, level = v.arch, v.tie.level
    mend = "it lies below a springing, and misses the axis; raise it, or remove it for a tie between the ends"
    yield Fault(level < np.maximum(arch.offset, 0.0) - _ROUNDING * arch.span, "tie_level", mend)
    spans = [(index < v.viaduct.spans, span_view(v, index).arch) for index in range(int(v.viaduct.listed))]
    for counts, own in spans or [(True, arch)]:
        too_high = (level > 0.0) & (level >= (1.0 - 1e-3) * (own.rise + 0.5 * own.offset))
        yield Fault(counts & too_high, "tie_level", "it lies at the crown or above it; lower it")
    if is_of_blocks(v):
        mend = "fill that resists cannot take a tie that slopes, or a roller; remove friction_angle"
        yield Fault((arch.supports == code.ROLLER) | (abs(arch.offset) > _ROUNDING * arch.span), "tie", mend)


def frame_rule(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    arch = v.arch
    if not varies(arch.supports) and arch.supports in (code.TWO_HINGED, code.THREE_HINGED, code.ROLLER):
        turns = present(arch.support_rotation_stiffness)
        yield Fault(turns, "support_rotation_stiffness", "no springing is fixed; remove it, or change the supports")
    if is_frame(v):
        mend = 'it knows no deck, no tie and no spring; use "exact"'
        is_bare = absent(arch.support_stiffness) & absent(arch.support_rotation_stiffness) & (not has_bars(v))
        yield Fault((v.analysis.scheme == code.AR1) & no(is_bare), "scheme", mend)
    if model.tie:
        yield from _tie_rule(v)
    if model.deck:
        section = model.deck.section
        yield from _deck_rule(model, v, points)
        yield from of_the_deck(lambda own: section.faults(own, points), v)


def frame_faults(v: Variant, analysis: str) -> Iterator[Fault]:
    """Of an analysis that knows only one ring."""
    for table in ("deck", "tie"):
        is_given = getattr(v, table).is_given > 0.0
        yield Fault(is_given, "analysis.run", f"{analysis} does not take a [{table}]; remove one of them")


def stiffness_faults(model: Document, v: Variant, needed: Any, purpose: str) -> Iterator[Fault]:
    """Of both members. A deck, a spring and a tie that stretches share the load by their true stiffness."""
    yield from section_of(model).stiffness_faults(v, needed, purpose)
    springs = (v.arch.support_stiffness > 0.0) | (v.arch.support_rotation_stiffness > 0.0)
    yield from section_of(model).stiffness_faults(v, springs | (v.tie.stiffness > 0.0), "a spring or a tie")
    if model.deck:
        section = model.deck.section
        yield from section_of(model).stiffness_faults(v, True, "sharing the load with a deck")
        yield from of_the_deck(lambda own: section.stiffness_faults(own, True, "sharing the load with the arch"), v)


def restraint_faults(v: Variant, imposed: Any) -> Iterator[Fault]:
    """What is rigid between supports that are rigid would take an endless force from a temperature or a spread."""
    is_held = imposed & (v.arch.supports != code.ROLLER) & no(v.arch.support_stiffness > 0.0)
    if v.tie.is_given:
        mend = "between supports that are held, a temperature, shrinkage or a spread needs it; add it"
        yield Fault(is_held & absent(v.tie.stiffness) & no(v.tie.level > 0.0), "tie_stiffness", mend)
    if v.deck.is_given and v.deck.section.is_stated:
        mend = "between supports that are held, a temperature, shrinkage or a spread needs it; give it to the deck"
        yield Fault(is_held & (v.deck.ends != code.BEARINGS) & lacks(v.deck.section.area), "deck_area", mend)


def frame_notices(v: Variant) -> Iterator[Notice]:
    if v.deck.is_given or v.tie.is_given:
        is_mixed = v.deck.is_given and v.section.is_stated != v.deck.section.is_stated
        steel = ", and neither does the member with a plastic section" * bool(is_mixed)
        yield Notice(v.loads.shrinkage != 0.0, f"Posts and ties do not shrink{steel}.")
    if v.deck.is_given:
        arch, deck = v.arch, v.deck
        is_column = deck.level > np.minimum(arch.offset, 0.0)
        text = (
            "A post is pinned and stays straight: its own buckling is not checked, unless post_strength allows for it."
        )
        yield Notice(is_column, text)
        yield Notice(absent(deck.post_strength), "No post can fail, as post_strength is not given.")
        text = "The deck's bearings hold it down as well as up. One that lets it lift may carry less."
        yield Notice(deck.ends == code.BEARINGS, text)
        text = "The deck passes through the arch, and is joined to it only where a post stands at the crossing."
        yield Notice(is_column & (deck.level < (1.0 - _ROUNDING) * arch.rise), text)
        text = (
            "The funicular axis is that of [loads] spread along the arch, without the weight of the deck and its posts."
        )
        yield Notice(arch.shape == code.FUNICULAR, text)
    if v.tie.is_given:
        yield Notice(absent(v.tie.strength), "The tie cannot fail, as its strength is not given.")
        text = "Both supports are held, so they take the thrust that the tie would. For a tied arch, use a roller."
        is_held = (v.arch.supports != code.ROLLER) & no(v.arch.support_stiffness > 0.0)
        yield Notice(is_held & no(v.tie.level > 0.0) & (not is_viaduct(v)), text)
