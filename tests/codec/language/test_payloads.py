import pickle

import pytest

from tests.codec.language.test_builder import filled, telegram
from tests.codec.language.wire import END, balise, pack, packet, tsr
from zbms_codec import LayoutError, explain
from zbms_codec.errors import EncodeError, ZbmsError
from zbms_codec.language import build, load_layouts, parse
from zbms_codec.language.documents import to_document, to_record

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


def payload(fields, variables="", more=""):
    known = "A: {bits: 2}, B: {bits: 5}, C: {bits: 3}"
    own = f"nid_xuser: 9, fields: {fields}, {more}"
    return f"variables: {{{known}, {variables}}}\npayloads: [{{{own}}}]"


def data(message):
    """The fields of the first packet after NID_XUSER."""
    return [(each.name, each.meaning) for each in message.packets[0]][4:]


def decoded(layouts, *fields, nid_c=453, q_dir=1):
    own = packet(44, (9, 9), *fields)
    own[8:10] = pack((q_dir, 2))
    message = parse(filled(balise(nid_c=nid_c) + own + END, 210), layouts=layouts)
    for form in (to_document, to_record):
        assert build(form(message), layouts=layouts) == message.bits
    return data(message), [problem.code for problem in message.problems]


def test_some_variants_may_stay_opaque(load):
    rest = "{unless: {A: [0]}, fields: [{rest: OTHER_DATA}]}"
    known = "{if: {A: [0]}, fields: [B]}"
    for fields in (f"[A, {known}, {rest}]", f"[A, {rest}, {known}]"):
        layouts = load(payload(fields))
        assert decoded(layouts, (0, 2), (17, 5)) == ([("A", "0"), ("B", "17")], [])
        assert decoded(layouts, (1, 2), (17, 5)) == ([("A", "1"), ("OTHER_DATA", "88")], [])
        assert decoded(layouts, (0, 2), (17, 5), (1, 1))[1] == ["payload_mismatch"]
    for after in ("B", "{if: {A: [1]}, fields: [B]}", "{unless: {A: [1]}, fields: [B]}"):
        with pytest.raises(LayoutError, match="nothing can follow rest"):
            load(payload(f"[A, {rest}, {after}]"))


def test_a_layout_can_test_the_direction_and_the_country(load):
    layouts = load(payload("[{if: {Q_DIR: [0]}, fields: [A]}, {if: {NID_C: [5]}, fields: [B]}, C]"))
    assert decoded(layouts, (6, 3)) == ([("C", "6")], [])
    assert decoded(layouts, (2, 2), (6, 3), q_dir=0) == ([("A", "2"), ("C", "6")], [])
    assert decoded(layouts, (19, 5), (6, 3), nid_c=5) == ([("B", "19"), ("C", "6")], [])
    bare = parse(packet(44, (9, 9), (6, 3)), kind="packet_to_train", version="2.1", layouts=layouts)
    assert data(bare) == [("OTHER_DATA", "C0")]
    assert "depends on the NID_C" in bare.problems[0].message


def test_files_add_up_and_a_clash_names_both(tmp_path):
    texts = payload("[A, C]"), payload("[B]", more="nid_c: [5, 6]"), payload("[C]", more="nid_c: 6")
    anywhere, five, six = files = [tmp_path / name for name in ("any.yaml", "5.yaml", "6.yaml")]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text, encoding="utf-8")
    layouts = load_layouts([anywhere, five, "ctcs", str(five)])
    assert decoded(layouts, (19, 5)) == ([("A", "2"), ("C", "3")], [])
    assert decoded(layouts, (19, 5), nid_c=6) == ([("B", "19")], [])
    assert load_layouts(layouts.source).sha256 == layouts.sha256 != load_layouts(five).sha256
    assert "for NID_XUSER 9, in telegrams with NID_C 5 to 6" in explain(44, layouts=(five, "ctcs"))
    with pytest.raises(LayoutError, match=r"6\.yaml.*9 in NID_C 6 has a layout already.*5\.yaml"):
        load_layouts([five, six])
    six.write_text(payload("[B]"), encoding="utf-8")
    with pytest.raises(LayoutError, match=r"NID_XUSER 9 has a layout already, in .*any\.yaml"):
        load_layouts([anywhere, six])


def test_padding_is_built_as_zeros_and_never_hidden(load):
    layouts = load(payload("[A, {pad: 4}, C, {offset: 12}, B]"))
    fields = (1, 2), (0, 4), (5, 3), (0, 3), (30, 5)
    entry = {"packet": 44, "Q_DIR": 1, "NID_XUSER": 9, "A": 1, "C": 5, "B": 30}
    expected = filled(balise() + packet(44, (9, 9), *fields) + END, 210)
    assert build(telegram(entry), layouts=layouts) == expected
    assert decoded(layouts, *fields[:3], (6, 3), (30, 5))[0][3] == ("PAD", "6")
    with pytest.raises(LayoutError, match=r"offset: 1 is not understood.*from 2 to"):
        load(payload("[A, {offset: 1}]"))


def test_an_offset_is_added_to_the_amount(load):
    layouts = load(payload("[T]", "T: {bits: 8, unit: C, step: 0.5, offset: -40}"))
    assert decoded(layouts, (0, 8)) == ([("T", "-40 C")], [])
    assert decoded(layouts, (125, 8)) == ([("T", "22.5 C")], [])
    for value, words in (("0.2 C", "multiple of 0.5 C above -40 C"), (0, "write '0 C'")):
        with pytest.raises(EncodeError, match=f"{words}.*allowed: -40 C to 87.5 C"):
            build(telegram({"packet": 44, "Q_DIR": 1, "NID_XUSER": 9, "T": value}), layouts=layouts)


def test_counts_may_stand_apart_from_their_repeats(load):
    layouts = load(payload("[A, C, B, {repeat: C, fields: [B]}, {repeat: A, fields: [Q_DIR]}]"))
    found, problems = decoded(layouts, (1, 2), (2, 3), (31, 5), (7, 5), (8, 5), (2, 2))
    assert ([meaning for _, meaning in found], problems) == (["1", "2", "31", "7", "8", "both"], [])
    with pytest.raises(LayoutError, match="cannot count two repeats"):
        load(payload("[A, {repeat: A, fields: [B]}, {repeat: A, fields: [C]}]"))
