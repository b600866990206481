"""The telegrams of the Amsterdam-Utrecht line, in service: every finding has its reason."""

import json
import re
from collections import Counter

from bitarray import frozenbitarray

from tests.codec.commissioning.build import write_leu, write_site
from zbms_codec import decode_all
from zbms_codec.bits import from_hex
from zbms_codec.commissioning import check, diff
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


def test_the_compilers_files_agree_with_their_designs(reference, tmp_path):
    """No LEU design is among the samples: one is made from the compiler's own user data."""
    folder = reference / "telegram_files" / "alstom_compiler"
    for test in ("N1", "N2", "N3", "N4", "N5"):
        design, loaded = (next((folder / test).glob(each)) for each in ("*.xml", "*.tgm"))
        assert diff(design, loaded).verdict == "passed"
    uses = Counter(frozenbitarray(each.bits) for each in decode_all(folder / "leu/TELGEN_1.udf"))
    default, *aspects = (bits for bits, _ in uses.most_common())  # it fills the unused slots
    design = write_leu(tmp_path, default, {f"{n:02b}XX": bits for n, bits in enumerate(aspects)})
    assert diff(design, folder / "leu" / "telgen_1.TGM").verdict == "passed"
    assert not diff(design, folder / "leu" / "telgen_2.TGM").ok
    status = {each.rule.id: each.status for each in check(design).rules}
    assert (status["G11"], status["G12"]) == ("passed", "passed")
