"""A model's tables with some parameters changed. This is the one order in which anything builds a variant:

1. The model's values; then the variant's; then the load case's. A general parameter comes before its parts.
2. The links, from those values.
3. A law of points stretches with the span, whoever gave it.
4. A scale multiplies its law last, whoever gave its values. That of `depth` reaches each span's own depth too.
5. A funicular axis follows the variant's loads, with no load case and no factor.

`Variants` does this to cells, for many variants at once, and this module to the tables of one.
"""

import math
import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from fastarch_kernels.core.variant import MAX_SPANS

from ..model.arch import DEFAULT_SEGMENTS
from ..model.document import Document
from ..model.fields import Limits, plain_name
from ..model.table import Table
from .factors import FACTOR_CELLS
from .flat import Flat
from .links import Formula, reached_by
from .parameters import ENDS, PLACES, Parameter, Route, is_tabulated
from .requirements import requirements_of

_DEPTH = "section.depth"
_NOT_SHAPING = ("arch.shape", *FACTOR_CELLS, "loads.temperature", "loads.shrinkage", "analysis", "service", "rating")
CASE_KEYS = ("name", "run", "vehicle")  # those of a load case that are no parameters


def _changed_value(old: Any, parameter: Parameter, value: Any) -> Any:
    if isinstance(parameter.accepts, Limits) and parameter.accepts.pair:
        return [value if parameter.name.endswith(end) else kept for end, kept in zip(ENDS, old or (0, 0), strict=True)]
    if not parameter.law or parameter.is_whole_law:
        return value
    kept = old if isinstance(old, tuple) and not is_tabulated(old) else np.broadcast_to(old, 3).tolist()
    return [value if f"{parameter.law}.{place}" in parameter.cells else kept[k] for k, place in enumerate(PLACES)]


def _opened(tables: dict[str, Any], route: Route) -> dict[str, Any]:
    """The table at the end of a route as a dictionary, in the place of the frozen one. The others stay as they are."""
    inner: Any = tables
    for step in route:
        if isinstance(inner[step], Table | tuple):
            inner[step] = dict(vars(inner[step])) if isinstance(inner[step], Table) else list(inner[step])
        inner = inner[step]
    return inner


class _Change:
    """What some values do to the laws that they do not set."""

    def __init__(self, flat: Flat, values: Mapping[str, Any]) -> None:
        self.given = {flat.find(name).name: value for name, value in values.items() if name != "run"}
        parameters = [flat.parameters[name] for name in self.given]
        self.scales = {each.law: self.given[each.name] for each in parameters if each.is_scale}
        own_span = flat.cells.get("arch.span")  # a draft may have none
        self.stretch = self.given["span"] / own_span if "span" in self.given and own_span else 1.0

    def reaches(self, law: Parameter) -> bool:
        return law.law in self.scales or (law.is_of_a_span and _DEPTH in self.scales)

    def factor(self, scales: Iterable[str]) -> float:
        return math.prod(float(self.scales.get(cell.removesuffix(".scale"), 1.0)) for cell in scales)

    def reworded(self, formula: Formula, law: Parameter | None = None) -> str:
        """So that it gives what it would, though the scales have gone into their laws. It may set a part of one."""
        texts = {}
        for name, operand in formula.operands.items():
            if (scale := self.factor(operand.parameter.cells if operand.parameter.is_scale else ())) != 1.0:
                texts[name] = f"({scale!r} * {name})"
            elif (scale := self.factor(set(operand.parameter.scales) - set(operand.scales))) not in (0.0, 1.0):
                texts[name] = f"({name} / {scale!r})"
        text = formula.expression.with_names_as(texts) if texts else formula.expression.text
        scale = self.factor(law.scales if law else ())
        return text if scale == 1.0 else f"{scale!r} * ({text})"

    def applied(self, law: Parameter, value: Any, stretches: bool) -> Any:
        """To a law, or to a part of one."""
        scale = self.factor(law.scales)
        if np.ndim(value) == 2:
            return (np.array(value, float) * [self.stretch if stretches else 1.0, scale]).tolist()
        return (np.array(value, float) * scale).tolist() if self.reaches(law) and value is not None else value


