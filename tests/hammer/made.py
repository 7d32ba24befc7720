"""Responses in closed form, and files that are written here from the formats' own layouts."""

import math

import numpy as np

HZ = np.arange(801) / 2
POLES = [(48.3, 0.02), (131.7, 0.012), (286.0, 0.006)]


def accelerance(poles=POLES, constants=(0.05, -0.04, 0.03), hz=HZ):
    """(m/s²)/N, of modal constants in 1/kg."""
    terms = (
        a / (f**2 - hz**2 + 2j * z * f * hz) for (f, z), a in zip(poles, constants, strict=True)
    )
    return -(hz**2) * sum(terms)


def noisy(values, share, seed=0):
    rng = np.random.default_rng(seed)
    return values * (1 + share * (rng.normal(size=len(values)) + 1j * rng.normal(size=len(values))))


def table(path, header, *columns, separator=","):
    rows = (separator.join(f"{x:.8g}" for x in row) for row in zip(*columns, strict=True))
    path.write_text("\n".join([header, *rows]) + "\n", "utf-8")
    return path


def response_file(path, values, hz=HZ):
    header = "frequency [Hz],real [(m/s^2)/N],imaginary [(m/s^2)/N]"
    return table(path, header, hz, values.real, values.imag)


def dataset(kind, *lines):
    return "\n".join(["    -1", f"{kind:6}", *lines, "    -1", ""]).encode("latin-1")


def fixed(numbers, each=6, form="13.5e"):
    numbers = list(numbers)
    return [
        "".join(format(x, form) for x in numbers[n : n + each])
        for n in range(0, len(numbers), each)
    ]


def function(values, hz=HZ, *, kind=4, nodes=(0, 0, 0, 0), codes=(12, 13), unit="NONE", **options):
    """A dataset 58, or with a `record` a 58b of uneven lines in double precision."""
    record, is_complex = options.get("record"), np.iscomplexobj(values)
    count, form = options.get("declared", len(values)), 6 if record else 5 if is_complex else 2
    header = [
        *["NONE"] * 5,
        f"{kind:5}{0:10}{0:5}{0:10}" + 2 * " NONE      {:10}{:4}",
        f"{form:10}{count:10}{int(not record):10}{hz[0]:13.5e}{hz[1] - hz[0]:13.5e}{0:13.5e}",
        *(
            f"{code:10}{0:5}{0:5}{0:5} {'NONE':20} {label:20}"
            for code, label in zip((18, *codes, 0), ("Hz", unit, "NONE", "NONE"), strict=True)
        ),
    ]
    header[5] = header[5].format(*nodes)
    if not record:
        return dataset(58, *header, *fixed(values.view(float) if is_complex else values))
    data = np.array(list(zip(hz, values, strict=True)), record).tobytes()
    first = f"    58b{1 + record.startswith('>'):6}{2:6}{11:12}{len(data):12}{0:6}{0:6}{0:12}{0:12}"
    return "\r\n".join(["    -1", first, *header, ""]).encode() + data + b"    -1\r\n"


def inches():
    return dataset(
        164,
        f"{7:10}{'Inch':20}{2:10}",
        *fixed([1 / 0.0254, 1 / 4.448222, 1.8, 459.67], 3, "25.17e"),
    )


def nodes(points, system=0):
    rows = (f"{n:10}{0:10}{system:10}{1:10}" + fixed(p)[0] for n, p in points.items())
    return dataset(15, *rows)


def mode(hz, ratio, shape, *, as_pole=False):
    """A dataset 55, with the three translations of each node."""
    pole = math.tau * hz * complex(-ratio, math.sqrt(1 - ratio**2))
    figures = [pole.real, pole.imag, 0, 0, 0, 0] if as_pole else [hz, 1, ratio, 0]
    rows = (line for node, motion in shape.items() for line in (f"{node:10}", *fixed(motion)))
    kinds = fixed([1, 2 + as_pole, 2, 8, 2, 3], form="10d")
    return dataset(
        55,
        *["NONE"] * 5,
        *kinds,
        *fixed([2, len(figures), 1, 1], form="10d"),
        *fixed(figures),
        *rows,
    )
