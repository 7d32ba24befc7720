"""Cases that a release read or saved open whole, and give the answers that they gave."""

import shutil

import pytest

import batten
from tests.release import surface, uses
from tests.release.snapshots import differences, each

pytestmark = pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")

MESHED = {"polygon.toml": 1e-3}
"""A polygon's rigidities come from a mesh, which differs between versions of the mesher."""
SOLVED = 1e-10
"""Other sections' come from a sparse solve. Its rounding differs between processors by up to 1e-11,
in the releases too."""
JOINTED = {"wire-mesh-sley.toml": 1e-7}
"""Its joints come from long solids, whose order of elimination alone moves a frequency by 3e-9."""


@each("values")
def test_a_case_opens_whole_and_is_saved_whole(release, name, pinned, tmp_path):
    folder = shutil.copytree(release / "cases", tmp_path / "cases")
    case = batten.load(folder / name)
    pinned, values = dict(pinned), surface.values(case)
    if isinstance(case, batten.Sley) and any(segment.section for segment in case.segments):
        beam = {"segments": pinned.pop("segments")}
        assert differences(beam, values, MESHED.get(name, SOLVED)) == []
    assert differences(pinned, values, MESHED.get(name, 1e-14)) == []
    if isinstance(case, batten.Sley):
        batten.save(case, folder / "again.toml")
        assert surface.values(batten.load(folder / "again.toml")) == values


@each("answers")
def test_a_case_gives_the_same_answers(release, name, pinned):
    answers = uses.answers(batten.load(release / "cases" / name))
    assert differences(pinned, answers, (MESHED | JOINTED).get(name, 1e-9)) == []
