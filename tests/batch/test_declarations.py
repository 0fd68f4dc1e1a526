"""A key is declared once, and the rest follows from that or is checked against it."""

import numpy as np
import pytest

import fastarch
from arches import random_arch
from fastarch.model.table import all_tables, keys_of
from fastarch.solving.model import flat_of
from fastarch_kernels.core.variant import slot_of


def test_every_key_has_a_meaning_that_help_shows():
    assert [(table, name) for table in all_tables() for name, key in keys_of(table).items() if not key.meaning] == []
    assert "unit_weight (0; kN/m³): Adds the section's own weight" in fastarch.Box.__doc__


def test_a_field_that_the_record_lacks_is_an_error():
    with pytest.raises(AttributeError, match=r"section\.dept"):
        slot_of("section.dept")


@pytest.mark.parametrize("kind", ["box", "masonry", "plastic", "rc"])
def test_variants_that_differ_in_one_parameter_share_nothing_stale(kind):
    """Neighbours that differ only in what is declared a strength share their statics."""
    model = random_arch(1, [kind])
    flat = flat_of(model)
    for name in flat.names:
        if flat.parameters[name].continuous and np.isfinite(value := flat.value(flat.parameters[name])):
            values = [value, 0.9 * value or 0.01]
            together, alone = (
                fastarch.solve_many(model, **{name: given}).collapse_multiplier for given in (values, values[1:])
            )
            np.testing.assert_allclose(together[1], alone[0], rtol=1e-9, err_msg=name)
