"""A model as flat numbers: its parameters, its cells, and its table of points."""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.core.variant import PATCH_LOAD, POINT_LOAD, POINT_ROWS, POINTS, RECORD, slot_of

from ..errors import InputError, naming, suggest
from ..model.arch import SURVEY_KEYS
from ..model.creep import CASES
from ..model.document import Document
from ..model.fields import Choices, Key, Pairs, plain_name
from ..model.sections import KINDS
from ..model.table import Table, keys_of
from ..model.units import UNITS
from .links import Link, links_of, work_out
from .parameters import VARIABLES, Parameter, Site, is_tabulated, parameters_of, variable_named
from .survey.axis import Survey, fit_axis
from .survey.cells import fit_of, placed
from .vehicle import NO_VEHICLE_CELLS, traffic_cells, traffic_of

Floats = NDArray[np.float64]
_NO_POINTS = np.empty((POINT_ROWS, 0))


class Flat(NamedTuple):
    parameters: dict[str, Parameter]
    cells: dict[str, float]
    numbers: Floats  # the cells as the kernels' record
    points: Floats
    survey: Survey | None
    bounded: list[Parameter]  # the laws, and the places of loads, which have rules of their own
    cases: tuple["Case", ...] = ()
    shaping: "Case | None" = None  # the loading that a funicular axis follows, if it is not the model's own
    links: tuple[Link, ...] = ()
    span_surveys: tuple[tuple[int, Survey], ...] = ()  # each with the number of its span

    def find(self, name: str) -> Parameter:
        """By its name, or by its key with or without its table's name in front."""
        parameter = self.parameters.get(plain := plain_name(name)) or next(
            (each for each in self.parameters.values() if plain in each.aliases), None
        )
        if parameter is None or not parameter.listed:
            raise InputError(f"{name!r} is not a parameter of this model; {suggest(plain_name(name), self.names)}")
        return parameter

    def set_cells(self, cells: Mapping[str, float]) -> None:
        """While it is being made. The links follow."""
        self.cells.update(cells)
        work_out(self.links, self.cells)
        for cell in (*cells, *(cell for link in self.links for cell in link.cells)):
            if not cell.startswith(VARIABLES):
                self.numbers[slot_of(cell)] = self.cells[cell]

    def stated_links(self, model: Document) -> list[Link]:
        """In the order of the file."""
        by_key = {link.key: link for link in self.links}
        return [by_key[key] for key in model.links if key in by_key]

    def unlinked(self) -> "Flat":
        """With the values that its links gave, but free to be varied."""
        if not self.links:
            return self
        shaping = self.shaping and self.shaping._replace(flat=self.shaping.flat.unlinked())
        return self._replace(links=(), cases=(), shaping=shaping)

    @property
    def names(self) -> list[str]:
        return [name for name, parameter in self.parameters.items() if parameter.listed]

    def units(self, system: str) -> dict[str, str]:
        """Of each parameter."""
        return {name: parameter.dimension.label(system) for name, parameter in self.parameters.items()}

    def value(self, parameter: Parameter) -> float:
        """The model's own value: NaN if it has none, or if the parameter's cells differ."""
        values = {self.cells[cell] for cell in parameter.cells}
        return values.pop() if len(values) == 1 else math.nan


class Case(NamedTuple):
    """A load case, as a model of its own."""

    name: str
    model: Document
    flat: Flat
    sets: tuple[Parameter, ...]


class _Plan(NamedTuple):
    """What a table adds, whatever its values."""

    keys: dict[str, tuple[Parameter, ...]]
    parameters: dict[str, Parameter]
    bounded: list[Parameter]
    cells: list[str]
    slots: NDArray[np.int64]


