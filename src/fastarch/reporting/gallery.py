"""The figures of one page: each is put into it, and may be saved as a file of its own too."""

import base64
import io
import os
import re
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from ..errors import InputError, suggest
from ..files import whole_file
from ..plots.figure import STYLE

FORMATS = ("svg", "pdf", "png")
_EDITABLE = {"svg.fonttype": "none", "pdf.fonttype": 42}  # text stays text, in fonts that journals take


class Gallery:
    def __init__(self, folder: str | os.PathLike[str] | None = None, file_format: str = "svg") -> None:
        self.folder, self.format = None if folder is None else Path(folder), file_format.lower().lstrip(".")
        if self.format not in FORMATS:
            raise InputError(f"figure_format: {file_format!r} is not known; {suggest(self.format, FORMATS)}")

    def _save(self, folder: Path, figure: Figure, name: str) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: it cannot be made a folder ({error.strerror}); give another path") from None
        with whole_file(folder / f"{re.sub(r'[^a-z0-9]+', '-', name.lower())}.{self.format}", replace=True) as file:
            figure.savefig(file, format=self.format, dpi=300)

    def hang(self, figure: Figure, name: str) -> str:
        """Its data URL."""
        buffer = io.BytesIO()
        with matplotlib.rc_context(STYLE | _EDITABLE):
            figure.savefig(buffer, format="png", metadata={"Software": None})
            if self.folder is not None:
                self._save(self.folder, figure, name)
        return f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"
