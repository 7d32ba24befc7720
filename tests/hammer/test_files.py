"""A test in each form of file gives the same modes, in the same units."""

import json

import numpy as np
import pytest

import batten
from batten import BattenWarning, InputError
from tests.hammer import made
from tests.hammer.made import HZ, POLES, accelerance, function, table

VALUES, TRUE_HZ = accelerance()[1:], [hz for hz, _ in POLES]
LINES, SIZE, DEGREES = HZ[1:], np.abs(VALUES), np.angle(VALUES, deg=True)
G, LBF, OMEGA = 9.80665, 4.448222, 2 * np.pi * HZ[1:]


def check(path, *, scaled=True):
    modes = batten.identify(path, strike=1.0)
    assert modes.hz == pytest.approx(TRUE_HZ, rel=1e-5)
    assert modes.damping_ratio == pytest.approx([ratio for _, ratio in POLES], rel=2e-3)
    assert (modes.responses[0].order is not None) == scaled
    if scaled:
        assert modes.shapes[:, 0] == pytest.approx([0.05, -0.04, 0.03], rel=2e-3)


def written(tmp_path, *parts):
    (path := tmp_path / "test.unv").write_bytes(b"".join(parts))
    return path


@pytest.mark.parametrize(
    ("header", "columns", "scaled"),
    [
        ("Frequency,Real,Imaginary", (LINES, VALUES.real, VALUES.imag), False),
        ("freq_hz,Im(H),Re(H),Coherence", (LINES, VALUES.imag, VALUES.real, 1 + 0 * SIZE), False),
        ("f [Hz],|H| [g/N],phase [deg]", (LINES, SIZE / G, DEGREES), True),
        (
            "Frequency (kHz),Magnitude (g/lbf),Phase",
            (LINES / 1e3, SIZE / G * LBF, DEGREES % 360),
            True,
        ),
        ("omega [rad/s],mag [mm/N],angle", (OMEGA, 1e3 * SIZE / OMEGA**2, np.angle(-VALUES)), True),
        ("Hz,Magnitude (dB),Phase (rad)", (LINES, 20 * np.log10(SIZE), np.angle(VALUES)), False),
        ("omega,re,im", (OMEGA, VALUES.real, VALUES.imag), False),
        ("freq_kHz,re,im", (LINES / 1e3, VALUES.real, VALUES.imag), False),
        ("Hz,magnitude_db,phase_deg", (LINES, 20 * np.log10(SIZE), DEGREES), False),
        (
            "Hz,Level [dB re 1e-6 (m/s²)/N],Phase [°]",
            (LINES, 20 * np.log10(SIZE) + 120, DEGREES),
            True,
        ),
        ("Hz,Amplitude [kg],Phase [deg]", (LINES, 1 / SIZE, -DEGREES), True),
    ],
)
def test_a_csv_as_analysers_write_it(tmp_path, header, columns, scaled):
    check(table(tmp_path / "test.csv", header, *columns), scaled=scaled)


def test_a_spreadsheet_with_a_title_and_decimal_commas(tmp_path):
    header = "Удар 1\n\nЧастота, Гц;Амплитуда;Фаза, град"
    path = table(tmp_path / "test.csv", header, LINES, SIZE, DEGREES, separator=";")
    path.write_bytes(path.read_text("utf-8").replace(".", ",").encode("cp1251"))
    check(path, scaled=False)


def test_several_responses_side_by_side_give_a_shape(tmp_path):
    other = accelerance(constants=(0.025, 0.04, 0.0))[1:]
    columns = LINES, VALUES.real, VALUES.imag, other.real, other.imag
    path = table(tmp_path / "test.csv", "Hz,Re 1,Im 1,Re 2,Im 2", *columns)
    shapes = batten.identify(path, strike=["0.5 m", "1500 mm"]).shapes
    assert shapes[:, 1] / shapes[:, 0] == pytest.approx([0.5, -1, 0], abs=1e-4)


@pytest.mark.parametrize(
    ("header", "columns", "words"),
    [
        ("time [s],acceleration [g]", (LINES, SIZE), "a time history"),
        ("frequency,coherence", (LINES, SIZE), "a coherence"),
        ("frequency,magnitude", (LINES, SIZE), "a magnitude with no phase"),
        ("Hz,re [g/g],im [g/g]", (LINES, SIZE, SIZE), "a transmissibility"),
        ("frequency,real", (LINES, SIZE), "needs its partner"),
        ("frequency,a,b", (LINES, SIZE, SIZE), "too many for a list of modes; head the columns"),
        ("frequency,a,b", (LINES[:60], SIZE[:60], SIZE[:60]), "evenly spaced"),
        ("", (LINES, SIZE, SIZE), "no column is headed as the frequency"),
        ("frequency,magnitude,phase", (LINES, np.log(SIZE), DEGREES), "if it is in decibels"),
        ("frequency,re,im", (LINES[:6], SIZE[:6], SIZE[:6]), "too short: it has 6 lines"),
        ("frequency,re,im", (LINES % 100, SIZE, SIZE), "does not rise after 99.5 Hz"),
        ("frequency,re,im", (LINES, 0 * SIZE, 0 * SIZE), "the response is 0"),
        ("frequency,damping", ([50, 90], [0.15, 0.12]), r"damping \[%\]"),
    ],
)
def test_a_csv_is_named_for_what_it_is(tmp_path, header, columns, words):
    with pytest.raises(InputError, match=words):
        batten.identify(table(tmp_path / "test.csv", header, *columns))


