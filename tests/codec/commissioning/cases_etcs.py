"""A passing and a failing case, at least, for each rule of the ETCS profile but the coding."""

from tests.codec.commissioning.build import (
    DEFAULT,
    FAIL,
    NATIONAL,
    NOTHING,
    PARTLY,
    PASS,
    UNCHECKED,
    WARN,
    Case,
    at,
    authority,
    balise,
    gradient,
    hop,
    infill,
    link,
    listing,
    loop,
    marker,
    modes,
    packet,
    pair,
    patched,
    revoke,
    speeds,
    transition,
    tsr,
)
from zbms_codec.language import parse

ONE = balise(1, 0, tsr())
COVER = {"packet": 0, "NID_VBCMK": 1}
SHUNTING_LIST = packet(49, N_ITER=[])
CONDITIONAL = packet(46, M_LEVELTR=2)
METAL = {"D_TRACKCOND": 1, "L_TRACKCOND": 1}
COVERED = (authority(), gradient(), speeds())

TELEGRAM = [
    Case("C08", PASS),
    Case("C08", FAIL, ["no-such-file.txt"], shows="no such file"),
    Case("T01", PASS),
    Case("T01", FAIL, [patched(ONE, 58, "11")], shows="Q_DIR has the spare value 3"),
    Case("T01", PARTLY, [patched(ONE, 1, "0000000")], shows="system version"),
    Case("T02", PASS, [ONE]),
    Case("T02", FAIL, [patched(ONE, 60, f"{70:013b}")], shows="L_PACKET is 70"),
    Case("T03", PASS, [balise(1, 0, COVER, tsr())]),
    Case("T03", FAIL, [parse(ONE.bits[:121])], shows="packet 255 is missing"),
    Case("T03", FAIL, [balise(1, 0, tsr(), COVER)], shows="packet 0 is not the first"),
    Case("T04", PASS, [balise(1, 0, packet(145))]),
    Case("T04", FAIL, [patched(balise(1, 0, packet(180, Q_LSSMA=0)), 1, "0010000")], shows="180"),
    Case("T05", PASS, [ONE]),
    Case("T05", FAIL, [loop(1, marker())], shows="packet 134 is not sent by loop"),
    Case("T05", WARN, [patched(loop(1, marker()), 1, "0010000")]),
    Case("T06", PASS, [balise(1, 0, authority(sections=[9] * 5), speeds(categories=15))]),
    Case("T06", FAIL, [balise(1, 0, authority(sections=[9] * 6))], shows="6; at most 5"),
    Case("T06", FAIL, [balise(1, 0, speeds(categories=16))], shows="16; at most 15"),
    Case("T06", FAIL, [balise(1, 0, listing(67, [METAL] * 6))], shows="5; at most 4"),
    Case("T07", PASS, [balise(1, n, *(tsr(5 * n + i) for i in range(5))) for n in (0, 1)]),
    Case("T07", FAIL, [balise(1, n, *(tsr(9 * n + i) for i in range(5 + n))) for n in (0, 1)]),
    Case("T08", PASS),
    Case("T08", FAIL, [balise(1, 2)], shows="N_PIG is larger"),
    Case("T08", FAIL, [balise(1, 1, M_DUP=1)], shows="beyond the end"),
    Case("T08", FAIL, [balise(16383)], shows="reserved"),
    Case("T08", FAIL, [balise(Q_UPDOWN=0)], shows="Q_UPDOWN"),
    Case("T09", PASS, [balise(1, 0, SHUNTING_LIST), balise(1, 1, modes((0, 9), mode=1))]),
    Case("T09", FAIL, pair(1, SHUNTING_LIST, modes((0, 9))), shows="packet 49"),
    Case("T09", UNCHECKED, [balise(1, 0, SHUNTING_LIST)]),
    Case("T09", FAIL, pair(1, tsr(3), revoke(3)), shows="both set and revoked"),
    Case("T09", PASS, pair(1, transition(), CONDITIONAL)),
    Case("T09", FAIL, pair(1, transition(), CONDITIONAL, M_VERSION="1.0")),
    Case("T09", WARN, pair(1, packet(145), tsr())),
    Case("T10", PASS, pair(1, modes((0, 100), (100, 50)))),
    Case("T10", FAIL, pair(1, modes((0, 101), (100, 50))), shows="101 m; at most 100 m"),
    Case("T10", FAIL, pair(1, authority(speed="trip order"), modes((5, 9))), shows="starts late"),
    Case("T11", PASS, [loop(1, NATIONAL, infill(2), tsr())]),
    Case("T11", FAIL, [loop(1, tsr())], shows="only as infill"),
    Case("T11", FAIL, pair(1, infill(2), marker()), shows="cannot be infill"),
    Case("T11", NOTHING, pair(1, infill(2, q_dir=0), marker())),
    Case("T11", FAIL, pair(1, infill(2), packet(44, NID_XUSER=102, NID_NTC=1)), shows="102"),
    Case("T12", PASS, pair(1, *COVERED)),
    Case("T12", PASS, [balise(1, 0, gradient(), speeds()), balise(1, 1, authority())]),
    Case("T12", FAIL, pair(1, authority(), gradient(999), speeds()), shows="999 m; at least 1000"),
    Case("T12", FAIL, pair(1, authority(900, [60], 50), gradient(2000), speeds()), shows="1010 m"),
    Case("T12", WARN, pair(1, authority(), gradient()), shows="speed profile"),
    Case("T12", WARN, pair(1, authority(), gradient(start=50), speeds()), shows="starts late"),
    Case("T12", UNCHECKED, [balise(1, 1, authority())]),
    Case("T12", NOTHING, pair(1, authority(speed="trip order"))),
]


