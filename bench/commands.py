"""Whole commands, from the start of Python to its end: start-up, and sweeps to Parquet."""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

import common
import fastarch
from analyses import ours
from brought import CONCRETE

FASTARCH = (sys.executable, "-m", "fastarch")
DEMO = common.ROOT / "sweeps/argentobel.toml"
STARTER = common.ROOT / "src/fastarch/examples/argentobel.toml"
RANDOM = """[sweep]
design = "random"
samples = {}
{}
[sweep.vary]
rise = {{ start = 12, stop = 48 }}
depth_crown = {{ start = 1.1, stop = 3.2 }}
steel_area = {{ start = 0.005, stop = 0.07 }}
"""
ONE_RESULT = 'columns = ["collapse_multiplier"]'
# A child of this process would inherit its peak memory, so a small one starts the command.
MEASURE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def run(*command, **environment):
    """Seconds, and the peak resident megabytes."""
    began = time.perf_counter()
    printed = subprocess.check_output([sys.executable, "-c", MEASURE, *map(str, command)], env=os.environ | environment)
    return time.perf_counter() - began, int(printed) / 1024


def first_and_later(model):
    """Seconds of `fastarch solve` on an empty cache, and on one that has all that it needs."""
    with tempfile.TemporaryDirectory() as empty:
        first = run(*FASTARCH, "solve", model, FASTARCH_CACHE_DIR=empty)[0]
    run(*FASTARCH, "compile", STARTER)
    return first, min(run(*FASTARCH, "solve", model)[0] for _ in range(4))


def start_up():
    rows = []
    for name, model, target in (("the starter", STARTER, 5), ("`masonry`", STARTER.with_stem("masonry"), 10)):
        first, later = first_and_later(model)
        rows.append((f"`fastarch solve` of {name}", f"{later:.2f} s", ""))
        ratio = first / later
        rows.append(("The same on an empty cache", f"{first:.1f} s: {ratio:.1f} times", common.at_most(target, ratio)))
    with tempfile.TemporaryDirectory() as scratch:
        commands = ((sys.executable, "-c", "import numba"), (*FASTARCH, "solve", STARTER))
        numba, second = common.race(*((lambda line=line: subprocess.check_output(line), 1e6) for line in commands))
        small = min(run(*FASTARCH, "sweep", STARTER, "--out", f"{scratch}/{k}")[0] for k in range(3))
        demo = min(run(*FASTARCH, "sweep", DEMO, "--out", f"{scratch}/demo{k}")[0] for k in range(3))
    rows += (
        ('A `solve` of the starter ÷ `python -c "import numba"`', f"{second / numba:.1f}", "≤ 3"),
        ("A sweep of 1,008 variants", f"{small:.1f} s", ""),
        ("The sweep of `make demo`: 10⁶ variants, two workers", f"{demo:.1f} s", ""),
    )
    return common.table(("Command", "Measured", "Target"), rows)


def shakedown_memory():
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch, "model.toml")
        for segments in (80, 80, 5000, 10_000, 20_000):  # the first may have to compile
            model.write_text(
                (common.ROOT / "tests/cases/shakedown-lane.toml").read_text().replace("= 400\n", f"= {segments}\n")
            )
            rows.append((f"{segments:,}", f"{run(*FASTARCH, 'solve', model)[1]:.0f} MB"))
    return common.table(("Segments", "Peak memory of `fastarch solve`"), rows[1:])


def task_seconds():
    """What the scheduler of a cluster spends on one task."""
    from distributed import Client, LocalCluster

    from fastarch.sweeping.cluster import run_on_cluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options, worker_dashboard_address="127.0.0.1:0") as cluster, Client(cluster) as client:
        return common.race((lambda: run_on_cluster([int] * 2000, client, bool, threading.Event()), 2000e6), rounds=2)[0]


def sweep_in(scratch, samples, workers, more=""):
    model, out = Path(scratch, "model.toml"), Path(scratch, "out")
    shutil.rmtree(out, ignore_errors=True)
    model.write_text(STARTER.read_text().partition("[sweep.vary]")[0] + RANDOM.format(samples, more))
    return run(*FASTARCH, "sweep", model, "--out", out, "--workers", workers)


def bytes_in(folder):
    return sum(file.stat().st_size for file in folder.iterdir())


def billion():
    with tempfile.TemporaryDirectory() as scratch:
        samples = 10**9 if shutil.disk_usage(scratch).free > 40e9 else 2 * 10**8
        sweep_in(scratch, 10, 1)
        seconds, megabytes = sweep_in(scratch, samples, 2, ONE_RESULT)
        row = f"{samples:,}", f"{seconds / 60:.1f} min", f"{bytes_in(Path(scratch, 'out')) / 1e9:.0f} GB"
    header = "Variants, one result kept, two cores", "Time", "On disk", "Peak memory", "Target"
    return common.table(header, [(*row, f"{megabytes:.0f} MB", "5 min for 10⁹")])


def sweeps():
    with tempfile.TemporaryDirectory() as scratch:
        sweep, out = partial(sweep_in, scratch), Path(scratch, "out")
        in_memory, rounds = ours(fastarch.example(), common.random_variants(CONCRETE, 10**6)), []
        sweep(10, 1)
        for _ in range(3):
            lean = sweep(5 * 10**7, 1, ONE_RESULT)[0] / 5
            rounds.append((10 * common.race(in_memory, rounds=5)[0], lean, sweep(10**7, 1)[0], *sweep(10**7, 2)))
        memory_seconds, lean, one, two, _ = map(min, zip(*rounds, strict=True))
        memory, report = max(row[-1] for row in rounds), run(*FASTARCH, "report", out)
        row_bytes, chunk = bytes_in(out) / 10**7, 10**7 / len(list(out.glob("*.parquet")))
        long, long_memory = sweep(10**8, 2)
    task, rate = task_seconds(), 1000 * 10**7 / one
    rows = (
        ("10⁷ variants, one worker", f"{one:.1f} s", ""),
        ("10⁷ variants, two workers", f"{two:.1f} s", ""),
        ("Speed of two workers ÷ one", f"{one / two:.2f}", "≥ 1.7"),
        ("Rate from file to Parquet ÷ rate of `solve_many`, one core", f"{memory_seconds / one:.0%}", "≥ 60%"),
        ("The same with one result kept, at 5·10⁷", f"{memory_seconds / lean:.0%}", "≥ 80%"),
        ("Peak memory at 10⁷, two workers in one process", f"{memory:.0f} MB", "< 600 MB"),
        ("10⁸ variants, two workers", f"{long:.0f} s", ""),
        ("Peak memory at 10⁸ ÷ that at 10⁷", f"{long_memory / memory:.2f}", "≤ 1.2"),
        ("Size of a row", f"{row_bytes:.0f} bytes", ""),
        ("`fastarch report` on 10⁷ rows", f"{report[0]:.0f} s, {report[1]:.0f} MB", "< 1 GB"),
        ("One empty task on a dask cluster", f"{task * 1e3:.1f} ms", ""),
        (
            "**Estimate**, 1,000 cores as shards",
            f"{rate / 1e6:.0f} million variants/s, writing {rate * row_bytes / 1e9:.0f} GB/s",
            "",
        ),
        ("**Estimate**, one scheduler at that cost a task", f"{chunk / task / 1e6:.0f} million variants/s", ""),
    )
    return common.table(("Sweep", "Measured", "Target"), rows)
