"""The calculation sheet of one model."""

import os
from pathlib import Path
from typing import Any

from .. import analyses
from ..analyses.proof_tables import MOST_ROWS, proof_of
from ..batch.notices import announce
from ..batch.variants import Variants
from ..errors import InputError
from ..model.sheet import Sheet
from ..plots.figure import plot
from ..plots.layout import Layout
from ..showing.dimensions import unit_of
from ..showing.grids import Grid
from ..showing.results import arrays_of, records_of, scalars_of
from ..solving.columns import as_solved
from ..solving.model import Model, linked_values, variants_of
from ..solving.requirements import requirements_grid
from ..solving.solve import Result, solve_quietly
from ..version import __version__
from .assumptions import assumptions_of
from .checks import checks_of
from .gallery import Gallery
from .inputs import values_used
from .writing import page_of, write_page


def _overview(model: Model, results: Result) -> Grid:
    rows = []
    for name, result in results.items():
        analysis = analyses.named(name)
        for field, words in (analysis.summary or {analysis.headline: analysis.headline.replace("_", " ")}).items():
            case = result.other_cases.get(field, result.load_case)
            row = name, result.status, words, getattr(result, field), unit_of(field, model.units), case
            rows.append(row[: 5 + bool(model.load_cases)])
    return Grid(("analysis", "status", "result", "value", "unit", "load case")[: len(rows[0])], rows)


def _chapter(model: Model, variants: Variants, name: str, result: Any, gallery: Gallery) -> dict[str, Any]:
    analysis = analyses.named(name)
    solved, proved = analysis.witness(as_solved(variants.cases_for(name).get(result.load_case, variants), name), result)
    steps = proof_of(model.in_load_case(result.load_case), solved, proved)
    values = [row for row in scalars_of(result, model.units).rows if row[0] != "warning"]  # which the top has
    own = {"value": unit_of(analysis.headline, model.units)}
    arrays = [] if steps else [grid for grid in arrays_of(result, model.units) if len(grid.rows) <= MOST_ROWS]
    return {
        "name": name,
        "image": analysis.is_structural and gallery.hang(plot(model, {name: result}), name),
        "grids": [Grid((), values), *records_of(result, model.units, own), *arrays],
        "steps": steps,
    }


def _drawing(model: Model, results: Result, gallery: Gallery) -> str | None:
    """The collapse analysis knows the geometry, and where a vehicle does most harm."""
    if not (model.arch and model.section) or set(results) == {"rating"}:  # which draws it under a vehicle
        return None
    found = (
        results.get(analyses.LIMIT_LOAD) or solve_quietly(model.replace(run=[analyses.LIMIT_LOAD]))[analyses.LIMIT_LOAD]
    )
    return gallery.hang(plot(model, Layout(found, found.load_case)), "layout")


def write_sheet(model: Model, out: str | os.PathLike[str] | None, gallery: Gallery, origin: str = "") -> Path:
    target = Path(out or Path(model.source or "report").with_suffix(".html"))
    if model.source and target.resolve() == Path(model.source).resolve():
        raise InputError(f"{target}: it is the model's own file; give the page another name")
    return write_page(sheet_of(model, gallery, origin), target)


def sheet_of(model: Model, gallery: Gallery, origin: str = "") -> str:
    variants, untitled = variants_of(model), model.model_copy(update={"title": ""})
    results = solve_quietly(model, variants)
    announce(dict.fromkeys(texts, 1) for texts in results.notices.values())
    return page_of(
        "sheet.html",
        title=model.title or (Path(model.source).name if model.source else "Calculation sheet"),
        results=results,
        overview=_overview(model, results),
        block=vars(model.sheet or Sheet()),
        checks=checks_of(variants),
        inputs=list(values_used(model)),
        origin=origin,
        links=model.links and linked_values(model),
        requirements=results.requirements and requirements_grid(results.requirements),
        survey=results.survey and scalars_of(results.survey, model.units),
        drawing=_drawing(untitled, results, gallery),
        chapters=[_chapter(untitled, variants, name, result, gallery) for name, result in results.items()],
        assumptions=assumptions_of(model),
        source=model.source and Path(model.source).name,
        version=__version__,
    )
