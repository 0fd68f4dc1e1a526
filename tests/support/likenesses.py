"""The same bridge, told another way: in a mirror, or in other units."""

import copy

import numpy as np

import fastarch
from fastarch.model.standards import STANDARDS
from fastarch.model.table import Table, keys_of
from fastarch.solving.model import flat_of

LAWS = {
    "section": (
        "depth",
        "slab",
        "steel_area",
        "steel_area_top",
        "moment",
        "area",
        "inertia",
        "mortar_loss",
        "compressive_strength",
        "friction",
    ),
    "loads": ("dead", "vertical", "horizontal"),
    "creep": ("cast_date",),
}


def spans_of(tables):
    spans = tables["viaduct"]["spans"] if "viaduct" in tables else 1
    return [{}] * spans if isinstance(spans, int) else spans


def length_of(tables):
    spans = [own.get("span", tables["arch"]["span"]) for own in spans_of(tables)]
    viaduct = tables.get("viaduct", {})
    piers = viaduct.get("piers") or [{}] * (len(spans) - 1)
    return sum(spans) + sum(pier.get("thickness", viaduct["pier_thickness"]) for pier in piers)


def _turned(law, span, sign=1):
    if np.ndim(law) == 2:
        return [[span - x, sign * value] for x, value in law[::-1]]
    return (sign * np.array(law)[::-1]).tolist() if np.ndim(law) else sign * law


def _mirror_loads(loads, span, length):
    for load in (*loads.get("point", ()), *loads.get("patch", ())):
        load["horizontal"] = -load.get("horizontal", 0)
        if "at" in load:
            load["at"] = length - load["at"]
        else:
            load["start"], load["stop"] = length - load["stop"], length - load["start"]
    loads["seismic"] = -loads.get("seismic", 0)
    if vehicle := loads.get("vehicle"):
        vehicle["reversed"] = not vehicle.get("reversed")
        if "at" in vehicle:
            spacings = STANDARDS[vehicle["standard"]].spacings if "standard" in vehicle else vehicle.get("spacings", ())
            vehicle["at"] = length - vehicle["at"] - sum(spacings)


def has_mirror_image(tables):
    """A hinge on the right alone has none, nor has a roller that something pushes on, in an arch or a deck."""
    loads, supports = tables["loads"], tables["arch"].get("supports")
    local = (*loads.get("point", ()), *loads.get("patch", ()))
    pushes = [
        load.get(key) for load in (loads, *local, *tables.get("load_cases", ())) for key in ("horizontal", "seismic")
    ]
    pushes += ["braking" in str(tables)]
    pushes += [loads.get("pressure"), {"friction_angle", "backing"} & set(tables.get("fill", ()))]
    deck, arch = tables.get("deck"), tables["arch"]
    if deck and deck.get("ends", "bearings") == "bearings":
        sways = any(pushes) or supports == "roller" or np.ndim(deck["posts"]) == 2
        if sways or {"nonlinear", "buckling"} & set(tables["analysis"]["run"]):
            return False
    pushes += [arch.get("support_stiffness") and loads.get("spread")]
    is_surveyed_askew = "points" in arch and bool(
        "deck" in tables or "level" in tables.get("tie", ()) or {"road", "backing"} & set(tables.get("fill", ()))
    )
    return supports != "fixed-hinged" and not (supports == "roller" and any(pushes)) and not is_surveyed_askew


def mirrored(tables):
    """Of tables in kN and m."""
    tables = copy.deepcopy(tables)
    arch, span = tables["arch"], tables["arch"]["span"]
    if "points" in arch:
        arch["points"] = [[-x, y] for x, y in arch["points"][::-1]]
    if "offset" in arch:
        arch["offset"] = -arch["offset"]
    for name, keys in LAWS.items():
        for key in tables.get(name, {}).keys() & set(keys):
            tables[name][key] = _turned(tables[name][key], span, -1 if key == "horizontal" else 1)
    if deck := tables.get("deck"):
        deck["level"] += arch.get("offset", 0)
        deck["posts"] = deck["posts"] if isinstance(deck["posts"], int) else (span - np.array(deck["posts"])).tolist()
        for key in deck["section"].keys() & set(LAWS["section"]):
            deck["section"][key] = _turned(deck["section"][key], span)
    if "level" in tables.get("tie", ()):
        tables["tie"]["level"] += arch.get("offset", 0)
    _mirror_loads(tables["loads"], span, length_of(tables))
    if "viaduct" in tables:
        tables["viaduct"]["spans"] = spans_of(tables)[::-1]
        tables["viaduct"]["piers"] = tables["viaduct"].get("piers", [])[::-1]
        for own in (each for each in spans_of(tables) if "points" in each):
            own["points"] = [[-x, y] for x, y in own["points"][::-1]]
    fill = tables.get("fill", {})
    for key in fill.keys() & {"road", "backing"}:
        lift = np.array([0, 1] if np.ndim(fill[key]) == 2 else 1) * arch.get("offset", 0)
        fill[key] = (_turned(fill[key], length_of(tables)) + lift).tolist()
    for prop in tables.get("creep", {}).get("props", ()):
        prop["at"] = span - prop["at"]
    if "position" in tables.get("actions", ()):
        tables["actions"]["position"] = span - tables["actions"]["position"]
    for case in tables.get("load_cases", ()):
        if "dead_left" in case:
            case["dead_right"] = case.pop("dead_left")
        if "seismic" in case:
            case["seismic"] = -case["seismic"]
    return tables


def to_millimetres(dimension):
    """The factor from kN and m to N and mm."""
    return 1e3 ** (dimension.force + dimension.length) if dimension else 1.0


def _converted(table):
    given = {}
    for name in table.model_fields_set:
        value, factor = getattr(table, name), to_millimetres(keys_of(type(table))[name].dimension)
        if value is None or (name != "kind" and value is type(table).model_fields[name].default):
            continue
        if isinstance(value, Table):
            value = _converted(value)
        elif isinstance(value, tuple) and value and isinstance(value[0], Table):
            value = [*map(_converted, value)]
        elif name == "posts" and isinstance(value, tuple):
            value = np.array(value) * 1e3
        elif name == "points":
            value = np.array(value) * (1 if getattr(table, "points_unit", None) else 1e3)
        elif isinstance(value, tuple) and value and isinstance(value[0], tuple):
            value = np.array(value) * [1e3, factor]
        elif factor != 1:
            value = (np.array(value) * factor).tolist()
        given[name] = value
    return given


def in_millimetres(model):
    find = flat_of(model).find

    def converted(key, value):
        if key == "vehicle":
            return _converted(fastarch.Vehicle(**value))
        return value if key in ("name", "run") else value * to_millimetres(find(key).dimension)

    cases = [{key: converted(key, value) for key, value in case.items()} for case in model.load_cases]
    return fastarch.Model(**_converted(model) | {"units": "N-mm", "load_cases": cases})
