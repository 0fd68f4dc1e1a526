"""What an arch is made of, and what that costs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fastarch_kernels.analyses.quantities import volumes
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.geometry.table import SPARE

from ..batch.columns import STATUSES, Columns, Labels, known_values
from ..batch.notices import Notice
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault, lacks
from . import ONE, Analysis, Floats, Valid, Worst
from .scratch import scratch_table

QUANTITIES = ("volume", "steel_volume", "weight", "cost")


@dataclass(frozen=True)
class Quantities(Worst):
    """`volume` is that of the gross section, and `weight` has no factor. `cost` needs [prices]."""

    status: str
    volume: float
    steel_volume: float
    weight: float
    cost: float | None


def _columns(variants: Variants, valid: Valid) -> Columns:
    undivided, v = variants.with_cells({"arch.segments": 2.0, "arch.division": -1.0}), variants.v
    volume, steel = out = np.full((2, variants.count), np.nan)
    volumes(undivided.batch(valid), scratch_table(undivided, valid, SPARE), out)
    weight, prices = v.section.unit_weight * volume, v.prices
    cost = prices.volume * volume + prices.steel_volume * steel + prices.weight * weight
    status = Labels(np.where(valid, code.OK, code.INVALID).astype(np.int8), STATUSES)
    return {
        "status": status,
        **dict(zip(QUANTITIES, (volume, steel, weight, cost if variants.model.prices else cost * np.nan), strict=True)),
    }


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    if v.section.is_stated:
        yield Fault(lacks(v.section.area), "area", "the quantities need it; add it to [section]")


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield Notice(
        (v.section.stirrup_area > 0.0) | (v.section.bent_area > 0.0),
        "The steel volume is that of the bars along the axis, without stirrups or bent bars.",
    )
    yield Notice(bool(model.fill), "The quantities are those of the ring, without its fill.")


ANALYSIS = Analysis(
    "quantities",
    _columns,
    lambda variants: Quantities(**known_values(_columns(variants, ONE))),
    cost=lambda variants: 1.0 + 0.05 * variants.breakpoints(),
    is_structural=False,
    takes_mitred_extrados=True,
    rules=_rules,
    notices=_notices,
    headline="volume",
    margin=lambda v, columns: -np.where(np.isnan(columns["cost"]), columns["volume"], columns["cost"]),
)
