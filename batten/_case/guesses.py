"""The figures of a case that are on no drawing, and how far each is taken to be out."""

from collections.abc import Container, Iterator

from batten._case.paths import in_use, locate, overlap
from batten._case.ranges import Range, Span, spans_around
from batten.errors import Location
from batten.model.attachments import SPRINGS
from batten.model.design import DesignBrief
from batten.model.sley import Sley

MODEL_ERROR = "the model's own stiffness"
MODULI = [
    f"{part}.material.{key}"
    for part in ("segment", "blade", "rocking_shaft")
    for key in ("youngs_modulus", "shear_modulus", "transverse_modulus", "transverse_shear_modulus")
]
MODULI += [f"segment.{key}_rigidity" for key in ("bending", "torsional", "shear")]
USUAL = {
    MODEL_ERROR: ("5 %", MODULI),
    "the drive's stiffness": (
        "30 %",
        ["rocking_shaft.drive_stiffness", "rocking_shaft.rod_stiffness"],
    ),
    "the bearings' stiffness": ("50 %", ["rocking_shaft.bearing_stiffness"]),
    "the blades' stiffness": (
        "30 %",
        [f"blade.{key}" for key in (*SPRINGS, "head_stiffness", "foot_stiffness")],
    ),
    "the fell's stiffness": ("50 %", ["fell.stiffness"]),
    "the damping": (
        "50 %",
        [f"damping.{key}" for key in ("ratio", "modes.ratio", "bending", "torsion", "fell")],
    ),
}
"""How far either way each guess is taken to be out, and the figures that it stands for."""
GUESSED = tuple(path for name, (_, own) in USUAL.items() if name != MODEL_ERROR for path in own)


def usual_ranges(sley: Sley, brief: DesignBrief, idle: Container[str]) -> Iterator[Range]:
    """Of the guesses that it has, but for those that are known, or in a table that is `idle`."""
    known = known_places(sley, brief)
    for name, (share, paths) in USUAL.items():
        spans: list[Span] = []
        for path in (path for path in paths if path.partition(".")[0] not in idle):
            entries = in_use(sley, path)
            spans += (s for s in spans_around(sley, entries, share) if s.low < s.high)
        if spans and not any(overlap(s.where, at) for s in spans for at in known):
            yield Range(name, tuple(spans))


def known_places(sley: Sley, brief: DesignBrief) -> list[Location]:
    """Those that a brief says are no guesses."""
    return [entry.where for path in brief.known for entry in locate(sley, path)]
