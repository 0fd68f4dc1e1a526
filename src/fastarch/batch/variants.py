"""A batch of variants: a model and the columns in which they differ from it, packed for the kernels."""

import copy
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.batch import Batch, Shaping
from fastarch_kernels.core.variant import FUNICULAR, RECORD, slot_of
from fastarch_kernels.structure.funicular import knots_bound

from ..model.arch import SURVEY_KEYS
from ..model.document import Document
from ..model.faults import Fault, anywhere, varies
from ..model.fields import Choices, Limits
from .bridge import is_plain, misfits, needs_fitting
from .cases import check_not_set
from .cells import view_of
from .columns import Column, Columns, Indices, Labels
from .factors import factored, has_factors
from .flat import Case, Flat
from .interrupts import watch
from .links import reached_by
from .parameters import VARIABLES, Parameter
from .rules import rules_of
from .survey.cells import refitted
from .vehicle import varied_vehicle

Floats = NDArray[np.float64]
Valid = NDArray[np.bool_]
_NO_SLOTS = np.empty((0, 3), np.int64)
_NO_SHAPING = Shaping(np.zeros(1, RECORD), np.empty(0), _NO_SLOTS, np.empty((0, 0)), np.empty((0, 0)))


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


def _as_column(limits: Limits, values: Floats) -> Column:
    if not limits.whole:
        return values
    whole = (np.abs(values) < 1e18) & (values == np.floor(values))
    return Indices(np.where(whole, values, 0).astype(np.int64), ~whole)


def _rows_of(column: Any, rows: Any) -> Any:
    return Labels(column.codes[rows], column.names) if isinstance(column, Labels) else column[rows]


def _read_only(record: Any) -> Any:
    view = record.view()
    view.flags.writeable = False
    return view


