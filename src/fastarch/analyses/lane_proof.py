"""Which runs try to prove the lane's worst pattern, and what is said where it is not proved."""

from typing import Any

import numpy as np

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.traffic.route import MOST_SECTIONS
from fastarch_kernels.traffic.worst_lane import MOST_PROVED

from ..batch.bridge import has_rings, has_road, is_viaduct
from ..batch.frame import collapses_as_frame
from ..batch.notices import Notice, load_acts
from ..batch.variants import Variants
from ..model.document import section_of
from ..model.faults import anywhere, no
from .moving import arrangements, lane_notice, may_have_lane

_UNASKED_MICROSECONDS = 3e6  # a proof that is likely to take longer is made only if the model asks for it
_AT_THE_WORST = 30.0  # times what another place takes


def segments_in(v: Variant) -> Any:
    return np.where(v.arch.division == code.AT_POINTS, v.survey.joints - 1, v.arch.segments)


def tries_every_pattern(v: Variant) -> Any:
    return (segments_in(v) <= MOST_PROVED) & no(has_road(v)) & no(load_acts(v, "moving vehicle"))


def _is_one_ring(v: Variant) -> bool:
    return not (is_viaduct(v) or has_rings(v) or collapses_as_frame(v))


def _microseconds(variants: Variants) -> float:
    v, sections = variants.v, variants.most_sections
    places = 1.0
    if v.vehicle.axle_count and anywhere(load_acts(v, "moving vehicle")):
        places = variants.greatest(v.vehicle.positions) + v.vehicle.axle_count * min(sections, MOST_SECTIONS)
    one_place = (30.0 + 0.012 * sections**2) * section_of(variants.model).COST
    return one_place * (_AT_THE_WORST + places * arrangements(variants))


def _tries_proof(variants: Variants) -> Any:
    v = variants.v
    if not _is_one_ring(v):
        return False
    by_default = variants.wants_proof and _microseconds(variants) < _UNASKED_MICROSECONDS
    return (v.analysis.prove_lane > 0.0) | ((v.analysis.prove_lane < 0.0) & by_default)


def with_proof_decided(variants: Variants) -> Variants:
    """For a kernel, which reads only the cell."""
    if not may_have_lane(variants.v):
        return variants
    return variants.with_cells({"analysis.prove_lane": 1.0 * _tries_proof(variants)})


def proof_cost(variants: Variants) -> float:
    """Of variants that may have a lane."""
    return _microseconds(variants) if anywhere(_tries_proof(variants)) else 0.0


def unproved_notice(v: Variant, analysis: str, is_proved: Any = False, consequence: str = "") -> Notice:
    can_ask = _is_one_ring(v) and not anywhere(v.analysis.prove_lane > 0.0)
    advice = " A batch, or a long solve, tries a proof only with prove_lane = true in [analysis]." * can_ask
    return lane_notice(v, analysis, is_proved, consequence + advice)
