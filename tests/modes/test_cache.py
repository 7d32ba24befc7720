"""The kernels' cache, on a kernel that compiles at once."""

import os
import runpy

import numba
import pytest

SOURCE = """
from batten.analytic.compiled import kernel

@kernel
def doubled(x):
    return 2 * x
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Gives the kernel as a new run of the program would find it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (source := tmp_path / "tiny.py").write_text(SOURCE)
    return lambda: runpy.run_path(str(source), run_name=__name__)["doubled"]


def files(tmp_path):
    return [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


@pytest.mark.parametrize(
    "damage",
    [lambda old: b"", lambda old: old[: len(old) // 2], lambda old: old[:-99] + bytes(99)],
)
def test_a_damaged_file_is_compiled_again_and_mended(start, tmp_path, damage):
    start()(3)
    for path in files(tmp_path):
        path.write_bytes(damage(path.read_bytes()))
    assert start()(3) == 6
    assert (third := start())(3) == 6
    assert third.stats.cache_hits


def test_a_file_that_can_be_neither_read_nor_written_is_passed_over(start, tmp_path):
    start()(3)
    for path in files(tmp_path):
        path.unlink()
        path.mkdir()
    assert start()(3) == 6


def test_two_first_runs_at_once_keep_their_code_apart(start, monkeypatch):
    """The second run does all its work just before the first one puts a file in place."""
    replace = os.replace

    def interrupted(*arguments):
        monkeypatch.setattr(os, "replace", replace)
        start()(0.25)
        replace(*arguments)

    monkeypatch.setattr(os, "replace", interrupted)
    start()(3)
    later = start()
    assert (later(3), later(0.25)) == (6, 0.5)
    assert len(later.stats.cache_hits) == 2
