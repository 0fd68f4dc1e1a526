"""What a collapse run must say of its model, before any solve."""

from collections.abc import Iterator

from fastarch_kernels.core.variant import Variant

from ..batch.bridge import is_viaduct, resists
from ..batch.frame import has_bars
from ..batch.notices import IMPOSED, Notice, fill_pushes, left_out, load_acts, shaken_fill, warning
from ..batch.vehicle import count_of_forms
from ..model.document import Document
from ..model.faults import absent, has_law, no, present
from . import limit
from .lane_proof import tries_every_pattern, unproved_notice
from .moving import may_have_lane, search_notices


def _viaduct_notices(v: Variant) -> Iterator[Notice]:
    laws, has_buttresses = (v.loads.dead, v.loads.vertical, v.loads.horizontal), v.viaduct.abutment_height > 0.0
    uneven = sum((law.left != law.crown) | (law.right != law.crown) for law in laws) > 0
    text = "A law of [loads] is repeated on each span, and does not run over the whole viaduct."
    yield Notice(uneven & (v.viaduct.spans > 1.0), text)
    text = "A buttress is taken as solid courses. One that cracks on a slant carries less."
    yield Notice(has_buttresses, warning("a buttress may crack on a slant", text))
    text = (
        "The fill over a free buttress pushes on the ring, and an embankment is taken to hold it. If nothing stands "
        "behind the buttress, set mobilisation = 0."
    )
    yield Notice(has_buttresses & fill_pushes(v), warning("an embankment holds the ring on a free buttress", text))


def collapse_notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield from left_out(v, "collapse", IMPOSED, "the elastic analysis shows what it does")
    yield limit.arching(v)
    yield from search_notices(v)
    if may_have_lane(v):
        bounds = " The bounds are those of that pattern, and do not prove that no other is worse."
        yield unproved_notice(v, "collapse", tries_every_pattern(v), bounds)
    if model.fill:
        yield shaken_fill(v)
    text = (
        "The forces of posts and ties at collapse are one admissible set, of many. Size them by `size`, or in elastic."
    )
    yield Notice(has_bars(v), text)
    text = (
        "Separate rings are taken to lift apart as they slide on each other, which is generous. "
        "multiplier_no_ring_friction is the value with no friction between them."
    )
    yield Notice(
        (v.section.rings > 1.0) & (v.section.ring_friction != 0.0),
        warning("the friction between rings may be generous", text),
    )
    text = "The backing has no strength given, and so does not crush. Give backing_strength."
    if model.fill:
        unlimited = (
            present(v.fill.backing) & absent(v.fill.backing_strength) & no(has_law(v.section.compressive_strength))
        )
        yield Notice(unlimited, warning("the backing does not crush", text))
    if is_viaduct(v):
        yield from _viaduct_notices(v)
    if limit.has_reinforced_member(model):
        topic, start = "shear may be higher under other traffic", "The shear utilisation is that of the"
        yield Notice(load_acts(v, "lane"), warning(topic, f"{start} lane's worst pattern for collapse alone."))
        moves = (resists(v) | has_bars(v)) & load_acts(v, "moving vehicle")
        yield Notice(moves, warning(topic, f"{start} vehicle's worst place for collapse alone."))
        is_parked = present(v.vehicle.at) & (count_of_forms(v) > 1.0)
        yield Notice(is_parked, warning(topic, f"{start} axle loads that are worst for collapse alone."))
