"""The manual builds as a site with no warning, and is searched from its files with no network."""

import re
import shutil
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec

from playwright.sync_api import expect, sync_playwright

from tests.paths import ROOT
from tests.views.tools import require

REFERENCE = "docs/site/reference"
OUTSIDE = re.compile(r"""(?:\bsrc=|<link[^>]*href=|url\(|@import )["']?(?:https?:)?//[^"')]*""")


def build(source, site, *options):
    require(find_spec("myst_nb"), "the docs extra")
    command = [sys.executable, "-m", "sphinx", "-qW", "-c", "docs/site", *options, source, site]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def test_the_site_is_whole_and_is_searched_offline(tmp_path):
    require(chromium := shutil.which("chromium") or shutil.which("chromium-browser"), "chromium")
    run = build(".", site := tmp_path / "site")
    assert run.returncode == 0, run.stderr

    for file in (*site.rglob("*.html"), *site.rglob("*.css")):
        assert not OUTSIDE.findall(file.read_text("utf-8")), file
    front = (site / "index.html").read_text("utf-8")
    for notebook in (ROOT / "notebooks").glob("*.ipynb"):
        assert f'href="notebooks/{notebook.stem}.html"' in front
    reference = "".join(page.read_text("utf-8") for page in (site / REFERENCE).iterdir())
    shown = set(re.findall(r'id="(?:module-)?batten[.\w]*\.(\w+)"', reference))
    for package in ("", ".equations", ".layouts", ".linkages", ".plot", ".sections"):
        assert set(import_module(f"batten{package}").__all__) <= shown

    faults = []
    with sync_playwright() as playwright:
        quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        tab = playwright.chromium.launch(executable_path=chromium, args=quiet).new_page(
            offline=True
        )
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("requestfailed", lambda request: faults.append(request.url))
        tab.goto((site / "index.html").as_uri())
        for word, page in (("bulkhead", "glossary.html"), ("CamSegment", f"{REFERENCE}/batten")):
            (box := tab.get_by_role("textbox", name="Search")).fill(word)
            box.press("Enter")
            expect(tab.locator(f".search a[href*='{page}']").first).to_be_attached(timeout=60_000)
    assert not faults


def test_a_broken_link_fails_the_build(tmp_path):
    (docs := tmp_path / "source" / "docs").mkdir(parents=True)
    (docs / "page.md").write_text("# Page\n\n## Here\n", "utf-8")
    links = "[1](docs/page.md#here) [2](docs/page.md#gone) [3](docs/lost.md)"
    (docs.parent / "README.md").write_text(f"# Front\n\n{links}\n", "utf-8")
    run = build(docs.parent, tmp_path / "site")
    assert run.returncode
    assert re.findall(r"not found.*'(?:docs/)?(\w+)(?:\.md)?'", run.stderr) == ["gone", "lost"]
