"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

ModelFile = Annotated[Path, typer.Argument(metavar="FILE", help="A TOML model, or an AR1 .ING file.")]
ResultFolder = Annotated[str, typer.Argument(metavar="DIR", help="The folder of a sweep.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Plot = Annotated[Path | None, typer.Option(metavar="IMG", help="Draw the result in a .png, .svg or .pdf file.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Local threads; by default, the cores of the job.")]
Target = Annotated[
    float | None,
    typer.Option(metavar="MULTIPLIER", help="If not the model's; a load case keeps its own. 0: the arch just stands."),
]
