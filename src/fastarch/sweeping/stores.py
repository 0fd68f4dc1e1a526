"""Where a folder's files are kept: on a local disk, or in any store that fsspec has a driver for.

A file is either whole or absent, and of several processes that `create` one, just one succeeds.
"""

import contextlib
import itertools
import os
import re
import threading
import time
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

from ..errors import InputError

# A put is atomic in these, and their folders need not be made. To make one would create a mistyped bucket.
_OBJECT_STORES = {"s3", "s3a", "gs", "gcs", "abfs", "az", "oss", "oci", "memory"}
_CACHES = re.compile(r"^((filecache|simplecache|blockcache|cached)(://)?::)+")
_CLAIM_SECONDS = 10.0
_ONE_CALL = threading.RLock()


def _draft_of(name: str) -> str:
    """A name that Parquet readers skip."""
    return f".{name}.{os.urandom(6).hex()}.tmp"


@dataclass(frozen=True)
class Disk:
    root: str  # absolute, so that workers with other working directories agree

    def names(self) -> list[str]:
        try:
            return os.listdir(self.root)
        except FileNotFoundError:
            return []

    def read(self, name: str) -> bytes:
        with open(os.path.join(self.root, name), "rb") as file:
            return file.read()

    def remove(self, name: str) -> None:
        with contextlib.suppress(OSError):
            os.remove(os.path.join(self.root, name))

    def _publish(self, name: str, content: Any, how: Any) -> None:
        draft = _draft_of(name)
        try:
            with open(os.path.join(self.root, draft), "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            how(os.path.join(self.root, draft), os.path.join(self.root, name))
        except FileNotFoundError:
            if not os.path.exists(os.path.join(self.root, name)):
                raise  # else a twin of this run finished the part, and swept this draft away
        finally:
            self.remove(draft)

    def write(self, name: str, content: Any) -> None:
        self._publish(name, content, os.replace)

    def create(self, name: str, content: bytes) -> None:
        os.makedirs(self.root, exist_ok=True)
        self._publish(name, content, self._rename_unless_taken)

    def _rename_unless_taken(self, draft: str, target: str) -> None:
        """A hard link fails if its name is taken. Without hard links, whoever makes a claim file may rename."""
        with contextlib.suppress(OSError):
            os.link(draft, target)
        for claim in (f".claim-{number}" for number in itertools.count()):
            if os.path.exists(target):
                return
            try:
                open(os.path.join(self.root, claim), "xb").close()
            except FileExistsError:
                deadline = time.monotonic() + _CLAIM_SECONDS  # after which its maker is taken to have been killed
                while not os.path.exists(target) and time.monotonic() < deadline:
                    time.sleep(0.02)
                continue
            if not os.path.exists(target):
                os.replace(draft, target)
            self.remove(claim)


@dataclass(frozen=True)
class Remote:
    """Only calls on single files are used, as fsspec's others take a name such as `run[1]` for a pattern."""

    fs: Any
    root: str

    @property
    def holds_objects(self) -> bool:
        protocol = self.fs.protocol
        return not _OBJECT_STORES.isdisjoint([protocol] if isinstance(protocol, str) else protocol)

    @property
    def _turn(self) -> AbstractContextManager[Any]:
        """A driver such as FTP's or SFTP's has one connection, which serves one call at a time."""
        return contextlib.nullcontext() if self.holds_objects or self.fs.async_impl else _ONE_CALL

    def names(self) -> list[str]:
        with self._turn:
            self.fs.invalidate_cache()
            try:
                paths = [path.rstrip("/") for path in self.fs.ls(self.root, detail=False)]
            except FileNotFoundError:
                return []
            if paths == [self.root] and self.fs.isfile(self.root):
                raise NotADirectoryError
        return [path.rpartition("/")[2] for path in paths if path != self.root]

    def read(self, name: str) -> bytes:
        with self._turn:
            return bytes(self.fs.cat_file(f"{self.root}/{name}"))

    def remove(self, name: str) -> None:
        with self._turn, contextlib.suppress(Exception):  # it is only tidying, and each driver has errors of its own
            self.fs.rm_file(f"{self.root}/{name}")

    def _rename(self, draft: str, name: str) -> None:
        """SMB, and FTP on Windows, never rename onto a file. What is in the way is a damaged part, or an equal one."""
        paths = f"{self.root}/{draft}", f"{self.root}/{name}"
        try:
            self.fs.mv(*paths)
        except Exception:
            if not {draft, name} <= set(self.names()):
                raise
            self.remove(name)
            self.fs.mv(*paths)

    def write(self, name: str, content: Any) -> None:
        from fsspec import AbstractFileSystem

        with self._turn:
            if self.holds_objects or type(self.fs).mv is AbstractFileSystem.mv:  # which only copies
                self.fs.pipe_file(f"{self.root}/{name}", bytes(content))
                return
            draft = _draft_of(name)
            try:
                self.fs.pipe_file(f"{self.root}/{draft}", bytes(content))
                self._rename(draft, name)
            except Exception:
                self.remove(draft)
                raise

    def create(self, name: str, content: bytes) -> None:
        with self._turn:
            if not self.holds_objects:
                self.fs.makedirs(self.root, exist_ok=True)
            try:
                self.fs.pipe_file(f"{self.root}/{name}", content, mode="create")
            except OSError:  # drivers differ in how they say that another came first
                if name not in self.names():
                    raise


def store_at(location: str) -> Disk | Remote:
    if "://" not in location:
        return Disk(os.path.abspath(os.path.expanduser(location)))
    import fsspec

    try:  # a cache would serve stale files, and hide another sweep's claim
        fs, root = fsspec.core.url_to_fs(_CACHES.sub("", location))
    except (ImportError, ValueError) as error:
        raise InputError(f"{error}; install the fsspec driver for this URL, or use a path") from None
    return Disk(root) if "file" in fs.protocol else Remote(fs, root.rstrip("/"))
