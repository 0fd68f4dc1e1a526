"""A deck, posts, ties and springs, against HiGHS and the stiffness method on a model of its own, and closed forms."""

import json

import numpy as np
import pytest

import fastarch
from arches import CASES, case, with_tables
from whole_bridge import Bridge, random_frame, rectangle

OPENSEES = json.loads((CASES / "opensees-frames.json").read_text())  # written by bench/frames.py


def solved(model, name, **changes):
    return fastarch.solve(model.replace(run=[name], **changes))[name]


def at_nodes(bridge, own, name):
    return np.interp(bridge.x, own["x"], own[name])


@pytest.mark.parametrize(
    ("name", "first_yield", "buckling", "nonlinear"),
    [
        ("deck-stiffened", 7.848, 3.766, 4.056),
        ("deck-bowstring", 5.430, 11.914, 5.946),
        ("tied-rib", 8.072, 7.314, 5.265),
    ],
)
def test_the_figures_of_the_cases(name, first_yield, buckling, nonlinear):
    result = fastarch.solve(case(name).replace(run=["elastic", "buckling", "nonlinear"]))
    assert result.elastic.first_yield_live == pytest.approx(first_yield, rel=0.01)
    assert result.buckling.multiplier == pytest.approx(buckling, rel=0.01)
    assert result.nonlinear.multiplier == pytest.approx(nonlinear, rel=0.015)


def test_collapse_is_that_of_highs():
    failing = set()
    for model in map(random_frame, range(40)):
        bridge, result = Bridge(model), solved(model, "collapse")
        expected = bridge.limit(bridge.live_load())
        assert (result.multiplier or -1) == pytest.approx(expected, rel=1e-6), model
        if expected > 0:
            assert result.lower <= result.multiplier <= result.upper < result.lower * (1 + 1e-7)
            failing |= {(hinge.member, hinge.cause) for hinge in result.hinges}
    bars = {("post", "yield"), ("post", "crushing"), ("post", "slack"), ("tie", "slack")}
    assert failing >= {("arch", "yield"), ("deck", "yield"), *bars}


def whole_load(model, live):
    """The downward and the rightward force, and their clockwise moment about the left springing."""
    bridge = Bridge(model)
    held, nodal = (dead + live * own for dead, own in zip(bridge.dead_load(), bridge.live_load(), strict=True))
    forces = nodal - np.bincount(bridge.dofs.ravel(), held.ravel(), bridge.size)
    used = np.unique(bridge.node_dofs[:, 0]) // 3
    x, y, _ = forces[:-1].reshape(-1, 3)[used].T
    couples = forces[2:-1:3].sum() + forces[-1]
    return -y.sum(), x.sum(), -(bridge.z[used].real @ y - bridge.z[used].imag @ x + couples)


def held_by(model, reactions, bearings):
    """The same three, from the supports."""
    span, level = model.arch.span, model.deck.level if model.deck else 0
    supports = [(reactions.left, 0, 0, -1), (reactions.right, span, 0, 1)]
    supports += [(bearings.left, 0, level, 0), (bearings.right, span, level, 0)] if bearings else []
    moment = sum(x * own.vertical - y * own.horizontal + sense * own.moment for own, x, y, sense in supports)
    return sum(own.vertical for own, *_ in supports), -sum(own.horizontal for own, *_ in supports), moment


def test_the_supports_hold_the_whole_bridge():
    for model in map(random_frame, range(20)):
        result = fastarch.solve(model.replace(run=["collapse", "elastic", "nonlinear"]))
        states = [(0, result.elastic.reactions_dead, result.elastic.deck_reactions_dead)]
        if result.collapse.status == "ok":
            states.append((result.collapse.lower, result.collapse.reactions, result.collapse.deck_reactions))
        for live, *supports in states:
            assert held_by(model, *supports) == pytest.approx(whole_load(model, live), rel=1e-7, abs=1e-5)
        if (bent := result.nonlinear).status == "ok":
            is_said = "traced_multiplier" in (bent.warning or "")
            expected = whole_load(model, bent.traced_multiplier if is_said else bent.multiplier)[:2]
            assert held_by(model, bent.reactions, bent.deck_reactions)[:2] == pytest.approx(expected, rel=2e-3, abs=1)


