"""The errors and the warning that Batten raises."""

Location = tuple[str | int, ...]


class BattenError(Exception):
    """Base of every error that Batten raises on purpose."""


class InputError(BattenError, ValueError):
    """The input is wrong; the message names the cause and the remedy.

    `where` locates the fault in a case file's terms, such as ``("blade", 2, "position")``
    with the index counted from 0. `problem` is the message without that location.
    """

    def __init__(self, problem: str, where: Location = ()) -> None:
        super().__init__(problem, where)
        self.problem = problem
        self.where = where

    def __str__(self) -> str:
        place = "".join(f" {p + 1}" if isinstance(p, int) else f", {p}" for p in self.where)
        return f"{place.removeprefix(', ')}: {self.problem}" if place else self.problem


class SolverError(BattenError, RuntimeError):
    """The input is valid, but no trustworthy answer could be computed for it."""


class BattenWarning(UserWarning):
    """The answer stands, with a doubt that the message explains."""
