"""What a page shows of a model with some of its parameters changed."""

import functools
import importlib
import threading
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from .. import analyses
from ..analyses import members
from ..analyses.resistance import domain_of
from ..batch.bridge import whole_length
from ..errors import InputError
from ..model.fields import Limits
from ..plots import layout
from ..plots.figure import plot
from ..plots.scene import Scene
from ..reporting.gallery import Gallery
from ..reporting.sheet import sheet_of
from ..showing.dimensions import unit_of, units_of
from ..showing.grids import shown
from ..showing.results import scalars_of
from ..solving.model import Model, as_drawn, flat_of, variants_of
from ..solving.solve import Result, solve_quietly
from .controls import values_of
from .handles import handles_of

_MOST_SECTIONS = 2000  # of a member, that can be pointed at
_ONE_FIGURE = threading.Lock()  # matplotlib's settings are global


class Question(BaseModel):
    """`is_whole` asks for every analysis and load case; without it, only for what is drawn."""

    model_config = ConfigDict(extra="forbid")

    page: str = Field("", max_length=40)
    variant: int | None = None
    changes: dict[str, bool | float | str | None] = Field({}, max_length=1000)
    analysis: str | None = None
    case: str | None = None
    is_whole: bool = True
    load: str = ""  # that is to be sent to its worst place


def changed(model: Model, question: Question, **more: Any) -> Model:
    for name, value in question.changes.items():
        parameter = flat_of(model).find(name)
        is_needed = parameter.is_scale or name == "span" or bool(parameter.law and not parameter.is_whole_law)
        if isinstance(parameter.accepts, Limits) and (isinstance(value, str) or (value is None and is_needed)):
            raise InputError(f"{name}: it needs a value; give {parameter.accepts.wording}")
    return model.replace(**question.changes, **more) if question.changes or more else model


def _solved(model: Model, wants_curves: bool) -> Result:
    variants = variants_of(model)
    for own in (variants, *variants.cases):
        own.wants_curves = wants_curves
    return solve_quietly(model, variants)


def _running(model: Model, *names: str) -> Model:
    return model if names == model.analysis.run else model.replace(run=names)


class Answer:
    """`results` are those of the verdict, and `result` is the one that is drawn, of the model `drawn`."""

    def __init__(self, model: Model, question: Question) -> None:
        asked, self.is_whole = question.analysis or model.analysis.run[0], question.is_whole
        self.model = changed(model, question, **{} if self.is_whole or question.case else {"run": [asked]})
        alone = _running(self.model.in_load_case(question.case), asked)
        self.name = alone.analysis.run[0]
        whole = _running(self.model, *dict.fromkeys([*self.model.analysis.run, self.name])) if self.is_whole else alone
        self.results = _solved(whole, self.is_whole)
        is_apart = self.is_whole and question.case is not None
        self.result = (_solved(alone, True) if is_apart else self.results)[self.name]
        self.case, self.alone = question.case or self.result.load_case, alone
        self.drawn = as_drawn(alone.in_load_case(self.result.load_case))

    def _draw(self, scene: Scene) -> Any:
        """Returns the result that has the loads' places. An analysis with no drawing gets the bare structure."""
        plots = importlib.import_module(f"{layout.__package__}.{self.name}")
        if hasattr(plots, "draw_structure"):
            plots.draw_structure(scene, self.drawn, self.result)
        if scene.shapes:
            return self.result
        found = _solved(_running(self.drawn, analyses.LIMIT_LOAD), False)[analyses.LIMIT_LOAD]
        layout.draw_structure(scene, self.drawn, layout.Layout(found, None))
        return found

    @functools.cached_property
    def _witness(self) -> tuple[Any, Any]:
        return analyses.named(self.name).witness(variants_of(self.drawn), self.result)

    @property
    def _records(self) -> dict[str, Any]:
        """By member, the sections that have forces and a domain."""
        return getattr(self._witness[1], "records", {})

    def _sections(self) -> dict[str, Any]:
        found = {}
        for member, records in self._records.items():
            numbers = np.arange(0, records.size, records.size // _MOST_SECTIONS + 1)
            lift = self.drawn.deck.level if self.drawn.deck and member == "deck" else 0.0
            found[member] = {"numbers": numbers, "x": records["x"][numbers], "y": records["y"][numbers] + lift}
        return found

    def _picture(self) -> dict[str, Any]:
        if not (self.drawn.arch and self.drawn.section):
            return {"scene": None, "handles": [], "sections": {}}
        scene = Scene(float(whole_length(variants_of(self.drawn).v)))
        placed = self._draw(scene)
        drawn = {shape.get("load") for shape in scene.shapes}
        handles = [each for each in handles_of(self.model, self.case, placed) if each.load in drawn]
        is_replaced = any(case["name"] == self.case and "vehicle" in case for case in self.model.load_cases)
        is_replaced |= self._witness[1] is not self.result
        return {
            "scene": {"unit": scene.unit, "shapes": scene.shapes},
            "handles": [each._asdict() for each in handles if not (is_replaced and each.load == "vehicle")],
            "sections": self._sections() if self.is_whole else None,
        }

    def _headline(self) -> dict[str, Any]:
        analysis = analyses.named(self.name)
        field, words = next(iter(analysis.summary.items()), (analysis.headline, analysis.headline.replace("_", " ")))
        value = getattr(self.result, field)
        text = self.result.status.replace("_", " ") if value is None else shown(value)
        return {"words": words, "value": value, "text": text, "unit": unit_of(field, self.model.units)}

    def as_shown(self) -> dict[str, Any]:
        rows = [row for row in scalars_of(self.result, self.model.units).rows if row[0] != "warning"]
        return self._picture() | {
            "analysis": self.name,
            "case": self.case,
            "is_whole": self.is_whole,
            "headline": self._headline(),
            "numbers": [(name, shown(value), unit) for name, value, unit in rows],
            "verdict": self.results.verdict,
            "warnings": self.results.distinct_warnings,
            "remarks": self.results.distinct_remarks,
            "values": values_of(self.model) if self.is_whole or self.model.links else None,
        }

    def section(self, member: str, j: int) -> dict[str, Any]:
        """Its forces at the lower bound, and the boundary of those that it resists."""
        variants, records = self._witness[0], self._records
        if member not in records or not 0 <= j < records[member].size:
            raise InputError(f"there is no section {j} of the {member}; point at another")
        own, (force, length, moment) = records[member][j], units_of(self.model)
        domain = domain_of(members.as_deck(variants) if member == "deck" else variants, records[member], j)
        forces = dict(zip(("moment", "axial", "shear"), own["forces"].tolist(), strict=True))
        return forces | {"x": own["x"], "sides": domain, "units": {"force": force, "length": length, "moment": moment}}

    def figure(self) -> str:
        """All the analysis's diagrams, as a data URL."""
        with _ONE_FIGURE:
            return Gallery().hang(
                plot(self.alone.model_copy(update={"title": ""}), {self.name: self.result}), self.name
            )


def sheet_for(model: Model, question: Question, origin: str) -> str:
    changes = ", ".join(f"{name} = {shown(value)}" for name, value in question.changes.items())
    with _ONE_FIGURE:
        return sheet_of(changed(model, question), Gallery(), origin + f", changed to {changes}" * bool(changes))
