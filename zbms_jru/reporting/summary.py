"""The top of a report: its title, the verdict, and the limits that a reader must know at once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from zbms_codec.translation import Text, _, joined, ngettext
from zbms_jru.reporting import finding_text, formatting, sources
from zbms_jru.reporting.findings import TONES, Finding
from zbms_jru.reporting.formatting import MOST_NAMED, listing, moment, sentences, some, vehicle
from zbms_jru.reporting.rows import Row, key_of
from zbms_jru.reporting.sources import Sources
from zbms_jru.reporting.subject import Subject


@dataclass(frozen=True)
class Remark:
    """`section` is the id of the part of the page that has the details."""

    tone: str
    lead: str
    text: str
    section: str = ""


def title(subject: Subject, findings: Sequence[Finding]) -> str:
    several = len(subject.vehicles) > 1
    if several:
        name: str = _("{n} vehicles", n=len(subject.vehicles))
    else:
        engine = subject.vehicles[0]["nid_engine"]
        times = [each.start_s for each in findings] if subject.kind != "selection" else []
        name = formatting.running_as(engine, subject.train_numbers(engine, times))
    if subject.kind == "incident":
        return _("Incident report: {name}", name=name)
    if subject.kind == "trip":
        return _("Trip report: {name}", name=name)
    return _("Fleet report: {name}", name=name) if several else _("Report on {name}", name=name)


def verdict(subject: Subject, findings: Sequence[Finding], remarks: Sequence[Remark]) -> Remark:
    if len(findings) == 1:
        (finding,) = findings
        text = sentences([finding_text.why(finding), *finding_text.doubts(finding)])
        return Remark(finding.tone, finding_text.headline(finding), text)
    if findings:
        tone = min((finding.tone for finding in findings), key=TONES.index)
        text = sentences(list(_overview(findings))) or _("The log shows no brake command.")
        return Remark(tone, _tally(findings), text)
    if any(each["used"] and "brakes" in each["lacks"] for each in subject.files):
        text = _("The source has no brake commands. It shows no balise group fault.")
        return Remark("warning", _("Not known whether the on-board intervened"), text)
    text = _("The log shows no brake command by the on-board and no balise group fault.")
    tone = min((each.tone for each in remarks if each.tone in TONES), key=TONES.index, default="ok")
    if tone in ("error", "warning"):
        text = sentences([text, _("But see below.")])
    return Remark(tone, _("No brake intervention recorded"), text)


def _tally(findings: Sequence[Finding]) -> str:
    brakes = Counter(brake["brake"] for finding in findings for brake in finding.brakes)
    faults = sum(len(finding.faults) for finding in findings)
    unbraked = sum(finding.tripped and not finding.brakes for finding in findings)
    counts = (
        ngettext("{n} emergency brake", "{n} emergency brakes", brakes["emergency"]),
        ngettext("{n} service brake", "{n} service brakes", brakes["service"]),
        ngettext("{n} train trip with no brake", "{n} train trips with no brake", unbraked),
        ngettext("{n} balise group fault", "{n} balise group faults", faults),
    )
    return listing([each for each in counts if not each.startswith("0")])


def _overview(findings: Sequence[Finding]) -> Iterator[str]:
    if tripped := sum(finding.tripped for finding in findings):
        yield ngettext("A train was tripped once.", "A train was tripped {n} times.", tripped)
    if causes := Counter(cause for finding in findings for cause in finding.causes):
        named = [sentences([formatting.words(c), f"({n})"]) for c, n in causes.most_common()]
        yield _("Causes of braking: {causes}.", causes=joined(named))
    if unknown := [
        str(each.number) for each in findings if each.tone != "info" and not each.causes
    ]:
        yield _("The log holds no evidence of a cause for {findings}.", findings=_numbered(unknown))
    if doubtful := [str(each.number) for each in findings if finding_text.doubts(each)]:
        yield _("There is a record in doubt behind {findings}.", findings=_numbered(doubtful))


def _numbered(numbers: Sequence[str]) -> str:
    return ngettext("finding {numbers}", "findings {numbers}", len(numbers), numbers=some(numbers))


def limits(
    subject: Subject, basis: Sources, trips: Sequence[Row], *, linked: bool
) -> Iterator[Remark]:
    """Why the findings may not be all there is. `linked`: some group was held against linking."""
    if losses := [each for each in _losses(basis, trips) if each.plural and each.plural[1]]:
        yield Remark("warning", _("The log is not whole."), sentences(losses), "sources")
    for warning in subject.session.warnings:
        yield Remark("warning", _("The store is not whole."), warning, "sources")
    if basis.conflicts:
        text: str = ngettext(
            "They differ in {n} record. It counts once, and both versions are listed.",
            "They differ in {n} records. Each counts once, and both versions are listed.",
            len(set(map(key_of, basis.conflicts))),
        )
        topics = {row[name] for row in basis.conflicts for name in ("topic", "other_topic")}
        if topics & {"service_brake", "emergency_brake"}:
            text = sentences([text, _("A brake command or release is among them.")])
        yield Remark("warning", _("Downloads disagree."), text, "conflicts")
    if lacks := list(sources.lacks(subject)):
        yield Remark("info", _("The source lacks signals."), sentences(lacks), "sources")
    if trips and not linked:
        text = _(
            "No two groups passed were linked by the log or a site list, so a group that is missing"
            " or misplaced may show only if the on-board recorded it. ZBMS needs --site."
        )
        yield Remark("info", _("Linking could not be compared."), text)


def _losses(basis: Sources, trips: Sequence[Row]) -> Iterator[Text]:
    """Each kind of loss with its count, which may be 0."""
    damage = [gap for gap in basis.gaps if gap["damage"]]
    unread = [gap for gap in damage if basis.files[gap["dump"]]["export_kind"]]
    yield ngettext(
        "Records may be missing in {n} place while the train moves.",
        "Records may be missing in {n} places while the train moves.",
        sum(gap["moving"] for gap in basis.log_gaps),
    )
    yield ngettext(
        "The source files hold {n} damaged byte.",
        "The source files hold {n} damaged bytes.",
        sum(gap["bytes"] for gap in damage) - sum(gap["bytes"] for gap in unread),
    )
    yield ngettext(
        "{n} entry of an export was not understood.",
        "{n} entries of an export were not understood.",
        len(unread),
    )
    yield ngettext(
        "{n} record could not be decoded cleanly.",
        "{n} records could not be decoded cleanly.",
        sum(row["records"] for row in basis.flagged),
    )
    yield ngettext(
        "There is no time in {n} record.", "There is no time in {n} records.", basis.undated
    )
    yield ngettext(
        "The log stops during {n} trip.",
        "The log stops during {n} trips.",
        sum(trip["ended"] == "log_stops" for trip in trips),
    )


def begun_before(subject: Subject, findings: Sequence[Finding]) -> Iterator[Remark]:
    for finding in [each for each in findings if each.start_s < subject.start][:MOST_NAMED]:
        lead = _("Finding {number} began before this period.", number=finding.number)
        text = _("The brake was commanded at {time}, and still held.", time=moment(finding.time))
        yield Remark("info", lead, text)


def brake_tests(subject: Subject) -> Iterator[Remark]:
    if tests := subject.rows("FROM brakes WHERE NOT intervention AND in_period(start)"):
        text = ngettext(
            "{n} command was given and released at standstill in Stand By.",
            "{n} commands were given and released at standstill in Stand By.",
            len(tests),
        )
        yield Remark("ok", _("Brake tests are not counted as findings."), text)


def nearest_brake(subject: Subject) -> Iterator[Remark]:
    """For an incident whose time was given a little wrong."""
    middle = round(500 * (subject.start + subject.end))
    query = "FROM brakes WHERE intervention AND start IS NOT NULL"
    for brake in subject.rows(f"{query} ORDER BY abs(epoch_ms(start) - {middle}) LIMIT 1"):
        text = joined([joined([vehicle(brake["nid_engine"]), moment(brake["start"])]), "."], "")
        yield Remark("info", _("A brake was commanded outside this period."), text)
