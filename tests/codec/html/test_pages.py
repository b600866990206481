import jinja2
import pytest

from zbms_codec.html import render
from zbms_codec.translation import _


@pytest.fixture
def template(tmp_path):
    path = tmp_path / "page.j2"
    path.write_text(
        '{% extends "base.html" %}{% block title %}{{ text }}{% endblock %}'
        "{% block content %}<p>{{ text }}</p>{% endblock %}",
        encoding="utf-8",
    )
    return path


def test_text_stays_text(template):
    page = render(template, text="<script>x</script>\u202e")
    assert "<script>" not in page
    assert "<p>&lt;script&gt;x&lt;/script&gt;\\u202e</p>" in page


def test_page_loads_nothing(template):
    page = render(template, text=None)
    assert "<p></p>" in page
    assert "default-src 'none'" in page
    assert "http:" not in page and "https:" not in page


def test_a_missing_value_is_a_fault_not_a_blank(template):
    with pytest.raises(jinja2.UndefinedError):
        render(template)


def test_a_page_in_another_language_translates_our_text_and_escapes_its_values(template):
    page = render(template, language="fr", text=_("Written by zbms {version}.", version="<b>"))
    assert '<html lang="fr">' in page and "modèle de langage" in page
    assert "<p>Établi avec zbms &lt;b&gt;.</p>" in page
    assert "<p>Signatures</p>" in render(template, language="de", text="Signatures")
