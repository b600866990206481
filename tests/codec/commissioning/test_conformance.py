"""The telegrams of the Amsterdam-Utrecht line, in service: every finding has its reason."""

import json
import re

from tests.codec.commissioning.build import write_site
from zbms_codec.bits import from_hex
from zbms_codec.commissioning import check
from zbms_codec.language import parse


def line(reference):
    text = (reference / "public" / "openetcs_amsterdam_utrecht.jsonl").read_text(encoding="utf-8")
    records = [r for r in map(json.loads, text.splitlines()) if r["kind"] == "balise"]
    rows = []
    for record in records:
        header = dict(record["fields"][:10])
        rows.append(
            {name.lower(): header[name] for name in ("NID_C", "NID_BG", "N_PIG")}
            | {"track": 1, "position_m": re.search(r"(\d+)m$", record["id"])[1]}
        )
    return records, rows


def test_findings_are_the_known_defects_of_the_published_data(reference, tmp_path):
    records, rows = line(reference)
    messages = [parse(from_hex(record["hex"], record["nbits"])) for record in records]
    result = check(messages, site=write_site(tmp_path, rows))
    assert result.summary.startswith("196 telegrams of 98 groups")

    # The published field lists of seven telegrams end without packet 255.
    defective = {
        ("T03", row["nid_bg"], row["n_pig"], "bit 50: packet 255 is missing")
        for record, row in zip(records, rows, strict=True)
        if record.get("defects") == ["no packet 255 at the end"]
    }
    faults = [f for f in result.findings if f.severity != "info"]
    assert {(f.rule, f.nid_bg, f.n_pig, f.message) for f in faults} == defective
    assert len(faults) == 7

    # The rest says what the data lack: shaped bits, line speeds and balise types.
    assert {f.rule: f.message.partition("needs ")[2] for f in result.findings[7:]} == {
        **{f"C0{n}": "shaped telegrams, not user data" for n in range(1, 8)},
        "G08": "the site list column line_speed_kmh",
        "G09": "the site list column line_speed_kmh",
        "G10": "the site list column line_speed_kmh",
        "S04": "the site list column type",
    }
    # Every group is a duplicated pair, so a packet sent by both is no repetition.
    status = {each.rule.id: each.status for each in result.rules}
    assert status["G03"] == status["G06"] == "passed"
