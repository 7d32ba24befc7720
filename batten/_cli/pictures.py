"""Still pictures that a command saves."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from batten._files.atomic import replacing
from batten._files.faults import FileError

_SUFFIXES = ".png", ".svg", ".pdf"


def check_picture(path: Path | None) -> None:
    """Refuse a name that is no picture's, before any work is done."""
    if path and path.suffix.lower() not in _SUFFIXES:
        raise FileError(path, f"this is no picture; end it with {', '.join(_SUFFIXES)}")


def save_picture(path: Path | None, draw: Callable[[], Any]) -> None:
    """Save the figure of the axes that `draw` returns."""
    if path:
        from matplotlib import pyplot

        pyplot.switch_backend("agg")
        figure = draw().figure
        try:
            with replacing(path) as temporary:
                figure.savefig(temporary, dpi=150, bbox_inches="tight")
        finally:
            pyplot.close(figure)
