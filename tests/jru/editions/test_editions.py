"""The resolved editions, against figures that are known apart from the layouts."""

import pytest

from zbms_codec.errors import InputError, LayoutError
from zbms_jru.editions import EDITIONS, code_rows, edition
from zbms_jru.editions.loading import merged, resolve

DOCUMENT = {
    "highest_version": "3.0",
    "header": ["NID_MESSAGE"],
    "header_bits": [8],
    "groups": {},
    "variables": {},
    "messages": {1: {"name": "ONE", "topic": "one", "fields": ["NID_C"]}},
}


def test_there_are_seven_editions_and_three_rival_headers():
    assert EDITIONS == ("4.0.0", "3.3.0", "3.1.0", "2.3.0", "2.2.9", "2.2.4", "2.0.0")
    rivals = [edition(rival) for name in EDITIONS for rival in edition(name).rivals]
    assert [each.name for each in rivals] == ["2.2.9-h242", "2.2.4-h242", "2.0.0-h257"]
    assert all(each.note and not each.verified and not each.rivals for each in rivals)


@pytest.mark.parametrize("name", ["3.2.0", "3.3.0-h242", "", "../etcs"])
def test_an_unknown_edition_is_refused(name):
    with pytest.raises(InputError, match=r"known: 4\.0\.0"):
        edition(name)


@pytest.mark.parametrize(
    ("name", "number", "lengths"),
    [
        ("2.0.0", 1, (27, 27)),
        ("2.0.0-h257", 1, (33, 33)),
        ("2.2.4", 1, (30, 30)),
        ("2.2.9-h242", 1, (31, 31)),
        ("2.3.0", 1, (70, 70)),
        ("3.1.0", 20, (46, 46)),
        ("3.3.0", 20, (47, 47)),
        ("3.3.0", 21, (50, 50)),
        ("3.3.0", 23, (42, 42)),
        ("4.0.0", 1, (39, 49)),
        ("4.0.0", 21, (53, 62)),
        ("4.0.0", 200, (39, 2047)),
        ("2.0.0", 6, (27, 1023)),
    ],
)
def test_record_lengths(name, number, lengths):
    assert edition(name).length_range(number) == lengths


@pytest.mark.parametrize("name", EDITIONS)
def test_topics_are_unique_and_every_doubt_has_a_reason(name):
    found = edition(name)
    assert len({each.topic for each in found.messages.values()}) == len(found.messages)
    both = [*found.messages.values(), *found.variables.values()]
    assert all(each.note for each in both if not each.verified)


def test_a_number_means_different_things_in_different_editions():
    assert [edition(name).messages[5].topic for name in ("3.1.0", "2.3.0")] == ["to_riu", "event"]
    labels = [edition(name).variables["M_SDMTYPE"].values[1] for name in ("3.3.0", "3.1.0")]
    assert labels == ["TSM", "PIM"]
    errors = [edition(name).variables["M_ERROR"].values for name in ("3.3.0", "2.3.0")]
    assert errors[0][6] == errors[1][7]


def test_flags_count_from_bit_0():
    rows = {(row.variable, row.label): row for row in code_rows("4.0.0")}
    brake = rows["DMI_SYMB_STATUS", "ST01"]
    assert (brake.raw, brake.bit, brake.bits) == (None, 37, 110)
    assert brake.description == "brake intervention"
    assert rows["SYSTEM_STATUS_MESSAGE", "balise could not be read"].bit == 0
    assert (rows["M_MODE", "TR"].raw, rows["M_MODE", "TR"].verified) == (7, True)


def test_codes_of_an_unverified_message_are_unverified():
    assert {row.verified for row in code_rows("3.3.0") if row.variable == "V_SETSPEED"} == {False}


@pytest.mark.parametrize(
    ("patch", "cause"),
    [
        ({"header_bits": [9]}, "bits stated"),
        ({"messages": {1: {"fields": ["NID_NOTHING"]}}}, "NID_NOTHING is not defined"),
        ({"messages": {1: {"fields": [{"embed": "letter"}]}}}, "embed takes"),
        ({"messages": {1: {"topic": None}}}, "messages.1.topic: missing"),
        ({"messages": {1: {"verifed": False}}}, "messages.1.verifed: unknown key.*verified"),
        ({"variables": {"NID_C": {"values": {5000: "far"}}}}, "from 0 to 1,023"),
    ],
)
def test_a_faulty_edition_is_refused_on_load(patch, cause):
    assert resolve("new", DOCUMENT).messages[1].layout[0].variable.bits == 10
    with pytest.raises(LayoutError, match=cause):
        resolve("new", merged(DOCUMENT, patch))
