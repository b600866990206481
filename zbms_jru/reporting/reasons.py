"""Why a brake was commanded and what was wrong with a balise group, in plain words."""

from zbms_jru.reporting import phrases
from zbms_jru.reporting.phrases import Row, metres

NO_CAUSE = "The log holds no evidence of a cause."

# One sentence for each cause in specs/operating/brake_causes.yaml.
CAUSES = {
    "odometer_failure": "The odometer failed, or became too inaccurate to be safe.",
    "system_failure": "The on-board equipment had a safety-critical fault.",
    "emergency_stop": "The train received an emergency stop.",
    "passed_end_of_authority": "The train passed the end of its movement authority.",
    "linking_error": "A balise group did not agree with the linking that announced it.",
    "balise_error": "A balise group could not be read properly.",
    "radio_loss": "Radio contact with the trackside was lost for too long.",
    "trackside_incompatible": "The trackside uses a system version that the on-board cannot read.",
    "no_track_description": "The on-board had no speed or gradient profile for this track.",
    "sr_stop_order": "The train passed a group that it may not pass in Staff Responsible.",
    "sr_distance_exceeded": "The train ran farther than allowed in Staff Responsible.",
    "sh_stop_order": "The train passed a group that it may not pass in Shunting.",
    "no_authority_at_transition": "The train changed level without a movement authority.",
    "national_trip": "The national train protection system tripped the train.",
    "national_system": "The national train protection system demanded the brake, or failed.",
    "runaway_movement": "The train moved when it had to stand, or in a direction not allowed.",
    "reversing_distance_exceeded": "The train reversed farther than allowed.",
    "post_trip_distance_exceeded": "The train set back farther than allowed after a train trip.",
    "train_data_changed": "The train data were changed from outside the on-board.",
    "consist_length_lost": "The safe length of the train was no longer known.",
    "release_speed": "The train was above the release speed near the end of its authority.",
    "braking_curve": "The train was too fast for the stop or the lower speed ahead.",
    "overspeed": "The train was above the permitted speed.",
    "mode_not_acknowledged": "The log shows no acknowledgement of the mode change in time.",
    "level_not_acknowledged": "The log shows no acknowledgement of the level change in time.",
    "text_not_acknowledged": "The log shows no acknowledgement of a text that needed one.",
    "no_power": "The brake was still on from when the on-board had no power.",
}
GROUP_CAUSES = ("linking_error", "balise_error")

KINDS = {
    "missing": "was not found where expected",
    "early": "was read earlier than expected",
    "late": "was read later than expected",
    "wrong_direction": "was passed in the opposite direction to the one announced",
    "incomplete": "was not read whole",
    "inconsistent": "gave telegrams that contradict each other or hold invalid values",
    "double_repositioning": "was a second repositioning group where one was expected",
    "unknown": "had a fault whose kind the log does not show",
}
_SOURCES = {
    "balise": "Linking from a balise group",
    "radio": "Linking received by radio",
    "infill": "Linking received as infill",
    "site": "The site list",
}
_REACTIONS = {"trip": "a train trip", "service_brake": "the service brake", "none": "no brake"}


def cause(name: str) -> str:
    return CAUSES.get(name, f"The cause was: {phrases.words(name)}.")


def fault(row: Row) -> str:
    name = phrases.group(row)
    subject = f"Balise group {name}" if name else "A balise group that the log does not name"
    if row["kind"] in ("early", "late") and None not in (row["measured_m"], row["expected_m"]):
        off = row["measured_m"] - row["expected_m"]
        side = "later" if off > 0 else "earlier"
        return f"{subject} was read {metres(abs(off))} {side} than expected."
    return f"{subject} {KINDS.get(row['kind'], 'was ' + phrases.words(row['kind']))}."


def fault_details(row: Row) -> str:
    """What was announced and measured, who says that it is a fault, and what followed."""
    said = []
    if row["expected_m"] is not None:
        base = phrases.group(row, "from_")
        text = f"{_SOURCES.get(row['source'], 'Linking')} put it {metres(row['expected_m'])}"
        text += f" after group {base}" if base else " ahead"
        if row["window_start_m"] is not None and row["window_end_m"] is not None:
            window = f"{metres(row['window_start_m'])} and {metres(row['window_end_m'])}"
            text += f", so it was expected between {window}"
        said.append(text + ".")
    if row["measured_m"] is not None:
        said.append(f"It was read at {metres(row['measured_m'])}.")
    if row["recorded"]:
        said.append(f"The on-board recorded the error (M_ERROR {row['m_error']}).")
    else:
        said.append("This is inferred: the log holds no error record for it.")
    due, seen = (_REACTIONS.get(row[name]) for name in ("reaction", "observed_reaction"))
    if due != seen:
        said.append(f"The reaction laid down is {due}, but the log shows {seen}.")
    elif row["reaction"] == "none":
        said.append("No brake followed.")
    return " ".join(said)
