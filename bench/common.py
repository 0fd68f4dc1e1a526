"""What the benchmarks share. They borrow their independent models from the tests."""

import logging
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests/support"))

logging.getLogger("fastarch").setLevel(logging.ERROR)

ROUNDS = 9
NARROW = {"rise": (20, 40), "depth_crown": (1.5, 3), "steel_area": (0.02, 0.05)}


class Row(NamedTuple):
    """Microseconds a variant."""

    name: str
    ours: float
    peer_name: str
    peer: float
    target: str = ""


def race(*runners, rounds=ROUNDS):
    """The best time of each (call, variants) pair. They take turns, so a busy spell of the machine slows all alike."""
    best = np.full(len(runners), np.inf)
    for _ in range(rounds):
        for k, (call, count) in enumerate(runners):
            began = time.perf_counter()
            call()
            best[k] = min(best[k], (time.perf_counter() - began) * 1e6 / count)
    return best.tolist()


def random_variants(ranges, count):
    rng = np.random.default_rng(0)
    return {name: rng.uniform(*ends, count) for name, ends in ranges.items()}


def box_variants(count):
    return random_variants(NARROW, count)


def first_models(model, variants, count):
    return [model.replace(**{name: column[k] for name, column in variants.items()}) for k in range(count)]


def check_same(ours, theirs, tolerance):
    np.testing.assert_allclose(np.asarray(ours)[: len(theirs)], theirs, rtol=tolerance)


def table(header, rows):
    return "\n".join(f"| {' | '.join(line)} |" for line in (header, ["---"] * len(header), *rows))


def at_least(target, measured):
    return f"≥ {target}" + ", **missed**" * bool(measured < target) if target else ""


def at_most(target, measured):
    return f"≤ {target}" + ", **missed**" * bool(measured > target) if target else ""


def without_targets(text):
    """The manual gives what was measured. The targets are printed only."""
    lines = [line.split("|") for line in text.splitlines()]
    header = next((line for line in lines if len(line) > 1), [])
    dropped = [k for k, name in enumerate(header) if name.startswith(" Target")]
    return "\n".join("|".join(cell for k, cell in enumerate(line) if k not in dropped) for line in lines)
