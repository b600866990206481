"""Every cause, and beside it a log that looks like it and must not give it."""

import pytest

from tests.jru.analyses.logs import BOTH, NOMINAL, NONE, REVERSE, Cases, link, linking
from zbms_codec.files.yaml_files import load_spec
from zbms_jru.editions import EDITIONS, code_rows

cases = Cases()
CSM, TSM, RSM = 0, 1, 2
NORMAL, WARNING, INTERVENTION = 0, 3, 4

# Cause: the bit of SUBSET-027 4.2.4.23, the mode before, and how the train is braked.
BY_STATUS = {
    "balise_error": (1, "FS", "service"),
    "radio_loss": (3, "FS", "trip"),
    "runaway_movement": (6, "SB", "emergency"),
    "national_trip": (7, "SN", "trip"),
    "trackside_incompatible": (9, "FS", "trip"),
    "train_data_changed": (10, "FS", "service"),
    "passed_end_of_authority": (12, "FS", "trip"),
    "no_authority_at_transition": (13, "UN", "trip"),
    "sr_distance_exceeded": (14, "SR", "trip"),
    "sh_stop_order": (15, "SH", "trip"),
    "sr_stop_order": (16, "SR", "trip"),
    "emergency_stop": (17, "FS", "trip"),
    "reversing_distance_exceeded": (18, "RV", "emergency"),
    "no_track_description": (19, "FS", "trip"),
    "post_trip_distance_exceeded": (25, "PT", "service"),
    "consist_length_lost": (31, "SM", "service"),
}


def braked(log, how):
    return log.trip() if how == "trip" else log.brake(how)


def begin(log, mode):
    log.mode = mode
    return log.wait(5)


def pair(name, cause, hit, miss, edition="4.0.0"):
    cases.add(name, [cause], hit, edition)
    cases.add(f"{name}, near miss", ["unknown"], miss, edition)


def by_status(cause, bit, mode, how):
    pair(
        cause,
        cause,
        lambda log: braked(begin(log, mode), how).wait(0.15).status(bit),
        # Shown for 8 s already, and written again beside a harmless message.
        lambda log: braked(begin(log, mode).status(bit).wait(8), how).status(bit, 4),
    )


def by_monitoring(cause, kind, edition):
    pair(
        f"{cause} in {edition}",
        cause,
        lambda log: log.monitoring(kind, INTERVENTION).brake("emergency"),
        lambda log: log.monitoring(kind, WARNING).brake("emergency"),
        edition,
    )


def by_stop_packet(cause, mode, stop, proceed):
    pair(
        f"{cause} by its packet",
        cause,
        lambda log: begin(log, mode).group(7, {"Q_DIR": NOMINAL} | stop).trip(),
        lambda log: begin(log, mode).group(7, {"Q_DIR": NOMINAL} | stop | proceed).trip(),
    )
    cases.add(
        f"{cause} for the other direction",
        ["unknown"],
        lambda log: begin(log, mode).group(7, {"Q_DIR": REVERSE} | stop).trip(),
    )


def stm(log, flags):
    return log.add("stm", NID_STMX=6, NID_STMEVENT=1, STM_SYSTEM_STATUS_MESSAGE=flags)


def text_packet(words, confirm):
    never = {"M_MODETEXTDISPLAY": 15, "M_LEVELTEXTDISPLAY": 5}
    return {
        **{"packet": 72, "Q_DIR": BOTH, "Q_SCALE": 1, "Q_TEXTCLASS": 1, "Q_TEXTDISPLAY": 0},
        **{"D_TEXTDISPLAY": 0, "L_TEXTDISPLAY": 400, "T_TEXTDISPLAY": 1023, **never},
        **{f"{name}#2": value for name, value in never.items()},
        **{"Q_TEXTCONFIRM": confirm, "Q_CONFTEXTDISPLAY": 0, "Q_TEXTREPORT": 0},
        "L_TEXT": [{"X_TEXT": ord(each)} for each in words],
    }


