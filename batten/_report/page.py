"""`report`: compute everything that a case allows, and write the page."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from importlib.metadata import version
from itertools import groupby
from pathlib import Path

import jinja2
from markupsafe import Markup

from batten._case.drive import files_read
from batten._case.files import Changes, load_changed
from batten._case.paths import slips_of
from batten._files.atomic import replacing, spare_inputs
from batten._files.faults import AnyPath, FileError, as_path, files_opened, in_file, warn_of_slips
from batten._report.draft import WIDTH, Block, Draft
from batten.errors import Doubt, cautions, doubt_of, held_back, warn
from batten.model import checks
from batten.model.linkage.description import Linkage
from batten.model.sley import Sley
from batten.results.table import unbroken
from batten.results.verdict import Verdict

MOST_REPORTED_MODES = 100
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_OPTION = re.compile(r"""(--set (?:"[^"]*"|'[^']*'))""")


def report(case: Sley | Linkage | AnyPath, path: AnyPath, count: int = 6) -> Verdict:
    """Write one offline HTML page on a sley or a linkage, and return its verdict.

    A part that cannot be computed is stated in the page with its reason. Warnings are shown in the
    page, and raised as usual. A failed write leaves an existing file whole.

    Args:
        case: a model, or the name of a case file.
        path: the page, ending in .html.
        count: how many modes of each family of a sley.
    """
    return write_report(case, path, checks.whole("count", count, 1, MOST_REPORTED_MODES), {})


def write_report(
    case: Sley | Linkage | AnyPath, path: AnyPath, count: int, changes: Changes
) -> Verdict:
    """`report`, with some figures of a case file changed. The page says which."""
    source = None if isinstance(case, Sley | Linkage) else as_path(case)
    # The file is opened first, so that a wrong name is refused before a long study.
    with replacing(page := page_path(path, source)) as temporary:
        with warnings.catch_warnings(record=True) as caught, held_back(ours := list[Doubt]()):
            with files_opened() as opened:
                model = _model(case, changes)
            spare_inputs(
                page, source, *opened, *(files_read(model) if isinstance(model, Sley) else ())
            )
            draft = _draft(model, count, source, partial(_doubts, ours, caught))
        if changes:
            settings = (f"{k} = {'none' if v is None else v}" for k, v in changes.items())
            draft.summary += f" Changed from the file: {'; '.join(settings)}."
        title = model.title.strip() or (source.stem if source else draft.kind.capitalize())
        omitted = tuple(map(str, draft.omissions))
        verdict = Verdict(title, tuple(draft.findings), tuple(draft.doubts), omitted)
        temporary.write_bytes(html_of(draft, verdict, source).encode(errors="replace"))
    foreign = {str(warning.message): warning.category for warning in caught}
    warn(*(doubt for doubt in draft.doubts if doubt not in foreign), stacklevel=3)
    for text, kind in foreign.items():
        warnings.warn(text, kind, stacklevel=3)
    return verdict


def _doubts(ours: Sequence[Doubt], caught: Sequence[warnings.WarningMessage]) -> list[Doubt]:
    others = (w.message for w in caught if issubclass(w.category, RuntimeWarning))
    return list(dict.fromkeys([*ours, *map(doubt_of, others)]))


def page_path(path: AnyPath, source: Path | None) -> Path:
    """Refuse a name that is no page's, or that is the case's."""
    page = as_path(path)
    if page.suffix.lower() not in (".html", ".htm"):
        raise FileError(page, "a report is a web page; end the name with .html")
    spare_inputs(page, source)
    return page


def _model(case: Sley | Linkage | AnyPath, changes: Changes) -> Sley | Linkage:
    if not isinstance(case, Sley | Linkage):
        return load_changed(case, changes, solved=True)
    # Reading a file raises these. They belong in the page however the case was made.
    warn_of_slips(slips_of(case) if isinstance(case, Sley) else (), None)
    return case


def _draft(
    model: Sley | Linkage, count: int, source: Path | None, doubts: Callable[[], list[Doubt]]
) -> Draft:
    if isinstance(model, Sley):
        from batten._report.sley.drafting import draft_sley

        return draft_sley(model, count, doubts)
    from batten._report.linkage.chapters import draft_linkage

    with in_file(source) if source else nullcontext():
        draft = draft_linkage(model)
    draft.doubts = doubts()
    return draft


def _runs(blocks: Sequence[Block]) -> list[tuple[str, list[Block]]]:
    """Neighbours of one kind, by its name. Pictures and findings stand side by side."""
    return [(kind.__name__, list(run)) for kind, run in groupby(blocks, type)]


def _prose(text: object) -> Markup:
    """Numbers stay with their units. An option is to be copied, so it stays whole and as it is."""
    parts = enumerate(_OPTION.split(str(text)))
    return Markup().join(
        Markup("<code>{}</code>").format(part) if index % 2 else unbroken(part)
        for index, part in parts
    )


def html_of(draft: Draft, verdict: Verdict, source: Path | None) -> str:
    """The whole page."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("batten._report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"allow_nan": False, "separators": (",", ":")}
    environment.filters |= {"runs": _runs, "sentences": _SENTENCE_END.split, "prose": _prose}
    environment.filters["in_css"] = lambda text: "".join(f"\\{ord(c):06x}" for c in text)
    return environment.get_template("page.html").render(
        draft=draft,
        verdict=verdict,
        width=WIDTH,
        cautions=cautions(verdict.warnings),
        source=source and source.name,
        version=version("batten"),
    )
