"""What a sweep says of its rows, and the labels that it carries."""

import decimal
import json
import shutil
import uuid
from datetime import date, time

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest
from scipy import stats

import fastarch
from arches import CASES, ROOT, edited
from fastarch.sweeping.sobol import scrambled_net

FILES, BEGUN = CASES / "files", ROOT / "tests/fixtures/begun"
BEAM = fastarch.load(FILES / "beam.toml")
STOCK = pd.DataFrame({"Bridge": ["Mill", "<Weir>", "Ford", "Lock", "Typo"], "moment": [100, 10, 60, 20, -1]})


@pytest.fixture
def stock(tmp_path):
    """The dead load alone needs a moment of 45."""
    fastarch.sweep(edited(BEAM, loads={"dead": 10}, sweep={"chunk": 2}), tmp_path / "stock", variants=STOCK)
    return tmp_path / "stock"


def test_the_summary_names_the_failing_rows_and_then_the_weakest(stock, cli):
    again = fastarch.sweep(edited(BEAM, loads={"dead": 10}, sweep={"chunk": 2}), stock, variants=STOCK)
    for text in (cli("status", stock).stdout, repr(again)):
        failing = text.index("2 fail under their dead load: Bridge '<Weir>', variant 1; Bridge 'Lock', variant 3")
        assert failing < text.index("multiplier 0.333333: Bridge 'Ford', variant 2")
    page = fastarch.report(stock).read_text()
    assert page.index("Bridge &#39;&lt;Weir&gt;&#39;") < page.index("Bridge &#39;Ford&#39;")


def test_many_failing_rows_are_counted(tmp_path):
    table = pd.DataFrame({"name": [f"n{k}" for k in range(25)], "moment": 1})
    summary = fastarch.sweep(edited(BEAM, loads={"dead": 10}, sweep={"chunk": 4}), tmp_path, variants=table)
    assert summary.fallen("collapse").endswith("name 'n9', variant 9; and 15 more")


def test_an_export_of_the_weakest_says_what_it_left_out(stock, tmp_path, caplog):
    assert fastarch.export(stock, tmp_path / "a.xlsx", weakest=3) == 3
    about = " ".join(str(row[0]) for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["about"].values)
    for text in (caplog.text, about):
        assert "2 of 5 rows are left out" in text
        assert "1 of those have no multiplier" in text


LABELS = {
    "quarter": (pd.period_range("2020Q1", periods=2, freq="Q"), "2020Q1"),
    "seen": (pd.date_range("2020-06-01 12:00", periods=2, tz="Europe/Rome"), "2020-06-01 12:00"),
    "band": (pd.interval_range(0, 2), "(0, 1]"),
    "day": ([date(2020, 1, 2), None], "2020-01-02"),
    "hour": ([time(8, 30), None], "08:30"),
    "price": ([decimal.Decimal("1.10"), None], "1.10"),
    "raw": ([b"\xff\x00", b"a"], "b'\\xff"),
    "key": ([uuid.UUID(int=1), None], "00000000-0000"),
    "root": ([1j, 2j], "1j"),
    "parts": ([[1, 2], "one"], "[1, 2]"),
    "nothing": ([None, None], ""),
    "small": (np.array([0.5, 1], np.float16), "0.5"),
}


def test_labels_keep_their_types_and_none_stops_an_export(tmp_path, cli):
    frame = pd.DataFrame({"span": [8, 6]} | {name: column for name, (column, _) in LABELS.items()})
    summary = fastarch.sweep(BEAM, tmp_path / "r", variants=frame)
    assert "quarter '2020Q1'" in repr(summary)
    rows, typed = pd.read_parquet(tmp_path / "r"), ["quarter", "seen", "band", "day", "hour", "price", "raw"]
    pd.testing.assert_frame_equal(rows[typed], frame[typed])
    assert rows.collapse_status.dtype != "category"
    cli("export", "r", "--out", "a.csv", "--weakest", "2")
    fastarch.export(tmp_path / "r", tmp_path / "a.xlsx")
    options = {"dtype": str, "keep_default_na": False}
    for read in (pd.read_csv(tmp_path / "a.csv", **options), pd.read_excel(tmp_path / "a.xlsx", **options)):
        assert {name: read[name][0][: len(text)] for name, (_, text) in LABELS.items()} == {
            name: text for name, (_, text) in LABELS.items()
        }
    frame[["span", "quarter"]].to_parquet(tmp_path / "t.parquet")
    assert "quarter '2020Q1'" in cli("sweep", FILES / "beam.toml", "--variants", "t.parquet", "--out", "p").stdout


