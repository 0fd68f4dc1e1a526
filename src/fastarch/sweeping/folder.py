"""A result folder: its manifest and its parts, and what to tell the user when its store fails."""

import errno
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import IncompleteRun, InputError, naming
from .stores import Disk, Remote, store_at

FORMAT = 1
MANIFEST = "_manifest.json"
_PART = re.compile(r"part-(\d+)\.parquet")
_DRAFT = re.compile(r"\.part-(\d+)\.parquet\.\w+\.tmp")
_MANIFEST_KEYS = {"model": dict, "design": dict, "chunk": int, "variants": int, "id": str}
_PASSWORD = re.compile(r"(?<=://)([^/:@]*):[^@]*@")


def shown_name(location: str | os.PathLike[str]) -> str:
    """Without the password that a URL may hold."""
    return _PASSWORD.sub(r"\1:***@", os.fspath(location))


def part_name(index: int) -> str:
    return f"part-{index:08d}.parquet"


def _cause_and_mend(error: Exception, local: bool) -> tuple[str, str]:
    detail = getattr(error, "strerror", None) or str(error) or type(error).__name__
    if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full", "make room"
    if isinstance(error, NotADirectoryError | FileExistsError):
        return "it is a file, or lies under one", "give a folder"
    if local:
        return detail, "check the path and its permissions"
    if isinstance(error, PermissionError) or "credential" in detail.lower():
        return f"the store denies access ({detail})", "check the credentials, on every worker too"
    if isinstance(error, FileNotFoundError):
        return f"its bucket or folder does not exist ({detail})", "check the name, or create the bucket"
    return f"the store cannot be reached, or failed ({detail})", "check its address and that it is up"


@contextmanager
def _explained(name: str, local: bool, running: bool = False) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each driver has errors of its own
        cause, mend = _cause_and_mend(error, local)
        if running or cause == "the disk is full":
            raise IncompleteRun(f"{name}: {cause}. {mend.capitalize()}, then run the same command to resume") from None
        raise InputError(f"{name}: {cause}; {mend}") from None


@dataclass(frozen=True)
class Folder:
    name: str
    store: Disk | Remote

    @classmethod
    def at(cls, location: str | os.PathLike[str]) -> "Folder":
        name = shown_name(location)
        with naming(name), _explained(name, False):
            return cls(name, store_at(os.fspath(location)))

    @property
    def local(self) -> bool:
        return isinstance(self.store, Disk)

    def check_outside(self, path: Path) -> None:
        """Of a file that is about to be written."""
        if self.local and Path(self.store.root).resolve() in path.resolve().parents and path.name[0] not in "_.":
            raise InputError(
                f"{path}: Parquet readers would trip on it there; write it elsewhere, or start its name with _"
            )

    def files(self) -> list[str]:
        with _explained(self.name, self.local):
            return self.store.names()

    def parts(self) -> set[int]:
        return {int(found[1]) for name in self.files() if (found := _PART.fullmatch(name))}

    def read(self, name: str) -> bytes | None:
        with _explained(self.name, self.local, running=name != MANIFEST):
            try:
                return self.store.read(name)
            except FileNotFoundError:
                return None

    def write(self, name: str, content: Any) -> None:
        with _explained(f"{self.name}: {name} cannot be written", self.local, running=True):
            self.store.write(name, content)

    def remove_drafts(self, indices: range) -> None:
        """Those that a killed run left of these parts."""
        for name in self.files():
            if (found := _DRAFT.fullmatch(name)) and int(found[1]) in indices:
                self.store.remove(name)

    def manifest(self) -> dict[str, Any]:
        if (content := self.read(MANIFEST)) is None:
            raise InputError(f"{self.name}: it has no {MANIFEST}; give the folder that a sweep wrote")
        try:
            manifest = json.loads(content)
            if manifest["format"] > FORMAT:
                raise InputError(f"{self.name}: its format, {manifest['format']}, is newer than this fastarch; upgrade")
            whole = all(isinstance(manifest[key], kind) for key, kind in _MANIFEST_KEYS.items())
        except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError):
            whole = False
        if not whole or manifest["chunk"] <= 0:
            raise InputError(f"{self.name}: {MANIFEST} is damaged; restore it, or sweep into a new folder")
        return dict(manifest)

    def claim(self, manifest: dict[str, Any]) -> dict[str, Any]:
        """The folder's manifest, which is this one if the folder is new and no other sweep comes first."""
        files = self.files()
        if MANIFEST not in files:
            strangers = sorted(name for name in files if not name.startswith("."))
            if strangers and self.read(MANIFEST) is None:  # a listing can miss a manifest that has just come
                raise InputError(f"{self.name}: it holds {strangers[0]!r} but no sweep; give a new or empty folder")
            with _explained(self.name, self.local):
                self.store.create(MANIFEST, json.dumps(manifest, indent=1).encode())
        return self.manifest()

    def rewrite(self, manifest: dict[str, Any]) -> None:
        self.write(MANIFEST, json.dumps(manifest, indent=1).encode())

    def check_owner(self, identity: str) -> None:
        """A store with no conditional create lets a later sweep overwrite the claim."""
        if self.manifest()["id"] != identity:
            raise InputError(f"{self.name}: another sweep took this folder meanwhile; give each sweep its own")
