"""The relations on a few random models of all keys. `make net` tries many more."""

import pytest
from pydantic import BaseModel

import fastarch
import relations
from any_model import Dice, any_tables

# How many models a relation gets, and the least count of results with the status "ok" that it must compare.
TRIED = {
    relations.every_way_gives_the_same: (40, 30),
    relations.links_are_a_table_made_by_hand: (20, 40),
    relations.rows_in_any_order: (40, 60),
    relations.mirror_image: (60, 30),
    relations.other_units: (40, 30),
    relations.moving_is_worse_than_parked: (60, 6),
    relations.a_lane_is_worse_than_patches: (60, 6),
    relations.first_yield_then_shakedown_then_collapse: (80, 6),
    relations.a_sweep_is_a_batch: (8, 12),
    relations.it_is_drawn_and_reported: (5, 4),
}


@pytest.mark.parametrize("relation", [*relations.QUICK, *relations.SLOW], ids=lambda relation: relation.__name__)
def test_the_relation_holds(relation):
    models, least = TRIED[relation]
    assert sum(relation(any_tables(seed), Dice(seed)) for seed in range(models)) >= least


# The relation of units sets `units`, and the others say nothing of the bridge, or come from `in_load_case`.
NOT_DRAWN = {"units", "sweep", "shaped_for"}


@pytest.mark.parametrize(
    ("seed", "relation"),
    [
        (119, relations.other_units),  # a temperature that strains no member of a bowstring
        (368, relations.other_units),  # a load of points, which the arch under a deck does not take
        (547, relations.mirror_image),  # an axle on the very end of an extrados, beside a hinge
        (549, relations.mirror_image),  # a prop in creep, on an arch that is measured at a face
        (770, relations.other_units),  # rc with fill that resists read its scratch space
        (1080, relations.other_units),  # a funicular load that does no work
        (2192, relations.a_lane_is_worse_than_patches),  # thrust, where the dead load alone is worse
        (2452, relations.mirror_image),  # an axle that passes a crown hinge beside a lane
        (7443, relations.moving_is_worse_than_parked),  # most places and patterns make no mechanism
    ],
)
def test_a_model_that_once_broke_a_relation(seed, relation):
    relation(any_tables(seed), Dice(seed))
    assert "not_converged" not in relations.row_of(fastarch.Model(**any_tables(seed))).values()


def keys_of(value, path="", given=False):
    """All the keys of a model's tables, or those that it was given."""
    if isinstance(value, BaseModel):
        for name in value.model_fields_set if given else type(value).model_fields:
            yield f"{path}{name}"
            yield from keys_of(getattr(value, name), f"{path}{name}.", given)
    elif isinstance(value, tuple | list):
        for each in value:
            yield from keys_of(each, path, given)


def test_the_generator_draws_every_key():
    models = [fastarch.Model(**any_tables(seed)) for seed in range(600)]
    known = {key.removeprefix("deck.") for model in models for key in keys_of(model)}
    drawn = {key.removeprefix("deck.") for model in models if not model.links for key in keys_of(model, given=True)}
    assert any(model.links and model.variables and model.analysis.require for model in models)
    assert known - drawn == NOT_DRAWN | {"links", "variables", "analysis.require"}  # links fill every key in
