"""One row of a result folder, as a model of its own."""

import numbers
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..batch.columns import row_at
from ..errors import InputError, naming
from ..readers.variant_columns import FILLED
from ..solving.model import Model, flat_of, variants_of
from .design import design_rows
from .folder import Folder, part_name
from .labels import as_text, naming_labels
from .manifest import model_of, parameters_in
from .part import whole_part


class Row(NamedTuple):
    model: Model
    labels: dict[str, str]  # those that name it


def _stored(folder: Folder, manifest: dict[str, Any], number: int) -> Any:
    """As a table of one row; None if it is not there yet."""
    index, place = divmod(number, manifest["chunk"])
    content = folder.read(part_name(index))
    part = content and whole_part(content, manifest["id"], index)
    return part.read(use_threads=False).slice(place, 1) if part and place < part.metadata.num_rows else None


def _values_set(row: Mapping[str, Any], parameters: list[str]) -> dict[str, Any]:
    """An empty cell of a table keeps the model's value. An earlier release did not say which those were."""
    empty = (row.get(FILLED) or "").split(", ")
    values = {name: row[name] for name in parameters if name not in empty}
    is_solved = not any(row[name] in ("invalid", "excluded") for name in row if name.endswith("_status"))
    for name, value in values.items():
        if value is None and not is_solved:
            raise InputError(f"{name}: the row has no usable value of it; mend the table")
    return {name: value for name, value in values.items() if value is not None}


def row_of(folder: Folder, manifest: dict[str, Any], number: int) -> Row:
    model = model_of(folder, manifest)
    with naming(folder.name):
        if not isinstance(number, numbers.Integral) or not 0 <= number < manifest["variants"]:
            raise InputError(
                f"there is no variant {number}; give a whole number from 0 to {manifest['variants'] - 1:,}"
            )
    table, labels = _stored(folder, manifest, int(number)), {}
    with naming(f"{folder.name}: variant {number}"):
        if table is not None:
            own = [name for name in table.column_names if name not in manifest["design"].get("labels", ())]
            row = table.select(own).to_pylist()[0]
            labels = {name: as_text(table[name]).to_pylist()[0] for name in naming_labels(manifest) or ()}
        elif manifest["design"]["kind"] == "table":
            raise InputError("its part is missing or damaged; run the sweep's command again")
        else:
            assert model.sweep
            given = design_rows(model.sweep, flat_of(model), int(number), int(number) + 1).given
            row = row_at(variants_of(model, given).columns)
        alone = Model(**vars(model) | {"sweep": None}).replace(**_values_set(row, parameters_in(model, manifest)))
    return Row(alone, {name: text for name, text in labels.items() if text})


def variant(folder: str | os.PathLike[str], n: int) -> Model:
    """The model of one row of a sweep.

    Args:
        folder: A path or an fsspec URL that `sweep` wrote to.
        n: The row's number in the column `variant`.

    Returns:
        The folder's model with that row's parameters, and with no `[sweep]`. A row that is invalid raises `InputError`.

    >>> import fastarch
    >>> summary = fastarch.sweep(fastarch.example(), "results")
    >>> fastarch.variant("results", 50).arch.rise
    21.0
    """
    place = Folder.at(folder)
    return row_of(place, place.manifest(), n).model
