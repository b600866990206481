import os
from pathlib import Path

import pytest

from tests.jru.dumps import LEVEL1, of_engine, write
from zbms_codec.errors import InputError
from zbms_jru.ingestion import ingest


def test_a_changed_bit_in_nid_engine_draws_a_warning(tmp_path):
    records = LEVEL1[:50] + of_engine(LEVEL1[50:51], 7011 ^ 4) + LEVEL1[51:99]
    (result,) = ingest(write(tmp_path, "a.jru", records), tmp_path / "store")
    assert result.records == 99
    assert "1 record with NID_ENGINE 7015 among those of 7011" in result.warnings[0]


def test_the_summary_names_a_changed_order(tmp_path):
    (result,) = ingest(write(tmp_path, "a", (LEVEL1[50:99] + LEVEL1[:50])[::-1]), tmp_path / "s")
    seam = len(b"".join(LEVEL1[:50]))
    assert f"newest first, ring buffer seam at byte {seam:,}" in str(result)


def test_the_download_folder_is_not_made_a_store(tmp_path):
    path = write(tmp_path, "a.jru", LEVEL1[:50])
    with pytest.raises(InputError, match="both source and store"):
        ingest(tmp_path, tmp_path)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="names are bytes only on POSIX")
def test_a_store_whose_name_is_no_unicode(tmp_path):
    with pytest.raises(InputError, match="valid Unicode"):
        ingest([], tmp_path / "Z\udcfcrich")


def test_a_commit_outwaits_a_virus_scanner(tmp_path, monkeypatch):
    rename, refusals = Path.rename, [PermissionError(13, "Access is denied")]

    def held_open(path, target):
        if refusals:
            raise refusals.pop()
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", held_open)
    (result,) = ingest(write(tmp_path, "a.jru", LEVEL1[:50]), tmp_path / "store")
    assert (result.status, refusals) == ("ingested", [])
