"""The two ways a call can fail."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_MOST_LISTED = 12  # names


class InputError(ValueError):
    """Bad input. The message names the file, the key and the mend.

    >>> import fastarch
    >>> try:
    ...     fastarch.example().replace(span=-1)
    ... except fastarch.InputError as error:
    ...     print(error)
    arch.span: -1 is out of range; give a finite number above zero
    """


class IncompleteRun(RuntimeError):
    """A sweep stopped before its last row. What it wrote is whole, and the same call resumes it.

    >>> import fastarch
    >>> import threading
    >>> (stop := threading.Event()).set()
    >>> try:
    ...     fastarch.sweep(fastarch.example(), "stopped", stop=stop)
    ... except fastarch.IncompleteRun as error:
    ...     print(error)
    stopped: stopped with 1,008 variants to go. Run the same command to resume
    """


class WriteFailed(IncompleteRun, InputError):
    """The disk did not take a file. The command exits as an incomplete run; a caller may catch either kind."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The mend for an unknown name. Of many, it names the nearest three; of a few, the nearest or else all."""
    names = list(known)
    if len(names) > _MOST_LISTED:
        nearest, second, third = difflib.get_close_matches(word, names, n=3, cutoff=0.0)
        return f"did you mean {nearest!r}? The next nearest are {second!r} and {third!r}"
    close = difflib.get_close_matches(word, names, n=1)
    return f"did you mean {close[0]!r}?" if close else f"use one of: {', '.join(names)}"


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name, if there is one, in front of an input error raised inside."""
    try:
        yield
    except InputError as error:
        if source is None or str(error).startswith(f"{source}: "):
            raise
        raise InputError(f"{source}: {error}") from None
