"""Seeded random models, and the worked cases."""

import sys
from pathlib import Path

import numpy as np

import fastarch

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
COMMAND = [sys.executable, "-m", "fastarch"]
SHAPES = ("parabola", "circle", "ellipse", "catenary", "pointed", "sine", "straight")
SUPPORTS = ("fixed", "one-hinged", "two-hinged", "three-hinged", "fixed-hinged")


def case(name, **changes):
    return fastarch.load(CASES / f"{name}.toml").replace(**changes)


def edited(model, **tables):
    """A copy of a model with some keys of its tables replaced."""
    data = model.model_dump()
    return fastarch.Model(**data | {name: (data[name] or {}) | keys for name, keys in tables.items()})


def random_box(seed, segments=None):
    """A fixed parabola: flat or steep, skew or symmetric, with or without steel, sometimes overloaded."""
    rng = np.random.default_rng(seed)
    span, symmetric = rng.uniform(20, 300), rng.random() < 0.4

    def law(middle, scatter=0.25):
        left, crown, right = middle * (1 + scatter * rng.uniform(-1, 1, 3))
        return [left, crown, left if symmetric else right]

    return fastarch.Model(
        arch={
            "span": span,
            "rise": span * 10 ** rng.uniform(-1.7, 0.2),
            "offset": 0 if symmetric else span * rng.uniform(-0.4, 0.4),
            "segments": segments or int(10 ** rng.uniform(0.61, 2.4)),
        },
        section={
            "kind": "box",
            "width": 8,
            "depth": law(span / rng.uniform(25, 70)),
            "slab": law(span / 500),
            "web": rng.uniform(0, 2),
            "steel_area": law(span * 10 ** rng.uniform(-5, -3) * (rng.random() < 0.75)),
            "steel_strength": 4e5,
            "concrete_strength": 2e4,
            "unit_weight": rng.choice([0, 25]),
        },
        loads={
            "dead": law(10 ** rng.uniform(1.5, 3.2) * (rng.random() < 0.9)),
            "vertical": law(20 * (rng.random() < 0.9), 2),
            "horizontal": law(0 if symmetric else rng.choice([0, 10]), 2),
            "seismic": 0 if symmetric else rng.choice([0, 0.1]),
        },
        analysis={"scaling": rng.choice(["live", "all"]), "scheme": rng.choice(["exact", "exact", "ar1"])},
    )