def _sites(model: Document) -> Iterator[tuple[Table, Site]]:
    for name in ("arch", "section", "loads", "actions", "creep", "analysis"):
        if (table := getattr(model, name)) and (model.arch or name != "loads"):
            yield (
                table,
                Site((name,), name, taken=("creep_coefficient",) if name == "section" and model.actions else ()),
            )
    if model.fill:
        yield model.fill, Site(("fill",), "fill", taken=("depth", "unit_weight", "width"))
    if model.viaduct:
        yield model.viaduct, Site(("viaduct",), "viaduct")
        for index, span in enumerate(model.viaduct.each):
            yield span, Site(("viaduct", "spans", index), f"viaduct.each.{index}", f"span{index + 1}_")
        for index, pier in enumerate(model.viaduct.piers):
            yield pier, Site(("viaduct", "piers", index), f"viaduct.piers.{index}", f"pier{index + 1}_")
    if model.tie:
        yield model.tie, Site(("tie",), "tie", "tie_")
    if model.deck:
        yield model.deck, Site(("deck",), "deck", taken=("level",))
        yield model.deck.section, Site(("deck", "section"), "deck.section", "deck_")
        for index, layer in enumerate(getattr(model.deck.section, "layers", ())):
            place = f"deck.section.layers.{index}"
            yield layer, Site(("deck", "section", "layers", index), place, f"deck_layer{index + 1}_")
    if model.service:
        yield model.service, Site(("service",), "service", taken=("modular_ratio",) if model.creep else ())
    for index, prop in enumerate((model.creep and model.creep.props) or ()):
        yield prop, Site(("creep", "props", index), f"creep.props.{index}", f"prop{index + 1}_")
    if model.prices:
        yield model.prices, Site(("prices",), "prices", "prices_")
    for index, layer in enumerate(getattr(model.section, "layers", ())):
        yield layer, Site(("section", "layers", index), f"section.layers.{index}", f"layer{index + 1}_")
    for index, stage in enumerate((model.creep and model.creep.stages) or ()):
        yield stage, Site(("creep", "stages", index), f"creep.stages.{index}", f"stage{index + 1}_")
    if model.loads.vehicle:
        yield model.loads.vehicle, Site(("loads", "vehicle"), "vehicle", "vehicle_")
    if model.rating:
        yield model.rating, Site(("rating",), "rating")
        yield model.rating.vehicle, Site(("rating", "vehicle"), "rating.vehicle", "rating_vehicle_")
    row = itertools.count()
    for kind in ("point", "patch"):
        for index, load in enumerate(getattr(model.loads, kind)):
            prefix = f"{plain_name(load.name)}_" if load.name else None
            yield load, Site(("loads", kind, index), f"loads.local.{next(row)}", prefix)


def _cells_in(own: tuple[Parameter, ...]) -> list[str]:
    """Those of one key."""
    return [*own[0].cells, f"{own[0].law}.scale"] if own[0].law else [parameter.cells[0] for parameter in own]


def _values_of(parameter: Parameter, value: Any, is_draft: bool = False) -> tuple[float, ...]:
    """Of the cells of one key, checked against its limits unless it is a draft."""
    limits = parameter.accepts
    if isinstance(limits, Choices):
        return (float(limits.find(value)),)
    if limits.whole and isinstance(value, tuple):  # a list stands for its count
        value = len(value)
    count, tabulated = 3 if limits.law else 2 if limits.pair else 1, limits.law and is_tabulated(value)
    given: Any = () if value is None else value if isinstance(value, tuple) else (float(value),) * count
    for number in (pair[1] for pair in given) if tabulated else given:
        if not (limits.low <= number <= limits.high or is_draft):
            raise InputError(f"{parameter.key}: {number:.10g} is out of range; give {limits.wording}")
    values = given if given and not tabulated else (math.nan,) * count
    return (*values, 1.0) if limits.law else values


@functools.lru_cache(maxsize=512)
def _plan_of(table: type[Table], site: Site, forms: tuple[tuple[str, str], ...]) -> _Plan:
    """`forms` has each key that is a parameter, with the form of its value."""
    keys = {name: parameters_of(site, name, keys_of(table)[name], form) for name, form in forms}
    parameters = {parameter.name: parameter for own in keys.values() for parameter in own}
    bounded = [own[0] for name, own in keys.items() if own[0].law or own[0].cells[0].endswith((".start", ".stop"))]
    cells = [cell for own in keys.values() for cell in _cells_in(own)]
    return _Plan(keys, parameters, bounded, cells, np.array([*map(slot_of, cells)], np.int64))


