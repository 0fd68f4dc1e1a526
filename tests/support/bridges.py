"""Random filled arches and viaducts, and the block loads that the product gives them."""

import numpy as np
import pytest

import fastarch
import rigid_blocks
from any_model import Dice
from fastarch.analyses import blocks
from fastarch.solving.model import variants_of


def random_bridge(seed, spans=0):
    """Some slide, some crush, some fall, and some stand only with their fill."""
    rng = np.random.default_rng([seed, spans])
    span, shape = rng.uniform(4, 14), str(rng.choice(["circle", "circle", "parabola", "ellipse", "catenary"]))
    depth, rise = span * rng.uniform(0.025, 0.08), span * rng.uniform(0.15, 0.5)
    measured = "intrados" if spans or shape == "ellipse" else str(rng.choice(["intrados", "axis", "extrados"]))
    length = span * max(spans, 1) * (0.7 if spans else 1)

    def maybe(value, chance=0.5):
        return value if rng.random() < chance else None

    def place():
        return rng.uniform(0.05, 0.95) * length

    section = {"kind": "masonry", "width": rng.uniform(1, 4), "unit_weight": 22}
    section |= {"depth": maybe([1.3 * depth, depth, 1.2 * depth], 0.3) if measured != "axis" else None}
    section |= {
        "depth": section["depth"] or depth,
        "compressive_strength": maybe(rng.uniform(1500, 9000)),
        "friction": maybe(rng.uniform(0.3, 0.8)),
    }
    fill = {
        "depth": rng.uniform(0.1, 1),
        "unit_weight": rng.uniform(10, 20),
        "friction_angle": maybe(rng.uniform(20, 45), 0.8),
    }
    fill |= {
        "dispersal": str(rng.choice(["boussinesq", "uniform", "none"])),
        "dispersal_angle": rng.uniform(15, 45),
        "mobilisation": rng.uniform(0.1, 1),
    }
    start = place()
    loads = {
        "point": [
            {"at": place(), "vertical": 100, "horizontal": maybe(10, 0.3) or 0, "length": maybe(0.4)},
            {"at": place(), "vertical": 5, "dead": True},
        ],
        "patch": [{"start": start, "stop": start + 0.2 * span, "vertical": 8, "dead": bool(seed % 2)}],
        "vehicle": maybe({"axles": [40, 70], "spacings": [1.7], "at": place() - 2, "length": maybe(0.25)}, 0.3),
        "dead": maybe(3, 0.3) or 0,
        "vertical": maybe(2, 0.2) or 0,
        "seismic": maybe(0.05, 0.3) or 0,
    }
    each = [
        {
            "span": maybe(span * rng.uniform(1, 1.2), 0.3),
            "rise": maybe(0.9 * rise, 0.3),
            "depth": maybe(1.1 * depth, 0.3),
        }
        for _ in range(spans)
    ]
    viaduct = {
        "spans": each,
        "pier_height": rng.uniform(1, 9),
        "pier_thickness": depth * rng.uniform(2.7, 6),
        "courses": int(rng.integers(1, 6)),
    }
    viaduct |= (
        maybe(
            {"abutment_height": rng.uniform(1, 4), "abutment_thickness": span * rng.uniform(0.25, 0.6)},
            0.4 if spans > 1 else 1,
        )
        or {}
    )
    return fastarch.Model(
        arch={
            "shape": shape,
            "span": span,
            "rise": rise,
            "measured": measured,
            "segments": 2 * int(rng.integers(5, 20)) + seed % 3 // 2,
        },
        section=section,
        loads=loads,
        fill=maybe(fill, 0.8) if spans else fill,
        viaduct=viaduct if spans else None,
        analysis={"scaling": "all" if seed % 7 == 6 else "live"},
    )


def with_our_loads(model):
    """The reference's blocks, with each load taken from the forces that it makes in the product's joints."""
    bridge, sections = rigid_blocks.geometry(model), blocks.run_in_full(variants_of(model)).sections
    loads = np.zeros((2, len(bridge.outlines), 3))
    assert len(sections) == len(bridge.joints)
    along, middle = sections["cos"] + 1j * sections["sin"], sections["x"] + 1j * sections["y"]
    starts_ring = np.diff(np.nan_to_num(sections["span"]), prepend=-1) > 0
    for j, joint in enumerate(bridge.joints):
        for k, name in enumerate(("dead", "live")):
            moment, axial, shear = sections[name][j]
            before = rigid_blocks.wrench((1j * shear - axial) * along[j], middle[j]) - [0, 0, moment]
            if joint.before is not None and not starts_ring[j]:
                loads[k, joint.before] += before
            if joint.after is not None:
                loads[k, joint.after] -= before
    bridge.dead, bridge.live = loads
    found = fastarch.solve(model.replace(run=["collapse"])).collapse
    for left, right, *rest in zip(found.layer_left, found.layer_right, found.layer_y, found.layer_limit, strict=True):
        ends = (bridge.joints[int(j)].before if j >= 0 else None for j in (left, right))
        bridge.layers.append(rigid_blocks.Layer(*ends, *rest))
    return bridge


