"""On an empty cache, a small model is solved sooner in plain Python than its kernels are compiled.

Which of the two they are is fixed when they are imported, and only then can the model be read. So `solve` begins in
plain Python, and starts afresh if the model is too large for that.
"""

import os
import sys

from fastarch_kernels.core.cache_folder import cache_folder

_SWITCH = "NUMBA_DISABLE_JIT"
_SMALL_MICROSECONDS = 100.0  # compiled; plain Python then takes a few seconds at most
_is_on_trial = False


def begin_without_compiler() -> None:
    global _is_on_trial
    is_open = os.name == "posix" and _SWITCH not in os.environ and "numba" not in sys.modules
    _is_on_trial = is_open and sys.argv[1:2] == ["solve"] and not any(cache_folder().glob("*.bin"))
    if _is_on_trial:
        os.environ[_SWITCH] = "1"


def is_on_trial() -> bool:
    return _is_on_trial


def compile_unless_small(microseconds: float) -> None:
    """The new start takes this process's place, so none is left behind."""
    if _is_on_trial and microseconds > _SMALL_MICROSECONDS:
        os.execve(sys.executable, sys.orig_argv, os.environ | {_SWITCH: "0"})
