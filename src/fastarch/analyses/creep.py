"""Creep and shrinkage: forces through time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fastarch_kernels.analyses.creep import batch, erection, integrator, props, sectional
from fastarch_kernels.analyses.creep.integrator import MOST
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.elastic.deflection import DEFLECTION_ROWS

from ..batch.columns import STATUSES, Columns, Labels, known_values
from ..batch.frame import frame_faults
from ..batch.notices import Notice, has_loads, left_out
from ..batch.variants import Variants
from ..model.document import Document, section_of
from ..model.faults import Fault, absent, anywhere, varies
from ..model.law_bounds import falls_to
from . import ONE, Analysis, Floats, Valid, Worst, greatest
from .scratch import blank, scratch_table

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
    if v.creep.case == code.PROPS:
        return ["ratio", *(f"prop{k + 1}" for k in range(int(v.creep.prop_count)))]
    return [
        "ratio",
        *(erection.QUANTITIES if v.creep.case == code.ARCH else ["deck"] * (v.creep.case == code.STIFFENED)),
    ]


def _with_sections_at_props(variants: Variants) -> Variants:
    """A point load of nothing gives the arch a section there. The axles, which creep leaves out, make way."""
    v = variants.v
    first, count = int(v.loads.local_count - v.vehicle.axle_count), int(v.creep.prop_count)
    cells: dict[str, float] = {}
    for k in range(count):
        own = {"type": code.POINT_LOAD, "start": v.creep.props[k].at, "vertical": 0.0, "horizontal": 0.0, "dead": 0.0}
        cells |= {f"loads.local.{first + k}.{name}": value for name, value in own.items()}
    return variants.with_cells(
        cells | {"loads.local_count": first + count, "vehicle.axle_count": 0, "vehicle.positions": 0}
    )


def _run(variants: Variants, valid: Valid, times: Floats) -> tuple[Columns, Floats]:
    v, stages = variants.v, integrator.STAGES * MOST
    shapes = [(MOST, MOST + 1)] * 3 + [(integrator.STATES, MOST), (stages, stages + 1)]
    history, out = np.full((MOST, times.size), np.nan), np.full((variants.count, batch.ROWS), np.nan)
    system = integrator.System._make([*(blank(*shape) for shape in shapes), times, history, blank(MOST, 2)])
    details: list[str] = []
    if v.creep.case == code.ARCH:
        batch.creep_arches(variants.batch(valid), scratch_table(variants, valid, sectional.ARCH_ROWS, 2), system, out)
        details = [f"{name}_{when}" for when in ("initial", "final", "monolithic") for name in erection.QUANTITIES]
        details += [f"deflection_{side}_{when}" for when in ("initial", "closing") for side in ("left", "right")]
        details += [f"{name}_peak" for name in erection.QUANTITIES]
    elif v.creep.case == code.PROPS:
        propped = _with_sections_at_props(variants)
        tables = (scratch_table(propped, valid, rows, 2) for rows in (sectional.ARCH_ROWS, DEFLECTION_ROWS))
        batch.creep_props(
            propped.batch(valid), next(tables), next(tables), blank(props.PROP_ROWS, code.MAX_PROPS), system, out
        )
        details = [f"{name}_{when}" for when in ("initial", "final") for name in _probe_names(v)[1:]]
    else:
        batch.creep_sections(variants.batch(valid), system, out)
        if v.creep.case == code.STAGES:
            details = [f"{name}_{when}" for when in ("final", "peak") for name in _probe_names(v)]
        details += ["deck_final"] * (v.creep.case == code.STIFFENED)
    numbers = dict(zip(["final", "peak", "peak_time", *details], out.T.copy(), strict=False))
    status = np.where(valid, np.where(np.isfinite(numbers["final"]), code.OK, code.NOT_CONVERGED), code.INVALID)
    if not varies(v.creep.erection) and v.creep.erection != code.CANTILEVERS:
        numbers = {name: column for name, column in numbers.items() if not name.startswith("deflection")}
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
    yield Fault(
        absent(v.creep.modular_ratio) != absent(v.creep.steel_ratio),
        "steel_ratio",
        "give it with modular_ratio, or neither",
    )
    yield Fault(v.creep.growth <= -1.0, "growth", "no load would be left; keep it above −1")
    imposed = (v.creep.shrinkage_strain != 0.0) | (v.loads.spread != 0.0)
    yield from section_of(model).stiffness_faults(v, imposed, "shrinkage or a spread")


def _prop_rules(model: Document, v: Variant) -> Iterator[Fault]:
    yield from section_of(model).stiffness_faults(v, True, "a prop's flexibility")
    too_many = v.loads.local_count - v.vehicle.axle_count + v.creep.prop_count > code.MAX_LOCAL_LOADS
    yield Fault(too_many, "creep.props", f"with the local loads they are over {code.MAX_LOCAL_LOADS}; merge some loads")
    for k in range(int(v.creep.prop_count)):
        at, before = v.creep.props[k].at, v.creep.props[k - 1].at if k else 0.0
        misplaced = (at < before + 1e-3 * v.arch.span) | (at > 0.999 * v.arch.span)
        yield Fault(misplaced, f"prop{k + 1}_at", "list the props from left to right, apart and within the span")


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    twice = absent(v.creep.alpha) == absent(v.creep.final_coefficient)
    yield Fault(twice, "alpha", "give it or final_coefficient, and not both")
    yield Fault(v.creep.beta * v.creep.coefficient_age > 10.0, "coefficient_age", "no creep is left by then; lower it")
    if v.creep.case in (code.ARCH, code.PROPS):
        yield from frame_faults(v, "creep")
        for name in ("support_stiffness", "support_rotation_stiffness"):
            yield Fault(getattr(v.arch, name) > 0.0, name, "creep does not take springs; remove one of them")
    if v.creep.case == code.ARCH:
        yield from _arch_rules(model, v, points)
    if v.creep.case == code.PROPS:
        yield from _prop_rules(model, v)
    if v.creep.case == code.STAGES:
        parts = range(int(v.creep.stage_count))
        yield Fault(sum(v.creep.stages[k].load for k in parts) == 0.0, "stage1_load", "no stage has a load; give one")
        for k in parts[1:]:
            early = v.creep.stages[k].date < v.creep.stages[k - 1].date
            yield Fault(early, f"stage{k + 1}_date", "it is before that of the stage before; list stages in order")


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    if v.creep.case in (code.ARCH, code.PROPS):
        yield from left_out(
            v,
            "creep",
            [*_PASSING_LOADS, *["spread"] * (v.creep.case == code.PROPS)],
            "it follows only the dead load, which lasts",
            harmless=True,
        )
        yield from left_out(v, "creep", ["shrinkage"], "its arch takes [creep] shrinkage_strain, which grows in time")
    else:
        yield Notice(
            has_loads(model, v), "The creep analysis leaves out [loads]; only its arch and its props read them."
        )


def _cost(variants: Variants) -> float:
    creep = variants.v.creep
    if creep.case != code.ARCH:
        return 20.0 * max(creep.stage_count, 2.0 * creep.prop_count, 1) ** 2
    by_section = anywhere((creep.growth != 0.0) | (creep.early_modulus < 1.0) | (creep.steel_ratio > 0.0))
    return (
        300.0
        + (60.0 if by_section else 5.0 if anywhere(creep.erection == code.CANTILEVERS) else 0.3)
        * variants.most_sections
    )


ANALYSIS = Analysis(
    "creep",
    lambda variants, valid: _run(variants, valid, np.empty(0))[0],
    _result,
    cost=_cost,
    needs=lambda model: (
        ("creep", "arch", "section") if model.creep and model.creep.case in ("arch", "props") else ("creep",)
    ),
    assumption="Creep: it is linear in the stress, is never recovered, and the section does not crack.",
    rules=_rules,
    notices=_notices,
    headline="final",
    extremes=(greatest("peak", "peak_time"),),
    margin=lambda v, columns: -np.abs(columns["final"]),
)
