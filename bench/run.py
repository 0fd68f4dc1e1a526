"""Measure, and write the tables and the plot of docs/performance.md. Run it on an idle machine.

python bench/run.py [TABLE ...]

The tables are printed too, with the targets that the project has set itself. Tried, and no faster: a single-precision
reciprocal square root, splitting the loop that builds the table, and LLVM's own vectorising and unrolling. A guessed
first mechanism for a bare crossing saves only a tenth of the scans, and the model's own saves no time on fill. Rougher
probes, and fewer polished places in a dip, each gain a twentieth, but miss the worst loading of a few models in 5,000.
So does leaving unpolished a descent that has joined another, where joints slide. To settle a lens's tangents a round
sooner gains a twentieth too, and leaves one masonry arch in 1,500 unsolved. Nothing came of a small code model, alias
metadata, volatile stores, LLVM without its loop strength reduction, or of handing a probe's hinges to the last solve.
"""

import importlib.metadata
import os
import platform
import re
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # every comparison is on one core

import analyses
import axle_sets
import blocks
import brought
import commands
import common
import floor
import lane_proof
import limits
import paths
import rating
import robustness
import studies
import traffic
import view

PAGE = common.ROOT / "docs/performance.md"


def hardware():
    facts = Path("/proc/cpuinfo").read_text() if sys.platform == "linux" else ""
    processor = re.search(r"model name\s*: (.*)", facts)
    vectors = next((name for name in ("avx512f", "avx2", "asimd") if name in facts), "unknown")
    versions = (
        f"{name} {importlib.metadata.version(name)}" for name in ("numba", "highspy", "scipy", "structuralcodes")
    )
    machine = f"{processor[1] if processor else platform.processor()}, {os.cpu_count()} cores, widest vectors {vectors}"
    return f"{machine}; Python {platform.python_version()}, {', '.join(versions)}."


def beside_opensees(module, table):
    """It needs the system's BLAS and LAPACK, which no other peer does."""
    return lambda: getattr(importlib.import_module(module), table)()


TABLES = {
    "hardware": hardware,
    "brought": brought.measure,
    "avx2": brought.on_avx2,
    "traffic": traffic.measure,
    "axle-sets": axle_sets.measure,
    "lane-proof": lane_proof.measure,
    "growth": traffic.growth,
    "long-runs": traffic.long_runs,
    "rating": rating.measure,
    "blocks": blocks.measure,
    "found": blocks.found,
    "random-blocks": blocks.robustness,
    "analyses": analyses.measure,
    "paths": paths.measure,
    "floor": floor.measure,
    "nonlinear": beside_opensees("opensees", "measure"),
    "frames": beside_opensees("frames", "measure"),
    "frame-growth": beside_opensees("frames", "growth"),
    "dragging": view.dragging,
    "folders": view.folders,
    "start-up": commands.start_up,
    "memory": commands.shakedown_memory,
    "sweeps": commands.sweeps,
    "billion": commands.billion,
    "studies": studies.measure,
    "limits": limits.measure,
    "robustness": robustness.measure,
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= TABLES.keys():
        sys.exit(f"The tables are: {', '.join(TABLES)}")
    for name in sys.argv[1:] or TABLES:
        print(text := TABLES[name](), end="\n\n", flush=True)
        head, _, rest = PAGE.read_text().partition(f"<!-- {name} -->\n")
        PAGE.write_text(f"{head}<!-- {name} -->\n{common.without_targets(text)}\n{rest[rest.index('<!-- end -->') :]}")
