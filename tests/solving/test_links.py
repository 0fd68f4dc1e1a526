"""Variables and links, against the same values worked out by hand."""

import numpy as np
import pandas as pd
import pytest

import fastarch
from arches import ROOT, edited

STUDY = ROOT / "sweeps/dimensionless.toml"


def starter(**tables):
    return fastarch.Model(**fastarch.example().model_dump() | {"sweep": None} | tables)


def by_hand(rise_ratio=0.2, slenderness=60.0, span=100.0):
    crown = span / slenderness
    values = {"rise": rise_ratio * span, "depth_crown": crown, "depth_springing": 1.6 * crown}
    return values | {"span": span + 0 * crown, "steel_area": 0.016 * crown, "queue_stop": span / 2 + 0 * crown}


@pytest.fixture
def study():
    return fastarch.load(STUDY)


@pytest.fixture
def plain(study):
    return fastarch.Model(**study.model_dump() | {"variables": {}, "links": {}, "sweep": None})


def multiplier(model):
    return fastarch.solve(model).collapse.multiplier


def test_a_linked_sweep_is_a_table_made_by_hand(study, plain, tmp_path):
    vary = {"span": [60, 100], "slenderness": [40, 80], "rise_ratio": [0.1, 0.3]}
    summary = fastarch.sweep(edited(study, sweep={"vary": vary, "where": None}), tmp_path / "linked")
    rows = pd.read_parquet(tmp_path / "linked")
    table = pd.DataFrame(by_hand(rows.rise_ratio, rows.slenderness, rows.span))
    fastarch.sweep(plain, tmp_path / "table", variants=table)
    expected = pd.read_parquet(tmp_path / "table")
    columns = [*table, "collapse_multiplier", "collapse_thrust"]
    np.testing.assert_allclose(rows[columns], expected[columns], rtol=1e-10)
    assert not summary.warnings  # the queue follows the span
    assert multiplier(fastarch.variant(tmp_path / "linked", 5)) == pytest.approx(rows.collapse_multiplier[5], 1e-10)


def test_the_studies_follow_the_links(study, plain):
    def carried(**values):
        return multiplier(plain.replace(**by_hand(**values)))

    found = fastarch.sensitivity(study)
    slope = (carried(span=100.001) - carried(span=99.999)) / 0.002
    assert found.derivatives["span"] == pytest.approx(slope, 1e-5)
    assert {"rise_ratio", "slenderness"} <= set(found.principal)
    assert {"rise", "depth", "depth_crown"}.isdisjoint(found.derivatives)
    rows = fastarch.solve_many(edited(study, sweep={"derivatives": ["rise_ratio"]}), span=[100.0])
    assert rows.collapse_d_rise_ratio[0] == pytest.approx((carried(rise_ratio=0.20001) - carried()) / 1e-5, 1e-3)
    sized = fastarch.size(study, "slenderness", 8, greatest=True)
    assert carried(slenderness=sized.value) == pytest.approx(8, 1e-9)
    assert carried(slenderness=1.001 * sized.value) < 8
    ranges = {"rise_ratio": {"start": 0.1, "stop": 0.3}, "slenderness": {"start": 40, "stop": 70}}
    indices = fastarch.sobol_indices(edited(study, sweep={"vary": ranges}), 64)
    assert {each.parameter for each in indices.indices} == set(ranges)
    assert fastarch.function(study, ["span", "rise_ratio"])([80, 0.3]) == pytest.approx(
        carried(span=80, rise_ratio=0.3)
    )


def test_a_load_case_sets_a_variable_and_a_funicular_axis_stays():
    arch = fastarch.example().arch.model_dump() | {"shape": "funicular"}
    links = {"dead_left": "10 * skew", "queue_vertical": "5 / skew"}
    cases = [{"name": "skew", "skew": 3}]
    linked = starter(arch=arch, variables={"skew": 1}, links=links, load_cases=cases)
    plain = starter(arch=arch, load_cases=[{"name": "skew", "dead_left": 30, "queue_vertical": 5 / 3}])
    assert multiplier(linked) == pytest.approx(multiplier(plain), 1e-9)
    assert multiplier(linked.in_load_case("skew")) == pytest.approx(multiplier(plain), 1e-9)
    rows = (fastarch.solve_many(each, rise=[20, 35]).collapse_multiplier for each in (linked, plain))
    np.testing.assert_allclose(*rows, rtol=1e-9)


@pytest.mark.parametrize("in_case", [False, True])
def test_a_scale_multiplies_a_linked_law_once_and_other_links_read_it(in_case):
    links = {"depth_springing": "0.3 + 1.6 * depth_crown", "slab": "depth_crown / 7", "web": "1.4 * depth_scale"}
    expected = multiplier(starter().replace(depth=[5.25, 3, 5.25], slab=3 / 7, web=2.1))
    if in_case:
        model = starter(links=links, load_cases=[{"name": "deep", "depth_scale": 1.5}])
        found = [multiplier(model), multiplier(model.in_load_case("deep"))]
    else:
        model = starter(links=links)
        found = [multiplier(model.replace(depth_scale=1.5)), fastarch.function(model, ["depth_scale"])([1.5])]
        found += [multiplier(model.replace(depth_scale=3).replace(depth_scale=0.5).replace(rise=29))]
        found += [fastarch.solve_many(model, depth_scale=1.5).collapse_multiplier[0]]
    np.testing.assert_allclose(found, expected, rtol=1e-10)


