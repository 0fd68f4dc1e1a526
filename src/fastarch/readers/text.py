"""The one place where bytes become text."""

import codecs
import logging
import re
from pathlib import Path

from ..errors import InputError

log = logging.getLogger("fastarch")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}); check the path") from None
    if len(content) > limit:
        raise InputError(f"it is larger than {limit // 2**20} MB, the most that is read of such a file; split it")
    return content


def _encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    head = content[:2000]
    if head.count(0) > len(head) / 4:
        return ("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",)
    return "utf-8", "cp1252", "latin-1"


def decode(content: bytes) -> str:
    """UTF-8, -16 or -32, or else the Windows code page; with plain line ends and no marks at either end."""
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")
        except UnicodeDecodeError:
            continue
        if "\x00" not in text:
            if encoding in ("cp1252", "latin-1"):
                log.warning(
                    "A file is not UTF-8, and is read as Windows-1252. If its text looks wrong, save it as UTF-8."
                )
            return re.sub(r"(?m)^```\w*$", "", re.sub(r"\r+\n|\r", "\n", text))  # a fence, if pasted from a page
    raise InputError("it is not text in an encoding that can be recognised; save it as UTF-8")
