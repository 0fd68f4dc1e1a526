"""Published and independently computed figures."""

import json

import numpy as np
import pytest

import fastarch
from arches import CASES, case

EXPECTED = {
    folder + name: expected
    for folder in ("", "combined/")
    for name, expected in json.loads((CASES / folder / "expected.json").read_text()).items()
}

# AR1's printed moments about the intrados and the extrados.
EXAMPLE_1 = [
    (-4936.54, -3352.26736602227),
    (236.569983206519, 1413.93353611185),
    (2511.13675413376, 3343.80420001768),
    (2654.22173626065, 3159.38560000001),
    (1408.51118197724, 1607.09388145249),
    (-477.236875385, -572.726591172629),
    (-2250.62156403089, -2643.37429188679),
    (-3159.3856, -3868.00410686671),
    (-2455.14533554485, -3505.89728607614),
    (604.30532409964, -810.157526496461),
    (6790.74394858953, 4936.54),
]
EXAMPLE_2_LEFT = [
    (17850, -17850),
    (15096, -12672.0177414495),
    (12057.6889404356, -10095.9943898009),
    (9422.45969328828, -9048.61738527736),
    (7655.85030943424, -8737.77804178543),
    (7036.13987825524, -8687.16740652521),
]


@pytest.mark.parametrize("name", EXPECTED)
def test_expected_values(name):
    expected = EXPECTED[name]
    result = fastarch.solve(fastarch.load(CASES / name)).to_dict()[expected["analysis"]]
    for key, value in expected["values"].items():
        assert result[key] == (value if key == "status" else pytest.approx(value, rel=expected["rtol"], abs=0))
    for key, value in expected.get("at_most", {}).items():
        assert result[key] <= value
    for key, value in expected.get("at_least", {}).items():
        assert result[key] >= value


@pytest.mark.parametrize(("number", "printed"), [(1, EXAMPLE_1), (2, EXAMPLE_2_LEFT + EXAMPLE_2_LEFT[-2::-1])])
def test_printed_moments(number, printed):
    result = fastarch.solve(case(f"ar1-example-{number}")).collapse
    np.testing.assert_allclose(np.c_[result.moment_intrados, result.moment_extrados], printed, rtol=1e-11)


def test_printed_hinges_from_the_ar1_file():
    result = fastarch.solve(fastarch.load(CASES / "ES8-1.ING")).collapse
    assert result.multiplier == pytest.approx(0.857767996787894, rel=1e-12)
    assert [(hinge.section, hinge.face, hinge.cause) for hinge in result.hinges] == [
        (0, "intrados", "steel"),
        (3, "extrados", "steel"),
        (7, "intrados", "steel"),
        (10, "extrados", "steel"),
    ]


def test_printed_bracket_of_example_4():
    hinges = [(0, "extrados"), (1, "intrados"), (6, "extrados"), (10, "intrados")]
    trial = fastarch.mechanism(case("ar1-example-4"), hinges)
    assert (trial.lower, trial.upper) == pytest.approx((3.02506397640424, 3.05147851279839), rel=1e-12)
    assert trial.moment_intrados[0] == pytest.approx(17953.2552525183, rel=1e-11)
    assert trial.multiplier is None


def test_unfinished_example():
    model = case("ar1-example-4", vertical=[1, 0, 1], horizontal=1)
    assert fastarch.solve(model).collapse.multiplier == pytest.approx(2.983460381231543, rel=1e-12)