def signal(*counters, fixed=255):
    aspects = [balise(1, 1, authority(100 + n), M_MCOUNT=c) for n, c in enumerate(counters)]
    return [balise(1, 0, gradient(), M_MCOUNT=fixed), *aspects]


def twins(first, second, back=2):
    return [balise(1, 0, *first, M_DUP=1), balise(1, 1, *second, M_DUP=back)]


def both_switch(*aspects):
    return [
        balise(1, 0, tsr(1), aspect=aspects[0]),
        balise(1, 0, tsr(2), aspect=aspects[1]),
        balise(1, 1, tsr(2), aspect=aspects[2]),
        balise(1, 1, tsr(1), aspect=aspects[3]),
    ]


GROUP = [
    Case("G01", PASS, signal(1, 2, 3)),
    Case("G01", FAIL, pair(N_TOTAL=2), shows="no telegram for N_PIG 2"),
    Case("G02", PASS),
    Case("G02", FAIL, [balise(1, 0), balise(1, 1, N_TOTAL=2)]),
    Case("G03", PASS, twins([tsr()], [tsr()])),
    Case("G03", PASS, [*twins([tsr()], [tsr()]), balise(1, 1, DEFAULT, M_DUP=2)]),
    Case("G03", FAIL, twins([tsr()], [tsr()], back=0), shows="in turn"),
    Case("G03", FAIL, twins([tsr()], [tsr(speed=45)]), shows="packets differ"),
    Case("G04", PASS, signal(1, 2, 3)),
    Case("G04", PASS, signal(7, 7, fixed=7)),
    Case("G04", PASS, signal(1, 254)),
    Case("G04", FAIL, signal(7, 8, fixed=7), shows="; 8; that of N_PIG 0 (7)"),
    Case("G04", FAIL, signal(254), shows="254"),
    Case("G04", FAIL, [balise(N_TOTAL=0, M_MCOUNT=254)]),
    Case("G04", FAIL, [*signal(1), balise(1, 1, M_MCOUNT=254, aspect="proceed")]),
    Case("G04", WARN, [balise(1, 0), balise(1, 1, DEFAULT, M_MCOUNT=254)]),
    Case("G05", PASS, pair(Q_LINK=0)),
    Case("G05", FAIL, [balise(1, 0), balise(1, 1, Q_LINK=0)], shows="differs"),
    Case("G05", FAIL, [balise(N_TOTAL=0, Q_LINK=0)], shows="one balise"),
    Case("G05", FAIL, pair(1, link(hop(2, 9)), Q_LINK=0), shows="sends linking"),
    Case("G05", PASS, pair(1, infill(2), link(hop(3, 9)), Q_LINK=0)),
    Case("G06", PASS, signal(1, 2, 3)),
    Case("G06", PASS, twins([gradient()], [gradient()])),
    Case("G06", PASS, pair(1, tsr(1), tsr(2), tsr(255), tsr(255), NATIONAL, NATIONAL)),
    Case("G06", PASS, pair(1, link(hop(2, 9)), link(hop(3, 9), q_dir=0))),
    Case("G06", PASS, both_switch("a", "b", "a", "b")),
    Case("G06", PARTLY, both_switch("", "", "", ""), shows="aspect"),
    Case("G06", FAIL, both_switch("a", "b", "b", "a")),
    Case("G06", FAIL, pair(1, link(hop(2, 9)), link(hop(3, 9), q_dir=2))),
    Case("G06", FAIL, [*signal(1), balise(1, 1, gradient())], shows="N_PIG 0 sends it too"),
    Case("G06", FAIL, pair(1, tsr(1), tsr(1)), shows="one NID_TSR"),
    Case("G06", FAIL, [balise(1, 0, infill(2)), balise(1, 1, infill(3))], shows="136"),
    Case("G07", PASS, site=at(1, 0, 12)),
    Case("G07", FAIL, site=at(1, 0, 12.1), shows="12.1 m; at most 12 m"),
    Case("G07", FAIL, site=at(1, 0, 6, 3), shows="out of order"),
    Case("G07", FAIL, site=at(1, 0, 6) + at(2, 3, 9), shows="interleaved"),
    Case("G07", UNCHECKED, shows="position_m"),
    Case("G08", PASS, site=at(1, 100, 102.3, size="reduced", line_speed_kmh=180)),
    Case("G08", FAIL, site=at(1, 0, 2.5, size="standard", line_speed_kmh=180), shows="2.6 m"),
    Case("G08", FAIL, site=at(1, 0, 4.9, line_speed_kmh=301), shows="at least 5 m"),
    Case("G08", UNCHECKED, site=at(1, 0, 2.5, line_speed_kmh=180), shows="size"),
    Case("G08", UNCHECKED, site=at(1, 0, 3), shows="line_speed_kmh"),
    Case("G09", PASS, site=at(1, *range(0, 24, 3), line_speed_kmh=160)),
    Case("G09", FAIL, site=at(1, *range(0, 24, 3), line_speed_kmh=160) + at(2, 35)),
    Case("G10", PASS, pair(1, *COVERED), at(1, 0, 5, line_speed_kmh=300, size="reduced")),
    Case("G10", FAIL, pair(1, *COVERED), at(1, 0, 5, line_speed_kmh=301, size="reduced")),
]

