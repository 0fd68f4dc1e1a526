"""What each unknown of a barrel does to each of its members."""

import math

from ...core.jit import apart, inline
from ...core.variant import Variant
from ..assembly.tables import Assembly, put_anchor, put_redundants, sort_anchors
from ..blocks.tables import CHAIN, EMBANKMENT, FAR, HEIGHT, HIGH, NEAR
from .sections import chord_between, friction_between
from .tables import CONTACTS, LAYERS, RING, SOLID_JOINT, Barrel, member_of, redundants_of


@inline
def _anchor_own_columns(v: Variant, r: Barrel) -> int:
    """Those of the contacts and the layers. Returns their count."""
    a = r.assembly
    contacts, layers = a.members[CONTACTS], a.members[LAYERS]
    contacts.first_anchor, contacts.anchors = 0, 3 * contacts.columns
    for k in range(contacts.columns):
        put_redundants(a, 3 * k, 3 * k)
        a.anchors[3 * k + 1].reaction *= friction_between(v, r.solid, int(r.sections[SOLID_JOINT, k])) > 0.0
        for part in range(3):
            a.anchors[3 * k + part].column = k
    layers.first_anchor, layers.anchors = contacts.anchors, layers.columns
    for k in range(layers.columns):
        put_anchor(a.anchors[contacts.anchors + k], contacts.anchors + k, k, 0.0, 0.0, 1.0 / v.arch.span, 0.0)
    return contacts.anchors + layers.columns


@inline
def _anchor_contacts(v: Variant, r: Barrel, chain: int, ring: int, count: int) -> int:
    """Those under and over one ring."""
    a, b = r.assembly, r.solid
    for k in range(a.members[CONTACTS].columns):
        j, lower = int(r.sections[SOLID_JOINT, k]), r.sections[RING, k]
        if b.unknowns[CHAIN, j] == chain and ring - 1 <= lower <= ring:
            x, y, run, climb = chord_between(b, j, (lower + 1.0) / v.section.rings)
            sense, column = 1.0 if lower < ring else -1.0, j - b.chains[chain].first
            per_length = sense / (math.hypot(run, climb) * v.arch.span)
            sliding = per_length * (friction_between(v, b, j) > 0.0)
            put_anchor(a.anchors[count], 3 * k, column, 0.0, 0.0, 0.0, 0.0)
            a.anchors[count].moment = sense
            put_anchor(a.anchors[count + 1], 3 * k + 1, column, x, y, sliding * run, sliding * climb)
            put_anchor(a.anchors[count + 2], 3 * k + 2, column, x, y, -per_length * climb, per_length * run)
            count += 3
    return count


@inline
def _anchor_layers(v: Variant, r: Barrel, chain: int, first: int, stop: int, count: int) -> int:
    """The ends that the joints of a chain from `first` to `stop` feel."""
    a, u = r.assembly, r.solid.unknowns
    layers = a.members[LAYERS]
    for number in range(layers.columns):
        k = int(r.sections[SOLID_JOINT, layers.first + number])
        push = (1.0 if u[HIGH, k] else -1.0) / v.arch.span
        for j, right in ((int(u[NEAR, k]), push), (int(u[FAR, k]), -push)):
            if j != EMBANKMENT and j < stop and u[CHAIN, j] == chain:
                unknown, y = layers.first_anchor + number, u[HEIGHT, k] * v.arch.span
                put_anchor(a.anchors[count], unknown, max(j - first, -1), 0.0, y, right, 0.0)
                count += 1
    return count


@inline
def _anchor_rings_on_pier(v: Variant, a: Assembly, chain: int, sense: float, count: int) -> int:
    """The contacts between them cancel, which leaves their redundants."""
    for ring in range(int(v.section.rings)):
        put_redundants(a, count, redundants_of(v, a, chain, ring))
        for k in range(count, count + 3):
            a.anchors[k].moment *= sense
            a.anchors[k].reaction *= sense
            a.anchors[k].thrust *= sense
        count += 3
    return count


@apart
def anchor_barrel(v: Variant, r: Barrel) -> None:
    a, b = r.assembly, r.solid
    rings, count = int(v.section.rings), _anchor_own_columns(v, r)
    for chain in range(b.extent.chains):
        own = b.chains[chain]
        for ring in range(rings + 1):
            member = a.members[member_of(v, chain, ring)]
            member.first_anchor = count
            if member.columns and ring < rings:
                put_redundants(a, count, redundants_of(v, a, chain, ring))
                count = _anchor_contacts(v, r, chain, ring, count + 3)
                count = _anchor_layers(v, r, chain, own.first, own.pier, count) if ring == rings - 1 else count
            elif member.columns:
                count = _anchor_rings_on_pier(v, a, chain, 1.0, count) if chain else count
                count = _anchor_rings_on_pier(v, a, chain + 1, -1.0, count) if chain + 1 < b.extent.chains else count
                count = _anchor_layers(v, r, chain, own.pier, own.stop, count)
            member.anchors = count - member.first_anchor
            sort_anchors(a, member)
    a.extent.unknowns = redundants_of(v, a, b.extent.chains, 0)
