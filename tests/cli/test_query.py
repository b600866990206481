"""The commands that read a store, and the formats they share."""

import csv
import io
import json
import subprocess
import sys

import pyarrow.parquet as pq
import pytest
from openpyxl import load_workbook

from tests.jru.analyses.logs import Log, link, linking, write_store

FORMULA, SCRIPT = "=1+1", "<script>\x1b[2J"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    log = Log(7).set(mode="SR").group(1, linking(link(200, 2), link(200, 3))).set(mode="FS")
    log.to(202).group(2).text(FORMULA).text(SCRIPT).to(220).error(3, 0).brake("service")
    log.slow(12).brake("service", 0).set(mode="SB")
    return write_store(tmp_path_factory.mktemp("query"), [log])


@pytest.mark.parametrize(
    "words, row",
    [
        (
            "trips --tz Europe/Zurich",
            "7 2026-05-04T10:00:00.000+02:00 2026-05-04T10:00:27.100+02:00",
        ),
        ("brakes --engine 7", "service 72 6.0 linking_error false group 453/3: missing"),
        ("linking --from 2026-05-04", "453 3 missing service_brake true 200.0"),
        ("odometry", "453 1 2 200.0 202.0 1.0"),
        ("odometry --trend", "7 1 1.0 1.0 1.0 0 too_few_pairs"),
        ("health", "453 3 1 1 1.0 1 undecided [] 0"),
        ("health --changes", "time nid_c nid_bg n_pig new"),
        ("violations --profile db", "DE01 error 72 20 too fast"),
        (
            "timeline --engine 7 --around 2026-05-04T10:00:27 --window 1 --tz Europe/Zurich",
            "10:00:27.100+02:00 0 FS 2 284.0 Service brake released",
        ),
    ],
)
def test_tables(zbms, store, words, row):
    result = zbms(*words.split(), "--store", store)
    assert result.exit_code == 0
    assert row in " ".join(result.stdout.split())
    assert ("not verified" in result.stderr) == ("--profile" in words)


def test_json_has_every_column_and_needs_no_pandas(store):
    script = (
        "import sys; from zbms_cli.main import zbms;"
        "zbms(sys.argv[1:], standalone_mode=False); assert 'pandas' not in sys.modules"
    )
    words = ["brakes", "--store", str(store), "--format", "json", "--tz", "Europe/Zurich"]
    done = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, check=True)
    row = json.loads(done.stdout)
    assert (row["start"], row["stopping_distance_m"]) == ("2026-05-04T10:00:21.100+02:00", 60)
    assert [each["what"] for each in row["evidence"]] == ["announcement", "group 453/3: missing"]


def test_recorded_text_stays_text(zbms, store, tmp_path):
    def run(fmt, *more):
        return zbms(
            "sql", "--store", store, "SELECT text FROM texts", "--format", fmt, *more
        ).stdout

    assert "\x1b" not in run("table")
    assert list(csv.reader(io.StringIO(run("csv"))))[1] == ["'" + FORMULA]
    assert [json.loads(line)["text"] for line in run("json").splitlines()] == [FORMULA, SCRIPT]
    run("parquet", "--out", tmp_path / "texts.parquet")
    assert pq.read_table(tmp_path / "texts.parquet")["text"].to_pylist() == [FORMULA, SCRIPT]
    run("xlsx", "--out", tmp_path / "texts.xlsx")
    cell = load_workbook(tmp_path / "texts.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == (FORMULA, "s")


def test_a_query_from_standard_input_with_a_duration(zbms, store):
    query = "SELECT max(time) - min(time) AS span FROM records;\n"
    assert (
        zbms("sql", "--store", store, "-", "--format", "csv", stdin=query).stdout == "span\n27.1\n"
    )


def test_sql_cannot_change_the_store(zbms, store):
    def content():
        return {path: path.read_bytes() for path in store.rglob("*") if path.is_file()}

    before = content()
    file = next(path for path in before if path.suffix == ".parquet")
    copy = f"COPY (SELECT 1) TO '{file}' (USE_TMP_FILE false)"
    hidden = f"WITH x AS ({copy}) FROM x"
    as_text = f"FROM json_execute_serialized_sql(json_serialize_sql($${hidden}$$))"
    for query in (
        copy,
        hidden,
        as_text,
        f"EXPLAIN ANALYZE {hidden}",
        "SELECT 1; DROP VIEW records",
    ):
        result = zbms("sql", "--store", store, query)
        assert (result.exit_code, result.stdout) == (1, "")
    assert zbms("sql", "--store", store, "SELECT 1", "--out", file).exit_code == 2
    assert content() == before


@pytest.mark.parametrize(
    "words, code, message",
    [
        (["sql", "SELECT nothing_here FROM dumps"], 1, "nothing_here"),
        (["sql", "FROM brake"], 1, "there is no view brake"),
        (["sql", "PIVOT dumps ON edition"], 1, "PIVOT needs its values listed"),
        (["sql", "SELECT name::INTEGER FROM dumps"], 1, "Conversion"),
        (["sql", "SELECT '\udcff'"], 1, "not UTF-8"),
        (["trips", "--from", "yesterday"], 2, "not a time"),
        (["trips", "--tz", "Zurich"], 2, "not a time zone"),
        (["timeline", "--around", "2026-05-04", "--to", "2026-05-05"], 2, "not both"),
        (["linking", "--site", "none.csv"], 1, "none.csv"),
        (["trips", "--engine", "8"], 0, "no records of this vehicle"),
    ],
)
def test_messages(zbms, store, words, code, message):
    result = zbms(*words, "--store", store)
    assert result.exit_code == code
    assert message in result.stderr


def test_what_a_result_lacks_is_said(zbms, tmp_path):
    log = Log().wait(5).set(mode="TR")
    store = write_store(tmp_path, [log.misdated(600, log.add).slow(12)])
    warnings = zbms("brakes", "--store", store, "--from", "2026-05-04").stderr
    assert "no emergency brake command in the log, and so no row: 1" in warnings
    assert "have no time, and are left out: 1" in warnings
    assert "no linking to compare with" in zbms("linking", "--store", store).stderr