@pytest.mark.parametrize(
    ("text", "ratios", "directions"),
    [
        ("frequency [Hz]\n131\n48.5\n", (None, None), (None, None)),
        ("Damped frequency [Hz]\n48.5\n131\n", (None, None), (None, None)),
        ("48.5\n131\n", (None, None), (None, None)),
        ("frequency,direction\n48.5,Forward\n131,up\n", (None, None), ("front-back", "vertical")),
        ("Mode;Frequency, Hz;Damping, %\n1;48,5;1,5\n2;131;\n", (0.015, None), (None, None)),
        (
            "frequency,damping,direction\n0,,\n48.5,0.02,\n131,1 %,twist\n",
            (0.02, 0.01),
            (None, "twist"),
        ),
    ],
)
def test_a_typed_table_of_modes(tmp_path, text, ratios, directions):
    (path := tmp_path / "modes.csv").write_text(text)
    modes = batten.identify(path)
    assert (modes.hz.tolist(), modes.damping_ratio, modes.direction) == (
        [48.5, 131],
        ratios,
        directions,
    )


@pytest.mark.parametrize("record", [None, "<f4,<c16", ">f4,>c16", "<f8,<c16"])
def test_a_universal_file_in_text_or_binary(tmp_path, record):
    check(written(tmp_path, function(VALUES, LINES, record=record)))


def test_inches_and_pounds_beside_a_coherence(tmp_path):
    response = function(VALUES / 0.0254 * LBF, LINES)
    check(written(tmp_path, made.inches(), function(SIZE, LINES, kind=6), response))


def test_a_unit_in_an_8_bit_label_and_no_codes(tmp_path):
    check(written(tmp_path, function(VALUES, LINES, codes=(0, 0), unit="(1/N)*(m/s²)")))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (function(SIZE, kind=6), "holds a coherence"),
        (function(SIZE, kind=1, declared=90_000), "holds a time history, cut short"),
        (function(SIZE), "a magnitude with no phase"),
        (function(VALUES, declared=1600), "declares 1,600 lines and holds 800"),
        (function(VALUES, LINES, record="<f4,<c16")[:9000], "the file is cut short"),
        (function(VALUES)[:150], "cannot be read"),
        (made.nodes({1: (0, 0, 0)}), "holds nodes alone"),
    ],
    ids=range(7),
)
def test_a_universal_file_is_named_for_what_it_is(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        batten.identify(written(tmp_path, content))


def test_the_places_of_a_response_come_from_its_nodes_and_their_own_axes(tmp_path):
    turned = made.dataset(
        18, *made.fixed([5, 0, 0, 1, 1], form="10d"), "S", *made.fixed([0, 0, 0, 0, 0, 1, 1, 0, 0])
    )
    nodes = made.nodes({1: (10, 0, 0)}), made.nodes({2: (20, 2, 0)}, system=5)
    path = written(
        tmp_path, made.inches(), turned, *nodes, function(VALUES, LINES, nodes=(1, 3, 2, -1))
    )
    ((sensor, strike),) = batten.identify(path, axes="x,z,y").places
    assert (str(sensor), str(strike)) == ("254 mm forward", "508 mm back +50.8 mm")


def test_modes_in_hertz_or_as_poles_with_their_nodes_in_any_order(tmp_path):
    shape = {7: (0, 2.0, 0), 3: (0, -1.0, 0)}
    parts = made.mode(90.0, 0.02, shape, as_pole=True), made.mode(40.0, 1.0, shape)
    with pytest.warns(BattenWarning, match="damping of 1 times the critical"):
        modes = batten.identify(
            written(tmp_path, made.nodes({3: (0.3, 0, 0), 7: (0.7, 0, 0)}), *parts)
        )
    assert modes.hz == pytest.approx([40, 90], rel=1e-5)
    assert modes.damping_ratio == (None, pytest.approx(0.02, rel=1e-4))
    values = {
        str(place): value for (place,), value in zip(modes.places, modes.shapes[0], strict=True)
    }
    assert values == {"700 mm forward": 2, "300 mm forward": -1}


def test_what_the_command_writes_is_read_back(tmp_path, batten_cli):
    source = made.response_file(tmp_path / "test.csv", accelerance())
    listed, picture, stored = (tmp_path / name for name in ("modes.csv", "fit.svg", "modes.json"))
    run = batten_cli(
        "identify", source, "--sensor", "1 m up", "-o", listed, "--plot", picture, "--json"
    )
    assert run.json["hz"] == pytest.approx(TRUE_HZ, rel=1e-5)
    assert "fit of the poles" in picture.read_text("utf-8")
    assert batten.identify(listed).damping_ratio == pytest.approx([0.02, 0.012, 0.006])
    stored.write_text(run.out)
    assert json.loads(json.dumps(batten.identify(stored).to_dict())) == run.json
    assert batten_cli("identify", source, "-o", source).status == 2
