"""An axis drawn in a DXF file: one open polyline, arc or spline, or lines and curves that join."""

import io
import logging
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.coordinates import in_plane
from .chains import open_chains
from .grid import MAX_BYTES
from .points import Points
from .text import opened

log = logging.getLogger("fastarch")

_CURVES = ("LWPOLYLINE", "POLYLINE", "ARC", "SPLINE", "ELLIPSE")
# By the code in $INSUNITS. No arch is drawn in the others, which run from ångströms to parsecs.
_UNITS = {
    1: "in",
    2: "ft",
    4: "mm",
    5: "cm",
    6: "m",
    7: "km",
    10: "yd",
    14: "dm",
    21: "us-ft",
    22: "us-in",
    23: "us-yd",
}
_SQUARE = 1e-6  # the slope within which a line is level or upright
_SAMPLES = 257


def _document(path: Path) -> Any:
    import ezdxf.filemanagement
    import ezdxf.recover

    with opened(path, MAX_BYTES) as file:
        try:
            if file.read(18) == b"AutoCAD Binary DXF":
                return ezdxf.filemanagement.readfile(path)
            file.seek(0)
            # An editor may leave spaces at the ends of lines, or other line ends.
            lines = b"".join(line.rstrip() + b"\n" for line in file.read().replace(b"\r\r\n", b"\n").splitlines())
            return ezdxf.recover.read(io.BytesIO(lines))[0]
        except Exception:  # ezdxf lets many kinds of error out of a damaged file
            raise InputError("it is not a DXF file that can be read; save it again as ASCII DXF") from None


def _sampled(entity: Any, count: int) -> list[Any]:
    """Points in world coordinates, so that a mirrored arc is where it was drawn."""
    kind = entity.dxftype()
    if kind == "LINE":
        return [entity.dxf.start.lerp(entity.dxf.end, share) for share in np.linspace(0.0, 1.0, count)]
    if kind == "SPLINE":
        return list(entity.construction_tool().approximate(count - 1))
    return list(entity.vertices(entity.angles(count) if kind == "ARC" else entity.params(count)))


def _parts(entity: Any) -> list[Any]:
    """The lines and arcs of a polyline, or else the entity itself."""
    if "POLYLINE" not in entity.dxftype():
        return [entity]
    if entity.dxftype() == "POLYLINE" and entity.dxf.flags & entity.SPLINE_FIT_VERTICES_ADDED:
        raise InputError("its polyline is spline-fit; turn it into a spline")
    return list(entity.virtual_entities())


def _ends(entity: Any) -> list[Any]:
    import ezdxf.path

    if "POLYLINE" not in entity.dxftype():
        return _sampled(entity, 2)
    path = ezdxf.path.make_path(entity)
    return [path.start, path.end]


def _along(parts: list[Any], start: Any) -> list[Any]:
    """The ends of lines, as the points of a survey; or, if some part is curved, points all along them."""
    samples = _SAMPLES * any(part.dxftype() != "LINE" for part in parts)
    points, lengths = [start], np.array([first.distance(last) for first, last in map(_ends, parts)])
    for part, share in zip(parts, lengths / lengths.sum(), strict=True):
        run = _sampled(part, 2 + int(samples * share))
        points += (run if run[0].distance(points[-1]) <= run[-1].distance(points[-1]) else run[::-1])[1:]
    return points


def _points_of(chain: list[tuple[Any, bool]]) -> list[Any]:
    import ezdxf.path

    first, backward = chain[0]
    if len(chain) == 1 and "POLYLINE" not in first.dxftype():
        return _sampled(first, _SAMPLES)
    parts = [part for entity, against in chain for part in _parts(entity)[:: -1 if against else 1]]
    if len(chain) == 1 and all(part.dxftype() == "LINE" for part in parts):
        return list(ezdxf.path.make_path(first).control_vertices())  # to the last bit, as a resumed sweep compares them
    return _along(parts, _ends(first)[backward])


