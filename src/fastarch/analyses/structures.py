"""The kinds of structure that a limit analysis takes, each with scratch space for any variant of a batch."""

from typing import Any

import numpy as np

from fastarch_kernels.core.simd import WIDE
from fastarch_kernels.elastic.deflection import DEFLECTION_ROWS
from fastarch_kernels.elastic.flexibility import FINE_ROWS
from fastarch_kernels.elastic.frame.states import ElasticFrame
from fastarch_kernels.geometry import table
from fastarch_kernels.geometry.division import MAX_PANELS, PANELS
from fastarch_kernels.programs.four.basis import BASIS_SHAPE
from fastarch_kernels.programs.many.kept import SLOTS_A_CHAIN
from fastarch_kernels.sections.domain import Domain
from fastarch_kernels.sections.effects import EFFECT_ROWS
from fastarch_kernels.sections.lens import LENS_ROWS
from fastarch_kernels.sections.reinforced.domain import Reinforced
from fastarch_kernels.sections.reinforced.pieces import REINFORCED_ROWS
from fastarch_kernels.structure.assembly import basis
from fastarch_kernels.structure.assembly import tables as assembly
from fastarch_kernels.structure.assembly.strength import Mixed
from fastarch_kernels.structure.assembly.tables import Assembly
from fastarch_kernels.structure.barrel import tables as barrel
from fastarch_kernels.structure.barrel.tables import Barrel
from fastarch_kernels.structure.blocks import tables
from fastarch_kernels.structure.blocks.tables import Blocks
from fastarch_kernels.structure.frame import tables as frame
from fastarch_kernels.structure.frame.skeleton import Skeleton
from fastarch_kernels.structure.frame.tables import Framework
from fastarch_kernels.structure.hinges import Hinge
from fastarch_kernels.structure.lane import LANE_ROWS
from fastarch_kernels.structure.ring import Ring
from fastarch_kernels.traffic import route
from fastarch_kernels.traffic.by_mechanisms import tables as lines
from fastarch_kernels.traffic.probe import Room
from fastarch_kernels.traffic.proof.tables import PROOF_ROWS

from ..batch.bridge import all_segments, most_segments, span_view
from ..batch.cells import blank_variant
from ..batch.variants import Variants
from ..batch.vehicle import omittable_axles
from ..model.faults import anywhere
from . import Valid
from .moving import may_have_lane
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
    has_traffic = bool(v.vehicle.axle_count) or may_have_lane(v)
    return Blocks(
        domain,
        thinning=0.0,
        points=points,
        own_span=blank_variant(),
        ring=scratch_table(variants, valid, table.SPARE),
        bed=aligned_table(tables.BED_ROWS, panels),
        sections=aligned_table(REINFORCED_ROWS if isinstance(domain, Reinforced) else LENS_ROWS, joints),
        loads=aligned_table(tables.LOAD_ROWS, joints),
        axles=aligned_table(3 * variants.greatest(omittable_axles(v), valid), joints),
        chains=blank_records(tables.Chain, spans + 2),
        unknowns=aligned_table(tables.UNKNOWN_ROWS, unknowns),
        struts=blank_records(tables.Strut, joints),
        extent=blank_records(tables.Extent, 1)[0],
        window=blank_records(tables.Window, 1)[0],
        rows=blank_records(tables.Limit, rows),
        basic=np.zeros(rows, np.int64),
        columns=np.zeros(unknowns, np.int64),
        matrix=aligned_table(rows, rows + 8),
        progress=blank_records(tables.Progress, 1)[0],
        kept=blank_records(tables.KeptMechanism, 1 + SLOTS_A_CHAIN * (spans + 1) * has_traffic),
        hinges=blank_records(Hinge, rows),
        start_rows=NO_DETAILS.rows,
        start_basic=NO_DETAILS.basic,
    )


def frame_columns(variants: Variants, valid: Valid, split: int = 1, least_panels: int = 0) -> int:
    """No variant has more, over its bars and its members."""
    v = variants.v
    bars = variants.greatest(v.deck.posts + v.tie.is_given, valid)
    one = scratch_table(variants, valid, 1, split, least_panels=least_panels).shape[1] + 8 * bars + 3 * WIDE
    return int(bars + 3 * WIDE + one * (1 + v.deck.is_given))


def new_assembly(columns: int, rows: int, anchors: int, members: int, effect_rows: int = 0) -> Assembly:
    return Assembly(
        sections=aligned_table(rows, columns),
        loads=aligned_table(assembly.LOAD_ROWS, columns),
        effects=aligned_table(effect_rows, columns),
        variants=blank_variant(frame.MEMBERS),
        members=blank_records(assembly.Member, members),
        anchors=blank_records(assembly.Anchor, anchors + 1),
        restraints=blank_records(assembly.Restraint, frame.RESTRAINTS),
        extent=blank_records(assembly.Extent, 1)[0],
    )


