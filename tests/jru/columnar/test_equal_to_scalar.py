"""The columnar reader gives what the scalar one gives: on every layout, sound and damaged."""

import random
from datetime import datetime

import pytest
from bitarray import bitarray

from tests.jru.columnar import samples
from zbms_codec.bits import from_int
from zbms_codec.language import VERSIONS, language, load_layouts
from zbms_codec.language.definitions import TO_TRACK, TO_TRAIN
from zbms_codec.layout import Embed
from zbms_jru.columnar import Reader
from zbms_jru.editions import EDITIONS, edition
from zbms_jru.editions.model import EMBEDDED_KINDS, TIME_NAMES
from zbms_jru.record import parse_record

ALL_EDITIONS = [*EDITIONS, *(rival for name in EDITIONS for rival in edition(name).rivals)]
HEADER_BITS = 311


def field_rows(record):
    def row(field, part, shift=0, packet=None, index=0):
        wide = field.opaque or field.bits > 64
        iteration, sub_iteration = (*field.iteration, 0, 0)[:2]
        return {
            "bit_offset": field.bit_offset + shift,
            "bits": field.bits,
            "part": part,
            "packet": packet,
            "packet_index": index,
            "iteration": iteration,
            "sub_iteration": sub_iteration,
            "variable": field.variable.name,
            "raw": None if wide else field.raw,
            "data": from_int(field.raw, field.bits).tobytes() if wide else None,
        }

    rows = [row(field, "body") for field in record.body]
    if message := record.embedded:
        shift = record.embedded_offset
        rows += [row(field, "header", shift) for field in message.header]
        for index, packet in enumerate(message.packets, 1):
            rows += [row(field, "packet", shift, packet.number, index) for field in packet]
        if message.undecoded:
            rows.append(row(message.undecoded, "undecoded", shift))
    return rows


def header_columns(record):
    fields = {field.variable.name: field for field in record.header}

    def value(name):
        return fields[name].value if name in fields else None

    def raw(name):
        return fields[name].raw if name in fields else None

    def ones(name):
        return name in fields and raw(name) == (1 << fields[name].bits) - 1

    try:
        year, *middle, milliseconds = map(value, TIME_NAMES)
        time = datetime(2000 + year, *middle, 0 if raw("TTS") == 31 else milliseconds * 1000)
    except (TypeError, ValueError):
        time = None
    to = "SOLR" if raw("Q_LRBG") == 1 else "LRBG"
    doubt = f"_{to}" if "NID_SOLR" in fields else ""
    group = None if (raw(f"NID_{to}") or 0) & 0x3FFF == 0x3FFF else raw(f"NID_{to}")
    unstated = ones("Q_SCALE") or ones("Q_SCALE_SOLR") or ones("M_LEVEL")
    unstated |= ones("NID_ENGINE") and ones("M_MODE")
    speed = 0 if raw("V_TRAIN") == 1023 else value("V_TRAIN")
    mode = fields.get("M_MODE")
    return {
        "time": time,
        "nid_message": record.number,
        "topic": record.topic,
        "nid_engine": None if ones("NID_ENGINE") else raw("NID_ENGINE"),
        "speed_kmh": None if unstated and ones("V_TRAIN") else speed,
        "mode": None
        if mode is None or mode.spare or (unstated and ones("M_MODE"))
        else mode.meaning,
        "nid_c": group and group >> 14,
        "nid_bg": group and group & 0x3FFF,
        "d_lrbg_m": value(f"D_{to}"),
        "q_dirlrbg": None if ones(f"Q_DIR{to}") else raw(f"Q_DIR{to}"),
        "q_dlrbg": None if ones(f"Q_D{to}") else raw(f"Q_D{to}"),
        "doubt_over_m": value(f"L_DOUBTOVER{doubt}"),
        "doubt_under_m": value(f"L_DOUBTUNDER{doubt}"),
        "d_solr_m": value("D_SOLR"),
    }


def compare(name, raws, layouts=None):
    rows = samples.read(Reader(name, layouts), raws)
    for raw, row in zip(raws, rows, strict=True):
        record = parse_record(raw, name, version=row["embedded_version"], layouts=layouts)
        expected = header_columns(record) | {
            "raw": raw,
            "status": record.status,
            "verified": record.verified,
            "embedded_version": record.embedded and record.embedded.version,
            "fields": field_rows(record),
        }
        assert {key: row[key] for key in expected} == expected, raw.hex()
    return rows


def some_embedded(rng, kind, spoken):
    if kind in ("balise", "loop"):
        packet = samples.random_packet(rng, 21, spoken.packets[TO_TRAIN, 21].layout)
        return samples.random_telegram(rng, spoken, kind, [packet])
    return samples.random_radio(rng, spoken, spoken.messages[3 if "train" in kind else 136])


@pytest.mark.parametrize("name", ALL_EDITIONS)
def test_every_message_of_an_edition(name):
    rng, found, raws = random.Random(name), edition(name), []
    for message in found.messages.values():
        for layout in (message.layout, *message.alternatives) * (8 if message.number == 2 else 2):
            body = samples.random_bits(rng, layout)
            if layout and isinstance(layout[-1], Embed):
                kind = EMBEDDED_KINDS[layout[-1].kind]
                body += some_embedded(rng, kind, language(found.highest_version))
            raws.append(samples.random_record(rng, found, message.number, body))
    harmed = [samples.damaged(rng, raw) for raw in raws]
    harmed += [raws[0][:size] for size in range(0, len(raws[0]), 3)]
    harmed.append(samples.random_record(rng, found, 200, bitarray("101")))
    statuses = [row["status"] for row in compare(name, raws + harmed)]
    assert set(statuses[: len(raws)]) <= {"ok", "header_spare"}
    assert {"short_header", "unknown_message", "body_too_long"} <= set(statuses)


