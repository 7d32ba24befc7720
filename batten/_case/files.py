"""Loading and saving case files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from batten._case.document import FORMAT, read_document
from batten._case.linkage import is_linkage
from batten._case.paths import slips_of, with_paths
from batten._case.ranges import check_ranges, range_slips
from batten._case.sley import as_written
from batten._case.tables import Scope, table_of
from batten._files.atomic import write_text
from batten._files.faults import AnyPath, FileError, as_path, in_file, warn_of_slips
from batten._files.numbers import fold
from batten.errors import Faults, InputError, Location, refuse
from batten.model import limits
from batten.model.frame.assembly import check_drawn_count
from batten.model.frame.overlaps import overlaps
from batten.model.linkage.description import Linkage
from batten.model.sley import Sley

Changes = Mapping[str, Any]
"""For each path, its new value."""


def load(path: AnyPath) -> Sley | Linkage:
    """Read a case file: a linkage if it has `[points]`, `[shaft]` or `[[crank]]`, else a sley.

    Raises:
        InputError: naming the file, the table and key, what is wrong and what to write.
    """
    return load_changed(path, {})


def load_changed(path: AnyPath, changes: Changes, *, solved: bool = False) -> Sley | Linkage:
    """`load`, and then `changed`. A slip that a change mends is not warned of."""
    case: Sley | Linkage = case_of(
        read_document(file := as_path(path)), file, changes, solved=solved
    )
    return case


def load_sley(path: AnyPath, changes: Changes, needs: Mapping[Location, str] | None = None) -> Sley:
    """Read a case file that must describe a sley which can be solved.

    Args:
        needs: for each table that it must have, the place and the words of that fault.
    """
    if is_linkage(document := read_document(file := as_path(path))):
        problem = "this is a linkage, and a sley is needed here; run `batten linkage` on it"
        raise FileError(file, problem)
    faults, given = Faults(), {fold(name.partition(".")[0]) for name in (*document, *changes)}
    with faults.noted():
        sley: Sley = case_of(document, file, changes, Sley, solved=True)
    faults += (
        FileError(file, text, at) for at, text in (needs or {}).items() if at[0] not in given
    )
    faults.check()
    return sley


def load_linkage(path: AnyPath, changes: Changes) -> Linkage:
    """Read a case file that must describe a linkage."""
    if "segment" in (document := read_document(file := as_path(path))) and not is_linkage(document):
        problem = "this is a sley, and a linkage is needed here; run `batten modes` on it"
        raise FileError(file, problem)
    linkage: Linkage = case_of(document, file, changes, Linkage)
    return linkage


def case_of(
    document: dict[str, Any],
    file: Path,
    changes: Changes,
    kind: type | None = None,
    *,
    solved: bool = False,
) -> Any:
    """Build the case of a parsed file. One whose parts overlap opens with a warning, so that it can
    be mended; unless it is to be `solved`."""
    with in_file(file):
        written = table_of(kind or (Linkage if is_linkage(document) else Sley)).read(
            document, Scope(file)
        )
    case = with_paths(written, changes)
    if solved and isinstance(case, Sley):
        with in_file(file):
            check_drawn_count(case.blades, limits.DRAWN_BLADES)
            refuse(InputError(f.problem, as_written(document, f.where)) for f in overlaps(case))
    if isinstance(case, Sley) and case.uncertain:
        # A figure that is set to an end of its range is not held to a range about that.
        ranged = written if written.uncertain == case.uncertain else case
        with in_file(file):
            check_ranges(ranged)
        warn_of_slips(range_slips(ranged), file)
    slips = list(slips_of(case))
    own = set(slips_of(written)) if changes else set(slips)
    warn_of_slips(((as_written(document, s[0]), s[1]) for s in slips if s in own), file)
    warn_of_slips((slip for slip in slips if slip not in own), None)
    return case


def save(sley: Sley | Linkage, path: AnyPath) -> None:
    """Write a sley or a linkage as a case that loads back equal. A failed write changes nothing."""
    if not isinstance(sley, Sley | Linkage):
        kind = type(sley).__name__
        raise InputError(f"only a Sley or a Linkage can be saved, not a {kind}; give one first")
    write_text(path, case_text(sley, as_path(path)))


def case_text(case: Sley | Linkage, file: Path) -> str:
    """A case in SI units that loads back equal from that file; defaults are left out."""
    top, blocks = {"format": FORMAT}, []
    kind: type = type(case)
    for name, value in table_of(kind).written(case, Scope(file)).items():
        if isinstance(value, dict):
            blocks.append(f"[{name}]\n{_lines(value)}")
        elif isinstance(value, list) and isinstance(value[0], dict):
            blocks += [f"[[{name}]]\n{_lines(table)}" for table in value]
        else:
            top[name] = value
    return "\n".join([f"# Bare numbers are in SI units.\n{_lines(top)}", *blocks])


def toml_value(value: Any) -> str:
    """Plain data on one line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(_entry(*item) for item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").rstrip()


def _lines(table: dict[str, Any]) -> str:
    return "".join(f"{_entry(key, value)}\n" for key, value in table.items())


def _entry(key: str, value: Any) -> str:
    return tomli_w.dumps({key: 0}).removesuffix("0\n") + toml_value(value)
