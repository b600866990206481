-- One row per stretch of the dumps that are open, with the part of the log that it belongs to.
-- parts/vehicle_log.py says what a part is. `_open_dumps` gives each dump's place in that log.
--
-- Key: stretch
-- Reads: _log, _open_dumps
-- Made as: table
WITH pieces AS (
    SELECT
        stretch, nid_engine, dump,
        min(record_seq) AS first_seq, min(time) AS first_time, max(time) AS last_time
    FROM _log
    GROUP BY stretch, nid_engine, dump
),

stretches AS (
    SELECT
        stretch, p.nid_engine,
        arg_min(d.place, first_seq) AS first_place,
        max(d.place) AS last_place,
        min(first_time) AS first_time,
        max(last_time) AS last_time
    FROM pieces p
    JOIN _open_dumps d ON d.dump = p.dump AND d.nid_engine IS NOT DISTINCT FROM p.nid_engine
    GROUP BY stretch, p.nid_engine
)

SELECT
    stretch, nid_engine, last_place, first_time, last_time,
    max(first_place) OVER (PARTITION BY nid_engine ORDER BY stretch) AS part
FROM stretches
