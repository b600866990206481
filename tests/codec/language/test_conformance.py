"""The language against published telegrams, packets and radio messages."""

import json
import re

import pytest

from tests.codec.language.test_builder import assert_rebuilds
from zbms_codec.bits import from_hex
from zbms_codec.language import load_layouts, parse

FILES = {
    "ctcs_reader_logs": 9,
    "ebd_messages": 273,
    "ebd_packets": 647,
    "milanredele_samples": 2,
    "openetcs_amsterdam_utrecht": 238,
    "openetcs_datadictionary": 2,
    "openetcs_jru_printouts": 5,
}


def records(reference, name, *, defective=False):
    lines = (reference / "public" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return [r for r in map(json.loads, lines) if "version" in r and ("defects" in r) == defective]


def decoded(record, layouts=None):
    own_version = record["kind"] in ("balise", "loop") and "layout_only" not in record
    return parse(
        from_hex(record["hex"], record["nbits"]),
        kind=None if own_version else record["kind"],
        version=None if own_version else record["version"],
        layouts=layouts,
    )


@pytest.mark.parametrize(("name", "count"), FILES.items())
def test_published_values_and_the_way_back(reference, name, count):
    layouts = load_layouts("ctcs") if name.startswith("ctcs") else None
    sound = records(reference, name)
    assert len(sound) == count
    for record in sound:
        message = decoded(record, layouts)
        assert message.ok, (record["id"], message.problems)
        assert_rebuilds(message, layouts)
        published = record.get("fields", [])
        partial = record.get("fields_partial") or not published
        ours = message.fields[: len(published)] if partial else message.fields
        assert [each.raw for each in ours] == [raw for _, raw in published], record["id"]
        for each, (variable, _) in zip(ours, published, strict=True):
            names = (*each.variable.names, each.name.replace("L_ENDSECTION", "L_SECTION"))
            assert variable in names or each.opaque, (record["id"], variable, each.name)


@pytest.mark.parametrize(
    "name", ["ebd_packets", "openetcs_amsterdam_utrecht", "openetcs_datadictionary"]
)
def test_defects_are_reported(reference, name):
    defective = records(reference, name, defective=True)
    assert defective
    for record in defective:
        message = decoded(record)
        assert_rebuilds(message)
        assert message.ok == ("still valid" in record["defects"][0]), record["id"]


def test_amounts_are_those_a_recorder_tool_printed(reference):
    compared = 0
    for record in records(reference, "openetcs_jru_printouts"):
        for each, shown in zip(decoded(record).fields, record["shown"], strict=True):
            amount = re.fullmatch(r"([\d.]+) ?(m|km/h|s|permille)", shown)
            if amount and each.name != "Q_SCALE":
                assert (each.value, each.variable.unit) == (float(amount[1]), amount[2])
                compared += 1
    assert compared > 25
