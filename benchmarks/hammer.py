"""How well a hammer test is read, and how far a fit's ranges can be trusted.

    python benchmarks/hammer.py [poles] [ranges] [speed] [--seeds FIRST-LAST]

`poles` sets `identify` beside sdypy-EMA, on made-up responses whose poles are known. `ranges`
measures seeded random sleys as solids, with noise, and fits them as frames.
"""

import argparse
import io
import math
import warnings
from contextlib import redirect_stderr
from dataclasses import replace
from itertools import pairwise

import numpy as np
from timing import CASES, timed

import batten
from batten import Blade, FrequencyResponse, Mass, RockingShaft, Segment, Sley, sections
from batten.model.section import Reed
from batten.results.measured import WAYS, Place, listed_modes

DRIVE, BEARINGS = "rocking_shaft.drive_stiffness", "rocking_shaft.bearing_stiffness"
NOISE = 0.003


def random_sley(seed: int) -> Sley:
    """A box, a channel or a bar of 1.2 to 3.6 m, on 2 to 5 blades and a shaft."""
    rng = np.random.default_rng([27, seed])
    length, count, size = rng.uniform(1.2, 3.6), rng.integers(2, 6), rng.uniform(0.06, 0.1)
    wall, height = size * rng.uniform(0.05, 0.09), size * rng.uniform(0.6, 1.1)
    section = [
        sections.Box(front_to_back=size, height=height, wall=wall),
        sections.Box(front_to_back=size, height=0.6 * height, wall=wall),
        sections.Channel(
            front_to_back=size,
            height=0.7 * height,
            web_thickness=1.5 * wall,
            flange_thickness=1.5 * wall,
            opening="up",
        ),
        sections.Rectangle(front_to_back=0.7 * size, height=0.4 * size),
    ][seed % 4]
    metal = str(rng.choice(["steel", "aluminium"]))
    reed = Reed(mass_per_length=rng.uniform(0.8, 2.5), offset=0.07, height=0.08)
    places = (np.arange(count) + 0.5 + rng.uniform(-0.2, 0.2, count)) / count * length
    blade = Blade(
        0.0,
        length=rng.uniform(0.14, 0.35),
        front_to_back=(size * rng.uniform(0.8, 1.3), 0.65 * size),
        thickness=rng.uniform(0.018, 0.032),
        material=metal,
    )
    inner = [(a + b) / 2 for a, b in pairwise(places) if rng.random() < 0.6]
    diameter = rng.uniform(0.07, 0.13)
    shaft = RockingShaft(
        section=sections.Tube(diameter=diameter, wall=0.12 * diameter),
        material="steel",
        bearings=[-0.08, *inner, length + 0.08],
        bearing_stiffness=1e8 * 6 ** rng.random(),
        drives=[-0.08, length + 0.08][: rng.integers(1, 3)],
        drive_stiffness=1.5e5 * 8 ** rng.random(),
    )
    return Sley(
        [Segment(length, section=section, material=metal, reed=reed)],
        [replace(blade, position=x) for x in places],
        masses=[Mass(0.03 * length, mass=rng.uniform(0.3, 1.5))],
        rocking_shaft=shaft,
    )


def tests_of(solid: batten.SolidModes, rng: np.random.Generator) -> dict[str, batten.MeasuredModes]:
    """Three reports of its ten lowest modes. They miss some, and may have one of the loom's."""
    hz = solid.hz * (1 + NOISE * rng.normal(size=len(solid)))
    xs = np.linspace(0.04, 0.96, 6) * solid.case.length
    places = [Place((x, 0.0, 0.0), WAYS[way]) for way in ("forward", "up") for x in xs]
    shapes = np.array(
        [
            [np.interp(p.point[0], solid.stations, motion[:, :3] @ p.way) for p in places]
            for motion in solid.section_motion
        ]
    )
    sizes = np.abs(shapes).max(axis=1)
    seen = np.flatnonzero((sizes > 0.15 * sizes.max()) & (rng.random(len(hz)) < 0.85))
    shapes = shapes[seen] + 0.05 * sizes[seen, None] * rng.normal(size=(len(seen), len(places)))
    found = hz[seen].tolist()
    if rng.random() < 0.4:
        found.append(rng.uniform(0.4 * hz[0], hz[-1]))
        shapes = np.vstack([shapes, rng.normal(size=len(places))])
    forward = [f for f, way in zip(hz, solid.direction, strict=True) if way == "front-back"][:3]
    columns = tuple((place,) for place in places)
    return {
        "With shapes": replace(listed_modes(found), places=columns, shapes=shapes + 0j),
        "Frequencies alone": listed_modes(found),
        "Three, front to back": listed_modes(forward, None, ["front-back"] * len(forward)),
    }


