"""The members of a barrel: its contacts, its layers of fill, and then for each span its rings and its pier.

A *contact* joins a block to the one above it along their common chord, with a moment, a shear and a compression. Those
are the first unknowns. Then come the pushes of the layers, and the three redundants of each ring. x counts from the
first springing.
"""

from typing import NamedTuple

from ...core.jit import Table, inline
from ...core.variant import Variant
from ...sections.domain import Domain
from ...sections.lens import LENS_ROWS
from ..assembly.basis import Basis
from ..assembly.tables import Assembly
from ..blocks.tables import Blocks
from ..hinges import Hinge

CONTACTS, LAYERS, FIRST_RING = range(3)
# Further rows of the sections: the joint of the solid bridge that each stands for, or ends at; and its ring, from 0.
SOLID_JOINT, RING, BARREL_ROWS = range(LENS_ROWS, LENS_ROWS + 3)


class Barrel(NamedTuple):
    domain: Domain
    thinning: float
    points: Table
    sections: Table
    hinges: list[Hinge]
    solid: Blocks
    assembly: Assembly
    basis: Basis


@inline
def member_of(v: Variant, chain: int, ring: int) -> int:
    """The pier of a chain comes after its last ring. Chain 0 has only that."""
    return FIRST_RING + chain * (int(v.section.rings) + 1) + ring


@inline
def redundants_of(v: Variant, a: Assembly, chain: int, ring: int) -> int:
    """The first of its three unknowns."""
    return 3 * (a.members[CONTACTS].columns + (chain - 1) * int(v.section.rings) + ring) + a.members[LAYERS].columns
