"""The two halves of a proof as tables, with all that is needed to redo them by hand."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..batch.frame import is_frame
from ..batch.variants import Variants
from ..model.document import Document
from ..showing.dimensions import units_of
from ..showing.grids import Grid, shown
from .collapse import Collapse
from .limit import Hinge, has_reinforced_member
from .members import MEMBERS
from .shakedown import Shakedown
from .work_equation import loads_on_blocks, squeezes_of_layers, work_in_shakedown, work_of_loads

MOST_ROWS = 2000
_RANGE = {"residual": "force", "least": "least", "greatest": "greatest"}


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
    rings = result.ring[sections] if result.ring.size else [0] * len(sections)
    members = [
        f"span {span}" + f", ring {ring}" * bool(ring) if span >= 0 else f"pier {pier}"
        for span, pier, ring in zip(result.span[sections], result.pier[sections], rings, strict=True)
    ]
    return {"in": members, "joint": result.joint[sections].tolist()}


def _at_hinge(result: Collapse, hinge: Hinge) -> tuple[float, ...]:
    """Its y and its inclination; and its M, N and Q. A hinge or a roller that members share takes no force in all."""
    j = hinge.section
    if hinge.member in ("post", "tie"):
        bar = (result.posts if hinge.member == "post" else result.ties)[j]
        return bar.to_y, math.atan2(bar.to_y - bar.y, bar.to_x - bar.x), 0.0, bar.force or 0.0, 0.0
    own = result.deck if hinge.member == "deck" else vars(result)
    place = own["y"][j], 0.0 if hinge.member == "deck" else result.inclination[j]
    is_shared = hinge in result.structural_hinges and bool(result.posts or result.ties)
    return *place, *(0.0 if is_shared else own[name][j] for name in ("moment", "axial", "shear"))


def _hinge_work(model: Document, result: Collapse) -> tuple[Step, float]:
    force, length, moment = units_of(model)
    hinges = [*result.hinges, *result.structural_hinges]
    hinges.sort(key=lambda hinge: (MEMBERS.index(hinge.member), hinge.section))
    jumps = np.array([(each.rotation, each.opening, each.slide) for each in hinges]).T
    y, inclination, *forces = np.array([_at_hinge(result, hinge) for hinge in hinges]).T
    terms, slides = jumps * forces, bool(jumps[2].any())
    work = _tidy(terms.sum(axis=0), np.abs(terms).max())
    columns = _where(result, [hinge.section for hinge in hinges])
    if result.posts or result.ties:
        names = [hinge.member for hinge in hinges]
        columns = {"member": names} | {
            key: [own if name == "arch" or key == "section" else "" for own, name in zip(values, names, strict=True)]
            for key, values in columns.items()
        }
    columns |= {f"x ({length})": _tidy([hinge.x for hinge in hinges]), f"y ({length})": _tidy(y, np.ptp(result.x))}
    columns |= {"α (°)": _tidy(np.degrees(inclination)), "θ": _tidy(jumps[0]), f"opening ({length})": _tidy(jumps[1])}
    columns |= {f"slide ({length})": _tidy(jumps[2])} if slides else {}
    columns |= {f"M ({moment})": _tidy(forces[0], np.abs(result.moment).max()), f"N ({force})": _tidy(forces[1])}
    columns |= ({f"Q ({force})": _tidy(forces[2])} if slides else {}) | {f"work ({moment})": work}
    text = (
        "Each hinge turns by θ, positive when it sags, and its axis opens along the direction α. A block "
        "between two hinges "
        "is rigid. The hinge is at its limit, and absorbs M·θ + N·opening" + " + Q·slide" * slides + "."
    )
    text += " Rings that part or slide on each other absorb nothing." * bool(result.ring.size)
    text += " A post or a tie that fails gets longer by its opening." * bool(result.posts or result.ties)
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


def _listed(count: int, hinges: Any, member: str = "arch") -> tuple[Any, str]:
    stride = -(-count // MOST_ROWS)
    return np.unique(
        [*range(0, count, stride), *(hinge.section for hinge in hinges if hinge.member == member)]
    ), f" One section in {stride} is listed." * (stride > 1)


def _section_forces(model: Document, own: dict[str, Any]) -> dict[str, Any]:
    """Of the arch or of the deck."""
    force, length, moment = units_of(model)
    room = np.minimum(own["sagging_limit"] - own["moment"], own["moment"] - own["hogging_limit"])
    size = np.abs(own["moment"]).max() + np.ptp(own["x"]) * np.abs(own["axial"]).max()
    return {
        f"x ({length})": _tidy(own["x"]),
        f"y ({length})": _tidy(own["y"]),
        f"N ({force})": _tidy(own["axial"], size / np.ptp(own["x"])),
        f"least M ({moment})": _tidy(own["hogging_limit"]),
        f"M ({moment})": _tidy(own["moment"]),
        f"greatest M ({moment})": _tidy(own["sagging_limit"]),
        f"to spare ({moment})": _tidy(room, size),
    }


def _ratio(force: Any, axial: Any) -> list[float]:
    """In size; 0 where a joint carries nothing."""
    is_pressed = -axial > 1e-9 * np.abs(axial).max(initial=0.0)
    return _tidy(np.abs(np.divide(force, axial, out=np.zeros(axial.size), where=is_pressed)))


def _contact_forces(model: Document, result: Collapse) -> Iterator[Grid]:
    (force, length, _), own = units_of(model), result.contacts
    if own and own["section"].size:
        columns = {f"on the block: {name}": values for name, values in _where(result, own["section"]).items()}
        columns |= {f"length ({length})": own["length"], f"N ({force})": _tidy(own["axial"])}
        yield _grid(
            columns
            | {f"M ÷ N ({length})": _ratio(own["moment"], own["axial"]), "Q ÷ N": _ratio(own["shear"], own["axial"])}
        )


def _block_loads(model: Document, variants: Variants, result: Collapse) -> Step:
    force, loads = units_of(model)[0], loads_on_blocks(variants)[:, :, : result.x.size]
    columns = _where(result, np.arange(result.x.size)) | {f"x ({units_of(model)[1]})": _tidy(result.x)}
    for name, parts in zip(("dead", "live"), loads, strict=True):
        for direction, values in zip(("downward", "rightward"), parts, strict=True):
            tidy = _tidy(values, np.abs(parts).max())
            columns |= {f"{name}, {direction} ({force})": tidy} if any(tidy) else {}
    rows = np.flatnonzero(np.abs(loads).max(axis=(0, 1)) > 1e-10 * np.abs(loads).max())
    text = "A block is named by the joint at its right end, or at its foot. The loads have their factors, and not λ."
    text += f" Only the first {MOST_ROWS:,} are listed." * (rows.size > MOST_ROWS)
    return Step("The load on each voussoir", text, [_grid(columns, rows[:MOST_ROWS])])


def _bar_forces(model: Document, result: Collapse | Shakedown) -> Iterator[Grid]:
    force, length, _ = units_of(model)
    strengths = getattr(model.deck, "post_strength", None), getattr(model.tie, "strength", None)
    for name, bars, strength in zip(("post", "tie"), (result.posts, result.ties), strengths, strict=True):
        if bars:
            most = strength or math.inf
            columns: dict[str, Any] = {name: range(len(bars)), f"x ({length})": [bar.to_x for bar in bars]}
            columns[f"least N ({force})"] = [
                -most if name == "post" and bar.to_y >= bar.y - 1e-6 * np.ptp(result.x) else 0.0 for bar in bars
            ]
            for label, field in {"N": "force"}.items() if isinstance(result, Collapse) else _RANGE.items():
                columns[f"{label} ({force})"] = _tidy([getattr(bar, field) for bar in bars])
            yield _grid(columns | {f"greatest N ({force})": [most] * len(bars)})


def _lower_bound(model: Document, result: Collapse) -> Step:
    force, friction = units_of(model)[0], getattr(model.section, "friction", None)
    columns = _where(result, np.arange(result.x.size)) | _section_forces(model, vars(result))
    columns |= (
        {
            f"Q ({force})": _tidy(result.shear),
            **(
                {f"greatest Q ({force})": -friction * result.axial}
                if isinstance(friction, float)
                else {"Q ÷ N": _ratio(result.shear, result.axial)}
            ),
        }
        if friction
        else {}
    )
    columns |= {f"push ({force})": _tidy(result.push)} if result.push.size else {}
    rows, thinned = _listed(result.x.size, result.hinges)
    grids = [_grid(columns, rows), *_contact_forces(model, result)]
    if count := len(result.deck.get("x", ())):
        of_deck = {"section of the deck": range(count)} | _section_forces(model, result.deck)
        grids.append(_grid(of_deck, _listed(count, result.hinges, "deck")[0]))
    text = (
        "These forces are in equilibrium with the loads at the lower bound, and each M lies between its limits "
        "at that N."
    )
    text += " The limits are the section's resistances, which a hinge in a dent of their curve may pass a little." * (
        has_reinforced_member(model)
    )
    title = "The forces in every section, and the lower bound"
    return Step(title, text + thinned, [*grids, *_bar_forces(model, result)], f"λ ≥ {shown(result.lower)}")


def _of_shakedown(model: Document, variants: Variants, result: Shakedown) -> Iterator[Step]:
    (_, length, moment), rows = units_of(model), list(work_in_shakedown(variants))
    limits, dead, live = map(sum, list(zip(*rows, strict=True))[3:])
    first = 0 if result.posts or result.ties else 1  # an arch alone needs no member named
    scaled = "all the loads" if model.analysis.scaling == "all" else "the live loads"
    header = (
        "member",
        "section",
        f"x ({length})",
        f"its limit ({moment})",
        f"loads that stay ({moment})",
        f"{scaled} ({moment})",
    )
    text = (
        f"Each hinge turns when {scaled} are at their worst for it. Each term is a rotation times an elastic "
        "moment about the hinge's pole."
    )
    text += " In a frame, the dead loads' is that of each member held at its right end." * is_frame(variants.v)
    equation = (
        f"λ ≤ ({shown(limits)} {'−' if dead >= 0.0 else '+'} {shown(abs(dead))}) / {shown(live)} = "
        f"{shown((limits - dead) / live)}"
    )
    yield Step(
        "The work in one cycle, and the upper bound",
        text,
        [Grid(header[first:], [row[first:] for row in rows])],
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
    for face in ("extrados", "intrados") if result.deck else ():
        own = result.deck
        columns = {f"the deck, about its {face}: section": range(own["x"].size), f"x ({length})": _tidy(own["x"])}
        columns[f"residual ({moment})"] = _tidy(own[f"residual_{face}"])
        for end in ("lower_limit", "least", "greatest", "upper_limit"):
            columns[f"{end.replace('_', ' ')} ({moment})"] = _tidy(own[f"moment_{face}_{end}"])
        grids.append(_grid(columns, _listed(own["x"].size, result.hinges, "deck")[0]))
    grids += _bar_forces(model, result)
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
    on_blocks = [_block_loads(model, variants, result)] if variants.v.section.has_joints else []
    return [*on_blocks, *_upper_bound(model, variants, result), _lower_bound(model, result)]
