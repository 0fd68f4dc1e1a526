"""Each model against its floor: one pass that builds the table, and one scan."""

import numpy as np

import brought
import common
from analyses import figure_of, ours
from fastarch.analyses.scratch import limit_table
from fastarch.solving.model import variants_of
from fastarch_kernels.batch import select
from fastarch_kernels.core.jit import entry
from fastarch_kernels.sections.domain import worst
from fastarch_kernels.sections.kinds import fill_strength
from fastarch_kernels.statics import State
from fastarch_kernels.structure.layout import lay_out
from fastarch_kernels.structure.loading import given_placing


@entry
def build_and_scan(domain, batch, t, scans):
    total = 0.0
    for index in range(batch.valid.size):
        v = select(batch, index)
        frame = lay_out(v, given_placing(v), batch.points, t)
        fill_strength(v, batch.points, t, 0, frame.columns, 0.0)
        for scan in range(scans):
            total += worst(domain, v, t, frame.columns, State(1.0, 1.0, 1.0 + scan, 1.0, 1.0))[1]
    return total


def row_of(name, model, ranges):
    moves = bool(model.loads.vehicle) and model.loads.vehicle.at is None
    count = 2000 if moves else 200_000
    columns, valid = common.random_variants(ranges, count), np.ones(count, bool)
    variants = variants_of(model, columns, count)
    batch, t, domain = (
        variants.batch(valid),
        limit_table(variants, valid),
        model.section.domains(variants.v)[0][0],
    )
    floor, whole = common.race(
        (lambda: build_and_scan(domain, batch, t, brought.PLACES if moves else 1), count), ours(model, columns)
    )
    return name, figure_of(floor), figure_of(whole), f"{whole / floor:.1f}"


def measure():
    rows = (row_of(name, model, ranges) for name, model, ranges, _ in brought.models())
    return common.table(("Model", "Floor, µs", "`solve_many`, µs", "÷ the floor"), rows)
