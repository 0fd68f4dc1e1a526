"""Read a model from a TOML file or an AR1 file."""

import os
import re
import tomllib
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from ..errors import InputError, naming, suggest
from ..model.fields import Choices, plain_name
from ..model.table import law_dimensions
from ..model.units import UNITS
from ..solving.model import Model, read_from
from .ar1 import parse_ar1
from .text import read_text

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


def _units_of(tables: dict[str, Any]) -> str:
    try:
        return Choices(tuple(UNITS))(next((tables[key] for key in tables if plain_name(key) == "units"), "kN-m"))
    except ValueError as error:
        raise InputError(str(error)) from None


def _points_in(path: Path, key: str, units: str, points_unit: Any) -> list[list[float]]:
    """In the model's `units`, where the file states its own; as they stand if the model states theirs."""
    from .dxf import read_dxf
    from .points import in_model_units, in_stated_unit, read_points

    if path.suffix.lower() == ".dwg":
        raise InputError("a DWG file cannot be read; save it as DXF")
    points = read_dxf(path, points_unit is None) if path.suffix.lower() == ".dxf" else read_points(path, key)
    return in_model_units(points, key, units) if points_unit is None else in_stated_unit(points, str(points_unit), path)


def _read_named_tables(tables: dict[str, Any], folder: Path, files: list[Path]) -> None:
    """Put points in the place of each file name, so that the model, and a sweep's manifest, stand alone."""
    with naming("units"):
        units = _units_of(tables)
    laws = law_dimensions()

    def read_in(place: str, table: Any) -> None:
        """In a table, and in those within it."""
        for index, each in enumerate(table) if isinstance(table, list) else ():
            read_in(f"{place}[{index}]", each if isinstance(each, dict) else None)
        for key, value in table.items() if isinstance(table, dict) else ():
            if (
                plain_name(key) in (*laws, "points")
                and isinstance(value, str)
                and re.search(r"\.[a-zA-Z]+$", value.strip())
            ):
                with naming(f"{place}.{key}"), naming(folder / value.strip()):
                    files.append(folder / value.strip())
                    own = {plain_name(name): table[name] for name in table}
                    stated = own.get("points_unit") if plain_name(key) == "points" else None
                    table[key] = _points_in(folder / value.strip(), plain_name(key), units, stated)
            elif plain_name(key) in ("section", "spans"):
                read_in(f"{place}.{key}", value)

    for name, table in tables.items():
        if isinstance(table, dict) and plain_name(name) not in ("actions", "links"):
            read_in(name, table)


def load(path: str | os.PathLike[str]) -> Model:
    """Read and check a model file.

    Args:
        path: A TOML file, or an AR1 input file if its name ends in .ING. Tables that it names lie beside it.

    Returns:
        The model, in the file's `units`. Bad input raises `InputError`.

    >>> import fastarch
    >>> with open("beam.toml", "w") as file:
    ...     print('arch = { shape = "straight", span = 4 }', file=file)
    ...     print('section = { kind = "plastic", moment = 9 }', file=file)
    >>> fastarch.load("beam.toml").arch.span
    4.0
    """
    return load_noting(path, [])


def load_noting(path: str | os.PathLike[str], files: list[Path]) -> Model:
    """Each file that is read is added to `files`, even if the model is then refused."""
    files.append(file := Path(path))
    with naming(path):
        text = read_text(file, _MAX_BYTES)
        tables = parse_ar1(text) if file.suffix.lower() == ".ing" else _parse_toml(text)
        _read_named_tables(tables, file.parent, files)
        return read_from(str(path), Model(**tables))


def example_file(name: str) -> Traversable:
    starters = {file.name.removesuffix(".toml"): file for file in (resources.files("fastarch") / "examples").iterdir()}
    stem = name.lower().removesuffix(".toml")
    if stem not in starters:
        raise InputError(f"there is no example {name!r}; {suggest(stem, sorted(starters))}")
    return starters[stem]


def example(name: str = "argentobel") -> Model:
    """One of the starter models that `fastarch init` writes.

    Args:
        name: Such as "argentobel", "masonry", "beam" or "column".

    Returns:
        The model, in its own `units`.

    >>> import fastarch
    >>> fastarch.example("beam").arch.span
    6.0
    """
    return Model(**tomllib.loads(example_file(name).read_text("utf-8")))
