"""What the report of a sweep plots against, and the figures that it saves."""

import re

import pytest

import fastarch
from arches import edited


def texts_in(figure):
    return set(re.findall(r">([^<>]+)</text>", figure.read_text()))


def test_a_table_is_drawn_as_points_against_its_numeric_labels(tmp_path):
    lines = [f"{k};{1850 + 7 * k % 40};{k},5;stone;{20 + 13 * k % 17}" for k in range(23)]
    (tmp_path / "stock.csv").write_text("\n".join(["id;built;skew;stone;rise", *lines]))
    fastarch.sweep(fastarch.example(), tmp_path / "rows", variants=tmp_path / "stock.csv")
    page = fastarch.report(tmp_path / "rows", figures=tmp_path / "figures").read_text()
    trends = tmp_path / "figures/collapse-trends.svg"
    assert {"built", "skew", "rise (m)"} <= texts_in(trends)
    assert {"id", "stone"}.isdisjoint(texts_in(trends))
    assert trends.read_text().count('style="fill: #1f6fb2"') == 3 * 23
    assert len(list(trends.parent.iterdir())) == page.count("<img")
    with pytest.raises(fastarch.InputError, match="'stone' is no varied parameter, link or numeric label"):
        fastarch.report(tmp_path / "rows", axes=["stone"])


def test_a_link_is_an_axis_and_a_range_gives_no_probability(tmp_path):
    sweep = {"design": "random", "samples": 50, "tolerance": 0.01, "vary": {"k": {"start": 0.1, "stop": 0.3}}}
    model = edited(fastarch.example(), variables={"k": 0.2}, links={"rise": "k * span"}, sweep=sweep)
    fastarch.sweep(model, tmp_path / "rows")
    page = fastarch.report(tmp_path / "rows", axes="Rise", figures=tmp_path / "figures").read_text()
    assert {"rise (m)", "segments"} <= texts_in(tmp_path / "figures/collapse-segments.svg")
    assert "Probability" not in page
