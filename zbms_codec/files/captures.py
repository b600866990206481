"""The UDP and TCP data of a network capture (pcap, pcapng), read with dpkt."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from typing import Any, NamedTuple

from zbms_codec.errors import InputError

# The first four bytes: the byte order, and the fractions of a second.
_PCAP = {
    b"\xa1\xb2\xc3\xd4": ("", 10**6),
    b"\xd4\xc3\xb2\xa1": ("LE", 10**6),
    b"\xa1\xb2\x3c\x4d": ("", 10**9),
    b"\x4d\x3c\xb2\xa1": ("LE", 10**9),
}
_PCAPNG = b"\x0a\x0d\x0d\x0a"
_PCAPNG_ORDERS = {b"\x1a\x2b\x3c\x4d": "", b"\x4d\x3c\x2b\x1a": "LE"}
_BLOCK_FRAME_BYTES = 12  # the type, and the length at both ends

# Link types, as tcpdump.org numbers them.
_ETHERNET, _LINUX_SLL, _LINUX_SLL2 = 1, 113, 276
_BYTES_BEFORE_IP = {0: 4, 108: 4, 12: 0, 14: 0, 101: 0, 228: 0, 229: 0}  # loopback, and raw IP
_UNREAD_LINKS = {9: "PPP", 50: "PPP in HDLC", 104: "Cisco HDLC", 105: "Wi-Fi", 127: "Wi-Fi"}
_UNREAD_LINKS |= {177: "LAPD", 203: "LAPD", 207: "LAPB", 227: "CAN", 257: "PROFIBUS"}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Frame(NamedTuple):
    """One frame, numbered from 1 as Wireshark does. `protocol` names what it carries.

    Only UDP and TCP have ends and data. `sequence` is the TCP number of the first byte of data.
    """

    number: int
    time: datetime | None
    protocol: str
    source: str = ""
    destination: str = ""
    data: bytes = b""
    sequence: int | None = None
    opens: bool = False  # a TCP connection
    is_cut: bool = False  # the capture holds less than was sent


class _Record(NamedTuple):
    link_type: int
    time: datetime | None
    data: bytes


def is_capture(data: bytes) -> bool:
    return data[:4] in _PCAP or (data[:4] == _PCAPNG and data[8:12] in _PCAPNG_ORDERS)


def read_frames(data: bytes, place: str) -> Iterator[Frame]:
    """Raises InputError where the file is cut or damaged, after the frames before that place."""
    records, number = (_pcapng if data[:4] == _PCAPNG else _pcap)(data), 0
    try:
        for number, record in enumerate(records, 1):
            yield _frame(number, record)
    except Exception:  # dpkt lets the errors of struct and of text decoding through as they are
        where = f"after frame {number}" if number else "before its first frame"
        raise InputError(f"the capture is cut short or damaged {where}", place) from None


def _pcap(data: bytes) -> Iterator[_Record]:
    """dpkt's own readers pass over a cut last frame, and know only the first interface."""
    from dpkt import pcap

    order, ticks = _PCAP[data[:4]]
    file_class, record_class = getattr(pcap, f"{order}FileHdr"), getattr(pcap, f"{order}PktHdr")
    at = file_class.__hdr_len__
    link_type = file_class(data[:at]).linktype & 0xFFFF  # the upper bits describe the checksum
    while at < len(data):
        start = at + record_class.__hdr_len__
        header = record_class(data[at:start])
        if (at := start + header.caplen) > len(data):
            raise EOFError
        yield _Record(
            link_type, _time(header.tv_sec * ticks + header.tv_usec, ticks), data[start:at]
        )


