import openpyxl
import pytest
from hypothesis import given, strategies as st

from tests.codec.commissioning.build import hop, link, pair
from zbms_codec import InputError
from zbms_codec.commissioning import SiteLink, check, read_site
from zbms_codec.railway.site_list import reader

HEADER = "nid_c;nid_bg;n_pig;track;position_m"


@pytest.fixture
def site(tmp_path):
    def read(text, encoding="utf-8", **options):
        path = tmp_path / "site.csv"
        path.write_bytes(text.encode(encoding))
        return read_site(path, **options)

    return read


def positions(site):
    return [balise.position_m for group in site.groups.values() for balise in group.balises]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_as_an_office_saves_it(site, encoding):
    found = site(
        "Balisenliste Zürich;;\r\nStand: 3.4.2026\r\n\r\n"
        "NID_C;NID BG;N_PIG;Gleis;Position [m];Typ;Rolle;Bezeichnung;Bemerkung\r\n"
        ";;;;m\r\nAbschnitt Süd\r\n"
        "452;7;0;Gleis Ö;1'200,5;fest;Bahnübergang;BÜ;prüfen\r\n"
        ";;1;;1’197,5;schaltbar\r\nTotal 2 Balisen\r\n",
        encoding,
    )
    (group,) = found.groups.values()
    assert (group.key, group.track, group.role, group.name) == (
        (452, 7),
        "Gleis Ö",
        "crossing",
        "BÜ",
    )
    assert [(b.position_m, b.type) for b in group.balises] == [
        (1200.5, "fixed"),
        (1197.5, "switchable"),
    ]
    assert group.nominal == -1
    assert group.place.endswith("site.csv:7")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.200", "1.203,5"], [1200, 1203.5]),
        (["1,200", "1,203.5"], [1200, 1203.5]),
        (["1.200", "4.5"], [1.2, 4.5]),
        (["1,200", "0,125"], [1.2, 0.125]),
        (["1 200 m", "1.200.003"], [1200, 1200003]),
        (["−3", "1.2E+3"], [-3, 1200]),
    ],
)
def test_metres(site, cells, expected):
    rows = "".join(f"\n452;1;{n};1;{cell}" for n, cell in enumerate(cells))
    assert positions(site(HEADER + rows)) == expected


@pytest.mark.parametrize(
    "cell", ["12.345", "12,345", "km 12.345", "12+345", "12,3 + 45", "12.345 km", "1.2345E+01"]
)
def test_kilometres(site, cell):
    found = site(f"nid_c;nid_bg;n_pig;track;km;signal_km\n452;1;0;1;{cell};12,3465")
    assert positions(found) == [12345]
    assert found.groups[452, 1].signal_m == 12346.5


def test_workbook_with_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover sheet"])
    for nid_bg, extra in ((1, ["role"]), (2, [])):
        sheet = book.create_sheet(f"Station {nid_bg}")
        for row in (["Title"], [*HEADER.split(";"), *extra], [452, nid_bg, 0, 1, 100.125 * nid_bg]):
            sheet.append(row)
    book.save(tmp_path / "site.xlsx")
    found = read_site(tmp_path / "site.xlsx")
    assert positions(found) == [100.125, 200.25]
    assert found.tracks == ("1",)
    assert "role" not in found.columns


def test_one_track_however_it_is_spelled(site):
    tracks = ("Süd 1", "Su\u0308d\xa01", "2", "2.0")
    rows = "".join(f"\n452;{n};0;{track};{n}" for n, track in enumerate(tracks))
    assert site(HEADER + rows).tracks == ("Süd 1", "2")


