"""The three ways to give a motion, the `[drive]` table, and ``batten response``."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import BattenWarning, CamLaw, Drive, Harmonic, InputError, LinkageMotion
from batten.linkages import Crank, Linkage, Output
from tests.paths import CASES

SLEY = (CASES / "wide-loom.toml").read_text() + '[damping]\nbending = "0.05 ms"\ntorsion = 20\n'
TERMS = """harmonics = [
    {order = 1, amplitude = "60 mm", phase = "-40 deg"},
    {order = 2, amplitude = "8 mm"},
]"""


def travel_mm(degrees):
    return 60 * np.cos(np.radians(degrees - 40)) + 8 * np.cos(np.radians(2 * degrees))


@pytest.fixture
def case(tmp_path):
    def write(drive):
        path = tmp_path / "case.toml"
        path.write_text(f"{SLEY}[drive]\npicks_per_minute = '300 об/мин'\n{drive}", "utf-8")
        return path

    return write


@pytest.mark.parametrize(
    ("degrees", "digits", "error"),
    [
        (np.arange(0, 361, 1), 2, 1e-3),  # Unfiltered, the last digit would ring the modes.
        (np.arange(15, 375, 30), 12, 1e-9),
        (np.union1d(np.arange(0, 360, 5), np.arange(0, 60, 2)), 4, 1e-3),
    ],
)
def test_a_cam_table_gives_what_its_harmonics_give(case, tmp_path, degrees, digits, error):
    rows = "".join(
        f"{d};{t:.{digits}f}\n".replace(".", ",")
        for d, t in zip(degrees, travel_mm(degrees), strict=True)
    )
    (tmp_path / "cam.csv").write_text("угол, град;ход, мм\n" + rows, "cp1251")
    table, terms = (batten.response(batten.load(case(m))) for m in ("table = 'cam.csv'", TERMS))
    assert_allclose(table.blade_force, terms.blade_force, atol=error * terms.blade_force.max())


@pytest.mark.filterwarnings("ignore:the cam table does not determine")
def test_a_mistyped_row_is_noticed(case):
    degrees = np.arange(0, 360, 2)
    values = travel_mm(degrees) / 1e3 + 0.005 * (degrees == 100)
    drive = Drive(300, CamLaw(np.radians(degrees), values))
    with pytest.warns(BattenWarning, match="mistyped row"):
        batten.response(replace(batten.load(case(TERMS)), drive=drive))


def test_a_crank_pin_is_one_harmonic(case):
    crank = Linkage(
        {"O": (0, 0)},
        [Crank(["O", "A"], 0.06)],
        outputs=[Output("y", point="A", direction=math.pi / 2)],
    )
    sley = batten.load(case(TERMS))
    linked, plain = (
        batten.response(replace(sley, drive=Drive(300, motion, beat_up_force=3e3)))
        for motion in (LinkageMotion(crank), [Harmonic(1, 0.06, -math.pi / 2)])
    )
    assert linked.beat_up_angle == pytest.approx(math.pi / 2)
    assert_allclose(linked.beat_up_profile, plain.beat_up_profile, atol=1e-14)


def test_beat_up_is_in_the_middle_of_a_dwell(case):
    angles = np.radians(np.arange(360))
    away = np.clip(np.abs(angles - math.pi) - 0.5, 0, None) / (math.pi - 0.5)
    law = CamLaw(angles, -0.1 * (away - np.sin(math.tau * away) / math.tau))
    sley = replace(batten.load(case(TERMS)), drive=Drive(200, law))
    with pytest.warns(BattenWarning, match="at shaft 180.0°, falls in a dwell"):
        assert batten.response(sley).beat_up_angle == pytest.approx(math.pi, abs=1e-3)


def test_every_kind_of_drive_is_saved_whole(case, tmp_path):
    drawn, terms = batten.load(CASES / "drawn-sley.toml"), batten.load(case(TERMS))
    law = CamLaw(np.arange(8) * math.tau / 8, np.cos(np.arange(8) * math.tau / 8))
    for sley in (drawn, terms, replace(terms, drive=Drive(100, law, radius=0.5))):
        batten.save(sley, tmp_path / "saved.toml")
        assert batten.load(tmp_path / "saved.toml") == sley


@pytest.mark.parametrize(
    ("drive", "message"),
    [
        ("", "nothing loads the sley"),
        ("speed = 3", 'did you mean "picks_per_minute"'),
        (TERMS + "\nradius = 0.6", "remove the radius"),
        (TERMS + "\ntable = 'cam.csv'", "keep one"),
        (TERMS + "\nbeat_up_duration = 30", "bare number is in radians"),
        (TERMS + "\nspeed_range = [400, 200]", "lower speed first"),
        ("table = 'none.csv'", "none.csv"),
        ("table = 'half.csv'", "half.csv: the shaft angles span 180°"),
        ("table = 'bare.csv'", "bare.csv: the second column has no unit"),
        ("linkage = 'case.toml'", "this is a sley"),
        (f"linkage = '{CASES}/sley-drive.toml'\noutput = 'sword'", r"\[drive\], radius: missing"),
        (f"linkage = '{CASES}/sley-drive.toml'\noutput = 'swrd'", 'did you mean "sword"'),
    ],
)
def test_wrong_drives(case, tmp_path, drive, message):
    (tmp_path / "half.csv").write_text(
        "deg,s [mm]\n" + "".join(f"{d},{d}\n" for d in range(0, 181, 10))
    )
    (tmp_path / "bare.csv").write_text(
        "deg,s\n" + "".join(f"{d},1e-3\n" for d in range(0, 360, 10))
    )
    with pytest.raises(InputError, match=message):
        batten.load(case(drive))


def test_the_command(batten_cli, case, tmp_path):
    path, table = case(TERMS), tmp_path / "reed.csv"
    data = batten_cli(
        "response", path, "--speed", 200, "--speeds", "199-201", "--csv", table, "--json"
    ).json
    assert data["picks_per_minute"] == 200
    assert data["fem_difference"] < 1e-4
    at_200 = np.interp(200, data["sweep"]["picks_per_minute"], data["sweep"]["beat_up_deviation"])
    assert at_200 == pytest.approx(np.ptp(np.loadtxt(table, delimiter=",", skiprows=1)[:, 1]))
    assert "small vibrations of a linear sley" in batten_cli("response", path).out


def test_the_command_finds_a_resonance_between_two_points(batten_cli, case):
    data = batten_cli(
        "response", case(TERMS), "--between", "2100 mm,2.1", "--hz", "100-130", "--json"
    ).json
    peak = data["hz"][np.argmax(np.hypot(data["real"], data["imaginary"]))]
    assert peak == pytest.approx(123.43, abs=0.5)


@pytest.mark.parametrize("hz", ["0.1-0.2 kHz", "100 Hz – 0.2 kHz", "1000e-1-200"])
def test_a_unit_after_a_pair_belongs_to_both(batten_cli, case, hz):
    data = batten_cli("response", case(TERMS), "--between", "1,2 mm", "--hz", hz, "--json").json
    assert [data["source"], data["target"]] == pytest.approx([1e-3, 2e-3])
    assert [data["hz"][0], data["hz"][-1]] == pytest.approx([100, 200])


def test_a_case_file_is_never_replaced_by_the_curve(batten_cli, case):
    before = (path := case(TERMS)).read_bytes()
    assert batten_cli("response", path, "--csv", path).status == 2
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "options",
    [
        *(("--speed", "0"), ("--speed", ""), ("--speeds", "300"), ("--speeds", "400-300")),
        *(("--hz", "1-2"), ("--between", "1"), ("--between", "1,9")),
    ],
)
def test_wrong_options(batten_cli, case, options):
    run = batten_cli("response", case(TERMS), *options)
    assert (run.status, run.out) == (2, "")
    assert options[0] in run.err


def test_a_motion_may_come_in_any_collection():
    terms = [batten.Harmonic(order, 0.01) for order in (1, 2)]
    drive = batten.Drive(300, iter(terms), speed_range=np.array([200, 400]))
    assert drive == batten.Drive(300, terms, speed_range=(200, 400))
    with pytest.raises(InputError, match="at least 8 rows"):
        batten.CamLaw(0.0, 1.0)


def test_a_fault_found_while_solving_names_the_file_or_the_option(batten_cli):
    path = CASES / "wide-loom.toml"
    assert f"{path}: drive: missing" in batten_cli("response", path).err
    assert (
        "--family: the case has no coupled"
        in batten_cli("damping", path, "--family", "coupled").err
    )