@pytest.mark.parametrize("seed", [*range(6), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(6, 24))])
def test_the_linear_analyses_are_those_of_the_stiffness_method(seed):
    model = with_tables(random_frame(seed, 96), service={"steel_stress": 2e5})
    bridge = Bridge(model)
    result = fastarch.solve(model.replace(run=["elastic", "service", "buckling", "shakedown"]))
    elastic = result.elastic
    (moves, dead, bars), (_, live, _) = bridge.solve([bridge.dead_load(), bridge.live_load()])
    size = max(np.abs(bridge.moments(dead)).max(), np.abs(bridge.moments(live)).max())
    for forces, name in ((dead, "moment_dead"), (live, "moment_live")):
        for own, expected in zip((vars(elastic), elastic.deck), bridge.moments(forces), strict=False):
            assert at_nodes(bridge, own, name) == pytest.approx(expected, abs=3e-3 * size)
    within = max(2e-3 * np.abs(bars).max(), 1e-9 * size / model.arch.span)  # a tie between held supports has no force
    assert [bar.force for bar in (*elastic.posts, *elastic.ties)] == pytest.approx(bars, abs=within)
    sag = -moves[bridge.node_dofs[-len(bridge.x) :, 1]]
    assert np.interp(bridge.x, *result.service.deflections.T[:2]) == pytest.approx(sag, abs=5e-3 * np.abs(sag).max())
    assert result.buckling.multiplier == pytest.approx(bridge.buckling(), rel=2e-3)
    assert (result.shakedown.multiplier or -1) == pytest.approx(bridge.shakedown(), rel=3e-3)


@pytest.mark.parametrize("seed", range(12, 18))
def test_the_envelope_of_every_kind_of_load(seed):
    """The lane, a vehicle whose second axle stands between nodes, a temperature; and a spread."""
    model = random_frame(seed, 48)
    spacing = 5 * model.arch.span / 96
    loads = {"patch": [], "point": [], "lane": 12, "temperature": [-25, 15], "spread": 0.01}
    model = with_tables(model, loads=loads | {"vehicle": {"axles": [300, 200], "spacings": [spacing]}})
    bridge, result = Bridge(model, 96), solved(model, "elastic")

    def moments(loads, **imposed):
        return np.array([bridge.moments(forces)[-1] for _, forces, _ in bridge.solve(loads, **imposed)])

    lane = moments([bridge.spread(start, start + 2 * bridge.x[1], 12) for start in bridge.x[:-1:2]])
    unit = np.pad(moments([bridge.point(x, 1) for x in bridge.x]), ((5, 5), (0, 0)))
    vehicle, warm = 300 * unit[:-5] + 200 * unit[5:], moments([bridge.spread(0, 0, 0)], heat=1e-5)[0]
    greatest = moments([bridge.dead_load()], spread=0.01)[0] + np.maximum(lane, 0).sum(0) + vehicle.max(0)
    greatest += np.maximum(-25 * warm, 15 * warm)
    own = result.deck or {"x": result.x, "moment_greatest": result.envelopes["moment"][1]}
    nodes = np.isclose(bridge.x[:, None], own["x"]).any(axis=1)
    assert at_nodes(bridge, own, "moment_greatest")[nodes] == pytest.approx(greatest[nodes], abs=3e-3 * greatest.max())


def test_influence_lines_of_a_frame():
    model = with_tables(case("deck-stiffened").replace(segments=60), analysis={"influence_at": [15]})
    bridge, lines = Bridge(model, 180), solved(model, "elastic").influence
    arch, deck = np.array(
        [bridge.moments(each[1]) for each in bridge.solve([bridge.point(x, 1) for x in bridge.x[::3]])]
    ).T[45]
    (section,) = lines.sections
    for ours, theirs in ((section.moment, arch), (section.deck_moment, deck)):
        assert np.interp(bridge.x[::3], lines.load_x, ours) == pytest.approx(theirs, abs=5e-3 * np.abs(theirs).max())


@pytest.mark.parametrize("seed", OPENSEES)
def test_the_peak_is_that_of_opensees(seed):
    assert solved(random_frame(int(seed), 96), "nonlinear").multiplier == pytest.approx(OPENSEES[seed], rel=0.015)


def test_a_very_weak_deck_hands_its_loads_to_the_bare_arch():
    arch = {"span": 60, "rise": 12, "segments": 60, "imperfection": 0}
    section, places = rectangle(0.3, 0.6, "parabolic"), np.arange(10, 60, 10)
    points = [{"at": x, "vertical": 500, "dead": True} for x in places] + [{"at": 20, "vertical": 300}]
    bare = fastarch.Model(
        arch=arch, section=section, loads={"point": points}, analysis={"run": ["collapse", "elastic", "shakedown"]}
    )
    weak = {"kind": "plastic", "moment": 1e-3, "area": 0.1, "inertia": 1e-11, "modulus": 2.1e8}
    ours, theirs = map(fastarch.solve, (with_tables(bare, deck={"level": 14, "posts": 5, "section": weak}), bare))
    assert ours.collapse.multiplier == pytest.approx(theirs.collapse.multiplier, rel=1e-5)
    assert ours.shakedown.multiplier == pytest.approx(theirs.shakedown.multiplier, rel=1e-4)
    assert ours.elastic.moment_live == pytest.approx(theirs.elastic.moment_live, abs=1e-3)


