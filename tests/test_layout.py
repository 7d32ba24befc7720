"""The source keeps to its layout: private modules stay private, and imports form no circle."""

import ast
import re
from graphlib import TopologicalSorter

from batten.model.families import FAMILIES
from tests.paths import ROOT


def module_name(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ".".join(parts if parts[0] == "batten" else ("batten", *parts)).removesuffix(".__init__")


SOURCES = {
    module_name(path): path.read_text("utf-8")
    for folder in ("analytic", "batten", "fem")
    for path in (ROOT / folder).rglob("*.py")
}


def imports(node):
    """The dotted names that run, inside functions too."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from imports(child)


IMPORTS = {
    module: [name for name in imports(ast.parse(source)) if name.startswith("batten.")]
    for module, source in SOURCES.items()
}


def test_no_package_reaches_into_the_private_part_of_another():
    trespasses = [
        (module, name)
        for module, names in IMPORTS.items()
        for name in names
        for private in re.finditer(r"\._", name)
        if not f"{module}.".startswith(name[: private.start() + 1])
    ]
    assert len(IMPORTS) > 100
    assert not trespasses


def test_imports_form_no_circle():
    graph = {
        module: {name if name in SOURCES else name.rpartition(".")[0] for name in names} - {module}
        for module, names in IMPORTS.items()
    }
    assert set(TopologicalSorter(graph).static_order()) >= SOURCES.keys()


def test_no_module_tests_the_name_of_a_family():
    comparison = re.compile(rf"""[=!]= \(?"({"|".join(FAMILIES)})\"""")
    assert not [module for module, source in SOURCES.items() if comparison.search(source)]
