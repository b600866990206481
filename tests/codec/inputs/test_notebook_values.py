import io

import numpy as np
import pandas as pd
import pytest

from tests.codec.inputs.samples import GENERAL, SHORT, filled, hexed
from zbms_codec import InputError, decode, decode_all

HEX = hexed(filled(100, 210))


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_a_column_with_empty_cells(dtype):
    found = list(decode_all(pd.Series([HEX, None, HEX, ""], dtype=dtype)))
    assert [message.kind for message in found] == ["balise", None, "balise", None]
    assert (str(found[1].origin), found[1].problems[0].message) == ("input 2", "the value is empty")


@pytest.mark.parametrize(
    "value", [None, np.nan, pd.NA, pd.NaT, 0, np.int64(3), 1.5, [HEX], object()]
)
def test_a_value_that_is_no_telegram(value):
    assert [message.ok for message in decode_all([value, HEX])] == [False, True]
    if not isinstance(value, list):
        with pytest.raises(InputError):
            decode(value)


def test_arrays_and_open_files():
    data = bytes.fromhex(HEX)
    given = [np.str_(HEX), np.array([HEX]), np.frombuffer(data, np.uint8), memoryview(data)]
    for value in (*given, io.BytesIO(data), io.StringIO(f"BG1: {HEX}\n")):
        assert decode(value).hex == HEX


def test_options_as_numbers():
    assert decode(GENERAL, kind=np.str_("radio"), version=2.1).version == "2.1"
    assert decode(HEX, version=np.int64(2)).version == "2.0"
    assert decode(f"{SHORT.shaped_hex};{HEX}".encode(), column=np.int64(2)).hex == HEX


@pytest.mark.parametrize(
    "options", [{"version": 2.7}, {"kind": 3}, {"column": 1.5}, {"encoding": 8}]
)
def test_a_wrong_option_raises_our_error(options):
    with pytest.raises(InputError):
        decode_all(HEX, **options)


def test_a_whole_table_is_refused():
    with pytest.raises(InputError, match="column"):
        decode_all(pd.DataFrame({"hex": [HEX]}))
