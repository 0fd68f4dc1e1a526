"""The calculation sheet, the verdict, and how results show."""

import dataclasses
import html
import re

import numpy as np
import pytest

import fastarch
from arches import case, edited, random_arch
from bridges import random_bridge
from fastarch.analyses.work_equation import squeezes_of_layers, work_in_shakedown, work_of_loads
from fastarch.showing.dimensions import dimension_of
from fastarch.solving.model import variants_of

HOSTILE = "<script>alert(1)</script> $x^$ =1+1"
TRAFFIC = {
    "vehicle": {"standard": "LM71", "scale": 0.1, "braking": 0.1, "sleepers": 0.6},
    "lane": 2,
    "live_factor": 1.5,
    "dead_factor": 1.1,
}


def some_model(seed):
    model = random_bridge(seed, seed % 4) if seed % 2 else random_arch(7 * seed, ("box", "masonry", "plastic", "rc"))
    return edited(model.replace(segments=20), loads=TRAFFIC) if seed % 3 == 0 else model


def test_the_work_equation_closes():
    assert sum(work_equation_closes(seed) for seed in range(30)) >= 20


def work_equation_closes(seed):
    model = some_model(seed)
    result = fastarch.solve(model).collapse
    if not result.multiplier:
        assert result.status in ("ok", "fails_under_dead_load", "no_mechanism")
        return False
    loads = work_of_loads(variants_of(model), result)
    absorbed = sum(
        hinge.rotation * result.moment[hinge.section]
        + hinge.opening * result.axial[hinge.section]
        + hinge.slide * result.shear[hinge.section]
        for hinge in result.hinges
    )
    absorbed += result.layer_limit @ np.maximum(squeezes_of_layers(result), 0)
    steady = sum(load.work for load in loads if load.dead and model.analysis.scaling == "live")
    assert (absorbed - steady) / (sum(load.work for load in loads) - steady) == pytest.approx(
        result.multiplier, rel=1e-6
    )
    return True


def test_the_work_of_a_beam_as_a_book_has_it():
    """The ends turn by 1 and the middle by 2, so the middle drops by 3 m."""
    model = fastarch.Model(
        arch={"shape": "straight", "span": 6},
        section={"kind": "plastic", "moment": 90},
        loads={"dead": 4, "point": [{"name": "crane", "at": 3, "vertical": 10}]},
    )
    found = work_of_loads(variants_of(model), fastarch.solve(model).collapse)
    assert [(load.name, load.dead) for load in found] == [("the dead load", True), ("crane", False)]
    np.testing.assert_allclose([load[2:] for load in found], [[24, 0, 36], [10, 0, 30]])


@pytest.mark.parametrize(
    "changes", [{}, {"scaling": "all"}, {"supports": "two-hinged"}, {"temperature_high": 400}], ids=str
)
def test_the_work_in_shakedown_closes(changes):
    model = case("shakedown-lane", segments=40, run=["shakedown"], **changes)
    limits, dead, live = np.sum([row[-3:] for row in work_in_shakedown(variants_of(model))], axis=0)
    assert (limits - dead) / live == pytest.approx(fastarch.solve(model).shakedown.multiplier, rel=1e-9)


def test_the_sheet(cli, tmp_path):
    cases = [{"name": "light"}, {"name": HOSTILE, "live_factor": 2}]
    model = fastarch.Model(**fastarch.example().model_dump() | {"title": HOSTILE, "load_cases": cases}).replace(
        run=["collapse", "shakedown"]
    )
    page, result = fastarch.report(model, tmp_path / "a.html").read_text("utf-8"), fastarch.solve(model)
    assert "<script" not in page and not re.search(r"(src|href)=\"(?!data:)", page)
    text = html.unescape(re.sub(r"<[^>]+>", " ", page))
    order = [
        "Utilisation",
        result.verdict,
        result.notices["collapse"][0],
        "Span  143  m",
        "The work of the loads",
        "The work in one cycle",
        "Assumptions",
    ]
    assert sorted(order, key=text.index) == order
    assert f"= {result.collapse.multiplier:.6g}" in text and f"fastarch {fastarch.__version__}" in text
    assert "masonry" not in text and "Supports  fixed" in text
    cli("init", "column")
    assert "column.html" in cli("report", "column.toml").stdout
    assert "own file" in cli("report", "column.toml", "--out", "column.toml", expect=2).stderr
    assert "missing.toml" in cli("report", "missing.toml", expect=2).stderr


def cells_of(model, path, table):
    page = fastarch.report(model, path).read_text("utf-8")
    assert "<script" not in page
    tables = re.findall(rf'(?s)<table class="{table}">(.*?)</table>', page)
    rows = (re.findall(r"(?s)<td[^>]*>(.*?)</td>", row) for text in tables for row in text.split("</tr>"))
    return [[html.unescape(re.sub("<[^>]+>", "|", cell)) for cell in row] for row in rows if row]


