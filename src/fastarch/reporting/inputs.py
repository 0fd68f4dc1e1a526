"""Every value that a calculation used, defaults too, in words and rounded."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels.sections.reinforced.materials import secant_modulus

from ..analyses import TAKE_OFF, named
from ..batch.cells import view_of
from ..batch.editing import CASE_KEYS
from ..batch.frame import deck_view
from ..batch.parameters import Route
from ..batch.vehicle import traffic_of
from ..model.analysis import NAMES
from ..model.fields import Limits
from ..model.rating import RatedVehicle, levels_of
from ..model.table import Table, keys_of
from ..model.units import FORCE, LENGTH, LINE_LOAD, STRESS, size_in
from ..model.vehicle import Vehicle
from ..showing.grids import Grid
from ..showing.words import heading_for, words_for, words_of
from ..solving.model import Model, flat_of

DIGITS = 5
_MOST_POINTS_IN_A_ROW = 4
_FIRST = ("kind", "standard", "axles", "spacings", "name")
_TABLES = ("arch", "section", "deck", "tie", "fill", "viaduct", "loads", "actions", "service", "creep", "rating")


class Block(NamedTuple):
    heading: str
    grids: list[Grid]


class _Place(NamedTuple):
    """A table, and where it is."""

    model: Model
    table: Any
    path: Route

    @property
    def cells(self) -> dict[str, float]:
        return flat_of(self.model).cells

    def leaves_unread(self, key: str) -> bool:
        readers = {name for name in NAMES if key in named(name).also_reads}
        return bool(readers) and readers.isdisjoint(self.model.analysis.run)

    def anywhere(self, *names: str) -> bool:
        """Whether the model or a load case gives one of these loads or factors a value of its own."""
        models: list[Any] = [self.model, *(case.model for case in flat_of(self.model).cases)]
        fields = type(self.model.loads).model_fields
        return any(getattr(own.loads, name) != fields[name].default for own in models for name in names)


def _modulus(p: _Place) -> Any:
    v = view_of(p.cells)
    return secant_modulus(deck_view(v) if p.path[0] == "deck" else v) if p.table.kind == "rc" else None


def _omits(p: _Place) -> Any:
    return traffic_of(p.table, p.model.units).omits_relieving if isinstance(p.table, Vehicle) else None


# What is used where a key has no value. The others that have none are not used.
_IN_ITS_ABSENCE: dict[str, Callable[[_Place], Any]] = {
    **{f"arch.{name}": (lambda p, name=name: p.cells[f"arch.{name}"]) for name in ("span", "rise", "offset")},
    "arch.division": lambda p: "angle" if p.table.shape in ("circle", "ellipse", "pointed") else "x",
    "arch.imperfection": lambda p: p.cells["arch.span"] / 500.0,
    "arch.support_stiffness": lambda p: "rigid",
    "arch.survey_tolerance": lambda p: "as the points scatter",
    "section.modulus": _modulus,
    "section.compressive_strength": lambda p: "unlimited",
    "section.friction": lambda p: "no joint slides",
    "section.ring_friction": lambda p: "that of the joints",
    "section.steel_modulus": lambda p: 200e3 / size_in(p.model.units, STRESS),
    "section.cot_theta": lambda p: "the best from 1 to 2.5",
    "section.squash_load": lambda p: "unlimited",
    "fill.friction_angle": lambda p: "none, so it does not resist",
    "fill.width": lambda p: p.cells.get("section.width"),
    "fill.backing_strength": lambda p: "that of the ring",
    **dict.fromkeys(("deck.post_strength", "tie.strength"), lambda p: "unlimited"),
    **dict.fromkeys(("deck.post_stiffness", "tie.stiffness"), lambda p: "rigid"),
    "tie.level": lambda p: "at the springings",
    "loads.temperature_factor": lambda p: "that of the live loads, and the multiplier",
    "vehicle.at": lambda p: "the worst",
    "vehicle.both_ways": lambda p: bool(p.table.standard),
    "vehicle.omit_relieving": _omits,
    "vehicle.impact": lambda p: 1.0,
    "vehicle.lift_off": lambda p: False,
    "vehicle.length": lambda p: 0.0,
}
# Keys that have a value, but are used only where this holds.
_IS_USED: dict[str, Callable[[_Place], Any]] = {
    **dict.fromkeys(("arch.y_down", "arch.survey_tolerance"), lambda p: p.table.points),
    "arch.crown": lambda p: p.table.shape == "pointed",
    "arch.funicular_share": lambda p: p.table.shape == "funicular",
    "section.thermal_expansion": lambda p: p.anywhere("temperature"),
    "section.ring_friction": lambda p: p.table.rings > 1,
    **dict.fromkeys(("section.bent_area", "section.bent_angle"), lambda p: p.table.bent_area),
    "fill.dispersal_angle": lambda p: p.table.dispersal != "none",
    "fill.mobilisation": lambda p: p.table.friction_angle is not None,
    "fill.backing_strength": lambda p: p.table.backing is not None,
    "loads.fill_factor": lambda p: p.model.fill,
    "loads.surfacing_factor": lambda p: p.model.fill and p.model.fill.surfacing,
    "loads.temperature_factor": lambda p: p.anywhere("temperature"),
    **{
        f"loads.{name}": (lambda p, name=name: p.anywhere(name))
        for name in ("dead", "vertical", "horizontal", "seismic", "pressure", "lane", "spread", "shrinkage")
    },
    **dict.fromkeys(("vehicle.positions", "vehicle.both_ways"), lambda p: getattr(p.table, "at", None) is None),
    **dict.fromkeys(("analysis.require", "rating.levels"), lambda p: False),  # they have tables of their own
}


def rounded(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple | list):
        return ", ".join(f"({rounded(each)})" if isinstance(each, tuple | list) else rounded(each) for each in value)
    if not isinstance(value, float | int):
        return str(value)
    short = float(f"{value:.{DIGITS}g}") + 0.0
    return f"{short:,.0f}" if 1e4 <= abs(short) < 1e15 else f"{short:.{DIGITS}g}"


def _row(words: str, value: Any, unit: str, limits: Any) -> tuple[str, str, str]:
    text = rounded(value)
    if isinstance(limits, Limits) and np.ndim(value) == 1 and limits.law:
        text = "{} left, {} crown, {} right".format(*map(rounded, value))
    elif isinstance(limits, Limits) and np.ndim(value) == 1 and limits.pair:
        text = " to ".join(map(rounded, value))
    elif isinstance(limits, Limits) and np.ndim(value) == 2 and limits.law:
        text = ", ".join(f"{rounded(y)} at x = {rounded(x)}" for x, y in value)
    return words, text, "" if isinstance(value, str) else unit


def _standard_rows(vehicle: Vehicle, units: str) -> Iterator[tuple[str, str, str]]:
    traffic, length = traffic_of(vehicle, units), LENGTH.label(units)
    yield words_for(["axles"]), rounded(traffic.axles), FORCE.label(units)
    yield from [(words_for(["spacings"]), rounded(traffic.spacings), length)] * bool(traffic.spacings)
    if traffic.most_stretch:
        yield (
            f"Spacing {traffic.gap + 1} is up to",
            rounded(traffic.spacings[traffic.gap] + traffic.most_stretch),
            length,
        )
    yield from [("Its lane load", rounded(traffic.lane), LINE_LOAD.label(units))] * bool(traffic.lane)
    yield from [("Which begins beyond the axles by", rounded(traffic.lane_gap), length)] * (traffic.lane_gap > 0.0)


def _blocks_of(place: _Place) -> Iterator[Block]:
    model, table, path = place
    own_kind: type[Table] = type(table)
    kind = next(step for step in reversed(path) if isinstance(step, str))
    rows, grids, within = [], [], list[_Place]()
    for name, key in sorted(keys_of(own_kind).items(), key=lambda item: item[0] not in _FIRST):
        value, entry, unit = getattr(table, name), f"{kind}.{name}", key.dimension.label(model.units)
        if place.leaves_unread(entry) or not (table.uses(name) and _IS_USED.get(entry, bool)(place)):
            continue
        if value is None and entry in _IN_ITS_ABSENCE:
            value = _IN_ITS_ABSENCE[entry](place)
        if isinstance(value, Table):
            within.append(_Place(model, value, (*path, name)))
        elif isinstance(value, tuple) and value and isinstance(value[0], Table):
            within += [_Place(model, each, (*path, name, index)) for index, each in enumerate(value)]
        elif np.ndim(value) == 2 and len(value) > _MOST_POINTS_IN_A_ROW and name != "posts":
            own = getattr(table, "points_unit", None) if name == "points" else None
            header = f"x ({own or LENGTH.label(model.units)})", f"{words_for([*path, name])} ({own or unit or '-'})"
            grids.append(Grid(header, [tuple(map(rounded, pair)) for pair in value]))
        elif value is not None and value != ():
            rows.append(_row(words_for([*path, name]), value, unit, key.accepts))
            rows += _standard_rows(table, model.units) if name == "standard" else ()
    if rows or grids:
        yield Block(heading_for(path), [Grid((), rows), *grids])
    for each in within:
        yield from _blocks_of(each)


def _own_keys(vehicle: RatedVehicle, units: str) -> str:
    given = vehicle.model_dump(exclude_defaults=True, exclude={"name", "axles", "spacings", "standard"})
    return "; ".join(
        f"{words_for(['vehicle', name])}: {rounded(value)} {keys_of(Vehicle)[name].dimension.label(units)}".strip()
        for name, value in given.items()
    )


def _levels(model: Model) -> Block:
    assert model.rating
    units = model.units
    header = ["level", "vehicle", f"axle loads ({FORCE.label(units)})", f"spacings ({LENGTH.label(units)})", "its own"]
    rows = [
        (level.name, each.title(units), *map(rounded, traffic_of(each, units)[:2]), _own_keys(each, units))
        for level in levels_of(model.rating, units)
        for each in level.vehicles
    ]
    width = len(header) - (not any(row[-1] for row in rows))
    source = f" of {model.rating.levels}" * isinstance(model.rating.levels, str)
    return Block(f"Rating: the levels{source}", [Grid(header[:width], [row[:width] for row in rows])])


def _changes(model: Model, heading: str, given: dict[str, Any], own: Any) -> Iterator[Block]:
    """Of a load case. `own` is that as a model."""
    rows = [(words_for(["run"]), rounded(given["run"]), "")] if "run" in given else []
    rows += [("Vehicle", "its own" if own.model.loads.vehicle else "none", "")] * ("vehicle" in given)
    for name, value in given.items():
        if name not in CASE_KEYS:
            parameter = own.flat.find(name)
            unit = parameter.dimension.label(model.units)
            rows.append(
                _row(
                    words_of(parameter.name, parameter.path), "none" if value == [] else value, unit, parameter.accepts
                )
            )
    yield Block(heading, [Grid((), rows or [("As above", "", "")])])
    if "vehicle" in given and own.model.loads.vehicle:
        for block in _blocks_of(_Place(model, own.model.loads.vehicle, ("loads", "vehicle"))):
            yield block._replace(heading=f"{heading}: vehicle")


def values_used(model: Model) -> Iterator[Block]:
    flat = flat_of(model)
    for name in (*_TABLES, *["prices"] * (TAKE_OFF in model.analysis.run), "analysis"):
        if (table := getattr(model, name)) and (model.arch or name != "loads"):
            yield from _blocks_of(_Place(model, table, (name,)))
        if name == "rating" and model.rating:
            yield _levels(model)
    if model.variables:
        yield Block("Variables", [Grid((), [(name, rounded(value), "") for name, value in model.variables.items()])])
    if flat.shaping:
        yield from _changes(model, "The axis is shaped for", model.shaped_for, flat.shaping)
    for given, case in zip(model.load_cases, flat.cases, strict=True):
        yield from _changes(model, f"Load case “{case.name}”", given, case)
