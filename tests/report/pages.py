"""Cases for reports, and reading a page back."""

import html
import re
from dataclasses import replace

from batten import RIGID, Blade, Segment, Sley
from tests.sleys import EI, LENGTH, MU

PINNED = Sley(
    [Segment(LENGTH, bending_rigidity=EI, mass_per_length=MU)],
    [Blade(0, stiffness=RIGID), Blade(LENGTH, stiffness=RIGID)],
)
AWKWARD = "=Батан </script><script>window.ran=1</script> $x^$ [bold]&amp; {{ 7*7 }} <!--"


def titled(case):
    return replace(case, title=AWKWARD)


def text_of(path):
    """What a reader sees."""
    body = re.sub(r"<(script|style).*?</\1>", "", path.read_text("utf-8"), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def finding(verdict, label):
    (found,) = [each for each in verdict.findings if each.label.startswith(label)]
    return found


def number(verdict, label):
    return float(finding(verdict, label).value.split()[0].replace(",", ""))
