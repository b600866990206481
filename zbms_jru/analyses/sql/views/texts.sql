-- One row per trackside text shown to the driver. `end` is NULL if the log does not show it go.
--
-- Key: dump, byte_offset
-- Reads: _displayed_texts, _fixed_texts, _log, _track_texts
-- Made as: view
SELECT
    l.nid_engine,
    l.time,
    gone.time AS "end",
    d.kind,
    d.plain AS text,
    d.q_text,
    -- System version 1 has no table of fixed texts.
    coalesce(known.meaning, CASE WHEN l.edition NOT LIKE '2.%' THEN fixed.meaning END) AS meaning,
    l.verified,
    l.dump,
    l.byte_offset
FROM (
    SELECT *, CASE WHEN NOT lead(appears) OVER w THEN lead(record_seq) OVER w END AS end_seq
    FROM _displayed_texts
    WINDOW w AS (PARTITION BY stretch, identity ORDER BY record_seq)
) d
JOIN _log l USING (record_seq)
LEFT JOIN _log gone ON gone.record_seq = d.end_seq
LEFT JOIN _track_texts known
    ON lower(strip_accents(known.text)) = lower(strip_accents(trim(d.plain)))
LEFT JOIN _fixed_texts fixed USING (q_text)
WHERE d.appears
ORDER BY d.record_seq
