-- One row per record of a trackside text that appears on the DMI or leaves it.
-- X_TEXT is ISO 8859-1.
--
-- Key: record_seq
-- Reads: _body_fields
-- Made as: table
SELECT
    record_seq, stretch, standby_cycle,
    split_part(topic, '_', 1) AS kind,
    topic LIKE '%start' AS appears,
    string_agg(chr(raw::INTEGER), '' ORDER BY bit_offset) FILTER (variable = 'X_TEXT') AS plain,
    value_of('Q_TEXT', variable, raw) AS q_text,
    -- The same for a text's packet and for both of its records.
    CASE kind WHEN 'fixed' THEN 'fixed ' || q_text ELSE 'plain ' || coalesce(plain, '') END
        AS identity
FROM _body_fields
WHERE topic IN ('plain_text_start', 'plain_text_stop', 'fixed_text_start', 'fixed_text_stop')
GROUP BY record_seq, stretch, standby_cycle, topic
