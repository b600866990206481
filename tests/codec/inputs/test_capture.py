"""The captures are packed here with struct, not with the library that reads them."""

import struct

import pytest

from tests.codec.inputs.samples import (
    AUTHORITY,
    BRIDGE,
    CASES,
    GENERAL,
    REPORT,
    SHORT,
    VERSION_1,
    codes,
    flipped,
    hexed,
    readings,
    sealed,
)
from zbms_codec import decode_all

ETHERNET = bytes(12) + b"\x08\x00"


def ip(protocol, segment, flags=0):
    head = struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(segment), 0, flags, 64, protocol, 0)
    return head + bytes([192, 0, 2, 1, 192, 0, 2, 2]) + segment


def datagram(digits, port=7000):
    return struct.pack(">HHHH", 4000, port, 8 + len(digits) // 2, 0) + bytes.fromhex(digits)


def udp(digits, port=7000):
    return ip(17, datagram(digits, port))


def tcp(sequence, digits, flags=0x18):
    head = struct.pack(">HHIIBBHHH", 4000, 7911, sequence % 2**32, 0, 0x50, flags, 999, 0, 0)
    return ip(6, head + bytes.fromhex(digits))


def pcap(packets, link=101, order="<", magic=0xA1B2C3D4):
    head = struct.pack(f"{order}IHHIIII", magic, 2, 4, 0, 0, 65535, link)
    records = (struct.pack(f"{order}IIII", 1772619302, 250000, len(p), len(p)) + p for p in packets)
    return head + b"".join(records)


def block(kind, body):
    body += bytes(-len(body) % 4)
    return struct.pack(">II", kind, len(body) + 12) + body + struct.pack(">I", len(body) + 12)


def contents(capture):
    return [hexed(r.user_bits) if r.user_bits else r.problems[0].code for r in readings(capture)]


@pytest.mark.parametrize("kind", [None, "radio", "radio_to_train"])
def test_a_telegram_and_both_directions(kind):
    found = list(decode_all(CASES / "capture.pcapng", kind=kind))
    assert [(m.kind, m.ok, m.origin.line) for m in found] == [
        ("balise", True, 1), ("radio_to_train", True, 2), ("radio_to_track", True, 3),
    ]  # fmt: skip
    assert [m.hex for m in found[1:]] == [AUTHORITY, REPORT]


@pytest.mark.parametrize(
    ("order", "magic", "fraction"), [("<", 0xA1B2C3D4, "250000"), (">", 0xA1B23C4D, "000250")]
)
def test_labels(order, magic, fraction):
    (reading,) = readings(pcap([udp(GENERAL)], order=order, magic=magic))
    time = f"2026-03-04T10:15:02.{fraction}Z"
    assert reading.origin.labels == {"time": time, "from": "192.0.2.1:4000", "to": "192.0.2.2:7000"}


@pytest.mark.parametrize(
    ("link", "frame"),
    [
        (1, ETHERNET + udp(GENERAL) + bytes(6)),
        (1, bytes(12) + b"\x81\x00\x00\x05\x08\x00" + udp(GENERAL)),
        (0, b"\x02\x00\x00\x00" + udp(GENERAL)),
        (113, bytes(14) + b"\x08\x00" + udp(GENERAL)),
        (276, b"\x08\x00" + bytes(18) + udp(GENERAL)),
        (101, struct.pack(">IHBB", 6 << 28, 24, 17, 64) + bytes(32) + datagram(GENERAL)),
    ],
    ids=["padded", "VLAN", "loopback", "SLL", "SLL2", "IPv6"],
)
def test_link_layers(link, frame):
    assert contents(pcap([frame], link)) == [GENERAL]


def test_each_interface_of_a_pcapng_has_its_link_type():
    def packet(interface, data):
        return block(6, struct.pack(">5I", interface, 0, 0, len(data), len(data)) + data)

    capture = block(0x0A0D0D0A, struct.pack(">IHHq", 0x1A2B3C4D, 1, 0, -1))
    capture += b"".join(block(1, struct.pack(">HHI", link, 0, 0)) for link in (101, 1))
    capture += packet(1, ETHERNET + udp(REPORT)) + packet(0, udp(GENERAL))
    capture += block(3, struct.pack(">I", len(udp(AUTHORITY))) + udp(AUTHORITY))
    assert contents(capture) == [REPORT, GENERAL, AUTHORITY]


@pytest.mark.parametrize("size", [1, 5, 27, 40])
def test_tcp_is_put_in_order_without_repeats(size):
    stream, start = "".join(map(sealed, [AUTHORITY, GENERAL, AUTHORITY])), 2**32 - 30
    segments = [tcp(start + at, stream[2 * at : 2 * (at + size)]) for at in range(0, 79, size)]
    frames = [tcp(start - 1, "", 0x02), segments[1], segments[0], segments[0], *segments[1:]]
    assert contents(pcap(frames)) == [AUTHORITY, GENERAL, AUTHORITY]


def test_lost_tcp_data_is_reported():
    assert contents(pcap([tcp(0, AUTHORITY), tcp(40, GENERAL)])) == [
        AUTHORITY,
        "unreadable",
        GENERAL,
    ]


def test_each_connection_has_its_own_version():
    frames = [udp(VERSION_1), udp(BRIDGE, 7001), udp(BRIDGE)]
    assert [m.version for m in decode_all(pcap(frames))] == ["1.0", "3.0", "1.0"]


def test_damage_among_telegrams_is_an_error_and_other_traffic_is_counted():
    damaged = hexed(flipped(SHORT.shaped, 3))
    frames = [udp(damaged), udp(SHORT.shaped_hex), udp("12" * 27, 53), udp("34" * 9, 53)]
    found = readings(pcap([*frames, ip(1, bytes(8)), ip(17, bytes(16), 0x2000)]))
    assert codes(found) == [["check_bits"], [], ["skipped"], ["skipped"], ["skipped"]]
    notes = " ".join(reading.problems[0].message for reading in found[2:])
    assert all(word in notes for word in ("2 frames", "192.0.2.2:53", "ICMP", "IP fragments"))


@pytest.mark.parametrize(
    ("capture", "name"),
    [
        (pcap([tcp(0, "0300002202F080" + sealed(AUTHORITY))]), "TPKT"),
        (pcap([bytes(20)], 203), "LAPD"),
        (pcap([ip(132, bytes(12))]), "SCTP"),
    ],
    ids=["TPKT", "LAPD", "SCTP"],
)
def test_a_wrapper_that_is_not_read_is_named(capture, name):
    note, error = readings(capture)
    assert name in note.problems[0].message
    assert not error.ok


def test_a_cut_capture_gives_the_frames_before_the_cut():
    assert contents(pcap([udp(GENERAL), udp(REPORT)])[:-3]) == [GENERAL, "unreadable"]
    assert contents(pcap([udp(GENERAL), udp(REPORT)[:-3]])) == [GENERAL, "unreadable"]
    found = readings((CASES / "capture.pcapng").read_bytes()[:-9])
    assert found[-1].problems[0].message.endswith("after frame 2")
