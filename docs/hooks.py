"""What the site has beyond these pages: the README as its first, the studies that they link to, and the reference."""

import inspect
import re
import textwrap
from pathlib import Path

from markdown import Extension
from markdown.preprocessors import Preprocessor
from mkdocs.structure.files import File

import fastarch
from fastarch.model.table import Table, described

ROOT = Path(__file__).parents[1]


def reference():
    """From the docstrings, and from the declaration of each key."""
    public = {name: getattr(fastarch, name) for name in fastarch.__all__}
    yield "# Python reference\n\n## Functions"
    yield from (f"::: fastarch.{name}" for name, each in public.items() if inspect.isfunction(each))
    yield "## The tables of a model"
    for name, each in public.items():
        if inspect.isclass(each) and issubclass(each, Table):
            yield f"::: fastarch.{name}" + "\n    options: { members: [replace, in_load_case], heading_level: 3 }" * (
                name == "Model"
            )
            rows = (f"| `{key}` | {' | '.join(facts)} |" for key, *facts in described(each))
            yield "\n".join(["| Key | Default | Unit in kN-m | Meaning |", "| --- | --- | --- | --- |", *rows])
    yield "## Errors\n\n::: fastarch.InputError\n\n::: fastarch.IncompleteRun\n\n## Closed forms"
    yield from (f"::: fastarch.stability.{name}" for name in fastarch.stability.__all__)


class Examples(Extension, Preprocessor):
    """A docstring's example is code, and no quotation."""

    def extendMarkdown(self, markdown):
        markdown.preprocessors.register(self, "examples", 10)  # after the fenced blocks are put aside

    def run(self, lines):
        text = re.sub(r"(?m)^>>> .*(\n.+)*", lambda found: textwrap.indent(found[0], "    "), "\n".join(lines))
        return text.split("\n")


def on_config(config):
    config.markdown_extensions.append(Examples())


def on_files(files, config):
    readme = (ROOT / "README.md").read_text("utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=readme))
    files.append(File.generated(config, "reference.md", content="\n\n".join(reference())))
    for study in sorted(ROOT.glob("sweeps/*.*")):
        files.append(File.generated(config, f"studies/{study.name}", abs_src_path=str(study)))
    return files


def on_page_markdown(markdown, **_):
    return markdown.replace("](../sweeps/", "](studies/")
