"""A passing and a failing case, at least, for each rule of the ZBMS and DB profiles."""

from tests.codec.commissioning.build import (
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
    hop,
    link,
    marker,
    modes,
    pair,
    revoke,
    transition,
    tsr,
)

SIGNAL = ("fixed", "switchable")


def apart(gap, speed=""):
    return at(1, 0, 3, line_speed_kmh=speed) + at(2, 3 + gap, 6 + gap, line_speed_kmh=speed)


def signal(position, **columns):
    usual = {"role": "main", "direction": "up", "signal_tracks": ""}
    return at(1, 0, 3, signal_m=position, **(usual | columns))


def changeover(magnet=-50, warning=-125, distant=50, speed=90):
    usual = {"direction": "up", "line_speed_kmh": speed}
    return at(1, 0, 3, role="changeover", magnet_m=magnet, warning_magnet_m=warning, **usual) + at(
        2, 44, 47, role="distant", signal_m=distant, **usual
    )


def back_to_magnets(magnets, to="magnets"):
    usual = {"direction": "up", "line_speed_kmh": 90, "warning_magnet_m": ""}
    return at(1, 0, 3, role="changeover", magnet_m=magnets, changeover_to=to, **usual)


LAYOUT = [
    Case("Z01", PASS),
    Case("Z01", PASS, [balise(N_TOTAL=0)], at(1, 0, role="calibration")),
    Case("Z01", FAIL, [balise(N_TOTAL=0)], at(1, 0, role="main")),
    Case("Z01", FAIL, [balise(N_TOTAL=0), balise(1, 0, NATIONAL, N_TOTAL=0)], at(1, 0)),
    Case("Z01", UNCHECKED, [balise(N_TOTAL=0)], shows="role"),
    Case("Z01", FAIL, pair(N_TOTAL=2), shows="3; 2"),
    Case("Z02", PASS, site=at(1, 0, 3, type=SIGNAL, direction="up") + at(2, 9, 12, type="fixed")),
    Case("Z02", FAIL, site=at(1, 0, 3, type=SIGNAL, direction="down")),
    Case("Z02", FAIL, site=at(1, 0, 3, type=SIGNAL, signal_m=-1.5)),
    Case("Z02", FAIL, site=at(1, 0, 3, type="switchable")),
    Case("Z02", NOTHING, site=at(1, 0, 3, type="switchable", mixed_gauge="yes")),
    Case("Z02", UNCHECKED, site=at(1, 0, 3, type=SIGNAL), shows="direction"),
    Case("Z03", PASS, site=at(1, 0, 3)),
    Case("Z03", WARN, site=at(1, 100, 102.3)),
    Case("Z03", WARN, site=at(1, 0, 6)),
    Case("Z03", FAIL, site=at(1, 0, 2.2), shows="2.2 m; 2.3 to 6 m"),
    Case("Z03", FAIL, site=at(1, 6.1, 0)),
    Case("Z04", PASS, site=apart(8, 120)),
    Case("Z04", WARN, site=apart(4.4, 60), shows="normally 8 m"),
    Case("Z04", FAIL, site=apart(4.3, 60), shows="4.3 m; at least 4.4 m"),
    Case("Z04", UNCHECKED, site=apart(100), shows="line_speed_kmh"),
    Case("Z04", FAIL, site=apart(2.5)),
    Case("Z04", WARN, site=apart(3), shows="normally 8 m"),
    Case("Z04", NOTHING, site=at(1, 0, 3, line_speed_kmh=60) + at(2, 4, 7, track="2")),
    Case("Z05", PASS, site=signal(4)),
    Case("Z05", WARN, site=signal(5.1), shows="2.1 m"),
    Case("Z05", WARN, site=signal(2), shows="beyond"),
    Case("Z05", PASS, site=signal(60, role="Gruppensignal")),
    Case("Z05", WARN, site=signal(2, role="Gruppensignal"), shows="beyond"),
    Case("Z05", FAIL, site=signal(4, signal_tracks="1|2"), shows="on track 2; 0; 1"),
    Case("Z06", PASS, site=at(1, 0, 3, mounting=("rack", "steel_sleeper"), mounting_mm=(250, 60))),
    Case("Z06", FAIL, site=at(1, 0, 3, mounting="steel bridge")),
    Case("Z06", FAIL, site=at(1, 0, 3, mounting="steel_sleeper", mounting_mm=50)),
    Case("Z06", WARN, site=at(1, 0, 3, mounting="rack", mounting_mm=0)),
    Case("Z07", PASS, site=changeover()),
    Case("Z07", FAIL, site=changeover(magnet=-49)),
    Case("Z07", WARN, site=changeover(magnet=-49, speed=60)),
    Case("Z07", FAIL, site=changeover(warning=-124), shows="at least 125 m"),
    Case("Z07", FAIL, site=changeover(distant=49)),
    Case("Z07", PASS, site=back_to_magnets("-12.1|53")),
    Case("Z07", FAIL, site=back_to_magnets("-12|53"), shows="km -0.012; 12 m; over 12 m"),
    Case("Z07", FAIL, site=back_to_magnets("-20|52"), shows="49 m; at least 50 m"),
    Case("Z07", FAIL, site=back_to_magnets("-20", to="kontinuierlich")),
    Case("Z07", UNCHECKED, site=back_to_magnets("-20", to=""), shows="changeover_to"),
    Case("Z08", PASS, site=signal(4, role="repeater", detection_limit_m=18)),
    Case("Z08", FAIL, site=signal(4, role="repeater", detection_limit_m=17)),
    Case("Z10", PASS, pair(NID_C=454)),
    Case("Z10", FAIL, pair(NID_C=455), shows="455; 452, 453, 454"),
    Case("Z34", PASS, site=at(1, 0, 3, rack_entry_m=250)),
    Case("Z34", WARN, site=at(1, 0, 3, rack_entry_m=251)),
    Case("Z35", PASS, site=at(1, 0, 3, role="traction", type="fixed")),
    Case("Z35", FAIL, site=at(1, 0, 3, role="traction", type=SIGNAL)),
    Case("Z35", FAIL, site=signal(4, role="traction", type="fixed")),
]


