from . import formulas as formulas
from .changes import Change as Change
from .checking import CheckResult as CheckResult, check as check
from .comparison import DiffEntry as DiffEntry, DiffResult as DiffResult, diff as diff
from .deviations import Deviation as Deviation
from .findings import Finding as Finding, RuleResult as RuleResult
from .input_files import InputFile as InputFile
from .railway_names import (
    Profile as Profile,
    Rule as Rule,
    Site as Site,
    SiteBalise as SiteBalise,
    SiteGroup as SiteGroup,
    SiteLink as SiteLink,
    load_profile as load_profile,
    read_site as read_site,
)
