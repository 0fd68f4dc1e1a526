"""Result folders in an object store, and on disks that have no hard links."""

import io
import os
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import fastarch
from arches import CASES, COMMAND, edited
from fastarch.sweeping import stores
from mock_s3 import MockS3

MODEL = (
    CASES / "exact-live.toml"
).read_text() + "[sweep]\nchunk = 2\n[sweep.vary]\nrise = {start = %d, stop = 40, count = 32}"


@pytest.fixture
def s3(tmp_path, monkeypatch, bridge):
    store = MockS3()
    for name, value in store.environment.items():
        monkeypatch.setenv(name, value)
    for start in (20, 21):
        (tmp_path / f"{start}.toml").write_text(MODEL % start)
    yield store
    store.shutdown()
    store.server_close()


@pytest.mark.slow
def test_of_two_sweeps_that_start_together_one_gets_the_folder(s3, tmp_path):
    s3.claim_seconds = 1.5
    runs = [
        subprocess.Popen([*COMMAND, "sweep", f"{k}.toml", "--out", "s3://bucket/r"], cwd=tmp_path) for k in (20, 21)
    ]
    codes = [run.wait(120) for run in runs]
    assert sorted(codes) == [0, 2]
    assert s3.requests.count(("PUT", "r/_manifest.json")) == 2
    rows = pd.concat(pd.read_parquet(io.BytesIO(s3.objects[f"r/part-{k:08d}.parquet"])) for k in range(16))
    assert rows.rise.min() == 20 + codes.index(0)
    assert len(rows) == 32


def test_each_part_is_put_once_under_its_own_name(s3, cli):
    cli("sweep", "20.toml", "--out", "filecache::s3://bucket/run[1]")
    assert sorted(key for method, key in s3.requests if method in ("PUT", "DELETE")) == sorted(s3.objects)
    assert len(s3.objects) == 17
    assert len(s3.requests) < 2 * 16
    assert b"dummy" not in s3.objects["run[1]/_manifest.json"]
    assert "32 of 32" in cli("status", "s3://bucket/run[1]").stdout


@pytest.mark.slow
def test_a_store_that_fails_is_explained(s3, cli):
    assert "does not exist" in cli("sweep", "20.toml", "--out", "s3://bukket/r", expect=2).stderr
    assert ("PUT", "") not in s3.requests
    s3.denies = lambda method, key: method == "PUT" and "part" in key
    assert "credentials" in cli("sweep", "20.toml", "--out", "s3://bucket/r", expect=1).stderr
    s3.denies = lambda method, key: True
    assert "denies access" in cli("status", "s3://bucket/r", expect=2).stderr
    s3.shutdown()
    s3.server_close()
    assert "cannot be reached" in cli("sweep", "20.toml", "--out", "s3://bucket/r", expect=2).stderr


def test_a_claim_holds_without_hard_links(tmp_path, monkeypatch):
    together = threading.Barrier(8)

    def no_link(*paths):
        together.wait()
        raise PermissionError

    def claim(folder, content):
        stores.Disk(str(folder)).create("m", content)
        return (folder / "m").read_bytes()

    monkeypatch.setattr(os, "link", no_link)
    monkeypatch.setattr(stores, "_CLAIM_SECONDS", 0.5)
    (tmp_path / "0").mkdir()
    (tmp_path / "0/.claim-0").touch()  # of a run that was killed
    with ThreadPoolExecutor(8) as pool:
        for folder in (tmp_path / str(k) for k in range(20)):
            assert len(set(pool.map(claim, [folder] * 8, [b"%d" % k for k in range(8)]))) == 1


def test_a_part_of_another_sweep_is_never_overwritten(bridge, tmp_path):
    first, second = (edited(bridge, sweep={"vary": {"rise": [rise]}}) for rise in (20, 30))
    fastarch.sweep(first, tmp_path / "a")
    fastarch.sweep(second, tmp_path / "b")
    part, other = tmp_path / "a/part-00000000.parquet", (tmp_path / "b/part-00000000.parquet").read_bytes()
    part.write_bytes(other)
    with pytest.raises(fastarch.InputError, match="is of another sweep"):
        fastarch.sweep(first, tmp_path / "a")
    assert part.read_bytes() == other
