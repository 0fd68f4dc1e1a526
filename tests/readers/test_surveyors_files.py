"""Coordinates, units and drawings as surveyors hand them over. Each is a circle of span 10 m and rise 3 m."""

import json

import ezdxf
import numpy as np
import pytest

import fastarch
from arches import CASES

FILES = CASES / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text())
RADIUS, HALF = 34 / 6, np.arcsin(30 / 34)
ANGLES = np.linspace(-HALF, HALF, 21)
X, Y = 5 + RADIUS * np.sin(ANGLES), 3 - RADIUS + RADIUS * np.cos(ANGLES)
MODEL = (FILES / "header-feet.toml").read_text().replace('"header-feet.csv"', '"NAME"\nKEYS')


@pytest.fixture
def load(tmp_path):
    def model_of(name, keys=""):
        (tmp_path / "m.toml").write_text(MODEL.replace("NAME", name).replace("KEYS", keys))
        return fastarch.load(tmp_path / "m.toml")

    return model_of


@pytest.fixture
def table(tmp_path, load):
    def model_of(header, *columns, keys="", delimiter=","):
        np.savetxt(tmp_path / "p.csv", np.column_stack(columns), "%.12g", delimiter, header=header, comments="")
        return load("p.csv", keys)

    return model_of


@pytest.fixture
def drawing(tmp_path, load):
    def model_of(draw, units=6, keys=""):
        document = ezdxf.new()
        document.header["$INSUNITS"] = units
        draw(document.modelspace())
        document.saveas(tmp_path / "a.dxf")
        return load("a.dxf", keys)

    return model_of


def size(model):
    survey = fastarch.solve(model).survey
    return survey.span, survey.rise


TRUE_SIZE = pytest.approx((10, 3), rel=1e-7)


@pytest.mark.parametrize("name", EXPECTED)
def test_files_that_once_gave_a_wrong_multiplier(name):
    expected, result = EXPECTED[name], fastarch.solve(fastarch.load(FILES / name)).collapse
    assert result.multiplier == pytest.approx(expected["values"]["multiplier"], rel=expected["rtol"], abs=0)


def test_the_run_says_that_it_ordered_the_points(caplog):
    fastarch.solve(fastarch.load(FILES / "scan-sorted-by-x.toml"))
    assert "are put in order" in caplog.text


@pytest.mark.parametrize("bearing", [0, 3, 37, 90, 135, 200, 290])
@pytest.mark.parametrize(
    "header", ["x,y,z", "Easting,Northing,Height", "E,N,H", "X,Y,Level", "East (m),North (m),Elevation (m)", ""]
)
def test_an_arch_on_any_bearing(table, header, bearing):
    plan = 512_000 + 181_000j + X * np.exp(1j * np.radians(bearing))
    assert size(table(header, plan.real, plan.imag, 50 + Y)) == pytest.approx((10, 3), rel=1e-6)


def test_columns_are_found_by_name_among_others(table):
    number, depth = np.arange(21), 0.5 + 0.002 * (X - 5) ** 2
    assert size(table("Point,Level,Northing,Easting,Code", number, Y, 0.6 * X, 0.8 * X, number % 3)) == TRUE_SIZE
    assert size(table("No,Chainage,Level,depth", number, X, Y, depth)) == TRUE_SIZE
    assert size(table("", 100 + 10 * number, 0.6 * X, 0.8 * X, Y)) == TRUE_SIZE
    assert size(table("x,y,z", 0.6 * X, Y, 0.8 * X)) == TRUE_SIZE
    assert size(table("x (m),y (m),z (mm)", 0.6 * X, 0.8 * X, 1000 * Y)) == TRUE_SIZE


def test_a_depth_headed_h_is_not_the_height(table, caplog):
    assert size(table("x,y,h", X, Y, 0.5 + 0.01 * (X - 5) ** 2)) == TRUE_SIZE
    assert "the column 'h' is left out" in caplog.text


def test_the_distance_from_the_plane_is_said(table, caplog):
    plan = (X + 0.02j * np.cos(np.pi * np.arange(21))) * np.exp(0.5j)
    table("x (m),y (m),z (m)", plan.real, plan.imag, Y)
    assert "at 28.6° from x (m) toward y (m)" in caplog.text
    assert "lie 0.02 m from it (rms), and 0.021 m at most" in caplog.text


def test_what_is_no_section_is_refused(table):
    with pytest.raises(fastarch.InputError, match=r"p\.csv: .*from the nearest vertical plane"):
        table("E,N,H", X, 1.5 * np.cos(np.pi * np.arange(21)), Y)
    with pytest.raises(fastarch.InputError, match="add its heights"):
        table("Easting,Northing", X, 0.3 * X)


def test_a_coordinate_that_counts_is_no_numbering(table, drawing, caplog):
    x, span = np.arange(11.0), pytest.approx(np.hypot(10, 3))
    z = 0.12 * x * (10 - x)
    assert size(fastarch.load(FILES / "whole-metres.toml"))[0] == span
    assert size(table("x,across,up", x, 0.3 * x, z))[0] == span
    assert size(drawing(lambda space: space.add_polyline3d(np.c_[x, 0.3 * x, z].tolist())))[0] == span
    assert "numbering" not in caplog.text
    table("", x, 0.3 * x, z)
    assert "number 1 of each point is taken for a numbering" in caplog.text


def test_typed_points_on_a_bearing():
    arch = {"shape": "points", "points": np.c_[0.6 * X, 0.8 * X, Y]}
    assert size(fastarch.Model(arch=arch, section={"kind": "plastic", "moment": 1})) == TRUE_SIZE


