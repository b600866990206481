import json


def listed(zbms, *args):
    return [
        json.loads(line)["rule"]
        for line in zbms("rules", "--format", "json", *args).stdout.splitlines()
    ]


def test_all_rules_or_those_of_a_profile(zbms):
    assert {"C01", "T12", "Z44", "D10"} <= set(listed(zbms))
    assert "D10" in listed(zbms, "--profile", "db") and "Z44" not in listed(zbms, "--profile", "db")
    assert "Spacing between groups" in zbms("rules").stdout


def test_one_rule_in_full(zbms):
    shown = zbms("rules", "z03").stdout
    assert "min_m: 2.3, max_m: 6" in shown and "position_m" in shown


def test_unknown_rule(zbms):
    result = zbms("rules", "Z99")
    assert result.exit_code == 1 and "no rule Z99" in result.stderr
