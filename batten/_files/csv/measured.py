"""A hammer test in a CSV file: frequency responses, or a list of modes."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from batten._files import units
from batten._files.csv.tables import CsvTable, read_csv, write_csv
from batten._files.faults import in_file
from batten._files.numbers import fold, tidy
from batten._files.units.responses import in_si
from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Complexes, Floats
from batten.model.quantities import ANGLE, FREQUENCY, NUMBER, SHARE, TIME
from batten.results.measured import MeasuredModes, MeasuredResponse, listed_modes

_WORDS = {
    "coherence": r"coh\w*|когерентность",
    "damping": r"damp|damping|zeta|ζ|демпфирование|затухание",
    "direction": r"direction|moves|направление",
    "imaginary": r"im|imag\w*|мнимая",
    "real": r"re|real\w*|действительная|вещественная",
    "phase": r"pha\w*|ph|angle|arg|фаза",
    "magnitude": r"mag\w*|amp\w*|abs\w*|modulus|gain|level|db|\|\w+\||амплитуда|модуль",
    "time": r"time|t|время",
    "frequency": r"freq\w*|f|fn|hz|omega|ω|частота|гц",
}
"""The words in the heading of each kind of column. The first kind that fits is taken."""
_DIRECTIONS = {
    "front-back": "front_back front_to_back forward front back fore_aft horizontal y",
    "vertical": "vertical up down up_down z",
    "lengthwise": "lengthwise along axial x",
    "twist": "twist torsion torsional",
    **{word: word for word in ("bending", "blade", "shaft")},
}
_DIRECTION_OF = {word: name for name, words in _DIRECTIONS.items() for word in words.split()}
_RATES = {"hz": "Hz", "khz": "kHz", "rpm": "rpm", "cpm": "rpm"}
_RATES |= dict.fromkeys(("omega", "ω", "rad"), "rad/s")
_DECIBELS = re.compile(
    r"\(?\b(?:dB|дБ)\b[ ,;]*\(?(?:ref?\b[.:= ]*)?([\d.]+(?:e-?\d+)?)? ?(.*)", re.I
)
_MOST_MODES, _HEAVY = 100, 0.1
_HEADINGS = (
    'head the columns "frequency [Hz], real, imaginary" or "frequency [Hz], magnitude, phase '
    '[deg]"; or, for a list of modes, "frequency [Hz], damping [%]"'
)


def read_test(path: Path) -> list[MeasuredResponse] | MeasuredModes:
    """The headings tell which of the two a file holds."""
    table = read_csv(path, _DIRECTION_OF)
    kinds = [_kind(*heading) for heading in zip(table.names, table.units, strict=True)]
    with in_file(path):
        if "frequency" not in kinds and "time" in kinds:
            raise InputError("this is a time history; export the frequency response from it")
        if kinds == [""] and len(table.rows) <= _MOST_MODES and not table.names[0]:
            kinds = ["frequency"]
        if "frequency" not in kinds:
            raise InputError(f"no column is headed as the frequency; {_HEADINGS}")
        columns = {kind: [n for n, each in enumerate(kinds) if each == kind] for kind in _WORDS}
        for first, second in (("real", "imaginary"), ("magnitude", "phase")):
            if columns[first] and len(columns[first]) == len(columns[second]):
                return _responses(table, columns, first, second)
        _check_is_a_list(table, kinds)
        return _modes(table, columns)


def _kind(name: str, unit: str) -> str:
    words = re.findall(r"\|\w+\||[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|H\b)", " ", name))
    if "db" in (words := [word.lower() for word in words]):  # In "dB re 1 g/N", re is no real part.
        words = words[: words.index("db") + 1]
    for kind, pattern in _WORDS.items():
        if kind == "magnitude" and _DECIBELS.match(unit):
            return kind
        if any(re.fullmatch(pattern, word) for word in words):
            return kind
    by_unit = {"frequency": FREQUENCY, "time": TIME, "phase": ANGLE}
    kinds = (kind for kind, each in by_unit.items() if unit and units.measures(unit, each))
    return next(kinds, "magnitude" if in_si(np.ones(1, complex), unit)[1] is not None else "")


def _check_is_a_list(table: CsvTable, kinds: list[str]) -> None:
    if lone := [kind for kind in ("real", "imaginary", "phase") if kind in kinds]:
        raise InputError(f"each {lone[0]} column needs its partner; {_HEADINGS}")
    if "magnitude" in kinds and len(table.rows) > _MOST_MODES / 4:
        raise InputError(
            "this is a magnitude with no phase; export both, or list the peaks' frequencies in a "
            'column headed "frequency [Hz]"'
        )
    if "coherence" in kinds:
        raise InputError("this is a coherence; export the frequency response that it belongs to")
    if len(table.rows) > _MOST_MODES:
        raise InputError(f"{len(table.rows):,} rows are too many for a list of modes; {_HEADINGS}")
    steps = np.diff(_frequencies(table, kinds.index("frequency")))
    if len(steps) > 10 and np.allclose(steps, steps[0], rtol=0.01):
        raise InputError(f"these frequencies are evenly spaced, and so no modes; {_HEADINGS}")


def _frequencies(table: CsvTable, index: int) -> Floats:
    """In Hz. The unit may be a word of the name, as in omega or freq_kHz."""
    words = re.findall(r"[^\W\d_]+", table.names[index].lower())
    return table.column(index, FREQUENCY, next((_RATES[w] for w in words[::-1] if w in _RATES), ""))


def _responses(
    table: CsvTable, columns: dict[str, list[int]], first: str, second: str
) -> list[MeasuredResponse]:
    found, bare = [], replace(table, units=("",) * len(table.units))
    for pair in zip(columns[first], columns[second], strict=True):
        beside = [n for n in columns["frequency"] if n < min(pair)] or columns["frequency"][:1]
        # A shorter response leaves its last rows empty, and the line at 0 Hz often has no number.
        filled = [row for row in table.rows if any(row.cells[n] for n in pair)]
        hz = _frequencies(replace(table, rows=filled), beside[-1])
        own = replace(bare, rows=[row for row, line in zip(filled, hz, strict=True) if line > 0])
        one, other = (own.column(index, NUMBER) for index in pair)
        heading = tidy(f"{table.names[pair[0]]} {table.units[pair[0]]}")
        unit = table.units[pair[0]]
        if first == "real":
            values = one + 1j * other
        else:
            sizes, unit = _sizes(one, heading, unit)
            values = sizes * _turns(other, table.names[pair[1]], table.units[pair[1]])
        over, _, under = re.sub(r"[()\s]", "", unit).replace("m/s", "ms").partition("/")
        if over == under and over.startswith(("g", "ms")):
            raise InputError(f"{unit} is a transmissibility; export the motion over the force")
        name = table.path.name + f", {table.names[pair[0]]}" * (len(columns[first]) > 1)
        found.append(MeasuredResponse(name, hz[hz > 0], *in_si(values, unit)))
    return found


def _sizes(numbers: Floats, heading: str, unit: str) -> tuple[Floats, str]:
    """Magnitudes, and their unit."""
    if decibels := _DECIBELS.search(re.sub("_|(?<=[a-z])(?=d[bB]|D[bB])", " ", heading)):
        if np.abs(numbers).max(initial=0.0) > 1000:
            raise InputError("the magnitude is headed dB, but goes past 1,000; check its heading")
        rest = decibels[2]
        rest = rest.removesuffix(")") if rest.count(")") > rest.count("(") else rest
        return float(decibels[1] or 1) * 10 ** (numbers / 20), rest
    if (numbers < 0).any():
        raise InputError('a magnitude is below 0; if it is in decibels, head it "magnitude [dB]"')
    return numbers, unit


def _turns(numbers: Floats, name: str, unit: str) -> Complexes:
    """With no unit, a phase that stays within one turn is in radians."""
    unit = unit or next(iter(re.findall("deg|rad", name.lower())), "")
    unit = unit or ("deg" if np.abs(numbers).max(initial=0.0) > 6.3 else "rad")
    return np.asarray(np.exp(1j * float(units.scale(unit, ANGLE)) * numbers))


def _modes(table: CsvTable, columns: dict[str, list[int]]) -> MeasuredModes:
    hz = _frequencies(table, columns["frequency"][0]).tolist()
    ratios: list[float | None] = [None] * len(hz)
    directions: list[str | None] = [None] * len(hz)
    for at, row in enumerate(table.rows):
        if hz[at] < 0:
            raise InputError(f"line {row.line}: a frequency is below 0; correct it")
        for index in (n for n in columns["damping"][:1] if row.cells[n].strip("-–—")):
            percent = "%" * bool(re.search("%|percent|pct", table.names[index].lower()))
            ratios[at] = ratio = float(replace(table, rows=[row]).column(index, SHARE, percent)[0])
            if not 0 <= ratio < (1 if percent or "%" in table.units[index] else _HEAVY):
                raise InputError(
                    f"line {row.line}: a damping of {ratio:g} times the critical is not a sley's; "
                    'if the numbers are in percent, head the column "damping [%]"'
                )
        for word in (row.cells[n] for n in columns["direction"][:1] if row.cells[n].strip("-–—")):
            if fold(word) not in _DIRECTION_OF:
                advice = checks.suggestion(word, _DIRECTIONS)
                raise InputError(f'line {row.line}: "{word:.40}" is no direction; {advice}')
            directions[at] = _DIRECTION_OF[fold(word)]
    return listed_modes(hz, [ratio or None for ratio in ratios], directions)


def write_modes(path: Path, modes: MeasuredModes) -> None:
    """As a list that `read_test` reads."""
    percents = (ratio and float(f"{100 * ratio:.3g}") for ratio in modes.damping_ratio)
    rows = zip((float(f"{hz:.6g}") for hz in modes.hz), percents, modes.direction, strict=True)
    write_csv(path, ["frequency [Hz]", "damping [%]", "direction"], rows)