TWO = at(1, 0, 3) + at(2, 500, 503)
THREE = TWO + at(3, 900, 903)
MAIN = at(1, 0, 3, role="distant") + at(2, 500, 503, role="main")
LOOPED = at(1, 0, 3) + at(2, 500, 503, loop_id=1, loop_start_m=100, loop_end_m=300)


def linked(*hops, back=None, **header):
    return pair(1, link(*hops)) + pair(2, *([link(back, q_dir=0)] if back else []), **header)


LINE = [
    Case("L01", PASS, linked(hop(2, 500))),
    Case("L01", FAIL, linked(hop(2, 500), hop(9, 5)), shows="announces 452/9"),
    Case("L01", NOTHING, linked(hop(16383, 500))),
    Case("L01", PASS, linked(hop(9, 5)), at(9, 5, role="neighbour")),
    Case("L01", FAIL, site=at(1, 0, 3, link_to="453-2"), shows="453/2"),
    Case("L02", PASS, linked(hop(2, 500))),
    Case("L02", FAIL, linked(hop(2, 500), Q_LINK=0)),
    Case("L03", PASS, linked(hop(2, 505), hop(3, 395)), THREE),
    Case("L03", FAIL, linked(hop(2, 506)), TWO, shows="506 m; 500 m ± 5.5 m"),
    Case("L03", FAIL, linked(hop(2, 494)), TWO, shows="494 m; 500 m ± 5.5 m"),
    Case("L03", FAIL, linked(hop(2, 504), hop(3, 404)), THREE, shows="404 m; 396 m"),
    Case("L03", FAIL, linked(hop(2, 500)), at(1, 3, 0) + at(2, 503, 506), shows="behind"),
    Case("L03", UNCHECKED, linked(hop(2, 500))),
    Case("L04", PASS, linked(hop(2, 503, 0)), at(1, 0, 3) + at(2, 503, 500)),
    Case("L04", FAIL, linked(hop(2, 500, 0)), TWO, shows="reverse; nominal"),
    Case("L04", UNCHECKED, linked(hop(2, 500)), at(1, 0, 3) + at(2, 500), shows="direction"),
    Case("L05", PASS, linked(hop(2, 500), back=hop(1, 503, 0))),
    Case("L05", WARN, linked(hop(2, 500), back=hop(1, 508, 0))),
    Case("L05", FAIL, linked(hop(2, 500), back=hop(1, 520, 0)), shows="500 m; 520 m"),
    Case("L05", FAIL, linked(hop(2, 500), back=hop(1, 500, 1)), shows="orientation"),
    Case("L06", PASS, linked(hop(3, 900), Q_LINK=0), THREE),
    Case("L06", WARN, linked(hop(3, 900)), THREE, shows="452/2 is linked but not announced"),
    Case("L07", PASS, pair(1, tsr()) + pair(2, revoke()), TWO),
    Case("L07", WARN, pair(1, tsr()) + pair(2, revoke(2)), shows="no packet 65 sets"),
    Case("L07", WARN, pair(1, revoke()) + pair(2, tsr()), TWO, shows="no train has received"),
    Case("L07", WARN, pair(1, tsr()) + pair(2, revoke(q_dir=0)), TWO),
    Case("L07", WARN, pair(1, tsr(length=401)) + pair(2, revoke()), TWO, shows="before its end"),
    Case("L07", FAIL, pair(1, revoke(255))),
    Case("L08", PASS, [*pair(1, marker()), loop(1)], LOOPED),
    Case("L08", FAIL, [*pair(1, marker(2)), loop(1)], shows="loop 2 has no message"),
    Case("L08", FAIL, [*pair(), loop(1)], shows="no group announces"),
    Case("L08", UNCHECKED, [*pair(1, NATIONAL), loop(1)], shows="announces_loop"),
    Case("L08", PARTLY, pair(1, marker()), shows="loop messages"),
    Case("L08", FAIL, [*pair(1, marker()), *pair(2, marker(code=2)), loop(1)], shows="Q_SSCODE"),
    Case("L08", WARN, [*pair(1, marker(code=15)), loop(1)], shows="test code"),
    Case("L08", WARN, [*pair(1, marker(distance=400)), loop(1)], LOOPED, shows="100 m to 300 m"),
    Case("L09", PASS, pair(1, infill(2)) + pair(2), MAIN),
    Case("L09", PARTLY, pair(1, infill(2)) + pair(2), TWO, shows="role"),
    Case("L09", PASS, [*pair(1, marker()), *pair(2), loop(1, infill(2))], MAIN),
    Case("L09", FAIL, [*pair(1), *pair(2, marker()), loop(1, infill(1))], TWO, shows="behind"),
    Case("L09", FAIL, [loop(1, infill(9))], shows="452/9"),
    Case("L09", FAIL, pair(1, infill(2)) + pair(2, Q_LINK=0), shows="unlinked"),
    Case("L09", FAIL, pair(1, infill(2, q_dir=0)) + pair(2), MAIN, shows="not ahead"),
    Case("L09", FAIL, pair(1) + pair(2, infill(1, q_dir=0)), MAIN, shows="not to a main signal"),
    Case("S01", PASS, site=TWO),
    Case("S03", UNCHECKED, site=at(1, "nought", 3) + at(2, 500), shows="readable rows"),
    Case("S01", FAIL, site=at(1, 0, 3) + at(2, "five"), shows="'five' is not a number"),
    Case("S02", PASS, site=at(1, 0, 3) + at(2, 500, role="neighbour")),
    Case("S02", FAIL, site=TWO, shows="452/2: no telegram for N_PIG 0"),
    Case("S03", PASS, site=TWO),
    Case("S03", FAIL, pair(7), TWO, shows="not in the site list"),
    Case("S03", FAIL, site=at(1, 0), shows="number of balises"),
    Case("S04", PASS, signal(1, 2), at(1, 0, 3, type=("fixed", "switchable"))),
    Case("S04", PASS, pair() * 2, at(1, 0, 3, type="fixed")),
    Case("S04", FAIL, signal(1, 2), at(1, 0, 3, type="fixed")),
]


