"""What a run must say beside its numbers: where the user's arch, survey or load is not the model that is solved."""

import functools
import logging
import operator
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels import variant as code

from .columns import Labels
from .model.loads import Loads
from .model.model import Model
from .parameters import Flat
from .rules import Cells
from .survey.axis import Survey

log = logging.getLogger("fastarch")

_SHORTEST_SPAN, _LONGEST_SPAN = 0.1, 1500.0  # metres


class Notice(NamedTuple):
    where: Any  # true for the variants that it is about
    text: str


def counted(notices: Iterable[Notice], valid: Any) -> dict[str, int]:
    """How many of the valid variants each notice is about. Those about none are left out."""
    counts = {text: int(np.count_nonzero(where & valid)) for where, text in notices if where is not False}
    return {text: count for text, count in counts.items() if count}


def announce(by_analysis: Iterable[dict[str, int]], variants: int = 1) -> None:
    """Each once, though several analyses share it."""
    for text, count in {text: count for counts in by_analysis for text, count in counts.items()}.items():
        log.warning("%s", text if count == variants else f"{text} ({count:,} of {variants:,} variants)")


def warned(analysis: str, warning: Labels | str | None) -> Iterator[Notice]:
    """From the `warning` of a result, or from that column of a batch."""
    if isinstance(warning, str):
        yield Notice(True, f"In the {analysis} analysis, {warning}.")
    elif warning is not None:
        for number, text in enumerate(warning.names):
            yield Notice(warning.codes == number, f"In the {analysis} analysis, {text}.")


def _law_acts(cells: Cells, law: str) -> Any:
    shaped = (cells[f"{law}_left"] != 0.0) | (cells[f"{law}_crown"] != 0.0) | (cells[f"{law}_right"] != 0.0)
    return shaped & (cells[f"{law}_scale"] != 0.0)


def _local_acts(cells: Cells, kind: int, live_only: bool) -> Any:
    acts: Any = False
    for load in (f"local_{index}" for index in range(int(cells["local_count"]))):
        if cells[f"{load}_type"] == kind and not (live_only and cells[f"{load}_dead"]):
            acts = acts | (cells[f"{load}_vertical"] != 0.0) | (cells[f"{load}_horizontal"] != 0.0)
    return acts


def load_acts(cells: Cells, load: str) -> Any:
    """Whether a key of [loads] holds a load. "live point", "live patch" and "moving vehicle" name a part of one."""
    kind, _, key = load.rpartition(" ")
    if key in ("point", "patch"):
        return _local_acts(cells, code.POINT_LOAD if key == "point" else code.PATCH_LOAD, kind == "live")
    if key == "vehicle":
        return (cells.get("vehicle_scale", 0.0) != 0.0) & (not kind or cells["vehicle_at"] != cells["vehicle_at"])
    if key == "temperature":
        return (abs(cells["temperature_low"]) > 0.0) | (abs(cells["temperature_high"]) > 0.0)
    return _law_acts(cells, key) if f"{key}_scale" in cells else cells[key] != 0.0


def has_loads(model: Model, cells: Cells) -> Any:
    if model.arch is None:
        return model.loads != Loads()
    return functools.reduce(operator.or_, (load_acts(cells, key) for key in Loads.model_fields))


def left_out(cells: Cells, analysis: str, loads: Iterable[str], mend: str) -> Iterator[Notice]:
    for load in loads:
        kind, _, key = load.rpartition(" ")
        which = {"live": f"the live part of loads.{key}", "moving": "loads.vehicle, which has no place"}
        yield Notice(
            load_acts(cells, load), f"The {analysis} analysis leaves out {which.get(kind, f'loads.{key}')}; {mend}."
        )


def _fit_notices(survey: Survey, unit: str) -> Iterator[str]:
    distances = f"{survey.rms_distance:.2g} {unit} from it (rms), and {survey.greatest_distance:.2g} {unit} at most"
    if survey.smoothed:
        yield f"The axis is a smooth curve fitted to the {survey.points} points, which lie {distances}."
    if survey.merged:
        yield f"{survey.merged} of the {survey.points} points repeat a neighbour, and are merged with it."
    if survey.strays:
        yield (
            f"{survey.strays} of the {survey.points} points lie far off the line of their neighbours, up to "
            f"{survey.greatest_distance:.2g} {unit}, and are left out. If they are right, set survey_tolerance = 0."
        )
    if survey.corner is not None:
        yield (
            f"The points turn a corner near x = {survey.corner:.4g} {unit}, which the axis rounds off. "
            'For a pointed arch, use shape = "pointed".'
        )


def survey_notices(flat: Flat, cells: Cells, unit: str) -> Iterator[Notice]:
    if flat.survey is None:
        return
    yield from (Notice(True, text) for text in _fit_notices(flat.survey, unit))
    yield Notice(
        (cells["survey_tolerance"] == 0.0) & (flat.survey.scatter > 0.0),
        f"The points scatter by about {flat.survey.scatter:.2g} {unit}, and survey_tolerance = 0 makes the axis "
        "follow every wiggle, which can change the result several times over. Remove it to fit a smooth axis.",
    )
    metres, stretch = cells["span"] * cells["metre"], cells["span"] / cells["survey_span"]
    yield Notice(
        (metres < _SHORTEST_SPAN) | (metres > _LONGEST_SPAN),
        f"The points span {flat.survey.span:.4g} {unit}. If they are in another unit, set points_unit.",
    )
    yield Notice(
        ((stretch > 2.0) | (stretch < 0.5)) & (cells["rise"] == cells["survey_rise"]),
        f"The points span {flat.survey.span:.4g} {unit}, far from the stated span. They are stretched along x alone, "
        f"and keep their rise of {flat.survey.rise:.4g} {unit}. If their unit is not the model's, set points_unit.",
    )


def law_notices(flat: Flat) -> Iterator[Notice]:
    """A table of points in millimetres covers a span in metres too, with its first thousandth."""
    for name, parameter in flat.parameters.items() if flat.cells["law_points"] else ():
        if count := int(flat.cells.get(f"{name}_count", 0)):
            reach = flat.points[code.AT, int(flat.cells[f"{name}_first"]) + count - 1]
            text = f"The points of {parameter.key} run on to {reach:.3g} spans, and only those on the span are used."
            yield Notice(bool(reach > 2.0), f"{text} Check the unit of their x.")
