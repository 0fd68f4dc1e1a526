"""The user's labels: how they keep their types in Parquet, how they read as text, and the rows that they name."""

import base64
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from ..readers.variant_columns import NAMING_WORDS
from .tally import MOST_NAMED, Tally

_MOST_LABELS, _LONGEST = 3, 40  # that name a row; and the characters of each


def schema_metadata(schema: Any) -> dict[str, bytes]:
    """Parquet alone keeps neither a time's zone nor a period. A reader restores them from an Arrow schema."""
    if not any(isinstance(own, pa.BaseExtensionType) or getattr(own, "tz", None) for own in schema.types):
        return {}
    plain = [
        field.with_type(field.type.value_type) if pa.types.is_dictionary(field.type) else field for field in schema
    ]
    return {"ARROW:schema": base64.b64encode(pa.schema(plain).serialize())}


def as_text(column: Any) -> Any:
    """A column of any type as Arrow text."""
    if isinstance(column.type, pa.BaseExtensionType):
        series = column.to_pandas()
        cells = [None if missing else cell for cell, missing in zip(series, series.isna(), strict=True)]
    else:
        try:
            return column.cast(pa.string())
        except pa.ArrowException:  # such as bytes that are not text
            cells = column.to_pylist()
    return pa.array([None if cell is None else str(cell) for cell in cells], pa.string())


def is_a_name(label: str) -> bool:
    return not set(NAMING_WORDS).isdisjoint(re.findall(r"[a-z]+", label.lower())[-1:])


def naming_labels(manifest: dict[str, Any]) -> list[str] | None:
    """The few that tell a row best, with those that are headed as a name first. None unless the design is a table."""
    if (labels := manifest["design"].get("labels")) is None:
        return None
    return [*dict.fromkeys([*filter(is_a_name, labels), *labels])][:_MOST_LABELS]


def name_rows(tallies: dict[str, Tally], table: Any, labels: Sequence[str]) -> None:
    """Add the rows of a part that fail under their dead load to its tallies, and the names of all that they hold."""
    variants = table["variant"].to_numpy()
    for analysis, tally in tallies.items():
        if tally.statuses.get("fails_under_dead_load"):
            status = table[f"{analysis}_status"].cast(pa.string()).to_numpy()
            tally.fallen = variants[status == "fails_under_dead_load"][:MOST_NAMED].tolist()
        held = tally.held()
        rows = table.select(["variant", *labels]).take(np.searchsorted(variants, held).astype(np.int64))
        texts = {label: as_text(rows[label]).to_pylist() for label in labels}
        for k, variant in enumerate(held):
            words = [f"{label} {column[k][:_LONGEST]!r}" for label, column in texts.items() if column[k]]
            if words:
                tally.names[variant] = ", ".join(words)
