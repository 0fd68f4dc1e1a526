"""What results say of the vehicle's worst form. Axles count from 1, as they are listed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fastarch_kernels.core.variant import Variant
from fastarch_kernels.structure import forms

from ..batch.columns import Columns, Indices, set_in, sets_as_ranges
from ..batch.vehicle import omits_axles
from ..model.faults import varies
from ..showing.results import trailing
from . import Floats

_ON_FIRST_AXLE = (1.0, 1.0 + forms.LIFTED_SHARE, 1.0 - forms.LIFTED_SHARE)  # by the lift of a form


@dataclass(frozen=True, kw_only=True)
class OfVehicle:
    vehicle_impact_axle: int | None = trailing()
    vehicle_lift_off: float | None = trailing()  # the factor that this puts on the first axle
    vehicle_omitted: str | None = trailing()  # such as "1, 3-4"
    vehicle_braking: float | None = trailing()  # rightward


def _may_hold(condition: Any) -> bool:
    return varies(condition) or bool(condition)


def form_columns(v: Variant, found: Floats) -> Columns:
    """Each only where the model asks for it."""
    vehicle, is_known, columns = v.vehicle, ~np.isnan(found), Columns()
    form: Any = np.nan_to_num(found).astype(np.int64)
    if _may_hold(is_struck := vehicle.impact > 1.0):
        columns["vehicle_impact_axle"] = Indices(np.asarray(forms.struck_in(form) + 1), ~(is_known & is_struck))
    if _may_hold(vehicle.lift_off > 0.0):
        columns["vehicle_lift_off"] = np.where(is_known, np.take(_ON_FIRST_AXLE, forms.lift_in(form)), np.nan)
    if _may_hold(omits_axles(v)):
        columns["vehicle_omitted"] = sets_as_ranges(np.asarray(forms.omitted_in(form) << 1), is_known)
    if _may_hold(vehicle.braking > 0.0):
        share = np.where(forms.brakes_leftward(form), -vehicle.braking, vehicle.braking)
        columns["vehicle_braking"] = np.where(is_known, share, np.nan)
    return columns


def form_in(result: OfVehicle) -> int:
    return forms.form_of(
        int((result.vehicle_braking or 0.0) < 0.0),
        _ON_FIRST_AXLE.index(result.vehicle_lift_off or 1.0),
        (result.vehicle_impact_axle or 1) - 1,
        set_in(result.vehicle_omitted or "none") >> 1,
    )
