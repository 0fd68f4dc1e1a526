"""The cases of one redundant or one section. Probe 0 is the case's ratio."""

import math

from ...core.jit import inline, kernel
from ...core.variant import DISTORTION, LAYERS, PRESTRESS, RESTRAINT, RINGS, SHRINKAGE, STIFFENED, SUPPORT, Variant
from .integrator import MOST, NOW, Phase, System, advance, note_peak


@inline
def creep_rate(v: Variant, age: float) -> float:
    """α·exp(−β·age). α may come from the final creep coefficient of a load applied at a given age."""
    if v.creep.alpha >= 0.0:
        return v.creep.alpha * math.exp(-v.creep.beta * age)
    return v.creep.final_coefficient * v.creep.beta * math.exp(-v.creep.beta * (age - v.creep.coefficient_age))


@inline
def steel_share(v: Variant) -> float:
    """γ: the steel's part of the stiffness. An eccentric tendon meets a softer section."""
    stiffness = (
        v.creep.modular_ratio
        * v.creep.steel_ratio
        * (1.0 + v.creep.eccentricity_ratio**2 if v.creep.case == PRESTRESS else 1.0)
    )
    return stiffness / (1.0 + stiffness)


@inline
def start_of(v: Variant) -> float:
    start = v.creep.closing_time if int(v.creep.case) in (RESTRAINT, RINGS, STIFFENED) else v.creep.loading_time
    return start if start > 0.0 else 0.0


@inline
def _closed_form(v: Variant, elapsed: float) -> float:
    """Each is an exponential in the creep coefficient φ gathered since the start."""
    start = start_of(v)
    gathered = -math.expm1(-v.creep.beta * elapsed) / v.creep.beta
    phi = creep_rate(v, start) * gathered
    if v.creep.case == RINGS:
        youth = math.exp(-v.creep.beta * start)
        return -2.0 * youth / (1.0 + youth) * math.expm1(-0.5 * (phi + creep_rate(v, 0.0) * gathered))
    if v.creep.case == LAYERS:  # each thin layer loads all those below it, which gives the stress −ln(layer)
        return 1.0 - (1.0 + math.log(v.creep.layer)) * math.exp(-phi)
    if v.creep.case == RESTRAINT:
        return -math.expm1(-phi)
    if v.creep.case == SUPPORT:
        return 1.0 - v.creep.support_flexibility * math.expm1(-phi / (1.0 + v.creep.support_flexibility))
    return math.exp(-phi if v.creep.case == DISTORTION else -phi * steel_share(v))


@inline
def _tabulate(v: Variant, system: System) -> float:
    start = start_of(v)
    final = _closed_form(v, math.inf)
    for k in range(system.times.size):
        if system.times[k] >= start:
            system.history[0, k] = _closed_form(v, system.times[k] - start)
    note_peak(system, 0, _closed_form(v, 0.0), start)
    note_peak(system, 0, final, math.inf)
    return final


@inline
def _relaxing(v: Variant, system: System) -> Phase:
    """A restrained movement: h′ + α·exp(−βt)·h = the movement's rate."""
    start = start_of(v)
    shrinks = v.creep.case == SHRINKAGE
    rate = v.creep.shrinkage_rate if shrinks else v.creep.growth_rate
    creep = creep_rate(v, start)
    system.ageing[0, 0] = -creep
    system.steady[0, MOST] = math.exp(-rate * start) if shrinks else v.creep.growth
    system.states[NOW, 0] = 0.0 if shrinks else 1.0
    system.probes[0, 0] = 1.0
    return Phase(1, 1, start, v.creep.beta, rate, min(v.creep.beta, rate), max(v.creep.beta, rate, creep))


