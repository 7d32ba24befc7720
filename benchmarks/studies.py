"""Whole studies of drawn sleys, against a checkout of commit d09e94a.

    python benchmarks/studies.py CHECKOUT [reports] [cores] [first] [changed]

`reports` writes three reports with each, by the clock and on all cores, once its solvers are
compiled. It then judges both recommendations alike. `cores` writes the README's report on one core,
in threads and in processes, and `first` with nothing compiled or kept. `changed` judges the
checkout's air-jet sley over its speeds, after each of some changes, with no ranges or advice.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

import ezdxf
import numpy as np
from timing import CASES, timed

import batten
from batten._workers import Crew
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.task import task_of

HERE, AIR_JET = CASES.parent, Path("cases/air-jet-sley.toml")
OUTLINE = [(0, 6), (0, 85), (70, 85), (70, 70), (82, 70), (82, 85), (95, 85), (110, 50)]
ROUNDED_BOTTOM = [(110, 6, -0.4142), (104, 0, 0), (6, 0, -0.4142)]
CELLS = (
    [(5, 6), (50, 6), (50, 80), (5, 80)],
    [(55, 6), (105, 6), (105, 49), (98, 65), (65, 65), (65, 80), (55, 80)],
)
CHANGES = {
    "rocking_shaft.drive_stiffness": 1.1e6,
    "rocking_shaft.bearing_stiffness": 4e8,
    "fell.stiffness": 2.5e5,
    "damping.ratio": 0.015,
    "blade.2.position": 1.2,
    "segment.reed.mass_per_length": 2.2,
}
SPARED = dict.fromkeys(["solid", "cures", "ranges", "advice"], False)
WAYS = {
    "one core": "import os; os.sched_setaffinity(0, [0])",
    "threads": "workers.Forked.is_safe = staticmethod(lambda: False)",
    "processes": "",
}
JUDGED = """
import json, sys, time, batten
spared = dict.fromkeys(["cures", "ranges", "advice"] * hasattr(batten, "cures"), False)
def seconds(path):
    case, start = batten.load(path), time.perf_counter()
    batten.design(case, "present", solid=False, max_deviation=0.002, min_frequency=50, **spared)
    return time.perf_counter() - start
print(json.dumps([seconds(path) for path in sys.argv[1:]][1:]))
"""


def rapier(folder: Path) -> Path:
    shutil.copytree(Path(__file__).parent / "rapier", folder, dirs_exist_ok=True)
    drawing = ezdxf.new(units=ezdxf.units.MM)
    for ring in (OUTLINE + ROUNDED_BOTTOM, *CELLS):
        drawing.modelspace().add_lwpolyline(ring, "xyb", close=True)
    drawing.saveas(folder / "profile.dxf")
    return folder / "sley.toml"


def python(checkout: Path, *arguments: object, **settings: str) -> str:
    command = [sys.executable, *map(str, arguments)]
    given = os.environ | settings
    return subprocess.check_output(
        command, cwd=checkout, env=given, text=True, stderr=subprocess.PIPE
    )


def report(checkout: Path, case: Path, folder: Path, **settings: str) -> tuple[float, list[float]]:
    """Its time, and the places that it recommends."""
    arguments = "-m", "batten", "report", case, "-o", folder / "report.html", "--json"
    seconds, printed = timed(partial(python, checkout, *arguments, **settings), 1)
    findings = json.loads(printed)["findings"]
    detail = next(f["detail"] for f in findings if f["label"] == "Recommended blades")
    places = detail.removeprefix("At ").split(" mm")[0].split(", ")
    return seconds, [float(place) / 1e3 for place in places]


def reserve(case: Path, places: list[float]) -> str:
    sley = batten.load(case)
    blades = [replace(sley.blades[0], position=place) for place in places]
    layout = batten.design(replace(sley, blades=blades), "present", **SPARED).chosen
    return f"{layout.blades} blades, with {layout.reserve:.1%} in reserve"


def reports(checkout: Path, folder: Path) -> None:
    cases = {"each one's air-jet": AIR_JET, "the checkout's": checkout / AIR_JET}
    for name, case in (cases | {"rapier": rapier(folder)}).items():
        # Taking turns gives both the same share of a busy machine. The first round solves joints.
        rounds = [[report(tree, case, folder) for tree in (checkout, HERE)] for _ in range(2)]
        (before, theirs), (now, ours) = map(min, zip(*rounds, strict=True))
        print(f"{name}: {now:.1f} s against {before:.1f} s, {before / now:.1f} times", flush=True)
        if case.is_absolute():
            print(f"  {reserve(case, ours)}, against {reserve(case, theirs)}", flush=True)


def cores(_: Path, folder: Path) -> None:
    for name, change in WAYS.items():
        code = f"import batten, batten._workers as workers\n{change}\n"
        code += f"batten.report({str(AIR_JET)!r}, {str(folder / 'report.html')!r})"
        print(f"{name}: {timed(partial(python, HERE, '-c', code), 2)[0]:.1f} s", flush=True)


def first(checkout: Path, folder: Path) -> None:
    before, now = (
        report(tree, AIR_JET, folder, XDG_CACHE_HOME=str(folder / f"cache{number}"))[0]
        for number, tree in enumerate((checkout, HERE))
    )
    print(f"first report: {now:.0f} s against {before:.0f} s, {before / now:.2f} times")


def changed(checkout: Path, folder: Path) -> None:
    case, paths = batten.load(checkout / AIR_JET), [checkout / AIR_JET]
    sleys = [batten.changed(case, {path: value}) for path, value in CHANGES.items()]
    for number, sley in enumerate(sleys):
        batten.save(sley, folder / f"{number}.toml")
        paths.append(folder / f"{number}.toml")
    before, now = (json.loads(python(tree, "-c", JUDGED, *paths)) for tree in (checkout, HERE))
    task = task_of(case, {})

    def reduced(sley: batten.Sley) -> float:
        context = SurrogateContext(replace(task, case=sley), sley, len(sley.blades), stays=True)
        figures = SurrogateEvaluator(context, sley.blades).figures(np.empty((1, 0)), 0.0)
        return float(figures.utilisation[0, 0] * case.design.max_deviation)

    reduced(case)
    for path, sley, theirs, ours in zip(CHANGES, sleys, before, now, strict=True):
        with Crew():  # As in a study, where BLAS has one thread.
            seconds, quick = timed(partial(reduced, sley), 1)
        full = batten.design(sley, "present", max_deviation=0.002, **SPARED)
        print(
            f"{path}: {theirs:.2f} s before; in full {ours:.2f} s ({theirs / ours:.1f} times); "
            f"reduced {seconds:.3f} s ({theirs / seconds:.0f} times), "
            f"and {quick / full.chosen.deviation - 1:+.1%} in deviation"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", batten.BattenWarning)
    runs = {"reports": reports, "cores": cores, "first": first, "changed": changed}
    for name in sys.argv[2:] or runs:
        with tempfile.TemporaryDirectory() as temporary:
            runs[name](Path(sys.argv[1]).resolve(), Path(temporary))
