"""A reinforced-concrete section at the ultimate limit state."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fastarch_kernels.analyses import section as kernel
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant

from ..batch.columns import STATUSES, Columns, Indices, Labels, known_values
from ..batch.notices import Notice, has_loads, warning
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault
from . import ONE, Analysis, Floats, Valid, Worst, greatest

_CURVE_POINTS = 244  # a multiple of four, with points where the pivot changes


@dataclass(frozen=True)
class Section(Worst):
    """At the axial force of [actions]. Hogging moments and curvatures are negative.

    `domain` is the closed boundary, as rows of (N, M). `moment_curvature` has rows of (curvature, M), from hogging
    failure to sagging failure.
    """

    status: str
    axial_tension: float
    axial_compression: float
    utilisation: float
    moment_resistance: float | None
    neutral_axis: float | None
    field: int | None
    yield_moment: float | None
    yield_curvature: float | None
    ultimate_curvature: float | None
    ductility: float | None
    moment_resistance_hogging: float | None
    neutral_axis_hogging: float | None
    field_hogging: int | None
    yield_moment_hogging: float | None
    yield_curvature_hogging: float | None
    ultimate_curvature_hogging: float | None
    ductility_hogging: float | None
    shear_resistance: float | None
    shear_concrete: float | None
    shear_steel: float | None
    shear_strut: float | None
    cot_theta: float | None
    shear_utilisation: float | None
    domain: Floats
    moment_curvature: Floats


def _columns(variants: Variants, valid: Valid, curves: Floats | None = None) -> Columns:
    status, out = np.full(variants.count, code.INVALID, np.int8), np.full((len(kernel.COLUMNS), variants.count), np.nan)
    kernel.check_sections(variants.batch(valid), status, out, np.empty((0, 0)) if curves is None else curves)
    columns: dict[str, Any] = {"status": Labels(status, STATUSES), **dict(zip(kernel.COLUMNS, out, strict=True))}
    for name in ("field", "field_hogging"):
        columns[name] = Indices(np.where(status == code.OK, columns[name], 0).astype(np.int32), status != code.OK)
    return columns


def _result(variants: Variants) -> Section:
    curves = np.tile(np.linspace(0.0, 1.0, _CURVE_POINTS), (kernel.CURVE_ROWS, 1))
    row = known_values(_columns(variants, ONE, curves))
    sagging, hogging, sagging_curve, hogging_curve = curves.reshape(4, 2, -1).transpose(0, 2, 1)
    bending = np.vstack([hogging_curve[::-1], sagging_curve]) if row["status"] == "ok" else np.empty((0, 2))
    return Section(**row, domain=np.vstack([sagging, hogging[::-1]]), moment_curvature=bending)


def rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield Fault(v.section.kind != code.RC, "section.kind", 'the section and column analyses need kind = "rc"')
    off_span = v.actions.position > (v.arch.span if model.arch else -1.0)
    yield Fault(off_span, "position", "it is an x along the arch; give one within the span of an [arch]")


def notices(name: str, model: Document, v: Variant) -> Iterator[Notice]:
    """Beside another analysis and with no [actions], a section's resistances are plainly all that is asked for."""
    if model.actions or set(model.analysis.run) <= {"section", "column"}:
        text = f"The {name} analysis leaves out [loads]; it checks only the forces that [actions] gives it."
        yield Notice(has_loads(model, v), warning(f"{name} leaves out [loads]", text))


ANALYSIS = Analysis(
    "section",
    _columns,
    _result,
    cost=lambda variants: 2.0,
    needs=lambda model: ("section",),
    assumption="Section: plane sections stay plane. The pull that shear adds to the main bars is not checked.",
    reads_actions=True,
    rules=rules,
    notices=partial(notices, "section"),
    headline="moment_resistance",
    margin=lambda v, columns: -columns["utilisation"],
    extremes=(greatest("shear_utilisation"),),
    modes=lambda model: ("field",),
)
