"""A symbolic frequency equation as LaTeX and as Python."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from textwrap import indent
from typing import Any

import sympy

from batten.analytic.paper.beam import beam_of
from batten.analytic.paper.equation import DIGITS_PER_RADIAN, Equation
from batten.model.families import TRAITS
from batten.results.frequency_equation import FrequencyEquation

_TERMS_IN_A_LINE = 3
_HEADER = '''\
"""Frequency equations of a sley, written by Batten. SI units.

Each function takes the circular frequency p, rad/s, and returns the rows of a matrix that is
singular at a natural frequency. To check one: batten verify CASE --equation FILE.py:{first}
"""

from mpmath import {imports}
'''
_KRYLOV = '''

def _krylov(x):
    """The functions S, T, U and V."""
    ch, sh, c, s = cosh(x), sinh(x), cos(x), sin(x)
    return (ch + c) / 2, (sh + s) / 2, (ch - c) / 2, (sh - s) / 2
'''
_FUNCTION = '''

# Case: {title!r}
def {family}(p):
    """{Family} in the {phase} phase. The columns are {first} to {last}."""
    # Large terms cancel in the determinant, so it needs more digits than a float has.
    with workdps({digits}):
{body}
        return matrix


{family}.family, {family}.phase = "{family}", "{phase}"
'''


def python_of(equations: Sequence[FrequencyEquation]) -> str:
    """One runnable file, with a function for each equation."""
    code = "".join(map(_function, equations))
    code = _KRYLOV + code if "_krylov(" in code else code
    used = re.findall(r"\b(cosh?|sinh?|sqrt|workdps)\(", code)
    imports = ", ".join(sorted({"mpf", *used}))
    return _HEADER.format(first=equations[0].family, imports=imports) + code


def _function(equation: FrequencyEquation) -> str:
    size = len(equation.unknowns)
    empty = f"matrix = [[0] * {size} for _ in range({size})]"
    lines = ["p = mpf(p)", *_data(equation), "", *_waves(equation), empty]
    for row, condition in enumerate(equation.conditions):
        lines += ["", f"# Row {row + 1}: {condition}"]
        lines += [f"matrix[{row}][{j}] = {entry}" for j, entry in equation._rows[row].items()]
    return _FUNCTION.format(
        title=equation.case.title,
        family=equation.family,
        Family=equation.family.capitalize(),
        phase=equation.phase,
        first=equation.unknowns[0],
        last=equation.unknowns[-1],
        digits=_digits(equation),
        body=indent("\n".join(lines), " " * 8),
    )


def _data(equation: FrequencyEquation) -> Iterator[str]:
    """One line for each span and each joint."""
    for _, group in groupby(equation.values, key=lambda symbol: symbol.name.partition("_")[2]):
        symbols = list(group)
        numbers = ", ".join(f'mpf("{equation.values[symbol]:.15g}")' for symbol in symbols)
        yield f"{', '.join(map(str, symbols))} = {numbers}"


def _waves(equation: FrequencyEquation) -> Iterator[str]:
    for symbol, value in equation._wave_numbers.items():
        yield f"{symbol} = {value}"
        if TRAITS[equation.family].bends:
            n = symbol.name.partition("_")[2]
            yield f"S_{n}, T_{n}, U_{n}, V_{n} = _krylov(k_{n}*l_{n})"


def _digits(equation: FrequencyEquation) -> str:
    """A formula in p for the digits that the determinant needs."""
    beam = beam_of(equation.case, equation.family, equation.phase)
    paper, order = Equation(beam), len(beam.powers)
    least = math.ceil(paper.digits_lost(0.0)) + 60
    if not TRAITS[equation.family].bends:
        return str(least)  # Sines and cosines do not grow.
    growth = sum(s.length * (s.inertia / s.rigidity) ** (1 / order) for s in beam.spans)
    return f"{least} + int({DIGITS_PER_RADIAN * growth:.2g} * abs(p)**0.5)"


def latex_of(equation: FrequencyEquation) -> str:
    """The rows and what they are written in, for a document that loads amsmath."""
    rows = [
        rf"&{_latex_row(equation, row)} = 0 \tag{{{row + 1}}}"
        for row in range(len(equation.unknowns))
    ]
    numbers = [f"{_latex(k)} &= {_latex(value)}" for k, value in equation._wave_numbers.items()]
    if numbers and TRAITS[equation.family].bends:
        numbers += [
            r"S_j, U_j &= (\cosh k_j l_j \pm \cos k_j l_j)/2",
            r"T_j, V_j &= (\sinh k_j l_j \pm \sin k_j l_j)/2",
        ]
    text = (
        f"The circular frequencies $p$ of {equation.family} in the {equation.phase} phase are "
        f"those at which the determinant of this system is zero:\n{_aligned(rows)}"
    )
    if equation.closed_form is not None:
        terms = [_latex(term) for term in equation.closed_form.as_ordered_terms()]
        text += "that is,\n" + _aligned([f"&{_latex_sum(terms, 1 if len(terms) > 3 else 3)} = 0"])
    if numbers:
        text += "where\n" + _aligned(numbers)
    data = [f"${_latex(k)} = {_latex_number(value)}$" for k, value in equation.values.items()]
    return text + "In SI units,\n" + ",\n".join(data) + ".\n"


def _aligned(lines: list[str]) -> str:
    return "{\\allowdisplaybreaks\n\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}}\n"


def _latex_row(equation: FrequencyEquation, row: int) -> str:
    terms = []
    for column, entry in equation._rows[row].items():
        unknown = re.sub(r"\d+", r"_{\g<0>}", equation.unknowns[column]).replace("φ", r"\varphi")
        factor = rf"\left({_latex(entry)}\right)" if entry.is_Add else _latex(entry)
        terms.append({"1": "", "-1": "-"}.get(factor, factor + r" \,") + " " + unknown)
    return _latex_sum(terms, _TERMS_IN_A_LINE)


def _latex_sum(terms: list[str], in_a_line: int) -> str:
    text = terms[0].strip()
    for index, term in enumerate(terms[1:], 1):
        text += " " if index % in_a_line else " \\\\\n&\\qquad "
        text += term if term.startswith("-") else f"+ {term.strip()}"
    return text


def _latex(expression: Any) -> str:
    return str(sympy.latex(expression))


def _latex_number(value: float) -> str:
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", f"{value:.7g}")
