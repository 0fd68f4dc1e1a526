"""The results that `[sweep] columns` keeps."""

from collections.abc import Iterable

from ..batch.columns import Columns
from ..batch.requirements import MEETS
from ..errors import InputError, suggest
from ..solving.model import Model, variants_of
from ..solving.rows import result_columns


def check_kept(model: Model, parameters: Iterable[str]) -> None:
    """Before a folder is claimed. An analysis declares its columns by returning them, so no variants are solved."""
    kept = (model.sweep and model.sweep.columns) or ()
    if kept or model.analysis.require:
        known = ["variant", *parameters, *result_columns(variants_of(model, count=0))]
        for name in kept:
            if name not in known:
                raise InputError(f"sweep.columns: {name!r} is no column of this sweep; {suggest(name, known)}")


def kept_columns(model: Model, columns: Columns, given: Iterable[str]) -> Columns:
    if not model.sweep or model.sweep.columns is None:
        return columns
    kept = {"variant", MEETS, *given, *(f"{name}_status" for name in model.analysis.run), *model.sweep.columns}
    return {name: column for name, column in columns.items() if name in kept}
