"""An axis drawn in a DXF file: one open polyline, arc or spline."""

import logging
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.coordinates import plane_columns
from .grid import MAX_BYTES
from .points import Points
from .text import opened

log = logging.getLogger("fastarch")

_CURVES = ("LWPOLYLINE", "POLYLINE", "ARC", "SPLINE", "ELLIPSE")
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 14: "dm"}  # by the code in $INSUNITS
_SAMPLES = 257


def _document(path: Path) -> Any:
    import ezdxf.filemanagement
    import ezdxf.recover

    with opened(path, MAX_BYTES) as file:
        try:
            if file.read(18) == b"AutoCAD Binary DXF":
                return ezdxf.filemanagement.readfile(path)
            file.seek(0)
            return ezdxf.recover.read(file)[0]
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


def _polyline(entity: Any) -> list[Any]:
    """Its vertices, as those of a survey; or, if it has arcs, points all along it."""
    import ezdxf.path

    if entity.dxftype() == "POLYLINE" and entity.dxf.flags & entity.SPLINE_FIT_VERTICES_ADDED:
        raise InputError("its polyline is spline-fit; turn it into a spline")
    if not entity.has_arc:
        return list(ezdxf.path.make_path(entity).control_vertices())
    points = [ezdxf.path.make_path(entity).start]
    parts = list(entity.virtual_entities())
    lengths = np.array([_sampled(part, 2)[0].distance(_sampled(part, 2)[1]) for part in parts])
    for part, share in zip(parts, lengths / lengths.sum(), strict=True):
        run = _sampled(part, 2 + int(_SAMPLES * share))
        points += (run if run[0].distance(points[-1]) <= run[-1].distance(points[-1]) else run[::-1])[1:]
    return points


def read_dxf(path: Path) -> Points:
    document = _document(path)
    kinds = Counter(entity.dxftype() for entity in document.modelspace())
    curves = [entity for entity in document.modelspace() if entity.dxftype() in _CURVES]
    if len(curves) != 1:
        held = ", ".join(f"{count} {kind}" for kind, count in kinds.items()) or "nothing"
        raise InputError(f"it holds {held}; leave one open polyline, arc or spline, joining the pieces of the axis")
    curve = curves[0]
    if getattr(curve, "is_closed", False) or getattr(curve, "closed", False):
        raise InputError("its curve is a closed outline; draw the axis alone, from one springing to the other")
    if others := sum(kinds[kind] for kind in ("LINE", "CIRCLE", "INSERT")):
        log.warning("%s: the axis is its %s; %d lines, circles or blocks are left out.", path, curve.dxftype(), others)
    try:
        points = _polyline(curve) if "POLYLINE" in curve.dxftype() else _sampled(curve, _SAMPLES)
    except (ValueError, TypeError, ArithmeticError, IndexError) as error:
        raise InputError(f"its {curve.dxftype()} cannot be followed ({error}); draw it again") from None
    values = np.array([point.xyz for point in points]).reshape(-1, 3)
    if len(values) < 3:
        raise InputError("its polyline has fewer than three points; draw the whole axis")
    if not (plane := plane_columns(values)):
        raise InputError("its curve is not in a plane of the axes; draw it in XY, XZ or YZ")
    unit = _UNITS.get(document.units, "")
    if unit not in ("", "mm", "cm", "m"):
        log.warning("%s: its header gives the unit %r. If it was drawn in another, set points_unit.", path, unit)
    return Points(values[:, plane], (unit, unit))
