import random

import construct as cs
import pytest

from tests.codec.language import wire
from tests.codec.test_structs import assert_same
from tests.jru.columnar import samples
from zbms_codec import structs as codec_structs
from zbms_codec.layout import Embed
from zbms_jru import EDITIONS, parse_record, structs
from zbms_jru.editions import edition


@pytest.mark.parametrize("name", EDITIONS)
def test_every_record_equals_the_decoder(name):
    rng, found = random.Random(name), edition(name)
    for number, message in found.messages.items():
        struct = structs.record(number, edition=name)
        for _ in range(2):
            body = samples.random_bits(rng, message.layout)
            embeds = bool(message.layout) and isinstance(message.layout[-1], Embed)
            raw = samples.random_record(rng, found, number, body + wire.END * embeds)
            parsed, record = struct.parse(raw), parse_record(raw, name)
            assert struct.build(parsed) == raw
            assert len(parsed.body.pop("embedded", ())) >= 8 * embeds
            assert_same(parsed, record.header + record.body)
    assert_same(structs.record_header(edition=name).parse(raw), record.header)


def test_the_embedded_telegram_can_be_parsed_and_replaced():
    telegram = wire.balise() + wire.tsr(speed=11) + wire.END
    struct = structs.record("balise_telegram", edition="3.3.0")
    parsed = struct.parse(samples.record("3.3.0", "balise_telegram", embedded=telegram))
    inner = codec_structs.telegram(version="2.1").parse(parsed.body.embedded.tobytes())
    assert (parsed.NID_ENGINE, parsed.YEAR, inner.packets[0].V_TSR) == (4711, 26, 11)
    parsed.body.embedded = shorter = wire.balise() + wire.END
    assert struct.build(parsed) == samples.record("3.3.0", "balise_telegram", embedded=shorter)


def test_a_record_longer_than_its_body_is_refused():
    found = edition("3.3.0")
    raw = samples.random_record(random.Random(1), found, 1, wire.END * 2)
    with pytest.raises(cs.CheckError):
        structs.record(1, edition=found).parse(raw)
