"""Quantities, the optimum and the least steel."""

import json
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import linprog
from scipy.special import ellipe

import fastarch
import reference
from arches import ROOT, case, edited, random_section
from fastarch.cli import waiting
from fastarch.reporting.front import undominated
from fastarch.studies import optimum, space

DESIGN = fastarch.load(ROOT / "sweeps/design.toml").replace(run=["collapse", "quantities"])
RING = {"kind": "masonry", "width": 2, "depth": 0.5, "unit_weight": 20}


def quantities(arch, section=RING, **tables):
    return fastarch.solve(
        fastarch.Model(arch=arch, section=section, analysis={"run": "quantities"}, **tables)
    ).quantities


@pytest.mark.parametrize(
    ("arch", "length"),
    [
        ({"shape": "straight", "span": 4, "offset": 3}, 5),
        ({"shape": "circle", "span": 10, "rise": 5}, 5 * np.pi),
        ({"shape": "circle", "span": 8, "rise": 8}, 10 * (np.pi - np.arcsin(0.8))),
        ({"shape": "parabola", "span": 8, "rise": 2}, 4 * (2**0.5 + np.arcsinh(1))),
        ({"shape": "ellipse", "span": 10, "rise": 2}, 10 * ellipe(1 - 0.16)),
        ({"shape": "catenary", "span": 6, "rise": 3 * (np.cosh(1) - 1)}, 6 * np.sinh(1)),
        ({"shape": "sine", "span": np.pi, "rise": 1}, 2 * 2**0.5 * ellipe(0.5)),
        (
            {"shape": "points", "points": [[x, x * (8 - x) / 8] for x in np.linspace(0, 8, 401)]},
            4 * (2**0.5 + np.arcsinh(1)),
        ),
    ],
    ids=lambda value: value["shape"] if isinstance(value, dict) else "",
)
def test_volumes_against_closed_forms(arch, length):
    found = quantities(arch, prices={"volume": 100, "weight": 2})
    assert (found.volume, found.steel_volume, found.weight, found.cost) == pytest.approx(
        (length, 0, 20 * length, 140 * length), rel=1e-8
    )


def test_a_pointed_ring_is_the_difference_of_its_two_outlines():
    def area(radius):  # under two arcs with their centres on the opposite springings
        return radius**2 * np.arccos(3 / radius) - 3 * np.sqrt(radius**2 - 9)

    found = quantities({"shape": "pointed", "span": 6, "rise": 27**0.5})
    assert (found.volume, found.cost) == (pytest.approx(2 * (area(6.25) - area(5.75)), rel=1e-8), None)


def test_laws_and_steel():
    model = fastarch.example().replace(
        run=["quantities"], steel_area=[[0, 0.05], [40, 0.01], [143, 0.03]], dead_factor=2
    )
    found, section = fastarch.solve(model).quantities, model.section

    def along(area):
        return quad(lambda x: area(x) * np.hypot(1, 116 / 143 * (1 - 2 * x / 143)), 0, 143, points=[40])[0]

    assert found.weight == pytest.approx(2.5 * along(lambda x: reference.gross(section, 143, x)[0]), rel=1e-9)
    assert found.steel_volume == pytest.approx(2 * along(lambda x: reference.law(section.steel_area, 143, x)), rel=1e-9)
    tee = random_section(4).section
    beam = quantities({"shape": "straight", "span": 1000}, tee, units="N-mm")
    assert beam.volume == pytest.approx(1000 * (tee.width * tee.slab + tee.web * (tee.depth - tee.slab)))
    assert beam.steel_volume == pytest.approx(1000 * (tee.steel_area + tee.steel_area_top + 500 * len(tee.layers)))


def test_the_front_by_brute_force():
    prices, multipliers = np.random.default_rng(0).integers(0, 30, (2, 200)).astype(float)
    beaten = (
        (prices[:, None] <= prices)
        & (multipliers[:, None] >= multipliers)
        & ((prices - multipliers)[:, None] < prices - multipliers)
    ).any(axis=0)
    kept = undominated(prices, multipliers)
    assert sorted({*zip(prices[~beaten], multipliers[~beaten], strict=True)}) == [
        *zip(prices[kept], multipliers[kept], strict=True)
    ]


