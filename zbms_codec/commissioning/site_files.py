"""A site's files, given together: which is which, and what `check` and `diff` say of them."""

from collections.abc import Sequence
from itertools import islice, zip_longest
from pathlib import Path

from zbms_codec.commissioning.checking import CheckResult, check
from zbms_codec.commissioning.comparison import DiffResult, diff
from zbms_codec.commissioning.deviations import read_deviations
from zbms_codec.commissioning.input_files import InputSet
from zbms_codec.errors import InputError, ZbmsError
from zbms_codec.language import Layouts
from zbms_codec.railway.profiles import ProfileSource
from zbms_codec.railway.site_list.reader import read_site

READBACK, DESIGN, SITE, DEVIATIONS, UNUSED = ROLES = (
    "read-back",
    "design",
    "site list",
    "accepted deviations",
    "not used",
)
_SAMPLE = 50  # entries of a file; damage at its start must not hide that it holds telegrams


def check_site_files(
    files: Sequence[Path], stated: Sequence[str], *, profile: ProfileSource, layouts: Layouts | None
) -> tuple[list[str], dict[str, CheckResult | DiffResult]]:
    """The role of each file, as `stated` or else by its content, and the results by their titles.

    The read-back is checked, or the design if there is none. If there are both, they are also
    compared. Without either there is no result.
    """
    pairs = zip_longest(files, stated[: len(files)])
    roles = [role or _role_of(file, layouts) for file, role in pairs]
    having = {
        role: [f for f, own in zip(files, roles, strict=True) if own == role] for role in ROLES
    }
    for role in (SITE, DEVIATIONS):
        if len(having[role]) > 1:
            names = ", ".join(file.name for file in having[role])
            raise InputError(f"only one file can be the {role}", names)
    site, accepted = (next(iter(having[role]), None) for role in (SITE, DEVIATIONS))
    results: dict[str, CheckResult | DiffResult] = {}
    if telegrams := having[READBACK] or having[DESIGN]:
        results["Check"] = check(
            telegrams, site=site, profile=profile, layouts=layouts, accepted=accepted
        )
    if having[READBACK] and having[DESIGN]:
        results["Comparison"] = diff(having[DESIGN], having[READBACK], site=site, layouts=layouts)
    return roles, results


def _role_of(file: Path, layouts: Layouts | None) -> str:
    telegrams = InputSet(READBACK, file, layouts, {})
    if any(message.kind and message.complete for message in islice(telegrams, _SAMPLE)):
        return DESIGN if telegrams.designs else READBACK
    for role, holds_entries in (
        (DEVIATIONS, lambda: read_deviations(file).entries),
        (SITE, lambda: read_site(file).groups),
    ):
        try:
            if holds_entries():
                return role
        except ZbmsError:
            continue
    return UNUSED
