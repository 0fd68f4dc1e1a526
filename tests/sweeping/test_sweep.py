"""Designs and the result folder, within one process."""

import errno
import json
import os
import shutil

import dask.dataframe as dd
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import fastarch
from arches import ROOT, edited
from fastarch.model.sweep import Sweep
from fastarch.sweeping.design import unit_samples
from fastarch.sweeping.workers import available_cores

GRID = {"rise": {"start": 20, "stop": 40, "count": 7}, "supports": ["fixed", "Two Hinged"], "slab": [0.3, 0.4, 1.5]}


@pytest.fixture
def grid(bridge):
    return edited(bridge, sweep={"vary": GRID, "chunk": 8})


def swept(model, folder, **options):
    fastarch.sweep(model, folder, **options)
    return pd.read_parquet(folder)


def snapshot(folder):
    return {file.name: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.iterdir()}


def test_a_grid_runs_its_last_parameter_fastest(grid, tmp_path):
    rows = swept(grid, tmp_path)
    expected = pd.MultiIndex.from_product([np.linspace(20, 40, 7), ["fixed", "two-hinged"], [0.3, 0.4, 1.5]])
    assert list(zip(rows.rise, rows.supports, rows.slab, strict=True)) == list(expected)
    assert rows.variant.tolist() == list(range(42))
    in_memory = fastarch.solve_many(grid, rise=rows.rise, supports=rows.supports, slab=rows.slab)
    assert list(rows) == ["variant", *in_memory]
    assert rows.collapse_multiplier.equals(in_memory.collapse_multiplier)
    assert rows.collapse_message[rows.slab == 1.5].str.startswith("slab:").all()
    summary = fastarch.status(tmp_path)
    assert (summary.done, summary.missing) == (42, 0)
    assert summary.analyses["collapse"].statuses == rows.collapse_status.value_counts().to_dict()
    assert summary.analyses["collapse"].weakest["variant"] == rows.collapse_multiplier.idxmin()


def test_other_readers_open_the_folder_even_with_a_draft_in_it(grid, tmp_path):
    best = swept(grid, tmp_path).collapse_multiplier.max()
    (tmp_path / ".part-00000001.parquet.abc.tmp").write_bytes(b"PAR1 half")
    assert len(pd.read_parquet(tmp_path)) == len(dd.read_parquet(tmp_path).compute()) == 42
    assert duckdb.sql(f"select count(*), max(collapse_multiplier) from '{tmp_path}/*.parquet'").fetchall() == [
        (42, best)
    ]
    assert pl.read_parquet(tmp_path / "*.parquet")["collapse_multiplier"].max() == best
    fastarch.sweep(grid, tmp_path)
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("design", ["random", "lhs", "sobol"])
def test_sampled_designs_follow_their_distributions_whatever_the_chunks(bridge, tmp_path, design):
    vary = {
        "rise": {"start": 20, "stop": 40},
        "steel_area": {"start": 0.001, "stop": 0.1, "log": True},
        "span": {"distribution": "normal", "mean": 143, "std": 5},
        "concrete_strength": {"distribution": "lognormal", "mean": 2000, "std": 600},
        "supports": ["fixed", "two-hinged"],
        "segments": {"start": 10, "stop": 12},
    }
    sweep = {"design": design, "samples": 3000, "seed": 7, "vary": vary}
    rows = swept(edited(bridge, sweep=sweep), tmp_path / "a", workers=1)
    assert rows.equals(swept(edited(bridge, sweep=sweep | {"chunk": 333}), tmp_path / "b", workers=2))
    assert not rows.rise.equals(swept(edited(bridge, sweep=sweep | {"seed": 8}), tmp_path / "c").rise)
    lognormal = stats.lognorm(np.sqrt(np.log(1.09)), scale=2000 / np.sqrt(1.09))
    assert (lognormal.mean(), lognormal.std()) == pytest.approx((2000, 600))
    laws = stats.uniform(20, 20), stats.loguniform(0.001, 0.1), stats.norm(143, 5), lognormal
    for name, law in zip(vary, laws, strict=False):
        assert stats.kstest(rows[name], law.cdf).pvalue > 0.01
    assert np.abs(rows[list(vary)[:4]].corr("spearman").to_numpy() - np.eye(4)).max() < 0.06
    assert rows.segments.value_counts().to_dict() == pytest.approx({10: 1000, 11: 1000, 12: 1000}, rel=0.1)


@pytest.mark.parametrize("samples", [1, 2, 17, 1000])
def test_a_latin_hypercube_fills_every_stratum_once(samples):
    for row in unit_samples(Sweep(design="lhs", samples=samples), 3, 0, samples):
        assert sorted((row * samples).astype(int)) == list(range(samples))


def test_sobol_points_are_those_of_scipy():
    ours = unit_samples(Sweep(design="sobol", samples=10**10, seed=3), 5, 1000, 2048)
    np.testing.assert_allclose(ours.T, stats.qmc.Sobol(5, bits=64, rng=3).random(2048)[1000:], atol=1e-15, rtol=0)


def test_one_part_of_the_largest_design_needs_none_of_the_rest(bridge, tmp_path):
    sweep = {"design": "lhs", "samples": 10**11, "chunk": 1000, "vary": {"rise": {"start": 20, "stop": 40}}}
    rows = swept(edited(bridge, sweep=sweep), tmp_path, shard=(10**8 - 1, 10**8))
    assert rows.variant.tolist() == list(range(10**11 - 1000, 10**11))


