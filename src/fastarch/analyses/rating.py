"""Which lorries may cross: the collapse multiplier under each vehicle of each level."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant

from ..batch.bridge import block_rule, road_rule
from ..batch.cells import view_of
from ..batch.columns import STATUSES, Columns, Labels, known_values, on_one_scale
from ..batch.directions import one_way_notices
from ..batch.notices import Notice, load_acts, warning
from ..batch.variants import Variants
from ..batch.vehicle import rated_cells, vehicle_faults
from ..model.document import Document
from ..model.faults import Fault, varies
from ..model.rating import MAX_LEVELS, NO_LEVEL, Level, RatedVehicle, levels_of
from ..model.standards import CS454_LONGEST_SPAN
from ..showing.grids import shown
from . import Analysis, Check, Extreme, Floats, Valid, Worst, collapse, lowest_on_one_scale, solved
from .collapse import Collapse
from .collapse_columns import collapse_columns, collapse_cost
from .collapse_notices import collapse_notices
from .paths import is_fixed_at

_NUMBERS = range(1, MAX_LEVELS + 1)
_OTHER_LIVE_LOADS = ("vertical", "horizontal", "seismic", "pressure", "live point", "live patch")
_WORST_FIRST = (code.INVALID, code.FAILS_UNDER_DEAD_LOAD, code.NOT_CONVERGED, code.OK)


@dataclass(frozen=True)
class LevelResult:
    """`multiplier` is None if its vehicles make no mechanism, or if it has no result."""

    name: str
    multiplier: float | None
    vehicle: str | None
    passes: bool


@dataclass(frozen=True)
class Rating(Worst):
    """`level` is the heaviest that passes with all lighter ones, or "none".

    `multiplier` and `vehicle` are those of the first level, and `collapse` is the proof of that multiplier.
    """

    status: str
    level: str
    multiplier: float | None
    vehicle: str | None
    levels: tuple[LevelResult, ...]
    warning: str | None
    collapse: Collapse = field(repr=False)
    proved_for: RatedVehicle = field(repr=False, metadata={"json": False})
    lane_proved: bool = field(default=False, repr=False, metadata={"json": False})  # under every vehicle


def _levels(model: Document) -> tuple[Level, ...]:
    assert model.rating
    return levels_of(model.rating, model.units)


def _vehicles(model: Document) -> list[RatedVehicle]:
    """Each once, though several levels have it."""
    return list(dict.fromkeys(vehicle for level in _levels(model) for vehicle in level.vehicles))


def _views(model: Document, v: Variant) -> Iterator[Variant]:
    cells = vars(v)["cells"]
    return (view_of(cells | rated_cells(cells, vehicle, model.units)) for vehicle in _vehicles(model))


def under(variants: Variants, vehicle: RatedVehicle) -> Variants:
    """The same variants, crossed by this vehicle in the place of their own."""
    model = variants.model
    own = variants.with_cells(rated_cells(variants.cells, vehicle, model.units))
    crossing = vehicle.model_copy(update={"both_ways": True})
    own.model = model.model_copy(update={"loads": model.loads.model_copy(update={"vehicle": crossing})})
    own.mechanisms = {}
    return own


def _scales_vehicle_alone(v: Variant) -> bool:
    """In every variant, whatever the values in the batch."""
    others = [load_acts(v, load) for load in _OTHER_LIVE_LOADS]
    is_alone = not any(map(varies, [*others, v.loads.lane])) and not any([*others, v.loads.lane])
    return is_alone and is_fixed_at(v.analysis.scaling, code.SCALE_LIVE)


def _crossings(variants: Variants, valid: Valid) -> dict[RatedVehicle, Any]:
    """The columns of collapse under each vehicle. Where λ is inverse to its load, one single axle serves for all."""
    found, singles = dict[RatedVehicle, Any](), dict[RatedVehicle, tuple[float, Any]]()
    for vehicle in _vehicles(variants.model):
        load, *more = vehicle.axles or (0.0,)
        if more or load <= 0.0 or not _scales_vehicle_alone(variants.v):
            found[vehicle] = collapse_columns(under(variants, vehicle), valid, False)
            continue
        alike = vehicle.model_copy(update={"name": None, "axles": None})
        if alike not in singles:
            singles[alike] = load, collapse_columns(under(variants, vehicle), valid, False)
        first, columns = singles[alike]
        found[vehicle] = columns | {"multiplier": columns["multiplier"] * (first / load)}
    return found


def _status(each: list[Any]) -> Labels:
    codes = np.array([columns["status"].codes for columns in each])
    found = np.select([(codes == status).any(axis=0) for status in _WORST_FIRST], _WORST_FIRST, code.NO_MECHANISM)
    return Labels(found.astype(np.int8), STATUSES)


def _level_columns(number: int, level: Level, each: list[Any], variants: Variants) -> Columns:
    """A vehicle that has no result governs, and leaves the level with none."""
    carried = np.array([on_one_scale(columns) for columns in each])
    least, titles = carried.min(axis=0), [vehicle.title(variants.model.units) for vehicle in level.vehicles]
    names = list(dict.fromkeys(titles))
    is_limited = np.isfinite(least) & (least >= 0.0)
    governing = np.take([*map(names.index, titles)], carried.argmin(axis=0))
    return {
        f"level{number}_multiplier": np.where(is_limited, least, np.nan),
        f"level{number}_vehicle": Labels(np.where(is_limited, governing, -1).astype(np.int16), names),
        f"level{number}_ratio": least / variants.v.rating.required,
        f"level{number}_carried": least,
        f"level{number}_place": carried.argmin(axis=0),
    }


def _columns(variants: Variants, valid: Valid) -> Columns:
    levels = _levels(variants.model)
    found = _crossings(variants, valid)
    own: Any = {}
    for number, level in enumerate(levels, 1):
        own |= _level_columns(number, level, [found[vehicle] for vehicle in level.vehicles], variants)
    carried = np.array([own[f"level{number}_carried"] for number in range(1, len(levels) + 1)])
    passed = np.logical_and.accumulate(carried[::-1] >= variants.v.rating.required, axis=0).sum(axis=0)
    status, warnings = _status(list(found.values())), [columns["warning"] for columns in found.values()]
    is_rated = (status.codes != code.INVALID) & (status.codes != code.NOT_CONVERGED)
    any_warning = np.bitwise_or.reduce([each.codes + 1 for each in warnings]) - 1
    return {
        "status": status,
        "level": Labels(
            np.where(is_rated, len(levels) - passed, -1).astype(np.int8), [*(each.name for each in levels), NO_LEVEL]
        ),
        "multiplier": np.where(is_rated, own["level1_multiplier"], np.nan),
        "vehicle": own["level1_vehicle"],
        **own,
        "passed": np.where(is_rated, passed, np.nan),
        "least": carried.min(axis=0),
        "lane_proved": np.all([columns.get("lane_proved", valid) for columns in found.values()], axis=0),
        "warning": Labels(any_warning.astype(np.int8), warnings[0].names),
    }


def _with_values(result: Rating, values: dict[str, Any]) -> Rating:
    levels = list(result.levels)
    for number, level in enumerate(levels, 1):
        if f"level{number}_ratio" in values:
            multiplier, vehicle, ratio = (
                values[f"level{number}_{part}"] for part in ("multiplier", "vehicle", "ratio")
            )
            levels[number - 1] = LevelResult(level.name, multiplier, vehicle, (ratio or 0.0) >= 1.0)
    own = {name: values[name] for name in ("level", "multiplier", "vehicle") if name in values}
    return dataclasses.replace(result, levels=tuple(levels), **own)


def _result(variants: Variants) -> Rating:
    row, levels = known_values(solved(variants, "rating")), _levels(variants.model)
    vehicle = levels[0].vehicles[row["level1_place"]]
    proof = collapse.ANALYSIS.result(under(variants, vehicle))
    unrated = tuple(LevelResult(level.name, None, None, False) for level in levels)
    found = Rating(row["status"], NO_LEVEL, None, None, unrated, row["warning"], proof, vehicle, row["lane_proved"])
    return _with_values(found, row)


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield from block_rule(v)
    for own in _views(model, v):
        yield from vehicle_faults(own, "rating_vehicle_")
        yield from road_rule(model, own, points)


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    assert model.rating
    is_cs454 = isinstance(model.rating.levels, str)
    if is_cs454 or any(vehicle.standard for vehicle in _vehicles(model)):
        yield Notice(True, "The rating's axle loads are second-hand: check them against the standard.")
    yield Notice(
        True, "The rating's factors are your own, and so are its impact, its width and the required multiplier."
    )
    spans = [v.arch.span, *(v.viaduct.each[index].span for index in range(int(v.viaduct.listed)))]
    is_long = sum(span * v.units.metre > CS454_LONGEST_SPAN for span in spans) > 0
    text = f"Above a span of {CS454_LONGEST_SPAN:g} m, CS454 asks for a distributed load too. The rating adds none."
    yield Notice(is_long & is_cs454, warning("the rating has no distributed load", text))
    yield Notice(bool(model.loads.vehicle), "In the rating, each of its vehicles replaces loads.vehicle, and its keys.")
    text = "The rating is by the collapse multiplier alone, and shear limits no level."
    yield Notice(collapse.ANALYSIS.reports_shear(model), warning("shear is not rated", text))
    for own in _views(model, v):
        yield from collapse_notices(model, own)
        yield from one_way_notices(own, (), False)


def _finding(result: Rating, is_alone: bool) -> tuple[str, str]:
    names = [level.name for level in result.levels]
    failed = [level for level in result.levels if not level.passes]
    if not failed or failed[-1].multiplier is None:
        least = "" if result.multiplier is None else f", which reaches {shown(result.multiplier)}"
        return f"the rating is {shown(result.level)}{least}", "level"
    stated = "the bridge passes no level" if result.level not in names else f"the rating is {shown(result.level)}"
    level = failed[-1]
    return (
        f"{stated}, as {shown(level.name)} reaches only {shown(level.multiplier)} under {shown(level.vehicle)}",
        "level",
    )


def _checks(model: Document, v: Variant, row: dict[str, Any]) -> Iterator[Check]:
    for number, level in enumerate(_levels(model), 1):
        vehicle = row[f"level{number}_vehicle"]
        name = f"rating: {level.name}" + f", under {vehicle}" * bool(vehicle)
        yield Check(name, row[f"level{number}_carried"], v.rating.required)


def _of_level(number: int) -> Extreme:
    fields = [f"level{number}_{part}" for part in ("multiplier", "vehicle", "ratio")]
    return lowest_on_one_scale(fields[2], *fields, *["multiplier", "vehicle"] * (number == 1))


ANALYSIS = Analysis(
    "rating",
    _columns,
    _result,
    lambda variants: sum(collapse_cost(under(variants, vehicle)) for vehicle in _vehicles(variants.model)),
    assumption=(
        "Rating: one vehicle at a time crosses the whole width that is modelled, both ways. Its multiplier is that of "
        "collapse, in which displacements are small."
    ),
    needs=lambda model: ("arch", "section", "rating"),
    rules=_rules,
    notices=_notices,
    modes=lambda model: ("level",),
    carries=lambda v, columns: columns["least"],
    target=lambda v: v.rating.required,
    amended=_with_values,
    checks=_checks,
    witness=lambda variants, result: (under(variants, result.proved_for), result.collapse),
    extremes=(lowest_on_one_scale("passed", "level", "passed"), *map(_of_level, _NUMBERS)),
    unlisted=(
        *("passed", "least", "lane_proved", "warning"),
        *(f"level{number}_{part}" for number in _NUMBERS for part in ("ratio", "carried", "place")),
    ),
    summary={"level": "level", "multiplier": "multiplier of the first level"},
    finding=_finding,
    is_ranked=False,
    finest=1280,
    uses_resistance=True,
    takes_piers=True,
    takes_rings=True,
    takes_mitred_extrados=True,
)
