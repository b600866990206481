"""Lines, jumps, points and junctions. The expected distances are not from the code."""

import pytest

from tests.codec.commissioning.build import STATION, hop, link, pair
from zbms_codec import InputError
from zbms_codec.commissioning import check
from zbms_codec.railway import read_site

HEADER = "nid_c;nid_bg;line;track;km;link_to;direction;km_jump;to_line;to_track;to_km;to_direction"


def group(nid_bg, km, track=1, line="A", to=""):
    return f"452;{nid_bg};{line};{track};{km};{to}"


def jump(text, track="", line="A"):
    return f";;{line};{track};;;;{text}"


def points(km, to_track, track=1, direction="", to_line="", to_km="", to_direction=""):
    return f";;A;{track};{km};;{direction};;{to_line};{to_track};{to_km};{to_direction}"


@pytest.fixture
def site(tmp_path):
    def read(*rows):
        (tmp_path / "site.csv").write_text("\n".join(("sep=;", HEADER, *rows)), encoding="utf-8")
        return read_site(tmp_path / "site.csv")

    return read


def links(site):
    return [(link.surveyed_m, link.direction, link.arrival) for link in site.links]


@pytest.mark.parametrize(
    ("first", "second", "jumps", "distance"),
    [
        ("12,345", "12,845", ["12,500 = 12,600"], 400),
        ("12,345", "12,845", ["12.6/12.5"], 600),
        ("12,345", "12,845", ["12,7 = 12,68", "12,4=12,45", "13,0 = 13,2"], 470),
        ("12,530a", "12,510 b", ["12,6 = 12,5"], 80),
        ("12,500", "12,601", ["12,500 = 12,600"], 1),
    ],
)
def test_jumps(site, first, second, jumps, distance):
    found = site(group(1, first, to=2), group(2, second, to=1), *map(jump, jumps))
    assert links(found) == [(distance, 1, 1), (distance, -1, -1)]
    written = [text.replace(",", ".").replace(" ", "") for text in (first, second)]
    assert [str(each.kilometre()) for each in found.groups.values()] == written


LOOP = (
    *(group(1, "1,0", to="2|3"), group(2, "1,5", to=4), group(4, "2,0", to=3)),
    *(group(3, "1,5", track=2, to=4), jump("1,703 = 1,700", track=2)),
)


@pytest.mark.parametrize("stated", [(), (points("1,2", 2), points("1,8", 1, track=2))])
def test_a_jump_on_one_track_lengthens_only_the_routes_over_it(site, stated):
    assert [each[0] for each in links(site(*LOOP, *stated))] == [500, 500, 500, 503, 503]


def test_a_jump_on_the_through_track_needs_the_points(site):
    rows = (*LOOP[:4], jump("1,703 = 1,700", track=1))
    assert [each[0] for each in links(site(*rows))] == [500, 500, 503, None, None]
    assert links(site(*rows, points("1,8", 2)))[-1][0] == 500
    assert links(site(*rows, points("1,6", 2)))[-1][0] == 503


@pytest.mark.parametrize("stated", [True, False])
@pytest.mark.parametrize(
    ("main", "way", "branch", "at", "expected"),
    [
        ("12,345", "up", "0,145", "0", [(300, 1, 1), (300, -1, -1)]),
        ("12,700", "down", "0,145", "0", [(345, -1, 1), (345, -1, 1)]),
        ("12,345", "up", "4,900", "5,0", [(255, 1, -1), (255, 1, -1)]),
    ],
)
def test_junctions(site, stated, main, way, branch, at, expected):
    junction = points("12,5", "", direction=way * stated, to_line="B", to_km=at)
    found = site(group(1, main, to=2), group(2, branch, line="B", to=1), junction)
    assert links(found) == expected
    ((lower, upper),) = found.network.neighbours()
    assert upper.position_m - lower.position_m == expected[0][0]


def test_the_case_of_a_lines_name_does_not_matter(site):
    found = site(group(1, "1,0", line="Main", to=2), group(2, "1,2", line="MAIN"))
    assert (found.lines, links(found)) == (("Main",), [(200, 1, 1)])