def random_arch(seed, kinds=("box", "masonry", "plastic")):
    """Every shape, support and section in turn, under distributed, point and patch loads."""
    rng = np.random.default_rng(seed)
    shape, supports, kind = SHAPES[seed % 7], SUPPORTS[seed % 5], kinds[seed // 35 % len(kinds)]
    span = rng.uniform(5, 60)
    rise = span * (rng.uniform(0.5, 1) if shape == "pointed" else rng.uniform(0.1, 0.7))
    arch = {"shape": shape, "span": span, "rise": rise, "supports": supports, "segments": int(rng.integers(5, 90))}
    arch["offset"] = span * rng.choice([0, rng.uniform(-0.2, 0.2)])
    if shape == "straight":
        arch |= {"rise": None, "supports": "two-hinged" if supports == "three-hinged" else supports}

    def law(middle):
        if rng.random() < 0.2:
            return np.c_[span * np.array([0, rng.uniform(0.1, 0.9), 1]), middle * rng.uniform(0.8, 1.2, 3)]
        return middle * rng.uniform(0.8, 1.2, 3)

    def maybe(value):
        return value if rng.random() < 0.5 else None

    squash = maybe(300 * span)
    section = {
        "box": {"width": 2, "depth": law(span / 20), "slab": span / 150, "web": 0.3, "steel_area": law(span / 2000)}
        | {"steel_strength": 4e5, "concrete_strength": 2e4, "compressed_steel": rng.random() < 0.5},
        "masonry": {"width": 1, "depth": law(span * rng.uniform(0.04, 0.16))}
        | {"compressive_strength": maybe(300 * span), "friction": maybe(rng.uniform(0.4, 0.9))},
        "plastic": {"moment": law(4 * span**2), "squash_load": squash, "area": 0.5, "inertia": law(0.1)}
        | {"interaction": rng.choice(["linear", "parabolic"]) if squash else "linear"},
        "rc": {"width": 2, "depth": law(span / 20), "cover": span / 200, "steel_area": law(span / 2000)}
        | {"steel_area_top": span / rng.uniform(1500, 6000), "fck": rng.choice([3e4, 7e4]), "fyk": 4.5e5},
    }[kind]

    def forces():
        return {"vertical": rng.uniform(0, 20), "horizontal": rng.uniform(-3, 3), "dead": rng.random() < 0.3}

    loads = {"dead": law(20), "vertical": law(rng.choice([0, 5])), "horizontal": rng.choice([0, 1])}
    loads["seismic"] = rng.choice([0, 0.1])
    loads["point"] = [{"at": span * rng.uniform(0.02, 0.98)} | forces() for _ in range(rng.integers(3))]
    ends = np.sort(rng.uniform(0, span, (rng.integers(3), 2)))
    loads["patch"] = [{"start": start, "stop": stop} | forces() for start, stop in ends]
    return fastarch.Model(
        arch=arch,
        section={"kind": kind, "unit_weight": 22, "modulus": 3e7} | section,
        loads=loads,
        analysis={"scaling": rng.choice(["live", "live", "all"])},
    )


def random_survey(seed):
    """The same on an axis of a few uneven points."""
    model, rng = random_arch(seed), np.random.default_rng(seed)
    s = np.linspace(0, 1, 8) + np.r_[0, rng.uniform(-0.04, 0.04, 6), 0]
    points = model.arch.span * np.c_[s, s * (1 - s) * rng.uniform(0.9, 1.1, 8) + 0.1 * s]
    return edited(model, arch={"shape": "points", "points": points, "rise": None, "offset": None})


def random_section(seed, **keys):
    rng = np.random.default_rng(seed)
    width, depth, profile = rng.uniform(250, 900), rng.uniform(350, 1200), ("rectangle", "T", "box")[seed % 3]
    section = {"kind": "rc", "profile": profile, "width": width, "depth": depth, "cover": rng.uniform(30, 60)}
    if profile != "rectangle":
        section |= {"slab": depth * rng.uniform(0.18, 0.3), "web": width * rng.uniform(0.3, 0.7)}
    section |= {name: width * depth * rng.uniform(0.001, 0.012) for name in ("steel_area", "steel_area_top")}
    section["layers"] = [{"depth": depth * rng.uniform(0.3, 0.7), "area": 500} for _ in range(rng.integers(3))]
    section |= {
        "fck": rng.choice([20, 35, 50, 60, 80]),
        "fyk": rng.choice([450, 500]),
        "hardening": rng.choice([1, 1.1]),
    }
    return fastarch.Model(units="N-mm", section=section | keys, actions={}, analysis={"run": ["section"]})


def random_slender(seed):
    """An arch of each kind in turn, slender enough to end at a peak, with traffic on a part of its span."""
    rng = np.random.default_rng(seed)
    span = rng.uniform(20, 100)
    depth = span / rng.uniform(60, 110)
    rectangle = {"area": depth / 2, "inertia": depth**3 / 24, "squash_load": 3e5 * depth / 2}
    section, dead = [
        (
            {"kind": "box", "width": 4, "depth": [1.3 * depth, depth, 1.3 * depth], "slab": depth / 5, "web": 0.6}
            | {"steel_area": depth / 70, "steel_strength": 4e5, "concrete_strength": 2.5e4, "modulus": 3e7},
            2.5,
        ),
        (
            {"kind": "rc", "width": 1, "depth": depth, "cover": depth / 10, "fck": 3.5e4, "fyk": 4.5e5}
            | {"steel_area": depth / 150, "steel_area_top": depth / 150},
            0.5,
        ),
        ({"kind": "plastic", "moment": 3e5 * depth**2 / 8, "interaction": "parabolic", "modulus": 2e8} | rectangle, 3),
        ({"kind": "masonry", "width": 1, "depth": 2 * depth, "modulus": 6e6, "compressive_strength": 1.2e4}, 0.7),
    ][seed % 4]
    dead *= 30 * depth * rng.uniform(0.7, 1.3)
    arch = {"span": span, "rise": span * rng.uniform(0.12, 0.3), "shape": rng.choice(["parabola", "catenary"])}
    arch |= {"supports": rng.choice(["two-hinged", "three-hinged", "fixed", "fixed-hinged"], p=[0.4, 0.2, 0.2, 0.2])}
    return fastarch.Model(
        arch=arch | {"imperfection": span / 600, "imperfection_shape": "sine"},
        section=section,
        loads={"dead": dead, "patch": [{"start": 0, "stop": span * rng.choice([0.4, 0.5]), "vertical": dead / 4}]},
        analysis={"run": ["nonlinear"]},
    )


def with_tables(model, **tables):
    """With these keys added to its tables. None takes a table away."""
    own = model.model_dump(exclude_unset=True)
    changed = {name: keys and (own.get(name) or {}) | keys for name, keys in tables.items()}
    return fastarch.Model(**own | changed)
