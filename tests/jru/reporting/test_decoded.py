"""The driver's identity must not be recoverable from a record that a report shows."""

import pytest
from bitarray import bitarray

from tests.jru.reporting.logs import DRIVER, Driven
from zbms_codec.bits import from_bytes
from zbms_codec.language import build
from zbms_jru import parse_record
from zbms_jru.reporting.decoded import decode_bytes

NAME = from_bytes(DRIVER.encode()[:8])


def shown(raw, edition, driver=False):
    decoded = decode_bytes(parse_record(raw, edition), driver=driver)
    values = [value for part in decoded.parts for value in part.values]
    return decoded, decoded.hex, {value.name: value for value in values}


def reveals(digits):
    return from_bytes(bytes.fromhex(digits.replace("x", "0"))).find(NAME) >= 0


@pytest.mark.parametrize(
    ("edition", "bits"), [("3.3.0", (142, 269)), ("4.0.0", (144, 271)), ("2.2.9", (139, 202))]
)
def test_only_the_identity_is_masked(edition, bits):
    (raw,) = Driven(edition=edition).brake("service").records
    decoded, digits, values = shown(raw, edition)
    assert reveals(raw.hex()) and not reveals(digits)
    assert decoded.withheld == [bits]
    first, stop = bits[0] // 4, bits[1] // 4 + 1
    assert digits == raw.hex().upper()[:first] + "x" * (stop - first) + raw.hex().upper()[stop:]
    assert (values["DRIVER_ID"].meaning, values["DRIVER_ID"].raw) == ("withheld", None)


def test_asked_for_it_is_shown():
    (raw,) = Driven().brake("service").records
    decoded, digits, values = shown(raw, "4.0.0", driver=True)
    assert (digits, decoded.withheld) == (raw.hex().upper(), [])
    assert values["DRIVER_ID"].meaning == DRIVER


def test_data_of_unknown_layout_is_withheld():
    (raw,) = Driven().add("proprietary", bitarray("101") + NAME).records
    _, digits, values = shown(raw, "4.0.0")
    assert not reveals(digits)
    assert values["PROPRIETARY_DATA"].meaning == "withheld"


@pytest.mark.parametrize("damage", [lambda raw: raw + raw, lambda raw: raw[:30]])
def test_a_damaged_record_shows_only_what_was_understood(damage):
    raw = damage(Driven().brake("service").records[0])
    _, digits, _ = shown(raw, "4.0.0")
    assert reveals(raw.hex()) and not reveals(digits)
    assert digits[:36] == raw.hex().upper()[:36]


def test_packet_44_from_the_track_is_shown_whole():
    packet = {"packet": 44, "Q_DIR": 1, "NID_XUSER": 511, "OTHER_DATA": {"bits": 16, "hex": "CAFE"}}
    header = {"M_VERSION": "2.0", "N_PIG": 0, "N_TOTAL": 0, "M_DUP": 0, "M_MCOUNT": 255}
    header |= {"NID_C": 453, "NID_BG": 7, "Q_LINK": 1}
    telegram = build({"kind": "balise", "header": header, "packets": [packet]})
    (raw,) = Driven().add("balise_telegram", telegram).records
    decoded, _, values = shown(raw, "4.0.0")
    assert values["OTHER_DATA"].meaning == "CAFE"
    assert decoded.withheld == [(144, 271)]
    assert (values["Q_LINK"].meaning, values["Q_LINK"].raw) == ("linked", 1)
