"""Why a brake was commanded and what was wrong with a balise group, in plain words."""

from zbms_jru.analyses.brake_causes import sentences
from zbms_jru.reporting import phrases
from zbms_jru.reporting.phrases import Row, metres

NO_CAUSE = "The log holds no evidence of a cause."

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
    return sentences().get(name, f"The cause was: {phrases.words(name)}.")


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
