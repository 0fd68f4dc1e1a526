"""The least λ at which K + G(fixed) + λ·G(scaled) is singular.

K is the elastic stiffness, and G the geometric one of the axial forces that the linear elastic analysis gives a load.
"""

import math
from typing import Any

from ...core.jit import Array, apart, generic, inline, kernel
from ...core.variant import Variant
from ...sections.kinds import modulus_of, tangent_at
from .banded import factorise, lowest_mode
from .elements import MEAN_AREA, MEAN_INERTIA, MODULUS, LoadFactors, assemble_band, energy_of_elements, force_in

_LEAST_MODULUS = 1e-9  # of the first: it keeps the matrix definite where a curve has ended
_SAME = 1e-6  # of a multiplier
_CONFIRMED = 1e-2  # how near the quotient of the strains must be to the eigenvalue


@inline
def plane_strain(v: Variant) -> float:
    return 1.0 / (1.0 - v.section.poisson**2)


@generic
def set_moduli(mesh: Any, v: Variant, factors: LoadFactors) -> None:
    """The tangent modulus holds where the axial stress is past the proportional limit, or everywhere without one."""
    for k in range(1, mesh.elements + 1):
        stress = abs(force_in(mesh.nodes, k, factors)) / mesh.nodes[k, MEAN_AREA]
        softened = v.section.tangent_modulus > 0.0 and not stress <= v.section.proportional_limit
        modulus = v.section.tangent_modulus if softened else modulus_of(v)
        if v.section.tangent_from_curve:
            modulus = max(
                tangent_at(v, -force_in(mesh.nodes, k, factors), mesh.nodes[k, MEAN_AREA]), _LEAST_MODULUS * modulus
            )
        mesh.nodes[k, MODULUS] = plane_strain(v) * modulus


@generic
def softens(mesh: Any, v: Variant) -> tuple[bool, bool]:
    """Whether the moduli depend on the load, and whether that is by a curve."""
    return v.section.proportional_limit > 0.0 or v.section.tangent_from_curve > 0.0, v.section.tangent_from_curve > 0.0


@generic
def least_stiffness(mesh: Any, scaled: LoadFactors, noise: float) -> float:
    """E·I over the compression; infinite if there is none."""
    least = math.inf
    for k in range(1, mesh.elements + 1):
        if force_in(mesh.nodes, k, scaled) < -noise:
            least = min(least, mesh.nodes[k, MODULUS] * mesh.nodes[k, MEAN_INERTIA] / -force_in(mesh.nodes, k, scaled))
    return least


@generic
def assemble(mesh: Any, v: Variant, elastic: float, factors: LoadFactors, matrix: Any) -> None:
    """`elastic` times the elastic stiffness, plus the geometric stiffness of the loads."""
    assemble_band(v, mesh, elastic, factors, matrix)


@generic
def energy(mesh: Any, v: Variant, elastic: float, factors: LoadFactors, mode: Array) -> float:
    return energy_of_elements(v, mesh, elastic, factors, mode)


@kernel
def _eigenvalue(v: Variant, mesh: Any, pencil: Any, fixed: LoadFactors, scaled: LoadFactors, noise: float) -> float:
    """Infinite if the scaled load compresses nothing, −1 if the fixed load has buckled the arch, NaN on failure."""
    guess = least_stiffness(mesh, scaled, noise)
    assemble(mesh, v, 1.0, fixed, pencil.stiffness)
    assemble(mesh, v, 0.0, scaled, pencil.geometric)
    if fixed.dead and not factorise(pencil, mesh.size, 0.0):
        return -1.0
    found = lowest_mode(pencil, mesh.size, guess / v.arch.span**2) if guess < math.inf else guess
    if not found < math.inf:
        return found
    quotient = energy(mesh, v, 1.0, fixed, pencil.mode) / -energy(mesh, v, 0.0, scaled, pencil.mode)
    return quotient if abs(quotient - found) < _CONFIRMED * found else math.nan


@apart
def critical_multiplier(
    v: Variant, mesh: Any, pencil: Any, fixed: LoadFactors, scaled: LoadFactors, noise: float
) -> float:
    """With a proportional limit or a curve the moduli depend on the load, which is then found by bisection."""
    set_moduli(mesh, v, fixed)
    high = _eigenvalue(v, mesh, pencil, fixed, scaled, noise)
    depends_on_load, is_curved = softens(mesh, v)
    if not (depends_on_load and 0.0 < high < math.inf):
        return high
    low = 0.0
    for _ in range(45):
        middle = 0.5 * (low + high)
        factors = LoadFactors(fixed.dead + middle * scaled.dead, fixed.live + middle * scaled.live)
        set_moduli(mesh, v, factors)
        assemble(mesh, v, 1.0, factors, pencil.stiffness)
        low, high = (middle, high) if factorise(pencil, mesh.size, 0.0) else (low, middle)
    reached = low if is_curved else high  # a curve may end in no stiffness at all
    set_moduli(mesh, v, LoadFactors(fixed.dead + reached * scaled.dead, fixed.live + reached * scaled.live))
    softened = _eigenvalue(v, mesh, pencil, fixed, scaled, noise)
    return softened if abs(softened - high) < _SAME * high else high  # else it buckles as an element passes the limit