class Wrapper:
    """Puts messages into records of 4.0.0, each radio message with a peer of its own."""

    def __init__(self, version):
        self.version, self.raws = version, []

    def add(self, topic, bits):
        peer = {"NID_C": 1, "NID_RBC": len(self.raws)} if "rbc" in topic else None
        self.raws.append(samples.record("4.0.0", topic, peer, bits, M_VERSION=self.version))


@pytest.mark.parametrize("version", VERSIONS)
def test_every_packet_and_radio_message_of_a_version(version):
    rng, spoken, wrapper = random.Random(version), language(version), Wrapper(version)
    for direction, carrier in ((TO_TRAIN, 24), (TO_TRACK, 136)):
        known = [p for p in spoken.packets.values() if p.direction == direction and p.number != 255]
        packets = [samples.random_packet(rng, p.number, p.layout) for p in known * 3]
        rng.shuffle(packets)
        while packets:
            some = [packets.pop() for _ in range(min(len(packets), rng.choice([1, 2, 4])))]
            topic = rng.choice(["balise_telegram", "loop_message", "from_rbc"])
            topic = topic if direction == TO_TRAIN else "to_rbc"
            if "rbc" in topic:
                bits = samples.random_radio(rng, spoken, spoken.messages[carrier], some)
            else:
                bits = samples.random_telegram(rng, spoken, topic.split("_")[0], some)
            wrapper.add(topic, bits)
    for message in spoken.messages.values():
        topic = "from_rbc" if message.direction == TO_TRAIN else "to_rbc"
        wrapper.add(topic, samples.random_radio(rng, spoken, message))
    sound = compare("4.0.0", wrapper.raws)
    assert {row["status"] for row in sound} == {"ok"}
    read = {f["packet"] for r in sound if r["embedded_version"] == version for f in r["fields"]}
    assert read >= {number for _, number in spoken.packets}
    harmed = compare("4.0.0", [samples.damaged(rng, raw, HEADER_BITS) for raw in wrapper.raws])
    assert {"embedded_truncated", "embedded_wrong_l_packet"} <= {row["status"] for row in harmed}


def test_every_m_version_with_an_unknown_packet():
    rng, spoken, wrapper = random.Random(0), language("2.0"), Wrapper("3.0")
    for code in range(128):
        packets = [
            samples.random_packet(rng, 222, spoken.unknown[TO_TRAIN]),
            samples.random_packet(rng, 65, spoken.packets[TO_TRAIN, 65].layout),
        ]
        wrapper.add(
            "balise_telegram", samples.random_telegram(rng, spoken, "balise", packets, code)
        )
    rows = compare("4.0.0", wrapper.raws)
    assert [(rows[code]["embedded_version"], rows[code]["status"]) for code in (1, 32, 39, 64)] == [
        (None, "embedded_version_0"),
        ("2.0", "embedded_unknown_packet"),
        ("2.3", "ok"),
        (None, "embedded_unknown_version"),
    ]


def test_a_message_cut_at_every_byte_and_with_every_bit_flipped():
    rng, spoken, wrapper = random.Random(1), language("3.0"), Wrapper("3.0")
    opaque = samples.random_packet(rng, 44, spoken.packets[TO_TRAIN, 44].layout)
    gradient = samples.random_packet(rng, 21, spoken.packets[TO_TRAIN, 21].layout)
    wrapper.add(
        "balise_telegram", samples.random_telegram(rng, spoken, "balise", [opaque, gradient])
    )
    wrapper.add("to_rbc", samples.random_radio(rng, spoken, spoken.messages[136]))
    raws = []
    for raw in wrapper.raws:
        raws += [raw[:size] for size in range(HEADER_BITS // 8, len(raw))]
        flips = range(len(raw) * 8 - HEADER_BITS)
        raws += [(int.from_bytes(raw) ^ 1 << bit).to_bytes(len(raw)) for bit in flips]
    statuses = {row["status"].removeprefix("embedded_") for row in compare("4.0.0", raws)}
    assert statuses >= {"no_packet_255", "wrong_l_message", "missing_packet", "unknown_message"}


@pytest.mark.parametrize("own", [False, True])
def test_layouts_for_packet_44(own, tmp_path):
    (tmp_path / "own.yaml").write_text(samples.OWN_LAYOUTS, encoding="utf-8")
    layouts = load_layouts(tmp_path / "own.yaml" if own else "ctcs")
    rng, spoken, wrapper = random.Random(2), language("2.0", layouts), Wrapper("2.0")
    envelope = spoken.packets[TO_TRAIN, 44]
    for payload in envelope.payloads * (12 if own else 3):
        chosen = (payload.layout, envelope.layout, payload.layout)
        packets = [
            samples.random_packet(rng, 44, each, NID_XUSER=payload.nid_xuser) for each in chosen
        ]
        nid_c = min(payload.nid_c or [0])
        telegram = samples.random_telegram(rng, spoken, "balise", packets, NID_C=nid_c)
        wrapper.add("balise_telegram", telegram)
    harmed = [samples.damaged(rng, raw, HEADER_BITS) for raw in wrapper.raws * 2]
    rows = compare("4.0.0", wrapper.raws + harmed, layouts)
    names = {field["variable"] for row in rows for field in row["fields"]}
    assert names >= {"KEY" if own else "D_SIGNAL", "OTHER_DATA"}
    assert rows[0]["verified"] is own
