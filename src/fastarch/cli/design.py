"""Commands that find a design."""

from pathlib import Path
from typing import Annotated

import typer

import fastarch

from ..showing.dimensions import titled, unit_of
from .options import Json, ModelFile, Plot, Target, Workers
from .printing import print_result, print_table
from .studies import delivered, parameter_units
from .waiting import working

NewModel = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the design as a new model file.")]


def optimise(
    file: ModelFile,
    minimise: Annotated[str, typer.Option(metavar="QUANTITY", help="volume, steel_volume, weight or cost.")],
    target: Target = None,
    json: Json = False,
    plot: Plot = None,
    out: NewModel = None,
    workers: Workers = None,
) -> None:
    """Search the ranges of [sweep.vary] for the least of a quantity that reaches a multiplier."""
    model = fastarch.load(file)
    with working() as progress:
        result = fastarch.optimise(
            model, minimise, target, out=out, progress=progress, workers=workers, on_best=progress.keep_best
        )
    if not delivered(model, result, json, plot):
        print_result("optimum", result, model.units, {"objective": unit_of(result.minimise, model.units)})
        if result.values:
            units = parameter_units(model)
            print_table(
                ["parameter", "value"], ((titled(name, units[name]), value) for name, value in result.values.items())
            )


def steel(
    file: ModelFile,
    target: Target = None,
    least_area: Annotated[float, typer.Option(metavar="AREA", help="What each slab has everywhere, at least.")] = 0.0,
    json: Json = False,
    plot: Plot = None,
    out: NewModel = None,
) -> None:
    """Find the least steel along the span of a box, for all load cases at once."""
    model = fastarch.load(file)
    with working("rounds") as progress:
        result = fastarch.least_steel(model, target, least_area, out=out, progress=progress)
    if not delivered(model, result, json, plot):
        print_result("steel", result, model.units)
        if result.points.size:
            print_table(
                [titled(name, unit_of(name, model.units)) for name in ("x", "steel_area")], result.points.tolist()
            )
