"""Each limit on input, tried just under and just over, in a process with a cap on its memory and its time."""

import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import common

CAP_MEGABYTES, CAP_SECONDS = 6000, 120
BOX = (common.ROOT / "tests/cases/exact-live.toml").read_text()
PEAK = """import atexit, runpy, sys
atexit.register(lambda: print(open("/proc/self/status").read(), file=sys.stderr))
runpy.run_module("fastarch", run_name="__main__") if sys.argv[1] != "-c" else exec(sys.argv[2])"""
MANY = """import fastarch, numpy, sys
try: fastarch.solve_many(fastarch.load("m.toml"), rise=numpy.broadcast_to(20.0, {}))
except fastarch.InputError: sys.exit(2)"""
SWEEP = "sweep", "m.toml", "--out", "out"


def model(folder, more="", **keys):
    text = BOX
    for key, value in keys.items():
        text = re.sub(rf"(?m)^{key} = .*", f"{key} = {value}", text)
    (folder / "m.toml").write_text(text + more)
    return "solve", "m.toml"


def long_laws(folder, count):
    def law(value, power):
        return np.c_[143 * np.linspace(0, 1, count) ** power, np.full(count, value)].tolist()

    model(folder, depth=law(2.5, 1), slab=law(0.3, 1.1), dead=law(30, 0.9))
    return "sensitivity", "m.toml"


def table(folder, size=None, rows=None):
    """Of three parameters. Only its first part is solved, as the reading is what is measured."""
    block = np.random.default_rng(0).uniform([20, 1.5, 0.02], [40, 3, 0.05], (100_000, 3))
    text = "".join("%.2f,%.3f,%.3f\n" % tuple(row) for row in block)  # noqa: UP031
    with (folder / "t.csv").open("w") as file:
        file.write("rise,depth_crown,steel_area\n")
        if size and size > 2**30:
            file.truncate(size)
        else:
            file.writelines([text] * (rows // len(block) if rows else size // len(text)))
    model(folder)
    return *SWEEP, "--variants", "t.csv", "--shard", "0/100000"


def samples(folder, count):
    model(folder, f'[sweep]\ndesign = "random"\nsamples = {count}\n[sweep.vary]\nrise = {{ start = 20, stop = 40 }}')
    return *SWEEP, "--shard", "0/100000000"


def in_memory(folder, count):
    model(folder)
    return "-c", MANY.format(count)


def point_loads(folder, count):
    return model(folder, f"point = [{', '.join(f'{{ at = {k / 2}, vertical = 1 }}' for k in range(count))}]")


def viaduct(folder, count):
    text = (common.ROOT / "src/fastarch/examples/viaduct.toml").read_text()
    (folder / "m.toml").write_text(text.replace("spans = 3 ", f"spans = {count} "))
    return "solve", "m.toml"


LIMITS = {
    "`segments`, 10⁶": (lambda folder, n: model(folder, segments=n), 10**6, 10**6 + 1),
    "`segments` of shakedown, 20,000": (
        lambda folder, n: model(folder, 'lane = 1\n[analysis]\nrun = ["shakedown"]', segments=n),
        20_000,
        20_001,
    ),
    "`rise`, a millionth of the span": (lambda folder, rise: model(folder, rise=rise), 143.001e-6, 142e-6),
    "`rise`, 100 spans": (lambda folder, rise: model(folder, rise=rise), 14_300, 14_301),
    "Points, 5,000: `sensitivity` with three such laws": (long_laws, 5000, 5001),
    "Local loads, 200": (point_loads, 200, 201),
    "`spans`, 50, under a moving axle": (viaduct, 50, 51),
    "A number, 10²⁴": (lambda folder, value: model(folder, steel_strength=value), 1e24, 1.01e24),
    "A sweep, 10¹¹ variants: one part": (samples, 10**11, 10**11 + 1),
    "`solve_many`, 10⁸ variants": (in_memory, 10**8, 10**8 + 1),
    "A model file, 16 MB": (lambda folder, size: model(folder, "#" * (size - len(BOX))), 2**24, 2**24 + 1),
    "A table, 1 GB": (table, 2**30 - 100, 2**30 + 1),
    # Its target is 600 MB.
    "A table of 2 million rows": (lambda folder, rows: table(folder, rows=rows), 2_000_000, None),
}


def attempt(prepare, value):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (CAP_MEGABYTES * 2**20,) * 2)

    with tempfile.TemporaryDirectory() as scratch:
        command, began = [sys.executable, "-c", PEAK, *prepare(Path(scratch), value)], time.perf_counter()
        try:
            done = subprocess.run(
                command, cwd=scratch, capture_output=True, text=True, preexec_fn=cap, timeout=CAP_SECONDS
            )
        except subprocess.TimeoutExpired:
            return f"**over {CAP_SECONDS} s**"
    if done.returncode not in (0, 2):
        return f"**exit {done.returncode}**"
    megabytes = int(re.search(r"VmHWM:\s*(\d+)", done.stderr)[1]) / 1024
    return f"{'refused' if done.returncode else 'done'}, {time.perf_counter() - began:.1f} s, {megabytes:,.0f} MB"


def measure():
    for prepare, under, _ in list(LIMITS.values())[:2]:  # so that no row pays for compiling
        attempt(prepare, under // 1000)
    attempt(viaduct, 2)
    rows = [
        (name, *(attempt(prepare, value) if value else "" for value in values))
        for name, (prepare, *values) in LIMITS.items()
    ]
    return common.table(("Limit", "Just under", "Just over"), rows)
