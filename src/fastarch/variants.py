"""A batch of variants: a model and the columns in which they differ from it, checked and packed for the kernels."""

import copy
import functools
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.variant import LAW_PARTS, LAWS, LISTS, RECORD, Batch

from . import analyses
from .columns import Column, Columns, Indices, Labels
from .errors import InputError, naming
from .interrupts import watch
from .model.arch import SURVEY_KEYS
from .model.fields import Choices, Limits
from .model.sweep import Distribution, Range
from .parameters import Flat, Parameter, flatten
from .rules import Fault, model_rules
from .surveyed import refitted

if TYPE_CHECKING:
    from .model.model import Model


# Cells that begin with these change no load and no geometry. Leaving one out costs only time.
_STRENGTHS = ("steel_", "concrete_strength", "compressive_strength", "friction", "moment_", "squash_load", "fck", "fyk")


@functools.cache
def slot_of(cell: str) -> int:
    """Where a cell lies in the kernels' record, counted in floats."""
    fields: Any = RECORD.fields
    stem, _, part = cell.rpartition("_")
    if cell in fields:
        return int(fields[cell][1]) // 8
    if stem in LAWS:
        return slot_of(stem) + LAW_PARTS.index(part)
    field, _, row = stem.partition("_")
    parts = LISTS[field][0]
    return slot_of(field) + int(row) * len(parts) + parts.index(part)


def _choice_codes(choices: Choices, given: Any) -> Labels:
    """Text that is none of the choices gets a code past them, and keeps its spelling."""
    if isinstance(given, Labels):
        words, positions = list(given.names), given.codes
    else:
        unique, positions = np.unique(np.asarray(given).astype(str), return_inverse=True)
        words = unique.tolist()
    names = [*choices.names, *(word for word in words if choices.find(word) < 0)]
    lookup = [choices.find(word) if choices.find(word) >= 0 else names.index(word) for word in words]
    return Labels(np.array([*lookup, -1], np.int32)[positions], names)


def _common(cells: list[Any], count: int) -> NDArray[np.float64]:
    columns = np.array([np.broadcast_to(cell, count) for cell in cells], float)
    return np.where((columns == columns[0]).all(axis=0), columns[0], np.nan)


