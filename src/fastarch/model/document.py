"""All the tables of a model file together, and the one message that a fault in their form gets."""

from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationError, field_validator

from .actions import Actions
from .analysis import Analysis, analysis_names, column_named
from .arch import Arch
from .creep import Creep
from .deck import Deck, Tie
from .expressions import as_expression, check_name
from .fields import Number, as_list, choice, key, plain_name
from .fill import Fill
from .loads import Loads
from .prices import Prices
from .rating import Rating
from .sections import AnySection, with_its_kind
from .sections.material import Material
from .service import Service
from .sheet import Sheet
from .sweep import Sweep
from .table import Table
from .units import UNITS
from .viaduct import Viaduct

MAX_LOAD_CASES = MAX_LINKS = 1000
_RESERVED = ("variant", "multiplier", "load_case", "meets_requirements", "filled_from_model", "name", "run")


def _as_written(value: Any) -> Any:
    """With lists, as a file gives them back."""
    value = value.model_dump(exclude_defaults=True) if isinstance(value, Table) else as_list(value)
    if isinstance(value, dict):
        return {key: _as_written(item) for key, item in value.items() if item is not None}
    return [*map(_as_written, value)] if isinstance(value, list | tuple) else [] if value is None else value


class Document(Table):
    """A model whose keys have the right form. The rules between them are checked by `fastarch.Model`."""

    title: str = key("Shown on plots and reports", default="")
    units: Annotated[str, *choice(*UNITS)] = key(
        "Of every value in the file and in the results; t is the tonne-force", default="kN-m"
    )
    arch: Arch | None = key("The axis and its supports", default=None)
    section: AnySection | None = key("The cross-section", default=None)
    loads: Loads = key("What acts on the arch", default=Loads())
    actions: Actions | None = key("What acts on one `rc` section", default=None)
    creep: Creep | None = key("The case of creep", default=None)
    analysis: Analysis = key("What to run", default=Analysis())
    sweep: Sweep | None = key("The variants", default=None)

    load_cases: tuple[dict[str, Any], ...] = key(
        "Each has a `name`, and any parameters that differ from the model's; also a `run` or a `vehicle` of its own",
        default=(),
    )
    shaped_for: dict[str, Any] = key(
        "Parameters of the loading that a `funicular` axis follows, where it is not the model's own; `[]` for no value",
        default={},
    )
    service: Service | None = key("The allowable stresses", default=None)
    prices: Prices | None = key("Of the quantities", default=None)
    fill: Fill | None = key("Between the extrados and the road", default=None)
    viaduct: Viaduct | None = key("Several spans on piers, or buttresses", default=None)
    deck: Deck | None = key("A girder on posts or hangers", default=None)
    tie: Tie | None = key("Between two points of the axis", default=None)
    variables: dict[str, Number] = key("Parameters of your own, with no unit, for links to read", default={})
    links: dict[str, Annotated[str, BeforeValidator(as_expression)]] = key(
        "For a parameter, the expression that it equals", default={}
    )

    rating: Rating | None = key("The levels of traffic that are tried", default=None)
    sheet: Sheet | None = key("The title block of the calculation sheet", default=None)

    @field_validator("variables", "links", mode="before")
    @classmethod
    def _plain_names(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if len(given) > MAX_LINKS:
            raise ValueError(f"there are {len(given):,}; give at most {MAX_LINKS:,}")
        if len(plain := {plain_name(name): value for name, value in given.items()}) < len(given):
            raise ValueError("a name is given twice; remove one")
        return plain

    @field_validator("variables")
    @classmethod
    def _free_names(cls, variables: dict[str, float]) -> dict[str, float]:
        for name in variables:
            check_name(name)
            if name in _RESERVED or column_named(name):
                raise ValueError(f"{name!r} could be the name of a result or of a key; rename it")
        return variables

    @field_validator("load_cases")
    @classmethod
    def _named_cases(cls, cases: tuple[dict[str, Any], ...]) -> tuple[dict[str, Any], ...]:
        if len(cases) > MAX_LOAD_CASES:
            raise ValueError(f"there are {len(cases):,}; give at most {MAX_LOAD_CASES:,}")
        plain = tuple({plain_name(key): _as_written(value) for key, value in case.items()} for case in cases)
        names = [case.get("name") for case in plain]
        for number, (name, case) in enumerate(zip(names, cases, strict=True)):
            if not (isinstance(name, str) and name.strip()):
                raise ValueError(f'case {number + 1} has no name; add one, such as name = "queue"')
            if name in names[:number]:
                raise ValueError(f"two are named {name!r}; rename one")
            if len(plain[number]) < len(case):
                raise ValueError(f"{name!r} gives a key twice; remove one")
            try:
                plain[number].update(
                    {"run": list(analysis_names(plain[number]["run"]))} if "run" in plain[number] else {}
                )
            except ValueError as error:
                raise ValueError(f"{name!r}: run: {error}") from None
        return plain

    @field_validator("shaped_for")
    @classmethod
    def _plain_values(cls, values: dict[str, Any]) -> dict[str, Any]:
        return {plain_name(name): _as_written(value) for name, value in values.items()}

    @field_validator("section", mode="before")
    @classmethod
    def _known_kind(cls, given: Any) -> Any:
        return with_its_kind(given)


_WORDING = {
    "missing": "it is missing; add it",
    "model_type": "it must be a table of keys",
    "dict_type": "it must be a table of keys",
    "tuple_type": "it must be a list; put it in square brackets",
    "string_type": "it must be text; put it in quotes",
}


def describe_error(error: ValidationError) -> str:
    first = error.errors()[0]
    parts = [f"[{part}]" if isinstance(part, int) else f".{part}" for part in first["loc"] if str(part)[:1] != "<"]
    message = _WORDING.get(first["type"]) or first["msg"].removeprefix("Value error, ").replace("Input", "it")
    return ": ".join(filter(None, ("".join(parts).lstrip("."), message)))


def section_of(model: Document) -> Material:
    """Of a model that is known to have one."""
    assert model.section
    return model.section