def towards(role, first="distant", distance=1000, direction="up", **columns):
    source = at(1, 0, 3, **({"role": first, "direction": "up", "link_to": 2} | columns))
    return source + at(2, distance, distance + 3, role=role, direction=direction)


def announcing(**columns):
    return at(1, 0, 3, role="other", announces_loop=7, **columns) + at(
        2, 500, 503, role="exit", direction="up", loop_id=7
    )


def steps(*positions):
    return at(1, 0, 3, speed_step_m=801) + [row for p in positions for row in at(p, p)]


LINKING = [
    Case("Z12", PASS, site=at(1, 0, 3, accuracy_m=5) + at(2, 9, role="calibration", accuracy_m=0)),
    Case("Z12", WARN, site=at(1, 0, 3, accuracy_m=63)),
    Case("Z12", FAIL, site=at(1, 0, 3, accuracy_m=64)),
    Case("Z13", PASS, site=towards("main", distance=1025, link_distance_m=1000)),
    Case(
        "Z13", FAIL, site=towards("main", distance=974, link_distance_m=1000), shows="975.0 to 1025"
    ),
    Case("Z13", FAIL, site=towards("main", distance=1026, link_distance_m=1000)),
    Case("Z14", PASS, site=towards("crossing", announces_loop="")),
    Case("Z14", FAIL, site=towards("crossing", link_to="")),
    Case("Z14", FAIL, site=towards("crossing", direction="down")),
    Case("Z14", PASS, site=announcing(link_to=2)),
    Case("Z14", FAIL, site=announcing(link_to=""), shows="loop 7 is announced without linking"),
    Case("Z14", PASS, pair(1, link(hop(2, 500))), announcing()),
    Case("Z14", FAIL, pair(2, marker(), link(hop(1, 97), q_dir=0)), apart(94), shows="loop 1"),
    Case("Z14", UNCHECKED, site=announcing(), shows="link_to"),
    Case("Z15", PASS, site=towards("block")),
    Case("Z15", WARN, site=towards("block", link_to=""), shows="main signal 452/2"),
    Case("Z15", WARN, site=towards("exit", "entry", link_to="")),
    Case("Z15", NOTHING, site=towards("block", "exit", link_to="")),
    Case("Z15", UNCHECKED, site=towards("main", "main", link_to=""), shows="entry, exit or block"),
    Case("Z16", PASS, site=towards("main", link_reaction="Zwangsbremsung")),
    Case("Z16", FAIL, site=towards("crossing", link_reaction="none")),
    Case("Z16", FAIL, pair(1, link(hop(2, 1000, reaction=1))), towards("main"), shows="packet 5"),
    Case("Z16", NOTHING, site=towards("main", direction="down", link_reaction="none")),
    Case("Z16", UNCHECKED, site=towards("main"), shows="link_reaction"),
    Case("Z16", UNCHECKED, site=towards(""), shows="452/2: not checked: needs a value for role"),
    Case("Z17", PASS, site=towards("distant", "exit", link_reaction="none")),
    Case("Z17", FAIL, site=towards("correction", "exit", direction="", link_reaction="trip")),
    Case("Z18", PASS, site=steps(600, 1400)),
    Case("Z18", WARN, site=steps(600, 1401), shows="801 m; up to 800 m"),
    Case("Z18", WARN, pair(1, Q_LINK=0) + pair(2, Q_LINK=0), apart(900), shows="903 m"),
    Case("Z18", WARN, site=steps(), shows="about 200 m before it"),
]


