"""Write a model as a file that `load` reads again."""

import os

from ..errors import InputError
from ..files import whole_file
from ..showing.models import stated
from ..solving.model import Model


def check_new(path: str | os.PathLike[str] | None) -> None:
    """Before the work whose result it is to hold."""
    if path is not None and os.path.lexists(path):
        raise InputError(f"{path}: it is there already, and is not overwritten; give another name")
    if path is not None and not os.path.isdir(os.path.dirname(os.path.abspath(path))):
        raise InputError(f"{path}: its folder does not exist; make it, or give another path")


def save(model: Model, path: str | os.PathLike[str]) -> None:
    import tomli_w

    with whole_file(path) as file:
        file.write(tomli_w.dumps(stated(model)).encode("utf-8", "replace"))
