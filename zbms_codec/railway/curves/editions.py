"""What differs between the editions of SUBSET-026 3.13."""

from typing import NamedTuple

from zbms_codec.errors import InputError


class Rules(NamedTuple):
    """The braking rules of one edition. The on-board's edition decides, not its system version."""

    edition: str
    driver_time_in_indication: bool  # 3.13.9.3.6.2
    preindication_s: float  # A.3.1 of 3.4.0
    reduced_build_up: bool  # A.3.12; comes with a permitted curve that ends at the target
    trip_delay_in_release_speed: bool  # 3.13.9.4.8


# Chapter 3 of 3.6.0 was not available. Its rules are inferred from an open on-board and from the
# recorder's fields. Whether its release speed allows for the trip delay is unknown.
RULES = {
    "3.4.0": Rules("3.4.0", False, 7.0, False, False),
    "3.6.0": Rules("3.6.0", True, 0.0, False, False),
    "4.0.0": Rules("4.0.0", True, 0.0, True, True),
}


def rules_of(edition: str | Rules) -> Rules:
    if isinstance(edition, Rules):
        return edition
    if edition not in RULES:
        raise InputError(f"the known editions are {', '.join(RULES)}, not {edition}", "rules")
    return RULES[edition]
