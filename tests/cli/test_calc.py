import json

import pytest

from zbms_codec.commissioning.calculations import CALCULATIONS

SHOWN = {
    "Z04": "4.40 m",
    "Z07": "125.00 m",
    "Z12": "10.00 m",
    "Z13": "window start: 975.00 m\nwindow end: 1025.00 m",
    "Z27": "16.00 m",
    "Z28": "target shift: 27.00 m\nlargest distance allowed: 375.00 m\n",
    "Z31": "34.72 m",
    "Z32": "329.13 m",
    "Z33": "1.00 m/s²",
    "Z34": "9.14 m",
    "D01": "sleepers: 10\n",
    "D02": "backlog after gap 4: 3.00 m\nleast distance to the next group: 10.60 m",
}


@pytest.mark.parametrize("rule", CALCULATIONS)
def test_the_example_in_each_help_text(zbms, rule):
    assert SHOWN[rule] in zbms("calc", rule, *CALCULATIONS[rule].example.split()).stdout


def test_json_and_lower_case(zbms):
    result = zbms("calc", "z28", "--distance-m", 600, "--accuracy-m", 0, "--format", "json")
    assert [json.loads(line)["value"] for line in result.stdout.splitlines()] == [31, 575, 25]


def test_wrong_input_names_the_option(zbms):
    result = zbms("calc", "Z27", "--distance-m", -1)
    assert result.exit_code == 2 and "--distance-m" in result.stderr
    assert zbms("calc", "Z27").exit_code == 2


def test_a_least_value_is_rounded_up_and_a_largest_down(zbms):
    assert "next group: 7.05 m" in zbms("calc", "D02", "--speed-kmh", 160).stdout
    assert "22.23 m" in zbms("calc", "Z07", "--speed-kmh", 16).stdout  # 22.222
    shift = zbms("calc", "Z31", "--speed-kmh", 50, "--deceleration-ms2", "0,8").stdout
    assert "67.81 m" in shift  # 67.817
    counts = zbms("calc", "D01", "--distance-m", 2.3, "--pitch-m", 0.6).stdout
    assert "largest spacing, in sleepers: 3" in counts and "least spacing, in sleepers: 4" in counts


def test_a_comma_that_may_part_thousands_is_refused(zbms):
    assert "may mean 1200" in zbms("calc", "Z27", "--distance-m", "1,200").stderr
