"""Mobility and Assur groups, from the joints alone.

A link has three freedoms and a pin two. Each joint takes two, from either of the things that it
joins. Once every freedom is taken exactly once, a thing depends on whatever takes its freedoms,
and the Assur groups are the smallest sets that depend only on each other and on solved links
(the directed decomposition of a pinned isostatic graph).
"""

from collections import Counter
from collections.abc import Collection, Iterable

from batten.errors import InputError
from batten.model.linkage.description import Linkage, geometry_of
from batten.model.linkage.geometry import Geometry
from batten.results.linkage.structure import Group, Structure

_Node = int | str
"""A body's index, or a pin's name."""
_Graph = dict[_Node, list[_Node]]


def decompose(case: Linkage) -> Structure:
    """Find the groups in solving order, or name what is wrong with the mobility."""
    geometry, driven = geometry_of(case), 1 + len(case.cranks)
    bodies = geometry.bodies
    uses = Counter(point for body in bodies for point in body.places)
    joints: list[tuple[_Node, _Node]] = [(slide.runner, slide.guide) for slide in geometry.slides]
    joints += [
        (i, point) for i, body in enumerate(bodies) for point in body.places if uses[point] > 1
    ]
    cranks = tuple(crank.name for crank in case.cranks)
    counts = len(bodies) - 1, uses.total() - len(uses), len(geometry.slides), cranks

    freedoms: dict[_Node, int] = {point: 2 for point, count in uses.items() if count > 1}
    freedoms |= {index: 3 * (index >= driven) for index in range(len(bodies))}
    # A crank is solved already, so its pivot takes nothing.
    pivots = {(index, crank.points[0]) for index, crank in enumerate(case.cranks, 1)}
    needs, surplus = _share_out([joint for joint in joints if joint not in pivots], freedoms)
    spare = {node for node, count in freedoms.items() if len(needs[node]) < count}
    if surplus or spare:
        loose = [node for node in needs if spare & _reach(needs, [node])]
        raise _wrong_mobility(Structure(*counts, ()), geometry, surplus, loose)
    return Structure(*counts, _groups(geometry, needs, driven))


def _share_out(
    joints: list[tuple[_Node, _Node]], freedoms: dict[_Node, int]
) -> tuple[_Graph, set[_Node]]:
    """What takes each node's freedoms, and the nodes among which a joint found none left."""
    needs: _Graph = {node: [] for node in freedoms}

    def release(node: _Node, seen: set[_Node]) -> bool:
        """Leave the node a freedom, if need be by passing one of its joints to the other end."""
        seen.add(node)
        if len(needs[node]) < freedoms[node]:
            return True
        for other in needs[node]:
            if other not in seen and release(other, seen):
                needs[node].remove(other)
                needs[other].append(node)
                return True
        return False

    surplus: set[_Node] = set()
    for first, second in joints * 2:
        seen: set[_Node] = set()
        if release(first, seen):
            needs[first].append(second)
        elif release(second, seen):
            needs[second].append(first)
        else:
            surplus |= seen
    return needs, surplus


def _reach(graph: _Graph, nodes: Iterable[_Node]) -> set[_Node]:
    reached, waiting = set(), list(nodes)
    while waiting:
        if (node := waiting.pop()) not in reached:
            reached.add(node)
            waiting += graph[node]
    return reached


def _wrong_mobility(
    counts: Structure, geometry: Geometry, surplus: Collection[_Node], loose: Collection[_Node]
) -> InputError:
    def names(nodes: Collection[_Node]) -> str:
        return ", ".join(body.name for i, body in enumerate(geometry.bodies) if i and i in nodes)

    faults = []
    if surplus:
        faults.append(
            f"there are too many joints among {names(surplus)}; remove a link or a joint, "
            "even one that only repeats what others do"
        )
    if loose:
        faults.append(
            f"{names(loose)} can move while the shaft stands; add a joint or a crank, or check "
            "the spelling of the points"
        )
    cranks = len(counts.cranks)
    return InputError(
        f"the mobility is {counts.mobility} (3 × {counts.links} links − 2 × "
        f"{counts.pins + counts.sliders} joints) with {cranks} crank{'s' * (cranks != 1)}: "
        + "; and ".join(faults)
    )


def _groups(geometry: Geometry, needs: _Graph, driven: int) -> tuple[Group, ...]:
    solved = set(range(driven))
    depends = {
        body: {node for node in _reach(needs, [body]) if isinstance(node, int)}
        for body in range(driven, len(geometry.bodies))
    }
    groups: list[Group] = []
    while waiting := [bodies - solved for body, bodies in depends.items() if body not in solved]:
        members = min(waiting, key=len)
        groups.append(_classify(geometry, sorted(members), solved, len(groups) + 1))
        solved |= members
    return tuple(groups)


def _classify(geometry: Geometry, members: list[int], solved: set[int], number: int) -> Group:
    outer, inner = _joints(geometry, members, solved)
    names = tuple(geometry.bodies[body].name for body in members)
    order = sum(map(len, outer.values()))
    if len(members) > 2:
        contours = [_contour(inner, body, joint) for body in members for joint in inner[body]]
        return Group(number, names, max(*contours, *(len(inner[m]) for m in members)), order, "")
    if [len(joints) for joints in outer.values()] != [1, 1]:
        raise InputError(f"{' and '.join(names)} are joined twice; remove one of the joints")
    middle = "R" if isinstance(inner[members[0]][0], str) else "P"
    dyad = middle.join(outer.values())
    return Group(number, names, 2, 2, max(dyad, dyad[::-1]))


def _joints(
    geometry: Geometry, members: list[int], solved: set[int]
) -> tuple[dict[int, str], _Graph]:
    """Each member's outer joints as R and P; and the graph of members and their inner joints.

    In the graph a sliding joint is a negative number.
    """
    held = {point for body in solved for point in geometry.bodies[body].places}
    uses = Counter(point for body in members for point in geometry.bodies[body].places)
    outer = dict.fromkeys(members, "")
    edges: list[tuple[int, _Node]] = []
    for body in members:
        for point in geometry.bodies[body].places:
            if point in held:
                outer[body] += "R"
            elif uses[point] > 1:
                edges.append((body, point))
        for index, slide in enumerate(geometry.slides):
            other = {slide.runner: slide.guide, slide.guide: slide.runner}.get(body)
            if other in solved:
                outer[body] += "P"
            elif other in members:
                edges.append((body, -1 - index))
    inner: _Graph = {}
    for body, joint in edges:
        inner.setdefault(body, []).append(joint)
        inner.setdefault(joint, []).append(body)
    return outer, inner


def _contour(inner: _Graph, body: _Node, joint: _Node) -> int:
    """The joints in the shortest ring of links through this joint of this body; 0 if none."""
    seen, front, steps = {body, joint}, set(inner[joint]) - {body}, 2
    while front:
        if any(body in inner[node] for node in front):
            return (steps + 1) // 2
        seen |= front
        front, steps = {n for node in front for n in inner[node]} - seen, steps + 1
    return 0
