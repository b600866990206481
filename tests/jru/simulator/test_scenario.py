"""A scenario that is wrong is refused, with the path of the value and the cause."""

import pytest

from tests.jru.simulator.scenarios import GROUPS, SCENARIOS, scenario
from zbms_codec.errors import InputError
from zbms_jru.simulator import simulate

STATION = {
    "groups": None,
    "site": str(SCENARIOS / "../station/site.csv"),
    "telegrams": str(SCENARIOS / "../station/design.yaml"),
}
FAULT = "runs[1].faults[1]"
TRIP = {"brake": "passed_end_of_authority", "at_m": 500}


def group(**more):
    return {"groups": [*GROUPS, {"nid_bg": 9, "position_m": 1000, **more}]}


REFUSED = [
    ({}, "line.groups", "missing"),
    (scenario(sed=1), "sed", "unknown key (did you mean seed?)"),
    (scenario(edition="3.4.0"), "edition", "allowed: 4.0.0, 3.3.0"),
    (scenario(seed=True), "seed", "a whole number"),
    (scenario(start="12.03.2026"), "start", "such as 2026-03-12T06:00:00Z"),
    (scenario(start="0001-01-01T00:00+14:00"), "start", "from 2000 to 2099"),
    (scenario(start="2099-12-31T23:59:00Z"), "", "past 2099"),
    (scenario(line={"speed_kmh": "80 km/h"}), "line.speed_kmh", "'80 km/h' is not understood"),
    (scenario(line={"speed_kmh": 82}), "line.speed_kmh", "in steps of 5"),
    (scenario(line={"system_version": 3.0}), "line", "3.3.0 goes up to system version 2.1"),
    (scenario(line=group(nid_bg=2)), "line.groups[5].nid_bg", "is given twice"),
    (scenario(line=group(position_m=float("nan"))), "line.groups[5].position_m", "a number"),
    (scenario(line=group(position_m=702)), "runs[1]", "groups 2 and 9 overlap at 702 m"),
    (scenario(line=group(count=2000, spacing_m=50)), "line.groups[5]", "at most 2,000 groups"),
    (scenario(line=group(packets={"packet": 65})), "line.groups[5].packets[1].Q_DIR", "missing"),
    (scenario(line=STATION | {"site": "no.csv"}), "line.site", "no such file"),
    (scenario(line=STATION, edition="2.3.0"), "line", "and this line has 2.0"),
    (scenario(line=STATION, run={"aspects": {111: "go"}}), "runs[1].aspects.111", "track 1"),
    (scenario(train={"count": 100_000}, days=3), "trains", "more than 200,000 dumps"),
    (scenario(train={"odometry_drift_pct": 1}, days=30), "trains.odometry_drift_pct", "20 %"),
    (scenario(run={"repeat": 100_000}, days=1000), "runs", "the scenario would hold about"),
    (scenario(run={"repeat": 3}, days=2, pause_s=50_000), "runs[1]", "more than 24 hours"),
    (scenario(run={"engines": [8]}), "runs[1].engines[1]", "not one of the scenario's engines"),
    (scenario({"brake": "overspeed"}), f"{FAULT}.at_m", "missing"),
    (scenario({"brake": "linking_error"}), f"{FAULT}.brake", "write `linking: missing"),
    (scenario({"linking": "missing", "group": 77}), f"{FAULT}.group", "is not on this way"),
    (scenario(TRIP | {"reaction": "trip"}), f"{FAULT}.reaction", "leave it out"),
    (scenario(TRIP | {"brake": "radio_loss"}), FAULT, "needs a line of level 2"),
    (scenario(TRIP, level=2, edition="2.3.0"), FAULT, "2.3.0 cannot record it; 3.1.0 and later"),
    (scenario(TRIP | {"brake": "odometer_failure"}), FAULT, "3.3.0 cannot record it"),
    (scenario(TRIP | {"at_m": 2000}, TRIP), FAULT, "it never happens: the run ends at"),
    (scenario({"linking": "missing", "group": 1}), FAULT, "never notices it"),
    (scenario(damage=["seam", "seam"]), "damage[2]", "only once"),
    (scenario(damage={"kind": "noise", "count": 100}), "damage", "too short"),
]


@pytest.mark.parametrize(("plan", "path", "cause"), REFUSED, ids=[each[2] for each in REFUSED])
def test_refused(plan, path, cause, tmp_path):
    with pytest.raises(InputError) as error:
        simulate(plan, tmp_path)
    assert error.value.place == f"scenario: {path}".removesuffix(": ")
    assert cause in error.value.cause
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "one YAML document is expected"),
        (b"- 1", "a list is not understood"),
        (b"seed: 1\nseed: 2", "is given twice"),
        (b"#" * (2**20 + 1), "larger than"),
    ],
    ids=["empty", "list", "twice", "large"],
)
def test_a_file_that_is_no_scenario_is_named(content, cause, tmp_path):
    path = tmp_path / "bad.yaml"
    path.write_bytes(content)
    with pytest.raises(InputError, match=cause) as error:
        simulate(path, tmp_path)
    assert error.value.place.startswith(str(path))


def test_a_file_saved_by_windows_with_a_local_time_reads_the_same(tmp_path):
    text = (SCENARIOS / "level1.yaml").read_text(encoding="utf-8")
    text = text.replace("T06:00:00Z", " 07:00+01:00").replace("\n", "\r\n")
    text = text.replace("speed_kmh: 80", "speed_kmh: '80'").replace("group: 300", "group: 453-300")
    (tmp_path / "saved.yaml").write_bytes(text.encode("utf-16"))
    (saved,) = simulate(tmp_path / "saved.yaml", tmp_path / "saved")
    assert (
        saved.path.read_bytes()
        == simulate(SCENARIOS / "level1.yaml", tmp_path)[0].path.read_bytes()
    )
