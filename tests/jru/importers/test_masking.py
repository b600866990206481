import pytest

from tests.jru.importers.reading import read, workbook
from tests.jru.importers.samples import BRAKE, HASLER_TITLES, alstom, ansaldo, hasler
from zbms_jru.importers.masking import masked


def hasler_file():
    row = hasler()
    row[4] += "\nDRIVER_ID (384): Zürcher [1234]\nZürcher"
    return workbook(("Log", [[*HASLER_TITLES, "Fahrer"], [*row, "Zürcher"]]))


@pytest.mark.parametrize(
    ("data", "kept"),
    [
        (
            alstom(f"{BRAKE}\nTRU_NAME = Zürcher\nZürcher"),
            "V_TRAIN : 63-->63 km/h\n    DRIVER_ID : w",
        ),
        (hasler_file(), "Time: 9:2:1.35\nMESSAGE ID: 3\nHEADER:\nNID_MESSAGE (8): A MESSAGE [3]"),
        (hasler_file(), "DATA: M_BRAKE_STATE (1): Application [1]\nFahrer: withheld"),
        (ansaldo(body="M_BRAKE_STATE=1;NOM=Zürcher"), "responsible;M_BRAKE_STATE=1;NOM=withheld"),
    ],
    ids=["alstom", "hasler_header", "hasler_cells", "ansaldo"],
)
def test_only_known_variables_keep_their_values(data, kept):
    result = read(data)
    text = result.texts[-1].text
    shown = masked(result.export.container, text)
    assert ("Zürcher" in text, "Zürcher" in shown, kept in shown) == (True, False, True)
    assert shown.count("\n") == text.count("\n")


def test_the_parts_of_a_groups_identity_are_kept():
    text = "NID_LRBG1 : 453\nNID_LRBG2 : 9\nDRIVER_ID1 : 7"
    assert masked("alstom_text", text) == text.replace(": 7", ": withheld")
