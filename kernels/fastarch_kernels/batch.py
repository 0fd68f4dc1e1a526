"""A batch of variants, as the columns in which they differ from one record."""

from typing import NamedTuple

from .core.jit import Array, Table, inline
from .core.variant import FUNICULAR, Variant, slot_of
from .structure.funicular import shape_funicular

CELL, COLUMN, MOVES_STATICS = range(3)  # the parts of a slot
_KNOTS = slot_of("funicular.knots")


class Shaping(NamedTuple):
    """The same variants with the loads that a funicular axis follows: the model's own, with no case and no factor."""

    record: Array
    cells: Array
    slots: Array
    columns: Table
    points: Table


class Batch(NamedTuple):
    record: Array  # one RECORD, which cannot be written to
    cells: Array  # the same memory, as floats
    slots: Array  # a row for each cell that varies
    columns: Table
    points: Table  # tabulated laws and the axis, if it has knots
    valid: Array  # one flag a variant
    shaping: Shaping


@inline
def current(batch: Batch) -> Variant:
    """The variant that was last selected."""
    return batch.record[0]


@inline
def is_wanted(batch: Batch, index: int) -> bool:
    return batch.valid[index] and not current(batch).run.halted


@inline
def _write(batch: Batch | Shaping, index: int) -> None:
    for k in range(len(batch.slots)):
        batch.cells[batch.slots[k, CELL]] = batch.columns[batch.slots[k, COLUMN], index]


@inline
def select(batch: Batch, index: int) -> Variant:
    """Make the record that of one variant, and return it. Nothing else writes to it."""
    _write(batch, index)
    if current(batch).arch.shape == FUNICULAR:
        _write(batch.shaping, index)
        batch.cells[_KNOTS] = shape_funicular(
            current(batch), batch.points, batch.shaping.record[0], batch.shaping.points
        )
    return current(batch)


@inline
def has_same_statics(batch: Batch, index: int, other: int) -> bool:
    """Whether two variants differ only in their strengths, as neighbours in a grid often do."""
    for k in range(len(batch.slots)):
        column = batch.slots[k, COLUMN]
        if batch.slots[k, MOVES_STATICS] and batch.columns[column, index] != batch.columns[column, other]:
            return False
    return True
