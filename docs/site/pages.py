"""MkDocs hooks for the pages that are not in docs/: the README, the notebooks and the reference."""

import base64
import importlib
import json
import re
from pathlib import Path

import griffe
from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]
PACKAGES = ["", ".sections", ".layouts", ".equations", ".linkages", ".plot"]
MOVED = {
    r"\]\(docs/": "](",
    r"\]\(\.\./docs/": "](../",
    r"\]\(\.\./README\.md": "](index.md",
    r"\]\((?:\.\./)?(notebooks/[\w-]+)\.ipynb": r"](\1.md",
    r"\]\(LICENSE\)": "](LICENSE.txt)",
}
"""Links are written for a code host. This is where they lead on the site."""
NAMES = re.compile(r"(?<=\n    )\w+(?:, \w+)+(?=:)")
BARE_CODE = re.compile(r"(?<=\n\n)\w+ = [\w.]+\(.*(?:\n.+)*")
BELOW_THE_MANUAL = "---\nsearch:\n  boost: 0.1\n---"


class AsWritten(griffe.Extension):
    """Reads the package as a checkout has it, and the docstrings as they are written."""

    def on_alias_instance(self, *, alias, **_):
        alias.target_path = re.sub(r"^batten\.(?=analytic\.)", "", alias.target_path)

    def on_instance(self, *, obj, **_):
        if docstring := obj.docstring:
            # In "start, end: where it lies", a plain space would make `end` a type.
            text = NAMES.sub(lambda names: names[0].replace(" ", "\u00a0"), docstring.value)
            docstring.value = BARE_CODE.sub(r"```python\n\g<0>\n```", text)


def on_files(files, config):
    pages = {
        "index.md": (ROOT / "README.md").read_text("utf-8"),
        "LICENSE.txt": (ROOT / "LICENSE").read_text("utf-8"),
    }
    for package in PACKAGES:
        pages[f"reference/{package[1:] or 'batten'}.md"] = reference(f"batten{package}")
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        pages |= notebook(path)
    for name, content in pages.items():
        files.append(File.generated(config, name, content=content))
    return files


def on_page_markdown(markdown, **_):
    for written, moved in MOVED.items():
        markdown = re.sub(written, moved, markdown)
    return markdown


def reference(package):
    """The package's docstring, then its public functions, then its classes and constants."""
    names = set(importlib.import_module(package).__all__) - {name[1:] for name in PACKAGES}
    blocks = [f"::: {package}.{name}" for name in sorted(names, key=lambda n: (n[0].isupper(), n))]
    own = f"::: {package}\n    options: {{ members: false, show_root_heading: false }}"
    return "\n\n".join([BELOW_THE_MANUAL, f"# {package}", own, *blocks])


def notebook(path):
    """A page of the notebook as it is stored, and its pictures, by name."""
    files, blocks = {}, []
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        source = "".join(cell["source"])
        blocks.append(source if cell["cell_type"] == "markdown" else f"```python\n{source}\n```")
        for output in cell.get("outputs", ()):
            data = output.get("data", {"text/plain": output.get("text", "")})
            data = {kind: "".join(lines) for kind, lines in data.items()}
            if "text/html" in data:
                blocks.append(f'<div class="output">\n{data["text/html"]}\n</div>')
            elif "image/png" in data:
                name = f"{path.stem}-{len(files) + 1}.png"
                files[f"notebooks/{name}"] = base64.b64decode(data["image/png"])
                blocks.append(f"![The picture that this cell draws]({name})")
            else:
                blocks.append(f"```text\n{data['text/plain'].rstrip()}\n```")
    return files | {f"notebooks/{path.stem}.md": "\n\n".join(blocks)}
