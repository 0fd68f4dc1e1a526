"""The results that `[sweep] columns` keeps."""

from collections.abc import Iterable

from ..batch.columns import Columns
from ..errors import InputError, suggest
from ..solving.derivatives import result_columns
from ..solving.model import Model, variants_of


def check_kept(model: Model, parameters: Iterable[str]) -> None:
    """Before a folder is claimed. An analysis declares its columns by returning them, so no variants are solved."""
    if model.sweep and model.sweep.columns:
        known = ["variant", *parameters, *result_columns(variants_of(model, count=0))]
        for name in model.sweep.columns:
            if name not in known:
                raise InputError(f"sweep.columns: {name!r} is no column of this sweep; {suggest(name, known)}")


def kept_columns(model: Model, columns: Columns, given: Iterable[str]) -> Columns:
    if not model.sweep or model.sweep.columns is None:
        return columns
    kept = {"variant", *given, *(f"{name}_status" for name in model.analysis.run), *model.sweep.columns}
    return {name: column for name, column in columns.items() if name in kept}
