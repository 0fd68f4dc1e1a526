"""The proof of the lane's worst pattern, against every pattern laid as patches."""

import itertools
from functools import partial

import numpy as np
import pytest

import fastarch
from arches import case, edited, random_arch
from fastarch.analyses import ONE, structures
from fastarch.batch.bridge import is_of_blocks
from fastarch.solving.model import variants_of
from fastarch_kernels.batch import select
from fastarch_kernels.core.jit import entry
from fastarch_kernels.programs.certificate import certify
from fastarch_kernels.programs.four.warm_start import cold_start
from fastarch_kernels.programs.goal import goal_of
from fastarch_kernels.programs.program import interior_point
from fastarch_kernels.structure.lane import PATTERN
from fastarch_kernels.structure.loading import Loading, given_placing
from fastarch_kernels.structure.members import divide_lane, statics_under, whole_forces
from fastarch_kernels.traffic.proof.room import find_room
from fastarch_kernels.traffic.proof.traffic import proved_worst
from fastarch_kernels.traffic.worst_loading import WorstLoading
from lane_patterns import every_pattern

UNPROVED = "a search found"
LM1 = {"patch": [], "vehicle": {"standard": "LM1"}}


@entry
def _finds_room(structure, batch, room, pattern, multiplier):
    """About any pattern, with no search before it that could already show the claim to be false."""
    v = select(batch, 0)
    loading = Loading(given_placing(v), divide_lane(structure, v, room.lane))
    for i in range(loading.lane.segments):
        room.lane[PATTERN, i] = pattern[i]
    statics = statics_under(structure, v, loading)
    dead = goal_of(v).dead + goal_of(v).dead_rate * multiplier
    state, slack = interior_point(structure, v, statics, dead, multiplier, 0, False)
    moving = statics.frame.columns // 3, 2 * statics.frame.columns // 3
    whole = whole_forces(structure, state)
    return slack > 0.0, find_room(structure, v, loading, room.proof, statics.frame, whole, multiplier, moving)


def scratch_for(model):
    variants = variants_of(model.replace(prove_lane=True))
    batch, ((domain, _),) = variants.batch(ONE), model.section.domains(variants.v)
    new = structures.new_blocks if is_of_blocks(variants.v) else structures.new_ring
    structure = new(variants, ONE, domain, batch.points)
    return structure, batch, structures.room_for(structure, variants, ONE)


def bare(kind):
    for seed in range(0, 35, 2):
        model = edited(random_arch(seed, (kind,)), loads={"patch": []}).replace(segments=8, lane=9)
        yield model, *every_pattern(model, 9)


def under(model, **vehicle):
    return edited(edited(model, loads={"vehicle": None, "patch": []}), loads={"vehicle": vehicle})


def filled():
    masonry = fastarch.example("masonry").replace(run=["collapse"], segments=9)
    for at, rise in itertools.product((0.5, 2, 3.6), (1.8, 3, 4)):
        model = under(masonry, axles=[200], at=at).replace(rise=rise, lane=40)
        yield model, *every_pattern(model, 40)


def by_rail():
    """The lane of LM71 leaves a gap, which here cuts segments in two."""
    section = {"kind": "plastic", "moment": 4000, "squash_load": 30_000, "interaction": "parabolic"}
    rib = fastarch.Model(arch={"span": 30, "rise": 6, "segments": 9}, section=section, loads={"dead": 60})
    for at, supports in itertools.product((-2, 3, 11), ("fixed", "two-hinged", "fixed-hinged")):
        axles = under(rib, axles=[250] * 4, spacings=[1.6] * 3, at=at).replace(supports=supports)
        train = under(axles, standard="LM71", at=at, omit_relieving=False)
        yield train, *every_pattern(axles, 80, gap=(at - 0.8, at + 5.6))


FAMILIES = {kind: partial(bare, kind) for kind in ("box", "masonry", "plastic", "rc")}
FAMILIES |= {"filled": filled, "by rail": by_rail}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_claim_just_above_the_worst_pattern_is_never_proved(family):
    rng = np.random.default_rng(0)
    false_claims, true_claims = [], []
    for model, patterns, rows in FAMILIES[family]():
        multipliers = rows.collapse_multiplier.fillna(np.inf).to_numpy()
        if not (set(rows.collapse_status) <= {"ok", "no_mechanism"} and 0 < (least := multipliers.min()) < np.inf):
            continue
        for k in (*np.argsort(multipliers)[1:4], *rng.integers(len(patterns), size=2)):
            false_claims.append(_finds_room(*scratch_for(model), patterns[k], 1.00001 * least))
        true_claims.append(_finds_room(*scratch_for(model), patterns[multipliers.argmin()], 0.99999 * least)[1])
    is_carried_by_its_pattern, is_proved = np.transpose(false_claims)
    assert is_carried_by_its_pattern.sum() >= 20 and not is_proved.any()
    assert np.mean(true_claims) > 0.5  # or the false ones would show nothing


