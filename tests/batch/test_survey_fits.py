"""The fitted axis against the true curve, between the points too. SEEDS=1000 in the environment tries more."""

import os

import numpy as np
import pytest

import fastarch
from fastarch.batch.survey.axis import fit_axis
from surveys import SHAPES, T, axis_of, distance_from, pairs, rough, spaced

SEEDS = int(os.environ.get("SEEDS", 18))
SMOOTH = ["circle", "semicircle", "parabola", "catenary", "ellipse", "sagged"]


def fitted(points, tolerance=None):
    return fit_axis(pairs(points), 1.0, False, tolerance)


def survey(shape, seed, fewest=14, most=23):
    """With 2 to 10 mm of noise."""
    rng = np.random.default_rng([seed, list(SHAPES).index(shape)])
    curve, count, noise = SHAPES[shape](rng.random()), rng.integers(fewest, most + 1), rng.uniform(0.002, 0.01)
    return curve, rough(spaced(curve, count, ("length", "by eye", "x")[seed % 3], rng), noise, rng), noise, rng


@pytest.mark.parametrize("shape", SMOOTH)
def test_a_few_rough_points_keep_near_the_true_curve(shape):
    for seed in range(SEEDS):
        curve, points, noise, _ = survey(shape, seed)
        assert distance_from(curve, fitted(points), points) < 4 * noise + 0.01, seed


@pytest.mark.parametrize("shape", SMOOTH)
def test_one_bad_shot_is_left_out_or_does_no_more_harm_than_its_size(shape):
    near = 0
    for seed in range(SEEDS):
        curve, points, noise, rng = survey(shape, seed)
        slip = rng.uniform(0.05, 0.3)
        points[rng.integers(1, points.size - 1)] += 1j * slip * rng.choice([-1, 1])
        distance = distance_from(curve, fitted(points), points)
        assert distance < slip + 4 * noise, seed
        near += distance < 4 * noise + 0.01
    assert near >= 0.85 * SEEDS


@pytest.mark.parametrize("end", [0, -1])
def test_a_bad_shot_of_a_springing_is_moved_onto_the_curve(end):
    curve, rng = SHAPES["circle"](0.3), np.random.default_rng(0)
    points = rough(spaced(curve, 18, "length", rng), 0.003, rng)
    points[end] += 0.2j
    fit = fitted(points)
    assert (fit.survey.strays, fit.survey.span) == (1, pytest.approx(10, abs=0.15))
    assert distance_from(curve, fit, points) < 0.015


@pytest.mark.parametrize("count", [17, 33, 80])
def test_a_curve_that_is_like_no_arch_is_followed_too(count):
    curve, rng = 5 * T + 3j * np.exp(-6 * T**2), np.random.default_rng(0)
    points = rough(spaced(curve, count, "x", rng), 0.003, rng)
    assert distance_from(curve, fitted(points), points) < 0.03


@pytest.mark.parametrize("count", [15, 18, 21, 40])
def test_a_pointed_arch_keeps_its_apex(count):
    curve, rng = SHAPES["pointed"](0.5), np.random.default_rng(count)
    points = rough(spaced(curve, count, "length", rng), 0.003, rng)
    fit = fitted(points)
    assert (fit.survey.strays, fit.survey.corner) == (0, pytest.approx(5, abs=0.3))
    assert distance_from(curve, fit, points) < 0.05


@pytest.mark.parametrize("tolerance", [0.01, 0.03])
def test_a_stated_tolerance_holds_for_points_too_few_to_show_their_noise(tolerance):
    for seed in range(6):
        curve, rng = SHAPES["sagged"](0.5), np.random.default_rng(seed)
        points = rough(spaced(curve, 11, "length", rng), 0.004, rng)
        fit = fitted(points, tolerance)
        assert fit.survey.greatest_distance <= tolerance
        assert distance_from(curve, fit, points) < tolerance + 0.015


ORDERS = {
    "by x": lambda points, rng: np.sort(points),
    "by height": lambda points, rng: points[np.argsort(points.imag)],
    "shuffled": lambda points, rng: rng.permutation(points),
    "from each springing": lambda points, rng: np.r_[points[: points.size // 2], points[: points.size // 2 - 1 : -1]],
    "springings first": lambda points, rng: np.roll(points, 1),
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(("shape", "count"), [("semicircle", 600), ("ellipse", 300), ("parabola", 9), ("sagged", 20)])
def test_the_order_of_the_points_does_not_matter(order, shape, count):
    curve, rng = SHAPES[shape](0.5), np.random.default_rng(count)
    points = rough(spaced(curve, count, "length", rng), 0.003, rng)
    fit = fitted(ORDERS[order](points, rng))
    assert distance_from(curve, fit, points) < 0.012
    assert fit.survey.offset == pytest.approx((curve[-1] - curve[0]).imag, abs=0.015)
    assert fit.survey.reordered == (order != "by x" or count > 100)


def test_a_stray_below_a_springing_does_not_lengthen_a_scan():
    curve, rng = SHAPES["circle"](0.9), np.random.default_rng(0)
    points = rough(spaced(curve, 300, "length", rng), 0.003, rng)
    points[3] -= 0.4j
    fit = fitted(points)
    assert (fit.survey.strays, fit.survey.offset) == (1, pytest.approx(0, abs=0.01))


@pytest.mark.parametrize(("count", "shuffled"), [(8, False), (21, True), (300, False), (300, True)])
def test_two_faces_are_not_taken_for_one_rough_curve(count, shuffled):
    rng = np.random.default_rng(0)
    face = spaced(SHAPES["circle"](0.5), count, "length", rng)
    points = rough(np.r_[face, 1.08 * face[::-1]], 0.002, rng)
    with pytest.raises(fastarch.InputError, match="two faces"):
        fitted(rng.permutation(points) if shuffled else points)


def test_a_horseshoe_is_refused_and_not_sorted_into_another_shape():
    with pytest.raises(fastarch.InputError, match="overhang"):
        fitted(5j * np.exp(-1j * np.linspace(-2.1, 2.1, 40)))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("fewest", "most"), [(5, 40), (60, 400)])
def test_the_axis_of_a_mirrored_survey_is_the_mirrored_axis(shape, fewest, most):
    for seed in range(max(SEEDS // 6, 3)):
        curve, points, _, rng = survey(shape, seed, fewest, most)
        if seed % 3 == 0:  # symmetric points, if the curve is
            points = (spaced(curve, points.size, "length", rng) - curve.real.mean()).round(2)
        if seed % 3 == 1:
            points[points.size // 3] += 0.2j
            points = rng.permutation(points)
        try:
            own = fitted(points)
        except fastarch.InputError:
            with pytest.raises(fastarch.InputError):
                fitted(123.4 - points.conj())
            continue
        image = axis_of(fitted(123.4 - points.conj()[::-1]))[::-1]
        np.testing.assert_allclose(axis_of(own), (image[0] - image).conj(), atol=1e-7, rtol=0)
