"""The examples in the docs, the starters and the studies run as they are written."""

import doctest
import inspect
import json
import re
import shlex
from pathlib import Path

import pytest
from PIL import Image
from typer.testing import CliRunner

import fastarch
import validation
from arches import ROOT
from fastarch.cli.commands import app
from fastarch.model.table import all_tables
from viewer import viewing

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODELS = sorted([*ROOT.glob("sweeps/*.toml"), *ROOT.glob("src/fastarch/examples/*.toml")])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "sweeps").symlink_to(ROOT / "sweeps")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run_commands(lines):
    for words in (shlex.split(line, comments=True) for line in lines if line.startswith("fastarch ")):
        if words[1] == "view":
            with viewing(words[2]) as viewer:
                assert viewer.call("state")["is_folder"] == Path(words[2]).is_dir()
            continue
        result = CliRunner().invoke(app, words[1:], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        assert "not_converged" not in result.output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, folder, request):
    text, names = page.read_text("utf-8"), {}
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text):
        if language == "toml":
            (file := folder / block.split()[1]).write_text(block)
            fastarch.load(file)
        elif language == "sh":
            run_commands(block.splitlines())
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
            names = example.globs
    for picture in set(re.findall(r"images/(\w+\.png)", text)) - {"speed.png", "sheet.png", "view.png"}:
        drawn = Image.open(folder / picture)
        if request.config.getoption("--keep-pictures"):
            drawn.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
                ROOT / "docs/images" / picture, optimize=True
            )
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in [
            re.sub(r"\W+", "-", line[2:].lower()).strip("-")
            for line in target.read_text("utf-8").splitlines()
            if line.startswith("##")
        ]


@pytest.mark.parametrize(
    "file",
    [pytest.param(file, marks=[pytest.mark.slow] * (file.stem in ("design", "stiffened"))) for file in MODELS],
    ids=lambda file: f"{file.parent.name}-{file.stem}",
)
def test_the_commands_in_each_model_file(file, folder):
    if file.parent.name == "examples":
        run_commands([f"fastarch init {file.stem}", f"fastarch sweep {file.name} --out swept"])
    commands = re.findall(r"(?m)^#   (fastarch .*)", file.read_text())
    assert commands
    run_commands(commands)


def test_the_notebook(folder):
    """Each cell that ends in a value of ours shows it as a table or a picture."""
    cells, names, shown = json.loads((ROOT / "docs/notebook.ipynb").read_text("utf-8"))["cells"], {}, []
    for *body, last in (cell["source"] for cell in cells if cell["cell_type"] == "code"):
        exec("".join(body), names)
        value = eval(last, names)
        shown += [name for name in ("_repr_html_", "_repr_png_") if hasattr(value, name) and getattr(value, name)()]
    assert (shown.count("_repr_html_"), shown.count("_repr_png_"), names["best"].status) == (4, 2, "ok")


def test_the_docs_name_all_that_is_public():
    python, manual = (ROOT / "docs/python.md").read_text("utf-8"), "".join(page.read_text("utf-8") for page in PAGES)
    assert [
        name for name in fastarch.__all__ if not re.search(rf"`{name}\b", python) or not getattr(fastarch, name)
    ] == []
    keys = {key for table in all_tables() for key in table.model_fields}
    assert [key for key in keys if not re.search(rf"[`{{ \n\[]{key}[`, \]]", manual)] == []


PUBLIC = [getattr(fastarch, name) for name in fastarch.__all__]
PUBLIC += [getattr(fastarch.stability, name) for name in fastarch.stability.__all__ if name.islower()]


@pytest.mark.parametrize("public", [*PUBLIC, fastarch.Model.replace], ids=lambda public: public.__name__)
def test_each_public_name_has_an_example_that_runs(public, folder):
    example = doctest.DocTestParser().get_doctest(public.__doc__, {}, public.__name__, None, 0)
    assert example.examples
    assert not doctest.DocTestRunner().run(example).failed
    if inspect.isfunction(public):
        assert [name for name in inspect.signature(public).parameters if name not in public.__doc__ + "self"] == []


def test_the_validation_page_is_current():
    assert validation.current_page() == validation.PAGE.read_text("utf-8")