def test_links(site):
    found = site(
        f"{HEADER};link_to;link_distance_m;link_reaction\n"
        "452;1;0;1;100;2 | 453-9;400|70;trip\n452;2;0;1;501;1;;none"
    )
    assert found.links[0] == SiteLink(
        source=(452, 1),
        target=(452, 2),
        direction=1,
        distance_m=400,
        surveyed_m=401,
        reaction="emergency_brake",
    )
    others = [(k.target, k.direction, k.distance_m, k.reaction) for k in found.links[1:]]
    assert others == [((453, 9), None, 70, "emergency_brake"), ((452, 1), -1, None, "none")]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("", "no header row"),
        (HEADER, "no balises"),
        ("nid_c;nid_bg;n_pig\n1;2;3", r":1: required column missing: track, position_m \(or km\)"),
        (f"{HEADER};Gleis\n452;1;0;1;5;2", "'track' and 'Gleis' are both track"),
        (f"{HEADER}\n452;1;0;1;1.200", ":2: position_m: '1.200' may mean 1200"),
        (f"{HEADER}\n452;1;0;1;12'34", "not a number"),
        (f"{HEADER}\n452;1;0;1;5 km", "not a number"),
        (f"{HEADER}\n452;1;0;1;nan", "not a number"),
        (f"{HEADER}\n452;1;0;1;#REF!", "not a number"),
        (f"{HEADER}\n452;1;0;1;", "no value for position_m"),
        (f"{HEADER}\n452;1;0;;5", "no value for track"),
        (f"{HEADER}\n1024;1;0;1;5", "outside 0 to 1023"),
        (f"{HEADER}\n452;1,5;0;1;5", "not a whole number"),
        (f"{HEADER}\n452;1;1;1;5\n452;1;2;1;8", "count from 0"),
        (f"{HEADER}\n452;1;0;1;5\n452;;0;1;80", ":3: group 452/1 has n_pig 0 twice"),
        (f"{HEADER}\n452;1;0;1;5\n452;1;1;2;8", "'2' here, '1' on another row"),
        (f"{HEADER};link_to\n452;1;0;1;5;2\n;;;;;3", ":3: no value for n_pig, position_m"),
        (f"{HEADER};role\n452;1;0;1;5;mian", "'mian' is none of: entry, exit"),
        (f"{HEADER};link_to\n452;1;0;1;5;2,3", "is not a group"),
        (f"{HEADER};link_to;link_distance_m\n452;1;0;1;5;2|3;9", "1 values, link_to has 2"),
        (f"{HEADER};link_to\n452;1;0;1;5;{'2|' * 40}2", "limit of 32 values"),
    ],
)
def test_refused(site, text, error):
    with pytest.raises(InputError, match=error):
        site(text)


def test_too_many_rows(site, monkeypatch):
    monkeypatch.setattr(reader, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="limit of 2 rows"):
        site(f"{HEADER}\n452;1;0;1;5\n452;1;1;1;8")


def test_not_strict_leaves_out_the_whole_group(site):
    found = site(f"{HEADER}\n452;1;0;1;5\n452;1;1;1;x\n452;2;0;1;90", strict=False)
    assert list(found.groups) == [(452, 2)]
    assert [problem.place[-2:] for problem in found.problems] == [":3"]


def test_not_strict_keeps_a_group_with_a_bad_optional_value(site):
    found = site(f"{HEADER};role;line_speed_kmh\n452;1;0;1;5;mian;60", strict=False)
    assert (found.groups[452, 1].role, found.groups[452, 1].line_speed_kmh) == (None, 60)
    assert len(found.problems) == 1


@pytest.mark.parametrize(
    ("direction", "signal", "expected"),
    [("steigend", 0, 1), ("nominal", "", -1), ("reverse", "", 1), ("", 3, -1), ("", 6, None)],
)
def test_direction(site, direction, signal, expected):
    found = site(f"{HEADER};direction;signal_m\n452;1;0;1;8;{direction};{signal}\n452;1;1;1;5")
    assert found.groups[452, 1].direction == expected


@given(st.lists(st.text("0123456789.,'+-|e km", max_size=9), min_size=4, max_size=4))
def test_any_cells_give_a_site_or_our_error(tmp_path_factory, cells):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    text = f"{HEADER};signal_km;link_to;speed_step_m\n452;1;0;1;" + ";".join(cells)
    path.write_text(text, encoding="utf-8")
    try:
        assert abs(read_site(path).groups[452, 1].position_m) <= 1e8
    except InputError as error:
        assert error.place.endswith(":2")


