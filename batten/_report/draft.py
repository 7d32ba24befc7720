"""A report as it is put together: findings, chapters, and what could not be computed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from batten.errors import BattenError, Doubt
from batten.results.table import Table
from batten.results.verdict import Finding

WIDTH = 4.0
"""In inches. At the width of a phone, or of half a sheet of paper, 9 point text stays legible."""


def not_computed(label: str) -> Finding:
    """In the place of a finding whose part failed."""
    return Finding(label, "Not computed", "The reason is given below.", "failed")


@dataclass(frozen=True)
class Omission:
    """What stands in the place of a part that could not be computed."""

    part: str
    reason: str

    def __str__(self) -> str:
        return f"{self.part}: {self.reason}"


@dataclass(frozen=True)
class Picture:
    """An image as a data URL, with its height in inches."""

    source: str
    caption: str
    height: float


class Viewer(NamedTuple):
    """A sley's modes in 3D."""

    title: str
    html: str


Block = Table | Picture | Finding | Viewer | Omission


@dataclass(frozen=True)
class Chapter:
    """A heading, and what stands under it; if it is folded, that shows on a click."""

    title: str
    folded: bool = False
    blocks: list[Block] = field(default_factory=list)


@dataclass
class Draft:
    """What the page will show.

    Attributes:
        doubts: the warnings that were raised, each weighed for this verdict.
        answers: the findings that head the page, by their questions. With none, all do.
        lead: what stands in their place in a comparison.
        animation: a linkage's motion, as the data for its script.
    """

    kind: str = ""
    summary: str = ""
    findings: list[Finding] = field(default_factory=list)
    chapters: list[Chapter] = field(default_factory=list)
    omissions: list[Omission] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    answers: dict[str, Finding] = field(default_factory=dict)
    lead: list[Block] = field(default_factory=list)
    animation: dict[str, Any] | None = None

    def begin(self, title: str, *, folded: bool = False) -> None:
        """Start a chapter."""
        self.chapters.append(Chapter(title, folded))

    def add(self, *blocks: Block) -> None:
        """Add to the last chapter."""
        self.chapters[-1].blocks.extend(blocks)

    @contextmanager
    def attempt(self, part: str) -> Iterator[None]:
        """If the block fails, state that in the page and go on with the rest."""
        try:
            yield
        except Exception as error:  # Even a fault of ours should cost only its own part.
            self.omit(part, error)

    def omit(self, part: str, error: Exception) -> None:
        """State in the verdict, and in any last chapter, that a part is missing."""
        known = isinstance(error, BattenError)
        reason = str(error) if known else f"an unexpected {type(error).__name__}: {error}"
        self.omissions.append(Omission(part, reason))
        if self.chapters:
            self.add(self.omissions[-1])