@inline
def _creeping_support(v: Variant, system: System) -> Phase:
    """The unknowns are g + κ·m and m, the support's memory of the reaction g. These stay well scaled if it is fast."""
    start = start_of(v)
    share = 1.0 / (1.0 + v.creep.support_flexibility)
    creep = creep_rate(v, start)
    kappa = (1.0 - share) * v.creep.support_creep
    rate = v.creep.support_rate
    system.ageing[0, 0] = -creep * share
    system.ageing[0, 1] = creep * share * kappa
    system.ageing[0, MOST] = creep
    system.steady[1, 0] = rate
    system.steady[1, 1] = -rate * (1.0 + kappa)
    system.states[NOW, 0] = 1.0
    system.probes[0, 0] = 1.0
    system.probes[0, 1] = -kappa
    return Phase(
        2, 1, start, v.creep.beta, 0.0, min(v.creep.beta, rate), max(v.creep.beta, creep, rate * (1.0 + kappa))
    )


@inline
def _stiffened_vault(v: Variant, system: System) -> Phase:
    """The unknowns are the bending x of vault and deck together, and y of the deck, over x in a whole built at once.

    With r the stiffening, k = loss/(1 − loss), and φ and ψ the creep rates of vault and deck, the curvature grows as
    c = (x′ + φ·x + (ψ − φ)·y)/(1 + r). The span stays, so c + k·(x′ + φ·(x − 1/x*)) = 0; and y′ = r·c − ψ·y.
    """
    start = start_of(v)
    r = v.creep.stiffening
    k = v.creep.thrust_loss / (1.0 - v.creep.thrust_loss)
    old = creep_rate(v, start)
    young = creep_rate(v, 0.0)
    own = 1.0 / (1.0 + r)
    whole = k / (1.0 / (1.0 + r) + k)
    coupling = -own * (young - old) / (own + k)
    system.ageing[0, 0], system.ageing[0, 1], system.ageing[0, MOST] = -old, coupling, old
    system.ageing[1, 1] = r * own * (coupling + young - old) - young
    system.ageing[1, MOST] = r * own * old
    system.states[NOW, 0] = v.creep.thrust_loss / whole
    system.probes[0, 0] = 1.0
    system.probes[1, 1] = 1.0
    return Phase(2, 2, start, v.creep.beta, 0.0, v.creep.beta, max(v.creep.beta, young))


@kernel
def follow_case(v: Variant, system: System) -> float:
    """The final ratio, or NaN if the integration fails."""
    if v.creep.case == SHRINKAGE or (v.creep.case == DISTORTION and v.creep.growth):
        phase = _relaxing(v, system)
    elif v.creep.case == SUPPORT and v.creep.support_creep:
        phase = _creeping_support(v, system)
    elif v.creep.case == STIFFENED:
        phase = _stiffened_vault(v, system)
    else:
        return _tabulate(v, system)
    if not advance(system, phase, math.inf):
        return math.nan
    return system.states[NOW, 0] + system.probes[0, 1] * system.states[NOW, 1]


@kernel
def follow_stages(v: Variant, system: System) -> bool:
    """Parts of one section share an axial strain. Each joins unstressed at its date, and then its load is applied.

    Probe k is part k's force over its share in a section built at once.
    """
    parts = int(v.creep.stage_count)
    stiffness = 0.0
    load = 0.0
    for k in range(parts):
        stiffness += v.creep.stages[k].stiffness
        load += v.creep.stages[k].load
    present = 0.0
    followed = True
    for newest in range(parts):
        date = v.creep.stages[newest].date
        present += v.creep.stages[newest].stiffness
        system.probes[newest, newest] = stiffness / v.creep.stages[newest].stiffness
        for k in range(newest + 1):
            system.states[NOW, k] += v.creep.stages[newest].load / load * v.creep.stages[k].stiffness / present
            creep = v.creep.stages[k].creeps * creep_rate(v, date - v.creep.stages[k].date)
            for i in range(newest + 1):
                system.ageing[i, k] = creep * (v.creep.stages[i].stiffness / present - (i == k))
        phase = Phase(newest + 1, parts, date, v.creep.beta, 0.0, v.creep.beta, max(v.creep.beta, creep_rate(v, 0.0)))
        followed &= advance(system, phase, v.creep.stages[newest + 1].date if newest + 1 < parts else math.inf)
    return followed
