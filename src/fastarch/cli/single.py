"""Commands on one model."""

import math
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..files import whole_file
from .first_run import compile_unless_small, helped_by, is_on_trial
from .options import Json, ModelFile, Plot
from .waiting import working


def init(
    example: Annotated[str, typer.Argument(help="The starter to write; a wrong name lists them.")] = "argentobel",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="By default, EXAMPLE.toml.")] = None,
) -> None:
    """Write a commented starter file."""
    from ..readers.model_file import example_file

    starter = example_file(example)
    target = out or Path(starter.name)
    with whole_file(target) as file:
        file.write(starter.read_bytes())
    print(f"Wrote {target}. Next: fastarch solve {target}")


def solve(
    file: ModelFile,
    json: Json = False,
    plot: Plot = None,
    tables: Annotated[bool, typer.Option("--tables", help="Print long tables too, such as the sections.")] = False,
) -> None:
    """Run the analyses of one model."""
    from ..analyses import named
    from ..readers.model_file import load
    from ..showing.dimensions import unit_of
    from ..showing.grids import shown
    from ..solving.model import linked_values
    from ..solving.requirements import requirements_grid
    from ..solving.solve import cost_of_solve
    from ..solving.solve import solve as solve_model
    from .printing import print_json, print_result, print_table

    compile_unless_small(0.0 if file.is_file() else math.inf)  # a pipe cannot be read twice
    model = load(file)
    if is_on_trial():
        compile_unless_small(cost_of_solve(model))
    from_the_last = (partial(solve_model, model.replace(run=[name])) for name in reversed(model.analysis.run))
    with helped_by(from_the_last), working():
        results = solve_model(model)
        if plot:
            from ..plots.figure import plot as draw

            draw(model, results, plot)
    if json:
        print_json(results.to_dict())
        return
    print(f"{shown(model.title or file.name)} (units: {model.units})")
    if results.survey:
        print_result("survey", results.survey, model.units)
    if model.links:
        print_table(*linked_values(model))
    for name, result in results.items():
        print_result(name, result, model.units, {"value": unit_of(named(name).headline, model.units)}, tables)
    if results.requirements:
        print_table(*requirements_grid(results.requirements))
    print(f"\n{results.verdict}")