def target(distance, shift, first="distant", **columns):
    """A main signal at `distance` from the group before it."""
    usual = {"role": "main", "danger_point_m": distance + 50, "target_m": distance + shift}
    positions = distance - 4.5, distance - 1.5
    return at(1, 0, role=first) + at(2, *positions, signal_m=distance, **(usual | columns))


def gradients(first, at_200=None):
    rows = [{"position_m": -100, "gradient_permille": first}]
    return rows + [{"position_m": 200, "gradient_permille": at_200}] * (at_200 is not None)


def braking(distance, gradient=-20):
    figures = {"line_speed_kmh": 60, "deceleration_ms2": 0.8, "brake_delay_s": 3}
    return signal(4, role="distant", gradient_permille=gradient, **figures) + at(
        2, distance, distance + 3, role="main", signal_m=distance + 4
    )


def buffer_stop(role, **columns):
    usual = {"signal_m": 300, "target_m": 306, "danger_point_m": 300, "buffer_stop": "yes"}
    return at(1, 0, role="entry", target_m=9, signal_m=9, danger_point_m=9) + at(
        2, 250, role=role, **usual | columns
    )


MARK = {"danger_point_m": 310, "clearance_mark": "yes"}
TARGETS = [
    Case("Z28", PASS, site=target(375, 30)),
    Case("Z28", PASS, site=target(575, 30, "calibration")),
    Case("Z28", FAIL, site=target(376, 30), shows="376 m; at most 375 m"),
    Case("Z28", FAIL, site=target(576, 30, "calibration"), shows="at most 575 m"),
    Case("Z28", FAIL, site=target(300, 31), shows="31 m; at most 30 m"),
    Case("Z28", WARN, site=target(300, 20), shows="20 m; 27 m"),
    Case("Z28", PASS, site=target(600, 0)),
    Case("Z28", WARN, site=buffer_stop("calibration"), shows="buffer stop: this must be declared"),
    Case("Z28", WARN, site=buffer_stop("calibration"), shows="from 452/2; 6 m; 9 m"),
    Case("Z28", FAIL, site=buffer_stop("correction"), shows="without a calibration balise"),
    Case("Z28", FAIL, site=buffer_stop("calibration", buffer_stop="no"), shows="danger point"),
    Case("Z28", FAIL, site=target(300, 27, danger_point_m=320), shows="danger point; 7 m"),
    Case("Z29", PASS, site=at(1, 0, role="calibration", stop_m=30)),
    Case("Z29", WARN, site=at(1, 0, role="calibration", stop_m=71)),
    Case("Z30", PASS, site=target(300, 10, **MARK)),
    Case("Z30", WARN, site=target(300, 27, loop_id=1, **MARK), shows="confirm"),
    Case("Z30", FAIL, site=target(300, 27, loop_id="", **MARK), shows="no loop"),
    # The example of 329.13 m with the antenna at 5 m becomes 336.63 m with it at 12.5 m.
    Case("Z32", PASS, site=braking(337)),
    Case("Z32", FAIL, site=braking(336), shows="at least 336.63 m"),
    Case("Z32", FAIL, site=braking(336, "") + gradients(10, at_200=-20), shows="336.63 m"),
    Case("Z32", FAIL, site=braking(336, 0) + gradients(-20), shows="336.63 m"),
    Case("Z32", FAIL, site=braking(900, gradient=-90), shows="cannot stop"),
    Case("Z41", PASS, site=signal(4, release="manual", danger_point_m=44)),
    Case("Z41", FAIL, site=signal(4, release="draw_up|manual", danger_point_m=43)),
    Case("Z41", FAIL, site=signal(4, release="manual", danger_point_m=43)),
]


