"""What must hold of any model, with no reference to say what its results are.

Each relation takes a model's tables and a `Dice`, and returns how many results with the status `ok` it compared.
"""

import json
import math
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import fastarch
from fastarch.showing.dimensions import dimension_of
from fastarch.solving.model import flat_of
from fastarch_kernels.batch import select
from fastarch_kernels.core.jit import entry
from fastarch_kernels.structure import lane
from fastarch_kernels.structure.members import divide_lane
from likenesses import has_mirror_image, in_millimetres, length_of, mirrored, to_millimetres

# The results that do not depend on which of two equal mechanisms is found.
RESULTS = {
    "collapse": ("multiplier",),
    "shakedown": ("multiplier",),
    "nonlinear": ("multiplier",),
    "rating": ("multiplier",),
    "buckling": ("multiplier", "governing_multiplier"),
    "thrust": ("geometric_factor", "geometric_factor_live"),
    "elastic": ("first_yield_all", "first_yield_live", "moment_min", "moment_max", "deck_moment_max", "tie_force"),
    "service": ("multiplier", "concrete_stress", "deflection_live"),
    "section": ("moment_resistance", "utilisation", "shear_utilisation"),
    "column": ("utilisation",),
    "creep": ("final",),
    "quantities": ("volume", "steel_volume", "cost"),
}
SAME_MODEL = 1e-7  # the widest gap that a certificate may have
ANY_MULTIPLE = 1e12  # only rounding tells a multiplier above this from no limit
SEARCHED = 2e-4  # where a search for the worst place or lane may take another way
# Analyses that are no proof. A path ends within these of its limit, and a mode is found on a mesh of its own.
ANALYSED = {"nonlinear": 5e-3, "buckling": 1e-4, "service": 1e-4, "creep": 1e-5}


def has_traffic(tables):
    loads = tables["loads"]
    return bool(
        loads.get("lane")
        or loads.get("vehicle")
        or "rating" in tables
        or any(case.keys() & {"lane", "vehicle"} for case in tables.get("load_cases", ()))
    )


def tolerance(tables, analysis):
    return max(ANALYSED.get(analysis, SAME_MODEL), SEARCHED * has_traffic(tables))


def row_of(model, **parameters):
    return fastarch.solve_many(model, **parameters).iloc[0].to_dict()


def _number(value):
    return math.nan if value is None else float(value)


def compare(tables, one, other, scale=lambda field: 1.0):
    """Two rows of the same bridge."""
    for name in dict.fromkeys(tables["analysis"]["run"]):
        status = one[f"{name}_status"]
        assert status == other[f"{name}_status"], f"{name}: {status} and {other[f'{name}_status']}"
        assert status != "not_converged", f"{name}: not_converged"
        fields = [field for field in RESULTS[name] if f"{name}_{field}" in one]
        values = np.array([[_number(row[f"{name}_{field}"]) for field in fields] for row in (one, other)])
        values[1] /= [scale(field) for field in fields]
        for field, (a, b) in zip(fields, values.T, strict=True):
            size = np.nan_to_num(np.abs(values[:, 2:])).max() if "moment_m" in field or field == "tie_force" else 0.01
            close = np.isclose(a, b, tolerance(tables, name), tolerance(tables, name) * size, equal_nan=True)
            assert close, f"{name}: {field} is {a} and {b}"
    return sum(one[f"{name}_status"] == "ok" for name in set(tables["analysis"]["run"]))


def free_numbers(model):
    """The parameters that have a value, and that neither a load case nor a link sets."""
    flat = flat_of(model)
    taken = {
        cell for each in (*flat.links, *(each for case in flat.cases for each in case.sets)) for cell in each.cells
    }
    free = [each for each in map(flat.find, flat.names) if taken.isdisjoint(each.cells)]
    return [each for each in free if each.continuous and abs(flat.value(each)) > 0]


def variations(model, d, count):
    """Columns of a few parameters around the model's values, with some that change the mesh or the kind of search."""
    flat, columns, numbers = flat_of(model), {}, free_numbers(model)
    rise = "rise_ratio" if model.links else "rise"
    scales = [each for each in numbers if each.name.endswith("_scale")]
    for each in (d.pick(*numbers), d.pick(*numbers), d.pick(*scales or numbers), flat.find(d.pick("span", rise))):
        if flat.value(each):
            columns[each.name] = [flat.value(each) * d.between(0.85, 1.2) for _ in range(count)]
    if model.arch.division != "points" and d.chance(0.4):
        columns["segments"] = [d.count(5, 45) for _ in range(count)]
    return columns


