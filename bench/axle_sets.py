"""How sure the lane's search is of the axles that it leaves out, beside two slower searches."""

import numpy as np
import pandas as pd

import common
import fastarch
from fastarch.analyses import paths
from fastarch.analyses.paths import Path

MODELS, VARIANTS = 2000, {"depth_scale": np.linspace(1, 1.3, 4)}
VEHICLES = ({"standard": "LM71"}, {"standard": "LM71", "sleepers": 0.6}, {"standard": "HL93-tandem"})
SLOWER = {
    "A search place by place": Path.MECHANISMS_AS_LINES,
    "A crossing for each set of axles": Path.AXLES_WITH_THE_LANE,
}


def random_bridge(seed):
    """Masonry with fill. Every fourth is a viaduct, and half of the others have unequal springings."""
    rng = np.random.default_rng(seed)
    span = rng.uniform(3.5, 16)
    depth = span * rng.uniform(0.04, 0.075) + 0.1
    arch = {"shape": "circle", "measured": "intrados", "span": span, "rise": span * rng.uniform(0.15, 0.45)}
    arch |= {"segments": int(rng.integers(16, 60)), "offset": seed % 2 * span * rng.uniform(-0.04, 0.04)}
    section = {"kind": "masonry", "width": 4, "depth": depth, "unit_weight": 22}
    section |= {"compressive_strength": rng.uniform(2500, 10_000), "friction": rng.uniform(0.45, 0.75)}
    fill = {"depth": rng.uniform(0.2, 1.1), "unit_weight": 18, "dispersal_angle": rng.uniform(22, 40)}
    fill |= {"friction_angle": rng.uniform(28, 42), "mobilisation": rng.uniform(0.15, 0.6)}
    piers = {"spans": 2, "pier_height": rng.uniform(2, 10), "pier_thickness": depth * rng.uniform(2.5, 5)}
    vehicle = VEHICLES[seed % len(VEHICLES)] | {"length": rng.uniform(0.2, 0.5)}
    return fastarch.Model(
        arch=arch, section=section, fill=fill, viaduct=None if seed % 4 else piers, loads={"vehicle": vehicle}
    )


def multipliers(allowed):
    paths.ALLOWED = allowed
    rows = pd.concat(fastarch.solve_many(random_bridge(seed), **VARIANTS) for seed in range(MODELS))
    paths.ALLOWED = ~Path(0)
    return rows.collapse_multiplier.to_numpy()


def measure():
    ours, rows = multipliers(~Path(0)), []
    for name, path in SLOWER.items():
        change = ours / multipliers(~path) - 1
        change = change[np.isfinite(change)]
        rows.append((name, *(f"{(own > 1e-6).sum():,}, by at most {own.max():.2%}" for own in (change, -change))))
    return common.table((f"Of {change.size:,} random masonry bridges, beside", "λ is higher in", "Lower in"), rows)
