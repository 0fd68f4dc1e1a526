"""Commands that answer a question with many solves."""

from pathlib import Path
from typing import Annotated, Any

import typer

import fastarch

from ..errors import InputError
from ..showing.dimensions import titled
from ..showing.grids import shown
from .options import Json, ModelFile, Plot, Target, Workers
from .printing import print_json, print_result, print_table
from .waiting import progress_display, working

Which = Annotated[str | None, typer.Option(metavar="NAME", help="By default, the model's first with a multiplier.")]


def delivered(model: Any, result: Any, json: bool, plot: Path | None) -> bool:
    """Draw the result if asked, and print it if JSON is asked for."""
    if plot:
        fastarch.plot(model, result, plot)
    if json:
        print_json(result)
    return json


def parameter_units(model: Any) -> dict[str, str]:
    from ..solving.model import flat_of

    return flat_of(model).units(model.units)


def _print_sobol(result: Any) -> None:
    print_result("Sobol indices", result, "")
    print(f"\nVariants: {', '.join(f'{count:,} {status}' for status, count in result.statuses.items())}.")
    if "fails_under_dead_load" in result.statuses:
        print("Those that fail under their dead load count as a multiplier of 0.")
    if result.samples_left_out:
        print("A sample is left out if a variant of it has no multiplier; the indices describe the rest of the ranges.")
    if not result.indices:
        print("There are no indices: the multiplier does not vary, or too few samples remain.")


def sensitivity(
    file: ModelFile,
    json: Json = False,
    plot: Plot = None,
    analysis: Which = None,
    sobol: Annotated[bool, typer.Option("--global", help="Sobol indices over the ranges in [sweep.vary].")] = False,
    samples: Annotated[int | None, typer.Option(metavar="N", help="With --global: the base sample size.")] = None,
    out: Annotated[str | None, typer.Option(metavar="DIR", help="With --global: keep the rows here.")] = None,
    workers: Workers = None,
) -> None:
    """Rank the parameters by their effect on the multiplier."""
    model = fastarch.load(file)
    if sobol:
        with progress_display() as progress:
            indices = fastarch.sobol_indices(model, samples, analysis, out, workers=workers, progress=progress)
        if not delivered(model, indices, json, plot):
            _print_sobol(indices)
        return
    if (samples, out, workers) != (None, None, None):
        raise InputError("--samples, --out and --workers are for Sobol indices; add --global")
    with working("parameters") as progress:
        result = fastarch.sensitivity(model, analysis, progress=progress)
    if delivered(model, result, json, plot):
        return
    print_result("sensitivity", result, model.units)
    columns, units = (result.values, result.derivatives, result.elasticities), parameter_units(model)
    rows = [[titled(name, units[name]), *(column[name] for column in columns)] for name in result.principal]
    if rows:
        print_table(["parameter", "value", "derivative, per unit", "elasticity"], rows)
    if tied := [[name, *sides.values()] for name, sides in result.ties.items() if name in result.principal]:
        print("\nTwo mechanisms tie here, so these have a derivative on each side; the table above has their mean.")
        print_table(["parameter", "lowering it", "raising it"], tied)


def converge(
    file: ModelFile,
    json: Json = False,
    plot: Plot = None,
    analysis: Which = None,
    tolerance: Annotated[float, typer.Option(help="The relative error that is good enough.")] = 1e-3,
) -> None:
    """Find the limit, and how many segments are enough."""
    model = fastarch.load(file)
    with working() as progress:
        result = fastarch.converge(model, tolerance, analysis, progress=progress)
    if not delivered(model, result, json, plot):
        print_result("convergence", result, model.units)
        counts = ", ".join(f"{scheme} {count or 'none tried'}" for scheme, count in result.segments_by_scheme.items())
        print(f"\nFewest segments from which the error stays within {shown(tolerance)}: {counts}.")


def reliability(
    file: ModelFile,
    target: Annotated[float, typer.Option(metavar="MULTIPLIER", help="The arch fails under it.")] = 1.0,
    analysis: Which = None,
    json: Json = False,
    plot: Plot = None,
    solves: Annotated[int, typer.Option(metavar="N", help="About how many to spend.")] = 20_000,
) -> None:
    """Find a small probability of failure, over the distributions of [sweep.vary]."""
    model = fastarch.load(file)
    with working("solves") as progress:
        result = fastarch.reliability(model, target, analysis, solves=solves, progress=progress)
    if delivered(model, result, json, plot):
        return
    print_result("reliability", result, model.units)
    units = parameter_units(model)
    for mode in result.modes:
        words = [f"beta {shown(mode.beta_form)} by FORM", *[mode.status] * (mode.status != "ok"), mode.load_case]
        print(f"\nA way to fail: {', '.join(map(shown, filter(None, words)))}")
        names = dict.fromkeys([*mode.importance, *mode.design_point])
        rows = [(titled(name, units[name]), mode.design_point[name], mode.importance.get(name)) for name in names]
        print_table(["parameter", "design point", "importance"], rows)


def size(
    file: ModelFile,
    vary: Annotated[str, typer.Option(metavar="NAME", help="The parameter to size.")],
    target: Target = None,
    json: Json = False,
    plot: Plot = None,
    analysis: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default, all that have a multiplier.")
    ] = None,
    greatest: Annotated[bool, typer.Option("--greatest", help="Find the greatest value, as for a load.")] = False,
) -> None:
    """Find the least value that reaches a multiplier, or the greatest."""
    model = fastarch.load(file)
    with working() as progress:
        result = fastarch.size(model, vary, target, analysis, greatest=greatest, progress=progress)
    if not delivered(model, result, json, plot):
        print_result("sizing", result, model.units, {"value": parameter_units(model)[result.parameter]})
        if len(result.multipliers) > 1:
            print_table(["analysis", "multiplier"], result.multipliers.items())


def report(
    folder: Annotated[str, typer.Argument(metavar="FILE|DIR", help="A model, or the folder of a sweep.")],
    out: Annotated[Path | None, typer.Option(metavar="HTML", help="By default, beside it, ending in .html.")] = None,
    variant: Annotated[int | None, typer.Option(metavar="N", help="The calculation sheet of this row.")] = None,
    axes: Annotated[
        str | None, typer.Option(metavar="A,B", help="The parameters, links or numeric labels to plot against.")
    ] = None,
    figures: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each figure there too.")] = None,
    figure_format: Annotated[str, typer.Option(metavar="FORMAT", help="svg, pdf or png.")] = "svg",
) -> None:
    """Write one self-contained HTML page: the calculation sheet of a model, or the report of a sweep."""
    with working():
        page = fastarch.report(folder, out, variant=variant, axes=axes, figures=figures, figure_format=figure_format)
    print(f"Wrote {page}" + f", and its figures in {figures}" * bool(figures))
