"""The YAML behind the analyses is checked as it is read."""

import pytest

from zbms_codec.errors import InputError
from zbms_codec.files.entries import Entry
from zbms_jru.analyses.brake_causes import cause_rules


@pytest.mark.parametrize(
    "cause, message",
    [
        ({"breake": "emergency"}, r"new.breake: unknown key \(did you mean brake\?\)"),
        ({"brake": "emergancy"}, "did you mean emergency"),
        ({"mode": ["FS", "XX"]}, r"new.mode\[2\]"),
        ({"sentence": None}, "new.sentence: missing"),
        ({"indicators": []}, "new.indicators: 0 entries"),
        ({"indicators": [{"statsu": "Emergency stop"}]}, "did you mean status"),
        ({"indicators": [{"status": "Emergency stops"}]}, "did you mean Emergency stop"),
        ({"indicators": [{"sign": "enterd_sf"}]}, "did you mean entered_sf"),
        ({"indicators": [{"sign": "entered_sf", "code": "x"}]}, "exactly one of"),
    ],
)
def test_a_mistake_in_a_brake_cause_is_refused(cause, message):
    sound = {"sentence": "It stopped.", "indicators": [{"status": "Emergency stop"}]}
    with pytest.raises(InputError, match=message):
        list(cause_rules(Entry({"new": sound | cause}, "causes.yaml")))