def shown(log, confirm):
    return log.group(7, text_packet("Slow", confirm)).text("Slow").wait(20)


def announced(log, reaction):
    return log.group(1, linking(link(200, 2, reaction))).to(215)


for cause, row in BY_STATUS.items():
    by_status(cause, *row)

# The same code of M_SDMTYPE is another kind of monitoring in 3.1.0.
by_monitoring("overspeed", CSM, "4.0.0")
by_monitoring("braking_curve", TSM, "4.0.0")
by_monitoring("release_speed", 2, "4.0.0")
by_monitoring("braking_curve", 2, "3.1.0")
by_monitoring("release_speed", 3, "3.1.0")

AUTHORITY = {"packet": 12, "Q_SCALE": 1, "V_MAIN": 0, "V_EMA": 0, "T_EMA": 1023, "N_ITER": []}
AUTHORITY |= {"L_ENDSECTION": 0, "Q_SECTIONTIMER": 0, "Q_ENDTIMER": 0}
AUTHORITY |= {"Q_DANGERPOINT": 0, "Q_OVERLAP": 0}
INFILL = {"packet": 136, "Q_DIR": NOMINAL, "Q_NEWCOUNTRY": 0, "NID_BG": 8}
by_stop_packet("passed_end_of_authority", "FS", AUTHORITY, {"V_MAIN": 8})
by_stop_packet("sr_stop_order", "SR", {"packet": 137, "Q_SRSTOP": 0}, {"Q_SRSTOP": 1})
by_stop_packet("sh_stop_order", "SH", {"packet": 132, "Q_ASPECT": 0}, {"Q_ASPECT": 1})
cases.add(
    "a trip order as infill",
    ["unknown"],
    lambda log: log.group(7, INFILL, AUTHORITY | {"Q_DIR": NOMINAL}).trip(),
)

pair(
    "emergency stop message",
    "emergency_stop",
    lambda log: log.radio(16, NID_EM=1).trip(),
    lambda log: log.radio(18, NID_EM=1).trip(),
)
pair(
    "linking error",
    "linking_error",
    lambda log: announced(log, 1).error(2, 0).brake("service"),
    lambda log: announced(log, NONE).error(2, 0).wait(2).brake("service"),
)
pair(
    "message error",
    "balise_error",
    lambda log: log.brake("service").wait(3).error(9, 2),
    lambda log: log.brake("service").wait(6).error(9, 2),
)
pair(
    "system failure",
    "system_failure",
    lambda log: log.set(mode="SF").brake("emergency"),
    lambda log: log.set(mode="IS").brake("emergency"),
)
pair(
    "odometer",
    "odometer_failure",
    lambda log: log.add("odometer_error", M_ERROR=10).set(mode="SF").brake("emergency"),
    lambda log: log.add("odometer_error", M_ERROR=9).brake("emergency"),
)
pair(
    "radio error",
    "radio_loss",
    lambda log: log.add("radio_error", NID_C=1, NID_RBC=1, M_ERROR=5).brake("service"),
    lambda log: log.add("radio_error", NID_C=1, NID_RBC=1, M_ERROR=4).brake("service"),
)
pair(
    "national system",
    "national_system",
    lambda log: stm(begin(log, "SN"), 1).brake("emergency"),
    lambda log: stm(begin(log, "SN"), 2).brake("emergency"),
)
pair(
    "national trip at a level switch",
    "national_trip",
    lambda log: stm(begin(log, "SN"), 1).trip(),
    lambda log: begin(log, "FS").status(7).trip(),
)
pair(
    "mode change",
    "mode_not_acknowledged",
    lambda log: log.set(mode="OS").wait(5).brake("service").wait(2).driver(0).brake("service", 0),
    lambda log: log.set(mode="OS").wait(3).driver(0).wait(2).brake("service"),
)
pair(
    "level change",
    "level_not_acknowledged",
    lambda log: log.set(level="0", mode="UN").wait(5).brake("service"),
    lambda log: log.driver(6).wait(9).set(level="0", mode="UN").wait(5).brake("service"),
)
cases.add(
    "long after a mode change",
    ["unknown"],
    lambda log: log.set(mode="OS").wait(20).brake("service"),
)
pair(
    "text, service brake",
    "text_not_acknowledged",
    lambda log: shown(log, 2).brake("service"),
    lambda log: shown(log, 2).driver(23).brake("service"),
)
pair(
    "text, emergency brake",
    "text_not_acknowledged",
    lambda log: shown(log, 3).brake("emergency"),
    lambda log: shown(log, 1).brake("emergency"),
)
pair(
    "power-up",
    "no_power",
    lambda log: log.power_up().brake("emergency").wait(9).brake("emergency", 0),
    lambda log: log.power_up().wait(4).brake("emergency"),
)
pair(
    "post trip without its message",
    "post_trip_distance_exceeded",
    lambda log: log.set(mode="PT", kmh=18).wait(40).brake("service"),
    lambda log: log.set(mode="PT", kmh=18).wait(20).brake("service"),
    "3.3.0",
)
pair(
    "Baseline 2 event",
    "runaway_movement",
    lambda log: log.add("event", M_EVENTS=3).brake("emergency"),
    lambda log: log.add("event", M_EVENTS=5).brake("emergency"),
    "2.3.0",
)
pair(
    "Baseline 2 speeds",
    "overspeed",
    lambda log: log.add("mrsp", V_MRSP=12).add("permitted_speed", V_PERMITTED=12).brake("service"),
    lambda log: log.add("mrsp", V_MRSP=14).add("permitted_speed", V_PERMITTED=14).brake("service"),
    "2.3.0",
)
cases.add(
    "Baseline 2 curve",
    ["braking_curve"],
    lambda log: log.add("mrsp", V_MRSP=16).add("permitted_speed", V_PERMITTED=12).brake("service"),
    "2.3.0",
)

