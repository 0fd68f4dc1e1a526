"""A known curve, surveyed in many ways, gives its own multiplier."""

import ezdxf
import numpy as np
import pytest

import fastarch
import reference
from arches import edited

SECTION = {"kind": "masonry", "width": 1, "depth": 0.6, "unit_weight": 22}
MODEL = """[arch]
shape = "points"
points = "{}"
segments = 40
{}
[section]
kind = "masonry"
width = 1
depth = 0.6
unit_weight = 22
[loads]
dead = 15
point = [{{ at = 2.6, vertical = 1 }}]
"""


def true_arch(seed):
    rng = np.random.default_rng(seed)
    arch = {"shape": ("circle", "parabola", "catenary")[seed % 3], "span": 10, "rise": rng.uniform(2.4, 3.6)}
    arch |= {"offset": rng.choice([0, 0.4]), "segments": 40, "division": "x"}
    return fastarch.Model(arch=arch, section=SECTION, loads={"dead": 15, "point": [{"at": 2.6, "vertical": 1}]})


def on_curve(model, count):
    z = reference.curve(model.arch)(np.linspace(0, 1, count))[0]
    return np.c_[z.real, z.imag]


def multiplier(model):
    return fastarch.solve(model).collapse.multiplier


def surveyed(model, points, **keys):
    unstated = dict.fromkeys(("span", "rise", "offset", "division"))
    return edited(model, arch=unstated | {"shape": "points", "points": points} | keys)


def from_file(folder, name, keys=""):
    (folder / "m.toml").write_text(MODEL.format(name, keys))
    return fastarch.load(folder / "m.toml")


def shot_twice(model, rng):
    points, k = on_curve(model, rng.integers(9, 40)), rng.integers(0, 9)
    return np.insert(points, k + 1, points[k] + rng.normal(0, 0.002, 2), axis=0)


def scanned(model, rng):
    points = on_curve(model, rng.choice([60, 300, 1500]))
    return points + rng.normal(0, 0.003, points.shape)


def with_strays(model, rng):
    points = scanned(model, rng)
    points[rng.integers(10, 50), 1] += 0.3
    return points


WAYS = {
    "repeated": lambda model, rng: np.repeat(on_curve(model, 21), rng.integers(1, 3, 21), axis=0),
    "shot twice": shot_twice,
    "scanned": scanned,
    "strays": with_strays,
    "rounded": lambda model, rng: on_curve(model, rng.choice([41, 101, 400])).round(2),
    "far origin": lambda model, rng: (on_curve(model, 31) + np.array([512345.0, 211.0])).round(3)[::-1],
}


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("way", WAYS)
def test_the_way_of_surveying_does_not_change_the_multiplier(way, seed):
    model = true_arch(seed)
    points = WAYS[way](model, np.random.default_rng(seed))
    assert multiplier(surveyed(model, points)) == pytest.approx(multiplier(model), rel=0.03)


