"""[section]: one module a kind, with its keys, its rules, its strength domain and the names of its hinges."""

from typing import Annotated, Any, get_args

from pydantic import Discriminator, Tag

from ..fields import Choices, plain_name
from .box import Box
from .masonry import Masonry
from .plastic import Plastic
from .reinforced import ReinforcedConcrete

AnySection = Annotated[
    Annotated[Box, Tag("<box>")]
    | Annotated[Masonry, Tag("<masonry>")]
    | Annotated[Plastic, Tag("<plastic>")]
    | Annotated[ReinforcedConcrete, Tag("<rc>")],
    Discriminator(lambda given: f"<{given['kind'] if isinstance(given, dict) else getattr(given, 'kind', 'box')}>"),
]
SECTIONS = tuple(get_args(member)[0] for member in get_args(get_args(AnySection)[0]))  # in the order of their codes
KINDS = tuple(section.model_fields["kind"].default for section in SECTIONS)


def with_its_kind(given: Any) -> Any:
    """A table of keys, with `kind` as the discriminator expects it."""
    if not isinstance(given, dict):
        return given
    key = next((key for key in given if plain_name(key) == "kind"), None)
    if key is None:
        raise ValueError(f"kind is missing; add one of: {', '.join(KINDS)}")
    try:
        kind = Choices(KINDS)(given[key])
    except ValueError as error:
        raise ValueError(f"kind: {error}") from None
    return {**{name: value for name, value in given.items() if name != key}, "kind": kind}