def looped(nid_bg=2, **columns):
    usual = {"role": "exit", "direction": "up", "loop_id": 7, "loop_key": 1, "loop_jumper_m": 3}
    usual |= {"loop_start_m": 200, "loop_end_m": 1000, "stop_m": 950, "signal_tracks": ""}
    return at(nid_bg, 1000, 1003, **(usual | {"platform": "yes"} | columns))


NO_LOOP = dict.fromkeys(("loop_id", "loop_key", "loop_start_m", "loop_end_m"), "")
OPPOSITE = {"role": "exit", "direction": "down", "loop_id": 8, "loop_key": 2, "loop_end_m": 3}


def station(announced, start=150):
    return at(1, 3, 0, announces_loop=announced, loop_start_m=start, **OPPOSITE) + looped()


def trailable(types, flag):
    usual = {"signal_m": 1060, "signal_tracks": "1|2"}
    other = looped(3, track="2", type=types, **usual, **NO_LOOP)
    return looped(type=SIGNAL, trailable_points=flag, **usual) + other


LOOPS = [
    Case("Z36", PASS, site=looped()),
    Case("Z36", FAIL, site=looped(loop_start_m=199), shows="801 m; at most 800 m"),
    Case("Z36", WARN, site=looped(loop_jumper_m=2.9)),
    Case("Z36", FAIL, site=looped(loop_start_m=960), shows="stopping place"),
    Case("Z36", FAIL, pair(1, marker(length=801))),
    Case("Z37", PASS, site=station("")),
    Case("Z37", WARN, site=station("", start=250), shows="overlaps"),
    Case("Z37", WARN, site=looped(**NO_LOOP), shows="platform"),
    Case("Z37", FAIL, site=looped(signal_tracks="1|2", **NO_LOOP)),
    Case("Z37", PASS, site=trailable("fixed", "yes")),
    Case("Z37", FAIL, site=trailable("fixed", "no"), shows="no loop on this track"),
    Case("Z37", FAIL, site=trailable(SIGNAL, "yes"), shows="the other a fixed group"),
    Case("Z38", PASS, site=at(1, 0, 3, release="Euroloop")),
    Case("Z38", FAIL, site=at(1, 0, 3, release="loop + manuell"), shows="manual; none"),
    Case("Z38", PASS, site=looped(release="none")),
    Case("Z38", FAIL, site=looped(release="draw-up")),
    Case("Z39", PASS, site=at(1, 0, 3, announces_loop=7) + looped()),
    Case("Z39", PASS, pair(1, marker(7)), at(1, 0, 3) + looped()),
    Case("Z39", FAIL, site=at(1, 0, 3, announces_loop=7) + at(3, 100) + looped(), shows="452/3"),
    Case("Z39", FAIL, site=station("7"), shows="loop 8, of the station track's other direction"),
    Case("Z39", FAIL, site=looped() + looped(3, track="2", loop_id=9), shows="same key"),
    Case("Z39", PARTLY, site=at(1, 0, 3) + looped(), shows="announces_loop"),
]

BOARDS = at(1, 0, 3, role="restriction") + at(2, 400, 397, role="restriction")
CROSSING = at(1, 0, 3, role="crossing", direction="up", crossing_from_m=300, crossing_to_m=310)
DARK = {"distance": 295, "length": 10, "speed": 10}
FURTHER = DARK | {"distance": 445}
TWO_CROSSINGS = [
    row | {"crossing_from_m": "300|450", "crossing_to_m": "310|460"} for row in CROSSING
]


