"""A disk cache of compiled kernels that is safe to share between processes and machines.

numba's own cache misses an edit to a callee in another file, and keeps one index that concurrent writers can
corrupt. Here each signature is one checksummed file, in a folder named after all the kernel sources.
"""

import contextlib
import functools
import hashlib
import logging
import os
import pickle
import sys
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

log = logging.getLogger("fastarch.kernels")
_CHECKSUM_BYTES = 32


@functools.cache
def source_hash() -> str:
    """Changes with any kernel source, the JIT options among them."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _folder() -> Path:
    chosen = os.environ.get("FASTARCH_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    shared = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(chosen or Path(shared, "fastarch"), source_hash())


class KernelCache(NullCache):
    """The cache of one entry point. When the disk fails it, the kernel is compiled again."""

    def __init__(self, name: str) -> None:
        self._name = name

    def _path(self, signature: Any, codegen: Any) -> Path:
        target = (codegen.magic_tuple(), numba.__version__, np.__version__, sys.version, numba.config.BOUNDSCHECK)
        key = hashlib.sha256(repr((str(signature), target)).encode()).hexdigest()[:16]
        return _folder() / f"{self._name}-{key}.bin"

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(OSError):
            content = self._path(signature, context.codegen()).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() == checksum:
                return CompileResult._rebuild(context, *pickle.loads(payload))
        log.info("Compiling the kernel %s for this machine; later runs load it from disk.", self._name)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        path = self._path(signature, compiled.codegen)
        draft = path.with_name(f".{os.urandom(8).hex()}")
        payload = serialize.dumps(compiled._reduce())
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(path)
        except OSError as error:
            log.info("The kernel cannot be kept (%s). Set FASTARCH_CACHE_DIR to a writable folder.", error.strerror)
            with contextlib.suppress(OSError):
                draft.unlink()
