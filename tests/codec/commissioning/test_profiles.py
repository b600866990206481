import hashlib

import pytest

from tests.codec.commissioning.build import at, pair, write_site
from zbms_codec import InputError
from zbms_codec.commissioning import check, load_profile


@pytest.fixture
def own(tmp_path):
    def write(text):
        path = tmp_path / "own.yaml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


def test_bundled_profiles_hold_the_etcs_rules_and_their_own():
    etcs, zbms, db = (set(load_profile(name).rules) for name in ("etcs", "zbms", "db"))
    assert db - etcs == {"D01", "D02", "D09", "D10"}
    assert etcs < zbms and all(rule[0] == "Z" for rule in zbms - etcs)


def test_an_operator_changes_limits_severity_and_selection(own, tmp_path):
    path = own(
        "extends: zbms\nrules:\n"
        "  Z03: {limits: {max_m: 4}, severity: warning}\n"
        "  Z10: {enabled: false}\n"
        "  T06: {limits: {n_iter: {5: 3}}}\n"
        "  D01:\n"
    )
    result = check(pair(NID_C=1), site=write_site(tmp_path, at(1, 0, 5, nid_c=1)), profile=path)
    (finding,) = (f for f in result.findings if f.severity != "info")
    assert (finding.rule, finding.severity, finding.allowed) == ("Z03", "warning", "2.3 to 4 m")
    status = {each.rule.id: each.status for each in result.rules}
    assert (status["Z10"], status["D01"]) == ("switched off", "passed")
    assert result.profile.limits("T06")["n_iter"].items() >= {5: 3, 12: 5}.items()
    assert result.inputs[-1].sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    assert "Z03: max_m is 4, not 6" in result.html()
    assert load_profile("zbms").limits("Z03")["max_m"] == 6


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("rules: {}", "extends: name one or more of etcs, zbms, db"),
        ("[1]", "a mapping is expected"),
        ("extends: [zbms, {}]", "extends"),
        ("extends: zbms\nrule: {}", "unknown key 'rule'"),
        ("extends: zbms\nrules: {Z99: {}}", "unknown key 'Z99'"),
        ("extends: zbms\nrules: {Z03: {limits: {max: 4}}}", "known are: min_m, max_m"),
        (
            "extends: zbms\nrules: {Z03: {limits: {max_m: '4,5'}}}",
            "rules.Z03.limits.max_m: a number",
        ),
        ("extends: zbms\nrules: {Z03: {limits: {max_m: -1}}}", "a number from 0"),
        ("extends: zbms\nrules: {Z10: {limits: {nid_c: 452}}}", "a list is expected"),
        ("extends: zbms\nrules: {Z03: {severity: info}}", "error or warning"),
        ("extends: zbms\nrules: {Z03: {enabled: no}}", "true or false"),
    ],
)
def test_refused(own, text, error):
    with pytest.raises(InputError, match=error) as raised:
        load_profile(own(text))
    assert "own.yaml" in raised.value.place


def test_unknown_name():
    with pytest.raises(InputError, match="etcs, zbms, db"):
        load_profile("sbb")
