"""What the programs and the searches ask of any structure. A structure is a named tuple with a body for each of these.

It holds the section's `domain`, the `points` of the laws, a table of the `sections` that are checked, room for its
`hinges`, and a `thinning` as `fill_strength` takes it. `ring.py`, `blocks/` and `frame/` are the kinds.
"""

from typing import Any, NamedTuple, TypeAlias

from ..core.jit import Table, generic
from ..core.variant import Variant
from ..geometry.table import NO_FRAME, Frame
from ..sections.domain import Strength, shear_utilisation
from ..statics import State
from .loading import Lane, Loading

Structure: TypeAlias = Any


class Statics(NamedTuple):
    """Of a structure whose tables are filled for one loading."""

    frame: Frame
    strength: Strength


NO_STATICS = Statics(NO_FRAME, Strength(slack=0.0, size=0.0))


@generic
def statics_under(structure: Structure, v: Variant, loading: Loading) -> Statics:
    """Fill its tables."""
    raise NotImplementedError


@generic
def with_new_strengths(structure: Structure, v: Variant, loading: Loading, statics: Statics) -> Statics:
    """The same, where nothing but the sections' strengths has changed since these statics."""
    return statics_under(structure, v, loading)


@generic
def divide_lane(structure: Structure, v: Variant, lane_table: Table) -> Lane:
    """With every segment empty. The structure's tables are overwritten."""
    raise NotImplementedError


@generic
def origin_of(structure: Structure, j: int) -> float:
    """The x from which the table counts that of section j."""
    return 0.0


@generic
def stretch_felt(structure: Structure, v: Variant, j: int) -> tuple[float, float]:
    """The x between which a load on top is carried by section j, while the redundants are zero."""
    raise NotImplementedError


@generic
def whole_forces(structure: Structure, state: State) -> State:
    """What to read the table of sections with, for the forces of the state that was last taken."""
    return state


@generic
def left_thrust(structure: Structure, v: Variant) -> float:
    """Of an assembly: the horizontal reaction on the left, in the state that was last taken."""
    raise NotImplementedError


@generic
def arch_thrust(structure: Structure, state: State) -> float:
    """That which the arch itself carries."""
    return state.thrust


@generic
def worst_shear(structure: Structure, v: Variant, statics: Statics, state: State) -> float:
    """The greatest utilisation, in the state that was last taken."""
    whole = whole_forces(structure, state)
    return shear_utilisation(structure.domain, v, structure.sections, statics.frame.columns, whole)