def new_basis(unknowns: int) -> basis.Basis:
    width = unknowns + 3 * WIDE
    return basis.Basis(
        aligned_table(unknowns + 1, width),
        aligned_table(basis.VECTOR_ROWS, width),
        blank_records(basis.Held, unknowns + 2),
        blank_records(basis.Course, 1)[0],
    )


def new_framework(
    variants: Variants,
    valid: Valid,
    points: Any,
    split: int = 1,
    rows: int = REINFORCED_ROWS,
    effect_rows: int = 0,
    least_panels: int = 0,
) -> Framework:
    bars = variants.greatest(variants.v.deck.posts + variants.v.tie.is_given, valid)
    whole = new_assembly(
        frame_columns(variants, valid, split, least_panels), rows, 3 * bars + 6, frame.MEMBERS, effect_rows
    )
    hinges, listed = blank_records(Hinge, bars + 8 + frame.RESTRAINTS), blank_records(frame.Bar, bars)
    return Framework(Mixed(), 0.0, points, whole.sections, hinges, listed, blank(3), whole, new_basis(bars + 6))


def new_barrel(variants: Variants, valid: Valid, domain: Domain, points: Any) -> Barrel:
    solid, v = new_blocks(variants, valid, domain, points), variants.v
    rings, chains, joints = variants.greatest(v.section.rings, valid), len(solid.chains), most_sections(solid)
    contacts = variants.greatest((v.section.rings - 1.0) * all_segments(v), valid)
    members, unknowns = 2 + chains * (rings + 1), 3 * (contacts + chains * rings) + joints
    columns = contacts + joints * (rings + 1) + members * 3 * WIDE
    whole = new_assembly(columns, barrel.BARREL_ROWS, 3 * unknowns + 2 * joints, members)
    return Barrel(
        Mixed(), 0.0, points, whole.sections, blank_records(Hinge, unknowns + 2), solid, whole, new_basis(unknowns)
    )


def new_elastic_frame(variants: Variants, valid: Valid, points: Any, effects: int) -> ElasticFrame:
    fine = new_framework(variants, valid, points, 2, FINE_ROWS)
    checked = new_framework(variants, valid, points, 1, FINE_ROWS, effects * EFFECT_ROWS)
    size = len(fine.bars) + 7 + frame.RESTRAINTS
    lines = aligned_table(DEFLECTION_ROWS, most_sections(fine))
    tracked = np.zeros(frame.MEMBERS, np.int64)
    return ElasticFrame(fine, checked, blank(size, size), fine.basis.vectors[basis.VALUES], lines, tracked)


def new_skeleton(nodes: int, width: int, bars: int) -> tuple[Skeleton, int, int]:
    """With the most degrees of freedom, and the most entries of its matrix. A bar makes up to three rows long."""
    size = 3 * nodes + 16
    skeleton = Skeleton(blank(nodes + 2, width), np.zeros((bars, 2), np.int64), np.zeros(size, np.int64))
    return skeleton, size, size * min(20 + 3 * bars, size // 2 + 1)


def most_sections(structure: Ring | Blocks | Framework | Barrel) -> int:
    return int(structure.sections.shape[1])


def _new_lines(sections: int, axles: int) -> lines.Lines:
    """Empty if no section is given."""
    is_used = sections > 0
    places, mechanisms = lines.MOST_PLACES * is_used, lines.MOST_MECHANISMS * is_used
    return lines.Lines(
        forces=aligned_table(3 * lines.MOST_NODES * is_used, sections),
        nodes=blank(lines.NODE_ROWS * is_used, lines.MOST_NODES + WIDE),
        places=aligned_table(lines.PLACE_ROWS * is_used, places),
        lookups=blank_records(lines.Lookup, (axles + 2) * places),
        lane_work=blank(sections),
        mechanisms=blank_records(lines.Mechanism, mechanisms),
        patterns=blank(route.RIVALS, mechanisms),
        tally=blank_records(lines.Tally, 1)[0],
    )


NO_LINES = _new_lines(0, 0)


def room_for(structure: Ring | Blocks | Framework | Barrel, variants: Variants, valid: Valid) -> Room:
    """What the searches over a vehicle and a lane need."""
    v = variants.v
    positions = variants.greatest(v.vehicle.positions, valid)
    spans = max(variants.greatest(v.viaduct.spans, valid), 1)
    places = route.places_bound(int(v.vehicle.axle_count), most_sections(structure), positions, spans)
    proof = blank(PROOF_ROWS * anywhere(v.analysis.prove_lane > 0.0), most_sections(structure))
    has_lines = isinstance(structure, Blocks) and len(structure.axles) and anywhere(v.viaduct.spans <= 1.0)
    return Room(
        blank(route.ROUTE_ROWS, places),
        aligned_table(LANE_ROWS, most_sections(structure)),
        proof,
        _new_lines(most_sections(structure), int(v.vehicle.axle_count)) if has_lines else NO_LINES,
    )
