import pytest

from tests.jru.analyses.logs import write_store
from tests.jru.reporting.logs import logs
from zbms_jru.reporting import trace
from zbms_jru.reporting.findings import find
from zbms_jru.reporting.subject import open_subject


@pytest.fixture(scope="package")
def store(tmp_path_factory):
    return write_store(tmp_path_factory.mktemp("pictures"), logs())


@pytest.fixture(scope="package")
def subject(store):
    with open_subject(store, {}, None, None, 60) as opened:
        yield opened


@pytest.fixture(scope="package")
def traces(subject):
    return trace.load(subject, subject.spans())


@pytest.fixture(scope="package")
def findings(subject):
    """By vehicle."""
    found = {}
    for finding in find(subject):
        found.setdefault(finding.engine, []).append(finding)
    return found
