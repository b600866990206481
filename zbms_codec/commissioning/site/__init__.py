"""The site list: where every balise lies, what it is for, and the values it was designed with."""

from zbms_codec.commissioning.site.model import Key, Site, SiteBalise, SiteGroup, SiteLink
from zbms_codec.commissioning.site.reader import read_site

__all__ = ["Key", "Site", "SiteBalise", "SiteGroup", "SiteLink", "read_site"]
