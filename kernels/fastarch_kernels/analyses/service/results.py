"""What the check of the allowable stresses writes."""

from typing import NamedTuple

from ...core.jit import Table


class ServiceResult:
    multiplier_all: float
    multiplier_live: float
    concrete_stress: float
    steel_stress: float
    critical_x: float
    deflection: float
    deflection_x: float
    deflection_live: float
    steel_governs: float
    cracked: float
    critical_section: float


class SectionStress:
    x: float
    concrete: float
    steel: float


class Deflection:
    x: float
    dead: float
    least: float  # with the live loads
    greatest: float


class ServiceDetails(NamedTuple):
    """The tables have a row of N and one of M, in the critical section. For a batch, none of it has any room."""

    stresses: list[SectionStress]
    deflections: list[Deflection]
    corners: Table  # the dead forces, and then what the live loads add at each corner of the service domain
    limit: Table
