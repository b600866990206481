"""Many telegrams at once give what each gives by itself."""

import csv
import io
import random

import click
import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest
from bitarray import bitarray

import zbms_codec
from tests.cli.test_decode import text_telegram
from tests.codec.language.test_builder import filled
from tests.codec.language.wire import END, balise, packet, tsr
from tests.jru.columnar import samples
from zbms_codec.airgap import shape
from zbms_codec.api import decode_reading, read_for_batches, read_for_decoding
from zbms_codec.bits import to_hex
from zbms_codec.bulk import batches, decode_readings, decode_table, meanings, read_batches
from zbms_codec.inputs import user_data_list
from zbms_codec.language import VERSION_CODES, VERSIONS, language, load_layouts

AMOUNTS = """
variables:
  T_AIR: {bits: 9, unit: degC, step: 0.25, offset: -40, values: {511: "no, \\"none\\""}}
  A_SIDE: {bits: 8, unit: m/s2, step: 0.05, signed: true}
  M_SHARE: {bits: 7, unit: "=%,", step: 0.0625}
  X_NAME: {bits: 24, kind: latin1}
payloads:
  - {nid_xuser: 7, name: "Wetter\\u00a0ü", fields: [T_AIR, A_SIDE, M_SHARE, X_NAME, X_NAME]}
"""


def sound_telegrams(rng, layouts):
    """Every packet and user's layout, with random codes, some of them spare."""
    for version in VERSIONS:
        spoken = language(version, layouts)
        known = [p for (way, n), p in spoken.packets.items() if way == "track_to_train" and n < 255]
        for each in [*known, *spoken.packets["track_to_train", 44].payloads * 2]:
            fixed = {} if each.nid_xuser is None else {"NID_XUSER": each.nid_xuser}
            medium = int(rng.random() < 0.15)
            bits = samples.random_bits(
                rng,
                spoken.headers[("balise", "loop")[medium]],
                Q_UPDOWN=int(rng.random() < 0.97),
                M_VERSION=VERSION_CODES[version] + (rng.random() < 0.03) * 7,
                Q_MEDIA=medium,
                NID_C=min(each.nid_c or [rng.randrange(1024)]),
            )
            bits += samples.random_packet(rng, each.number, each.layout, **fixed) + END
            size = rng.choice([size for size in (210, 830, len(bits)) if size >= len(bits)])
            yield bits + bitarray(rng.choice("1110") * (size - len(bits)))


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """The arguments for a list of sound, damaged and unreadable lines."""
    folder, rng = tmp_path_factory.mktemp("bulk"), random.Random(4)
    files = folder / "own.yaml", folder / "amounts.yaml"
    for file, text in zip(files, (samples.OWN_LAYOUTS, AMOUNTS), strict=True):
        file.write_text(text, encoding="utf-8")
    telegrams = list(sound_telegrams(rng, load_layouts(files)))
    for bits in rng.sample(telegrams, 60):
        telegrams.insert(rng.randrange(len(telegrams)), damaged := bits.copy())
        damaged.invert(rng.randrange(min(len(bits), 210)))
    telegrams += map(text_telegram, ['=a,"b" ', "Zürich\xa0\x1b", "\x7f", "-1", ""])
    lines = [
        f"{rng.choice(['', 'Süd', 'a', 'b' + chr(0xAD)])};{to_hex(bits)}" for bits in telegrams
    ]
    lines[20:20] = ["x;no telegram here", "Section 2"]
    (folder / "list.csv").write_text("name;telegram\n" + "\n".join(lines), encoding="utf-8")
    return folder / "list.csv", files


@pytest.fixture(scope="module")
def hex_lists(tmp_path_factory):
    """Two lists of user data alone, bare and with names. Some lines are damaged or oddly padded."""
    folder, rng = tmp_path_factory.mktemp("lists"), random.Random(5)
    telegrams = [bits for bits in sound_telegrams(rng, None) if len(bits) in (210, 830)]
    for bits in rng.sample(telegrams, 60):
        bits.invert(rng.randrange(rng.choice([100, len(bits)])))
    shaped = [shape(filled(balise() + tsr() + END, size)).shaped for size in (210, 830)]
    into_padding = balise() + packet(44, (9, 9), (0, 122)) + END
    assert 210 < len(into_padding) <= 216
    lines = [to_hex(bits + bitarray(rng.choice("0001") * (-len(bits) % 8))) for bits in telegrams]
    lines = [
        rng.choice([each, each.lower(), each[: 53 if len(each) == 54 else None]]) for each in lines
    ]
    lines += [to_hex(shaped[0][:216]), to_hex(shaped[1][:832]), to_hex(into_padding), "", ""]
    rng.shuffle(lines)
    (folder / "bare.txt").write_bytes("\r\n".join(lines * 2).encode("utf-16"))
    named = [line and f"BG {at}: {line}" for at, line in enumerate(lines[:150])]
    (folder / "named\xad.txt").write_text("\n".join(named), "ascii")
    return folder / "bare.txt", folder / "named\xad.txt"


@pytest.fixture
def in_bulk(monkeypatch):
    """From this call on, even a few telegrams are read into columns, in several batches."""

    def switch():
        monkeypatch.setattr(batches, "LEAST_TELEGRAMS", 1)
        monkeypatch.setattr(batches, "BATCH_TELEGRAMS", 400)
        monkeypatch.setattr(meanings, "_FEW", 1)
        monkeypatch.setattr(user_data_list, "LEAST_LINES", 1)

    return switch


