"""The page in headless Chromium."""

import base64
import os
import shutil
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

import batten
from batten.linkages import Crank, Link, Linkage, Output, Slider
from tests.report.labels import LEAST_POINTS
from tests.report.pages import AWKWARD, DRAWN, titled

QUIET = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)
UNFOLD = "document.querySelectorAll('details').forEach(part => part.open = true)"
POINT, OUTPUT = "</script><img src=x onerror=window.ran=1>", "Ход $x$ <b>糸"
SLIDER_CRANK = Linkage(
    {"A": (0, 0)},
    [Crank(["A", "B"], 0.05)],
    [Link(["B", POINT], 0.1)],
    [Slider(POINT, through=(0, 0))],
    pose={POINT: (0.15, 0)},
    outputs=[Output(OUTPUT, point=POINT)],
)


@pytest.fixture(scope="module")
def browser():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=QUIET)


@pytest.fixture(scope="module")
def files(browser, drawn):
    folder = drawn[0].parent
    assert batten.report(titled(SLIDER_CRANK), folder / "linkage.html").passed
    return folder


@pytest.fixture
def visit(browser, files):
    """Open a page offline. Any script error, or request for another file, fails the test."""
    faults, tabs = [], []

    def visit(kind, **options):
        address = (files / f"{kind}.html").as_uri()
        tab = browser.new_page(**{"offline": True, "reduced_motion": "reduce"} | options)
        tabs.append(tab)
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("request", lambda r: r.url.startswith((address, "data:")) or faults.append(r.url))
        tab.goto(address)
        return tab

    yield visit
    for tab in tabs:
        tab.close()
    assert not faults


def frame(tab):
    """The canvas, two frames from now."""
    return tab.evaluate("""async () => {
        await new Promise(requestAnimationFrame);
        await new Promise(requestAnimationFrame);
        return document.querySelector("canvas").toDataURL();
    }""")


@pytest.mark.parametrize("kind", ["sley", "linkage"])
@pytest.mark.parametrize("width", [1366, 360])
def test_the_page_fits_the_screen_and_a_users_text_stays_text(visit, kind, width):
    tab = visit(kind, viewport={"width": width, "height": 700})
    assert tab.title() == tab.inner_text("h1") == AWKWARD
    assert tab.evaluate("window.ran") is None
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
    assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    expect(tab.locator(".value").first).to_be_in_viewport()
    tab.evaluate(UNFOLD)
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
    # The least text of a picture, in pixels. A picture's own size is in points.
    scale = tab.evaluate("Math.min(...[...document.images].map(i => i.width / i.naturalWidth))")
    assert scale * LEAST_POINTS * 96 / 72 > 10.5


def test_a_users_text_stays_text_in_a_picture(visit):
    sources = [image.get_attribute("src") for image in visit("linkage").locator("img").all()]
    pictures = [ElementTree.fromstring(base64.b64decode(s.split(",")[1])) for s in sources]
    assert {POINT, OUTPUT} <= {text for picture in pictures for text in picture.itertext()}


def test_two_screens_are_enough_to_decide_and_a_miss_looks_like_one(visit):
    tab = visit("sley", viewport={"width": 1366, "height": 2 * 768})
    answers = tab.locator(".answers li")
    assert [(a.locator("h3").inner_text(), a.get_attribute("class")) for a in answers.all()] == [
        ("Does the present sley meet the requirements?", "failed"),
        ("What should change?", "passed"),
        ("Will the new sley last?", "passed"),
        ("Does it pass if the guesses are off?", "passed"),
        ("What should be measured?", "info"),
        ("How far can that be trusted?", "passed"),
    ]
    limited = tab.get_by_alt_text("Band: the ranges")
    for part in (answers.last, tab.locator("table").first, tab.locator("img").first):
        expect(part).to_be_in_viewport(ratio=1)
    expect(limited).to_be_visible()
    assert tab.locator(".mark-failed").first.inner_text().endswith("\N{NO-BREAK SPACE}Hz")
    assert tab.evaluate("document.documentElement.scrollHeight") < 4000


def test_the_modes_turn_with_the_mouse(visit):
    tab = visit("sley")
    canvas = tab.locator(".in-3d canvas").first
    canvas.scroll_into_view_if_needed()
    expect(tab.locator(".in-3d h3").first).to_have_text("The recommended sley's modes in 3D")
    shown = float(tab.get_by_role("status").inner_text().split(" Hz")[0].split()[-1])
    assert shown > DRAWN.design.min_frequency > batten.modes(DRAWN, 1).hz[0]
    before, box = canvas.screenshot(), canvas.bounding_box()
    tab.mouse.move(box["x"] + 300, box["y"] + 200)
    tab.mouse.down()
    tab.mouse.move(box["x"] + 400, box["y"] + 220)
    tab.mouse.up()
    assert any(canvas.screenshot() != before for _ in range(5))


def test_the_solver_checks_come_last_and_open_on_a_click(visit):
    checks = visit("sley").locator("main > details").last
    expect(checks.locator("table").first).to_be_hidden()
    checks.get_by_text("Checks of the model").click()
    expect(checks.get_by_role("columnheader", name="FE, Hz").first).to_be_visible()


def test_a_linkage_plays_and_pauses(visit):
    tab = visit("linkage", reduced_motion="no-preference", viewport={"width": 1000, "height": 1200})
    start = frame(tab)
    assert any(frame(tab) != start for _ in range(50))
    tab.get_by_role("button", name="Pause").click()
    assert len({frame(tab) for _ in range(5)}) == 1


def test_the_slider_turns_the_shaft(visit):
    tab = visit("linkage")
    start = frame(tab)
    tab.locator("#shaft").fill("45")
    expect(tab.locator("#status")).to_contain_text("Shaft angle 90.0°")
    assert frame(tab) != start


def test_print_has_every_figure_whole_and_no_controls(visit):
    tab = visit("sley", viewport={"width": 680, "height": 1000})  # A4 less its margins
    tab.emulate_media(media="print")
    expect(tab.locator(".in-3d").first).to_be_hidden()
    expect(tab.locator("details img").last).to_be_visible()
    assert tab.evaluate("document.documentElement.scrollWidth") <= 680
    assert 6 <= tab.pdf(format="A4").count(b"/Type /Page\n") <= 18


def test_without_scripts_the_results_remain(visit):
    tab = visit("sley", java_script_enabled=False)
    expect(tab.locator(".in-3d").first).to_be_hidden()
    tab.get_by_text("Modes of the recommended sley").click()
    expect(tab.get_by_role("cell", name="front-back", exact=True).first).to_be_visible()
