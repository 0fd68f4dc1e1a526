"""A sampled sweep that grows in its folder, and a row that becomes a model."""

import threading

import numpy as np
import pandas as pd
import pytest

import fastarch
from arches import edited

VARY = {"rise": {"mean": 29, "std": 15}, "segments": {"start": 10, "stop": 30}, "supports": ["fixed", "two-hinged"]}


def sampled(samples, design="random", **keys):
    return edited(fastarch.example(), sweep={"design": design, "samples": samples, "chunk": 64, "vary": VARY} | keys)


@pytest.mark.parametrize("design", ["random", "sobol"])
def test_a_grown_sweep_equals_one_made_in_one_go(design, tmp_path):
    whole = fastarch.sweep(sampled(500, design), tmp_path / "whole")
    fastarch.sweep(sampled(100, design), grown := tmp_path / "grown")
    first = (grown / "part-00000000.parquet").stat().st_mtime_ns
    assert fastarch.sweep(sampled(110, design), grown).solved == 10
    (stop := threading.Event()).set()
    with pytest.raises(fastarch.IncompleteRun):  # as if killed when the manifest has changed, and no part yet
        fastarch.sweep(sampled(300, design), grown, stop=stop)
    assert (fastarch.status(grown).missing, fastarch.status(grown).damaged_parts) == (190, 0)
    unsolved = fastarch.variant(grown, 120)
    assert sum(fastarch.sweep(sampled(500, design), grown, shard=(k, 2)).solved for k in (1, 0)) == 390
    pd.testing.assert_frame_equal(pd.read_parquet(grown), pd.read_parquet(tmp_path / "whole"), check_exact=True)
    assert fastarch.status(grown).analyses == whole.analyses
    assert (grown / "part-00000000.parquet").stat().st_mtime_ns == first
    assert unsolved == fastarch.variant(grown, 120)


def test_what_does_not_grow_leaves_the_folder_as_it_is(tmp_path):
    for design, other in (
        ("lhs", sampled(200, "lhs")),
        ("random", sampled(50)),
        ("sobol", sampled(200, "sobol", seed=1)),
    ):
        fastarch.sweep(sampled(100, design), folder := tmp_path / design)
        before = (folder / "_manifest.json").read_bytes()
        with pytest.raises(fastarch.InputError, match="another sweep"):
            fastarch.sweep(other, folder)
        assert (folder / "_manifest.json").read_bytes() == before


def test_a_row_becomes_a_model_file_and_a_sheet(cli, tmp_path):
    table = pd.DataFrame({"name": ["<b>one", "two", "three"], "depth": [None, 2.5, 2], "rise": ["33", None, "high"]})
    fastarch.sweep(fastarch.example(), tmp_path / "rows", variants=table)
    rows = pd.read_parquet(tmp_path / "rows")
    cli("variant", "rows", 0, "--out", "one.toml")
    models = fastarch.load(tmp_path / "one.toml"), fastarch.variant(tmp_path / "rows", np.int64(1))
    found = [fastarch.solve(model).collapse.multiplier for model in models]
    np.testing.assert_allclose(found, rows.collapse_multiplier[:2], rtol=1e-10)
    sheet = fastarch.report(tmp_path / "rows", variant=0)
    assert sheet.name == "rows-0.html"
    assert f"{found[0]:.6g}" in sheet.read_text()
    assert "name &lt;b&gt;one" in sheet.read_text()
    for number, words in ((2, "variant 2: rise"), (3, "from 0 to 2"), (-1, "from 0 to 2")):
        with pytest.raises(fastarch.InputError, match=words):
            fastarch.variant(tmp_path / "rows", number)
    with pytest.raises(fastarch.InputError, match="not overwritten"):
        fastarch.save(models[1], tmp_path / "one.toml")


@pytest.mark.parametrize(
    ("spread", "words"), [({"start": 1, "stop": 2}, "needs count"), ({"mean": 9, "std": 1}, "cannot sample")]
)
def test_what_only_a_study_can_take_is_refused_by_a_sweep(spread, words, tmp_path):
    with pytest.raises(fastarch.InputError, match=f"sweep.vary.rise: a grid {words}"):
        fastarch.sweep(edited(fastarch.example(), sweep={"vary": {"rise": spread}}), tmp_path / "rows")
