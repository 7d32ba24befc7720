"""The real window on a virtual screen, worked by its keys."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import numpy as np
import pytest
from PIL import ImageGrab

from tests.paths import CASES
from tests.views.tools import coloured


def xdotool(*arguments):
    run = subprocess.run(["xdotool", *arguments], capture_output=True, text=True, check=False)
    return run.stdout.strip()


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the window did not respond"
        time.sleep(0.1)
    return result


@contextmanager
def viewer(case, *options, title):
    """The command's process, and its window once that has the keyboard."""
    command = [sys.executable, "-m", "batten", "show", CASES / f"{case}.toml", *options]
    with subprocess.Popen(command, start_new_session=True) as process:
        try:
            search = "search", "--onlyvisible", "--name", title
            window = wait_for(lambda: process.poll() is not None or xdotool(*search))
            assert process.poll() is None
            xdotool("mousemove", "--window", window, "100", "100", "windowfocus", window)
            yield process, window
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.fixture
def sley_viewer(screen):
    with viewer("wide-loom", "--modes", "2", "--mode", "2", title="Bending mode 2") as opened:
        yield opened


def test_the_keys_step_through_the_modes_and_move_the_sley(screen, sley_viewer):
    process, window = sley_viewer

    def sley():
        return coloured(ImageGrab.grab(xdisplay=screen))

    def press(key, *, title):
        xdotool("key", key)
        wait_for(lambda: title in xdotool("getwindowname", window))

    wait_for(lambda: 0.02 < sley().mean() < 0.2)
    second = sley()

    press("Right", title="Torsion mode 1, 179.3")
    assert not np.array_equal(sley(), second)
    press("Right", title="Torsion mode 2")
    press("Right", title="Bending mode 1, 123.43 Hz")
    press("Left", title="Torsion mode 2")
    xdotool("key", "Left")
    press("Left", title="Bending mode 2")
    wait_for(lambda: np.array_equal(sley(), second))

    poses = set()
    xdotool("key", "space")
    wait_for(lambda: poses.add(sley().tobytes()) or len(poses) > 4)
    xdotool("key", "space")
    wait_for(lambda: np.array_equal(sley(), second))

    for change, undo in (("Up", ["Down"]), ("v", ["v", "v"])):
        xdotool("key", change)
        wait_for(lambda: np.sum(sley() != second) > 1000)
        xdotool("key", *undo)
        wait_for(lambda: np.sum(sley() != second) < 50)

    xdotool("key", "q")
    assert process.wait(60) == 0


def test_a_linkage_opens_in_a_matplotlib_window(screen):
    pytest.importorskip("tkinter")
    with viewer("sley-drive", title="Batten") as (process, _):
        wait_for(lambda: coloured(ImageGrab.grab(xdisplay=screen)).sum() > 1000)
        xdotool("key", "q")
        assert process.wait(60) == 0