def _is_of_points(key: Key, value: Any) -> bool:
    return getattr(key.accepts, "law", False) and is_tabulated(value)


@functools.lru_cache(maxsize=256)
def _piece_of(table: Table, site: Site, is_draft: bool) -> tuple[_Plan, list[float], list[tuple[Parameter, Pairs]]]:
    """With the values of its cells, and its laws of points. A changed model shares most tables with the one before."""
    given, forms, values = vars(table), [], list[float]()
    for name, key in keys_of(type(table)).items():
        if key.accepts and table.uses(name):
            forms.append(
                (name, "absent" if given[name] is None else "points" if _is_of_points(key, given[name]) else "values")
            )
    plan = _plan_of(type(table), site, tuple(forms))
    for name, own in plan.keys.items():
        values += _values_of(own[0], given[name], is_draft)
    return plan, values, [(plan.keys[name][0], given[name]) for name, form in forms if form == "points"]


def _local_load_cells(model: Document) -> dict[str, float]:
    loads, vehicle = model.loads, model.loads.vehicle
    rows = [{"type": POINT_LOAD, "dead": float(load.dead)} for load in loads.point]
    rows += [{"type": PATCH_LOAD, "dead": float(load.dead)} for load in loads.patch]
    cells = {f"loads.local.{index}.{part}": value for index, row in enumerate(rows) for part, value in row.items()}
    if not vehicle:
        return cells | {"loads.local_count": len(rows)} | NO_VEHICLE_CELLS
    traffic = traffic_of(vehicle, model.units)
    own = {} if vehicle.standard else {"vehicle.standard": -1.0}
    return cells | own | {"vehicle.checked.at": math.nan} | traffic_cells(traffic, len(rows), vehicle.sleepers or 0.0)


def _implied_cells(model: Document) -> dict[str, float]:
    """Those that are no parameters."""
    cells = _local_load_cells(model) | {f"units.{name}": size for name, size in UNITS[model.units]._asdict().items()}
    for group, section in {"section": model.section, "deck.section": model.deck and model.deck.section}.items():
        if section:
            own = {"kind": KINDS.index(section.kind), "layer_count": len(getattr(section, "layers", ()))}
            cells |= {f"{group}.{name}": value for name, value in (section.TRAITS | own).items()}
    cells |= {f"{name}.is_given": 1.0 for name in ("fill", "deck", "tie") if getattr(model, name)}
    if model.viaduct:
        cells["viaduct.listed"] = len(model.viaduct.each)
        cells["viaduct.listed_piers"] = len(model.viaduct.piers)
    if creep := model.creep:
        cells |= {"creep.case": CASES.index(creep.case), "creep.stage_count": len(creep.stages or ())}
        cells |= {"creep.prop_count": len(creep.props or ())}
        cells |= {f"creep.stages.{index}.creeps": float(stage.creeps) for index, stage in enumerate(creep.stages or ())}
    return cells if model.actions else cells | {"actions.position": math.nan}


def _law_points(tabulated: list[tuple[Parameter, Pairs]], span: float) -> tuple[dict[str, float], Floats]:
    cells, points = dict[str, float](), _NO_POINTS
    for law, pairs in tabulated:
        if math.isnan(span):
            raise InputError(f"{law.key}: a law of points needs an [arch]; give one number")
        columns = np.zeros((POINT_ROWS, len(pairs)))
        columns[:2] = np.array(pairs).T / [[span], [1.0]]
        if law.law != "fill.road" and (columns[0, 0] > 1e-6 or columns[0, -1] < 1.0 - 1e-6):
            reach = f"x = {pairs[0][0]:g} to {pairs[-1][0]:g}"
            raise InputError(f"{law.key}: the points run from {reach}; make them cover 0 to {span:g}")
        cells |= {f"{law.law}.first": points.shape[1], f"{law.law}.count": len(pairs)}
        points = np.hstack([points, columns])
    return cells | {"law_points": points.shape[1]}, points


