"""Faults that the air gap and the decoder have found already, sorted under their rules."""

from collections.abc import Callable

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.rules.outcomes import (
    Fault,
    Lack,
    Limits,
    Outcomes,
    rule,
)
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.provenance import Problem, Severity
from zbms_codec.translation import _, joined

_RULES = {
    "check_bits": "C01",
    "control_bits": "C02",
    "alphabet": "C03",
    "off_synch": "C04",
    "aperiodicity": "C05",
    "under_sampling": "C06",
    "inverted": "C07",
    "spare_value": "T01",
    "wrong_l_packet": "T02",
    "wrong_l_message": "T02",
    **dict.fromkeys(("no_packet_255", "truncated", "overlong", "missing_packet"), "T03"),
    "data_after_packet_255": "T03",
    **dict.fromkeys(("unknown_packet", "unknown_message", "unverified_layout"), "T04"),
    **dict.fromkeys(("unknown_version", "version_0", "higher_version"), "T04"),
    **dict.fromkeys(("forced_version", "assumed_version", "payload_mismatch"), "T04"),
    **dict.fromkeys(("wrong_medium", "unexpected_packet"), "T05"),
    **dict.fromkeys(("down_link", "wrong_q_media"), "T08"),
}
_ANY_OTHER = "C08"
# A decoder reads past these; a train does not.
_REQUIREMENTS = ("spare_value", "overlong", "down_link", "wrong_medium")


def _severity(problem: Problem, telegram: Telegram) -> Severity:
    if problem.code == "wrong_medium" and telegram.major_version == 1:
        return "warning"  # the sources disagree on the media of version 1
    return "error" if problem.code in _REQUIREMENTS else problem.severity


def _faults(telegram: Telegram, rule_id: str) -> list[Fault]:
    """One wrong bit breaks several coding conditions, so those of a telegram are one mistake."""
    if not telegram.message.problems:
        return []
    mistake = ("unreadable", telegram) if rule_id < _ANY_OTHER or not telegram.kind else None
    return [
        Fault(
            _severity(problem, telegram),
            telegram,
            joined((str(problem), "" if telegram.kind else telegram.labels.hint), ""),
            states=mistake,
        )
        for problem in telegram.message.problems
        if _RULES.get(problem.code, _ANY_OTHER) == rule_id
    ]


def _coding(rule_id: str) -> Callable[[Area, Limits], Outcomes]:
    def test(area: Area, limits: Limits) -> Outcomes:
        for telegram in area.readings:
            if faults := _faults(telegram, rule_id):
                yield from faults
            elif telegram.kind and "shaped" in telegram.message.origin.detected:
                yield None
            elif telegram.kind:
                yield Lack(telegram, what=_("shaped telegrams, not user data"))

    return test


def _content(rule_id: str) -> Callable[[Area, Limits], Outcomes]:
    def test(area: Area, limits: Limits) -> Outcomes:
        for telegram in area.readings:
            if faults := _faults(telegram, rule_id):
                yield from faults
            elif telegram.message.kind:
                yield None

    return test


for _rule in sorted({*_RULES.values(), _ANY_OTHER}):
    rule(_rule)(_coding(_rule) if _rule < _ANY_OTHER else _content(_rule))
