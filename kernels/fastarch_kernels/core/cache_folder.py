"""Where compiled kernels are kept. This imports no compiler, so that a command can look there first."""

import contextlib
import os
import stat
from pathlib import Path

OTHERS_WRITE = stat.S_IWGRP | stat.S_IWOTH


def _root() -> Path:
    chosen = os.environ.get("FASTARCH_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    root = Path(chosen or Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "fastarch"))
    with contextlib.suppress(OSError):
        root.mkdir(0o755, parents=True, exist_ok=True)
        if not chosen:
            root.chmod(root.stat().st_mode & ~OTHERS_WRITE)
    return root


def cache_folder() -> Path:
    return _root() / "kernels"


def has_kernels() -> bool:
    return any(cache_folder().glob("*.bin"))
