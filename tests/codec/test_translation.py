import copy
from string import Formatter

import pytest

from tools import catalogues
from zbms_codec import InputError
from zbms_codec.translation import LANGUAGES, Translator, _, joined, ngettext


def fields(template):
    return {part[1:3] for part in Formatter().parse(template) if part[1] is not None}


@pytest.mark.parametrize("domain", catalogues.DOMAINS)
def test_every_text_is_translated_with_its_fields(domain):
    """If this fails, run tools/catalogues.py and fill in the empty translations."""
    texts = set(catalogues.texts(domain))
    for language in LANGUAGES[1:]:
        messages = [message for message in catalogues.read(domain, language) if message.id]
        assert {message.id for message in messages} == texts
        for message in messages:
            english, forms = message.id, [message.string]
            if message.pluralizable:
                english, forms = message.id[1], message.string
            assert all(form and fields(form) == fields(english) for form in forms), english


def test_text_is_english_until_it_is_translated():
    text = joined([_("Written by zbms {version}.", version="{1}"), "Date", _("Date")], " ")
    assert text == "Written by zbms {1}. Date Date"
    assert Translator("pages", "de")(copy.deepcopy(text)) == "Erstellt mit zbms {1}. Date Datum"


def test_counts_and_text_without_a_translation():
    many = ngettext("{n} lamp", "{n} lamps", 1200)
    assert (ngettext("{n} lamp", "{n} lamps", 1), many) == ("1 lamp", "1,200 lamps")
    assert Translator("pages", "de")(many) == "1200 lamps"
    assert Translator("pages", "de")(_("")) == ""


def test_unknown_language():
    with pytest.raises(InputError, match="en, de, fr, it"):
        Translator("pages", "rm")
