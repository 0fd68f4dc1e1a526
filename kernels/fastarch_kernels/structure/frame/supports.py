"""What holds a frame: each moment or force that is released, or is held by a spring or rigidly."""

import math

from ...core.jit import apart, inline
from ...core.variant import RIGID_ENDS, Variant
from ...geometry.supports import releases_of
from ...sections.domain import PIN, ROLL
from ..assembly.tables import Assembly
from .tables import ARCH, DECK, is_joined

LEFT_PUSH, RIGHT_PUSH = range(2)  # the first two restraints


@inline
def _spring(stiffness: float) -> float:
    return stiffness if stiffness > 0.0 else math.inf


@inline
def _restrain(a: Assembly, code: int, m: int, other: int, side: int, stiffness: float, movement: float) -> None:
    """At the left (0) or the right end (1) of one member, and of another that is joined to it there."""
    restraint = a.restraints[a.extent.restraints]
    restraint.code = code
    restraint.stiffness = stiffness
    restraint.movement = movement
    restraint.members[0], restraint.members[1] = m, other
    for term in range(2):
        restraint.columns[term] = a.members[max(restraint.members[term], 0)].columns if side else -1
    a.extent.restraints += 1


@inline
def support_springs(v: Variant, side: int) -> tuple[float, float]:
    """The horizontal and the turning stiffness of a springing."""
    releases = releases_of(v)
    is_hinged = releases.right if side else releases.left
    sliding = 0.0 if side and releases.roller else _spring(v.arch.support_stiffness)
    return sliding, 0.0 if is_hinged else _spring(v.arch.support_rotation_stiffness)


@inline
def support_movement(v: Variant, side: int) -> float:
    """Rightward. Each springing takes half of a spread, and the bearings of a deck stay."""
    return 0.0 if releases_of(v).roller else (side - 0.5) * v.loads.spread


@apart
def list_restraints(v: Variant, a: Assembly) -> None:
    """Once the members are laid out."""
    a.extent.restraints = 0
    is_rigid = v.deck.is_given and v.deck.ends == RIGID_ENDS
    for side in range(2):
        _restrain(
            a, ROLL, ARCH, DECK if is_joined(v) else -1, side, support_springs(v, side)[0], support_movement(v, side)
        )
    for side in range(2):
        _restrain(a, PIN, ARCH, DECK if is_rigid else -1, side, support_springs(v, side)[1], 0.0)
        if v.deck.is_given and not is_rigid:
            _restrain(a, PIN, DECK, -1, side, 0.0, 0.0)
    if v.deck.is_given and not is_joined(v):
        _restrain(a, ROLL, DECK, -1, 1, 0.0, 0.0)
    if releases_of(v).crown:
        _restrain(a, PIN, ARCH, -1, 0, 0.0, 0.0)
        a.restraints[a.extent.restraints - 1].columns[0] = a.members[ARCH].crown
