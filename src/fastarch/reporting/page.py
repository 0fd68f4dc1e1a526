"""Read a folder in three passes (ranges, single parameters, pairs) and write its page."""

import itertools
import math
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .. import analyses
from ..batch.requirements import MEETS
from ..plots.figure import plot
from ..showing.dimensions import titled, unit_of
from ..solving.model import Model, keys_set_in
from ..solving.solve import solve_quietly
from ..sweeping.folder import Folder
from ..sweeping.manifest import model_of
from ..sweeping.summary import shared_columns, status
from ..sweeping.variant import row_of
from . import charts
from .axes import Axes
from .bins import Points, Scale, Statistics, floats, modes_of
from .front import pareto_front
from .gallery import Gallery
from .sheet import write_sheet
from .sketches import sketches_of
from .writing import page_of, write_page

_PAIRED = 4  # the most influential parameters, whose pairs are mapped
_MOST_POINTS = 20_000
_OF_REFINEMENT = {"segments": "The segments that the tolerance needs", "error": "The error of the converged multiplier"}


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
        others = analysis.also_mapped(model) | (_OF_REFINEMENT if model.sweep and model.sweep.tolerance else {})
        yield Topic(
            name,
            f"{name}_status",
            f"{name}_{analysis.headline}" if f"{name}_{analysis.headline}" in own else next(iter(numbers), None),
            tuple(f"{name}_{mode}" for mode in analysis.modes(model) if f"{name}_{mode}" in own),
            {column: title for column, title in others.items() if f"{name}_{column}" in own},
            f"{name}_load_case" if f"{name}_load_case" in own else None,
        )


class _Drawer:
    """The pictures of one folder."""

    def __init__(self, axes: Axes, model: Model, rows: int, gallery: Gallery) -> None:
        self.axes, self.model, self.gallery = axes, model, gallery
        self.scales = axes.scales(f"{model.analysis.run[0]}_status", rows)
        self.stride = max(math.ceil(rows / _MOST_POINTS), 1) if axes.are_scattered else 0

    def _gather(self, topic: Topic, groups: Sequence[Sequence[Scale]]) -> list[Statistics]:
        found = [Statistics(group, Points(self.stride) if self.stride else None) for group in groups]
        scales = {scale.name: scale for group in groups for scale in group}
        columns = [*scales, topic.status, *filter(None, [topic.quantity]), *topic.modes]
        for table in self.axes.read(columns) if found else ():
            indices = {name: scale.index(table[name]) for name, scale in scales.items()}
            values = floats(table[topic.quantity]) if topic.quantity else np.full(table.num_rows, np.nan)
            modes = modes_of(table, topic.status, topic.modes)
            for statistics in found:
                statistics.add(indices, values, modes)
                if statistics.points:
                    places = np.array([scale.places(table[scale.name]) for scale in statistics.scales])
                    statistics.points.add(places, values, modes)
        return found

    def _other_map(self, topic: Topic, column: str, groups: list[Sequence[Scale]]) -> tuple[str, str | None]:
        found = self._gather(topic._replace(quantity=f"{topic.name}_{column}", modes=()), groups)
        if not any(bins.count.any() for bins in found):
            return topic.others[column], None
        figure = (charts.heat_maps if len(groups[0]) > 1 else charts.trends)(found, column)
        return topic.others[column], self.gallery.hang(figure, f"{topic.name} {column}")

    def _mode_map(self, maps: list[Statistics], name: str) -> dict[str, Any]:
        drawn = charts.mode_maps(maps)
        return drawn | {"image": self.gallery.hang(drawn.pop("figure"), name)}

    def pictures(self, topic: Topic) -> dict[str, Any]:
        singles = self._gather(topic, [[scale] for scale in self.scales])
        singles = singles if self.axes.are_chosen else sorted(singles, key=lambda bins: -bins.influence)
        pairs = self._gather(topic, list(itertools.combinations([bins.scales[0] for bins in singles[:_PAIRED]], 2)))
        groups, field = (
            [bins.scales for bins in pairs or singles],
            (topic.quantity or "").removeprefix(f"{topic.name}_"),
        )
        label = titled(field.replace("_", " "), unit_of(field, self.model.units))
        figures: dict[str, Any] = {}
        if any(bins.count.any() for bins in singles):
            figures = {"trends": charts.trends(singles, label), "pairs": pairs and charts.heat_maps(pairs, label)}
            figures["curves"] = pairs and charts.curves(pairs[0], label)
        found = {kind: self.gallery.hang(figure, f"{topic.name} {kind}") for kind, figure in figures.items() if figure}
        cases = self._gather(topic._replace(status=topic.case, modes=()), groups) if topic.case else []
        return found | {
            "others": [self._other_map(topic, column, groups) for column in topic.others if groups],
            "quantity": field.replace("_", " "),
            "modes": singles and self._mode_map(pairs or singles, f"{topic.name} modes"),
            "cases": cases and self._mode_map(cases, f"{topic.name} load cases"),
        }

    def extreme(self, analysis: str, label: str, row: dict[str, Any]) -> dict[str, Any]:
        variant = row_of(self.axes.folder, self.axes.manifest, row["variant"]).model.replace(run=[analysis])
        figure = plot(variant.model_copy(update={"title": ""}), solve_quietly(variant))
        shown = {name: value for name, value in row.items() if value is not None and value == value}
        return {"row": shown, "image": self.gallery.hang(figure, f"{analysis} {label}")}