def _pcapng(data: bytes) -> Iterator[_Record]:
    from dpkt import pcapng

    interfaces: list[tuple[int, int, int]] = []
    at, order = 0, ""
    while at < len(data):
        if data.startswith(_PCAPNG, at):  # each section has its own byte order and interfaces
            order, interfaces = _PCAPNG_ORDERS[data[at + 8 : at + 12]], []
        kind, size = (_number(data[start : start + 4], order) for start in (at, at + 4))
        if not _BLOCK_FRAME_BYTES <= size <= len(data) - at:
            raise EOFError
        block, at = data[at : at + size], at + size
        if kind == pcapng.PCAPNG_BT_IDB:
            interface = getattr(pcapng, f"InterfaceDescriptionBlock{order}")(block)
            options = {option.code: option.data for option in interface.opts}
            power = options.get(pcapng.PCAPNG_OPT_IF_TSRESOL, b"\x06")[0]
            offset = _number(options.get(pcapng.PCAPNG_OPT_IF_TSOFFSET, b""), order)
            ticks = 2 ** (power & 0x7F) if power & 0x80 else 10**power
            interfaces.append((interface.linktype, ticks, offset))
        elif kind in (pcapng.PCAPNG_BT_EPB, pcapng.PCAPNG_BT_PB):
            name = "EnhancedPacketBlock" if kind == pcapng.PCAPNG_BT_EPB else "PacketBlock"
            packet = getattr(pcapng, name + order)(block)
            link_type, ticks, offset = interfaces[packet.iface_id]
            count = (packet.ts_high << 32 | packet.ts_low) + offset * ticks
            yield _Record(link_type, _time(count, ticks), packet.pkt_data)
        elif kind == pcapng.PCAPNG_BT_SPB:  # the length and the frame, with no time
            yield _Record(interfaces[0][0], None, block[12:-4][: _number(block[8:12], order)])


def _number(data: bytes, order: str) -> int:
    return int.from_bytes(data, "little" if order else "big", signed=len(data) == 8)


def _time(count: int, ticks: int) -> datetime | None:
    try:
        return _EPOCH + timedelta(microseconds=count * 10**6 // ticks)
    except OverflowError:
        return None


def _frame(number: int, record: _Record) -> Frame:
    from dpkt import ip, ip6, tcp, udp

    def unread(name: str) -> Frame:
        return Frame(number, record.time, name)

    try:
        packet = _network_packet(record)
    except Exception:  # as above
        return unread("damaged headers")
    if not isinstance(packet, ip.IP | ip6.IP6):
        return unread(packet if isinstance(packet, str) else type(packet).__name__)
    is_v4 = isinstance(packet, ip.IP)
    if (packet.mf or packet.offset) if is_v4 else ip.IP_PROTO_FRAGMENT in packet.extension_hdrs:
        return unread("IP fragments")
    segment = packet.data
    if not isinstance(segment, tcp.TCP | udp.UDP):
        name = type(segment).__name__
        return unread(f"IP protocol {getattr(packet, 'p', '')}" if name == "bytes" else name)
    source, destination = (
        f"{ip_address(address)}:{port}" if is_v4 else f"[{ip_address(address)}]:{port}"
        for address, port in ((packet.src, segment.sport), (packet.dst, segment.dport))
    )
    data = bytes(segment.data)
    if isinstance(segment, udp.UDP):
        is_cut = len(segment) < segment.ulen
        return Frame(number, record.time, "UDP", source, destination, data, is_cut=is_cut)
    opens = bool(segment.flags & tcp.TH_SYN)
    return Frame(number, record.time, "TCP", source, destination, data, segment.seq + opens, opens)


def _network_packet(record: _Record) -> Any:
    """What the link layer carries, or the name of what dpkt does not open."""
    from dpkt import ethernet, ip, ip6, sll, sll2

    link_type, _, data = record
    if link_type in _BYTES_BEFORE_IP:
        data = data[_BYTES_BEFORE_IP[link_type] :]
        return ip6.IP6(data) if data[0] >> 4 == 6 else ip.IP(data)
    links = {_ETHERNET: ethernet.Ethernet, _LINUX_SLL: sll.SLL, _LINUX_SLL2: sll2.SLL2}
    if link_type not in links:
        name = _UNREAD_LINKS.get(link_type)
        return f"link type {link_type}" + (f" ({name})" if name else "")
    link = links[link_type](data)
    if isinstance(link.data, bytes):
        return f"Ethernet type {link.type if link_type == _ETHERNET else link.ethtype:04X}"
    return link.data
