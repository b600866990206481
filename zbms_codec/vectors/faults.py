"""The faults that a vector can have, and the kinds that can have each. Cheap to import."""

from zbms_codec.language.message import KINDS, TELEGRAM_KINDS

GROUP_FAULT = "inconsistent_group"
CODING_FAULTS = ("alphabet", "off_synch", "aperiodicity", "control_bits", "check_bits")
CHANNEL_FAULTS = ("inversion", "rotation", "bit_flips", "burst", "slip", "switch")

KINDS_OF_FAULT: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(CODING_FAULTS, TELEGRAM_KINDS),
    **dict.fromkeys(("wrong_l_packet", "spare_value"), KINDS),
    # In a loop it would also break the rule on what a loop may send.
    "unknown_packet": tuple(kind for kind in KINDS if kind != "loop"),
    "no_packet_255": TELEGRAM_KINDS,
    GROUP_FAULT: ("balise",),
    **dict.fromkeys(CHANNEL_FAULTS, TELEGRAM_KINDS),
}
FAULTS = tuple(KINDS_OF_FAULT)
