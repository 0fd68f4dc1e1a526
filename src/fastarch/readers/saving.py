"""Write a model as a file that `load` reads again."""

import os
from typing import Any

from ..errors import InputError
from ..solving.model import Model


def stated(model: Model) -> dict[str, Any]:
    """Its tables, with only the keys that differ from their defaults."""

    def pruned(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: pruned(item) for key, item in value.items() if item is not None}
        return [pruned(item) for item in value] if isinstance(value, tuple | list) else value

    tables: dict[str, Any] = pruned(model.model_dump(exclude_defaults=True))
    return tables | {"section": {"kind": model.section.kind} | tables["section"]} if model.section else tables


def check_new(path: str | os.PathLike[str] | None) -> None:
    """Before the work whose result it is to hold."""
    if path is not None and os.path.lexists(path):
        raise InputError(f"{path}: it is there already, and is not overwritten; give another name")
    if path is not None and not os.path.isdir(os.path.dirname(os.path.abspath(path))):
        raise InputError(f"{path}: its folder does not exist; make it, or give another path")


def save(model: Model, path: str | os.PathLike[str]) -> None:
    import tomli_w

    content = tomli_w.dumps(stated(model)).encode("utf-8", "replace")
    try:
        with open(path, "xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"{path}: it cannot be written ({error.strerror}); give another name") from None
