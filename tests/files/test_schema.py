"""The page of keys and the JSON Schema agree with the reader, and with every case that we keep."""

import json
import pkgutil
import re
import runpy
import tomllib
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Annotated, get_origin

import pytest
from jsonschema import Draft7Validator

import batten
from batten._case.drawing import SECTIONS
from batten._case.schema import case_schema, explained, keys_in_file
from batten._case.tables import CaseTable, table_of
from batten.model.fatigue import Fatigue, curve_of, yield_of
from batten.model.section import MATERIALS, Section
from tests.files import samples
from tests.paths import CASES, ROOT

pytestmark = pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")

PAGE = (ROOT / "docs" / "keys.md").read_text("utf-8")
SCRIPT = runpy.run_path(str(ROOT / "docs" / "site" / "keys.py"))
HEADINGS = {batten.Sley: "A sley", batten.Linkage: "A linkage"} | SCRIPT["SLEY"] | SCRIPT["LINKAGE"]
HEADINGS |= dict.fromkeys(SECTIONS.values(), HEADINGS.pop(Section))
FILES = sorted([*CASES.rglob("*.toml"), *(ROOT / "tests").rglob("*.toml")])
CHECKER = Draft7Validator(case_schema())

BEAM = "segment = [{length = 3, bending_rigidity = 9e5, mass_per_length = 20}]\n"
DRAWN = (
    'segment = [{length = 3, material = "steel", section = {shape = "round", diameter = 0.1}}]\n'
)
CRANK = 'points = {A = [0, 0]}\ncrank = [{points = ["A", "B"], length = 0.1}]\n'
SHAFT = (
    "blade = {position = 1, length = 0.2, front_to_back = 0.06, thickness = 0.02, "
    'material = "steel"}\n[rocking_shaft]\nsection = {shape = "round", diameter = 0.1}\n'
    'material = "steel"\ndrives = 0\ndrive_stiffness = "rigid"\n'
)


def faults(text):
    return [
        f"{error.json_path}: {error.message}" for error in CHECKER.iter_errors(tomllib.loads(text))
    ]


def listed_under(heading):
    """The names in the first column, with those of a table whose keys it is said to have too."""
    part = PAGE.partition(f"# {heading}\n")[2].partition("\n#")[0]
    names = [n for cell in re.findall(r"^\|(`.*?)\|", part, re.M) for n in cell.split("`")[1::2]]
    return names + [n for h in re.findall(r"the keys of \[(.*)\]\(", part) for n in listed_under(h)]


