"""Commissioning: check a site's telegrams, compare read-back with design, planning formulas."""

from zbms_codec.commissioning import formulas
from zbms_codec.commissioning.profiles import Profile, Rule, load_profile
from zbms_codec.commissioning.site import Site, SiteBalise, SiteGroup, SiteLink, read_site

__all__ = [
    "Profile",
    "Rule",
    "Site",
    "SiteBalise",
    "SiteGroup",
    "SiteLink",
    "formulas",
    "load_profile",
    "read_site",
]
