"""A model's multiplier as a plain function, for an optimiser's loop."""

import math
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant, slot_of

from .. import analyses
from ..analyses import Repeater
from ..batch.cases import check_not_set
from ..batch.cells import holder_of, view_of
from ..batch.columns import on_one_scale
from ..batch.factors import FACTOR_CELLS
from ..batch.links import reached_by
from ..batch.notices import announce
from ..batch.parameters import VARIABLES
from ..errors import InputError, naming
from ..model.fields import Choices
from .checks import all_rules
from .columns import analyse
from .model import Model, flat_of, variants_of
from .notices import notices_at, notices_for, notices_of

Floats = NDArray[np.float64]
_BY_STATUS = {code.NO_MECHANISM: math.inf, code.NO_COMPRESSION: math.inf, code.FAILS_UNDER_DEAD_LOAD: 0.0}
_RESHAPING = (
    "arch.survey_tolerance",
    *FACTOR_CELLS,
    ".sleepers",
    "loads.lane",
    ".length",
    ".contact",
)  # they change more than a cell


class _Spy(dict[str, Any]):
    """Cells that note which of them are read."""

    def __init__(self, cells: Mapping[str, Any]) -> None:
        super().__init__(cells)
        self.read: set[str] = set()

    def get(self, cell: str, default: Any = None) -> Any:
        self.read.add(cell)
        return super().get(cell, default)


class _Solver:
    """One thread's own record and scratch space. Of the rules, it tries only those that read a varied cell."""

    def __init__(self, function: "Function", repeater: Repeater) -> None:
        model, flat = function.model, flat_of(function.model)
        self.v, self.points, self.solve = (
            view_of(flat.cells),
            flat.points,
            repeater.solve,
        )
        self.numbers: Any = repeater.cells.data
        self.cells, self.links, order = dict(flat.cells), function.links, list(flat.parameters.values())
        self.targets: list[Any] = [
            (k, parameter.accepts, self._places_of(parameter.cells))
            for k, parameter in sorted(enumerate(function.parameters), key=lambda pair: order.index(pair[1]))
        ]
        self.targets += [(link, link.limits, self._places_of(link.cells)) for link in self.links]
        varied = {
            cell for each in (*function.parameters, *(link.parameter for link in self.links)) for cell in each.cells
        }

        def reads_varied(rule: Callable[[Variant, Floats], Iterable[Any]]) -> bool:
            list(rule(view_of(spy := _Spy(flat.cells)), flat.points))
            return not varied.isdisjoint(spy.read)

        self.rules = list(filter(reads_varied, all_rules(model, flat)))
        self.notices = partial(notices_for, model, flat, function.analysis)
        self.may_notice = reads_varied(lambda v, points: self.notices(v))

    def _places_of(self, cells: Sequence[str]) -> list[tuple[Any, str | int]]:
        """Where the links, the rules and the kernels each read these cells."""
        places: list[tuple[Any, str | int]] = [(self.cells, cell) for cell in cells if self.links]
        for cell in cells:
            if not cell.startswith(VARIABLES):
                places += [holder_of(self.v, cell), (self.numbers, slot_of(cell))]
        return places

    def __call__(self, values: list[float], say: Callable[[Iterable[str]], None]) -> float:
        for source, limits, places in self.targets:
            value = values[source] if type(source) is int else float(source.value(self.cells))
            if not limits.low <= value <= limits.high:
                return math.nan
            for holder, key in places:
                holder[key] = value
        for rule in self.rules:
            for fault in rule(self.v, self.points):
                if fault.where:
                    return math.nan
        if self.may_notice and (said := [notice.text for notice in self.notices(self.v) if notice.where]):
            say(said)
        status, multiplier = self.solve()
        return _BY_STATUS.get(status, multiplier)


