-- One row per variable in a record's own body, with the label that its edition gives the code.
--
-- Key: record_seq, bit_offset, variable
-- Reads: _log, codes, fields
-- Made as: table
SELECT
    l.record_seq, l.stretch, l.standby_cycle, l.clock_s, l.log_gap_count, l.edition, l.topic,
    f.bit_offset, f.variable, f.raw, c.label,
    l.verified AND coalesce(c.verified, true) AS verified
FROM fields f
JOIN _log l USING (dump, byte_offset)
LEFT JOIN codes c ON c.edition = l.edition AND c.variable = f.variable AND c.raw = f.raw
WHERE f.part = 'body'
    AND l.topic NOT IN ('general', 'balise_telegram', 'from_rbc', 'to_rbc', 'from_riu', 'to_riu')
