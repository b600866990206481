"""One line that says what a message is."""

from zbms_codec.language.catalogue import version_text
from zbms_codec.language.frame import END_PACKET
from zbms_codec.language.message import Message


def summary(message: Message) -> str:
    if message.kind is None:
        return "Not decoded"
    header, words = message.header, [message.name]
    if message.kind == "balise" and header.get("Q_LINK"):
        position = f"{header['N_PIG'].raw + 1} of {header['N_TOTAL'].raw + 1}"
        words = [f"Balise {position} in group {header.raw('NID_C')}/{header.raw('NID_BG')}"]
    elif message.kind == "loop" and header.get("NID_LOOP"):
        words = [f"Loop {header.raw('NID_C')}/{header.raw('NID_LOOP')}"]
    elif header.get("NID_MESSAGE"):
        words = [f"Message {header.raw('NID_MESSAGE')} {message.name}"]
    if message.kind in ("balise", "loop") and (own := header.get("M_VERSION")):
        words.append(f"version {version_text(own.raw)}")
    elif message.version:
        words.append(f"version {message.version}")
    numbers = [str(packet.number) for packet in message.packets if packet.number != END_PACKET]
    if numbers:
        words.append(f"packet{'s' * (len(numbers) > 1)} {' '.join(numbers)}")
    elif message.complete:
        words.append("no packets")
    return ", ".join(words)