def sends(*contents, counter=255):
    """A group whose second balise has these aspects, each as (name, packets...)."""
    switched = (
        balise(1, 1, *packets, aspect=name, M_MCOUNT=n if counter is None else counter)
        for n, (name, *packets) in enumerate(contents)
    )
    return [balise(1, 0), *switched]


A, B = (packet(44, NID_XUSER=number) for number in (510, 511))
HALT = authority(speed="trip order")
CHAIN = pair(1, link(hop(2, 500))) + pair(2, link(hop(3, 400))) + pair(3)
SWITCHED = at(1, 0, 3, type=("fixed", "switchable"))

ASPECTS = [
    Case("G11", PASS, sends(("Fahrt", A), ("Halt", B), ("default", B))),
    Case("G11", FAIL, sends(("Gleis 2", A), ("Halt", A), counter=None), shows="(halt): it permits"),
    Case("G11", FAIL, sends(("F1", A, tsr()), ("Hp0", tsr(), A))),
    Case("G11", FAIL, sends(("proceed", link(hop(2, 9)), A), ("stop", A, tsr()))),
    Case("G11", FAIL, sends(("proceed", A), ("stop", B), ("stop", A))),
    Case("G11", PASS, sends(("flashing", A), ("dark", A, tsr()), ("default", A, tsr()))),
    Case("G11", FAIL, sends(("proceed", A), ("", A, DEFAULT), ("stop", B))),
    Case("G11", FAIL, sends(("Warnung", A), ("Halt", B), ("Störung", A)), shows="'warnung'"),
    Case("G11", PASS, sends(("Fahrt erwarten", B), ("Halt erwarten", A), ("default", A))),
    Case("G11", FAIL, sends(("voie libre", B), ("avertissement", A), ("défaut", B))),
    Case("G11", PASS, sends(("Rangieren", A), ("Halt", A), ("Fahrt", B))),
    Case("G11", FAIL, [loop(1, A, aspect=name) for name in ("proceed", "stop")], shows="loop"),
    Case("G11", UNCHECKED, sends(("10X", A), ("01X", B), ("default", A)), shows="stop_aspects"),
    Case("G11", FAIL, sends(("10X", A), ("01X", A), ("default", A))),
    Case(
        "G11", FAIL, sends(("10X", A), ("01X", B), ("default", A)), at(1, 0, 3, stop_aspects="01X")
    ),
    Case(
        "G11", PASS, sends(("10X", A), ("01X", B), ("default", A)), at(1, 0, 3, stop_aspects="10X")
    ),
    Case("G11", UNCHECKED, sends(("", A), ("", B)), shows="a name for the aspect"),
    # Two balises switch, and only the second tells the aspects apart.
    Case(
        "G11",
        PASS,
        [
            *(balise(1, 0, A, aspect=n) for n in ("stop", "proceed")),
            *sends(("stop", A), ("proceed", B))[1:],
        ],
    ),
    Case("G12", PASS, sends(("stop", A), ("Default", B))),
    Case("G12", PASS, sends(("", A), ("", DEFAULT))),
    Case("G12", FAIL, sends(("stop", A), ("proceed", B))),
    Case("G12", FAIL, sends(("proceed", B)), SWITCHED),
    Case("G12", WARN, sends(("a", A), ("b", B))),
    Case("G12", UNCHECKED, pair(), SWITCHED),
    Case("G13", PASS, sends(("proceed", authority()), ("stop", HALT), ("default", HALT))),
    Case(
        "G13",
        FAIL,
        sends(("proceed", authority()), ("stop", authority(5, speed="5 km/h"))),
        shows="gives a movement",
    ),
    Case("G13", FAIL, sends(("stop", HALT), ("default", authority())), shows="80 km/h; at most 0"),
    Case(
        "G13", FAIL, sends(("warning", authority(500)), ("default", authority(900))), shows="900 m"
    ),
    Case("G13", FAIL, sends(("dark", tsr(speed=10)), ("default", tsr(speed=15))), shows="V_TSR"),
    Case(
        "G13",
        WARN,
        sends(("warning", authority(900, speed="40 km/h")), ("default", authority(500))),
    ),
    Case("L01", FAIL, pair(1, link(hop(1, 812))), shows="452/1 announces itself"),
    Case("L01", FAIL, linked(hop(2, 500), hop(2, 9)), shows="452/2 announces itself"),
    Case("L01", FAIL, site=at(1, 0, 3, link_to=1), shows="announces itself"),
    Case("L10", PASS, CHAIN, THREE),
    Case("L10", FAIL, CHAIN, at(1, 0, 3) + at(2, 530, 533) + THREE[4:], shows="30 m above"),
    Case("L10", FAIL, CHAIN, at(1, 0, 3) + at(2, 503, 500) + THREE[4:], shows="other way round"),
    Case("L10", PASS, CHAIN, at(1, 0, 3) + at(2, 504, 507) + THREE[4:]),
    Case("L10", PASS, CHAIN, TWO + at(3, 950, 953)),
    Case("S05", PASS, site=at(1, 0, 3, Bemerkung="x"), shows="'Bemerkung' is not used"),
    Case("S05", WARN, site=at(1, 0, 3, Neigung=2), shows="(gradient_permille)"),
    Case("S05", WARN, site=at(1, 0, 3, Fahrtrichung="steigend"), shows="fahrtrichtung (direction)"),
    Case("S05", WARN, site=at(1, 0, 3, **{"Rolle der Gruppe": "x"}), shows="rolle (role)"),
]
