"""Run tasks on dask, a bounded number at a time, on local threads."""

import itertools
import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from ..errors import InputError

Task = Callable[[], Any]
MAX_WORKERS = 1024
_BATCH_SYSTEM_CORES = (
    "SLURM_CPUS_PER_TASK",
    "SLURM_CPUS_ON_NODE",
    "NCPUS",
    "PBS_NUM_PPN",
    "NSLOTS",
    "LSB_DJOB_NUMPROC",
)


def available_cores() -> int:
    """The least of the affinity mask, the cgroup quota and the batch system's grant."""
    from dask.system import cpu_count

    granted = [int(os.environ[name]) for name in _BATCH_SYSTEM_CORES if os.environ.get(name, "").isdigit()]
    return max(1, min([cpu_count(), *granted]))


def threads_for(workers: int | None) -> int:
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"workers: give from 1 to {MAX_WORKERS}")
    return workers or available_cores()


def run_on_threads(tasks: Iterable[Task], workers: int, on_done: Callable[[Any], None], stop: threading.Event) -> None:
    """The kernels and the Parquet writer release the GIL, so threads scale; they start at once and open no port."""
    from dask.threaded import get

    lock, halted = threading.Lock(), threading.Event()

    def run(task: Task) -> None:
        if not (stop.is_set() or halted.is_set()):
            result = task()
            with lock:
                on_done(result)

    remaining = iter(tasks)
    with ThreadPoolExecutor(workers) as pool:
        try:
            while not stop.is_set() and (window := list(itertools.islice(remaining, 128 * workers))):
                # dask starts its last key first
                graph = {f"part-{len(window) - k:07d}": (partial(run, task),) for k, task in enumerate(window)}
                get(graph, list(graph), pool=pool, chunksize=1)
        finally:
            halted.set()
