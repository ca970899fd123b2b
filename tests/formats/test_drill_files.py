"""Excellon."""

import pytest

import pyhc

from support.reading import read, reading, refusal


def drill(header, body):
    return f"M48\n{header}\nT1C0.8\n%\nT1\n" + body.replace(" ", "\n") + "\nM30\n"


def holes(header, body):
    return list(read(drill(header, body)).positions.values())


def test_a_plain_file():
    found = reading(drill("METRIC", "X10.0Y10.0 X70.0Y50.0 X40.0Y10.0 X10.0Y50.0 X70.0Y10.0 X40.0Y50.0"))
    assert (pyhc.cheapest_circuit(found.graph).cost, found.notes) == (200, ("the distances are in mm",))


@pytest.mark.parametrize(
    ("header", "body"),
    [
        ("METRIC", "X1.5Y-.25 X12.Y0"),
        ("METRIC,TZ", "X1.5Y-0.25 X12Y0"),
        ("METRIC,TZ", "X1500Y-250 X12000Y0"),
        ("METRIC,LZ", "X0015Y-00025 X012Y0"),
        ("METRIC", "X001500Y-000250 X+012000Y000000"),
        ("METRIC,TZ,0000.00", "X150Y-25 X1200Y0"),
        ("METRIC,0000.00,LZ", "X00015Y-000025 X0012Y0"),
        ("INCH,LZ", "X015Y-0025 X12Y0"),
        ("inch,tz", "x15000y-2500 x120000y0"),
        (";FILE_FORMAT=2:5\nINCH,TZ", "X150000Y-25000 X1200000Y0"),
        (";FORMAT={4:2/ absolute / metric / keep zeros}\nM71", "X000150Y-000025 X001200Y000000"),
        ("METRIC\nICI,ON", "X1.5Y-.25 X10.5Y.25"),
        ("METRIC", "G93X0Y0 G05 X1.5Y-.25;first G91 X10.5Y.25 T0 M30 X9.Y9."),
    ],
)
def test_each_way_to_write_numbers(header, body):
    assert holes(header, body) == [(1.5, -0.25), (12, 0)]


def test_modal_coordinates_and_repeats():
    assert holes("METRIC", "X1.Y2. X3. Y4. R2X.1 R1Y-1.") == [
        (1, 2),
        (3, 2),
        (3, 4),
        (3.1, 4),
        (3.2, 4),
        (3.2, 3),
    ]


def test_a_change_of_unit():
    assert holes("METRIC", "X1.Y1. M72 X1.Y2.") == [(1, 1), (25.4, 50.8)]


def test_tools_slots_and_cuts():
    found = reading(drill("METRIC", "X1.Y1. X2.Y2.G85X3.Y2. G00X4.Y4. M15 G01X5. X6. M16 G05 T02 X7.Y7."))
    assert found.graph._stops.rows == [["1.0", "1.0", "1"], ["7.0", "7.0", "2"]]
    assert "left out" in found.notes[1]
    assert "all 2 tools" in found.notes[2]


def test_what_is_assumed_gets_a_note():
    assert "3 digits and 3 decimals" in reading(drill("METRIC,TZ", "X1500Y250")).notes[1]
    assert "cut short" in reading(drill("METRIC", "X1.Y2.").removesuffix("M30\n")).notes[1]


@pytest.mark.parametrize(
    ("header", "body", "message"),
    [
        ("METRIC", "X1500Y250", "line 6: the file does not settle where the point goes in 1500"),
        ("INCH,TZ", "X1234567Y1", "does not settle"),
        ("VER,1", "X001500Y000250", "does not settle"),
        ("METRIC", "X1.", "line 6: the stop has a coordinate that is missing"),
        ("METRIC", "X1.Y1. X2.YNaN", "line 7: 'X2.YNAN' is no hole"),
        ("METRIC", "X1.Y1. X2,5Y3,5", "line 7"),
        ("METRIC", "X1.Y1. 2.Y3.", "line 7"),
        ("METRIC", "M25 X1.Y1. M01 M02X5.Y0", "line 6: 'M25'"),
        ("METRIC", "G93X5.Y5. X1.Y1.", "line 6: G93"),
        ("METRIC", "X1.Y1. R99999999X1.", "line 7: the limit"),
        ("METRIC", "", "no holes"),
    ],
)
def test_faults(header, body, message):
    assert message in refusal(drill(header, body))
