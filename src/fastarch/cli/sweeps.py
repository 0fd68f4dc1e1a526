"""Commands on many variants."""

import contextlib
import logging
import os
import re
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import InputError
from ..sweeping.folder import shown_name
from .options import Json, ModelFile, ResultFolder, Workers
from .waiting import progress_display, working

if TYPE_CHECKING:
    from ..sweeping.summary import Summary

_GRACE_SECONDS = 5.0
VariantsTable = Annotated[Path | None, typer.Option(metavar="TABLE", help="Use this table, not [sweep.vary].")]


@contextlib.contextmanager
def _stop_on_signals() -> Iterator[threading.Event]:
    """Parts under way may finish. If they are slow, leaving is just as safe, as no part is ever half there."""
    stop = threading.Event()

    def leave() -> None:
        os.write(2, b"fastarch: stopped. Run the same command to resume\n")
        os._exit(1)

    timer = threading.Timer(_GRACE_SECONDS, leave)
    timer.daemon = True

    def on_signal(*_: Any) -> None:
        if not stop.is_set():
            stop.set()
            timer.start()

    previous = {number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _quieten_dask() -> None:
    """It logs a traceback when its scheduler goes, and the sweep says so in one line."""
    import distributed  # it sets up its loggers when it is imported

    for handler in logging.getLogger(distributed.__name__).handlers:
        handler.setLevel(logging.CRITICAL)


def _print_findings(summary: "Summary") -> None:
    for name, tally in summary.analyses.items():
        print(f"{name}: {', '.join(f'{count:,} {status}' for status, count in tally.statuses.items())}")
        for heading, words in summary.ends(name):
            print(f"  {heading:<9}  {words}")
        if chance := summary.shown_probability(name):
            interval = f"95 % interval {chance.low:.4g} to {chance.high:.4g}, from {chance.samples:,} valid variants"
            print(f"  P(multiplier < 1) = {chance.estimate:.4g} ({interval})")
            if worst := chance.counted_as_failures:
                interval = f"95 % interval {worst.low:.4g} to {worst.high:.4g}"
                counted = f"Warning: with the {chance.left_out:,} that have no result counted as failures"
                print(f"  {counted}, it is {worst.estimate:.4g} ({interval})")
        elif summary.sampled and tally.below_one:
            print(f"  {tally.below_one:,} have a multiplier below 1, or fail under their dead load")
    for line in summary.notice_lines():
        print(line)


def sweep(
    file: ModelFile,
    out: Annotated[str, typer.Option(metavar="DIR", help="The result folder: a path or an fsspec URL.")],
    workers: Workers = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this dask scheduler.")] = None,
    shard: Annotated[str, typer.Option(metavar="I/N", help="Do shard I of N, counted from 0.")] = "0/1",
    variants: VariantsTable = None,
) -> None:
    """Solve every variant into a Parquet folder. The same command again resumes."""
    if not (numbers := re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", shard)):
        raise InputError(f"--shard: {shard!r} is no shard; write I/N, such as 0/4")
    with _stop_on_signals() as stop:
        from ..readers.model_file import load
        from ..sweeping import run

        if scheduler:
            _quieten_dask()
        model, began = load(file), time.perf_counter()
        options: dict[str, Any] = {"variants": variants, "workers": workers, "shard": tuple(map(int, numbers.groups()))}
        with progress_display() as progress:
            summary = run.sweep(model, out, scheduler or None, progress=progress, stop=stop, **options)
    kept = f", {summary.done - summary.solved:,} were already there" * (summary.solved < summary.done)
    redone = f" Damaged parts redone: {summary.damaged_parts}." * bool(summary.damaged_parts)
    which = f" (shard {shard})" * (options["shard"][1] > 1)
    seconds = time.perf_counter() - began
    print(f"{shown_name(out)}{which}: {summary.solved:,} variants solved in {seconds:.1f} s{kept}.{redone}")
    _print_findings(summary)


def compile(file: ModelFile, variants: VariantsTable = None) -> None:
    """Compile all that a model and its sweep can need, such as before a job array starts."""
    from fastarch_kernels.core.cache_folder import cache_folder, has_kernels
    from fastarch_kernels.core.jit import compile_reachable

    from ..readers.model_file import load
    from ..solving.solve import solve
    from ..sweeping import run

    model = load(file)
    with working(), tempfile.TemporaryDirectory() as scratch:
        solve(model)
        if variants or (model.sweep and model.sweep.vary and model.sweep.size):
            run.sweep(model, scratch, variants=variants, workers=1, shard=(0, 10**8))  # its first part alone
        compile_reachable()
    if not has_kernels():
        raise InputError(
            f"{cache_folder()}: the kernels cannot be kept there; set FASTARCH_CACHE_DIR to a writable folder"
        )
    print(f"The kernels for this kind of processor are in {cache_folder()}")


def status(folder: ResultFolder, json: Json = False) -> None:
    """Count a folder's rows, and check its parts. Exits with 1 if rows are missing."""
    from ..sweeping import summary as summaries
    from .printing import print_json

    summary = summaries.status(folder)
    if json:
        analyses = {
            name: vars(tally) | {"failure_probability": summary.failure_probability(name)}
            for name, tally in summary.analyses.items()
        }
        counts = {key: getattr(summary, key) for key in ("variants", "done", "missing", "damaged_parts")}
        print_json(counts | {"analyses": analyses})
    else:
        damage = f" Damaged parts, which the sweep's command will redo: {summary.damaged_parts}." * bool(
            summary.damaged_parts
        )
        done = f"{summary.done:,} of {summary.variants:,} variants done"
        print(f"{shown_name(folder)}: {done}, {summary.missing:,} missing.{damage}")
        _print_findings(summary)
    if summary.missing or summary.damaged_parts:
        raise typer.Exit(1)


def export(
    folder: ResultFolder,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A new .xlsx or .csv file.")],
    columns: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Only these; a * matches any letters.")
    ] = None,
    weakest: Annotated[int | None, typer.Option(metavar="N", help="Only the N weakest rows, in that order.")] = None,
    strongest: Annotated[int | None, typer.Option(metavar="N", help="Only the N strongest rows.")] = None,
    analysis: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose multiplier ranks them; by default the least.")
    ] = None,
) -> None:
    """Write the rows of a sweep as a spreadsheet."""
    from ..sweeping.export import export as write

    names = [name.strip() for given in columns for name in given.split(",") if name.strip()] if columns else None
    count = write(folder, out, names, weakest=weakest, strongest=strongest, analysis=analysis)
    print(f"Wrote {count:,} rows to {out}")


def variant(
    folder: ResultFolder,
    number: Annotated[int, typer.Argument(metavar="N", help="The row's number in the column `variant`.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="A new model file.")],
) -> None:
    """Write one row of a sweep as a model file."""
    from ..readers.saving import save
    from ..sweeping.variant import variant as model_of_row

    save(model_of_row(folder, number), out)
    print(f"Wrote {out}. Next: fastarch solve {out}")
