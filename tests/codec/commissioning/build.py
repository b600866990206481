"""Small telegrams and site lists for the tests of the rules."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from zbms_codec import Origin
from zbms_codec.airgap import fill
from zbms_codec.api import build_message
from zbms_codec.commissioning import check
from zbms_codec.language import parse

STATION = Path(__file__).parents[3] / "fixtures" / "station"


def balise(nid_bg=1, n_pig=0, *packets, aspect="", **header):
    usual = {"M_VERSION": "2.0", "N_TOTAL": 1, "M_DUP": 0, "M_MCOUNT": 255, "NID_C": 452}
    header = usual | {"Q_LINK": 1, "NID_BG": nid_bg, "N_PIG": n_pig} | header
    message = build_message({"kind": "balise", "header": header, "packets": list(packets)})
    return replace(message, origin=Origin(labels={"aspect": aspect}))


def pair(nid_bg=1, *packets, **header):
    """A group of two, with the packets in the first balise."""
    return [balise(nid_bg, 0, *packets, **header), balise(nid_bg, 1, **header)]


def loop(nid_loop=1, *packets, aspect=""):
    header = {"M_VERSION": "2.0", "NID_C": 452, "NID_LOOP": nid_loop}
    message = build_message({"kind": "loop", "header": header, "packets": list(packets)})
    return replace(message, origin=Origin(labels={"aspect": aspect}))


def patched(message, offset, bits):
    changed = message.bits.copy()
    for index, bit in enumerate(bits):
        changed[offset + index] = int(bit)
    return parse(changed)


def packet(number, q_dir=1, **fields):
    return {"packet": number, "Q_DIR": q_dir, **fields}


def listing(number, rows, q_dir=1):
    return packet(number, q_dir, Q_SCALE=1, **rows[0], N_ITER=rows[1:])


def hop(nid_bg, distance, orientation=1, reaction=0, accuracy=5):
    return {
        "D_LINK": distance,
        "Q_NEWCOUNTRY": 0,
        "NID_BG": nid_bg,
        "Q_LINKORIENTATION": orientation,
        "Q_LINKREACTION": reaction,
        "Q_LOCACC": accuracy,
    }


def link(*hops, q_dir=1):
    return listing(5, list(hops), q_dir)


def tsr(number=1, distance=100, length=200, speed=40, front=1, q_dir=1):
    values = {"D_TSR": distance, "L_TSR": length, "Q_FRONT": front, "V_TSR": f"{speed} km/h"}
    return packet(65, q_dir, Q_SCALE=1, NID_TSR=number, **values)


def revoke(number=1, q_dir=1):
    return packet(66, q_dir, NID_TSR=number)


def authority(length=1000, sections=(), danger=None, speed="80 km/h"):
    end = {"Q_DANGERPOINT": 1, "D_DP": danger, "V_RELEASEDP": "0 km/h"} if danger else {}
    return packet(
        12,
        Q_SCALE=1,
        V_MAIN=speed,
        V_EMA="0 km/h",
        T_EMA=0,
        N_ITER=[{"L_SECTION": each, "Q_SECTIONTIMER": 0} for each in sections],
        L_ENDSECTION=length,
        Q_SECTIONTIMER=0,
        Q_ENDTIMER=0,
        Q_OVERLAP=0,
        **({"Q_DANGERPOINT": 0} | end),
    )


def gradient(length=1000, start=0):
    rows = [(start, 3), (length - start, "end of profile")]
    return listing(21, [{"D_GRADIENT": d, "Q_GDIR": 1, "G_A": g} for d, g in rows])


def speeds(length=1000, categories=0):
    others = [{"Q_DIFF": 0, "NC_CDDIFF": 0, "V_DIFF": "90 km/h"}] * categories
    last = {"D_STATIC": length, "V_STATIC": "end of profile", "Q_FRONT": 0}
    first = {"D_STATIC": 0, "V_STATIC": "80 km/h", "Q_FRONT": 0, "N_ITER": others}
    return packet(27, Q_SCALE=1, **first, **{"N_ITER#2": [last]})


def modes(*areas, mode=0, speed="40 km/h"):
    usual = {"M_MAMODE": mode, "V_MAMODE": speed, "L_ACKMAMODE": 0, "Q_MAMODE": 0}
    return listing(80, [{"D_MAMODE": d, "L_MAMODE": length, **usual} for d, length in areas])


def infill(nid_bg, q_dir=1):
    return packet(136, q_dir, Q_NEWCOUNTRY=0, NID_BG=nid_bg)


def marker(nid_loop=1, distance=100, length=200, code=1):
    values = {"D_LOOP": distance, "L_LOOP": length, "Q_LOOPDIR": 1, "Q_SSCODE": code}
    return packet(134, Q_SCALE=1, NID_LOOP=nid_loop, **values)


def transition(distance="now"):
    return packet(41, Q_SCALE=1, D_LEVELTR=distance, M_LEVELTR=2, L_ACKLEVELTR=0)


NATIONAL = packet(44, NID_XUSER=511)
DEFAULT = packet(254, 2)


def at(nid_bg, *positions, **columns):
    """The site list rows of one group. A tuple gives each balise its own value."""
    usual = {"nid_c": 452, "nid_bg": nid_bg, "track": "1"} | columns
    return [
        {name: value[n_pig] if isinstance(value, tuple) else value for name, value in usual.items()}
        | {"n_pig": n_pig, "position_m": position}
        for n_pig, position in enumerate(positions)
    ]


def write_site(folder, rows):
    columns = list(dict.fromkeys(name for row in rows for name in row))
    lines = [columns, *([str(row.get(name, "")) for name in columns] for row in rows)]
    path = folder / "site.csv"
    path.write_text("\n".join(";".join(line) for line in lines), encoding="utf-8")
    return path


def write_leu(folder, default, aspects):
    """The design of one LEU output. `aspects` has the user data for each mask."""

    def spaced(bits):
        return fill(bits, long=True).tobytes().hex(" ")

    masks = "".join(
        f"<Aspect><Mask>{mask}</Mask><Telegram>{spaced(bits)}</Telegram></Aspect>\n"
        for mask, bits in aspects.items()
    )
    path = folder / "leu.xml"
    path.write_text(
        f'<LEU name="E1"><Output_balise id="1" telegram="LONG">\n{masks}'
        f"<Default_telegram>{spaced(default)}</Default_telegram></Output_balise></LEU>",
        encoding="utf-8",
    )
    return path


class Case(NamedTuple):
    """`status` is what the rule must end in; `shows` stands in one of its findings."""

    rule: str
    status: str
    telegrams: list = ()
    site: list = ()
    shows: str = ""

    def verify(self, folder):
        profile = {"Z": "zbms", "D": "db"}.get(self.rule[0], "etcs")
        site = write_site(folder, self.site) if self.site else None
        result = check(self.telegrams or pair(), site=site, profile=profile)
        findings = [f for f in result.findings if f.rule == self.rule]
        status = next(each.status for each in result.rules if each.rule.id == self.rule)
        assert status == self.status, findings
        text = " | ".join(f"{f.subject}: {f.message}; {f.measured}; {f.allowed}" for f in findings)
        assert self.shows in text


PASS, FAIL, WARN = "passed", "failed", "warnings"
UNCHECKED, PARTLY, NOTHING = "not checked", "partly checked", "nothing to check"