@pytest.mark.parametrize(
    "model",
    [
        fastarch.example("masonry"),
        edited(fastarch.example(), loads=LM1),
        edited(case("slender-rc-slab", run=["collapse"], segments=20), loads=LM1),
    ],
    ids=["masonry", "box", "rc"],
)
def test_a_solve_under_lm1_is_proved_and_a_batch_on_request(model):
    result = fastarch.solve(model)
    assert all(each.lane_proved for each in result.values())
    assert not any(UNPROVED in text for text in result.distinct_notices)
    unasked, asked = (fastarch.solve_many(each).iloc[0] for each in (model, model.replace(prove_lane=True)))
    assert (unasked.collapse_lane_proved, asked.collapse_lane_proved) == (False, True)
    assert unasked.filter(regex="^(?!.*proved)").equals(asked.filter(regex="^(?!.*proved)"))


def test_a_batch_counts_the_variants_that_are_not_proved(caplog):
    model = edited(fastarch.example(), loads=LM1).replace(vehicle_at=40)
    rows = fastarch.solve_many(model, prove_lane=["true", "false", "true"])
    assert rows.collapse_lane_proved.tolist() == [True, False, True]
    assert [UNPROVED in text for text in caplog.messages if "(1 of 3 variants)" in text] == [True]


@pytest.mark.parametrize(
    "model",
    [
        fastarch.example("masonry").replace(prove_lane=False),
        edited(fastarch.example("viaduct"), loads={"vehicle": None, "lane": 30}).replace(prove_lane=True),
        edited(fastarch.example("deck"), loads={"lane": 3}).replace(prove_lane=True, run=["collapse"]),
    ],
    ids=["not wanted", "viaduct", "deck"],
)
def test_a_run_says_where_it_has_no_proof(model):
    result = fastarch.solve(model)
    assert result.collapse.lane_proved is False
    assert any(UNPROVED in text for text in result.warnings["collapse"])


def test_the_proof_is_of_every_load_case():
    cases = [{"name": "light", "dead_factor": 0.9}, {"name": "heavy", "prove_lane": False, "live_factor": 0.5}]
    model = edited(fastarch.example(), loads=LM1).replace(vehicle_at=40)
    result = fastarch.solve(fastarch.Model(**model.model_dump() | {"load_cases": cases}))
    assert (result.collapse.load_case, result.collapse.lane_proved) == ("light", False)
    assert any(UNPROVED in text for text in result.warnings["collapse"])


def test_a_rating_is_proved_under_each_of_its_vehicles():
    rating = {"levels": [{"name": "all", "vehicles": [{"standard": "LM1"}, {"axles": [100]}]}], "required": 1}
    model = fastarch.Model(
        **fastarch.example("masonry").model_dump() | {"rating": rating, "analysis": {"run": "rating"}}
    )
    for prove_lane in (True, False):
        warnings = fastarch.solve(model.replace(prove_lane=prove_lane)).warnings["rating"]
        assert any(UNPROVED in text for text in warnings) != prove_lane


@entry
def _corrected(structure, batch, room, pattern):
    """As if the search had ended at this pattern."""
    v = select(batch, 0)
    loading = Loading(given_placing(v), divide_lane(structure, v, room.lane))
    for i in range(loading.lane.segments):
        room.lane[PATTERN, i] = pattern[i]
    found = certify(structure, v, statics_under(structure, v, loading), cold_start())
    missed = WorstLoading(loading.placing, loading.lane.segments, found.multiplier, 0.0)
    worst, carried = proved_worst(structure, v, room, missed, cold_start())
    return found.multiplier, worst.least, carried


@pytest.mark.parametrize("half", [0, 1])
def test_a_worse_pattern_that_the_proof_meets_replaces_the_search_s(half):
    """Each half of the span is the worst pattern for its own mechanism, but one half is the weaker."""
    steel = [0.02, 0.03, 0.035][:: 1 - 2 * half]
    model = edited(fastarch.example(), loads={"patch": [], "lane": 5}, section={"steel_area": steel})
    model = model.replace(segments=10, concrete_strength=1e9)
    patterns, rows = every_pattern(model, 5)
    least = rows.collapse_multiplier.min()
    other_half = patterns[rows.collapse_multiplier.idxmin(), ::-1].copy()
    searched, corrected, carried = _corrected(*scratch_for(model), other_half)
    assert searched > 1.01 * least
    assert (corrected, carried) == (pytest.approx(least, rel=1e-9), pytest.approx((1 - 1e-6) * least, rel=1e-9))