class Function:
    """What `fastarch.function` returns."""

    def __init__(self, model: Model, names: Sequence[str], analysis: str) -> None:
        self.model, self.analysis, self.parameters = model, analysis, [flat_of(model).find(name) for name in names]
        self.links = list(reached_by(flat_of(model).links, (cell for each in self.parameters for cell in each.cells)))
        self._local, self._said = threading.local(), set[str]()

    def __reduce__(self) -> tuple[Any, ...]:
        return Function, (self.model, [parameter.name for parameter in self.parameters], self.analysis)

    def __repr__(self) -> str:
        return f"<{self.analysis} multiplier of ({', '.join(parameter.name for parameter in self.parameters)})>"

    def _say(self, texts: Iterable[str]) -> None:
        announce([dict.fromkeys(fresh := [text for text in texts if text not in self._said], 1)])
        self._said.update(fresh)

    def _new_solver(self) -> _Solver | None:
        flat, variants, analysis = flat_of(self.model), variants_of(self.model), analyses.named(self.analysis)
        self._say(notices_of(variants, self.analysis))
        for parameter in (*self.parameters, *(link.parameter for link in self.links)):
            replaces_points = parameter.is_whole_law and flat.cells.get(f"{parameter.law}.count")
            if not parameter.continuous or replaces_points or parameter.cells[0].endswith(_RESHAPING) or flat.cases:
                return None
        repeater = analysis.repeater(variants) if analysis.cost(variants) < 1e3 else None
        return repeater and _Solver(self, repeater)

    def _many(self, rows: Floats) -> Floats:
        given = {parameter.name: rows[:, k].copy() for k, parameter in enumerate(self.parameters)}
        columns: Any = analyse(variants := variants_of(self.model, given, len(rows)), self.analysis)
        self._say(notices_at(variants, self.analysis))
        return np.maximum(on_one_scale(columns), 0.0)

    def __call__(self, values: Any) -> Any:
        count = len(self.parameters)
        try:
            array = np.asarray(values, float)
        except (TypeError, ValueError):
            raise InputError(f"{self!r} takes numbers; give {count} of them, or rows of {count}") from None
        if array.ndim == 2 and array.shape[1] == count:
            return self._many(array)
        if array.ndim > 1 or array.size != count:
            raise InputError(f"{self!r} got the shape {array.shape}; give {count} numbers, or rows of {count}")
        try:
            solver = self._local.solver
        except AttributeError:
            solver = self._local.solver = self._new_solver()
        return (
            solver(array.tolist() if array.ndim else [array.item()], self._say)
            if solver
            else float(self._many(array.reshape(1, -1))[0])
        )


def with_multiplier(model: Model, name: str | None) -> list[Model]:
    """The model with the named analysis alone; or else with each of its own that has a multiplier, alone."""
    flat_of(model)
    names = model.replace(run=[name]).analysis.run if name else model.analysis.run
    if found := [model.replace(run=[each]) for each in names if analyses.named(each).has_multiplier]:
        return found
    raise InputError(
        f"analysis.run: {', '.join(names)} has no multiplier to study; name one that has, such as collapse"
    )


def function(model: Model, parameters: Sequence[str], analysis: str | None = None) -> Function:
    """The multiplier as a function of some parameters, for `scipy.optimize` and the like.

    It can be called from several threads at once, and can be pickled.

    Args:
        model: What stays the same.
        parameters: The names of the numbers that the function takes, which are in the model's units.
        analysis: By default the model's first that has a multiplier.

    Returns:
        A function of one row of values, or of an array of n rows. It gives the multiplier: 0 if the dead load is too
        much, infinity if there is no mechanism, and NaN if the variant is invalid.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> f = fastarch.function(model, ["rise", "depth_crown"])
    >>> round(f([29.0, 2.0]), 3), f([[40.0, 2.0], [-1.0, 2.0]]).round(3).tolist()
    (6.466, [6.817, nan])
    """
    with naming(getattr(model, "source", None)):
        alone = with_multiplier(model, analysis)[0]
        made = Function(alone, [parameters] if isinstance(parameters, str) else parameters, alone.analysis.run[0])
        if not made.parameters or len({parameter.name for parameter in made.parameters}) < len(made.parameters):
            raise InputError("parameters: name at least one, and each once")
        check_not_set(flat_of(alone), [parameter.name for parameter in made.parameters])
        for parameter in made.parameters:
            if isinstance(parameter.accepts, Choices):
                raise InputError(f"{parameter.name}: it is a choice, and no number; make a function for each choice")
    return made
