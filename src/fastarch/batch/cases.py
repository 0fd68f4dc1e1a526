"""Load cases, each as a model of its own; and the worst of their results."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, cast

import numpy as np
from pydantic import ValidationError

from ..errors import InputError
from ..model.document import Document, describe_error
from ..model.loads import Loads
from .columns import Column, Indices, Labels
from .editing import CASE_KEYS, case_tables
from .flat import Case, Flat, flatten
from .linked_tables import linked_tables
from .links import check_not_linked
from .parameters import Parameter


def _of_the_vehicle(flat: Flat) -> list[Parameter]:
    return [each for each in flat.parameters.values() if each.path[:2] == ("loads", "vehicle")]


def with_vehicle_of(model: Document, flat: Flat, case: Mapping[str, Any]) -> tuple[Document, Flat]:
    """The model with the vehicle of a load case, if that has one, in the place of its own; and with no more of it."""
    if "vehicle" not in case:
        return model, flat
    check_not_linked(flat.links, _of_the_vehicle(flat))
    try:
        loads = Loads.model_validate(
            vars(model.loads) | {"vehicle": None if case["vehicle"] == [] else case["vehicle"]}
        )
    except ValidationError as error:
        raise InputError(describe_error(error)) from None
    changed = model.model_copy(update={"loads": loads})
    own = flatten(changed)
    check_not_linked(own.links, _of_the_vehicle(own))
    return changed, own


def case_of(model: Document, flat: Flat, given: dict[str, Any], check: Callable[[Document], Flat]) -> Case:
    """A law's scale stays a cell of its own, so that it acts on whatever values a variant gives the law."""
    for name in set(given.get("run", ())) - set(model.analysis.run):
        raise InputError(f"run: the model does not run {name}; add it to [analysis] run, or remove it here")
    replaced = _of_the_vehicle(flat) if "vehicle" in given else []
    model, flat = with_vehicle_of(model, flat, given)
    run = {"run": given["run"]} if "run" in given else {}
    values = {name: None if value == [] else value for name, value in given.items() if name not in CASE_KEYS}
    sets = dict(zip(values, map(flat.find, values), strict=True))
    check_not_linked(flat.links, sets.values())
    scales = {name: each.cells[0] for name, each in sets.items() if each.is_scale}

    def changed(values: dict[str, Any]) -> tuple[Document, Flat]:
        try:
            own = Document.model_validate(linked_tables(case_tables(model, flat, values | run) | {"sweep": None}))
        except ValidationError as error:
            raise InputError(describe_error(error)) from None
        except InputError:
            raise
        except (TypeError, ValueError, IndexError):
            raise InputError("a value has the wrong form; give a part of a law, or its scale, as one number") from None
        return own, check(own)

    own, own_flat = changed(values)
    if scales:
        own, own_flat = changed({name: value for name, value in values.items() if name not in scales})
        own_flat.set_cells({cell: float(cast(float, values[name])) for name, cell in scales.items()})
    return Case(given["name"], own, own_flat, (*sets.values(), *replaced))


def setter_of(flat: Flat, parameter: Parameter) -> Case | None:
    """The first case that sets this parameter, or a part of it."""
    return next((case for case in flat.cases for each in case.sets if set(each.cells) & set(parameter.cells)), None)


def check_not_set(flat: Flat, names: Iterable[str]) -> None:
    """That these can be varied, as neither a link nor a load case sets them."""
    for parameter in map(flat.find, names if flat.cases or flat.links else ()):
        check_not_linked(flat.links, [parameter])
        if case := setter_of(flat, parameter):
            raise InputError(f"{parameter.name}: it is varied, and the load case {case.name!r} sets it too; remove one")


def _missing_like(column: Any) -> Any:
    if isinstance(column, Labels):
        return Labels(np.full_like(column.codes, -1), column.names)
    if isinstance(column, Indices):
        return Indices(column.values, np.ones_like(column.missing))
    return False if column.dtype == bool else np.nan


def picked(columns: Sequence[Column | None], choice: Any) -> Column:
    """In each row, the value of the column that `choice` names. A case may lack it."""

    def pick(arrays: Iterable[Any]) -> Any:
        chosen, *others = arrays
        for number, array in enumerate(others, 1):
            chosen = np.where(choice == number, array, chosen)
        return chosen

    first: Any = next(column for column in columns if column is not None)
    each: list[Any] = [_missing_like(first) if column is None else column for column in columns]
    if isinstance(first, Indices):
        return Indices(pick(column.values for column in each), pick(column.missing for column in each))
    if not isinstance(first, Labels):
        return np.asarray(pick(each))
    if all(column.names == first.names for column in each):
        return Labels(pick(column.codes for column in each), first.names)
    names = list(dict.fromkeys(name for column in each for name in column.names))
    return Labels(
        pick(np.array([*map(names.index, column.names), -1], np.int16)[column.codes] for column in each), names
    )
