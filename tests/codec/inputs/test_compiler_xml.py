import pytest

from tests.codec.inputs.samples import LONG, SHORT, codes, filled, hexed, only_fault, readings
from zbms_codec import diff, shape

STOP, PROCEED, DEFAULT = (filled(size, 830) for size in (100, 120, 58))


def spaced(bits):
    return bits.tobytes().hex(" ").upper()


def leu(stop=STOP, proceed=PROCEED):
    return f"""<?xml version='1.0' standalone='no'?>
<!DOCTYPE World SYSTEM "LEU.dtd">
<LEU name="E1">
  <OUTPUT_BOARD><GID>28AA4C0C1BAB77A8</GID></OUTPUT_BOARD>
  <Output_balise id="2" telegram="LONG">
    <Input><Channel>00</Channel><Number>01</Number></Input>
    <Aspect><Mask>0XXX</Mask><Telegram>{spaced(stop)}</Telegram></Aspect>
    <Aspect><Mask>10XX</Mask><Telegram>{spaced(proceed)}</Telegram></Aspect>
    <Default_telegram>{spaced(DEFAULT)}</Default_telegram>
  </Output_balise>
</LEU>"""


@pytest.mark.parametrize("start", ["", "\n\n\t", '\ufeff<?xml version="1.0"?>\n<!-- made -->\n'])
def test_balise(start):
    telegram = f"<Telegram type='SHORT'>{spaced(SHORT.user)}</Telegram>"
    text = f'{start}<Balise name="B01">\n{telegram}</Balise>'
    (reading,) = readings(text)
    assert (reading.user_bits, reading.origin.labels, reading.ok) == (
        SHORT.user,
        {"name": "B01"},
        True,
    )


def test_each_aspect_of_an_leu_has_its_mask():
    output = {"leu": "E1", "output": "2"}
    assert [(r.origin.line, r.origin.labels, r.user_bits) for r in readings(leu())] == [
        (7, output | {"mask": "0XXX"}, STOP),
        (8, output | {"mask": "10XX"}, PROCEED),
        (9, output | {"aspect": "default"}, DEFAULT),
    ]


def test_a_bad_aspect_spoils_no_other():
    assert codes(readings(leu(stop=SHORT.user))) == [["length"], [], []]
    without = leu().replace("Default_telegram", "Remark")
    assert "no Default_telegram" in readings(without)[-1].problems[0].message
    assert "'O' stands for" in readings(leu().replace("A0 02", "AO 02", 1))[0].problems[0].message


def test_diff_pairs_by_mask(tmp_path):
    design, swapped, slots = (tmp_path / name for name in ("a.xml", "b.xml", "c.txt"))
    design.write_text(leu(), "utf-8")
    swapped.write_text(leu(PROCEED, STOP), "utf-8")
    slots.write_text(
        "\n".join(shape(each).shaped_hex for each in (STOP, PROCEED, DEFAULT, DEFAULT)), "utf-8"
    )
    assert diff(design, slots).ok
    assert not diff(design, swapped).ok


@pytest.mark.parametrize(
    "text",
    [
        f".FILETYPE SACEM_Encoded_Telegrams\n.NROFTGMS 1\n.TGMID\n.TGML {'55 ' * 128}",
        f".FILETYPE SACEM_User_Data\n.NROFTGMS 1\n.DATAL F0 {'00 ' * 28}",
        f'<Balise name="B"><Telegram type="LONG">F0 {"00 " * 28}</Telegram></Balise>',
    ],
    ids=["tgm", "udf", "xml"],
)
def test_sacem_is_refused_by_name(text):
    assert "SACEM" in only_fault(text)


def test_a_cut_etcs_telegram_is_not_called_sacem():
    text = f'<Balise name="B"><Telegram type="LONG">{hexed(STOP)[:58]}</Telegram></Balise>'
    assert only_fault(text) == "a LONG telegram has 104 bytes, not 29"


def test_a_folder_of_xml_files(tmp_path):
    (tmp_path / "a.xml").write_text(
        f"<Balise><Telegram type='LONG'>{LONG.user_hex}</Telegram></Balise>", "utf-8"
    )
    (tmp_path / "b.xml").write_text("<settings><port>3</port></settings>", "utf-8")
    assert codes(readings(tmp_path)) == [[], ["skipped"]]


@pytest.mark.parametrize("case", ["N1", "N2", "N3", "N4", "N5"])
@pytest.mark.parametrize("fmt", ["tgm", "udf"])
def test_encode_writes_the_telegrams_of_the_compiler(zbms, reference, case, fmt):
    def body(text):
        return [line.split() for line in text.split("\n") if line.strip()][6:]

    folder = reference / "telegram_files/alstom_compiler" / case
    (design,), (compiled,) = (list(folder.glob(f"*.{suffix}")) for suffix in ("xml", fmt))
    expected = body(compiled.read_text("ascii"))
    described = zbms("decode", design, "--format", "yaml").stdout
    assert body(zbms("encode", design, "--format", fmt).stdout) == expected
    assert body(zbms("encode", "-", "--format", fmt, stdin=described).stdout) == expected


@pytest.mark.parametrize("output", [1, 2])
def test_the_slots_of_a_real_leu(zbms, reference, output):
    folder = reference / "telegram_files/alstom_compiler/leu"
    written = zbms("encode", folder / f"TELGEN_{output}.udf", "--format", "tgm").stdout
    expected = [reading.shaped_bits for reading in readings(folder / f"telgen_{output}.TGM")]
    assert len(expected) == 127
    assert [reading.shaped_bits for reading in readings(written)] == expected


def test_real_sacem_files(reference):
    assert (
        codes(readings(reference / "telegram_files/alstom_compiler/N6")) == [["other_coding"]] * 3
    )
