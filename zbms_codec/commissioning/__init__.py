"""Commissioning: check a site's telegrams, compare read-back with design, planning formulas."""

from typing import TYPE_CHECKING

from zbms_codec.commissioning import formulas
from zbms_codec.commissioning.profiles import Profile, Rule, load_profile
from zbms_codec.commissioning.site import Site, SiteBalise, SiteGroup, SiteLink, read_site
from zbms_codec.lazy import exports

if TYPE_CHECKING:
    from zbms_codec.commissioning.changes import Change
    from zbms_codec.commissioning.checking import check
    from zbms_codec.commissioning.comparing import DiffEntry, DiffResult, diff
    from zbms_codec.commissioning.findings import CheckResult, Finding, RuleResult
    from zbms_codec.commissioning.loading import InputFile
else:
    __getattr__ = exports(
        __name__,
        {
            "changes": ("Change",),
            "checking": ("check",),
            "comparing": ("DiffEntry", "DiffResult", "diff"),
            "findings": ("CheckResult", "Finding", "RuleResult"),
            "loading": ("InputFile",),
        },
    )

__all__ = [
    "Change",
    "CheckResult",
    "DiffEntry",
    "DiffResult",
    "Finding",
    "InputFile",
    "Profile",
    "Rule",
    "RuleResult",
    "Site",
    "SiteBalise",
    "SiteGroup",
    "SiteLink",
    "check",
    "diff",
    "formulas",
    "load_profile",
    "read_site",
]