@pytest.mark.parametrize(
    "flags",
    [
        "--format json",
        "--format csv",
        "--format tree",
        "--format json --system-version 2.0 --kind balise",
    ],
)
def test_the_output_is_the_same(zbms, mixed, in_bulk, flags):
    file, (own, amounts) = mixed
    words = "decode", file, "--unshaped", "--layouts", own, "--layouts", amounts, *flags.split()
    single = zbms(*words)
    in_bulk()
    bulk = zbms(*words)
    assert bulk.output.split("\n") == single.output.split("\n")  # with the errors in their places
    assert bulk.exit_code == single.exit_code == 1


@pytest.mark.parametrize(
    "flags",
    [
        "--format json",
        "--format csv --unshaped",
        "--format tree",
        "--format json --kind loop --system-version 2.1",
    ],
)
def test_lists_of_user_data_give_the_same_output(zbms, hex_lists, in_bulk, flags):
    bare, named = hex_lists
    commands = [("decode", *files, *flags.split()) for files in ([bare, "zz", named], [named])]
    single = [zbms(*words).output.split("\n") for words in commands]
    in_bulk()
    assert [zbms(*words).output.split("\n") for words in commands] == single


def test_lists_of_user_data_give_the_same_messages_and_table(hex_lists, in_bulk):
    messages, table = list(zbms_codec.decode_all(hex_lists)), decode_table(hex_lists)
    in_bulk()
    lists = list(read_for_batches(hex_lists))
    assert [type(each) for each in lists] == [user_data_list.UserDataList] * 2
    readings, found = zip(*decode_readings(lists), strict=True)
    assert (list(readings), list(found)) == (list(read_for_decoding(hex_lists)), messages)
    pd.testing.assert_frame_equal(decode_table(hex_lists), table)


def test_batches_are_full_whatever_the_inputs(hex_lists, in_bulk):
    in_bulk()
    sizes = [len(each.portion) for each in read_batches(read_for_batches(["zz", *hex_lists * 2]))]
    assert set(sizes[:-1]) == {batches.BATCH_TELEGRAMS}


def test_the_messages_are_the_same_and_most_need_no_second_reading(mixed, in_bulk):
    in_bulk()
    readings, layouts = list(read_for_decoding(mixed[0], unshaped=True)), load_layouts(mixed[1])
    expected = [decode_reading(each, layouts=layouts) for each in readings]
    found = [message for _, message in decode_readings(readings, layouts=layouts)]
    assert found == expected
    assert list(map(zbms_codec.to_document, found)) == list(map(zbms_codec.to_document, expected))
    alone = [t.message for b in read_batches(readings, layouts=layouts) for t in b.singles]
    assert sum(not each.problems for each in alone if each) < 30 < (len(found) - len(alone)) / 4


def test_the_table_is_the_same(mixed, in_bulk):
    single = decode_table(mixed[0], layouts=mixed[1], unshaped=True)
    in_bulk()
    pd.testing.assert_frame_equal(decode_table(mixed[0], layouts=mixed[1], unshaped=True), single)


def test_a_table_has_amounts_and_keeps_bad_input(in_bulk):
    in_bulk()
    sound = to_hex(filled(balise() + tsr(speed=9, scale=0) + END, 210))
    table = zbms_codec.decode_table(pd.Series([sound, None, sound]), version=np.float64(2.1))
    row = table[(table.telegram == 3) & (table.name == "L_TSR")].iloc[0]
    assert list(row["bit_offset":"packet_index"]) == [
        98,
        15,
        65,
        "L_TSR",
        205,
        "20.5 m",
        20.5,
        "m",
        1,
    ]
    (bad,) = table[~table.ok].itertuples()
    assert (bad.telegram, bad.problems) == (2, "error: the value is empty")
    assert list(zbms_codec.decode_table([]).columns) == list(table.columns)


def test_parquet_and_xlsx_hold_the_rows_of_the_csv(zbms, tmp_path, in_bulk):
    in_bulk()
    wide = balise() + packet(42, (1, 1), (5, 10), (6, 14), (2**64 - 1, 64), (0, 1)) + END
    lines = [to_hex(text_telegram("=1")), "zz", to_hex(filled(wide, 210))]
    header, *rows = csv.reader(io.StringIO(zbms("decode", *lines, "--format", "csv").stdout))
    for fmt in ("parquet", "xlsx"):
        assert (
            zbms("decode", *lines, "--format", fmt, "--out", tmp_path / f"t.{fmt}").exit_code == 1
        )
    table = pq.read_table(tmp_path / "t.parquet")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert all(cell.data_type != "f" for row in sheet for cell in row)
    for found in [header, *map(dict.values, table.select(header).to_pylist())], sheet.values:
        texts = [["" if each is None else str(each) for each in row] for row in found]
        assert texts == [header, *([each.lstrip("'") for each in row] for row in rows)]
    assert 2**64 - 1 in table["raw"].to_pylist()


@pytest.mark.parametrize("fmt", ["tree", "yaml", "parquet", "xlsx"])
def test_an_older_output_stays_if_nothing_is_decoded(zbms, tmp_path, fmt):
    (out := tmp_path / "older").write_bytes(b"older")
    assert zbms("decode", "zz", "--format", fmt, "--out", out).exit_code == 1
    assert out.read_bytes() == b"older"


def test_colours_do_not_change_the_text(zbms, monkeypatch, in_bulk):
    lines = to_hex(text_telegram("Halt")), to_hex(filled(balise() + tsr(length=70) + END, 210))
    plain = zbms("decode", *lines).stdout
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    single = zbms("decode", *lines).stdout
    in_bulk()
    assert zbms("decode", *lines).stdout == single != plain == click.unstyle(single)
