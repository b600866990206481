from .profiles import Profile as Profile, Rule as Rule, load_profile as load_profile
from .site import (
    Site as Site,
    SiteBalise as SiteBalise,
    SiteGroup as SiteGroup,
    SiteLink as SiteLink,
)
from .site_list.reader import read_site as read_site
from .windows import ZbmsWindow as ZbmsWindow
