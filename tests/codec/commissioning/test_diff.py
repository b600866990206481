from dataclasses import replace

from tests.codec.commissioning.build import (
    NATIONAL,
    balise,
    gradient,
    hop,
    link,
    loop,
    pair,
    patched,
    tsr,
)
from zbms_codec import Origin, Problem, encode
from zbms_codec.airgap import all_shapings, fill
from zbms_codec.commissioning import check, diff


def statuses(design, readback):
    return [(entry.status, entry.subject) for entry in diff(design, readback).entries]


def changes(design, readback):
    (entry,) = diff(design, readback).entries
    return [(c.name, c.design_meaning, c.readback_meaning) for c in entry.changes]


def test_shaping_length_and_fill_are_no_difference():
    telegram = balise(1, 0, tsr())
    first, *_, last = all_shapings(telegram.bits)
    assert first.shaped != last.shaped
    assert diff(first.shaped, last.shaped).ok
    for other, note in (
        (fill(telegram.bits, long=True), "long"),
        (patched(telegram, 209, "0"), "fill"),
    ):
        (entry,) = diff(telegram, other).entries
        assert entry.ok and note in entry.notes[0]


def test_missing_and_unexpected():
    assert statuses([*pair(1), loop(1)], [balise(1, 0), balise(2, 0), loop(1)]) == [
        ("identical", "452/1 pig 0"),
        ("missing", "452/1 pig 1"),
        ("unexpected", "452/2 pig 0"),
        ("identical", "loop 452/1"),
    ]


def test_an_inserted_packet_shifts_nothing():
    found = changes(
        balise(1, 0, tsr(), gradient()), balise(1, 0, NATIONAL, tsr(speed=60), gradient())
    )
    assert found[0] == ("packet 65 V_TSR", "40 km/h", "60 km/h")
    assert {(name[:9], old) for name, old, _ in found[1:]} == {("packet 44", "absent")}


def test_a_removed_packet_and_a_changed_repeat():
    old = balise(1, 0, link(hop(2, 100), hop(3, 200)), NATIONAL)
    found = changes(old, balise(1, 0, link(hop(2, 100), hop(3, 250))))
    assert found[0] == ("packet 5 D_LINK(1)", "200 m", "250 m")
    assert {(name[:9], new) for name, _, new in found[1:]} == {("packet 44", "absent")}


def test_another_scale_changes_every_distance():
    design = balise(1, 0, tsr())
    assert changes(design, patched(design, 73, "10"))[1:] == [
        ("packet 65 D_TSR", "100 m", "1000 m"),
        ("packet 65 L_TSR", "200 m", "2000 m"),
    ]


def test_packets_in_another_order_are_a_change():
    assert changes(balise(1, 0, tsr(), NATIONAL), balise(1, 0, NATIONAL, tsr()))


def test_undecoded_bits_are_compared():
    foreign = patched(balise(1, 0, tsr()), 1, "0000000")
    assert [name for name, *_ in changes(foreign, patched(foreign, 205, "0"))] == ["UNDECODED"]


def test_aspects_pair_by_likeness_in_any_order():
    design = [balise(1, 1, tsr()), balise(1, 1, gradient()), balise(1, 1)]
    read = [balise(1, 1), balise(1, 1, gradient(900)), balise(1, 1, tsr(2)), balise(1, 1)]
    entries = diff(design, read).entries
    assert [[c.variable for c in e.changes] for e in entries] == [
        [],
        [],
        ["NID_TSR"],
        ["D_GRADIENT"],
    ]


def test_the_right_telegram_under_the_wrong_aspect():
    design = [balise(1, 1, tsr(), aspect="stop"), balise(1, 1, aspect="proceed")]
    swapped = [balise(1, 1, aspect="Stop"), balise(1, 1, tsr(), aspect="proceed")]
    assert [status for status, _ in statuses(design, swapped)] == ["changed", "changed"]
    assert diff(design, [balise(1, 1), balise(1, 1, tsr())]).ok
    assert diff(design, [*design, balise(1, 1)]).ok


def test_an_aspect_that_was_not_read_is_missing_though_another_has_its_content():
    design = [balise(1, 1, aspect="stop"), balise(1, 1, aspect="default")]
    assert ("missing", "452/1 pig 1 (default)") in statuses(design, design[:1])


def test_a_fault_fails_the_comparison():
    telegram = balise()
    damaged = encode(telegram)
    damaged.invert(30)
    assert statuses(telegram, damaged) == [("unreadable", ""), ("missing", "452/1 pig 0")]
    result = diff(
        telegram, replace(telegram, problems=(Problem("off_synch", "error", "too long"),))
    )
    assert (result.entries[0].status, result.ok) == ("identical", False)
    assert result.summary.endswith("1 of the identical with faults")


def test_telegrams_loaded_into_each_others_balise_are_found_by_their_labels():
    design = [balise(1), balise(2)]
    swapped = [
        replace(telegram, origin=Origin(labels={"NID BG": read_at, "n_pig": "0"}))
        for telegram, read_at in zip(design, "21", strict=True)
    ]
    result = diff(design, swapped)
    assert not result.ok
    assert result.entries[0].faults == ("read-back: listed under NID_BG 2, but its header has 1",)
    assert [f.severity for f in check(swapped).findings if f.rule == "T08"] == ["warning"] * 2
