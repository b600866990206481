"""Records for the tests of the columnar reader: seeded random ones, and ones made to order."""

from datetime import datetime

import numpy as np
from bitarray import bitarray

from zbms_codec.bits import from_int
from zbms_codec.language import VERSION_CODES
from zbms_codec.language.definitions import locate
from zbms_codec.layout import Branch, build_fields, walk
from zbms_jru.columnar import Reader
from zbms_jru.editions import edition
from zbms_jru.record import build_record

OWN_LAYOUTS = """
variables:
  KEY: {bits: 100}
  N_OUTER: {bits: 2}
  FLAG: {bits: 1}
payloads:
  - nid_xuser: 300
    fields:
      - N_OUTER
      - repeat: N_OUTER
        fields:
          - N_OUTER
          - repeat: N_OUTER
            fields: [N_OUTER, {repeat: N_OUTER, fields: [FLAG]}]
          - FLAG
      - FLAG
      - {if: {FLAG: [1]}, fields: [KEY]}
  - nid_xuser: 301
    fields:
      - N_OUTER
      - FLAG
      - {pad: 3}
      - {if: {Q_DIR: [1]}, fields: [FLAG]}
      - {if: {NID_C: [453, 454]}, fields: [KEY]}
      - {repeat: N_OUTER, fields: [{pad: 1}, FLAG]}
      - {if: {FLAG: [0]}, fields: [{rest: MORE}]}
      - {if: {FLAG: [1]}, fields: [N_OUTER]}
  - {nid_xuser: 300, nid_c: 453, fields: [FLAG, {offset: 6}, N_OUTER]}
"""


class RandomSource:
    """Random codes that favour the ones a branch tests. `fixed` holds for a name's first use."""

    def __init__(self, rng, layout, fixed):
        self.rng, self.fixed, self.tested = rng, dict(fixed), {}
        for item in walk(layout):
            if isinstance(item, Branch):
                self.tested.setdefault(item.on, []).extend(sorted(item.codes))

    def value(self, variable, last):
        if variable.name in self.fixed:
            return self.fixed.pop(variable.name)
        if variable.name in self.tested and self.rng.random() < 0.6:
            return self.rng.choice(self.tested[variable.name])
        if variable.values and self.rng.random() < 0.3:
            return self.rng.choice(sorted(variable.values))
        return self.rng.getrandbits(variable.bits)

    def count(self, variable, repeat, last):
        return self.rng.choice([0, 1, 2, 3])

    def enter(self, repeat):
        pass

    def leave(self):
        pass

    def rest(self, name):
        size = self.rng.choice([0, 1, 8, 63, 64, 65, 150])
        return from_int(self.rng.getrandbits(size), size)


def random_bits(rng, layout, **fixed):
    return build_fields(layout, RandomSource(rng, layout, fixed))


def with_length(bits, layout, name, length):
    if at := locate(layout, name):
        bits[at] = from_int(length, at.stop - at.start)
    return bits


def random_packet(rng, number, layout, **fixed):
    bits = random_bits(rng, layout, NID_PACKET=number, **fixed)
    return with_length(bits, layout, "L_PACKET", len(bits))


def random_telegram(rng, spoken, kind, packets, m_version=None, **fixed):
    code = VERSION_CODES[spoken.version] if m_version is None else m_version
    bits = random_bits(rng, spoken.headers[kind], M_VERSION=code, **fixed)
    return sum(packets, bits) + bitarray("1" * rng.choice([8, 9, 40]))


def random_radio(rng, spoken, message, extra=()):
    bits = random_bits(rng, message.layout, NID_MESSAGE=message.number)
    for number in map(rng.choice, message.mandatory):
        bits += random_packet(rng, number, spoken.packets[message.direction, number].layout)
    bits = sum(extra, bits)
    bits.fill()
    return with_length(bits, message.layout, "L_MESSAGE", len(bits) // 8)


def random_record(rng, found, number, body):
    """Any header at all, spare codes included."""
    bits = random_bits(rng, found.header, NID_MESSAGE=number) + body
    bits.fill()
    return with_length(bits, found.header, "L_MESSAGE", len(bits) // 8).tobytes()


def damaged(rng, raw, first_bit=0):
    """Cut short, lengthened, or with bits flipped from `first_bit` on."""
    how = rng.randrange(5)
    if how == 0:
        return raw[: rng.randrange(first_bit // 8, len(raw))]
    if how == 1:
        return raw + rng.randbytes(rng.choice([1, 2, 9]))
    number, size = int.from_bytes(raw), len(raw) * 8
    for _ in range(how - 1):
        number ^= 1 << rng.randrange(max(1, size - first_bit))
    return number.to_bytes(len(raw))


def record(name, topic, body=None, embedded=None, **header):
    """A sound record of a train at rest. `header` replaces its values."""
    found = edition(name)
    group = "NID_C 81, NID_BG 7"
    values = {"V_TRAIN": "0 km/h", "M_LEVEL": "level 2", "M_MODE": "FS", "DRIVER_ID": "D1"}
    if "Q_LRBG" in found.variables:
        values |= {"Q_SCALE_SOLR": "1 m", "NID_SOLR": group, "D_SOLR": "5 m", "Q_LRBG": 1}
        values |= {"Q_DIRSOLR": 1, "Q_DSOLR": 1, "L_DOUBTOVER_SOLR": 0, "L_DOUBTUNDER_SOLR": 0}
    else:
        values |= {"Q_SCALE": "1 m", "NID_LRBG": group, "D_LRBG": "5 m"}
        values |= {"Q_DIRLRBG": 1, "Q_DLRBG": 1, "L_DOUBTOVER": 0, "L_DOUBTUNDER": 0}
    if "NID_ENGINE" in found.variables:
        values["NID_ENGINE"] = 4711
    if "M_VERSION" in found.variables:
        values["M_VERSION"] = found.highest_version
    values |= {"NID_MESSAGE": topic, "time": datetime(2026, 3, 4, 22, 40, 20, 50_000), **header}
    return build_record(found, values, body, embedded)


def read(reader, raws):
    """The rows of `records`, each with its rows of `fields`, in wire order, under "fields"."""
    reader = reader if isinstance(reader, Reader) else Reader(reader)
    lengths = np.array([len(raw) for raw in raws], np.int64)
    keys = np.arange(len(raws))
    records, fields = reader.read(b"".join(raws), lengths.cumsum() - lengths, lengths, keys)
    records.validate(full=True)
    fields.validate(full=True)
    rows = [row | {"fields": []} for row in plain(records)]
    for row in plain(fields.sort_by("bit_offset")):
        rows[row.pop("byte_offset")]["fields"].append(row)
    return rows


def plain(table):
    columns = [c.cast("string") if hasattr(c.type, "index_type") else c for c in table.columns]
    values = zip(*(column.to_pylist() for column in columns), strict=True)
    names = table.column_names
    return [dict(zip(names, row, strict=True)) for row in values]