def _page_of(place: Folder, out: str | os.PathLike[str] | None, gallery: Gallery, ending: str = "") -> Path:
    target = Path(out or (f"{place.store.root if place.local else 'report'}{ending}.html"))
    for path in filter(None, (target, gallery.folder and gallery.folder / "figure")):
        place.check_outside(path)
    return target


def write_row(
    folder: str | os.PathLike[str], number: int, out: str | os.PathLike[str] | None, gallery: Gallery
) -> Path:
    place = Folder.at(folder)
    model, labels = row_of(place, place.manifest(), number)
    words = [f"variant {number} of {Path(place.name).name}", *(f"{name} {text}" for name, text in labels.items())]
    return write_sheet(model, _page_of(place, out, gallery, f"-{number}"), gallery, ", ".join(words))


def write_report(
    folder: str | os.PathLike[str], out: str | os.PathLike[str] | None, asked: Sequence[str] | None, gallery: Gallery
) -> Path:
    place = Folder.at(folder)
    manifest, target = place.manifest(), _page_of(place, out, gallery)
    model, summary = model_of(place, manifest), status(folder)
    axes = Axes(place, manifest, model, asked)
    given = {*axes.parameters, *axes.links, *manifest["design"].get("labels", ())}
    kept = [column for column in shared_columns(place, manifest) if column.name not in given]
    names, drawer, sections = [column.name for column in kept], _Drawer(axes, model, summary.done, gallery), []
    for topic in _topics(model, kept) if summary.done else ():
        tally = summary.analyses[topic.name]
        rows = {"Weakest": tally.weakest, "Strongest": tally.strongest}
        extremes = {label: drawer.extreme(topic.name, label, row) for label, row in rows.items() if row}
        facts = {"name": topic.name, "tally": tally, "chance": summary.shown_probability(topic.name)}
        pictures = drawer.pictures(topic)
        wanted = {name for _, name, _ in pictures["modes"]["key"]} if pictures["modes"] else set()
        sketches = sketches_of(
            axes.read, model, [*axes.parameters, *axes.links, *names], topic.status, topic.modes, wanted
        )
        sections.append(facts | pictures | {"extremes": extremes, "sketches": sketches})
    front, title = pareto_front(axes.read, model, names, axes.parameters, gallery), model.title or "fastarch sweep"
    meeting = sum(pc.sum(table[MEETS]).as_py() for table in axes.read([MEETS])) if MEETS in names else None
    shown = {"model": model, "keys": keys_set_in(model), "manifest": manifest, "summary": summary, "meeting": meeting}
    page = page_of("page.html", title=title, sections=sections, front=front, stride=drawer.stride, **shown)
    return write_page(page, target)
