"""Read a model from a TOML file or an AR1 file."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from fastarch_kernels.variant import LAWS

from ..errors import InputError, naming
from ..model.fields import plain_name
from ..model.model import Model
from .ar1 import parse_ar1
from .text import decode, read_bytes

_MAX_BYTES = 16 * 2**20
_TYPOGRAPHY = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u200b": "", "“": '"', "”": '"', "−": "-"})


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(text.translate(_TYPOGRAPHY))  # what a word processor does to plain text
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else text.strip().rpartition("\n")[2]
        mend = "write decimals with a point" if re.search(r"\d,\d", line) else "write key = value, with text in quotes"
        raise InputError(f"it is not valid TOML: {error}, in {line[:80]!r}; {mend}") from None
    except (RecursionError, ValueError):
        raise InputError("it is not valid TOML: a value is far too long or too deeply nested; shorten it") from None


def _read_named_tables(tables: dict[str, Any], folder: Path) -> None:
    """Put points in the place of each file name, so that the model, and a sweep's manifest, stand alone."""
    for table_name, table in tables.items():
        for key, value in table.items() if isinstance(table, dict) else ():
            takes_points = plain_name(key) in (*LAWS, "points") and plain_name(table_name) != "actions"
            if takes_points and isinstance(value, str) and re.search(r"\.[a-zA-Z]+$", value.strip()):
                from .points import read_points

                with naming(f"{table_name}.{key}"):
                    table[key] = read_points(folder / value.strip(), plain_name(key))


def load(path: str | os.PathLike[str]) -> Model:
    """Read and check a model file: TOML, or an AR1 input file if its name ends in .ING."""
    file = Path(path)
    with naming(path):
        text = decode(read_bytes(file, _MAX_BYTES))
        tables = parse_ar1(text) if file.suffix.lower() == ".ing" else _parse_toml(text)
        _read_named_tables(tables, file.parent)
        model = Model(**tables)
    model._source = str(path)
    return model
