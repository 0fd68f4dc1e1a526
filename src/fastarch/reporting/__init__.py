"""Self-contained HTML pages: the calculation sheet of a model, and the report of a sweep."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..readers.model_file import load
from ..solving.model import Model


def report(
    folder: Model | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    variant: int | None = None,
    axes: Sequence[str] | None = None,
    figures: str | os.PathLike[str] | None = None,
    figure_format: str = "svg",
) -> Path:
    """Write one self-contained HTML page about a sweep, or the calculation sheet of one model.

    Args:
        folder: A path or an fsspec URL that `sweep` wrote to; or a model, or its file.
        out: The page. By default it lies beside the folder or the file, and ends in .html. It replaces a page,
            and no other file.
        variant: Write the calculation sheet of this row of the folder.
        axes: The parameters, links or numeric labels to plot against, in this order.
        figures: A folder in which each figure is saved too.
        figure_format: Of those: "svg", "pdf" or "png".

    Returns:
        The path of the page.

    >>> import fastarch
    >>> summary = fastarch.sweep(fastarch.example("beam"), "beams")
    >>> fastarch.report("beams").name, fastarch.report(fastarch.example("beam"), "sheet.html").name
    ('beams.html', 'sheet.html')
    """
    from .gallery import Gallery
    from .page import write_report, write_row
    from .sheet import write_sheet
    from .writing import check_replaceable

    gallery, is_folder = Gallery(figures, figure_format), not (isinstance(folder, Model) or is_model_file(folder))
    if variant is not None and not is_folder:
        raise InputError("variant: it names a row of a sweep; give the sweep's folder, or remove it")
    if axes is not None and (variant is not None or not is_folder):
        raise InputError("axes: a calculation sheet has none; remove them")
    if isinstance(folder, Model) or not is_folder:
        return write_sheet(folder if isinstance(folder, Model) else load(folder), out, gallery)
    if out:
        check_replaceable(Path(out))  # before a large folder is read
    if variant is not None:
        return write_row(folder, variant, out, gallery)
    return write_report(folder, out, axes.split(",") if isinstance(axes, str) else axes, gallery)


def is_model_file(path: str | os.PathLike[str]) -> bool:
    is_named_so = Path(path).suffix.lower() in (".toml", ".ing") and "://" not in str(path)
    return os.path.isfile(path) or (is_named_so and not os.path.isdir(path))
