"""Loading and saving case files."""

from batten._files.atomic import write_text
from batten._files.document import read_document
from batten._files.faults import AnyPath, FileError, as_path
from batten._files.linkage.schema import is_linkage, read_linkage
from batten._files.linkage.writer import linkage_text
from batten._files.sley_schema import read_sley
from batten._files.sley_writer import sley_text
from batten.errors import InputError
from batten.model.linkage.description import Linkage
from batten.model.sley import Sley


def load(path: AnyPath) -> Sley | Linkage:
    """Read a case file: a linkage if it has `[points]`, `[shaft]` or `[[crank]]`, else a sley.

    Raises:
        InputError: naming the file, the table and key, what is wrong and what to write.
    """
    document = read_document(file := as_path(path))
    return read_linkage(document, file) if is_linkage(document) else read_sley(document, file)


def load_sley(path: AnyPath) -> Sley:
    """Read a case file that must describe a sley."""
    document = read_document(file := as_path(path))
    if is_linkage(document):
        raise FileError(
            file, "this is a linkage, and a sley is needed here; run `batten linkage` on it"
        )
    return read_sley(document, file)


def save(sley: Sley | Linkage, path: AnyPath) -> None:
    """Write a sley or a linkage as a case that loads back equal. A failed write changes nothing."""
    if isinstance(sley, Linkage):
        write_text(path, linkage_text(sley))
    elif isinstance(sley, Sley):
        write_text(path, sley_text(sley, as_path(path).parent))
    else:
        kind = type(sley).__name__
        raise InputError(f"only a Sley or a Linkage can be saved, not a {kind}; give one first")
