"""The ways in which a linkage can be put together at one shaft angle."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from batten.model.linkage.description import Linkage, driver_of
from batten.results.linkage.structure import Group
from batten.results.linkage.units import degrees
from batten.results.table import Cell, Column, Result, Table


@dataclass(frozen=True)
class Assembly:
    """One way to close the groups up to some group.

    Attributes:
        numbers: the assembly of each of those groups, from 1, as `linkage` takes them.
        points: x and y of the points placed so far, m.
        links: the directions of the links placed so far, rad.
        margin: of the last of those groups; 0 where two assemblies merge.
    """

    numbers: tuple[int, ...]
    points: Mapping[str, tuple[float, float]]
    links: Mapping[str, float]
    margin: float

    @property
    def label(self) -> str:
        """The numbers as the command takes them, such as "3,1"."""
        return ",".join(map(str, self.numbers))

    def to_dict(self) -> dict[str, Any]:
        """`numbers`, `points`, `links` and `margin`."""
        points = {name: list(place) for name, place in self.points.items()}
        numbers = list(self.numbers)
        return {
            "numbers": numbers,
            "points": points,
            "links": dict(self.links),
            "margin": self.margin,
        }


@dataclass(frozen=True)
class GroupAssemblies:
    """A group's assemblies on every assembly of the groups before it.

    Attributes:
        paths: how many homotopy paths were followed; none for a dyad, which has a closed form.
        complete: whether every path was accounted for.
    """

    group: Group
    assemblies: tuple[Assembly, ...]
    paths: int
    complete: bool

    def table(self) -> Table:
        """The direction of each of the group's links in each assembly."""
        links = self.group.links
        columns = [
            Column("Assembly"),
            *(Column(name, "z.4f") for name in links),
            Column("Margin", ".4f"),
        ]
        rows: list[tuple[Cell, ...]] = [
            (one.label, *(degrees(one.links[name]) for name in links), one.margin)
            for one in self.assemblies
        ]
        title = f"Group {self.group.number}, {self.group.kind}: directions of its links, deg"
        return Table(title, columns if rows else (), rows, [self._guarantee()])

    def _guarantee(self) -> str:
        count = f"{len(self.assemblies)} real assembl{'y' if len(self.assemblies) == 1 else 'ies'}"
        if not self.paths:
            return f"{count}. The list is complete."
        if self.complete:
            return (
                f"{count}. All {self.paths} homotopy paths were followed to their ends, so the "
                "list is complete with probability one."
            )
        return f"{count}. Some of the {self.paths} homotopy paths were lost, so there may be more."


@dataclass(frozen=True, eq=False, repr=False)
class Assemblies(Result):
    """All real assemblies at `shaft_angle` (rad), group by group."""

    case: Linkage
    shaft_angle: float
    groups: tuple[GroupAssemblies, ...]

    @property
    def whole(self) -> tuple[Assembly, ...]:
        """Those in which every group closes."""
        return self.groups[-1].assemblies

    def tables(self) -> list[Table]:
        """One table for each group."""
        note = (
            f"The whole linkage has {len(self.whole)}. An assembly is named by one number for each "
            "group in turn."
        )
        heading = Table(f"Assemblies at {driver_of(self.case).at(self.shaft_angle)}", notes=[note])
        return [heading, *(group.table() for group in self.groups)]

    def to_dict(self) -> dict[str, Any]:
        """`shaft_deg`, and for each of `groups` its `assemblies`, `paths` and `complete`."""
        groups = [
            {
                "links": list(found.group.links),
                "assemblies": [assembly.to_dict() for assembly in found.assemblies],
                "paths": found.paths,
                "complete": found.complete,
            }
            for found in self.groups
        ]
        return {**driver_of(self.case).entry(self.shaft_angle), "groups": groups}
