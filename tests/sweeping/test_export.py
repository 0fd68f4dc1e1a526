"""A folder as a spreadsheet."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fastarch
from arches import edited
from fastarch.sweeping import export

LABELS = ["=1+1", "+SUM(A1)", "@x", "-2", " =cmd", "#N/A", 'a,"b"\nc', "ponte è \x07", "007"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    rng, place = np.random.default_rng(0), tmp_path_factory.mktemp("export") / "rows"
    table = pd.DataFrame(
        {"=name": LABELS * 20, "rise": rng.uniform(-1, 40, 180), "concrete_strength": rng.uniform(300, 3000, 180)}
    )
    fastarch.sweep(edited(fastarch.example(), sweep={"chunk": 25, "vary": {}}), place, variants=table)
    return place


def test_a_workbook_has_every_row_and_text_stays_text(folder, tmp_path):
    assert fastarch.export(folder, tmp_path / "a.xlsx") == 180
    book, rows = openpyxl.load_workbook(tmp_path / "a.xlsx"), pd.read_parquet(folder)
    assert {cell.data_type for row in book["results"] for cell in row} <= {"n", "s"}
    read = pd.read_excel(tmp_path / "a.xlsx", keep_default_na=False, na_values=[""], dtype={"=name": str})
    assert read["=name"].tolist() == [label.replace("\x07", " ") for label in rows["=name"]]
    np.testing.assert_allclose(read.collapse_multiplier, rows.collapse_multiplier, rtol=1e-15)
    assert {("rise", "m"), ("collapse_thrust", "t")} <= {row[:2] for row in book["about"].values}


def test_no_cell_of_a_csv_starts_a_formula(folder, cli, tmp_path):
    assert "180 rows" in cli("export", folder, "--out", "a.csv", "--columns", "=name,collapse_m*").stdout
    read = pd.read_csv(tmp_path / "a.csv", keep_default_na=False, dtype=str)
    assert list(read) == ["'=name", "collapse_multiplier", "collapse_message"]
    assert read["'=name"][:9].tolist() == ["'" * (k < 5) + label for k, label in enumerate(LABELS)]


@pytest.mark.parametrize("count", [1, 40, 500])
def test_the_weakest_and_the_strongest(folder, tmp_path, count):
    rows = pd.read_parquet(folder).query("collapse_status != 'invalid'").fillna({"collapse_multiplier": -1})
    for end, rising in (("weakest", True), ("strongest", False)):
        fastarch.export(folder, tmp_path / f"{end}.csv", ["variant"], **{end: count})
        expected = rows.sort_values(["collapse_multiplier", "variant"], ascending=[rising, True]).variant[:count]
        assert pd.read_csv(tmp_path / f"{end}.csv").variant.tolist() == expected.tolist()


def test_what_it_refuses(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(export, "MOST_ROWS", 179)
    (tmp_path / "mine.csv").write_text("mine")
    for out, options, message in (
        (tmp_path / "a.xlsx", {}, "180 rows are more than"),
        (tmp_path / "a.ods", {}, "xlsx or .csv"),
        (tmp_path / "mine.csv", {}, "not overwritten"),
        (folder / "a.csv", {}, "elsewhere"),
        (tmp_path / "a.csv", {"columns": ["colapse_multiplier"]}, "collapse_multiplier"),
        (tmp_path / "a.csv", {"weakest": 0}, "above zero"),
        (tmp_path / "a.csv", {"weakest": 1, "strongest": 1}, "one of them"),
        (tmp_path / "a.csv", {"weakest": 1, "analysis": "buckling"}, "no multiplier"),
    ):
        with pytest.raises(fastarch.InputError, match=message):
            fastarch.export(folder, out, **options)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("mine.csv", "mine")]
