"""Each job on a folder's page, in headless Chromium."""

import re

import pandas as pd

import fastarch
from viewer import middle_of, number_on, settled

HOSTILE = "<img src=x onerror=alert(1)>"


def count_on(page):
    settled(page, "#count:not(:empty)")
    return page.inner_text("#count")


def test_plot_filter_and_open_a_variant(view, tmp_path):
    fastarch.sweep(fastarch.example(), tmp_path / "r")
    page, rows = view(tmp_path / "r"), pd.read_parquet(tmp_path / "r")
    assert f"All {rows.collapse_multiplier.count():,} points" in count_on(page)
    page.select_option("#x", "depth_crown")
    page.select_option("#add-filter", "rise")
    page.get_by_label("rise: from").fill("30")
    page.keyboard.press("Enter")
    rows = rows[rows.rise >= 30]
    assert f"All {rows.collapse_multiplier.count():,} points" in count_on(page)
    page.press("#scatter", "ArrowDown")
    weakest = rows.loc[rows.collapse_multiplier.idxmin()]
    assert page.inner_text("#pointed").startswith(f"Variant {weakest.variant}: depth_crown (m)")
    page.keyboard.press("Enter")
    assert number_on(page) == fastarch.solve(fastarch.variant(tmp_path / "r", weakest.variant)).collapse.multiplier
    page.click("#back")
    assert f"All {rows.collapse_multiplier.count():,} points" in count_on(page)
    x, y = middle_of(page, "#scatter")
    page.mouse.move(x - 200, y - 100)
    page.mouse.down()
    page.mouse.move(x + 200, y + 100, steps=3)
    page.mouse.up()
    for column in ("depth_crown", "collapse_multiplier"):
        ends = (float(page.get_by_label(f"{column}: {end}").input_value()) for end in ("from", "to"))
        rows = rows[rows[column].between(*ends)]
    assert len(rows) and f"All {len(rows):,} points" in count_on(page)


def test_a_click_opens_the_row_of_a_table(view, tmp_path):
    table = pd.DataFrame({"name": [HOSTILE, "bad"], "rise": [33, -1]})
    fastarch.sweep(fastarch.example(), tmp_path / "r", variants=table)
    page = view(tmp_path / "r")
    assert "Not shown, as they have no value: 1 invalid" in count_on(page)
    page.select_option("#x", "name")
    count_on(page)
    x, y = middle_of(page, "#scatter")
    page.mouse.click(x + 34, y - 16)  # the middle of the axes
    assert number_on(page) == fastarch.solve(fastarch.example().replace(rise=33)).collapse.multiplier
    assert HOSTILE in page.inner_text("#title")
    page.click("#back")
    page.fill("#number", "1")
    page.keyboard.press("Enter")
    page.wait_for_selector("#fault:has-text('rise')")


def test_an_unfinished_sweep_is_watched_and_a_sample_is_named(view, tmp_path):
    sweep = {"design": "random", "samples": 40_000, "chunk": 4096, "vary": {"rise": {"start": 20, "stop": 40}}}
    model = fastarch.Model(**vars(fastarch.example()) | {"sweep": sweep})
    done = fastarch.sweep(model, tmp_path / "r", shard=(0, 4)).done
    page = view(tmp_path / "r")
    assert f"not finished: {done:,} of 40,000" in count_on(page)
    fastarch.sweep(model, tmp_path / "r")
    page.wait_for_selector("#count:has-text('of 40,000 points')")
    assert re.match(r"This is a sample of 20,00\d of", count_on(page))
