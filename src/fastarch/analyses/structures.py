"""The two kinds of structure that a limit analysis takes, each with scratch space for any variant of a batch."""

from typing import Any

import numpy as np

from fastarch_kernels.geometry import table
from fastarch_kernels.geometry.division import MAX_PANELS, PANELS
from fastarch_kernels.programs.four.basis import BASIS_SHAPE
from fastarch_kernels.sections.domain import Domain
from fastarch_kernels.sections.lens import LENS_ROWS
from fastarch_kernels.sections.reinforced.domain import Reinforced
from fastarch_kernels.sections.reinforced.pieces import REINFORCED_ROWS
from fastarch_kernels.structure.blocks import tables
from fastarch_kernels.structure.blocks.tables import Blocks
from fastarch_kernels.structure.hinges import Hinge
from fastarch_kernels.structure.lane import LANE_ROWS
from fastarch_kernels.structure.ring import Ring
from fastarch_kernels.traffic import route
from fastarch_kernels.traffic.probe import Room

from ..batch.bridge import most_segments, span_view
from ..batch.cells import blank_variant
from ..batch.variants import Variants
from . import Valid
from .results import NO_DETAILS
from .scratch import aligned_table, blank, blank_records, limit_table, scratch_table

_MOST_ROWS = 1500


def new_ring(variants: Variants, valid: Valid, domain: Domain, points: Any, any_shape: bool = False) -> Ring:
    return Ring(
        domain, 0.0, points, limit_table(variants, valid, any_shape), blank(2, *BASIS_SHAPE), blank_records(Hinge, 4)
    )


def _most_panels(variants: Variants, valid: Valid) -> int:
    """Of one span, beyond those at its sections."""
    v = variants.v
    arches = [v.arch, *(span_view(v, index).arch for index in range(int(v.viaduct.listed)))]
    with np.errstate(all="ignore"):
        needs = (np.maximum(2.0 * arch.rise / arch.span, 0.5 * arch.span / np.float64(arch.rise)) for arch in arches)
        return max(variants.greatest(np.minimum(PANELS * need, MAX_PANELS), valid) for need in needs) + 1


def new_blocks(variants: Variants, valid: Valid, domain: Domain, points: Any) -> Blocks:
    v = variants.v
    spans = max(variants.greatest(v.viaduct.spans, valid), 1)
    courses = variants.greatest(v.viaduct.courses, valid)
    sections = (
        variants.greatest(most_segments(v), valid) + 3 * (variants.breakpoints(valid) + int(v.loads.local_count)) + 16
    )
    joints = spans * sections + (spans + 1) * (courses + 1) + 32
    unknowns = joints + 3 * spans + 16
    rows = min(unknowns, _MOST_ROWS)
    panels = spans * (2 * sections + _most_panels(variants, valid)) + 32
    return Blocks(
        domain,
        thinning=0.0,
        points=points,
        own_span=blank_variant(),
        ring=scratch_table(variants, valid, table.SPARE),
        bed=aligned_table(tables.BED_ROWS, panels),
        sections=aligned_table(REINFORCED_ROWS if isinstance(domain, Reinforced) else LENS_ROWS, joints),
        loads=aligned_table(tables.LOAD_ROWS, joints),
        chains=blank_records(tables.Chain, spans + 2),
        unknowns=aligned_table(tables.UNKNOWN_ROWS, unknowns),
        extent=blank_records(tables.Extent, 1)[0],
        rows=blank_records(tables.Limit, rows),
        basic=np.zeros(rows, np.int64),
        matrix=aligned_table(rows, rows + 8),
        progress=blank_records(tables.Progress, 1)[0],
        hinges=blank_records(Hinge, rows),
        start_rows=NO_DETAILS.rows,
        start_basic=NO_DETAILS.basic,
    )


def most_sections(structure: Ring | Blocks) -> int:
    return int(structure.sections.shape[1])


def room_for(structure: Ring | Blocks, variants: Variants, valid: Valid) -> Room:
    """What the searches over a vehicle and a lane need."""
    v = variants.v
    positions = variants.greatest(v.vehicle.positions, valid)
    spans = max(variants.greatest(v.viaduct.spans, valid), 1)
    places = route.places_bound(int(v.vehicle.axle_count), most_sections(structure), positions, spans)
    return Room(blank(route.ROUTE_ROWS, places), blank(LANE_ROWS, most_sections(structure)))