def _with_posts(points: Floats, posts: Pairs, span: float) -> Floats:
    """They stretch with the span, as the points of a law do."""
    columns = np.zeros((POINT_ROWS, len(posts)))
    columns[:2] = np.array(posts).T / span
    return np.hstack([points, columns])


def _span_surveys(model: Document, points: Floats) -> tuple[dict[str, float], Floats, tuple[tuple[int, Survey], ...]]:
    """The cells of the spans that have points of their own, and the table with their knots."""
    cells, surveys = dict[str, float](), []
    for index, span in enumerate(model.viaduct.each if model.viaduct else ()):
        if span.points:
            with naming(f"viaduct.spans[{index}].points"):
                fit = fit_axis(span.points, 1.0, False, None)
            own, points = placed(fit, points)
            own |= {"shape": POINTS, "span": span.span or fit.survey.span, "rise": span.rise or fit.survey.rise}
            cells |= {f"viaduct.each.{index}.{cell}": value for cell, value in own.items()}
            surveys.append((index + 1, fit.survey))
    return cells, points, tuple(surveys)


def _add_variables(model: Document, flat: Flat) -> None:
    taken = {name for each in flat.parameters.values() for name in (each.name, *each.aliases)}
    for name, value in model.variables.items():
        if name in taken:
            raise InputError(f"variables.{name}: the model has a parameter of that name; rename the variable")
        parameter = flat.parameters[name] = variable_named(name)
        (flat.cells[parameter.cells[0]],) = _values_of(parameter, value)


def _flat_of(model: Document, is_draft: bool) -> Flat:
    parameters: dict[str, Parameter] = {}
    cells: dict[str, float] = {}
    numbers = np.zeros(RECORD.itemsize // 8)
    bounded, tabulated = [], []
    for table, site in _sites(model):
        plan, values, with_points = _piece_of(table, site, is_draft)
        if not parameters.keys().isdisjoint(plan.parameters):
            twin = next(parameter for name, parameter in plan.parameters.items() if name in parameters)
            raise InputError(f"{twin.key}: another parameter is named {twin.name!r}; rename the load")
        parameters |= plan.parameters
        cells.update(zip(plan.cells, values, strict=True))
        numbers[plan.slots] = values
        bounded += plan.bounded
        tabulated += with_points
    more, fit = _implied_cells(model), None
    if model.arch:
        if model.arch.points:
            with naming("arch.points"):
                fit = fit_of(model.arch, model.units, *(cells[f"arch.{key}"] for key in SURVEY_KEYS))
        for name in ("span", "rise", "offset"):
            if getattr(model.arch, name) is None:
                more[f"arch.{name}"] = getattr(fit.survey, name) if fit else 0.0
    if is_draft:  # its span may be yet to come
        of_laws, points = {f"{law.law}.count": float(len(pairs)) for law, pairs in tabulated}, _NO_POINTS
    else:
        of_laws, points = _law_points(tabulated, more.get("arch.span") or cells.get("arch.span", math.nan))
    if model.deck and isinstance(model.deck.posts, tuple) and not is_draft:
        more |= {"deck.is_listed": 1.0, "deck.first_post": points.shape[1]}
        points = _with_posts(points, model.deck.posts, more.get("arch.span") or cells["arch.span"])
    of_survey, points = placed(fit, points) if fit else ({}, points)
    of_spans, points, surveys = _span_surveys(model, points)
    for cell, value in (more | of_laws | of_survey | of_spans).items():
        cells[cell] = numbers[slot_of(cell)] = float(value)
    flat = Flat(parameters, cells, numbers, points, fit.survey if fit else None, bounded, span_surveys=surveys)
    if model.variables:
        _add_variables(model, flat)
    return flat


def draft_of(model: Document) -> Flat:
    """The parameters and the cells, unchecked, of a model whose links are yet to be worked out."""
    return _flat_of(model, is_draft=True)


def flatten(model: Document) -> Flat:
    """Raises `InputError` for a value outside the limits of its key."""
    flat = _flat_of(model, is_draft=False)
    if model.links:
        flat = flat._replace(links=links_of(flat.find, model.links))
        flat.set_cells({})
    return flat
