"""What a command shows while it works."""

import contextlib
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator

_LOG_SECONDS = 10.0
_QUIET_SECONDS = 2.0


@contextlib.contextmanager
def progress_display() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; in a batch job's log, a line now and then and the full bar at the end."""
    from rich import progress as bars
    from rich.console import Console

    console, logged = Console(stderr=True), time.monotonic()
    columns = bars.BarColumn(), bars.TaskProgressColumn(), bars.MofNCompleteColumn(), bars.TimeRemainingColumn()
    bar = bars.Progress(*columns, console=console, redirect_stdout=False)

    def update(done: int, total: int) -> None:
        nonlocal logged
        if not bar.task_ids:
            bar.start()
            bar.add_task("", total=total)
        bar.update(bar.task_ids[0], completed=done)
        if not console.is_terminal and time.monotonic() - logged > _LOG_SECONDS:
            logged = time.monotonic()
            print(f"{done:,} of {total:,} variants", file=sys.stderr)

    try:
        yield update
    finally:
        if bar.task_ids:
            bar.stop()


class Status:
    """How far some work has got. Call it with the steps that are done, and their count."""

    def __init__(self, steps: str) -> None:
        self._steps = steps
        self._began = time.monotonic()
        self._first: tuple[float, int] | None = None  # the pace counts from here, as compiling comes before it
        self._reached = self._best = ""

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        since, done_before = self._first = self._first or (now, done)
        reached = f", {done:,} of {total:,} {self._steps}"
        if done_before < done < total:
            reached += f", up to about {math.ceil((now - since) * (total - done) / (done - done_before)):,} s left"
        self._reached = reached

    def keep_best(self, value: float) -> None:
        self._best = f"; best so far {value:.6g}"

    def line(self) -> str:
        return f"Working: {time.monotonic() - self._began:.0f} s{self._reached}{self._best}. Ctrl-C stops it."


@contextlib.contextmanager
def working(steps: str = "steps") -> Iterator[Status]:
    """For work that leaves nothing behind. Once it is slow, a line shows that it goes on, and how far it has got.

    Ctrl-C ends the process at once: Python's own handler would wait for the compiler or a kernel to return.
    """
    status, over, terminal = Status(steps), threading.Event(), sys.stderr.isatty()

    def show() -> None:
        pause = _QUIET_SECONDS
        while not over.wait(pause):
            line = status.line()
            print(f"{line}\x1b[K\r" if terminal else f"{line}\n", end="", file=sys.stderr, flush=True)
            pause = 0.5 if terminal else _LOG_SECONDS
        print("\x1b[K" * terminal, end="", file=sys.stderr, flush=True)

    in_main = threading.current_thread() is threading.main_thread()
    previous = signal.getsignal(signal.SIGINT)
    if stoppable := in_main and previous is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    (thread := threading.Thread(target=show, daemon=True)).start()
    try:
        yield status
    finally:
        over.set()
        thread.join()
        if stoppable:
            signal.signal(signal.SIGINT, previous)
