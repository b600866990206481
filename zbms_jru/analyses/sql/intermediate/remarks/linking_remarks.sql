-- One row per stretch in which there is linking to compare with.
--
-- Key: dump, byte_offset
-- Reads: _linking_lists, _log, _stretches
-- Made as: table, cached
SELECT
    s.first_time AS time, s.last_time, 'linking' AS subject, NULL::VARCHAR AS detail,
    1::BIGINT AS count, l.dump, l.byte_offset
FROM _stretches s
JOIN _log l ON l.record_seq = s.stretch
WHERE s.stretch IN (SELECT stretch FROM _linking_lists)
