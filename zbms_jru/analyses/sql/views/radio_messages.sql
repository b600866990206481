-- One row per radio message to or from an RBC or a radio infill unit.
--
-- Key: dump, byte_offset
-- Reads: _radio_messages
-- Made as: view
SELECT
    nid_engine, time, direction, message, name, packets, nid_c, unit, version, version_inferred,
    status, verified, dump, byte_offset
FROM _radio_messages
ORDER BY nid_engine, seq
