"""All the commands, and how their notices and errors are shown."""

import logging
import sys

import typer

from ..errors import IncompleteRun, InputError
from ..version import __version__
from . import design, single, studies, sweeps, view

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    single.init,
    single.solve,
    view.view,
    sweeps.sweep,
    sweeps.status,
    sweeps.export,
    sweeps.variant,
    sweeps.compile,
    studies.report,
    studies.converge,
    studies.sensitivity,
    studies.reliability,
    studies.size,
    design.optimise,
    design.steel,
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"fastarch {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version."),
) -> None:
    """Certified collapse loads of plane arches, for one bridge or for millions of variants."""


class _Notices(logging.Handler):
    """Each is printed once, though a command may solve its model many times."""

    def __init__(self) -> None:
        super().__init__()
        self.said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()) not in self.said:
            self.said.add(text)
            print(
                "\x1b[K" * sys.stderr.isatty() + text, file=sys.stderr
            )  # looked up each time, as a progress bar replaces it


def run() -> None:
    log = logging.getLogger("fastarch")
    log.addHandler(_Notices())
    log.setLevel(logging.INFO)
    log.propagate = False
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", dict)(errors="backslashreplace")
    try:
        app()
    except (InputError, IncompleteRun) as error:
        print(f"fastarch: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, IncompleteRun) else 2)
