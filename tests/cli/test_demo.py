import re

import pytest


def test_both_flows_tell_one_story(demo):
    shown = demo.result.stdout
    assert demo.result.exit_code == 0, demo.result.output
    assert "Balise 1 of 2 in group 452/101" in shown
    assert "452/151, announced at 297 m, will be missed" in shown
    assert "linking_error" in shown
    assert "group 452/151: early" in shown
    for page in ("protocol.html", "report.html"):
        assert "151" in (demo.folder / page).read_text(encoding="utf-8")


@pytest.mark.parametrize(("source", "engine"), [("export", 3501), ("table", 3504)])
def test_the_export_and_the_table_meet_the_same_misplaced_group(demo, source, engine):
    trips, brakes, linking = (
        demo.result.stdout.split(f"# {title} of the {source}")[1].split("\n# ")[0]
        for title in ("Trips", "Brake interventions", "Linking errors")
    )
    assert trips.count(f" {engine} ") == 2
    assert "linking_error" in brakes and "overspeed" in brakes
    assert re.search(rf"{engine} .* 452 +151 +early", linking)


def test_the_replay_tells_of_a_withdrawn_authority(demo):
    brakes, trips = (
        demo.result.stdout.split(f"# {title}")[1].split("\n# ")[0]
        for title in ("The replay shows why", "The train trip is an event")
    )
    assert re.search(r"emergency +118 .* svl +342.* conditional_emergency_stop +confirmed", brakes)
    assert re.search(r"4401 .* 6\d +passed_end_of_authority +14\d", trips)
    assert "too fast" not in (demo.folder / "incident" / "report.html").read_text(encoding="utf-8")


def test_somebody_elses_store_is_left_alone(zbms, tmp_path):
    (tmp_path / "store").mkdir()
    result = zbms("demo", tmp_path)
    assert (result.exit_code, [path.name for path in tmp_path.rglob("*")]) == (1, ["store"])
    assert "not from an earlier demo" in result.stderr