FILES = {
    "millimetres": ("x (mm),y (mm)", lambda p: 1e3 * p, ""),
    "stated unit": ("x,y", lambda p: 100 * p, 'points_unit = "cm"'),
    "picture": ("x,y", lambda p: [0, 20] + p * [1, -1], "y_down = true"),
    "xyz": ("X,Y,Z", lambda p: np.c_[p[:, 0], 7 + 0 * p[:, 0], p[:, 1]], ""),
    "numbered": ("", lambda p: np.c_[1 + np.arange(len(p)), p], ""),
    "pen": ("", lambda p: np.c_[p, np.arange(len(p)) > 0], ""),
    "savetxt": ("# a survey\n# x y", lambda p: p, ""),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", FILES)
def test_the_form_of_the_file_does_not_change_the_multiplier(tmp_path, form, seed):
    (header, convert, keys), model = FILES[form], true_arch(seed)
    points = scanned(model, np.random.default_rng(seed))
    np.savetxt(tmp_path / "p.csv", convert(points), "%.6f", " " if "#" in header else ",", header=header, comments="")
    assert multiplier(from_file(tmp_path, "p.csv", keys)) == pytest.approx(multiplier(model), rel=0.03)


CIRCLE = true_arch(0).replace(rise=3, offset=0)
RADIUS, HALF = 34 / 6, np.degrees(np.arcsin(30 / 34))
DRAWINGS = {
    "polyline": lambda space, k: space.add_lwpolyline(k * on_curve(CIRCLE, 41)),
    "bulge": lambda space, k: space.add_lwpolyline([(0, 0, -0.6), (10 * k, 0, 0)], format="xyb"),
    "upright": lambda space, k: space.add_polyline3d([(k * x, 3, k * y) for x, y in on_curve(CIRCLE, 41)]),
    "arc": lambda space, k: space.add_arc((70, 9), k * RADIUS, 90 - HALF, 90 + HALF),
    "mirrored arc": lambda space, k: space.add_arc(
        (7, 9), k * RADIUS, 90 - HALF, 90 + HALF, True, {"extrusion": (0, 0, -1)}
    ),
    "spline": lambda space, k: space.add_spline().apply_construction_tool(
        ezdxf.math.rational_bspline_from_arc((0, 0), k * RADIUS, 90 - HALF, 90 + HALF)
    ),
}


@pytest.mark.parametrize(("unit", "per_metre"), [(6, 1), (4, 1000)])
@pytest.mark.parametrize("drawing", DRAWINGS)
def test_an_axis_from_a_drawing(tmp_path, drawing, unit, per_metre):
    document = ezdxf.new(units=unit)
    DRAWINGS[drawing](document.modelspace(), per_metre)
    document.saveas(tmp_path / "a.dxf")
    assert multiplier(from_file(tmp_path, "a.dxf")) == pytest.approx(multiplier(CIRCLE), rel=2e-3)


def test_a_drawing_of_more_or_less_than_the_axis_is_refused(tmp_path):
    document = ezdxf.new()
    for message in ("holds nothing", "closed outline", "2 LWPOLYLINE"):
        document.saveas(tmp_path / "a.dxf")
        with pytest.raises(fastarch.InputError, match=f"a.dxf: .*{message}"):
            from_file(tmp_path, "a.dxf")
        document.modelspace().add_lwpolyline(on_curve(CIRCLE, 9), close=True)
    (tmp_path / "a.dxf").write_text("not a drawing")
    with pytest.raises(fastarch.InputError, match=r"a\.dxf: "):
        from_file(tmp_path, "a.dxf")


@pytest.mark.parametrize(
    ("points", "keys", "message"),
    [
        (on_curve(CIRCLE, 21) * [1, -1], {}, "hangs.*y_down"),
        (np.vstack([on_curve(CIRCLE, 21), 0.9 * on_curve(CIRCLE, 21)[::-1]]), {}, "closed outline"),
        (1000 * on_curve(CIRCLE, 21), {"span": 10}, "points_unit"),
        (scanned(CIRCLE, np.random.default_rng(1)), {"survey_tolerance": 1e-4}, "scatter"),
    ],
)
def test_what_is_no_arch_is_refused_with_the_cause(points, keys, message):
    with pytest.raises(fastarch.InputError, match=message):
        surveyed(CIRCLE, points, **keys)


def test_the_fit_is_reported_and_drawn(caplog):
    model = surveyed(CIRCLE, on_curve(CIRCLE, 500) + np.random.default_rng(0).normal(0, 0.003, (500, 2)))
    result = fastarch.solve(model)
    assert result.survey.rms_distance == pytest.approx(0.003, rel=0.15)
    assert result.to_dict()["collapse"]["survey"]["points"] == 500
    assert "fitted to the 500 points" in caplog.text
    drawn = [line for line in fastarch.plot(model, result).axes[0].lines if line.get_label() == "surveyed points"]
    assert len(drawn[0].get_xdata()) == 500


def test_clean_points_are_passed_through(caplog):
    survey = fastarch.solve(surveyed(CIRCLE, on_curve(CIRCLE, 30))).survey
    assert (survey.smoothed, survey.greatest_distance, caplog.text) == (False, 0, "")


def test_the_keys_of_a_survey_can_be_varied(caplog):
    points = on_curve(CIRCLE, 31) + np.random.default_rng(0).normal(0, [0, 0.004], (31, 2))
    model = surveyed(CIRCLE, points)
    rows = fastarch.solve_many(model, survey_tolerance=[0, 0.02, 0.02], y_down=[False, False, True])
    assert "every wiggle" in caplog.text
    assert rows.collapse_multiplier[:2].tolist() == [multiplier(model.replace(survey_tolerance=t)) for t in (0, 0.02)]
    assert "hangs" in rows.collapse_message[2]


def test_the_three_divisions():
    """Equal lengths of a circle are equal angles, and so are these points."""
    by_angle = multiplier(edited(CIRCLE, arch={"division": None, "segments": 20}))
    assert multiplier(CIRCLE.replace(division="length", segments=20)) == pytest.approx(by_angle, rel=1e-9)
    assert fastarch.solve(CIRCLE).collapse.x == pytest.approx(np.linspace(0, 10, 41))
    joints = surveyed(CIRCLE, on_curve(CIRCLE, 21), division="points", segments=20)
    assert fastarch.solve(joints).collapse.x == pytest.approx(on_curve(CIRCLE, 21)[:, 0])
    assert multiplier(joints) == pytest.approx(by_angle, rel=2e-3)
    with pytest.raises(fastarch.InputError, match="segments"):
        joints.replace(segments=30)
