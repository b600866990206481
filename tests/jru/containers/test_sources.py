import gzip
import hashlib
import io
import os
import tarfile
import zipfile

import pytest

from tests.jru.dumps import LEVEL1, LEVEL2, rows, stored, write
from zbms_codec.errors import InputError
from zbms_jru.containers import find_sources, limits, open_content
from zbms_jru.ingestion import ingest

ONE, TWO = b"".join(LEVEL1[:100]), b"".join(LEVEL2[:100])


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred():
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        member = tarfile.TarInfo("one.jru")
        member.size = len(ONE)
        archive.addfile(member, io.BytesIO(ONE))
    return data.getvalue()


def test_folders_and_archives(tmp_path):
    write(tmp_path, "a/deep/one.jru.gz", gzip.compress(ONE))
    members = {"x/": b"", "x/two.jru": TWO, "../again.gz": gzip.compress(ONE), "__MACOSX/._x": b"x"}
    write(tmp_path, "b.zip", zipped(members))
    write(tmp_path, ".DS_Store", b"litter")
    for statuses in (["ingested", "ingested", "unchanged"], ["unchanged"] * 3):
        results = ingest([tmp_path, tmp_path / "b.zip"], tmp_path / "store")
        assert [result.status for result in results] == statuses
    assert rows(tmp_path / "store", "SELECT name, sha256, bytes FROM dumps ORDER BY 1") == [
        ("again.gz", hashlib.sha256(ONE).hexdigest(), len(ONE)),
        ("two.jru", hashlib.sha256(TWO).hexdigest(), len(TWO)),
    ]


@pytest.mark.skipif(os.name != "posix", reason="links, pipes and names that are not text")
def test_odd_entries_in_a_folder(tmp_path):
    write(tmp_path / "in", os.fsdecode(b"z\xfcrich.jru"), ONE)
    (tmp_path / "in/loop").symlink_to(tmp_path / "in")
    os.mkfifo(tmp_path / "in/pipe")
    results = ingest(tmp_path / "in", tmp_path / "store")
    assert [(each.status, each.error) for each in results] == [
        ("refused", "not a regular file"),
        ("ingested", ""),
    ]


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.adru", ONE, "Alstom .adru is a closed format"),
        ("a.TEL.gz", gzip.compress(ONE), "Hasler .tel is a closed format"),
        ("a.zip", zipped({"a.tel": ONE}), "Hasler .tel is a closed format"),
        ("a.xlsx", zipped({"[Content_Types].xml": b""}), "not a readable xlsx"),
        ("a.zip", zipped({}), "holds no files"),
        ("a.zip", zipped({"a": ONE})[:-30], "a damaged zip archive"),
        ("a.zip", zipped({"a": zipped({"b": ONE})}), "unpack it first"),
        ("a.zip", zipped({"a": ONE}, zipfile.ZIP_BZIP2), "other than deflate"),
        ("a.zip", zipped({"a": ONE}, zipfile.ZIP_STORED).replace(ONE[:9], bytes(9)), "Bad CRC"),
        ("a.gz", gzip.compress(ONE)[:-8] + bytes(8), "a damaged archive"),
        ("a.tgz", tarred(), "a tar archive"),
    ],
    ids=range(11),
)
def test_refused_by_name_while_the_others_go_on(tmp_path, name, data, cause):
    bad, good = ingest([write(tmp_path, name, data), write(tmp_path, "b", TWO)], tmp_path / "store")
    assert (bad.status, good.status) == ("refused", "ingested")
    assert name in bad.source
    assert cause in bad.error


def test_a_gzip_that_breaks_off_gives_what_it_has(tmp_path):
    packed = gzip.compress(b"".join(LEVEL1))
    (result,) = ingest(write(tmp_path, "a.gz", packed[: len(packed) // 2]), tmp_path / "store")
    assert "breaks off" in result.warnings[0]
    assert result.records > 400
    assert stored(tmp_path / "store") == LEVEL1[: result.records]


@pytest.mark.parametrize(
    ("limit", "value", "data", "cause"),
    [
        ("MAX_DUMP_BYTES", 1000, ONE, "larger than the limit"),
        ("MAX_DUMP_BYTES", 1000, gzip.compress(ONE), "larger than the limit"),
        ("MAX_TEXT_BYTES", 1000, ONE.hex().encode(), "for text"),
        ("MAX_MEMBERS", 1, zipped({"a": ONE, "b": TWO}), "more than the limit"),
        ("FREE_EXPANSION_BYTES", 1000, gzip.compress(bytes(10**6)), "expands past the limit"),
        ("FREE_EXPANSION_BYTES", 1000, zipped({"a": bytes(10**6)}), "expands past the limit"),
    ],
    ids=range(6),
)
def test_limits(tmp_path, monkeypatch, limit, value, data, cause):
    monkeypatch.setattr(limits, limit, value)
    (result,) = ingest(write(tmp_path, "a", data), tmp_path / "store")
    assert cause in result.error


def test_a_file_that_grows_while_it_is_read(tmp_path):
    path = write(tmp_path, "a", ONE)
    (source,) = find_sources([path], store=tmp_path / "store")
    with pytest.raises(InputError, match="changed while it was read"), open_content(source):
        path.write_bytes(ONE + TWO)
