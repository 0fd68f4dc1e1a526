"""A model file that is read again when it, or a table that it names, is edited."""

import itertools
import threading
from pathlib import Path

from ..errors import InputError
from ..model.fields import plain_name
from ..readers.model_file import load_noting
from ..solving.model import Model, flat_of, read_from


def with_named_loads(model: Model) -> Model:
    """Only a load with a name has parameters, by which it can be moved."""
    taken = flat_of(model).parameters

    def named(kind: str) -> list[object]:
        free = (f"{kind}{number}" for number in itertools.count(1))
        names = (name for name in free if f"{plain_name(name)}_vertical" not in taken)
        return [load if load.name else vars(load) | {"name": next(names)} for load in getattr(model.loads, kind)]

    if all(load.name for load in (*model.loads.point, *model.loads.patch)):
        return model
    loads = vars(model.loads) | {kind: named(kind) for kind in ("point", "patch")}
    return read_from(model.source, Model(**vars(model) | {"loads": loads}))


def _stamps(files: list[Path]) -> list[tuple[int, int] | None]:
    def stamp(file: Path) -> tuple[int, int] | None:
        try:
            return file.stat().st_mtime_ns, file.stat().st_size
        except OSError:
            return None

    return [*map(stamp, files)]


class WatchedModel:
    """`model` is the last good one, and `fault` what is wrong with the file now. `version` counts the good ones."""

    def __init__(self, path: Path) -> None:
        self.path, self.fault, self.version = path, "", 0
        self._files: list[Path] = []
        self._lock = threading.Lock()
        self.model = with_named_loads(load_noting(path, self._files))
        self._stamps = _stamps(self._files)

    def refresh(self) -> None:
        with self._lock:
            if (stamps := _stamps(self._files)) == self._stamps:
                return
            files: list[Path] = []
            try:
                model, self.fault = with_named_loads(load_noting(self.path, files)), ""
                self.model, self.version = model, self.version + (model != self.model)
            except InputError as error:
                self.fault = str(error)
            # The stamps from before the reading, so that an edit during it is seen next time.
            self._files, self._stamps = files, stamps if files == self._files else _stamps(files)