def scattered(model, count, seed=0):
    """Parameters for `solve_many`, far around a random bridge's own."""
    rng, span = np.random.default_rng(seed), model.arch.span
    ranges = {"rise": (0.1 * span, 0.5 * span), "depth_scale": (0.4, 1.3), "seismic": (-0.05, 0.05)}
    if model.fill:
        ranges |= {
            "fill_depth": (0, 1.5),
            "fill_unit_weight": (0, 22),
            "mobilisation": (0, 1),
            "dispersal_angle": (0, 60),
        }
    if model.viaduct:
        ranges |= {"pier_height": (0.5, 15), "pier_thickness": np.array([1, 2]) * model.viaduct.pier_thickness}
    if model.section.compressive_strength:
        ranges["compressive_strength"] = (500, 12000)
    if model.section.friction:
        ranges["friction"] = (0.2, 0.9)
    return {name: rng.uniform(*ends, count) for name, ends in ranges.items()}


def _by_ends(layers):
    return {(layer.left, layer.right): (layer.height, layer.limit) for layer in layers}


def check_against_blocks(model):
    """The loads against the reference's own; then the multiplier against HiGHS on the very same loads."""
    result, own, ours = fastarch.solve(model).collapse, rigid_blocks.loaded(model), with_our_loads(model)
    for name in ("dead", "live"):
        np.testing.assert_allclose(
            getattr(ours, name), getattr(own, name), atol=2e-5 * np.abs(getattr(own, name)).sum(0).max()
        )
    assert _by_ends(ours.layers) == {
        ends: pytest.approx(values, rel=1e-4, abs=1e-5) for ends, values in _by_ends(own.layers).items()
    }
    status, multiplier = rigid_blocks.collapse(model, ours)
    assert result.status == status
    if status == "ok":
        np.testing.assert_allclose([result.lower, result.multiplier, result.upper], multiplier, rtol=1e-7, atol=1e-9)
    return result


def random_found_bridge(seed):
    """With any of a road, surfacing, backing, lost mortar, weak joints, separate rings and piers of their own."""
    spans, d = (0, 0, 2, 0, 3, 1)[seed % 6], Dice([seed, 32])
    tables = random_bridge(seed, spans).model_dump(exclude_none=True, exclude_defaults=True)
    section, arch, viaduct = tables["section"], tables["arch"], tables.get("viaduct", {})
    span, depth = arch["span"], float(np.mean(section["depth"]))
    arch["segments"] = d.count(10, 16)
    section |= {"kind": "masonry", "depth": 1.5 * depth} | d.maybe(0.5, mortar_loss=d.law(0.15 * depth, span, 0.9))
    section |= d.maybe(0.4, compressive_strength=d.law(4000, span, 0.5)) | d.maybe(0.4, friction=d.law(0.6, span))
    section |= d.maybe(0.45, rings=d.count(2, 3), ring_friction=d.pick(0, 0.3, 0.6))
    if viaduct:
        thickness = viaduct["pier_thickness"] = 1.5 * viaduct["pier_thickness"]
        own = [
            {"height": 3.0},
            {"thickness": 1.3 * thickness},
            {"base_thickness": 2 * thickness},
            {"level": -0.03 * span},
        ]
        viaduct["piers"] = [d.pick(*own) | d.pick(*own) for _ in range(spans - 1)]
        if any("level" in pier for pier in viaduct["piers"]):
            arch["rise"] = min(arch["rise"], 0.48 * span)  # or the ring is a horseshoe at its lower end
        viaduct["spans"] = [{key: each[key] for key in each.keys() - {"depth"}} for each in viaduct["spans"]]
    if fill := tables.get("fill"):
        top, length = arch["rise"] + 1.7 * depth, 1.4 * span * max(spans, 1)
        hump = [[-1, top + 0.1], [d.between(0.3, 0.6) * length, top + 0.7], [length, top + 0.2]]
        if d.chance(0.6):
            fill |= {"depth": None, "road": d.pick(top + 0.3, [top + 0.1, top + 0.6, top + 0.3], hump)}
        fill |= d.maybe(0.5, surfacing=0.08, surfacing_unit_weight=24)
        fill |= d.maybe(0.5, backing=arch["rise"] * d.between(0.3, 0.8), backing_strength=d.between(50, 900))
    return fastarch.Model(**tables)
