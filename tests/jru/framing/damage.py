"""Damaging a list of records, and knowing which of them stay intact."""

from tests.jru.dumps import set_bits

KINDS = ("noise", "zeros", "ones", "cut", "flip", "headless")


def damaged(records, plan, random, length_bits=11):
    """The bytes, and the places of the intact records. `plan` maps a record's index to a kind."""
    data, intact = bytearray(), []
    for index, record in enumerate(records):
        kind = plan.get(index)
        size = random.choice([1, 2, 4, 16, 32, 39, 64, random.randint(1, 3000)]) if kind else 0
        if kind == "cut":
            data += record[: random.randrange(1, len(record))]
        elif kind == "headless":
            data += record[random.randrange(2, len(record)) :]
        elif kind == "flip":
            data += set_bits(
                record, 8, length_bits, len(record) ^ 1 << random.randrange(length_bits)
            )
        else:
            data += {"zeros": b"\0" * size, "ones": b"\xff" * size}.get(
                kind, random.randbytes(size)
            )
            intact.append((len(data), len(record)))
            data += record
    return bytes(data), intact
