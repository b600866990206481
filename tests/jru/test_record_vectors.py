import pytest

from zbms_codec.errors import InputError
from zbms_jru.editions import EDITIONS, edition
from zbms_jru.record import parse_record
from zbms_jru.record_vectors import cover_records, generate_records


@pytest.mark.parametrize("name", EDITIONS)
def test_records_parse_to_their_fields(name):
    for vector in generate_records(seed=1, count=50, editions=[name]):
        record = parse_record(bytes.fromhex(vector.hex), name, version=vector.version)
        fields = (
            *record.header,
            *record.body,
            *(record.embedded.fields if record.embedded else ()),
        )
        assert tuple((field.name, field.raw) for field in fields) == vector.fields
        assert (record.status, vector.edition, vector.kind) == ("ok", name, "record")
        assert vector.fields[1] == ("L_MESSAGE", vector.nbits / 8)
        assert (vector.unverified is None) == record.verified


def test_by_default_every_edition_comes_and_the_seed_decides():
    vectors = list(generate_records(count=60))
    assert {vector.edition for vector in vectors} == set(EDITIONS)
    assert (
        list(generate_records(count=10)) == vectors[:10] != list(generate_records(seed=1, count=10))
    )


def test_a_cover_has_every_message():
    (result,) = cover_records(editions="3.3.0")
    assert {vector.fields[0][1] for vector in result.vectors} == set(edition("3.3.0").messages)
    assert all(goal.startswith("M_VERSION") for goal in result.missed)


def test_an_unknown_edition_is_refused():
    with pytest.raises(InputError):
        generate_records(editions=["9.9.9"])
