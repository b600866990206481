import pytest

from tests.jru.dumps import LEVEL1_FILE, LEVEL2_FILE
from zbms_jru.ingestion import ingest


@pytest.fixture(scope="session")
def shifts(tmp_path_factory):
    """A store of the two synthetic shifts."""
    store = tmp_path_factory.mktemp("shifts") / "store"
    ingest([LEVEL1_FILE, LEVEL2_FILE], store)
    return store
