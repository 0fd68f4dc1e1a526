"""The whole model, and the one message that a fault in it gets."""

from typing import Annotated, Any

from pydantic import Discriminator, PrivateAttr, Tag, ValidationError, field_validator

from ..errors import InputError
from ..units import UNITS
from .actions import Actions
from .analysis import Analysis
from .arch import Arch
from .creep import Creep
from .fields import Choices, Table, choice, plain_name
from .loads import Loads
from .section import KINDS, Box, Masonry, Plastic, ReinforcedConcrete
from .sweep import Sweep

Section = Annotated[
    Annotated[Box, Tag("<box>")]
    | Annotated[Masonry, Tag("<masonry>")]
    | Annotated[Plastic, Tag("<plastic>")]
    | Annotated[ReinforcedConcrete, Tag("<rc>")],
    Discriminator(lambda given: f"<{given['kind'] if isinstance(given, dict) else getattr(given, 'kind', 'box')}>"),
]


class Model(Table):
    """Everything in a model file. Building one checks it, and raises `InputError` if it is wrong."""

    title: str = ""
    units: Annotated[str, *choice(*UNITS)] = "kN-m"
    arch: Arch | None = None
    section: Section | None = None
    loads: Loads = Loads()
    actions: Actions | None = None
    creep: Creep | None = None
    analysis: Analysis = Analysis()
    sweep: Sweep | None = None
    _source: str | None = PrivateAttr(default=None)

    def __init__(self, /, **tables: Any) -> None:
        from ..variants import check_model

        try:
            super().__init__(**tables)
        except ValidationError as error:
            raise InputError(_describe(error)) from None
        check_model(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.__dict__ == other.__dict__  # wherever it was read from

    def __hash__(self) -> int:
        return hash((self.arch, self.section, self.loads))

    @property
    def source(self) -> str | None:
        """The file that the model was read from, which error messages name."""
        return self._source

    def replace(self, **parameters: Any) -> "Model":
        """A copy with some parameters changed, named as in a sweep; `run` may be among them."""
        from ..parameters import with_values

        changed = Model(**with_values(self, parameters))
        changed._source = self._source
        return changed

    @field_validator("section", mode="before")
    @classmethod
    def _known_kind(cls, given: Any) -> Any:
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


_WORDING = {
    "missing": "it is missing; add it",
    "model_type": "it must be a table of keys",
    "dict_type": "it must be a table of keys",
    "tuple_type": "it must be a list; put it in square brackets",
    "string_type": "it must be text; put it in quotes",
}


def _describe(error: ValidationError) -> str:
    first = error.errors()[0]
    parts = [f"[{part}]" if isinstance(part, int) else f".{part}" for part in first["loc"] if str(part)[:1] != "<"]
    message = _WORDING.get(first["type"]) or first["msg"].removeprefix("Value error, ").replace("Input", "it")
    return ": ".join(filter(None, ("".join(parts).lstrip("."), message)))
