import ezdxf
import pytest

from batten import sections
from batten.sections import _polygon


@pytest.fixture
def coarse_mesh(monkeypatch):
    """Areas and moments are exact on any mesh."""
    monkeypatch.setattr(_polygon, "_ELEMENTS", 10)
    yield
    _polygon._solved.cache_clear()


@pytest.fixture
def unmeshed(monkeypatch):
    """A polygon is checked, but its constants, which take most of the time, are not found."""

    def check(polygon):
        _polygon.check_region(polygon._rings(), polygon._numbers, max(polygon.size))

    monkeypatch.setattr(_polygon.Polygon, "properties", property(check))


@pytest.fixture
def space():
    return ezdxf.new(setup=["linetypes", "styles", "dimstyles"], units=4).modelspace()


@pytest.fixture
def read(space, tmp_path):
    def read(**options):
        space.doc.saveas(tmp_path / "profile.dxf")
        return sections.from_dxf(tmp_path / "profile.dxf", **options)

    return read
