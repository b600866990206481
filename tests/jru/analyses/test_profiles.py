"""What a profile changes: operating rules, margins, the ZBMS window, and site-list linking."""

import pytest

from tests.jru.analyses.logs import Cases, link, linking
from zbms_codec.errors import InputError
from zbms_codec.railway import load_profile
from zbms_jru.analyses.session import Session

cases = Cases()
SITE = """nid_c,nid_bg,n_pig,track,position_m,link_to,link_reaction,accuracy_m
453,11,0,1,1000,12,emergency_brake,5
453,11,1,1,1003,,,
453,12,0,1,2000,11|13|14,none|none|none,5
453,12,1,1,2003,,,
453,13,0,1,2200,,,5
453,14,0,2,2400,,,5
"""
NATIONAL_VALUES = {"packet": 3, "Q_DIR": 2, "Q_SCALE": 1, "D_VALIDNV": 0, "N_ITER": []}
NATIONAL_VALUES |= dict.fromkeys(
    [
        "V_NVSHUNT",
        "V_NVONSIGHT",
        "V_NVUNFIT",
        "V_NVREL",
        "D_NVROLL",
        "Q_NVSBTSMPERM",
        "Q_NVEMRRLS",
        "V_NVALLOWOVTRP",
        "V_NVSUPOVTRP",
        "D_NVOVTRP",
        "T_NVOVTRP",
        "D_NVPOTRP",
        "M_NVCONTACT",
        "T_NVCONTACT",
        "M_NVDERUN",
        "D_NVSTFF",
        "Q_NVDRIVER_ADHES",
    ],
    1,
)

# Mode, level and speed: the rules broken under etcs, ch, db and zbms.
SPEEDS = {
    ("SR", "1", 10): ("", "", "", ""),
    ("SR", "1", 20): ("", "", "", "Z51"),
    ("SR", "1", 21): ("", "", "DE01", "Z51"),
    ("SR", "2", 40): ("", "CH02", "", "Z51"),
    ("SR", "2", 41): ("V_NVSTFF", "CH01 CH02", "DE01", "Z51"),
    ("SH", "1", 30): ("", "", "", ""),
    ("SH", "1", 60): ("V_NVSHUNT", "", "DE01", "Z51"),
    ("SH", "1", 61): ("V_NVSHUNT", "CH01", "DE01", "Z51 Z51"),
    ("SH", "2", 41): ("V_NVSHUNT", "CH01", "DE01", "Z51"),
    ("OS", "2", 41): ("V_NVONSIGHT", "CH01", "", ""),
    ("UN", "0", 160): ("V_NVUNFIT", "", "", ""),
    ("UN", "0", 161): ("V_NVUNFIT", "CH01", "", ""),
    ("LS", "1", 161): ("V_NVLIMSUPERV", "", "DE01", ""),
    ("RV", "2", 81): ("", "CH01", "", ""),
    ("NL", "1", 50): ("", "CH03", "", ""),
    ("IS", "1", 50): ("", "", "", ""),
    ("IS", "2", 50): ("", "CH03", "", ""),
}


def running(log, mode, level, kmh):
    log.mode, log.level, log.kmh = mode, level, kmh
    return log.wait(10)


for state, rules in SPEEDS.items():
    cases.add(str(state), rules, lambda log, state=state: running(log, *state))
NOTHING = ("", "", "", "")
cases.add(
    "into shunting at 11",
    ("", "", "", "Z51"),
    lambda log: running(log, "FS", "1", 11).set(mode="SH"),
)
cases.add("into shunting at 10", NOTHING, lambda log: running(log, "FS", "1", 10).set(mode="SH"))
cases.add("override", ("", "", "DE04", ""), lambda log: running(log, "FS", "1", 21).driver(14))
cases.add(
    "reversed too far", ("", "CH02", "", ""), lambda log: running(log, "RV", "2", 9).status(18)
)
cases.add(
    "margin of 4", ("", "", "", "Z49"), lambda log: running(log, "FS", "1", 34).monitoring(0, 2, 30)
)
cases.add("margin of 3", NOTHING, lambda log: running(log, "FS", "1", 33).monitoring(0, 2, 30))
cases.add(
    "margin of 6",
    ("overspeed", "overspeed", "overspeed", "Z49"),
    lambda log: running(log, "FS", "1", 36).monitoring(0, 3, 30).wait(10),
)
cases.add(
    "national values",
    ("", "CH01", "DE01", "Z51"),
    lambda log: (
        running(log, "FS", "1", 50)
        .group(1, NATIONAL_VALUES | {"V_NVSTFF": 10}, M_VERSION="1.0")
        .set(mode="SR")
    ),
)
cases.add("ceilings", NOTHING, lambda log: [log.monitoring(0, 0, v) for v in (80, 120, 160, 250)])
cases.add(
    "low ceilings",
    NOTHING,
    lambda log: [log.set(kmh=5).monitoring(0, 0, v) for v in (19, 25, 35, 55)],
)

