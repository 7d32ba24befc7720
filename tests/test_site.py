"""The manual builds as a site with no warning, and is searched from its files with no network."""

import shutil
import subprocess
import sys
from importlib.util import find_spec

from playwright.sync_api import expect, sync_playwright

from tests.paths import ROOT
from tests.views.tools import require


def test_the_site_is_searched_offline(tmp_path):
    require(find_spec("mkdocs"), "the docs extra")
    require(chromium := shutil.which("chromium") or shutil.which("chromium-browser"), "chromium")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)

    faults = []
    with sync_playwright() as playwright:
        quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        tab = playwright.chromium.launch(executable_path=chromium, args=quiet).new_page(
            offline=True
        )
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("requestfailed", lambda request: faults.append(request.url))
        tab.goto((tmp_path / "tutorial.html").as_uri())
        # Only the first ten pages of a search are listed at once, so each word is a rare one.
        for word, page in (("bulkhead", "glossary.html"), ("CamSegment", "reference/batten.html")):
            (box := tab.get_by_role("textbox", name="Search")).clear()
            box.press_sequentially(word)
            found = tab.locator(f".md-search-result a[href*='{page}']").first
            expect(found).to_be_attached(timeout=60_000)
    assert not faults