def boards(**header):
    header = {"Q_LINK": 0} | header
    return pair(1, tsr(1), revoke(2, 0), **header) + pair(2, tsr(2), revoke(1, 0), **header)


def light(dark=None, flashing=(NATIONAL,), default=None, **header):
    dark = dark or (tsr(**DARK), NATIONAL)
    aspects = {"dark": dark, "flashing": flashing, "default": default or dark}
    switched = (balise(1, 1, *packets, aspect=name, **header) for name, packets in aspects.items())
    return [balise(1, 0, **header), *switched]


ALWAYS_DARK = [balise(1, 0), *(balise(1, 1, tsr(number), NATIONAL) for number in (1, 2))]

RESTRICTIONS = [
    Case("Z42", PASS, boards(), BOARDS),
    Case("Z42", PARTLY, pair(1, tsr(length=1360)), shows="role"),
    Case("Z42", FAIL, pair(1, tsr(length=1361)), shows="1361 m; at most 1360 m"),
    Case("Z42", FAIL, boards(Q_LINK=1), BOARDS, shows="is linked"),
    Case("Z42", FAIL, boards(), at(1, 0, 3, role="restriction", type=SIGNAL), shows="not fixed"),
    Case("Z42", WARN, boards()[:2], BOARDS[:2], shows="the other way"),
    Case("Z42", WARN, boards()[:2], BOARDS[:2], shows="no packet 66"),
    Case("Z43", PASS, light(), CROSSING),
    Case("Z43", FAIL, light(Q_LINK=0), CROSSING, shows="unlinked"),
    Case("Z43", FAIL, light(dark=[NATIONAL]), CROSSING, shows="packet 65"),
    Case("Z43", FAIL, light(dark=[tsr()]), CROSSING, shows="(dark): packet 44 is missing"),
    Case("Z43", FAIL, light(flashing=[tsr(), NATIONAL]), CROSSING, shows="flashing"),
    Case("Z43", WARN, light(flashing=[authority(), NATIONAL]), CROSSING),
    Case("Z43", WARN, ALWAYS_DARK, CROSSING, shows="flashing"),
    Case("Z44", PASS, light(), CROSSING),
    Case("Z44", FAIL, light([tsr(**DARK | {"speed": 15})]), CROSSING, shows="15 km/h; 10 km/h"),
    Case("Z44", FAIL, light([tsr(**DARK, front=0)]), CROSSING, shows="length"),
    Case("Z44", FAIL, light([tsr(**DARK | {"length": 15})]), CROSSING, shows="295 m to 305 m"),
    Case("Z44", FAIL, light([tsr(**DARK, q_dir=0)]), CROSSING, shows="other direction"),
    Case("Z44", PASS, light([tsr(2, **FURTHER), tsr(**DARK)]), TWO_CROSSINGS),
    Case("Z44", FAIL, light(), TWO_CROSSINGS, shows="at km 0.455 has no restriction"),
    Case("Z44", FAIL, light([tsr(**DARK), tsr(2, **DARK)]), TWO_CROSSINGS, shows="445 m to 455"),
    Case("Z44", FAIL, light([tsr(**DARK), tsr(2, **FURTHER)]), CROSSING, shows="2 belongs to no"),
    Case("Z46", PASS, light(), CROSSING),
    Case("Z46", FAIL, light(default=[NATIONAL]), CROSSING),
    Case("Z46", UNCHECKED, light()[:3], CROSSING),
]


def example(gap, positions=(0, 5, 8.6, 14.6, 17)):
    """The article's group, with the next one `gap` beyond its end."""
    return at(1, *positions, line_speed_kmh=180) + at(2, 17 + gap, 23 + gap, line_speed_kmh=180)


def border(distance, **header):
    header = {"Q_LINK": 0} | header
    return pair(1, transition(distance), **header) + pair(2, transition(), **header)


def limited(**header):
    return pair(1, modes((0, 900), mode=2, speed="160 km/h"), **({"Q_LINK": 0} | header))


