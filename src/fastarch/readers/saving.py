"""Write a model as a file that `load` reads again."""

import os

from ..errors import InputError
from ..files import whole_file
from ..showing.models import stated
from ..solving.model import Model, flat_of


def check_new(path: str | os.PathLike[str] | None) -> None:
    """Before the work whose result it is to hold."""
    if path is not None and os.path.lexists(path):
        raise InputError(f"{path}: it is there already, and is not overwritten; give another name")
    if path is not None and not os.path.isdir(os.path.dirname(os.path.abspath(path))):
        raise InputError(f"{path}: its folder does not exist; make it, or give another path")


def as_toml(model: Model) -> str:
    import tomli_w

    return tomli_w.dumps(stated(model))


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model file that loads to an equal model.

    Args:
        model: Its points are written out, so the file needs no other.
        path: A new TOML file. One that is there is not overwritten.

    >>> import fastarch
    >>> fastarch.save(model := fastarch.example().replace(rise=33), "higher.toml")
    >>> fastarch.load("higher.toml") == model
    True
    """
    flat_of(model)
    check_new(path)
    if os.fspath(path).lower().endswith(".ing"):
        raise InputError(f"{path}: it would be read as an AR1 file; end its name in .toml")
    with whole_file(path) as file:
        file.write(as_toml(model).encode("utf-8", "replace"))
