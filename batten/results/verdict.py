"""What a report concludes."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from batten.results.table import Result, Table

State = Literal["info", "passed", "caution", "failed"]


@dataclass(frozen=True)
class Finding:
    """One line of a verdict: what was asked, the answer in a few words, and a sentence on it."""

    label: str
    value: str
    detail: str = ""
    state: State = "info"


@dataclass(frozen=True, repr=False)
class Verdict(Result):
    """The head of a report.

    Attributes:
        warnings: the doubts that were raised while it was computed.
        omitted: each part that could not be computed, with the reason.
    """

    title: str
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]
    omitted: tuple[str, ...]

    @property
    def passed(self) -> bool:
        """Whether every part was computed, every check holds and the requirements can be met."""
        return not self.omitted and all(finding.state != "failed" for finding in self.findings)

    def tables(self) -> list[Table]:
        """The findings, and what is missing."""
        lines = [f"{f.label}: {f.value}. {f.detail}".rstrip() for f in self.findings]
        missing = [Table("Not computed", notes=self.omitted)] if self.omitted else []
        return [Table("Verdict", notes=lines), *missing]

    def to_dict(self) -> dict[str, Any]:
        """The attributes, and `passed`."""
        return {
            "title": self.title,
            "passed": self.passed,
            "findings": [asdict(finding) for finding in self.findings],
            "warnings": list(self.warnings),
            "omitted": list(self.omitted),
        }
