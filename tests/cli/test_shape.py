from pathlib import Path

from tests.codec.airgap import oracle

TABLE = Path(__file__).parents[1] / "data" / "shaping.csv"
ROWS = oracle.table("shaping.csv")
SHORT_USER, SHORT = next(row for row in ROWS if len(row[0]) == 54 and row[0].strip("0FC"))
HEADER = "deshaped;shaped;errorcode"


def rows(result):
    return [line.split(";") for line in result.stdout.splitlines()[1:]]


def test_prints_the_lines_of_balise_codec(zbms):
    result = zbms("shape", "-", stdin="".join(f"{user}\n" for user, _ in ROWS))
    assert result.stdout.splitlines() == [HEADER, *(f"{user};{shaped};0" for user, shaped in ROWS)]
    assert (result.exit_code, result.stderr) == (0, "")


def test_lowest_differs_in_one_of_the_hundred(zbms):
    found = rows(zbms("shape", "--lowest", TABLE))
    assert [row[0] for row in found] == [user for user, _ in ROWS]
    assert sum(row[:2] != known for row, known in zip(found, ROWS, strict=True)) == 1


def test_all_adds_sb_and_esb(zbms):
    result = zbms("shape", "--all", "FF" * 104)
    assert result.stdout.startswith(HEADER + ";sb;esb\n")
    assert len(rows(result)) == 474
    assert rows(result)[0] == [*ROWS[1], "0", "18", "709"]


def test_a_bad_line_is_named_and_the_rest_shaped(zbms, tmp_path):
    path = tmp_path / "users.txt"
    path.write_text(f"{SHORT_USER}\n{SHORT_USER[:-10]}XYZ!\n{SHORT_USER}\n", encoding="ascii")
    result = zbms("shape", path)
    assert [row[1:] for row in rows(result)] == [[SHORT, "0"], ["", "5"], [SHORT, "0"]]
    assert result.exit_code == 1 and "users.txt:2" in result.stderr
    assert {len(row) for row in rows(zbms("shape", "--all", path))} == {5}


def test_other_lengths_are_filled_only_on_request(zbms):
    unfilled = "A0007FB880327FC0"
    refused = zbms("shape", unfilled)
    assert (rows(refused), refused.exit_code) == ([["", "", "5"]], 1)
    assert "--unshaped" in refused.stderr
    assert rows(zbms("shape", "--unshaped", unfilled))[0][0] == unfilled + "FF" * 18 + "C0"


def test_long_fills_with_ones(zbms):
    assert rows(zbms("shape", "--long", "FF" * 26 + "C0")) == [[*ROWS[1], "0"]]


def test_a_faulty_telegram_is_not_mended(zbms):
    faulty = next(
        shaped for name, shaped in oracle.table("shaping_faults.csv") if name == "off_synch"
    )
    result = zbms("shape", faulty)
    assert (rows(result)[0][1:], result.exit_code) == ([faulty, "11"], 1)