def _is_square(entity: Any) -> bool:
    """Whether it is a level or an upright line, as the ground, an abutment, a chord and a centre line are."""
    if entity.dxftype() != "LINE":
        return False
    _, second, most = sorted(map(abs, (entity.dxf.end - entity.dxf.start).xyz))
    return bool(second <= _SQUARE * most)


def _chains(pieces: list[Any]) -> list[list[tuple[Any, bool]]]:
    ends = np.array([[point.xyz for point in _ends(piece)] for piece in pieces])
    return [[(pieces[k], against) for k, against in chain] for chain in open_chains(ends)] if pieces else []


def _axis_among(pieces: list[Any]) -> list[tuple[Any, bool]] | None:
    """The one chain that holds every curve and sloping line; or else the only curve."""
    needed = [piece for piece in pieces if not _is_square(piece)]
    # A level line is a piece of the axis only between two others, as at a flat crown.
    for candidates in (needed, [piece for piece in pieces if piece.dxftype() != "LINE" or _is_drawn(piece)]):
        for chain in _chains(candidates):
            own = [k for k, (piece, _) in enumerate(chain) if not _is_square(piece)]
            if own and len(own) == len(needed):
                return chain[own[0] : own[-1] + 1]
    curves = [piece for piece in pieces if piece.dxftype() != "LINE"]
    return [(curves[0], False)] if len(curves) == 1 else None


def _is_drawn(line: Any) -> bool:
    return bool(line.dxf.start != line.dxf.end)


def _unit_of(document: Any, path: Path, needed: bool) -> str:
    code = document.header.get("$INSUNITS", 0)
    if needed and code and code not in _UNITS:
        raise InputError(f"its header gives $INSUNITS = {code}, a unit that no arch is drawn in; set points_unit")
    unit = _UNITS.get(code, "")
    if needed and unit not in ("mm", "cm", "m"):
        given = f"the unit {unit!r}" if unit else "no unit, so the model's is taken"
        log.warning("%s: its header gives %s. If it was drawn in another, set points_unit.", path, given)
    return unit


def read_dxf(path: Path, needs_unit: bool = True) -> Points:
    document = _document(path)
    kinds = Counter(entity.dxftype() for entity in document.modelspace())
    pieces = [entity for entity in document.modelspace() if entity.dxftype() in (*_CURVES, "LINE")]
    closed = [piece for piece in pieces if getattr(piece, "is_closed", False) or getattr(piece, "closed", False)]
    if len(closed) == sum(kinds[kind] for kind in _CURVES) == 1:
        raise InputError("its curve is a closed outline; draw the axis alone, from one springing to the other")
    try:
        chain = None if closed else _axis_among(pieces)
        values = np.array([point.xyz for point in _points_of(chain)] if chain else []).reshape(-1, 3)
    except InputError:
        raise
    except (ValueError, TypeError, ArithmeticError, IndexError) as error:
        raise InputError(f"its curve cannot be followed ({error}); draw it again") from None
    if not chain:
        held = ", ".join(f"{count} {kind}" for kind, count in kinds.items()) or "nothing"
        raise InputError(
            f"it holds {held}, and no one open curve; leave the axis alone, with each piece starting where another ends"
        )
    if others := len(pieces) - len(chain) + kinds["CIRCLE"] + kinds["INSERT"]:
        own = f"{len(chain)} joined pieces" if len(chain) > 1 else chain[0][0].dxftype()
        log.warning("%s: the axis is its %s; %d lines, circles or blocks are left out.", path, own, others)
    if len(values) < 3 or not np.isfinite(values).all():
        raise InputError("its curve has fewer than three points, or one that is not finite; draw the whole axis")
    if len(chain) == 1 and chain[0][0].dxftype() == "LINE":
        raise InputError('it holds one straight line; for a beam use shape = "straight"')
    unit = _unit_of(document, path, needs_unit)
    return Points(in_plane(values, "XYZ", path, unit), (unit, unit))
