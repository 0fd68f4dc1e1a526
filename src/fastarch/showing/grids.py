"""A small table, as plain text and as HTML. Its cells may hold the user's text."""

import html
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

DIGITS = 6


class Grid(NamedTuple):
    """With no header, its rows are a name, a value and a unit."""

    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def shown(value: Any) -> str:
    if isinstance(value, float):
        return "-" if math.isnan(value) else f"{value + 0.0:.{DIGITS}g}"
    if isinstance(value, tuple):
        return "  ".join(map(shown, value))
    text = "-" if value is None else str(value)
    return "".join(character if character.isprintable() else " " for character in text)


def as_text(grid: Grid) -> str:
    """Never folded or cut to a terminal's width: a number with digits missing would be a wrong one."""
    rows = [[*map(shown, row)] for row in (grid.header, *grid.rows) if row]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if not grid.header:
        return "\n".join(f"  {name:<{widths[0]}}  {value} {unit}".rstrip() for name, value, unit in rows)
    return "\n".join("".join(f"  {cell:>{width}}" for cell, width in zip(row, widths, strict=True)) for row in rows)


def as_html(grid: Grid) -> str:
    def line(tag: str, cells: Iterable[Any]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(shown(cell))}</{tag}>' for cell in cells)}</tr>"

    head, kind = f"<thead>{line('th', grid.header)}</thead>" * bool(grid.header), "columns" if grid.header else "values"
    return f'<table class="{kind}">{head}<tbody>{"".join(line("td", row) for row in grid.rows)}</tbody></table>'


class Brief:
    """Something that shows as a heading and a few small tables, at a prompt and in a notebook."""

    def _brief(self) -> Iterable[tuple[str, Sequence[Grid]]]:
        raise NotImplementedError

    def __init_subclass__(cls) -> None:
        cls.__repr__ = Brief.__repr__  # type: ignore[method-assign]  # or a dataclass would write its own

    def __repr__(self) -> str:
        return "\n\n".join("\n".join([shown(title), *map(as_text, grids)]) for title, grids in self._brief())

    def _repr_html_(self) -> str:
        return "".join(
            f"<p><b>{html.escape(shown(title))}</b></p>{''.join(map(as_html, grids))}" for title, grids in self._brief()
        )

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))
