"""Static collapse: the load multiplier, its mechanism and its admissible forces."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from fastarch_kernels import variant as code
from fastarch_kernels.arch import table
from fastarch_kernels.limit import output
from fastarch_kernels.limit.crossing import MOST_SECTIONS
from fastarch_kernels.limit.lens import Lens
from fastarch_kernels.limit.pieces import TOP_DISTANCE

from ..columns import Columns, known_values
from ..model.model import Model
from ..notices import Notice, left_out, load_acts
from ..rules import Cells
from ..variants import Variants
from . import ONE, Analysis, Floats, Valid, limit, named
from .limit import Reactions, run_collapse
from .seeds import NO_SEED, run_seeded

_MOST_SHOWN = 20_001  # places of a long vehicle's curve


def _nothing() -> Floats:
    return np.empty(0)


@dataclass(frozen=True)
class Collapse(limit.Proof):
    """Arrays have one value a section. The forces are those of the lower bound, and are empty without one."""

    lever: Floats
    tension_limit: Floats
    crushing_limit: Floats
    thrust: float | None = None
    shear_utilisation: float | None = None
    reactions: Reactions | None = None
    moment: Floats = field(default_factory=_nothing)
    axial: Floats = field(default_factory=_nothing)
    shear: Floats = field(default_factory=_nothing)
    moment_intrados: Floats = field(default_factory=_nothing)
    moment_extrados: Floats = field(default_factory=_nothing)
    sagging_limit: Floats = field(default_factory=_nothing)
    hogging_limit: Floats = field(default_factory=_nothing)
    vehicle_at: float | None = None
    vehicle_positions: Floats = field(default_factory=_nothing)
    vehicle_multipliers: Floats = field(default_factory=_nothing)

    TABLES: ClassVar = {
        "section": ("x", "axial", "moment_intrados", "moment_extrados", "tension_limit", "crushing_limit"),
        "position": ("vehicle_positions", "vehicle_multipliers"),
    }


def _columns_of(variants: Variants, out: output.Output) -> Columns:
    columns = limit.bound_columns(variants, out) | {"thrust": out.numbers[output.THRUST]}
    if variants.cells["kind"] == code.RC:
        columns["shear_utilisation"] = out.numbers[output.SHEAR_UTILISATION]
    if variants.model.loads.vehicle:
        columns["vehicle_at"] = out.numbers[output.POSITION]
    return columns


def _columns(variants: Variants, valid: Valid) -> Columns:
    return _columns_of(variants, run_seeded("collapse", lambda *given: run_collapse(*given).out, variants, valid))


def _crossing(variants: Variants, worst: float) -> dict[str, Floats]:
    cells = variants.cells
    count = max(cells["vehicle_positions"], min(32.0 * (1.0 + cells["vehicle_length"] / cells["span"]), _MOST_SHOWN))
    steps = np.linspace(-cells["vehicle_length"], cells["span"], int(count))
    positions = np.unique([*steps, worst])
    parked = Variants(variants.model, {"vehicle_at": positions}, count=positions.size, flat=variants.flat)
    multipliers = _columns(parked, np.ones(positions.size, bool))["multiplier"]
    return {"vehicle_positions": positions, "vehicle_multipliers": np.asarray(multipliers)}


def _moment_limits(variants: Variants, t: Floats, axial: Floats) -> dict[str, Floats]:
    """What each section resists at its axial force."""
    if variants.cells["kind"] == code.RC:
        places = {"action_position": np.clip(t[table.X], 0.0, variants.cells["span"]), "action_axial": axial}
        sections = Variants(variants.model, count=axial.size, flat=variants.flat).with_cells(**places)
        found = named("section").columns(sections, np.ones(axial.size, bool))
        return {
            "sagging_limit": np.asarray(found["moment_resistance"]),
            "hogging_limit": np.asarray(found["moment_resistance_hogging"]),
        }
    to_tension, to_crushing = (
        t[table.TENSION_LIMIT] - t[table.LEVER] * axial,
        t[table.CRUSHING_LIMIT] + t[table.LEVER] * axial,
    )
    resisted = np.minimum(to_tension, to_crushing)
    if isinstance(limit.domains_of(variants, ONE)[0][0], Lens):
        resisted = to_tension * (1.0 - to_tension / (to_tension + to_crushing))
    return {"sagging_limit": resisted, "hogging_limit": -resisted}


def read_run(variants: Variants, run: limit.Run, live_factor: float) -> Collapse:
    """The full result that a run of one variant left in its scratch space, with the forces at `live_factor`."""
    row, numbers = known_values(_columns_of(variants, run.out)), run.out.numbers[:, 0]
    t = run.table[:, : run.out.counts[output.SECTIONS, 0]].copy()
    extra: dict = {name: row.get(name) for name in ("vehicle_at", "shear_utilisation")}
    if row["status"] == "ok":
        dead_factor = live_factor if variants.cells["scaling"] == code.SCALE_ALL else 1.0
        redundants = numbers[[output.LEFT_MOMENT, output.LIFT, output.THRUST]]
        forces = limit.section_forces(t, table.State._make([*redundants, dead_factor, live_factor]))
        moment, axial, shear = forces
        extra |= {"thrust": row["thrust"], "reactions": limit.reactions_of(t, forces)}
        extra |= {"moment": moment, "axial": axial, "shear": shear}
        extra |= _moment_limits(variants, t, axial)
        top = t[TOP_DISTANCE if variants.cells["kind"] == code.RC else table.LEVER]
        extra |= {
            "moment_intrados": moment + (top - 2.0 * t[table.LEVER]) * axial,
            "moment_extrados": moment + top * axial,
        }
    if variants.model.loads.vehicle and math.isnan(variants.cells["vehicle_at"]):
        extra |= _crossing(variants, row["vehicle_at"])
    extra |= {
        "lever": t[table.LEVER],
        "tension_limit": t[table.TENSION_LIMIT],
        "crushing_limit": t[table.CRUSHING_LIMIT],
    }
    return Collapse(**limit.proof_of(variants, run), **extra)


def _result(variants: Variants) -> Collapse:
    run = run_collapse(variants, ONE, NO_SEED)
    return read_run(variants, run, run.out.numbers[output.LOWER, 0])


def _cost(cells: Cells) -> float:
    places = 4.0 * cells.get("vehicle_positions", 0.0) + cells["axle_count"] * min(cells["segments"], MOST_SECTIONS)
    one_place = (1.0 + cells["segments"] / 80.0) * (10.0 if cells["kind"] == code.RC else 0.5)
    return float(one_place * (1.0 + places * (1.0 + 0.1 * cells["axle_count"])))


def _notices(model: Model, cells: Cells) -> Iterator[Notice]:
    yield from left_out(cells, "collapse", ["lane"], "give it that load as a patch")
    yield from left_out(cells, "collapse", ["temperature", "spread"], "the elastic analysis shows what it does")
    yield limit.arching(cells)
    if model.loads.vehicle and cells["kind"] == code.MASONRY:
        yield Notice(
            load_acts(cells, "moving vehicle") & (cells["segments"] > MOST_SECTIONS),
            f"With over {MOST_SECTIONS:,} segments, the vehicle's worst place is searched for, and not proved.",
        )


ANALYSIS = Analysis(
    "collapse",
    _columns,
    _result,
    _cost,
    notices=_notices,
    modes=lambda model: limit.HINGE_LABELS,
    finest=20480,
    uses_scheme=True,
)
