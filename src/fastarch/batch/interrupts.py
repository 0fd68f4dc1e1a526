"""Ctrl-C during a long kernel. Python sees a signal only between its own steps, so the kernel gets a thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")

_LONG_MICROSECONDS = 1e5


class Runner(threading.Thread):
    """A call that another thread can halt. What it returns after that is not to be used."""

    def __init__(self, call: Callable[[], Any]) -> None:
        super().__init__(daemon=True)
        self.call, self.outcome, self.halted = call, Future[Any](), False
        self.record: Any = None

    def run(self) -> None:
        try:
            self.outcome.set_result(self.call())
        except BaseException as error:
            self.outcome.set_exception(error)

    def halt(self) -> None:
        self.halted = True
        if self.record is not None:
            self.record["run"]["halted"] = 1.0


def watch(record: Any) -> None:
    """Note the record that a kernel is about to read. Its long loops end once `halted` is set in it."""
    if isinstance(runner := threading.current_thread(), Runner):
        runner.record = record
        if runner.halted:
            raise KeyboardInterrupt


def interruptible(call: Callable[[], Outcome], microseconds: float) -> Outcome:
    """A short call is made directly, as a thread costs more than many solves."""
    if microseconds < _LONG_MICROSECONDS or threading.current_thread() is not threading.main_thread():
        return call()
    runner = Runner(call)
    try:
        runner.start()
        while runner.is_alive():
            runner.join(0.1)
    except BaseException:
        runner.halt()
        raise
    outcome: Outcome = runner.outcome.result()
    return outcome
