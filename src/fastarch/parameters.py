"""A model as flat numbers, and the names by which they can be varied.

A *cell* is one number that the kernels read. A *parameter* is a name that sets one cell or several: `depth` sets
the three cells of its law, `depth_crown` one of them.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.variant import AXLE_LOAD, PATCH_LOAD, POINT_LOAD, POINT_ROWS

from .errors import InputError, naming, suggest
from .model.arch import DEFAULT_SEGMENTS, POINTS_UNITS, Arch
from .model.creep import CASES, Creep
from .model.fields import Choices, Limits, Pairs, Table, plain_name
from .model.section import KINDS
from .survey.axis import Survey
from .surveyed import fit_of, placed
from .units import UNITS

if TYPE_CHECKING:
    from .model.model import Model

_PLACES = ("left", "crown", "right")
_ENDS = ("low", "high")
_SCALE = Limits(0.0, 1e12, "a finite number, zero or more")
_SIGNED_SCALE = Limits(-1e12, 1e12, "a finite number")


@dataclass(frozen=True)
class Parameter:
    name: str
    path: tuple[str | int, ...]  # to its key in the model file
    cells: tuple[str, ...]
    accepts: Limits | Choices
    listed: bool = True  # False for an unnamed load, which is checked but cannot be varied

    @property
    def key(self) -> str:
        return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in self.path)[1:]

    @property
    def continuous(self) -> bool:
        return isinstance(self.accepts, Limits) and not self.accepts.whole


class Flat(NamedTuple):
    parameters: dict[str, Parameter]  # a general one before the particular ones that override it
    cells: dict[str, float]
    points: NDArray[np.float64]
    survey: Survey | None = None

    def find(self, name: str) -> Parameter:
        parameter = self.parameters.get(plain_name(name))
        if parameter is None or not parameter.listed:
            raise InputError(f"{name!r} is not a parameter of this model; {suggest(plain_name(name), self.names)}")
        return parameter

    @property
    def names(self) -> list[str]:
        return [name for name, parameter in self.parameters.items() if parameter.listed]

    def value(self, parameter: Parameter) -> float:
        """The model's own value: NaN if it has none, or if the parameter's cells differ."""
        values = {self.cells[cell] for cell in parameter.cells}
        return values.pop() if len(values) == 1 else math.nan


def _marker(annotations: Any) -> Limits | Choices | None:
    for annotation in annotations:
        found = annotation if isinstance(annotation, Limits | Choices) else _marker(get_args(annotation))
        if found:
            return found
    return None


@functools.cache
def _markers(table: type[Table]) -> dict[str, Limits | Choices | None]:
    return {name: _marker([*field.metadata, field.annotation]) for name, field in table.model_fields.items()}


def _tables(model: "Model") -> Iterator[tuple[Table, tuple[str | int, ...], str | None, str]]:
    """Each table with its path, the prefix of its parameters (None if it has no name) and that of its cells."""
    for name in type(model).model_fields:
        table = getattr(model, name)
        if isinstance(table, Table) and name != "sweep" and (model.arch or name != "loads"):
            yield table, (name,), "", "action_" if name == "actions" else ""
    for index, layer in enumerate(getattr(model.section, "layers", ())):
        yield layer, ("section", "layers", index), f"layer{index + 1}_", f"layer_{index}_"
    for index, stage in enumerate((model.creep and model.creep.stages) or ()):
        yield stage, ("creep", "stages", index), f"stage{index + 1}_", f"stage_{index}_"
    if model.loads.vehicle:
        yield model.loads.vehicle, ("loads", "vehicle"), "vehicle_", "vehicle_"
    row = itertools.count()
    for kind in ("point", "patch"):
        for index, load in enumerate(getattr(model.loads, kind)):
            yield (
                load,
                ("loads", kind, index),
                f"{plain_name(load.name)}_" if load.name else None,
                f"local_{next(row)}_",
            )


class _Flattener:
    def __init__(self, model: "Model") -> None:
        self.flat = Flat({}, {}, np.empty((POINT_ROWS, 0)))
        self.span = model.arch.span if model.arch else None
        self.fit = None
        if (arch := model.arch) and arch.points:
            unit = POINTS_UNITS.index(arch.points_unit) if arch.points_unit else -1
            tolerance = math.nan if arch.survey_tolerance is None else arch.survey_tolerance
            check_limits("arch.survey_tolerance", arch.survey_tolerance or 0.0, _SCALE)
            with naming("arch.points"):
                self.fit = fit_of(arch, model.units, unit, arch.y_down, tolerance)
            self.span = self.span or self.fit.survey.span

    def add(self, parameter: Parameter) -> None:
        if parameter.name in self.flat.parameters:
            raise InputError(f"{parameter.key}: another parameter is named {parameter.name!r}; rename the load")
        self.flat.parameters[parameter.name] = parameter

    def add_table(self, table: Table, path: tuple[str | int, ...], prefix: str | None, cell_prefix: str) -> None:
        for name, accepts in _markers(type(table)).items():
            value = getattr(table, name)
            if isinstance(table, Creep | Arch) and not table.uses(name):
                continue
            if isinstance(accepts, Limits) and accepts.law:
                self.add_law(name, (*path, name), accepts, value)
            elif isinstance(accepts, Limits) and accepts.pair:
                for end, number in zip(_ENDS, value or (math.nan,) * 2, strict=True):
                    self.add(Parameter(f"{name}_{end}", (*path, name), (f"{name}_{end}",), accepts))
                    check_limits(".".join((*map(str, path), name)), number if value else 0.0, accepts)
                    self.flat.cells[f"{name}_{end}"] = number
            elif accepts:
                cell = cell_prefix + ("start" if name == "at" and path[-1] != "vehicle" else name)
                parameter = Parameter(
                    (cell_prefix if prefix is None else prefix) + name,
                    (*path, name),
                    (cell,),
                    accepts,
                    prefix is not None,
                )
                self.add(parameter)
                if isinstance(accepts, Choices):
                    value = accepts.find(value)
                elif value is not None:
                    check_limits(parameter.key, value, accepts)
                self.flat.cells[cell] = math.nan if value is None else float(value)

    def add_law(self, name: str, path: tuple[str | int, ...], limits: Limits, value: Any) -> None:
        cells = left, _, right = tuple(f"{name}_{place}" for place in _PLACES)
        whole = Parameter(name, path, cells, limits)
        self.add(whole)
        tabulated = isinstance(value, tuple) and isinstance(value[0], tuple)
        values = () if value is None else [pair[1] for pair in value] if tabulated else np.ravel(value)
        for number in (min(values), max(values)) if tabulated else values:
            check_limits(whole.key, number, limits)
        given = np.broadcast_to(math.nan if tabulated or value is None else value, 3).tolist()
        self.flat.cells.update(zip(cells, given, strict=True))
        self.flat.cells.update({f"{name}_scale": 1.0, f"{name}_first": 0.0, f"{name}_count": 0.0})
        if tabulated:
            self.add_points(whole, value)
        elif value is not None:
            self.add(Parameter(f"{name}_springing", path, (left, right), limits))
            for cell in cells:
                self.add(Parameter(cell, path, (cell,), limits))
        if value is not None:
            scale = _SIGNED_SCALE if limits.low < 0.0 else _SCALE
            self.add(Parameter(f"{name}_scale", path, (f"{name}_scale",), scale))

    def add_points(self, law: Parameter, pairs: Pairs) -> None:
        if self.span is None:
            raise InputError(f"{law.key}: a law of points needs an [arch]; give one number")
        columns = np.zeros((POINT_ROWS, len(pairs)))
        columns[:2] = np.array(pairs).T / [[self.span], [1.0]]
        if columns[0, 0] > 1e-6 or columns[0, -1] < 1.0 - 1e-6:
            reach = f"x = {pairs[0][0]:g} to {pairs[-1][0]:g}"
            raise InputError(f"{law.key}: the points run from {reach}; make them cover 0 to {self.span:g}")
        self.flat.cells.update({f"{law.name}_first": self.flat.points.shape[1], f"{law.name}_count": len(pairs)})
        self.flat = self.flat._replace(points=np.hstack([self.flat.points, columns]))


def check_limits(key: str, value: float, limits: Limits) -> None:
    if not limits.low <= value <= limits.high:
        raise InputError(f"{key}: {value:.10g} is out of range; give {limits.wording}")


def _local_load_cells(model: "Model") -> dict[str, float]:
    loads, vehicle = model.loads, model.loads.vehicle
    rows = [{"type": POINT_LOAD, "dead": float(load.dead)} for load in loads.point]
    rows += [{"type": PATCH_LOAD, "dead": float(load.dead)} for load in loads.patch]
    cells = {}
    if vehicle:
        distances = itertools.accumulate(vehicle.spacings, initial=0.0)
        rows += [
            {"type": AXLE_LOAD, "start": x, "vertical": axle} for x, axle in zip(distances, vehicle.axles, strict=True)
        ]
        cells["vehicle_length"] = math.fsum(vehicle.spacings)
    cells |= {f"local_{index}_{part}": value for index, row in enumerate(rows) for part, value in row.items()}
    return cells | {"local_count": len(rows), "axle_count": len(vehicle.axles) if vehicle else 0}


def flatten(model: "Model") -> Flat:
    """Raises `InputError` for a value outside the limits of its key."""
    flattener = _Flattener(model)
    for table in _tables(model):
        flattener.add_table(*table)
    flat, cells, fit = flattener.flat, flattener.flat.cells, flattener.fit
    cells.update(_local_load_cells(model))
    cells.setdefault("vehicle_at", math.nan)
    if model.section:
        cells["kind"] = KINDS.index(model.section.kind)
        cells["layer_count"] = len(getattr(model.section, "layers", ()))
    if model.creep:
        stages = model.creep.stages or ()
        cells.update({"case": CASES.index(model.creep.case), "stage_count": len(stages)})
        cells.update({f"stage_{index}_creeps": float(stage.creeps) for index, stage in enumerate(stages)})
    cells.update(UNITS[model.units]._asdict())
    cells.setdefault("action_position", math.nan)
    cells.update(law_points=flat.points.shape[1], axis_count=0, joint_count=0)
    if fit:
        of_survey, points = placed(fit, flat.points)
        cells.update(of_survey)
        flat = flat._replace(points=points, survey=fit.survey)
    for name in ("span", "rise", "offset") if model.arch else ():
        if math.isnan(cells[name]):
            cells[name] = cells.get(f"survey_{name}", 0.0)
    return flat


def _changed_law(law: Any, name: str, parameter: Parameter, value: Any) -> Any:
    if parameter.name == name:
        return value
    if parameter.name == f"{name}_scale":
        return (np.array(law) * ([1.0, value] if np.ndim(law) == 2 else value)).tolist()
    old = np.broadcast_to(law, 3).tolist()
    return [value if f"{name}_{place}" in parameter.cells else old[k] for k, place in enumerate(_PLACES)]


def with_values(model: "Model", values: Mapping[str, Any]) -> dict[str, Any]:
    """The tables of a model file in which these parameters have these values."""
    flat, tables = flatten(model), model.model_dump()
    if "run" in values:
        tables["analysis"]["run"] = values["run"]
    given = {flat.find(name).name: value for name, value in values.items() if name != "run"}
    for parameter in flat.parameters.values():
        *route, key = parameter.path
        table: Any = tables
        for step in route:
            table = table[step]
        is_law = f"{key}_scale" in flat.cells and len(route) == 1
        if is_law and parameter.name == key and np.ndim(table[key]) == 2 and "span" in given:
            table[key] = (np.array(table[key]) * [given["span"] / flat.cells["span"], 1.0]).tolist()  # as in a sweep
        if parameter.name in given:
            value = given[parameter.name]
            if isinstance(parameter.accepts, Limits) and parameter.accepts.pair:
                value = [
                    value if parameter.name.endswith(end) else old
                    for end, old in zip(_ENDS, table[key] or (0, 0), strict=True)
                ]
            table[key] = _changed_law(table[key], str(key), parameter, value) if is_law else value
    # A sweep over a choice ignores the keys that a choice has no use for, and so does one of its variants.
    shape, profile = (plain_name(given.get(name, "")) for name in ("shape", "profile"))
    if shape == "straight":
        tables["arch"]["rise"] = None
    if shape not in ("", "pointed"):
        tables["arch"] |= {"radius": None, "crown": "joint"}
    if plain_name(given.get("division", "")) == "points" and "segments" not in given:
        tables["arch"]["segments"] = DEFAULT_SEGMENTS
    if profile == "rectangle":
        tables["section"] |= {"slab": None, "web": None}
    return tables
