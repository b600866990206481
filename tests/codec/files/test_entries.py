import pytest

from zbms_codec.errors import InputError, LayoutError
from zbms_codec.files.entries import Entry, read_entry


def test_an_unknown_key_is_named_with_its_path_and_the_nearest_known_one(tmp_path):
    path = tmp_path / "causes.yaml"
    path.write_text("clues:\n  - {status: a}\n  - {breake: emergency}\n", encoding="utf-8")
    with pytest.raises(InputError) as error:
        for clue in read_entry(path)["clues"].items(most=5):
            clue.mapping("status", "brake")
    assert error.value.place == f"{path}: clues[2].breake"
    assert error.value.cause == "unknown key (did you mean brake?); known: status, brake"


def test_numbers_as_json_writes_them(tmp_path):
    path = tmp_path / "a.json"
    path.write_text('{"a": 1e-05, "b": "-12", "c": 2.5E2}', encoding="utf-8")
    root = read_entry(path)
    assert [root[key].number(-100, 300) for key in "abc"] == [0.00001, -12, 250]


def test_entries_within_raise_the_same_class():
    with pytest.raises(LayoutError, match=r"^a\[1\]: 5 is not understood; allowed: a mapping"):
        Entry({"a": [5]}, "", raises=LayoutError)["a"].items(most=1)[0]["b"]
