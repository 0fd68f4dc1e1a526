"""Read a folder in three passes (ranges, single parameters, pairs) and write its page."""

import itertools
import math
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .. import analyses
from ..model.fields import plain_name
from ..plots.figure import plot
from ..showing.dimensions import titled, unit_of
from ..solving.model import Model, keys_set_in
from ..solving.solve import solve_quietly
from ..sweeping.folder import Folder
from ..sweeping.manifest import model_of
from ..sweeping.summary import read_parts, shared_columns, status
from . import charts
from .bins import Scale, Statistics, floats, modes_of
from .front import pareto_front
from .sketches import sketches_of
from .writing import write_page

_PAIRED = 4  # the most influential parameters, whose pairs are mapped
Reader = Callable[[Sequence[str]], Iterator[Any]]


class Topic(NamedTuple):
    """A section of the page: the column that is plotted, and those that say what governs."""

    name: str
    status: str
    quantity: str | None
    modes: tuple[str, ...]
    others: dict[str, str]  # further columns to map, with their titles
    case: str | None  # the column of its worst load case


def _topics(model: Model, kept: list[Any]) -> Iterator[Topic]:
    """Of the columns that the folder has. Without its own, an analysis plots the first number that is kept of it."""
    for analysis in map(analyses.named, model.analysis.run):
        name = analysis.name
        own = [column.name for column in kept if column.name.startswith(f"{name}_")]
        numbers = [column.name for column in kept if column.name in own and pa.types.is_floating(column.type)]
        yield Topic(
            name,
            f"{name}_status",
            f"{name}_{analysis.headline}" if f"{name}_{analysis.headline}" in own else next(iter(numbers), None),
            tuple(f"{name}_{mode}" for mode in analysis.modes(model) if f"{name}_{mode}" in own),
            {column: title for column, title in analysis.also_mapped(model).items() if f"{name}_{column}" in own},
            f"{name}_load_case" if f"{name}_load_case" in own else None,
        )


def _scales(read: Reader, parameters: dict[str, str], statuses: list[str], rows: int, is_grid: bool) -> list[Scale]:
    """Invalid variants may have wild values, and do not set the ranges."""
    scales = [Scale(name, unit) for name, unit in parameters.items()]
    for table in read([*parameters, statuses[0]]):
        valid = table.filter(pc.not_equal(table[statuses[0]], "invalid"))
        for scale in scales:
            scale.see(valid[scale.name])
    most = 60 if is_grid else int(np.clip(math.sqrt(rows / 8), 4, 60))
    return [scale for scale in scales if len(scale.settle(most).centres)]


def _gather(read: Reader, topic: Topic, groups: Sequence[Sequence[Scale]]) -> list[Statistics]:
    found, scales = [Statistics(group) for group in groups], {scale.name: scale for group in groups for scale in group}
    for table in read([*scales, topic.status, *filter(None, [topic.quantity]), *topic.modes]) if found else ():
        indices = {name: scale.index(table[name]) for name, scale in scales.items()}
        values = floats(table[topic.quantity]) if topic.quantity else np.full(table.num_rows, np.nan)
        modes = modes_of(table, topic.status, topic.modes)
        for statistics in found:
            statistics.add(indices, values, modes)
    return found


def _other_map(read: Reader, topic: Topic, column: str, like: list[Statistics]) -> tuple[str, str | None]:
    found = _gather(read, topic._replace(quantity=f"{topic.name}_{column}", modes=()), [bins.scales for bins in like])
    draw = charts.heat_maps if len(found[0].scales) > 1 else charts.trends
    return topic.others[column], draw(found, column) if any(bins.count.any() for bins in found) else None


def _case_maps(read: Reader, topic: Topic, column: str, like: list[Statistics]) -> dict[str, Any]:
    return charts.mode_maps(_gather(read, topic._replace(status=column, modes=()), [bins.scales for bins in like]))


def _pictures(read: Reader, topic: Topic, scales: list[Scale], units: str) -> dict[str, Any]:
    singles = sorted(_gather(read, topic, [[scale] for scale in scales]), key=lambda bins: -bins.influence)
    pairs = _gather(read, topic, list(itertools.combinations([bins.scales[0] for bins in singles[:_PAIRED]], 2)))
    quantity = (topic.quantity or "").removeprefix(f"{topic.name}_").replace("_", " ")
    has_values, label = (
        any(bins.count.any() for bins in singles),
        titled(quantity, unit_of(quantity.replace(" ", "_"), units)),
    )
    return {
        "others": [_other_map(read, topic, column, pairs or singles) for column in topic.others] if singles else [],
        "quantity": quantity,
        "trends": has_values and charts.trends(singles, label),
        "heat_maps": has_values and pairs and charts.heat_maps(pairs, label),
        "modes": singles and charts.mode_maps(pairs or singles),
        "cases": singles and topic.case and _case_maps(read, topic, topic.case, pairs or singles),
    }


def _drawn(model: Model, analysis: str, row: dict[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in row.items() if value is not None and value == value}
    variant = model.replace(
        run=[analysis], **{name: given[name] for name in given.keys() - {"variant", "multiplier", "load_case"}}
    )
    return {
        "row": given,
        "image": charts.data_url(plot(variant.model_copy(update={"title": ""}), solve_quietly(variant))),
    }


def write_report(folder: str | os.PathLike[str], out: str | os.PathLike[str] | None) -> Path:
    place = Folder.at(folder)
    manifest, target = place.manifest(), Path(out or (f"{place.store.root}.html" if place.local else "report.html"))
    place.check_outside(target)
    model, summary = model_of(place, manifest), status(folder)

    def read(columns: Sequence[str]) -> Iterator[Any]:
        return (part.read(columns, use_threads=False) for part in read_parts(place, manifest) if part)

    parameters = list(map(plain_name, manifest["design"]["parameters"]))
    kept = [column for column in shared_columns(place, manifest) if column.name not in parameters]
    topics, names = _topics(model, kept), [column.name for column in kept]
    scales = _scales(
        read,
        {name: summary.units.get(name, "") for name in parameters},
        [f"{name}_status" for name in model.analysis.run],
        summary.done,
        manifest["design"].get("kind") == "grid",
    )
    sections = []
    for topic in topics if summary.done else ():
        tally = summary.analyses[topic.name]
        rows = {"Weakest": tally.weakest, "Strongest": tally.strongest}
        extremes = {label: _drawn(model, topic.name, row) for label, row in rows.items() if row}
        facts = {"name": topic.name, "tally": tally, "chance": summary.failure_probability(topic.name)}
        pictures = _pictures(read, topic, scales, model.units)
        wanted = {name for _, name, _ in pictures["modes"]["key"]} if pictures["modes"] else set()
        sketches = sketches_of(read, model, [*parameters, *names], topic.status, topic.modes, wanted)
        sections.append(facts | pictures | {"extremes": extremes, "sketches": sketches})
    front, title = pareto_front(read, model, names, parameters), model.title or "fastarch sweep"
    shown = {"model": model, "keys": keys_set_in(model), "manifest": manifest, "summary": summary}
    return write_page("page.html", target, title=title, sections=sections, front=front, **shown)