@pytest.mark.parametrize("name", ["elastic", "buckling", "nonlinear", "shakedown"])
def test_stiff_springs_and_a_rigid_tie_give_the_bare_arch(name):
    tied = with_tables(case("tied-rib").replace(segments=80, imperfection=0.05), tie=None)
    field = "first_yield_live" if name == "elastic" else "multiplier"
    for bare, frame in (
        (tied.replace(supports="two-hinged"), fastarch.Model(**tied.model_dump(exclude_unset=True) | {"tie": {}})),
        (
            tied.replace(supports="fixed"),
            tied.replace(supports="fixed", support_stiffness=1e14, support_rotation_stiffness=1e15),
        ),
    ):
        assert getattr(solved(frame, name), field) == pytest.approx(getattr(solved(bare, name), field), rel=2e-4)


def test_a_three_hinged_thrust_is_what_the_tie_must_hold():
    """With next to no plastic moment, a funicular load can grow until w·l²/(8·f) is the tie's strength."""
    model = case("tied-rib").replace(moment=1e-3, squash_load=1e9, segments=40)
    result = solved(with_tables(model, loads={"patch": [], "vertical": 10}), "collapse")
    assert result.multiplier == pytest.approx((5200 * 8 * 8 / 40**2 - 60) / 10, rel=1e-5)
    assert ("tie", "yield") in [(hinge.member, hinge.cause) for hinge in result.hinges]
    assert (result.tie_force, result.thrust) == pytest.approx((5200, 0), abs=1e-4)


def test_a_hanger_goes_slack_and_the_linear_analyses_say_so():
    model = with_tables(case("deck-bowstring").replace(segments=48), service={"steel_stress": 3e5})
    lifted = with_tables(model, loads={"dead": 20, "patch": [], "point": [{"at": 18, "vertical": -900}]})
    linear = ["elastic", "service", "shakedown", "buckling"]
    assert all("slack" in each.warning for each in fastarch.solve(lifted.replace(run=linear)).values())
    assert not any("slack" in (each.warning or "") for each in fastarch.solve(model.replace(run=linear)).values())
    assert solved(lifted, "elastic").post_force_min < -10
    assert solved(lifted, "nonlinear").post_force_min == pytest.approx(0, abs=1e-2)


@pytest.mark.parametrize("posts", [4, 5, 6, 7])
def test_a_slack_hanger_sets_no_first_yield_at_either_end(posts):
    """The last bar is copied to fill a pack."""
    model = case("deck-bowstring").replace(segments=48, posts=posts)
    first, last = (
        solved(with_tables(model, loads={"dead": 20, "patch": [], "point": [{"at": at, "vertical": -2e3}]}), "elastic")
        for at in (72 / (posts + 1), 72 - 72 / (posts + 1))
    )
    assert last.posts[-1].least < 0
    assert (last.first_yield_live, last.first_yield_all) == pytest.approx(
        (first.first_yield_live, first.first_yield_all)
    )


@pytest.mark.parametrize("lift", [-300, 300])
def test_a_tie_that_is_pushed_sets_no_first_yield(lift):
    """A rigid one on a roller makes a two-hinged arch."""
    loads = {"dead": 1, "patch": [], "point": [{"at": 20, "vertical": lift}]}
    rib = with_tables(case("tied-rib").replace(segments=48), loads=loads, tie={"stiffness": None, "strength": None})
    tied, held = solved(rib, "elastic"), solved(with_tables(rib, tie=None), "elastic", supports="two-hinged")
    assert (tied.ties[0].least < 0) == (lift < 0)
    assert (tied.first_yield_live, tied.first_yield_all) == pytest.approx((held.first_yield_live, held.first_yield_all))


def test_a_tie_holds_an_arcade_on_slender_buttresses():
    viaduct = {"spans": 2, "abutment_height": 4, "abutment_thickness": 0.9, "pier_height": 4}
    loads = {"vehicle": None, "point": [{"at": 2.5, "vertical": 100}]}
    model = with_tables(fastarch.example("viaduct"), viaduct=viaduct, loads=loads, fill={"friction_angle": None})
    assert solved(model, "collapse").status == "fails_under_dead_load"
    weak, strong = (solved(with_tables(model, tie={"strength": force}), "collapse") for force in (700, 5000))
    assert 0 < weak.multiplier < strong.multiplier
    (stretched,) = [hinge for hinge in weak.hinges if hinge.member == "tie" and hinge.cause == "yield"]
    assert weak.ties[stretched.section].force == weak.tie_force == pytest.approx(700)


