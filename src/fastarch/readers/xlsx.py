"""The cells of an xlsx file's sheets, in one pass over their XML.

openpyxl fails on styles that other programs write, and gives no merged cells unless it holds the whole workbook.
python-calamine reads an error value, and a formula that was never calculated, as an empty cell.
"""

import posixpath
import zipfile
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

Cells = dict[int, Any]  # those of a row that are filled, by their column from 0


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included."""

    top: int
    bottom: int
    left: int
    right: int


class Formula(NamedTuple):
    """One whose saved value cannot be trusted, as the program that wrote it did not calculate."""

    value: Any


def _name(element: Element) -> str:
    """Without its namespace, which differs in a strict workbook."""
    return element.tag.rpartition("}")[2]


def _text(item: Element) -> str:
    """Of a string, in one piece or in runs, and without its phonetic guide."""
    return "".join(piece.text or "" for piece in (*item.findall("{*}t"), *item.findall("{*}r/{*}t")))


class Book:
    def __init__(self, file: BinaryIO) -> None:
        self.archive = zipfile.ZipFile(file)
        self._names = {name.lower().replace("\\", "/"): name for name in self.archive.namelist()}

    def open(self) -> dict[str, str]:
        """The part of each visible worksheet, by its title."""
        from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

        main = next(part for kind, part in self._related("").values() if kind == "officeDocument")
        book, related = self._tree(main), self._related(main)
        parts = dict(related.values())

        def is_set(element: str, attribute: str) -> bool:
            return any(found.get(attribute) in ("1", "true") for found in book.findall("{*}" + element))

        self._epoch = CALENDAR_MAC_1904 if is_set("workbookPr", "date1904") else CALENDAR_WINDOWS_1900
        self._uncalculated = is_set("calcPr", "fullCalcOnLoad")
        self._strings = [_text(item).replace("x005F_", "") for item in self._each(parts.get("sharedStrings"), "si")]
        self._dates = self._date_styles(parts.get("styles"))
        sheets = {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            kind, part = related[next(value for key, value in sheet.items() if key.endswith("}id"))]
            if kind == "worksheet" and sheet.get("state", "visible") == "visible":
                sheets[sheet.get("name", part)] = part
        return sheets

    def _tree(self, part: str) -> Element:
        return ElementTree.fromstring(self.archive.read(self._names[part.lower()]))

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that one refers to, by its id."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def _each(self, part: str | None, *names: str) -> Iterator[Element]:
        if part is None or (part.lower() not in self._names and "row" not in names):
            return
        with self.archive.open(self._names[part.lower()]) as source:
            for _, element in ElementTree.iterparse(source):
                if _name(element) in names:
                    yield element
                    element.clear()

    def _date_styles(self, part: str | None) -> dict[str, bool]:
        """The styles that show a number as a time, with whether that is a duration."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format

        if part is None or part.lower() not in self._names:
            return {}
        styles, formats = self._tree(part), {str(number): code for number, code in BUILTIN_FORMATS.items()}
        for own in styles.iterfind("{*}numFmts/{*}numFmt"):
            formats[own.get("numFmtId", "")] = own.get("formatCode")
        codes = (formats.get(style.get("numFmtId", "0")) for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(number): is_timedelta_format(code) for number, code in enumerate(codes) if is_date_format(code)}

    def _number(self, text: str, style: str) -> Any:
        from openpyxl.utils.datetime import from_excel

        number = int(text) if text.lstrip("-").isdigit() else float(text)
        try:
            return from_excel(number, self._epoch, self._dates[style]) if style in self._dates else number
        except (OverflowError, ValueError):
            return "#VALUE!"

    def _value(self, cell: Element) -> Any:
        from openpyxl.utils.datetime import from_ISO8601

        kind, children = cell.get("t", "n"), {_name(child): child for child in cell}
        value: Any = children["v"].text if "v" in children else None
        if kind == "inlineStr" and "is" in children:
            value = _text(children["is"])
        elif value and kind == "n":
            value = self._number(value, cell.get("s", "0"))
        elif value and kind == "s":
            value = self._strings[int(value)]
        elif value and kind == "b":
            value = value in ("1", "true")
        elif value and kind == "d":
            value = from_ISO8601(value)
        is_saved = value is not None or (kind == "str" and "v" in children)  # the text may be empty
        return Formula(value) if "f" in children and (self._uncalculated or not is_saved) else value

    def contents(self, part: str) -> Iterator[tuple[int, Cells] | Merge]:
        """Each row with its number, and then the merged ranges."""
        from openpyxl.utils import column_index_from_string, range_boundaries

        line = 0
        for element in self._each(part, "row", "mergeCell"):
            if _name(element) == "mergeCell":
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                yield Merge(top or 1, bottom or 2**20, (left or 1) - 1, (right or 2**14) - 1)
                continue
            line, column, cells = int(element.get("r", line + 1)), -1, {}
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) - 1 if letters else column + 1
                if len(cell) and (value := self._value(cell)) is not None:
                    cells[column] = value
            yield line, cells
