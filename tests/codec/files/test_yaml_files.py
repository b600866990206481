import pytest

from zbms_codec.errors import InputError
from zbms_codec.files.yaml_files import load_yaml


def test_scalars_are_not_reinterpreted():
    loaded = load_yaml("[010, 1:30, on, 2026-01-02, 0x1F, 12, 1.5, true, 1e3]", "f")
    assert loaded == ["010", "1:30", "on", "2026-01-02", 31, 12, 1.5, True, "1e3"]


def test_no_break_spaces_count_as_spaces_except_in_values():
    assert load_yaml("a:\n\xa0\xa0-\xa0b:\xa0x\xa0y", "f") == {"a": [{"b": "x\xa0y"}]}


def test_merge_keys_work():
    assert load_yaml("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}", "f")["b"] == {"x": 1, "y": 3}


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(30))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: 1\na: 2", "f:2: not valid YAML: the key a is given twice"),
        ("a: [1\nb: 2", "f:2"),
        ("[" * 50 + "]" * 50, "levels deep"),
        (BOMB, "aliases expand"),
        ("&a [*a]", "alias"),
        ("!!python/object:os.system x", "tags"),
        ("a: \0", "not valid YAML"),
        ("{[1]: 2}", "not valid YAML"),
        ("a: 1\n---\nb: 2", "there are 2"),
    ],
    ids=range(9),
)
def test_bad_yaml_is_refused_with_its_place(text, words):
    with pytest.raises(InputError, match=words):
        load_yaml(text, "f")