def declared_parts():
    """Found without the page's own search: each class with a `Key`, or with a table of its own."""
    yield from CaseTable.registry.keys() - {Section}
    for package in map(import_module, ("batten.model", "batten.sections", "batten._case")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for kind in vars(import_module(module.name)).values():
                own = isinstance(kind, type) and is_dataclass(kind) and fields(kind)
                if own and any(get_origin(field.type) is Annotated for field in own):
                    yield kind


def test_the_page_is_current():
    assert SCRIPT["page"]() == PAGE, "run `python docs/site/keys.py`"


def test_the_page_lists_once_every_key_that_the_reader_takes():
    parts = set(declared_parts())
    in_no_file = {"_Attachment", "_Walled", "_Motion", "ProportionalDamping"}
    assert {kind.__name__ for kind in parts - HEADINGS.keys()} == in_no_file
    for kind in parts & HEADINGS.keys():
        listed = listed_under(HEADINGS[kind])
        assert [name for name in table_of(kind).keys if listed.count(name) != 1] == [], kind


@pytest.mark.parametrize("kind", HEADINGS, ids=lambda kind: kind.__name__)
def test_every_key_has_a_meaning(kind):
    meanings = {name: explained(key)[0] for name, key in keys_in_file(table_of(kind)).items()}
    assert [name for name, text in meanings.items() if not re.fullmatch(r".+ .+\.", text)] == []


def test_the_strengths_on_the_page_are_those_that_are_used():
    keys = keys_in_file(table_of(Fatigue))
    for detail in ("joint", "connection", "beam"):
        curves = [curve_of(None, detail, metal) for metal in MATERIALS.values()]
        used = "{:.0f} MPa for steel, {:.0f} for".format(*(c.range_for(2e6) / 1e6 for c in curves))
        assert explained(keys[f"{detail}_class"])[1].startswith(used)
    yields = (yield_of(None, metal) / 1e6 for metal in MATERIALS.values())
    assert (
        "{:.0f} MPa for steel, {:.0f} for".format(*yields) in explained(keys["yield_strength"])[1]
    )


def test_the_schema_is_valid_and_refers_to_no_other_file():
    Draft7Validator.check_schema(schema := case_schema())
    assert not re.findall(r'"\$(?:id|ref)"', json.dumps(schema))


def test_every_kept_case_is_valid_as_written_and_as_saved(tmp_path):
    assert len(FILES) > 100
    for file in FILES:
        assert faults(file.read_text("utf-8")) == [], file
        batten.save(batten.load(file), saved := tmp_path / "saved.toml")
        assert faults(saved.read_text("utf-8")) == [], file


@pytest.mark.parametrize(
    "name", ["sley", "study", "driven_by_harmonics", "driven_by_law", "linkage"]
)
def test_the_samples_of_every_key_are_valid(name):
    assert [error.message for error in CHECKER.iter_errors(getattr(samples, name)())] == []


@pytest.mark.parametrize(
    ("case", "right", "wrong"),
    [
        # Misspelt keys
        (BEAM + "coupled = false", "coupled", "cupled"),
        (BEAM + "blade = [{position = [1, 2], stiffness = 1e7}]", "stiffness", "stifness"),
        (BEAM + "[blade]\nposition = 1\nstiffness = 1e7", "stiffness", "stifness"),
        (BEAM + "design = {holes = {first = 0, pitch = 0.5, last = 3}}", "pitch", "step"),
        (BEAM + "design = {blade_sizes = [{stiffness = 1e7}]}", "stiffness", "position"),
        (BEAM + 'uncertain = {"segment.length" = {from = 3, to = 4}}', "from", "form"),
        (BEAM + 'uncertain = {"segment.length" = {from = 3, to = 4}}', "4", "4, step = 1"),
        (DRAWN, "diameter = 0.1", "diameter = 0.1, wall = 0.01"),
        (DRAWN + SHAFT + "bearings = [0, 3]\nhub = [{position = 2, mass = 1}]", "mass =", "m ="),
        (CRANK + "gravity = true", "gravity", "coupled"),
        (BEAM + "coupled = false", "coupled", "gravity"),
        # Wrong types and values
        (BEAM, "length = 3", "length = true"),
        (BEAM, "length = 3", 'length = "long"'),
        (BEAM, "length = 3", "length = -3"),
        (BEAM + "design = {harmonics = 3}", "harmonics = 3", "harmonics = 2.5"),
        (BEAM + "design = {harmonics = 3}", "harmonics = 3", "harmonics = 0"),
        (BEAM + "design = {keep_out = [1, 2]}", "[1, 2]", "[[1, 2, 3]]"),
        (BEAM + 'uncertain.segment.length = "1 %"', '.segment.length = "1 %"', ".x = 1"),
        (BEAM + "fell = {stiffness = 4e5}", "4e5", '"rigid"'),
        (CRANK, "[0, 0]", "[0]"),
        ("format = 1\n" + BEAM, "format = 1", "format = 2"),
        # Wrong words
        (DRAWN + 'joints = "rigid"', "rigid", "welded"),
        (BEAM + 'blade = [{position = 1, stiffness = "rigid"}]', "rigid", "stiff"),
        (DRAWN, "steel", "stell"),
        (DRAWN, "round", "oval"),
        # Missing keys
        (BEAM + 'title = "A"', BEAM, ""),
        (BEAM, "length = 3, ", ""),
        (DRAWN, 'shape = "round", ', ""),
        (DRAWN, '"round"', '"tube"'),
        (DRAWN.replace('"steel"', "{E = 2e11, nu = 0.3, rho = 7850}"), "E = 2e11, ", ""),
        (DRAWN + SHAFT + "bearings = [0, 3]", "bearings = [0, 3]", ""),
        (CRANK + 'output = [{name = "x", point = "B"}]', 'name = "x", ', ""),
    ],
    ids=lambda text: text[-24:].strip(),
)
def test_the_schema_refuses_what_the_reader_does(case, right, wrong, write):
    batten.load(write(case))
    assert faults(case) == []
    with pytest.raises(batten.InputError):
        batten.load(write(broken := case.replace(right, wrong)))
    assert faults(broken)


def test_an_editor_is_told_the_meaning_the_unit_and_the_default():
    told = case_schema()["properties"]["fell"]["properties"]["end"]["description"]
    assert told == "Where the cloth ends. Unit: m. Default: the beam's right end."


def test_the_command_prints_the_schema_or_writes_it(batten_cli, tmp_path):
    assert json.loads(batten_cli("schema").out) == case_schema()
    run = batten_cli("schema", "-o", file := tmp_path / "batten.schema.json")
    assert json.loads(file.read_text("utf-8")) == case_schema()
    assert run.err.splitlines()[-1] == "#:schema ./batten.schema.json"


def test_the_command_does_not_replace_a_case(batten_cli, write):
    run = batten_cli("schema", "-o", case := write(BEAM))
    assert (run.status, case.read_text("utf-8")) == (2, BEAM)
    assert ".json" in run.err
