"""The least steel along the span of a box, for all load cases at once: a linear program.

Its unknowns are the area A at each point of a law, and three redundants for each *state*: a load case at the target, or
its dead load alone. With the lever e and the force fy·A, each section of each state has

    ±M + e·N ≤ 2e·fy·A        ±M − e·N ≤ C, or C + 2e·fy·A if the compressed steel counts

A vehicle and a lane have many states. Those that the law of one round does not carry are added for the next.
"""

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.geometry.supports import releases_of

from ..analyses import LIMIT_LOAD, ONE, TAKE_OFF, limit, named
from ..analyses.collapse import read_run
from ..analyses.moving import arranged_cells
from ..analyses.warm_starts import COLD
from ..batch.cases import check_not_set
from ..batch.columns import known_values
from ..batch.links import reached_by
from ..batch.notices import load_acts, name_warnings
from ..batch.variants import Variants
from ..errors import InputError, naming
from ..model.fields import HUGE
from ..readers.saving import check_new, save
from ..showing.results import Shown
from ..solving.columns import analyse
from ..solving.model import Model, flat_of, read_from, variants_of
from . import Progress, counting, own_target, passed_on, scores_of, with_target

Floats = NDArray[np.float64]
_MOST_POINTS, _MOST_ROUNDS = 401, 100
_FIXED_MARGIN, _MOVING_MARGIN = 1e-7, 1e-3  # on the target: for the solver's tolerance, and for the states between


@dataclass(frozen=True)
class SteelLayout(Shown):
    """`points` is the law for `steel_area`, as [x, area], and `model` has it. `status` is "ok" or "unreachable".

    `multiplier` is that of the model solved again, in its worst `load_case`.
    """

    status: str
    target: float
    least_area: float
    steel_volume: float | None
    multiplier: float | None
    load_case: str | None
    note: str
    points: Floats
    model: Model | None = field(default=None, repr=False, metadata={"json": False})
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def _released_forces(case: Variants, sections: Any, forces: Floats) -> list[Floats]:
    """Those that a hinge or a roller holds at zero."""
    crown, end = np.flatnonzero(sections["is_crown"])[0], sections[-1]
    push = end.x * (end.cos * forces[1, -1] + end.sin * forces[2, -1])
    held = forces[0, 0], forces[0, crown], forces[0, -1], push
    return [force for force, is_released in zip(held, releases_of(case.v), strict=True) if is_released]


class _Program:
    """Forces are in units of the first state's crushing limit, and lengths in spans."""

    def __init__(self, x: Floats) -> None:
        self.x, self.unit = x, 0.0
        self.areas: list[Any] = []
        self.redundants: list[Floats] = []
        self.bounds: list[Floats] = []

    def add(self, case: Variants, run: limit.Run, dead: float, live: float) -> None:
        from scipy.interpolate import BSpline

        s, section = run.sections, case.v.section
        applied = dead * limit.forces_in(s, "dead") + live * limit.forces_in(s, "live")
        forces = np.dstack([limit.unit_forces(s) / [1.0, self.x[-1], self.x[-1]], applied])
        concrete = s["crushing_limit"] - section.compressed_steel * s["tension_limit"]
        self.unit = self.unit or concrete.max()
        hats = BSpline.design_matrix(s["fraction"] * self.x[-1], np.pad(self.x, 1, "edge"), 1)
        steel = hats.multiply(-2.0 * section.steel_strength * s["lever"][:, None] / self.unit)
        rows = [
            (sense * forces[0] + pull * s["lever"][:, None] * forces[1], pull) for pull in (1, -1) for sense in (1, -1)
        ]
        self.areas += [steel * (1.0 if pull > 0 else section.compressed_steel) for _, pull in rows]
        limits = [(pull < 0) * concrete for _, pull in rows]
        for released in _released_forces(case, s, forces):  # each as two inequalities
            rows, limits = [*rows, (np.array([released, -released]), 0)], [*limits, np.zeros(2)]
            self.areas.append(0.0 * hats[:2])
        whole = np.vstack([row for row, _ in rows])
        self.redundants.append(whole[:, :3])
        self.bounds.append((np.concatenate(limits) - whole[:, 3]) / self.unit)

    def solve(self, lengths: Floats, least_area: float) -> Floats | None:
        from scipy import sparse
        from scipy.optimize import linprog

        steel = sparse.vstack(self.areas).tocsr()
        scale, free = abs(steel).max() or 1.0, 3 * len(self.redundants)
        rows = sparse.hstack([steel / scale, sparse.block_diag([sparse.csr_array(block) for block in self.redundants])])
        found = linprog(
            np.append(lengths / lengths.mean(), np.zeros(free)),
            rows,
            np.concatenate(self.bounds),
            bounds=[(least_area * scale, None)] * lengths.size + [(None, None)] * free,
            options={"primal_feasibility_tolerance": 1e-10},
        )
        return np.maximum(found.x[: lengths.size] / scale, least_area) if found.status == 0 else None


