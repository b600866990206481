"""All that the last release made public is still there. Names may be added; none may leave."""

import importlib
import json
import shutil

import pytest

from tools import public_interface as interface

RELEASED = json.loads(interface.FILE.read_text(encoding="utf-8"))


def assert_compatible(name, old, new):
    for member, entry in old.get("members", {}).items():
        assert member in new["members"], f"{name}.{member} is gone"
        assert_compatible(f"{name}.{member}", entry, new["members"][member])
    if "parameters" not in old:
        return
    now = {each["name"]: (place, each) for place, each in enumerate(new["parameters"])}
    for place, each in enumerate(old["parameters"]):
        assert each["name"] in now, f"{name} no longer takes {each['name']}"
        new_place, current = now.pop(each["name"])
        if each["kind"] != "KEYWORD_ONLY":
            assert (new_place, current["kind"]) == (place, each["kind"]), (name, each)
        assert current["optional"] or not each["optional"], (name, each)
        if "default" in each:
            assert current.get("default") == each["default"], (name, each)
    assert [key for key, (_, each) in now.items() if not each["optional"]] == [], name


@pytest.mark.parametrize("module", RELEASED["python"])
def test_python_names_and_parameters(module):
    imported = importlib.import_module(module)
    for name, old in RELEASED["python"][module].items():
        assert_compatible(f"{module}.{name}", old, interface.describe(getattr(imported, name)))
        if module in ("zbms_codec", "zbms_jru"):
            assert name in imported.__all__


@pytest.mark.parametrize("module", ["zbms_codec", "zbms_jru"])
def test_every_lazy_export_can_be_imported(module):
    imported = importlib.import_module(module)
    assert all(getattr(imported, name) is not None for name in imported.__all__)


def test_commands_and_flags():
    commands = interface.commands()
    for command, flags in RELEASED["commands"].items():
        now = dict(commands[command])
        for flag, old in flags.items():
            new = now.pop(flag, None)
            assert new is not None, f"{command} {flag} is gone"
            assert new.get("takes_value") == old.get("takes_value"), (command, flag)
            assert old["required"] or not new["required"], (command, flag)
            assert "default" not in old or new.get("default") == old["default"], (command, flag)
            if "choices" in new:
                assert set(old["choices"]) <= set(new["choices"]), (command, flag)
        assert [flag for flag, new in now.items() if new["required"]] == [], command


def test_views_keep_their_columns_with_their_types_and_places(tmp_path):
    views = interface.views(shutil.copytree(interface.STORE, tmp_path / "store"))
    for view, columns in RELEASED["views"].items():
        assert list(views[view].items())[: len(columns)] == list(columns.items()), view


def test_rule_ids():
    now = interface.rule_ids()
    for profile, ids in RELEASED["rules"].items():
        assert set(ids) <= set(now[profile]), profile


@pytest.mark.parametrize("profile", ["etcs", "ch", "db", "zbms", "zbms-rack"])
def test_profile_names(profile, zbms, tmp_path):
    store = shutil.copytree(interface.STORE, tmp_path / "store")
    assert zbms("violations", "--store", store, "--profile", profile).exit_code == 0
