"""Cases that between them use every key, as data that tests can damage."""

import math


def sley():
    numbers = {"bending_rigidity": 9e5, "mass_per_length": 20, "mass_offset": 0.01}
    numbers |= {"torsional_rigidity": 4e5, "polar_inertia_per_length": 0.1}
    return {
        "format": 1,
        "title": "Sley",
        "theory": "euler-bernoulli",
        "coupled": True,
        "segment": [
            {"length": "2 m", **numbers},
            {
                "length": 1,
                "section": {"shape": "box", "front_to_back": 0.12, "height": 0.08, "wall": 0.006},
                "material": {"E": 2e11, "nu": 0.3, "density": 7850},
                "reed": {"mass_per_length": 2, "offset": 0.1, "height": 0.1},
            },
            {"length": 1, "section": {"shape": "round", "diameter": 0.1}, "material": "steel"},
        ],
        "blade": [{"position": 0.3, "stiffness": "rigid", "mass": 6, "polar_inertia": 0.02}],
        "mass": [{"position": 1, "mass": 1}],
        "fell": {"stiffness": 4e5, "arm": 0.1, "start": 0.1, "end": 3},
        "damping": {"alpha2": 1e-5},
    }


def plain_sley():
    return {
        "segment": [{"length": 3, "bending_rigidity": 9e5, "mass_per_length": 20}],
        "blade": [{"position": x, "stiffness": 2e7} for x in (0.5, 2.5)],
        "damping": {"bending": 1e-4},
    }


def study():
    places = {"keep_out": [[1.2, 1.4]], "min_spacing": 0.2, "fixed": [0.5], "symmetric": False}
    places |= {"holes": {"first": 0, "pitch": 0.25, "last": 3}, "driven": 2}
    needs = {"min_frequency": 60, "harmonics": 3, "picks_per_minute": [300, 400], "margin": "5 %"}
    asked = {"blades": "2", "family": "bending", "phase": "both", "tolerance": 0.002}
    blade = {"stiffness": 3e7, "slope_stiffness": 1e4, "mass": 5}
    return plain_sley() | {"design": asked | places | needs | {"blade": blade}}


def driven_by_harmonics():
    drive = {"picks_per_minute": 300, "speed_range": [200, 400], "radius": 0.5}
    drive |= {"harmonics": [{"order": 1, "amplitude": 0.1, "phase": 0.2}]}
    drive |= {"beat_up_force": 5e3, "beat_up_duration": 1.5, "beat_up_angle": 0.1}
    design = {"blades": "present", "max_deviation": 0.01}
    return plain_sley() | {"drive": drive, "design": design}


def driven_by_law():
    law = [[f"{angle} deg", 0.05 * math.cos(math.radians(angle))] for angle in range(0, 360, 45)]
    drive = {"picks_per_minute": 300, "law": law}
    return plain_sley() | {"drive": drive, "design": {"blades": "present", "max_deviation": 0.01}}


def linkage():
    places = {
        "P": {"distances": [0.08, 0.07], "side": "left"},
        "Q": {"along": 0.02, "across": 0.01},
        "R": {"distance": 0.03, "angle": 0.5},
    }
    return {
        "shaft": {"speed": 30, "acceleration": 2, "start": 0.1},
        "points": {"A": [0, 0], "D": [0.1, 0]},
        "pose": {"C": [0.15, 0.06], "E": [0.4, 0.05]},
        "crank": [{"points": ["A", "B"], "length": 0.05, "ratio": 1, "phase": 0}],
        "link": [
            {"points": ["B", "C"], "length": 0.12, "places": places},
            {"name": "rocker", "points": ["D", "C"], "length": 0.08},
            {"points": ["P", "E"], "length": 0.3},
        ],
        "slider": [{"name": "ram", "point": "E", "guide": "ground", "through": [0, 0.05]}],
        "output": [
            {"name": "x", "point": "E", "direction": 0, "mass": 0.02, "from_start": True},
            {"name": "arc", "link": "rocker", "radius": 0.1, "reference": {"at": 1, "value": 0.1}},
        ],
        "bobbin": {"output": "x", "core_diameter": 0.04, "diameter": 0.08, "bands": 4},
    }


def slots(container):
    """Every (container, key) of a case, nested ones included."""
    for key in list(container) if isinstance(container, dict) else range(len(container)):
        yield container, key
        if isinstance(container[key], dict | list):
            yield from slots(container[key])
