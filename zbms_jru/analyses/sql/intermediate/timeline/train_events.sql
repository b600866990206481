-- One row per event that the records' headers show, in words. `rank` orders those of one record.
--
-- Key: record_seq, rank, text
-- Reads: _changes, _log, _missions, _mode_names, _stretches
-- Made as: view
SELECT record_seq, 0 AS rank, 'log' AS event, CASE
    WHEN record_seq = stretch AND starting_up THEN 'On-board powered up'
    WHEN record_seq = stretch THEN 'Log begins'
    WHEN clock_step = -1 THEN 'Clock set back'
    WHEN clock_step = 1 THEN 'Clock set forward'
    WHEN silence THEN printf('No records for %.0f s', step_s)
    ELSE 'Damaged bytes nearby: records may be missing'
END AS text
FROM _log
WHERE record_seq = stretch OR after_hole OR clock_step <> 0

UNION ALL
SELECT last_seq, 9, 'log', 'Log stops' FROM _stretches

UNION ALL
SELECT record_seq, 1, 'log', 'Record (' || coalesce(replace(topic, '_', ' '), 'unknown message')
    || ') is flagged: ' || replace(status, '_', ' ')
FROM _log
WHERE status <> 'ok'

UNION ALL
SELECT record_seq, 2, 'mode', 'Mode ' || coalesce(mode_before || ' to ', '') || c.mode
    || coalesce(' (' || names.en || ')', '')
FROM _changes c
LEFT JOIN _mode_names names ON names.mode = c.mode
WHERE c.mode IS DISTINCT FROM mode_before AND c.mode IS NOT NULL

UNION ALL
SELECT record_seq, 3, 'level', 'Level ' || coalesce(level_before || ' to ', '') || level
FROM _changes
WHERE level IS DISTINCT FROM level_before AND level IS NOT NULL

UNION ALL
SELECT record_seq, 4, 'motion', CASE WHEN speed_kmh = 0 THEN 'Train stands' ELSE 'Train moves' END
FROM _log
WHERE (speed_kmh = 0) <> (speed_before_kmh = 0)

UNION ALL
SELECT start_seq, 5, 'mission',
    CASE began WHEN 'log_starts' THEN 'Mission under way' ELSE 'Mission starts' END
    || coalesce(', train ' || train_number, '')
FROM _missions

UNION ALL
SELECT end_seq, 5, 'mission', printf('Mission ends after %.0f m', distance_m)
FROM _missions
WHERE ended <> 'log_stops'
