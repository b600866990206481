-- One row per brake intervention, train trip, balise group fault and violation, in a few words.
--
-- Key: dump, byte_offset, kind, text
-- Reads: brakes, linking, train_runs, train_trips, violations
-- Made as: view
WITH events AS (
    SELECT
        nid_engine, start AS time, brake || ' brake' AS kind,
        concat_ws(
            '; ', concat_ws(': ', cause, nullif(detail, '')), 'target ' || target,
            'authority shortened by ' || shortened_by
        ) AS text,
        speed_kmh, place, dump, byte_offset
    FROM brakes
    WHERE intervention
    UNION ALL
    SELECT
        nid_engine, time, 'train trip', concat_ws(': ', cause, nullif(detail, '')), speed_kmh,
        place, dump, byte_offset
    FROM train_trips
    UNION ALL
    SELECT
        nid_engine, time, 'balise group fault',
        group_name(nid_c, nid_bg) || ' ' || kind || if(recorded, '', ' (inferred)'), speed_kmh,
        place, dump, byte_offset
    FROM linking
    UNION ALL
    SELECT
        nid_engine, start, 'violation', rule || ': ' || message, speed_kmh, place, dump, byte_offset
    FROM violations
)

SELECT
    e.nid_engine, e.time, e.kind, e.text, e.speed_kmh, e.place, e.dump, e.byte_offset,
    CASE WHEN e.time <= r."end" THEN r.train_number END AS train_number
FROM events e
ASOF LEFT JOIN train_runs r ON r.nid_engine IS NOT DISTINCT FROM e.nid_engine AND e.time >= r.start
ORDER BY e.time, e.nid_engine, e.kind, e.text
