"""What `pin.py` recorded of each release."""

import json
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))


def read(release, kind):
    return json.loads((release / f"{kind}.json").read_text(encoding="utf-8"))


def each(kind):
    """Run a test as ``test(release, name, pinned)`` on each entry of one kind of snapshot."""
    entries = [
        pytest.param(release, name, pinned, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, pinned in read(release, kind).items()
    ]
    assert entries
    return pytest.mark.parametrize(("release", "name", "pinned"), entries)


def differences(old, new, tolerance=0.0, path=""):
    """Where JSON data has lost or changed something. New keys are no difference."""
    if isinstance(old, dict) and isinstance(new, dict):
        pairs = [(f"{path}.{key}", old[key], new.get(key, "<gone>")) for key in old]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        pairs = [(f"{path}[{n}]", *pair) for n, pair in enumerate(zip(old, new, strict=True))]
    else:
        wanted = (
            pytest.approx(old, rel=tolerance, abs=1e-3 * tolerance)
            if isinstance(old, float)
            else old
        )
        return [] if new == wanted else [f"{path}: {old!r} became {new!r}"]
    return [fault for at, was, now in pairs for fault in differences(was, now, tolerance, at)]
