"""Creep and shrinkage: forces through time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fastarch_kernels import variant as code
from fastarch_kernels.creep import arch, batch, integrator
from fastarch_kernels.creep.integrator import MOST
from fastarch_kernels.variant import Variant

from ..batch.columns import STATUSES, Columns, Labels, known_values
from ..batch.notices import Notice, has_loads, left_out
from ..batch.variants import Variants
from ..model.document import Document, section_of
from ..model.faults import Fault, absent
from ..model.law_bounds import falls_to
from . import ONE, Analysis, Floats, Valid, Worst, limit

_PASSING_LOADS = (
    *("vertical", "horizontal", "seismic", "pressure", "lane", "temperature", "live point", "live patch", "vehicle"),
)


@dataclass(frozen=True)
class Creep(Worst):
    """`ratio` and each of `histories` has a value for each time, NaN before the case begins.

    `values` has the case's further final and peak values, named as their columns in a sweep.
    """

    status: str
    final: float | None
    peak: float | None
    peak_time: float | None
    values: dict[str, float]
    times: Floats
    ratio: Floats
    histories: dict[str, Floats]

    NAMED: ClassVar = ("values",)
    TABLES: ClassVar = {"row": ("times", "ratio", "histories")}


def _derived(v: Variant, ratio: Any) -> dict[str, Any]:
    """What follows from a case's ratio, at one time or at many."""
    if v.creep.case == code.TRANSFER:
        concrete = ratio / (1.0 + v.creep.modular_ratio * v.creep.steel_ratio)
        forces = {"concrete_force": v.creep.force * concrete, "steel_force": v.creep.force * (1.0 - concrete)}
        with np.errstate(divide="ignore"):
            return forces | {"modular_ratio": (1.0 / concrete - 1.0) / v.creep.steel_ratio}
    if v.creep.case == code.PRESTRESS:
        return {"force": v.creep.force * ratio}
    return {"first_ring": 2.0 - ratio} if v.creep.case == code.RINGS else {}


def _probe_names(v: Variant) -> list[str]:
    if v.creep.case == code.STAGES:
        return [f"stage{k + 1}" for k in range(int(v.creep.stage_count))]
    return ["ratio", *(arch.QUANTITIES if v.creep.case == code.ARCH else ())]


def _run(variants: Variants, valid: Valid, times: Floats) -> tuple[Columns, Floats]:
    v, stages = variants.v, integrator.STAGES * MOST
    shapes = [(MOST, MOST + 1)] * 3 + [(integrator.STATES, MOST), (stages, stages + 1)]
    history, out = np.full((MOST, times.size), np.nan), np.full((variants.count, batch.ROWS), np.nan)
    system = integrator.System._make([*map(np.zeros, shapes), times, history, np.zeros((MOST, 2))])
    details: list[str] = []
    if v.creep.case == code.ARCH:
        batch.creep_arches(variants.batch(valid), limit.scratch_table(variants, valid, arch.ARCH_ROWS, 2), system, out)
        details = [f"{name}_{when}" for when in ("initial", "final", "monolithic", "peak") for name in arch.QUANTITIES]
    else:
        batch.creep_sections(variants.batch(valid), system, out)
        if v.creep.case == code.STAGES:
            details = [f"{name}_{when}" for when in ("final", "peak") for name in _probe_names(v)]
    numbers = dict(zip(["final", "peak", "peak_time", *details], out.T.copy(), strict=False))
    status = np.where(valid, np.where(np.isfinite(numbers["final"]), code.OK, code.NOT_CONVERGED), code.INVALID)
    numbers |= {f"{name}_final": column for name, column in _derived(v, numbers["final"]).items()}
    return {"status": Labels(status.astype(np.int8), STATUSES), **numbers}, history


