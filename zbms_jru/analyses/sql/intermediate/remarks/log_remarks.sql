-- One row per remark on the log that a reader of a result should know. caveats.py words them.
--
-- A remark on a record has its `time`. One on a whole stretch holds from `time` to `last_time`;
-- each stretch has at least the remark 'stretch'.
--
-- Key: dump, byte_offset, subject, detail
-- Reads: _log, conflicts, exports
-- Made as: table, cached
WITH marked AS MATERIALIZED (
    SELECT
        time, dump, byte_offset, conflict,
        status NOT IN ('ok', 'header_spare', 'embedded_version_0') AS flagged,
        after_hole AND NOT coalesce(speed_kmh = 0 AND speed_before_kmh = 0, false) AS hole,
        clock_step <> 0 AS stepped
    FROM _log
    WHERE flagged OR hole OR stepped OR conflict
),

stretches AS MATERIALIZED (
    SELECT
        min(time) AS time,
        max(time) AS last_time,
        count(*) - count(time) AS undated,
        arg_min(dump, record_seq) AS dump,
        arg_min(byte_offset, record_seq) AS byte_offset,
        [
            CASE WHEN count(nid_engine) = 0 THEN 'vehicle' END,
            CASE WHEN count(mode) = 0 THEN 'mode' END,
            CASE WHEN count(speed_kmh) = 0 THEN 'speed' END
        ] AS lacks
    FROM _log
    GROUP BY stretch
)

SELECT time, time AS last_time, subject, NULL AS detail, 1::BIGINT AS count, dump, byte_offset
FROM (
    SELECT *, unnest([
        CASE WHEN flagged THEN 'flagged' END,
        CASE WHEN hole THEN 'hole' END,
        CASE WHEN stepped THEN 'clock_step' END
    ]) AS subject
    FROM marked
)
WHERE subject IS NOT NULL
UNION ALL
SELECT DISTINCT m.time, m.time, 'conflict', c.name || ' and ' || c.other_name, 1, dump, byte_offset
FROM conflicts c
JOIN marked m USING (dump, byte_offset)
UNION ALL
SELECT time, last_time, 'stretch', NULL, undated, dump, byte_offset FROM stretches
UNION ALL
SELECT time, last_time, 'lacks', unnest(list_distinct(s.lacks || e.lacks)), 1, dump, byte_offset
FROM stretches s
LEFT JOIN exports e USING (dump)