class Variants:
    """`given` has a column for each varied parameter. Where `empty[name]` is true, the model's value stays.

    `v` is their record, in which a cell that varies is an array. `faults` has the first rule that each breaks.
    """

    def __init__(
        self,
        model: Document,
        flat: Flat,
        given: Mapping[str, Any] | None = None,
        empty: Mapping[str, Valid] | None = None,
        count: int = 1,
    ) -> None:
        self.model, self.flat, self.count, self.points = model, flat, count, flat.points
        self.given, self._empty = dict(given or {}), dict(empty or {})
        self.mechanisms: dict[str, Any] = {}  # what an analysis found, for `nearby` variants to start from
        self.results: dict[str, Columns] = {}  # by analysis
        self.sides: list[Variants] | None = None  # once known: with a load on a crown hinge to each side of it
        self.wants_curves = True  # in a full result: those that take further solves
        self.wants_proof = False  # of the lane, unless the model says otherwise
        self.changes: dict[str, Any] = {}  # the cells that are not the model's own
        self.columns: Columns = dict.fromkeys(self.given, np.empty(0))  # as the result shows them
        self.faults = Labels(np.full(count, -1, np.int8), [])
        self._left_out: Fault | None = None
        for name, parameter in flat.parameters.items() if given else ():
            if name in self.given:
                self.columns[name] = self._set(parameter, self.given[name], self._empty.get(name))
        if self.given.keys() & set(SURVEY_KEYS):
            self._refit_survey()
        check_not_set(flat, self.given)
        self.varied = [flat.parameters[name] for name in self.given]  # and then those that links move with them
        if flat.links:
            self._follow_links()
        if model.loads.vehicle and not self.changes.keys().isdisjoint(("vehicle.standard", "vehicle.sleepers")):
            self.changes |= varied_vehicle(self.cells, model.loads.vehicle, model.units)
        self.v = view_of(self.cells)
        self.cases: list[Variants] = [Variants(case.model, case.flat, given, empty, count) for case in flat.cases]
        self._shaper: Variants | None = flat.shaping and self._in_shaping(flat.shaping)
        for case in self.cases:
            case._shaper = copy.copy(self.shaper)
            case._shaper.cases, case._shaper.results = [], {}  # a cycle would keep large batches alive
        if given and not self.cases:
            self.faults = self.judged(fault for rule in rules_of(model, flat) for fault in rule(self.v, self.points))
            if needs_fitting(self.v):
                self.faults = self.judged(self.misfits(self.faults.codes < 0))

    def _in_shaping(self, shaping: Case) -> "Variants":
        """What the shaping sets stays as it is in every variant."""
        held = {cell for parameter in shaping.sets for cell in parameter.cells}
        free = [name for name, parameter in shaping.flat.parameters.items() if not held.issuperset(parameter.cells)]
        given = {name: column for name, column in self.given.items() if name in free}
        own = Variants(shaping.model, shaping.flat, given, self._empty, self.count)
        for parameter in shaping.sets:
            for cell in (*parameter.cells, *[f"{parameter.law}.count"] * parameter.is_whole_law):
                own.changes.pop(cell, None)
        return own

    def cases_for(self, analysis: str) -> dict[str, "Variants"]:
        """By name. An analysis that the model does not run is asked of all."""
        named = {case.name: own for case, own in zip(self.flat.cases, self.cases, strict=True)}
        return {name: own for name, own in named.items() if analysis in own.model.analysis.run} or named

    def loadings_for(self, analysis: str) -> list["Variants"]:
        """Its load cases, or else itself."""
        return list(self.cases_for(analysis).values()) if self.cases else [self]

    @property
    def shaper(self) -> "Variants":
        """The variants whose loads a funicular axis follows, so that it is the same in every load case."""
        return self._shaper or self

    @property
    def cells(self) -> dict[str, Any]:
        return self.flat.cells | self.changes if self.changes else self.flat.cells

    def misfits(self, valid: Valid) -> Iterable[Fault]:
        """A plain arch has no skewback to fit, which the kernel knows by its having no spans."""
        spans = np.where(is_plain(self.v), 0.0, self.v.viaduct.spans)[()]
        return misfits(self.with_cells({"viaduct.spans": spans}).batch(valid))

    def _follow_links(self) -> None:
        shown: dict[str, Floats] = {}
        for link in reached_by(self.flat.links, self.changes):
            values = link.value(self.cells)
            values = values if np.ndim(values) else np.full(self.count, values)
            self._check(link.parameter, link.limits, values, None, "its link must give")
            self.changes |= dict.fromkeys(link.cells, values)
            self.varied.append(link.parameter)
            shown[link.parameter.name] = values
        for link in self.flat.stated_links(self.model):
            if link.parameter.name not in shown:
                shown[link.parameter.name] = np.full(self.count, link.value(self.flat.cells))
            self.columns[link.parameter.name] = _as_column(link.limits, shown[link.parameter.name])

    def _check(self, parameter: Parameter, limits: Limits, values: Floats, empty: Valid | None, must: str) -> None:
        if self.count and (limits.whole or not limits.low <= values.min() <= values.max() <= limits.high):
            wrong = ~((values >= limits.low) & (values <= limits.high))
            if limits.whole:
                wrong |= values != np.floor(values)
            wrong = wrong if empty is None else wrong & ~empty
            self.faults = self.judged([Fault(wrong, parameter.name, f"{must} {limits.wording}")])

    def _refit_survey(self) -> None:
        arch, cells = self.model.arch, self.cells
        assert arch
        fitted, self.points, refusals = refitted(arch, self.model.units, cells, self.points, self.faults.codes < 0)
        self.faults = self.judged(Fault(where, "points", message) for message, where in refusals.items())
        self.changes |= fitted
        for name in ("span", "rise", "offset"):
            if getattr(arch, name) is None and fitted:
                unstated = self._empty.get(name, False) if name in self.given else True
                self.changes[f"arch.{name}"] = np.where(unstated, fitted[f"survey.{name}"], cells[f"arch.{name}"])

    def _set(self, parameter: Parameter, given: Any, empty: Valid | None) -> Column:
        accepts = parameter.accepts
        if isinstance(accepts, Choices):
            labels = _choice_codes(accepts, given)
            values = labels.codes.astype(float)
            accepts = Limits(0, len(accepts.names) - 1, f"one of: {', '.join(accepts.names)}")
        else:
            values = np.asarray(given, float)
        self._check(parameter, accepts, values, empty, "it must be")
        changes = dict.fromkeys(parameter.cells, values)
        if parameter.is_whole_law and self.flat.cells.get(f"{parameter.law}.count"):
            changes[f"{parameter.law}.count"] = np.zeros(self.count)  # one number replaces a law of points
        if parameter.cells == ("deck.posts",) and self.flat.cells.get("deck.is_listed"):
            changes["deck.is_listed"] = np.zeros(self.count)  # and so does a count a list of posts
        for cell, column in changes.items():
            self.changes[cell] = column if empty is None else np.where(empty, self.cells[cell], column)
        if empty is not None:
            values = _common([self.cells[cell] for cell in parameter.cells], self.count)
        if isinstance(parameter.accepts, Choices):
            return Labels(values.astype(np.int32), labels.names)
        return _as_column(accepts, values)

    def values(self, parameter: Parameter) -> NDArray[np.float64]:
        """A numeric parameter in each variant; NaN where its cells differ."""
        shown = self.columns.get(parameter.name)
        cells = [shown] if isinstance(shown, np.ndarray) else [self.cells[cell] for cell in parameter.cells]
        return _common(cells, self.count)

    def with_cells(self, cells: Mapping[str, Any], count: int | None = None) -> "Variants":
        """A copy with some cells set as they are, unchecked. A batch of one can be made one of `count`."""
        changed = object.__new__(Variants)
        changed.__dict__ = vars(self) | {"changes": self.changes | dict(cells), "results": {}, "_shaper": self.shaper}
        changed.sides = None
        changed.v, changed.cases = view_of(changed.cells), [case.with_cells(cells, count) for case in self.cases]
        if count is not None:
            changed.count, changed.faults, changed.mechanisms = count, Labels(np.full(count, -1, np.int8), []), {}
        return changed

    def nearby(self, parameter: Parameter, values: Floats) -> "Variants":
        empty = {name: mask for name, mask in self._empty.items() if name != parameter.name}
        moved = Variants(self.model, self.flat, self.given | {parameter.name: values}, empty, self.count)
        for own, other in zip([self, *self.cases], [moved, *moved.cases], strict=True):
            other.mechanisms = dict(own.mechanisms)
        if self._left_out:
            moved.leave_out(self._left_out)
        return moved

    def some(self, rows: NDArray[np.int64], **given: Any) -> "Variants":
        """Those in these rows, with further columns."""
        own = {name: _rows_of(column, rows) for name, column in self.given.items()}
        empty = {name: mask[rows] for name, mask in self._empty.items() if name not in given}
        return Variants(self.model, self.flat, own | given, empty, rows.size)

    def leave_out(self, fault: Fault) -> None:
        """Before anything is solved. It takes the place of any other fault."""
        for own in (self, *self.cases):
            codes, messages = own.faults
            own.faults = Labels(
                np.where(fault.where, np.int16(len(messages)), codes), [*messages, f"{fault.name}: {fault.mend}"]
            )
        self._left_out = fault

    def judged(self, rules: Iterable[Fault]) -> Labels:
        """The faults so far with those of more rules. A variant keeps its first."""
        codes, messages = self.faults.codes, list(self.faults.names)
        with np.errstate(all="ignore"):
            for where, name, mend in rules:
                if anywhere(where):
                    codes = np.where((codes < 0) & where, np.int16(len(messages)), codes)
                    messages.append(f"{name}: {mend}")
        return Labels(codes, messages)

    def greatest(self, value: Any, valid: Valid | None = None) -> int:
        """Of a count, over the variants that are valid."""
        if varies(value):
            return int(np.max(value, where=self.faults.codes < 0 if valid is None else valid, initial=0.0))
        return int(value)

    def breakpoints(self, valid: Valid | None = None) -> int:
        """The most points of laws and of the axis, and ends of bars, that a variant has."""
        v = self.v
        of_spans = max((v.viaduct.each[number - 1].survey.knots for number, _ in self.flat.span_surveys), default=0)
        return int(of_spans) + self.greatest(
            v.law_points + v.survey.knots + v.survey.joints + v.deck.posts + 2.0 * v.tie.is_given, valid
        )

    @property
    def most_sections(self) -> int:
        return self.greatest(self.v.arch.segments) + self.breakpoints()

    def batch(self, valid: Valid) -> Batch:
        changes, points = self.changes | factored(self.cells) if has_factors(self.v) else self.changes, self.points
        shaping = _NO_SHAPING
        if anywhere(self.v.arch.shape == FUNICULAR):
            own = self.shaper
            shaping = Shaping(*own._packed(own.changes, self.count), own.points)
            room = knots_bound(int(own.v.law_points), int(own.v.loads.local_count))
            changes, points = changes | {"funicular.first_knot": points.shape[1]}, np.pad(points, ((0, 0), (0, room)))
        record, cells, slots, columns = self._packed(changes, self.count)
        watch(record)
        return Batch(_read_only(record), cells, slots, columns, points, valid, shaping)

    def _packed(self, changes: Mapping[str, Any], count: int) -> tuple[Any, Floats, Any, Floats]:
        """The record, the same as floats, the slots of the cells that vary, and their columns."""
        cells, distinct, slots = self.flat.numbers.copy(), dict[int, Any](), []
        strengths = {cell for each in self.varied if each.strength for cell in each.cells}
        for cell, value in changes.items():
            if cell.startswith(VARIABLES):
                continue
            if varies(value):
                distinct.setdefault(id(value), value)
                slots.append((slot_of(cell), list(distinct).index(id(value)), cell not in strengths))
            else:
                cells[slot_of(cell)] = value
        columns = np.array(list(distinct.values()), float).reshape(len(distinct), count)
        return cells.view(RECORD), cells, np.array(slots, np.int64) if slots else _NO_SLOTS, columns
