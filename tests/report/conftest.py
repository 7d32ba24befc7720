import pytest

from batten._report import linkage, sley, sley_inputs
from batten._report.pictures import Picture


@pytest.fixture
def page(tmp_path):
    return tmp_path / "report.html"


@pytest.fixture
def no_pictures(monkeypatch):
    """Drawing takes most of a report's time, and tests of its words have no use for it."""
    for module in (sley, sley_inputs, linkage):
        for name in {"picture", "panels"} & set(vars(module)):
            monkeypatch.setattr(
                module, name, lambda _, caption, *__, **___: Picture("", caption, 1, 1)
            )
