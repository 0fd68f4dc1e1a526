"""What an arch is made of, and what that costs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fastarch_kernels.analyses.quantities import bar_lengths, volumes
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.geometry.table import SPARE
from fastarch_kernels.structure.frame.tables import Bar

from ..batch.columns import STATUSES, Columns, Labels, known_values
from ..batch.frame import has_bars, of_the_deck
from ..batch.notices import Notice
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault, lacks
from . import ONE, Analysis, Floats, Valid, Worst
from .members import as_deck
from .scratch import blank_records, scratch_table

QUANTITIES = ("volume", "steel_volume", "weight", "cost")


@dataclass(frozen=True)
class Quantities(Worst):
    """`volume` is that of the gross section, and `weight` has no factor. `cost` needs [prices]."""

    status: str
    volume: float
    steel_volume: float
    weight: float
    cost: float | None
    deck_volume: float | None = None  # which the volume includes
    post_length: float | None = None  # of all
    tie_length: float | None = None


def _volumes(variants: Variants, valid: Valid) -> Floats:
    """A row of the gross volume, one of the steel, and one of the weight."""
    undivided = variants.with_cells({"arch.segments": 2.0, "arch.division": -1.0})
    out = np.full((3, variants.count), np.nan)
    volumes(undivided.batch(valid), scratch_table(undivided, valid, SPARE), out)
    out[2] = variants.v.section.unit_weight * out[0]
    return out


def _with_members(variants: Variants, valid: Valid, whole: Floats) -> Columns:
    """Add them to the volumes. Returns their own columns."""
    v, lengths = variants.v, np.full((2, variants.count), np.nan)
    bar_lengths(variants.batch(valid), blank_records(Bar, variants.greatest(v.deck.posts, valid) + 1), lengths)
    columns: Columns = {"tie_length": lengths[1]} if v.tie.is_given else {}
    if v.deck.is_given:
        whole += (deck := _volumes(as_deck(variants), valid))
        whole[2] += v.deck.post_weight * lengths[0]
        columns = {"deck_volume": deck[0], "post_length": lengths[0]} | columns
    return columns


def _columns(variants: Variants, valid: Valid) -> Columns:
    whole, prices = _volumes(variants, valid), variants.v.prices
    of_members = _with_members(variants, valid, whole) if has_bars(variants.v) else {}
    volume, steel, weight = whole
    cost = prices.volume * volume + prices.steel_volume * steel + prices.weight * weight
    status = Labels(np.where(valid, code.OK, code.INVALID).astype(np.int8), STATUSES)
    return {
        "status": status,
        **dict(zip(QUANTITIES, (volume, steel, weight, cost if variants.model.prices else cost * np.nan), strict=True)),
        **of_members,
    }


def _area_rule(v: Variant) -> Iterator[Fault]:
    if v.section.is_stated:
        yield Fault(lacks(v.section.area), "area", "the quantities need it; add it to [section]")


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield Notice(
        sum((own.stirrup_area > 0.0) | (own.bent_area > 0.0) for own in (v.section, v.deck.section)) > 0,
        "The steel volume is that of the bars along the axis, without stirrups or bent bars.",
    )
    yield Notice(bool(model.fill), "The quantities are those of the ring, without its fill.")
    text = "Posts and ties have no section, so they add only their length, and post_weight to the weight and its cost."
    yield Notice(has_bars(v), text)


ANALYSIS = Analysis(
    "quantities",
    _columns,
    lambda variants: Quantities(**known_values(_columns(variants, ONE))),
    cost=lambda variants: 1.0 + 0.05 * variants.breakpoints(),
    is_structural=False,
    takes_mitred_extrados=True,
    rules=lambda model, v, points: [*_area_rule(v), *of_the_deck(_area_rule, v)],
    notices=_notices,
    headline="volume",
    margin=lambda v, columns: -np.where(np.isnan(columns["cost"]), columns["volume"], columns["cost"]),
)
