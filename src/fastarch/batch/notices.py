"""What a run must say beside its numbers: where the user's arch, survey or load is not the model that is solved.

A notice is a *warning* if the result may be too high, and else a remark.
"""

import functools
import logging
import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant

from ..model.document import Document
from ..model.expressions import expression_of
from ..model.faults import absent, anywhere, present
from ..model.loads import Loads
from .columns import Labels
from .flat import Flat
from .survey.axis import Survey

log = logging.getLogger("fastarch")

IMPOSED = ("temperature", "spread", "shrinkage")  # the loads that are no forces
_SHORTEST_SPAN, _LONGEST_SPAN = 0.1, 1500.0  # metres


class WarningText(str):
    """The text of a warning. The verdict names it by its `topic`. Several that are joined keep their `parts`."""

    topic: str
    parts: tuple["WarningText", ...] = ()


def warning(topic: str, text: str) -> WarningText:
    made = WarningText(text)
    made.topic = topic
    return made


class Notice(NamedTuple):
    where: Any  # true for the variants that it is about
    text: str
    unless: str = ""  # a result column: where that is true, it need not be said


def warnings_in(texts: Iterable[str]) -> list[str]:
    return [text for text in dict.fromkeys(texts) if isinstance(text, WarningText)]


def name_warnings(texts: Iterable[str]) -> str:
    """As a sentence; empty if there are none."""
    topics = list(dict.fromkeys(text.topic for text in texts if isinstance(text, WarningText)))
    return f"{'Warnings' if topics[1:] else 'Warning'}: {'; '.join(topics)}." if topics else ""


@functools.cache
def combinations_of(*warnings: WarningText) -> tuple[WarningText, ...]:
    """The names of a column of warnings. The bits of a row's code, plus one, say which of them hold."""
    names = []
    for bits in range(1, 2 ** len(warnings)):
        parts = tuple(text for k, text in enumerate(warnings) if bits >> k & 1)
        names.append(warning("", "; and ".join(parts)))
        names[-1].parts = parts
    return tuple(names)


def all_true(warnings: Sequence[WarningText], *conditions: Any) -> Labels:
    """In each row, every warning whose condition holds."""
    bits = sum(np.asarray(condition).view(np.int8) << k for k, condition in enumerate(conditions))
    return Labels(np.asarray(bits - 1, np.int8), combinations_of(*warnings))


def counted(notices: Iterable[Notice], valid: Any) -> dict[str, int]:
    """How many of the valid variants each notice is about. Those about none are left out."""
    about: dict[str, Any] = {}
    for where, text, _ in notices:
        if where is not False:
            about[text] = about[text] | where if text in about else where
    counts = {text: int(np.count_nonzero(where & valid)) for text, where in about.items()}
    return {text: count for text, count in counts.items() if count}


def announce(by_analysis: Iterable[dict[str, int]], variants: int = 1) -> None:
    """Each once, though several analyses share it."""
    for text, count in {text: count for counts in by_analysis for text, count in counts.items()}.items():
        label, share = "Warning: " * isinstance(text, WarningText), f" ({count:,} of {variants:,} variants)"
        log.warning("%s%s%s", label, text, share * (count != variants))


def counted_notice(text: str, count: int) -> str:
    return f"{'Warning' if isinstance(text, WarningText) else 'Notice'}, for {count:,} variants: {text}"


def warned(analysis: str, found: Labels | str | None) -> Iterator[Notice]:
    """From the `warning` of a result, or from that column of a batch."""
    rows: list[tuple[Any, Any]] = [(True, found)] if isinstance(found, str) else []
    if isinstance(found, Labels):
        rows = [(found.codes == code, found.names[code]) for code in range(found.codes.max(initial=-1) + 1)]
    for where, whole in rows:
        for text in whole.parts or [whole]:
            yield Notice(where, warning(text.topic, f"In the {analysis} analysis, {text}."))


def _local_acts(v: Variant, kind: int, live_only: bool) -> Any:
    acts: Any = False
    for load in (v.loads.local[index] for index in range(int(v.loads.local_count))):
        if load.type == kind and not (live_only and load.dead):
            acts = acts | (load.vertical != 0.0) | (load.horizontal != 0.0)
    return acts


