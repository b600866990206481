import pickle

import pytest

from tests.codec.language.test_builder import filled, telegram
from tests.codec.language.wire import END, balise, packet, tsr
from zbms_codec.errors import EncodeError, ZbmsError
from zbms_codec.language import build, load_layouts, parse
from zbms_codec.language.documents import to_document

LAYOUTS = """
variables:
  V_WARN: {bits: 6, unit: km/h, step: 2}
  Q_RACK: {bits: 1, kind: enum, values: {0: off, 1: on}}
payloads:
  - nid_xuser: 300
    name: Synthetic warning
    fields: [Q_SCALE, D_TSR, Q_RACK, {if: {Q_RACK: [1]}, fields: [V_WARN]}]
"""
WARNING = [(300, 9), (2, 2), (15, 15), (1, 1), (11, 6)]


@pytest.fixture
def load(tmp_path):
    def load(text=LAYOUTS):
        (tmp_path / "own.yaml").write_text(text, encoding="utf-16")
        return load_layouts(tmp_path / "own.yaml")

    return load


def test_layout_applies_to_its_user_only(load):
    bits = balise() + packet(44, *WARNING) + packet(44, (301, 9), (1, 4)) + END
    own, other, _ = parse(bits, layouts=pickle.loads(pickle.dumps(load()))).packets
    assert [each.meaning for each in own][-3:] == ["150 m", "on", "22 km/h"]
    assert (own.payload, other.payload, other.fields[-1].opaque) == (
        "Synthetic warning",
        None,
        True,
    )


def test_layout_builds(load):
    entry = {"packet": 44, "Q_DIR": 1, "NID_XUSER": 300, "Q_SCALE": "10 m", "D_TSR": "150 m"}
    entry |= {"Q_RACK": "on", "V_WARN": "22 km/h"}
    bits = build(telegram(entry), layouts=load())
    assert bits == filled(balise() + packet(44, *WARNING) + END, 210)
    with pytest.raises(EncodeError, match="--layouts"):
        build(to_document(parse(bits, layouts=load())))


@pytest.mark.parametrize(("data", "raw_bits"), [(WARNING[:-1], 18), ([*WARNING, (0, 3)], 3)])
def test_layout_that_does_not_fit_warns_and_loses_nothing(load, data, raw_bits):
    message = parse(balise() + packet(44, *data) + tsr() + END, layouts=load())
    assert [problem.code for problem in message.problems] == ["payload_mismatch"]
    assert (message.packets[0]["OTHER_DATA"].bits, message.packets[1].number) == (raw_bits, 65)
    assert build(to_document(message), layouts=load()) == message.bits


def test_ctcs_is_opt_in():
    bits = balise(16) + packet(44, (5, 9), (1, 2), (16, 13), (0, 1)) + END
    assert parse(bits).packets[0].get("Q_STOP") is None
    assert parse(bits, layouts=load_layouts("ctcs")).packets[0]["Q_STOP"].meaning == "stop"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("bits: 6", "bits: 0", "variables.V_WARN.bits: 0 is not understood; allowed: a whole"),
        ("bits: 6", "bit: 6", "V_WARN.bit: unknown key (did you mean bits?)"),
        (
            "[V_WARN]",
            "[V_WARM]",
            "fields[4].fields[1]: the variable V_WARM is not defined (did you mean V_WARN?)",
        ),
        ("Q_RACK, {if", "{if", "tests Q_RACK, which is not read before it"),
        (
            "Q_RACK: [1]",
            "Q_RACK: [2]",
            "if.Q_RACK[1]: 2 is not understood; allowed: a whole number from 0 to 1",
        ),
        ("[Q_SCALE, ", "[", "scaled by Q_SCALE, which is never read"),
        ("[V_WARN]", "[{repeat: N_ITER, fields: [V_WARN]}]", "must stand before the repeat"),
        ("[V_WARN]", "[N_ITER, {repeat: N_ITER, fields: []}]", "always present"),
        ("[Q_SCALE, ", "[{rest: DATA}, ", "nothing can follow rest"),
        ("[V_WARN]", "[{embed: balise_telegram}]", "embed is not for payloads"),
        ("Q_SCALE, D_TSR", "D_TSR, Q_SCALE", "Q_SCALE must come before D_TSR"),
        ("300", "512", "nid_xuser: 512 is not understood"),
        ("  Q_RACK: {", "  V_WARN: {", "own.yaml:4: not valid YAML: the key V_WARN is given twice"),
        (
            "payloads:",
            "groups: {a: [{use: a}]}\npayloads:\n  - {nid_xuser: 1, fields: [{use: a}]}",
            "nested",
        ),
    ],
)
def test_bad_layouts_are_refused_by_name(load, old, new, words):
    with pytest.raises(ZbmsError, match=r"own\.yaml") as refusal:
        load(LAYOUTS.replace(old, new))
    assert words in str(refusal.value)
