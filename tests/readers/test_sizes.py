"""Large input, and small input in little memory."""

import resource
import subprocess
import sys
from datetime import timedelta

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from openpyxl.styles import PatternFill

import fastarch
import reference
from arches import CASES, edited

MODEL = CASES / "exact-live.toml"


def within(kilobytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (kilobytes * 1024,) * 2)


@pytest.mark.slow
def test_small_tables_need_little_memory(cli, tmp_path, bridge):
    (tmp_path / "t.csv").write_text("rise\n20\n30\n")
    book = openpyxl.Workbook()
    for row in [["rise"], *([20 + k / 1000] for k in range(5000))]:
        book.active.append(row)
    book.active["XFD2"].fill = PatternFill("solid", fgColor="FFFF00")
    book.save(tmp_path / "t.xlsx")
    for name in ("t.csv", "t.xlsx"):
        cli("sweep", MODEL, "--variants", name, "--out", f"{name}-out", preexec_fn=within(1_400_000))


def test_too_many_variants_for_the_memory_is_one_error(bridge):
    script = f"import fastarch as f, numpy; f.solve_many(f.load({str(MODEL)!r}), rise=numpy.broadcast_to(20., 10**8))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, preexec_fn=within(3_000_000))
    assert "InputError: 100,000,000 variants do not fit" in done.stderr


def test_a_table_of_several_blocks_is_read_whole(bridge, tmp_path):
    rng, count = np.random.default_rng(0), 150_000
    table = pd.DataFrame({"name": [f"n{k}" for k in range(count)], "rise": rng.uniform(20, 40, count)})
    table["supports"] = rng.choice(["fixed", "two-hinged"], count)
    table.loc[[5, count - 5], "rise"] = np.nan
    lines = table.to_csv(index=False, sep=";", decimal=",").splitlines()
    (tmp_path / "t.csv").write_text("\n".join([*lines[:99_000], "# a remark", "", *lines[99_000:]]))
    fastarch.sweep(bridge, tmp_path / "r", variants=tmp_path / "t.csv")
    assert pd.read_parquet(tmp_path / "r")[list(table)].values.tolist() == table.fillna(29).values.tolist()


def test_labels_of_any_type_are_carried(bridge, tmp_path):
    frame = pd.DataFrame({"rise": [20, 30], "huge": [10**30, 1], "took": [timedelta(hours=1), timedelta(0)]})
    fastarch.sweep(bridge, tmp_path / "a", variants=frame)
    rows = pd.read_parquet(tmp_path / "a")
    assert (rows.huge[0], pd.Timedelta(rows.took[0])) == (str(10**30), timedelta(hours=1))
    fastarch.sweep(bridge, tmp_path / "b", variants=pa.table({"rise": [20], "name": pa.array(["x"], pa.string_view())}))
    assert pd.read_parquet(tmp_path / "b").name.tolist() == ["x"]


@pytest.mark.parametrize("seed", range(4))
def test_the_rules_on_long_laws_agree_with_a_dense_search(bridge, seed):
    rng = np.random.default_rng(seed)
    slab = np.c_[np.r_[0, np.sort(rng.uniform(0, 143, 4998)), 143], rng.uniform(0.2, 0.4, 5000)]
    crowns, scales = rng.uniform(0.5, 2, 40), rng.uniform(0.5, 2, 40)
    rows = fastarch.solve_many(edited(bridge, section={"slab": slab}), depth_crown=crowns, slab_scale=scales)
    room = [
        (reference.law([3.5, crown, 3.5], 143, slab[:, 0]) - 2 * k * slab[:, 1]).min()
        for crown, k in zip(crowns, scales, strict=True)
    ]
    assert (rows.collapse_status == "invalid").tolist() == [gap < 0 for gap in room]
