from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

import zbms_codec
from tests.cli.test_decode import text_telegram
from tests.codec.language.test_builder import filled
from tests.codec.language.wire import END, balise, packet, tsr
from tests.codec.test_structs import LINKING
from tests.jru.columnar import samples

USER = filled(balise() + tsr() + END, 210)


@pytest.mark.parametrize("number", [np.int64, np.uint8, np.float32, float, np.array])
def test_numpy_scalars_are_values(number):
    document = zbms_codec.to_document(zbms_codec.decode(USER))
    document["packets"][0] |= {"packet": number(65), "NID_TSR": number(1), "Q_DIR": number(1)}
    document["header"] |= {"M_VERSION": np.float32(2.1), "Q_LINK": np.str_("linked")}
    assert zbms_codec.encode(document | {"length": number(210)}, shaped=False) == USER


def test_the_rows_of_a_table_are_the_rounds_of_a_repeat():
    message = zbms_codec.decode(filled(balise() + LINKING + END, 830))
    document = zbms_codec.to_document(message)
    links = pd.DataFrame(document["packets"][0]["N_ITER"])
    assert links.NID_C.isna().tolist() == [False, True]  # an empty cell, and so a float 454.0
    for rounds in (links, links.convert_dtypes(), [row for _, row in links.iterrows()]):
        document["packets"][0]["N_ITER"] = rounds
        assert zbms_codec.encode(document, shaped=False) == message.bits


@pytest.mark.parametrize(
    "value", [np.nan, pd.NA, np.float64(1.5), np.True_, np.arange(2), 10**5000], ids=type
)
def test_what_is_no_value_is_refused_by_name(value):
    document = zbms_codec.to_document(zbms_codec.decode(USER))
    document["packets"][0]["NID_TSR"] = value
    with pytest.raises(zbms_codec.EncodeError, match=r"packets\[1\].NID_TSR: "):
        zbms_codec.encode(document)


def test_a_version_may_be_a_number():
    bare = {"kind": "packet_to_train", "version": 2}
    assert zbms_codec.decode(tsr(), **bare).version == "2.0"
    assert zbms_codec.decode(USER, version=np.float32(2.1)).problems == ()
    assert "versions: 2.1\n" in zbms_codec.explain(np.int64(65), version=2.1)
    with pytest.raises(zbms_codec.InputError, match=r"no system version 2\.5; known"):
        zbms_codec.decode(USER, version=2.5)


def test_a_record_takes_numpy_scalars():
    given = {"NID_ENGINE": np.int32(4711), "time": np.datetime64("2026-03-04T22:40:20.050")}
    assert samples.record("3.3.0", np.int64(1), **given) == samples.record("3.3.0", 1)


def test_the_fields_as_a_data_frame():
    bits = balise() + LINKING + packet(44, (3, 9), (0xABC, 12)) + END
    frame = zbms_codec.decode(filled(bits, 830)).to_frame()
    links = frame[frame.name == "D_LINK"]
    assert links[["bit_offset", "packet", "iteration", "value"]].values.tolist() == [
        [75, 5, 0, 1200],
        [119, 5, 1, 350],
        [168, 5, 2, 20],
    ]
    opaque = frame[frame.name == "OTHER_DATA"].iloc[0]
    assert (opaque.meaning, opaque.packet_index, pd.isna(opaque.raw)) == ("ABC0", 2, True)
    assert list(zbms_codec.Message().to_frame().columns) == list(frame.columns)


def test_in_jupyter_text_stays_text():
    class Page(HTMLParser):
        tags, texts = set(), []

        def handle_starttag(self, tag, attrs):
            self.tags.add(tag)

        def handle_data(self, data):
            self.texts.append(data)

    page = Page()
    page.feed(zbms_codec.decode(text_telegram("<b>Halt\x1b"))._repr_html_())
    assert "b" not in page.tags
    assert {'"<b>Halt\\x1b"', "Header", "NID_C", "453"} <= set(page.texts)
    assert page.texts[0].startswith("Balise 1 of 2 in group 453/12")
