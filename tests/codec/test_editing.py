import pytest

from zbms_codec import EncodeError, decode
from zbms_codec.editing import tree, with_value

RESTRICTION = (
    "3576042D745F1B8D2037233B542C9D6E84249B3539080821EC32DA48C8404B8634AA5A67B3798CDABA8B90"
)


def test_only_the_bits_of_that_field_change():
    message = decode(RESTRICTION)
    changed = with_value(message, 114, "125 km/h").bits
    assert changed[114:121].to01() == "0011001"
    assert (changed[:114], changed[121:]) == (message.bits[:114], message.bits[121:])


@pytest.mark.parametrize(
    ("bit", "value", "cause"),
    [(114, "62 km/h", "5 km/h"), (115, "5 km/h", "no value"), (60, "99", "no value")],
)
def test_what_cannot_be_changed(bit, value, cause):
    with pytest.raises(EncodeError, match=cause):
        with_value(decode(RESTRICTION), bit, value)


def test_the_tree_offers_no_value_that_is_worked_out():
    values = {each["name"]: each for each in tree(decode(RESTRICTION))["parts"][1]["values"]}
    assert values["V_TSR"]["written"] == "40 km/h" and "written" not in values["L_PACKET"]
