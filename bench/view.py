"""The viewer in headless Chromium, on the same two cores as its server."""

import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

import common
import fastarch
from viewer import chromium, middle_of, number_on, page_of, settled, viewing

STARTERS = ("argentobel", "masonry", "viaduct", "deck", "bowstring", "beam", "brick")
MOVES = 40
ROWS = 10**7
# From the pointer's event until the frame that shows its answer has been laid out and painted.
_WATCH = """() => {
  window.delays = [];
  new PerformanceObserver((list) => list.getEntries().forEach((entry) =>
    requestAnimationFrame(() => setTimeout(() => delays.push([entry.duration, performance.now() - entry.startTime])))
  )).observe({ type: "measure" });
}"""
_ANSWERED = """async (count) => {
  for (let turn = 0; delays.length <= count; turn++) {
    if (turn > 500) throw new Error("a move got no answer");
    await new Promise((resume) => setTimeout(resume, 20));
  }
}"""


def delays_of_a_drag(page, selector, step):
    """Each move waits for its answer, so none is dropped."""
    x, y = middle_of(page, selector)
    if "slider-" in selector:
        box, share = page.locator(selector).bounding_box(), "s => (s.value - s.min) / (s.max - s.min)"
        x = box["x"] + 8 + (box["width"] - 16) * page.eval_on_selector(selector, share)
    page.evaluate("delays.length = 0")
    page.mouse.move(x, y)
    page.mouse.down()
    for k in range(1, MOVES + 1):
        count = page.evaluate("delays.length")
        page.mouse.move(x + step * (1 + abs(k % 16 - 8)), y)
        page.evaluate(_ANSWERED, count)
    delays = np.array(page.evaluate("delays"))
    page.mouse.up()
    settled(page)
    return np.median(delays, axis=0)


def _row(browser, name, folder):
    fastarch.save(model := fastarch.example(name), file := folder / f"{name}.toml")
    with viewing(file) as viewer, page_of(browser, viewer) as page:
        page.evaluate(_WATCH)
        slid = "rise" if model.arch.rise else "span"
        delays = [delays_of_a_drag(page, f"#slider-{slid}", -4)]  # a higher ring may reach its road
        value = float(page.input_value(f"#value-{slid}"))
        common.check_same([number_on(page)], [fastarch.solve(model.replace(**{slid: value})).collapse.multiplier], 1e-9)
        if page.locator(".handle").count():
            delays.append(delays_of_a_drag(page, ".handle >> nth=0", 6))
    cells = [f"{answered:.0f}; {painted:.0f}" for answered, painted in delays]
    return f"`{name}`", *[*cells, ""][1::-1], common.at_most(30, max(painted for _, painted in delays))


def dragging():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        rows = [_row(browser, name, Path(folder)) for name in STARTERS]
    return common.table(("Starter", "Dragging its load, ms", "Sliding its rise or span, ms", "Target"), rows)


def _timed(page, action):
    """Until the first points are shown, and until all parts are read."""
    began = time.perf_counter()
    page.evaluate("document.getElementById('count').textContent = ''")
    action()
    page.wait_for_selector("#count:not(:empty)")
    first = time.perf_counter() - began
    settled(page, "#count:not(:empty)")
    return f"{first:.1f} s; {time.perf_counter() - began:.1f} s"


def _folder_row(browser, folder, count):
    vary = {name: {"start": low, "stop": high} for name, (low, high) in common.NARROW.items()}
    model = fastarch.Model(**vars(fastarch.example()) | {"sweep": {"design": "random", "samples": count, "vary": vary}})
    fastarch.sweep(model, folder)
    with viewing(folder) as viewer, browser.new_page() as page:
        page.goto(viewer.address, wait_until="commit")
        page.wait_for_selector("#count", state="attached")
        opened = _timed(page, lambda: None)
        other = _timed(page, lambda: page.select_option("#x", "depth_crown"))
        assert f"of {count:,} points" in page.inner_text("#count")
        memory = psutil.Process(viewer.process.pid).memory_info().rss
    return f"{count:,}", opened, other, f"{memory / 1e6:.0f} MB"


def folders():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        rows = [_folder_row(browser, Path(folder, str(count)), count) for count in (ROWS // 10, ROWS)]
    return common.table(("Rows", "Opening: first points; all", "Another plot", "The server's memory then"), rows)