def test_the_probability_of_failure_is_given_with_and_without_the_invalid_samples(tmp_path, cli, caplog):
    summary = fastarch.sweep(fastarch.load(CASES / "combined" / "invalid-samples.toml"), tmp_path / "r")
    rows = pd.read_parquet(tmp_path / "r")
    invalid = (rows.collapse_status == "invalid").sum()
    assert invalid >= ((rows.compressive_strength < 0) | (rows.fill_depth < 0)).sum() > 139
    failures = ((rows.collapse_multiplier < 1) | (rows.collapse_status == "fails_under_dead_load")).sum()
    without, counted = failures / (20_000 - invalid), (failures + invalid) / 20_000
    worst = summary.failure_probability().counted_as_failures
    interval = stats.binomtest(failures + invalid, 20_000).proportion_ci(method="wilson")
    assert (worst.estimate, worst.low, worst.high) == pytest.approx((counted, *interval))
    assert without == pytest.approx(0.012, abs=5e-4)
    shown = caplog.text, repr(summary), cli("status", "r").stdout, fastarch.report(tmp_path / "r").read_text()
    for text in shown:
        assert all(words in text for words in (f"{without:.4g}", f"{counted:.4g}", "counted as failures"))
    chance = json.loads(cli("status", "r", "--json").stdout)["analyses"]["collapse"]["failure_probability"]
    assert (chance["left_out"], chance["counted_as_failures"]["estimate"]) == (invalid, counted)


def test_one_span_with_no_buttress_is_a_plain_arch():
    model = fastarch.load(FILES / "stock.toml").replace(vehicle_at=2)
    plain = fastarch.Model(**model.model_dump() | {"viaduct": None})
    columns = {"rise": [3.81, 4.2, 1.9, 1.9], "offset": [0, 0, 0.5, 0], "supports": ["fixed"] * 3 + ["two-hinged"]}
    expected = fastarch.solve_many(plain, **columns).collapse_multiplier.tolist()
    assert fastarch.solve_many(model, **columns).collapse_multiplier.tolist() == pytest.approx(expected, rel=1e-9)
    assert fastarch.solve(model.replace(rise=4.2)).collapse.multiplier == pytest.approx(expected[1], rel=1e-9)
    for on_skewbacks in ({"spans": 2}, {"abutment_height": 2, "abutment_thickness": 2}):
        assert "horseshoe" in fastarch.solve_many(model, rise=[4.2], **on_skewbacks).collapse_message[0]


@pytest.mark.parametrize(("dimensions", "seed"), [(1, 0), (2, 1), (7, 2), (60, 2**40)])
def test_the_sobol_net_is_scipys(dimensions, seed):
    directions, shifts = scrambled_net(dimensions, seed)
    points = stats.qmc.Sobol(dimensions, bits=64, rng=seed).random_base2(15)[2 ** np.arange(1, 16) - 1]
    np.testing.assert_array_equal((directions[:, :15].T ^ shifts) / 2.0**64, points)


@pytest.mark.parametrize("name", ["sobol", "survey", "table"])
def test_a_sweep_that_an_earlier_release_began_is_resumed(tmp_path, name):
    folder = shutil.copytree(BEGUN / name, tmp_path / name)
    (last := folder / "part-00000001.parquet").unlink()
    table = BEGUN / "table.xlsx" if name == "table" else None
    assert fastarch.sweep(fastarch.load(BEGUN / f"{name}.toml"), folder, variants=table).solved == 2
    given = [column for column in pq.read_schema(last).names if not column.startswith("collapse_")]
    old, new = pd.read_parquet(BEGUN / name / last.name), pd.read_parquet(last)
    assert new[given].equals(old[given])
    assert new.collapse_multiplier.tolist() == pytest.approx(old.collapse_multiplier.tolist(), rel=0.02)


def test_a_begun_sweep_gains_the_columns_of_its_lane(tmp_path, cli):
    """Its old rows left the lane out, and still say so."""
    folder = shutil.copytree(BEGUN / "traffic", tmp_path / "traffic")
    model, old = fastarch.load(BEGUN / "traffic.toml"), pd.read_parquet(folder)
    summary = fastarch.sweep(model, folder, workers=1)
    assert (summary.solved, summary.missing) == (2, 0)
    assert [count for text, count in summary.notices.items() if "nonlinear analysis leaves out loads.lane" in text] == [
        4
    ]
    rows, new = pd.read_parquet(folder), pd.read_parquet(folder / "part-00000002.parquet")
    assert rows.nonlinear_multiplier[:4].equals(old.nonlinear_multiplier)
    assert set(old.columns) < set(new.columns)
    assert (new.nonlinear_lane_length > 0).all()
    cli("export", folder, "--out", "rows.csv")
    assert pd.read_csv(tmp_path / "rows.csv").nonlinear_multiplier.notna().sum() == 6
    cli("report", folder)
