import os
import shutil
import subprocess
import sys
from ctypes.util import find_library

import pytest

from tests.views.tools import require


@pytest.fixture
def no_display(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def opengl(no_display):
    """Off-screen rendering."""
    found = sys.platform != "linux" or find_library("EGL") or find_library("OSMesa")
    require(found, "EGL or OSMesa")


@pytest.fixture
def no_opengl(no_display, monkeypatch, tmp_path_factory):
    """Child processes find empty files in place of the OpenGL libraries."""
    if sys.platform != "linux":
        pytest.skip("the libraries are hidden through Linux's loader")
    folder = tmp_path_factory.mktemp("libraries")
    for name in ("EGL.so", "EGL.so.1", "OSMesa.so", "OSMesa.so.6", "OSMesa.so.8"):
        (folder / f"lib{name}").touch()
    paths = filter(None, [str(folder), os.environ.get("LD_LIBRARY_PATH")])
    monkeypatch.setenv("LD_LIBRARY_PATH", os.pathsep.join(paths))


@pytest.fixture
def screen(monkeypatch):
    """A virtual X server, whose display name is returned and put in the environment."""
    for program in ("Xvfb", "xdotool"):
        require(shutil.which(program), program)
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1280x720x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            name = f":{server.stdout.readline().strip()}"
            monkeypatch.setenv("DISPLAY", name)
            yield name
        finally:
            server.terminate()
