"""Real processes, killed and resumed. Each run must end with the rows of a plain one, bit for bit."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
import time

import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster

import fastarch
from arches import CASES, COMMAND, ROOT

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


@pytest.mark.parametrize(
    "number", [signal.SIGKILL, pytest.param(signal.SIGTERM, marks=pytest.mark.slow), signal.SIGINT]
)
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


@pytest.mark.slow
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


@contextlib.contextmanager
def cluster(start, tmp_path, allowed_failures=3):
    """A client, and a function that starts a worker. The scheduler cannot import fastarch."""
    address = ["--scheduler-file", str(tmp_path / "scheduler.json"), *LOOPBACK]

    def dask(*words, path=(), **settings):
        # -S leaves out the editable install.
        settings["PYTHONPATH"] = os.pathsep.join([*map(str, path), sysconfig.get_path("purelib")])
        return start(sys.executable, "-S", "-m", "dask", *words, *address, env=os.environ | settings)

    def worker(path=(ROOT / "src", ROOT / "kernels")):
        known = set(client.nthreads())
        process = dask("worker", "--no-nanny", "--nthreads", "1", path=path)
        wait_for(lambda: set(client.nthreads()) - known)
        return process

    dask("scheduler", "--port", "0", DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES=str(allowed_failures))
    with Client(scheduler_file=address[1], timeout=60, set_as_default=False) as client:
        yield client, worker


@pytest.mark.slow
def test_workers_without_this_fastarch_are_reported(start, cli, tmp_path):
    shutil.copytree(ROOT / "src/fastarch", tmp_path / "other/fastarch")
    with (tmp_path / "other/fastarch/errors.py").open("a") as file:
        file.write("# another version")
    with cluster(start, tmp_path) as (client, worker):
        for path, message in (
            ((), "lacks the module fastarch"),
            ((tmp_path / "other", ROOT / "kernels"), "another version"),
        ):
            process = worker(path)
            assert message in cli(*RUN, "--scheduler", client.scheduler.address, expect=2).stderr
            assert (parts(tmp_path), process.poll()) == (0, None)
            process.kill()


@pytest.mark.slow
def test_a_cluster_whose_last_worker_dies(start, tmp_path):
    model, stop = fastarch.load(tmp_path / "m.toml"), threading.Event()
    with cluster(start, tmp_path, allowed_failures=0) as (client, worker):
        first = worker()

        def die_with_results(done, total):
            if first.poll() is None:
                wait_for(lambda: not any(client.processing().values()))
                first.kill()
                first.wait()
                threading.Timer(0.5, stop.set).start()

        with pytest.raises(fastarch.IncompleteRun, match="stopped with"):
            fastarch.sweep(model, tmp_path / "out", client, progress=die_with_results, stop=stop)
        second = worker()
        with pytest.raises(fastarch.IncompleteRun, match="workers keep dying"):
            fastarch.sweep(model.replace(span=150), tmp_path / "other", client, progress=lambda *counts: second.kill())


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker(start, tmp_path, plain):
    with cluster(start, tmp_path) as (client, worker):
        workers = [worker(), worker()]
        run = start(*COMMAND, *RUN, "--scheduler", client.scheduler.address)
        wait_for(lambda: parts(tmp_path) >= 5)
        workers[0].kill()
        assert parts(tmp_path) < 100
        assert run.wait(120) == 0
        assert pd.read_parquet(tmp_path / "out").equals(plain)

        model = fastarch.load(tmp_path / "m.toml")
        address = client.scheduler.address
        fastarch.sweep(model, tmp_path / "table", address, variants=plain[["rise", "depth_crown", "segments"]][:900])
        assert pd.read_parquet(tmp_path / "table").collapse_multiplier.equals(plain.collapse_multiplier[:900])
        with pytest.raises(fastarch.InputError, match="a worker cannot see this folder"):
            fastarch.sweep(model, "memory://only-here", client)


def test_a_script_needs_no_main_guard(start, tmp_path, plain):
    (tmp_path / "script.py").write_text("import fastarch\nfastarch.sweep(fastarch.load('m.toml'), out='out')\n")
    assert start(sys.executable, "script.py").wait(120) == 0
    assert pd.read_parquet(tmp_path / "out").equals(plain)


def test_a_cluster_will_do_for_a_client(bridge, tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, processes=False, protocol="tcp://", **options) as local:
        assert fastarch.sweep(bridge, tmp_path, local, variants=pd.DataFrame({"rise": [20, 30]})).done == 2


SLOW = {
    "shakedown": (CASES / "shakedown-lane.toml").read_text().replace("[loads]", "[loads]\nvehicle = { axles = [9.0] }"),
    "masonry": (CASES / "stone-cart.toml").read_text().replace('"collapse", "thrust"', '"collapse"'),
}
SCRIPT = """import time, fastarch
try:
    print("Working", flush=True)
    fastarch.solve(fastarch.load("slow.toml"))
except KeyboardInterrupt:
    time.sleep(1)
    used = time.process_time()
    time.sleep(0.3)
    raise SystemExit(7 if time.process_time() - used < 0.1 else "the kernel still runs")
"""


@pytest.mark.parametrize(
    ("name", "segments", "script"),
    [("shakedown", 20_000, False), ("shakedown", 20_000, True), ("masonry", 10**6, True)],
)
def test_a_long_solve_shows_that_it_works_and_stops_on_ctrl_c(start, tmp_path, name, segments, script):
    (tmp_path / "slow.toml").write_text(SLOW[name])
    fastarch.solve(fastarch.load(tmp_path / "slow.toml").replace(segments=320))  # compiles what a fine mesh needs
    (tmp_path / "slow.toml").write_text(re.sub(r"segments = \d+", f"segments = {segments}", SLOW[name]))
    command = (sys.executable, "-c", SCRIPT) if script else (*COMMAND, "solve", "slow.toml")
    process = start(*command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    wait_for(lambda: "Working" in (tmp_path / "log-0").read_text())
    wait_for(lambda: psutil.Process(process.pid).cpu_times().user > 2.5)
    process.send_signal(signal.SIGINT)
    assert process.wait(10) == (7 if script else -signal.SIGINT)
