"""The calculation sheet of one model."""

import os
from pathlib import Path
from typing import Any

from .. import analyses
from ..analyses.proof_tables import MOST_ROWS, proof_of
from ..errors import InputError
from ..plots.figure import plot
from ..plots.layout import Layout
from ..showing.dimensions import unit_of
from ..showing.grids import Grid
from ..showing.results import arrays_of, records_of, scalars_of
from ..solving.columns import as_solved
from ..solving.model import Model, flat_of, keys_set_in, linked_values, variants_of
from ..solving.requirements import requirements_grid
from ..solving.solve import Result, solve, solve_quietly
from ..version import __version__
from .assumptions import assumptions_of
from .gallery import Gallery
from .writing import write_page


def _overview(model: Model, results: Result) -> Grid:
    rows = []
    for name, result in results.items():
        analysis = analyses.named(name)
        for field, words in (analysis.summary or {analysis.headline: analysis.headline.replace("_", " ")}).items():
            case = result.other_cases.get(field, result.load_case)
            row = name, result.status, words, getattr(result, field), unit_of(field, model.units), case
            rows.append(row[: 5 + bool(model.load_cases)])
    return Grid(("analysis", "status", "result", "value", "unit", "load case")[: len(rows[0])], rows)


def _chapter(model: Model, name: str, result: Any, gallery: Gallery) -> dict[str, Any]:
    cases = dict(zip((case.name for case in flat_of(model).cases), variants_of(model).cases, strict=True))
    solved = as_solved(cases.get(result.load_case) or variants_of(model), name)
    steps = proof_of(model.in_load_case(result.load_case), solved, result)
    own = {"value": unit_of(analyses.named(name).headline, model.units)}
    arrays = [] if steps else [grid for grid in arrays_of(result, model.units) if len(grid.rows) <= MOST_ROWS]
    return {
        "name": name,
        "image": analyses.named(name).is_structural and gallery.hang(plot(model, {name: result}), name),
        "grids": [scalars_of(result, model.units), *records_of(result, model.units, own), *arrays],
        "steps": steps,
    }


def _drawing(model: Model, results: Result, gallery: Gallery) -> str | None:
    """The collapse analysis knows the geometry, and where a vehicle does most harm."""
    if not (model.arch and model.section):
        return None
    found = (
        results.get(analyses.LIMIT_LOAD) or solve_quietly(model.replace(run=[analyses.LIMIT_LOAD]))[analyses.LIMIT_LOAD]
    )
    return gallery.hang(plot(model, Layout(found, found.load_case)), "layout")


def write_sheet(model: Model, out: str | os.PathLike[str] | None, gallery: Gallery, origin: str = "") -> Path:
    target = Path(out or Path(model.source or "report").with_suffix(".html"))
    if model.source and target.resolve() == Path(model.source).resolve():
        raise InputError(f"{target}: it is the model's own file; give the page another name")
    results, untitled = solve(model), model.model_copy(update={"title": ""})
    return write_page(
        "sheet.html",
        target,
        title=model.title or (Path(model.source).name if model.source else "Calculation sheet"),
        results=results,
        overview=_overview(model, results),
        keys=keys_set_in(model.model_copy(update={"sweep": None, "title": ""}), whole=True),
        origin=origin,
        links=model.links and linked_values(model),
        requirements=results.requirements and requirements_grid(results.requirements),
        survey=results.survey and scalars_of(results.survey, model.units),
        drawing=_drawing(untitled, results, gallery),
        chapters=[_chapter(untitled, name, result, gallery) for name, result in results.items()],
        assumptions=assumptions_of(model),
        source=model.source and Path(model.source).name,
        version=__version__,
    )
