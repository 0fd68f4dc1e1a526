"""[section]: one module a kind, with its keys, its rules, its strength domain and the names of its hinges."""

from typing import Annotated, get_args

from pydantic import Discriminator, Tag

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