def _drop_unused_keys(tables: dict[str, Any], flat: Flat, given: Mapping[str, Any]) -> None:
    """A sweep over a choice ignores the keys that a choice has no use for, and so does one of its variants."""
    shape, division, profile = (
        plain_name(given[name]) if name in given else "" for name in ("shape", "division", "profile")
    )
    unused: dict[Route, Any] = {}
    if shape == "straight":
        unused["arch", "rise"] = None
    if shape not in ("", "pointed"):
        unused |= {("arch", "radius"): None, ("arch", "crown"): "joint"}
    if shape not in ("", "funicular"):
        unused["arch", "funicular_share"], tables["shaped_for"] = 0.0, {}
    if division == "points" and "segments" not in given:
        unused["arch", "segments"] = DEFAULT_SEGMENTS
    if plain_name(given.get("deck_profile")) == "rectangle":
        _opened(tables, ("deck", "section")).update(slab=None, web=None)
    if profile == "rectangle":
        unused |= {("section", "slab"): None, ("section", "web"): None}
    for (table, key), default in unused.items():
        tables[str(table)][key] = default
    if dropped := [link.key for link in flat.links if link.parameter.path in unused]:
        tables["links"] = {key: text for key, text in tables["links"].items() if key not in dropped}


def _set_count_of_spans(viaduct: dict[str, Any], count: Any) -> None:
    is_cut = isinstance(viaduct["spans"], list | tuple) and count in range(1, MAX_SPANS + 1)
    viaduct["spans"] = [*viaduct["spans"], *[{}] * MAX_SPANS][: int(count)] if is_cut else count


def _own_tables(model: Document, flat: Flat, change: _Change) -> dict[str, Any]:
    tables, given = vars(model) | {"variables": dict(model.variables)}, change.given
    if model.viaduct and any(flat.parameters[name].is_of_a_span for name in given):
        _opened(tables, ("viaduct",))["spans"] = model.viaduct.each
    is_listed = bool(model.viaduct) and not isinstance(_opened(tables, ("viaduct",))["spans"], int)
    for parameter in [each for name, each in flat.parameters.items() if name in given and name != "spans"]:
        if not parameter.is_scale:
            table, key = _opened(tables, parameter.path[:-1]), str(parameter.path[-1])
            table[key] = _changed_value(table[key], parameter, given[parameter.name])
    for law in flat.bounded if change.scales or change.stretch != 1.0 else ():
        has_points = flat.cells.get(f"{law.law}.count") and law.name not in given
        if law.law and (has_points or change.reaches(law)) and (is_listed or not law.is_of_a_span):
            table, key = _opened(tables, law.path[:-1]), str(law.path[-1])
            table[key] = change.applied(law, table[key], law.name not in given)
    if model.deck and isinstance(model.deck.posts, tuple) and change.stretch != 1.0 and "posts" not in given:
        _opened(tables, ("deck",))["posts"] = (change.stretch * np.array(model.deck.posts)).tolist()
    if "spans" in given and model.viaduct and isinstance(given["spans"], numbers.Real):
        viaduct = _opened(tables, ("viaduct",))
        viaduct["piers"] = viaduct["piers"][: max(int(np.nan_to_num(float(given["spans"]))) - 1, 0)]
    if "spans" in given:
        _set_count_of_spans(_opened(tables, ("viaduct",)), given["spans"])
    if change.scales and flat.links:
        tables["links"] = {link.key: change.reworded(link.formula, link.parameter) for link in flat.stated_links(model)}
    _drop_unused_keys(tables, flat, given)
    return tables


