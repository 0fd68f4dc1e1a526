"""The arch and the deck of a frame, each as a variant of its own, which the kernels of one ring can lay out."""

from ...core.jit import apart, copy_record, inline
from ...core.variant import FIXED, RIGID_ENDS, ROLLER, STRAIGHT, TWO_HINGED, LawField, Variant
from ...geometry.division import segments_of
from .tables import ARCH, DECK


@inline
def _silence(law: LawField) -> None:
    law.left = law.crown = law.right = law.scale = law.count = 0.0


@inline
def _take_off_the_road(own: Variant) -> None:
    loads = own.loads
    _silence(loads.dead)
    _silence(loads.vertical)
    _silence(loads.horizontal)
    loads.local_count = loads.lane = 0.0
    vehicle = own.vehicle
    vehicle.axle_count = vehicle.positions = vehicle.contact = vehicle.lane = 0.0


@inline
def _make_deck(v: Variant, own: Variant) -> None:
    copy_record(v, own)
    copy_record(v.deck.section, own.section)
    axis = own.arch
    axis.shape = STRAIGHT
    axis.rise = axis.offset = 0.0
    axis.segments = segments_of(v)
    axis.division = -1.0
    axis.supports = FIXED if v.deck.ends == RIGID_ENDS else TWO_HINGED
    own.loads.pressure = own.loads.spread = 0.0


@apart
def split_variant(v: Variant, room: list[Variant]) -> None:
    """Into its places ARCH and DECK. Neither knows of a roller or a spread, which are the frame's own affair."""
    arch = room[ARCH]
    copy_record(v, arch)
    arch.loads.spread = 0.0
    if v.arch.supports == ROLLER:
        arch.arch.supports = TWO_HINGED
    if v.deck.is_given:
        _take_off_the_road(arch)
        _make_deck(v, room[DECK])
        if v.section.is_stated != v.deck.section.is_stated:  # steel beside concrete
            room[ARCH if v.section.is_stated else DECK].loads.shrinkage = 0.0
