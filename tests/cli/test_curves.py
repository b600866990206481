import json
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "fixtures" / "examples"
# 1 m/s² safe and 0.5 m/s² service deceleration. From 20 m/s they need 200 m and 400 m.
TRAIN = {
    "length_m": 100,
    "t_traction_cut_off_s": 1,
    "a_emergency": 1.25,
    "a_service": [[0, 0.5]],
    "kdry": 0.8,
    "kwet": 1,
    "t_emergency_s": 3,
    "t_service_s": 5,
}
EOA = {"kind": "eoa", "location_m": 2000, "svl_m": 2050}
CASE = {"rules": "3.4.0", "train": TRAIN, "national": {"Q_NVINHSMICPERM": True}, "target": EOA}


@pytest.fixture
def curves(zbms, tmp_path):
    def run(*options, speed=72, **changes):
        file = tmp_path / "case.json"
        file.write_text(json.dumps(CASE | changes, indent="\t"), encoding="utf-8")
        return zbms("curves", file, "--format", "json", "--speed-kmh", speed, *options)

    return run


def test_limits_are_the_earlier_of_eoa_and_svl(curves):
    result = curves(id="a name", expected={"EBI": []}, aceleration=1)
    assert json.loads(result.stdout) == {
        "speed_kmh": 72,
        "ebi_m": 210,
        "sbi_m": 500,
        "warning_m": 540,
        "permitted_m": 580,
        "indication_m": 680,
    }
    assert result.exit_code == 0
    assert "keys not used: id, expected, aceleration" in result.stderr


def test_defaults_that_act_are_named(curves):
    said = curves(target={"kind": "EOA", "location_m": 0}).stderr
    for key in ("Q_NVSBTSMPERM = true", "M_NVAVADH = 0", "acceleration = 0", "svl_m", "level"):
        assert key in said
    assert "kv_int" not in said
    assert "Q_NVINHSMICPERM" not in said


def test_no_svl_no_ebi(curves):
    result = curves(target=EOA | {"svl_m": None})
    assert (json.loads(result.stdout)["ebi_m"], result.exit_code) == (None, 0)


def test_calculated_release_speed(curves):
    release = {"release_speed_kmh": "calculated", "level": 2, "reference_m": 1800, "q_locacc_m": 5}
    said = curves(target=EOA | release | {"svl_m": 2120}).stderr
    assert "release speed is 36 km/h; its monitoring starts 150.00 m before the EOA" in said


def test_choice_of_normal_service_model(curves):
    normal = {"models": [0.1, 0.2, 0.3], "A_SB01": 0.4, "A_SB12": 0.5}
    result = curves(train=TRAIN | {"a_normal_service": normal}, national={"Q_NVGUIPERM": True})
    assert json.loads(result.stdout)["permitted_m"] == 1000


def test_brake_change_and_slippery_rail(curves):
    changed = curves(track={"brake_changes": [{"start_m": 1950, "kdry": 0.4}]})
    assert json.loads(changed.stdout)["ebi_m"] == 260
    train = TRAIN | {"brake_position": "freight_p"}
    slippery = curves(train=train, track={"slippery": True})
    assert json.loads(slippery.stdout)["ebi_m"] == round(200 / 0.7 + 10, 2)


def test_gradient_that_the_brakes_do_not_overcome(curves):
    result = curves(track={"gradients": [[0, -80], [1800, 0]]})
    assert (json.loads(result.stdout)["sbi_m"], result.exit_code) == (None, 1)
    assert "do not overcome the gradient at 1900 m" in result.stderr


@pytest.mark.parametrize(
    "changes, error",
    [
        ({"rules": "2.3.0"}, "rules: '2.3.0' is not understood"),
        ({"train": TRAIN | {"kwet": None}}, "train.kwet: is missing"),
        ({"train": TRAIN | {"lenght_m": 1}}, "train.lenght_m: unknown key"),
        ({"train": TRAIN | {"brake_percentage": 90}}, "train.a_emergency: is for a gamma"),
        ({"train": TRAIN | {"kdry": [[10, 1]]}}, "train.kdry[1][1]: the first step"),
        ({"national": {"Q_NVGUIPERM": True}}, "train.a_normal_service: is missing"),
        ({"track": {"slippery": [[0, 9]]}}, "train.brake_position: is missing"),
        ({"track": {"gradients": [[9, 1], [5, 1]]}}, "track.gradients[2][1]: 5 must be above"),
        ({"track": {"gradients": [0, 1]}}, "track.gradients: each entry must be a pair"),
        ({"target": EOA | {"svl_m": 1990}}, "target.svl_m: 1990 is not understood"),
        ({"target": EOA | {"speed_kmh": 40}}, "target.speed_kmh: an EOA has the speed 0"),
    ],
)
def test_bad_input_names_file_and_key(curves, changes, error):
    result = curves(**changes)
    assert (result.exit_code, result.stdout) == (1, "")
    assert f"case.json: {error}" in result.stderr


def test_wrong_usage(curves):
    assert [curves(speed=speed).exit_code for speed in (-1, "nan", 601)] == [2, 2, 2]
    assert curves("--plot", "curves.txt").exit_code == 2


def test_zbms_stops(zbms):
    result = zbms("curves", EXAMPLES / "zbms_stop.yaml", "--format", "json")
    first, second = map(json.loads, result.stdout.splitlines())
    # 16.82 m under traction, 33.93 m rolling, and 16.967² / (2 (0.9 - 0.1962)) braking.
    assert (first["gradient_permille"], first["model_m"]) == (-20, 255.26)
    assert first["result"] == "within the model"
    assert (second["margin_m"], second["result"]) == (-6.58, "longer than the model")
    assert first["note"] == "a ZBMS intervention cannot be replayed"


@pytest.mark.parametrize(
    "name, option, text",
    [("curves", "--plot", "defaults used"), ("zbms_stop", "--out", "cannot be replayed")],
)
def test_plot_carries_the_remarks(zbms, tmp_path, name, option, text):
    result = zbms("curves", EXAMPLES / f"{name}.yaml", option, tmp_path / "plot.svg")
    assert text in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert bool(result.stdout) == (option == "--plot")