def load_acts(v: Variant, load: str) -> Any:
    """Whether a key of [loads] holds a load. "live point", "live patch" and "moving vehicle" name a part of one."""
    kind, _, key = load.rpartition(" ")
    if key in ("point", "patch"):
        return _local_acts(v, code.POINT_LOAD if key == "point" else code.PATCH_LOAD, kind == "live")
    if key == "vehicle":
        return (v.vehicle.scale != 0.0) & (not kind or absent(v.vehicle.at))
    value = getattr(v.loads, key)
    if key == "lane":
        return (value != 0.0) | (v.vehicle.lane * v.vehicle.scale != 0.0)
    if key == "temperature":
        return (abs(value.low) > 0.0) | (abs(value.high) > 0.0)
    if key in ("dead", "vertical", "horizontal"):
        return ((value.left != 0.0) | (value.crown != 0.0) | (value.right != 0.0)) & (value.scale != 0.0)
    return value != 0.0


def has_loads(model: Document, v: Variant) -> Any:
    if model.arch is None:
        return model.loads != Loads()
    return functools.reduce(operator.or_, (load_acts(v, key) for key in Loads.model_fields if "factor" not in key))


def left_out(v: Variant, analysis: str, loads: Iterable[str], mend: str, harmless: bool = False) -> Iterator[Notice]:
    """Warnings, unless the load cannot change what the analysis is asked."""
    for load in loads:
        if (acts := load_acts(v, load)) is not False:
            kind, _, key = load.rpartition(" ")
            named = "the live part of " * (kind == "live") + f"loads.{key}"
            named += ", and the vehicle's own" * (key == "lane" and anywhere(v.vehicle.lane))
            text = f"The {analysis} analysis leaves out {named}; {mend}."
            yield Notice(acts, text if harmless else warning(f"{analysis} leaves out loads.{key}", text))


def _fit_notices(survey: Survey, unit: str) -> Iterator[str]:
    distances = f"{survey.rms_distance:.2g} {unit} from it (rms), and {survey.greatest_distance:.2g} {unit} at most"
    if survey.smoothed:
        yield f"The axis is a smooth curve fitted to the {survey.points} points, which lie {distances}."
    if survey.reordered:
        yield "The points are not listed along the curve, and are put in order."
    if survey.merged:
        yield f"{survey.merged} of the {survey.points} points repeat a neighbour, and are merged with it."
    if survey.strays:
        yield warning(
            "some surveyed points are left out",
            f"{survey.strays} of the {survey.points} points lie far off the line of their neighbours, up to "
            f"{survey.greatest_distance:.2g} {unit}, and are left out. If they are right, set survey_tolerance = 0.",
        )
    if survey.corner is not None:
        yield warning(
            "the axis rounds off a corner",
            f"The points turn a corner near x = {survey.corner:.4g} {unit}, which the axis rounds off. "
            'For a pointed arch, use shape = "pointed".',
        )


def _span_survey_notices(flat: Flat, v: Variant, unit: str) -> Iterator[Notice]:
    levels = [
        0.0,
        *(v.viaduct.piers[index].level for index in range(int(v.viaduct.listed_piers))),
        *[0.0] * code.MAX_SPANS,
    ]
    for number, survey in flat.span_surveys:
        for text in _fit_notices(survey, unit):
            whole = f"Span {number}: {text}"
            yield Notice(True, warning(text.topic, whole) if isinstance(text, WarningText) else whole)
        climb = levels[number] * (number < v.viaduct.spans) - levels[number - 1]
        text = (
            f"The points of span {number} end {survey.offset:.3g} {unit} above their start, and are tilted to meet the "
            "tops of its piers. Give those their level."
        )
        yield Notice(abs(climb - survey.offset) > 0.005 * survey.span, warning("a span's survey is tilted", text))


def survey_notices(flat: Flat, v: Variant, unit: str) -> Iterator[Notice]:
    yield from _span_survey_notices(flat, v, unit) if flat.span_surveys else ()
    if flat.survey is None:
        return
    yield from (Notice(True, text) for text in _fit_notices(flat.survey, unit))
    yield Notice(
        (v.arch.survey_tolerance == 0.0) & (flat.survey.scatter > 0.0),
        warning(
            "the axis follows the survey's scatter",
            f"The points scatter by about {flat.survey.scatter:.2g} {unit}, and survey_tolerance = 0 makes the "
            "axis follow every wiggle, which can change the result several times over. Remove it to fit a smooth axis.",
        ),
    )
    metres, stretch, topic = v.arch.span * v.units.metre, v.arch.span / v.survey.span, "the unit of the points"
    yield Notice(
        (metres < _SHORTEST_SPAN) | (metres > _LONGEST_SPAN),
        warning(topic, f"The points span {flat.survey.span:.4g} {unit}. If they are in another unit, set points_unit."),
    )
    yield Notice(
        ((stretch > 2.0) | (stretch < 0.5)) & (v.arch.rise == v.survey.rise),
        warning(
            topic,
            f"The points span {flat.survey.span:.4g} {unit}, far from the stated span. They are stretched "
            f"along x alone, and keep their rise of {flat.survey.rise:.4g} {unit}. If their unit is not the model's, "
            "set points_unit.",
        ),
    )


