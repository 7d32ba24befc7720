import sys
import warnings
from importlib import import_module

import pytest

import batten
from batten._report.draft import Picture
from tests.report.labels import labels_checked
from tests.report.pages import DRAWN, titled


@pytest.fixture
def page(tmp_path):
    return tmp_path / "report.html"


@pytest.fixture
def no_pictures(monkeypatch):
    """Drawing takes most of a report's time, and tests of its words have no use for it."""
    for kind in ("sley", "linkage"):
        import_module(f"batten._report.{kind}.chapters")
    for name, module in list(sys.modules.items()):
        if name.startswith(("batten._report.sley.", "batten._report.linkage.")):
            for drawer in {"picture", "panels"} & set(vars(module)):
                monkeypatch.setattr(
                    module, drawer, lambda _, caption, *__, **___: Picture("", caption, 1)
                )


@pytest.fixture(scope="session")
def drawn(tmp_path_factory):
    """The page and the verdict of a drawn sley that has everything, made once."""
    page = tmp_path_factory.mktemp("drawn") / "sley.html"
    with warnings.catch_warnings(), labels_checked():
        warnings.simplefilter("error", batten.BattenWarning)
        return page, batten.report(titled(DRAWN), page, 3)
