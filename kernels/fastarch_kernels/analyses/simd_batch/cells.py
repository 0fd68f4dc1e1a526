"""The records of a pack of variants, as a table with a row for each cell and a column for each variant."""

from ...batch import CELL, COLUMN, Batch
from ...core.jit import Table, inline
from ...core.native import NATIVE, native
from ...core.simd import Pack, fetch, store
from ...core.variant import PARABOLA, slot_of
from ...geometry.axis import Axis, plain_axis
from ...geometry.gross import Outline
from ...geometry.laws import Law, law_through

SPAN, RISE, OFFSET = map(slot_of, ("arch.span", "arch.rise", "arch.offset"))
WIDTH, WEB, DEPTH, SLAB = map(slot_of, ("section.width", "section.web", "section.depth", "section.slab"))
UNIT_WEIGHT, MODULUS, STEEL_AREA = map(slot_of, ("section.unit_weight", "section.modulus", "section.steel_area"))
STEEL_STRENGTH, CONCRETE_STRENGTH = map(slot_of, ("section.steel_strength", "section.concrete_strength"))
COMPRESSED_STEEL = slot_of("section.compressed_steel")
DEAD, VERTICAL, HORIZONTAL, SEISMIC = map(
    slot_of, ("loads.dead", "loads.vertical", "loads.horizontal", "loads.seismic")
)
_START, _STOP, _INTENSITY = map(slot_of, ("loads.local.0.start", "loads.local.0.stop", "loads.local.0.vertical"))
_LOCAL_SIZE = slot_of("loads.local.1") - slot_of("loads.local.0")


@inline
def select_abreast(batch: Batch, first: int, cells: Table) -> None:
    """Past the end of the batch, the last variant is repeated."""
    count = batch.valid.size
    for k in range(len(batch.slots)):
        slot, column = batch.slots[k, CELL], batch.slots[k, COLUMN]
        if first + NATIVE <= count:
            store(cells, slot, 0, fetch(batch.columns, column, native(first)))
        else:
            for place in range(NATIVE):
                cells[slot, place] = batch.columns[column, min(first + place, count - 1)]


@inline
def cell(cells: Table, slot: int) -> Pack:
    return fetch(cells, slot, native(0))


@inline
def law_in(cells: Table, slot: int) -> Law:
    return law_through(cell(cells, slot), cell(cells, slot + 1), cell(cells, slot + 2), cell(cells, slot + 3), 0, 0)


@inline
def axis_in(cells: Table) -> Axis:
    return plain_axis(PARABOLA, cell(cells, SPAN), cell(cells, RISE), cell(cells, OFFSET), 0, 0)


@inline
def outline_in(cells: Table, factor: Pack) -> Outline:
    """With its widths times a factor."""
    return Outline(
        False, False, factor * cell(cells, WIDTH), factor * cell(cells, WEB), law_in(cells, DEPTH), law_in(cells, SLAB)
    )


@inline
def patch_in(cells: Table, index: int) -> tuple[Pack, Pack, Pack]:
    """Its start, its length and its load."""
    start = cell(cells, _START + _LOCAL_SIZE * index)
    return start, cell(cells, _STOP + _LOCAL_SIZE * index) - start, cell(cells, _INTENSITY + _LOCAL_SIZE * index)
