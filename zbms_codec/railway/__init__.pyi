from .groups import SiteBalise as SiteBalise, SiteGroup as SiteGroup, SiteLink as SiteLink
from .profiles import Profile as Profile, Rule as Rule, load_profile as load_profile
from .site import Place as Place, Site as Site
from .site_list.reader import read_site as read_site
from .windows import ZbmsWindow as ZbmsWindow
