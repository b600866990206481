-- One row per change in the content of a balise: see content_changes.sql.
--
-- Key: dump, byte_offset
-- Reads: _content_changes
-- Made as: view
SELECT
    nid_engine, time, nid_c, nid_bg, n_pig, new, previous_time, previous_m_mcount, m_mcount,
    previous_packets, packets, previous_dump, previous_byte_offset, dump, byte_offset
FROM _content_changes
ORDER BY time, nid_engine, byte_offset, dump