def test_a_finished_sweep_is_not_touched_again(grid, tmp_path):
    fastarch.sweep(grid, tmp_path)
    before = snapshot(tmp_path)
    assert fastarch.sweep(grid, tmp_path).solved == 0
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"arch": {"span": 140}}, "arch.span is 143.0 there and 140.0 here"),
        ({"sweep": {"vary": GRID | {"slab": [0.3, 0.4, 0.5]}}}, "sweep.vary.slab"),
        ({"sweep": {"vary": dict(reversed(GRID.items()))}}, "design.parameters"),
    ],
)
def test_another_sweep_is_refused(grid, tmp_path, change, named):
    fastarch.sweep(grid, tmp_path, shard=(0, 2))
    before = snapshot(tmp_path)
    with pytest.raises(fastarch.InputError, match=named):
        fastarch.sweep(edited(grid, **change), tmp_path)
    assert snapshot(tmp_path) == before


def test_a_folder_of_other_files_is_refused(grid, tmp_path):
    (tmp_path / "thesis.doc").touch()
    with pytest.raises(fastarch.InputError, match=r"thesis\.doc"):
        fastarch.sweep(grid, tmp_path)


@pytest.mark.parametrize("damage", ["truncated", "empty", "flipped", "swapped"])
def test_a_damaged_part_is_found_and_redone(grid, tmp_path, damage):
    rows, part = swept(grid, tmp_path), tmp_path / "part-00000002.parquet"
    content = part.read_bytes()
    flipped = content[:200] + bytes([content[200] ^ 1]) + content[201:]
    other = (tmp_path / "part-00000001.parquet").read_bytes()
    part.write_bytes({"truncated": content[:-9], "empty": b"", "flipped": flipped, "swapped": other}[damage])
    summary = fastarch.status(tmp_path)
    assert (summary.missing, summary.damaged_parts) == (8, 1)
    assert fastarch.sweep(grid, tmp_path).solved == 8
    assert pd.read_parquet(tmp_path).equals(rows)


def test_a_full_disk_can_be_resumed(grid, tmp_path, monkeypatch):
    room = iter(range(3))

    def fsync(descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(fastarch.IncompleteRun, match=r"disk is full.*resume"):
        patch.setattr(os, "fsync", fsync)
        fastarch.sweep(grid, tmp_path / "a", workers=1)
    assert pd.read_parquet(tmp_path / "a").variant.tolist() == list(range(16))
    assert swept(grid, tmp_path / "a").equals(swept(grid, tmp_path / "b"))


def test_an_fsspec_url(grid, tmp_path):
    assert swept(grid, "memory://results/a").equals(swept(grid, tmp_path))
    assert fastarch.sweep(grid, "memory://results/a").solved == 0


@pytest.mark.parametrize("name", ["SLURM_CPUS_PER_TASK", "PBS_NUM_PPN"])
def test_the_cores_of_a_batch_job_are_respected(monkeypatch, name):
    monkeypatch.setenv(name, "1")
    assert available_cores() == 1


def test_a_folder_of_format_1_opens_and_resumes(tmp_path, caplog):
    folder = shutil.copytree(ROOT / "tests/fixtures/format-1", tmp_path / "old")
    old = pd.read_parquet(folder)
    assert fastarch.status(folder).done == len(old) == 42
    (folder / "part-00000001.parquet").unlink()
    model = fastarch.Model(**json.loads((folder / "_manifest.json").read_text())["model"])
    steady = [name for name in old if name != "collapse_iterations"]
    pd.testing.assert_frame_equal(swept(model, folder)[steady], old[steady], rtol=1e-9)
    assert "begun with other code" in caplog.text


@pytest.mark.parametrize("kept", [["collapse_multiplier"], ["Collapse Thrust", "collapse_hinge1_cause"], []])
def test_only_some_columns_are_kept(kept, tmp_path):
    whole = edited(fastarch.example(), sweep={"chunk": 300})
    model, folder = edited(whole, sweep={"columns": kept}), tmp_path / "kept"
    summary, everything = fastarch.sweep(model, folder), fastarch.sweep(whole, tmp_path / "whole")
    rows = pd.read_parquet(folder)
    assert set(rows) == {"variant", *whole.sweep.vary, "collapse_status", *model.sweep.columns}
    pd.testing.assert_frame_equal(rows, pd.read_parquet(tmp_path / "whole")[rows.columns], check_exact=True)
    assert summary.analyses == everything.analyses == fastarch.status(folder).analyses
    (folder / "part-00000001.parquet").unlink()
    assert fastarch.sweep(model, folder).solved == 300
    assert ("against each parameter" in fastarch.report(folder).read_text()) == bool(kept)
    with pytest.raises(fastarch.InputError, match=r"sweep\.columns"):
        fastarch.sweep(whole, folder)


def test_a_column_that_there_is_not(tmp_path):
    model = edited(fastarch.example(), sweep={"columns": ["collapse_multipler"]})
    with pytest.raises(fastarch.InputError, match=r"sweep\.columns.*collapse_multiplier"):
        fastarch.sweep(model, tmp_path / "r")
    assert not (tmp_path / "r").exists()