def test_a_law_of_points_grows_with_a_linked_span(tmp_path):
    section = fastarch.example().section.model_dump() | {"depth": [[0, 3.5], [60, 2], [143, 3]]}
    links = {"span": "143 * size", "rise": "29 * size", "depth_scale": "size", "queue_stop": "span / 2"}
    model = starter(arch={}, section=section, variables={"size": 1}, links=links).replace(size=1.5).replace(size=2)
    expected = starter(section=section | {"depth": [[0, 7], [120, 4], [286, 6]]}, arch={"span": 286, "rise": 58})
    expected = expected.replace(queue_stop=143)
    assert multiplier(model) == pytest.approx(multiplier(expected), 1e-10)
    drawn = (fastarch.plot(each, fastarch.solve(each)).axes[0].dataLim.bounds for each in (model, expected))
    np.testing.assert_allclose(*drawn)
    assert "143 * size" in fastarch.report(model, tmp_path / "sheet.html").read_text()


def test_a_law_that_may_be_absent_is_linked_by_its_parts():
    beam = fastarch.example("beam").model_dump()
    links = {"area_crown": "span / 100", "area_springing": "2 * area_crown", "segments": "span / 0.7"}
    model = fastarch.Model(**beam | {"section": beam["section"] | {"area": None}, "links": links})
    assert (model.section.area, model.arch.segments) == ((0.12, 0.06, 0.12), 9)


def test_a_link_with_no_value_makes_a_row_invalid():
    model = starter(variables={"k": 1}, links={"rise": "29 * sqrt(k) / (k - 4) ** 2"})
    rows = fastarch.solve_many(model, k=[-1, 4, 3])
    assert rows.collapse_status.tolist() == ["invalid", "invalid", "ok"]
    assert rows.collapse_message[0].startswith("rise: its link must give")
    assert np.isnan(fastarch.function(model, ["k"])([-1]))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"links": {"rise": "span / 5", "span": "5 * rise"}},
            "circle, as (rise needs span needs rise|span needs rise)",
        ),
        ({"links": {"depth_springing": "2 * depth"}}, "circle.*part of its law"),
        ({"links": {"rise": "spam / 5"}}, "links.rise: 'spam' is not a parameter.*'span'"),
        ({"links": {"rize": "span / 5"}}, "links.rize: .*'rise'"),
        ({"links": {"rise": "span / 0"}}, "links.rise: it gives inf"),
        ({"links": {"rise": "-span"}}, "links.rise: it gives -143"),
        ({"links": {"rise": "10 * depth"}}, "depth has no one value"),
        ({"links": {"rise": "radius"}}, "radius has no value"),
        ({"links": {"rise": "supports"}}, "choice"),
        ({"links": {"supports": "1"}}, "choice"),
        ({"links": {"rise": "9", "arch_rise": "8"}}, "linked twice"),
        ({"links": {"rise": ["span"]}}, "links.rise: it must be text"),
        ({"links": {"rise": "9"}, "arch": {}}, "arch: span is missing"),
        ({"links": {"rise": "9"}, "loads": {"point": [{"vertical": 1}]}}, r"point\[0\].at: it is missing"),
        ({"links": {"rise": "9"}, "sweep": {"vary": {"rise": [1]}}}, "rise: links.rise gives it"),
        ({"links": {"depth": "2"}, "sweep": {"derivatives": ["depth_crown"]}}, "links.depth gives it"),
        ({"links": {"rise": "9"}, "load_cases": [{"name": "a", "rise": 3}]}, "links.rise gives it"),
        ({"variables": {"rise": 1}}, "variables.rise: the model has a parameter"),
        ({"variables": {"lambda": 1}}, "meaning of its own"),
        ({"variables": {"collapse_multiplier": 1}}, "name of a result"),
        ({"variables": {"2k": 1}}, "is no name"),
        ({"variables": {"k": float("nan")}}, "variables.k: nan is out of range"),
    ],
)
def test_one_clear_error(tables, words):
    with pytest.raises(fastarch.InputError, match=words):
        starter(**tables)


def test_a_linked_parameter_cannot_be_set(study, tmp_path):
    for call in (
        lambda: study.replace(rise=3),
        lambda: fastarch.solve_many(study, rise=[3]),
        lambda: fastarch.function(study, ["rise"]),
        lambda: fastarch.size(study, "depth", 2),
        lambda: fastarch.sweep(study, tmp_path / "rows", variants=pd.DataFrame({"rise": [3]})),
    ):
        with pytest.raises(fastarch.InputError, match="cannot be set or varied; change"):
            call()


def test_a_variable_that_no_link_reads_is_remarked():
    assert "No link reads the variable k" in fastarch.solve(starter(variables={"k": 1})).distinct_remarks[0]


def test_a_copy_leaves_its_original_as_it_is(study):
    study.replace(rise_ratio=0.3, depth_scale=2)
    assert study == fastarch.load(STUDY)
