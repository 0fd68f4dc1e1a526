"""Scratch space for the chains of the nonlinear analysis."""

from typing import Any

import numpy as np

from fastarch_kernels.analyses.nonlinear import imperfection, links, newton, record, steps, trial
from fastarch_kernels.analyses.nonlinear.frame import tables as bays
from fastarch_kernels.geometry.division import PANELS
from fastarch_kernels.geometry.table import SPARE
from fastarch_kernels.structure.frame.skeleton import NODE_COLUMNS
from fastarch_kernels.structure.mesh import PLAIN_MESH
from fastarch_kernels.traffic.coarse_route import coarse_places_bound
from fastarch_kernels.traffic.probe import Room
from fastarch_kernels.traffic.route import ROUTE_ROWS

from ..batch import frame
from ..batch.variants import Variants
from . import Floats, Valid
from .moving import lane_table
from .scratch import aligned, aligned_table, blank, blank_records, scratch_table
from .structures import NO_LINES, most_sections, new_framework, new_skeleton

FINEST = 1280  # links
_REFINEMENT = 4


def _frame_room(variants: Variants, valid: Valid, points: Floats, least_links: int) -> tuple[bays.FrameRoom, int]:
    """With the most columns of its chain. A bar has two ends, and each may begin a bay."""
    framework = new_framework(variants, valid, points, rows=SPARE, least_panels=least_links)
    bars = len(framework.bars)
    count = 2 * bars + 2
    skeleton, size, entries = new_skeleton(count + 2, NODE_COLUMNS, bars)
    lists = blank_records(bays.Bay, count), blank_records(bays.Rod, bars)
    room = bays.FrameRoom(framework, *lists, skeleton, blank(entries), blank(bays.VECTOR_ROWS, size))
    return room, links.nodes_bound(most_sections(framework)) + count * links.nodes_bound(0)


def traffic_room(variants: Variants, valid: Valid) -> Room:
    vehicle = variants.v.vehicle
    longest = vehicle.length + vehicle.most_stretch + 2.0 * np.nan_to_num(vehicle.sleepers)
    length = variants.greatest(np.ceil((longest) / variants.v.arch.span), valid)
    route = blank(ROUTE_ROWS, coarse_places_bound(int(vehicle.axle_count), length))
    return Room(route, lane_table(variants, valid), blank(0, 0), NO_LINES)


def new_scratch(variants: Variants, valid: Valid, points: Floats, least_links: int = 0) -> trial.Scratch:
    parts: Any = steps.ONE_CHAIN
    if frame.is_frame(variants.v):
        parts, nodes = _frame_room(variants, valid, points, least_links)
        t = parts.frame.sections
    else:
        t = scratch_table(variants, valid, SPARE, least_panels=least_links)
        nodes = links.nodes_bound(t.shape[1])
    chain, solved = aligned_table(imperfection.ALL_ROWS, nodes), aligned(nodes, newton.SOLVED_WIDTH)
    tables = chain, solved, blank(record.PATH_ROWS, 0)
    meshing = PLAIN_MESH._replace(least_panels=least_links)
    return trial.Scratch(points, t, *tables, blank(2, 2 * nodes), blank(1), parts, meshing)


def finer_links(variants: Variants) -> int:
    """0 if the chain is nearly as fine as any that is worth following."""
    segments = max(variants.most_sections, int(PANELS))
    return min(_REFINEMENT * segments, FINEST) if 2 * segments <= FINEST else 0
