"""`fastarch view` as a user starts it, and headless Chromium on its page."""

import contextlib
import http.client
import json
import shutil
import signal
import subprocess
import urllib.parse

from arches import COMMAND


class Viewer:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        parts = urllib.parse.urlsplit(self.address)
        self.port, self.token = parts.port, urllib.parse.parse_qs(parts.query)["token"][0]

    def request(self, method, path, body=None, **headers):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=600)) as connection:
            connection.request(method, path, body, headers)
            reply = connection.getresponse()
            return reply.status, reply.read().decode()

    def call(self, name, expect=200, **body):
        status, text = self.request("POST", f"/{self.token}/{name}", json.dumps(body))
        assert status == expect, text
        return json.loads(text) if status in (200, 422) else text


@contextlib.contextmanager
def viewing(source, **options):
    command = [*COMMAND, "view", str(source), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options) as process:
        try:
            yield Viewer(process)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                errors = process.communicate(timeout=30)[1]
            finally:
                process.kill()
    assert (process.returncode, "Traceback" in errors) == (0, False), errors


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert path, "Chromium is not installed; on Debian: apt-get install chromium"
    with sync_playwright() as driver, driver.chromium.launch(executable_path=path) as browser:
        yield browser


@contextlib.contextmanager
def page_of(browser, viewer):
    """On a small laptop's screen. It fails on any error of the page, and on a request to anywhere else."""
    faults = []
    with browser.new_context(viewport={"width": 1280, "height": 720}, reduced_motion="reduce") as context:
        page = context.new_page()
        page.set_default_timeout(240_000)  # kernels may be compiled
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        own = f"http://127.0.0.1:{viewer.port}/", "data:", "blob:"
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(viewer.address)
        settled(page, "#headline-value:not(:empty), #count:not(:empty)")
        yield page
    assert not faults


def settled(page, shown="#headline-value:not(:empty)"):
    page.wait_for_selector(shown)
    page.wait_for_selector("body:not(.is-stale)", state="attached")


def number_on(page):
    settled(page)
    return float(page.get_attribute("#headline-value", "data-value"))


def middle_of(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