class Variants:
    """`given` has a column for each varied parameter. Where `empty[name]` is true, the model's value stays."""

    def __init__(
        self,
        model: "Model",
        given: Mapping[str, Any] | None = None,
        empty: Mapping[str, NDArray[np.bool_]] | None = None,
        count: int = 1,
        flat: Flat | None = None,
    ) -> None:
        self.model, self.count, self.flat = model, count, flat or flatten(model)
        self._given, self._empty = dict(given or {}), dict(empty or {})
        self.mechanisms: dict[str, Any] = {}  # what an analysis found, for `nearby` variants to start from
        self.cells: dict[str, Any] = dict(self.flat.cells)
        self.points = self.flat.points
        self.columns: Columns = dict.fromkeys(given or (), np.empty(0))  # as the result shows them
        self.faults = Labels(np.full(count, -1, np.int8), [])
        for name, parameter in self.flat.parameters.items():
            if given and name in given:
                self.columns[name] = self._set(parameter, given[name], (empty or {}).get(name))
        if self._given.keys() & set(SURVEY_KEYS):
            self._refit_survey()
        if given:
            with np.errstate(all="ignore"):
                self.faults = self.judged(model_rules(self.flat, self.cells))

    def _refit_survey(self) -> None:
        arch = self.model.arch
        assert arch
        fitted, self.points, refusals = refitted(arch, self.model.units, self.cells, self.points, self.faults.codes < 0)
        self.faults = self.judged(Fault(where, "points", message) for message, where in refusals.items())
        self.cells |= fitted
        for name in ("span", "rise", "offset"):
            if getattr(arch, name) is None:
                unstated = self._empty.get(name, False) if name in self._given else True
                self.cells[name] = np.where(unstated, self.cells[f"survey_{name}"], self.cells[name]) + np.zeros(
                    self.count
                )

    def _set(self, parameter: Parameter, given: Any, empty: NDArray[np.bool_] | None) -> Column:
        accepts = parameter.accepts
        if isinstance(accepts, Choices):
            labels = _choice_codes(accepts, given)
            values = labels.codes.astype(float)
            accepts = Limits(0, len(accepts.names) - 1, f"one of: {', '.join(accepts.names)}")
        else:
            values = np.asarray(given, float)
        if self.count and (accepts.whole or not accepts.low <= values.min() <= values.max() <= accepts.high):
            wrong = ~((values >= accepts.low) & (values <= accepts.high))
            if accepts.whole:
                wrong |= values != np.floor(values)
            wrong = wrong if empty is None else wrong & ~empty
            self.faults = self.judged([Fault(wrong, parameter.name, f"it must be {accepts.wording}")])
        changes = dict.fromkeys(parameter.cells, values)
        if self.cells.get(f"{parameter.name}_count") and len(parameter.cells) == 3:
            changes[f"{parameter.name}_count"] = np.zeros(self.count)  # one number replaces a law of points
        for cell, column in changes.items():
            self.cells[cell] = column if empty is None else np.where(empty, self.cells[cell], column)
        if empty is not None:
            values = _common([self.cells[cell] for cell in parameter.cells], self.count)
        if isinstance(parameter.accepts, Choices):
            return Labels(values.astype(np.int32), labels.names)
        if accepts.whole:
            whole = (np.abs(values) < 1e18) & (values == np.floor(values))
            return Indices(np.where(whole, values, 0).astype(np.int64), ~whole)
        return values

    def values(self, parameter: Parameter) -> NDArray[np.float64]:
        """A numeric parameter in each variant; NaN where its cells differ."""
        shown = self.columns.get(parameter.name)
        cells = [shown] if isinstance(shown, np.ndarray) else [self.cells[cell] for cell in parameter.cells]
        return _common(cells, self.count)

    def with_cells(self, **cells: Any) -> "Variants":
        """A copy with some cells set as they are, unchecked."""
        changed = copy.copy(self)
        changed.cells = self.cells | cells
        return changed

    def nearby(self, parameter: Parameter, values: NDArray[np.float64]) -> "Variants":
        empty = {name: mask for name, mask in self._empty.items() if name != parameter.name}
        moved = Variants(self.model, self._given | {parameter.name: values}, empty, self.count, self.flat)
        moved.mechanisms = dict(self.mechanisms)
        return moved

    def judged(self, rules: Iterable[Fault]) -> Labels:
        """The faults so far with those of more rules. A variant keeps its first."""
        codes, messages = self.faults.codes, list(self.faults.names)
        for where, name, mend in rules:
            if np.any(where):
                codes = np.where((codes < 0) & where, np.int16(len(messages)), codes)
                messages.append(f"{name}: {mend}")
        return Labels(codes, messages)

    def greatest(self, cell: str, valid: NDArray[np.bool_]) -> float:
        value = self.cells[cell]
        return float(np.max(value, where=valid, initial=0.0) if np.ndim(value) else value)

    @property
    def dearest(self) -> dict[str, Any]:
        """The cells of a variant that takes as long as any."""
        segments = self.cells.get("segments", 0.0)
        if np.ndim(segments):
            segments = self.greatest("segments", self.faults.codes < 0)
        return self.flat.cells | {"segments": segments + self.flat.points.shape[1]}

    def marks(self, valid: NDArray[np.bool_]) -> int:
        """The most points of laws and of the axis that a variant has."""
        return int(sum(self.greatest(cell, valid) for cell in ("law_points", "axis_count", "joint_count")))

    def batch(self, valid: NDArray[np.bool_]) -> Batch:
        watch(record := np.zeros(1, RECORD))
        cells, distinct, slots = record.view(np.float64), dict[int, Any](), []
        for cell, value in self.cells.items():
            if isinstance(value, np.ndarray):
                distinct.setdefault(id(value), value)
                slots.append((slot_of(cell), list(distinct).index(id(value)), not cell.startswith(_STRENGTHS)))
            else:
                cells[slot_of(cell)] = value
        columns = np.array(list(distinct.values()), float).reshape(len(distinct), self.count)
        return Batch(record, cells, np.array(slots, np.int64).reshape(-1, 3), columns, self.points, valid)


def _check_spreads(model: "Model", flat: Flat) -> None:
    seen = set()
    for name, spread in model.sweep.vary.items() if model.sweep else ():
        try:
            parameter = flat.find(name)
            if parameter.name in seen:
                raise InputError("it is given twice; remove one")
            seen.add(parameter.name)
            if isinstance(parameter.accepts, Choices):
                if isinstance(spread, Range | Distribution):
                    raise InputError(f"it takes a list of choices from: {', '.join(parameter.accepts.names)}")
                for value in spread:
                    parameter.accepts(value)
            elif isinstance(spread, tuple) and not all(isinstance(value, float) for value in spread):
                raise InputError("it takes numbers; write them without quotes")
        except ValueError as error:
            raise InputError(f"sweep.vary.{name}: {error}") from None


def _check_derivatives(model: "Model", flat: Flat) -> None:
    with naming("sweep.derivatives"):
        for parameter in map(flat.find, model.sweep.derivatives if model.sweep else ()):
            if not parameter.continuous:
                raise InputError(f"{parameter.name!r} is a choice or a count, and has no derivative; remove it")


def check_model(model: "Model") -> None:
    """Raise `InputError` at the first rule that a model, or an analysis that it asks for, does not meet."""
    chosen = [analyses.named(name) for name in model.analysis.run]
    for analysis in chosen:
        for table in analysis.needs(model):
            if getattr(model, table) is None:
                raise InputError(f"[{table}] is missing, and the {analysis.name} analysis needs it; add it")
    if model.actions and not (model.section and model.section.kind == "rc"):
        raise InputError('[actions] is for a section of kind = "rc"; remove it, or change the kind')
    flat = flatten(model)
    with np.errstate(all="ignore"):
        for rules in (model_rules, *(analysis.rules for analysis in chosen)):
            for where, name, mend in rules(flat, flat.cells):
                if where:
                    raise InputError(f"{flat.parameters[name].key if name in flat.parameters else name}: {mend}")
    _check_spreads(model, flat)
    _check_derivatives(model, flat)
