"""Time and peak memory of whole commands, at the usual size and at ten times that.

    python benchmarks/sizes.py

Each command first runs unmeasured, to cache its kernels. Name commands to run only those.
Needs Linux.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from timing import CASES

import batten

LOOM = batten.load(CASES / "wide-loom.toml")


def sley(scale: int) -> batten.Sley:
    """The wide loom, `scale` times as wide, on as many times the blades and segments."""
    blades = [
        replace(blade, position=blade.position + n * LOOM.length)
        for n in range(scale)
        for blade in LOOM.blades
    ]
    return replace(
        LOOM,
        segments=[*LOOM.segments] * scale,
        blades=blades,
        damping=batten.Damping(bending=5e-5, torsion=20),
        drive=batten.Drive(300, [batten.Harmonic(1, 0.06)], beat_up_force=1e4 * scale),
    )


def commands(scale: int, folder: Path) -> dict[str, list[object]]:
    running, plain, modes = folder / "running.toml", folder / "plain.toml", ["--modes", 6 * scale]
    batten.save(sley(scale), running)
    batten.save(replace(sley(scale), damping=None, drive=None), plain)
    return {
        "modes": ["modes", plain, *modes],
        "verify": ["verify", plain, *modes],
        "damping": ["damping", running, *modes, "--phase", "free"],
        "response": ["response", running],
        "design": ["design", plain, "--blades", 4 * scale],
        "export": ["export", plain, *modes, "-o", folder / "modes.vtu"],
        "report": ["report", plain, *modes, "-o", folder / "report.html"],
        "linkage": ["linkage", CASES / "sinker.toml", "--steps", 3_600 * scale, "--json"],
    }


def measure(arguments: list[object]) -> str:
    begin = time.perf_counter()
    command = [sys.executable, "-m", "batten", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"this failed: {' '.join(command)}")
    return f"{time.perf_counter() - begin:.1f} s, {usage.ru_maxrss / 1024:.0f} MB"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        usual, tenfold = commands(1, Path(small)), commands(10, Path(large))
        for name in sys.argv[1:] or usual:
            measure(usual[name])
            print(f"| `{name}` | {measure(usual[name])} | {measure(tenfold[name])} |", flush=True)