def ranges(seeds: range, solid_of=lambda seed: batten.solid_modes(random_sley(seed), 10)) -> None:
    """Each guess is out by a factor of up to 3, either way."""
    rows: dict[tuple[str, str], list[tuple[bool, bool, float, float]]] = {}
    for seed in seeds:
        solid, rng = solid_of(seed), np.random.default_rng(seed)
        shaft = solid.case.rocking_shaft
        truth = {DRIVE: shaft.drive_stiffness, BEARINGS: shaft.bearing_stiffness}
        guess = batten.changed(
            solid.case, {p: v * 3 ** rng.uniform(-1, 1) for p, v in truth.items()}
        )
        for kind, test in tests_of(solid, rng).items():
            for path, figure in batten.fit(guess, [test]).parameters.items():
                (low, high), error = figure.range, abs(math.log(figure.value / truth[path]))
                row = low <= truth[path] <= high, figure.determined, error, math.sqrt(high / low)
                rows.setdefault((kind, path.partition(".")[2]), []).append(row)
    print(f"\n{len(seeds)} sleys. The last three columns are of the figures that are determined.\n")
    print("| Test | Figure | Covered | Determined | Covered | Median error | Median range |")
    print("|---" * 7 + "|")
    for (kind, name), own in rows.items():
        covered, fixed, errors, reaches = np.transpose(own)
        fixed = fixed > 0
        medians = (
            np.median(each[fixed]) if fixed.any() else math.nan for each in (errors, reaches - 1)
        )
        counts = " | ".join(f"{each.sum():.0f}" for each in (covered, fixed, covered[fixed]))
        print(f"| {kind} | {name} | {counts} | {next(medians):.0%} | ±{next(medians):.0%} |")


def poles(seeds: range) -> None:
    """Six modes, two of them a half-power band apart. The peer gets the best pick of its poles."""
    from sdypy.EMA import Model

    hz = np.arange(1601) / 4
    print("\n| Noise | Tool | Modes found | False | Frequency, 95 % | Damping, 95 % | Time, s |")
    print("|---" * 7 + "|")
    for noise in (0.02, 0.1):
        rows: dict[str, list] = {"Batten": [], "sdypy-EMA": []}
        for seed in seeds:
            rng = np.random.default_rng(seed)
            true = np.sort(np.array([40, 90, 150, 230, 330]) * rng.uniform(0.85, 1.15, 5))
            ratios = rng.uniform(0.005, 0.03, 6)
            true = np.insert(true, 2, true[1] * (1 + ratios[1] + ratios[2]))
            terms = -(hz**2) / (true[:, None] ** 2 - hz**2 + 2j * (ratios * true)[:, None] * hz)
            values = (rng.choice([-1, 1], (3, 6)) * rng.uniform(0.3, 1, (3, 6))) @ terms
            values *= 1 + noise * (
                rng.normal(size=values.shape) + 1j * rng.normal(size=values.shape)
            )

            def ours(values=values):
                found = batten.identify(
                    [FrequencyResponse(hz, v, 0, 0, "moment", "slope") for v in values]
                )
                return found.hz, np.array(found.damping_ratio)

            def theirs(values=values, true=true):
                model = Model(
                    values, hz, lower=5, upper=399, pol_order_high=60, frf_form="accelerance"
                )
                with redirect_stderr(io.StringIO()):
                    model.get_poles(show_progress=False)
                found, damping = np.array(model.pole_freq[-1]), np.array(model.pole_xi[-1])
                found, damping = found[damping > 0], damping[damping > 0]
                nearest = np.abs(found - true[:, None]).argmin(axis=1)
                return found[nearest], damping[nearest]

            for name, run in (("Batten", ours), ("sdypy-EMA", theirs)):
                time, (found, damping) = timed(run, 1)
                nearest = np.abs(found - true[:, None]).argmin(axis=1)
                gaps = np.abs(found[nearest] / true - 1)
                hit = gaps < ratios / 2
                errors = np.abs(damping[nearest] / ratios - 1)
                rows[name].append((hit.sum(), len(found) - hit.sum(), gaps[hit], errors[hit], time))
        for name, own in rows.items():
            hits, false, gaps, errors, times = zip(*own, strict=True)
            gap, error = (np.percentile(np.concatenate(each), 95) for each in (gaps, errors))
            counts = f"{sum(hits)} of {6 * len(seeds)} | {sum(false)}"
            figures = f"{gap:.2%} | {error:.0%} | {np.median(times):.1f}"
            print(f"| {noise:.0%} | {name} | {counts} | {figures} |")


def speed(_: range) -> None:
    """Three figures of the air-jet sley from eight frequencies, beside one solid of it."""
    case = batten.load(CASES / "air-jet-sley.toml")
    truth = {DRIVE: 8e5, BEARINGS: 3.5e8, "segment.reed.mass_per_length": 2.1}
    real = batten.changed(case, truth)
    solid_time, solid = timed(lambda: batten.solid_modes(real, 8), 1)
    time, found = timed(lambda: batten.fit(case, solid.hz, list(truth)), 2)
    print(
        f"\nA fit of three figures: {time:.1f} s, or {time / solid_time:.2f} of one solid's time."
    )
    for path, figure in found.parameters.items():
        print(f"{path}: {figure.range_text()}, for {figure.text(truth[path])}")


if __name__ == "__main__":
    parts = {"poles": poles, "ranges": ranges, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--seeds", default="101-140")
    options = parser.parse_args()
    first, last = map(int, options.seeds.split("-"))
    warnings.simplefilter("ignore")
    for part in options.parts:
        parts[part](range(first, last + 1))
