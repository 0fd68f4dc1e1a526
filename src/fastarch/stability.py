"""Closed forms of elastic stability, in any consistent units. A load is returned as a positive number."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.analyses.buckling.shallow import branching_load, snap_through_load

from .errors import InputError

__all__ = [
    "ShallowArch",
    "circular_arch_pressure",
    "parabolic_arch_load",
    "ring_pressure",
    "shallow_arch",
    "tube_pressure",
]


def _check_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0.0 < value < math.inf:
            raise InputError(f"{name}: {value} is out of range; give a finite number above zero")


def ring_pressure(stiffness: float, radius: float) -> float:
    """The outer pressure, per unit length, that buckles a thin ring if it stays normal to it: 3·EI/r³.

    Args:
        stiffness: EI, in any units consistent with the others.
        radius: r, of the axis.

    >>> import fastarch
    >>> fastarch.stability.ring_pressure(8, 2)
    3.0
    """
    _check_positive(stiffness=stiffness, radius=radius)
    return 3.0 * stiffness / radius**3


def tube_pressure(modulus: float, thickness: float, radius: float, poisson: float) -> float:
    """The outer pressure that buckles a long elastic tube, in plane strain: E·t³/(4·(1 − ν²)·r³).

    Args:
        modulus: E, in the units of the result.
        thickness: t, under about r/10.
        radius: r, of the wall's middle, in the units of t.
        poisson: ν.

    >>> import fastarch
    >>> round(fastarch.stability.tube_pressure(210e3, 10, 500, 0.3), 4)
    0.4615
    """
    _check_positive(modulus=modulus, thickness=thickness)
    if not 0.0 <= poisson <= 0.5:
        raise InputError(f"poisson: {poisson} is out of range; give a number from 0 to 0.5")
    return ring_pressure(modulus * thickness**3 / (12.0 * (1.0 - poisson**2)), radius)


def circular_arch_pressure(stiffness: float, radius: float, half_angle: float) -> float:
    """The pressure, per unit length and normal to the axis, that buckles a thin two-hinged arch: (π²/β² − 1)·EI/r³.

    The axis is taken not to stretch, which is unsafe for a very shallow arch.

    Args:
        stiffness: EI, in any units consistent with the others.
        radius: r, of the axis.
        half_angle: β, in radians below π.

    >>> import fastarch
    >>> round(fastarch.stability.circular_arch_pressure(1, 1, 1), 3)
    8.87
    """
    _check_positive(stiffness=stiffness, radius=radius)
    if not 0.0 < half_angle < math.pi:
        raise InputError(f"half_angle: {half_angle} is out of range; give radians between 0 and π")
    return ((math.pi / half_angle) ** 2 - 1.0) * stiffness / radius**3


def parabolic_arch_load(crown_stiffness: float, span: float, rise: float, supports: str = "two-hinged") -> float:
    """The load, per unit span, that buckles a flat parabola with I·cos α constant: 32·π²·f·EI/l⁴; twice if fixed.

    At f/l = 0.2 these are 25 % and 11 % too high, and steeper arches are refused. A crown hinge would lower the load by
    a quarter or more.

    Args:
        crown_stiffness: EI at the crown, in any units consistent with the others.
        span: l.
        rise: f.
        supports: "two-hinged" or "fixed".

    >>> import fastarch
    >>> round(fastarch.stability.parabolic_arch_load(1, 1, 0.1), 2)
    31.58
    """
    _check_positive(crown_stiffness=crown_stiffness, span=span, rise=rise)
    if supports not in ("two-hinged", "fixed") or rise > 0.2 * span * (1.0 + 1e-12):
        raise InputError(
            "the formula is for a two-hinged or fixed arch with rise at most span/5; use the buckling analysis"
        )
    return (64.0 if supports == "fixed" else 32.0) * math.pi**2 * rise * crown_stiffness / span**4


class ShallowArch(NamedTuple):
    """Loads are V, the midspan deflection of the simple beam over the rise; infinite where there is no such event."""

    snap_through: float
    bifurcation: float  # the antisymmetric branch, if it comes before the snap
    first: str  # "bifurcation", "snap_through" or "none"
    path: NDArray[np.float64]  # rows of (crown deflection over the rise, V) on the symmetric path


def shallow_arch(shallowness: float) -> ShallowArch:
    """The limits and the path of a two-hinged sine arch of one section, with its rise under about span/10.

    Args:
        shallowness: m = 4I/(A·f²), which has no unit.

    Returns:
        The loads of snap-through and of bifurcation, which comes `first`, and the `path`.

    >>> import fastarch
    >>> round(fastarch.stability.shallow_arch(0.5).snap_through, 4)
    1.2722
    """
    _check_positive(shallowness=shallowness)
    snap, branch = snap_through_load(shallowness), branching_load(shallowness)
    height = np.linspace(1.0, -1.25, 226)
    path = np.c_[1.0 - height, 1.0 - height * (1.0 - (1.0 - height**2) / shallowness)]
    return ShallowArch(
        snap, branch, "bifurcation" if branch < math.inf else "snap_through" if snap < math.inf else "none", path
    )