@pytest.mark.parametrize(
    ("header", "keys", "metres"),
    [
        ("x_in,y_in", "", 0.0254),
        ("x (in),y (in)", "", 0.0254),
        ("X in inches,Y in inches", "", 0.0254),
        ("distance_feet,elevation_feet", "", 0.3048),
        ("x [yd],y [yd]", "", 0.9144),
        ("x_yards,y_yards", "", 0.9144),
        ("x (US survey feet),y (US survey feet)", "", 1200 / 3937),
        ("x,y", 'points_unit = "ft"', 0.3048),
        ("x,y", 'points_unit = "Inches"', 0.0254),
        ("x,y", 'points_unit = "yards"', 0.9144),
    ],
)
def test_feet_inches_and_yards(table, header, keys, metres):
    assert size(table(header, X / metres, Y / metres, keys=keys)) == TRUE_SIZE


def test_a_stated_unit_that_overrules_the_files_is_said(table, caplog):
    assert size(table("x (mm),y (mm)", X, Y, keys='points_unit = "m"')) == TRUE_SIZE
    assert "it gives the unit 'mm', but its points are taken in m" in caplog.text


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("# x y (picture pixels)", 1),
        ("# x, y (picture pixels)", 1),
        ("# x y in pixels of the picture", 1),
        ("# x y pen (0 is up)", 1),
        ("# x y (mm)", 1000),
        ("# x y as traced, in mm", 1000),
    ],
)
def test_a_header_with_a_remark_over_a_pen_column(table, header, scale):
    assert size(table(header, scale * X, scale * Y, np.arange(21) > 0, delimiter=" ")) == TRUE_SIZE


def test_a_remark_does_not_hide_a_column_of_data(table):
    with pytest.raises(fastarch.InputError, match="3 cells under a header of 2"):
        table("# x y (site grid)", 0.6 * X, 0.8 * X, Y, delimiter=" ")


def arc(space, start=-HALF, stop=HALF, scale=1.0):
    space.add_arc((5 * scale, (3 - RADIUS) * scale), RADIUS * scale, 90 - np.degrees(stop), 90 - np.degrees(start))


METRES = {0: 1, 1: 0.0254, 2: 0.3048, 4: 1e-3, 5: 0.01, 6: 1, 7: 1e3, 10: 0.9144, 14: 0.1}
METRES |= {21: 1200 / 3937, 22: 100 / 3937, 23: 3600 / 3937}


@pytest.mark.parametrize("code", range(26))
def test_every_unit_of_a_drawing_is_converted_or_refused(drawing, code):
    if code in METRES:
        assert size(drawing(lambda space: arc(space, scale=1 / METRES[code]), code)) == TRUE_SIZE
    else:
        with pytest.raises(fastarch.InputError, match=rf"a\.dxf: .*INSUNITS = {code}.*set points_unit"):
            drawing(arc, code)
        assert size(drawing(arc, code, 'points_unit = "m"')) == TRUE_SIZE


def test_arcs_that_join_are_one_curve(drawing):
    def draw(space):
        for start, stop in ((0.2, HALF), (-HALF, -0.5), (-0.5, 0.2)):
            arc(space, start, stop)
        space.add_line((0, 0), (10, 0))
        space.add_line((10, 0), (10, -2))

    whole = fastarch.solve(drawing(arc)).collapse.multiplier
    assert fastarch.solve(drawing(draw)).collapse.multiplier == pytest.approx(whole, rel=1e-4)


def test_lines_that_join_are_the_points_of_a_survey(drawing):
    def draw(space):
        for k in np.random.default_rng(0).permutation(19):
            space.add_line(*points[k : k + 2][:: 1 if k % 2 else -1])

    points = np.c_[np.linspace(0, 10, 20), 3 - 0.12 * np.linspace(-5, 5, 20) ** 2].tolist()  # level at its crown
    np.testing.assert_allclose(drawing(draw).arch.points, points, atol=1e-12)


def test_an_arc_with_a_tangent_at_each_end(drawing, caplog):
    def draw(space):
        arc(space)
        space.add_line((-0.8, -1.5), (0, 0))
        space.add_line((10.8, -1.5), (10, 0))
        space.add_line((10.8, -1.5), (14, -1.5))

    assert size(drawing(draw)) == pytest.approx((11.6, 4.5), rel=1e-6)
    assert "its 3 joined pieces; 1 lines, circles or blocks are left out" in caplog.text


def test_pieces_that_do_not_join_are_refused(drawing):
    with pytest.raises(fastarch.InputError, match="2 ARC, and no one open curve"):
        drawing(lambda space: (arc(space, -HALF, 0), arc(space, 0.01, HALF)))


def test_the_last_bulge_of_an_open_polyline_draws_nothing(drawing):
    vertices = np.c_[X, Y, 0.4 * (np.arange(21) == 20)][::4].tolist()
    points = drawing(lambda space: space.add_lwpolyline(vertices, format="xyb")).arch.points
    np.testing.assert_allclose(points, np.c_[X, Y][::4], atol=1e-12)


@pytest.mark.parametrize("end", ["  \n", "\r", "\r\n"])
def test_a_drawing_that_went_through_an_editor(load, tmp_path, end):
    (tmp_path / "a.dxf").write_text((FILES / "us-survey-feet.dxf").read_text().replace("\n", end), newline="")
    assert size(load("a.dxf")) == TRUE_SIZE


def test_a_row_of_totals_is_no_point(load, tmp_path):
    (tmp_path / "p.csv").write_text("name,x,y\na,0,0\nb,5,3\nc,10,0\nTotal,15,3\n")
    with pytest.raises(fastarch.InputError, match="line 5 looks like a row of totals"):
        load("p.csv")
