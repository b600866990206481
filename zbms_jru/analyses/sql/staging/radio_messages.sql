-- One row per radio message to or from an RBC or a radio infill unit.
--
-- Key: dump, byte_offset
-- Reads: _message_names, _packet_numbers, fields, records
-- Made as: view
WITH headers AS (
    SELECT
        dump,
        byte_offset,
        value_of('NID_MESSAGE', variable, raw) AS message,
        value_of('NID_C', variable, raw) AS nid_c,
        coalesce(value_of('NID_RBC', variable, raw), value_of('NID_RIU', variable, raw)) AS unit
    FROM fields
    WHERE (part = 'header' AND variable = 'NID_MESSAGE')
        OR (part = 'body' AND variable IN ('NID_C', 'NID_RBC', 'NID_RIU'))
    GROUP BY dump, byte_offset
)

SELECT
    r.seq,
    r.log_engine AS nid_engine,
    r.time,
    r.topic AS direction,
    h.message,
    names.name,
    coalesce(p.packets, []) AS packets,
    h.nid_c,
    h.unit,
    r.embedded_version AS version,
    r.version_inferred,
    r.status,
    r.verified,
    dump,
    byte_offset
FROM records r
LEFT JOIN headers h USING (dump, byte_offset)
LEFT JOIN _packet_numbers p USING (dump, byte_offset)
LEFT JOIN _message_names names ON names.version = r.embedded_version AND names.message = h.message
WHERE r.topic IN ('from_rbc', 'to_rbc', 'from_riu', 'to_riu')
