"""Where the time of one collapse goes, against its floor: one pass that builds the table, and one scan."""

import numpy as np

import common
import fastarch
from analyses import ours
from arches import case
from fastarch.analyses import collapse, limit
from fastarch.solving.model import variants_of
from fastarch_kernels.arch.layout import lay_out
from fastarch_kernels.arch.table import State
from fastarch_kernels.batch import select
from fastarch_kernels.jit import entry
from fastarch_kernels.limit.domain import worst
from fastarch_kernels.limit.rhombus import Rhombus
from fastarch_kernels.sections.kinds import fill_strength


@entry
def build_and_scan(domain, batch, t):
    total = 0.0
    for index in range(batch.valid.size):
        v = select(batch, index)
        frame = lay_out(v, batch.points, t, False)
        fill_strength(v, batch.points, t, 0, frame.columns)
        total += worst(domain, v, t, frame.columns, State(1.0, 1.0, 1.0, 1.0, 1.0))[1]
    return total


def times_at(segments):
    model, count = case("exact-live", scaling="all", segments=segments), 40_000_000 // segments
    columns, valid = common.box_variants(count), np.ones(count, bool)
    own = {"rise": 29, "depth_crown": 2, "steel_area": 0.035261}
    scattered = variants_of(model, columns, count=count)
    alike = variants_of(model, {name: own[name] + 1e-9 * column for name, column in columns.items()}, count=count)
    batch, t = scattered.batch(valid), limit.scratch_table(scattered, valid, 40)

    def kernel(variants):
        def run():
            variants.mechanisms.clear()
            collapse.ANALYSIS.columns(variants, valid)

        return run, count

    floor = (lambda: build_and_scan(Rhombus(), batch, t), count)
    times = common.race(floor, kernel(alike), kernel(scattered), ours(model, columns))
    exchanges = fastarch.solve_many(model, **columns).collapse_iterations.mean()
    return [
        *(f"{part:.3f}" for part in np.diff(times, prepend=0)),
        f"{times[-1]:.3f}",
        f"{times[-1] / times[0]:.1f}",
        f"{exchanges:.2f}",
    ]


def measure():
    labels = (
        "The floor: build the table and scan it once",
        "Set up the first mechanism, solve it, certify it and write the row",
        "Exchanges",
        "Python: check the variants and make the DataFrame",
        "All of `solve_many`",
        "All ÷ the floor (no unit)",
        "Mean count of exchanges (no unit)",
    )
    return common.table(
        ("µs a variant", "80 segments", "1,280 segments"), zip(labels, times_at(80), times_at(1280), strict=True)
    )
