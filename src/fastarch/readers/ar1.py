"""The input files of the 1994 program AR1."""

import csv
from typing import Any

from ..errors import InputError

_LINES = (
    ("title",),
    ("input device", "output device", "input file", "output file"),
    ("span", "segments", "width", "steel_strength", "concrete_strength", *("depth",) * 3, *("slab",) * 3),
    (*("steel_area",) * 3, "MAXR"),
    (*("trial section",) * 4, *("trial face",) * 4),
    ("axis", "loads", "scaling"),
    ("rise", "offset"),
    (*("dead",) * 3, *("vertical",) * 3, *("horizontal",) * 3),
)
_SCALINGS = {"PROPORZIONALE": "all", "NONPROPORZIONALE": "live"}


def _cells(line: str) -> list[str]:
    delimiter = next((mark for mark in ";\t" if mark in line.strip() and ("," not in line or mark == ";")), ",")
    cells = [cell.strip() for cell in next(csv.reader([line.strip()], delimiter=delimiter, skipinitialspace=True))]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _fields(text: str) -> dict[str, list[tuple[int, str]]]:
    """The values of each field, with their line numbers."""
    lines = [(number, _cells(line)) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, cells) for number, cells in lines if cells]
    if any(cell.upper() == "DATI" for _, cells in lines[2:] for cell in cells):
        raise InputError(
            "DATI: the layout of AR1's point-by-point files is not documented; write a TOML model with "
            'shape = "points" and points = [[x, y], ...], and give each load as [[x, value], ...]'
        )
    fields: dict[str, list[tuple[int, str]]] = {}
    for names, (number, cells) in zip(_LINES, lines, strict=False):
        cells = [", ".join(cells)] if names == ("title",) else cells
        if len(cells) != len(names):
            wanted = ", ".join(dict.fromkeys(names))
            raise InputError(
                f"line {number} has {len(cells)} values, not {len(names)} ({wanted}); "
                "separate them with commas, and write decimals with a point"
            )
        for name, cell in zip(names, cells, strict=True):
            fields.setdefault(name, []).append((number, cell))
    if len(lines) != len(_LINES):
        raise InputError(f"it has {len(lines)} lines of data; an AR1 file with FUNC axis and loads has {len(_LINES)}")
    return fields


def parse_ar1(text: str) -> dict[str, Any]:
    """The tables of the same model in a TOML file. MAXR and the trial hinges are not needed."""
    fields = _fields(text)

    def numbers(name: str) -> Any:
        values = []
        for line, cell in fields[name]:
            try:  # BASIC writes a double's exponent with D, and may mark its type
                values.append(float(cell.upper().replace("D", "E").replace(",", ".").replace("−", "-").rstrip("#!")))
            except ValueError:
                raise InputError(f"line {line}, {name}: {cell!r} is not a number; write one") from None
        return values if len(values) > 1 else values[0]

    def word(name: str, *allowed: str) -> str:
        line, cell = fields[name][0]
        known = {choice.replace(" ", "") for choice in allowed}
        if (plain := "".join(filter(str.isalpha, cell.upper()))) not in known:
            raise InputError(f"line {line}, {name}: {cell!r} is not known; write {' or '.join(allowed)}")
        return plain

    word("axis", "FUNC")
    word("loads", "FUNC")
    section = ("width", "depth", "slab", "steel_area", "steel_strength", "concrete_strength")
    return {
        "title": fields["title"][0][1],
        "units": "t-m",
        "arch": {name: numbers(name) for name in ("span", "rise", "offset", "segments")},
        "section": {"kind": "box"} | {name: numbers(name) for name in section},
        "loads": {name: numbers(name) for name in ("dead", "vertical", "horizontal")},
        "analysis": {"scheme": "ar1", "scaling": _SCALINGS[word("scaling", "PROPORZIONALE", "NON PROPORZIONALE")]},
    }
