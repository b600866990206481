-- One row per balise group passed. With no balise read, only the header's new LRBG shows it.
CREATE TEMP VIEW passages AS
SELECT
    l.nid_engine,
    l.time,
    country_of(p.bg) AS nid_c,
    number_of(p.bg) AS nid_bg,
    direction_name(coalesce(
        p.direction, CASE WHEN l.sense = 1 THEN p.orientation ELSE 1 - p.orientation END
    )) AS direction,
    p.balises_read,
    p.balises,
    p.linked,
    p.accepted,
    l.speed_kmh,
    l.dump,
    l.byte_offset
FROM _passed p
JOIN _log l ON l.n = p.first_n
WHERE p.seen
ORDER BY p.first_n, p.passage;
