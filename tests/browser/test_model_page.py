"""Each job on a model's page, in headless Chromium, with the numbers of `solve`."""

import os
import re

import numpy as np
import pytest

import fastarch
from arches import ROOT
from by_hand import with_loads
from viewer import middle_of, number_on, page_of, settled, viewing

HOSTILE = "<img src=x onerror=alert(1)> $x$"


def multiplier(model, **changes):
    return fastarch.solve(model.replace(**changes, run=["collapse"])).collapse.multiplier


def type_in(page, name, text):
    page.fill(f"#value-{name}", text)
    page.press(f"#value-{name}", "Enter")


def place_of(page, load):
    settled(page)
    return float(page.get_attribute(f"[aria-label='Place of {load}']", "aria-valuenow"))


def drag(page, load, by):
    x, y = middle_of(page, f"[aria-label='Place of {load}']")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + by, y, steps=20)


def downloaded(page, button, path):
    with page.expect_download() as coming:
        page.click(button)
    coming.value.save_as(path)
    return path


@pytest.mark.parametrize("name", ["argentobel", "masonry", "brick", "viaduct", "deck", "bowstring", "beam"])
def test_every_kind_is_drawn_with_its_answer(view, name, request):
    model = fastarch.example(name)
    page, result = view(model), fastarch.solve(model)
    assert number_on(page) == result.collapse.multiplier
    assert page.inner_text("#verdict") == result.verdict
    assert page.locator("#notices .warning").all_inner_texts() == [
        f"Warning: {text}" for text in result.distinct_warnings
    ]
    assert "mechanism" in page.inner_text("#legend") and "hinge" in page.inner_text("#legend")
    assert name == "beam" or page.locator("[data-label='thrust line']").count() == 1
    assert page.evaluate("document.body.scrollWidth") <= 1280
    page.focus("#section-number")
    page.keyboard.press("PageUp")
    page.wait_for_selector("#domain circle")
    if request.config.getoption("--keep-pictures") and name == "masonry":
        page.screenshot(path=ROOT / "docs/images/view.png")


def test_the_drawing_is_to_scale_and_its_mechanism_moves(view):
    model = fastarch.example("argentobel")
    page, result = view(model), fastarch.solve(model).collapse
    box = page.eval_on_selector(
        "[data-label='thrust line']", "path => { const b = path.getBBox(); return [b.width, b.height] }"
    )
    line = result.x + 1j * result.y - 1j * result.moment / result.axial * np.exp(1j * result.inclination)
    assert box[1] / box[0] == pytest.approx(
        (line.imag.max() - line.imag.min()) / (line.real.max() - line.real.min()), 2e-3
    )
    still = page.get_attribute("[data-label='mechanism']", "d")
    page.check("#moves")
    page.wait_for_selector(f"[data-label='mechanism']:not([d='{still}'])", timeout=5000)


def test_a_patch_is_dragged_and_that_is_undone(view):
    model = fastarch.example()
    page, patch = view(model), model.loads.patch[0]
    drag(page, patch.name, 150)
    page.wait_for_selector("#verdict:has-text('while you drag')")
    page.mouse.up()
    start = place_of(page, patch.name)
    assert start > patch.start + 10
    moved = {"queue_start": start, "queue_stop": start + patch.stop - patch.start}
    assert number_on(page) == pytest.approx(multiplier(model, **moved), rel=1e-9)
    page.click("#undo")
    assert number_on(page) == multiplier(model) and page.is_disabled("#undo")


def test_a_vehicle_is_dragged_moved_by_keys_and_sent_to_its_worst_place(view):
    model = fastarch.example("masonry")
    page, worst = view(model), fastarch.solve(model).collapse
    drag(page, "vehicle", 60)
    page.mouse.up()
    at = place_of(page, "vehicle")
    assert number_on(page) == multiplier(model, vehicle_at=at) > worst.multiplier
    page.press("[aria-label='Place of vehicle']", "Shift+ArrowLeft")
    assert place_of(page, "vehicle") < at
    assert number_on(page) == multiplier(model, vehicle_at=place_of(page, "vehicle"))
    page.get_by_label("Send vehicle to its worst place").press("Enter")
    page.wait_for_selector(f"[aria-valuenow='{worst.vehicle_at!r}']")
    assert number_on(page) == worst.multiplier


def test_a_load_with_no_name_is_sent_to_its_worst_place(view):
    beam = {"shape": "straight", "span": 10, "supports": "fixed-hinged"}
    loads = {"point": [{"at": 1, "vertical": 1}]}
    page = view(fastarch.Model(arch=beam, section={"kind": "plastic", "moment": 10}, loads=loads))
    page.get_by_label("Send point1 to its worst place").click()
    page.wait_for_selector("#undo:enabled")
    assert number_on(page) == pytest.approx(3 + 2 * 2**0.5, rel=1e-7)