def as_row(result):
    return {f"{name}_{field}": value for name, each in result.items() for field, value in vars(each).items()}


def every_way_gives_the_same(tables, d):
    """`solve` of `replace`, a batch and `function`; and a load case as a model of its own."""
    model = fastarch.Model(**tables)
    values = {name: column[0] for name, column in variations(model, d, 1).items()}
    row = row_of(model, **values)
    try:
        variant = model.replace(**values)
    except fastarch.InputError:
        assert "invalid" in map(str, row.values()), f"replace refuses {values}, and a batch does not"
        return 0
    result = fastarch.solve(variant)
    json.dumps(result.to_dict(), allow_nan=False)
    assert result.verdict.endswith(".")
    compared = compare(tables, row, as_row(result))
    for name, each in result.items():
        if getattr(each, "multiplier", None) is not None:
            called = fastarch.function(model, list(values), name)(list(values.values()))
            assert math.isclose(called, each.multiplier, rel_tol=tolerance(tables, name), abs_tol=1e-9), (
                f"{name}: function"
            )
            alone = row_of(variant.in_load_case(each.load_case).replace(run=[name]))[f"{name}_multiplier"]
            assert math.isclose(alone, each.multiplier, rel_tol=tolerance(tables, name), abs_tol=1e-9), f"{name}: case"
    return compared


def links_are_a_table_made_by_hand(tables, d):
    """Any parameters, linked in a chain to one variable: in a batch, in `replace`, in `function` and from a file."""
    model = fastarch.Model(**tables)
    flat, chosen = flat_of(model), {}
    for each in (d.pick(*free_numbers(model)) for _ in range(4)):
        if each.name != "survey_tolerance" and each.path not in [other.path for other in chosen]:
            chosen[each] = flat.value(each)
    links, by_hand, factors = {}, {}, np.array([d.between(0.9, 1.1) for _ in range(3)])
    for before, each in zip([None, *chosen], chosen, strict=False):
        growth = f"sqrt({before.name} / {chosen[before]!r})" if before and not before.scales else "k"
        links[each.name] = f"{chosen[each]!r} * {growth}"
        by_hand[each.name] = chosen[each] * (
            factors if growth == "k" else np.sqrt(by_hand[before.name] / chosen[before])
        )
    more = {"variables": model.variables | {"k": 1}, "links": dict(reversed((model.links | links).items()))}
    linked = fastarch.Model(**tables | more)
    rows, expected = fastarch.solve_many(linked, k=factors), fastarch.solve_many(model, **by_hand)
    np.testing.assert_allclose(rows[list(by_hand)], expected[list(by_hand)], rtol=1e-14)
    compared = sum(compare(tables, rows.iloc[k].to_dict(), expected.iloc[k].to_dict()) for k in range(3))
    if "invalid" not in rows.filter(like="_status").iloc[0].tolist():
        with tempfile.TemporaryDirectory() as folder:
            fastarch.save(variant := linked.replace(k=factors[0]), Path(folder, "variant.toml"))
            assert fastarch.load(Path(folder, "variant.toml")) == variant
        result = fastarch.solve(variant)
        compare(tables, rows.iloc[0].to_dict(), as_row(result))
        for name, each in result.items():
            if getattr(each, "multiplier", None) is not None:
                called = fastarch.function(linked, ["k"], name)([factors[0]])
                assert math.isclose(called, each.multiplier, rel_tol=tolerance(tables, name), abs_tol=1e-9), name
    return compared


def _plain(rows):
    text = rows.select_dtypes(exclude="number").columns
    return rows.astype(dict.fromkeys(text, object)).replace({None: math.nan}).reset_index(drop=True)


