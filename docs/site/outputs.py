"""Runs the notebooks, and stores their outputs with the pictures made small.

    python docs/site/outputs.py [NOTEBOOK ...]

Read the outputs afterwards: the text between the cells says what they show.
"""

import base64
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from pictures import DOCS, shrunk


def refresh(path):
    notebook = nbformat.read(path, as_version=4)
    metadata = dict(notebook.metadata)
    NotebookClient(notebook, record_timing=False, coalesce_streams=True).execute(cwd=path.parent)
    notebook.metadata = metadata | {"language_info": {"name": "python"}}
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        data = output.get("data", {})
        if "text/html" in data:
            data.pop("text/plain", None)  # It says the same at greater length.
        elif png := data.get("image/png"):
            small = shrunk(base64.b64decode(png), widest=800)
            data["image/png"] = base64.b64encode(small).decode()
    nbformat.write(notebook, path)
    print(f"{path.name}, {path.stat().st_size / 1e3:.0f} kB", flush=True)


if __name__ == "__main__":
    for path in sys.argv[1:] or sorted((DOCS.parent / "notebooks").glob("*.ipynb")):
        refresh(Path(path))
