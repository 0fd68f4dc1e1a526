"""The public model, which checks itself as it is built."""

import operator
import reprlib
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from ..batch.cases import with_vehicle_of
from ..batch.editing import case_tables, loading_before, variant_tables
from ..batch.flat import Flat
from ..batch.linked_tables import linked_tables
from ..batch.links import check_not_linked
from ..batch.variants import Variants
from ..errors import InputError, suggest
from ..model.document import Document, describe_error
from ..model.fields import plain_name
from ..showing.grids import Grid, as_html, as_text
from ..showing.models import input_of, stated
from .checks import check_model

_SHORT = reprlib.Repr()
_SHORT.maxdict, _SHORT.maxstring, _SHORT.maxlist = 40, 80, 8


class Model(Document):
    """Everything in a model file. Each table is one of its class, or a dictionary of its keys.

    A model is frozen. Building one checks it, and raises `InputError` if it is wrong.

    >>> import fastarch
    >>> beam = fastarch.Model(arch={"shape": "straight", "span": 4}, section=fastarch.Plastic(moment=10))
    >>> beam.replace(span=5).arch.span
    5.0
    """

    # Not pydantic's private attributes, which take longer to set up than a solve.
    __slots__ = ("_checked",)  # the tables that were checked, and their numbers

    def __init__(self, /, **tables: Any) -> None:
        try:
            super().__init__(**linked_tables(tables))
        except ValidationError as error:
            raise InputError(describe_error(error)) from None
        _check(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.__dict__ == other.__dict__  # wherever it was read from

    def __hash__(self) -> int:
        return hash((self.arch, self.section, self.loads))

    def __repr__(self) -> str:
        tables = ", ".join(f"{name}={_SHORT.repr(table)}" for name, table in stated(self).items())
        return f"Model({tables})"

    def __str__(self) -> str:
        return as_text(keys_set_in(self))

    def _repr_html_(self) -> str:
        return as_html(keys_set_in(self))

    @property
    def source(self) -> str | None:
        """The file that the model was read from, which error messages name."""
        return (self.__pydantic_private__ or {}).get("source")

    def replace(self, **parameters: Any) -> "Model":
        """A copy with some parameters changed, named as in a sweep and in the model's units; `run` may be among them.

        Links follow. A requirement on an analysis that no longer runs is dropped.

        >>> import fastarch
        >>> model = fastarch.example()
        >>> model.replace(depth_crown=1.5, run=["collapse", "buckling"]).section.depth
        (3.5, 1.5, 3.5)
        """
        flat = flat_of(self)
        check_not_linked(flat.links, (flat.find(name) for name in parameters if name != "run"))
        return read_from(self.source, Model(**variant_tables(self, flat, parameters)))

    def in_load_case(self, name: str | None) -> "Model":
        """A copy with the parameters of one load case, and with no cases. None gives the model as it is.

        A funicular axis stays as it is, as the copy's `shaped_for` has the loads that it follows.

        >>> import fastarch
        >>> cases = [{"name": "heavy", "dead_factor": 1.35}]
        >>> model = fastarch.Model(**fastarch.example().model_dump() | {"load_cases": cases})
        >>> model.in_load_case("heavy").loads.dead_factor
        1.35
        """
        if name is None:
            return self
        cases = {case["name"]: case for case in self.load_cases}
        if name not in cases:
            raise InputError(f"load_cases: there is none named {name!r}; {suggest(str(name), cases)}")
        case, flat = cases[name], flat_of(self)
        values = {key: value for key, value in case.items() if key not in ("name", "vehicle")}
        tables = case_tables(*with_vehicle_of(self, flat, case), values)
        if self.arch and plain_name(values.get("shape", self.arch.shape)) == "funicular":
            tables["shaped_for"] = loading_before(self, flat, case)
        return read_from(self.source, Model(**tables))


def read_from(source: str | None, model: Model) -> Model:
    object.__setattr__(model, "__pydantic_private__", {"source": source})
    return model


def _check(model: Model) -> Flat:
    object.__setattr__(model, "_checked", (tuple(vars(model).values()), flat := check_model(model)))
    return flat


def flat_of(model: Model) -> Flat:
    """Its numbers, checked once. pydantic's `model_copy` can swap a table unchecked, and the kernels trust them."""
    if not isinstance(model, Model):
        raise InputError(f"a {type(model).__name__} is not a model; pass what fastarch.load returns")
    known = getattr(model, "_checked", None)
    return known[1] if known and all(map(operator.is_, vars(model).values(), known[0])) else _check(model)


def as_drawn(model: Model) -> Model:
    """With each linked scale gone into its law, for what reads the tables and not the cells."""
    flat = flat_of(model)
    scales = {link.key: flat.cells[link.cells[0]] for link in flat.links if link.parameter.is_scale}
    if not scales:
        return model
    tables = variant_tables(model, flat, scales)
    return Model(**tables | {"links": {key: text for key, text in tables["links"].items() if key not in scales}})


def linked_values(model: Model) -> Grid:
    flat = flat_of(model)
    rows = [
        (link.key, model.links[link.key], float(link.value(flat.cells)), link.parameter.dimension.label(model.units))
        for link in flat.stated_links(model)
    ]
    return Grid(("link", "equals", "value", "unit"), rows)


def keys_set_in(model: Model) -> Grid:
    return input_of(model, flat_of(model).units(model.units))


def variants_of(model: Model, given: Mapping[str, Any] | None = None, count: int = 1) -> Variants:
    """The model alone, or `count` variants of it."""
    return Variants(model, flat_of(model), given, count=count)
