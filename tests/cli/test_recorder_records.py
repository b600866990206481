import json

import pytest

from tests.codec.inputs.samples import CASES
from zbms_codec.inputs.length_checks import RECORD_LENGTH_AT
from zbms_codec.language.definitions import locate
from zbms_jru import EDITIONS
from zbms_jru.editions import edition

RECORD = (CASES / "record.hex").read_text("ascii").strip()


def decoded(zbms, text):
    result = zbms("decode", "-", "--format", "json", stdin=text)
    return result, [json.loads(line) for line in result.stdout.splitlines()]


def test_a_record_and_its_telegram(zbms):
    result, (record, telegram) = decoded(zbms, RECORD)
    values = {each["variable"]: each["raw"] for each in record["header"]}
    assert (record["kind"], values["NID_ENGINE"], values["V_TRAIN"]) == ("record", 4711, 100)
    assert "edition 3.3.0" in record["name"]
    assert (telegram["kind"], telegram["header"][7]["raw"]) == ("balise", 400)
    assert (result.exit_code, "zbms ingest" in result.stderr) == (0, True)


@pytest.mark.parametrize("fmt", ["tree", "yaml", "csv"])
def test_every_format_shows_it(zbms, fmt):
    assert "NID_ENGINE" in zbms("decode", RECORD, "--format", fmt).stdout


@pytest.mark.parametrize("prefix", ["", "10:15:02 JRU "])
def test_a_record_on_each_line(zbms, prefix):
    _, found = decoded(zbms, f"{prefix}{RECORD}\n" * 5)
    assert [each["line"] for each in found if each["kind"] == "record"] == [1, 2, 3, 4, 5]


def test_a_dump_is_pointed_to_ingest(zbms):
    result, (only,) = decoded(zbms, bytes.fromhex(RECORD * 3))
    assert (result.exit_code, only["problems"][0]["code"]) == (1, "recorder_dump")


def test_a_length_field_alone_makes_no_record(zbms):
    result, (only,) = decoded(zbms, RECORD[:6] + "FF" * 43)
    assert (result.exit_code, only["kind"]) == (1, None)


@pytest.mark.parametrize("name", EDITIONS)
def test_the_codec_knows_where_a_record_states_its_length(name):
    assert locate(edition(name).header, "L_MESSAGE") in RECORD_LENGTH_AT
