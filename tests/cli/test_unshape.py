import pytest

from tests.cli.test_shape import HEADER, ROWS, SHORT, SHORT_USER, TABLE, rows
from tests.codec.airgap import oracle

CODES = {"alphabet": 10, "off_synch": 11, "aperiodicity": 12, "control_bits": 14, "check_bits": 15}


def test_pairs_are_confirmed(zbms, tmp_path):
    result = zbms("unshape", TABLE, "--out", tmp_path / "out.csv")
    lines = (tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()
    assert lines == [HEADER, *(f"{user};{shaped};0" for user, shaped in ROWS)]
    assert (result.exit_code, result.stdout, result.stderr) == (0, "", "")


def test_faults_have_the_codes_of_balise_codec(zbms):
    faults = oracle.table("shaping_faults.csv")
    result = zbms("unshape", TABLE.with_name("shaping_faults.csv"))
    assert [row[1:] for row in rows(result)] == [[s, str(CODES[name])] for name, s in faults]
    assert [not row[0] for row in rows(result)] == [name.endswith("_bits") for name, _ in faults]
    assert result.exit_code == 1
    assert "shaping_faults.csv:2: alphabet condition" in result.stderr
    assert "(SUBSET-036 4.3.2.5.2)" in result.stderr


def test_other_user_data_beside_it_is_18(zbms):
    result = zbms("unshape", "-", stdin=f"{'00' * 27};{SHORT}\n")
    assert (rows(result), result.exit_code) == ([[SHORT_USER, SHORT, "18"]], 1)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda bits: ~bits, "warning: input: inversion bit set"),
        (lambda bits: oracle.rotated(bits, 9), "rotated by 9 bits"),
        (lambda bits: bits * 3, "read three times"),
    ],
)
def test_what_was_undone_is_said(zbms, change, said):
    result = zbms("unshape", change(oracle.bits_of(SHORT)).tobytes().hex())
    assert (rows(result), result.exit_code) == ([[SHORT_USER, SHORT, "0"]], 0)
    assert said in result.stderr


def test_a_stream_goes_through_the_receiver(zbms):
    result = zbms("unshape", "--stream", "-", stdin="0110" + (oracle.bits_of(SHORT) * 2).to01())
    assert rows(result) == [[SHORT_USER, SHORT, "0"]]


def test_user_data_and_missing_files_are_5(zbms, tmp_path):
    result = zbms("unshape", SHORT_USER, tmp_path / "absent.txt", SHORT)
    assert [row[2] for row in rows(result)] == ["5", "5", "0"]
    assert result.exit_code == 1
    assert "zbms shape" in result.stderr and "absent.txt" in result.stderr
