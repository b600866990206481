import csv
import hashlib
import io
import json
import os
import subprocess
import sys

import pytest

CONTRACT = ["kind", "version", "hex", "nbits", "shaped_hex", "fields", "fault"]
MIXED = (
    "--seed",
    5,
    "--count",
    40,
    "--faulty",
    0.5,
    "--kind",
    "balise",
    "--kind",
    "radio-to-track",
)


def lines(text):
    return [json.loads(line) for line in text.splitlines()]


def test_json_lines_keep_the_contract(zbms):
    result = zbms("vectors", *MIXED)
    vectors = lines(result.stdout)
    assert (len(vectors), result.exit_code, result.stderr) == (40, 0, "")
    for vector in vectors:
        assert list(vector)[:7] == CONTRACT
        assert len(vector["hex"]) == 2 * -(-vector["nbits"] // 8)


def test_another_process_writes_the_same_bytes(zbms):
    command = [sys.executable, "-m", "zbms_cli", "vectors", *map(str, MIXED)]
    other = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONHASHSEED": "9"})
    assert other.stdout == zbms("vectors", *MIXED).stdout_bytes
    assert b"\r" not in other.stdout


def test_csv_holds_the_same(zbms):
    rows = list(csv.DictReader(io.StringIO(zbms("vectors", *MIXED, "--format", "csv").stdout)))
    for row, vector in zip(rows, lines(zbms("vectors", *MIXED).stdout), strict=True):
        assert (row["hex"], row["fault"] or None) == (vector["hex"], vector["fault"])
        assert json.loads(row["fields"]) == vector["fields"]


def test_a_folder_has_binaries_and_their_hashes(zbms, tmp_path):
    arguments = (
        "vectors",
        "--count",
        3,
        "--fault",
        "slip",
        "--format",
        "folder",
        "--out",
        tmp_path,
    )
    assert zbms(*arguments).exit_code == 0
    manifest = lines((tmp_path / "manifest.jsonl").read_text(encoding="utf-8"))
    assert list(manifest[1]["files"]) == [f"{d}/000002.bin" for d in ("data", "shaped", "stream")]
    for entry in manifest:
        for (name, digest), key in zip(
            entry["files"].items(), ("hex", "shaped_hex", "stream"), strict=True
        ):
            data = (tmp_path / name).read_bytes()
            assert (data.hex().upper(), hashlib.sha256(data).hexdigest()) == (entry[key], digest)
    again = zbms(*arguments)
    assert again.exit_code == 1 and "new or empty" in again.stderr


@pytest.mark.parametrize("fmt", ["json", "csv"])
def test_zbms_reads_its_own_vectors(zbms, tmp_path, fmt):
    path = tmp_path / f"vectors.{fmt}"
    zbms(
        "vectors",
        "--count",
        6,
        "--fault",
        "rotation",
        "--faulty",
        0.5,
        "--format",
        fmt,
        "--out",
        path,
    )
    result = zbms("unshape", path)
    assert [line[-2:] for line in result.stdout.splitlines()[1:]] == [";0"] * 6


def test_cover_prints_its_coverage(zbms):
    result = zbms("vectors", "--cover", "--system-version", "2.1", "--packet", 65)
    assert f"version 2.1: {len(lines(result.stdout))} vectors reach 1/1 packets" in result.stderr


def test_an_edition_gives_records(zbms):
    vectors = lines(zbms("vectors", "--edition", "4.0.0", "--count", 3).stdout)
    assert [(vector["kind"], vector["edition"]) for vector in vectors] == [("record", "4.0.0")] * 3


@pytest.mark.parametrize(
    "arguments",
    [
        "--format folder",
        "--cover --count 3",
        "--kind record --kind loop",
        "--kind record --packet 5",
        "--packet 15",
        "--fault aperiodicity --length short",
    ],
)
def test_wrong_usage(zbms, arguments):
    result = zbms("vectors", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")


def test_the_bytes_of_a_seed_are_the_same_on_this_platform(zbms):
    arguments = "--seed 1 --count 20 --kind packet-to-train --system-version 2.1 --packet 21"
    output = zbms("vectors", *arguments.split()).stdout_bytes
    assert hashlib.sha256(output).hexdigest().startswith("5549dbd522c0151e")