def _run(case: Variants) -> limit.Run:
    return limit.run_collapse(case, ONE, COLD, in_full=True)


def _places(model: Model) -> Floats:
    """The x of the model's own sections, or of some of them."""
    plain = variants_of(model.in_load_case(model.load_cases[0]["name"] if model.load_cases else None))
    span = plain.v.arch.span
    x = span * _run(plain.with_cells({"vehicle.at": -HUGE})).sections["fraction"]
    inner = np.unique(x[(x > 1e-9 * span) & (x < (1.0 - 1e-9) * span)])
    inner = inner[np.diff(inner, prepend=0.0) > 1e-9 * span]
    return np.r_[0.0, inner[:: -(-inner.size // _MOST_POINTS) or 1], span]


def _lengths(model: Model, x: Floats) -> Floats:
    """The steel volume that a unit area at each point stands for."""
    laws = (np.c_[x, row] for row in np.eye(x.size))
    measured = Model(**vars(model) | {"load_cases": ()}).replace(run=[TAKE_OFF])
    return np.array(
        [
            np.asarray(analyse(variants_of(measured.replace(steel_area=law)), TAKE_OFF)["steel_volume"])[0]
            for law in laws
        ]
    )


def _states_missed(case: Variants, wanted: float) -> list[limit.Run]:
    """The worst loading; and for a vehicle that moves, the other dips that fall short in the same arrangement."""
    run = _run(case)
    if not load_acts(case.v, "moving vehicle") or not case.v.vehicle.axle_count:
        return [run]
    result = read_run(case.with_cells({"fill.friction_angle": np.nan}), run)
    values, arranged = np.nan_to_num(result.vehicle_multipliers, nan=np.inf), arranged_cells(case.v, result)
    around = np.pad(values, 1, constant_values=np.inf)
    dips = result.vehicle_positions[(values < wanted) & (values < around[:-2]) & (values <= around[2:])]
    return [run, *(_run(case.with_cells(arranged | {"vehicle.at": at})) for at in dips)]


def _check(model: Model, least_area: float) -> None:
    if not 0.0 <= least_area <= HUGE:
        raise InputError(f"least_area: {least_area} is out of range; give a finite area, zero or more")
    if getattr(model.section, "kind", "") != "box":
        raise InputError('section.kind: the least steel along the span is found for "box" alone; use size or optimise')
    for table in ("deck", "tie"):
        if getattr(model, table):
            raise InputError(
                f"{table}: the least steel along the span is found for an arch alone; use size or optimise"
            )
    flat = flat_of(model)
    check_not_set(flat, ["steel_area", "steel_area_scale"])
    for link in reached_by(flat.links, flat.find("steel_area").cells):
        raise InputError(f"links.{link.key}: it reads or sets the steel that is to be laid out; remove it")
    for case in flat.cases:
        if case.flat.cells["arch.span"] != flat.cells["arch.span"]:
            raise InputError(
                f"span: the load case {case.name!r} changes it, and the steel is laid out on one; remove it"
            )


def least_steel(
    model: Model,
    target: float | None = None,
    least_area: float = 0.0,
    *,
    out: str | os.PathLike[str] | None = None,
    progress: Progress = None,
) -> SteelLayout:
    """Find the least steel along the span with which a `box` reaches a collapse multiplier in every load case.

    Args:
        model: Its own `steel_area` is not used.
        target: The multiplier to reach, if not the model's; a load case keeps its own.
        least_area: What each slab has everywhere, at least, in the model's units.
        out: A new model file to write the model with this steel to.
        progress: Called with the rounds done and the most that there can be.

    Returns:
        The law as `points`, its `steel_volume`, and the `model` with it.

    >>> import fastarch
    >>> layout = fastarch.least_steel(fastarch.example().replace(rise=40), 5, least_area=0.005)
    >>> round(layout.steel_volume, 2), round(layout.multiplier, 4)
    (2.08, 5.0)
    """
    with naming(model.source):
        _check(model, least_area)
        model, target = with_target(model, target, LIMIT_LOAD)
        check_new(out)
        alone = read_from(model.source, Model(**vars(model) | {"sweep": None})).replace(run=[LIMIT_LOAD])
    x = _places(alone)
    program, lengths, areas = _Program(x), _lengths(alone, x), np.full(x.size, least_area)
    for _ in counting(range(_MOST_ROUNDS), progress):
        variants = variants_of(alone.replace(steel_area=np.c_[x, areas]))
        short = [
            case for case in variants.cases or [variants] if scores_of(case, named(LIMIT_LOAD), target)[0] < target
        ]
        if not short:
            break
        for case in short:
            moving = load_acts(case.v, "lane") or (case.v.vehicle.axle_count and load_acts(case.v, "moving vehicle"))
            own = float(own_target(case, named(LIMIT_LOAD), target))
            wanted = own * (1.0 + (_MOVING_MARGIN if moving else _FIXED_MARGIN))
            runs, proportional = _states_missed(case, own), case.model.analysis.scaling == "all"
            for run in runs:
                program.add(case, run, wanted if proportional else 1.0, wanted)
            if not proportional:
                program.add(case, runs[0], 1.0 + _FIXED_MARGIN, 0.0)
        if (found := program.solve(lengths, least_area)) is None:
            note = "no steel will do, as the concrete crushes; make the section larger"
            return SteelLayout("unreachable", target, least_area, None, None, None, note, np.empty((0, 2)))
        areas = found
    else:
        note = f"the loads' worst places had not settled after {_MOST_ROUNDS} rounds; use fewer segments"
        return SteelLayout("unreachable", target, least_area, None, None, None, note, np.empty((0, 2)))
    said = passed_on(variants)
    row, points = known_values(analyse(variants, LIMIT_LOAD)), np.c_[x, areas]
    others = [name for name in model.analysis.run if name not in (LIMIT_LOAD, TAKE_OFF)]
    others += ["analysis.require"] * bool(model.analysis.require)
    note = "it is the least for collapse" + f", and is not checked in {', '.join(others)}" * bool(others)
    note = ". ".join(filter(None, [note, name_warnings(said["notices"]).removesuffix(".")]))
    whole = read_from(model.source, Model(**vars(model) | {"sweep": None})).replace(steel_area=points)
    if out is not None:
        save(whole, out)
    worst = variants.cases_for(LIMIT_LOAD).get(row.get("load_case", ""), variants)
    return SteelLayout(
        "ok",
        float(own_target(worst, named(LIMIT_LOAD), target)),
        least_area,
        float(lengths @ areas),
        row["multiplier"],
        row.get("load_case"),
        note,
        points,
        whole,
        **said,
    )
