"""A disk cache of compiled kernels that is safe to share between processes and machines.

numba's own cache misses an edit to a callee in another file, and keeps one index that concurrent writers can
corrupt. Here each signature is one checksummed file, named after the fingerprint of its kernel.
"""

import contextlib
import functools
import hashlib
import logging
import os
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from .cache_folder import OTHERS_WRITE, cache_folder
from .fingerprint import digest_of, fingerprint

log = logging.getLogger("fastarch.kernels")
CALLEES: dict[int, bytes] = {}  # each kernel that is compiled apart, with its argument types, pickled; by key
WHILE_WAITING: list[Callable[[], bool]] = []  # for another process to compile a kernel; each says if it had work
_DISTRUST = (
    "Compiled kernels are not loaded from {}, as it belongs to another user or others can write to it. Set "
    "FASTARCH_CACHE_DIR to a folder of your own, or FASTARCH_TRUST_CACHE=1 if you trust them all."
)
_CHECKSUM_BYTES = 32
_PATIENCE_SECONDS = 90.0
# Those of numba's settings that change the code that it makes.
_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX", "DEBUGINFO_DEFAULT", "DEBUG_JIT")


@functools.cache
def _say_once(level: int, text: str) -> None:
    log.log(level, "%s", text)


def _is_trusted(facts: os.stat_result) -> bool:
    """Loading a kernel runs its code, so nobody else may have been able to put it there."""
    if os.environ.get("FASTARCH_TRUST_CACHE", "0") not in ("", "0") or sys.platform == "win32":
        return True
    return facts.st_uid == os.geteuid() and not facts.st_mode & OTHERS_WRITE


def _payload_in(path: Path) -> bytes | None:
    with contextlib.suppress(OSError), path.open("rb") as file:
        for place, facts in (
            *((folder, folder.stat()) for folder in path.parents[1::-1]),
            (path, os.fstat(file.fileno())),
        ):
            if not _is_trusted(facts):
                _say_once(logging.WARNING, _DISTRUST.format(place))
                return None
        checksum, payload = file.read(_CHECKSUM_BYTES), file.read()
        return payload if hashlib.sha256(payload).digest() == checksum else None
    return None


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


@contextlib.contextmanager
def _turn_to_compile(path: Path) -> Iterator[None]:
    """Wait for a process that is compiling the same kernel, but not for ever. Without locks, each compiles."""
    lock = path.with_name(f".{path.stem}.lock")
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError, ImportError):
            import fcntl

            path.parent.mkdir(0o755, exist_ok=True)
            file = held.enter_context(lock.open("ab"))
            deadline = time.monotonic() + _PATIENCE_SECONDS
            held.callback(_remove, lock)
            while time.monotonic() < deadline:
                with contextlib.suppress(BlockingIOError):
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                if not any(other_work() for other_work in WHILE_WAITING):
                    time.sleep(0.02)
        yield


class KernelCache(NullCache):
    """The cache of one kernel. When the disk fails it, the kernel is compiled again."""

    unsaved = 0  # kernels that this process is compiling

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._turn = contextlib.ExitStack()

    def _path(self, signature: Any, codegen: Any) -> Path:
        settings = [repr(getattr(numba.config, name, None)) for name in _SETTINGS]
        target = (codegen.magic_tuple(), numba.__version__, np.__version__, sys.version, settings)
        code = fingerprint(self._function, tuple(signature))
        key = hashlib.sha256(repr((code, [*map(digest_of, signature)], target)).encode()).hexdigest()[:16]
        return cache_folder() / f"{self._function.__name__.lstrip('_')}-{key}.bin"

    def load(self, signature: Any, codegen: Any) -> Any:
        """What was saved; or None, after which the caller compiles it and saves it."""
        path = self._path(signature, codegen)
        if (payload := _payload_in(path)) is None:
            _say_once(logging.INFO, "Compiling kernels for this machine; later runs load them from disk.")
            self._turn.close()  # of a compilation that was interrupted
            self._turn.enter_context(_turn_to_compile(path))
            if (payload := _payload_in(path)) is None:
                KernelCache.unsaved += 1
                return None
            self._turn.close()
        content, callees = pickle.loads(payload)
        CALLEES.update(callees)
        return content

    def save(self, signature: Any, library: Any, content: Any) -> None:
        path = self._path(signature, library.codegen)
        draft = path.with_name(f".{os.urandom(8).hex()}")
        payload = serialize.dumps((content, library.callees))
        KernelCache.unsaved -= 1
        with self._turn:
            try:
                path.parent.mkdir(0o755, exist_ok=True)
                draft.touch(0o644)
                draft.write_bytes(hashlib.sha256(payload).digest() + payload)
                draft.replace(path)
            except OSError as error:
                mend = "Set FASTARCH_CACHE_DIR to a writable folder."
                _say_once(logging.INFO, f"The kernels cannot be kept ({error.strerror}). {mend}")
                _remove(draft)

    def load_overload(self, signature: Any, context: Any) -> Any:
        content = self.load(signature, context.codegen())
        return content and CompileResult._rebuild(context, *content)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        self.save(signature, compiled.library, compiled._reduce())
