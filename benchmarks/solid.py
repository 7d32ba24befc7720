"""The solid's first six modes: Batten against CalculiX on the same mesh.

    python benchmarks/solid.py

Both run on one core, and are timed in processor seconds. Batten's time includes the meshing; that
of `ccx` includes reading the deck, and is without its files of shapes.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import re
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import batten
from batten._export.deck import write_deck
from batten._modal.solid.modes import meshed
from batten.fem.solid.solve.eigen import vibration
from batten.sections import ALUMINIUM

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.solid.drawings import CARBON, sley, t_slot

SOLIDS = Path(__file__).parent.parent / "tests" / "data" / "solids"
MODES = 6


def calculix(case: batten.Sley) -> tuple[float, np.ndarray]:
    """Its time and its frequencies."""
    with tempfile.TemporaryDirectory() as folder:
        write_deck(case, deck := Path(folder, "sley.inp"), MODES)
        deck.write_text(deck.read_text().replace("*NODE FILE\nU\n", ""))
        before = sum(os.times()[2:4])
        subprocess.run(["ccx", "sley"], cwd=folder, capture_output=True, check=True)
        seconds = sum(os.times()[2:4]) - before
        table = deck.with_suffix(".dat").read_text().split("P A R T")[0]
    return seconds, np.array(re.findall(r"^ +\d+ +\S+E\S+ +\S+ +(\S+)", table, re.MULTILINE), float)


def main() -> None:
    cases = {name: batten.load(SOLIDS / f"{name}.toml") for name in ("bar", "box", "channel")}
    askew = [replace(blade, position=blade.position - 0.05) for blade in cases["channel"].blades]
    askew = [replace(blade, forward=0.01, front_to_back=0.12) for blade in askew]
    cases["channel, with no symmetry"] = replace(cases["channel"], blades=askew)
    cases["box, of carbon"] = batten.changed(cases["box"], {"segment.material": CARBON})
    sizes = {"length": 0.15, "front_to_back": 0.04, "thickness": 0.015, "material": ALUMINIUM}
    cases["T-slot"] = sley(t_slot(), ALUMINIUM, (0.3, 1.1, 1.8), **sizes)
    print("| Sley | Unknowns | Batten, s | CalculiX, s | Ratio | Largest difference |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, case in cases.items():
        begin = time.process_time()
        body = meshed(case, MODES, "free", 1.0).body
        hz = vibration(body, MODES).hz
        ours = time.process_time() - begin
        theirs, given = calculix(case)
        gap = np.abs(hz / given - 1).max()
        times = f"{ours:.1f} | {theirs:.1f} | {theirs / ours:.1f}"
        print(f"| {name} | {body.unknowns:,} | {times} | {gap:.0e} |", flush=True)


if __name__ == "__main__":
    main()
