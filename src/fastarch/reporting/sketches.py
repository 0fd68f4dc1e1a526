"""A mechanism as a small sketch, from the first row that has it."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ..plots.figure import INK, RED
from ..plots.mechanism import SIDES
from ..solving.model import Model, flat_of
from .bins import modes_of

_STONE = "#cfd5da"
_HINGES = (
    "A dot is a hinge, on the face about which it turns: black where the material crushes, and white where it "
    "yields or opens. A square slides."
)


class Sketch(NamedTuple):
    width: int
    lines: list[tuple[str, str]]  # an SVG path, and its colour
    marks: list[tuple[float, float, str, int]]  # a place, its fill, and the radius of its corners
    words: str
    label: str
    legend: str


def _of_hinges(row: dict[str, Any], prefix: str, span: float, is_curved: bool, is_tied: bool) -> Sketch:
    members = {k: row.get(f"{prefix}_hinge{k}_member") or "arch" for k in range(1, 5)}
    hinges = [
        tuple(row.get(f"{prefix}_hinge{k}_{part}") for part in ("x", "face", "cause"))
        for k, member in members.items()
        if member == "arch"
    ]
    hinges, rise, marks = [hinge for hinge in hinges if hinge[1] or hinge[2]], 32.0 * is_curved, []
    base = 44.0 if is_curved else 26.0
    for k, (x, face, cause) in enumerate(hinges):
        s = k / max(len(hinges) - 1, 1) if x is None else min(max(x / span, 0.0), 1.0)
        slope, side = 4.0 * rise * (1.0 - 2.0 * s) / 120.0, 5.0 * SIDES.get(face or "", 0.0)
        out = side / math.hypot(1.0, slope)
        place = round(10.0 + 120.0 * s - out * slope, 1), round(base - 4.0 * rise * s * (1.0 - s) - out, 1)
        marks.append((*place, INK if cause in ("concrete", "crushing") else "white", 0 if cause == "sliding" else 4))
    label = "; ".join(f"{cause} at the {face}" for _, face, cause in hinges)
    words = " and ".join(dict.fromkeys(cause for *_, cause in hinges if cause))
    words = ", ".join(filter(None, [(row.get(f"{prefix}_mode") or "").replace("_", " "), words]))
    lines = [(f"M10 {base} Q70 {base - 2.0 * rise} 130 {base}", _STONE)]
    lines += [(f"M10 {base} H130", RED if "tie" in members.values() else _STONE)] * is_tied
    return Sketch(140, lines, marks, words, label, _HINGES + " A red tie fails." * is_tied)


def _of_frame(row: dict[str, Any], prefix: str, level: float, is_tied: bool) -> Sketch:
    """`level` is that of the deck, over the rise."""
    failing = row[f"{prefix}_failing_members"] or ""
    deck = 46.0 - 30.0 * min(max(level + 0.25 * (level >= 1.0), -0.1), 1.3)
    posts = " ".join(f"M{10 + 20 * k} {deck:g} V{46.0 - 120.0 * k * (6 - k) / 36.0:.1f}" for k in range(1, 6))
    paths = {"post": posts, "arch": "M10 46 Q70 -14 130 46", "deck": f"M10 {deck:g} H130"}
    paths |= {"tie": "M10 46 H130"} if is_tied else {}
    words = ": ".join(filter(None, [(row.get(f"{prefix}_mode") or "").replace("_", " "), failing]))
    lines = [(path, RED if member in failing else _STONE) for member, path in paths.items()]
    return Sketch(140, lines, [], words, words, "The members that fail are red.")


def _numbers_in(ranges: str | None) -> set[int]:
    ends = (part.split("-") for part in (ranges or "none").split(", ") if part != "none")
    return {number for each in ends for number in range(int(each[0]), int(each[-1]) + 1)}


def _of_viaduct(row: dict[str, Any], count: int, has_buttresses: bool) -> Sketch:
    spans, piers = row.get("collapse_moving_spans"), row.get("collapse_moving_piers")
    step = min(44, 600 // count)
    lines = [
        (f"M{10 + (k - 1) * step} 24 q{step / 2} -30 {step} 0", RED if k in _numbers_in(spans) else _STONE)
        for k in range(1, count + 1)
    ]
    standing = range(count + 1) if has_buttresses else range(1, count)
    lines += [(f"M{10 + k * step} 22 v28", RED if k in _numbers_in(piers) else _STONE) for k in standing]
    words = f"spans {spans}; piers {piers}"
    return Sketch(20 + count * step, lines, [], words, words, "What moves is red.")


def sketches_of(
    read: Callable[[Sequence[str]], Iterator[Any]],
    model: Model,
    kept: list[str],
    status: str,
    modes: Sequence[str],
    wanted: set[str],
) -> dict[str, Sketch]:
    """For the modes of these names, if they are mechanisms."""
    prefix, cells, found = status.removesuffix("_status"), flat_of(model).cells, dict[str, Sketch]()
    if not (model.arch and any(part in mode for mode in modes for part in ("_hinge", "_moving", "_failing"))):
        return found
    of_hinges = [f"{prefix}_hinge{k}_{part}" for k in range(1, 5) for part in ("x", "member")]
    extra = [name for name in ("span", "spans", *of_hinges) if name in kept]
    for table in read([status, *modes, *extra]):
        codes, names = modes_of(table, status, modes)
        for code, name in enumerate(names):
            if name in wanted:
                wanted, row = wanted - {name}, table.slice(int((codes == code).argmax()), 1).to_pylist()[0]
                if row[status] == "ok" and model.viaduct:
                    found[name] = _of_viaduct(
                        row, int(row.get("spans") or cells["viaduct.spans"]), bool(model.viaduct.abutment_height)
                    )
                elif row[status] == "ok" and model.deck:
                    found[name] = _of_frame(
                        row, prefix, model.deck.level / (cells["arch.rise"] or cells["arch.span"]), bool(model.tie)
                    )
                elif row[status] == "ok":
                    found[name] = _of_hinges(
                        row,
                        prefix,
                        row.get("span") or cells["arch.span"],
                        model.arch.shape != "straight",
                        bool(model.tie),
                    )
        if not wanted - {"all others"}:
            break
    return found
