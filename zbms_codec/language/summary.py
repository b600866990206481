"""One line that says what a message is."""

from collections.abc import Iterable, Mapping

from zbms_codec.language.catalogue import version_text
from zbms_codec.language.frame import END_PACKET


def summary(
    kind: str | None,
    name: str,
    version: str | None,
    header: Mapping[str, int],
    packets: Iterable[int],
    *,
    complete: bool,
) -> str:
    """`header` has the codes by name, and `packets` the numbers. The rest is as in `Message`."""
    if kind is None:
        return "Not decoded"
    words = [name]
    if kind == "balise" and "Q_LINK" in header:
        position = f"{header['N_PIG'] + 1} of {header['N_TOTAL'] + 1}"
        words = [f"Balise {position} in group {header['NID_C']}/{header['NID_BG']}"]
    elif kind == "loop" and "NID_LOOP" in header:
        words = [f"Loop {header['NID_C']}/{header['NID_LOOP']}"]
    elif "NID_MESSAGE" in header:
        words = [f"Message {header['NID_MESSAGE']} {name}"]
    if kind in ("balise", "loop") and "M_VERSION" in header:
        words.append(f"version {version_text(header['M_VERSION'])}")
    elif version:
        words.append(f"version {version}")
    if numbers := [str(number) for number in packets if number != END_PACKET]:
        words.append(f"packet{'s' * (len(numbers) > 1)} {' '.join(numbers)}")
    elif complete and kind != "record":
        words.append("no packets")
    return ", ".join(words)
