import hashlib

import pytest

from tests.codec.commissioning.build import at, pair, write_site
from zbms_codec import InputError
from zbms_codec.commissioning import check, load_profile

OWN_RULE = "extends: ch\noperating: {source: Book, rules: [{rule: X1, clause: 2, message: fast,"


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
        ("rules: {}", "extends: name one or more of etcs, ch, db, zbms, zbms-rack"),
        ("[1]", "allowed: a mapping"),
        ("extends: [zbms, {}]", r"extends\[2\]"),
        ("extends: zmbs", "allowed: etcs, ch"),
        ("extends: zbms\nrule: {}", r"rule: unknown key \(did you mean rules"),
        ("extends: zbms\nrules: {Z99: {}}", "rules.Z99: unknown key"),
        ("extends: zbms\nrules: {Z03: {limits: {max: 4}}}", "known: min_m, max_m"),
        ("extends: zbms\nrules: {Z03: {limits: {max_m: '4,5'}}}", "Z03.limits.max_m: '4,5' is not"),
        ("extends: zbms\nrules: {Z03: {limits: {max_m: -1}}}", "a number from 0"),
        ("extends: zbms\nrules: {Z10: {limits: {nid_c: }}}", "allowed: a list"),
        ("extends: zbms\nrules: {T06: {limits: {n_iter: {6: 3}}}}", "n_iter.6: 6 is not"),
        ("extends: zbms\nrules: {Z12: {limits: {accuracy_of: lsat}}}", "last, expected, larger"),
        ("extends: zbms\nrules: {Z03: {severity: info}}", "error, warning"),
        ("extends: zbms\nrules: {Z03: {enabled: no}}", "true, false"),
        ("extends: zbms\nrules: {Z03: }\nplanning: {rules: {Z04: }}", "give them once"),
        ("extends: ch\noperating: {windw: zbms}", "did you mean window"),
        ("extends: ch\noperating: {margins: {warning: [[0, 3]]}}", "margins.clause: missing"),
        ("extends: ch\noperating: {margins: {clause: a, service: [[9, 3], [9, 4]]}}", "must rise"),
        (f"{OWN_RULE} modes: [SX]}}]}}", r"rules\[1\].modes\[1\]: 'SX'"),
        (f"{OWN_RULE} modes: SH}}]}}", "above_kmh: missing"),
    ],
)
def test_refused(own, text, error):
    with pytest.raises(InputError, match=error) as raised:
        load_profile(own(text))
    assert "own.yaml" in raised.value.place


def test_unknown_name():
    with pytest.raises(InputError, match="etcs, ch, db, zbms, zbms-rack"):
        load_profile("sbb")


def test_every_name_has_planning_and_operating_rules():
    found = {name: load_profile(name) for name in ("etcs", "ch", "db", "zbms", "ZBMS-Rack")}
    assert [p.operating.window for p in found.values()] == ["etcs"] * 3 + ["zbms"] * 2
    assert [p.operating.rules[0].rule for p in found.values()] == [
        *("V_NVSHUNT", "CH01", "DE01", "Z51", "Z51")
    ]
    assert found["ch"].rules == found["etcs"].rules
    assert found["ZBMS-Rack"].rules == found["zbms"].rules
    assert found["db"].operating.margins.at(160) == (165, 167.75, 171.25)
    assert found["zbms"].operating.margins.at(36) == (40, 41, 43)
    assert found["ZBMS-Rack"].operating.margins.at(25) == (26, 26.5, 27.5)


def test_a_user_replaces_operating_values_and_keeps_the_others(own):
    operating = load_profile(own(f"{OWN_RULE} modes: SH, above_kmh: 25}}]}}")).operating
    (rule,) = operating.rules
    assert (rule.clause, rule.modes, rule.levels, rule.above_kmh) == ("Book, 2", ("SH",), None, 25)
    assert operating.margins == load_profile("etcs").operating.margins
    text = "extends: [etcs, zbms, db]\noperating: {margins: {clause: Book, warning: [[0, 2]]}}"
    operating = load_profile(own(text)).operating
    assert (operating.window, operating.margins.at(60)) == ("zbms", (62, 67, 70))


@pytest.mark.parametrize(
    ("choice", "last", "expected", "missed"),
    [
        (None, 5, 20, True),
        (None, 20, 5, False),
        ("expected", 5, 20, False),
        ("expected", 20, 5, True),
        ("larger", 5, 20, False),
        ("larger", 20, 5, False),
    ],
)
def test_whose_accuracy_sets_the_window(own, tmp_path, choice, last, expected, missed):
    """Announced at 1000 m and lying at 965 m: inside 960 to 1040 m, outside 975 to 1025 m."""
    text = f"extends: zbms\nplanning: {{rules: {{Z12: {{limits: {{accuracy_of: {choice}}}}}}}}}"
    profile = load_profile(own(text) if choice else "zbms")
    assert profile.zbms_window.bounds(1000, last, expected) == (
        (975, 1025) if missed else (960, 1040)
    )
    rows = at(1, 0, 3, accuracy_m=last, link_to=2, link_distance_m=1000)
    site = write_site(tmp_path, rows + at(2, 965, 968, accuracy_m=expected))
    findings = check(pair(), site=site, profile=profile).findings
    assert any(finding.rule == "Z13" for finding in findings) == missed