def ls_site(**columns):
    return at(
        1,
        0,
        3,
        **{"type": SIGNAL, "direction": "up", "line_speed_kmh": 160, "role": "main"} | columns,
    )


TWO = at(1, 0, 3) + at(2, 500, 503)
DB = [
    Case("D01", PASS, site=at(1, 0, 6, line_speed_kmh=300)),
    Case("D01", FAIL, site=at(1, 0, 2.9, line_speed_kmh=181), shows="at least 3 m"),
    Case("D01", WARN, site=at(1, 0, 12, line_speed_kmh=160)),
    Case("D01", FAIL, site=at(1, 0, 12.1, line_speed_kmh=160)),
    Case("D02", PASS, site=example(10.6)),
    Case("D02", FAIL, site=apart(2.5), shows="at least 2.60 m"),
    Case("D02", UNCHECKED, site=apart(2.6), shows="line_speed_kmh"),
    Case("D02", FAIL, site=example(10.5), shows="10.5 m; at least 10.60 m"),
    # Run the other way, the same gaps leave a backlog of 3 m too: 2.6, 1.6, 3.0, 3.0.
    Case(
        "D02",
        FAIL,
        site=at(3, -30, line_speed_kmh=180) + example(50, (-19.5, -14.5, -10.9, -4.9, -2.5)),
    ),
    Case("D09", PASS, border(505), TWO),
    Case("D09", WARN, border(498), TWO),
    Case("D09", FAIL, border(490), TWO, shows="-10 m"),
    Case("D09", FAIL, border(505)[:2], TWO, shows="no group ahead"),
    Case("D09", FAIL, border(505, Q_LINK=1), shows="is linked"),
    Case("D09", FAIL, border(505, N_TOTAL=2), shows="number of balises"),
    Case("D09", PARTLY, border(505), shows="position_m"),
    Case("D10", PASS, limited(), ls_site()),
    Case("D10", FAIL, limited(Q_LINK=1)),
    Case("D10", FAIL, pair(1, authority(), Q_LINK=0, M_VERSION="1.0"), shows="1.0; from 2.0"),
    Case("D10", FAIL, limited(), ls_site(line_speed_kmh=170)),
    Case("D10", FAIL, limited(), ls_site(direction="down"), shows="passed first"),
    Case("D10", PASS, limited(), ls_site(role="upgrade", signal_m=250)),
    Case("D10", WARN, limited(), ls_site(role="upgrade", signal_m=150)),
]


def slipping(distance, reaction="trip", accuracy=5, **columns):
    link = {"link_reaction": reaction, "link_distance_m": distance, "accuracy_m": accuracy}
    rows = towards("main", distance=distance, **link)
    return rows[:2] + [row | {"slip": "yes", "accuracy_m": 5} | columns for row in rows[2:]]


def calibrated(position, main):
    calibration = at(3, position, role="calibration", direction="up", slip="yes")
    return towards("main", distance=main) + calibration


def designed(*profile, **columns):
    """A main signal at 0 m, the next at 1000 m, and rows of (position, line speed)."""
    columns = {"design_speed_kmh": 90, "accuracy_m": 5, "role": "main", "direction": "up"} | columns
    rows = [{"position_m": at_m, "line_speed_kmh": speed} for at_m, speed in profile]
    last = {"role": "main", "direction": "up", "accuracy_m": 5, "signal_m": 1004}
    return at(1, 0, 3, **columns) + at(2, 1000, 1003, **last) + rows


def graded(steps, values, *profile):
    rows = [{"position_m": at_m, "gradient_permille": value} for at_m, value in profile]
    site = designed(gradient_step_m=steps, gradient_step_permille=values)
    last = {"gradient_step_m": 1000, "gradient_step_permille": -30}
    return site[:2] + [row | last for row in site[2:]] + rows


LINE_SPEEDS = ((0, 90), (200, 80), (400, 70), (600, 30), (800, 90))  # the source's example
EXAMPLE = {"speed_step_m": "200|400|600|800", "speed_step_kmh": "80|70|30|90"}
FIVE = {"speed_step_m": "100|200|300|400|500", "speed_step_kmh": "80|70|60|50|40"}
FALLING = ((0, 5), (500, -10), (950, -25))

