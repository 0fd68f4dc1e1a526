"""The one place where a kernel asks what the supports are."""

from typing import NamedTuple

from ..core.jit import inline
from ..core.variant import FIXED_HINGED, ONE_HINGED, ROLLER, THREE_HINGED, TWO_HINGED, Variant

LEFT, CROWN, RIGHT, ROLLING, RELEASES = range(5)  # the places in `Releases`


class Releases(NamedTuple):
    """Which forces are held at zero: the moment at three places, and the push on the right support."""

    left: bool
    crown: bool
    right: bool
    roller: bool


@inline
def releases_of(v: Variant) -> Releases:
    supports = v.arch.supports
    left = supports in (TWO_HINGED, THREE_HINGED, ROLLER)
    crown = supports in (ONE_HINGED, THREE_HINGED)
    return Releases(left, crown, left or supports == FIXED_HINGED, supports == ROLLER)


@inline
def is_fixed(releases: Releases) -> bool:
    return not (releases.left or releases.crown or releases.right)


@inline
def released_column(release: int, crown: int, columns: int) -> int:
    return 0 if release == LEFT else crown if release == CROWN else columns - 1
