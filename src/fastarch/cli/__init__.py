"""The command line. Exit 0: analysed; 1: the run is incomplete, or its file could not be written; 2: bad input."""

import os

from .first_run import begin_without_compiler


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here needs its threads, which are slow to start
    begin_without_compiler()
    from .commands import run

    run()
