import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from zbms_cli.main import zbms as zbms_command

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of outside reference data."""
    folder = os.environ.get("ZBMS_REFERENCE_DATA")
    if not folder:
        pytest.skip("ZBMS_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder)


@pytest.fixture(scope="session")
def zbms():
    """Run the command in this process. The result has stdout, stderr and exit_code."""

    def run(*args, stdin=None):
        words = [str(arg) for arg in args]
        return CliRunner().invoke(zbms_command, words, input=stdin, catch_exceptions=False)

    return run


@pytest.fixture(scope="session")
def demo(zbms, tmp_path_factory):
    """A finished `zbms demo`: its `result` and its `folder`."""
    folder = tmp_path_factory.mktemp("demo") / "zbms-demo"
    return SimpleNamespace(result=zbms("demo", folder), folder=folder)
