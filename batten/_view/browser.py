"""What a browser is given: a page or a notebook's cell, with a still for where no script runs."""

import base64
from dataclasses import replace
from functools import partial

from batten._modal.selection import Solved
from batten._view.job import Job, RenderError, render
from batten._viewer.fragment import CELL_BYTES, page, viewer


def page_of(families: list[Solved], job: Job) -> bytes:
    """A whole HTML file."""
    fragment = viewer(families, first=job.shown[0], still=_still(families, job))
    return page(fragment, job.sley.title).encode()


def cell_of(families: list[Solved], job: Job) -> tuple[bytes, str]:
    """The picture and the viewer for `display`."""
    still = _still(families, job)
    return still, viewer(families, first=job.shown[0], still=still, budget=CELL_BYTES)


def display(picture: bytes, fragment: str) -> None:
    """Under the cell: any viewer, and the picture for programs that show no HTML."""
    from IPython.display import publish_display_data

    kind = "image/gif" if picture.startswith(b"GIF") else "image/png"
    output = {kind: base64.b64encode(picture).decode(), "text/plain": "<Batten picture>"}
    output |= {"text/html": fragment} if fragment else {}
    publish_display_data(output)  # type: ignore[no-untyped-call]


def _still(families: list[Solved], job: Job) -> bytes:
    """In 2D if there is no OpenGL here, with no warning, as the browser still draws in 3D."""
    try:
        return render(replace(job, small=True))
    except RenderError:
        from batten._view import flat

        return flat.png(partial(flat.draw_modes, families, job.sley, job.shown))
