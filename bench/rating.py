"""A stock of single spans, from a workbook to a ranked export."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import common
import fastarch
from by_hand import as_plain_vehicles, least_of

COUNT = 2000
KEYS = {"impact": 1.8, "lift_off": True, "length": 0.3}
MODEL = {
    "arch": {"shape": "circle", "measured": "intrados", "span": 6, "rise": 2, "segments": 40},
    "section": {"kind": "masonry", "depth": 0.4, "unit_weight": 20, "compressive_strength": 5000, "friction": 0.6},
    "fill": {"depth": 0.4, "unit_weight": 19, "friction_angle": 30},
    "links": {"width": "min(3.3 + fill_depth, 4.2)"},
    "analysis": {"run": ["rating"]},
    "rating": {"levels": "CS454", "required": 1.8, "vehicle": KEYS},
}


def stock(is_askew):
    rng = np.random.default_rng(0)
    span = rng.uniform(2, 18, COUNT)
    columns = {"span": span, "rise": span * rng.uniform(0.15, 0.5, COUNT), "fill_depth": rng.uniform(0.15, 1.2, COUNT)}
    columns["depth"] = np.sqrt(span) * rng.uniform(0.1, 0.2, COUNT)
    columns |= {"offset": span * rng.uniform(0.005, 0.02, COUNT)} if is_askew else {}
    return pd.DataFrame({"name": [f"Bridge {k}" for k in range(COUNT)]} | columns)


def check_the_worst(folder):
    """The order, and one level of the worst bridge against its axle written by hand."""
    worst = pd.read_excel(folder / "worst.xlsx").dropna(subset="rating_multiplier")
    assert len(worst) > 0.9 * COUNT and worst.rating_multiplier.is_monotonic_increasing
    model = fastarch.variant(folder / "rated", int(worst.variant.iloc[0])).replace(run=["collapse"])
    single = least_of(as_plain_vehicles(model, {"axles": [11.5 * 9.80665]} | KEYS))
    common.check_same([worst.rating_level3_multiplier.iloc[0]], [single], 1e-6)


def seconds_for(table):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fastarch.save(fastarch.Model(**MODEL), folder / "stock.toml")
        table.to_excel(folder / "stock.xlsx", index=False)
        began = time.perf_counter()
        for command in (
            "sweep stock.toml --variants stock.xlsx --out rated",
            "export rated --out worst.xlsx --weakest 2000",
        ):
            subprocess.run(
                [sys.executable, "-m", "fastarch", *command.split()], cwd=folder, check=True, capture_output=True
            )
        seconds = time.perf_counter() - began
        check_the_worst(folder)
    return seconds


def measure():
    fastarch.solve_many(fastarch.Model(**MODEL), span=[5, 6])  # to compile
    level, askew = (seconds_for(stock(is_askew)) for is_askew in (False, True))
    rows = [
        (f"{COUNT:,} symmetric spans", f"{level:.1f} s", common.at_most(30, level)),
        ("The same with unequal springings", f"{askew:.1f} s", common.at_most(30, askew)),
    ]
    return common.table(("Rated and exported", "Time", "Target"), rows)
