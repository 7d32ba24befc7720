"""The manual as a site that opens with no server or network.

    sphinx-build -W -c docs/site . build/site

The source is the whole checkout, so that links which are written for a code host work here too.
"""

import re
import shutil
from dataclasses import is_dataclass
from inspect import Signature, signature
from pathlib import Path
from textwrap import indent
from typing import Annotated, get_args, get_origin

from pygments.lexers import TextLexer
from sphinx.util.inspect import stringify_signature

project = html_title = "Batten"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]

root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/site/reference/*", "notebooks/*.ipynb"]
exclude_patterns = [".*", "build"]
myst_heading_anchors = 4
smartquotes = False
nb_execution_mode = "off"

default_role = "py:obj"
add_module_names = False
autodoc_default_options = {"members": True, "inherited-members": "tuple,str,BaseException"}
autodoc_member_order = "bysource"
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
python_maximum_signature_line_length = 90

html_theme = "furo"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = False
html_domain_indices = False
html_show_search_summary = False  # A page that is opened as a file may not fetch another.

CONTENTS = re.compile(r"^\| ([\w ]+) \| (\[.*\]\(docs/.*) \|$", re.MULTILINE)
"""A row of the README's table of pages."""
BARE_CODE = re.compile(r"(?<=\n\n) *\w+ = [\w.]+\(.*(?:\n.+)*")


def add_navigation(_, page, source):
    """The README's table of pages, then the notebooks and the reference."""
    if page == root_doc:
        parts = {
            part: [f"{title} <{file}>" for title, file in re.findall(r"\[(.*?)\]\((.*?)\)", links)]
            for part, links in CONTENTS.findall(source[0])
        }
        parts |= {"Notebooks": ["notebooks/*"], "API reference": ["docs/site/reference/*"]}
        for part, pages in parts.items():
            lines = "```{toctree}", f":caption: {part}", ":glob:", ":hidden:", "", *pages, "```"
            source[0] += "\n" + "\n".join(lines) + "\n"


def mark_up(_app, _kind, _name, _thing, _options, lines):
    """Docstrings are written for `help`. Mark their examples as code; let a power follow a name."""
    text = BARE_CODE.sub(lambda code: f"::\n\n{indent(code[0], '    ')}", "\n".join(lines))
    lines[:] = text.replace("`²", "`\\ ²").split("\n")


def without_keys(_app, kind, _name, thing, *_):
    """A field's type is shown without the `Key` that declares it."""
    if kind != "class" or not is_dataclass(thing):
        return None
    plain = [
        each.replace(annotation=get_args(each.annotation)[0])
        if get_origin(each.annotation) is Annotated
        else each
        for each in signature(thing).parameters.values()
        if not each.name.startswith("_")
    ]
    text = stringify_signature(Signature(plain), unqualified_typehints=True)
    text = re.sub(r"(?<=ndarray)\[.*?\]\]", "", text)
    return re.sub(r"<[^<>]*>", "...", text), None  # A default that has no text as code.


def list_no_members(_app, _domain, kind, content):
    """In a page's contents, which every other page copies."""
    content.parent["no-contents-entry"] = kind in ("method", "property", "attribute")


def add_index(app, error):
    """The name by which a server finds the front page."""
    if not error:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_navigation)
    app.connect("autodoc-process-docstring", mark_up)
    app.connect("autodoc-process-signature", without_keys)
    app.connect("object-description-transform", list_no_members)
    app.connect("build-finished", add_index)
    for language in ("csv", "output"):
        app.add_lexer(language, TextLexer)