def rows_in_any_order(tables, d):
    """Bit for bit, with a row of another size and an invalid one among them."""
    model = fastarch.Model(**tables)
    variants = pd.DataFrame(variations(model, d, 4))
    variants.iloc[1, 0] *= 3
    variants.iloc[2, 0] *= -1
    rows, backward = (fastarch.solve_many(model, **table) for table in (variants, variants[::-1]))
    pd.testing.assert_frame_equal(_plain(rows), _plain(backward[::-1]), check_exact=True)
    return int((rows.filter(like="_status") == "ok").sum().sum())


def a_sweep_is_a_batch(tables, d):
    model = fastarch.Model(**tables | {"sweep": {"chunk": 2}})
    variants = pd.DataFrame(variations(model, d, 3))
    with tempfile.TemporaryDirectory() as folder:
        fastarch.sweep(model, Path(folder, "rows"), variants=variants, workers=1)
        swept = pd.read_parquet(Path(folder, "rows"))
    rows = fastarch.solve_many(model, **variants)
    pd.testing.assert_frame_equal(_plain(swept[rows.columns]), _plain(rows), check_exact=True, check_dtype=False)
    return int((rows.filter(like="_status") == "ok").sum().sum())


def mirror_image(tables, d):
    if not has_mirror_image(tables):
        return 0
    return compare(tables, *(row_of(fastarch.Model(**each)) for each in (tables, mirrored(tables))))


def other_units(tables, d):
    model = fastarch.Model(**tables)
    return compare(
        tables, row_of(model), row_of(in_millimetres(model)), lambda field: to_millimetres(dimension_of(field))
    )


def capacities(rows, tables, name):
    """On one scale: infinite with no limit, and −1 where the dead load is too much."""
    field = {"thrust": "geometric_factor_live", "elastic": f"first_yield_{tables['analysis'].get('scaling', 'live')}"}
    values, status = rows[f"{name}_{field.get(name, 'multiplier')}"], rows[f"{name}_status"]
    assert "not_converged" not in set(status), f"{name}: not_converged"
    if name in field:
        return values.to_numpy()
    return np.select([status.str.startswith("no_"), status == "fails_under_dead_load"], [math.inf, -1], values)


def _loaded_analyses(tables):
    return [name for name in dict.fromkeys(tables["analysis"]["run"]) if RESULTS[name][0] in _CAPACITIES]


_CAPACITIES = ("multiplier", "geometric_factor", "first_yield_all")
# An envelope is of the places at the ends of its intervals, and the nonlinear analysis tries fewer still.
BETWEEN_PLACES = {"elastic": 5e-3, "shakedown": 5e-3, "service": 5e-3, "nonlinear": 2e-2}


def _is_no_worse(tables, name, worst, others, label):
    allowed = max(SEARCHED, BETWEEN_PLACES.get(name, 0))
    assert worst <= others.min() + allowed * abs(others.min()) + 1e-9, (
        f"{name}: {worst} is above {label}, {others.min()}"
    )
    return int(0 < worst < math.inf)


def _with_loads(tables, **loads):
    return fastarch.Model(**tables | {"loads": tables["loads"] | loads})


def moving_is_worse_than_parked(tables, d):
    """A parked axle has a section of its own, and an envelope only the fixed ones, so those are made many."""
    vehicle = tables["loads"].get("vehicle")
    if not vehicle or "at" in vehicle or tables["arch"].get("funicular_share"):  # that axis follows a parked one
        return 0
    if any("vehicle" in case for case in tables.get("load_cases", ())):
        return 0
    model, length = fastarch.Model(**tables), length_of(tables)
    if set(tables["analysis"]["run"]) & {"elastic", "shakedown", "service"} and model.arch.division != "points":
        model = model.replace(segments=160)
    places = [d.place(length) - d.pick(0, sum(vehicle.get("spacings", ()))) for _ in range(12)]
    moving, parked = fastarch.solve_many(model), fastarch.solve_many(model, vehicle_at=places)
    return sum(
        _is_no_worse(
            tables, name, capacities(moving, tables, name)[0], capacities(parked, tables, name), "a parked one"
        )
        for name in _loaded_analyses(tables)
    )


@entry
def _divide(structure, batch, table):
    return divide_lane(structure, select(batch, 0), table).segments