def test_the_sheet_opens_with_every_check(tmp_path):
    """A fixed beam collapses under 8·M/l at its middle, and first yields under the same."""
    cases = [{"name": "one", "target": 12}, {"name": HOSTILE, "live_factor": 7, "target": 2, "run": ["collapse"]}]
    model = fastarch.Model(
        arch={"shape": "straight", "span": 6},
        section={"kind": "plastic", "moment": 90},
        loads={"point": [{"at": 3, "vertical": 9}]},
        analysis={"run": ["collapse", "elastic"]},
        load_cases=[*cases, {"name": "heavy", "dead": 900, "run": ["collapse"]}],
        sheet={"project": HOSTILE},
    )
    assert cells_of(model, tmp_path / "a.html", "checks") == [
        ["collapse", "one", "13.333", "12", "0.900", "pass"],
        ["collapse", HOSTILE, "1.904", "2", "1.050", "fail"],
        ["collapse", "heavy", "dead load fails", "1", "-", "fail"],
        ["elastic: first yield", "one", "13.333", "12", "0.900", "pass"],
    ]
    assert cells_of(model, tmp_path / "a.html", "block") == [[f"|Project|{HOSTILE}", "|By|", "|Checked|", "|Date|"]]


def test_the_sheet_lists_the_defaults_that_were_used_in_words(tmp_path):
    fill = {"depth": 0.5, "unit_weight": 18, "friction_angle": 30}
    model = edited(case("slender-rc-slab", run=["collapse"]), fill=fill, loads={"vehicle": {"standard": "LM2"}})
    rows = cells_of(model, tmp_path / "a.html", "values")
    for row in (
        ["Partial factor on the concrete, γc", "1.5", ""],
        ["Modulus of the steel", "200,000,000", "kN/m²"],
        ["Dispersal", "boussinesq", ""],
        ["Angle of dispersal, from the vertical", "30", "°"],
        ["Mobilised share of the passive pressure", "0.33333", ""],
        ["Axle loads", "400", "kN"],
    ):
        assert row in rows
    assert not [row for row in rows if "_" in row[0] or "imperfection" in row[0].lower()]


def test_an_unknown_name_suggests_the_nearest_three():
    for name in ("dept", "zzz"):
        with pytest.raises(fastarch.InputError) as raised:
            fastarch.example().replace(**{name: 1})
        assert len(re.findall(r"'\w+'", str(raised.value))) == 4
    with pytest.raises(fastarch.InputError, match="did you mean 'depth'"):
        fastarch.example().replace(dept=1)


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("argentobel", {}, "Collapse governs, at 6.46591 times the live loads. Warning: a slender arch"),
        ("argentobel", {"run": ["collapse", "nonlinear", "buckling"]}, "Nonlinear governs, at 4.696"),
        ("argentobel", {"run": ["collapse", "buckling"], "modulus": 1.5e5}, "Buckling governs"),
        ("argentobel", {"run": ["shakedown", "buckling"]}, "; buckling is at"),
        ("argentobel", {"concrete_strength": 100}, "The dead load alone is too much, by collapse"),
        ("argentobel", {"queue_vertical": 0}, "No multiple of the loads reaches a limit"),
        ("argentobel", {"live_factor": 10}, "which is below 1"),
        ("argentobel", {"run": ["quantities"]}, "m³"),
        ("column", {}, "column has the utilisation"),
    ],
    ids=str,
)
def test_the_verdict(name, changes, expected):
    assert expected in fastarch.solve(fastarch.example(name).replace(**changes)).verdict


def test_the_terminal_has_six_digits_and_units_and_ends_with_the_verdict(cli):
    cli("init")
    printed = cli("solve", "argentobel.toml").stdout
    assert printed.splitlines()[-1].startswith("Collapse governs, at 6.46591 ")
    assert max(len(digits.replace(".", "").lstrip("0")) for digits in re.findall(r"\d[\d.]+", printed)) == 6
    assert re.search(r"thrust +[\d.]+ t\n", printed) and "x (m)" in printed


def test_every_number_of_every_result_has_a_declared_dimension():
    tables = {
        "service": {"concrete_stress": 900, "steel_stress": 2e4},
        "creep": {"case": "arch", "alpha": 2, "erection": "cantilevers"},
    }
    every = ["collapse", "elastic", "service", "shakedown", "buckling", "nonlinear", "creep", "quantities"]
    models = (
        edited(fastarch.example(), **tables).replace(run=every),
        fastarch.example("column"),
        case("fill-passive", run=["collapse", "thrust"]),
    )
    unknown = set()
    for result in (each for model in models for each in fastarch.solve(model).values()):
        fields = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
        fields |= fields.get("values", {}) | fields.get("histories", {})
        numbers = (
            name
            for name, value in fields.items()
            if np.asarray(value).dtype == float and np.ndim(value) < 2 and np.size(value)
        )
        unknown |= {name for name in numbers if dimension_of(name) is None}
    assert unknown == {"dead_forces"}  # an N and an M


def test_models_results_and_summaries_show_briefly(tmp_path):
    model = fastarch.Model(**fastarch.example().model_dump() | {"title": HOSTILE})
    result = fastarch.solve(model)
    studies = fastarch.size(model, "depth_crown", 6), fastarch.converge(model), fastarch.sweep(model, tmp_path / "r")
    for shown in (model, result, result.collapse, *studies):
        assert len(repr(shown)) < 1800
        assert "<table" in shown._repr_html_() and "<script" not in shown._repr_html_()
    assert "<td>143</td><td>m</td>" in model._repr_html_()
    assert "6.46591" in repr(result) and fastarch.plot(model, result)._repr_png_().startswith(b"\x89PNG")