def law_notices(flat: Flat) -> Iterator[Notice]:
    """A table of points in millimetres covers a span in metres too, with its first thousandth."""
    for parameter in flat.parameters.values() if flat.cells["law_points"] else ():
        if (
            parameter.is_whole_law
            and parameter.law != "fill.road"
            and (count := int(flat.cells.get(f"{parameter.law}.count", 0)))
        ):
            reach = flat.points[code.AT, int(flat.cells[f"{parameter.law}.first"]) + count - 1]
            text = f"The points of {parameter.key} run on to {reach:.3g} spans, and only those on the span are used."
            yield Notice(
                bool(reach > 2.0), warning(f"the unit of {parameter.key}", f"{text} Check the unit of their x.")
            )


def idle_variables(model: Document) -> Iterator[Notice]:
    """A sweep over one would give the same arch in every row."""
    read = {name for text in model.links.values() for name in expression_of(text).names}
    for name in model.variables:
        yield Notice(name not in read, f"No link reads the variable {name}, so it does not change the arch.")


def funicular_notices(v: Variant) -> Iterator[Notice]:
    if anywhere(funicular := v.arch.shape == code.FUNICULAR):
        for load in (v.loads.local[index] for index in range(int(v.loads.local_count))):
            pushes = funicular & (load.horizontal != 0.0) & bool(load.dead)
            yield Notice(
                pushes, "The funicular axis follows the vertical dead loads alone, so the horizontal ones bend it."
            )


def fill_pushes(v: Variant) -> Any:
    weighs = (v.fill.unit_weight > 0.0) | (v.fill.surfacing > 0.0)
    is_passive = present(v.fill.friction_angle) & (v.fill.mobilisation > 0.0) & weighs
    return (v.fill.is_given > 0.0) & (is_passive | (present(v.fill.backing) & (v.fill.backing_strength != 0.0)))


def resistance_left_out(v: Variant, analysis: str) -> Notice:
    return Notice(fill_pushes(v), f"The {analysis} analysis leaves out the resistance of the fill; collapse has it.")


def shaken_fill(v: Variant, relied_on: Any = True) -> Notice:
    text = (
        "The fill resists with its static passive pressure, though loads.seismic shakes it too, and shaken fill "
        "resists far less. For the ring alone, set mobilisation = 0."
    )
    return Notice(
        relied_on & fill_pushes(v) & (v.loads.seismic != 0.0), warning("seismic load on fill that resists", text)
    )


def loads_left_behind(flat: Flat, v: Variant) -> Iterator[Notice]:
    """Laws stretch with the span, and the places of point loads, patches and a parked vehicle do not."""
    own = flat.cells
    if "arch.span" not in own or not anywhere(resized := v.arch.span != own["arch.span"]):
        return
    places = {"loads.vehicle": [(v.vehicle.at, own["vehicle.at"])]}
    for index in range(int(v.loads.local_count - v.vehicle.axle_count)):
        load, cell = v.loads.local[index], f"loads.local.{index}"
        ends = [(load.start, own[f"{cell}.start"]), (load.stop, own.get(f"{cell}.stop", 0.0))]
        places.setdefault("loads.patch" if load.type == code.PATCH_LOAD else "loads.point", []).extend(ends)
    for key, pairs in places.items():
        stays = functools.reduce(operator.or_, ((x == given) & (given != 0.0) for x, given in pairs))
        text = (
            f"The span varies and laws stretch with it, but {key} stays at its x. Vary that too, or give it as a law."
        )
        yield Notice(resized & stays, warning(f"{key} stays put while the span varies", text))


def imposes(v: Variant) -> Any:
    return functools.reduce(operator.or_, (load_acts(v, load) for load in IMPOSED))


def holds_temperature(v: Variant) -> Any:
    return present(v.loads.temperature_factor) & load_acts(v, "temperature")