# M_ERROR 6 and 7 changed their meaning after Baseline 2.
for edition, code, cause in (
    ("3.3.0", 7, "linking_error"),
    ("2.3.0", 7, "system_failure"),
    ("3.3.0", 6, "system_failure"),
    ("2.3.0", 6, "unknown"),
    ("3.3.0", 8, "linking_error"),
):
    cases.add(
        f"M_ERROR {code} in {edition}",
        [cause],
        lambda log, code=code: log.error(9, code).brake("emergency"),
        edition,
    )


@cases.case("level_not_acknowledged")
def a_brake_that_was_due_before_an_error(log):
    log.set(level="0", mode="UN").wait(5).brake("service").wait(2).error(9, 2)


@cases.case("linking_error")
def an_inferred_fault_says_which_read_error(log):
    announced(log, 1).brake("service").status(1)


@cases.case("unknown")
def an_inferred_fault_alone_is_no_evidence(log):
    announced(log, 1).brake("service")


@cases.case("unknown", "overspeed", "unknown", "overspeed")
def a_speed_between_two_margins(log):
    """At 80 km/h the warning comes above 84, the service brake above 85.5, the other above 87.5."""
    for kmh, brake in ((85, "service"), (86, "service"), (87, "emergency"), (88, "emergency")):
        log.set(kmh=kmh).monitoring(CSM, WARNING).brake(brake).wait(1).brake(brake, 0).wait(10)


@cases.case("unknown")
def an_intervention_that_is_over(log):
    log.monitoring(CSM, INTERVENTION).wait(1).monitoring(CSM, NORMAL).wait(1).brake("service")


@cases.case("balise_error", "unknown")
def evidence_of_the_command_before(log):
    log.error(9, 2).brake("service").wait(1).brake("service", 0).wait(2).brake("service")


@cases.case("unknown", "radio_loss")
def evidence_of_the_command_after(log):
    log.brake("service").wait(3).trip().status(3)


