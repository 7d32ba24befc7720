"""The frequency equation in symbols, as LaTeX and as Python."""

import re
from dataclasses import replace

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from batten import Fell, Mass, Sley, verify
from batten.equations import frequency_equation
from tests.equations.sleys import (
    BEAM,
    CANTILEVER,
    PINNED,
    PINNED_HZ,
    reference,
    three_span_matrix,
)

STEPPED = reference("stepped-three-span")[0]


def generated(equation):
    names = {}
    exec(equation.python, names)
    return names[equation.family]


def test_the_matrix_is_system_7():
    equation = frequency_equation(STEPPED)
    numbers = equation.expanded.xreplace({**equation.values, equation.p: sympy.Float(900)})
    assert_allclose(np.array(numbers.evalf().tolist(), float), three_span_matrix(900), rtol=1e-12)


@pytest.mark.parametrize(
    ("case", "textbook"),
    [
        (CANTILEVER, "1 + cos(x)*cosh(x)"),
        (Sley([BEAM]), "1 - cos(x)*cosh(x)"),
        (PINNED, "sin(x)*sinh(x)"),
    ],
)
def test_one_span_has_its_textbook_form(case, textbook):
    closed = sympy.sympify(str(frequency_equation(case).closed_form).replace("k_1*l_1", "x"))
    assert sympy.simplify(closed / sympy.sympify(textbook)).is_number


@pytest.mark.parametrize(
    ("name", "family", "phase"),
    [
        ("stepped-three-span", "bending", "free"),
        ("stepped-three-span", "torsion", "beat-up"),
        ("repeated", "bending", "free"),
        ("unsupported", "bending", "beat-up"),
        ("very-soft", "bending", "free"),
        ("very-stiff", "torsion", "free"),
    ],
)
def test_the_python_function_passes(name, family, phase):
    case, hz = reference(name)
    result = verify(case, generated(frequency_equation(case, family, phase)), 3)
    assert (result.family, result.phase, result.passed) == (family, phase, True)
    assert_allclose(result.roots_hz[:3], hz[phase][family][:3], rtol=1e-9)


def test_the_python_function_keeps_its_digits_in_high_modes():
    roots = verify(PINNED, generated(frequency_equation(PINNED)), 16).roots_hz
    assert_allclose(roots, PINNED_HZ[0] * np.arange(1, 17) ** 2, rtol=1e-12)


def test_massless_spans_under_part_of_a_fell():
    light = replace(BEAM, mass_per_length=0.0)
    case = Sley([light], masses=[Mass(2.1, mass=4, rotary_inertia=0.1)], fell=Fell(1e6, end=1.0))
    result = verify(case, generated(frequency_equation(case, phase="beat-up")))
    assert result.passed
    assert len(result.roots_hz) == 2


def test_a_title_stays_a_comment():
    case = replace(PINNED, title='"""\nraise SystemExit\r{family} \\')
    assert len(generated(frequency_equation(case))(100.0)) == 4


def test_the_latex_has_every_row_and_closes_what_it_opens():
    latex = frequency_equation(STEPPED).latex
    assert re.findall(r"\\tag\{(\d+)\}", latex) == [str(n) for n in range(1, 13)]
    assert r"\left(c_{1} - m_{1} p^{2}\right) \, A_{1} + EI_{1} k_{1}^{3} \, D_{1} = 0" in latex
    assert r"$c_{2} = 3.5 \times 10^{7}$" in latex
    assert latex.count("{") == latex.count("}")
    assert all(line.count(r"\left") == line.count(r"\right") for line in latex.splitlines())
