"""Run the analyses of one model, or of many variants in memory."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.jit import JIT_DISABLED

from . import analyses
from .columns import Columns, Labels, as_frame
from .derivatives import slopes
from .errors import InputError, naming
from .interrupts import interruptible
from .model.fields import Limits
from .model.model import Model
from .notices import Notice, announce, counted, law_notices, survey_notices, warned
from .parameters import flatten
from .plain import plain
from .survey.axis import Survey
from .variants import Variants, check_model

if TYPE_CHECKING:
    import pandas as pd

MAX_IN_MEMORY = 10**8
_BYTES_A_PARAMETER, _BYTES_AN_ANALYSIS = 16, 140


class Result(dict[str, Any]):
    """The result of each analysis that ran, as an attribute or by its name.

    `notices` holds what the run had to say of each analysis, and `survey` how a surveyed axis fits its points.
    """

    notices: dict[str, list[str]]
    survey: Survey | None = None

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"{name!r} did not run; this result has: {', '.join(self)}")
        return self[name]

    def to_dict(self) -> dict[str, Any]:
        """Plain values that `json.dumps` takes, with None for what is not finite."""
        survey = {"survey": plain(self.survey)} if self.survey else {}
        said = vars(self).get("notices", {})
        return {name: plain(result) | {"notices": said.get(name, [])} | survey for name, result in self.items()}


def checked(model: Model) -> Model:
    """Check it again, as pydantic's `model_copy` does not and the kernels trust it."""
    if not isinstance(model, Model):
        raise InputError(f"a {type(model).__name__} is not a model; pass what fastarch.load returns")
    if JIT_DISABLED:
        raise InputError("NUMBA_DISABLE_JIT is set, and fastarch's kernels run only when compiled; unset it")
    check_model(model)
    return model


def notices_of(variants: Variants, name: str, warning: Any = None, valid: Any = None) -> dict[str, int]:
    """What must be said of one analysis, with the count of variants for each. `warning` is that of its result."""
    model, flat, cells = variants.model, variants.flat, variants.cells
    analysis = analyses.named(name)
    found = [*analysis.notices(model, cells), *warned(name, warning), *law_notices(flat)]
    if "arch" in analysis.needs(model):
        found += survey_notices(flat, cells, model.units.partition("-")[2])
    if model.actions and not {"section", "column"} & set(model.analysis.run):
        acts = (cells["action_axial"] != 0.0) | (cells["action_moment"] != 0.0) | (cells["action_shear"] != 0.0)
        found.append(
            Notice(acts, f'The {name} analysis leaves out [actions]; add "section" to run, which checks them.')
        )
    return counted(found, variants.faults.codes < 0 if valid is None else valid)


def notices_in(variants: Variants, columns: Columns) -> dict[str, dict[str, int]]:
    """By analysis, from the result columns of a batch."""
    found = {}
    for name in variants.model.analysis.run:
        message = columns[f"{name}_message"]
        assert isinstance(message, Labels)
        found[name] = notices_of(variants, name, columns.get(f"{name}_warning"), message.codes < 0)
    return found


def solve(model: Model) -> Result:
    """Run the analyses in `model.analysis.run`."""
    variants = Variants(checked(model))
    result = Result()
    for analysis in map(analyses.named, model.analysis.run):
        result[analysis.name] = interruptible(partial(analysis.result, variants), analysis.cost(variants.dearest))
    said = {name: notices_of(variants, name, getattr(each, "warning", None)) for name, each in result.items()}
    result.notices, result.survey = {name: list(texts) for name, texts in said.items()}, variants.flat.survey
    announce(said.values())
    return result


def analyse(variants: Variants, name: str) -> Columns:
    """The columns of one analysis, by their bare names."""
    analysis = analyses.named(name)
    with np.errstate(all="ignore"):
        faults = variants.judged(analysis.rules(variants.flat, variants.cells))
    cost = variants.count * analysis.cost(variants.dearest)
    return interruptible(partial(analysis.columns, variants, faults.codes < 0), cost) | {"message": faults}


def multipliers(variants: Variants, name: str) -> NDArray[np.float64]:
    return np.asarray(analyse(variants, name)["multiplier"])


def _derivative_columns(variants: Variants, name: str, here: NDArray[np.float64]) -> Columns:
    asked = map(variants.flat.find, variants.model.sweep.derivatives if variants.model.sweep else ())
    found = {parameter.name: slopes(variants, parameter, here, partial(multipliers, name=name)) for parameter in asked}
    columns: Columns = {f"d_{parameter}": slope.mean for parameter, slope in found.items()}
    return columns | {"tie": np.any([slope.tie for slope in found.values()], axis=0)} if found else {}


def result_columns(variants: Variants) -> Columns:
    """The varied parameters, then `<analysis>_<field>` for each analysis of the model."""
    columns = dict(variants.columns)
    for name in variants.model.analysis.run:
        found = analyse(variants, name)
        if analyses.named(name).has_multiplier:
            found |= _derivative_columns(variants, name, np.asarray(found["multiplier"]))
        columns |= {f"{name}_{field}": column for field, column in found.items()}
    return columns


def _check_memory(needed: int) -> None:
    """Linux grants memory that it does not have, and kills the process that then uses it."""
    if needed > 2**30:
        import psutil
        from distributed.system import memory_limit

        if needed > min(psutil.virtual_memory().available, memory_limit()):
            raise MemoryError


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
    try:
        _check_memory(count * (_BYTES_A_PARAMETER * len(arrays) + _BYTES_AN_ANALYSIS * len(model.analysis.run)))
        given = {name: np.broadcast_to(array, shape).flatten() for name, array in arrays.items()}
        variants = Variants(model, given, count=count, flat=flat)
        columns = result_columns(variants)
        announce(notices_in(variants, columns).values(), count)
        return as_frame(columns)
    except MemoryError:
        raise InputError(f"{count:,} variants do not fit in this machine's memory; use fastarch.sweep") from None
