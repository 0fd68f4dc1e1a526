"""Typed records. A class's annotations are the layout, so mypy checks each field as numba will.

A kernel reads and writes a record in place. Every field takes eight bytes.
"""

import functools
from typing import Annotated, Any, get_args, get_origin

import numpy as np


@functools.cache
def layout_of(annotation: Any) -> np.dtype[Any]:
    if annotation in (float, int):
        return np.dtype("f8" if annotation is float else "i8")
    if get_origin(annotation) is Annotated:
        rows, most = get_args(annotation)
        return np.dtype((layout_of(get_args(rows)[0]), (most,)))
    fields = [(name, layout_of(field)) for name, field in annotation.__annotations__.items()]
    return np.dtype((np.record, np.dtype(fields, align=True)))
