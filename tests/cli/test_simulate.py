import json


def test_writes_a_dump_and_its_truth_and_says_what_it_is(zbms, tmp_path):
    result = zbms("simulate", "level1", "--edition", "2.3.0", "--out", tmp_path)
    truth = json.loads((tmp_path / "truth" / "7011_2026-03-12.expected.json").read_bytes())
    assert (result.exit_code, truth["edition"]) == (0, "2.3.0")
    assert result.stdout.endswith(f"records {truth['records']}, trips 4, brakes 6, linking 4\n")
    assert "not from an on-board model" in result.stderr
    assert (tmp_path / "dumps" / "7011_2026-03-12.jru").read_bytes().startswith(b"\x01\x08")


def test_a_wrong_scenario_names_file_and_path(zbms, tmp_path):
    path = tmp_path / "wrong.yaml"
    path.write_text("line: {groups: [{nid_bg: 1, position_m: far}]}", encoding="utf-8")
    result = zbms("simulate", path, "--out", tmp_path)
    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.startswith(f"error: {path}: line.groups[1].position_m: 'far' is not")


def test_an_unknown_edition_is_wrong_usage(zbms):
    assert zbms("simulate", "demo", "--edition", "9").exit_code == 2
