import gzip

from tests.jru.dumps import LEVEL1, LEVEL1_FILE, as_310, write


def test_a_line_for_each_file_and_a_total(zbms, tmp_path):
    result = zbms("ingest", LEVEL1_FILE, "--store", tmp_path)
    assert (result.exit_code, result.stderr) == (0, "")
    line, total = result.stdout.splitlines()
    assert line.startswith(f"{LEVEL1_FILE}: ingested, edition 3.3.0, 1,183 records")
    assert total == "1 file: 1 ingested; 1,183 records written"


def test_bad_files_are_named_and_the_others_go_on(zbms, tmp_path):
    unsettled = write(tmp_path, "short.jru", as_310(LEVEL1[:3]))
    result = zbms("ingest", tmp_path / "absent", unsettled, LEVEL1_FILE, "--store", tmp_path / "s")
    assert result.exit_code == 1
    assert "absent: refused: no such file" in result.stderr
    assert "short.jru: refused: the bytes do not settle the edition" in result.stderr
    assert "3 files: 2 refused, 1 ingested" in result.stdout
    assert zbms("ingest", unsettled, "--store", tmp_path / "s", "--edition", "3.1.0").exit_code == 0


def test_damage_is_reported_once_and_erased_flash_is_none(zbms, tmp_path):
    erased = write(tmp_path, "erased", [*LEVEL1[:50], b"\xff" * 500])
    cut = write(tmp_path, "cut", [*LEVEL1[:50], LEVEL1[50][:20]])
    assert zbms("ingest", erased, "--store", tmp_path / "s").exit_code == 0
    first, second = (zbms("ingest", cut, "--store", tmp_path / "s") for _ in range(2))
    assert (first.exit_code, second.exit_code) == (1, 0)
    assert "20 damaged bytes" in first.stderr
    assert "20 bytes in 1 gap" in second.stdout


def test_standard_input(zbms, tmp_path):
    result = zbms("ingest", "-", "--store", tmp_path, stdin=gzip.compress(b"".join(LEVEL1[:50])))
    assert result.stdout.startswith("<stdin>: ingested, edition 3.3.0, 50 records")


def test_a_file_name_cannot_steer_the_terminal(zbms, tmp_path):
    result = zbms("ingest", "\x1b[2J\nx", "--store", tmp_path)
    assert result.stderr.startswith("error: \\x1b[2J\\nx: refused")


def test_wrong_usage(zbms, tmp_path):
    assert zbms("ingest", LEVEL1_FILE, "--store", tmp_path, "--edition", "5").exit_code == 2


def test_update_cache_leaves_a_query_nothing_to_work_out(zbms, tmp_path):
    def cached():
        return sorted((tmp_path / "s" / "cache").rglob("*.parquet"))

    words = "ingest", write(tmp_path, "a", LEVEL1[:200]), "--store", tmp_path / "s"
    assert (zbms(*words).exit_code, cached()) == (0, [])
    assert zbms(*words, "--profile", "ch").exit_code == 2
    assert zbms(*words, "--update-cache", "--profile", "ch").exit_code == 0
    before = cached()
    assert zbms("brakes", "--store", tmp_path / "s", "--profile", "ch").exit_code == 0
    assert cached() == before != []
