"""The wheel installs `batten` alone, and works beside a user's own fem.py and analytic.py."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.paths import ROOT

PINNED = """
[[segment]]
length = 1
bending_rigidity = 1
mass_per_length = 1
[[blade]]
position = 0
stiffness = "rigid"
[[blade]]
position = 1
stiffness = "rigid"
"""
EQUATION = "import math\n\ndef f(omega):\n    return math.sin(math.sqrt(omega))\n"
SCRIPT = """
import analytic, fem, batten, json
case = batten.load("pinned.toml")
found = [batten.modes(case, 1, method=method).omega[0] for method in ("exact", "fem")]
print(json.dumps([batten.__path__, fem.f(0), *found]))
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The folder that the wheel is unpacked in."""
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    for name in ("analytic", "batten", "cases", "fem"):
        shutil.copytree(ROOT / name, source / name)
    for name in ("LICENSE", "README.md", "pyproject.toml"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--skip-dependency-check"]
    subprocess.run(build, cwd=source, check=True, capture_output=True)
    (wheel,) = (source / "dist").iterdir()
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    return site


def test_it_holds_one_package_with_every_file(site):
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["batten"]
    places = {"batten": "", "analytic": "analytic", "fem": "fem", "cases": "_cases"}
    missing = [
        path
        for folder, place in places.items()
        for path in (ROOT / folder).rglob("*.*")
        if "__pycache__" not in path.parts
        and not (site / "batten" / place / path.relative_to(ROOT / folder)).exists()
    ]
    assert not missing


def test_a_users_modules_shadow_no_solver(site, tmp_path):
    files = {"pinned.toml": PINNED, "fem.py": EQUATION, "analytic.py": EQUATION, "run.py": SCRIPT}
    for name, text in files.items():
        (tmp_path / name).write_text(text)

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    path, own, *omegas = run("run.py")
    assert (path, own) == ([str(site / "batten")], 0)
    assert omegas == pytest.approx([9.869604401089358] * 2)  # π²
    for equation in ("fem.py:f", "analytic.py:f"):
        assert run("-m", "batten", "verify", "pinned.toml", "--equation", equation, "--json")
