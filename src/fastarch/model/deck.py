"""[deck] and [tie]: what makes a frame of an arch."""

from typing import Annotated, Any

from pydantic import Discriminator, PlainSerializer, PlainValidator, Tag, field_validator

from fastarch_kernels.core.variant import MAX_POSTS

from .fields import HUGE, Finite, NotNegative, Pairs, Positive, Whole, as_list, as_number, choice, key, whole
from .sections import AnySection, with_its_kind
from .table import Table
from .units import FORCE, LENGTH, LINE_LOAD


def _as_posts(given: Any) -> Pairs:
    """Each as its x on the deck, and on the arch."""
    if not 1 <= len(given) <= MAX_POSTS:
        raise ValueError(f"there are {len(given):,}; give from 1 to {MAX_POSTS}")
    ends = [post if isinstance(post := as_list(each), list | tuple) else (post, post) for each in given]
    if any(len(post) != 2 for post in ends):
        raise ValueError("a post is an x, or [x on the deck, x on the arch]; write it so")
    posts = tuple((as_number(on_deck), as_number(on_arch)) for on_deck, on_arch in ends)
    if not all(abs(x) <= HUGE for post in posts for x in post):
        raise ValueError("the x of a post is not finite; give a finite number")
    return posts


_Posts = Annotated[
    Annotated[Whole, Tag("<count>")]
    | Annotated[Pairs, PlainValidator(_as_posts), PlainSerializer(lambda posts: posts), Tag("<list>")],
    Discriminator(lambda given: "<list>" if isinstance(as_list(given), list | tuple) else "<count>"),
    whole(1, MAX_POSTS),
]


class Deck(Table):
    """A straight, level girder from x = 0 to the span, which takes the loads. Its posts are pinned at both ends.

    >>> import fastarch
    >>> fastarch.Deck(level=13, posts=[10, [20, 22]], section={"kind": "plastic", "moment": 900}).posts
    ((10.0, 10.0), (20.0, 22.0))
    """

    level: Finite = key("The y of its axis", LENGTH)
    posts: _Posts = key("Their count, at equal spacing; or a list, each an x, or [x on the deck, x on the arch]")
    ends: Annotated[str, *choice("bearings", "pinned", "rigid")] = key(
        "A hinge on the left and a roller on the right, on their own ground; or joined to the springings",
        default="bearings",
    )
    section: AnySection = key("Of any kind but masonry")
    post_strength: Positive | None = key("Without it, unlimited", FORCE, None)
    post_stiffness: Positive | None = key("E·A; without it, rigid", FORCE, None)
    post_weight: NotNegative = key("For each unit of length", LINE_LOAD, 0.0)

    @field_validator("section", mode="before")
    @classmethod
    def _bends(cls, given: Any) -> Any:
        given = with_its_kind(given)
        if (given.get("kind") if isinstance(given, dict) else getattr(given, "kind", None)) == "masonry":
            raise ValueError('a deck must bend, which masonry cannot; use "plastic", "box" or "rc"')
        return given


class Tie(Table):
    """It joins two points of the axis, in each span, and takes only tension.

    >>> import fastarch
    >>> fastarch.Tie(strength=5200).level is None
    True
    """

    level: Finite | None = key("Its y; without it, the ends of the axis, anchored in the supports", LENGTH, None)
    strength: Positive | None = key("Without it, unlimited", FORCE, None)
    stiffness: Positive | None = key("E·A; without it, rigid", FORCE, None)
