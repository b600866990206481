-- One row per record that holds national values or a balise cover. None if all is replayed.
--
-- Key: record_seq
-- Reads: _balise_readings, _packet_fields
-- Made as: table
SELECT record_seq, passage
FROM (
    SELECT DISTINCT record_seq FROM _packet_fields WHERE packet IN (3, 6) AND replays_events_only()
)
LEFT JOIN _balise_readings USING (record_seq)
