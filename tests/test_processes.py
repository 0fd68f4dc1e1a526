"""Real processes, killed and resumed. Each run must end with the rows of a plain one, bit for bit."""

import contextlib
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest
from distributed import Client

import fastarch
from arches import CASES
from conftest import COMMAND

SWEEP = """
[sweep]
design = "random"
samples = 40000
chunk = 400
[sweep.vary]
rise = { start = 20, stop = 40 }
depth_crown = { start = 0.5, stop = 3 }
segments = { start = 1000, stop = 4000 }
"""
RUN = ["sweep", "m.toml", "--out", "out"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def plain(bridge, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    (folder / "m.toml").write_text((CASES / "exact-live.toml").read_text() + SWEEP)
    fastarch.sweep(fastarch.load(folder / "m.toml"), folder / "out")
    return pd.read_parquet(folder / "out")


@pytest.fixture
def start(tmp_path, plain):
    (tmp_path / "m.toml").write_text((CASES / "exact-live.toml").read_text() + SWEEP)
    started = []

    def launch(*command, **options):
        with (tmp_path / f"log-{len(started)}").open("w") as log:
            started.append(subprocess.Popen(command, cwd=tmp_path, stdout=log, stderr=log, **options))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.wait()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def parts(tmp_path):
    return len(list(tmp_path.glob("out/*.parquet")))


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_stopped_run_resumes(start, cli, tmp_path, plain, number):
    process = start(*COMMAND, *RUN, "--workers", "1")
    wait_for(lambda: parts(tmp_path) >= 3)
    with contextlib.suppress(psutil.AccessDenied):
        assert not psutil.Process(process.pid).net_connections()
    process.send_signal(number)
    assert process.wait(30) == (-9 if number == signal.SIGKILL else 1)
    if number != signal.SIGKILL:
        assert "Run the same command to resume" in (tmp_path / "log-0").read_text()
        assert not list(tmp_path.glob("out/.*"))
    done = len(pd.read_parquet(tmp_path / "out"))
    assert f"{40000 - done:,} missing" in cli("status", "out", expect=1).stdout
    assert f"{done:,} were already there" in cli(*RUN).stdout
    assert pd.read_parquet(tmp_path / "out").equals(plain)


def test_three_shards_at_once_on_a_cold_cache(start, cli, tmp_path):
    """On a section, whose kernel is the quickest to compile three times over."""
    sweep = SWEEP.partition("rise")[0] + "axial = { start = -4e6, stop = 1e6 }"
    (tmp_path / "m.toml").write_text((CASES / "section-bending.toml").read_text() + sweep)
    fastarch.sweep(fastarch.load(tmp_path / "m.toml"), tmp_path / "plain")
    plain = pd.read_parquet(tmp_path / "plain")
    environment = os.environ | {"FASTARCH_CACHE_DIR": str(tmp_path / "cache")}
    shards = [start(*COMMAND, *RUN, "--shard", f"{index}/3", env=environment) for index in range(3)]
    assert [shard.wait(240) for shard in shards] == [0, 0, 0]
    assert pd.read_parquet(tmp_path / "out").equals(plain)
    (tmp_path / "out/part-00000007.parquet").write_bytes((tmp_path / "out/part-00000007.parquet").read_bytes()[:999])
    repair = cli(*RUN, env=environment)
    assert "Damaged parts redone: 1" in repair.stdout
    assert "Compiling" not in repair.stderr
    assert pd.read_parquet(tmp_path / "out").equals(plain)


def test_a_cluster_that_loses_a_worker(start, tmp_path, plain):
    dask, address = (sys.executable, "-m", "dask"), ["--scheduler-file", str(tmp_path / "scheduler.json")]
    start(*dask, "scheduler", "--port", "0", *LOOPBACK, *address)
    workers = [start(*dask, "worker", "--no-nanny", "--nthreads", "1", *LOOPBACK, *address) for _ in range(2)]
    with Client(scheduler_file=address[1], timeout=60, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        run = start(*COMMAND, *RUN, "--scheduler", client.scheduler.address)
        wait_for(lambda: parts(tmp_path) >= 5)
        workers[0].kill()
        assert parts(tmp_path) < 100
        assert run.wait(120) == 0
        assert pd.read_parquet(tmp_path / "out").equals(plain)

        model = fastarch.load(tmp_path / "m.toml")
        fastarch.sweep(model, tmp_path / "table", client, variants=plain[["rise", "depth_crown", "segments"]][:900])
        assert pd.read_parquet(tmp_path / "table").collapse_multiplier.equals(plain.collapse_multiplier[:900])
        with pytest.raises(fastarch.InputError, match="a worker cannot see this folder"):
            fastarch.sweep(model, "memory://only-here", client)


def test_a_script_needs_no_main_guard(start, tmp_path, plain):
    (tmp_path / "script.py").write_text("import fastarch\nfastarch.sweep(fastarch.load('m.toml'), out='out')\n")
    assert start(sys.executable, "script.py").wait(120) == 0
    assert pd.read_parquet(tmp_path / "out").equals(plain)
