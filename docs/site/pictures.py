"""Makes the manual's pictures from the cases that its pages show.

    python docs/site/pictures.py [NAME ...]

With no name it makes them all. It needs the `test` extra, OpenGL and Chromium.
"""

import contextlib
import functools
import io
import re
import shutil
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image
from playwright.sync_api import sync_playwright

import batten
from batten import plot

DOCS = Path(__file__).resolve().parents[1]
CASES = DOCS.parent / "cases"
PICTURES = {}


def picture(draw):
    """`draw` returns a figure, or the bytes of a PNG."""
    PICTURES[draw.__name__.replace("_", "-")] = draw
    return draw


def shrunk(png, widest=1100):
    """A PNG with a palette, which is about a third of the size."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image.thumbnail((widest, 2 * widest), Image.Resampling.LANCZOS)
    few = image.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    few.save(file := io.BytesIO(), "png", optimize=True)
    return file.getvalue()


def case_on(page, name):
    """Load a case that a page lists, with the files that it may read."""
    text = (DOCS / page).read_text("utf-8")
    for block, file in re.findall(r"^```\w+\n(# ([\w-]+\.\w+)\n.*?)^```", text, re.M | re.S):
        Path(file).write_text(block, "utf-8")
    return batten.load(name)


def panels(rows, columns, size, **options):
    return plt.subplots(rows, columns, figsize=size, layout="constrained", **options)


def screenshot(page, width, height):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        view = {"width": width, "height": height}
        tab = browser.new_page(viewport=view, offline=True, reduced_motion="reduce")
        tab.goto(Path(page).resolve().as_uri())
        tab.wait_for_timeout(3000)
        return tab.screenshot()


@functools.cache
def tutorial_study():
    return batten.design(case_on("tutorial.md", "sley.toml"), cures=False)


@picture
def hammer_plan():
    return plot.hammer_places(batten.hammer_plan(batten.load(CASES / "air-jet-sley.toml")))[
        0
    ].figure


@picture
def dimensions():
    return plot.side_view(case_on("tutorial.md", "sley.toml")).figure


@picture
def tutorial_mode():
    batten.show(case_on("tutorial.md", "sley.toml"), "mode.png", mode=2)
    return Path("mode.png").read_bytes()


@picture
def tutorial_layouts():
    return plot.layout_comparison(tutorial_study())[0].figure


@picture
def tutorial_beat():
    figure, axes = panels(1, 1, (7, 3))
    for name in ("present", "chosen"):
        layout = getattr(tutorial_study(), name)
        beat = batten.response(layout.case).contact
        axes.plot(beat.x, beat.greatest_force / 1e3, label=f"{name}, {layout.blades} blades")
    axes.set(xlabel="Along the sley, m", ylabel="Greatest force on the fell, kN/m", ylim=(0, None))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    return figure


@picture
def joint():
    return plot.joint_stress(batten.joint_stress(tutorial_study().chosen.case, 1, 260))[0].figure


@picture
def response_cycle():
    return plot.cycle_loads(batten.response(batten.load(CASES / "drawn-sley.toml")))[0].figure


@picture
def response_speeds():
    sweep = batten.speed_sweep(batten.load(CASES / "drawn-sley.toml"))
    figure, (above, below) = panels(2, 1, (7, 6.4))
    plot.speed_sweep(sweep, above)
    plot.campbell(sweep, below)
    return figure


@picture
def contact():
    return plot.beat_up_force(batten.response(case_on("contact.md", "mesh-loom.toml")))[0].figure


@picture
def cam():
    return plot.drive_motion(case_on("cams.md", "cam-sley.toml"))[0].figure


@picture
def four_bar():
    return plot.linkage_positions(batten.linkage(case_on("linkages.md", "four-bar.toml"))).figure


@picture
def forces():
    return plot.force_curves(batten.linkage(case_on("forces.md", "knife.toml")).forces)[0].figure


@picture
def traverse():
    motion = batten.linkage(batten.load(CASES / "traverse.toml"))
    figure, (left, right) = panels(1, 2, (9, 5.4))
    plot.linkage_positions(motion, left, count=1)
    plot.bobbin_profile(motion, right)
    return figure


@picture
def sinker():
    motion = batten.linkage(batten.load(CASES / "sinker.toml"))
    return plot.linkage_positions(motion, count=1).figure


@picture
def viewer():
    batten.show(batten.load(CASES / "air-jet-sley.toml"), "modes.html", mode=2)
    return screenshot("modes.html", 900, 600)


@picture
def solid():
    batten.show(case_on("tutorial.md", "sley.toml"), "solid.png", method="solid")
    return Path("solid.png").read_bytes()


@picture
def report():
    batten.report(CASES / "air-jet-sley.toml", "report.html")
    return screenshot("report.html", 1000, 1500)


def make(name):
    made = PICTURES[name]()
    if not isinstance(made, bytes):
        made.savefig(file := io.BytesIO(), dpi=110, bbox_inches="tight")
        plt.close(made)
        made = file.getvalue()
    size = (DOCS / "images" / f"{name}.png").write_bytes(shrunk(made))
    print(f"{name}.png, {size / 1e3:.0f} kB", flush=True)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PICTURES):
        sys.exit(f"No picture {', '.join(unknown)}; choose from {', '.join(PICTURES)}")
    plt.switch_backend("Agg")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in sys.argv[1:] or PICTURES:
            make(name)
