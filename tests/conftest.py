import json
import sys
from dataclasses import dataclass

import matplotlib
import pytest

from batten._cli import main
from batten.layouts._study import checks
from batten.layouts._study.checks import _needs_advice

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(autouse=True, scope="module")
def no_advice():
    """The single changes that follow a study take as long as a small one, and alter nothing else
    of it. So they are tried only in tests that ask for `advice`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checks, "_needs_advice", lambda *_: False)
        yield


@pytest.fixture
def advice(monkeypatch):
    monkeypatch.setattr(checks, "_needs_advice", _needs_advice)


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def batten_cli(capsys):
    """Run the command line in this process: ``batten_cli("modes", path, "--json")``."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run