PROFILES = [
    # 62 m with 10 % slip count as 68.2 m, and the window ends at 62 + 5 + 1.24 = 68.24 m.
    Case("Z19", PASS, site=slipping(62)),
    Case("Z19", FAIL, site=slipping(63), shows="69.26 m; at least 69.3 m"),
    Case("Z19", PASS, site=slipping(300, accuracy=24)),
    Case("Z19", NOTHING, site=slipping(300, "none")),
    Case("Z19", UNCHECKED, site=towards("main"), shows="column slip"),
    Case("Z12", PASS, site=slipping(300, accuracy=35) + gradients(35)),
    Case("Z12", WARN, site=slipping(300, accuracy=35) + gradients(-35)),
    Case("Z20", PARTLY, site=slipping(300, accuracy=35) + gradients(35)),
    Case("Z20", WARN, site=slipping(300, accuracy=36) + gradients(35), shows="at most 35 m"),
    Case("Z20", PASS, site=designed(*LINE_SPEEDS, **EXAMPLE)),
    Case("Z20", FAIL, site=designed((0, 90), (500, 85)), shows="km 0.500; 90 km/h; at most 85"),
    Case("Z20", PASS, site=designed((0, 85)) + gradients(35)),
    Case("Z20", FAIL, site=designed((0, 80)) + gradients(35), shows="at most 86.4 km/h"),
    Case("Z20", PASS, site=designed((0, 90), (500, 40), speed_step_m=530, speed_step_kmh=40)),
    Case("Z20", FAIL, site=designed((0, 90), (500, 40), speed_step_m=531, speed_step_kmh=40)),
    Case("Z20", UNCHECKED, site=designed((300, 90)), shows="profile of its route"),
    Case("Z21", PASS, site=calibrated(400, 440)),
    Case("Z21", WARN, site=calibrated(400, 439), shows="39 m; 40 m to 50 m"),
    Case("Z21", WARN, site=calibrated(400, 451)),
    Case("Z22", PASS, pair(1, NATIONAL), signal(4)),
    Case("Z22", FAIL, pair(), signal(4, role="distant"), shows="sends no packet 44"),
    Case("Z22", NOTHING, pair(), signal(4, role="correction")),
    Case(
        "Z22",
        FAIL,
        [balise(), balise(1, 1, NATIONAL, aspect="F1"), balise(1, 1, aspect="Halt")],
        shows="(halt): packet 44 is missing",
    ),
    Case("Z24", PASS, site=designed(*LINE_SPEEDS, **EXAMPLE)),
    Case("Z24", WARN, site=designed((0, 100)), shows="below the line speed from km 0.000; 90"),
    Case("Z24", FAIL, site=designed((0, 165), design_speed_kmh=165), shows="at most 160 km/h"),
    Case("Z24", FAIL, site=designed(**FIVE), shows="5; at most 4"),
    Case(
        "Z24",
        WARN,
        site=designed(*((n * 100, 90 - n * 10) for n in range(6))),
        shows="5; at most 4",
    ),
    Case("Z25", PASS, site=designed(train_length="-|-|-|yes", **EXAMPLE)),
    Case("Z25", PASS, site=designed(train_length="no|no|no|Bahnübergang", **EXAMPLE)),
    Case("Z25", FAIL, site=designed(train_length="-|-|-|no", **EXAMPLE), shows="km 0.800"),
    Case("Z25", FAIL, boards(), BOARDS, shows="restriction 1 ends without regard"),
    Case("Z26", PASS, site=graded("0|500|950", "5|-9|-24", *FALLING)),
    Case("Z26", FAIL, site=graded("0|500", "5|-10", *FALLING), shows="-10 ‰; -25 ‰"),
    Case(
        "Z26",
        WARN,
        site=graded("0|950", "5|-25", *FALLING[:1], (500, 3), (600, 5), FALLING[2]),
        shows="km 0.500",
    ),
    Case("Z26", FAIL, site=graded("0|1|2|3", "-25|-27|-25|-27", *FALLING), shows="4; at most 3"),
    Case("Z26", FAIL, site=graded("50", "-25", *FALLING), shows="cover the start"),
    Case("Z26", PARTLY, site=graded("0", "-25"), shows="gradient profile"),
]
