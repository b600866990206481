"""The names of `zbms_codec.railway` that this package offers too."""

from zbms_codec.railway.groups import SiteBalise, SiteGroup, SiteLink
from zbms_codec.railway.profiles import Profile, Rule, load_profile
from zbms_codec.railway.site import Site
from zbms_codec.railway.site_list.reader import read_site

__all__ = [
    "Profile",
    "Rule",
    "Site",
    "SiteBalise",
    "SiteGroup",
    "SiteLink",
    "load_profile",
    "read_site",
]