@cases.case("braking_curve", "unknown")
def speed_does_not_explain_a_trip(log):
    log.monitoring(TSM, INTERVENTION).brake("service").wait(2).trip()


@cases.case("radio_loss")
def a_message_that_went_and_came_again(log):
    log.status(3).wait(20).status().wait(20).brake("service").status(3)


@cases.case("brake_test", "brake_test")
def tested_at_start_up(log):
    log.power_up().wait(8).brake("service").wait(3).brake("service", 0)
    log.wait(2).brake("emergency").wait(3).brake("emergency", 0)


@cases.case("unknown", "runaway_movement")
def no_test_outside_stand_by_or_with_a_reason(log):
    log.set(kmh=0).brake("service").wait(3).brake("service", 0).wait(20).set(mode="SB")
    log.status(6).brake("emergency").wait(3).brake("emergency", 0)


def interface(log, service_brake):
    names = "Q_SERVICEBRAKEFEEDBACK M_REGENERATIVEBRAKE M_EDDYCURRENTBRAKE M_MAGNETICSHOEBRAKE"
    names += " M_ELECTROPNEUMATICBRAKE Q_SPECADDBRAKEINDADH Q_TRACTIONCUTOFFINTERFACE"
    others = dict.fromkeys(names.split(), 0)
    return log.add("brake_interface", Q_SERVICEBRAKEINTERFACE=service_brake, **others)


@cases.case("train_data_changed", "mode_not_acknowledged", "overspeed")
def emergency_brake_for_want_of_a_service_brake(log):
    interface(log, 0).wait(10).status(10).brake("emergency").wait(3).brake("emergency", 0).status()
    log.wait(20).set(mode="OS").wait(5).brake("emergency").wait(3).brake("emergency", 0).driver(0)
    log.wait(20).monitoring(CSM, NORMAL, permitted=66).wait(10).brake("emergency")


@cases.case("unknown")
def emergency_brake_beside_a_service_brake(log):
    interface(log, 1).wait(10).status(10).brake("emergency")


@cases.case("unknown")
def no_acknowledgement_is_due_between_levels_1_and_2(log):
    log.set(level="2").wait(5).brake("service")


@cases.case("braking_curve", "braking_curve")
def evidence_at_the_command_beats_a_trip_just_after(log):
    log.wait(5).brake("service").brake("emergency").monitoring(TSM, INTERVENTION)
    log.wait(0.15).set(mode="TR").status(12)


@cases.case("passed_end_of_authority")
def a_trip_in_the_same_cycle_beats_the_intervention(log):
    log.wait(5).monitoring(TSM, INTERVENTION).trip().status(12)


@cases.case("runaway_movement")
def evidence_at_the_command_beats_a_higher_rank_within_the_second(log):
    log.wait(5).status(6).brake("service").wait(0.6).status(3, 6)


@pytest.fixture(scope="module")
def brakes(tmp_path_factory):
    return cases.rows(cases.store(tmp_path_factory.mktemp("causes")), "brakes")


@pytest.mark.parametrize("name", cases.cases)
def test_cause(brakes, name):
    assert [row["cause"] for row in brakes[name]] == cases.expected[name]
    for row in brakes[name]:
        assert any(each["cause"] == row["cause"] for each in row["evidence"]) == (
            row["cause"] != "unknown"
        )


def test_every_cause_has_a_case():
    tested = {cause for causes in cases.expected.values() for cause in causes}
    assert tested == {*load_spec("operating/brake_causes.yaml"), "unknown"}


def test_every_label_in_the_tables_is_one_of_an_edition():
    causes = load_spec("operating/brake_causes.yaml").values()
    labels = {
        *(each["code"] for cause in causes for each in cause["indicators"] if "code" in each),
        *(each["label"] for each in load_spec("operating/group_errors.yaml")),
        *load_spec("operating/thresholds.yaml")["brake_acknowledgements"],
    }
    assert labels <= {code.label for edition in EDITIONS for code in code_rows(edition)}