def _carried_into(flat: Flat, change: _Change, case: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A load case of a variant: scaled and stretched as the model's laws are, and without the spans that are gone."""
    sets = {name: flat.find(name) for name in case if name not in CASE_KEYS and not name.startswith("vehicle_")}
    has_own_span = any(parameter.name == "span" for parameter in sets.values())
    for name, value in case.items():
        parameter = sets.get(name)
        if parameter and parameter.is_of_a_span and int(parameter.path[2]) >= change.given.get("spans", MAX_SPANS):
            continue
        is_law = parameter and parameter.law and not parameter.is_scale and value != []
        yield name, change.applied(parameter, value, not has_own_span) if parameter and is_law else value


def _requirements_kept(model: Document, flat: Flat, change: _Change, run: Any) -> list[str]:
    """Those of the analyses that still run."""
    names = set(map(plain_name, np.atleast_1d(model.analysis.run if run is None else run)))
    return [change.reworded(each.formula) for each in requirements_of(model, flat) if each.analyses <= names]


def _set_analyses(tables: dict[str, Any], model: Document, flat: Flat, change: _Change, run: Any) -> None:
    if run is not None:
        _opened(tables, ("analysis",))["run"] = run
    if model.analysis.require:
        _opened(tables, ("analysis",))["require"] = _requirements_kept(model, flat, change, run)


def analyses_of_case(model: Document, case: Mapping[str, Any], run: Iterable[str]) -> list[str]:
    """Those of `run` that it is for. One that no case is for is for all of them."""
    taken = {name for each in model.load_cases for name in each.get("run", model.analysis.run)}
    return [name for name in run if name in case.get("run", [name]) or name not in taken]


def _cases_running(model: Document, run: Any) -> Iterator[Mapping[str, Any]]:
    """As they are in a model that runs these analyses."""
    for case in model.load_cases:
        if "run" not in case:
            yield case
        elif own := analyses_of_case(model, case, map(plain_name, np.atleast_1d(run))):
            yield case | {"run": own}


def variant_tables(model: Document, flat: Flat, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the model in which these parameters have these values. `run` may be among them."""
    change = _Change(flat, values)
    tables = _own_tables(model, flat, change)
    _set_analyses(tables, model, flat, change, values.get("run"))
    cases = _cases_running(model, values["run"]) if "run" in values else model.load_cases
    tables["load_cases"] = tuple(dict(_carried_into(flat, change, case)) for case in cases)
    return tables | {"shaped_for": dict(_carried_into(flat, change, tables["shaped_for"]))}


def case_tables(model: Document, flat: Flat, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the model under one load case alone, with an axis that would follow that case."""
    change = _Change(flat, values)
    tables = _own_tables(model, flat, change)
    if "run" in values:
        _set_analyses(tables, model, flat, change, analyses_of_case(model, values, model.analysis.run))
    return tables | {"load_cases": (), "shaped_for": {}}


def stated_value(model: Document, parameter: Parameter) -> Any:
    """Of its key, as the model's tables have it."""
    value: Any = model
    for step in parameter.path:
        value = getattr(value, str(step)) if isinstance(value, Table) else value[step]
    return value


def _stated(model: Document, parameter: Parameter) -> Any:
    value = stated_value(model, parameter)
    return [] if value is None else np.array(value).tolist()


def loading_before(model: Document, flat: Flat, case: Mapping[str, Any]) -> dict[str, Any]:
    """`shaped_for` of the model under a load case, so that its axis stays as it is."""
    values: dict[str, Any] = {"vehicle": model.loads.vehicle} if "vehicle" in case else {}
    kept = {cell for each in (flat.shaping.sets if flat.shaping else ()) for cell in each.cells}
    names = [name for name in case if name not in CASE_KEYS and not (values and name.startswith("vehicle_"))]
    for parameter in map(flat.find, names):
        stem = parameter.name if parameter.is_whole_law else parameter.name.rpartition("_")[0]
        is_read = any(reached_by(flat.links, parameter.cells))
        if (parameter.strength and not is_read) or parameter.cells[0].startswith(_NOT_SHAPING):
            continue
        if parameter.is_whole_law or parameter.is_scale:
            values[stem] = _stated(model, parameter)
        elif parameter.law:
            values |= {
                f"{stem}_{cell.rpartition('.')[2]}": flat.cells[cell] for cell in parameter.cells if cell not in kept
            }
        else:
            values[parameter.name] = _stated(model, parameter)
    return values | model.shaped_for
