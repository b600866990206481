"""Who may import whom: specs <- zbms_codec <- zbms_jru <- cli."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FORBIDDEN = {
    "zbms_codec": {"zbms_jru", "zbms_cli", "zbms_fixtures", "click", "duckdb"},
    "zbms_jru": {"zbms_cli", "zbms_fixtures", "click"},
    "cli": {"numpy", "duckdb", "construct", "matplotlib", "jinja2"},
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.split(".")[0]


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_layers(folder):
    barred = FORBIDDEN[folder] | {"cli", "specs", "fixtures", "tests"}
    files = list((ROOT / folder).rglob("*.py"))
    assert files
    assert [(file, name) for file in files for name in imported(file) if name in barred] == []


@pytest.mark.parametrize("folder", ["specs", "fixtures"])
def test_data_folders_hold_no_code(folder):
    (only,) = (ROOT / folder).rglob("*.py")
    assert len(ast.parse(only.read_text(encoding="utf-8")).body) == 1
