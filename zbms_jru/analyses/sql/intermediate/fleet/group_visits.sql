-- One row per passage over a numbered group (`kind` is NULL), and one per fault of such a group.
--
-- `unread_bits` has a bit for each N_PIG that was not read although the group was complete: its
-- duplicate stood in for it (3.16.2.4.2). Beside a gap in the log the telegram may only be lost.
--
-- Key: dump, byte_offset, bg, kind
-- Reads: _group_faults, _group_locations, _log
-- Made as: table, cached
SELECT
    l.nid_engine, l.time, p.bg, NULL AS kind,
    CASE
        WHEN p.complete AND (p.accepted OR NOT p.linked) AND p.balises_read < p.balises
            AND NOT l.after_hole AND p.first_seq > p.stretch
            AND after.log_gap_count = l.log_gap_count
            THEN xor((1 << p.balises) - 1, p.read_bits)
        ELSE 0
    END::INTEGER AS unread_bits,
    l.dump, l.byte_offset
FROM _group_locations p
JOIN _log l ON l.record_seq = p.first_seq
LEFT JOIN _log after ON after.record_seq = p.last_seq + 1 AND after.stretch = p.stretch
WHERE p.seen AND number_of(p.bg) IS NOT NULL
UNION ALL
SELECT l.nid_engine, l.time, f.bg, f.kind, 0, l.dump, l.byte_offset
FROM _group_faults f
JOIN _log l USING (record_seq)
WHERE number_of(f.bg) IS NOT NULL
