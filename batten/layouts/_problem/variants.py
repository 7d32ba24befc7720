"""What a brief lists that is each studied as a sley of its own: other sections and blade sizes, and
other numbers of bearings and drives."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from itertools import product
from typing import Any, cast

from batten._case.paths import with_paths, with_values
from batten._case.ranges import value_text
from batten._files.faults import at
from batten.errors import InputError
from batten.layouts._problem.freeing import counted_choices
from batten.layouts._problem.placement import blade_to_place
from batten.layouts._problem.task import Task
from batten.model.attachments import Blade
from batten.model.design import MOST_ALTERNATIVES
from batten.model.keys import keys_of
from batten.model.quantities import LENGTH
from batten.model.section import MATERIALS, Material, Section
from batten.model.sley import Sley


def variants_of(task: Task) -> list[tuple[str | None, Task]]:
    """The task itself and then every other combination, each with a name if there are others."""
    if task.brief.blades == "present":
        return [(None, task)]
    variants = [
        (" and ".join(filter(None, [first, second])) or None, each)
        for first, sized in _sized(task)
        for second, each in _supported(sized)
    ]
    if len(variants) > MOST_ALTERNATIVES:
        problem = (
            f"its lists make {len(variants)} sleys; list fewer, for {MOST_ALTERNATIVES} at most"
        )
        raise InputError(problem, ("design",))
    return variants if len(variants) > 1 else [(None, variants[0][1])]


def _supported(task: Task) -> Iterator[tuple[str, Task]]:
    """The number of bearings that is nearest to the case's comes first."""
    brief, shaft = task.brief, task.case.rocking_shaft
    own, lists = len(shaft.bearings) if shaft else 0, counted_choices(task.case, brief)
    counts = sorted(cast(tuple[int, ...], brief.bearings), key=lambda count: abs(count - own))
    for count, *chosen in product(counts or [0], *lists.values()):
        one = dict(zip(lists, chosen, strict=True))
        names = [f"{count} bearings"] * bool(count)
        names += [f"{path} = {value_text(task.case, path, x)}" for path, x in one.items()]
        vary = brief.vary and {**brief.vary, **{path: (x,) for path, x in one.items()}}
        narrow = replace(brief, vary=vary, bearings=(count,) * bool(count))
        yield " and ".join(names), replace(task, brief=narrow)


def _sized(task: Task) -> list[tuple[str | None, Task]]:
    case, brief = task.case, task.brief
    if not (brief.sections or brief.blade_sizes):
        return [(None, task)]
    if not brief.has_requirements:
        raise InputError(
            "with no requirement any sley would do; add one, such as min_frequency",
            ("design", "sections" if brief.sections else "blade_sizes"),
        )
    blade, own = blade_to_place(case, brief, task.settings), case.segments[0].section
    sizes = [_resized(blade, dict(size), index) for index, size in enumerate(brief.blade_sizes)]
    keys = list(dict.fromkeys(key for size in brief.blade_sizes for key, _ in size))
    variants: list[tuple[str | None, Task]] = []
    for section, size in product(
        dict.fromkeys([own, *brief.sections]), dict.fromkeys([blade, *sizes])
    ):
        names = [_words(section)] if brief.sections else []
        if keys:
            given = (key for key in keys if getattr(size, key) is not None)
            names.append("blade " + ", ".join(f"{k} {_words(getattr(size, k), k)}" for k in given))
        sley = case if section is None or section == own else _with_section(case, section)
        changes = {} if size == blade else {"blade": size}
        briefs = {key: replace(getattr(task, key), **changes) for key in ("asked", "brief")}
        variants.append((" and ".join(names), replace(task, case=sley, **briefs)))
    return variants


def _resized(blade: Blade, changes: dict[str, Any], index: int) -> Blade:
    with at("design", "blade_sizes", index):
        return with_values(blade, {(key,): value for key, value in changes.items()})


def _with_section(case: Sley, section: Section) -> Sley:
    try:
        return with_paths(case, {"segment.section": section})
    except InputError as error:
        problem = f"with {_words(section)}, {InputError(error.problem, error.where)}"
        raise InputError(problem, ("design", "sections")) from None


def _words(value: Any, key: str = "") -> str:
    if isinstance(value, Material):
        named = (name for name, material in MATERIALS.items() if material == value)
        return next(named, f"of {value.youngs_modulus / 1e9:.4g} GPa")
    if isinstance(value, Section) or is_dataclass(value):
        values = [getattr(value, f.name) for f in fields(value)] if is_dataclass(value) else []
        sizes = [size for size in values if isinstance(size, float) and size]
        sizes = sizes or (list(value.size) if isinstance(value, Section) else [])
        name = type(value).__name__.lower() + " " if isinstance(value, Section) else ""
        return name + "×".join(f"{1e3 * size:.4g}" for size in sizes) + " mm"
    if key and keys_of(Blade)[key].quantity is LENGTH:
        ends = value if isinstance(value, tuple) else [value]
        return " to ".join(f"{1e3 * end:.4g}" for end in ends) + " mm"
    return f"{value:.4g}" if isinstance(value, float) else str(value).lower()
