import json

import pytest

from tests.codec.inputs.samples import CASES, LONG, SHORT, SHORT_2, only_fault, readings, user_data
from zbms_codec import decode_all
from zbms_codec.language.documents import to_record

A, B = SHORT.shaped_hex, SHORT_2.shaped_hex


def test_values_around_a_telegram_are_its_labels():
    assert [
        (m.header.raw("N_PIG"), m.origin.labels) for m in decode_all(CASES / "nested.json")
    ] == [
        (0, {"group": "400/1", "position": "0"}),
        (1, {"group": "400/1", "position": "1"}),
    ]


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize(
    "document",
    [
        [A, B],
        {"telegrams": [A, B]},
        {"BG1": A, "BG2": B, "sha256": "5e" * 32},
        {"BG1": {"data": A}, "BG2": {"data": B}},
        {"site": {"groups": [{"balises": [{"raw": A}]}, {"balises": [{"raw": B}]}]}},
        {"log": [{"text": f"10:15 RX {A}"}, {"text": f"10:16 RX {B}"}]},
        {"rows": [["BG1", A], ["BG2", B]]},
        {"telegram": "first", "reads": [{"telegram": {"hex": A}}, {"telegram": {"hex": B}}]},
        {"hex": A, "aspects": [{"user_data": SHORT_2.user_hex, "shaped": B}]},
    ],
)
def test_json_of_any_shape(document, indent):
    assert user_data(json.dumps(document, indent=indent)) == [SHORT.user, SHORT_2.user]


@pytest.mark.parametrize("bad", [{"data": A[:30]}, {"data": "none"}, {"data": None}, {"id": 2}])
def test_a_damaged_or_missing_telegram_among_others_is_reported(bad):
    found = readings(json.dumps({"reads": [{"data": A}, bad, {"data": B}]}))
    assert [reading.ok for reading in found] == [True, False, True]
    assert "reads[2]" in f"{found[1].problems[0]} {found[1].origin.detected}"


def test_the_json_of_decode_holds_one_telegram():
    record = to_record(next(decode_all(LONG.user_hex)))
    assert "hex" in record["undecoded"]
    assert user_data(json.dumps(record)) == [LONG.user]


def test_json_that_is_cut_is_one_error():
    text = json.dumps({"reads": [{"hex": A}, {"hex": B}]}, indent=1)[:-20]
    assert "not valid JSON" in only_fault(text)


@pytest.mark.parametrize(
    "text",
    [
        f"<reads><read>{A}</read><read>{B}</read></reads>",
        f'<?xml version="1.0"?>\n<r><b id="1" data="{A}"/><b id="2" data="{B}"/></r>',
        f"<r xmlns:x='u'><b><n>1</n><x:hex>{A}</x:hex></b><b><hex><![CDATA[{B}]]></hex></b></r>",
        f"<r><stop>{A}</stop><proceed>\n  {B[:32]}\n  {B[32:64]}\n  {B[64:]}\n</proceed></r>",
        f'<?xml version="1.0"?>\n<a>{A}</a>\n<?xml version="1.0"?>\n<a>{B}</a>',
    ],
)
def test_xml_of_any_shape(text):
    assert user_data(text) == [SHORT.user, SHORT_2.user]


def test_xml_labels_lines_and_declared_code_page():
    text = (
        '<?xml version="1.0" encoding="ISO-8859-2"?>\n<site name="Łódź">\n'
        f'<balise n="0"><aspect>stop</aspect><data>{A}</data></balise>\n</site>'
    )
    (reading,) = readings(text.encode("iso-8859-2"))
    assert reading.origin.labels == {"name": "Łódź", "n": "0", "aspect": "stop"}
    assert (reading.origin.line, reading.origin.detected) == (3, ("hex", "xml", "short", "shaped"))


def test_xml_that_is_cut_gives_what_is_whole():
    first, error = readings(f"<reads>\n<read>{A}</read>\n<read>{B[:54]}")
    assert first.user_bits == SHORT.user
    assert "not valid XML" in error.problems[0].message
    assert str(error.origin) == ":3"


def test_entities_are_not_expanded():
    text = f'<!DOCTYPE r [<!ENTITY a "{A}">]><r><t>&a;</t></r>'
    assert "undefined entity" in only_fault(text)


def test_depth_is_limited():
    assert "limit" in only_fault("<a>" * 200 + "</a>" * 200)
    assert "limit" in only_fault('{"a":' * 200 + "1" + "}" * 200)


def test_what_a_receiver_should_accept_is_no_further_telegram():
    assert user_data(json.dumps({"shaped_hex": A, "received": [{"hex": B}]})) == [SHORT.user]