def test_a_total_at_the_foot_is_no_balise(site):
    assert positions(site(f";{HEADER}\n;452;1;0;1;100\n;Total;12;;;")) == [100]
    with pytest.raises(InputError, match="'Total' is not a number"):
        site(f"{HEADER}\n452;1;0;1;100\nTotal;2;0;1;200")


@pytest.mark.parametrize(
    "text",
    [
        "km;Typ\n452;7;1;12,348|12,345;fix|transparent",
        "km 1;km 2;km 3;Typ 1;Typ 2\n452;7;1;12,348;12,345;;fix;transparent",
        "Balise 1 km;Balise 0 km;type_1;type_0\n452;7;1;12,345;12,348;transparent;fix",
        "n_pig;km;Typ\n452;7;1;;12,348|12,345;fix|transparent",
    ],
)
def test_one_row_for_each_group(site, text):
    (group,) = site("nid_c;nid_bg;track;" + text).groups.values()
    balises = [(b.n_pig, b.position_m, b.type) for b in group.balises]
    assert balises == [(0, 12348, "fixed"), (1, 12345, "switchable")]


def test_one_position_for_each_group_decides_linking_but_no_spacing(site):
    found = site("nid_c;nid_bg;track;km\n452;1;1;1,0\n452;2;1;1,5")
    result = check(pair(1, link(hop(2, 450))) + pair(2), site=found, profile="zbms")
    status = {each.rule.id: each.status for each in result.rules}
    assert [status[rule] for rule in ("L03", "S03", "Z01")] == ["failed", "passed", "passed"]
    assert {status[rule] for rule in ("L04", "G08", "Z03", "Z04")} == {"not checked"}


@pytest.mark.parametrize(
    "text",
    [
        "Gleis;Fahrtrichtung;Funktion;Typ;Befreiung\n"
        "x;fallend;Gruppensignal;Fixdatenbalise;Vorziehen und manuell",
        "Voie;Sens;Fonction;Type;Libération\n"
        "x;decroissant;Signal de groupe;fixe;avancer|libération manuelle",
        "Binario;Direzione;Funzione;Tipo;Liberazione\n"
        "x;decrescente;segnale di gruppo;fissa;avanzamento, manuale",
    ],
)
def test_words_in_three_languages(site, text):
    found = site("nid_c;nid_bg;n_pig;km;" + text.replace("\n", "\n452;1;0;1;"))
    (group,) = found.groups.values()
    assert (group.role, group.at_group_signal, group.direction) == ("main", True, -1)
    assert (group.balises[0].type, group.releases, found.unused) == (
        "fixed",
        ("draw_up", "manual"),
        (),
    )


def test_an_unknown_word_is_answered_with_the_german_ones_too(site):
    with pytest.raises(InputError, match="in German: Fixdatenbalise, Transparentdatenbalise"):
        site(f"{HEADER};Typ\n452;1;0;1;5;gelb")


def test_all_that_is_not_used_is_named(site):
    found = site(f"{HEADER};km;Notiz;signal;;Name;Nom\nSüd\n452;1;0;1;5;0,005;a;9;b;A;B")
    assert [(each.message.split(" is not")[0], each.suspect) for each in found.unused] == [
        ("the column 'km'", False),
        ("the column 'Nom'", True),
        ("the column 'Notiz'", False),
        ("the column 'signal'", True),
        ("column I has no heading and", False),
        ("rows without data are not used: 2", False),
    ]


def test_sheets_of_profiles_and_formulas_without_a_value(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover sheet"])
    sheets = {
        "Balises": [
            [*HEADER.split(";"), "stop_m"],
            [452, 1, 0, 1, 100, "=50-1"],
            ["=A2", "=B2+1", "=C2", "=D2", "=E2+9"],
        ],
        "Profile": [
            ["km", "Vmax", "Richtung"],
            [0, 60],
            [0.05, 45, "steigend"],
            [0.05, 50, "fallend"],
        ],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "site.xlsx")
    found = read_site(tmp_path / "site.xlsx", strict=False)
    assert found.groups[452, 1].line_speed_kmh == 50
    assert found.unused[0].place.endswith("[Sheet]")
    assert found.problems[0].cause.startswith("stop_m: cell F2 is a formula without a saved value")
    assert len(found.problems) == 6
