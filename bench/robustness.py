"""Random variants far wider than any study: none may be `not_converged`."""

from collections import Counter

import numpy as np

import common
import fastarch
from arches import SHAPES, SUPPORTS, case, random_arch


def wild_boxes(rng, n):
    symmetric = rng.random(n) < 0.4

    def law(name, middle, scatter=0.25):
        left, crown, right = middle * (1 + scatter * rng.uniform(-1, 1, (3, n)))
        return {f"{name}_left": left, f"{name}_crown": crown, f"{name}_right": np.where(symmetric, left, right)}

    def sometimes(values, chance):
        return values * (rng.random(n) < chance)

    return {
        "rise": 143 * 10 ** rng.uniform(-2, 0.3, n),
        "offset": rng.uniform(-70, 70, n) * ~symmetric,
        "segments": np.rint(10 ** rng.uniform(0.6, 2.5, n)),
        "unit_weight": sometimes(2.5, 0.3),
        "seismic": sometimes(0.1, 0.3) * ~symmetric,
        "scaling": rng.choice(["live", "all"], n),
        "scheme": rng.choice(["exact", "exact", "exact", "ar1"], n),
        **law("depth", rng.uniform(1, 6, n)),
        **law("steel_area", sometimes(10 ** rng.uniform(-6, -0.5, n), 0.75)),
        **law("dead", sometimes(10 ** rng.uniform(0, 2.3, n), 0.9)),
        **law("vertical", sometimes(3.0, 0.9), 2),
        **law("horizontal", sometimes(2.0, 0.5) * ~symmetric, 2),
    }


def other_arches(rng, n, model):
    shapes = rng.choice(SHAPES, n)
    return {
        "shape": shapes,
        "supports": rng.choice(SUPPORTS, n),
        "rise": model.arch.span
        * np.where(shapes == "pointed", rng.uniform(0.5, 1.2, n), 10 ** rng.uniform(-1.5, 0, n)),
        "segments": rng.integers(3, 120, n),
        "dead_scale": 10 ** rng.uniform(-1, 1, n),
        "scaling": rng.choice(["live", "all"], n),
    }


def slender_arches(rng, n, model):
    """From stocky to far too slender, flat to steep, and from no steel to plenty."""
    variants = other_arches(rng, n, model) | {"segments": rng.integers(8, 120, n)}
    variants["imperfection"] = model.arch.span * rng.choice([0, 0.002, 0.005], n)
    variants["imperfection_shape"] = rng.choice(["mode", "sine"], n)
    variants["modulus"] = 10 ** rng.uniform(6, 7.7, n)
    if model.section.kind == "plastic":
        return variants | {"inertia_scale": 10 ** rng.uniform(-2, 0.5, n)}
    variants["depth_scale"] = 10 ** rng.uniform(-0.45, 0.2, n)
    if model.section.kind != "masonry":
        variants["steel_area_scale"] = 10 ** rng.uniform(-2, 0.5, n) * (rng.random(n) < 0.75)
    return variants


def summarise(name, batches, analysis="collapse"):
    statuses, gap = Counter(), 0.0
    for model, variants in batches:
        rows = fastarch.solve_many(model.replace(run=[analysis]), **variants)
        statuses.update(rows[f"{analysis}_status"].value_counts().to_dict())
        if f"{analysis}_upper" in rows:
            lower, upper = rows[f"{analysis}_lower"], rows[f"{analysis}_upper"]
            gap = np.fmax(gap, ((upper - lower) / upper.clip(lower=0.01)).max())
    return (
        name,
        f"{statuses.total():,}",
        f"{statuses['ok']:,}",
        f"{statuses['not_converged']:,}",
        f"{gap:.0e}" if gap else "",
    )


def measure():
    rng = np.random.default_rng(0)

    def batches(kinds, count):
        return ((model, other_arches(rng, count, model)) for model in (random_arch(35 * k, kinds) for k in range(100)))

    rows = [
        summarise("collapse, fixed box parabolas", ((case("exact-live"), wild_boxes(rng, 500_000)) for _ in range(20)))
    ]
    for kind, count in (("box", 5000), ("masonry", 5000), ("plastic", 5000), ("rc", 1000)):
        rows.append(summarise(f"collapse, any axis and supports, `{kind}`", batches([kind], count)))
    kinds = ["box", "masonry", "plastic", "rc"]
    rows += [summarise(f"{name}, any arch", batches(kinds, 500), name) for name in ("shakedown", "buckling")]
    models = (random_arch(35 * k, kinds) for k in range(100))
    slender = ((model, slender_arches(rng, 1100, model)) for model in models)
    rows.append(summarise("nonlinear, any arch", slender, "nonlinear"))
    return common.table(
        ("Family", "Variants", "`ok`", "`not_converged`", "Widest (upper − lower) ÷ max(λ, 0.01)"), rows
    )
