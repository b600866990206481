import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize("folder", ["specs", "fixtures"])
def test_data_folders_hold_no_code(folder):
    (only,) = (ROOT / folder).rglob("*.py")
    assert len(ast.parse(only.read_text(encoding="utf-8")).body) == 1
