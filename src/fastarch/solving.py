"""Run the analyses of one model, or of many variants in memory."""

import dataclasses
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from . import analyses
from .columns import Columns, as_frame
from .errors import InputError, naming
from .model.fields import Limits
from .model.model import Model
from .parameters import flatten
from .variants import Variants, check_model

if TYPE_CHECKING:
    import pandas as pd

MAX_IN_MEMORY = 10**8


class Result(dict[str, Any]):
    """The result of each analysis that ran, as an attribute or by its name."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"{name!r} did not run; this result has: {', '.join(self)}")
        return self[name]

    def to_dict(self) -> dict[str, Any]:
        """Plain values that `json.dumps` takes, with None for what is not finite."""
        return {name: plain(result) for name, result in self.items()}


def plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def checked(model: Model) -> Model:
    """pydantic's `model_copy` skips validation, and the kernels trust their input."""
    if not isinstance(model, Model):
        raise InputError(f"a {type(model).__name__} is not a model; pass what fastarch.load returns")
    check_model(model)
    return model


def solve(model: Model) -> Result:
    """Run the analyses in `model.analysis.run`."""
    variants = Variants(checked(model))
    return Result({name: analyses.named(name).result(variants) for name in model.analysis.run})


def analyse(variants: Variants, name: str) -> Columns:
    """The columns of one analysis, by their bare names."""
    analysis = analyses.named(name)
    with np.errstate(all="ignore"):
        faults = variants.judged(analysis.rules(variants.flat, variants.cells))
    return analysis.columns(variants, faults.codes < 0) | {"message": faults}


def result_columns(variants: Variants) -> Columns:
    """The varied parameters, then `<analysis>_<field>` for each analysis of the model."""
    columns = dict(variants.columns)
    for name in variants.model.analysis.run:
        columns |= {f"{name}_{field}": column for field, column in analyse(variants, name).items()}
    return columns


def solve_many(model: Model, /, **parameters: Any) -> "pd.DataFrame":
    """One row for each variant. The parameters are arrays or scalars, broadcast together and flattened."""
    flat = flatten(checked(model))
    arrays = {}
    for name, values in parameters.items():
        with naming(model.source):
            parameter = flat.find(name)
        if parameter.name in arrays:
            raise InputError(f"{parameter.name}: it is given twice; remove one")
        try:
            arrays[parameter.name] = np.asarray(values, float if isinstance(parameter.accepts, Limits) else str)
        except (TypeError, ValueError) as error:
            raise InputError(f"{name}: {error}; give a number or an array of numbers") from None
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes do not broadcast: {shapes}; give arrays of one length") from None
    count = math.prod(shape)
    if count > MAX_IN_MEMORY:
        raise InputError(f"{count:,} variants are more than {MAX_IN_MEMORY:,} in memory; use fastarch.sweep")
    given = {name: np.broadcast_to(array, shape).flatten() for name, array in arrays.items()}
    return as_frame(result_columns(Variants(model, given, count=count, flat=flat)))
