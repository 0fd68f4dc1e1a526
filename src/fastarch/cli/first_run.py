"""`solve` on an empty cache. A small model is answered in plain Python, and a large one is compiled on two cores.

Whether kernels are compiled is fixed when they are imported, and only then can the model be read. So `solve` begins in
plain Python, and starts afresh if the model is too large for that.
"""

import contextlib
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator

from fastarch_kernels.core.cache_folder import cache_folder, has_kernels

_SWITCH = "NUMBA_DISABLE_JIT"
_SMALL_MICROSECONDS = 100.0  # compiled; plain Python then takes a few seconds at most
# Of the other kernels, a model reaches only those of its own shape and loads.
_NEARLY_ALL_REACHED = ("fastarch_kernels.traffic", "fastarch_kernels.programs", "fastarch_kernels.analyses")
_FOR_TRAINS = "fastarch_kernels.traffic.by_mechanisms"
_is_on_trial = False


def begin_without_compiler() -> None:
    global _is_on_trial
    is_open = os.name == "posix" and _SWITCH not in os.environ and "numba" not in sys.modules
    _is_on_trial = is_open and sys.argv[1:2] == ["solve"] and not has_kernels()
    if _is_on_trial:
        os.environ[_SWITCH] = "1"


def is_on_trial() -> bool:
    return _is_on_trial


def compile_unless_small(microseconds: float) -> None:
    """The new start takes this process's place, so none is left behind."""
    if _is_on_trial and microseconds > _SMALL_MICROSECONDS:
        os.execve(sys.executable, sys.orig_argv, os.environ | {_SWITCH: "0"})


def _help(jobs: Iterable[Callable[[], object]], parent_lives: int) -> None:
    def end_with_parent() -> None:
        os.read(parent_lives, 1)
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    logging.disable()
    for job in jobs:
        job()


def _is_likely_reached(module: str) -> bool:
    return module.startswith(_NEARLY_ALL_REACHED) and not module.startswith(_FOR_TRAINS)


def _can_be_helped() -> bool:
    from fastarch_kernels.core.jit import JIT_DISABLED

    if sys.platform != "linux" or JIT_DISABLED or has_kernels():
        return False
    from ..sweeping.workers import available_cores

    return threading.active_count() == 1 and os.access(cache_folder().parent, os.W_OK) and available_cores() > 1


@contextlib.contextmanager
def _second_process(jobs: Iterable[Callable[[], object]]) -> Iterator[None]:
    parent_lives, own_end = os.pipe()
    helper = os.fork()
    if not helper:
        try:
            os.close(own_end)
            _help(jobs, parent_lives)
        finally:
            os._exit(0)
    try:
        yield
    finally:
        os.kill(helper, signal.SIGKILL)
        os.waitpid(helper, 0)
        os.close(parent_lives)
        os.close(own_end)


@contextlib.contextmanager
def helped_by(jobs: Iterable[Callable[[], object]]) -> Iterator[None]:
    """A second process does these jobs, for the kernels that they leave in the cache. It never outlives this one."""
    if not _can_be_helped():
        yield
        return
    from fastarch_kernels.core.compiler import compiling_ahead

    with compiling_ahead(_is_likely_reached), _second_process(jobs):
        yield