@pytest.mark.parametrize("level", [None, 0.8])
def test_a_tie_is_the_same_among_blocks_and_in_a_frame(level):
    """Fill with no mobilisation does not push, but is solved as blocks."""
    tables = {
        "loads": {"vehicle": None, "point": [{"at": 2, "vertical": 100}]},
        "tie": {"strength": 40, "level": level},
    }
    model = with_tables(fastarch.example("masonry").replace(run=["collapse"]), **tables)
    blocks = solved(model, "collapse", mobilisation=0)
    frame = solved(with_tables(model, fill={"friction_angle": None}), "collapse")
    assert blocks.multiplier == pytest.approx(frame.multiplier, rel=1e-7)
    assert blocks.reactions.left.vertical == pytest.approx(frame.reactions.left.vertical, rel=1e-5)


def test_quantities_count_every_member():
    model = case("deck-stiffened").replace(unit_weight=77, deck_unit_weight=70, post_weight=2)
    found, alone = solved(model, "quantities"), solved(with_tables(model, deck=None), "quantities")
    posts = sum(13 - 48 * s * (1 - s) for s in np.arange(1, 10) / 10)
    assert (found.deck_volume, found.post_length) == pytest.approx((9, posts))
    assert (found.volume, found.weight) == pytest.approx((alone.volume + 9, alone.weight + 9 * 70 + 2 * posts))


def test_the_count_of_posts_and_the_deck_can_be_varied():
    model = case("deck-stiffened").replace(segments=40)
    rows = fastarch.solve_many(model, posts=[3, 9, 200, 0, 501], deck_moment=[9e3, 1e4, 1.1e4, 1e4, 1e4])
    assert list(rows.collapse_status) == ["ok"] * 3 + ["invalid"] * 2
    bridge = Bridge(model.replace(posts=3, deck_moment=9e3, interaction="linear", deck_interaction="linear"))
    assert solved(bridge.model, "collapse").multiplier == pytest.approx(bridge.limit(bridge.live_load()), rel=1e-6)
    for row in rows[:3].itertuples():
        assert (
            row.collapse_multiplier
            == solved(model, "collapse", posts=row.posts, deck_moment=row.deck_moment).multiplier
        )
    sized = fastarch.size(model, "deck_moment", target=6)
    assert solved(model, "collapse", deck_moment=sized.value).multiplier == pytest.approx(6, rel=1e-5)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"deck": {"posts": [10, 70]}}, "a post is off the deck"),
        ({"deck": {"posts": [[10, -2]]}}, "a post is off the arch"),
        ({"deck": {"posts": [10, 20, 10]}}, "two posts are in one place"),
        ({"deck": {"posts": 501}}, "500"),
        ({"deck": {"ends": "rigid"}}, "lies at their level"),
        ({"deck": {"section": {"kind": "masonry", "width": 1, "depth": 1}}}, "a deck must bend"),
        ({"arch": {"supports": "tied"}}, r"add a \[tie\]"),
        ({"arch": {"support_rotation_stiffness": 1e5}}, "no springing is fixed"),
        ({"tie": {"level": 12}}, "at the crown"),
        ({"fill": {"depth": 1, "unit_weight": 18, "width": 2}}, r"a deck and a \[fill\]"),
        ({"analysis": {"run": ["creep"]}, "creep": {"case": "arch", "alpha": 2}}, r"creep does not take a \[deck\]"),
        ({"analysis": {"run": ["thrust"]}}, r"thrust does not take a \[deck\]"),
        ({"analysis": {"run": ["elastic"]}, "section": {"modulus": None}}, "section.modulus"),
        ({"analysis": {"run": ["elastic"]}, "tie": {"strength": 9}, "loads": {"spread": 0.01}}, "tie.stiffness"),
    ],
)
def test_a_frame_that_is_refused(tables, words):
    with pytest.raises(fastarch.InputError, match=words):
        with_tables(case("deck-stiffened"), **tables)


def test_a_frame_that_hangs_far_past_its_collapse_load_warns():
    model = random_frame(7).replace(run=["collapse", "nonlinear"])
    result = fastarch.solve(model)
    assert result.nonlinear.multiplier > result.collapse.multiplier
    assert "a twentieth" in result.nonlinear.warning
    assert solved(case("deck-bowstring"), "nonlinear").warning is None
