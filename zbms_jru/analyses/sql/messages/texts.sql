-- One row per trackside text shown to the driver. `end` is NULL if the log does not show it go.
CREATE TEMP VIEW texts AS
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
    SELECT *, CASE WHEN NOT lead(appears) OVER w THEN lead(n) OVER w END AS end_n
    FROM _displayed
    WINDOW w AS (PARTITION BY stretch, identity ORDER BY n)
) d
JOIN _log l USING (n)
LEFT JOIN _log gone ON gone.n = d.end_n
LEFT JOIN _track_texts known
    ON lower(strip_accents(known.text)) = lower(strip_accents(trim(d.plain)))
LEFT JOIN _fixed_texts fixed USING (q_text)
WHERE d.appears
ORDER BY d.n;
