"""`report`: compute everything that a case allows, and write the page."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from importlib.metadata import version
from pathlib import Path

import jinja2

from batten._files.atomic import replacing, spare_inputs
from batten._files.cases import load
from batten._files.drive_schema import files_read
from batten._files.faults import AnyPath, FileError, as_path, in_file
from batten._files.opened import files_opened
from batten._report.draft import Draft, Omission
from batten._report.pictures import Picture
from batten.errors import BattenWarning, InputError, Location
from batten.model import checks, plausibility
from batten.model.linkage.description import Linkage
from batten.model.sley import Sley
from batten.results.verdict import QUESTIONS, Verdict

MOST_MODES = 100


def report(case: Sley | Linkage | AnyPath, path: AnyPath, count: int = 6) -> Verdict:
    """Write one offline HTML page on a sley or a linkage, and return its verdict.

    A part that cannot be computed is stated in the page with its reason. Warnings are shown in the
    page, and raised as usual. A failed write leaves an existing file whole.

    Args:
        case: a model, or the name of a case file.
        path: the page, ending in .html.
        count: how many modes of each family of a sley.
    """
    count = checks.whole("count", count, 1, MOST_MODES)
    source = None if isinstance(case, Sley | Linkage) else as_path(case)
    # The file is opened first, so that a wrong name is refused before a long study.
    with replacing(page := _page_path(path, source)) as temporary:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", BattenWarning)
            with files_opened() as opened:
                model = _model(case)
            spare_inputs(
                page, source, *opened, *(files_read(model) if isinstance(model, Sley) else ())
            )
            draft = _draft(model, count, source, partial(_doubts, caught))
        raised = {str(warning.message): warning.category for warning in caught}
        title = model.title.strip() or (source.stem if source else draft.kind.capitalize())
        omitted = tuple(map(str, draft.omissions))
        verdict = Verdict(title, tuple(draft.findings), _doubts(caught), omitted)
        temporary.write_bytes(_html(draft, verdict, source).encode(errors="replace"))
    for text, kind in raised.items():
        warnings.warn(text, kind, stacklevel=2)
    return verdict


def _doubts(caught: Sequence[warnings.WarningMessage]) -> tuple[str, ...]:
    kinds = BattenWarning, RuntimeWarning
    return tuple(dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, kinds)))


def _page_path(path: AnyPath, source: Path | None) -> Path:
    page = as_path(path)
    if page.suffix.lower() not in (".html", ".htm"):
        raise FileError(page, "a report is a web page; end the name with .html")
    spare_inputs(page, source)
    return page


def _model(case: Sley | Linkage | AnyPath) -> Sley | Linkage:
    if isinstance(case, Sley):
        # Reading a file raises these. They belong in the page however the sley was made.
        places: dict[str, Location] = {}
        for where, doubt in plausibility.doubts(case):
            places.setdefault(doubt, where)
        for doubt, where in places.items():
            warnings.warn(str(InputError(doubt, where)), BattenWarning, stacklevel=1)
    return case if isinstance(case, Sley | Linkage) else load(case)


def _draft(
    model: Sley | Linkage, count: int, source: Path | None, doubts: Callable[[], Sequence[str]]
) -> Draft:
    if isinstance(model, Sley):
        from batten._report.sley.chapters import draft_sley

        return draft_sley(model, count, doubts)
    from batten._report.linkage.chapters import draft_linkage

    with in_file(source) if source else nullcontext():
        return draft_linkage(model)


def _html(draft: Draft, verdict: Verdict, source: Path | None) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("batten._report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"allow_nan": False, "separators": (",", ":")}
    environment.tests["picture"] = lambda block: isinstance(block, Picture)
    environment.tests["omission"] = lambda block: isinstance(block, Omission)
    return environment.get_template("page.html").render(
        draft=draft,
        questions=QUESTIONS,
        verdict=verdict,
        source=source and source.name,
        version=version("batten"),
    )