def segment_ends(tables):
    """Those of the lane: the sections of the bed, or the ends of the axis's segments, without the vehicle's."""
    from fastarch.analyses import ONE, structures
    from fastarch.batch.bridge import is_of_blocks
    from fastarch.solving.model import variants_of

    variants = variants_of(fastarch.Model(**tables | {"load_cases": [], "analysis": {}}))
    batch, domain = variants.batch(ONE), variants.model.section.domains(variants.v)[0][0]
    structure = (structures.new_blocks if is_of_blocks(variants.v) else structures.new_ring)(
        variants, ONE, domain, batch.points
    )
    if "deck" in tables:
        structure = structures.new_framework(variants, ONE, batch.points)
    table = structures.room_for(structure, variants, ONE).lane
    return table[lane.ENDS, : _divide(structure, batch, table) + 1]


def a_lane_is_worse_than_patches(tables, d):
    """On whole segments, as the lane lies."""
    loads = tables["loads"]
    if not loads.get("lane") or any("lane" in case for case in tables.get("load_cases", ())):
        return 0
    if tables["arch"].get("funicular_share"):  # the axis would follow the patches
        return 0
    if "vehicle" in loads and "at" not in loads["vehicle"]:
        tables = tables | {"loads": loads | {"vehicle": loads["vehicle"] | {"at": d.place(length_of(tables))}}}
    ends = segment_ends(tables)
    runs = np.sort([[d.pick(ends[0], ends[-1], *ends[:: ends.size // 3]), *d.rng.choice(ends, 3)] for _ in range(16)])
    runs[::2, 2:] = runs[::2, 1:2]
    runs[1::4, :2] = runs[1::4, 2:3]
    added = [
        {"name": name, "start": 0, "stop": 0, "vertical": loads["lane"] * loads.get("lane_factor", 1)}
        for name in ("one", "other")
    ]
    places = dict(zip(("one_start", "one_stop", "other_start", "other_stop"), runs.T, strict=True))
    lane = fastarch.solve_many(fastarch.Model(**tables))
    patched = fastarch.solve_many(_with_loads(tables, lane=0, patch=[*loads["patch"], *added]), **places)
    patched = patched[~(patched.filter(like="_status") == "invalid").any(axis=1)]
    return sum(
        _is_no_worse(tables, name, capacities(lane, tables, name)[0], capacities(patched, tables, name), "patches")
        for name in _loaded_analyses(tables)
        if len(patched)
    )


def first_yield_then_shakedown_then_collapse(tables, d):
    names = ("elastic", "shakedown", "collapse")
    if not {"elastic", "shakedown"} & set(tables["analysis"]["run"]) or tables["analysis"].get("scheme") == "ar1":
        return 0
    if "temperature_factor" in tables["loads"] and tables["analysis"].get("scaling") == "all":  # shakedown refuses it
        return 0
    tables = tables | {"load_cases": [case for case in tables.get("load_cases", ()) if "target" not in case]}
    rows = fastarch.solve_many(fastarch.Model(**tables).replace(run=names))
    first, shaken, collapsed = (np.clip(capacities(rows, tables, name)[0], 0, ANY_MULTIPLE) for name in names)
    assert first <= shaken * (1 + SAME_MODEL) + 1e-9, f"first yield {first} is above shakedown {shaken}"
    allowed = SEARCHED if has_traffic(tables) else SAME_MODEL
    assert shaken <= collapsed * (1 + allowed) + 1e-9, f"shakedown {shaken} is above collapse {collapsed}"
    return int(0 < shaken < ANY_MULTIPLE)


def it_is_drawn_and_reported(tables, d):
    model = fastarch.Model(**tables)
    result = fastarch.solve(model)
    with tempfile.TemporaryDirectory() as folder:
        page = fastarch.report(model, Path(folder, "sheet.html")).read_text()
    assert page.count("<img") >= len(result.keys() - {"quantities"})
    assert fastarch.plot(model, result).axes or set(result) <= {"quantities", "nonlinear", "column", "section"}
    return sum(each.status == "ok" for each in result.values())


QUICK = (
    every_way_gives_the_same,
    links_are_a_table_made_by_hand,
    rows_in_any_order,
    mirror_image,
    other_units,
    moving_is_worse_than_parked,
    a_lane_is_worse_than_patches,
    first_yield_then_shakedown_then_collapse,
)
SLOW = (a_sweep_is_a_batch, it_is_drawn_and_reported)
