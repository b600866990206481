-- One row per balise group passed. With no balise read, only the header's new LRBG shows it.
--
-- Key: dump, byte_offset, nid_c, nid_bg
-- Reads: _group_locations, _log
-- Made as: view, cached
SELECT
    l.nid_engine,
    l.time,
    country_of(p.bg) AS nid_c,
    number_of(p.bg) AS nid_bg,
    direction_name(coalesce(
        p.direction,
        CASE WHEN l.movement_direction = 1 THEN p.orientation ELSE 1 - p.orientation END
    )) AS direction,
    p.balises_read,
    p.balises,
    p.linked,
    p.accepted,
    l.speed_kmh,
    l.dump,
    l.byte_offset
FROM _group_locations p
JOIN _log l ON l.record_seq = p.first_seq
WHERE p.seen
ORDER BY p.first_seq, p.passage
