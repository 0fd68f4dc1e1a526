"""The two halves of a proof as tables, with all that is needed to redo them by hand."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..batch.variants import Variants
from ..model.document import Document
from ..showing.dimensions import units_of
from ..showing.grids import Grid, shown
from .collapse import Collapse
from .shakedown import Shakedown
from .work_equation import squeezes_of_layers, work_in_shakedown, work_of_loads

MOST_ROWS = 2000


class Step(NamedTuple):
    title: str
    text: str
    grids: list[Grid]
    equation: str = ""


def _tidy(values: Any, size: float | None = None) -> list[float]:
    """With what is only rounding shown as zero."""
    values = np.asarray(values, float)
    noise = 1e-10 * (np.abs(values[np.isfinite(values)]).max(initial=0.0) if size is None else size)
    return list(np.where(np.abs(values) < noise, 0.0, values).tolist())


def _grid(columns: dict[str, Any], rows: Any = slice(None)) -> Grid:
    return Grid(
        list(columns), list(zip(*(np.asarray(column, object)[rows] for column in columns.values()), strict=True))
    )


def _where(result: Collapse, sections: Any) -> dict[str, Any]:
    if not result.span.size:
        return {"section": sections}
    members = [
        f"span {span}" if span >= 0 else f"pier {pier}"
        for span, pier in zip(result.span[sections], result.pier[sections], strict=True)
    ]
    return {"in": members, "joint": result.joint[sections].tolist()}


def _hinge_work(model: Document, result: Collapse) -> tuple[Step, float]:
    hinges, (force, length, moment) = (
        sorted([*result.hinges, *result.structural_hinges], key=lambda hinge: hinge.section),
        units_of(model),
    )
    js, jumps = (
        [hinge.section for hinge in hinges],
        np.array([(each.rotation, each.opening, each.slide) for each in hinges]).T,
    )
    forces = np.array([result.moment[js], result.axial[js], result.shear[js]])
    terms, slides = jumps * forces, bool(jumps[2].any())
    work = _tidy(terms.sum(axis=0), np.abs(terms).max())
    columns = _where(result, js) | {
        f"x ({length})": _tidy(result.x[js]),
        f"y ({length})": _tidy(result.y[js], np.ptp(result.x)),
    }
    columns |= {
        "α (°)": _tidy(np.degrees(result.inclination[js])),
        "θ": _tidy(jumps[0]),
        f"opening ({length})": _tidy(jumps[1]),
    }
    columns |= {f"slide ({length})": _tidy(jumps[2])} if slides else {}
    columns |= {f"M ({moment})": _tidy(forces[0], np.abs(result.moment).max()), f"N ({force})": _tidy(forces[1])}
    columns |= ({f"Q ({force})": _tidy(forces[2])} if slides else {}) | {f"work ({moment})": work}
    text = (
        "Each hinge turns by θ, positive when it sags, and its axis opens along the direction α. A block "
        "between two hinges "
        "is rigid. The hinge is at its limit, and absorbs M·θ + N·opening" + " + Q·slide" * slides + "."
    )
    return Step(
        "The mechanism, and the work of its hinges",
        text,
        [_grid(columns)],
        f"Work of the hinges = {shown(sum(work))} {moment}",
    ), sum(work)


def _fill_work(model: Document, result: Collapse) -> tuple[Step, float]:
    squeezes, (force, length, moment) = squeezes_of_layers(result), units_of(model)
    work = np.maximum(result.layer_limit * squeezes, 0.0)

    def ends(sections: Any) -> list[str]:
        places = (" ".join(map(str, place)) for place in zip(*_where(result, sections).values(), strict=True))
        return ["embankment" if section < 0 else place for section, place in zip(sections, places, strict=True)]

    columns = {
        "left end": ends(result.layer_left),
        "right end": ends(result.layer_right),
        f"y ({length})": result.layer_y,
    }
    columns |= {f"greatest push ({force})": result.layer_limit, f"shortens by ({length})": squeezes}
    text = (
        "A layer of the fill pushes on both of its ends, in full if they move together. A block is named by the "
        "section or the joint at its right end."
    )
    return Step(
        "The work of the fill's resistance",
        text,
        [_grid(columns | {f"work ({moment})": work}, work > 1e-9 * work.max(initial=0.0))],
        f"Work of the fill = {shown(work.sum())} {moment}",
    ), float(work.sum())


def _upper_bound(model: Document, variants: Variants, result: Collapse) -> Iterator[Step]:
    (force, _, moment), (step, absorbed) = units_of(model), _hinge_work(model, result)
    yield step
    terms = shown(absorbed)
    if result.push.size:
        step, resisted = _fill_work(model, result)
        absorbed, terms = absorbed + resisted, f"{terms} + {shown(resisted)}"
        yield step
    loads, scales_all = work_of_loads(variants, result), model.analysis.scaling == "all"
    steady = sum(load.work for load in loads if load.dead and not scales_all) + 0.0
    scaled, works = sum(load.work for load in loads) - steady, _tidy([load.work for load in loads])
    rows = [
        (load.name, "dead" if load.dead else "live", load.vertical, load.horizontal, work)
        for load, work in zip(loads, works, strict=True)
    ]
    grid = Grid(("load", "kind", f"downward ({force})", f"rightward ({force})", f"work ({moment})"), rows)
    text = "A load does its force times the movement of the blocks under it. λ multiplies "
    text += "every load." if scales_all else "the live loads, which must do the work that the dead loads leave."
    terms += f" {'−' if steady >= 0.0 else '+'} {shown(abs(steady))}" * (not scales_all)
    yield Step(
        "The work of the loads, and the upper bound",
        text,
        [grid],
        f"λ ≤ ({terms}) / {shown(scaled)} = {shown((absorbed - steady) / scaled)}",
    )


def _listed(count: int, hinges: Any) -> tuple[Any, str]:
    stride = -(-count // MOST_ROWS)
    return np.unique(
        [*range(0, count, stride), *(hinge.section for hinge in hinges)]
    ), f" One section in {stride} is listed." * (stride > 1)


def _lower_bound(model: Document, result: Collapse) -> Step:
    (force, length, moment), friction = units_of(model), getattr(model.section, "friction", None)
    room = np.minimum(result.sagging_limit - result.moment, result.moment - result.hogging_limit)
    size = np.abs(result.moment).max() + np.ptp(result.x) * np.abs(result.axial).max()
    columns = _where(result, np.arange(result.x.size)) | {
        f"x ({length})": _tidy(result.x),
        f"y ({length})": _tidy(result.y),
    }
    columns |= {
        f"N ({force})": _tidy(result.axial),
        f"least M ({moment})": _tidy(result.hogging_limit),
        f"M ({moment})": _tidy(result.moment),
    }
    columns |= {f"greatest M ({moment})": _tidy(result.sagging_limit), f"to spare ({moment})": _tidy(room, size)}
    columns |= (
        {f"Q ({force})": _tidy(result.shear), f"greatest Q ({force})": -friction * result.axial} if friction else {}
    )
    columns |= {f"push ({force})": _tidy(result.push)} if result.push.size else {}
    rows, thinned = _listed(result.x.size, result.hinges)
    text = (
        "These forces are in equilibrium with the loads at the lower bound, and each M lies between its limits "
        "at that N."
    )
    text += " The limits are the section's resistances, which a hinge in a dent of their curve may pass a little." * (
        getattr(model.section, "kind", "") == "rc"
    )
    return Step(
        "The forces in every section, and the lower bound",
        text + thinned,
        [_grid(columns, rows)],
        f"λ ≥ {shown(result.lower)}",
    )


def _of_shakedown(model: Document, variants: Variants, result: Shakedown) -> Iterator[Step]:
    (_, length, moment), rows = units_of(model), list(work_in_shakedown(variants))
    _, limits, dead, live = map(sum, zip(*rows, strict=True))
    scaled = "all the loads" if model.analysis.scaling == "all" else "the live loads"
    header = "section", f"x ({length})", f"its limit ({moment})", f"loads that stay ({moment})", f"{scaled} ({moment})"
    text = (
        f"Each hinge turns when {scaled} are at their worst for it. Each term is a rotation times an elastic "
        "moment about the hinge's pole."
    )
    equation = (
        f"λ ≤ ({shown(limits)} {'−' if dead >= 0.0 else '+'} {shown(abs(dead))}) / {shown(live)} = "
        f"{shown((limits - dead) / live)}"
    )
    yield Step(
        "The work in one cycle, and the upper bound",
        text,
        [Grid(header, [(row[0], float(result.x[row[0]]), *row[1:]) for row in rows])],
        equation,
    )
    listed, thinned = _listed(result.x.size, result.hinges)
    grids = []
    for face in ("extrados", "intrados"):
        (low, high), (least, greatest) = result.limits[f"moment_{face}"], result.envelopes[f"moment_{face}"]
        columns = {f"about the {face}: section": range(result.x.size), f"x ({length})": _tidy(result.x)}
        parts = {
            "residual": getattr(result, f"residual_{face}"),
            "lower limit": low,
            "least": least,
            "greatest": greatest,
            "upper limit": high,
        }
        grids.append(_grid(columns | {f"{name} ({moment})": _tidy(values) for name, values in parts.items()}, listed))
    text = "With these residual moments added, the elastic envelope at the lower bound stays within the limits."
    yield Step(
        "The envelope in every section, and the lower bound", text + thinned, grids, f"λ ≥ {shown(result.lower)}"
    )


def proof_of(model: Document, variants: Variants, result: Any) -> list[Step]:
    """Of the model in the load case of the result. It is empty for an analysis that has none."""
    if not (isinstance(result, Collapse | Shakedown) and result.status == "ok" and result.hinges):
        return []
    if isinstance(result, Shakedown):
        return list(_of_shakedown(model, variants, result))
    return [*_upper_bound(model, variants, result), _lower_bound(model, result)]
