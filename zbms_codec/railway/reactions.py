"""The linking reaction, Q_LINKREACTION (SUBSET-026 7.5.1), and its two sets of names.

Site lists and planning rules call code 0 `emergency_brake`. The recorder views and the simulator
call it `trip`. Each tuple is indexed by the code.
"""

PLANNING_REACTIONS = ("emergency_brake", "service_brake", "none")
RECORDER_REACTIONS = ("trip", "service_brake", "none")


def recorder_reaction(planning_name: str | None) -> str | None:
    """The name that the recorder views give to a site list's reaction; None stays None."""
    if planning_name is None:
        return None
    return RECORDER_REACTIONS[PLANNING_REACTIONS.index(planning_name)]
