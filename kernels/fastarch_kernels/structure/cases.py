"""The live loads that act independently of each other. The local load `index` is FIRST_LOCAL_CASE + index."""

from ..core.jit import inline
from ..core.variant import AXLE_LOAD, Variant
from ..geometry.laws import is_zero, law_of

ALL_CASES, VERTICAL_CASE, HORIZONTAL_CASE, PRESSURE_CASE, SEISMIC_CASE, VEHICLE_CASE, FIRST_LOCAL_CASE = range(-1, 6)


@inline
def is_live_case(v: Variant, case: int) -> bool:
    """Whether this variant has it."""
    if case >= FIRST_LOCAL_CASE:
        return (
            not v.loads.local[case - FIRST_LOCAL_CASE].dead and v.loads.local[case - FIRST_LOCAL_CASE].type != AXLE_LOAD
        )
    laws = not is_zero(law_of(v.loads.vertical)), not is_zero(law_of(v.loads.horizontal))
    return (laws[0], laws[1], v.loads.pressure != 0.0, v.loads.seismic != 0.0, v.vehicle.positions != 0.0)[case]


@inline
def acts(case: int, wanted: int) -> float:
    return 1.0 if wanted in (ALL_CASES, case) else 0.0


@inline
def local_acts(v: Variant, index: int, wanted: int) -> float:
    case = VEHICLE_CASE if v.loads.local[index].type == AXLE_LOAD else FIRST_LOCAL_CASE + index
    return acts(SEISMIC_CASE if v.loads.local[index].dead else case, wanted)