RUNS = {
    "972 m": lambda log: log.group(1, linking(link(1000, 2, accuracy=5))).to(972).group(2),
    "976 m": lambda log: log.group(1, linking(link(1000, 2, accuracy=5))).to(976).group(2),
    "site, clean": lambda log: (
        log.group(11).to(1010).group(12).to(400).group(14, read=(0,), N_TOTAL=0)
    ),
    "site, missed": lambda log: log.group(11).to(1100),
    "site, downwards": lambda log: log.group(12, read=(1, 0)).to(1040).group(11, read=(1, 0)),
    "site, no route taken": lambda log: log.group(12).to(600),
}
for name, write in RUNS.items():
    cases.add(name, NOTHING, write)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return cases.store(tmp_path_factory.mktemp("profiles"))


@pytest.fixture(scope="module")
def violations(store):
    return {p: cases.rows(store, "violations", profile=p) for p in ("etcs", "ch", "db", "zbms")}


@pytest.mark.parametrize("name", cases.cases)
def test_rules(violations, name):
    found = tuple(" ".join(row["rule"] for row in each[name]) for each in violations.values())
    assert found == cases.expected[name]


def test_a_violation_says_how_sure_and_how_far(violations):
    (assumed,) = violations["etcs"]["('SR', '2', 41)"]
    assert (assumed["severity"], assumed["speed_kmh"], assumed["limit_kmh"]) == ("warning", 41, 40)
    (etcs,), (zbms,) = violations["etcs"]["margin of 6"], violations["zbms"]["margin of 6"]
    assert "service brake" in etcs["message"] and "emergency brake" in zbms["message"]
    assert (zbms["severity"], zbms["distance_m"]) == ("error", 150)


@pytest.mark.parametrize(
    "profile, name, margins",
    [
        ("etcs", "ceilings", [(4, 5.5, 7.5), (4.33, 5.95, 8.25), (5, 7.75, 11.25), (5, 10, 15)]),
        ("zbms", "low ceilings", [(3, 4, 5), (3, 4, 5), (3, 4, 5), (4, 5, 7)]),
        ("zbms-rack", "low ceilings", [(0.7, 1, 1.4), (1, 1.5, 2.5), (1, 1.5, 3), (1, 1.5, 3)]),
    ],
)
def test_margins(store, profile, name, margins):
    steps = ("warning", "service", "emergency")
    assert margins == [
        tuple(round(row[f"{step}_above_kmh"] - row["permitted_kmh"], 2) for step in steps)
        for row in cases.rows(store, "supervision", profile=profile)[name]
    ]


def test_the_zbms_window_and_linking_from_the_site_list(store, tmp_path):
    (site := tmp_path / "site.csv").write_text(SITE, encoding="utf-8")
    rows = cases.rows(store, "linking", profile="zbms", site=site)
    columns = ("nid_bg", "kind", "reaction", "source", "window_start_m", "window_end_m")
    assert {name: [tuple(r[c] for c in columns) for r in rows[name]] for name in RUNS} == {
        "972 m": [(2, "early", "service_brake", "balise", 975, 1025)],
        "976 m": [],
        "site, clean": [],
        "site, missed": [(12, "missing", "trip", "site", 975, 1025)],
        "site, downwards": [(11, "late", "none", "site", 975, 1025)],
        "site, no route taken": [(None, "missing", "none", "site", 387, 413)],
    }
    assert not any(cases.rows(store, "linking").values())


@pytest.mark.parametrize(
    "accuracy_of, last, expected, half_m",
    [
        (None, 5, 12, 25),
        (None, 12, 5, 32),
        (None, 0, 12, 21),
        ("expected", 12, 7, 27),
        ("larger", 7, 12, 32),
        ("larger", 12, 7, 32),
    ],
)
def test_the_profile_says_whose_accuracy_counts(
    store, tmp_path, accuracy_of, last, expected, half_m
):
    """Group 12 is 1000 m after 11, which makes 20 m of drift."""
    text = SITE.replace("emergency_brake,5", f"none,{last}")
    (site := tmp_path / "site.csv").write_text(text.replace("|none,5", f"|none,{expected}"))
    profile = "zbms"
    if accuracy_of:
        limits = f"{{Z12: {{limits: {{accuracy_of: {accuracy_of}}}}}}}"
        (profile := tmp_path / "own.yaml").write_text(f"extends: zbms\nrules: {limits}\n")
    (fault,) = cases.rows(store, "linking", profile=profile, site=site)["site, missed"]
    window = (fault["window_start_m"], fault["window_end_m"])
    assert window == (1000 - half_m, 1000 + half_m)
    assert window == load_profile(profile).zbms_window.bounds(1000, last, expected)


def test_a_site_list_without_linking_is_refused(store, tmp_path):
    (site := tmp_path / "site.csv").write_bytes(b"nid_c,nid_bg,n_pig,track,position_m\n1,1,0,1,5\n")
    with pytest.raises(InputError, match="link_to"):
        Session(store, site=site).view("linking")


@pytest.mark.parametrize(
    "when, meant", [("emergency stop", "Emergency stop"), ("chose overide", "chose override")]
)
def test_a_rule_for_a_moment_that_never_comes_is_refused(store, tmp_path, when, meant):
    rule = f"{{rule: X1, clause: '1', message: Not allowed, when: {when}}}"
    text = f"extends: etcs\noperating: {{source: Own, rules: [{rule}]}}\n"
    (profile := tmp_path / "own.yaml").write_text(text)
    with pytest.raises(InputError, match=f"own.yaml: operating rule X1: .*did you mean {meant}"):
        cases.rows(store, "violations", profile=profile)
