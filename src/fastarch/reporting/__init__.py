"""Self-contained HTML pages: the calculation sheet of a model, and the report of a sweep."""

import os
from pathlib import Path

from ..readers.model_file import load
from ..solving.model import Model


def report(folder: Model | str | os.PathLike[str], out: str | os.PathLike[str] | None = None) -> Path:
    """Write one self-contained HTML page about a sweep, or the calculation sheet of one model.

    Args:
        folder: A path or an fsspec URL that `sweep` wrote to; or a model, or its file.
        out: The page. By default it lies beside the folder or the file, and ends in .html. It replaces a page,
            and no other file.

    Returns:
        The path of the page.

    >>> import fastarch
    >>> summary = fastarch.sweep(fastarch.example("beam"), "beams")
    >>> fastarch.report("beams").name, fastarch.report(fastarch.example("beam"), "sheet.html").name
    ('beams.html', 'sheet.html')
    """
    from .page import write_report
    from .sheet import write_sheet
    from .writing import check_replaceable

    if isinstance(folder, Model):
        return write_sheet(folder, out)
    is_file = os.path.isfile(folder) or (
        Path(folder).suffix.lower() in (".toml", ".ing") and "://" not in str(folder) and not os.path.isdir(folder)
    )
    if out and not is_file:
        check_replaceable(Path(out))  # before a large folder is read
    return write_sheet(load(folder), out) if is_file else write_report(folder, out)