def test_no_route_leads_backwards_over_a_junction_or_to_an_unjoined_line(site):
    rows = group(1, "12,7", to=2), group(2, "0,1", line="B")
    assert links(site(*rows)) == [(None, None, None)]
    assert links(site(*rows, points("12,5", 1, 1, "up", "B", "0")))[0][0] is None


def test_a_route_over_two_junctions_and_a_track_without_groups(site):
    onward = ";;A;9;1,3;;up;;B;1;7,0;down"
    rows = group(1, "1,0", to=2), group(2, "6,8", line="B"), jump("6,90 = 6,95", line="B")
    assert links(site(*rows, points("1,1", 9, direction="up"), onward)) == [(450, 1, -1)]


def test_rules_follow_a_branch_that_counts_the_other_way(site):
    rows = (
        group(1, "12,345|12,348"),
        group(2, "4,900|4,897", line="B"),
        group(3, "4,5|4,503", line="B"),
    )
    found = site(*rows, points("12,5", 1, 1, "up", "B", "5,0"))

    def faults(*hops):
        findings = check(pair(1, link(*hops)) + pair(2) + pair(3), site=found).findings
        return [(f.rule, f.allowed) for f in findings if f.severity != "info"]

    assert faults(hop(2, 255), hop(3, 400, 0)) == []
    assert faults(hop(2, 255), hop(3, 400, 1)) == [("L04", "reverse")]
    assert faults(hop(2, 255), hop(3, 380, 0)) == [("L03", "400 m ± 5.5 m")]
    assert faults(hop(3, 655, 0)) == [("L06", "")]


@pytest.mark.parametrize(
    ("rows", "error"),
    [
        ([group(2, "12,55"), jump("12,5 = 12,6")], "km 12.550 does not exist"),
        ([group(2, "12,55"), jump("12,6 = 12,5")], "write 12.550a for the place before"),
        ([group(2, "12,55a")], "no jump repeats"),
        ([jump("12,5")], "is not a kilometre jump"),
        ([jump("12,5 = 12,5")], "is no jump"),
        ([jump("12,5 = 12,6"), jump("12,55 = 12,7", track=1)], "the same kilometres"),
        ([jump("12,5 = 12,6", track=7)], "no group lies on the track '7'"),
        ([points("1,2", 1)], "joins a track to itself"),
        ([points("1,2", 1, to_line="C", to_km="0")], "no group lies on the line 'C'"),
        ([group(2, "0,1", line="B"), points("1,2", 1, to_line="B")], "no value for to_km"),
        ([group(2, "2,0", track=2) + ";;;;1"], "need a row of their own"),
        ([";;A;1;1,2;7;;1,2 = 1,3"], "link_to needs a group"),
    ],
)
def test_refused(site, rows, error):
    with pytest.raises(InputError, match=error):
        site(group(1, "1,0"), *rows)


@pytest.mark.parametrize(
    ("group", "distance", "towards", "expected"),
    [
        (110, 100, None, ("Stammlinie", "1", "11.000", True, "A*", -95.5)),
        (111, 400, None, ("Stammlinie", "1", "11.800", False, "B1", 99.5)),
        (111, 150, 122, ("Stammlinie", "2", "11.550", True, "A", -145.5)),
        (151, 900, None, ("Stammlinie", "1", "13.850", True, "BÜ Süd", -895.5)),
        (160, 200, 170, ("Zweiglinie", "51", "0.050", True, "BÜ Süd", -1195.5)),
    ],
)
def test_the_place_of_a_train(group, distance, towards, expected):
    site = read_site(STATION / "site.csv")
    at = site.locate((452, group), distance, nominal=True, towards=towards and (452, towards))
    assert (
        at.line,
        at.track,
        str(at.kilometre),
        at.certain,
        at.signal.name,
        at.signal_m,
    ) == expected
    assert site.locate((452, 9), 0, nominal=True) is None


def test_the_last_signal_of_a_line_is_found_though_its_group_was_not_read():
    at = read_site(STATION / "site.csv").locate((452, 140), 377, nominal=False)
    assert (at.signal.name, at.signal_m) == ("BÜ Süd", -75.5)