RANGES = {
    "rise": (12, 48),
    "depth_crown": (0.5, 3.2),
    "steel_area": (0.002, 0.07),
    "depth_springing": (1, 5),
    "slab": (0.15, 0.45),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "quantity", "target"),
    [
        (2, "volume", 1.5),
        *(pytest.param(*each, marks=pytest.mark.slow) for each in ((4, "steel_volume", 2), (6, "cost", 1.5))),
    ],
)
def test_no_worse_than_a_million_random_variants(count, quantity, target):
    rng, ranges = np.random.default_rng(1), dict(list(RANGES.items())[:count])
    vary = {name: {"start": low, "stop": high} for name, (low, high) in ranges.items()}
    choices = [{"supports": each} for each in ("two-hinged", "fixed")] if count == 6 else [{}]
    model = edited(DESIGN, sweep={"vary": vary | ({"supports": ["two-hinged", "fixed"]} if count == 6 else {})})
    best = fastarch.optimise(model, quantity, target)
    again = fastarch.solve(model.replace(**best.values))
    assert again.collapse.multiplier >= target
    assert getattr(again.quantities, quantity) == pytest.approx(best.objective, rel=1e-12)
    assert best.active_bounds or any(check.active for check in best.checks)
    for choice in choices:
        given = {name: rng.uniform(*ends, 10**6 // len(choices)) for name, ends in ranges.items()}
        rows = fastarch.solve_many(model.replace(**choice), **given)
        assert best.objective <= rows[f"quantities_{quantity}"][rows.collapse_multiplier >= target].min()


def test_an_optimum_in_closed_form():
    """A plastic beam needs the moment q·l²/16 if fixed; the lightest choice of area then has the least weight."""
    beam = fastarch.Model(
        arch={"shape": "straight", "span": 4},
        section={"kind": "plastic", "moment": 30, "area": 1, "unit_weight": 1},
        loads={"vertical": 10},
        sweep={
            "vary": {"area": [3, 2, 5], "supports": ["roller", "fixed"], "span": {"start": 3, "stop": 9, "count": 2}}
        },
    )
    best = fastarch.optimise(beam, "weight", 4)
    assert (best.values, best.objective) == ({"area": 2, "supports": "fixed", "span": 3}, pytest.approx(6))
    assert best.active_bounds == {"span": "start"}
    assert fastarch.optimise(beam, "weight", 4) == best


@pytest.mark.slow
def test_the_command(cli, tmp_path):
    cli("init")
    found = json.loads(
        cli(
            "optimise",
            "argentobel.toml",
            "--minimise",
            "volume",
            "--target",
            6,
            "--json",
            "--out",
            "best.toml",
            "--plot",
            "best.png",
        ).stdout
    )
    assert fastarch.load(tmp_path / "best.toml") == fastarch.example().replace(**found["values"])
    assert (
        "already"
        in cli(
            "optimise", "argentobel.toml", "--minimise", "volume", "--target", 6, "--out", "best.toml", expect=2
        ).stderr
    )
    assert "[prices]" in cli("optimise", "argentobel.toml", "--minimise", "cost", "--target", 6, expect=2).stderr
    text = cli("optimise", "argentobel.toml", "--minimise", "volume", "--target", 60, "--plot", "none.png").stdout
    assert "unreachable" in text
    assert "nothing within the ranges will do" in text


def steel_by_another_program(model, target, least):
    """Dense rows from the reference's statics, with the areas at the sections."""
    cases = [model.in_load_case(each["name"]) for each in model.load_cases]
    x = np.linspace(0, 143, model.arch.segments + 1)
    fine = np.linspace(0, 143, 200_001)
    lengths = [
        np.trapezoid(np.interp(fine, x, hat) * np.hypot(1, 4 * model.arch.rise / 143 * (1 - 2 * fine / 143)), fine)
        for hat in np.eye(x.size)
    ]
    rows, limits, pins = [], [], []
    for number, (own, live) in enumerate((own, live) for own in cases for live in (0, target)):
        forces, place = reference.statics(own), np.eye(2 * len(cases))[number]
        loads = np.array([own.loads.dead_factor, own.loads.live_factor * live])
        loads[1] *= own.loads.dead_factor if own.loads.seismic else 1
        (_, lever, _, _), (_, _, _, crushing) = reference.facets(own.replace(steel_area=0), x)
        for sense, pull in ((1, 1), (-1, 1), (1, -1), (-1, -1)):
            face = sense * forces.moment + pull * lever[:, None] * forces.axial
            steel = np.diag(2 * lever * own.section.steel_strength) * (pull > 0 or own.section.compressed_steel)
            rows.append(np.c_[-steel, np.kron(place, face[:, :3])])
            limits.append((pull < 0) * crushing - face[:, 3:] @ loads)
        pins += [np.r_[0 * x, np.kron(place, row[:3]), -row[3:] @ loads] for row in forces.moment[forces.pins]]
    equal = {"A_eq": np.array(pins)[:, :-1], "b_eq": np.array(pins)[:, -1]} if pins else {}
    free = 6 * len(cases)
    return linprog(
        np.r_[2 * np.array(lengths), np.zeros(free)],
        np.vstack(rows),
        np.concatenate(limits),
        bounds=[(least, None)] * x.size + [(None, None)] * free,
        **equal,
    ).fun


@pytest.mark.parametrize(
    "changes",
    [{}, {"supports": "two-hinged", "compressed_steel": True}, {"supports": "three-hinged", "concrete_strength": 5000}],
)
def test_the_least_steel_against_another_program(changes):
    model = DESIGN.replace(rise=42, segments=40, concrete_strength=3000).replace(**changes)
    layout = fastarch.least_steel(model, 2.5, 0.002)
    assert layout.steel_volume == pytest.approx(steel_by_another_program(model, 2.5, 0.002), rel=1e-5)
    assert layout.points[:, 1].max() > 0.004
    again = fastarch.solve(layout.model)
    assert 2.5 <= again.collapse.multiplier < 2.5001
    assert again.quantities.steel_volume == pytest.approx(layout.steel_volume)


def test_the_least_steel_under_a_moving_load():
    """In a simple beam it is the envelope of the moment, P·x·(l − x)/l, over fy·depth."""
    section = {
        "kind": "box",
        "width": 2,
        "depth": 1,
        "slab": 0.2,
        "steel_area": 0,
        "steel_strength": 4e5,
        "concrete_strength": 3e4,
    }
    arch = {"shape": "straight", "span": 10, "supports": "roller", "segments": 20}
    layout = fastarch.least_steel(fastarch.Model(arch=arch, section=section, loads={"vehicle": {"axles": [100]}}), 2)
    assert layout.steel_volume == pytest.approx(2 * 200 * 10**2 / 6 / 4e5, rel=0.01)
    assert 2 <= layout.multiplier < 2.003


def test_no_steel_helps_concrete_that_crushes():
    assert fastarch.least_steel(fastarch.example(), 20).status == "unreachable"
    with pytest.raises(fastarch.InputError, match="box"):
        fastarch.least_steel(case("stone-cart"), 1)


def test_the_optimum_is_the_same_with_any_workers_and_is_told_on_the_way(monkeypatch):
    monkeypatch.setattr(space, "_WORTH_A_THREAD", 1.0)
    monkeypatch.setattr(optimum, "_SEARCH_MICROSECONDS", 1.0)
    monkeypatch.setattr(optimum, "_SAMPLE_MICROSECONDS", 1.0)
    threads, solved, bests, steps = set(), space.Space._solved, [], []
    monkeypatch.setattr(space.Space, "_solved", lambda *given: threads.add(threading.get_ident()) or solved(*given))
    alone = fastarch.optimise(fastarch.example(), "volume", 6, workers=1)
    assert len(threads) == 1
    shared = fastarch.optimise(
        fastarch.example(), "volume", 6, workers=3, on_best=bests.append, progress=lambda *step: steps.append(step)
    )
    assert len(threads) > 1
    assert shared == alone
    assert bests == sorted(bests, reverse=True) and bests[0] > bests[-1] == pytest.approx(shared.objective)
    assert steps == sorted(steps) and steps[-1][0] == steps[-1][1]
    with pytest.raises(fastarch.InputError, match="workers: give from 1"):
        fastarch.optimise(fastarch.example(), "volume", 6, workers=0)


def test_the_time_left_follows_the_pace_since_the_first_step(monkeypatch):
    clock = iter([0.0, 30.0, 34.0, 35.0])
    monkeypatch.setattr(waiting, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    status = waiting.Status("steps")
    status(0, 100)
    status(20, 100)
    status.keep_best(1170.25)
    assert (
        status.line() == "Working: 35 s, 20 of 100 steps, up to about 16 s left; best so far 1170.25. Ctrl-C stops it."
    )