def test_sliders_fields_a_bad_value_and_the_downloads(view, tmp_path):
    tables = {"variables": {"share": 1.0}, "links": {"steel_strength": "39000 * share"}}
    model = fastarch.Model(**vars(fastarch.example()) | tables)
    page = view(model)
    page.press("#slider-rise", "End")
    page.press("#slider-share", "PageDown")
    page.select_option("#add", "supports")
    page.select_option("#value-supports", "two-hinged")
    page.select_option("#add", "concrete_strength")
    type_in(page, "concrete_strength", "1500")
    changes = {name: float(page.input_value(f"#value-{name}")) for name in ("rise", "share", "concrete_strength")}
    changed = model.replace(**changes, supports="two-hinged")
    assert number_on(page) == multiplier(changed) and changes["share"] < 1 and changes["rise"] > model.arch.rise
    assert page.locator(".control:has(#value-concrete_strength) .unit").inner_text() == "t/m²"
    picture = page.inner_html("#drawing")
    for text, message in (("-3", "out of range"), ("1,5", "is not a number")):
        type_in(page, "concrete_strength", text)
        page.wait_for_selector(f"#value-concrete_strength-message:has-text('{message}')")
        assert (page.inner_html("#drawing"), number_on(page)) == (picture, multiplier(changed))
    assert fastarch.load(downloaded(page, "#get-model", tmp_path / "changed.toml")) == changed
    sheet = downloaded(page, "#get-sheet", tmp_path / "changed.html").read_text("utf-8")
    assert f"{multiplier(changed):.6g}" in sheet and "two-hinged" in sheet
    page.select_option("#add", "steel_strength")
    assert page.is_disabled("#value-steel_strength")


def test_the_analysis_and_the_load_case_are_chosen_and_text_stays_text(view):
    cases = [{"name": "light"}, {"name": HOSTILE, "live_factor": 2}]
    model = with_loads(fastarch.example(), patch=[{"name": HOSTILE, "start": 0, "stop": 70, "vertical": 9}])
    model = fastarch.Model(**vars(model) | {"title": HOSTILE, "load_cases": cases})
    page = view(model)
    assert number_on(page) == multiplier(model.in_load_case(HOSTILE))
    assert all(HOSTILE in page.inner_text(place) for place in ("#title", "#verdict", "#numbers", "#loads"))
    assert page.locator("img").count() == 1
    page.select_option("#case", "light")
    for name, field in (("collapse", "multiplier"), ("buckling", "multiplier"), ("elastic", "first_yield_all")):
        page.select_option("#analysis", name)
        assert number_on(page) == getattr(fastarch.solve(model.in_load_case("light").replace(run=[name]))[name], field)
    page.click("#diagrams summary")
    page.wait_for_selector("#figure[src^='data:image/png']")


def test_a_section_is_pointed_at(view):
    model = fastarch.example()
    page, result = view(model), fastarch.solve(model).collapse
    box = page.locator("[data-label='thrust line']").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 2)
    page.wait_for_selector("#domain circle")
    j, _, axial, moment, _ = re.findall(r"-?\d[\d.]*(?:e[+-]\d+)?", page.inner_text("#section-forces"))
    assert abs(int(j) - 40) < 3
    assert (float(axial), float(moment)) == pytest.approx((result.axial[int(j)], result.moment[int(j)]), rel=1e-3)


def test_an_edited_file_is_shown_again(view, tmp_path):
    model, file = fastarch.example(), tmp_path / "model.toml"
    page = view(model)
    text = file.read_text()
    file.write_text(text.replace("rise = 29.0", "rise = -1"))
    page.wait_for_selector("#fault:has-text('arch.rise')")
    assert number_on(page) == multiplier(model)
    file.write_text(text.replace("rise = 29.0", "rise = 35"))
    page.wait_for_selector(f"[data-value='{multiplier(model, rise=35)!r}']")
    assert page.is_hidden("#fault") and page.input_value("#value-rise") == "35"


def test_a_long_solve_is_shown_and_stopped(view):
    model = fastarch.example().replace(lane=1)
    page = view(model)
    page.select_option("#add", "segments")
    type_in(page, "segments", "1000000")
    page.wait_for_selector("#busy:has-text('Solving')")
    page.click("#stop")
    page.wait_for_selector("#value-segments-message:has-text('Stopped')", timeout=3000)
    assert number_on(page) == multiplier(model) and page.is_hidden("#stop")
    type_in(page, "segments", "40")
    assert number_on(page) == multiplier(model, segments=40)


def test_it_says_that_it_is_compiling(browser, tmp_path):
    fastarch.save(model := fastarch.example("column"), tmp_path / "column.toml")
    with viewing(tmp_path / "column.toml", env=os.environ | {"FASTARCH_CACHE_DIR": str(tmp_path / "cache")}) as viewer:
        with browser.new_page() as early:
            early.goto(viewer.address)
            early.wait_for_selector("#busy:has-text('Compiling')")
        with page_of(browser, viewer) as page:
            assert page.inner_text("#verdict") == fastarch.solve(model).verdict
            page.wait_for_selector("#figure[src]")


def test_the_worked_sheet_prints_on_a4_and_opens_with_its_checks(browser, tmp_path, request):
    (file := tmp_path / "mill-lane.toml").write_text((ROOT / "docs/rating.md").read_text("utf-8").split("```")[1][5:])
    with browser.new_page(viewport={"width": 688, "height": 640}, device_scale_factor=1.3) as page:  # A4 less margins
        page.goto(fastarch.report(file).as_uri())
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") <= 688
        assert page.locator(".checks tbody tr").count() == 14
        if request.config.getoption("--keep-pictures"):
            page.screenshot(path=ROOT / "docs/images/sheet.png")


def test_the_sheet_with_the_widest_table_fits_a4(browser, tmp_path):
    fastarch.save(fastarch.example("bowstring"), file := tmp_path / "bowstring.toml")
    with browser.new_page(viewport={"width": 688, "height": 640}) as page:
        page.goto(fastarch.report(file).as_uri())
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") <= 688
