"""Every reference case with its source, its value and Batten's error, as Markdown tables.

python benchmarks/validation.py
"""

import json
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import batten

DATA = Path(__file__).parent.parent / "tests" / "data"


def spectra(path: Path) -> Iterator[tuple[np.ndarray, batten.Comparison]]:
    """Each reference spectrum of a case, with Batten's."""
    data = json.loads(path.with_suffix(".json").read_text())
    for phase in ("free", "beat-up"):
        for family, hz in data.get(phase, {}).items():
            yield np.array(hz), batten.compare(batten.load(path), len(hz), family, phase)


def published() -> Iterator[str]:
    for path in sorted((DATA / "published").glob("*.toml")):
        data = json.loads(path.with_suffix(".json").read_text())
        yield f"### {path.stem}\n\n{data['source']}. Tolerance {data['tolerance']:.0e}.\n"
        yield "| Mode | Published, Hz | Exact, Hz | Difference |\n|---|--:|--:|--:|"
        for hz, ours in spectra(path):
            for number, (given, exact) in enumerate(zip(hz, ours.exact.hz, strict=True), 1):
                error = f"{exact / given - 1:+.1e}" if given else "0"
                yield f"| {ours.exact.family} {number} | {given:.7g} | {exact:.7g} | {error} |"
        yield ""


def measured() -> Iterator[str]:
    yield "| Beam | Measured by | Measured, Hz | Batten is off by |\n|---|---|---|---|"
    for test in json.loads((DATA / "measured" / "tests.json").read_text()):
        for name, hz in test["hz"].items():
            case = batten.load(DATA / "measured" / f"{name}.toml")
            ours = batten.modes(case, len(hz) + 2 * (not case.blades), "bending").hz[-len(hz) :]
            errors = ", ".join(f"{error:+.1%}" for error in ours / hz - 1)
            given = ", ".join(f"{each:g}" for each in hz)
            yield f"| {name} | {test['measured_by'].partition(',')[0]} | {given} | {errors} |"
    yield ""


def computed() -> Iterator[str]:
    yield "| Case | Frequencies | Exact | Finite elements |\n|---|--:|--:|--:|"
    for path in sorted((DATA / "beams").glob("*.toml")):
        rows = [np.array([hz, ours.exact.hz, ours.fem.hz]) for hz, ours in spectra(path)]
        given, *ours = np.hstack(rows)
        exact, fem = (np.abs(ours - given) / np.where(given > 0, given, 1)).max(axis=1)
        yield f"| {batten.load(path).title} | {len(given)} | {exact:.0e} | {fem:.0e} |"


def drawn() -> Iterator[str]:
    for path in sorted((DATA / "solids").glob("*.toml")):
        case, data = batten.load(path), json.loads(path.with_suffix(".json").read_text())
        skipped = data["rigid_body_modes"]
        solid = batten.solid_modes(case, skipped + 6)
        models = {"Solid": solid.hz.tolist(), "Frame": solid.frame_hz}
        if case.blades:
            rigid = batten.solid_modes(replace(case, joints="rigid"), 6)
            plane = batten.plane_model(case, 10).plane_hz
            models["Frame, rigid joints"] = rigid.frame_hz
            models["Plane beam"] = [plane[index] for index in solid.partner]
        yield f"### {path.stem}\n\n| Mode | CalculiX, Hz | {' | '.join(models)} |"
        yield "|---|--:|" + "--:|" * len(models)
        for mode, given in enumerate(data["solid_hz"][:6], skipped):
            errors = [f"{hz[mode] / given - 1:+.1%}" if hz[mode] else "–" for hz in models.values()]
            errors = [re.sub(r"[+-](?=0\.0%)", "", error) for error in errors]
            yield f"| {solid.direction[mode]} | {given:.1f} | {' | '.join(errors)} |"
        yield ""


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "this model bends from front to back alone")
    print(*measured(), *drawn(), *published(), *computed(), sep="\n")
