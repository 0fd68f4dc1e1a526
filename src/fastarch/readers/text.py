"""The one place where bytes become text."""

import codecs
import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError

log = logging.getLogger("fastarch")

BLOCK = 2**21  # bytes that are read at a time
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


@contextmanager
def opened(path: Path, limit: int) -> Iterator[BinaryIO]:
    """A file of at most `limit` bytes that can be read more than once. A pipe is copied into memory for that."""
    try:
        with path.open("rb") as file:
            source: BinaryIO = file if path.is_file() else io.BytesIO()
            while source is not file and source.tell() <= limit and (more := file.read(BLOCK)):
                source.write(more)
            if source.seek(0, io.SEEK_END) > limit:
                raise InputError(
                    f"it is larger than {limit // 2**20} MB, the most that is read of such a file; split it"
                )
            source.seek(0)
            yield source
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}); check the path") from None


def _candidates(head: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return (encoding,)
    if head.count(0) > len(head) / 4:
        return ("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",)
    return "utf-8", "cp1252", "latin-1"


def _decoded(file: BinaryIO, encoding: str) -> Iterator[str]:
    """Pieces that end with a line and close their quotes, with no marks at either end of the file."""
    file.seek(0)
    decoder, rest, first = codecs.getincrementaldecoder(encoding)(), "", True
    while content := file.read(BLOCK):
        rest += decoder.decode(content)
        rest, first = rest.lstrip("\ufeff") if first else rest, False
        end = (rest.rfind("\n") if "\n" in rest else rest.rfind("\r", 0, -2)) + 1
        if len(content) == BLOCK and end and (not rest.count('"', 0, end) % 2 or end > 8 * BLOCK):
            yield rest[:end]
            rest = rest[end:]
    yield (rest + decoder.decode(b"", final=True)).rstrip("\x1a\x00")


def encoding_of(file: BinaryIO) -> str:
    """UTF-8, -16 or -32, or else the Windows code page."""
    file.seek(0)
    for encoding in _candidates(file.read(2000)):
        try:
            if any("\x00" in piece for piece in _decoded(file, encoding)):
                continue
        except UnicodeError:
            continue
        if encoding in ("cp1252", "latin-1"):
            log.warning("A file is not UTF-8, and is read as Windows-1252. If its text looks wrong, save it as UTF-8.")
        return encoding
    raise InputError("it is not text in an encoding that can be recognised; save it as UTF-8")


def pieces_of(file: BinaryIO, encoding: str) -> Iterator[str]:
    """Whole lines with plain ends, and without the fence of a text that was pasted from a page."""
    for piece in _decoded(file, encoding):
        piece = re.sub(r"\r+\n|\r", "\n", piece) if "\r" in piece else piece
        yield re.sub(r"(?m)^```\w*$", "", piece) if "```" in piece else piece


def read_text(path: Path, limit: int) -> str:
    with opened(path, limit) as file:
        return "".join(pieces_of(file, encoding_of(file)))