def _result(variants: Variants) -> Creep:
    assert variants.model.creep
    times = np.array(variants.model.creep.times)
    rising, places = np.unique(times, return_inverse=True)
    columns, history = _run(variants, ONE, rising)
    values, histories = known_values(columns), dict(zip(_probe_names(variants.v), history[:, places], strict=False))
    ratio = histories.pop("ratio") if "ratio" in histories else [*histories.values()][-1]
    status, final, peak, peak_time = map(values.pop, ("status", "final", "peak", "peak_time"))
    return Creep(status, final, peak, peak_time, values, times, ratio, histories | _derived(variants.v, ratio))


def _arch_rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    closing = v.creep.closing_time
    loading: Any = np.where(absent(v.creep.loading_time), closing, v.creep.loading_time)
    yield Fault(loading > closing, "closing_time", "it is before loading_time; close the arch later, or load it sooner")
    uncast = falls_to(points, -loading * (1.0 + 1e-12) - 1e-12, (-1.0, v.creep.cast_date))
    yield Fault(
        uncast, "cast_date", "a segment matures after the arch is loaded; make loading_time and closing_time later"
    )
    yield Fault(v.creep.spread_time < loading, "spread_time", "it is before the arch is loaded; make it later")
    unheld = (v.creep.erection == code.CANTILEVERS) & (v.arch.supports > code.ONE_HINGED)
    yield Fault(unheld, "erection", "cantilevers need fixed springings; use other supports")
    erection, supports = v.creep.erection, v.arch.supports
    at_crown = (erection == code.ONE_HINGED) | (supports == code.ONE_HINGED)
    at_ends = (erection == code.TWO_HINGED) | (supports == code.TWO_HINGED)
    loose = (v.arch.shape == code.STRAIGHT) & ((erection >= code.THREE_HINGED) | at_crown & at_ends)
    yield Fault(loose, "erection", "a straight beam cannot be built that way; use fewer hinges")
    rolling = (supports == code.ROLLER) & (at_crown | (erection >= code.THREE_HINGED))
    yield Fault(rolling, "erection", "a crown hinge and a roller are a mechanism; build it on centring")
    imposed = (v.creep.shrinkage_strain != 0.0) | (v.loads.spread != 0.0)
    yield from section_of(model).stiffness_faults(v, imposed, "shrinkage or a spread")


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    twice = absent(v.creep.alpha) == absent(v.creep.final_coefficient)
    yield Fault(twice, "alpha", "give it or final_coefficient, and not both")
    yield Fault(v.creep.beta * v.creep.coefficient_age > 10.0, "coefficient_age", "no creep is left by then; lower it")
    if v.creep.case == code.ARCH:
        yield from _arch_rules(model, v, points)
    if v.creep.case == code.STAGES:
        parts = range(int(v.creep.stage_count))
        yield Fault(sum(v.creep.stages[k].load for k in parts) == 0.0, "stage1_load", "no stage has a load; give one")
        for k in parts[1:]:
            early = v.creep.stages[k].date < v.creep.stages[k - 1].date
            yield Fault(early, f"stage{k + 1}_date", "it is before that of the stage before; list stages in order")


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    if v.creep.case == code.ARCH:
        yield from left_out(v, "creep", _PASSING_LOADS, "it follows only the dead load, which lasts")
    else:
        yield Notice(has_loads(model, v), 'The creep analysis leaves out [loads]; only case = "arch" reads them.')


def _cost(variants: Variants) -> float:
    creep = variants.v.creep
    return 300.0 + 0.3 * variants.most_sections if creep.case == code.ARCH else 20.0 * max(creep.stage_count, 1) ** 2


ANALYSIS = Analysis(
    "creep",
    lambda variants, valid: _run(variants, valid, np.empty(0))[0],
    _result,
    cost=_cost,
    needs=lambda model: ("creep", "arch", "section") if model.creep and model.creep.case == "arch" else ("creep",),
    rules=_rules,
    notices=_notices,
    headline="final",
    margin=lambda v, columns: -np.abs(columns["final"]),
)
