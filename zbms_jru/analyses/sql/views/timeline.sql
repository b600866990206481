-- One row per event of the log, in order and in words. Routine records are left out.
--
-- Key: dump, byte_offset, text
-- Reads: _brake_commands, _group_faults, _log, _message_events, _places, _replayed_events,
--        _train_events, brakes, train_trips
-- Made as: view
WITH findings AS (
    SELECT record_seq, 7 AS rank, 'linking' AS event,
        'Group ' || group_name(country_of(bg), number_of(bg)) || ': ' || replace(kind, '_', ' ')
        || CASE WHEN recorded THEN ' (M_ERROR ' || m_error || ')' ELSE ' (inferred)' END
        || coalesce(printf(', expected at %.0f m', expected_m), '')
        || coalesce(printf(', read at %.0f m', measured_m), '')
        || ', reaction ' || replace(reaction, '_', ' ') AS text
    FROM _group_faults
    UNION ALL
    SELECT record_seq, 8, 'brake',
        CASE brake WHEN 'service' THEN 'Service' ELSE 'Emergency' END || ' brake commanded, cause '
        || replace(cause, '_', ' ')
        || coalesce(', target ' || replace(target, '_', ' ') || ' '
            || target_kmh || ' km/h' || coalesce(printf(' in %.0f m', target_m), ''), '')
    FROM brakes
    JOIN _log USING (dump, byte_offset)
    UNION ALL
    SELECT record_seq, 3, 'trip', 'Train tripped, cause ' || replace(cause, '_', ' ')
        || coalesce(printf(', stops %.0f m past the end of authority', past_eoa_m), '')
    FROM train_trips
    JOIN _log USING (dump, byte_offset)
    UNION ALL
    SELECT record_seq, 7, event, text FROM _replayed_events
    UNION ALL
    SELECT end_seq, 8, 'brake',
        CASE brake WHEN 'service' THEN 'Service' ELSE 'Emergency' END || ' brake released'
    FROM _brake_commands
    WHERE end_seq IS NOT NULL
)

SELECT
    l.nid_engine,
    l.time,
    e.event,
    e.text,
    l.speed_kmh,
    l.mode,
    l.level,
    country_of(l.lrbg) AS nid_c,
    number_of(l.lrbg) AS nid_bg,
    l.d_lrbg_m,
    l.dump,
    l.byte_offset,
    p.side,
    p.km,
    place_text(p) AS place
FROM (
    SELECT * FROM _train_events
    UNION ALL BY NAME
    SELECT *, 6 AS rank FROM _message_events
    UNION ALL BY NAME
    SELECT * FROM findings
) e
JOIN _log l USING (record_seq)
JOIN _places p USING (record_seq)
ORDER BY record_seq, e.rank, e.text
