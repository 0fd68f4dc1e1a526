"""Run tasks on a dask cluster, a bounded number at a time.

A task travels as bytes, so the scheduler needs no fastarch, and a worker that lacks it fails the task and lives on.
"""

import asyncio
import itertools
import logging
import math
import os
import pickle
import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from ..errors import IncompleteRun, InputError
from .identity import CODE
from .workers import Task

log = logging.getLogger("fastarch")

_OTHER_CODE = "a worker has another version of fastarch; install the same one everywhere"
_FETCH_SECONDS = 2.0


def _run_on_worker(code: str, task: bytes) -> bytes:
    """Its result or its error, as bytes too."""
    try:
        if code != CODE:
            raise InputError(_OTHER_CODE)
        return pickle.dumps(pickle.loads(task)())
    except (InputError, IncompleteRun) as error:
        return pickle.dumps(error)


class _Call:
    """What runs a task when it is unpickled."""

    def __init__(self, task: Task) -> None:
        self.task = task

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_on_worker, (CODE, pickle.dumps(self.task))


def _outcome(future: Any) -> Any:
    outcome = pickle.loads(future.result(timeout=_FETCH_SECONDS))
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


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
            for task in itertools.islice(remaining, max(4 * threads + 4 - len(pending), 0)):
                future = client.submit(pickle.loads, pickle.dumps(_Call(task)), key=f"fastarch-{os.urandom(8).hex()}")
                future.add_done_callback(finished.put)
                pending.add(future)
            if not pending:
                return
            with suppress(queue.Empty):
                future = finished.get(timeout=0.5)
                try:
                    outcome = _outcome(future)
                except TimeoutError:  # its worker died with the result, and dask will compute it again
                    finished.put(future)
                    continue
                on_done(outcome)
                pending.remove(future)
    except ImportError as error:
        missing = f"a worker lacks the module {error.name}; install fastarch and its drivers on every worker"
        raise InputError(_OTHER_CODE if str(error.name).startswith("fastarch.") else missing) from None
    except KilledWorker:
        raise IncompleteRun(
            "workers keep dying on one part, as when they run out of memory. Give them more, or lower sweep.chunk "
            "in a new folder. Run the same command to resume"
        ) from None
    except (InputError, IncompleteRun):
        raise
    except (Exception, asyncio.CancelledError) as error:
        # A client that is closed fails in many ways, by what it was doing at the time.
        if client.status != "running" or client.scheduler is None:
            raise IncompleteRun("the cluster was closed, or is lost. Run the same command to resume") from None
        if isinstance(error, CancelledError | asyncio.CancelledError | OSError):
            cause = str(error).partition("\n")[0]
            raise IncompleteRun(f"the cluster failed ({cause}). Run the same command to resume") from None
        raise
    finally:
        for future in pending:
            future.release()


@contextmanager
def connected(given: Any) -> Iterator[Any]:
    """A client for a cluster or a scheduler's address. A client, or None, is passed on as it is."""
    if given is None or hasattr(given, "submit"):
        yield given
        return
    if not isinstance(given, str) and not hasattr(given, "scheduler_address"):
        raise InputError(f"client: a {type(given).__name__} is no cluster; give a dask client, cluster or address")
    from distributed import Client

    try:
        client = Client(given, timeout=10, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"scheduler: {given} does not answer ({error}); check the address") from None
    try:
        yield client
    finally:
        with suppress(OSError, RuntimeError):  # its scheduler may be gone
            client.close()
