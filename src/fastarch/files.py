"""Write a file whole, or leave what was there."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .errors import InputError, WriteFailed

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


def _publish(draft: Path, target: Path, replace: bool) -> None:
    if replace and target.exists():
        shutil.copymode(target, draft)
    elif not replace and os.path.lexists(target):  # it came while the draft was written
        raise FileExistsError(errno.EEXIST, "it is there already, and is not overwritten")
    draft.replace(target)


@contextmanager
def _drafted(target: Path, replace: bool) -> Iterator[BinaryIO]:
    if replace and target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())  # some file systems tell only now that they are full
        _publish(draft, target, replace)
    finally:
        if draft.exists():
            draft.unlink()


@contextmanager
def whole_file(path: str | os.PathLike[str], replace: bool = False) -> Iterator[BinaryIO]:
    """It gets its name only when all of it is on the disk. A device or a pipe is written as it is."""
    target = Path(path)
    try:
        if replace and target.exists() and not target.is_file():
            with target.open("wb") as stream:
                yield stream
        else:
            with _drafted(Path(os.path.realpath(target)) if replace else target, replace) as file:
                yield file
    except OSError as error:
        cause = f"{path}: it cannot be written ({error.strerror or error})"
        if error.errno in _NO_ROOM:
            raise WriteFailed(f"{cause}, and nothing is changed; make room, or give another path") from None
        raise InputError(f"{cause}; give another path") from None
