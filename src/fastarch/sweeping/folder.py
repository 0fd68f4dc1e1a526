"""A result folder on any fsspec file system, in which a file is either whole or absent."""

import contextlib
import errno
import json
import os
import re
from dataclasses import dataclass
from typing import Any

from ..errors import IncompleteRun, InputError

FORMAT = 1
MANIFEST = "_manifest.json"
_PART = re.compile(r"part-(\d+)\.parquet")
_DRAFT = re.compile(r"\.part-(\d+)\.parquet\.\w+\.tmp")
_MANIFEST_KEYS = {"model": dict, "design": dict, "chunk": int, "variants": int, "id": str}


def part_name(index: int) -> str:
    return f"part-{index:08d}.parquet"


@dataclass(frozen=True)
class Folder:
    name: str  # as the user gave it
    fs: Any
    root: str  # absolute, so that workers with other working directories agree

    @classmethod
    def at(cls, location: str | os.PathLike[str]) -> "Folder":
        import fsspec

        name = os.fspath(location)
        try:
            if "://" in name:
                return cls(name, *fsspec.core.url_to_fs(name))
        except (ImportError, ValueError, OSError) as error:
            raise InputError(f"{name}: {error}; install the fsspec driver for this URL, or use a path") from None
        return cls(name, fsspec.filesystem("file"), os.path.abspath(os.path.expanduser(name)))

    @property
    def local(self) -> bool:
        return "file" in self.fs.protocol

    def files(self) -> list[str]:
        self.fs.invalidate_cache()
        if not self.fs.exists(self.root):
            return []
        if not self.fs.isdir(self.root):
            raise InputError(f"{self.name}: it is a file; give a folder")
        return (
            os.listdir(self.root) if self.local else [path.rpartition("/")[2] for path in self.fs.ls(self.root, False)]
        )

    def parts(self) -> set[int]:
        return {int(found[1]) for name in self.files() if (found := _PART.fullmatch(name))}

    def read(self, name: str) -> bytes | None:
        try:
            return bytes(self.fs.cat_file(f"{self.root}/{name}"))
        except (FileNotFoundError, NotADirectoryError):
            return None

    def has(self, name: str) -> bool:
        return bool(self.fs.exists(f"{self.root}/{name}"))

    def remove(self, name: str) -> None:
        with contextlib.suppress(OSError):
            self.fs.rm_file(f"{self.root}/{name}")

    def write(self, name: str, content: Any, keep_existing: bool = False) -> None:
        """Through a draft that readers skip. With `keep_existing`, the first of several writers wins."""
        draft = f".{name}.{os.urandom(6).hex()}.tmp"
        source, target = f"{self.root}/{draft}", f"{self.root}/{name}"
        try:
            if self.local:
                _write_local(source, target, content, keep_existing)
            elif not (keep_existing and self.has(name)):
                self.fs.pipe_file(source, bytes(content))
                self.fs.mv(source, target)
        except OSError as error:
            if isinstance(error, FileNotFoundError) and self.has(name):
                return  # a twin of this run finished the part, and swept this draft away
            cause = "the disk is full" if error.errno in (errno.ENOSPC, errno.EDQUOT) else error.strerror or error
            raise IncompleteRun(
                f"{self.name}: {name} cannot be written: {cause}. Make room, then run the same command to resume"
            ) from None
        finally:
            self.remove(draft)

    def remove_drafts(self, indices: range) -> None:
        """Those that a killed run left of these parts."""
        for name in self.files():
            if (found := _DRAFT.fullmatch(name)) and int(found[1]) in indices:
                self.remove(name)

    def manifest(self) -> dict[str, Any]:
        try:
            content = self.read(MANIFEST)
        except OSError as error:
            raise InputError(f"{self.name}: it cannot be read ({error.strerror}); check the path") from None
        if content is None:
            raise InputError(f"{self.name}: it has no {MANIFEST}; give the folder that a sweep wrote")
        try:
            manifest = json.loads(content)
            if manifest["format"] > FORMAT:
                raise InputError(f"{self.name}: its format, {manifest['format']}, is newer than this fastarch; upgrade")
            whole = (
                all(isinstance(manifest[key], kind) for key, kind in _MANIFEST_KEYS.items()) and manifest["chunk"] > 0
            )
        except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError):
            whole = False
        if not whole:
            raise InputError(f"{self.name}: {MANIFEST} is damaged; restore it, or sweep into a new folder")
        return dict(manifest)

    def claim(self, manifest: dict[str, Any]) -> dict[str, Any]:
        """The folder's manifest, which is this one if the folder is new."""
        try:
            files = self.files()
            if MANIFEST not in files and not self.has(MANIFEST):
                if strangers := sorted(name for name in files if not name.startswith(".")):
                    raise InputError(f"{self.name}: it holds {strangers[0]!r} but no sweep; give a new or empty folder")
                self.fs.makedirs(self.root, exist_ok=True)
                if self.local and not os.access(self.root, os.W_OK):
                    raise PermissionError(errno.EACCES, "no permission")
                self.write(MANIFEST, json.dumps(manifest, indent=1).encode(), keep_existing=True)
        except OSError as error:
            raise InputError(
                f"{self.name}: it cannot be made ({error.strerror or error}); give another folder"
            ) from None
        return self.manifest()


def _write_local(draft: str, target: str, content: Any, keep_existing: bool) -> None:
    with open(draft, "wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if keep_existing:
        with contextlib.suppress(OSError):  # it exists, or this file system has no hard links
            os.link(draft, target)
        if os.path.exists(target):
            return
    os.replace(draft, target)
