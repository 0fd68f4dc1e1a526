"""Files as people have them, each of which once gave a wrong number."""

import json
import re

import pandas as pd
import pytest

import fastarch
from arches import CASES, case

FIELD = CASES / "field"
EXPECTED = json.loads((FIELD / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_field_case(name):
    expected = EXPECTED[name]
    try:
        result = fastarch.solve(fastarch.load(FIELD / name)).to_dict()[expected["analysis"]]
    except fastarch.InputError as error:
        assert re.search(expected["or_refused_naming"], str(error))
        return
    for key, value in expected["values"].items():
        assert result[key] == (value if key == "status" else pytest.approx(value, rel=expected["rtol"], abs=0))
    for key, value in expected.get("at_least", {}).items():
        assert result[key] >= value


def test_the_header_of_savetxt_names_the_columns(tmp_path):
    fastarch.sweep(case("field/savetxt-variants"), tmp_path, variants=FIELD / "savetxt-variants.txt")
    assert pd.read_parquet(tmp_path).collapse_multiplier.tolist() == pytest.approx([42.8, 79.1], abs=0.05)
