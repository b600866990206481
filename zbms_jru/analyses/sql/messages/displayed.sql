-- Each trackside text as it appears on the DMI or leaves it. X_TEXT is ISO 8859-1.
CREATE TEMP TABLE _displayed AS
SELECT
    n, stretch, spell,
    split_part(topic, '_', 1) AS kind,
    topic LIKE '%start' AS appears,
    string_agg(chr(raw::INTEGER), '' ORDER BY bit_offset) FILTER (variable = 'X_TEXT') AS plain,
    value_of('Q_TEXT', variable, raw) AS q_text,
    -- The same for a text's packet and for both of its records.
    CASE kind WHEN 'fixed' THEN 'fixed ' || q_text ELSE 'plain ' || coalesce(plain, '') END
        AS identity
FROM _bodies
WHERE topic IN ('plain_text_start', 'plain_text_stop', 'fixed_text_start', 'fixed_text_stop')
GROUP BY n, stretch, spell, topic;
