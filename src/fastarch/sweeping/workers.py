"""Run tasks on dask, a bounded number at a time: on local threads, or on a cluster."""

import itertools
import logging
import math
import os
import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ..errors import IncompleteRun, InputError

log = logging.getLogger("fastarch")

Task = Callable[[], Any]
MAX_WORKERS = 1024
_BATCH_SYSTEM_CORES = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "NSLOTS", "LSB_DJOB_NUMPROC")


def available_cores() -> int:
    """The least of the affinity mask, the cgroup quota and the batch system's grant."""
    from dask.system import cpu_count

    granted = [int(os.environ[name]) for name in _BATCH_SYSTEM_CORES if os.environ.get(name, "").isdigit()]
    return max(1, min([cpu_count(), *granted]))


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


def run_on_cluster(tasks: Iterable[Task], client: Any, on_done: Callable[[Any], None], stop: threading.Event) -> None:
    """dask runs a dead worker's tasks again elsewhere, and waits while there is no worker."""
    from distributed import KilledWorker

    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    remaining, pending, threads, counted = iter(tasks), set[Any](), 1, -math.inf
    try:
        while not stop.is_set():
            if time.monotonic() > counted + 1.0:  # asking is a round trip to the scheduler
                threads, had, counted = sum(client.nthreads().values()), threads, time.monotonic()
                if had and not threads:
                    log.warning("The cluster has no workers; waiting for one.")
            fresh = itertools.islice(remaining, max(4 * threads + 4 - len(pending), 0))
            for task in fresh:
                future = client.submit(task, key=f"fastarch-{os.urandom(8).hex()}")
                future.add_done_callback(finished.put)
                pending.add(future)
            if not pending:
                return
            with suppress(queue.Empty):
                for _ in range(max(finished.qsize(), 1)):
                    future = finished.get(timeout=0.5)
                    on_done(future.result())
                    pending.remove(future)
    except ModuleNotFoundError as error:
        raise InputError(f"a worker lacks the module {error.name}; install fastarch on every worker") from None
    except (KilledWorker, CancelledError, OSError) as error:
        raise IncompleteRun(f"the cluster failed ({error}). Run the same command to resume") from None
    finally:
        for future in pending:
            future.release()


@contextmanager
def connected(address: str) -> Iterator[Any]:
    from distributed import Client

    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: {address} does not answer ({error}); check the address") from None
    with client:
        yield client
