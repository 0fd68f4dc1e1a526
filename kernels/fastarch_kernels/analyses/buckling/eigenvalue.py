"""The least λ at which K + G(fixed) + λ·G(scaled) is singular.

K is the elastic stiffness, and G the geometric one of the axial forces that the linear elastic analysis gives a load.
"""

import math

from ...core.jit import apart, inline, kernel
from ...core.variant import Variant
from ...sections.kinds import modulus_of, tangent_at
from .banded import Pencil, factorise, lowest_mode
from .elements import MEAN_AREA, MEAN_INERTIA, MODULUS, LoadFactors, Mesh, assemble, energy, force_in

_LEAST_MODULUS = 1e-9  # of the first: it keeps the matrix definite where a curve has ended
_SAME = 1e-6  # of a multiplier
_CONFIRMED = 1e-2  # how near the quotient of the strains must be to the eigenvalue


@inline
def plane_strain(v: Variant) -> float:
    return 1.0 / (1.0 - v.section.poisson**2)


@inline
def _set_moduli(v: Variant, mesh: Mesh, factors: LoadFactors) -> None:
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


@kernel
def _eigenvalue(v: Variant, mesh: Mesh, pencil: Pencil, fixed: LoadFactors, scaled: LoadFactors, noise: float) -> float:
    """Infinite if the scaled load compresses nothing, −1 if the fixed load has buckled the arch, NaN on failure."""
    guess = math.inf
    for k in range(1, mesh.elements + 1):
        if force_in(mesh.nodes, k, scaled) < -noise:
            guess = min(guess, mesh.nodes[k, MODULUS] * mesh.nodes[k, MEAN_INERTIA] / -force_in(mesh.nodes, k, scaled))
    assemble(v, mesh, 1.0, fixed, pencil.stiffness)
    assemble(v, mesh, 0.0, scaled, pencil.geometric)
    if fixed.dead and not factorise(pencil, mesh.size, 0.0):
        return -1.0
    found = lowest_mode(pencil, mesh.size, guess / v.arch.span**2) if guess < math.inf else guess
    if not found < math.inf:
        return found
    quotient = energy(v, mesh, 1.0, fixed, pencil.mode) / -energy(v, mesh, 0.0, scaled, pencil.mode)
    return quotient if abs(quotient - found) < _CONFIRMED * found else math.nan


@apart
def critical_multiplier(
    v: Variant, mesh: Mesh, pencil: Pencil, fixed: LoadFactors, scaled: LoadFactors, noise: float
) -> float:
    """With a proportional limit or a curve the moduli depend on the load, which is then found by bisection."""
    _set_moduli(v, mesh, fixed)
    high = _eigenvalue(v, mesh, pencil, fixed, scaled, noise)
    if not ((v.section.proportional_limit > 0.0 or v.section.tangent_from_curve) and 0.0 < high < math.inf):
        return high
    low = 0.0
    for _ in range(45):
        middle = 0.5 * (low + high)
        factors = LoadFactors(fixed.dead + middle * scaled.dead, fixed.live + middle * scaled.live)
        _set_moduli(v, mesh, factors)
        assemble(v, mesh, 1.0, factors, pencil.stiffness)
        low, high = (middle, high) if factorise(pencil, mesh.size, 0.0) else (low, middle)
    reached = low if v.section.tangent_from_curve else high  # a curve may end in no stiffness at all
    _set_moduli(v, mesh, LoadFactors(fixed.dead + reached * scaled.dead, fixed.live + reached * scaled.live))
    softened = _eigenvalue(v, mesh, pencil, fixed, scaled, noise)
    return softened if abs(softened - high) < _SAME * high else high  # else it buckles as an element passes the limit
