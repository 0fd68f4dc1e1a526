"""Many variants in memory."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..batch.columns import as_frame
from ..batch.notices import announce
from ..batch.variants import Variants
from ..errors import InputError, naming
from ..model.fields import Limits
from .model import Model, flat_of
from .notices import notices_in
from .rows import result_columns

if TYPE_CHECKING:
    import pandas as pd

MAX_IN_MEMORY = 10**8
_BYTES_A_PARAMETER, _BYTES_AN_ANALYSIS = 16, 140


def _check_memory(needed: int) -> None:
    """Linux grants memory that it does not have, and kills the process that then uses it."""
    if needed > 2**30:
        import psutil
        from distributed.system import memory_limit

        if needed > min(psutil.virtual_memory().available, memory_limit()):
            raise MemoryError


def solve_many(model: Model, /, **parameters: Any) -> "pd.DataFrame":
    """Solve many variants of a model in memory, on one core.

    Args:
        model: What the variants have in common.
        **parameters: Numbers, choices or arrays of them, in the model's units. They are broadcast and flattened.

    Returns:
        A DataFrame with a row for each variant: its parameters, then `<analysis>_<field>` for each result. A variant
        that breaks a rule has the status `invalid` and a message.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> fastarch.solve_many(model, rise=[20, 29, 40]).collapse_multiplier.round(2).tolist()
    [5.16, 6.47, 6.82]
    """
    flat = flat_of(model)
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
        variants = Variants(model, flat, given, count=count)
        with naming(model.source):
            columns = result_columns(variants)
        announce(notices_in(variants).values(), count)
        return as_frame(columns)
    except MemoryError:
        raise InputError(f"{count:,} variants do not fit in this machine's memory; use fastarch.sweep") from None
