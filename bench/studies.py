"""What links and a tolerance cost a sweep, and `reliability` beside plain sampling."""

import tempfile

import numpy as np

import fastarch
from arches import case, edited, random_arch, random_box
from common import at_least, at_most, box_variants, check_same, race, table

LINKS = {
    "rise": "rise_ratio * span",
    "depth_crown": "depth_ratio * span",
    "depth_springing": "1.6 * depth_crown",
    "queue_stop": "span / 2",
}


def _links(count=200_000):
    starter, plain = fastarch.example(), box_variants(count)
    linked = edited(starter, variables={"rise_ratio": 0.2, "depth_ratio": 0.014}, links=LINKS, sweep={"vary": {}})
    ratios = {"rise_ratio": plain["rise"] / 143, "depth_ratio": plain["depth_crown"] / 143}
    ratios["steel_area"] = plain["steel_area"]
    by_hand = plain | {"depth_springing": 1.6 * plain["depth_crown"]}
    calls = [(linked, ratios), (starter, plain), (starter, by_hand)]
    check_same(*(fastarch.solve_many(model, **given).collapse_multiplier for model, given in calls[::2]), 1e-9)
    ours, *others = race(*((lambda m=model, g=given: fastarch.solve_many(m, **g), count) for model, given in calls))
    for name, other in zip(("that of the starter", "that of the same columns made by hand"), others, strict=True):
        yield f"Rate with four links ÷ {name}", f"{other / ours:.0%}", at_least(0.85, other / ours)


def _tolerance(count=2000):
    starter, variants = fastarch.example(), box_variants(count)
    refined = edited(starter, sweep={"tolerance": 1e-3})
    ours, each = race(
        (lambda: fastarch.solve_many(refined, **variants), count), (lambda: fastarch.converge(starter), 1), rounds=3
    )
    yield "A variant of the starter with `tolerance = 0.001`", f"{ours:.0f} µs: 1/{each / ours:.0f} of `converge`", ""
    covered, enough, ratios = [], [], []
    for model in [*map(random_box, range(1000, 1300)), *map(random_arch, range(1000, 1420))]:
        row = fastarch.solve_many(edited(model, sweep={"tolerance": 1e-3})).astype(object).iloc[0]
        if row.collapse_extrapolated > 0:
            fine = fastarch.solve_many(model, segments=100_000).collapse_multiplier[0]
            covered.append(abs(row.collapse_extrapolated - fine) <= row.collapse_error)
        if row.collapse_extrapolated > 0 and isinstance(row.collapse_segments, int):
            own = fastarch.solve_many(model, segments=row.collapse_segments).collapse_multiplier[0]
            enough.append(abs(own - fine) <= 1e-3 * fine)
            ratios.append(row.collapse_segments / (fastarch.converge(model).segments or np.nan))
    share = np.mean(covered)
    yield f"Of {len(covered)} random arches, `_error` covers 100,000 segments", f"{share:.1%}", at_least(0.95, share)
    yield f"Of the {len(enough)} that get `_segments`, those meet the tolerance", f"{np.mean(enough):.1%}", ""
    low, middle, high = np.nanquantile(ratios, [0.05, 0.5, 0.95])
    yield "`_segments` ÷ those of `converge`: median, and 5 to 95 %", f"{middle:.2f}; {low:.2f} to {high:.2f}", ""


def _reliability():
    model = case("two-mechanisms")
    found = [fastarch.reliability(edited(model, sweep={"seed": seed})) for seed in range(20)]
    with tempfile.TemporaryDirectory() as folder:
        plain = fastarch.sweep(model, folder).failure_probability()
    probabilities, variation = np.array([each.probability for each in found]), found[0].coefficient_of_variation
    interval = f"{plain.estimate:.4g}; 95 % interval {plain.low:.3g} to {plain.high:.3g}"
    yield "Two mechanisms: probability from 10⁸ plain samples", interval, ""
    mean, scatter = probabilities.mean(), probabilities.std(ddof=1)
    measured = f"{mean:.4g} (β = {found[0].beta:.2f}), with a scatter of {scatter / mean:.1%}"
    yield f"The same from {found[0].solves:,} solves, over 20 seeds", measured, ""
    yield "Its stated coefficient of variation", f"{variation:.1%}", at_most(0.05, variation)


def measure():
    return table(("Study", "Measured", "Target"), [*_links(), *_tolerance(), *_reliability()])
